"""A new building's baseline, from the 20% of comparable buildings that emit least per m² (para 12)."""

import math
from dataclasses import dataclass

from methodologies.buildings import equations
from methodologies.buildings.comparison import SMALLEST_SAMPLE, QualifiedBuildings, select
from methodologies.buildings.doubts import doubt_category
from methodologies.buildings.energy import EMISSIONS, EnergyTerm, EnergyUse, ScenarioEmissions, assess
from methodologies.buildings.inputs import Building, BuildingProject, ComparisonBuilding
from methodologies.common.checks import error, warning
from methodologies.common.days import Span
from methodologies.common.sums import days_in
from methodologies.common.year import Year
from methodologies.factors.constants import constant
from methodologies.trace.arithmetic import NOISE_DECIMALS
from methodologies.trace.figures import UNKNOWN, Choice, Figure, Option, Place
from methodologies.trace.wording import sentence_case, write_count, write_percent

TOP_SHARE = constant("benchmark_share")

SMALL_SAMPLE = error(
    "benchmark.sample",
    "Too few comparison buildings",
    "Fewer than 100 comparison buildings qualify, even with the neighbouring districts.",
)
PART_YEAR = warning(
    "benchmark.part_year",
    "Benchmark used for part of a year",
    "A new building counts for less than a calendar year, and a yearly benchmark knows no seasons.",
)

_UNKNOWN = (UNKNOWN, ScenarioEmissions({EnergyTerm.ELECTRICITY: [UNKNOWN]}))


@dataclass(frozen=True)
class _Compared:
    """An existing comparison building's yearly emissions, calculated with the new building's grid emission factor."""

    building: ComparisonBuilding
    place: Place
    side: ScenarioEmissions
    floor_area: Figure
    emissions: Figure  # per m²

    @classmethod
    def of(cls, year: Year[BuildingProject], new: Building, other: ComparisonBuilding) -> "_Compared":
        place = other.within(year.place.at("grid", new.grid))
        fuels = {
            fuel: [other.stated(f"fuels.{fuel}", "FC", f"Fuel “{fuel}” in a year", quantity)]
            for fuel, quantity in other.fuels.items()
        }
        use = EnergyUse(
            electricity=other.stated("electricity", "EC", "Electricity in a year", other.electricity),
            biomass=other.stated("biomass", "B", "Biomass in a year", other.biomass)
            if other.biomass and other.biomass.amount
            else None,
            fuels=year.burn(place, fuels),
        )
        side = assess(year, new, place, use, "Yearly", "CO2")
        area = other.stated("floor_area", "A", "Gross floor area", other.floor_area)
        per_area = equations.per_floor_area.named("emissions_per_area", "x_c", "Emissions per m² and year")
        return cls(other, place, side, area, per_area(place, side.of(*EMISSIONS), area))


def benchmark_baseline(
    year: Year[BuildingProject], building: Building, window: Span
) -> tuple[Figure, ScenarioEmissions]:
    """Return a new building's baseline emissions, and the same baseline broken down by form of energy."""
    calendar = Span.year(year.number)
    if window != calendar:
        message = (
            f"{building.title} counts only {window.during}, and its benchmark is a yearly one, shared out by days. "
            "Show that those days are not an unusually mild part of the year."
        )
        year.checks.add(PART_YEAR, message, building.address("completed"), window)
    selection = select(year.project, building)
    doubt_category(year, building, selection.qualified)
    ranked = [_Compared.of(year, building, other) for other in selection.qualified]
    if len(ranked) < SMALLEST_SAMPLE.value:
        _refuse_small_sample(year, building, selection)
        return _UNKNOWN
    if not all(peer.emissions.known for peer in ranked):
        return _UNKNOWN
    ranked.sort(key=lambda peer: (peer.emissions.value, peer.building.first_id))  # a renaming breaks no tie
    best = ranked[: math.floor(round(len(ranked) * TOP_SHARE.value, NOISE_DECIMALS))]

    place = building.within(year.place)
    assert building.floor_area
    explanation = f"{write_percent(TOP_SHARE.value)} of the {len(ranked):,} that qualify, rounded down."
    number = place.count("best_buildings", "n_top", "Number of best buildings", len(best), explanation)
    extent = (
        building.stated("floor_area", "A", "Gross floor area", building.floor_area),
        days_in(place, "days", "d_i", "Days that count", window),
        days_in(place, "days_in_year", "d_y", "Days in the year", calendar),
    )
    benchmark = equations.benchmark(place, [peer.emissions for peer in best], number)
    benchmark = benchmark.noting(*_choices(ranked, len(best), selection))
    accounts = {account: _account(place, account, best, number, extent) for account in EnergyTerm}
    return equations.benchmark_baseline(place, benchmark, *extent), ScenarioEmissions(accounts)


def _account(
    place: Place, account: EnergyTerm, best: list[_Compared], number: Figure, extent: tuple[Figure, ...]
) -> list[Figure]:
    name, is_emissions = account.name.lower(), account in EMISSIONS
    per_area = equations.per_floor_area.named(
        f"{name}_per_area", "x_c", f"{sentence_case(account.value)} per m² and year"
    )
    per_area = per_area.giving("kg/m2" if is_emissions else "kWh/m2")
    figures = [per_area(peer.place, peer.side.of(account), peer.floor_area) for peer in best if peer.side.of(account)]
    if not figures:
        return []
    mean = equations.benchmark.named(f"{name}_benchmark", "x_top", f"Benchmark for {account.value}")(
        place, figures, number
    )
    baseline = equations.benchmark_baseline.named(
        f"baseline_{name}", "BE" if is_emissions else "E_BL", f"Baseline {account.value}"
    )
    return [baseline.giving("t" if is_emissions else "MWh")(place, mean, *extent)]


def _choices(ranked: list[_Compared], best: int, selection: QualifiedBuildings) -> list[Choice]:
    where = " in the district and its neighbours" if selection.with_neighbours else ""
    ranking = [
        Option(peer.building.id, f"Rank {rank}, with {peer.emissions}.", rank <= best, peer.emissions)
        for rank, peer in enumerate(ranked, start=1)
    ]
    choices = [Choice(f"Which are the best of the {len(ranked):,} buildings that qualify{where}?", ranking)]
    if selection.left_out:
        left_out = [Option(other, reason) for other, reason in selection.left_out.items()]
        choices.append(Choice("Which comparison buildings are excluded, and why?", left_out))
    return choices


def _refuse_small_sample(year: Year[BuildingProject], building: Building, selection: QualifiedBuildings) -> None:
    advice = "Enter more" if building.neighbouring_districts else "Enter more, or name the neighbouring districts"
    year.checks.add(
        SMALL_SAMPLE,
        f"{write_count(len(selection.qualified), 'comparison building qualifies', 'comparison buildings qualify')} for "
        f"{building.title}, and its benchmark {year.span.during} needs {SMALLEST_SAMPLE}. {advice}.",
        building.address("neighbouring_districts"),
        year.span,
        details=[f"{other}: {reason}" for other, reason in selection.left_out.items()],
    )
