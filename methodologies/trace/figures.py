"""A figure: a value with its unit, a stable key, and its origin."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import TYPE_CHECKING

from methodologies.trace.quantities import Quantity
from methodologies.trace.sources import Address, Citation, Interpretation
from methodologies.trace.units import PLAIN, Unit, unit
from methodologies.trace.wording import write_quantity

if TYPE_CHECKING:
    from methodologies.trace.equations import Equation


@dataclass(frozen=True, slots=True)
class Calculated:
    """The origin of a figure that an equation gave."""

    equation: Equation
    operands: Mapping[str, Figure | Sequence[Figure]]


@dataclass(frozen=True, slots=True)
class Stated:
    """The origin of a figure that the project developer entered."""

    address: Address


@dataclass(frozen=True, slots=True)
class Published:
    """The origin of a figure that is a default or constant from a cited source."""

    citation: Citation


@dataclass(frozen=True, slots=True)
class Counted:
    """The origin of a figure that is a number of days or things, counted from the project's dates and lists."""

    explanation: str


@dataclass(frozen=True, slots=True)
class Metered:
    """The origin of a figure that is the sum of one stream's readings over some days."""

    stream: Mapping[str, str]
    spans: Sequence[tuple[date, date]]
    readings: int


Origin = Calculated | Stated | Published | Counted | Metered


@dataclass(frozen=True, slots=True)
class Option:
    """One candidate of a `Choice`, with a remark on why it was or was not chosen."""

    label: str
    remark: str
    chosen: bool = False
    figure: Figure | None = None


@dataclass(frozen=True, slots=True)
class Choice:
    """A note on a figure that records a decision made in Python, such as "Which routes are the best?", and why."""

    question: str
    options: Sequence[Option]


@dataclass(frozen=True, eq=False, slots=True)
class Figure:
    key: str
    symbol: str
    label: str
    subject: str
    value: float
    unit: Unit
    origin: Origin
    notes: tuple[str | Interpretation | Choice, ...] = ()

    @property
    def known(self) -> bool:
        return self is not UNKNOWN

    def to(self, unit_name: str) -> float:
        return self.value * float(self.unit.factor_to(unit(unit_name))) if self.known else math.nan

    def noting(self, *notes: str | Interpretation | Choice) -> Figure:
        return replace(self, notes=(*self.notes, *notes)) if self.known else self

    def __str__(self) -> str:
        return write_quantity(self.value, self.unit.name, significant=5)


# Stands in for whatever an error has made incalculable, so that the calculation can go on and find
# the other errors too. Equations pass it on, every comparison with it is false, and no trace takes it.
UNKNOWN = Figure("", "", "", "", math.nan, PLAIN, Counted(""))


_UNSAFE = re.compile(r"[^A-Za-z0-9_.-]")


def escaped(name: object) -> str:
    """Return a name escaped for use in a figure's key, which must be unambiguous and fit in a URL."""
    return _UNSAFE.sub(lambda match: f"~{match.group().encode().hex('~')}", str(name))


@dataclass(frozen=True, slots=True)
class Place:
    """A namespace for figures, such as one route in one year.

    `path`, such as "period:1/year:2025/", is the prefix of their keys. `titles` are joined into their `subject`,
    which tells the reader what they are about.
    """

    path: str = ""
    titles: tuple[str, ...] = ()

    def at(self, kind: str, name: object = "", title: str = "") -> Place:
        """Return a child place. For example, `at("year", 2025)` appends "year:2025/" to the path."""
        step = f"{kind}:{escaped(name)}" if name != "" else kind
        return Place(f"{self.path}{step}/", (title, *self.titles) if title else self.titles)

    def figure(self, name: str, symbol: str, label: str, value: float, in_unit: Unit, origin: Origin) -> Figure:
        return Figure(self.path + name, symbol, label, " · ".join(self.titles), value, in_unit, origin)

    def given(self, name: str, symbol: str, label: str, value: Quantity | float, origin: Origin) -> Figure:
        if isinstance(value, Quantity):
            return self.figure(name, symbol, label, float(value.amount), value.unit, origin)
        return self.figure(name, symbol, label, float(value), PLAIN, origin)

    def count(self, name: str, symbol: str, label: str, value: int, explanation: str, of: str = "") -> Figure:
        return self.figure(name, symbol, label, float(value), unit(of), Counted(explanation))
