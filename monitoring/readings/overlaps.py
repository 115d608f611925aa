"""Detection of readings that measure the same thing on the same days, and so might count twice."""

from collections.abc import Mapping

import polars as pl

from methodologies.common.readings.totals import Stream
from methodologies.factors.warming import usual_gas_name


def subject_of(stream: Stream) -> str:
    """Return a key for what the stream measures, ignoring its unit, meter and route, and how its gas is spelt."""
    gas = stream.gas and usual_gas_name(stream.gas)
    return "\t".join((stream.asset, stream.measure, stream.fuel or stream.product_key, gas))


def with_subjects(readings: pl.DataFrame, streams: Mapping[int, Stream]) -> pl.DataFrame:
    subjects = {pk: subject_of(stream) for pk, stream in streams.items()}
    return readings.with_columns(subject=pl.col("stream_id").replace_strict(subjects, return_dtype=pl.String))


def overlapping(rows: pl.DataFrame, others: pl.DataFrame) -> pl.Series:
    """Return, for each row, whether any of `others` has the same `subject` and shares a day with it."""
    if others.is_empty():
        return pl.repeat(False, len(rows), eager=True)
    reach = others.sort("start").select("subject", since="start", reach=pl.col("end").cum_max().over("subject"))
    ends = rows.select("subject", "start", "end").with_row_index().sort("end")
    joined = ends.join_asof(reach, left_on="end", right_on="since", by="subject", check_sortedness=False).sort("index")
    return (joined["reach"] >= joined["start"]).fill_null(False)
