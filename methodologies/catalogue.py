"""The catalogue of a methodology's equations, constants and checks, gathered from its code for the reference page."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from types import ModuleType
from typing import TypeVar

from methodologies import calculation
from methodologies.common import checks, upstream, year
from methodologies.common.checks import Rule
from methodologies.common.claim import limits, settlement
from methodologies.common.data_review import (
    cross_checks,
    distances,
    edges,
    fuels,
    meters,
    monthly_expectation,
    months,
    peers,
    twice,
    years,
)
from methodologies.common.data_review.profile import UsualRanges
from methodologies.common.estimate import equations as estimate_equations
from methodologies.common.estimate import ex_ante, planning
from methodologies.common.fuels import equations as fuel_equations
from methodologies.common.fuels import ranges as fuel_ranges
from methodologies.common.fuels import values
from methodologies.common.grids import doubts as grid_doubts
from methodologies.common.grids import equations as grid_equations
from methodologies.common.grids import loads, margins
from methodologies.common.methodology import Methodology
from methodologies.common.readings import coverage, doubts, metering, odometers
from methodologies.common.requirements.parameters import POWER_PLANTS
from methodologies.factors import warming
from methodologies.factors.ranges import Range
from methodologies.trace.equations import Equation
from methodologies.trace.figures import Figure, Published
from methodologies.trace.sources import Interpretation

Item = TypeVar("Item")

_UPSTREAM = "Upstream leakage, under a programme"
_SHARED = {
    "Fuels": (fuel_equations, values),
    "Readings and late calibration": (checks, coverage, doubts, metering),
    _UPSTREAM: (upstream, warming),
    "From reductions to the claim": (limits, settlement, calculation),
    "The estimate, and a period against it": (estimate_equations, planning, ex_ante),
    "The data review": (
        twice,
        edges,
        meters,
        distances,
        years,
        months,
        monthly_expectation,
        peers,
        cross_checks,
        fuels,
        fuel_ranges,
        odometers,
        year,
    ),
}


@dataclass(frozen=True)
class Catalogue:
    equations: dict[str, list[Equation]]  # by topic, with the methodology's own before the shared ones
    factors: list[Figure]
    interpretations: list[Interpretation]
    rules: list[Rule]
    ranges: list[Range] = field(default_factory=list)

    @property
    def all_equations(self) -> list[Equation]:
        return [equation for equations in self.equations.values() for equation in equations]


def catalogue_of(methodology: Methodology) -> Catalogue:
    topics = {f"Equations of {methodology.text.code}": methodology.modules, **_SHARED}
    if not methodology.inputs.has_upstream_leakage:
        del topics[_UPSTREAM]
    if POWER_PLANTS in methodology.parameters:
        topics["A grid's factor from its power plants"] = (grid_equations, margins, loads, grid_doubts)
    modules = [module for topic_modules in topics.values() for module in topic_modules]
    equations: dict[str, list[Equation]] = {}
    seen: set[str] = set()
    for topic, topic_modules in topics.items():
        for equation in (methodology.reductions, *_found(Equation, topic_modules)):
            if equation.id not in seen:
                seen.add(equation.id)
                equations.setdefault(topic, []).append(equation)
    factors = {figure.key: figure for figure in _found(Figure, modules) if isinstance(figure.origin, Published)}
    usual_ranges = (
        value for kind in _found(UsualRanges, modules) for value in vars(kind).values() if isinstance(value, Range)
    )
    return Catalogue(
        equations,
        list(factors.values()),
        list(dict.fromkeys(_found(Interpretation, modules))),
        sorted(set(_found(Rule, modules)), key=lambda rule: (rule.severity, rule.code)),
        list(dict.fromkeys([*usual_ranges, *_found(Range, modules)])),
    )


def _found(kind: type[Item], modules: Iterable[ModuleType]) -> Iterator[Item]:
    """Yield each module global that is an instance of `kind`, in source order. Also search global dicts' values."""
    for module in modules:
        for value in vars(module).values():
            members = value.values() if isinstance(value, dict) else [value]
            yield from (member for member in members if isinstance(member, kind))
