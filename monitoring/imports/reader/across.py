"""Unpivoting: a sheet with dates, times or assets across its header becomes one with a line for each of them.

Later steps see an ordinary table. Its column `HEADING` has the date, time or asset, and there is a column for each
`Heading.part`, such as "km" and "kg". If the headings have no such parts, the one column of values is `VALUES`.
"""

import math
import re
from collections.abc import Callable, Collection, Mapping, Sequence

import polars as pl

from monitoring.imports.reader import terms
from monitoring.imports.reader.files import MAX_ROWS
from monitoring.imports.reader.headings import Heading, asset_splits_of, timed_headings
from monitoring.imports.reader.mapping import HEADING, VALUES, Across
from monitoring.imports.reader.numbers import is_missing, is_number
from monitoring.imports.reader.sheets import TOTAL, Sheet
from monitoring.imports.reader.words import fold, says_only
from monitoring.imports.reader.workbooks import NUMBER, SEPARATOR
from monitoring.values.spelling import meanings_of

Recogniser = Callable[[str], object]


def headings_across(
    sheet: Sheet, across: Across, recognise: Recogniser, named: Collection[str] = ()
) -> dict[str, Heading]:
    """Return the columns to unpivot, each name with its `Heading`: "Jan km" is split into "Jan" and "km".

    The columns in `named` are left out, as they are already mapped.
    """
    free = [name for name in sheet.columns if name not in named]
    headings = _assets_among(free, sheet, recognise) if across == "assets" else timed_headings(free)[1]
    spellings: dict[str, str] = {}
    return {
        name: Heading(heading.key, spellings.setdefault(fold(heading.part), _column_for(heading.part, sheet)))
        for name, heading in headings.items()
    }


def _column_for(part: str, sheet: Sheet) -> str:
    if not part:
        return VALUES
    part = " ".join(part.split())
    part = part[1:-1] if re.fullmatch(r"\([^()]*\)", part) else part
    return f"{part} (each)" if part in sheet.columns else part


def _assets_among(names: list[str], sheet: Sheet, recognise: Recogniser) -> dict[str, Heading]:
    """Return the columns whose headings name an asset, such as "Bus 12 km".

    A similar column of numbers, such as "Bus 99 km", is included even if the project has no bus 99. Columns of totals
    or dates are not taken for unknown assets.
    """
    headings = {name: next((split for split in asset_splits_of(name) if recognise(split.key)), None) for name in names}
    known = {name: split for name, split in headings.items() if split}
    parts, sample = {split.part for split in headings.values() if split} or {""}, sheet.sample()
    for name in names:
        cells = [cell for cell in sample[name] if not is_missing(cell)]
        is_time = says_only(name, (*terms.DAY, *terms.WEEK, *terms.MONTH, *terms.YEAR, "date", "of"))
        if not (headings[name] or is_total(name) or is_time) and cells and all(map(is_number, cells)):
            headings[name] = next((split for split in asset_splits_of(name) if split.part in parts), None)
    found = {name: split for name, split in headings.items() if split}
    unsummed = without_sums(found, sample)
    return {name: split for name, split in found.items() if name in known or name in unsummed}


def is_total(heading: str) -> bool:
    return bool(re.search(rf"(?i)\b({TOTAL}|sum|all|average)\b", heading))


def without_sums(headings: dict[str, Heading], cells: Mapping[str, Sequence[str]]) -> dict[str, Heading]:
    """Return the headings but for those whose `cells` add up the other assets', as under "Plant gas" beside boilers."""
    alike: dict[str, dict[str, list[float]]] = {}
    for name, heading in headings.items():
        numbers = (next(iter(meanings_of(cell).values()), 0) for cell in cells[name])
        alike.setdefault(fold(heading.part), {})[name] = [float(number) for number in numbers]
    sums = set()
    for columns in (columns for columns in alike.values() if len(columns) > 2):
        largest = max(columns, key=lambda name: sum(columns[name]))
        rows = [row for row in zip(columns[largest], *columns.values(), strict=True) if sum(map(bool, row)) > 3]
        if len(rows) > 2 and all(math.isclose(2 * row[0], sum(row[1:]), rel_tol=0.001) for row in rows):
            sums.add(largest)
    return {name: heading for name, heading in headings.items() if name not in sums}


def unpivoted(sheet: Sheet, headings: dict[str, Heading]) -> Sheet:
    """Return the sheet in long form: a row with columns "Jan" and "Feb" becomes one line for each month.

    A blank month gives no line. A row that is blank in every month keeps one, so that it can be reported.
    """
    keys = list(dict.fromkeys(heading.key for heading in headings.values()))
    parts = list(dict.fromkeys(heading.part for heading in headings.values()))
    fixed = [name for name in sheet.columns if name not in headings]
    if sheet.size * len(keys) > MAX_ROWS:
        raise sheet.file.refusal(f"A sheet may have up to {MAX_ROWS:,} cells of values. Split it, such as by year.")
    names = [*fixed, *headings]
    cells = sheet.cells(names).with_columns(surplus=sheet.surplus)
    column = {name: pl.col(str(index)) for index, name in enumerate(names)}
    at_place = {heading: column[name] for name, heading in headings.items()}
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
