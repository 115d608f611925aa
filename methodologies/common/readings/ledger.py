"""A project's readings, ready to be asked about any span of days."""

from __future__ import annotations

import hashlib
import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from itertools import accumulate, chain, groupby
from operator import attrgetter
from typing import TypeVar

from methodologies.common.days import Span, joined
from methodologies.common.inputs.readings import Measure
from methodologies.common.inputs.records import Subject, readings_address
from methodologies.common.readings.odometers import Step, steps
from methodologies.common.readings.totals import ReadingSource, Stream, Total
from methodologies.trace.quantities import EXACT
from methodologies.trace.sources import Address
from methodologies.trace.units import unit

Key = TypeVar("Key", bound=Hashable)


def _merged(totals: Iterable[Total], *, by_day: bool = False) -> list[Total]:
    """Add up one stream's as far as `Total` allows. The sums are exact, so they do not depend on the order."""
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


@lru_cache(maxsize=4096)  # a fleet's streams share their months
def _written(span: Span) -> str:
    return f"{span.first}/{span.last}"


class Account:
    """The totals of one stream, in date order."""

    def __init__(self, totals: list[Total], source: ReadingSource) -> None:
        self.stream = totals[0].stream
        self._totals = totals
        self._reach = list(accumulate([total.span.last for total in totals], max))
        self._source = source
        self._days: dict[Span, list[Total]] = {}
        self._touching: dict[Span, list[Total]] = {}  # each check asks about the same window

    def touching(self, span: Span) -> Sequence[Total]:
        """The intervals that touch the span, and the events inside it."""
        if span not in self._touching:
            self._touching[span] = list(self._find(*span)) if span else []
        return self._touching[span]

    def _find(self, first: date, last: date) -> Iterator[Total]:
        for total in self._totals[bisect_left(self._reach, first) :]:
            since, until = total.span
            if since > last:
                break
            if until < first:
                continue
            if total.is_interval or (first <= since and until <= last):
                yield total
            else:
                yield from (day for day in self._by_day(total) if first <= day.span.first <= last)

    def _by_day(self, events: Total) -> list[Total]:
        month = Span.month_of(events.span.first)
        if month not in self._days:
            self._days[month] = _merged(self._source.daily(self.stream, month), by_day=True)
        return self._days[month]

    def amount(self, spans: Sequence[Span]) -> tuple[float, int]:
        """What falls on those days, in the stream's unit, and how many readings it comes from."""
        parts, readings = [], {}
        for span in spans:
            for _, days, is_interval, amount, count in self.touching(span):
                parts.append(float(amount) * ((days & span).days / days.days) if is_interval else float(amount))
                readings[days, is_interval] = count
        return math.fsum(parts), sum(readings.values())

    def written(self) -> str:
        """Its totals, and every day's total that has been asked for."""
        days = sorted(total for totals in self._days.values() for total in totals)
        lines = [
            f"{_written(span)} {is_interval} {amount.normalize(EXACT)!s} {readings}"
            for _, span, is_interval, amount, readings in (*self._totals, *days)
        ]
        return "\n".join(["\t".join(self.stream), *lines, ""])


def _months_of(totals: Iterable[Total], within: Span) -> set[Span]:
    months: set[Span] = set()
    for total in totals:
        if total.is_interval:
            months.update((total.span & within).months())
        else:
            months.add(Span.month_of(total.span.first))
    return months


