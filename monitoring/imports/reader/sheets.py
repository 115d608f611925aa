"""A sheet: its title rows, its header, its columns and the rows under them."""

import re
from collections.abc import Sequence
from copy import copy
from functools import cached_property
from typing import Self

import polars as pl

from monitoring.imports.reader import dates, headers
from monitoring.imports.reader.files import (
    MAX_BYTES,
    MAX_ROWS,
    TOO_LARGE,
    File,
    Lines,
    lines_of,
    too_many_rows,
    unpacked_size,
)
from monitoring.imports.reader.headings import timed_headings
from monitoring.imports.reader.mapping import ABOUT_THE_SHEET, FILE_NAME, SHEET_NAME, TITLE, Mapping
from monitoring.imports.reader.numbers import is_number
from monitoring.imports.reader.surplus import has_spilled, has_surplus, joined_at
from monitoring.imports.reader.words import fold
from monitoring.imports.reader.workbooks import MERGED, NUMBER, SEPARATOR

MAX_COLUMNS = 1000
_HEADER_WITHIN = 50  # rows that have anything in them
_MOST_FOOTNOTES = 20
_MOST_LOOKED_AT = 300  # how many rows are tried as the start of another table
_OF_A_PAGE = re.compile(r"(?i)\b(page|seite|p[aá]gina|continued|cont'?d|printed)\b")
TOTAL = "((grand |sub[ -]?)?(totals?|totale|totaal|totaux)|(zwischen|gesamt)?summe|gesamt)"


