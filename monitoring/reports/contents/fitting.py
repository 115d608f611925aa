"""Fitting a table to the page, in the same way for every format. Lengths are in points."""

import math
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from methodologies.trace.document import Json

TEXT_WIDTH = 476  # of an A4 page with margins of 21 mm
_WIDEST_WORD = 10  # in ems. A longer word that is no number is not given a column of its own width.
_WIDEST_UNWRAPPED = 20  # in ems, for a column that is to fit its content
_TALLEST_WHOLE_TABLE = 320
_TALLEST_WHOLE_ROW = 200


@dataclass(frozen=True)
class _Density:
    """The size of a table's type, and the padding on each side of a cell. Each format's styles agree with these."""

    size: float
    padding: float

    def widths(self, ems: Sequence[float]) -> list[float]:
        return [length * self.size + 2 * self.padding for length in ems]

    def height(self, row: Sequence[Any], widths: Sequence[float]) -> float:
        """Return an estimate of a row's height."""

        def lines(cell: Any, width: float) -> int:
            room = max((width - 2 * self.padding) / self.size, 1)
            return sum(math.ceil(ems_of(line) / room) or 1 for line in _text_of(cell).splitlines())

        return 1.25 * self.size * max(map(lines, row, widths)) + 2 * self.padding


_REGULAR, _COMPACT = _Density(8.5, 5), _Density(7, 2.5)


def ems_of(text: str) -> float:
    """Return a generous estimate of the text's width, as a multiple of the size of its type."""

    def width(char: str) -> float:
        if char in " .,:;'()/ijlft\u202f\xa0":
            return 0.34
        if char in "%@MWmw" or unicodedata.east_asian_width(char) in "WF":
            return 1
        return 0.7 if char.isupper() else 0.61

    return sum(map(width, text))


def fitted(table: Json) -> Iterator[Json]:
    """Yield the table with each column's width in `points`, so that no number is broken or runs into the next.

    A table that is too wide is set in smaller type, and has `is_compact`. If it is still too wide, it is cut into
    several, each of which repeats the first column. A short table has `is_kept_whole`, to stay on one page, and
    `may_split` says of each row whether it is so tall that a page may end within it.
    """
    columns = table["columns"]
    least = [_least_ems(column, [row[at] for row in table["rows"]]) for at, column in enumerate(columns)]
    is_compact = sum(_REGULAR.widths(least)) > TEXT_WIDTH
    density = _COMPACT if is_compact else _REGULAR
    floors = density.widths(least)
    for kept in _parts(floors):
        widths = _shared_out([columns[at]["width"] for at in kept], [floors[at] for at in kept])
        rows = [[row[at] for at in kept] for row in table["rows"]]
        heights = [density.height(row, widths) for row in rows]
        yield table | {
            "columns": [columns[at] | {"points": width} for at, width in zip(kept, widths, strict=True)],
            "rows": rows,
            "is_compact": is_compact,
            "is_kept_whole": sum(heights) <= _TALLEST_WHOLE_TABLE,
            "may_split": [height > _TALLEST_WHOLE_ROW for height in heights],
        }


def _least_ems(column: Json, cells: Sequence[Any]) -> float:
    """Return the width that a column needs: for its longest word or, if it is to fit its content, its longest line."""
    texts = {_text_of(cell) for cell in cells}
    words = {word for text in (column["title"], *texts) for word in text.split()}
    least = max(map(ems_of, words), default=0)
    least = min(least, _WIDEST_UNWRAPPED if column["numeric"] else _WIDEST_WORD)
    if column["width"]:
        return least
    longest_line = max((ems_of(line) for text in texts for line in text.splitlines()), default=0)
    return max(least, min(longest_line, _WIDEST_UNWRAPPED))


def _text_of(cell: Any) -> str:
    if isinstance(cell, dict):
        return f"{cell['text']}\n{cell['note']}"
    if isinstance(cell, list):  # a symbol, as a tree of MathML
        return "".join(map(_text_of, cell[1:]))
    return str(cell)


def _parts(floors: Sequence[float]) -> list[list[int]]:
    """Return the positions of the columns in each of the fewest parts that fit the page, as equal as they can be."""
    others = range(1, len(floors))
    for count in range(1, len(others) + 1):
        size = -(-len(others) // count)
        parts = [[0, *others[start : start + size]] for start in range(0, len(others), size)]
        if all(sum(floors[at] for at in part) <= TEXT_WIDTH for part in parts):
            return parts
    return [[0, *others]]


def _shared_out(shares: Sequence[float], floors: Sequence[float]) -> list[float]:
    """Return widths that fill the page in proportion to `shares`, except that none is less than its floor."""
    shares = shares if any(shares) else floors
    flexible = {at for at, share in enumerate(shares) if share}
    while flexible:
        room = TEXT_WIDTH - sum(floor for at, floor in enumerate(floors) if at not in flexible)
        scale = room / sum(shares[at] for at in flexible)
        if not (too_narrow := {at for at in flexible if shares[at] * scale < floors[at]}):
            return [shares[at] * scale if at in flexible else floor for at, floor in enumerate(floors)]
        flexible -= too_narrow
    return list(floors)
