"""Netting: subtracting reversals and credit notes from the readings that they correct."""

import polars as pl

from monitoring.imports.reader import reversals
from monitoring.imports.reader.cells import Cells
from monitoring.imports.reader.numbers import amounts_in, with_amounts
from monitoring.values.as_read import AsRead


def without_negatives(read: Cells, frame: pl.DataFrame, column: str) -> pl.DataFrame:
    """Return one column's readings without the negative ones, subtracting those if the mapping says to net them."""
    if (is_marked := reversals.marked_as_reversals(read)).any():
        negated = pl.when(is_marked.gather(frame["at"])).then(-pl.col("digits").abs())
        frame = frame.with_columns(digits=negated.otherwise("digits"))
    if not (frame["digits"] < 0).any():
        return frame
    mixed = frame.filter((pl.col("digits") < 0).any().over("stream"))
    amounts = dict(zip(mixed["at"], amounts_in(mixed), strict=True))
    bookings = [
        reversals.Booking(line, stream, day, amounts[line])
        for line, stream, day in mixed["at", "stream", "start"].rows()
    ]
    netted = reversals.settle(read, bookings, column)
    gone = {line: reason for line, (rest, reason) in netted.items() if not rest}
    others = read.as_written.filter(pl.col("at").is_in(list(gone)))["at"]
    alone = others.filter(others.is_unique())  # a row that has other readings still counts for those
    read.rows.skip(alone, column, pl.Series([gone[line] for line in alone], dtype=pl.String))
    lowered = mixed.filter(pl.col("at").is_in([line for line in netted if line not in gone]))
    texts = [
        AsRead(value=f"{amounts[i]:f}", credit=f"{amounts[i] - netted[i][0]:f}").model_dump_json(exclude_none=True)
        for i in lowered["at"]
    ]
    lowered = with_amounts(lowered, [netted[line][0] for line in lowered["at"]])
    kept = frame.filter((pl.col("digits") >= 0) & ~pl.col("at").is_in(list(netted)))
    return pl.concat([kept, lowered.with_columns(as_read=pl.Series(texts, dtype=pl.String))]).sort("at")
