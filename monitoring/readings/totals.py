"""Stored readings as monthly sums, so that a calculation's time grows with assets and months, and not with readings.

Each stream's current sums are cached in its `Tally`. For a past revision, streams that have changed since are summed in
SQL.
"""

import json
from collections.abc import Iterator
from copy import copy
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any

from django.db.models import Case, Count, DateField, F, Func, Max, Min, Q, QuerySet, Sum, When

from methodologies.common.days import Span
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.totals import EstimatedReading, Stream, Total
from monitoring.models import Reading, among
from monitoring.values.amounts import join_amount
from projects.models import Project

# SQLite's sums overflow at 64 bits, so the upper and the lower digits are added up separately.
_SPLIT = 10**9


class _MonthOf(Func):
    """An SQL expression for grouping dates by month. On SQLite, `TruncMonth` would call Python for each row."""

    template = "(%(expressions)s - DATE_PART('day', %(expressions)s)::integer)"
    output_field = DateField()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        return self.as_sql(compiler, connection, template="(SUBSTR(%(expressions)s, 1, 8) || '01')", **context)


def _summed(readings: QuerySet[Reading], streams: dict[int, Stream], **groups: Any) -> Iterator[Total]:
    sums = readings.values("stream", "is_interval", "decimals", **groups).annotate(
        first=Min("start"),
        last=Max("end"),
        upper=Sum(F("digits") / _SPLIT),
        lower=Sum(F("digits") % _SPLIT),
        count=Count("*"),
    )
    for row in sums:
        amount = join_amount(int(row["upper"]) * _SPLIT + int(row["lower"]), row["decimals"])
        span = Span(row["first"], row["last"])
        yield Total(streams[row["stream"]], span, row["is_interval"], amount, row["count"])


def _totals(counting: QuerySet[Reading], streams: dict[int, Stream]) -> Iterator[Total]:
    if odometers := {pk for pk, stream in streams.items() if stream.measure == Measure.ODOMETER}:
        rows = counting.filter(stream__in=among(odometers)).values_list("stream", "start", "digits", "decimals")
        for pk, day, digits, decimals in rows:
            yield Total(streams[pk], Span(day, day), False, join_amount(digits, decimals))
    if others := streams.keys() - odometers:
        yield from _summed(
            counting.filter(stream__in=among(others)),
            streams,
            since=Case(When(is_interval=True, then="start"), default=_MonthOf("start")),
            until=Case(When(is_interval=True, then="end")),
        )


@lru_cache(maxsize=4096)  # a fleet's streams share their months
def _span(first: str, last: str) -> Span:
    return Span(date.fromisoformat(first), date.fromisoformat(last))


@lru_cache(maxsize=8192)  # a correction changes one stream of thousands
def _unpacked(stream: Stream, packed: str) -> list[Total]:
    sums = json.loads(packed)
    return [
        Total(stream, _span(first, last), is_long, Decimal(amount), count)
        for first, last, is_long, amount, count in sums
    ]


class StoredReadings:
    """The `ReadingSource` that gives a calculation the summed readings of one revision from the database."""

    def __init__(self, project: Project, revision: int, **of_streams: Any) -> None:
        self._tallied_until = revision
        self._streams = project.streams.filter(**of_streams)
        self._counting = Reading.objects.in_revision(revision).filter(excluded=None)

    def without(self, readings: Q, since: int) -> "StoredReadings":
        """Return a copy that omits the matching readings, which must all have been added after revision `since`."""
        fewer = copy(self)
        vars(fewer).update(_tallied_until=since, _counting=self._counting.exclude(readings))
        return fewer

    def from_rows(self) -> Iterator[Total]:
        return _totals(self._counting, self._streams.parts())

    def totals(self) -> Iterator[Total]:
        changed_since = {}
        tallies = self._streams.values_list("pk", "tally__changed_in", "tally__totals", *Stream._fields)
        for pk, changed_in, packed, *parts in tallies:
            stream = Stream._make(parts)
            if changed_in is None or changed_in > self._tallied_until:
                changed_since[pk] = stream
                continue
            yield from _unpacked(stream, packed)
        yield from _totals(self._counting, changed_since)

    def estimates(self) -> Iterator[EstimatedReading]:
        streams = self._streams.filter(Q(tally__estimated__gt=0) | Q(tally__changed_in__gt=self._tallied_until))
        for reading in self._counting.filter(stream__in=streams.listed(), estimated__isnull=False).select_related(
            "stream"
        ):
            total = Total(reading.stream.parts, reading.span, reading.is_interval, reading.amount)
            yield EstimatedReading(total, reading.estimated or "")

    def daily(self, stream: Stream, month: Span) -> Iterator[Total]:
        events = self._counting.filter(stream__in=self._streams.filter(**stream._asdict()), is_interval=False)
        days = events.filter(start__range=(month.first, month.last)).values_list("start", "digits", "decimals")
        return (Total(stream, Span(day, day), False, join_amount(digits, decimals)) for day, digits, decimals in days)
