"""A calculation's result, and its form as JSON."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from itertools import chain
from typing import Any

from methodologies.common.as_json import write_check, write_days, write_figures, write_term
from methodologies.common.checks import Check
from methodologies.common.data_review.answers import tonnes_in_doubt, with_answers
from methodologies.common.data_review.review import DataReview
from methodologies.common.days import Span
from methodologies.common.estimate.ex_ante import ExAnteComparison
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.records import Subject
from methodologies.common.methodology import Methodology
from methodologies.common.requirements.assessment import Assessment
from methodologies.common.requirements.parameters import Provenance
from methodologies.design import Design
from methodologies.trace.document import Json, write_trace
from methodologies.trace.figures import Figure
from methodologies.trace.sources import Address
from methodologies.trace.wording import sentence_case

HEADLINE = ("baseline", "project", "leakage", "reductions", "claimable")
CLAIM_STEPS = ("above_limit", "deficit_change", "deficit_left", "rounding")
FIGURE_LABELS = {
    "baseline": "Baseline",
    "project": "Project",
    "leakage": "Leakage",
    "reductions": "Reductions",
    "difference": "Difference",
    "within_limit": "Within the limit",
    "claimable": "Claim",
}
NOT_A_CREDIT = "These are calculated emission reductions, not issued credits."


class Status(StrEnum):
    COMPLETE = "complete"
    WAITING = "waiting"  # the period has figures, but an earlier period is blocked
    BLOCKED = "blocked"


@dataclass(frozen=True)
class YearResult:
    span: Span
    figures: dict[str, Figure]
    terms: Sequence[Figure]


@dataclass(frozen=True)
class PartResult:
    subject: Subject
    figures: Mapping[str, Figure]


@dataclass(frozen=True)
class PeriodResult:
    number: int
    span: Span
    status: Status
    checks: Sequence[Check]
    figures: Mapping[str, Figure] = field(default_factory=dict)
    years: Sequence[YearResult] = ()
    parts: Sequence[PartResult] = ()
    against: ExAnteComparison | None = None
    estimated: Sequence[Json] = ()  # the readings that were not measured, with their tonnes

    def roots(self) -> Iterator[Figure]:
        yield from self.figures.values()
        for year in self.years:
            yield from year.figures.values()
            yield from year.terms
        for part in self.parts:
            yield from part.figures.values()
        if self.against:
            yield from (*self.against.figures.values(), *self.against.causes)


@dataclass(frozen=True)
class Result:
    project: Project
    methodology: Methodology
    periods: Sequence[PeriodResult]
    assessments: Sequence[Assessment]
    # A hash of the inputs as the calculation saw them: the same for a file and for its stored copy.
    fingerprint: str
    design: Design
    review: DataReview | None = None

    @property
    def blocked(self) -> bool:
        return any(period.status is Status.BLOCKED for period in self.periods)

    def as_json(self) -> Json:
        text = self.methodology.text
        answers = [answer.model_dump() for answer in self.project.answers]
        return {
            "name": self.project.name,
            "methodology": text.code,
            "methodology_version": text.version,
            "methodology_edition": text.edition,
            "periods": [write_period(period, answers) for period in self.periods],
            "requirements": [assessment.as_json() for assessment in self.assessments],
            **self.design.as_json(),
        }

    def trace(self) -> Json:
        trace = write_trace(chain(*(period.roots() for period in self.periods), self.design.roots()))
        provenance = Provenance(self.project, self.methodology.parameters)
        for node in trace["figures"].values():
            if "address" in node:
                node.update(provenance.of(Address(**node["address"])))
        return trace


def write_period(period: PeriodResult, answers: Sequence[Json] = ()) -> Json:
    written = {
        "number": period.number,
        **write_days(period.span),
        "status": period.status.value,
        **write_figures(period.figures, (*HEADLINE, *CLAIM_STEPS)),
        "years": [_write_year(year) for year in period.years],
        "breakdown": [_write_part(part) for part in period.parts],
        "estimate": period.against and _write_against(period.against),
        "checks": with_answers(map(write_check, period.checks), answers),
        "estimated_readings": list(period.estimated),
    }
    return written | {"tonnes_in_doubt": tonnes_in_doubt(written)}


def _write_against(against: ExAnteComparison) -> Json:
    return write_figures(against.figures, list(against.figures)) | {"causes": list(map(write_term, against.causes))}


def _write_year(year: YearResult) -> Json:
    savings = year.figures.get("savings")
    return {
        "year": year.span.first.year,
        **write_days(year.span),
        **write_figures(year.figures, (*HEADLINE, "estimated")),
        "terms": [write_term(term) for term in year.terms],
        "savings": savings and write_term(savings),
        "limit": write_term(year.figures["limit"]),
    }


def _write_part(part: PartResult) -> Json:
    subject = part.subject
    return {
        "id": subject.id or None,
        "title": sentence_case(subject.title.removeprefix("the ")),
        "name": subject.name,
        **write_figures(part.figures, ("baseline", "project", "difference")),
    }


def way_to_claim(period: Json) -> list[tuple[str, str, bool]]:
    """Return the rows of the table that leads from a period's baseline emissions down to its claim.

    Each is (label, key in `period`, is subtracted), such as ("Leakage", "leakage", True). If the period has no
    claim, the rows end at the reductions.
    """
    rows = [
        ("Baseline emissions", "baseline", False),
        ("Project emissions", "project", True),
        ("Leakage", "leakage", True),
        ("Emission reductions", "reductions", False),
    ]
    if period["claimable"] is None:
        return rows
    return [
        *rows,
        ("Above the small-scale limit", "above_limit", True),
        (
            "Deficit carried on" if period["deficit_change"] < 0 else "Earlier negative reductions deducted",
            "deficit_change",
            True,
        ),
        ("Rounding to whole tonnes", "rounding", True),
        ("Claim", "claimable", False),
    ]


def span_of(written: Json) -> Span:
    return Span(date.fromisoformat(written["start"]), date.fromisoformat(written["end"]))


def spans_of(figure: Json) -> list[Span]:
    """Return the days that a metered figure of the trace adds up."""
    return [Span(date.fromisoformat(first), date.fromisoformat(last)) for first, last in figure["spans"]]


def so_far(periods: Sequence[Json], name: str) -> Any:
    """Sum `period[name]` over the periods, skipping None. Return None, not 0, if there is nothing to sum."""
    values = [period[name] for period in periods if period[name] is not None]
    return sum(values) if values else None


def is_empty(periods: Sequence[Json]) -> bool:
    """Return whether no period has any emissions yet, as before a project's first readings."""
    return not any(period["baseline"] or period["project"] for period in periods)
