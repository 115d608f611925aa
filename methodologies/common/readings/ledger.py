"""A project's readings, ready to be asked about any span of days."""

from __future__ import annotations

import hashlib
import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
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
    """Add up as far as `Total` allows. The sums are exact, so they do not depend on the order."""
    merged: dict[Hashable, Total] = {}
    for total in totals:
        first = total.span.first
        key = (total.stream, total.is_interval, total.span if total.is_interval or by_day else first.replace(day=1))
        if other := merged.get(key):
            span = Span(min(first, other.span.first), max(total.span.last, other.span.last))
            amount = EXACT.add(total.amount, other.amount)
            total = Total(total.stream, span, total.is_interval, amount, total.readings + other.readings)  # noqa: PLW2901
        merged[key] = total
    return sorted(merged.values())


class Account:
    """The totals of one stream, in date order."""

    def __init__(self, totals: list[Total], source: ReadingSource) -> None:
        self.stream = totals[0].stream
        self._totals = totals
        self._reach = list(accumulate((total.span.last for total in totals), max))
        self._source = source
        self._days: dict[Span, list[Total]] = {}

    def touching(self, span: Span) -> Iterator[Total]:
        """The intervals that touch the span, and the events inside it."""
        if not span:
            return
        for total in self._totals[bisect_left(self._reach, span.first) :]:
            if total.span.first > span.last:
                break
            if total.span.last < span.first:
                continue
            if total.is_interval or (total.span.first in span and total.span.last in span):
                yield total
            else:
                yield from (day for day in self._by_day(total) if day.span.first in span)

    def _by_day(self, events: Total) -> list[Total]:
        month = Span.month_of(events.span.first)
        if month not in self._days:
            self._days[month] = _merged(self._source.daily(self.stream, month), by_day=True)
        return self._days[month]

    def days_asked_for(self) -> Iterator[Total]:
        return (total for totals in self._days.values() for total in totals)

    def amount(self, spans: Sequence[Span]) -> tuple[float, int]:
        """What falls on those days, in the stream's unit, and how many readings it comes from."""
        parts = [(total, (total.span & span).days) for span in spans for total in self.touching(span)]
        amount = math.fsum(float(total.amount) * (days / total.span.days) for total, days in parts)
        return amount, sum(total.readings for total in {total for total, _ in parts})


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
        return (total for account in self.accounts for total in account.touching(span))

    def touches(self, span: Span) -> bool:
        return any(self.touching(span))

    def within(self, span: Span) -> Log:
        """Only the streams that have a reading in the span."""
        return Log(self.subject, self.measure, tuple(each for each in self.accounts if any(each.touching(span))))

    def amount(self, spans: Sequence[Span], to: str) -> float:
        """As read, with no correction: for cross-checks, and never for the claim."""
        parts = ((account.amount(spans)[0], unit(account.stream.unit)) for account in self.accounts)
        return math.fsum(amount * float(own.factor_to(unit(to))) for amount, own in parts)

    def used_in(self, span: Span) -> bool:
        """Whether anything but 0 was read."""
        return any(total.amount for total in self.touching(span))

    def months_used(self, span: Span) -> list[Span]:
        """The calendar months in which, inside the span, anything but 0 was read."""
        return [month for month in span.months() if self.used_in(month & span)]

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
        odometers: list[Total] = []
        others: list[Total] = []
        for total in source.totals():
            (odometers if total.stream.measure == Measure.ODOMETER else others).append(total)

        self._with_odometer = {reading.stream.asset for reading in odometers}
        self._steps_back: defaultdict[str, list[Step]] = defaultdict(list)
        for step in steps(odometers):
            others.append(distance := step.distance)
            if distance.amount < 0:
                self._steps_back[distance.stream.asset].append(step)

        self._totals = _merged(others)
        by_stream: defaultdict[Stream, list[Total]] = defaultdict(list)
        for total in self._totals:
            by_stream[total.stream].append(total)
        self._accounts: defaultdict[tuple[str, str], list[Account]] = defaultdict(list)
        for stream, totals in by_stream.items():
            self._accounts[stream.asset, stream.measure].append(Account(totals, source))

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
        days = sorted(total for account in accounts for total in account.days_asked_for())
        digest = hashlib.sha256()
        for stream, span, is_interval, amount, readings in (*self._totals, *days):
            parts = (*stream, span.first, span.last, is_interval, amount.normalize(EXACT), readings)
            digest.update(("\t".join(map(str, parts)) + "\n").encode())
        return digest.hexdigest()
