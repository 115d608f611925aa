"""Warnings of values that are out of all proportion, as a wrong column, unit or scale makes them."""

import polars as pl

from methodologies.trace.wording import write_quantity
from monitoring.imports.reader.readings import Readings

_FAR_ABOVE, _FAR_BELOW = 30, 200  # times. Gas in summer may well be a twentieth of the year's mean
_EXTREME = 50  # times the usual
_STREAMS_JUDGED = 10


def against_stored(read: Readings, added: pl.DataFrame) -> list[str]:
    """Return a warning if an asset's new periods are far from its stored ones."""
    days = (pl.col("end") - pl.col("start")).dt.total_days() + 1
    periods = added.filter("is_interval", pl.col("digits") > 0)
    means = periods.group_by("stream").agg(pl.sum("amount") / days.sum()).sort("stream")
    for at, daily in means.head(_STREAMS_JUDGED).rows():
        stream = read.streams[at]
        usual = read.history.daily_use(stream)
        if usual and not usual / _FAR_BELOW < daily < usual * _FAR_ABOVE:
            here, stored = (write_quantity(amount, stream.unit, 3) for amount in (daily, usual))
            return [
                f"{stream.asset or 'The project'} has {here} of {stream.measure} a day here, and {stored} in its "
                "stored readings. Check the column, its unit and any scale."
            ]
    return []


def extreme(read: Readings, added: pl.DataFrame, outliers: pl.DataFrame) -> list[str]:
    """Return a warning if an outlier is hardly use at all, as a lifetime's total among sessions is not."""
    far = outliers.filter(pl.col("times") > _EXTREME).join(added, ["at", "column"], "semi").sort("times")
    return [
        f"The value in {read.rows.place_of(at)} is {times:,.0f} times the usual. It counts unless you leave it out."
        for at, times in far.tail(1).select("at", "times").rows()
    ]
