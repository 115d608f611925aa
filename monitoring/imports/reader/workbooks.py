"""Converting a workbook's sheets to lines of text.

This module runs as a process of its own. A single cell in a sheet's far corner makes the library ask for gigabytes, and
that must not take the server with it.
"""

import sys
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from pathlib import Path

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, PasswordError, SheetVisibleEnum

SEPARATOR = "\x1f"
NUMBER = "\x01"  # before a cell that is a number to the workbook, so that its point is a decimal point
MERGED = "\x02"  # before the copy of a cell that is merged with the one above
MOST_MEMORY = 2 * 2**30

_ONE_LINE = str.maketrans(dict.fromkeys(range(32), " "))


def one_line(text: str) -> str:
    return text if text.isprintable() else text.translate(_ONE_LINE)


def _text(cell: object) -> str:
    if isinstance(cell, float | int) and not isinstance(cell, bool):
        return f"{NUMBER}{cell:.15g}"  # the digits that a spreadsheet shows
    return cell.isoformat() if isinstance(cell, date) else one_line(str(cell))


def _rows(sheet: CalamineSheet, first_column: int) -> Iterator[list[str]]:
    """Yield each row's texts. A cell that is merged downwards is repeated in the rows below, prefixed by `MERGED`."""
    starts: dict[int, list[tuple[int, int]]] = {}
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        starts.setdefault(top, []).append((left - first_column, bottom))
    spanning: dict[int, tuple[str, int]] = {}
    for number, row in enumerate(sheet.iter_rows()):
        cells = list(map(_text, row))
        for column, (text, bottom) in spanning.items():
            if number <= bottom:
                cells[column] = MERGED + text
        for column, bottom in starts.get(number, ()):
            if 0 <= column < len(cells) and cells[column]:
                spanning[column] = cells[column], bottom
        yield cells


def convert(source: Path, folder: Path) -> None:
    """Write each sheet to a file in the folder. The file's first line has the sheet's name and whether it is hidden."""
    with source.open("rb") as file:
        workbook = CalamineWorkbook.from_filelike(file)
    for position, about in enumerate(workbook.sheets_metadata):
        sheet = workbook.get_sheet_by_index(position)
        with (folder / f"{position:05}").open("w", encoding="utf-8", errors="replace", newline="\n") as lines:
            lines.write(
                f"{one_line(about.name)}{SEPARATOR}{'' if about.visible == SheetVisibleEnum.Visible else 'hidden'}\n"
            )
            if sheet.start:
                # Rows come from the very first, and columns only from the first that is used.
                margin = SEPARATOR * sheet.start[1]
                lines.writelines(margin + SEPARATOR.join(row) + "\n" for row in _rows(sheet, sheet.start[1]))


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):  # not every system has such a limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    try:
        convert(*map(Path, sys.argv[1:]))
    except PasswordError:
        print("It has a password. Save a copy without one.")
    except CalamineError:
        print("It is damaged, or it is no xlsx, xls or ods workbook. Open it in a spreadsheet and save it again.")
