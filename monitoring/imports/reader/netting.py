"""Readings less their reversals and credit notes."""

import polars as pl

from monitoring.imports.reader import reversals
from monitoring.imports.reader.cells import Cells
from monitoring.imports.reader.numbers import amounts_in, with_amounts
from monitoring.values.as_read import AsRead


def without_negatives(read: Cells, frame: pl.DataFrame, column: str) -> pl.DataFrame:
    """Return one column's readings without the negative ones, and less those where the mapping nets them."""
    if (is_marked := reversals.marked_as_reversals(read)).any():
        negated = pl.when(is_marked.gather(frame["at"])).then(-pl.col("digits").abs())
        frame = frame.with_columns(digits=negated.otherwise("digits"))
    if not (frame["digits"] < 0).any():
        return frame
    own = frame.filter((pl.col("digits") < 0).any().over("stream"))
    amounts = dict(zip(own["at"], amounts_in(own), strict=True))
    bookings = [
        reversals.Booking(at, stream, day, amounts[at]) for at, stream, day in own["at", "stream", "start"].rows()
    ]
    netted = reversals.settle(read, bookings, column)
    gone = {at: reason for at, (rest, reason) in netted.items() if not rest}
    others = read.as_written.filter(pl.col("at").is_in(list(gone)))["at"]
    alone = others.filter(others.is_unique())  # a row that has other readings still counts for those
    read.rows.skip(alone, column, pl.Series([gone[at] for at in alone], dtype=pl.String))
    lowered = own.filter(pl.col("at").is_in([at for at in netted if at not in gone]))
    texts = [
        AsRead(value=f"{amounts[at]:f}", credit=f"{amounts[at] - netted[at][0]:f}").model_dump_json(exclude_none=True)
        for at in lowered["at"]
    ]
    lowered = with_amounts(lowered, [netted[at][0] for at in lowered["at"]])
    kept = frame.filter((pl.col("digits") >= 0) & ~pl.col("at").is_in(list(netted)))
    return pl.concat([kept, lowered.with_columns(as_read=pl.Series(texts, dtype=pl.String))]).sort("at")
