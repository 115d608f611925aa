"""Working out a formula, in two steps.

`resolve` checks the dimensions and writes every unit conversion into the formula as a plain factor.
What is left is arithmetic on bare numbers, which `evaluate` does here, and which a spreadsheet
could do cell for cell.
"""

import math
import operator
import statistics
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from methodologies.trace.formulas import AGGREGATES, Formula
from methodologies.trace.student import student_t_quantile
from methodologies.trace.units import NUMBER, Dimension, DimensionError, Unit

# A millionth of a tonne is a gram: far above float noise, and far below anything measured.
NOISE_DECIMALS = 6


def exceeds(value: float, threshold: float) -> bool:
    """Return whether a value is above a threshold by more than floating-point noise."""
    return value > threshold and not math.isclose(value, threshold, rel_tol=1e-12, abs_tol=1e-12)


_OPERATIONS: dict[str, Callable[..., float]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "negate": operator.neg,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "power": math.pow,
    "square_root": math.sqrt,
    "round_down": lambda value: math.floor(round(value, NOISE_DECIMALS)),
    "student_t": student_t_quantile,
    "lowest": min,
    "greatest": max,
    "total": lambda *values: math.fsum(values),
    "mean": lambda *values: statistics.fmean(values),
    "standard_deviation": lambda *values: statistics.stdev(values),
    "smallest": lambda *values: min(values),
}


class _Sized(NamedTuple):
    """A formula and its unit, as a `dimension` (such as mass) and a `scale` (1/1000 for kg, as the base unit is t).

    A literal 0 has the dimension None, so that it can be added to or compared with anything.
    """

    formula: Formula
    scale: Fraction = Fraction(1)
    dimension: Dimension | None = NUMBER

    def converted(self, scale: Fraction, dimension: Dimension | None) -> Formula:
        if self.dimension is None:
            return self.formula
        if self.dimension != dimension:
            raise DimensionError(f"expected {dimension}, got {self.dimension}")
        return self.formula if self.scale == scale else ("multiply", self.formula, float(self.scale / scale))


def _alike(name: str, parts: Sequence[_Sized]) -> _Sized:
    """Build the operation `name`, such as "add", converting all `parts` to the unit of the first that is not 0."""
    _, scale, dimension = next((part for part in parts if part.dimension is not None), _Sized(0, dimension=None))
    return _Sized((name, *(part.converted(scale, dimension) for part in parts)), scale, dimension)


def _size(formula: Formula, variables: Mapping[str, list[_Sized]]) -> _Sized:
    if isinstance(formula, str):
        [variable] = variables[formula]
        return variable
    if not isinstance(formula, tuple):
        return _Sized(formula, dimension=NUMBER if formula else None)
    name, *arguments = formula
    if name == "count":
        return _Sized(len(variables[arguments[0]]))
    if name in AGGREGATES:
        return _alike(name, variables[arguments[0]])
    parts = [_size(argument, variables) for argument in arguments]
    match name, parts:
        case "multiply" | "divide", [left, right]:
            combine = _OPERATIONS[name]
            sized = left.dimension is not None and right.dimension is not None
            dimension = combine(left.dimension, right.dimension) if sized else None
            return _Sized((name, left.formula, right.formula), combine(left.scale, right.scale), dimension)  # type: ignore[arg-type]
        case "power" | "square_root" | "student_t", _:
            return _Sized((name, *(part.converted(Fraction(1), NUMBER) for part in parts)))
        case "round_down", [part]:
            return _Sized((name, part.converted(Fraction(1), part.dimension)), dimension=part.dimension)
        case "if_above", _:
            outcome = _alike("either", parts[2:])
            return outcome._replace(formula=(name, _alike("above", parts[:2]).formula, outcome.formula))
    return _alike(name, parts)


@lru_cache(maxsize=4096)
def resolve(formula: Formula, units: tuple[tuple[str, tuple[Unit, ...]], ...], result: Unit) -> Formula:
    """Return the formula on bare numbers, with its unit conversions written in, or raise `DimensionError`.

    `units` pairs each variable's name with the units of its figures, and `result` is the unit of the answer.
    The figures are numbered from 0 in the order of `units`, and figure n appears in the formula as ("operand", n).
    """
    variables: dict[str, list[_Sized]] = {}
    position = 0
    for name, figure_units in units:
        variables[name] = [
            _Sized(("operand", position + offset), unit.scale, unit.dimension)
            for offset, unit in enumerate(figure_units)
        ]
        position += len(figure_units)
    return _size(formula, variables).converted(result.scale, result.dimension)


def evaluate(resolved: Formula, operands: Sequence[float]) -> float:
    match resolved:
        case ("operand", position):
            return operands[position]
        case ("if_above", (_, value, threshold), (_, then, otherwise)):
            above = exceeds(evaluate(value, operands), evaluate(threshold, operands))
            return evaluate(then if above else otherwise, operands)
        case (name, *arguments):
            return float(_OPERATIONS[name](*[evaluate(argument, operands) for argument in arguments]))
    return float(resolved)  # type: ignore[arg-type]
