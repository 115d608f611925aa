"""Finding and fixing rows that have more cells than their header, as a number with an unquoted comma causes."""

import re

import polars as pl

from monitoring.imports.reader.workbooks import SEPARATOR

_REMARKS = re.compile(r"(?i)^(notes?|remarks?|comments?|description)$")
_FREE_TEXT = re.compile(r"(?i)note|remark|comment|descr|driver|name")


def has_surplus(lines: pl.Series, separator: str, headings: list[str], *, is_split_at_commas: bool) -> pl.Series:
    """Return for each line whether it has more cells than the header.

    Extra blank cells at the end do not count, unless the line seems to have an unquoted number such as 1,040.
    """
    extra = lines.str.count_matches(separator, literal=True).cast(pl.Int64) + 1 - len(headings)
    if not (extra > 0).any():
        return extra > 0
    is_filled = lines.str.strip_chars_end(f" \t{separator}").str.count_matches(separator, literal=True) >= len(headings)
    if not is_split_at_commas:
        return is_filled

    def has_pair(second: str) -> pl.Series:
        parting = rf"\x{ord(separator):02x}"
        return lines.str.contains(rf"(^|{parting})\d{{1,3}}{parting}{second}(\.\d+)?({parting}|$)")

    may_be_split = has_pair(r"\d{3}")
    # Rows without such a pair of cells show how many blanks a sound row ends in.
    usual = extra.filter(~may_be_split).min()
    if usual is None:
        is_plainly_split = has_pair(r"0\d\d").any() or _FREE_TEXT.search(" ".join(headings[-1:]))
        usual = 0 if is_plainly_split else extra.min()
    return is_filled | (may_be_split & (extra > 0) & (extra > usual))


def has_spilled(lines: pl.Series, separator: str, position: int, next_heading: str) -> pl.Series:
    """Return for each line whether an unquoted 1,040 was split into 1 at `position` and 040 in a "Notes" column."""
    if not _REMARKS.search(next_heading):
        return pl.repeat(False, len(lines), eager=True)
    parting = rf"\x{ord(separator):02x}"
    cells_before = rf"^([^{parting}]*{parting}){{{position}}}"
    return lines.str.contains(rf"{cells_before}\d{{1,3}}{parting}\d{{3}}(\.\d+)?({parting}|$)")


def joined_at(position: int, width: int, separator: str, split_at: str, is_surplus: pl.Series) -> pl.Expr:
    """Return an expression that fixes each `is_surplus` line by joining its extra cells to the one at `position`.

    They are joined with `split_at`, so 1 and 040 become 1,040. All lines come back delimited by `SEPARATOR`.
    """
    cells = pl.col("line").str.split(separator)
    count = (cells.list.len().cast(pl.Int64) - width + 1).clip(2)
    whole = cells.list.slice(position, count).list.join(split_at)
    fixed = pl.concat_list(cells.list.head(position), whole, cells.list.slice(position + count))
    return pl.when(is_surplus).then(fixed).otherwise(cells).list.join(SEPARATOR)