class Sheet:
    """A sheet or text file, split into titles, a header and data. Rows are numbered as a spreadsheet shows them.

    `data` has the number (`row`) and the text (`line`) of each row under the header.
    """

    def __init__(
        self,
        lines: Lines,
        header_row: int | None,
        wanted: Sequence[str] = (),
        *,
        header_rows: int | None = None,
        last_row: int | None = None,
    ) -> None:
        self.file, self.name, self.note, self.hidden = lines.file, lines.sheet, lines.note, lines.hidden
        self.member, self.separator, self.split_at = lines.member, lines.separator, lines.split_at
        self.parts: list[str] = []  # if the sheet is unpivoted: its columns of values, such as "km" and "kg"
        self.source, self._all = lines, lines.lines
        numbered = lines.lines.alias("line").to_frame().with_row_index("row", 1)
        self._lines = numbered.filter(~pl.col("line").str.contains(rf"^[\s{self._parting}]*$"))
        self._top = {row: self._headings(row) for row in self._lines["row"].head(_HEADER_WITHIN)}
        likeliest = header_row or headers.likeliest_header(self._top, {fold(name) for name in wanted})
        self.header_row, found_rows = headers.rows_around(likeliest, self._headings, is_first=bool(header_row))
        self.header_rows = header_rows or found_rows
        self._header = headers.joined_header([self._headings(self.header_row + i) for i in range(self.header_rows)])
        if len(self._header) > MAX_COLUMNS:
            raise self.file.refusal(f"A table may have up to {MAX_COLUMNS:,} columns.")
        self.data = self._lines.filter(pl.col("row") >= self.header_row + self.header_rows)
        self._stated_last_row = last_row

    def __str__(self) -> str:
        if self.member:
            return f"{self.name} in {self.file.name}"
        return f"{self.file.name}, sheet “{self.name}”" if self.name else self.file.name

    @property
    def _parting(self) -> str:
        """Return the separator as a regular expression."""
        return rf"\x{ord(self.separator):02x}"

    @property
    def key(self) -> str:
        """Return the name by which a mapping chooses the sheet."""
        return self.name or self.file.name

    def is_chosen(self, mapping: Mapping) -> bool:
        if mapping.sheets:
            return any(fold(name) == fold(self.key) for name in mapping.sheets)
        return not self.hidden

    @property
    def size(self) -> int:
        return len(self.data)

    @property
    def width(self) -> int:
        return len(self._header)

    def cells_of(self, row: int) -> list[str]:
        """Return a row's cells as a spreadsheet shows them."""
        return self._cells(self._all[row - 1]) if 0 < row <= len(self._all) else []

    def _cells(self, line: str) -> list[str]:
        return [cell.strip().lstrip(MERGED + NUMBER)[:200] for cell in line.split(self.separator, MAX_COLUMNS)]

    def _headings(self, row: int) -> list[str]:
        """Return a row's cells, with a blank for each that is merged with the cell above."""
        line = self._all[row - 1] if 0 < row <= len(self._all) else None
        return [] if line is None else self._cells(re.sub(f"{MERGED}[^{SEPARATOR}]*", "", line))

    @property
    def title_rows(self) -> list[int]:
        return [row for row in self._top if row < self.header_row]

    @cached_property
    def titles(self) -> list[str]:
        """Return the texts above the header. If another table is above, return only the texts between the two."""
        rows = self.title_rows
        if self.earlier_table or self.header_row not in self._top:
            rows = self._lone_cells_above(self.header_row)
        return [cell for row in rows for cell in self._headings(row) if cell]

    def _lone_cells_above(self, row: int) -> list[int]:
        rows: list[int] = []
        for above in self._lines.filter(pl.col("row") < row)["row"].tail(3).reverse():
            if sum(map(bool, self._headings(above))) > 1:
                break
            rows.insert(0, above)
        return rows

    @cached_property
    def earlier_table(self) -> int | None:
        """Return the row number of the header of another table above this one, or None. Its rows are not titles."""
        names = [text for texts in self._header for text in texts]
        for row in self.title_rows:
            cells, below = self._top[row], self._top.get(row + 1, [])
            is_header = (
                sum(map(bool, cells)) > 1 and headers.shared_headings(cells, names) and headers.is_all_headings(cells)
            )
            if is_header and row + 1 < self.header_row and any(map(is_number, below)):
                return row
        return None

    @cached_property
    def next_table(self) -> int | None:
        """Return the header row's number of a table under this one, if there is one."""
        header, line = self._headings(self.header_row), pl.col("line")
        first = next((cell for cell in header if cell), "")
        has_no_number = ~line.str.contains(rf"(^|{self._parting})[\s\x01]*-?\d")
        starts_alike = line.str.strip_chars_start(f" {self.separator}").str.starts_with(first + self.separator)
        for row in self.data.slice(1).filter(has_no_number | starts_alike)["row"].head(_MOST_LOOKED_AT):
            cells = self._headings(row)
            if sum(map(bool, cells)) > 1 and row < self.data["row"][-1] and self._starts_a_table(row, cells, header):
                return int(row)
        return None

    def _starts_a_table(self, row: int, cells: list[str], own: list[str]) -> bool:
        if not headers.is_all_headings(cells):
            return False
        if [fold(cell) for cell in cells if cell] != [fold(cell) for cell in own if cell]:
            stands_apart = not any(self._headings(row - 1)) and any(map(is_number, self._headings(row + 1)))
            return stands_apart or headers.shared_headings(cells, own) > 0
        # The same header again is that of a printed page, unless a new title gives it another meaning.
        titles = [cell for above in self._lone_cells_above(row) for cell in self._headings(above) if cell]
        return any(title not in self.titles and not _OF_A_PAGE.search(title) for title in titles)

    @cached_property
    def last_row(self) -> int | None:
        """Return the number of the table's last row, or None if the table runs to the end of the sheet.

        The mapping's `last_row` is used if it is set. Otherwise the table ends before the next table and its titles.
        """
        if self._stated_last_row or not self.next_table:
            return self._stated_last_row
        return min([self.next_table, *self._lone_cells_above(self.next_table)]) - 1

    @cached_property
    def footnotes(self) -> dict[int, str]:
        """Return the one-cell notes under the table, such as "End of report", by row number."""
        notes = {}
        for row in self.table["row"].slice(1).tail(_MOST_FOOTNOTES).reverse():
            cells = [cell for cell in self.cells_of(row) if cell]
            if len(cells) != 1 or self.width < 2 or len(re.findall(r"[^\W\d_]{2,}", cells[0])) < 2:
                break
            notes[row] = cells[0]
        return notes

    @property
    def table(self) -> pl.DataFrame:
        return self.data.filter(pl.col("row") <= self.last_row) if self.last_row else self.data

    @cached_property
    def columns(self) -> dict[str, int]:
        """Return the columns' positions by name."""
        rows = [*self._top.values(), *map(self._cells, self.data["line"].head(_HEADER_WITHIN))]
        return headers.names_of(self._header, {index for cells in rows for index, cell in enumerate(cells) if cell})

    def position(self, column: str) -> int | None:
        """Return a column's position, or None unless exactly one matches.

        Case and punctuation are ignored, and `column` may be just one row's text in a header of several rows.
        """
        if column in self.columns:
            return self.columns[column]
        matches = [index for name, index in self.columns.items() if fold(column) == fold(name)] or [
            index
            for index in self.columns.values()
            for text in self._header[index]
            if fold(column) in (fold(text), fold(f"{text} (column {headers.letters(index)})"))
        ]
        return matches[0] if len(matches) == 1 else None

    def has(self, column: str) -> bool:
        return column in ABOUT_THE_SHEET or self.position(column) is not None

    def about(self, column: str) -> str:
        """Return the file's name, the sheet's name or the title, for one of the pseudo-columns in `ABOUT_THE_SHEET`."""
        return {FILE_NAME: self.file.name, SHEET_NAME: self.name, TITLE: ", ".join(self.titles)[:200]}[column]

    @cached_property
    def months(self) -> list[str]:
        """Return the names of the columns that are headed by months, if there are several."""
        names = [name for name in self.columns if dates.heads_a_month(name)]
        return names if len(names) > 1 else []

    @cached_property
    def timed(self) -> str:
        """Return the time step of a series of columns, such as "month" for the headings "Jan", "Feb" and "Mar".

        Return "" if the headings form no series in time.
        """
        return timed_headings(list(self.columns))[0]

    def sample(self, size: int = 200) -> dict[str, list[str]]:
        """Return the cells of about `size` evenly spaced rows, by column name.

        If a column is blank in all of those, a few rows in which it is filled are added.
        """
        lines = self.table["line"].head(len(self.table) - len(self.footnotes))
        rows = [self._cells(line) for line in lines.gather_every(max(1, len(lines) // size) | 1)]
        if len(rows) < len(lines):
            filled = {index for cells in rows for index, cell in enumerate(cells) if cell}
            for index in [index for index in self.columns.values() if index not in filled][:20]:
                pattern = rf"^(?:[^{self._parting}]*{self._parting}){{{index}}} *[^{self._parting} ]"
                rows += map(self._cells, lines.filter(lines.str.contains(pattern)).head(3))
        return {name: [row[index] if index < len(row) else "" for row in rows] for name, index in self.columns.items()}

    def starts_with(self, text: str) -> bool:
        """Return whether one of the sheet's first rows has a cell with that text."""
        return any(fold(cell) == fold(text) for cells in self._top.values() for cell in cells)

    def with_data(self, data: pl.DataFrame, names: Sequence[str] = ()) -> Self:
        """Return a copy of the sheet with `data` as its rows. If `names` are given, they replace the headings."""
        other = copy(self)
        other.data = data
        vars(other).update(
            last_row=self.last_row,
            next_table=self.next_table,
            titles=self.titles,
            columns=self.columns,
            footnotes=self.footnotes,
        )
        if names:
            columns = {name: index for index, name in enumerate(names)}
            vars(other).update(_header=[(name,) for name in names], columns=columns, months=[], timed=self.timed)
        return other

    def cells(self, columns: Sequence[str]) -> pl.DataFrame:
        """Return a frame of `row` numbers and the cells of `columns`, named "0", "1"... A missing column is blank."""
        positions = {column: self.position(column) for column in columns if column not in ABOUT_THE_SHEET}
        needed = max((index for index in positions.values() if index is not None), default=0)

        def cell(column: str) -> pl.Expr:
            if (index := positions.get(column)) is None:
                return pl.lit(self.about(column) if column in ABOUT_THE_SHEET else "")
            text = pl.col("cells").struct[index].fill_null("").str.strip_chars()
            # This is how exports keep leading zeros.
            return text.str.replace(r'^="(.*)"$', "$1") if has_formulas else text

        has_formulas = self.data["line"].str.contains('="', literal=True).any()
        cut = self.data.lazy().with_columns(cells=pl.col("line").str.split_exact(self.separator, needed))
        wanted = (cell(column).alias(str(index)) for index, column in enumerate(columns))
        return cut.select("row", *wanted).collect(engine="streaming")

    def frame(self, columns: Sequence[str]) -> pl.DataFrame:
        """Return the frame from `cells(columns)` with a `surplus` column, true for rows with too many cells."""
        return self.cells(columns).with_columns(surplus=self.surplus)

    @cached_property
    def surplus(self) -> pl.Series:
        """Return for each row whether it has more cells than the header.

        Extra blank cells at the end do not count, unless the row seems to have an unquoted number such as 1,040.
        """
        headings = [" ".join(texts) for texts in self._header]
        return has_surplus(self.data["line"], self.separator, headings, is_split_at_commas=self.split_at == ",")

    def spilled(self, column: str) -> pl.Series:
        """Return for each row whether a number in `column` seems to be split at an unquoted comma, as in 1,040.

        This is detected only if the next column, which then holds the 040, has a heading such as "Notes" or "Remarks".
        """
        position = self.position(column)
        if position is None or self.split_at != "," or position + 1 >= self.width:
            return pl.repeat(False, self.size, eager=True)
        return has_spilled(self.data["line"], self.separator, position, " ".join(self._header[position + 1]))

    def rejoined(self, column: str) -> Self:
        """Return the sheet with numbers that a comma split in `column`, such as 1 and 040, joined again."""
        if (index := self.position(column)) is None:
            return self
        line = joined_at(index, self.width, self.separator, self.split_at or ",", self.surplus | self.spilled(column))
        other = self.with_data(self.data.with_columns(line=line))
        vars(other).pop("surplus")
        other.separator = SEPARATOR
        return other


def sheets_of(files: Sequence[File], mapping: Mapping) -> list[Sheet]:
    """Return the files' sheets that have any rows. Raise `RefusedError` if a file has none, or a limit is exceeded."""
    sheets: list[Sheet] = []
    if len(files) > 1 and sum(map(unpacked_size, files)) > MAX_BYTES:
        raise files[-1].refusal(TOO_LARGE)
    for file in files:
        file_sheets = [sheet_of(lines, mapping) for lines in lines_of(file, mapping)]
        if not any(sheet.size for sheet in file_sheets):
            raise file.refusal("It has no rows under a header.")
        sheets += [sheet for sheet in file_sheets if sheet.size]
        if sum(sheet.size for sheet in sheets) > MAX_ROWS:
            raise too_many_rows(file)
    return sheets


def sheet_of(lines: Lines, mapping: Mapping) -> Sheet:
    rows = {"header_rows": mapping.header_rows, "last_row": mapping.last_row}
    return Sheet(lines, mapping.header_row, columns_in(mapping), **rows)


def columns_in(mapping: Mapping) -> list[str]:
    """Return the columns that the mapping names."""
    named = [pick.column for pick in mapping.fields.values()]
    named += [column for amount in mapping.amounts for column in (amount.column, amount.since)]
    return list(dict.fromkeys(filter(None, [*named, *mapping.filters])))
