"""The yearly small-scale limit. Periods in the same calendar year share it, and the earliest draws on it first."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated

from methodologies.common.checks import warning
from methodologies.common.days import Span
from methodologies.common.inputs.project import Project
from methodologies.common.sums import days_in
from methodologies.common.year import Year
from methodologies.trace.arithmetic import exceeds
from methodologies.trace.equations import equation
from methodologies.trace.figures import Figure, Place
from methodologies.trace.formulas import Term, Terms, greatest, lowest, total
from methodologies.trace.sources import Address, Citation, Interpretation

EXCEEDED = warning(
    "limit.exceeded",
    "Above the small-scale limit",
    "A year is above what is left of its small-scale limit. Only the part within it is claimed.",
)
CAPPED = Interpretation(
    "A year above the limit is capped",
    "The texts make the small-scale limit a condition of eligibility, so an estimate above it stops a validation. "
    "Where a monitored year turns out above it, we count the year up to the limit.",
)

Left = Annotated[Term, "L_left"]


@equation("L_y", None)
def limit_for_year(
    limit: Annotated[Term, "L"], credited_days: Annotated[Term, "d_credited"], days: Annotated[Term, "d_y"]
) -> Term:
    """Small-scale limit for the days in the crediting period."""
    return limit * credited_days / days


@equation("L_left", None)
def limit_left(limit: Annotated[Term, "L_y"], used_by_earlier_periods: Annotated[Terms, "L_used"]) -> Term:
    """Limit that earlier periods of the year have left."""
    return greatest(limit - total(used_by_earlier_periods), 0)


@equation("L_used", None)
def limit_used(left: Left, counted_against_it: Annotated[Term, "X_y"]) -> Term:
    """Limit that this period uses."""
    return lowest(left, greatest(counted_against_it, 0))


@dataclass(frozen=True)
class Limit:
    """A methodology's yearly small-scale limit, and the way in which it caps the reductions."""

    amount: Figure
    citation: Citation
    # Returns the capped reductions, given the reductions, the amount that counts against the limit, and the limit left.
    cap: Callable[[Place, Figure, Figure, Figure], Figure]


class RemainingLimit:
    """A tracker of how much of each calendar year's small-scale limit earlier periods have left."""

    def __init__(self, limit: Limit, crediting: Span) -> None:
        self._limit = limit
        self._crediting = crediting
        self._used: defaultdict[int, list[Figure]] = defaultdict(list)

    def for_year(self, number: int) -> Figure:
        calendar, place = Span.year(number), Place().at("year", number, str(number))
        return limit_for_year.citing(self._limit.citation)(
            place,
            self._limit.amount,
            days_in(place, "credited_days", "d_credited", "Days in the crediting period", calendar & self._crediting),
            days_in(place, "days", "d_y", "Days in the year", calendar),
        )

    def take(self, year: Year[Project], reductions: Figure, savings: Figure | None) -> Figure:
        """Return `reductions` capped at what is left of the year's limit, and deduct this period's use of the limit.

        If `savings` is given, the limit applies to those energy savings instead. Exceeding the limit adds a warning.
        """
        counted, left = savings or reductions, self.for_year(year.number)
        if used := self._used[year.number]:
            left = limit_left(year.place, left, list(used))
        used.append(limit_used(year.place, left, counted))
        within = self._limit.cap(year.place, reductions, counted, left)
        if not exceeds(counted.to(left.unit.name), left.value):
            return within
        year.checks.add(
            EXCEEDED,
            f"{counted.label} {year.span.during} come to {counted}, and the small-scale limit leaves {left} for "
            f"those days. The reductions that count are {within}. Explain why the project is still small-scale.",
            Address("periods"),
            year.span,
        )
        return within.noting(CAPPED)
