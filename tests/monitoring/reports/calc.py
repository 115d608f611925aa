"""LibreOffice Calc, as a second opinion on a workbook. CI insists on it; elsewhere these tests skip without it."""

import os
import re
import shutil
import subprocess
import zipfile
from functools import cache

import openpyxl
import pytest
from openpyxl.formula.translate import Translator
from openpyxl.utils.cell import coordinate_from_string, get_column_letter
from python_calamine import CalamineWorkbook


def recalculated(paths, folder, changes):
    """The folder of their copies, made from the formulas alone. `changes` has a function to edit some, by name."""
    if not (program := shutil.which("soffice")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("No LibreOffice: put soffice on PATH.")
    bare = folder / "bare"
    bare.mkdir()
    for path in paths:
        if change := changes.get(path.stem):
            change(book := openpyxl.load_workbook(path))
            book.save(bare / path.name)  # openpyxl saves no cached values
        else:
            without_cached_values(path, bare / path.name)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [program, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "done", *bare.iterdir()]
    subprocess.run(command, check=True, capture_output=True, timeout=600)
    return folder / "done"


def without_cached_values(path, target):
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(target, "w") as copy:
        for name in source.namelist():
            content, formulas = re.subn(rb"</f><v>[^<]*</v>", b"</f>", source.read(name))
            assert formulas == content.count(b"</f>")
            copy.writestr(name, content)


@cache
def values(path):
    """The value of each cell that has one, by its sheet's name and its address."""
    book = CalamineWorkbook.from_path(path)
    return {
        (name, f"{get_column_letter(column)}{row}"): value
        for name in book.sheet_names
        for row, cells in enumerate(book.get_sheet_by_name(name).to_python(skip_empty_area=False), start=1)
        for column, value in enumerate(cells, start=1)
        if value != ""
    }


def named(path):
    names = openpyxl.load_workbook(path, read_only=True).defined_names
    return {
        name: values(path)[sheet, cell.replace("$", "")]
        for name, each in names.items()
        for sheet, cell in each.destinations
    }


def records(path, sheet):
    """The values of each row below a sheet's header, by heading."""
    rows = {}
    for (title, cell), value in values(path).items():
        if title == sheet:
            column, row = coordinate_from_string(cell)
            rows.setdefault(row, {})[column] = value
    return [{rows[4][column]: value for column, value in cells.items()} for row, cells in rows.items() if row > 4]


def reverse(sheet):
    """Turn the rows under a sheet's filter upside down, as a sort does: each formula moves as if it were copied."""
    rows = sheet[sheet.auto_filter.ref][1:]
    before = [[(cell.value, cell.data_type, cell.coordinate) for cell in row] for row in rows]
    for row, moved in zip(rows, reversed(before), strict=True):
        for cell, (value, kind, origin) in zip(row, moved, strict=True):
            cell.value = Translator(value, origin).translate_formula(cell.coordinate) if kind == "f" else value
