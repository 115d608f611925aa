"""What the product is measured against: a spreadsheet, and the database alone."""

import csv
import math
import re
import shutil
import subprocess
import sys
import time
import zipfile
from contextlib import closing

import psycopg2
import xlsxwriter

from tests.benchmarks.fleet import HEADER


def calc_seconds(fleet, folder):
    """LibreOffice loads the rows, works out two SUMIFS for each bus, and writes those out."""
    if not (book := folder / "fleet.xlsx").exists():
        _write_workbook(fleet, book)
    seconds, rows = _first_sheet(book)
    found = [math.fsum(map(float, column)) for column in list(zip(*rows, strict=True))[1:]]
    assert all(map(math.isclose, found, fleet.sums())), "Calc has not recalculated"
    return seconds


def recalculation_seconds(workbook, reductions):
    """LibreOffice loads the product's workbook without its cached values, and writes out the summary."""
    bare = workbook.with_stem("bare")
    with zipfile.ZipFile(workbook) as source, zipfile.ZipFile(bare, "w", zipfile.ZIP_DEFLATED) as copy:
        for name in source.namelist():
            copy.writestr(name, re.sub(rb"</f><v>[^<]*</v>", b"</f>", source.read(name)))
    seconds, rows = _first_sheet(bare)
    total = next(row for row in rows if row[0] == "The period")
    assert abs(float(total[4].replace(",", "")) - reductions) < 0.01, "the workbook gives another result"
    return seconds


def _first_sheet(book):
    program = shutil.which("soffice") or sys.exit("The benchmark needs LibreOffice Calc: soffice is not on PATH.")
    command = [program, f"-env:UserInstallation={(book.parent / 'profile').as_uri()}", "--headless"]
    subprocess.run([*command, "--terminate_after_init"], check=True, capture_output=True)  # it makes its profile
    folder, began = book.parent / "sums", time.perf_counter()
    subprocess.run([*command, "--convert-to", "csv", "--outdir", folder, book], check=True, capture_output=True)
    seconds = time.perf_counter() - began
    with (folder / f"{book.stem}.csv").open(errors="replace") as sums:
        return seconds, list(csv.reader(sums))


def _write_workbook(fleet, path):
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
        sums, data = book.add_worksheet("Sums"), book.add_worksheet("Data")
        data.write_row(0, 0, HEADER)
        for last, (bus, day, km, kg) in enumerate(fleet.rows(), start=2):
            data.write_row(last - 1, 0, (bus, day, km / 10, kg / 10))
        for at, bus in enumerate(fleet.buses):
            sums.write(at, 0, bus)
            for position, column in enumerate("CD", start=1):
                formula = f"=SUMIFS(Data!{column}$2:{column}${last},Data!A$2:A${last},A{at + 1})"
                sums.write_formula(at, position, formula, value="")


def copy_seconds(url, path):
    """Into a table with no key and no index."""
    with closing(psycopg2.connect(url)) as connection, connection.cursor() as cursor, path.open() as rows:
        cursor.execute("CREATE TABLE bare (bus text, day date, km numeric, kg numeric)")
        connection.commit()
        began = time.perf_counter()
        cursor.copy_expert("COPY bare FROM STDIN (FORMAT csv, HEADER)", rows)
        connection.commit()
        return time.perf_counter() - began
