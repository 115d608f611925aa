"""LibreOffice Calc, as a second opinion on a workbook. CI insists on it; elsewhere these tests skip without it."""

import os
import shutil
import subprocess

import openpyxl
import pytest


def recalculated(paths, folder, change=lambda path, book: None):
    """The folder of their copies. openpyxl saves no cached values, so Calc has only the formulas to go by."""
    if not (program := shutil.which("soffice")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("No LibreOffice: put soffice on PATH.")
    bare = folder / "bare"
    bare.mkdir()
    for path in paths:
        change(path, book := openpyxl.load_workbook(path))
        book.save(bare / path.name)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [program, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "done", *bare.iterdir()]
    subprocess.run(command, check=True, capture_output=True, timeout=600)
    return folder / "done"


def values(path):
    book = openpyxl.load_workbook(path, data_only=True)
    return {
        (sheet.title, cell.coordinate): cell.value
        for sheet in book
        for row in sheet
        for cell in row
        if cell.value is not None
    }


def named(path):
    book = openpyxl.load_workbook(path, data_only=True)
    return {
        name: book[sheet][cell].value for name, each in book.defined_names.items() for sheet, cell in each.destinations
    }
