"""A package's readings as CSV."""

import polars as pl

from methodologies.common.readings.totals import Stream
from monitoring.reports.dossier import ListedReadingRows
from monitoring.values.cell_text import inert_columns

CONTENT = (
    "asset",
    "measure",
    "fuel",
    "gas",
    "meter",
    "route",
    "start",
    "end",
    "kind",
    "value",
    "unit",
    "left_out_because",
)
ESTIMATED = "estimated_because"  # a column that a package need not have, if none of its readings is estimated
PRODUCT = "product"  # a column that a package has only if one of its readings names a product


def readings_table(listing: ListedReadingRows) -> pl.DataFrame:
    """Return the table for `readings.csv`, with every column as text and the rows in the project file's order."""
    schema = {"stream": pl.Int64, **dict.fromkeys(Stream._fields, pl.String)}
    streams = pl.DataFrame(
        [(key, *(part or None for part in stream)) for key, stream in listing.streams.items()], schema, orient="row"
    )
    rows = listing.readings.join(streams, "stream", maintain_order="left").with_columns(
        kind=pl.when("is_interval").then(pl.lit("interval")).otherwise(pl.lit("event")),
        value="amount",
        left_out_because="excluded",
        estimated_because="estimated",
    )
    products = [PRODUCT] if rows[PRODUCT].count() else []
    return inert_columns(rows.select("number", *CONTENT, "origin", ESTIMATED, *products).cast(pl.String))
