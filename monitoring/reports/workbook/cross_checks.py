"""The workbook's Cross-checks sheet: odometers against driver logs, and fuel and electricity against invoices."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from methodologies.common.days import ONE_DAY, Span, joined, write_spans
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.totals import Stream
from methodologies.trace.wording import write_unit
from monitoring.reports.dossier import Dossier
from monitoring.reports.workbook.amounts import Amounts, NoFactorError, StreamsByAsset
from monitoring.reports.workbook.expressions import Expression
from monitoring.reports.workbook.invoices import InvoicesSheet, Supply
from monitoring.reports.workbook.month_sheet import NO_RATIO
from monitoring.reports.workbook.sheets import FIRST_ROW, Book, Cell, Column, Sheet

_COLUMNS = (
    Column("Of", 26),
    Column("Cross-check", 44),
    Column("Days compared", 54),
    Column("Unit", 9),
    Column("As read", 16, numeric=True),
    Column("Logs or invoices", 18, numeric=True),
    Column("Difference", 15, numeric=True),
    Column("Difference, %", 16, numeric=True),
)
_START, _END = pl.col("start"), pl.col("end")


def logged_days(dossier: Dossier, streams: StreamsByAsset) -> dict[str, list[Span]]:
    """Return, by asset, the days of the period on which it counts and has both an odometer and driver logs.

    A log that has a single date, and not an interval, is taken to cover that calendar month.
    """
    project = dossier.project
    assets = {record.id: record for section in project.asset_sections() for record in getattr(project, section)}
    logs = {stream for asset in assets for stream in streams.driver_logs(asset)}
    logged: defaultdict[str, list[Span]] = defaultdict(list)
    first = pl.when("is_interval").then(_START).otherwise(_START.dt.month_start())
    last = pl.when("is_interval").then(_END).otherwise(_END.dt.month_end())
    days = _readings_of(dossier, logs).select("asset", start=first, end=last).unique().sort("asset", "start")
    is_apart = (_START > _END.cum_max().shift().over("asset") + ONE_DAY).fill_null(True)
    for asset, _, start, end in days.group_by("asset", run=is_apart.cum_sum()).agg(_START.min(), _END.max()).rows():
        logged[asset].append(Span(start, end) & assets[asset].counts & dossier.span)
    odometers = {stream for asset in logged for stream in streams.of(asset, Measure.ODOMETER)}
    both: defaultdict[str, list[Span]] = defaultdict(list)
    for asset, _, start, end in (
        _readings_of(dossier, odometers).group_by("asset", "meter").agg(_START.min(), _END.max()).rows()
    ):
        both[asset] += [span for of_logs in logged[asset] if (span := of_logs & Span(start + ONE_DAY, end))]
    return {asset: joined(both[asset]) for asset in assets if both[asset]}


def _readings_of(dossier: Dossier, streams: set[Stream]) -> pl.DataFrame:
    keys = [(key, stream.asset, stream.meter) for key, stream in dossier.listing.streams.items() if stream in streams]
    wanted = pl.DataFrame(keys, {"stream": pl.Int64, "asset": pl.String, "meter": pl.String}, orient="row")
    return dossier.listing.readings.join(wanted, "stream").filter(pl.col("excluded").is_null())


@dataclass(frozen=True)
class _Comparison:
    subject: str
    title: str
    days: Sequence[Span]
    unit: str
    read: Expression | None  # None if the units cannot be converted
    reference: Expression | Supply | None  # a supply stands for its invoices in the year of `days`


class CrossChecksSheet:
    """A line for each comparison in each calendar year. The sheet Checks has Tonnetrace's verdicts on them."""

    def __init__(
        self,
        dossier: Dossier,
        streams: StreamsByAsset,
        amounts: Amounts,
        logged: Mapping[str, Sequence[Span]],
        invoices: InvoicesSheet,
    ) -> None:
        self._dossier, self._streams, self._amounts, self._invoices = dossier, streams, amounts, invoices
        self._lines = [
            *(line for supply in invoices.supplies for line in self._against_invoices(supply)),
            *(line for asset, days in logged.items() for line in self._against_logs(asset, days)),
        ]

    def _total(self, label: str, streams: Sequence[Stream], days: Sequence[Span], unit_name: str) -> Expression | None:
        try:
            return self._amounts.total(f"{label}, {write_spans(days)}", streams, days, unit_name)
        except NoFactorError:
            return None

    def _against_logs(self, asset: str, logged: Sequence[Span]) -> Iterator[_Comparison]:
        odometers, logs = self._streams.of(asset, Measure.ODOMETER), self._streams.driver_logs(asset)
        unit_name = odometers[0].unit
        for year in self._dossier.span.years():
            if days := [both for span in logged if (both := span & year)]:
                driven = self._total(f"{asset}: distance by odometer", odometers, days, unit_name)
                noted = self._total(f"{asset}: distance in the driver logs", logs, days, unit_name)
                yield _Comparison(asset, "Odometer against driver logs", days, unit_name, driven, noted)

    def _against_invoices(self, supply: Supply) -> Iterator[_Comparison]:
        """Yield the readings that count against the invoices, and all readings too where some do not count."""
        amounts = self._amounts
        for year in self._dossier.span.years():
            if not (days := supply.days_in(year)):
                continue
            what = supply.measure.capitalize()
            label = f"{supply.title}: {supply.measure} that counts, {write_spans(days)}"
            try:
                terms = amounts.counted_terms(supply.streams, days, supply.unit)
                counted = amounts.workings.total(label, terms, supply.unit)
            except NoFactorError:
                counted = None
            yield _Comparison(supply.title, f"{what} that counts against invoices", days, supply.unit, counted, supply)
            read = self._total(f"{supply.title}: all {supply.measure}", supply.streams, days, supply.unit)
            if read and counted and abs(read.value - counted.value) > 1e-9 * read.value:
                title = f"All {supply.measure}, counting or not, against invoices"
                yield _Comparison(supply.title, title, days, supply.unit, read, supply)

    def write(self, book: Book) -> None:
        if not self._lines:
            return
        remark = "Logs and invoices only check the readings, and do not count. The sheet Checks has the verdicts."
        sheet = Sheet(book, "Cross-checks", remark, _COLUMNS)
        sheet.filter(len(self._lines))
        for row, line in enumerate(self._lines, FIRST_ROW):
            read, reference = line.read, line.reference
            if isinstance(reference, Supply):
                reference = self._invoices.total(reference, line.days[0].first.year, f"A{row}")
            cells = [
                Cell(side.value, "line", side.text, 1) if side else Cell("no factor", "word")
                for side in (read, reference)
            ]
            if read and reference:
                difference = read.value - reference.value
                share = difference / reference.value if reference.value else NO_RATIO
                cells += [
                    Cell(difference, "line", f"E{row}-F{row}", 1),
                    Cell(share, "strong", f'IF(F{row}=0,"{NO_RATIO}",G{row}/F{row})', is_percent=True),
                ]
            sheet.record(line.subject, line.title, write_spans(line.days, at_most=2), write_unit(line.unit), *cells)
