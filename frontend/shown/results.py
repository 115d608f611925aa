"""Wrappers that give templates a stored result's periods, and the URL of each figure."""

from dataclasses import dataclass
from functools import cached_property

from django.http import Http404

from frontend.addresses import address, mend_address
from frontend.tables import Cell, Column
from methodologies.common.data_review.answers import total_in_doubt
from methodologies.common.days import Span
from methodologies.results import FIGURE_LABELS, Status, span_of
from methodologies.trace.document import Json
from monitoring.calculations.recalculation import past_calculation, pending_job
from monitoring.jobs.runner import progress_of
from monitoring.models import Calculation, Job
from monitoring.models.calculations import BULKY
from monitoring.review.answers import with_answers_of_reviews
from projects.models import Project


@dataclass(frozen=True)
class Results:
    """A project's stored result at one revision, with the URLs of the pages that show it."""

    project: Project
    calculation: Calculation | None
    past: int | None = None  # the revision that was asked for, if it is not the newest

    @classmethod
    def of(cls, project: Project, version: int | None = None) -> "Results":
        if version is None or version == project.revision:
            return cls(project, project.calculations.first())
        return cls(project, past_calculation(project, version), version)

    @property
    def current(self) -> bool:
        return bool(self.calculation and self.calculation.is_current)

    @cached_property
    def job(self) -> Job | None:
        return pending_job(self.project)

    @property
    def progress(self) -> float:
        return progress_of(self.job) if self.job else 0

    @property
    def url(self) -> str:
        return address(self.project, "results")

    @property
    def documents_url(self) -> str:
        return self.address("documents")

    @property
    def design_url(self) -> str:
        return self.address("design")

    @property
    def is_submission(self) -> bool:
        return False

    def address(self, name: str, *args: object, **query: object) -> str:
        """Return the URL of the named page for the same revision as these results."""
        return address(self.project, name, *filter(None, [self.past]), *args, **query)

    def finding_url(self, period: int, **query: object) -> str:
        """Return the URL for raising a finding on the period's data, or "" if the user cannot do so."""
        return ""

    def link(self, name: str, *args: object) -> str:
        """Return the URL of the page of a reading, file, entry or revision.

        Unlike `address`, this never adds the number of the revision being viewed to the URL.
        """
        return address(self.project, name, *args)

    def with_address(self, check: Json) -> Json:
        """Return the check with the `url` of the form that fixes it, which is empty for a past revision."""
        days = {key: check[key] for key in ("code", "start", "end")}
        about = check["about"]
        if check.get("is_about_several") or (about["section"] == "readings" and len(check.get("assets", ())) > 1):
            days["several"] = "yes"
        return check | {"url": "" if self.past else mend_address(self.project, about, **days)}

    @property
    def requirements(self) -> list[Json]:
        return list(self.calculation.result["requirements"]) if self.calculation else []

    @cached_property
    def periods(self) -> list["ShownPeriod"]:
        """Return the result's periods, with the answers given in reviews added to their warnings."""
        if not self.calculation:
            return []
        version = self.project.at(self.calculation.revision)
        written = with_answers_of_reviews(version, self.calculation.result["periods"])
        return [ShownPeriod(self, period) for period in written]

    @property
    def tonnes_in_doubt(self) -> float:
        return total_in_doubt(period.data for period in self.periods)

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
    def title(self) -> str:
        return f"Period {self.number}"

    @property
    def days(self) -> str:
        return str(self.span)

    @property
    def tops(self) -> list[str]:
        """Return the trace keys of the final figures, such as the claim, at which a figure's breadcrumbs start."""
        keys = [self.data["keys"].get(name) for name in ("claimable", "reductions", "baseline", "project", "leakage")]
        estimate = self.data.get("estimate") or {"keys": {}, "causes": ()}
        return list(
            filter(None, [*keys, estimate["keys"].get("difference"), *(cause["key"] for cause in estimate["causes"])])
        )

    @cached_property
    def calculation(self) -> Calculation:
        """Return the calculation that holds the period's trace, which for a verified period is the frozen one."""
        assert self.results.calculation
        if verified := self.data.get("verified"):
            return Calculation.everything.defer(*BULKY).get(pk=verified["calculation"])
        return self.results.calculation

    @property
    def url(self) -> str:
        return self.results.address("period", self.number)

    @property
    def is_blocking(self) -> bool:
        """Return whether errors block the period.

        A verified period's figures are frozen, so the status of its recalculation is used if there is one.
        """
        return bool(self.data.get("verified", {}).get("recalculated", self.data)["status"] == Status.BLOCKED)

    def figure_url(self, key: str | None) -> str:
        return self.results.address("figure", self.number, key) if key else ""

    def cell(self, name: str, of: Json | None = None) -> Cell:
        """Return a linked cell for the period's figure `name`, such as "baseline". `of` selects a year or part."""
        of = of or self.data
        return Cell.tonnes(of[name], self.figure_url(of["keys"].get(name)), name)

    def columns(self, *names: str) -> list[Column[Json]]:
        """Return a column for each named figure, for a table whose rows are the period's years or parts."""

        def column(name: str) -> Column[Json]:
            minor = name in ("baseline", "project", "leakage") and len(names) > 3
            return Column(name, f"{FIGURE_LABELS[name]},\xa0t", lambda row: self.cell(name, row), True, minor)

        return [column(name) for name in names]
