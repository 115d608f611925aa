"""Values that can be read, and are probably wrong."""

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
    return pl.col("stream").is_in([at for at, stream in enumerate(streams) if stream.measure == Measure.ODOMETER])


def outliers(readings: pl.DataFrame, streams: Sequence[Stream]) -> pl.DataFrame:
    """Those far above the usual of their asset, or of all assets and not usual for theirs. The farthest come first."""
    alike: dict[tuple[str, str, str], int] = {}
    kinds = pl.Series(
        [alike.setdefault((each.measure, each.fuel, each.unit), len(alike)) for each in streams], dtype=pl.UInt32
    )
    own = readings.filter(~_odometers_among(streams) & (pl.col("digits") > 0))
    days = (pl.col("end") - pl.col("start")).dt.total_days() + 1
    own, daily = own.with_columns(daily=AMOUNT / days, kind=kinds.gather(own["stream"])), pl.col("daily")

    def usual_by(key: str) -> pl.DataFrame:
        low, high = daily.quantile(0.25), daily.quantile(0.75)
        fence = pl.max_horizontal(high + 3 * (high - low), OUTLIER_TIMES * daily.median())
        known = pl.when(pl.len() >= _ENOUGH_TO_JUDGE)
        return own.group_by(key).agg(median=known.then(daily.median()), fence=known.then(fence))

    usual = own.select("stream", "kind").unique().join(usual_by("stream"), "stream").join(usual_by("kind"), "kind")
    among_all = pl.max_horizontal("fence_right", OUTLIER_TIMES * pl.col("median"))
    fence = pl.min_horizontal("fence", pl.when(pl.col("fence_right").is_not_null()).then(among_all))
    limits = usual.select("stream", fence=fence, median=pl.coalesce("median", "median_right"))
    found = own.join(limits, "stream").filter(daily > pl.col("fence")).with_columns(times=daily / pl.col("median"))
    return found.sort("times", "at", "column", descending=[True, False, False])


def running_totals(readings: pl.DataFrame, streams: Sequence[Stream]) -> list[int]:
    """Return the columns whose values look like a counter's state, or like distances that no day has room for."""
    travel = [at for at, stream in enumerate(streams) if stream.measure in (Measure.DISTANCE, Measure.SERVICE)]
    own, found = readings.filter(~_odometers_among(streams)).with_columns(AMOUNT), []
    days = (pl.col("end") - pl.col("start")).dt.total_days() + 1
    for (column,), part in own.sort("end", maintain_order=True).group_by("column", maintain_order=True):
        series = [each.select("end", "amount").rows() for each in part.partition_by("stream")]
        steps = part.select(pl.col("amount").diff().over("stream")).to_series().drop_nulls()
        too_far = part.select(
            (pl.col("stream").is_in(travel) & (pl.col("amount") / days > FARTHEST_IN_A_DAY)).all()
        ).item()
        if looks_cumulative(series) or (too_far and (steps >= 0).all() and (steps > 0).sum() > 1):
            found.append(column)
    return found


def overlapping_bills(readings: pl.DataFrame) -> pl.DataFrame:
    """Those that share days with an earlier one of their stream. In one `sheet`, equal days are two meters' bills."""
    bills = readings.filter("is_interval").unique(["stream", "sheet", "start", "end"], keep="first")
    ordered = bills.sort("stream", "start", "end", "at")
    return ordered.filter(pl.col("start") <= pl.col("end").cum_max().shift().over("stream")).sort("at")


def faulty_odometers(readings: pl.DataFrame, streams: Sequence[Stream]) -> pl.DataFrame:
    """The fewest readings without which each odometer runs forward, at a speed that a vehicle can have."""
    own = readings.filter(_odometers_among(streams)).with_columns(AMOUNT).sort("stream", "start", "amount")
    step, days = pl.col("amount").diff().over("stream"), pl.col("start").diff().over("stream").dt.total_days()
    is_odd = (
        (step < 0) | (step > FARTHEST_IN_A_DAY * (days + 1)) | pl.col("amount").is_in(list(map(float, PLACEHOLDERS)))
    )
    doubted = (
        own.with_row_index().filter(is_odd.any().over("stream")).group_by("stream").agg("index", "start", "amount")
    )
    faulty = [keys[at] for _, keys, dates, values in doubted.rows() for at in faulty_readings(dates, values)]
    return own[sorted(faulty)]
