"""The individual readings that add up to a metered figure, for a user who traces a result back to its data."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import QuerySet

from methodologies.common.days import Span
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.odometers import steps
from methodologies.common.readings.totals import Stream, Total
from methodologies.results import spans_of
from methodologies.trace.document import Json
from monitoring.models import Calculation, Reading


@dataclass(frozen=True)
class Contribution:
    """A reading's share in a metered figure: its amount, and how many of its days the figure counts."""

    reading: Reading
    span: Span
    amount: Decimal
    days_counted: int
    previous: Reading | None = None  # for an odometer: the earlier reading, from which `amount` is the distance

    @property
    def counted(self) -> float:
        return float(self.amount) * (self.days_counted / self.span.days)


def contributions(calculation: Calculation, figure: Json) -> list[Contribution]:
    """Return the contributions that add up to a metered figure, in date order, as of the calculation's revision."""
    stream = Stream(**figure["stream"])
    spans = spans_of(figure)
    readings = Reading.objects.at(calculation.project, calculation.revision).filter(excluded=None)
    readings = readings.select_related("stream", "source").order_by("start", "end", "number")
    if stream.measure == Measure.ODOMETER:
        candidates = _distances(readings, stream)
    else:
        near = readings.of(stream).filter(start__lte=max(spans).last, end__gte=min(spans).first)
        candidates = ((reading, reading.span, reading.amount, None) for reading in near)
    return [
        Contribution(reading, span, amount, days, previous)
        for reading, span, amount, previous in candidates
        if (days := sum((span & window).days for window in spans))
    ]


def _distances(readings: QuerySet[Reading], stream: Stream) -> Iterator[tuple[Reading, Span, Decimal, Reading | None]]:
    """Yield (reading, days, distance, previous reading) for each odometer reading in `stream` that follows another.

    The previous reading may be on another route or in another unit, and so in another stream.
    """
    odometer = readings.filter(stream__asset=stream.asset, stream__measure=stream.measure, stream__meter=stream.meter)
    reading_of = {Total(row.stream.parts, row.span, False, row.amount): row for row in odometer}
    for step in steps(reading_of):
        if step.after.stream == stream:
            yield reading_of[step.after], step.distance.span, step.distance.amount, reading_of[step.before]
