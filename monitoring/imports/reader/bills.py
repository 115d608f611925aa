"""Deciding whether a bill covers its end date, or leaves that day to the next bill."""

from datetime import timedelta

import polars as pl

from monitoring.imports.reader.mapping import Mapping

_DAY = timedelta(days=1)
_START, _END = pl.col("start"), pl.col("end")


def without_shared_days(bills: pl.DataFrame, mapping: Mapping) -> tuple[pl.Series, str | None]:
    """Return the last day that each bill covers, and whether end dates are "included", "excluded" or unknown (None).

    Many utilities print 1 Jan to 1 Feb and then 1 Feb to 1 Mar, so the first bill really ends on 31 Jan. Bills are
    compared within their `series`. One with no successor is treated as most of the others are.
    """
    starts = bills.select("series", "start").unique()

    def is_followed(gap: timedelta) -> pl.Series:
        ends = bills.select("series", start=_END + gap)
        return ends.join(starts.with_columns(found=True), ["series", "start"], "left", maintain_order="left")[
            "found"
        ].fill_null(False)

    is_long = (bills["end"] > bills["start"]).fill_null(False)
    shares, abuts = is_followed(timedelta(0)) & is_long, is_followed(_DAY) & is_long
    long = bills.filter(is_long)
    proven: str | None
    if shares.sum() != abuts.sum():
        proven = "excluded" if shares.sum() > abuts.sum() else "included"
    else:  # a single bill from 1 Jan to 1 Feb leaves out its end date, but one from 31 Jan to 31 Dec does not
        is_whole_months = (long["start"].dt.day() == long["end"].dt.day()) & (long["end"] != long["end"].dt.month_end())
        proven = "excluded" if len(long) and is_whole_months.all() else None
    habit = mapping.ends or proven or mapping.usual.ends
    shortened = is_long & (habit == "excluded") if mapping.ends else shares | (is_long & ~abuts & (habit == "excluded"))
    return pl.select(pl.when(shortened).then(bills["end"] - _DAY).otherwise(bills["end"])).to_series(), habit
