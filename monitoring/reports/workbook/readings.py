"""The workbook's Readings and Shares sheets, and the formula for each sum of readings."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date

import polars as pl

from methodologies.common.days import Span
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.totals import Stream
from methodologies.trace.document import Json
from methodologies.trace.units import unit
from methodologies.trace.wording import write_unit
from monitoring.reports.dossier import Dossier
from monitoring.reports.provenance import series_of
from monitoring.reports.workbook import sheets
from monitoring.reports.workbook.many_rows import ROW, ManyRows, number_cell, text_cell
from monitoring.reports.workbook.parameters import ParametersSheet
from monitoring.reports.workbook.rows import monthly_totals, used_rows, with_distances
from monitoring.reports.workbook.sheets import FIRST_ROW, Book, Cell, Column, Sheet, calculated

MOST_ROWS = 2**20 - FIRST_ROW
_MOST_PIECES = 4  # in one formula. A longer sum goes on the Shares sheet.
_COLUMNS = (
    Column("Series", 38),
    Column("Day, or first day", 16, numeric=True),
    Column("Last day", 13, numeric=True),
    Column("As read", 15, numeric=True),
    Column("Unit", 9),
    Column("Distance since", 15, numeric=True),
    Column("Origin", 48),
)
_SHARE_COLUMNS = (
    Column("Series", 44),
    Column("Rows of the readings", 22),
    Column("Counted from", 14, numeric=True),
    Column("Counted to", 14, numeric=True),
    Column("Share of its days", 12, numeric=True),
    Column("Counted", 16, numeric=True),
    Column("Unit", 9),
)
_START, _END = pl.col("start"), pl.col("end")


@dataclass(frozen=True)
class _Piece:
    """One term in the formula of a metered figure: rows `first` to `last` of the Readings sheet.

    A reading that lies only partly within `span` is a piece by itself, and `cut` is the share of its days that count.
    """

    stream: Stream
    span: Span
    first: int
    last: int
    amount: float
    cut: float | None = None

    @property
    def whole(self) -> str:
        column = "F" if self.stream.measure == Measure.ODOMETER else "D"
        cell = f"Readings!{column}{self.first}"
        return cell if self.first == self.last else f"SUM({cell}:{column}{self.last})"


def _spans(figure: Json) -> list[Span]:
    return [Span(date.fromisoformat(first), date.fromisoformat(last)) for first, last in figure["spans"]]


class ReadingsSheet:
    def __init__(self, dossier: Dossier, parameters: ParametersSheet) -> None:
        self._streams, self._parameters = dossier.listing.streams, parameters
        keys = {stream: key for key, stream in self._streams.items()}
        metered = [(keys[Stream(**node["stream"])], node) for node in dossier.figures if node["kind"] == "metered"]
        spans: defaultdict[int, list[Span]] = defaultdict(list)
        for key, figure in metered:
            spans[key] += _spans(figure)
        counting = dossier.listing.readings.filter(pl.col("excluded").is_null())
        self._rows = used_rows(counting, self._streams, spans)
        self.are_totals = len(self._rows) > MOST_ROWS
        if self.are_totals:
            self._rows = monthly_totals(self._rows, spans)
        self._rows = with_distances(self._rows, self._streams).with_row_index("row", FIRST_ROW)
        self._conversions = {
            pair: self._conversion(*pair)
            for pair in self._rows.select("before", "stream").drop_nulls().unique(maintain_order=True).rows()
        }
        by_stream = self._rows.filter(pl.col("counts").is_not_null()).partition_by("stream", as_dict=True)
        self._shares: list[_Piece] = []
        self._formulas = {
            figure["key"]: self._sum(list(self._pieces(by_stream[key,], figure))) for key, figure in metered
        }

    def formula(self, key: str) -> str:
        return self._formulas[key]

    def _conversion(self, before: int, own: int) -> str:
        source, target = self._streams[before].unit, self._streams[own].unit
        factor = float(unit(source).factor_to(unit(target)))
        return "" if source == target else f"*{self._parameters.conversion(f'From {source} to {target}', factor)}"

    @staticmethod
    def _pieces(rows: pl.DataFrame, figure: Json) -> Iterator[_Piece]:
        stream = Stream(**figure["stream"])
        for span in _spans(figure):
            touching = rows.filter((_START <= span.last) & (_END >= span.first))
            is_inside = (touching["start"] >= span.first) & (touching["end"] <= span.last)
            inside = touching.filter(is_inside)
            for run in _runs(inside):
                yield _Piece(stream, span, run["row"][0], run["row"][-1], float(run["counts"].sum()))
            for row, start, end, amount in touching.filter(~is_inside).select("row", "start", "end", "counts").rows():
                yield _Piece(stream, span, row, row, amount, (Span(start, end) & span).days / Span(start, end).days)

    def _sum(self, pieces: Sequence[_Piece]) -> str:
        if len(pieces) <= _MOST_PIECES and all(piece.cut is None for piece in pieces):
            return "+".join(piece.whole for piece in pieces)
        first = FIRST_ROW + len(self._shares)
        self._shares += sorted(pieces, key=lambda piece: (piece.span, piece.first))
        return f"SUM(Shares!F{first}:F{first + len(pieces) - 1})"

    def write(self, book: Book) -> None:
        remark = "Formulas add these up by their rows, so change values freely, and do not sort or change days."
        totals = "These are monthly totals: the readings exceed a sheet, and are in the audit package. "
        self._hold_place(Sheet(book, "Readings", totals + remark if self.are_totals else remark, _COLUMNS))
        if self._shares:
            remark = "A bill or an odometer's distance is spread evenly over its days, and counts for those inside."
            self._write_shares(Sheet(book, "Shares", remark, _SHARE_COLUMNS, "Day shares"))

    def _hold_place(self, sheet: Sheet) -> None:
        book = sheet.book
        self._position = sheet.cells.index + 1
        self._looks = {
            "series": book.look("remark"),
            "text": book.look("remark", **sheets.INDENTED),
            "day": book.look("remark", num_format=sheets.DAY_FORMAT),
            **{
                f"{name} {decimals}": book.number_look(name, decimals)
                for name in ("input", "line")
                for decimals in range(13)
            },
        }
        for column, look in enumerate(self._looks.values()):
            sheet.cells.write_blank(sheet.last, column, None, look)

    def rows(self) -> ManyRows:
        """Return the rows that replace the sheet's placeholder row.

        Close the workbook first, since XlsxWriter only then numbers its formats.
        """
        looks, stream = {name: look.xf_index for name, look in self._looks.items()}, pl.col("stream")

        def by_decimals(name: str) -> pl.Expr:
            return pl.col("decimals").replace_strict({places: looks[f"{name} {places}"] for places in range(13)})

        def of_stream(write: Callable[[Stream], str]) -> pl.Expr:
            return stream.replace_strict(
                {key: write(fields) for key, fields in self._streams.items()}, return_dtype=pl.String
            )

        start, end = (
            pl.col(name).cast(pl.Int32) + (date(1970, 1, 1) - sheets.DAY_ZERO).days for name in ("start", "end")
        )
        follows, day = pl.when(pl.col("before").is_not_null()), pl.lit(looks["day"])
        factors = {f"{before} {after}": text for (before, after), text in self._conversions.items()}
        factor = pl.format("{} {}", "before", stream).replace_strict(factors, default="", return_dtype=pl.String)
        cells = (
            text_cell("A", looks["series"], of_stream(series_of)),
            number_cell("B", day, start, follows.then(pl.format("C{}+1", ROW - 1))),
            number_cell("C", day, pl.when("is_interval").then(end)),
            number_cell("D", by_decimals("input"), pl.col("value")),
            text_cell("E", looks["text"], of_stream(lambda fields: write_unit(fields.unit))),
            number_cell("F", by_decimals("line"), follows.then("counts"), pl.format("D{}-D{}{}", ROW, ROW - 1, factor)),
            text_cell("G", looks["text"], pl.col("origin")),
        )
        return ManyRows(self._position, self._rows, cells)

    def _write_shares(self, sheet: Sheet) -> None:
        for row, piece in enumerate(self._shares, FIRST_ROW):
            start, end = f"Readings!B{piece.first}", f"Readings!C{piece.first}"
            share: Cell | str = ""
            counted = calculated(piece.amount, piece.whole)
            if piece.cut is not None:
                share = calculated(piece.cut, f"(MIN({end},D{row})-MAX({start},C{row})+1)/({end}-{start}+1)")
                counted = calculated(piece.amount * piece.cut, f"{piece.whole}*E{row}")
            rows = f"Row {piece.first}" if piece.first == piece.last else f"Rows {piece.first} to {piece.last}"
            days = (Cell(day, "input" if piece.cut else "line") for day in piece.span)
            sheet.row(series_of(piece.stream), rows, *days, share, counted, write_unit(piece.stream.unit))


def _runs(rows: pl.DataFrame) -> list[pl.DataFrame]:
    """Split the rows into runs with consecutive row numbers."""
    if rows.is_empty() or rows["row"][-1] - rows["row"][0] + 1 == len(rows):
        return [rows] if len(rows) else []
    return rows.with_columns(run=pl.col("row").cast(pl.Int64) - pl.int_range(pl.len())).partition_by("run")
