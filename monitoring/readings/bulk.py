"""Bulk transfer of readings between Polars frames and the database, without a model instance for each."""

import io
from collections.abc import Callable, Sequence
from itertools import chain, islice
from typing import Any

import numpy as np
import polars as pl
from django.db import connection, transaction
from django.db.models import QuerySet, TextField
from django.db.models.functions import Cast

from monitoring.jobs.runner import in_background
from monitoring.models import Reading

_AT_ONCE = 100_000
_TABLE = Reading._meta.db_table  # noqa: SLF001
_DAYS_TO_2000 = 10_957  # from 1970, Polars' epoch, to 2000, PostgreSQL's
_BINARY = {
    **dict.fromkeys(("stream_id", "source_id", "digits"), ">i8"),
    **dict.fromkeys(("number", "start", "end", "added_in", "row", "replaces", "first_number"), ">i4"),
    "decimals": ">i2",
    "is_interval": "?",
}
SCHEMA = pl.Schema(
    {
        "number": pl.Int64,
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
        "estimated": pl.String,
        "as_read": pl.String,
        "evidence": pl.String,
    }
)


def frame_of(readings: QuerySet[Reading], *more: str) -> pl.DataFrame:
    """Return the readings as a frame sorted by number. `more` names further integer columns to include."""
    schema = pl.Schema([*((name, pl.Int64()) for name in more), *SCHEMA.items()])
    rows = readings.values_list(*schema.names()[:-1], Cast("evidence", TextField())).iterator(_AT_ONCE // 10)
    batches = iter(lambda: list(islice(rows, _AT_ONCE)), [])
    frames = [pl.DataFrame(batch, schema, orient="row") for batch in batches]
    return pl.concat([schema.to_frame(), *frames]).sort("number")


def insert(frame: pl.DataFrame, report: Callable[[float], None]) -> None:
    """Insert the frame into the readings table, sorted by stream so that the index is cheap to update.

    `report` is called with the share done, from 0 to 1.
    """
    frame, done = frame.sort("stream_id", maintain_order=True), 0
    nulls = [pl.col(column.name).is_null() for column in frame if 0 < column.null_count() < len(frame)]
    groups = (
        [group for _, group in frame.group_by(pl.struct(nulls).alias("nulls"), maintain_order=True)]
        if nulls
        else [frame]
    )
    with connection.cursor() as cursor, connection.wrap_database_errors:
        for batch in (batch for group in groups for batch in group.iter_slices(_AT_ONCE)):
            report(done / len(frame))
            rows, done = batch.select(column for column in batch if column.count()), done + len(batch)
            target = f"{_TABLE} ({', '.join(map(connection.ops.quote_name, rows.columns))})"
            can_copy = connection.vendor == "postgresql" and all(name in _BINARY for name in rows.columns)
            (_copy if can_copy else _insert)(cursor.cursor, target, rows)
    if connection.vendor == "postgresql" and len(frame) >= _AT_ONCE // 2:
        transaction.on_commit(lambda: in_background(_analyse))


def _analyse() -> None:
    """Update PostgreSQL's statistics. With stale ones, its planner scans the whole table for a page of readings."""
    with connection.cursor() as cursor:
        cursor.execute(f"ANALYZE {_TABLE} (stream_id, added_in, superseded_in, source_id, excluded)")


def _copy(cursor: Any, target: str, rows: pl.DataFrame) -> None:
    """Write the rows with PostgreSQL's binary COPY, which saves a third of the time. Columns must be fixed-width."""
    layout = [part for name in rows.columns for part in ((f"{name} size", ">i4"), (name, _BINARY[name]))]
    packed = np.empty(len(rows), [("width", ">i2"), *layout])
    packed["width"] = rows.width
    for column in rows.with_columns(pl.col(pl.Date).cast(pl.Int32) - _DAYS_TO_2000):
        packed[f"{column.name} size"], packed[column.name] = packed.dtype[column.name].itemsize, column.to_numpy()
    content = io.BytesIO(b"".join([b"PGCOPY\n\xff\r\n\0" + bytes(8), packed.data, b"\xff\xff"]))
    cursor.copy_expert(f"COPY {target} FROM STDIN (FORMAT binary)", content, size=2**20)


def _insert(cursor: Any, target: str, rows: pl.DataFrame) -> None:
    """Write the rows with INSERT, a hundred to a statement, which is far quicker than one at a time."""
    plain = rows.with_columns(pl.col(pl.Date).cast(pl.String)).iter_rows()
    placeholders = f"({', '.join(['%s'] * rows.width)})"
    while batch := list(islice(plain, 100)):
        cursor.execute(f"INSERT INTO {target} VALUES {', '.join([placeholders] * len(batch))}", list(chain(*batch)))


def paired(left: pl.DataFrame, right: pl.DataFrame, on: Sequence[str]) -> pl.DataFrame:
    """Return `left` with a column `twin`: the `number` of a row of `right` that is equal in the `on` columns.

    A row of `right` is used only once, so two equal rows need two twins. A row without a twin gets null.
    """
    if right.is_empty():
        return left.with_columns(twin=pl.lit(None, pl.Int64))
    nth = pl.int_range(pl.len()).over(on).alias("nth")
    twins = right.select(*on, nth, twin="number")
    joined = left.with_columns(nth).join(twins, [*on, "nth"], "left", nulls_equal=True, maintain_order="left")
    return joined.drop("nth")
