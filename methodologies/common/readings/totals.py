"""The shape in which readings reach a calculation, from a file or from a database alike."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple, Protocol, runtime_checkable

from methodologies.common.days import Span
from methodologies.common.inputs.readings import Measure, Reading


class Stream(NamedTuple):
    """Readings that can simply be added up: one series, on one route, in one unit. Absent parts are ""."""

    asset: str
    measure: str
    fuel: str
    gas: str
    meter: str
    route: str
    unit: str

    @classmethod
    def of(cls, reading: Reading) -> "Stream":
        parts = (reading.asset, reading.measure.value, reading.fuel, reading.gas, reading.meter, reading.route)
        return cls._make([*(part or "" for part in parts), reading.quantity.unit.name])

    @property
    def series(self) -> tuple[str, str, str]:
        """What tells its series from the others of its asset and measure."""
        return self.fuel, self.gas, self.meter


def describe(stream: Stream) -> str:
    """Such as "fuel “diesel” on meter M1"."""
    what = {Measure.ODOMETER: "distance by odometer"}.get(Measure(stream.measure), stream.measure)
    words = [what, stream.fuel and f"“{stream.fuel}”", stream.gas, stream.meter and f"on meter {stream.meter}"]
    return " ".join(filter(None, words))


class Total(NamedTuple):
    """Events of one month, from the first to the last; or intervals that have the very same days."""

    stream: Stream
    span: Span
    is_interval: bool
    amount: Decimal
    readings: int = 1

    @classmethod
    def of(cls, reading: Reading) -> "Total":
        return cls(Stream.of(reading), reading.span, reading.date is None, reading.quantity.amount)


class ReadingSource(Protocol):
    def totals(self) -> Iterable[Total]:
        """Every reading once, added up as far as `Total` allows, or less far. Odometers are never added."""

    def daily(self, stream: Stream, month: Span) -> Iterable[Total]:
        """A month's events by day. Asked for only where a window begins or ends among them."""


class EstimatedReading(NamedTuple):
    """A reading that was not measured, with the reason."""

    total: Total
    reason: str


@runtime_checkable
class HasEstimates(Protocol):
    """A source that can also tell which of its readings are estimates."""

    def estimates(self) -> Iterable[EstimatedReading]:
        """Return those that count, one by one."""


class ListedReadings:
    """The readings of a project file."""

    def __init__(self, readings: Sequence[Reading]) -> None:
        self._totals: defaultdict[Stream, list[Total]] = defaultdict(list)
        for total in (Total.of(reading) for reading in readings if not reading.excluded):
            self._totals[total.stream].append(total)
        self._estimated = [reading for reading in readings if reading.estimated and not reading.excluded]

    def estimates(self) -> Iterable[EstimatedReading]:
        return (EstimatedReading(Total.of(reading), reading.estimated or "") for reading in self._estimated)

    def totals(self) -> Iterable[Total]:
        return (total for totals in self._totals.values() for total in totals)

    def daily(self, stream: Stream, month: Span) -> Iterable[Total]:
        return (total for total in self._totals[stream] if not total.is_interval and total.span.first in month)
