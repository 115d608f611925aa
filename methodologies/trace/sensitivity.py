"""Sensitivity analysis of a trace's JSON: how far a figure moves with each of the figures that it depends on.

Only formulas are evaluated again. A `Choice`, such as which routes are best, is not remade, so the results hold only
for small changes. The trace is all that is needed: no project and no methodology.
"""

import math
import statistics
from collections import defaultdict
from collections.abc import Mapping, Sequence

from methodologies.trace.arithmetic import evaluate, exceeds
from methodologies.trace.document import Trace
from methodologies.trace.formulas import Formula

_STEP = 1e-6  # relative


def recalculated(trace: Trace, top: str, instead: Mapping[str, float]) -> float:
    """Return the value that the figure `top` would have if the figures in `instead` had the values given there."""
    return moved_figures(trace, trace.basis([top]), instead).get(top, float(trace[top]["value"]))


def moved_figures(trace: Trace, basis: Sequence[str], instead: Mapping[str, float]) -> dict[str, float]:
    """Return the values in `instead`, and the new value of each figure in `basis` that rests on any of them."""
    moved = dict(instead)
    for key in basis:
        if key not in instead and trace[key]["kind"] == "calculated":
            formula, keys = trace.resolved(key)
            if any(used in moved for used in keys):
                moved[key] = evaluate(formula, [moved.get(used, float(trace[used]["value"])) for used in keys])
    return moved


def slopes(trace: Trace, top: str) -> dict[str, float]:
    """Return the derivative of the figure `top` with respect to each figure that it depends on, by key.

    A slope of 2.5 for a fuel figure in GJ means that one more GJ adds 2.5 to `top`, in the unit of `top`.
    All the slopes come from one pass down the trace (reverse-mode differentiation).
    """
    by_key: defaultdict[str, float] = defaultdict(float, {top: 1.0})
    for key in reversed(trace.basis([top])):
        if by_key[key] and trace[key]["kind"] == "calculated":
            formula, keys = trace.resolved(key)
            shares = [0.0] * len(keys)
            _spread(formula, [trace[used]["value"] for used in keys], by_key[key], shares)
            for used, share in zip(keys, shares, strict=True):
                by_key[used] += share
    return dict(by_key)


def _spread(formula: Formula, operands: Sequence[float], slope: float, shares: list[float]) -> None:
    match formula:
        case ("operand", position):
            shares[position] += slope
        case ("if_above", (_, value, threshold), (_, then, otherwise)):
            is_above = exceeds(evaluate(value, operands), evaluate(threshold, operands))
            _spread(then if is_above else otherwise, operands, slope, shares)
        case (name, *arguments):
            values = [evaluate(argument, operands) for argument in arguments]
            for argument, partial in zip(arguments, _partials(name, values), strict=True):
                _spread(argument, operands, slope * partial, shares)


def _partials(name: str, values: Sequence[float]) -> Sequence[float]:
    match name:
        case "total" | "add":
            return [1.0] * len(values)
        case "subtract":
            return [1.0, -1.0]
        case "multiply":
            return values[::-1]
        case "mean":
            return [1 / len(values)] * len(values)
        case "round_down":
            return [0.0]
        case "standard_deviation":
            mean, spread = statistics.fmean(values), statistics.stdev(values)
            return [(value - mean) / ((len(values) - 1) * spread) if spread else 0.0 for value in values]
    return [_by_trying(name, values, position) for position in range(len(values))]


def _by_trying(name: str, values: Sequence[float], at: int) -> float:
    step = abs(values[at]) * _STEP
    below, above = (evaluate((name, *values[:at], values[at] + move, *values[at + 1 :]), ()) for move in (-step, step))
    slope = (above - below) / (2 * step) if step else 0.0
    return slope if math.isfinite(slope) else 0.0
