"""Fast writing of up to a million rows of one sheet, as SpreadsheetML that Polars puts together.

XlsxWriter takes about 70 µs for a row. So it writes the workbook with one placeholder row that uses every cell format,
and the real rows then replace that row.
"""

import re
import shutil
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import polars as pl

_AT_ONCE = 20_000
ROW = pl.col("row")


def _cell(column: str, look: pl.Expr, content: pl.Expr, kind: str = "") -> pl.Expr:
    """Return an expression for a cell's XML, which is an empty string where the content is null."""
    return pl.format(f'<c r="{column}{{}}" s="{{}}"{kind}>{{}}</c>', ROW, look, content).fill_null("")


def text_cell(column: str, look: int, text: pl.Expr) -> pl.Expr:
    plain = text.str.replace_all("[\x00-\x1f\ufffe\uffff]", "\ufffd").str.replace_all(
        "_(x[0-9A-Fa-f]{4}_)", "_x005F_$1"
    )
    escaped = plain.str.replace_many({"&": "&amp;", "<": "&lt;", ">": "&gt;"})
    return _cell(column, pl.lit(look), pl.format('<is><t xml:space="preserve">{}</t></is>', escaped), ' t="inlineStr"')


def number_cell(column: str, look: pl.Expr, value: pl.Expr, formula: pl.Expr | None = None) -> pl.Expr:
    """Return an expression for a numeric cell's XML. Where `formula` is null, the cell has only the value."""
    written = pl.lit("") if formula is None else pl.format("<f>{}</f>", formula).fill_null("")
    return _cell(column, look, pl.format("{}<v>{}</v>", written, value))


@dataclass(frozen=True)
class ManyRows:
    sheet: int  # the sheet's position in the workbook, from 1
    rows: pl.DataFrame  # the column `row` has each row's number in the sheet, from 1
    cells: Sequence[pl.Expr]

    def put_into(self, workbook: IO[bytes], path: Path, *others: "ManyRows") -> None:
        """Copy the workbook to `path`, with these rows and those of `others` in place of the placeholder rows."""
        by_part = {f"xl/worksheets/sheet{rows.sheet}.xml": rows for rows in (self, *others)}
        with (
            zipfile.ZipFile(workbook) as source,
            zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as target,
        ):
            for name in source.namelist():
                with source.open(name) as part, target.open(name, "w") as copy:
                    if name in by_part:
                        by_part[name].write_sheet(part.read().decode(), copy)
                    else:
                        shutil.copyfileobj(part, copy)

    def write_sheet(self, sheet: str, target: IO[bytes]) -> None:
        """Write the XML of `sheet`, with these rows in place of its last."""
        head, tail = sheet[: sheet.rindex("<row ")], sheet[sheet.rindex("</sheetData>") :]
        target.write(re.sub("<dimension [^>]*>", "", head, count=1).encode())
        for batch in self.rows.iter_slices(_AT_ONCE):
            rows = batch.select(pl.concat_str(pl.format('<row r="{}">', ROW), *self.cells, pl.lit("</row>")).str.join())
            target.write(rows.item().encode())
        target.write(tail.encode())
