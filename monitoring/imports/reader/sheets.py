"""A sheet: its title rows, its header and its columns."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import polars as pl

from monitoring.imports.reader import dates
from monitoring.imports.reader.files import MAX_ROWS, File, Lines, lines_of, too_many_rows
from monitoring.imports.reader.mapping import FILE_NAME, SHEET_NAME, Mapping
from monitoring.imports.reader.units import names_a_unit
from monitoring.imports.reader.workbooks import NUMBER

MAX_COLUMNS = 1000
_HEADER_WITHIN = 50  # rows that have anything in them
TOTAL = "((grand |sub[ -]?)?(totals?|totale|totaal|totaux)|(zwischen|gesamt)?summe|gesamt)"


def fold(text: str) -> str:
    """Without what people vary: letter case, accents, spaces and signs."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold())) or text.strip()


def _letters(position: int) -> str:
    return (_letters(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)


def _is_heading(cell: str) -> bool:
    return dates.heads_a_month(cell) or (bool(re.search(r"[^\W\d_]", cell)) and not dates.meanings_of(cell))


class Sheet:
    def __init__(self, lines: Lines, header_row: int | None, wanted: Sequence[str] = ()) -> None:
        self.file, self.name, self.note, self.hidden = lines.file, lines.sheet, lines.note, lines.hidden
        self._separator = lines.separator
        self._blank = rf"[\s\x{ord(lines.separator):02x}]"
        numbered = lines.lines.alias("line").to_frame().with_row_index("row", 1)
        self._lines = numbered.filter(~pl.col("line").str.contains(f"^{self._blank}*$"))
        self._top = {row: self._cells(line) for row, line in self._lines.head(_HEADER_WITHIN).rows()}
        self._wanted = {fold(each) for each in wanted}
        self.header_row = header_row or max(self._top, key=self._likeness_to_a_header, default=0)
        self._header = self._cells(lines.lines[self.header_row - 1]) if 0 < self.header_row <= len(lines.lines) else []
        if len(self._header) > MAX_COLUMNS:
            raise self.file.refusal(f"A table may have up to {MAX_COLUMNS:,} columns.")
        below = self._top.get(self.header_row + 1, [])
        self._units = below if any(below) and all(names_a_unit(cell) for cell in below if cell) else []
        self._data = self._lines.filter(pl.col("row") > self.header_row + bool(self._units))

    def __str__(self) -> str:
        return f"{self.file.name}, sheet “{self.name}”" if self.name else self.file.name

    @property
    def size(self) -> int:
        return len(self._data)

    def _cells(self, line: str) -> list[str]:
        return [cell.strip().removeprefix(NUMBER)[:200] for cell in line.split(self._separator, MAX_COLUMNS)]

    def _likeness_to_a_header(self, row: int) -> tuple[int, int]:
        """It has the wanted columns, or else the most words. Of equals, `max` takes the first."""
        cells = {cell for cell in self._top[row] if cell}
        headings = sum(map(_is_heading, cells))
        return len(self._wanted & set(map(fold, cells))), 2 * headings - len(cells)

    @property
    def titles(self) -> list[str]:
        return [cell for row, cells in self._top.items() if row < self.header_row for cell in cells if cell]

    @cached_property
    def columns(self) -> dict[str, int]:
        """Positions by name. One with no name, or the name of another, is known by its letter."""
        units = dict(enumerate(self._units))
        names = [
            f"{name} ({units[at].strip('()[]')})" if units.get(at) else name for at, name in enumerate(self._header)
        ]
        counts, used = (
            Counter(map(fold, names)),
            {at for cells in self._top.values() for at, c in enumerate(cells) if c},
        )
        return {
            name if name and counts[fold(name)] == 1 else f"{name} (column {_letters(at)})".strip(): at
            for at, name in enumerate(names)
            if name or at in used
        }

    def position(self, column: str) -> int | None:
        alike = (at for name, at in self.columns.items() if fold(column) in (fold(name), fold(self._header[at])))
        found = [self.columns[column]] if column in self.columns else list(alike)
        return found[0] if len(found) == 1 else None

    def has(self, column: str) -> bool:
        return column in (FILE_NAME, SHEET_NAME) or self.position(column) is not None

    @cached_property
    def months(self) -> list[str]:
        """The columns of a table that has a month per column."""
        found = [name for name in self.columns if dates.heads_a_month(name)]
        return found if len(found) > 1 else []

    def sample(self, size: int = 200) -> dict[str, list[str]]:
        """By column, from all over the sheet."""
        rows = [self._cells(line) for line in self._data["line"].gather_every(max(1, self.size // size))]
        return {name: [row[at] if at < len(row) else "" for row in rows] for name, at in self.columns.items()}

    def starts_with(self, text: str) -> bool:
        """Whether one of its first rows has that cell."""
        return any(fold(cell) == fold(text) for cells in self._top.values() for cell in cells)

    def frame(self, columns: Sequence[str]) -> pl.DataFrame:
        """Its `row`, the columns by their positions in the list, its `first` cell, `says_total` and `surplus`."""
        width, separator = len(self._header), self._separator
        own = {FILE_NAME: pl.lit(self.file.name), SHEET_NAME: pl.lit(self.name)}
        positions = {column: self.position(column) for column in columns if column not in own}
        needed = max((at for at in positions.values() if at is not None), default=0)

        def cell(column: str) -> pl.Expr:
            if (at := positions.get(column)) is None:
                return own.get(column, pl.lit(""))
            text = pl.col("cells").struct[at].fill_null("").str.strip_chars()
            # This is how exports keep leading zeros.
            return text.str.replace(r'^="(.*)"$', "$1") if has_formulas else text

        line, blanks, parting = pl.col("line"), f" \t{separator}", rf"\x{ord(separator):02x}"
        has_formulas = self._data["line"].str.contains('="', literal=True).any()
        cut = self._data.lazy().with_columns(cells=line.str.split_exact(separator, needed))
        return cut.select(
            "row",
            *(cell(column).alias(str(at)) for at, column in enumerate(columns)),
            first=line.str.strip_chars_start(blanks).str.split_exact(separator, 0).struct[0],
            says_total=line.str.contains(rf"(?i)(^|{parting}) *{TOTAL}:? *({parting}|$)"),
            surplus=line.str.strip_chars_end(blanks).str.count_matches(separator, literal=True) >= width,
        ).collect(engine="streaming")


def sheets_of(files: Sequence[File], mapping: Mapping) -> list[Sheet]:
    """Those that have any rows. Raises `RefusedError`."""
    sheets: list[Sheet] = []
    for file in files:
        own = [Sheet(lines, mapping.header_row, columns_in(mapping)) for lines in lines_of(file, mapping)]
        if not any(sheet.size for sheet in own):
            raise file.refusal("It has no rows under a header.")
        sheets += [sheet for sheet in own if sheet.size]
        if sum(sheet.size for sheet in sheets) > MAX_ROWS:
            raise too_many_rows(file)
    return sheets


def columns_in(mapping: Mapping) -> list[str]:
    named = [each.column for each in mapping.fields.values()] + [each.column for each in mapping.amounts]
    return list(dict.fromkeys(filter(None, named)))
