"""A period's calculation as a workbook in which every calculated cell is a formula."""

import tempfile
from pathlib import Path

import xlsxwriter

from methodologies.common.data_review.pivot import pivots_of
from monitoring.reports.dossier import Dossier
from monitoring.reports.workbook import remarks
from monitoring.reports.workbook.by_month import write_sheet
from monitoring.reports.workbook.calculation import CalculationSheet
from monitoring.reports.workbook.parameters import ParametersSheet
from monitoring.reports.workbook.readings import ReadingsSheet
from monitoring.reports.workbook.sheets import Book
from monitoring.reports.workbook.summary import write_summary


def write_workbook(dossier: Dossier, path: Path) -> None:
    """Write the period's workbook to `path`. Raise `RefusedError` unless the period is complete."""
    parameters = ParametersSheet(dossier)
    readings = ReadingsSheet(dossier, parameters)
    calculation = CalculationSheet(dossier, parameters, readings)
    with tempfile.TemporaryFile() as draft:
        with xlsxwriter.Workbook(draft, {"in_memory": True}) as workbook:
            book = Book(workbook, dossier)
            write_summary(book, dossier, calculation, readings)
            parameters.write(book)
            calculation.write(book)
            readings.write(book)
            remarks.write_choices(book, dossier, calculation)
            remarks.write_assets(book, dossier)
            remarks.write_checks(book, dossier)
            if table := dossier.load_table():
                write_sheet(workbook, "By month", pivots_of(table, dossier.period["number"]))
        readings.rows().put_into(draft, path)
