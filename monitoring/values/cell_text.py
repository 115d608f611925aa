"""Escaping of text, so that a spreadsheet does not run it as a formula."""

import polars as pl


def inert(value: object) -> object:
    """Return the value for a CSV cell, with an apostrophe before any text that starts like a formula."""
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value


def inert_columns(table: pl.DataFrame) -> pl.DataFrame:
    return table.with_columns(pl.col(pl.String).str.replace(r"^(\s*[=+\-@])", "'$1"))
