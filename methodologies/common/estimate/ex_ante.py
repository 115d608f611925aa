"""The ex-ante estimate by year, and the comparison of a monitoring period with it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

from methodologies.common.checks import Check, Checks, Rule, in_order, warning
from methodologies.common.claim.limits import Limit, RemainingLimit
from methodologies.common.data_review.plans import doubt_plans, doubt_registered
from methodologies.common.days import Span
from methodologies.common.estimate import equations
from methodologies.common.estimate.planning import ESTIMATE, EstimateMethod
from methodologies.common.estimate.stretches import (
    EstimateInterval,
    expected_over,
    planned_stretches,
    registered_stretches,
    year_place,
)
from methodologies.common.inputs.project import Project
from methodologies.common.sums import add_up, combined, subtract
from methodologies.common.year import Year
from methodologies.trace.arithmetic import exceeds
from methodologies.trace.equations import Equation
from methodologies.trace.figures import Figure, Place
from methodologies.trace.sources import Address
from methodologies.trace.what_if import value_with
from methodologies.trace.wording import write_day, write_list, write_quantity

ABOVE = warning(
    "estimate.exceeded",
    "Above the estimate",
    "A period's reductions are above the estimate for the same days.",
)
PARTIAL = warning(
    "estimate.partial",
    "The estimate is not whole",
    "The estimate lacks days of the crediting period or the savings that its limit is on, or it comes to nothing.",
)
_NOISE = 0.001  # tonnes; a tolerance for estimates that were registered with three decimals


class EstimatedMethodology(Protocol):
    """The attributes of a `Methodology` that the ex-ante estimate needs."""

    @property
    def planning(self) -> EstimateMethod: ...
    @property
    def limit(self) -> Limit: ...
    @property
    def reductions(self) -> Equation: ...


@dataclass(frozen=True)
class EstimatedYear:
    span: Span
    figures: dict[str, Figure]
    break_even: Sequence[Figure]


@dataclass(frozen=True)
class ExAnteComparison:
    """A period's actual reductions compared with the ex-ante estimate for the same days."""

    figures: dict[str, Figure]  # the estimated figures, and the actual reductions less the estimated
    causes: Sequence[Figure]  # the terms that add up to that difference


