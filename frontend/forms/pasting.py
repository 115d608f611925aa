"""Putting a block of cells that was copied from a spreadsheet into the monthly grid.

Headings that name months choose the columns, and a first column of ids chooses the rows. Without them, the block lands
where it was pasted. Whatever finds no place is reported, and never put somewhere else.
"""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple

from frontend.shown.grid import MonthlySheetCell, MonthlySheetRow
from frontend.shown.grid_layout import MonthlyGrid
from methodologies.trace.wording import write_count, write_list, write_some, write_unit
from monitoring.imports.reader.dates import month_named
from monitoring.imports.reader.sheets import TOTAL
from monitoring.imports.reader.units import unit_in
from monitoring.imports.reader.words import fold
from monitoring.values.spelling import meanings_of

MOST_CHARACTERS = 200_000
_BLANKS = ("", "-", "–", "—", "n/a", "N/A")
_IS_TOTAL = re.compile(rf"(?i)\s*({TOTAL}|sum|average)\b")
_MANY_IDS = 10
_HEADING_LINES = 6  # how far down the block a line of months is looked for

Line = list[str]


class Month(NamedTuple):
    number: int
    year: int | None = None


@dataclass
class Pasted:
    """The result of a paste: the new text of each cell by its name, and what the user should know."""

    texts: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)  # on how the block was understood
    problems: list[str] = field(default_factory=list)  # on values that found no place

    @property
    def tone(self) -> str:
        return "warning" if self.problems or not self.texts else "success"

    @property
    def report(self) -> str:
        closing = ["Nothing is stored until you save."] if self.texts else []
        return " ".join([*self.notes, *self.problems, *closing])


def paste(grid: MonthlyGrid, text: str, at: MonthlySheetCell, unit_of: Callable[[MonthlySheetRow], str]) -> Pasted:
    """Return what goes where when `text` is pasted at a cell. `unit_of` gives the unit that a row is typed in."""
    if len(text) > MOST_CHARACTERS:
        return Pasted(problems=["That block is too large to paste. Import it as a file."])
    try:
        lines = _lines_of(text)
    except csv.Error:
        return Pasted(problems=["That text is not a block of cells. Copy the cells in your spreadsheet again."])
    if sum(any(_month_of(cell, True) for cell in line[1:]) and any(map(meanings_of, line)) for line in lines) > 1:
        return Pasted(problems=["That is a list with a month on each line. Import it as a file instead."])
    return _Paste(grid, at, unit_of).of(lines)


def _lines_of(text: str) -> list[Line]:
    """Split the text into cells. A block that has its months down the side is turned, so that they go across."""
    separator = ";" if ";" in text and "\t" not in text else "\t"
    lines = [[cell.strip() for cell in line] for line in csv.reader(io.StringIO(text, newline=""), delimiter=separator)]
    if not any(map(_months_in, lines[:_HEADING_LINES])) and len(_months_in([(line or [""])[0] for line in lines])) > 1:
        return [list(column) for column in zip_longest(*lines, fillvalue="")]
    return lines


def _split_headings(lines: list[Line]) -> tuple[dict[int, Month], list[str], list[Line]]:
    """Return the months of the block's columns, the texts of its titles and headings, and the lines below those."""
    found = [_months_in(line) for line in lines[:_HEADING_LINES]]
    if months := max(found, key=len, default={}):
        count = found.index(months) + 1
    else:
        has_words = len(lines) > 1 and any(cell[:1].isalpha() and cell not in _BLANKS for cell in lines[0])
        count = 1 if has_words and not any(map(meanings_of, lines[0])) else 0
    return months, [cell for line in lines[:count] for cell in line if cell], lines[count:]


