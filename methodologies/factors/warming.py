"""Hundred-year warming potentials of methane and refrigerants."""

import re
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


def _fold(name: str) -> str:
    return re.sub(r"[\s\-‐‑–]", "", name).casefold()


def _gas_names() -> dict[str, str]:
    names = {_fold(blend): blend for blend in BLENDS}
    for name in {gas for potentials in _POTENTIALS.values() for gas in potentials}:
        if match := re.fullmatch(r"(H?CFC|HFC)(\d+[a-z]*)", name):
            names[_fold(name)] = names[f"r{match[2]}"] = f"{match[1]}-{match[2]}"
        else:
            names[_fold(name)] = name
    return names


_GAS_NAMES = _gas_names()


def gas_named(spelling: str) -> str | None:
    """Return the usual name of a gas, such as "HFC-134a" for "r134A", or None if the gas is unknown."""
    return _GAS_NAMES.get(_fold(spelling))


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
    place = PUBLISHED.at("gwp", report, report).at("gas", gas, gas.replace("CH4", "Methane"))
    if gas in BLENDS:
        return blend_potential(place, [_component(gas, component, report) for component in BLENDS[gas]])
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
