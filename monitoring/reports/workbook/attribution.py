"""The division of a route's or a group's tonnes among its assets, by following the trace and knowing no equation.

A route's baseline, say, is a factor times a sum of its buses' distances. So a bus's part is that factor times its own
distance. Whatever is not such a sum, like a mean or the higher of two values, is not divided.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from methodologies.common.days import Span
from methodologies.results import spans_of
from methodologies.trace.arithmetic import evaluate
from methodologies.trace.document import Trace
from methodologies.trace.formulas import Formula
from methodologies.trace.spreadsheet import parts_of, write_formula
from methodologies.trace.units import unit
from monitoring.reports.workbook.calculation import CalculationSheet
from monitoring.reports.workbook.expressions import ATOM, ONE, SUM, Expression, added

# The rate by which each figure enters a sum, by the figure's key.
Rates = dict[str, Expression]


class _IndivisibleError(Exception):
    """The formula is not a sum of multiples of figures."""


class Attribution:
    def __init__(self, trace: Trace, period: Span, calculation: CalculationSheet) -> None:
        self._trace, self._period, self._calculation = trace, period, calculation
        self.assets_behind = cache(self._assets_behind)

    def _assets_behind(self, key: str) -> frozenset[str]:
        """Return the ids of the assets whose readings in the period go into a figure."""
        figure = self._trace[key]
        if figure["kind"] == "metered":
            is_in_period = any(span & self._period for span in spans_of(figure))
            return frozenset([figure["stream"]["asset"]] if is_in_period else [])
        operands = (operand["key"] for figures in self._trace.operands(key).values() for operand in figures)
        return frozenset[str]().union(*map(self.assets_behind, operands))

    def rates(self, key: str) -> Rates:
        """Return the figure as a sum of rates times figures, each of which is one asset's or cannot be divided."""
        if len(self.assets_behind(key)) > 1:
            try:
                return self._rates_in(*self._trace.resolved(key))
            except _IndivisibleError:
                pass
        return {key: ONE}

    def _rates_in(self, formula: Formula, keys: Sequence[str]) -> Rates:
        match formula:
            case ("operand", position):
                return self.rates(keys[position])
            case ("total" | "add", *terms):
                return _sum([self._rates_in(term, keys) for term in terms])
            case ("subtract", left, right):
                taken_off = {key: -rate for key, rate in self._rates_in(right, keys).items()}
                return _sum([self._rates_in(left, keys), taken_off])
            case ("multiply", left, right) if self._is_amount(left, keys) != self._is_amount(right, keys):
                amount, factor = (left, right) if self._is_amount(left, keys) else (right, left)
                times = self._expression(factor, keys)
                return {key: rate * times for key, rate in self._rates_in(amount, keys).items()}
            case ("divide", amount, divisor) if self._is_amount(amount, keys) and not self._is_amount(divisor, keys):
                over = self._expression(divisor, keys)
                return {key: rate / over for key, rate in self._rates_in(amount, keys).items()}
        raise _IndivisibleError

    def _is_amount(self, formula: Formula, keys: Sequence[str]) -> bool:
        """Return whether the formula has an amount that comes from readings, such as km, and not only rates."""
        used = (keys[part[1]] for part in parts_of(formula) if isinstance(part, tuple) and part[0] == "operand")
        return any(self.assets_behind(key) and _is_extensive(self._trace[key]["unit"]) for key in used)

    def _expression(self, formula: Formula, keys: Sequence[str]) -> Expression:
        def refer(part: Formula) -> str | None:
            is_operand = isinstance(part, tuple) and part[0] == "operand"
            return self._calculation.expression(keys[part[1]]).text if is_operand else None  # type: ignore[index]

        value = evaluate(formula, [self._trace[key]["value"] for key in keys])
        is_atom = not isinstance(formula, tuple) or formula[0] == "operand"
        return Expression(write_formula(formula, refer), value, ATOM if is_atom else SUM)


def _is_extensive(unit_name: str) -> bool:
    return bool(unit_name) and unit(unit_name).denominator is None


def _sum(terms: Sequence[Rates]) -> Rates:
    by_key: defaultdict[str, list[Expression]] = defaultdict(list)
    for term in terms:
        for key, rate in term.items():
            by_key[key].append(rate)
    return {key: added(rates) for key, rates in by_key.items()}
