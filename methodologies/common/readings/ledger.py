"""A project's readings, indexed so that they can be queried for any span of days."""

from __future__ import annotations

import hashlib
import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, groupby
from operator import attrgetter, itemgetter
from typing import TypeVar

from methodologies.common.days import Span, joined
from methodologies.common.inputs.readings import Measure
from methodologies.common.inputs.records import Subject, readings_address
from methodologies.common.readings.accounts import StreamTotals
from methodologies.common.readings.odometers import OdometerStep, steps
from methodologies.common.readings.totals import ReadingSource, Stream, Total
from methodologies.trace.sources import Address
from methodologies.trace.units import unit

Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True)
class ReadingLog:
    """The readings of one subject and measure, or a selection of them."""

    subject: Subject
    measure: Measure
    accounts: tuple[StreamTotals, ...]

    @property
    def address(self) -> Address:
        fuels = {account.stream.fuel for account in self.accounts}
        return readings_address(self.subject, self.measure, fuels.pop() if len(fuels) == 1 else "")

    def touching(self, span: Span) -> Iterator[Total]:
        return chain.from_iterable([account.within(span).totals for account in self.accounts])

    def touches(self, span: Span) -> bool:
        return any(self.touching(span))

    def within(self, span: Span) -> ReadingLog:
        """Return a log of only those streams that have a reading in the span."""
        accounts = tuple([account for account in self.accounts if account.within(span).totals])
        return self if accounts == self.accounts else ReadingLog(self.subject, self.measure, accounts)

    def amount(self, spans: Sequence[Span], to: str) -> float:
        """Return the uncorrected amount in the spans, in the unit `to`. It is for cross-checks, never the claim."""
        amounts = ((account.amount(spans)[0], unit(account.stream.unit)) for account in self.accounts)
        return math.fsum(amount * float(read_unit.factor_to(unit(to))) for amount, read_unit in amounts)

    def used_in(self, span: Span) -> bool:
        """Return whether the span has a non-zero reading."""
        return any(total.amount for total in self.touching(span))

    def months_used(self, span: Span) -> list[Span]:
        """Return the calendar months that have a non-zero reading inside the span."""
        return sorted(set().union(*[account.within(span).months_used for account in self.accounts]))

    def months_read(self, span: Span) -> set[Span]:
        return set().union(*[account.within(span).months_read for account in self.accounts])

    def intervals(self, span: Span) -> list[Span]:
        return [total.span for account in self.accounts for total in account.within(span).intervals]

    def is_billed(self, span: Span) -> bool:
        """Return whether the log is read by intervals in the span, so that a day outside them is a gap.

        Among events, an interval of 0 only says that the asset stood still. If the span has nothing but such
        intervals, the log's other readings decide: it is one of events if it has any, and has had no bill so far.
        """
        inside = list(self.touching(span))
        if not any(total.is_interval for total in inside):
            return False
        if any(total.is_bill for total in inside):
            return True
        if not all(total.is_interval for total in inside):
            return False
        ever = list(self.touching(Span.between(None, None)))
        was_billed = any(total.is_bill and total.span.last < span.first for total in ever)
        return was_billed or all(total.is_interval for total in ever)

    def overlaps(self, span: Span) -> list[Span]:
        """Return the days of the span that more than one interval covers."""
        shared, reach = [], None
        for days, readings in sorted(
            (bill.span & span, bill.readings) for account in self.accounts for bill in account.within(span).intervals
        ):
            if readings > 1:
                shared.append(days)
            elif reach and days.first <= reach:
                shared.append(Span(days.first, min(days.last, reach)))
            reach = max(reach or days.last, days.last)
        return joined(shared)

    def by(self, key: Callable[[Stream], Key]) -> dict[Key, ReadingLog]:
        if len(self.accounts) == 1:
            return {key(self.stream): self}
        groups: defaultdict[Key, list[StreamTotals]] = defaultdict(list)
        for account in self.accounts:
            groups[key(account.stream)].append(account)
        return {name: ReadingLog(self.subject, self.measure, tuple(accounts)) for name, accounts in groups.items()}

    def products(self) -> dict[str, ReadingLog]:
        """Return a log for each product, by its `product_key`. That of output with no product is ""."""
        return dict(sorted(self.by(lambda stream: stream.product_key).items(), key=itemgetter(0)))

    def series(self) -> list[ReadingLog]:
        return list(self.by(lambda stream: stream.series).values())

    @property
    def stream(self) -> Stream:
        """Return the log's first stream, from which to take attributes that all its streams share."""
        return self.accounts[0].stream


class Ledger:
    """All of a project's readings by asset and measure, with odometer readings converted into distances."""

    def __init__(self, source: ReadingSource) -> None:
        by_stream: defaultdict[Stream, list[Total]] = defaultdict(list)
        for stream, totals in groupby(source.totals(), attrgetter("stream")):
            by_stream[stream] += totals

        odometers = [stream for stream in by_stream if stream.measure == Measure.ODOMETER]
        self._with_odometer = {stream.asset for stream in odometers}
        self._steps_back: defaultdict[str, list[OdometerStep]] = defaultdict(list)
        self._steps: defaultdict[str, list[OdometerStep]] = defaultdict(list)
        for step in steps([total for stream in odometers for total in by_stream.pop(stream)]):
            distance = step.distance
            self._steps[distance.stream.asset].append(step)
            by_stream[distance.stream].append(distance)
            if distance.amount < 0:
                self._steps_back[distance.stream.asset].append(step)

        self._accounts: defaultdict[tuple[str, str], list[StreamTotals]] = defaultdict(list)
        for stream in sorted(by_stream):
            self._accounts[stream.asset, stream.measure].append(StreamTotals(by_stream[stream], source))

    def log(self, subject: Subject, measure: Measure) -> ReadingLog:
        return ReadingLog(subject, measure, tuple(self._accounts.get((subject.id, measure), ())))

    def streams(self) -> Iterator[Stream]:
        return (account.stream for accounts in self._accounts.values() for account in accounts)

    def has_odometer(self, subject: Subject) -> bool:
        return subject.id in self._with_odometer

    def steps(self, subject: Subject) -> Sequence[OdometerStep]:
        """Return the pairs of successive readings of the subject's odometers, by meter and in date order."""
        return self._steps.get(subject.id, ())

    def steps_back(self, subject: Subject) -> Sequence[OdometerStep]:
        return self._steps_back.get(subject.id, ())

    @contextmanager
    def off_the_record(self, accounts: Sequence[StreamTotals] | None = None) -> Iterator[None]:
        """Let the `with` block query readings without changing `digest()`, which is a hash of all that was fetched.

        Daily totals that the block fetches are discarded afterwards, for `accounts` or, by default, for all streams.
        """
        affected = chain.from_iterable(self._accounts.values()) if accounts is None else accounts
        forgetters = [account.remember_days() for account in affected]
        yield
        for forget in forgetters:
            forget()

    def digest(self) -> str:
        """Return a hash of all totals, including the daily totals that have been fetched so far."""
        accounts = (account for accounts in self._accounts.values() for account in accounts)
        return hashlib.sha256("".join(account.written() for account in accounts).encode()).hexdigest()