def _months_in(line: Line) -> dict[int, Month]:
    """Return the months that a line of headings names, by position, or {} if it is not such a line."""
    numbers = [cell for cell in line if meanings_of(cell)]
    if numbers == [str(number) for number in range(1, 13)] and line[0] != "1":
        return {at: Month(int(cell)) for at, cell in enumerate(line) if cell in numbers}
    for is_day_first in (True, False):
        months = {at: month for at, cell in enumerate(line) if (month := _month_of(cell, is_day_first))}
        are_dates = sum(bool(re.fullmatch(r"\d\d?[./-]\d\d?[./-]\d+", cell)) for cell in line)
        if len(set(months.values())) == len(months) >= are_dates and len(numbers) < max(len(months), 1):
            return months
    return {}


def _month_of(heading: str, is_day_first: bool) -> Month | None:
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


class _Paste:
    def __init__(self, grid: MonthlyGrid, at: MonthlySheetCell, unit_of: Callable[[MonthlySheetRow], str]) -> None:
        self._grid, self._at, self._unit_of = grid, at, unit_of
        self._named: defaultdict[str, list[MonthlySheetRow]] = defaultdict(list)
        for row in grid.rows:
            subject = row.series.subject
            names = {str(row.year)} if grid.is_of_one_asset else {subject.id or subject.title, subject.title}
            for name in set(map(fold, names)):
                self._named[name].append(row)
        self._taken: set[int] = set()
        self._filled: dict[str, MonthlySheetCell] = {}
        self._result = Pasted()
        self._lost: defaultdict[str, list[str]] = defaultdict(list)  # the places of values, by the reason

    def of(self, lines: list[Line]) -> Pasted:
        months, titles, below = _split_headings(lines)
        body = [line for line in below if not self._is_total(line)]
        width = min(months) if months else self._label_columns(body)
        has_ids = width > 0 and any(fold(line[0]) in self._named for line in body if line)
        by_position = [row for row in self._grid.rows[self._grid.rows.index(self._at.row) :] if self._is_alike(row)]
        for position, line in enumerate(body):
            values = {at: cell for at, cell in enumerate(line) if at >= width and cell not in _BLANKS}
            labels = [cell for cell in line[:width] if cell]
            if labels and (has_ids or values):
                row = self._row_named(labels, titles)
            elif has_ids:
                row = None
            else:
                row = by_position[position] if position < len(by_position) else None
            if values and row is None and labels:
                self._lost["this page has no free row for these names"].append(f"“{labels[0][:40]}”")
            elif values and row is None:
                reason = "they have no id" if has_ids else "they go beyond the last row"
                self._lost[reason].append(f"line {position + 1}")
            elif row and self._has_its_unit(row, labels[1:] if has_ids else labels, titles):
                self._fill(row, values, months, width)
        return self._reported(has_ids=has_ids, has_months=bool(months), has_totals=len(body) < len(below))

    def _is_total(self, line: Line) -> bool:
        return any(_IS_TOTAL.match(cell) and fold(cell) not in self._named for cell in line[:2])

    def _label_columns(self, body: Sequence[Line]) -> int:
        """Return how many columns at the left of a block with no headings hold names, and not values."""
        lines, width = [line for line in body if any(line)], 0
        while lines and width < max(map(len, lines)) - 1:
            cells = [line[width] for line in lines if len(line) > width]
            # A long block also has the ids of other pages, which may be numbers like any other.
            are_ids = width == 0 and 2 * sum(fold(cell) in self._named for cell in cells) >= min(len(cells), _MANY_IDS)
            are_words = 2 * sum(cell not in _BLANKS and not meanings_of(cell) for cell in cells) > len(cells)
            if not (are_ids or are_words):
                break
            width += 1
        return width

    def _is_alike(self, row: MonthlySheetRow) -> bool:
        return row.series.key == self._at.row.series.key

    def _row_named(self, labels: Sequence[str], titles: Sequence[str]) -> MonthlySheetRow | None:
        """Return the first free row that a line's labels name: an id, a measure or unit, or both.

        If they name no measure, the block's title may. Otherwise it is the measure that the block was pasted into.
        """
        rows, words = self._named.get(fold(labels[0])), labels[1:]
        if rows is None and self._grid.is_of_one_asset:  # the labels name a measure, or the asset itself
            subject = self._at.row.series.subject
            rows, words = [row for row in self._grid.rows if row.year == self._at.row.year], labels
            if not (fold(labels[0]) in map(fold, (subject.id, subject.title)) or self._of_measure(rows, words)):
                return None
        elif rows is None:
            return None
        fitting = self._of_measure(rows, words) or self._of_measure(rows, titles) or list(filter(self._is_alike, rows))
        row = next((row for row in fitting if id(row) not in self._taken), None)
        self._taken.add(id(row))
        return row

    def _of_measure(self, rows: Sequence[MonthlySheetRow], labels: Sequence[str]) -> list[MonthlySheetRow]:
        """Return the rows of the one measure that the labels name, as "LNG" or "km" do, or else []."""
        words = {fold(word) for label in labels for word in (label, *re.findall(r"\w+", label))}
        by_name = [row for row in rows if words & {fold(row.series.fuel or row.measure_name), fold(row.measure_name)}]
        by_kind = [row for row in rows if row.series.measure.value in words]
        by_unit = [row for row in rows if self._unit_of(row) in _units_in(labels)]
        return next((some for some in (by_name, by_kind, by_unit) if len({row.series.key for row in some}) == 1), [])

    def _has_its_unit(self, row: MonthlySheetRow, labels: Sequence[str], titles: Sequence[str]) -> bool:
        """Return whether the line may go into the row. It may not if it says that it is in another unit."""
        stated, own = _units_in(labels) or _units_in(titles), self._unit_of(row)
        if own and stated and own not in stated:
            theirs = write_list([write_unit(name) for name in sorted(stated)])
            self._lost[f"the block is in {theirs}, and the row in {write_unit(own)}"].append(row.label)
            return False
        return True

    def _fill(self, row: MonthlySheetRow, values: dict[int, str], months: dict[int, Month], width: int) -> None:
        first = self._at.column if row.is_odometer else max(self._at.column, 1)
        for position, text in values.items():
            if months and position not in months:
                continue  # a column of totals or remarks
            month = months[position] if months else Month(first + position - width)
            cell = self._cell(row, month)
            if month.number > 12:
                self._lost["they go beyond December"].append(row.label)
            elif cell is None:
                self._lost["they are of a year that is not shown here"].append(str(month.year))
            elif not cell.span:
                self._lost["the asset was not in service in those months"].append(row.label)
            elif not cell.is_open:
                self._lost["those months cannot be typed in"].append(cell.label)
            elif not meanings_of(text):
                self._lost["they are not numbers"].append(f"“{text[:40]}”")
            else:
                self._result.texts[cell.name], self._filled[cell.name] = text, cell

    def _cell(self, row: MonthlySheetRow, month: Month) -> MonthlySheetCell | None:
        """Return the row's cell for a month. A month of another year is in that year's row, if the grid has it."""
        rows = [row]
        if month.year not in (None, row.year):
            rows = [other for other in self._grid.rows if other.year == month.year and other.continues(row)]
        return next((cell for other in rows for cell in other.cells if cell.column == month.number), None)

    def _reported(self, *, has_ids: bool, has_months: bool, has_totals: bool) -> Pasted:
        result = self._result
        measures = dict.fromkeys(cell.row.measure_name for cell in self._filled.values())
        into = f" into {write_list([f'“{name}”' for name in measures])}" if measures else ""
        result.notes.append(f"Pasted {write_count(len(result.texts), 'value')}{into}.")
        matched = {"rows by the first column": has_ids, "months by their headings": has_months}
        if result.texts and any(matched.values()):
            result.notes.append(f"Matched {write_list([what for what, is_so in matched.items() if is_so])}.")
        if has_totals:
            result.notes.append("The block's totals were skipped.")
        for reason, places in self._lost.items():
            result.problems.append(f"Not pasted, because {reason}: {write_some(list(dict.fromkeys(places)), 5)}.")
        return result


def _units_in(labels: Sequence[str]) -> set[str]:
    return {named.name for label in labels if (named := unit_in(label))}
