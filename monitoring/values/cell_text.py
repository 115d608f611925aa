"""Escaping of text, so that a spreadsheet does not run it as a formula."""

import re

import polars as pl

_MONTH = "(jan|feb|m[aä]r|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*"
# The texts that a spreadsheet would run as a formula, or turn into a number, a date or a truth value, and those that an
# import would take for a blank.
_FRAGILE = (
    r"(?i)^'*(\s*[=+\-@].*|0[0-9]+|[0-9]{12,}|[0-9.,]+e[+-]?[0-9]+|[0-9.,:/ ()$€£%-]*[.,:/ ()$€£%-][0-9.,:/ ()$€£%-]*"
    rf"|{_MONTH}[ ./-]?[0-9]+|[0-9]+[ ./-]?{_MONTH}([ ./-]?[0-9]+)?|[0-9:]+ ?[ap]m?"
    r"|true|false|#.*|n[./ ]?[adv]\.?|k\.? ?a\.?|nan|null|none|nil|missing|unknown|tbd)$"
)
_IS_FRAGILE = re.compile(_FRAGILE, re.DOTALL)


def inert(value: object) -> object:
    """Return the value for a CSV cell, with an apostrophe before any text that starts like a formula."""
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value


def guarded(text: str) -> str:
    """Return a text for a file that is to be imported again, with an apostrophe if a spreadsheet would change it.

    Besides formulas, that protects such ids as "007", "1-2" and "MAR1".
    """
    return f"'{text}" if _IS_FRAGILE.match(text) else text


def unguarded(text: str) -> str:
    """Undo `guarded` and `inert`. Any other apostrophe stays, as that of "'s-Hertogenbosch" does."""
    return text[1:] if text.startswith("'") and _IS_FRAGILE.match(text[1:]) else text


def inert_columns(table: pl.DataFrame) -> pl.DataFrame:
    return table.with_columns(pl.col(pl.String).str.replace(r"^(\s*[=+\-@])", "'$1"))
