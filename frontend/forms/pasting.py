"""Putting a block of cells that was copied from a spreadsheet into the monthly grid.

Labels choose the rows, and headings choose the months. A value whose label or heading has no cell is reported, and the
rest are pasted. What has no label or heading is placed by its position, and then the block must fit as a whole.
Position never chooses the asset if the block holds an id, or if there is no cursor and the grid has several assets.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from frontend.forms.pasted_block import Block, Cells, Line, Month, UnclearBlockError, cells_of, month_of
from frontend.forms.pasted_log import log_in
from frontend.forms.pasted_measures import Measures, is_general, units_in
from frontend.shown.grid import MonthlySheetCell, MonthlySheetRow
from frontend.shown.grid_layout import MonthlyGrid
from methodologies.common.inputs.records import Subject
from methodologies.trace.wording import write_count, write_list, write_month, write_some, write_unit
from monitoring.imports.reader.sheets import TOTAL
from monitoring.imports.reader.units import outside_brackets
from monitoring.imports.reader.words import fold, says, words_of
from monitoring.values.spelling import meanings_of

MOST_CHARACTERS = 200_000
_IS_TOTAL = re.compile(rf"(?i)\s*({TOTAL}|sum|(?P<average>average))\b")
_MOST_LABELS = 6  # of one line; any more are remarks
_LONGEST_LABEL = 120  # characters
_LONGEST_ID = 6  # words, where an id is looked for within a cell

Rows = list[MonthlySheetRow]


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


def paste(
    grid: MonthlyGrid,
    text: str,
    at: MonthlySheetCell,
    unit_of: Callable[[MonthlySheetRow], str],
    assets: Iterable[Subject],
    *,
    has_cursor: bool,
) -> Pasted:
    """Return what goes where when `text` is pasted at a cell. `unit_of` gives the unit that a row is typed in.

    `assets` are all of the project's, on whichever page. Without a cursor, `at` stands only for a measure.
    """
    if len(text) > MOST_CHARACTERS:
        return Pasted(problems=["That block is too large to paste. Import it as a file."])
    try:
        return _Paste(grid, at, unit_of, assets, has_cursor=has_cursor).of(cells_of(text))
    except UnclearBlockError as unclear:
        return Pasted(problems=["Nothing was pasted.", str(unclear)])


class _LabelledLine(NamedTuple):
    """A line of the block, with what its labels say."""

    line: Line
    rows: Rows  # the rows of the asset or year that they name, if they name one
    words: list[str]  # the labels without that name
    measure: str  # the key of the measure that they name, or ""
    total: re.Match[str] | None  # the word by which they call it a total or an average

    @property
    def name(self) -> str:
        return f"“{' '.join(self.line.labels)[:40]}”"


class _Paste:
    def __init__(
        self,
        grid: MonthlyGrid,
        at: MonthlySheetCell,
        unit_of: Callable[[MonthlySheetRow], str],
        assets: Iterable[Subject],
        *,
        has_cursor: bool,
    ) -> None:
        self._grid, self._at, self._unit_of, self._has_cursor = grid, at, unit_of, has_cursor
        assets = list(assets)
        self._exact_ids = {asset.id for asset in assets}
        self._ids = {fold(name): asset.id for asset in assets if asset.id for name in (asset.title, asset.id)}
        self._why_ids_are_needed = ""  # empty if values without an id may go to the asset that they were pasted into
        self._first_month = at.column if at.row.is_odometer else max(at.column, 1)
        self._named: defaultdict[str, Rows] = defaultdict(list)
        for row in grid.rows:
            subject = row.series.subject
            names = {str(row.year)} if grid.is_of_one_asset else {subject.id or subject.title, subject.title}
            for name in set(map(fold, names)):
                self._named[name].append(row)
        self._own_rows = [  # those of the asset and the year that the block was pasted into
            row for row in grid.rows if (row.series.subject.id, row.year) == (at.row.series.subject.id, at.row.year)
        ]
        self._has_several_assets = len({row.series.subject.id for row in grid.rows}) > 1
        self._measures = Measures(grid.rows, unit_of)
        self._filled: dict[str, MonthlySheetCell] = {}
        self._result = Pasted()
        self._lost: defaultdict[str, list[str]] = defaultdict(list)  # the places of values, by the reason

    def of(self, table: list[Cells]) -> Pasted:
        block = log_in(
            table,
            self._is_id,
            lambda cell: self._measures.named_in([cell[:_LONGEST_LABEL]]),
            has_several_assets=len(set(self._ids.values())) > 1,
        ) or Block.of(table, lambda cell: fold(cell) in self._named)
        self._why_ids_are_needed = self._need_for_ids(block, table)
        lines = [self._labelled(line) for line in block.lines]
        if block.is_log:
            lines = self._readings_of_log(block, lines)
        elif block.is_turned:  # a column of words holds remarks
            lines = [line for line in lines if line.measure or line.rows or not _is_text(line.line)]
        lines = self._without_totals(lines)
        if block.is_log or any(line.line.labels for line in lines if line.line.values or line.rows):
            self._place_by_labels(block, [line for line in lines if line.line.values])
        else:
            self._place_by_position(block, [line.line.values for line in lines])
        self._drop_thousands_separators(block)
        return self._reported(block)

    def _is_id(self, cell: str) -> bool:
        """Return whether the cell is an asset's id. A number must be spelled like it, since 10.1 is not bus 101."""
        return cell in self._exact_ids if meanings_of(cell) else fold(cell) in self._ids

    def _ids_in(self, cell: str) -> list[str]:
        """Return the ids that the cell is, or has among its words."""
        if self._is_id(cell):
            return [self._ids[fold(cell)]]
        if meanings_of(cell) or month_of(cell, True):
            return []
        words = words_of(cell)
        runs = ("".join(words[at : at + count]) for at in range(len(words)) for count in range(1, _LONGEST_ID + 1))
        return [self._ids[run] for run in runs if run in self._ids]

    def _need_for_ids(self, block: Block, table: list[Cells]) -> str:
        """Return why only an id may choose the asset of a value, or "" if the place of pasting may."""
        harmless = None if self._has_several_assets else self._at.row.series.subject.id
        cells = dict.fromkeys(cell for line in table for cell in line)
        if held := next((name for cell in cells for name in self._ids_in(cell) if name != harmless), None):
            return f"The block holds the id “{held}”, but does not show which values belong to which asset here."
        if block.is_log or (self._has_several_assets and not self._has_cursor):
            return "The block does not say which asset its values belong to."
        return ""

    def _without_asset(self) -> UnclearBlockError:
        """Return the error for a block whose values have no asset, which names the shapes that work."""
        if self._grid.is_of_one_asset:
            return UnclearBlockError(
                f"{self._why_ids_are_needed} This page is only for {self._at.row.title}. "
                "Copy its values alone, or choose “All assets” and paste there."
            )
        return UnclearBlockError(
            f"{self._why_ids_are_needed} Three shapes work: a line for each asset and month (the month, the id, "
            "then a column for each measure); ids down the side and months across the top; or months down the side "
            "and ids across the top. A block with no ids can be pasted straight into a cell of its asset."
        )

    def _readings_of_log(self, block: Block, lines: list[_LabelledLine]) -> list[_LabelledLine]:
        """Return the lines of a log that have an asset and a measure, and report the others."""
        for stray in block.strays:
            if not _IS_TOTAL.match(stray):
                self._lost["their lines lack a month or an id"].append(f"“{stray[:40]}”")
        readings = []
        for line in lines:
            name, *headings = (label[:_LONGEST_LABEL] for label in line.line.labels)
            if not line.rows:
                if not _IS_TOTAL.match(name):
                    self._lost["this page has no row for these names"].append(f"“{name[:40]}”")
            elif (line.measure or block.value_columns == 1) and all(
                is_general(heading) or self._measures.named_in([heading]) for heading in headings
            ):
                readings.append(line)
            else:
                self._lose_heading(" ".join(headings))
        return readings

    def _lose_heading(self, heading: str) -> None:
        known = write_some(self._measures.names, 6)
        self._lost[f"these headings name no measure of this table (it has {known})"].append(
            f"“{heading[:40]}”" if heading else "a column with no heading"
        )

    def _drop_thousands_separators(self, block: Block) -> None:
        """Write "4,260" as "4260" if the block shows its decimal mark to be the other one, as "836.3" does."""
        meanings = (meanings_of(text) for line in block.lines for text in line.values.values())
        marks = {mark for meaning in meanings if len(meaning) == 1 for mark in meaning}
        if len(marks) != 1:
            return
        [mark] = marks
        for name, text in self._result.texts.items():
            meaning = meanings_of(text)
            if mark not in text and len(set(meaning.values())) > 1:
                self._result.texts[name] = f"{meaning[mark]:f}"

    def _labelled(self, line: Line) -> _LabelledLine:
        labels = [label[:_LONGEST_LABEL] for label in line.labels[:_MOST_LABELS]]
        rows, words = self._split_name(labels)
        if rows and labels[0] in self._exact_ids:  # "1-11" is not "11-1", although they are compared without hyphens
            rows = [row for row in rows if row.series.subject.id == labels[0]]
        total = next(filter(None, map(_IS_TOTAL.match, words)), None)
        return _LabelledLine(line, rows, words, self._measures.named_in(words), total)

    def _split_name(self, labels: list[str]) -> tuple[Rows, list[str]]:
        """Return the rows of the asset or year that the labels start with, as "B1 gas" does, and the other words."""
        are_years_unsafe = self._grid.is_of_one_asset and self._why_ids_are_needed  # a year names no asset
        first = labels[0].split() if labels and not are_years_unsafe else []
        for count in range(len(first), 0, -1):
            name, rest = " ".join(first[:count]), " ".join(first[count:])
            rows = self._named.get(fold(name), [])
            if len({row.series.subject.id for row in rows}) > 1:  # ids such as "1-11" and "11-1"
                rows = [row for row in rows if row.series.subject.id == name]
            if rows and (not rest or self._measures.named_in([rest])):
                return rows, list(filter(None, [rest, *labels[1:]]))
        subject = self._at.row.series.subject
        if labels and fold(labels[0]) in map(fold, (subject.id, subject.title)):
            return self._own_rows, labels[1:]
        return [], labels

    def _without_totals(self, lines: list[_LabelledLine]) -> list[_LabelledLine]:
        """Return the lines that are data. One that is called a total is data if the block has none of its parts."""
        parts = [line for line in lines if line.line.values and not line.total]
        measures = {line.measure for line in parts}
        may_be_of_any = any(not line.measure and (line.rows or not line.words) for line in parts)

        def is_data(line: _LabelledLine) -> bool:
            if not line.total:
                return True
            has_parts = may_be_of_any or line.measure in measures if line.measure else bool(parts)
            return not (has_parts or line.total["average"])

        data = list(filter(is_data, lines))
        if len(data) < len(lines):
            self._result.notes.append("The block's totals were skipped.")
        return data

    def _place_by_labels(self, block: Block, lines: list[_LabelledLine]) -> None:
        # Where some lines name their measure, one that does not is of something else, such as a price.
        names_measures = any(line.measure for line in lines)
        usual = "" if names_measures else self._measures.named_in(block.titles) or self._at.row.series.key
        has_ids = any(line.rows for line in lines)
        if lines and not has_ids and self._why_ids_are_needed:
            if not any(line.words and not self._is_of_own_asset(line) for line in lines):
                raise self._without_asset()
            names = write_some([line.name for line in lines if line.words and not self._is_of_own_asset(line)], 5)
            raise UnclearBlockError(f"This page has no row for these names: {names}. {self._without_asset()}")
        taken: dict[MonthlySheetRow, _LabelledLine] = {}
        for line in lines:
            rows = line.rows or (self._own_rows if not has_ids and self._is_of_own_asset(line) else [])
            rows = [row for row in rows if row.series.key == (line.measure or usual)]
            rows = [row for row in rows if _names_place(line.words, row)] or rows
            if not line.line.labels:
                self._lost["they have no label"].append(f"“{next(iter(line.line.values.values()))[:40]}”")
            elif self._has_second_id(line):
                self._lost["their labels hold two ids"].append(line.name)
            elif not (rows or line.measure) and line.words and (line.rows or not has_ids):
                self._lose_heading(" ".join(line.words))
            elif not rows:
                self._lost["this page has no row for these names"].append(line.name)
            elif rows := self._in_their_unit(rows, line.words, block.titles):
                row = next((row for row in rows if row not in taken), None)
                if row is None:
                    raise UnclearBlockError(
                        f"{taken[rows[0]].name} and {line.name} would both go into the row “{rows[0].label}”. "
                        "Copy only one of them, or their total."
                    )
                taken[row] = line
                if line.total and not line.rows and self._has_several_assets:
                    self._result.problems.append(f"{line.name} is a total: check that it is of {row.title} alone.")
                self._fill(row, line.line.values, block.months)
        if self._filled:
            self._result.notes.append("Matched rows by their labels.")

    def _has_second_id(self, line: _LabelledLine) -> bool:
        """Return whether the labels go on to name another asset, as a vehicle's id after its group's does."""
        names = {name for word in line.words for name in self._ids_in(word) if not self._measures.named_in([name])}
        return bool(line.rows and names - {line.rows[0].series.subject.id})

    def _is_of_own_asset(self, line: _LabelledLine) -> bool:
        """Return whether a line with no known id is of the asset that it was pasted into.

        Among several assets, its labels must say no more than what is measured, since another word may be an id.
        """
        if not (line.measure or line.total):
            return False
        words = (word for label in line.words for word in outside_brackets(label).split())
        return not self._has_several_assets or all(
            self._measures.named_in([word]) or is_general(word) or _IS_TOTAL.match(word) or fold(word) == "fuel"
            for word in words
        )

    def _place_by_position(self, block: Block, lines: list[dict[int, str]]) -> None:
        while lines and not lines[-1]:
            lines.pop()
        if lines and self._why_ids_are_needed:
            raise self._without_asset()
        if block.is_turned:
            lines = list(filter(None, lines))
            if len(lines) > 1:
                raise UnclearBlockError(
                    f"The block has {len(lines)} columns of values, and nothing says which is which. "
                    f"Copy it with a heading over each, such as {self._example()}, or paste one column at a time."
                )
        start = self._start(block.titles)
        onward = self._grid.rows[self._grid.rows.index(start) :]
        rows = [row for row in onward if row.series.key == start.series.key]
        months = block.months
        if len(lines) > len(rows):
            is_column = not months and all(values.keys() <= {0} for values in lines)
            is_last = all(row.series.subject.id == start.series.subject.id for row in rows)
            # A block of one measure with a line too many must not be dealt out over the rows of all measures.
            is_whole = len(rows) == 1 or not any(row.is_in_use for row in onward[len(lines) :])
            fits_screen = is_whole and not self._measures.named_in(block.titles) and _fits(lines, onward)
            # Down the side may be the months, and across the top the measures.
            width = 1 + max(max(values, default=0) for values in lines)
            fits_turned = not months and _fits([{0: ""}] * width, [row for row in onward if row in self._own_rows])
            fits_turned = fits_turned and self._first_month + len(lines) <= 13
            if fits_screen and not fits_turned:
                rows = onward
                self._result.notes.append("The block has no labels, so it filled the rows as they stand here.")
            elif is_column and is_last and not fits_screen:
                lines, months = [{at: values[0] for at, values in enumerate(lines) if values}], self._months(lines)
                self._result.notes.append("The column was taken as one month after another.")
            else:
                raise UnclearBlockError(self._why_unclear(len(lines), rows, may_fit=fits_screen))
        elif len(lines) > 1:
            self._result.notes.append("The block has no labels, so each line went to the next row of that measure.")
        for row, values in zip(rows, lines, strict=False):
            if values and self._in_their_unit([row], [], block.titles):
                self._fill(row, values, months)

    def _start(self, titles: Sequence[str]) -> MonthlySheetRow:
        """Return the row that the block was pasted into, or that asset's row of the measure in the block's title."""
        measure = self._measures.named_in(titles)
        return next((row for row in (self._at.row, *self._own_rows) if row.series.key == measure), self._at.row)

    def _months(self, column: Sequence[object]) -> dict[int, Month]:
        """Return a month for each line of a column, from the one that it was pasted into."""
        numbers = (max(self._first_month, 1) - 1 + at for at in range(len(column)))
        months = [Month(number % 12 + 1, self._at.row.year + number // 12) for number in numbers]
        if self._first_month == 0:  # an odometer's opening value comes first
            months = [Month(0), *months[:-1]]
        if self._cell(self._at.row, months[-1]) is None:
            raise UnclearBlockError(self._beyond_december(len(column)))
        return dict(enumerate(months))

    def _example(self) -> str:
        names = list(dict.fromkeys(f"“{row.measure_name}”" for row in self._own_rows))[:2]
        return " and ".join(names) if len(names) > 1 else "an asset's id"

    def _why_unclear(self, count: int, rows: Rows, *, may_fit: bool) -> str:
        if may_fit:
            why = f"The block's {count} lines could be months, or the rows of this table."
        else:
            room = write_count(len(rows), "row")
            why = f"The block has {count} lines and no labels, and “{rows[0].measure_name}” has {room} from there on."
        labels = "the ids" if self._has_several_assets else f"labels such as {self._example()}"
        return f"{why} Copy it with its months and with {labels}, or paste one row of the table at a time."

    def _beyond_december(self, count: int) -> str:
        return (
            f"From that cell on, {count} months would go beyond December. "
            "Paste into the cell of the block's first month, or copy the months' names with it."
        )

    def _in_their_unit(self, rows: Rows, labels: Sequence[str], titles: Sequence[str]) -> Rows:
        """Return the rows that a line may go into, which are not those in another unit than the one it states."""
        stated = units_in(labels) or units_in(titles)
        fitting = [row for row in rows if not stated or self._unit_of(row) in ("", *stated)]
        if not fitting:
            theirs, own = write_list([write_unit(name) for name in sorted(stated)]), write_unit(self._unit_of(rows[0]))
            self._lost[f"the block is in {theirs}, and the row in {own}"].append(rows[0].label)
        return fitting

    def _fill(self, row: MonthlySheetRow, values: dict[int, str], months: dict[int, Month]) -> None:
        first = self._first_month if row.is_odometer else max(self._first_month, 1)
        if not months and first + max(values) > 12:
            raise UnclearBlockError(self._beyond_december(max(values) + 1))
        for position, text in values.items():
            month = months[position] if months else Month(first + position)
            cell = self._cell(row, month)
            if cell is None:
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

    def _reported(self, block: Block) -> Pasted:
        result = self._result
        if result.texts and block.months:
            result.notes.append("Matched months by their headings.")
        if result.texts:
            result.notes.insert(0, f"Pasted {write_count(len(result.texts), 'value')} {self._where()}.")
        elif self._lost:
            result.notes.insert(0, "Nothing was pasted.")
        else:
            result.notes.insert(0, "Nothing was pasted, because the block has no values.")
        for reason, places in self._lost.items():
            result.problems.append(f"Not pasted, because {reason}: {write_some(list(dict.fromkeys(places)), 5)}.")
        return result

    def _where(self) -> str:
        """Return the measures, assets and months of the filled cells, for the user to check."""
        cells = self._filled.values()
        measures = write_list(list(dict.fromkeys(f"“{cell.row.measure_name}”" for cell in cells)))
        assets = write_some(list(dict.fromkeys(cell.row.title for cell in cells)), 3)
        days = sorted(cell.span.last for cell in cells)
        months = " to ".join(dict.fromkeys(map(write_month, (days[0], days[-1]))))
        return f"into {measures} of {assets}, {months}"


def _fits(lines: Sequence[dict[int, str]], rows: Rows) -> bool:
    """Return whether there is a row for each line, and no value would go into one that is not in use that year."""
    return len(lines) <= len(rows) and all(row.is_in_use for row, values in zip(rows, lines, strict=False) if values)


def _names_place(labels: Sequence[str], row: MonthlySheetRow) -> bool:
    """Return whether the labels name the row's product, meter or route."""
    return any(says(label, row.place.values()) for label in labels)


def _is_text(line: Line) -> bool:
    return bool(line.values) and not any(map(meanings_of, line.values.values()))
