"""Warnings about doubtful inputs that only building projects have: stoves, refrigerants and benchmarks."""

from dataclasses import replace

from methodologies.buildings.comparison import RESIDENTIAL, fold
from methodologies.buildings.energy import EnergyTerm, ScenarioEmissions
from methodologies.buildings.inputs import Building, BuildingProject, ComparisonBuilding, Stoves
from methodologies.common.checks import UNUSUAL, Checks, doubt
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
MAYBE_HOMES = doubt(
    "benchmark.category",
    "A category that seems residential",
    "A category has a name of the user's own, so its buildings are not tested as homes, though they seem to be.",
)
OLD_STOVES = usual_range("old_stove_efficiency")
NEW_STOVES = usual_range("new_stove_efficiency")
STOVE_CONSUMPTION = usual_range("stove_consumption_share")
_WORDS_FOR_HOMES = ("family", "residen", "apartment", "dwelling", "housing", "home", "flat")
_OTHER_CATEGORIES = ("office", "hotel", "warehouse", "mercantile", "school", "hospital")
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
        if dated and (potential := replace(year, checks=Checks()).warming_potential(gas)).known:
            year.checks.add(
                EDGE,
                f"{building.title} was charged with {write_quantity(1000 * charged, 'kg', 4)} of {gas} from "
                f"{write_day(dated[0].span.first)}, shortly before its completion on {write_day(building.completed)}, "
                "and that is left out. It is probably the first charge of the new equipment: date it on that day.",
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
    category = fold(building.category)
    not_all_year = sum(other.year_round is False for other in qualified)
    sounds_residential = any(word in category for word in _WORDS_FOR_HOMES) and not all(
        other.year_round for other in qualified
    )
    if category in RESIDENTIAL or not (sounds_residential or (not_all_year and category not in _OTHER_CATEGORIES)):
        return
    unproven = write_count(sum(not other.year_round for other in qualified), "is", "are")
    year.checks.add(
        MAYBE_HOMES,
        f"The category “{building.category}” of {building.title} seems to be one of homes, but is tested like an "
        f"office, by its weekly hours. Of its {len(qualified):,} comparison buildings, {unproven} not stated to be "
        "lived in all year, which para 12(f) asks of homes. Choose one of the three residential categories.",
        building.address("category"),
    )
