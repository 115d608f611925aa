"""The input and output of a methodology's calculation for one calendar year of a monitoring period."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Generic, TypeVar

from methodologies.common.checks import GRID_RANGE, IMPLAUSIBLE, MISSING, Checks
from methodologies.common.days import Span
from methodologies.common.fuels.use import FuelUse
from methodologies.common.fuels.values import FuelValues
from methodologies.common.grids.margins import CalculatedGrid
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.readings import Measure
from methodologies.common.inputs.records import Record, Subject, readings_address
from methodologies.common.readings.coverage import Coverage
from methodologies.common.readings.ledger import Ledger, ReadingLog
from methodologies.common.readings.metering import Metering, Phase
from methodologies.factors.ipcc import Estimate
from methodologies.factors.ranges import usual_range
from methodologies.factors.warming import report_for, warming_potential
from methodologies.trace.arithmetic import exceeds
from methodologies.trace.figures import Figure, Place
from methodologies.trace.quantities import Quantity
from methodologies.trace.sources import Address
from methodologies.trace.titles import heading_of
from methodologies.trace.units import unit
from methodologies.trace.what_if import substituting
from methodologies.trace.wording import write_percent, write_quantity

ProjectType_co = TypeVar("ProjectType_co", bound=Project, covariant=True)
GRID_FACTORS = usual_range("grid_factor")
USUAL_GRID_FACTORS = (GRID_FACTORS.low, GRID_FACTORS.high)  # a released name, which other programs may import


@dataclass(frozen=True)
class Operation:
    """The assets, activity and baseline of a route, group, process or building in a year, for the data review."""

    windows: Sequence[tuple[Subject, Span]]  # its assets, each with the days on which it counts
    activity: Figure | None  # None where the activity is the days themselves
    baseline_fuel: Sequence[Figure] = ()  # the energy that the baseline would have used
    baseline_electricity: Sequence[Figure] = ()
    consumption: Figure | None = None  # the baseline's fuel for a unit of activity, where that is entered
    history: Span | None = None  # the days that the baseline comes from, where it comes from readings
    shared: Subject | None = None  # the fleet or group whose readings may replace those of its assets
    sample: Collection[str] | None = None  # the ids of the sampled assets, whose activity represents the whole group
    energy_from_sample: bool = False
    modelled: Collection[Measure] = ()  # energies that are calculated by an equation, regardless of any readings
    # The factor that scales the sample up to the whole part. If None, it is all assets' days over the sample's days.
    sample_scale: float | None = None
    # The amount of each product by its `product_key`, where there are products. The first is the `activity`.
    products: Mapping[str, Figure] = field(default_factory=dict)


@dataclass(frozen=True)
class PartEmissions:
    """The baseline and project emissions of one route, group, process or building in a year."""

    subject: Subject
    baseline: Figure | None  # None for energy that is read for several parts together
    project: Figure
    operation: Operation | None = None


@dataclass(frozen=True)
class Emissions:
    """A methodology's result for one year: its emissions and leakage, and their breakdown into parts."""

    baseline: Figure
    project: Figure
    leakage: Sequence[Figure]
    parts: Sequence[PartEmissions]
    # The energy saved, where the small-scale limit is on that and not on the reductions.
    savings: Figure | None = None
    # Further figures that the methodology requires to be reported.
    terms: Sequence[Figure] = ()
    activity: Sequence[Figure] = ()  # the actual activity, for comparison with the ex-ante plans


@dataclass(frozen=True)
class FuelSpan:
    """The days whose deliveries are averaged to get a fuel's calorific value and CO2 factor.

    An example is an asset's history. `place` is where the averages go in the trace. `when` names the days in messages.
    """

    span: Span
    place: Place
    when: str


@dataclass(frozen=True)
class FuelPolicy:
    """A methodology's rules on where the calorific values and CO2 factors of fuels may come from."""

    estimate: Estimate = Estimate.DEFAULT
    sampled_coal_needs_tests: bool = False


