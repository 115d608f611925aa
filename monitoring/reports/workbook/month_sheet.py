"""The layout of a sheet of assets by months, which can be filtered and sorted.

No formula on another sheet refers to one of its lines, and a line refers only to its own cells and to other sheets.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from xlsxwriter.utility import xl_col_to_name

from methodologies.common.days import Span
from methodologies.trace.wording import write_count, write_month
from monitoring.reports.workbook.expressions import Expression, reference
from monitoring.reports.workbook.sheets import FIRST_ROW, Book, Cell, Column, Sheet, fitted

ALL_ASSETS, NO_RATIO = "All assets", "–"
_UNFILTERED = "With hidden rows too"
_BEFORE_MONTHS = 4  # the columns of the asset, its group, what is shown and the unit
_MONTHS_ON_A_PAGE = 19

Kind = tuple[str, str]  # what a line shows, and its unit. Only lines of one kind are added up.


@dataclass(frozen=True, slots=True)
class Ratio:
    """A quotient whose divisor may be 0, now or after a change."""

    dividend: Expression
    divisor: Expression
    times: int = 1

    @property
    def text(self) -> str:
        quotient = self.dividend / Expression(self.divisor.text, 1, self.divisor.precedence)
        return f'IFERROR({quotient.text}{f"*{self.times}" if self.times > 1 else ""},"{NO_RATIO}")'

    @property
    def value(self) -> float | str:
        return self.dividend.value / self.divisor.value * self.times if self.divisor.value else NO_RATIO


# A formula, a word such as "missing", or a count of days, which no reading changes.
Content = Expression | Ratio | str | int


@dataclass
class Line:
    asset: str
    group: str
    kind: Kind
    months: Sequence[Content]
    overall: Content | None = None  # None for the sum of the months
    looks: Sequence[str] = ()
    remark: str = ""

    @property
    def values(self) -> list[float]:
        """Return each month's number, or 0 where it has none."""
        values = (cell.value if isinstance(cell, Expression | Ratio) else cell for cell in self.months)
        return [0 if isinstance(value, str) else value for value in values]


@dataclass
class MonthSheet:
    """`closing` has the lines below the table. If it is None, they are the sums of each kind."""

    name: str
    title: str
    remark: str
    months: Sequence[Span]
    lines: Sequence[Line]
    closing: Sequence[Line] | None = None
    _kinds: dict[Kind, list[Line]] = field(init=False)

    def __post_init__(self) -> None:
        self._kinds = defaultdict(list)
        for line in self.lines:
            self._kinds[line.kind].append(line)

    @property
    def kinds(self) -> list[Kind]:
        return list(self._kinds)

    def totals(self, kind: Kind) -> list[Expression]:
        """Return references to the sums of a kind, for each month and then for all. They stay put in a sort."""
        row, by_month = FIRST_ROW + len(self.lines) + 1 + self.kinds.index(kind), self._sums(kind)
        return [
            reference(f"{self.name}!{xl_col_to_name(column)}{row}", value)
            for column, value in enumerate([*by_month, math.fsum(by_month)], _BEFORE_MONTHS)
        ]

    def _sums(self, kind: Kind) -> list[float]:
        return [math.fsum(month) for month in zip(*(line.values for line in self._kinds[kind]), strict=True)]

    def _sum_line(self, kind: Kind, row: int) -> Line:
        def cells(column: int) -> str:
            letter = xl_col_to_name(column)
            return f"${letter}${FIRST_ROW}:${letter}${FIRST_ROW + len(self.lines) - 1}"

        # SUMIFS would ignore letter case, and take a * in a fuel's id for a wildcard.
        of_kind = f"SUMPRODUCT(EXACT({cells(2)},$C{row})*EXACT({cells(3)},$D{row})," if len(self._kinds) > 1 else "SUM("
        sums = enumerate(self._sums(kind), _BEFORE_MONTHS)
        return Line(ALL_ASSETS, "", kind, [Expression(f"{of_kind}{cells(column)})", value) for column, value in sums])

    def write(self, book: Book) -> Sheet:
        overall = "Total" if self.closing is None else "All months"
        columns = (
            fitted("Asset", [ALL_ASSETS, *(line.asset for line in self.lines)]),
            fitted("Route or group", (line.group for line in self.lines)),
            fitted("Of", (what for what, _ in self._kinds)),
            fitted("Unit", (unit for _, unit in self._kinds)),
            *(Column(_heading(month), 11, numeric=True) for month in self.months),
            Column(overall, 13, numeric=True),
            fitted("Remarks", [_UNFILTERED, *(line.remark for line in self.lines)], widest=70),
        )
        sheet = Sheet(book, self.name, self.remark, columns, self.title)
        sheet.filter(len(self.lines))
        sheet.cells.fit_to_pages(math.ceil(len(self.months) / _MONTHS_ON_A_PAGE), 0)
        sheet.cells.repeat_columns(0, _BEFORE_MONTHS - 1)
        decimals = {kind: _decimals(lines) for kind, lines in self._kinds.items()}
        for line in self.lines:
            self._write_line(sheet, line, decimals[line.kind], "line")
        sheet.last += 1  # an empty row keeps the totals out of a filter or a sort
        sums = (self._sum_line(kind, row) for row, kind in enumerate(self._kinds, sheet.last + 1))
        for line in list(sums) if self.closing is None else self.closing:
            self._write_line(sheet, line, decimals.get(line.kind, 2), "total")
        return sheet

    def _write_line(self, sheet: Sheet, line: Line, decimals: int, look: str) -> None:
        row, last = sheet.last + 1, xl_col_to_name(_BEFORE_MONTHS + len(self.months) - 1)
        overall = line.overall
        if overall is None:
            overall = Expression(f"SUM({xl_col_to_name(_BEFORE_MONTHS)}{row}:{last}{row})", math.fsum(line.values))
        looks = line.looks or [look] * len(self.months)
        sheet.record(
            *(Cell(text, look) for text in (line.asset, line.group, *line.kind)),
            *(_cell(content, own, decimals) for content, own in zip(line.months, looks, strict=True)),
            _cell(overall, "strong" if look == "line" else look, decimals),
            Cell(line.remark, "note") if look == "line" else Cell(_UNFILTERED, look),
        )


def _cell(content: Content, look: str, decimals: int) -> Cell:
    if isinstance(content, str):
        return Cell(content, "word" if look == "line" else look, decimals=decimals if look != "line" else None)
    if isinstance(content, int):
        return Cell(content, look)
    return Cell(content.value, look, content.text, decimals)


def _heading(month: Span) -> str:
    name = write_month(month.first)
    return name if month == Span.month_of(month.first) else f"{name}\n({write_count(month.days, 'day')})"


def _decimals(lines: Sequence[Line]) -> int:
    """Return the decimals that show three in four of the lines' cells to three digits or more."""
    values = sorted(abs(value) for line in lines[:100] for value in line.values if value)
    if not values or lines[0].kind[1] == "days":
        return 0
    return min(max(2 - math.floor(math.log10(values[len(values) // 4])), 0), 6)
