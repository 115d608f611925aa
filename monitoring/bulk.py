"""Millions of readings to and from the database, without a model instance for each."""

import io
import json
from collections.abc import Callable, Collection, Sequence
from itertools import islice

import polars as pl
from django.db import connection
from django.db.models import QuerySet, TextField
from django.db.models.expressions import RawSQL
from django.db.models.functions import Cast

from monitoring.models import Reading

_AT_ONCE = 100_000
SCHEMA = pl.Schema(
    {
        "id": pl.Int64,
        "stream_id": pl.Int64,
        "start": pl.Date,
        "end": pl.Date,
        "digits": pl.Int64,
        "decimals": pl.Int16,
        "is_interval": pl.Boolean,
        "superseded_in": pl.Int32,
        "source_id": pl.Int64,
        "row": pl.UInt32,
        "replaces": pl.Int64,
        "excluded": pl.String,
        "evidence": pl.String,
    }
)


def among(keys: Collection[int]) -> RawSQL:
    """For a filter with `__in`. The keys are one parameter, so there can be any number of them."""
    if connection.vendor == "postgresql":
        return RawSQL("SELECT UNNEST(%s::bigint[])", [f"{{{','.join(map(str, keys))}}}"])
    return RawSQL("SELECT value FROM json_each(%s)", [json.dumps(list(keys))])


def frame_of(readings: QuerySet[Reading]) -> pl.DataFrame:
    rows = readings.values_list(*SCHEMA.names()[:-1], Cast("evidence", TextField())).iterator(_AT_ONCE // 10)
    batches = iter(lambda: list(islice(rows, _AT_ONCE)), [])
    frames = [pl.DataFrame(batch, SCHEMA, orient="row") for batch in batches]
    return pl.concat([SCHEMA.to_frame(), *frames]).sort("id")


def insert(frame: pl.DataFrame, report: Callable[[float], None]) -> None:
    """The frame's columns are the table's. In the order of the index, which then only grows at its ends."""
    columns = ", ".join(map(connection.ops.quote_name, frame.columns))
    target = f"{Reading._meta.db_table} ({columns})"  # noqa: SLF001
    with connection.cursor() as cursor:
        for position, batch in enumerate(frame.sort("stream_id", "start", maintain_order=True).iter_slices(_AT_ONCE)):
            report(position * _AT_ONCE / len(frame))
            if connection.vendor == "postgresql":
                text = io.BytesIO()
                batch.write_csv(text, include_header=False)
                text.seek(0)
                with connection.wrap_database_errors:
                    cursor.copy_expert(f"COPY {target} FROM STDIN (FORMAT csv)", text, size=2**20)
            else:
                rows = batch.with_columns(pl.col(pl.Date).cast(pl.String)).rows()
                cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * frame.width)})", rows)


def paired(left: pl.DataFrame, right: pl.DataFrame, on: Sequence[str]) -> pl.DataFrame:
    """`left`, with the `id` of an equal row of `right` as `twin`. Two equal rows need two twins."""
    if right.is_empty():
        return left.with_columns(twin=pl.lit(None, pl.Int64))
    nth = pl.int_range(pl.len()).over(on).alias("nth")
    twins = right.select(*on, nth, twin="id")
    joined = left.with_columns(nth).join(twins, [*on, "nth"], "left", nulls_equal=True, maintain_order="left")
    return joined.drop("nth")
