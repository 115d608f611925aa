"""Leakage from extracting and transporting fuels (methane, and CO2 for LNG). It counts only under a programme."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from methodologies.common.checks import MISSING
from methodologies.common.fuels.use import FuelUse
from methodologies.common.fuels.values import FuelValues
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.supplies import counts_upstream
from methodologies.common.year import Year
from methodologies.factors.constants import constant
from methodologies.trace.equations import equation
from methodologies.trace.figures import Figure
from methodologies.trace.formulas import Term, Terms, greatest, total
from methodologies.trace.sources import Citation, Interpretation
from methodologies.trace.units import MASS, base_unit

_ANNEX = Citation("ACM0009's leakage guidance, as in Annex 1 of AMS-III.B, III.C and II.E")

OIL = constant("upstream_oil")
COAL = {"underground": constant("upstream_coal_underground"), "surface": constant("upstream_coal_surface")}
GAS = {
    "usa_canada": constant("upstream_gas_usa_canada"),
    "eastern_europe_fsu": constant("upstream_gas_eastern_europe_fsu"),
    "western_europe": constant("upstream_gas_western_europe"),
    "rest_of_world": constant("upstream_gas_rest_of_world"),
}
LNG = constant("upstream_lng")

SURFACE_COAL = Interpretation(
    "Surface coal is 0.8, not 8.0",
    "Table 2 of AMS-III.B prints 8.0 t CH₄/kt for surface mining. The same table in AMS-III.C and AMS-II.E "
    "prints 0.8, which we use.",
)
WESTERN_EUROPE = Interpretation(
    "Western Europe is 105, not 106",
    "The two parts of Western Europe's gas factor add up to 106 t CH₄/PJ. We use the printed total, 105.",
)
LNG_BY_ENERGY = Interpretation(
    "LNG counts by its energy",
    "The annex multiplies cubic metres of gas by a factor per TJ. We turn the gas into energy first.",
)
NEVER_NEGATIVE = Interpretation(
    "Upstream leakage is never negative",
    "Only AMS-III.C says that negative leakage becomes zero. We apply that under every methodology, to the sum "
    "of methane and LNG leakage.",
)
EVERY_FUEL = Interpretation(
    "Every fuel counts on both sides",
    "The annex names only gas in the project, and only coal and oil in the baseline. We count every fuel on both "
    "sides. Upstream emissions in Annex I countries are excluded only through a stated factor.",
)


@equation("EF_up,CH4", "t/PJ", _ANNEX)
def coal_methane_factor(per_mass: Annotated[Term, "EF_mine,CH4"], calorific_value: Annotated[Term, "NCV"]) -> Term:
    """Upstream methane per energy of coal."""
    return per_mass / calorific_value


@equation("NCV_mass", "GJ/t")
def calorific_value_by_mass(by_volume: Annotated[Term, "NCV"], density: Annotated[Term, "ρ"]) -> Term:
    """Net calorific value per tonne."""
    return by_volume / density


@equation("CH4", "t", _ANNEX)
def upstream_methane(energy: Annotated[Term, "E"], methane_factor: Annotated[Term, "EF_up,CH4"]) -> Term:
    """Upstream methane of a fuel."""
    return energy * methane_factor


@equation("LE_CH4,y", "t", _ANNEX, [EVERY_FUEL])
def methane_leakage(
    project_methane: Annotated[Terms, "CH4_PJ"],
    baseline_methane: Annotated[Terms, "CH4_BL"],
    warming_potential: Annotated[Term, "GWP_CH4"],
) -> Term:
    """Leakage from upstream methane."""
    return (total(project_methane) - total(baseline_methane)) * warming_potential


@equation("LE_LNG,CO2,y", "t", _ANNEX, [LNG_BY_ENERGY])
def lng_leakage(energy: Annotated[Term, "E_LNG"], lng_factor: Annotated[Term, "EF_up,LNG"]) -> Term:
    """Leakage from liquefying and shipping LNG."""
    return energy * lng_factor


@equation("LE_up,y", "t", _ANNEX, [NEVER_NEGATIVE])
def upstream_leakage(methane: Annotated[Term, "LE_CH4,y"], lng: Annotated[Terms, "LE_LNG,CO2,y"]) -> Term:
    """Upstream leakage."""
    return greatest(0, methane + total(lng))


@dataclass(frozen=True)
class UpstreamLeakage:
    leakage: Figure
    project_methane: Sequence[Figure]
    baseline_methane: Sequence[Figure]
    warming_potential: Figure
    lng: Sequence[Figure]


def leakage_upstream(
    year: Year[Project], baseline: Sequence[FuelUse], project: Sequence[FuelUse], *, all_lng: bool = False
) -> list[Figure]:
    """Return `[the year's upstream leakage]`, or `[]` outside a programme or if the methodology does not count it."""
    upstream = upstream_of(year, baseline, project, all_lng=all_lng)
    return [upstream.leakage] if upstream else []


def upstream_of(
    year: Year[Project], baseline: Sequence[FuelUse], project: Sequence[FuelUse], *, all_lng: bool
) -> UpstreamLeakage | None:
    if not counts_upstream(year.project):
        return None
    baseline, project = (list(filter(_has_upstream_emissions, side)) for side in (baseline, project))
    methane = (
        [_methane(year, use, "project") for use in project],
        [_methane(year, use, "baseline") for use in baseline],
        year.warming_potential("CH4"),
    )
    for fuel in (use.values.fuel for use in project):
        if fuel.upstream_lng_co2 and not (all_lng or fuel.lng):
            year.checks.ignored(fuel, "lng", "is not marked as LNG, so its upstream CO₂ factor for LNG is not used")
    lng = [
        lng_leakage(use.place, use.energy, _lng_factor(use.values)) for use in project if all_lng or use.values.fuel.lng
    ]
    return UpstreamLeakage(upstream_leakage(year.place, methane_leakage(year.place, *methane), lng), *methane, lng)


def _has_upstream_emissions(use: FuelUse) -> bool:
    """Return whether any of the fuel was used. Bought heat or cooling also needs a stated methane factor."""
    fuel = use.values.fuel
    if fuel.is_district_energy and fuel.upstream_ch4 is None:
        return False
    return use.energy.value != 0


def _lng_factor(values: FuelValues) -> Figure:
    fuel = values.fuel
    if fuel.upstream_lng_co2 is None:
        return LNG
    return fuel.stated("upstream_lng_co2", LNG.symbol, LNG.label, fuel.upstream_lng_co2)


def _methane(year: Year[Project], use: FuelUse, side: str) -> Figure:
    fuel, region = use.values.fuel, year.project.gas_region or "rest_of_world"
    notes = []
    if fuel.upstream_ch4:
        factor = fuel.stated("upstream_ch4", "EF_up,CH4", "Upstream methane", fuel.upstream_ch4)
    elif fuel.ipcc.family == "oil":
        factor = OIL
    elif fuel.ipcc.family == "gas":
        factor = GAS[region]
        notes = [WESTERN_EUROPE] if region == "western_europe" else []
    elif fuel.ipcc.family == "coal" and fuel.mining:
        factor = coal_methane_factor(use.values.place, COAL[fuel.mining], _calorific_value_by_mass(use.values))
        notes = [SURFACE_COAL] if fuel.mining == "surface" else []
    else:
        is_coal = fuel.ipcc.family == "coal"
        factor = year.checks.block(
            MISSING,
            f"Under a programme, {fuel.title} needs an upstream methane factor for {year.span}. "
            f"{'Say whether it is mined underground or at the surface, or state' if is_coal else 'State'} the factor.",
            fuel.address("mining" if is_coal else "upstream_ch4"),
            year.span,
        )
    symbol = "CH4_PJ" if side == "project" else "CH4_BL"
    methane = upstream_methane.named(f"{side}_methane", symbol, f"Upstream methane, {side}")
    return methane(use.place, use.energy, factor).noting(*notes)


def _calorific_value_by_mass(values: FuelValues) -> Figure:
    calorific_value = values.calorific_value
    per = calorific_value.unit.denominator
    if per is None or per.dimension == MASS:
        return calorific_value
    return calorific_value_by_mass(values.place, calorific_value, values.density_between(base_unit(MASS), per))
