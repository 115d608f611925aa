"""The code that all sheets share: cell formats (called looks), print settings, and safe writing of text."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any

from methodologies.trace.wording import split_symbol
from monitoring.reports.dossier import Dossier

FIRST_ROW = 5  # as a spreadsheet counts: after the title, its remark, the alarm and the header
ALARM_ROW = 3  # is empty until the readings are sorted
DAY_ZERO = date(1899, 12, 30)
DAY_FORMAT = "d mmm yyyy"
INDENTED = {"align": "left", "indent": 1}

_ACCENT, _MUTED = "#0C5C4C", "#56625D"
_LINED = {"bottom": 1, "bottom_color": "#DEDCD3"}
_LOOKS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 15, "font_color": _ACCENT},
    "remark": {"font_color": _MUTED},
    "header": {"bold": True, "font_color": "#FFFFFF", "bg_color": _ACCENT, "text_wrap": True},
    "group": {"bold": True, "bg_color": "#E8F1ED"},
    "text": {**_LINED, "text_wrap": True},
    "line": _LINED,
    "aside": {**_LINED, "text_wrap": True, "font_color": _MUTED, "font_size": 9},
    "note": {**_LINED, "font_color": _MUTED, "font_size": 9},
    "strong": {**_LINED, "bold": True},
    "input": {**_LINED, "font_color": "#0000FF", "bg_color": "#FFF9E5"},
    "doubted": {**_LINED, "bold": True, "bg_color": "#FBD9B5"},
    "estimated": {**_LINED, "italic": True},
    "doubted estimate": {**_LINED, "bold": True, "italic": True, "bg_color": "#FBD9B5"},
    "word": {**_LINED, "font_color": _MUTED, "align": "right"},
    "total": {"bold": True, "bg_color": "#E8F1ED"},
    "alarm": {"bold": True, "font_color": "#B3261E", "num_format": ";;;@"},
    "below": {"font_script": 2},
}


@dataclass(frozen=True)
class Cell:
    """A cell to write. If it has a `formula`, `value` is that formula's cached result."""

    value: str | float | date
    look: str = "line"
    formula: str = ""
    decimals: int | None = None
    is_percent: bool = False


@dataclass(frozen=True)
class Symbol:
    text: str


@dataclass(frozen=True)
class Column:
    title: str
    width: int
    numeric: bool = False


def fitted(title: str, texts: Iterable[str], widest: int = 40) -> Column:
    """Return a column that is wide enough for its title and, up to a limit, for each text."""
    return Column(title, min(max(len(text) for text in (title, *texts)) + 4, widest))


def entered(value: float) -> Cell:
    """Return an input cell that shows the value with as many decimals as it was entered with."""
    return Cell(value, "input", decimals=min(max(-int(Decimal(repr(value)).normalize().as_tuple().exponent), 0), 12))


def calculated(value: float, formula: str, look: str = "line") -> Cell:
    """Return a formula cell that shows enough digits to redo the step by hand."""
    whole_digits = math.floor(math.log10(abs(value))) + 1 if abs(value) > 1e-12 else 4
    return Cell(value, look, formula, min(max(6 - whole_digits, 2), 12))


def as_text(text: str) -> str:
    """Append a space to text of the form `<r>...</r>`, which XlsxWriter would otherwise write as unescaped XML."""
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text


class Book:
    """An XlsxWriter workbook, with the footer and the cached cell formats that its sheets share.

    `alarm` is a formula that every sheet shows under its title. Its text is empty while all is well.
    """

    def __init__(self, workbook: Any, dossier: Dossier, alarm: str = "") -> None:
        self.workbook, self.alarm, self._looks = workbook, alarm, dict[object, Any]()
        status = dossier.status[:80].replace("&", "&&")
        self.footer = f"&L&8{status} · fingerprint {dossier.fingerprint[:16]}&R&8&A, page &P of &N"
        workbook.set_properties({"title": f"{dossier.project.name}: period {dossier.period['number']}"})

    def look(self, name: str, **more: Any) -> Any:
        if (key := (name, *more.items())) not in self._looks:
            usual = {"font_name": "Arial", "font_size": 10, "valign": "top"}
            self._looks[key] = self.workbook.add_format(usual | _LOOKS[name] | more)
        return self._looks[key]

    def number_look(self, name: str, decimals: int, *, grouped: bool = True) -> Any:
        return self.look(name, num_format=_number_format(decimals, grouped=grouped))


@lru_cache(maxsize=1024)  # a fleet repeats its labels for each vehicle
def _lines_for(text: str, room: int) -> int:
    return 1 if len(text) <= room else len(textwrap.wrap(text, room)) or 1


def _number_format(decimals: int, *, grouped: bool = True) -> str:
    whole = "#,##0" if grouped else "0"
    return f"{whole}.{'0' * decimals}" if decimals else whole


