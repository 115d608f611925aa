"""Plain sums, differences and counts of days, which each caller names for what they are."""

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
    """A figure of its own, even for one part. With no parts it needs the unit."""
    named = _sum.named(name, symbol, label)
    return (named.giving(unit) if unit else named)(place, parts)


def combined(place: Place, name: str, symbol: str, label: str, parts: Sequence[Figure], unit: str = "") -> Figure:
    """As `add_up`, but a single part stands for itself, which saves the reader a step."""
    return parts[0] if len(parts) == 1 else add_up(place, name, symbol, label, parts, unit)


def by_dimension(place: Place, figures: Sequence[Figure]) -> list[tuple[Place, list[Figure]]]:
    """The figures that can be added together; where there are several kinds, each with a place of its own."""
    alike: defaultdict[Dimension, list[Figure]] = defaultdict(list)
    for figure in figures:
        alike[figure.unit.dimension].append(figure)
    if len(alike) == 1:
        return [(place, list(figures))]
    return [(place.at("by", str(dimension).replace(" ", "_")), parts) for dimension, parts in alike.items()]


def subtract(place: Place, name: str, symbol: str, label: str, whole: Figure, part: Figure) -> Figure:
    return _difference.named(name, symbol, label)(place, whole, part)


def days_in(place: Place, name: str, symbol: str, label: str, span: Span) -> Figure:
    return place.count(name, symbol, label, span.days, f"From {span}, both days included.", of="day")
