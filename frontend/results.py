"""A stored result as the pages show it: its periods, and the address of each figure."""

from dataclasses import dataclass
from datetime import date

from django.http import Http404
from django.urls import reverse

from frontend.tables import Cell, Column
from methodologies.common.days import Span
from methodologies.trace.document import Json
from monitoring.models import Calculation
from projects.models import Project

FIGURE_LABELS = {
    "baseline": "Baseline",
    "project": "Project",
    "leakage": "Leakage",
    "reductions": "Reductions",
    "difference": "Difference",
    "claimable": "Claim",
}


def span_of(written: Json) -> Span:
    return Span(date.fromisoformat(written["start"]), date.fromisoformat(written["end"]))


@dataclass(frozen=True)
class Results:
    project: Project
    calculation: Calculation | None

    @classmethod
    def of(cls, project: Project) -> "Results":
        return cls(project, project.calculations.first())

    @property
    def current(self) -> bool:
        return bool(self.calculation and self.calculation.is_current)

    @property
    def periods(self) -> list["ShownPeriod"]:
        return [ShownPeriod(self, each) for each in self.calculation.result["periods"]] if self.calculation else []

    def period(self, number: int) -> "ShownPeriod":
        if not 1 <= number <= len(self.periods):
            raise Http404
        return self.periods[number - 1]


@dataclass(frozen=True)
class ShownPeriod:
    results: Results
    data: Json

    @property
    def number(self) -> int:
        return int(self.data["number"])

    @property
    def span(self) -> Span:
        return span_of(self.data)

    @property
    def calculation(self) -> Calculation:
        assert self.results.calculation
        return self.results.calculation

    @property
    def url(self) -> str:
        return reverse("period", args=[self.results.project.pk, self.number])

    def figure_url(self, key: str | None) -> str:
        return reverse("figure", args=[self.results.project.pk, self.number, key]) if key else ""

    def cell(self, name: str, of: Json | None = None) -> Cell:
        """One of the period's figures, or one of a year's or a part's."""
        of = of or self.data
        return Cell.figure(of[name], self.figure_url(of["keys"].get(name)), decimals=0 if name == "claimable" else 1)

    def columns(self, *names: str) -> list[Column[Json]]:
        """For rows that are its years or its parts."""

        def column(name: str) -> Column[Json]:
            minor = name in ("baseline", "project", "leakage") and len(names) > 3
            return Column(name, f"{FIGURE_LABELS[name]},\xa0t", lambda row: self.cell(name, row), True, minor)

        return [column(name) for name in names]