@dataclass(frozen=True)
class Log:
    """The readings of one subject and measure, or a selection of them."""

    subject: Subject
    measure: Measure
    accounts: tuple[Account, ...]

    @property
    def address(self) -> Address:
        fuels = {account.stream.fuel for account in self.accounts}
        return readings_address(self.subject, self.measure, fuels.pop() if len(fuels) == 1 else "")

    def touching(self, span: Span) -> Iterator[Total]:
        return chain.from_iterable([account.touching(span) for account in self.accounts])

    def touches(self, span: Span) -> bool:
        return any(self.touching(span))

    def within(self, span: Span) -> Log:
        """Only the streams that have a reading in the span."""
        own = tuple([each for each in self.accounts if each.touching(span)])
        return self if own == self.accounts else Log(self.subject, self.measure, own)

    def amount(self, spans: Sequence[Span], to: str) -> float:
        """As read, with no correction: for cross-checks, and never for the claim."""
        parts = ((account.amount(spans)[0], unit(account.stream.unit)) for account in self.accounts)
        return math.fsum(amount * float(own.factor_to(unit(to))) for amount, own in parts)

    def used_in(self, span: Span) -> bool:
        """Whether anything but 0 was read."""
        return any(total.amount for total in self.touching(span))

    def months_used(self, span: Span) -> list[Span]:
        """The calendar months in which, inside the span, anything but 0 was read."""
        return sorted(_months_of((total for total in self.touching(span) if total.amount), span))

    def months_read(self, span: Span) -> set[Span]:
        return _months_of(self.touching(span), span)

    def intervals(self, span: Span) -> list[Span]:
        return [total.span for total in self.touching(span) if total.is_interval]

    def overlaps(self, span: Span) -> list[Span]:
        """The days of the span that more than one interval claims."""
        shared, reach = [], None
        for days, readings in sorted(
            (each.span & span, each.readings) for each in self.touching(span) if each.is_interval
        ):
            if readings > 1:
                shared.append(days)
            elif reach and days.first <= reach:
                shared.append(Span(days.first, min(days.last, reach)))
            reach = max(reach or days.last, days.last)
        return joined(shared)

    def by(self, key: Callable[[Stream], Key]) -> dict[Key, Log]:
        if len(self.accounts) == 1:
            return {key(self.stream): self}
        groups: defaultdict[Key, list[Account]] = defaultdict(list)
        for account in self.accounts:
            groups[key(account.stream)].append(account)
        return {name: Log(self.subject, self.measure, tuple(accounts)) for name, accounts in groups.items()}

    def series(self) -> list[Log]:
        return list(self.by(lambda stream: stream.series).values())

    @property
    def stream(self) -> Stream:
        """The first of its streams, for what they all share."""
        return self.accounts[0].stream


class Ledger:
    def __init__(self, source: ReadingSource) -> None:
        by_stream: defaultdict[Stream, list[Total]] = defaultdict(list)
        for stream, totals in groupby(source.totals(), attrgetter("stream")):
            by_stream[stream] += totals

        odometers = [stream for stream in by_stream if stream.measure == Measure.ODOMETER]
        self._with_odometer = {stream.asset for stream in odometers}
        self._steps_back: defaultdict[str, list[Step]] = defaultdict(list)
        for step in steps([total for stream in odometers for total in by_stream.pop(stream)]):
            distance = step.distance
            by_stream[distance.stream].append(distance)
            if distance.amount < 0:
                self._steps_back[distance.stream.asset].append(step)

        self._accounts: defaultdict[tuple[str, str], list[Account]] = defaultdict(list)
        for stream in sorted(by_stream):
            self._accounts[stream.asset, stream.measure].append(Account(_merged(by_stream[stream]), source))

    def log(self, subject: Subject, measure: Measure) -> Log:
        return Log(subject, measure, tuple(self._accounts.get((subject.id, measure), ())))

    def streams(self) -> Iterator[Stream]:
        return (account.stream for accounts in self._accounts.values() for account in accounts)

    def has_odometer(self, subject: Subject) -> bool:
        return subject.id in self._with_odometer

    def steps_back(self, subject: Subject) -> Sequence[Step]:
        return self._steps_back.get(subject.id, ())

    def digest(self) -> str:
        """A hash of the totals, and of every day's total that has been asked for since."""
        accounts = (account for accounts in self._accounts.values() for account in accounts)
        return hashlib.sha256("".join(account.written() for account in accounts).encode()).hexdigest()
