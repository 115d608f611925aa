"""A sheet that lists readings. The workbook has two: those that count, and the period's others."""

from collections.abc import Callable, Mapping
from datetime import date

import polars as pl

from methodologies.common.readings.totals import Stream
from methodologies.trace.units import unit
from methodologies.trace.wording import write_unit
from monitoring.reports.provenance import series_of
from monitoring.reports.workbook import sheets
from monitoring.reports.workbook.many_rows import ROW, ManyRows, number_cell, text_cell
from monitoring.reports.workbook.parameters import ParametersSheet
from monitoring.reports.workbook.pieces import RowIndex
from monitoring.reports.workbook.rows import Streams, with_distances
from monitoring.reports.workbook.sheets import FIRST_ROW, Book, Column, Sheet

_COLUMNS = (
    Column("Series", 38),
    Column("Day, or first day", 19, numeric=True),
    Column("Last day", 13, numeric=True),
    Column("As read", 15, numeric=True),
    Column("Unit", 9),
    Column("Distance since", 18, numeric=True),
    Column("Origin", 44),
    Column("Row", 9, numeric=True),
    Column("Remark", 48),
)
_TOTALS = "These are monthly totals: the readings exceed a sheet, and are in the audit package. "


class ListedSheet:
    """The rows of one sheet of readings, and their `index`.

    `rows` comes from `used_rows` or `monthly_totals`. If it has a column `same_as`, that is the formula for a reading
    that already stands on another sheet. `remarks` has a text for the rows of each stream that needs one.
    """

    def __init__(
        self,
        name: str,
        rows: pl.DataFrame,
        streams: Streams,
        parameters: ParametersSheet,
        remarks: Mapping[int, str],
        *,
        are_totals: bool,
    ) -> None:
        self.name, self.are_totals = name, are_totals
        self._streams, self._parameters, self._remarks = streams, parameters, remarks
        self.in_formulas = name if name.isalpha() else f"'{name}'"
        self.frame = with_distances(rows, streams).with_row_index("row", FIRST_ROW)
        self.index = RowIndex(self.in_formulas, self.frame)
        self._conversions = {
            pair: self._conversion(*pair)
            for pair in self.frame.select("before", "stream").drop_nulls().unique(maintain_order=True).rows()
        }

    def _conversion(self, before: int, own: int) -> str:
        source, target = self._streams[before].unit, self._streams[own].unit
        if source == target:
            return ""
        return f"*{self._parameters.unit_factor(unit(source), unit(target)).text}"

    @property
    def alarm(self) -> str:
        """Return a reference to the cell that has a warning while the rows are out of order."""
        return f"{self.in_formulas}!$A${sheets.ALARM_ROW}"

    def write(self, book: Book, remark: str, title: str = "") -> None:
        """Add the sheet with a placeholder for its rows, which `rows` gives later."""
        sheet = Sheet(
            book, self.name, _TOTALS + remark if self.are_totals else remark, _COLUMNS, title, alarm=self._test()
        )
        sheet.filter(len(self.frame))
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

    def _test(self) -> str:
        """Return the formula that compares each row's number, as written, with the row on which it now stands."""
        if self.frame.is_empty():
            return '""'
        rows = f"$H${FIRST_ROW}:$H${FIRST_ROW + len(self.frame) - 1}"
        in_place = f"SUMPRODUCT(--({rows}=ROW({rows})))={len(self.frame)}"
        warning = f"FIGURES ARE WRONG: rows of the sheet {self.name} have moved. Undo that, or sort it by Row. "
        return f'IF(IFERROR({in_place},FALSE),"","{warning}")'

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
        same_as = pl.col("same_as") if "same_as" in self.frame else pl.lit(None, pl.String)
        as_read = pl.when(same_as.is_null()).then(by_decimals("input")).otherwise(by_decimals("line"))
        remark = pl.concat_str(
            stream.replace_strict(self._remarks, default=None, return_dtype=pl.String),
            pl.when(same_as.is_not_null()).then(pl.lit("Also in Readings: change it there")),
            pl.format("Estimated: {}", "estimated"),
            separator=". ",
            ignore_nulls=True,
        )
        cells = (
            text_cell("A", looks["series"], of_stream(series_of)),
            number_cell("B", day, start, follows.then(pl.format("C{}+1", ROW - 1))),
            number_cell("C", day, pl.when("is_interval").then(end)),
            number_cell("D", as_read, pl.col("value"), same_as),
            text_cell("E", looks["text"], of_stream(lambda fields: write_unit(fields.unit))),
            number_cell("F", by_decimals("line"), follows.then("counts"), pl.format("D{}-D{}{}", ROW, ROW - 1, factor)),
            text_cell("G", looks["text"], pl.col("origin")),
            number_cell("H", pl.lit(looks["series"]), ROW),
            text_cell("I", looks["text"], pl.when(remark != "").then(remark)),
        )
        return ManyRows(self._position, self.frame, cells)
