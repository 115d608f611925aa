"""The types and helpers with which a methodology estimates the emissions of one ex-ante plan."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pydantic import PrivateAttr

from methodologies.common.data_review.plans import PlannedUse
from methodologies.common.data_review.profile import UsualRanges
from methodologies.common.days import ONE_DAY, Span
from methodologies.common.estimate import equations
from methodologies.common.fuels.use import FuelUse
from methodologies.common.fuels.values import FuelValues
from methodologies.common.inputs.plans import Plan, PlanOnGrid
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.supplies import Fuel
from methodologies.common.sums import days_in
from methodologies.common.year import Year
from methodologies.trace.figures import Figure, Place
from methodologies.trace.sources import Address, Interpretation

ESTIMATE = Place().at("estimate", title="Estimate")
KNOWN_IN_ADVANCE = Interpretation(
    "The estimate takes what is known at the start",
    "Every year of an estimate has the grid factor of the first year, or else the last before it, or else the next, "
    "and the fuel values from before the crediting period. Monitoring then does not move it.",
)


@dataclass(frozen=True)
class PlannedEmissions:
    """A methodology's estimate for one plan over some days of a year."""

    baseline: Figure
    project: Figure
    activity: Figure
    replaced: Sequence[FuelUse] = ()
    burnt: Sequence[FuelUse] = ()
    uses: Sequence[Figure] = ()  # the planned consumptions as entered; project emissions are proportional to them
    leakage: Sequence[Figure] = ()
    savings: Figure | None = None
    # For the range tests: what is usual, how many assets are planned, and the baseline's and the project's electricity.
    ranges: UsualRanges | None = None
    assets: int = 1
    electricity: tuple[Sequence[Figure], Sequence[Figure]] = ((), ())

    def as_use(self, plan: Plan, days: int) -> PlannedUse | None:
        """Return the plan's activity, energy and emissions in the form that `doubt_plans` checks for plausibility.

        Return None if the methodology gave no usual `ranges` to check them against.
        """
        if self.ranges is None:
            return None
        before, after = (
            (sum(use.energy.to("GJ") for use in fuels), sum(figure.to("GJ") for figure in electricity))
            for fuels, electricity in zip((self.replaced, self.burnt), self.electricity, strict=True)
        )
        tonnes = self.baseline.to("t"), self.project.to("t")
        return PlannedUse(plan, self.ranges, days * self.assets, self.activity, before, after, *tonnes)


@dataclass(frozen=True)
class EstimateMethod:
    """A methodology's hooks for the ex-ante estimate. `section` is the key of its plans in the project file."""

    section: str
    estimate: Callable[[Year[Any], Any], PlannedEmissions]  # estimates a plan that runs throughout `year.span`
    window: Callable[[Any, Any], Span] = lambda project, plan: plan.counts
    all_lng: bool = False


class _AssumedFuel(Fuel):
    """A stand-in fuel with IPCC's values, for a plan that names a fuel type and not one of the project's fuels."""

    _plan: Plan = PrivateAttr()
    _density_field: str = PrivateAttr()

    @property
    def title(self) -> str:
        return f"{self.ipcc.name} in {self._plan.title}"

    def address(self, field: str = "") -> Address:
        return self._plan.address(self._density_field)

    def within(self, place: Place) -> Place:
        return place.at("assumed", f"{self._plan.id} {self._density_field}", self.ipcc.name)

    @classmethod
    def of(cls, plan: Plan, fuel_type: str, density_field: str) -> "_AssumedFuel":
        fuel = cls.model_construct(id=fuel_type, type=fuel_type, density=getattr(plan, density_field, None))
        vars(fuel).update(_plan=plan, _density_field=density_field)
        return fuel


def planned_fuel(year: Year[Project], plan: Plan, name: str, density_field: str) -> FuelValues:
    fuel = year.project.fuel.get(name) or _AssumedFuel.of(plan, name, density_field)
    if name in year.project.fuel and getattr(plan, density_field, None):
        year.checks.ignored(
            plan, density_field, f"states a density, but {fuel.title} is the project's and has its own values"
        )
    before = Span.between(None, year.project.crediting_period.start - ONE_DAY)
    place = fuel.within(ESTIMATE.at("values"))
    return FuelValues(fuel, before, "the estimate", place, year.checks, year.fuel_policy.estimate)


def planned_grid_factor(year: Year[Project], plan: PlanOnGrid) -> Figure:
    if plan.grid_factor:
        return year.grid_in_range(plan, "grid_factor", "EF_elec", "Planned grid factor", plan.grid_factor)
    assert plan.grid
    grid, first = year.project.grid[plan.grid], year.project.crediting_period.start.year
    calculated = year.grids.get(grid.id)
    nearest = [*range(first, first - 10, -1), *range(first + 1, first + 10)]
    known = (n for n in nearest if grid.factor or n in grid.factors or (calculated and calculated.has(n)))
    return replace(year, span=Span.year(next(known, first))).grid_factor(grid.id)


def for_these_days(year: Year[Project], place: Place, yearly: Figure, number: Figure, name: str, label: str) -> Figure:
    days = days_in(year.place, "days", "d", "Days", year.span)
    year_days = days_in(year.place, "year_days", "d_y", "Days in the year", Span.year(year.number))
    return equations.planned_amount.named(name, f"{yearly.symbol.partition('_')[0]}_plan", label)(
        place, yearly, number, days, year_days
    )
