"""The calculation of one year's emissions and energy savings for a group of buildings."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from methodologies.buildings import doubts, equations, retrofit
from methodologies.buildings.benchmark import benchmark_baseline
from methodologies.buildings.energy import EMISSIONS, EnergyTerm, EnergyUse, ScenarioEmissions, assess
from methodologies.buildings.inputs import Building, BuildingProject
from methodologies.buildings.profile import LEAST_PLAUSIBLE_SHARE as LEAST_PLAUSIBLE_SHARE
from methodologies.buildings.text import NO_KYOTO_GAS, STRUCK_OUT_LEAKAGE
from methodologies.common.checks import error
from methodologies.common.days import Span
from methodologies.common.fuels.use import FuelUse
from methodologies.common.inputs.readings import Measure
from methodologies.common.inputs.records import readings_address
from methodologies.common.sums import combined
from methodologies.common.upstream import leakage_upstream
from methodologies.common.year import Emissions, Operation, PartEmissions, Year
from methodologies.factors.constants import constant
from methodologies.factors.warming import NO_KYOTO_GASES
from methodologies.trace.arithmetic import exceeds
from methodologies.trace.figures import Figure, Place
from methodologies.trace.wording import write_percent

SAVINGS_LIMIT = constant("savings_limit")
THERMAL_PER_ELECTRIC = constant("thermal_per_electric")
LOWEST_SERVICE_LEVEL = constant("lowest_service_level")
HIGHEST_SERVICE_LEVEL = constant("highest_service_level")

SERVICE_LEVEL = error(
    "building.service_level",
    "Service level is out of range",
    "A building's service level is outside 90% to 150% of its baseline's (para 5).",
)

_TERMS = {
    EnergyTerm.ELECTRICITY_EMISSIONS: ("electricity_term", "ER_elec,y", "Reductions from electricity"),
    EnergyTerm.BIOMASS_EMISSIONS: ("biomass_term", "ER_NRB,y", "Reductions from non-renewable biomass"),
    EnergyTerm.FUEL_EMISSIONS: ("fuel_term", "ER_th,y", "Reductions from fossil fuels"),
}


@dataclass(frozen=True)
class _Calculated:
    """One building's results for one year."""

    part: PartEmissions
    baseline: ScenarioEmissions
    project: ScenarioEmissions
    leakage: Sequence[Figure] = ()
    # A retrofit's fuels, for upstream leakage.
    replaced: Sequence[FuelUse] = ()
    burnt: Sequence[FuelUse] = ()


def calculate_year(year: Year[BuildingProject]) -> Emissions:
    place = year.place
    results = [
        _calculate_building(year, building, window)
        for building in year.project.buildings
        if (window := year.span & building.counts)
    ]

    def sides(account: EnergyTerm) -> tuple[list[Figure], list[Figure]]:
        return (
            [figure for result in results for figure in result.baseline.of(account)],
            [figure for result in results for figure in result.project.of(account)],
        )

    upstream = leakage_upstream(
        year,
        [use for result in results for use in result.replaced],
        [use for result in results for use in result.burnt],
    )
    days = sum((year.span & building.counts).days for building in year.project.buildings)
    return Emissions(
        baseline=equations.baseline(place, [result.part.baseline for result in results if result.part.baseline]),
        project=equations.project(place, [result.part.project for result in results]),
        leakage=[
            *(figure for result in results for figure in result.leakage),
            *(figure.noting(STRUCK_OUT_LEAKAGE) for figure in upstream),
        ],
        parts=[result.part for result in results],
        savings=energy_savings(place, [result.baseline for result in results], [result.project for result in results]),
        activity=[
            place.count("building_days", "A", "Days of all buildings", days, f"Added up, {year.span.during}.", "day")
        ],
        terms=[equations.term.named(*names)(place, *sides(account)) for account, names in _TERMS.items()],
    )


def energy_savings(
    place: Place, baselines: Sequence[ScenarioEmissions], projects: Sequence[ScenarioEmissions]
) -> Figure:
    def saved(account: EnergyTerm, *names: str) -> Figure:
        sides = ([figure for scenario in side for figure in scenario.of(account)] for side in (baselines, projects))
        return equations.saved.named(*names)(place, *sides)

    return equations.savings(
        place,
        saved(EnergyTerm.ELECTRICITY, "electricity_saved", "ES_elec", "Electricity saved"),
        saved(EnergyTerm.THERMAL_ENERGY, "thermal_energy_saved", "ES_th", "Energy saved in fuel and biomass"),
        THERMAL_PER_ELECTRIC,
    )


