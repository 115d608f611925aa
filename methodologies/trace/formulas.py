"""The language that equations are written in.

An equation's function runs once, on symbols, and what it returns is its formula: a variable's name,
a number, or a tuple of an operator and its arguments. That is plain data, so it is stored with a
trace, and every form of the equation (its value, its typeset mathematics) is read from it.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, TypeAlias

Formula: TypeAlias = "str | float | tuple[Any, ...]"


@dataclass(frozen=True)
class Term:
    """A figure, or arithmetic on figures, inside an equation."""

    formula: Formula

    def __add__(self, other: Term | float) -> Term:
        return _apply("add", self, other)

    def __radd__(self, other: float) -> Term:
        return _apply("add", other, self)

    def __sub__(self, other: Term | float) -> Term:
        return _apply("subtract", self, other)

    def __rsub__(self, other: float) -> Term:
        return _apply("subtract", other, self)

    def __neg__(self) -> Term:
        return _apply("negate", self)

    def __mul__(self, other: Term | float) -> Term:
        return _apply("multiply", self, other)

    def __rmul__(self, other: float) -> Term:
        return _apply("multiply", other, self)

    def __truediv__(self, other: Term | float) -> Term:
        return _apply("divide", self, other)

    def __rtruediv__(self, other: float) -> Term:
        return _apply("divide", other, self)

    def __pow__(self, other: Term | float) -> Term:
        return _apply("power", self, other)

    def __bool__(self) -> bool:
        raise TypeError("An equation cannot branch in Python; use if_above, greatest or lowest.")


@dataclass(frozen=True)
class Terms:
    """A list of figures inside an equation. It has no operators: pass it to an aggregate such as `total` or `mean`."""

    formula: str


# The operators whose one argument names a list of figures.
AGGREGATES = frozenset({"total", "mean", "standard_deviation", "count", "smallest"})


def _apply(operator: str, *arguments: Term | Terms | float) -> Term:
    return Term((operator, *(term.formula if isinstance(term, Term | Terms) else term for term in arguments)))


def total(terms: Terms) -> Term:
    return _apply("total", terms)


def mean(terms: Terms) -> Term:
    return _apply("mean", terms)


def standard_deviation(terms: Terms) -> Term:
    """Return the sample standard deviation, whose divisor is n − 1."""
    return _apply("standard_deviation", terms)


def count(terms: Terms) -> Term:
    return _apply("count", terms)


def smallest(terms: Terms) -> Term:
    return _apply("smallest", terms)


def lowest(first: Term | float, second: Term | float) -> Term:
    return _apply("lowest", first, second)


def greatest(first: Term | float, second: Term | float) -> Term:
    return _apply("greatest", first, second)


def square_root(term: Term) -> Term:
    return _apply("square_root", term)


def round_down(term: Term) -> Term:
    """Round down to whole base units, such as tonnes. Float noise is ignored: 99.9999999 gives 100."""
    return _apply("round_down", term)


def student_t(probability: Term, degrees_of_freedom: Term) -> Term:
    """Return the value that Student's t stays below with that probability."""
    return _apply("student_t", probability, degrees_of_freedom)


def if_above(value: Term, threshold: Term, then: Term, otherwise: Term) -> Term:
    return _apply("if_above", value, threshold, then, otherwise)
