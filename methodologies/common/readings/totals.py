"""The form in which readings reach a calculation, whether they come from a file or from the database."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple, Protocol, runtime_checkable

from methodologies.common.days import Span
from methodologies.common.inputs.readings import Measure, Reading
from methodologies.trace.titles import with_noun


class Stream(NamedTuple):
    """The fields that readings must share to be summed, as a hashable key. A field that is absent is ""."""

    asset: str
    measure: str
    fuel: str
    gas: str
    meter: str
    route: str
    unit: str
    product: str = ""

    @classmethod
    def of(cls, reading: Reading) -> "Stream":
        fields = (reading.asset, reading.measure.value, reading.fuel, reading.gas, reading.meter, reading.route)
        return cls._make([*(field or "" for field in fields), reading.quantity.unit.name, reading.product or ""])

    @property
    def product_key(self) -> str:
        return product_key(self.product)

    @property
    def series(self) -> tuple[str, str, str]:
        """Return the fuel or product, the gas and the meter, which tell an asset's series of one measure apart."""
        return self.fuel or self.product_key, self.gas, self.meter

    def as_json(self) -> dict[str, str]:
        """Return the fields by name, as traces and hashes take them.

        An absent product is left out, so that the stored hashes of readings without one stay valid.
        """
        return {name: value for name, value in self._asdict().items() if value or name != "product"}


def product_key(name: str) -> str:
    """Return what the spellings of a product's name share, so that "Hot water" and "hot  water" are one product."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def describe(stream: Stream) -> str:
    """Return a description of the stream for messages, such as "fuel “diesel” on meter M1"."""
    what = {Measure.ODOMETER: "distance by odometer"}.get(Measure(stream.measure), stream.measure)
    name = stream.fuel or stream.product
    words = [what, name and f"“{name}”", stream.gas, stream.meter and f"on {with_noun('meter', stream.meter)}"]
    return " ".join(filter(None, words))


class Total(NamedTuple):
    """One reading, or a sum of several of one stream: either events in one month, or intervals with identical dates.

    For events, `span` runs from the first one's date to the last one's.
    """

    stream: Stream
    span: Span
    is_interval: bool
    amount: Decimal
    readings: int = 1

    @classmethod
    def of(cls, reading: Reading) -> "Total":
        return cls(Stream.of(reading), reading.span, reading.date is None, reading.quantity.amount)

    @property
    def is_bill(self) -> bool:
        """Return whether this is an interval above 0. One of 0 may also stand among events."""
        return self.is_interval and bool(self.amount)


class ReadingSource(Protocol):
    """The interface through which a calculation gets its readings from a file or from the database."""

    def totals(self) -> Iterable[Total]:
        """Return every reading once, singly or summed into a `Total`. Odometer readings must not be summed."""

    def daily(self, stream: Stream, month: Span) -> Iterable[Total]:
        """Return a stream's events in `month`, one `Total` for each reading.

        It is called where a window splits the month, and by the data review to look for duplicates.
        """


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
