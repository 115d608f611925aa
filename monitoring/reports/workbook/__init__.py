"""A period's calculation as a workbook in which every calculated cell is a formula."""

import tempfile
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

import xlsxwriter

from methodologies.common.data_review.pivot import pivots_of
from methodologies.common.data_review.table import MonthlyTable
from methodologies.common.days import Span
from monitoring.reports.dossier import Dossier
from monitoring.reports.workbook import remarks
from monitoring.reports.workbook.amounts import Amounts, StreamsByAsset
from monitoring.reports.workbook.by_month import write_sheet
from monitoring.reports.workbook.calculation import CalculationSheet
from monitoring.reports.workbook.cross_checks import CrossChecksSheet, logged_days
from monitoring.reports.workbook.invoices import InvoicesSheet, Supply, supplies_of
from monitoring.reports.workbook.months import MonthSheets
from monitoring.reports.workbook.parameters import ParametersSheet
from monitoring.reports.workbook.readings import ReadingsSheet
from monitoring.reports.workbook.sheets import Book
from monitoring.reports.workbook.summary import write_summary
from monitoring.reports.workbook.tonnes import TonnesSheet
from monitoring.reports.workbook.workings import WorkingsSheet

_AS_VALUES = "These are Tonnetrace's own values, and do not follow a change here."


def write_workbook(dossier: Dossier, path: Path) -> None:
    """Write the period's workbook to `path`. Raise `RefusedError` unless the period is complete."""
    # Every sheet is prepared before any is written, since they add lines to the parameters and the workings.
    parameters, workings = ParametersSheet(dossier), WorkingsSheet()
    table, streams = dossier.load_table(), StreamsByAsset(dossier)
    logged, supplies = logged_days(dossier, streams), supplies_of(dossier, streams)
    readings = ReadingsSheet(dossier, parameters, _summed_days(dossier, table, logged, supplies))
    calculation = CalculationSheet(dossier, parameters, readings)
    amounts = Amounts(dossier, parameters, readings, calculation, workings)
    months = MonthSheets(dossier, table, streams, amounts) if table else None
    tonnes = TonnesSheet(dossier, table, calculation, workings)
    invoices = InvoicesSheet(dossier, supplies, amounts, calculation)
    cross_checks = CrossChecksSheet(dossier, streams, amounts, logged, invoices)
    with tempfile.TemporaryFile() as draft:
        with xlsxwriter.Workbook(draft, {"in_memory": True}) as workbook:
            book = Book(workbook, dossier, readings.alarm)
            write_summary(book, dossier, calculation, readings)  # it stays the first, which programs read by default
            for_review = [*(months.write(book) if months else ()), tonnes.write(book)]
            for_review[0].cells.activate()
            cross_checks.write(book)
            if months:
                months.write_driver_logs(book)
            invoices.write(book)
            parameters.write(book)
            calculation.write(book)
            readings.write(book)
            workings.write(book)
            remarks.write_choices(book, dossier, calculation)
            remarks.write_assets(book, dossier)
            remarks.write_checks(book, dossier)
            if table:
                write_sheet(workbook, "By month", pivots_of(table, dossier.period["number"]), _AS_VALUES)
        readings.rows().put_into(draft, path, *readings.other_rows())


def _summed_days(
    dossier: Dossier, table: MonthlyTable | None, logged: Mapping[str, Sequence[Span]], supplies: Sequence[Supply]
) -> dict[str, list[Span]]:
    """Return, by asset, the spans that the tables by month and the cross-checks sum, besides whole months."""
    days = defaultdict(list, {asset: list(spans) for asset, spans in logged.items()})
    for supply in supplies:
        for asset in {stream.asset for stream in supply.streams}:
            days[asset] += [span for year in dossier.span.years() for span in supply.days_in(year)]
    if table:
        columns = table.columns_of(dossier.period["number"])
        for asset, row in table.row_of.items():
            if len(counted := columns[table.days[row, columns] > 0]):
                days[asset] += [table.span_of(row, counted[0]), table.span_of(row, counted[-1])]
    return days
