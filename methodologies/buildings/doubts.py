"""Warnings about doubtful inputs that only building projects have: stoves, refrigerants and benchmarks."""

from dataclasses import replace

from methodologies.buildings.categories import category_key, is_residential
from methodologies.buildings.energy import EnergyTerm, ScenarioEmissions
from methodologies.buildings.inputs import Building, BuildingProject, ComparisonBuilding, Stoves
from methodologies.common.checks import UNUSUAL, Checks, doubt, warning
from methodologies.common.data_review.edges import EDGE, SHORTLY
from methodologies.common.days import ONE_DAY, Span
from methodologies.common.inputs.readings import Measure
from methodologies.common.year import Year
from methodologies.factors.ranges import usual_range
from methodologies.trace.figures import Figure
from methodologies.trace.what_if import substituting
from methodologies.trace.wording import write_count, write_day, write_number, write_quantity

WOOD_MEASURED = doubt(
    "stoves.measured",
    "Measured wood beside stoves",
    "A building with stoves has readings of biomass that are above what the stoves' equation gives, and do not count.",
)
NO_HEAT = doubt(
    "benchmark.carrier",
    "The benchmark has heating, and the building none",
    "A new building's benchmark burns fuel or biomass, and the building has neither, nor more electricity.",
)
MAYBE_HOMES = warning(
    "benchmark.category",
    "A category that may be residential",
    "A new building's category has a name of the user's own, and the building does not state whether it is "
    "residential, or contradicts another building of that category.",
)
OLD_STOVES = usual_range("old_stove_efficiency")
NEW_STOVES = usual_range("new_stove_efficiency")
STOVE_CONSUMPTION = usual_range("stove_consumption_share")
_HEAT_PUMP = 0.2  # the least electricity, in GJ, with which a heat pump can replace a GJ of fuel


def doubt_stove_figures(
    year: Year[BuildingProject], building: Building, stoves: Stoves, old: Figure, new: Figure
) -> None:
    if stoves.method == "efficiency":
        tests = [(old, old.value, OLD_STOVES, OLD_STOVES.usual), (new, new.value, NEW_STOVES, NEW_STOVES.usual)]
    else:
        tests = [(new, new.value / old.value, STOVE_CONSUMPTION, old.value * STOVE_CONSUMPTION.usual)]
    for figure, value, usual, expected in tests:
        if value not in usual:
            year.checks.add(
                UNUSUAL,
                f"{usual.label} is {write_number(value, 3)} in {building.title}, and real stoves have {usual}. "
                "Check the figure against the stove's test report.",
                building.address("stoves.old" if figure is old else f"stoves.years.{year.number}.new"),
                expected=substituting(figure, expected),
            )


def doubt_measured_wood(year: Year[BuildingProject], building: Building, window: Span, calculated: Figure) -> None:
    log = year.ledger.log(building, Measure.BIOMASS)
    with year.ledger.off_the_record(log.accounts):
        measured = log.amount([window], "t")
    if measured > calculated.to("t"):
        year.checks.add(
            WOOD_MEASURED,
            f"{building.title} has readings of {write_quantity(measured, 't', 4)} of biomass {window.during}, and "
            f"only the {write_quantity(calculated.to('t'), 't', 4)} that its stoves' figures give is counted. The "
            "stoves probably save less than stated, or are used less. Correct their figures, or count the readings "
            "by taking the stoves out.",
            building.address("stoves"),
            window,
            expected=substituting(calculated, calculated.value * measured / calculated.to("t"))
            if calculated.value
            else None,
        )


def doubt_early_refrigerant(year: Year[BuildingProject], building: Building) -> None:
    """Warn of refrigerant charged shortly before the building's completion, and so before the days that count.

    Such a charge is probably the first filling of the new equipment.
    """
    if building.completed not in year.span:
        return
    days = Span(building.completed - 3 * SHORTLY, building.completed - ONE_DAY)
    log = year.ledger.log(building, Measure.REFRIGERANT)
    for gas, of_gas in log.by(lambda stream: stream.gas).items():
        with year.ledger.off_the_record(of_gas.accounts):
            dated = [total for total in of_gas.touching(days) if total.amount and total.span.first in days]
            charged = of_gas.amount([days], "t")
        if dated and (potential := replace(year, checks=Checks()).warming_potential(gas)).value > 0:
            year.checks.add(
                EDGE,
                f"{building.title} was charged with {write_quantity(1000 * charged, 'kg', 4)} of {gas} from "
                f"{write_day(dated[0].span.first)}, shortly before its completion on {write_day(building.completed)}, "
                "and that is not counted. It is probably the first charge of the new equipment: date it on that day.",
                of_gas.address,
                days,
                stake=charged * potential.value,
            )


def doubt_missing_heat(
    year: Year[BuildingProject],
    building: Building,
    baseline: ScenarioEmissions,
    project: ScenarioEmissions,
    reductions: float,
) -> None:
    def gigajoules(side: ScenarioEmissions, account: EnergyTerm) -> float:
        return sum(figure.to("GJ") for figure in side.of(account))

    heat = gigajoules(baseline, EnergyTerm.THERMAL_ENERGY)
    more_electricity = gigajoules(project, EnergyTerm.ELECTRICITY) - gigajoules(baseline, EnergyTerm.ELECTRICITY)
    if heat > 0 and not project.of(EnergyTerm.THERMAL_ENERGY) and more_electricity < _HEAT_PUMP * heat:
        emissions = sum(
            figure.to("t") for figure in baseline.of(EnergyTerm.FUEL_EMISSIONS, EnergyTerm.BIOMASS_EMISSIONS)
        )
        year.checks.add(
            NO_HEAT,
            f"{building.title} has no fuel or biomass {year.span.during}, where its benchmark burns "
            f"{write_quantity(heat, 'GJ', 4)}, and it uses no more electricity for that. Its heating is probably not "
            "entered. Add the fuel to what it uses, or say how it is heated.",
            building.address("uses"),
            year.span,
            stake=min(emissions, max(reductions, 0)),
        )


def doubt_category(year: Year[BuildingProject], building: Building, qualified: list[ComparisonBuilding]) -> None:
    """Warn if a category that the user named does not say whether it is residential, or says both."""
    if is_residential(building.category) is not None:
        return
    category = f"The category “{building.category}” of {building.title}"
    if building.residential is None:
        message = (
            f"{category} has a name of your own, and is not stated to be residential or not. A comparison building "
            "that does not say either is tested like an office, by its weekly hours."
        )
        if unproven := sum(not other.year_round for other in qualified):
            message += (
                f" Of the {len(qualified):,} that qualify, {write_count(unproven, 'is', 'are')} not stated to be "
                "lived in all year, which para 12(f) asks of homes."
            )
        year.checks.add(MAYBE_HOMES, f"{message} State whether it is residential.", building.address("residential"))
    elif not building.residential:
        for other in year.project.buildings:
            is_alike = other.kind == "new" and category_key(other.category) == category_key(building.category)
            if is_alike and other.residential:
                message = f"{category} is stated not to be residential, and {other.title} states that it is."
                year.checks.add(MAYBE_HOMES, f"{message} Correct one of them.", building.address("residential"))
                return
