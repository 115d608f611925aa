"""Hashes that are the same on any database.

Do not change how they are computed: the audit recomputes stored hashes, and would report that the data was altered.
"""

import hashlib
import json
from datetime import UTC, datetime

import polars as pl

_NUMBERS = ("number", "stream_id", "start", "end", "digits", "decimals", "is_interval", "source_id", "row", "replaces")


def digest_of(content: object) -> str:
    """Return a SHA-256 of the content as JSON, ignoring key order and number format, which PostgreSQL changes."""

    def written(value: object) -> str:
        return value.astimezone(UTC).isoformat() if isinstance(value, datetime) else str(value)

    def number(text: str) -> object:
        return int(value) if (value := float(text)).is_integer() else value

    plain = json.loads(json.dumps(content, default=written), parse_float=number, parse_int=number)
    return hashlib.sha256(json.dumps(plain, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def digest_of_readings(readings: pl.DataFrame) -> str:
    """Return a SHA-256 of the readings in order of number. Numeric columns count as int64, with -1 for null."""
    digest = hashlib.sha256()
    readings = readings if readings["number"].is_sorted() else readings.sort("number")
    for name in _NUMBERS:
        column = readings.get_column(name, default=pl.repeat(None, len(readings), dtype=pl.Int64, eager=True))
        digest.update(column.to_physical().cast(pl.Int64).fill_null(-1).to_numpy().astype("<i8", copy=False).data)
    for name in ("excluded", "evidence"):
        texts = readings.select("number", name).drop_nulls().rows() if name in readings.columns else []
        digest.update(
            digest_of([(row, json.loads(text) if name == "evidence" else text) for row, text in texts]).encode()
        )
    # These columns count only where they have values, so that stored digests of readings without them stay valid.
    for name in ("estimated", "as_read", "first_number"):
        if name in readings.columns and (texts := readings.select("number", name).drop_nulls().rows()):
            digest.update(digest_of(texts).encode())
    return digest.hexdigest()
