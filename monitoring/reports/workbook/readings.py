"""The workbook's sheets of readings and its Shares sheet, and the formula for each sum of readings."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import polars as pl

from methodologies.common.days import Span
from methodologies.common.inputs.readings import TRAVEL, Measure
from methodologies.common.readings.totals import Stream
from methodologies.results import spans_of
from methodologies.trace.document import Json
from methodologies.trace.wording import write_unit
from monitoring.reports.dossier import Dossier
from monitoring.reports.provenance import series_of
from monitoring.reports.workbook.listed import ListedSheet
from monitoring.reports.workbook.many_rows import ManyRows
from monitoring.reports.workbook.parameters import ParametersSheet
from monitoring.reports.workbook.pieces import Piece, merged
from monitoring.reports.workbook.rows import Spans, monthly_totals, used_rows
from monitoring.reports.workbook.sheets import FIRST_ROW, Book, Cell, Column, Sheet, calculated

MOST_ROWS = 2**20 - FIRST_ROW
_MOST_PIECES = 4  # in one formula. A longer sum goes on the Shares sheet.
_SHARE_COLUMNS = (
    Column("Series", 44),
    Column("Rows of the readings", 22),
    Column("Counted from", 14, numeric=True),
    Column("Counted to", 14, numeric=True),
    Column("Share of its days", 12, numeric=True),
    Column("Counted", 16, numeric=True),
    Column("Unit", 9),
)
_HOW_TO_USE = "Filter them and change values freely. Formulas name their rows, so do not sort them or change days."


class _Term(NamedTuple):
    """One term in the formula of a metered figure: a piece of the Readings sheet that lies in one of its spans."""

    stream: Stream
    span: Span
    piece: Piece

    @property
    def whole(self) -> str:
        _, column, first, last, *_ = self.piece
        return f"Readings!{column}{first}" if first == last else f"SUM(Readings!{column}{first}:{column}{last})"


def is_corrected(figure: Json, period: Span) -> bool:
    """Return whether the figure is a sum of the period's readings that is then corrected for a late calibration."""
    return figure["kind"] == "metered" and "/late:" in figure["key"] and any(span & period for span in spans_of(figure))


