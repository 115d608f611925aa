"""The rows of the Readings sheet: their selection and order, and monthly totals where they are too many."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

import polars as pl

from methodologies.common.days import ONE_DAY, Span
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.odometers import steps
from methodologies.common.readings.totals import Stream, Total
from methodologies.trace.units import unit

Streams = Mapping[int, Stream]
Spans = Mapping[int, Sequence[Span]]  # by stream: the spans of days that the figures sum

_START, _END, _STREAM, _VALUE = pl.col("start"), pl.col("end"), pl.col("stream"), pl.col("value")
# `follows` is true for an odometer's row whose distance is measured from the row above it.
_IS_ODOMETER, _FOLLOWS = pl.col("is_odometer"), pl.col("follows")


def used_rows(readings: pl.DataFrame, streams: Streams, spans: Spans, listed: pl.Series | None = None) -> pl.DataFrame:
    """Return the readings that touch the spans, ordered so that the rows of a sum are adjacent where possible.

    Readings whose numbers are in `listed` are left out, except an odometer's where a distance starts from it.
    """
    listed = pl.Series(dtype=pl.Int64) if listed is None else listed
    odometers = {key for key, stream in streams.items() if stream.measure == Measure.ODOMETER}
    rank = {key: position for position, key in enumerate(spans)}
    days = [(key, *span) for key, windows in spans.items() if key not in odometers for span in set(windows)]
    wanted = pl.DataFrame(days, {"stream": pl.Int64, "first": pl.Date, "last": pl.Date}, orient="row")
    near = readings.lazy().select("number", "stream", "start", "end").join(wanted.lazy(), "stream")
    numbers = near.filter((_START <= pl.col("last")) & (_END >= pl.col("first"))).select("number").collect()
    numbers = numbers.join(listed.to_frame("number"), "number", "anti")
    others = readings.join(numbers, "number", "semi").with_columns(is_odometer=False, follows=False)
    others = others.sort(_STREAM.replace_strict(rank, return_dtype=pl.Int64), "is_interval", "start", "number")
    of_odometers = readings.filter(_STREAM.is_in(list(odometers)))
    skipped = set(of_odometers.join(listed.to_frame("number"), "number", "semi")["number"])
    chained = pl.DataFrame(
        list(_chains(of_odometers, streams, spans, skipped)), {"number": pl.Int64, "follows": pl.Boolean}, orient="row"
    )
    legs = chained.join(of_odometers, "number", maintain_order="left").with_columns(is_interval=True, is_odometer=True)
    amount = pl.col("amount")
    return pl.concat([legs.select(others.columns), others]).with_columns(
        value=amount.cast(pl.Float64),
        decimals=amount.str.split_exact(".", 1).struct[1].str.len_bytes().fill_null(0).clip(0, 12),
        start=pl.when(_FOLLOWS).then(_END.shift() + ONE_DAY).otherwise(_START),
    )


def _chains(readings: pl.DataFrame, streams: Streams, spans: Spans, skipped: set[int]) -> Iterator[tuple[int, bool]]:
    """Yield (number, follows) for each odometer reading that the spans need, in order for each odometer.

    `follows` is True if the reading's distance is measured from the one yielded just before. It is False for a reading
    that is only a starting point. A distance that ends at a reading in `skipped` is left out.
    """
    keys = {stream: key for key, stream in streams.items()}
    rows = readings.select("number", "stream", "end", "amount").iter_rows()
    numbers = {Total(streams[key], Span(day, day), False, Decimal(amount)): number for number, key, day, amount in rows}
    last = None
    for step in steps(numbers):
        days = step.distance.span
        if numbers[step.after] not in skipped and any(days & span for span in spans.get(keys[step.after.stream], ())):
            if step.before != last:
                yield numbers[step.before], False
            yield numbers[last := step.after], True


def monthly_totals(rows: pl.DataFrame, spans: Spans) -> pl.DataFrame:
    """Merge the rows into monthly totals. A month is split wherever one of `spans` starts or ends within it.

    Odometer readings are not summed: the last one of each month, or part of a month, is kept.
    """
    cuts = [(key, day) for key, days in spans.items() for span in days for day in (span.first, span.last + ONE_DAY)]
    edges = pl.DataFrame(cuts, {"stream": pl.Int64, "cut": pl.Date}, orient="row").sort("cut")

    def part_of(name: str) -> pl.Series:
        days = rows.select("stream", name).with_row_index().sort(name)
        joined = days.join_asof(edges, left_on=name, right_on="cut", by="stream", check_sortedness=False).sort("index")
        return joined.select(pl.max_horizontal("cut", pl.col(name).dt.month_start())).to_series()

    first, last = part_of("start"), part_of("end")
    part = pl.struct("stream", "is_interval", "follows", pl.lit(first).alias("a"), pl.lit(last).alias("b"))
    is_apart = (part != part.shift()).fill_null(True) | pl.lit(first != last) | (_IS_ODOMETER & ~_FOLLOWS)
    runs = rows.group_by(is_apart.cum_sum().alias("run"), maintain_order=True).agg(
        pl.col("number", "stream", "is_odometer", "follows", "origin").last(),
        pl.col("estimated").drop_nulls().first(),
        _START.min(),
        _END.max(),
        pl.max("decimals"),
        value=pl.when(_IS_ODOMETER.first()).then(_VALUE.last()).otherwise(_VALUE.sum()),
        size=pl.len(),
    )
    is_total = (pl.col("size") > 1) & ~_IS_ODOMETER
    origin = pl.when(is_total).then(pl.format("Total of {} readings", "size")).otherwise("origin")
    estimated = pl.when(is_total).then(pl.format("in part. {}", "estimated")).otherwise("estimated")
    return runs.with_columns(origin=origin, estimated=estimated, is_interval=True)


def with_distances(rows: pl.DataFrame, streams: Streams) -> pl.DataFrame:
    """Return `rows` with the columns `counts` (the amount that the row adds to a sum) and `before`.

    For an odometer, `counts` is the distance since the row above, and `before` is the stream of that row, whose unit
    may differ. For any other reading, `counts` is its value.
    """
    scales = {key: float(unit(stream.unit).scale) for key, stream in streams.items()}
    scale = _STREAM.replace_strict(scales, return_dtype=pl.Float64)
    distance = _VALUE - _VALUE.shift() * (scale.shift() / scale)
    return rows.with_columns(
        counts=pl.when(_FOLLOWS).then(distance).when(~_IS_ODOMETER).then(_VALUE),
        before=pl.when(_FOLLOWS).then(_STREAM.shift()),
    )