@dataclass(frozen=True)
class Year(Generic[ProjectType_co]):
    """A period's days in one calendar year, with access to the readings, fuel values and grid factors for them."""

    project: ProjectType_co
    ledger: Ledger
    checks: Checks
    span: Span
    place: Place
    fuel_policy: FuelPolicy
    grids: Mapping[str, CalculatedGrid]
    _fuel_values: dict[tuple[str, Place], FuelValues] = field(default_factory=dict)

    @property
    def number(self) -> int:
        return self.span.first.year

    @cached_property
    def coverage(self) -> Coverage:
        return Coverage(self.ledger, self.project, self.checks)

    def read(self, log: ReadingLog, window: Span) -> list[Figure]:
        return self._read(self.place, log, [window], Phase.MONITORING)

    def read_uncorrected(self, log: ReadingLog) -> list[Figure]:
        """Return all of the year's readings as figures, ignoring the asset's window and the meter's calibration."""
        return Metering({}, self.checks).read(self.place, log, [self.span], Phase.MONITORING)

    def read_history(self, place: Place, log: ReadingLog, spans: Sequence[Span]) -> list[Figure]:
        return self._read(place, log, spans, Phase.HISTORY)

    def _read(self, place: Place, log: ReadingLog, spans: Sequence[Span], phase: Phase) -> list[Figure]:
        self.coverage.doubts.about_meters(log, spans)
        return Metering(self.project.meter, self.checks).read(place, log, spans, phase)

    def read_fuels(self, log: ReadingLog, window: Span) -> dict[str, list[Figure]]:
        """Return the readings in the window as figures, keyed by fuel id. Fuels with no reading there are left out."""
        by_fuel = log.within(window).by(lambda stream: stream.fuel)
        return {fuel: self.read(of_fuel, window) for fuel, of_fuel in by_fuel.items()}

    def fuel(self, fuel_id: str, during: FuelSpan | None = None) -> FuelValues:
        """Return a fuel's values for this year, or for the span `during` if that is given."""
        during = during or FuelSpan(self.span, self.place, str(self.span))
        if (fuel_id, during.place) not in self._fuel_values:
            fuel, policy = self.project.fuel[fuel_id], self.fuel_policy
            tested = policy.sampled_coal_needs_tests and bool(fuel.sampled) and fuel.ipcc.family == "coal"
            place = during.place.at("values_of", fuel.id, heading_of("fuel", fuel.id))
            values = FuelValues(fuel, during.span, during.when, place, self.checks, policy.estimate, tested)
            self._fuel_values[fuel_id, during.place] = values
        return self._fuel_values[fuel_id, during.place]

    def burn(self, place: Place, quantities: dict[str, list[Figure]], during: FuelSpan | None = None) -> list[FuelUse]:
        return [FuelUse.of(self.fuel(fuel, during), place, amounts) for fuel, amounts in sorted(quantities.items())]

    def grid_factor(self, grid_id: str) -> Figure:
        grid = self.project.grid[grid_id]
        if factor := grid.factors.get(self.number):
            return self.grid_in_range(
                grid, f"factors.{self.number}", "EF_elec,y", f"Grid factor for {self.number}", factor
            )
        if grid.factor:
            return self.grid_in_range(grid, "factor", "EF_elec", "Grid factor", grid.factor)
        if grid.calculation:
            return self._in_range(grid, "power_plants", self.grids[grid_id].factor(self.span, self.checks))
        return self.checks.block(
            MISSING,
            f"{grid.title} has no emission factor for {self.span}. Enter one for {self.number}, or one for all years.",
            grid.address("factors"),
            self.span,
        )

    def grid_in_range(self, grid: Record, key: str, symbol: str, label: str, factor: Quantity) -> Figure:
        return self._in_range(grid, key, grid.stated(key, symbol, label, factor))

    def _in_range(self, grid: Record, key: str, figure: Figure) -> Figure:
        if figure.to("t/MWh") not in GRID_FACTORS:
            message = (
                f"The emission factor of {grid.title} is {write_quantity(figure.to('t/MWh'), 't/MWh')}, and real "
                f"grids have {GRID_FACTORS}. Check its unit, or explain it."
            )
            usual = substituting(figure, GRID_FACTORS.usual * float(unit("t/MWh").factor_to(figure.unit)))
            self.checks.add(GRID_RANGE, message, grid.address(key), expected=usual)
        return figure

    def warming_potential(self, gas: str) -> Figure:
        report = self.project.gwp or report_for(self.number)
        return warming_potential(gas, report) or self.checks.block(
            MISSING,
            f"{gas} has no warming potential in {report}, which applies to {self.span}. "
            "Check the gas, or state the set of potentials that the project's scheme prescribes.",
            Address("gwp"),
            self.span,
        )

    def check_plausible(
        self, subject: Subject, baseline: Sequence[Figure], project: Sequence[Figure], least_share: float
    ) -> None:
        """Warn if the project's energy is less than `least_share` of the baseline's.

        This is for methodologies with no `ReviewProfile`. For the others, the data review makes the comparison.
        """
        before, after = (sum(energy.to("GJ") for energy in side) for side in (baseline, project))
        if exceeds(before * least_share, after):
            self.checks.add(
                IMPLAUSIBLE,
                f"{subject.title} used {write_quantity(after, 'GJ', 4)} {self.span.during}, only "
                f"{write_percent(after / before)} of its baseline's {write_quantity(before, 'GJ', 4)}. "
                "Look for missing readings or a wrong unit, or explain the saving.",
                readings_address(subject),
                self.span,
            )
