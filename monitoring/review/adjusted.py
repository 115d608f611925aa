"""A submission's readings as they would be if the verifier's values were right. Nothing stored is changed."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import timedelta
from decimal import Decimal

from methodologies.common.days import Span
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.odometers import steps
from methodologies.common.readings.totals import Stream, Total
from methodologies.trace.units import unit
from monitoring.models import Reading
from monitoring.readings.totals import StoredReadings
from monitoring.review.reading_sets import ReadingSet
from projects.models import Project

_ONE = Decimal(1)
# One asset's readings of one thing in one month. Two submissions are compared by these, since readings may have been
# corrected one by one or imported anew.
Bucket = tuple[Stream, Span]


class AdjustedReadings:
    """A `ReadingSource` with one revision's readings, changed by calls of `correct`, `scale` and `add`."""

    def __init__(self, project: Project, revision: int) -> None:
        self._project, self._revision = project, revision
        self._stored = StoredReadings(project, revision)
        self._corrected: dict[int, tuple[Total, Decimal]] = {}  # by the reading's number
        self._scaled: list[tuple[ReadingSet, Mapping[Bucket, Decimal]]] = []
        self._added: list[Total] = []

    def correct(self, reading: Reading, amount: Decimal) -> None:
        """Give one reading another amount, in its own unit. That holds whatever `scale` says of the reading."""
        self._corrected[reading.number] = total_of(reading), amount

    def scale(self, readings: ReadingSet, factors: Mapping[Bucket, Decimal], exempt: Iterable[Reading] = ()) -> None:
        """Multiply the set's readings by their buckets' factors. Where two sets cover one, the larger change holds."""
        self._scaled.append((readings, factors))
        for reading in exempt:
            self._corrected.setdefault(reading.number, (total_of(reading), reading.amount))

    def add(self, missing: ReadingSet, amount: Decimal) -> None:
        """Add the amount, in the set's unit, evenly over its days."""
        for offset in range(missing.span.days if amount else 0):
            day = missing.start + timedelta(days=offset)
            self._added.append(Total(missing.stream, Span(day, day), False, amount / missing.span.days))

    def amount_of(self, reading: Reading) -> Decimal:
        """Return a reading's amount after the calls of `scale`."""
        total = total_of(reading)
        if not is_odometer(total):
            return total.amount * self._factor(total)
        odometers = StoredReadings(self._project, self._revision, asset=total.stream.asset, measure=Measure.ODOMETER)
        return total.amount + self._odometer_shifts(odometers.totals()).get(total, 0)

    def totals(self) -> Iterator[Total]:
        totals = list(_split(self._stored, [readings for readings, _ in self._scaled]))
        shifts = self._odometer_shifts(filter(is_odometer, totals))
        corrected = dict(self._corrected.values())
        for total in totals:
            if is_odometer(total):
                yield total._replace(amount=corrected.get(total, total.amount + shifts.get(total, 0)))
            else:
                yield total._replace(amount=total.amount * self._factor(total))
        yield from self._extras()

    def daily(self, stream: Stream, month: Span) -> Iterator[Total]:
        for total in self._stored.daily(stream, month):
            yield total._replace(amount=total.amount * self._factor(total))
        for extra in self._extras():
            if extra.stream == stream and not extra.is_interval and extra.span.first in month:
                yield extra

    def _extras(self) -> Iterator[Total]:
        """Yield the added readings, and for each corrected one the difference that its stored sum lacks."""
        yield from self._added
        for total, amount in self._corrected.values():
            if not is_odometer(total):
                yield total._replace(amount=amount - total.amount * self._factor(total), readings=0)

    def _factor(self, total: Total) -> Decimal:
        changes = (
            sum((share * (factors.get(bucket, _ONE) - 1) for bucket, share in buckets_of(total)), Decimal(0))
            for readings, factors in self._scaled
            if readings.covers(total.stream, total.span)
        )
        return 1 + max(changes, key=Decimal.copy_abs, default=Decimal(0))

    def _odometer_shifts(self, odometers: Iterable[Total]) -> dict[Total, Decimal]:
        """Return how much higher each odometer reading is, once the distances up to it have been scaled."""
        shifts: dict[Total, Decimal] = {}
        for step in steps(odometers) if self._scaled else ():
            carried = shifts.get(step.before, 0) * scale_of(step.before.stream) / scale_of(step.after.stream)
            shifts[step.after] = carried + step.distance.amount * (self._factor(step.distance) - 1)
        return shifts


def totals_in(readings: ReadingSet, project: Project, revision: int) -> list[Total]:
    """Return the totals of a set's readings in that revision. Odometers are given as the distances that they show."""
    filters = {name: value for name in ("measure", "fuel", "meter") if (value := getattr(readings, name))}
    stored = StoredReadings(project, revision, **filters)
    totals = [total for total in _split(stored, [readings]) if readings.has(total.stream)]
    distances = [step.distance for step in steps(filter(is_odometer, totals))]
    amounts = [total for total in totals if not is_odometer(total)]
    return [total for total in (*amounts, *distances) if readings.covers(total.stream, total.span)]


def _split(stored: StoredReadings, sets: list[ReadingSet]) -> Iterator[Total]:
    """Yield the stored totals, but a month's events singly where one of the sets begins or ends among them."""
    totals = list(stored.totals())
    cut = {
        (total.stream, Span.month_of(total.span.first))
        for total in totals
        for readings in sets
        if not total.is_interval
        and readings.covers(total.stream, total.span)
        and total.span & readings.span != total.span
    }
    for total in totals:
        if total.is_interval or (total.stream, Span.month_of(total.span.first)) not in cut:
            yield total
    for stream, month in sorted(cut):
        yield from stored.daily(stream, month)


def buckets_of(total: Total) -> list[tuple[Bucket, Decimal]]:
    """Return the buckets into which a total falls, each with its share of the total's days."""
    stream, days = total.stream, total.span
    kind = stream._replace(meter="", route="", unit=str(unit(stream.unit).dimension), product=stream.product_key)
    return [((kind, month), Decimal((month & days).days) / days.days) for month in days.months()]


def scale_of(stream: Stream) -> Decimal:
    """Return the size of the stream's unit in the base unit of its dimension."""
    scale = unit(stream.unit).scale
    return Decimal(scale.numerator) / scale.denominator


def is_odometer(total: Total) -> bool:
    return total.stream.measure == Measure.ODOMETER


def total_of(reading: Reading) -> Total:
    return Total(reading.stream.parts, reading.span, reading.is_interval, reading.amount)
