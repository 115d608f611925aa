"""The form in which readings reach a calculation, whether they come from a file or from the database."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple, Protocol, runtime_checkable

from methodologies.common.days import Span
from methodologies.common.inputs.readings import Measure, Reading


class Stream(NamedTuple):
    """The key of readings that can be added up: one series, on one route, in one unit. Absent fields are ""."""

    asset: str
    measure: str
    fuel: str
    gas: str
    meter: str
    route: str
    unit: str

    @classmethod
    def of(cls, reading: Reading) -> "Stream":
        fields = (reading.asset, reading.measure.value, reading.fuel, reading.gas, reading.meter, reading.route)
        return cls._make([*(field or "" for field in fields), reading.quantity.unit.name])

    @property
    def series(self) -> tuple[str, str, str]:
        """Return the fuel, gas and meter, which tell this series from others of the same asset and measure."""
        return self.fuel, self.gas, self.meter


def describe(stream: Stream) -> str:
    """Return a description of the stream for messages, such as "fuel “diesel” on meter M1"."""
    what = {Measure.ODOMETER: "distance by odometer"}.get(Measure(stream.measure), stream.measure)
    words = [what, stream.fuel and f"“{stream.fuel}”", stream.gas, stream.meter and f"on meter {stream.meter}"]
    return " ".join(filter(None, words))


class Total(NamedTuple):
    """The sum of a stream's dated readings in one month (spanning their dates), or of intervals with the same days."""

    stream: Stream
    span: Span
    is_interval: bool
    amount: Decimal
    readings: int = 1

    @classmethod
    def of(cls, reading: Reading) -> "Total":
        return cls(Stream.of(reading), reading.span, reading.date is None, reading.quantity.amount)


class ReadingSource(Protocol):
    """The interface through which a calculation gets its readings from a file or from the database."""

    def totals(self) -> Iterable[Total]:
        """Return totals that hold every reading once. They may be partly summed, but odometer readings never are."""

    def daily(self, stream: Stream, month: Span) -> Iterable[Total]:
        """Return a month's dated readings by day. Calculations call this only where a window splits the month."""


class EstimatedReading(NamedTuple):
    """A reading that was estimated and not measured, with the reason for that."""

    total: Total
    reason: str


@runtime_checkable
class HasEstimates(Protocol):
    """A source that can also tell which of its readings are estimates."""

    def estimates(self) -> Iterable[EstimatedReading]:
        """Return the estimated readings that are not excluded, one by one."""


class ListedReadings:
    """A `ReadingSource` for the readings that are listed in a project file."""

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