class ExAnteEstimate:
    """A project's ex-ante estimate by year: the registered one if there is one, or else calculated from its plans.

    The object is falsy if the project has neither. An estimate with errors has no years, and blocks no period.
    """

    def __init__(
        self,
        project: Project,
        methodology: EstimatedMethodology,
        year_of: Callable[[Span, Place, Checks], Year[Project]],
    ) -> None:
        self._methodology, self.checks = methodology, Checks()
        self.is_registered = bool(project.registered_estimate)
        self.stretches: list[EstimateInterval] = list(registered_stretches(project.registered_estimate)) or list(
            planned_stretches(project, methodology.planning, lambda span, place: year_of(span, place, self.checks))
        )
        doubt_plans([use for stretch in self.stretches for use in stretch.uses], self.checks)
        doubt_registered(project.registered_estimate, self.checks)
        self.years: list[EstimatedYear] = []
        allowance = RemainingLimit(methodology.limit, project.crediting_period.span)
        lacking = project.crediting_period.span.without(stretch.span for stretch in self.stretches)
        for whole in project.crediting_period.span.years() if not self.checks.blocked else ():
            for index, days in enumerate(whole.without(lacking)):
                place = year_place(days.first.year)
                self.years += self._year(
                    year_of(days, place.at("from", days.first) if index else place, self.checks), allowance
                )
        limited = [year.figures["within_limit"] for year in self.years]
        self.total = (
            add_up(ESTIMATE, "total", "ER_est", "Estimated reductions within the limit", limited) if limited else None
        )
        about = Address("registered_estimate" if self.is_registered else methodology.planning.section)
        if self.is_registered and lacking:
            message = f"The registered estimate has nothing for {write_list([str(gap) for gap in lacking])}."
            self.checks.add(PARTIAL, f"{message} Its total leaves those days out.", about)
        if self.years and not any(year.figures["baseline"].value for year in self.years):
            self.checks.add(
                PARTIAL, "The estimate has no baseline emissions in the crediting period. Check its days.", about
            )

    @cached_property
    def reported(self) -> list[Check]:
        """Return the estimate's errors and warnings. One that recurs each year for the same input is listed once."""
        alike: dict[tuple[Rule, Address], list[Check]] = {}
        for check in self.checks:
            alike.setdefault((check.rule, check.about), []).append(check)
        return in_order(self._once(repeats) for repeats in alike.values())

    def _once(self, repeats: Sequence[Check]) -> Check:
        first, *later = repeats
        if first.expected and self.total:
            first = replace(first, stake=self.total.value - value_with(self.total, first.expected))
        if not later:
            return first
        spans = [check.days for check in repeats if check.days]
        if len(spans) < len(repeats):
            return replace(first, details=(*first.details, *(check.message for check in later)))
        days = Span(min(spans).first, max(span.last for span in spans))
        return replace(first, message=f"{first.message} The same holds until {write_day(days.last)}.", days=days)

    def __bool__(self) -> bool:
        return bool(self.stretches)

    def _year(self, year: Year[Project], allowance: RemainingLimit) -> Iterator[EstimatedYear]:
        if not (expected := expected_over(self.stretches, year.span, year.place)):
            return
        figures = dict(expected.figures)
        figures["reductions"] = reductions = self._reductions(year.place, figures)
        is_on_tonnes = self._methodology.limit.amount.unit.name == "t"
        savings = (
            combined(year.place, "savings", "ES_y", "Energy savings", expected.savings, "GWh")
            if expected.savings is not None and not is_on_tonnes
            else None
        )
        if not (savings or is_on_tonnes):
            message = "The estimate states no energy savings, so it is not held to the limit."
            self.checks.add(PARTIAL, message, Address("registered_estimate"))
        figures["within_limit"] = allowance.take(year, reductions, savings) if savings or is_on_tonnes else reductions
        in_year = (stretch for stretch in self.stretches if stretch.break_even and stretch.span.first in year.span)
        longest = max(in_year, key=lambda stretch: stretch.span.days, default=None)
        yield EstimatedYear(year.span, figures, longest.break_even if longest else ())

    def _reductions(self, place: Place, sides: Mapping[str, Figure]) -> Figure:
        return self._methodology.reductions.named("reductions", "ER_est", "Estimated reductions")(place, **sides)

    def for_days(self, place: Place, span: Span) -> Figure | None:
        expected = None if self.checks.blocked else expected_over(self.stretches, span, place := place.at("estimate"))
        return self._reductions(place, expected.figures) if expected else None

    def against(
        self, place: Place, span: Span, actual: Mapping[str, Figure], activity: Sequence[Figure], checks: Checks
    ) -> ExAnteComparison | None:
        place = place.at("estimate")
        if self.checks.blocked or not (expected := expected_over(self.stretches, span, place)):
            return None
        planned = expected.figures
        reductions = self._reductions(place, planned)
        difference = subtract(place, "difference", "Δ", "Above the estimate", actual["reductions"], reductions)
        activities = [*activity, *(expected.activity or ())]
        if (
            activity
            and any(figure.value for figure in expected.activity or ())
            and len({figure.unit.dimension for figure in activities}) == 1
        ):
            ratio = equations.activity_ratio(place, activity, expected.activity or ())
            causes = [
                equations.by_activity(place, ratio, planned["baseline"], planned["project"]),
                equations.by_baseline(place, actual["baseline"], ratio, planned["baseline"]),
                equations.by_project(place, actual["project"], ratio, planned["project"]),
            ]
        else:
            causes = [
                subtract(place, "by_baseline", "Δ_BE", "Baseline emissions", actual["baseline"], planned["baseline"]),
                subtract(place, "by_project", "Δ_PE", "Project emissions", planned["project"], actual["project"]),
            ]
        causes.append(subtract(place, "by_leakage", "Δ_LE", "Leakage", planned["leakage"], actual["leakage"]))
        if exceeds(difference.value, _NOISE):
            checks.add(
                ABOVE,
                f"The reductions {span.during} are {actual['reductions']}, which is {difference} above the estimate "
                "for those days. Explain why.",
                Address("periods"),
                span,
                [
                    f"{cause.label}: {write_quantity(round(cause.value, 1), 't')}"
                    for cause in causes
                    if round(cause.value, 1)
                ],
            )
        return ExAnteComparison(planned | {"reductions": reductions, "difference": difference}, causes)
