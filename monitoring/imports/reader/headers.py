"""Finding a sheet's header among its first rows. A header may have several rows, and a sheet several tables."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import pairwise, zip_longest

from monitoring.imports.reader import dates
from monitoring.imports.reader.headings import timed_headings
from monitoring.imports.reader.numbers import is_amount, is_missing
from monitoring.imports.reader.units import names_a_scaled_unit, unit_in
from monitoring.imports.reader.words import fold

Cells = Sequence[str]
# A row of units may have these under the columns that have no unit.
_DASHES, _SIGNS = ("-", "–"), ("$", "€", "£", "₹", "%")


def _is_heading(cell: str) -> bool:
    return dates.heads_a_month(cell) or (bool(re.search(r"[^\W\d_]", cell)) and not dates.meanings_of(cell))


def _headings_among(cells: Cells) -> set[str]:
    """Return the cells of a row that could be headings: words, and a series in time such as 2020, 2021, 2022.

    A series of dates, years or times counts only if the row has no other numbers.
    """
    filled = [cell for cell in dict.fromkeys(cells) if cell]
    words = set(filter(_is_heading, filled))
    others = [cell for cell in filled if cell not in words]
    has_decimals = any(re.fullmatch(r"\d+[.,]\d{1,3}", cell) and not dates.meanings_of(cell) for cell in others)
    if len(others) < 2 or has_decimals or not set(others) <= timed_headings(filled)[1].keys():
        return words
    years = [int(cell) for cell in others if cell.isdecimal() and len(cell) == 4]
    return set(filled) if all(abs(later - year) == 1 for year, later in pairwise(years)) else words


def is_all_headings(cells: Cells) -> bool:
    headings = _headings_among(cells)
    return bool(headings) and all(
        cell in headings and not (cell[-1].isalpha() and is_amount(cell)) for cell in cells if cell
    )


def likeliest_header(top: Mapping[int, Cells], wanted: Collection[str]) -> int:
    """Return the number of the row in `top` with the most `wanted` column names, or else the most heading-like cells.

    The first row wins a tie.
    """

    def likeness(row: int) -> tuple[int, int]:
        cells = {cell for cell in top[row] if cell}
        return sum(fold(cell) in wanted for cell in cells), 2 * len(_headings_among(top[row])) - len(cells)

    return max(top, key=likeness, default=0)


def rows_around(row: int, cells_of: Callable[[int], Cells], *, is_first: bool) -> tuple[int, int]:
    """Return the first row of the header that this row is part of, and how many rows that header has."""
    above, cells = cells_of(row - 1), cells_of(row)
    continues_above = sum(map(bool, above)) > 1 and not any(cells[:1]) and is_lower_row(above, cells)
    first = row - 1 if not is_first and (continues_above or is_upper_row(above, cells)) else row
    last = row
    while last - first < 2 and is_lower_row(cells_of(last), cells_of(last + 1)):
        last += 1
    return first, last - first + 1


def is_upper_row(upper: Cells, header: Cells) -> bool:
    """Return whether a row above the header groups its columns, as "Jan" does above "km" and "kg"."""
    filled = [index for index, cell in enumerate(upper) if cell]
    first = next((index for index, cell in enumerate(header) if cell), 0)
    if not filled or not is_all_headings(upper) or (len(filled) == 1 and filled[0] <= first):
        return False
    if any(index >= len(header) or not header[index] for index in filled[1:]):
        return False
    under = [cell for cell in header[max(filled[0], first + 1) :] if cell]
    if not under or (filled[0] <= first and first < len(upper) and upper[first]):
        return False
    are_told_apart = len(set(map(fold, under))) < len(under)
    has_units = any(unit_in(upper[index]) for index in filled) and not any(map(unit_in, under))
    return are_told_apart or has_units or all(map(names_a_scaled_unit, under)) or bool(timed_headings(under)[1])


def is_lower_row(header: Cells, lower: Cells) -> bool:
    """Return whether a row continues the header above it, with units or subheadings such as "Peak" and "Off-peak"."""
    filled = [cell for cell in lower if cell]
    units = [cell for cell in filled if cell not in (*_DASHES, *_SIGNS)]
    if units and all(map(names_a_scaled_unit, units)):
        return True
    if not is_all_headings(lower) or any(map(is_missing, filled)):
        return False
    pairs = list(zip_longest(header, lower, fillvalue=""))
    return any(above and not below for above, below in pairs) and any(below and not above for above, below in pairs)


def joined_header(rows: Sequence[Cells]) -> list[tuple[str, ...]]:
    """Return each column's header texts from the top down, such as ("Jan", "km") and ("Jan", "kg").

    A text that spans several columns, as "Jan" does there, is given to each of them.
    """
    columns = [list(texts) for texts in zip_longest(*rows, fillvalue="")]
    for level in range(len(rows) - 1):
        for before, column in pairwise(columns):
            if not column[level] and any(column[level + 1 :]) and any(before[level + 1 :]):
                is_same_group = before[:level] == column[:level]
                column[level] = before[level] if is_same_group else ""
    return [tuple(text for text in column if text and text not in _DASHES) for column in columns]


def names_of(header: Sequence[tuple[str, ...]], used: Collection[int]) -> dict[str, int]:
    """Return the columns' positions by name. A blank or repeated heading gets the column's letter added to it."""
    names = [_name(texts) for texts in header]
    counts = Counter(map(fold, names))
    return {
        name if name and counts[fold(name)] == 1 else f"{name} (column {letters(position)})".strip(): position
        for position, name in enumerate(names)
        if name or position in used
    }


def _name(texts: tuple[str, ...]) -> str:
    if len(texts) > 1 and names_a_scaled_unit(texts[-1]):
        return f"{' '.join(texts[:-1])} ({texts[-1].strip('()[]')})"
    return " ".join(texts)


def letters(position: int) -> str:
    """Return a column's letters, as a spreadsheet shows them."""
    return (letters(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)


def shared_headings(one: Cells, other: Cells) -> int:
    return len({fold(cell) for cell in one if cell} & {fold(cell) for cell in other if cell})