class Sheet:
    """A worksheet whose rows are written from the top, one after the other."""

    def __init__(
        self, book: Book, name: str, remark: str, columns: Sequence[Column], title: str = "", *, alarm: str = ""
    ) -> None:
        self.book, self.cells, self._columns = book, book.workbook.add_worksheet(name), columns
        cells = self.cells
        for index, column in enumerate(columns):
            cells.set_column(index, index, column.width)
        cells.hide_gridlines(2)
        cells.set_landscape()
        cells.set_paper(9)  # A4
        cells.set_margins(0.5, 0.5, 0.6, 0.7)
        cells.fit_to_pages(1, 0)
        cells.set_footer(book.footer)
        cells.write_string(0, 0, as_text(title or name), book.look("title"))
        cells.set_row(0, 24)
        cells.write_string(1, 0, as_text(remark), book.look("remark"))
        if alarm := alarm or book.alarm:
            cells.write_formula(ALARM_ROW - 1, 0, f"={alarm}", book.look("alarm"), "")
        self.last = FIRST_ROW - 2
        if any(column.title for column in columns):
            self.header(columns)
            cells.freeze_panes(self.last, 0)
            cells.repeat_rows(self.last - 1)

    def header(self, columns: Sequence[Column]) -> None:
        for index, column in enumerate(columns):
            indent = INDENTED if index else {}
            look = self.book.look("header", **({"align": "right"} if column.numeric else indent))
            self.cells.write_string(self.last, index, column.title, look)
        self.last += 1

    def filter(self, rows: int) -> None:
        """Give the header the buttons that filter and sort the next `rows` rows, and keep the first column in view."""
        self.cells.autofilter(FIRST_ROW - 2, 0, FIRST_ROW - 2 + rows, len(self._columns) - 1)
        self.cells.freeze_panes(FIRST_ROW - 1, 1)
        is_wrapped = any(len(column.title) > column.width - 1 for column in self._columns)
        self.cells.set_row(FIRST_ROW - 2, 44 if is_wrapped else 31)  # so that the buttons sit below the headings

    def record(self, *cells: str | Cell) -> None:
        """Write a row of a table that can be sorted. It has one line, since a sort does not move heights."""
        for index, cell in enumerate(cells):
            self._cell(index, Cell(cell) if isinstance(cell, str) else cell)
        self.last += 1

    def group(self, title: str) -> None:
        self.cells.write_string(self.last, 0, as_text(title), self.book.look("group"))
        for index in range(1, len(self._columns)):
            self.cells.write_blank(self.last, index, None, self.book.look("group"))
        self.last += 1

    def row(self, *cells: str | Cell | Symbol) -> None:
        lines = 1
        for index, cell in enumerate(Cell(given, "text") if isinstance(given, str) else given for given in cells):
            if isinstance(cell, Symbol):
                self._symbol(index, cell.text)
                continue
            self._cell(index, cell)
            if isinstance(cell.value, str) and _LOOKS[cell.look].get("text_wrap"):
                room = round(self._columns[index].width * (1.12 if cell.look == "aside" else 1))
                lines = max(lines, sum(_lines_for(line, room) for line in cell.value.split("\n")))
        self.cells.set_row(self.last, min(13 * lines + 3, 409))  # not every program fits a row to its text
        self.last += 1

    def _symbol(self, at: int, symbol: str) -> None:
        base, subscript = split_symbol(symbol)
        if not subscript:
            return self._cell(at, Cell(base))
        line = self.book.look("line", **INDENTED)
        self.cells.write_rich_string(self.last, at, line, base, self.book.look("below"), subscript, line)
        return None

    def _cell(self, at: int, cell: Cell) -> None:
        value, book = cell.value, self.book
        if cell.is_percent:
            look = book.look(cell.look, num_format="+0.0%;-0.0%;0.0%", align="right")
        elif isinstance(value, str) and cell.decimals is not None:  # a word in a number's place
            look = book.look(cell.look, num_format=_number_format(cell.decimals), align="right")
        elif isinstance(value, str):
            look = book.look(cell.look, **(INDENTED if at and cell.look != "word" else {}))
        elif isinstance(value, date):
            look, value = book.look(cell.look, num_format=DAY_FORMAT), (value - DAY_ZERO).days
        else:
            is_year = cell.look == "input" and not cell.decimals and 1970 <= value <= 2100
            look = book.number_look(cell.look, cell.decimals or 0, grouped=not is_year)
        if cell.formula:
            self.cells.write_formula(self.last, at, f"={cell.formula}", look, value)
        elif isinstance(value, str):
            (self.cells.write_string if value else self.cells.write_blank)(self.last, at, as_text(value), look)
        else:
            self.cells.write_number(self.last, at, value, look)
