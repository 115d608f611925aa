"""Text that stays text in a spreadsheet."""

import polars as pl


def inert(value: object) -> object:
    """For a cell of a CSV file. A spreadsheet would run text that starts like a formula."""
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value


def inert_columns(table: pl.DataFrame) -> pl.DataFrame:
    return table.with_columns(pl.col(pl.String).str.replace(r"^(\s*[=+\-@])", "'$1"))
