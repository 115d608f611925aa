"""Updating of each stream's `Tally`, the cache of its sums and counts, when its readings change."""

import json
from collections.abc import Collection, Iterator
from decimal import Decimal
from itertools import groupby
from operator import itemgetter

import polars as pl

from methodologies.common.inputs.readings import Measure
from methodologies.trace.quantities import EXACT
from monitoring.models import Reading, Tally, among
from monitoring.readings.bulk import frame_of
from monitoring.values.amounts import join_amount
from projects.models import Change

# One total as a tally stores it: first day, last day, whether it sums intervals, amount and number of readings.
Sum = tuple[str, str, bool, str, int]
_STREAMS_AT_ONCE = 500


class Tallies:
    """An updater of the `Tally` rows that one change affects.

    The `added` readings are added to the cached sums. `thinned` lists the streams in which a reading was superseded,
    which are summed again from scratch.
    """

    def __init__(self, change: Change, added: pl.DataFrame, thinned: Collection[int]) -> None:
        self._revision, self._added, self._thinned = change.revision, added, sorted(thinned)
        keys = {*added["stream_id"].unique(), *thinned}
        streams = change.project.streams.filter(pk__in=among(keys))
        self._odometers = set(streams.filter(measure=Measure.ODOMETER).values_list("pk", flat=True))
        self._stored = Tally.objects.filter(pk__in=among(keys))
        self._tallies = {pk: Tally(stream_id=pk) for pk in keys} | {tally.pk: tally for tally in self._stored}

    def add_new(self) -> None:
        """Add the new readings to the tallies in memory, and reset the thinned streams'. This makes no query."""
        tallies = self._tallies
        for pk, number in self._added.group_by("stream_id").agg(pl.max("number")).rows():
            tallies[pk].last_number = number
        for pk in self._thinned:
            tallies[pk] = Tally(stream_id=pk, superseded_in=self._revision, last_number=tallies[pk].last_number)
        self._add(self._added.filter(~pl.col("stream_id").is_in(self._thinned)))

    def save(self) -> None:
        """Sum the thinned streams afresh and store all tallies. Call it after `add_new`, once rows are written."""
        for start in range(0, len(self._thinned), _STREAMS_AT_ONCE):
            batch = among(self._thinned[start : start + _STREAMS_AT_ONCE])
            self._add(frame_of(Reading.objects.filter(stream__in=batch, superseded_in=None)))
        for tally in self._tallies.values():
            tally.changed_in = self._revision
        self._stored.delete()
        Tally.objects.bulk_create(self._tallies.values(), batch_size=1000)

    def _add(self, readings: pl.DataFrame) -> None:
        marked = (
            pl.col(name).count() if name in readings.columns else pl.lit(0).alias(name)
            for name in ("excluded", "evidence", "estimated")
        )
        counts = readings.group_by("stream_id").agg(pl.len(), *marked)
        for pk, count, left_out, with_evidence, estimated in counts.rows():
            tally = self._tallies[pk]
            tally.readings += count
            tally.left_out += left_out
            tally.with_evidence += with_evidence
            tally.estimated += estimated
        for pk, sums in sums_of(readings, self._odometers):
            tally = self._tallies[pk]
            both = [*map(tuple, json.loads(tally.totals)), *sums]
            merged = sorted(both) if pk in self._odometers else _merged(both)
            tally.totals, tally.size = json.dumps(merged, separators=(",", ":")), len(merged)
            tally.first, tally.last = merged[0][0], max(map(itemgetter(1), merged))


def sums_of(readings: pl.DataFrame, odometers: Collection[int]) -> Iterator[tuple[int, list[Sum]]]:
    """Yield (primary key, sums) for each stream in `readings`, leaving out excluded readings.

    Events are summed by month, and intervals only with others that have the same dates. The readings of the streams
    in `odometers` are not added up: each stays a sum of its own.
    """
    is_interval, start = pl.col("is_interval"), pl.col("start")
    groups = (
        pl.when(is_interval).then(start.cast(pl.Int32)).otherwise(start.cast(pl.Int32) - start.dt.day()).alias("since"),
        pl.when(is_interval).then("end").alias("until"),
        pl.when(pl.col("stream_id").is_in(list(odometers))).then(pl.int_range(pl.len())).alias("apart"),
    )
    counting = readings.lazy().filter(pl.col("excluded").is_null())
    sums = counting.group_by("stream_id", "is_interval", "decimals", *groups).agg(
        pl.min("start").cast(pl.String), pl.max("end").cast(pl.String), pl.col("digits").cast(pl.Int128).sum(), pl.len()
    )
    rows = (
        sums.sort("stream_id").select("stream_id", "start", "end", "is_interval", "digits", "decimals", "len").collect()
    )
    for pk, group in groupby(rows.iter_rows(), itemgetter(0)):
        yield (
            pk,
            [
                (first, last, is_long, str(join_amount(digits, decimals)), count)
                for _, first, last, is_long, digits, decimals, count in group
            ],
        )


def _merged(sums: list[Sum]) -> list[Sum]:
    merged: dict[object, Sum] = {}
    for first, last, is_interval, amount, count in sums:
        key = (first, last) if is_interval else first[:7]
        if other := merged.get(key):
            both = str(EXACT.add(Decimal(amount), Decimal(other[3])))
            merged[key] = (min(first, other[0]), max(last, other[1]), is_interval, both, count + other[4])
        else:
            merged[key] = (first, last, is_interval, amount, count)
    return sorted(merged.values())
