"""Working out a figure again, with other values for some of the figures that it rests on."""

from collections.abc import Callable
from dataclasses import replace

from methodologies.trace.figures import Calculated, Figure, Place

# Gives the value to try for a figure, or None where the figure stays as it is.
Substitution = Callable[[Figure], float | None]


def substituting(figure: Figure, value: float) -> Substitution:
    """Return a `Substitution` for `value_with` that overrides `figure` with `value`, given in the figure's unit."""
    return lambda other: value if other.key == figure.key else None


def value_with(top: Figure, substitution: Substitution) -> float:
    """Recalculate `top` with the values that `substitution` overrides. Formulas are rerun; no `Choice` is remade."""
    done: dict[Figure, Figure] = {}

    def again(figure: Figure) -> Figure:
        if figure not in done:
            done[figure] = worked_out(figure)
        return done[figure]

    def worked_out(figure: Figure) -> Figure:
        if (value := substitution(figure)) is not None:
            return replace(figure, value=value)
        if not isinstance(figure.origin, Calculated):
            return figure
        operands = {
            name: again(operand) if isinstance(operand, Figure) else [again(part) for part in operand]
            for name, operand in figure.origin.operands.items()
        }
        if operands == figure.origin.operands:
            return figure
        return figure.origin.equation(Place(), **operands)

    return again(top).value
