"""Unpivoting: a sheet with dates, times or assets across its header becomes one with a line for each of them.

Whatever reads it afterwards sees an ordinary table. It has the column `HEADING`, with the date, time or asset, and a
column for each part of a block, such as "km" and "kg". Where headings have no such parts, that column is `VALUES`.
"""

import re
from collections.abc import Callable, Collection

import polars as pl

from monitoring.imports.reader import terms
from monitoring.imports.reader.files import MAX_ROWS
from monitoring.imports.reader.headings import Heading, splits_of, timed_headings
from monitoring.imports.reader.mapping import HEADING, VALUES, Across
from monitoring.imports.reader.numbers import is_missing, is_number
from monitoring.imports.reader.sheets import TOTAL, Sheet
from monitoring.imports.reader.words import fold, says_only
from monitoring.imports.reader.workbooks import NUMBER, SEPARATOR

Recogniser = Callable[[str], object]


def headings_across(
    sheet: Sheet, across: Across, recognise: Recogniser, named: Collection[str] = ()
) -> dict[str, Heading]:
    """Return the columns that go across, each with its key and its part. `named` ones have other uses."""
    free = [name for name in sheet.columns if name not in named]
    found = _assets_among(free, sheet, recognise) if across == "assets" else timed_headings(free)[1]
    spellings: dict[str, str] = {}
    return {
        name: Heading(way.key, spellings.setdefault(fold(way.part), _column_for(way.part, sheet)))
        for name, way in found.items()
    }


def _column_for(part: str, sheet: Sheet) -> str:
    if not part:
        return VALUES
    part = " ".join(part.split())
    part = part[1:-1] if re.fullmatch(r"\([^()]*\)", part) else part
    return f"{part} (each)" if part in sheet.columns else part


def _assets_among(names: list[str], sheet: Sheet, recognise: Recogniser) -> dict[str, Heading]:
    """Return the columns that name assets. One that is like them but names no known asset names an unknown one."""
    found = {name: next((way for way in splits_of(name) if recognise(way.key)), None) for name in names}
    parts, sample = {way.part for way in found.values() if way} or {""}, sheet.sample()
    for name in names:
        cells = [cell for cell in sample[name] if not is_missing(cell)]
        is_total = re.search(rf"(?i)\b({TOTAL}|sum|all|average)\b", name)
        is_time = says_only(name, (*terms.DAY, *terms.WEEK, *terms.MONTH, *terms.YEAR, "date", "of"))
        if not (found[name] or is_total or is_time) and cells and all(map(is_number, cells)):
            found[name] = next((way for way in splits_of(name) if way.part in parts), None)
    return {name: way for name in names if (way := found.get(name))}


def unpivoted(sheet: Sheet, headings: dict[str, Heading]) -> Sheet:
    """Return the sheet with a line for each row and key. A blank block gives none, unless all of its row's are."""
    keys = list(dict.fromkeys(way.key for way in headings.values()))
    parts = list(dict.fromkeys(way.part for way in headings.values()))
    fixed = [name for name in sheet.columns if name not in headings]
    if sheet.size * len(keys) > MAX_ROWS:
        raise sheet.file.refusal(
            f"Its rows times its columns of values may come to {MAX_ROWS:,}. Split it, such as by year."
        )
    names = [*fixed, *headings]
    cells = sheet.cells(names).with_columns(surplus=sheet.surplus)
    column = {name: pl.col(str(at)) for at, name in enumerate(names)}
    at_place = {way: column[name] for name, way in headings.items()}
    before = pl.concat_str([*(column[name] for name in fixed), pl.lit("")], separator=SEPARATOR)
    cells = cells.with_columns(before=before)
    blocks = [
        cells.lazy().select(
            "row",
            "surplus",
            "before",
            key=pl.lit(key),
            block=pl.concat_str([at_place.get(Heading(key, part), pl.lit("")) for part in parts], separator=SEPARATOR),
        )
        for key in keys
    ]
    lines = pl.concat(blocks).sort("row", maintain_order=True)
    is_filled = pl.col("block").str.contains(rf"[^\s\-–{SEPARATOR}{NUMBER}]")
    lines = lines.filter(is_filled | (~is_filled.any().over("row") & pl.col("row").is_first_distinct()))
    line = pl.concat_str("before", "key", pl.lit(SEPARATOR), "block")
    data = lines.select("row", "surplus", line=line).collect()
    long = sheet.with_data(data.drop("surplus"), [*fixed, HEADING, *parts])
    long.separator, long.surplus, long.parts = SEPARATOR, data["surplus"], parts
    return long