class ReadingsSheet:
    """The readings that count, and on a second sheet the period's other readings, such as driver logs.

    `cuts` has, by asset, the further spans that will be summed, so that no monthly total runs across their ends.
    """

    def __init__(
        self, dossier: Dossier, parameters: ParametersSheet, cuts: Mapping[str, Sequence[Span]] | None = None
    ) -> None:
        self._streams, self._parameters, self._period, self._cuts = (
            dossier.listing.streams,
            parameters,
            dossier.span,
            cuts,
        )
        self._keys = {stream: key for key, stream in self._streams.items()}
        metered = [node for node in dossier.figures if node["kind"] == "metered"]
        self._spans: defaultdict[int, list[Span]] = defaultdict(list)
        for figure in metered:
            self._spans[self._keys[Stream(**figure["stream"])]] += spans_of(figure)
        readings = dossier.listing.readings.filter(pl.col("excluded").is_null())
        counted = used_rows(readings, self._streams, self._spans)
        self._counted = self._listed("Readings", counted, {})
        self._others = self._other_readings(readings, counted)
        self._sheets = [self._counted, self._others] if self._others else [self._counted]
        self.are_totals = self._counted.are_totals
        self._shares: list[_Term] = []
        self._formulas = {figure["key"]: self._sum(figure) for figure in metered}

    def _listed(self, name: str, rows: pl.DataFrame, remarks: Mapping[int, str]) -> ListedSheet:
        if are_totals := len(rows) > MOST_ROWS:
            cuts = self._cuts or {}
            spans = {
                key: [self._period, *self._spans.get(key, ()), *cuts.get(stream.asset, ())]
                for key, stream in self._streams.items()
            }
            rows = monthly_totals(rows, spans)
        return ListedSheet(name, rows, self._streams, self._parameters, remarks, are_totals=are_totals)

    def _other_readings(self, readings: pl.DataFrame, counted: pl.DataFrame) -> ListedSheet | None:
        """Return the sheet of the readings that touch the period and that no figure uses, if there are any."""
        left: Spans = {key: days for key in self._streams if (days := self._period.without(self._spans.get(key, ())))}
        # A distance may start from a reading of another of the asset's streams, such as one in miles.
        assets = {self._streams[key].asset for key in left if self._is_odometer(key)}
        keys = [key for key, stream in self._streams.items() if key in left or stream.asset in assets]
        listed = counted.filter(~pl.col("is_odometer") | pl.col("follows"))["number"]
        rows = used_rows(readings.filter(pl.col("stream").is_in(keys)), self._streams, left, listed)
        if rows.is_empty():
            return None
        with_odometer = {self._streams[key].asset for key in readings["stream"].unique() if self._is_odometer(key)}
        remarks = {
            key: "Does not count: a driver log, to check the odometer"
            if stream.asset in with_odometer and stream.measure in TRAVEL and not self._is_odometer(key)
            else "Does not count"
            for key, stream in self._streams.items()
        }
        others = self._listed("Other readings", rows, remarks)
        # An odometer's reading may end a distance on one sheet and start one on the other. It is an input only once.
        cells = self._counted.frame.filter("is_odometer").select("number", same_as=pl.format("Readings!$D${}", "row"))
        others.frame = others.frame.join(cells, "number", "left", maintain_order="left")
        return others

    def _is_odometer(self, key: int) -> bool:
        return self._streams[key].measure == Measure.ODOMETER

    def formula(self, key: str) -> str:
        return self._formulas[key]

    def pieces(self, stream: Stream, span: Span) -> list[Piece]:
        """Return the rows, on either sheet, that hold the stream's readings in a span of the period."""
        key = self._keys[stream]
        return [piece for sheet in self._sheets for piece in sheet.index.pieces(key, span)]

    def counted_days(self, stream: Stream) -> Sequence[Span]:
        """Return the spans in which the calculation uses the stream's readings."""
        return self._spans.get(self._keys[stream], ())

    @property
    def alarm(self) -> str:
        """Return a formula that gives a warning while any readings are out of their order, and else an empty text."""
        return "&".join(sheet.alarm for sheet in self._sheets)

    def _sum(self, figure: Json) -> str:
        stream = Stream(**figure["stream"])
        terms = [
            _Term(stream, span, piece)
            for span in spans_of(figure)
            for piece in merged(self._counted.index.pieces(self._keys[stream], span))
        ]
        if len(terms) <= _MOST_PIECES and all(term.piece.cut is None for term in terms):
            return "+".join(term.whole for term in terms)
        first = FIRST_ROW + len(self._shares)
        self._shares += sorted(terms, key=lambda term: (term.span, term.piece.first))
        return f"SUM(Shares!F{first}:F{first + len(terms) - 1})"

    def write(self, book: Book) -> None:
        self._counted.write(book, _HOW_TO_USE)
        if self._others:
            self._others.write(book, _HOW_TO_USE, "Other readings, which do not count towards the claim")
        if self._shares:
            remark = "A bill or an odometer's distance is spread evenly over its days, and counts for those inside."
            self._write_shares(Sheet(book, "Shares", remark, _SHARE_COLUMNS, "Day shares"))

    def rows(self) -> ManyRows:
        """Return the rows that replace the placeholder of the Readings sheet. Close the workbook first."""
        return self._counted.rows()

    def other_rows(self) -> list[ManyRows]:
        """Return the same for the sheet of other readings, if there is one."""
        return [self._others.rows()] if self._others else []

    def _write_shares(self, sheet: Sheet) -> None:
        for row, term in enumerate(self._shares, FIRST_ROW):
            piece = term.piece
            start, end = f"Readings!B{piece.first}", f"Readings!C{piece.first}"
            share: Cell | str = ""
            counted = calculated(piece.amount, term.whole)
            if piece.cut:
                cut = piece.cut[0] / piece.cut[1]
                share = calculated(cut, f"(MIN({end},D{row})-MAX({start},C{row})+1)/({end}-{start}+1)")
                counted = calculated(piece.amount * cut, f"{term.whole}*E{row}")
            rows = f"Row {piece.first}" if piece.first == piece.last else f"Rows {piece.first} to {piece.last}"
            days = (Cell(day, "input" if piece.cut else "line") for day in term.span)
            sheet.row(series_of(term.stream), rows, *days, share, counted, write_unit(term.stream.unit))
