"""Helpers that add or subtract figures, or count days, and return the result as a `Figure` for the trace."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Annotated

from methodologies.common.days import Span
from methodologies.trace.equations import equation
from methodologies.trace.figures import Figure, Place
from methodologies.trace.formulas import Term, Terms, total
from methodologies.trace.units import Dimension


@equation("X", None)
def _sum(parts: Annotated[Terms, "X_i"]) -> Term:
    """Sum."""
    return total(parts)


@equation("X", None)
def _difference(whole: Annotated[Term, "X_1"], part: Annotated[Term, "X_2"]) -> Term:
    """Difference."""
    return whole - part


def add_up(place: Place, name: str, symbol: str, label: str, parts: Sequence[Figure], unit: str = "") -> Figure:
    """Return the sum as a new figure, even if there is only one term. `unit` is required if there are none."""
    named = _sum.named(name, symbol, label)
    return (named.giving(unit) if unit else named)(place, parts)


def combined(place: Place, name: str, symbol: str, label: str, parts: Sequence[Figure], unit: str = "") -> Figure:
    """Sum `parts` like `add_up`, except that a single part is returned unchanged, which saves a step in the trace."""
    return parts[0] if len(parts) == 1 else add_up(place, name, symbol, label, parts, unit)


def by_dimension(place: Place, figures: Sequence[Figure]) -> list[tuple[Place, list[Figure]]]:
    """Group figures by dimension (mass, volume and so on), so that each group can be summed.

    Return `(place, figures)` pairs. With several groups, each gets a child of `place`, to keep trace keys unique.
    """
    alike: defaultdict[Dimension, list[Figure]] = defaultdict(list)
    for figure in figures:
        alike[figure.unit.dimension].append(figure)
    if len(alike) == 1:
        return [(place, list(figures))]
    return [(place.at("by", str(dimension).replace(" ", "_")), group) for dimension, group in alike.items()]


def subtract(place: Place, name: str, symbol: str, label: str, whole: Figure, part: Figure) -> Figure:
    return _difference.named(name, symbol, label)(place, whole, part)


def days_in(place: Place, name: str, symbol: str, label: str, span: Span) -> Figure:
    return place.count(name, symbol, label, span.days, f"From {span}, both days included.", of="day")
