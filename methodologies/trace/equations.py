"""Equations, which are written once as Python functions and then applied to figures."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import get_args, get_type_hints

from methodologies.former_names import released_module
from methodologies.trace.arithmetic import evaluate, resolve
from methodologies.trace.figures import UNKNOWN, Calculated, Figure, Place
from methodologies.trace.formulas import Formula, Term
from methodologies.trace.sources import Citation, Interpretation
from methodologies.trace.units import DimensionError, Unit, unit

Operand = Figure | Sequence[Figure]


def figures_in(operand: Operand) -> Sequence[Figure]:
    return (operand,) if isinstance(operand, Figure) else operand


@dataclass(frozen=True, eq=False)
class Equation:
    """A formula with its label, unit and citation.

    Call it with a `Place` (the namespace of the new figure's key) and the operands to get a calculated figure.
    """

    id: str
    formula: Formula
    symbols: Mapping[str, str]  # of the variables, by name
    name: str
    symbol: str
    label: str
    unit: Unit | None  # None means the unit of the first operand
    citation: Citation | None
    interpretations: tuple[Interpretation, ...]

    def __call__(self, place: Place, /, *in_order: Operand, **by_name: Operand) -> Figure:
        given = dict(zip(self.symbols, in_order, strict=False)) | by_name
        if given.keys() != self.symbols.keys() or len(given) != len(in_order) + len(by_name):
            raise TypeError(f"{self.id} takes {', '.join(self.symbols)}")
        operands = {name: given[name] for name in self.symbols}
        figures = [figure for operand in operands.values() for figure in figures_in(operand)]
        if UNKNOWN in figures:
            return UNKNOWN
        result_unit = self.unit or figures[0].unit
        units = tuple((name, tuple(figure.unit for figure in figures_in(operands[name]))) for name in operands)
        try:
            resolved = resolve(self.formula, units, result_unit)
        except DimensionError as error:
            raise DimensionError(f"{self.id} at {place.path or 'the top'}: {error}") from None
        value = evaluate(resolved, [figure.value for figure in figures])
        # Adding 0.0 turns a negative zero into zero.
        return place.figure(self.name, self.symbol, self.label, value + 0.0, result_unit, Calculated(self, operands))

    def named(self, name: str, symbol: str, label: str) -> Equation:
        """Return a copy of the equation whose figures have another name, symbol and label."""
        return replace(self, name=name, symbol=symbol, label=label)

    def giving(self, unit_name: str) -> Equation:
        return replace(self, unit=unit(unit_name))

    def citing(self, citation: Citation, *interpretations: Interpretation) -> Equation:
        return replace(self, citation=citation, interpretations=(*self.interpretations, *interpretations))


def equation(
    symbol: str,
    unit_name: str | None,
    citation: Citation | None = None,
    interpretations: Iterable[Interpretation] = (),
) -> Callable[[Callable[..., Term]], Equation]:
    """Return a decorator that turns a function into an `Equation`.

    Each parameter is `Annotated[Term, symbol]` or `Annotated[Terms, symbol]`. The function's name is
    the last part of its figures' keys, and the first line of its docstring is their label.
    """

    def capture(function: Callable[..., Term]) -> Equation:
        hints = get_type_hints(function, include_extras=True)
        variables = {name: get_args(hints[name]) for name in inspect.signature(function).parameters}
        return Equation(
            id=f"{released_module(function.__module__).removeprefix('methodologies.')}.{function.__name__}",
            formula=function(**{name: kind(name) for name, (kind, _) in variables.items()}).formula,
            symbols={name: its_symbol for name, (_, its_symbol) in variables.items()},
            name=function.__name__,
            symbol=symbol,
            label=inspect.cleandoc(function.__doc__ or "").splitlines()[0].removesuffix("."),
            unit=None if unit_name is None else unit(unit_name),
            citation=citation,
            interpretations=tuple(interpretations),
        )

    return capture
