"""Keeping each stream's tally up with its readings."""

import json
from collections.abc import Collection, Iterator
from decimal import Decimal
from itertools import groupby
from operator import itemgetter

import polars as pl

from methodologies.common.inputs.readings import Measure
from methodologies.trace.quantities import EXACT
from monitoring.amounts import join_amount
from monitoring.models import Reading, Tally, among
from monitoring.readings.bulk import frame_of
from projects.models import Change

# As a tally packs it: the first day, the last day, whether it is of intervals, the amount, the number of readings.
Sum = tuple[str, str, bool, str, int]
_STREAMS_AT_ONCE = 500


def renew_tallies(change: Change, added: pl.DataFrame, thinned: Collection[int]) -> None:
    """New readings are added to their tallies. A stream that has lost any is summed again from its rows."""
    keys = {*added["stream_id"].unique(), *thinned}
    streams = change.project.streams.filter(pk__in=among(keys))
    odometers = set(streams.filter(measure=Measure.ODOMETER).values_list("pk", flat=True))
    stored = Tally.objects.filter(pk__in=among(keys))
    tallies = {pk: Tally(stream_id=pk) for pk in keys} | {each.pk: each for each in stored}
    for pk, number in added.group_by("stream_id").agg(pl.max("number")).rows():
        tallies[pk].last_number = number
    for pk in thinned:
        tallies[pk] = Tally(stream_id=pk, superseded_in=change.revision, last_number=tallies[pk].last_number)
    again = sorted(thinned)
    _add(tallies, added.filter(~pl.col("stream_id").is_in(again)), odometers)
    for at in range(0, len(again), _STREAMS_AT_ONCE):
        standing = Reading.objects.filter(stream__in=among(again[at : at + _STREAMS_AT_ONCE]), superseded_in=None)
        _add(tallies, frame_of(standing), odometers)
    for tally in tallies.values():
        tally.changed_in = change.revision
    stored.delete()
    Tally.objects.bulk_create(tallies.values(), batch_size=1000)


def _add(tallies: dict[int, Tally], readings: pl.DataFrame, odometers: Collection[int]) -> None:
    evidence = pl.col("evidence").count() if "evidence" in readings.columns else pl.lit(0)
    counts = readings.group_by("stream_id").agg(pl.len(), pl.col("excluded").count(), evidence)
    for pk, count, left_out, with_evidence in counts.rows():
        tallies[pk].readings += count
        tallies[pk].left_out += left_out
        tallies[pk].with_evidence += with_evidence
    for pk, sums in sums_of(readings, odometers):
        tally, both = tallies[pk], [*map(tuple, json.loads(tallies[pk].totals)), *sums]
        merged = sorted(both) if pk in odometers else _merged(both)
        tally.totals, tally.size = json.dumps(merged, separators=(",", ":")), len(merged)
        tally.first, tally.last = merged[0][0], max(map(itemgetter(1), merged))


def sums_of(readings: pl.DataFrame, odometers: Collection[int]) -> Iterator[tuple[int, list[Sum]]]:
    """By stream: events by month, intervals by their very days, and each odometer reading by itself."""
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
    for pk, own in groupby(rows.iter_rows(), itemgetter(0)):
        yield (
            pk,
            [
                (first, last, is_long, str(join_amount(digits, decimals)), count)
                for _, first, last, is_long, digits, decimals, count in own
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
