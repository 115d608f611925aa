"""Tests for values that can be read but are probably wrong: outliers, running totals, overlaps and bad odometers."""

from collections.abc import Sequence

import polars as pl

from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.odometers import FARTHEST_IN_A_DAY, PLACEHOLDERS, faulty_readings
from methodologies.common.readings.totals import Stream
from monitoring.imports.reader.registers import looks_cumulative
from monitoring.values.amount_columns import AMOUNT

OUTLIER_TIMES = 4
_ENOUGH_TO_JUDGE = 8


def _odometers_among(streams: Sequence[Stream]) -> pl.Expr:
    return pl.col("stream").is_in([index for index, stream in enumerate(streams) if stream.measure == Measure.ODOMETER])


def outliers(readings: pl.DataFrame, streams: Sequence[Stream]) -> pl.DataFrame:
    """Return the readings whose daily amount is unusually high, worst first. Odometers are not tested.

    A reading is returned if it stands out in its own stream, or among all streams of its measure, fuel and unit.
    If its own stream has enough readings for a median, it must also exceed `OUTLIER_TIMES` times that median.
    The column `times` is the daily amount over that median, or else over the median of all those streams.
    """
    alike: dict[tuple[str, str, str], int] = {}
    kinds = pl.Series(
        [alike.setdefault((stream.measure, stream.fuel, stream.unit), len(alike)) for stream in streams],
        dtype=pl.UInt32,
    )
    uses = readings.filter(~_odometers_among(streams) & (pl.col("digits") > 0))
    days = (pl.col("end") - pl.col("start")).dt.total_days() + 1
    uses, daily = uses.with_columns(daily=AMOUNT / days, kind=kinds.gather(uses["stream"])), pl.col("daily")

    def usual_by(key: str) -> pl.DataFrame:
        low, high = daily.quantile(0.25), daily.quantile(0.75)
        fence = pl.max_horizontal(high + 3 * (high - low), OUTLIER_TIMES * daily.median())
        known = pl.when(pl.len() >= _ENOUGH_TO_JUDGE)
        return uses.group_by(key).agg(median=known.then(daily.median()), fence=known.then(fence))

    usual = uses.select("stream", "kind").unique().join(usual_by("stream"), "stream").join(usual_by("kind"), "kind")
    among_all = pl.max_horizontal("fence_right", OUTLIER_TIMES * pl.col("median"))
    fence = pl.min_horizontal("fence", pl.when(pl.col("fence_right").is_not_null()).then(among_all))
    limits = usual.select("stream", fence=fence, median=pl.coalesce("median", "median_right"))
    far = uses.join(limits, "stream").filter(daily > pl.col("fence")).with_columns(times=daily / pl.col("median"))
    return far.sort("times", "at", "column", descending=[True, False, False])


def running_totals(readings: pl.DataFrame, streams: Sequence[Stream]) -> list[int]:
    """Return the indexes of the imported columns that seem to hold running totals, not separate amounts.

    A column of distances also counts if its values keep rising and each exceeds `FARTHEST_IN_A_DAY` per day.
    """
    travel = [index for index, stream in enumerate(streams) if stream.measure in (Measure.DISTANCE, Measure.SERVICE)]
    uses, columns = readings.filter(~_odometers_among(streams)).with_columns(AMOUNT), []
    days = (pl.col("end") - pl.col("start")).dt.total_days() + 1
    for (column,), part in uses.sort("end", maintain_order=True).group_by("column", maintain_order=True):
        series = [rows.select("end", "amount").rows() for rows in part.partition_by("stream")]
        steps = part.select(pl.col("amount").diff().over("stream")).to_series().drop_nulls()
        too_far = part.select(
            (pl.col("stream").is_in(travel) & (pl.col("amount") / days > FARTHEST_IN_A_DAY)).all()
        ).item()
        if looks_cumulative(series) or (too_far and (steps >= 0).all() and (steps > 0).sum() > 1):
            columns.append(column)
    return columns


def overlapping_bills(readings: pl.DataFrame) -> pl.DataFrame:
    """Return the bills that overlap an earlier one of their stream.

    Bills with identical dates in one sheet are not returned, since they may come from two meters.
    """
    bills = readings.filter("is_interval").unique(["stream", "sheet", "start", "end"], keep="first")
    ordered = bills.sort("stream", "start", "end", "at")
    return ordered.filter(pl.col("start") <= pl.col("end").cum_max().shift().over("stream")).sort("at")


def faulty_odometers(readings: pl.DataFrame, streams: Sequence[Stream]) -> pl.DataFrame:
    """Return the odometer readings that look mistyped, as `faulty_readings` judges them.

    They are the fewest that must go for the rest to run forward, placeholders such as 1234 that do not fit, and
    readings at either end of a series that imply an impossible daily distance.
    """
    rows = readings.filter(_odometers_among(streams)).with_columns(AMOUNT).sort("stream", "start", "amount")
    step, days = pl.col("amount").diff().over("stream"), pl.col("start").diff().over("stream").dt.total_days()
    is_odd = (
        (step < 0) | (step > FARTHEST_IN_A_DAY * (days + 1)) | pl.col("amount").is_in(list(map(float, PLACEHOLDERS)))
    )
    doubted = (
        rows.with_row_index().filter(is_odd.any().over("stream")).group_by("stream").agg("index", "start", "amount")
    )
    faulty = [keys[index] for _, keys, dates, values in doubted.rows() for index in faulty_readings(dates, values)]
    return rows[sorted(faulty)]
