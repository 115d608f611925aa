"""The totals of one stream of readings, and the amount that they give for any span of days."""

import math
from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from methodologies.common.days import Span
from methodologies.common.readings.totals import ReadingSource, Total
from methodologies.trace.quantities import EXACT


def _merged(totals: Iterable[Total], *, by_day: bool = False) -> list[Total]:
    """Merge intervals that have identical dates, and events of the same month (or day, with `by_day`).

    The sums are exact decimals, so the order of `totals` cannot affect them.
    """
    merged: dict[Hashable, Total] = {}
    for total in totals:
        stream, span, is_interval, amount, readings = total
        key = (is_interval, span if is_interval or by_day else Span.month_of(span.first))
        if other := merged.get(key):
            both = Span(min(span.first, other.span.first), max(span.last, other.span.last))
            merged[key] = Total(stream, both, is_interval, EXACT.add(amount, other.amount), readings + other.readings)
        else:
            merged[key] = total
    return sorted(merged.values())


def _written(totals: Iterable[Total]) -> str:
    return "".join(
        f"{first}/{last} {is_interval} {amount.normalize(EXACT)!s} {readings}\n"
        for _, (first, last), is_interval, amount, readings in totals
    )


def as_array(totals: Iterable[Total]) -> NDArray[np.float64]:
    """Return an array with a row for each total: first day and last day (as ordinals), is_interval, amount, count."""
    rows = [
        (first.toordinal(), last.toordinal(), is_interval, float(amount), readings)
        for _, (first, last), is_interval, amount, readings in totals
    ]
    return np.array(rows, dtype=float).reshape(-1, 5)


class TotalsInSpan:
    """A stream's totals for a span: the intervals that overlap it, and the dated readings inside it."""

    def __init__(self, totals: list[Total], span: Span) -> None:
        self.totals, self._span = totals, span

    @cached_property
    def amount(self) -> float:
        return math.fsum(
            float(amount) * ((days & self._span).days / days.days) if is_interval else float(amount)
            for _, days, is_interval, amount, _ in self.totals
        )

    @cached_property
    def readings(self) -> int:
        return sum(total.readings for total in self.totals)

    @cached_property
    def intervals(self) -> list[Total]:
        return [total for total in self.totals if total.is_interval]

    @cached_property
    def months_read(self) -> set[Span]:
        return self._months_of(self.totals)

    @cached_property
    def months_used(self) -> set[Span]:
        """Return the calendar months that have a non-zero reading."""
        return self._months_of([total for total in self.totals if total.amount])

    def _months_of(self, totals: Sequence[Total]) -> set[Span]:
        events = {Span.month_of(total.span.first) for total in totals if not total.is_interval}
        return events.union(*((total.span & self._span).months() for total in totals if total.is_interval))


class _Sums:
    """The part of `StreamTotals` that depends only on the totals, and so can be cached between calculations."""

    def __init__(self, totals: Sequence[Total]) -> None:
        self._totals = _merged(totals)
        self._reach = list(accumulate([total.span.last for total in self._totals], max))
        self.written = "\t".join(totals[0].stream.as_json().values()) + "\n" + _written(self._totals)
        self.extracts: dict[Span, TotalsInSpan] = {}

    @cached_property
    def array(self) -> NDArray[np.float64]:
        return as_array(self._totals)

    def near(self, span: Span) -> Iterator[Total]:
        for total in self._totals[bisect_left(self._reach, span.first) :] if span else ():
            if total.span.first > span.last:
                break
            if total.span.last >= span.first:
                yield total


# A correction changes one of a fleet's thousands of streams. The cache saves summing the others again.
_sums_of = lru_cache(maxsize=8192)(_Sums)


class StreamTotals:
    """The totals of one stream. Daily totals are fetched from the source only when a span splits a month."""

    def __init__(self, totals: Sequence[Total], source: ReadingSource) -> None:
        self.stream = totals[0].stream
        self._sums, self._source = _sums_of(tuple(totals)), source
        self._days: dict[Span, list[Total]] = {}

    @property
    def array(self) -> NDArray[np.float64]:
        """Return all of the stream's totals in date order, in the layout of `as_array`."""
        return self._sums.array

    def events(self, month: Span) -> list[Total]:
        """Return a month's dated readings one by one. This queries the source, and so is slow."""
        return list(self._source.daily(self.stream, month))

    def remember_days(self) -> Callable[[], None]:
        """Save the cache of daily totals, and return a function that restores it. See `Ledger.off_the_record`."""
        known = dict(self._days)
        return lambda: setattr(self, "_days", known)

    def within(self, span: Span) -> TotalsInSpan:
        if cached := self._sums.extracts.get(span):
            return cached
        totals, needs_days = [], False
        for total in self._sums.near(span):
            if total.is_interval or (span.first <= total.span.first and total.span.last <= span.last):
                totals.append(total)
            else:
                totals += [day for day in self._by_day(total) if day.span.first in span]
                needs_days = True
        extract = TotalsInSpan(totals, span)
        return extract if needs_days else self._sums.extracts.setdefault(span, extract)

    def _by_day(self, events: Total) -> list[Total]:
        month = Span.month_of(events.span.first)
        if month not in self._days:
            self._days[month] = _merged(self._source.daily(self.stream, month), by_day=True)
        return self._days[month]

    def amount(self, spans: Sequence[Span]) -> tuple[float, int]:
        """Return the amount that falls in the spans, in the stream's unit, and the number of readings behind it."""
        extracts = [self.within(span) for span in spans]
        if len(extracts) == 1:
            return extracts[0].amount, extracts[0].readings
        totals = {total for extract in extracts for total in extract.totals}  # a bill may touch several of the spans
        return math.fsum(extract.amount for extract in extracts), sum(total.readings for total in totals)

    def written(self) -> str:
        """Return the stream's totals, and any daily totals fetched so far, as text for the ledger's digest."""
        return self._sums.written + _written(sorted(total for totals in self._days.values() for total in totals))
