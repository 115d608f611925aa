"""Splitting text that was copied from a spreadsheet into headings, labels and values."""

import csv
import io
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from monitoring.imports.reader.dates import month_named
from monitoring.values.spelling import MARKS, meanings_of

BLANKS = ("", "-", "–", "—", "n/a", "N/A")
_MANY_IDS = 10
_HEADING_LINES = 6  # how far down the block a line of months is looked for

Cells = list[str]


class UnclearBlockError(Exception):
    """Raised when none of a block may be pasted. Its message says why, and what to do."""


class Month(NamedTuple):
    number: int
    year: int | None = None


class Line(NamedTuple):
    labels: list[str]
    values: dict[int, str]  # by position, from 0 for the first column of values


@dataclass(frozen=True)
class Block:
    """A block whose lines each belong in one row of the grid, with their values running across the months."""

    titles: list[str]
    months: dict[int, Month]  # by the position of their values; empty if the block names no months
    lines: list[Line]
    is_turned: bool  # whether each line was a column in the spreadsheet
    is_log: bool = False  # whether the spreadsheet had a line for each asset and month; labels then start with the id
    strays: Sequence[str] = ()  # the lines of a log that lack a month or an id
    value_columns: int = 0  # how many columns of numbers a log has

    @classmethod
    def of(cls, table: list[Cells], is_id: Callable[[str], bool]) -> "Block":
        """Split the cells. `is_id` says whether a cell names a row, which a number may do too."""
        if sum(any(month_of(cell, True) for cell in line[1:]) and any(map(meanings_of, line)) for line in table) > 1:
            raise UnclearBlockError(
                "That is a list with a month on each line. It needs one column of months and one of ids, "
                "and then a column for each measure. Import any other list as a file."
            )
        across = [_months_in(line) for line in table[:_HEADING_LINES]]
        down = _months_in([line[0] if line and not is_id(line[0]) else "" for line in table])
        months = max(across, key=len, default={})
        if len(down) > len(months):
            columns = [list(column) for column in zip_longest(*table, fillvalue="")]
            return cls._by_month(columns[:1], down, columns[1:], is_turned=True)
        if months:
            count = across.index(months) + 1
            return cls._by_month(table[:count], months, table[count:], is_turned=False)
        return cls._without_months(table, is_id)

    @classmethod
    def _by_month(cls, above: list[Cells], months: dict[int, Month], body: list[Cells], *, is_turned: bool) -> "Block":
        width = min(months)
        months = {at - width: month for at, month in months.items()}
        lines = [  # what stands under no month is a total or a remark
            Line(labels, {at: value for at, value in values.items() if at in months})
            for labels, values in (_line(cells, width) for cells in body)
        ]
        return cls([cell for cells in above for cell in cells if cell], months, lines, is_turned)

    @classmethod
    def _without_months(cls, table: list[Cells], is_id: Callable[[str], bool]) -> "Block":
        """Return the block. If several columns have headings, those are not months, so each becomes a label."""
        first = table[0] if len(table) > 1 else []
        has_words = any(cell[:1].isalpha() and cell not in BLANKS for cell in first)
        headings = first if has_words and not any(map(meanings_of, first)) else []
        body = table[1:] if headings else table
        width = _label_columns(body, is_id)
        lines = [_line(cells, width) for cells in body]
        named = {at: heading for at, heading in enumerate(headings[width:]) if heading}
        is_headed_by_id = not width and any(map(is_id, named.values()))
        if len(named) < 2 and not is_headed_by_id:
            return cls([cell for cell in headings if cell], {}, [_without_total(line) for line in lines], False)
        if width:  # such as a bus on each line, with its distance and its fuel in one month
            single = [
                Line([*labels, named.get(at, "")], {0: value})
                for labels, values in lines
                for at, value in values.items()
            ]
            return cls([], {}, single, is_turned=False)
        columns = [list(column) for column in zip_longest(*table, fillvalue="")]
        return cls([], {}, [_line(column, 1) for column in columns], is_turned=True)


def cells_of(text: str) -> list[Cells]:
    separator = ";" if ";" in text and "\t" not in text else "\t"
    try:
        lines = list(csv.reader(io.StringIO(text, newline=""), delimiter=separator))
    except csv.Error:
        raise UnclearBlockError("That text is not a block of cells. Copy the cells again.") from None
    return [[cell.strip() for cell in line] for line in lines]


def _line(cells: Cells, width: int) -> Line:
    values = {at: cell for at, cell in enumerate(cells[width:]) if cell not in BLANKS}
    return Line([cell for cell in cells[:width] if cell], values)


def _without_total(line: Line) -> Line:
    """Return the line without its thirteenth value, if that is the sum of the twelve before it."""
    if max(line.values, default=0) != 12:
        return line
    meanings = [meanings_of(value) for value in line.values.values()]
    for mark in MARKS:
        if all(mark in meaning for meaning in meanings):
            *months, total = (meaning[mark] for meaning in meanings)
            if abs(sum(months) - total) * 1000 <= total:  # a spreadsheet copies its numbers as it rounds them
                return Line(line.labels, {at: value for at, value in line.values.items() if at < 12})
    return line


def _label_columns(body: Sequence[Cells], is_id: Callable[[str], bool]) -> int:
    """Return how many columns at the left of a block with no months hold names, and not values."""
    lines, width = [line for line in body if any(line)], 0
    while lines and width < max(map(len, lines)) - 1:
        cells = [line[width] for line in lines if len(line) > width]
        # A long block also has the ids of other pages, which may be numbers like any other.
        are_ids = width == 0 and 2 * sum(map(is_id, cells)) >= min(len(cells), _MANY_IDS)
        are_words = 2 * sum(cell not in BLANKS and not meanings_of(cell) for cell in cells) > len(cells)
        if not (are_ids or are_words):
            break
        width += 1
    return width


def _months_in(line: Cells) -> dict[int, Month]:
    """Return the months that a line of headings names, by position, or {} if it is not such a line."""
    numbers = [cell for cell in line if meanings_of(cell)]
    if numbers == [str(number) for number in range(1, 13)] and line[0] != "1":
        return {at: Month(int(cell)) for at, cell in enumerate(line) if cell in numbers}
    for is_day_first in (True, False):
        months = {at: month for at, cell in enumerate(line) if (month := month_of(cell, is_day_first))}
        are_dates = sum(bool(re.fullmatch(r"\d\d?[./-]\d\d?[./-]\d+", cell)) for cell in line)
        if len(set(months.values())) == len(months) >= are_dates and len(numbers) < max(len(months), 1):
            return months
    return {}


def month_of(heading: str, is_day_first: bool) -> Month | None:
    """Return the month of a heading such as "Jan", "Jan-24", "2024-01" or "31/01/2024"."""
    if match := re.fullmatch(r"(?:\d\d?[ -])?([^\W\d]+)\.?[ '’/-]*(\d{4}|\d\d)?", heading):
        number, year = month_named(match[1]), match[2]
    elif match := re.fullmatch(r"(\d{4})[/-](\d\d?)(?:[/-]\d\d?)?", heading):
        number, year = int(match[2]), match[1]
    elif match := re.fullmatch(r"(\d\d?)[/-](\d{4})", heading):
        number, year = int(match[1]), match[2]
    elif match := re.fullmatch(r"(\d\d?)[./-](\d\d?)[./-](\d{4}|\d\d)", heading):
        number, year = int(match[2] if is_day_first else match[1]), match[3]
    else:
        return None
    if not number or number > 12:
        return None
    return Month(number, int(f"20{year}"[-4:]) if year else None)
