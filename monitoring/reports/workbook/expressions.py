"""Pieces of spreadsheet formulas that carry their own value, so that a cell's cached result is that of its formula."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

SUM, PRODUCT, ATOM = range(3)  # how tightly an expression binds


@dataclass(frozen=True, slots=True)
class Expression:
    """A formula without its "=", and its value.

    Its references are absolute and name their sheet. So it means the same in any cell, and survives a sort.
    """

    text: str
    value: float
    precedence: int = ATOM

    def _at_least(self, precedence: int) -> str:
        return self.text if self.precedence >= precedence else f"({self.text})"

    def __mul__(self, other: "Expression") -> "Expression":
        if self is ONE or other is ONE:
            return other if self is ONE else self
        return Expression(f"{self._at_least(PRODUCT)}*{other._at_least(PRODUCT)}", self.value * other.value, PRODUCT)

    def __truediv__(self, other: "Expression") -> "Expression":
        return Expression(f"{self._at_least(PRODUCT)}/{other._at_least(ATOM)}", self.value / other.value, PRODUCT)

    def __sub__(self, other: "Expression") -> "Expression":
        return Expression(f"{self.text}-{other._at_least(PRODUCT)}", self.value - other.value, SUM)

    def __neg__(self) -> "Expression":
        return Expression(f"-{self._at_least(PRODUCT)}", -self.value, SUM)


def number(value: float) -> Expression:
    return Expression(f"{value:.17g}" if value == int(value) else repr(value), value)


ZERO, ONE = number(0), number(1)


def reference(cell: str, value: float) -> Expression:
    """Return an absolute reference to a cell that is given with its sheet, such as "Parameters!D7"."""
    sheet, _, address = cell.rpartition("!")
    column = address.rstrip("0123456789")
    return Expression(f"{sheet}!${column}${address.removeprefix(column)}", value)


def added(terms: Sequence[Expression]) -> Expression:
    if len(terms) <= 1:
        return terms[0] if terms else ZERO
    text = "+".join(term.text for term in terms).replace("+-", "-")
    return Expression(text, math.fsum(term.value for term in terms), SUM)