def _calculate_building(year: Year[BuildingProject], building: Building, window: Span) -> _Calculated:
    place = building.within(year.place)
    _check_service_level(year, building, window)
    use = _monitored_use(year, building, window)
    if building.kind == "new":
        before = EnergyUse()
        baseline_emissions, baseline = benchmark_baseline(year, building, window)
    else:
        before = retrofit.baseline_use(year, building, window)
        baseline = assess(year, building, place.at("baseline"), before, "Baseline", "BE")
        baseline_emissions = combined(place, "baseline", "BE_i,y", "Baseline emissions", baseline.of(*EMISSIONS), "t")
    if building.stoves:
        use = replace(use, biomass=retrofit.biomass_with_stoves(year, building, building.stoves, before.biomass))
        if use.biomass:
            doubts.doubt_measured_wood(year, building, window, use.biomass)
    project = assess(year, building, place, use, "Project", "PE")
    emissions = [*project.of(*EMISSIONS), *_refrigerants(year, building, window)]
    project_emissions = combined(place, "project", "PE_i,y", "Project emissions", emissions, "t")
    operation = Operation(
        [(building, window)],
        activity=None,
        baseline_fuel=[fuel.energy for fuel in before.fuels]
        if building.stoves
        else baseline.of(EnergyTerm.THERMAL_ENERGY),
        baseline_electricity=baseline.of(EnergyTerm.ELECTRICITY),
        history=retrofit.history_of(year, building),
        modelled=(Measure.BIOMASS,) if building.stoves else (),
    )
    part = PartEmissions(building, baseline_emissions, project_emissions, operation)
    doubts.doubt_early_refrigerant(year, building)
    leakage = retrofit.biomass_leakage(year, place, baseline, project, has_stoves=bool(building.stoves))
    if building.kind == "new":
        if baseline_emissions.known and project_emissions.known:
            doubts.doubt_missing_heat(
                year, building, baseline, project, baseline_emissions.value - project_emissions.value
            )
        return _Calculated(part, baseline, project, leakage)
    return _Calculated(part, baseline, project, leakage, before.fuels, use.fuels)


def _check_service_level(year: Year[BuildingProject], building: Building, window: Span) -> None:
    level, lowest, highest = building.service_level, LOWEST_SERVICE_LEVEL.value, HIGHEST_SERVICE_LEVEL.value
    if exceeds(lowest, level) or exceeds(level, highest):
        year.checks.add(
            SERVICE_LEVEL,
            f"The service level of {building.title} {window.during} is {write_percent(level)} of its baseline's, "
            f"outside {write_percent(lowest)} to {write_percent(highest)}. "
            "Correct it, or take the building out of the project.",
            building.address("service_level"),
            window,
        )


def _monitored_use(year: Year[BuildingProject], building: Building, window: Span) -> EnergyUse:
    """Return the building's energy of every kind in `window`, even of a kind that `building.uses` omits.

    Report an error for anything in `uses` that has no readings. If the building has `stoves`, its biomass readings are
    ignored, because the caller calculates that biomass.
    """
    place = building.within(year.place)
    unread = (Measure.BIOMASS,) if building.stoves else ()
    for measure, fuel in year.project.uses_of(building):
        streams = [account.stream for account in year.ledger.log(building, measure).within(window).accounts]
        if measure not in unread and not any(stream.fuel == fuel for stream in streams):
            what, address = f"fuel “{fuel}”" if fuel else measure.value, readings_address(building, measure, fuel)
            year.coverage.missing(address, building, what, window, "that is among the things it uses")

    def read(measure: Measure, symbol: str) -> Figure | None:
        if measure in unread:
            return None
        log = year.ledger.log(building, measure)
        year.coverage.require_complete(log, window)
        parts = year.read(log, window)
        return combined(place, measure, symbol, f"{measure.capitalize()} used", parts) if parts else None

    fuels = year.ledger.log(building, Measure.FUEL)
    year.coverage.require_complete(fuels, window)
    return EnergyUse(
        electricity=read(Measure.ELECTRICITY, "EC"),
        biomass=read(Measure.BIOMASS, "B"),
        fuels=year.burn(place, year.read_fuels(fuels, window)),
        generation=read(Measure.GENERATION, "EG"),
    )


def _refrigerants(year: Year[BuildingProject], building: Building, window: Span) -> list[Figure]:
    log = year.ledger.log(building, Measure.REFRIGERANT).within(window)
    year.coverage.require_once(log, window)
    emissions = []
    for gas, of_gas in log.by(lambda stream: stream.gas).items():
        place = building.within(year.place).at("gas", gas, gas)
        charged = combined(place, "charged", "R", "Refrigerant charged or topped up", year.read(of_gas, window))
        emitted = equations.refrigerant_emissions(place, charged, year.warming_potential(gas))
        emissions.append(emitted.noting(NO_KYOTO_GAS) if gas in NO_KYOTO_GASES else emitted)
    return emissions
