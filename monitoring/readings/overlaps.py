"""Finding readings that are for the same thing on the same days, and so might count twice."""

from collections.abc import Mapping

import polars as pl

from methodologies.common.readings.totals import Stream


def subject_of(stream: Stream) -> str:
    """What is read, whatever the unit, the meter and the route."""
    return "\t".join((stream.asset, stream.measure, stream.fuel, stream.gas))


def with_subjects(readings: pl.DataFrame, streams: Mapping[int, Stream]) -> pl.DataFrame:
    subjects = {pk: subject_of(stream) for pk, stream in streams.items()}
    return readings.with_columns(subject=pl.col("stream_id").replace_strict(subjects, return_dtype=pl.String))


def overlapping(rows: pl.DataFrame, others: pl.DataFrame) -> pl.Series:
    """For each row, whether any of the others has its `subject` and one of its days."""
    if others.is_empty():
        return pl.repeat(False, len(rows), eager=True)
    reach = others.sort("start").select("subject", since="start", reach=pl.col("end").cum_max().over("subject"))
    own = rows.select("subject", "start", "end").with_row_index().sort("end")
    met = own.join_asof(reach, left_on="end", right_on="since", by="subject", check_sortedness=False).sort("index")
    return (met["reach"] >= met["start"]).fill_null(False)
