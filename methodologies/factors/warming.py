"""Hundred-year warming potentials of methane and refrigerants."""

import re
import unicodedata
from typing import Annotated

import globalwarmingpotentials

from methodologies.factors.constants import PUBLISHED, constant
from methodologies.trace.equations import equation
from methodologies.trace.figures import Figure, Published
from methodologies.trace.formulas import Term, Terms, total
from methodologies.trace.sources import Citation

FIRST_YEAR_OF_AR4 = constant("first_year_of_ar4")
FIRST_YEAR_OF_AR5 = constant("first_year_of_ar5")

_REPORTS = {
    "SAR": "IPCC Second Assessment Report",
    "AR4": "IPCC Fourth Assessment Report",
    "AR5": "IPCC Fifth Assessment Report",
}
_POTENTIALS: dict[str, dict[str, float]] = {
    report: globalwarmingpotentials.data[f"{report}GWP100"] for report in _REPORTS
}
BLENDS = {
    "R-404A": {"HFC-125": 0.44, "HFC-143a": 0.52, "HFC-134a": 0.04},
    "R-407C": {"HFC-32": 0.23, "HFC-125": 0.25, "HFC-134a": 0.52},
    "R-410A": {"HFC-32": 0.5, "HFC-125": 0.5},
}
CARBON_DIOXIDE = "R-744"
# The refrigerants that IPCC's tables omit, each with its other names. The first of those is shown beside its number.
_OTHER_NAMES = {
    CARBON_DIOXIDE: ("carbon dioxide", "CO2"),
    "R-290": ("propane", "HC-290", "C3H8"),
    "R-600a": ("isobutane", "HC-600a"),
    "R-717": ("ammonia", "NH3"),
    "R-1234yf": ("HFO-1234yf", "HFC-1234yf", "1234yf"),
}
NO_KYOTO_GASES = tuple(gas for gas in _OTHER_NAMES if gas != CARBON_DIOXIDE)
_HALOCARBON = re.compile(r"(H?CFC|HFC)-?(\d+[a-z]*)")


def _fold(name: str) -> str:
    return re.sub(r"[\s\-‐‑–]", "", unicodedata.normalize("NFKC", name)).casefold()


def _gas_names() -> dict[str, str]:
    names = {_fold(blend): blend for blend in BLENDS}
    names |= {_fold(name): gas for gas, others in _OTHER_NAMES.items() for name in (gas, *others)}
    for name in {gas for potentials in _POTENTIALS.values() for gas in potentials}:
        if match := _HALOCARBON.fullmatch(name):
            names[_fold(name)] = names[f"r{match[2]}"] = f"{match[1]}-{match[2]}"
        else:
            names[_fold(name)] = name
    return names


_GAS_NAMES = _gas_names()


def gas_named(spelling: str) -> str | None:
    """Return the usual name of a gas, such as "HFC-134a" for "r134A", or None if the gas is unknown.

    A second name may follow in brackets, as in "R-290 (propane)", if it is a name of the same gas.
    """
    name, _, in_brackets = _fold(spelling).removesuffix(")").partition("(")
    gas = _GAS_NAMES.get(name)
    if in_brackets and _GAS_NAMES.get(in_brackets) != gas:
        return None
    return gas


def usual_gas_name(spelling: str) -> str:
    """Return the usual name of a gas. An unknown spelling is returned as it is, for validation to refuse."""
    return gas_named(spelling) or spelling


def gas_options() -> dict[str, str]:
    """Return every known gas with its text for a drop-down list. Those with a refrigerant's number come first."""
    numbered = {blend: blend for blend in BLENDS}
    numbered |= {gas: f"{gas} ({others[0]})" for gas, others in _OTHER_NAMES.items()}
    gases = sorted(set(_GAS_NAMES.values()))
    numbered |= {gas: f"R-{match[2]} ({gas})" for gas in gases if (match := _HALOCARBON.fullmatch(gas))}

    def by_number(gas: str) -> tuple[int, str]:
        return int(re.findall(r"\d+", gas)[0]), gas

    options = {gas: numbered[gas] for gas in sorted(numbered, key=by_number)}
    return options | {gas: gas for gas in gases if gas not in numbered}


def report_for(year: int) -> str:
    if year >= FIRST_YEAR_OF_AR5.value:
        return "AR5"
    return "AR4" if year >= FIRST_YEAR_OF_AR4.value else "SAR"


@equation("GWP_part", "")
def component_potential(share_by_mass: Annotated[Term, "w"], warming_potential: Annotated[Term, "GWP"]) -> Term:
    """A component's part of a blend's warming potential."""
    return share_by_mass * warming_potential


@equation("GWP", "")
def blend_potential(components: Annotated[Terms, "GWP_part"]) -> Term:
    """Warming potential of a blend."""
    return total(components)


def warming_potential(gas: str, report: str) -> Figure | None:
    """Return the warming potential of a gas or a blend by that IPCC report, or None if the report gives none."""
    gas = usual_gas_name(gas)  # a stored reading may have the spelling of the file that it was imported from
    place = PUBLISHED.at("gwp", report, report).at("gas", gas, gas.replace("CH4", "Methane"))
    if gas in BLENDS:
        return blend_potential(place, [_component(gas, component, report) for component in BLENDS[gas]])
    if gas == CARBON_DIOXIDE:
        origin = Published(Citation(f"{CARBON_DIOXIDE} is CO₂, whose warming potential is 1 by definition"))
        return place.given("potential", "GWP", "Warming potential", 1, origin)
    if gas in NO_KYOTO_GASES:
        origin = Published(Citation("Usual CDM practice for a gas outside the Kyoto Protocol", confirmed=False))
        potential = place.given("potential", "GWP", "Warming potential", 0, origin)
        return potential.noting(f"{gas} is not one of the Kyoto Protocol's greenhouse gases, so it counts as 0.")
    value = _POTENTIALS[report].get(gas.replace("-", ""))
    if value is None:
        return None
    origin = Published(Citation(f"{_REPORTS[report]}, 100-year values"))
    return place.given("potential", "GWP", "Warming potential", value, origin)


def _component(blend: str, gas: str, report: str) -> Figure:
    place = PUBLISHED.at("blend", blend, blend).at("gas", gas, gas)
    origin = Published(Citation(f"Composition of {blend} by mass"))
    share = place.given("share", "w", "Share by mass", BLENDS[blend][gas], origin)
    potential = warming_potential(gas, report)
    assert potential, "every report lists the components of these blends"
    return component_potential(place.at("gwp", report), share, potential)
