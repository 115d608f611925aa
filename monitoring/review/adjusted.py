"""A submission's readings as they would be if the verifier's values were right. Nothing stored is changed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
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
_Bucket = tuple[Stream, Span]


class AdjustedReadings:
    """A `ReadingSource` with one revision's readings, changed by calls of `correct`, `scale` and `add`."""

    def __init__(self, project: Project, revision: int) -> None:
        self._project, self._revision = project, revision
        self._stored = StoredReadings(project, revision)
        self._corrected: dict[Total, Decimal] = {}
        self._scaled: list[tuple[ReadingSet, dict[_Bucket, Decimal]]] = []
        self._added: list[Total] = []

    def correct(self, reading: Reading, amount: Decimal) -> None:
        """Give one reading another amount, in its own unit. That holds whatever `scale` says of the reading."""
        self._corrected[_total_of(reading)] = amount

    def scale(self, readings: ReadingSet, factor: Decimal, stated_in: int) -> None:
        """Make the readings `factor` times what they were in the revision `stated_in`.

        What the developer has corrected since is therefore not corrected again. Where two sets cover a reading, the
        larger change holds.
        """
        then, now = (self._by_bucket(readings, revision) for revision in (stated_in, self._revision))
        factors = {bucket: factor * then[bucket] / now[bucket] for bucket in then.keys() & now.keys() if now[bucket]}
        self._scaled.append((readings, factors))

    def add(self, missing: ReadingSet, amount: Decimal, stated_in: int) -> None:
        """Add the amount evenly over the set's days, less whatever has been entered since the revision `stated_in`."""
        then, now = (self._amount_in(missing, revision) for revision in (stated_in, self._revision))
        if (remaining := amount - max(now - then, Decimal(0))) > 0:
            days = (missing.start + timedelta(days=offset) for offset in range(missing.span.days))
            self._added += [Total(missing.stream, Span(day, day), False, remaining / missing.span.days) for day in days]

    def amount_of(self, reading: Reading) -> Decimal:
        """Return a reading's amount after the calls of `scale`."""
        total = _total_of(reading)
        if not _is_odometer(total):
            return total.amount * self._factor(total)
        odometers = StoredReadings(self._project, self._revision, asset=total.stream.asset, measure=Measure.ODOMETER)
        return total.amount + self._odometer_shifts(odometers.totals()).get(total, 0)

    def totals(self) -> Iterator[Total]:
        totals = list(_split(self._stored, [readings for readings, _ in self._scaled]))
        shifts = self._odometer_shifts(filter(_is_odometer, totals))
        for total in totals:
            if _is_odometer(total):
                yield total._replace(amount=self._corrected.get(total, total.amount + shifts.get(total, 0)))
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
        for total, amount in self._corrected.items():
            if not _is_odometer(total):
                yield total._replace(amount=amount - total.amount * self._factor(total), readings=0)

    def _factor(self, total: Total) -> Decimal:
        covering = (
            factors.get(_bucket(total), _ONE)
            for readings, factors in self._scaled
            if readings.covers(total.stream, total.span)
        )
        return max(covering, key=lambda factor: abs(factor - 1), default=_ONE)

    def _odometer_shifts(self, odometers: Iterable[Total]) -> dict[Total, Decimal]:
        """Return how much higher each odometer reading is, once the distances up to it have been scaled."""
        shifts: dict[Total, Decimal] = {}
        for step in steps(odometers) if self._scaled else ():
            carried = shifts.get(step.before, 0) * _scale(step.before.stream) / _scale(step.after.stream)
            shifts[step.after] = carried + step.distance.amount * (self._factor(step.distance) - 1)
        return shifts

    def _by_bucket(self, readings: ReadingSet, revision: int) -> dict[_Bucket, Decimal]:
        sums: defaultdict[_Bucket, Decimal] = defaultdict(Decimal)
        for total in totals_in(readings, self._project, revision):
            sums[_bucket(total)] += total.amount * _scale(total.stream)
        return sums

    def _amount_in(self, missing: ReadingSet, revision: int) -> Decimal:
        """Return what was read on the days of a set of missing readings, in the set's unit."""
        amount = Decimal(0)
        for total in totals_in(missing, self._project, revision):
            if unit(total.stream.unit).dimension == unit(missing.unit).dimension:
                amount += total.amount * _scale(total.stream) * (total.span & missing.span).days / total.span.days
        return amount / _scale(missing.stream)


def totals_in(readings: ReadingSet, project: Project, revision: int) -> list[Total]:
    """Return the totals of a set's readings in that revision. Odometers are given as the distances that they show."""
    filters = {name: value for name in ("measure", "fuel", "meter") if (value := getattr(readings, name))}
    stored = StoredReadings(project, revision, **filters)
    totals = [total for total in _split(stored, [readings]) if readings.has(total.stream)]
    distances = [step.distance for step in steps(filter(_is_odometer, totals))]
    amounts = [total for total in totals if not _is_odometer(total)]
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


def _bucket(total: Total) -> _Bucket:
    dimension = str(unit(total.stream.unit).dimension)
    return total.stream._replace(meter="", route="", unit=dimension), Span.month_of(total.span.last)


def _scale(stream: Stream) -> Decimal:
    """Return the size of the stream's unit in the base unit of its dimension."""
    scale = unit(stream.unit).scale
    return Decimal(scale.numerator) / scale.denominator


def _is_odometer(total: Total) -> bool:
    return total.stream.measure == Measure.ODOMETER


def _total_of(reading: Reading) -> Total:
    return Total(reading.stream.parts, reading.span, reading.is_interval, reading.amount)
