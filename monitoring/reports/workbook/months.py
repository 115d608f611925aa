"""The data review's table as formulas over the readings: assets by months for activity, energy and intensity.

The table says which days of a month count for an asset, its units, and what is missing, estimated or in doubt. Every
number is summed again from the sheets of readings.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from methodologies.common.data_review.pivot import (
    ALL_ENERGIES,
    CellState,
    Pivot,
    PivotQuantity,
    all_energies,
    energies_in,
    per_activity,
)
from methodologies.common.data_review.table import NO_DOUBT, MonthlyTable
from methodologies.common.days import Span, joined, write_months
from methodologies.common.readings.totals import Stream, product_key
from methodologies.trace.wording import sentence_case, write_unit
from monitoring.reports.dossier import Dossier
from monitoring.reports.workbook.amounts import NET_ENERGY, Amounts, NoFactorError, StreamsByAsset
from monitoring.reports.workbook.credited import CreditedActivity
from monitoring.reports.workbook.expressions import Expression, number
from monitoring.reports.workbook.month_sheet import ALL_ASSETS, NO_RATIO, Content, Kind, Line, MonthSheet, Ratio
from monitoring.reports.workbook.readings import is_corrected
from monitoring.reports.workbook.samples import sampled_groups
from monitoring.reports.workbook.sheets import Book, Sheet

_LEGEND = "Bold on orange is in doubt, and italics are estimated."
_SHARED = "A fleet's or a sample's readings cover a shared cell."
_WORDS = {CellState.ABSENT: "", CellState.MISSING: "missing", CellState.SHARED: "shared"}
_NO_FACTOR = "no factor"
_LOOKS = {
    (False, False): "line",
    (True, False): "doubted",
    (False, True): "estimated",
    (True, True): "doubted estimate",
}


@dataclass(frozen=True)
class _Series:
    """What one line adds up: some streams of a row of the table, in one unit."""

    row: int
    what: str
    streams: Sequence[Stream]
    unit: str

    @property
    def kind(self) -> Kind:
        return self.what, "days" if self.unit == "day" else write_unit(self.unit)


class MonthSheets:
    """The builder of the sheets Activity, Energy, Intensity and Driver logs. One that would be empty is left out."""

    def __init__(self, dossier: Dossier, table: MonthlyTable, streams: StreamsByAsset, amounts: Amounts) -> None:
        self._table, self._streams, self._amounts, self._period = table, streams, amounts, dossier.period["number"]
        self._when = f"Period {self._period}, {dossier.span}."
        self._activity = Pivot(table, self._period, PivotQuantity.ACTIVITY, all_energies(table))
        self._columns: list[int] = self._activity.columns.tolist()
        self._months = [table.columns[column].span for column in self._columns]
        self._rows: list[int] = self._activity.rows.tolist()
        self._assets = [row for row in self._rows if table.rows[row].is_asset]
        self._corrected = {
            Stream(**figure["stream"]) for figure in dossier.figures if is_corrected(figure, dossier.span)
        }
        self._days = cache(self._days_of)
        self._activity_series = cache(self._activity_of)
        self._credited = CreditedActivity(table, self._own_activity, sampled_groups(dossier), amounts.workings)

        activity = self._sheet("Activity", f"{_LEGEND} {_SHARED}", list(self._activity_lines()))
        energies, intensities = self._energy_lines()
        energy = self._sheet("Energy", f"{_LEGEND} {_SHARED}", energies)
        intensity = self._sheet("Intensity", f"Energy over activity. {_LEGEND}", intensities)
        intensity.closing = list(self._overall_intensities(activity, energy))
        # Days are no news, so where they are the activity the energy comes first.
        self._sheets = (energy, intensity, activity) if self._counts_days else (activity, energy, intensity)
        remark = "They check the odometers, and do not count towards the claim."
        self._driver_logs = self._sheet("Driver logs", remark, list(self._driver_log_lines()))

    def write(self, book: Book) -> list[Sheet]:
        return [sheet.write(book) for sheet in self._sheets if sheet.lines]

    def write_driver_logs(self, book: Book) -> None:
        if self._driver_logs.lines:
            self._driver_logs.write(book)

    def _sheet(self, name: str, remark: str, lines: Sequence[Line]) -> MonthSheet:
        # In a sampled fleet, most lines have no readings of their own. They go last.
        ordered = sorted(lines, key=lambda line: all(isinstance(cell, str) for cell in line.months))
        return MonthSheet(name, f"{name} by asset and month, as read", f"{self._when} {remark}", self._months, ordered)

    def _days_of(self, row: int) -> dict[int, Span]:
        """Return the days on which the row's asset counts, for each of the period's columns that has any."""
        return {column: self._table.span_of(row, column) for column in self._columns if self._table.days[row, column]}

    def _spans(self, row: int, columns: Sequence[int]) -> list[Span]:
        days = self._days(row)
        return joined(days[column] for column in columns if column in days)

    def _label(self, series: _Series, columns: Sequence[int]) -> str:
        when = write_months([self._table.columns[column].span for column in columns])
        return f"{sentence_case(self._table.rows[series.row].title)}: {series.what}, {when}"

    def _sum(self, series: _Series, columns: Sequence[int]) -> Expression | str:
        """Return the series' sum in the columns, or a word if there is none."""
        try:
            terms = self._amounts.terms(series.streams, self._spans(series.row, columns), series.unit)
        except NoFactorError:
            return _NO_FACTOR
        if len(terms) <= 1:
            return terms[0] if terms else ""
        return self._amounts.workings.total(self._label(series, columns), terms, series.unit)

    def _line(self, series: _Series, pivot: Pivot | None = None) -> Line:
        """Return the line of a series. `pivot` is the data review's view of it, which has its gaps and its doubts."""
        asset = self._table.rows[series.row]
        cells: list[Content] = [self._sum(series, [column]) for column in self._columns]
        name = asset.id if asset.is_asset else sentence_case(asset.title)
        line = Line(name, sentence_case(asset.group), series.kind, cells)
        if pivot is None:
            return line
        states, doubts = pivot.states[series.row].tolist(), pivot.doubts[series.row].tolist()
        is_estimated = [state == CellState.ESTIMATED for state in states]
        line.months = [cell or _WORDS.get(state, "") for cell, state in zip(cells, states, strict=True)]
        line.looks = [_LOOKS[doubt != NO_DOUBT, flag] for doubt, flag in zip(doubts, is_estimated, strict=True)]
        line.remark = " ".join(self._remarks(series, is_estimated, doubts))
        return line

    def _remarks(self, series: _Series, is_estimated: Sequence[bool], doubts: Sequence[int]) -> Iterator[str]:
        doubted: defaultdict[str, list[Span]] = defaultdict(list)
        for month, doubt in zip(self._months, doubts, strict=True):
            if doubt != NO_DOUBT:
                doubted[self._table.doubts[doubt]["title"]].append(month)
        for title, months in doubted.items():
            yield f"In doubt in {write_months(months)}: {title}."
        if estimated := [month for month, flag in zip(self._months, is_estimated, strict=True) if flag]:
            yield f"Estimated in {write_months(estimated)}."
        if self._corrected.intersection(series.streams):
            yield "Its tonnes are corrected for a late calibration."
        if self._amounts.has_others(series.streams, self._spans(series.row, self._columns)):
            yield "Has readings that do not count towards the claim."

    def _activity_of(self, row: int) -> _Series:
        asset, layer = self._table.rows[row], self._table.activity
        streams = self._streams.activity(asset.id)
        of_product = [stream for stream in streams if stream.product_key == product_key(asset.product)]
        return _Series(row, product_key(asset.product) or layer.label, of_product, layer.units[row])

    @property
    def _counts_days(self) -> bool:
        return self._table.activity.measure == "days"

    def _own_activity(self, row: int, columns: Sequence[int]) -> list[Expression]:
        if self._counts_days:
            return [number(int(self._table.days[row, columns].sum()))]
        series = self._activity_series(row)
        try:
            return self._amounts.terms(series.streams, self._spans(row, columns), series.unit)
        except NoFactorError:
            return []

    def _activity_lines(self) -> Iterator[Line]:
        for row in self._assets:
            series = self._activity_series(row)
            line = self._line(series, self._activity)
            if self._counts_days:
                line.months = [days or "" for days in self._table.days[row, self._columns].tolist()]
            yield line
            others: defaultdict[str, list[Stream]] = defaultdict(list)
            for stream in self._streams.activity(self._table.rows[row].id):
                if stream not in series.streams:
                    others[stream.product_key].append(stream)
            for product, streams in sorted(others.items()):
                line = self._line(_Series(row, product or self._table.activity.label, streams, streams[0].unit))
                if any(line.months):
                    yield line

    def _driver_log_lines(self) -> Iterator[Line]:
        layer = self._table.activity
        for row in self._assets:
            if streams := self._streams.driver_logs(self._table.rows[row].id):
                line = self._line(_Series(row, layer.label, streams, layer.units[row] or streams[0].unit))
                if any(line.months):
                    yield line

    def _energy_series(self) -> Iterator[tuple[_Series, Pivot]]:
        """Yield each row's energies in their own units, and then, if those cannot be added up, their sum in GJ."""
        table, kinds = self._table, set()
        layers = [layer for layer in energies_in(table, self._period) if layer.is_read[:, self._columns].any()]
        streams: defaultdict[int, list[Stream]] = defaultdict(list)
        for layer in layers:
            pivot, usual = Pivot(table, self._period, PivotQuantity.ENERGY, layer), next(filter(None, layer.units))
            readers = [table.rows[row] for row in self._rows if layer.is_read[row, self._columns].any()]
            groups, ids = {asset.group for asset in readers}, {asset.id for asset in readers}
            for row in self._rows:
                own = [
                    stream
                    for stream in self._streams.of(table.rows[row].id, layer.measure)
                    if stream.fuel == layer.fuel
                ]
                streams[row] += own
                is_used_by_peers = table.rows[row].group in groups or table.rows[row].pool in ids
                if is_used_by_peers and pivot.states[row].any():
                    kinds.add((layer.label, layer.units[row] or usual))
                    yield _Series(row, layer.label, own, layer.units[row] or usual), pivot
        if len(kinds) > 1:
            pivot = Pivot(table, self._period, PivotQuantity.ENERGY, all_energies(table))
            yield from ((_Series(row, ALL_ENERGIES, streams[row], NET_ENERGY), pivot) for row in self._rows)

    def _energy_lines(self) -> tuple[list[Line], list[Line]]:
        """Return the lines of energy, and those of its intensity."""
        energies, intensities = [], []
        for series, pivot in self._energy_series():
            energies.append(line := self._line(series, pivot))
            times, kind = self._intensity_kind(series.kind, series.row)
            months = [
                self._ratio(energy, series, [column], times)
                for energy, column in zip(line.months, self._columns, strict=True)
            ]
            overall = self._ratio(self._sum(series, self._columns), series, self._columns, times)
            intensities.append(replace(line, kind=kind, months=months, overall=overall))
        return energies, intensities

    def _intensity_kind(self, energy: Kind, row: int) -> tuple[int, Kind]:
        """Return the factor and the kind of an intensity, such as 100 and `("lng", "kg/100 km")`."""
        times, per = per_activity(self._table.activity.units[row])
        product = product_key(self._table.rows[row].product)
        return times, (energy[0], " of ".join(filter(None, (f"{energy[1]}/{per}" if per else "", product))))

    def _ratio(self, energy: Content, series: _Series, columns: Sequence[int], times: int) -> Content:
        if not isinstance(energy, Expression):
            return energy
        terms = self._credited.of_row(series.row, columns)
        if len(terms) <= 1:
            return Ratio(energy, terms[0], times) if terms else NO_RATIO
        label = self._label(self._activity_series(series.row), columns)
        return Ratio(energy, self._amounts.workings.total(label, terms, self._table.activity.units[series.row]), times)

    def _overall_intensities(self, activity: MonthSheet, energy: MonthSheet) -> Iterator[Line]:
        """Yield all assets' energy of each kind over all their activity, unless the activities cannot be added up."""
        rows = {self._activity_series(row).kind: row for row in self._assets if self._table.activity.units[row]}
        if len(rows) != 1:
            return
        [(activity_kind, row)] = rows.items()
        divisors = self._sampled_totals(row) if self._credited.has_samples else activity.totals(activity_kind)
        names = [what for what, _ in energy.kinds]
        for kind in (kind for kind in energy.kinds if names.count(kind[0]) == 1):
            times, shown = self._intensity_kind(kind, row)
            *months, overall = (Ratio(*pair, times) for pair in zip(energy.totals(kind), divisors, strict=True))
            yield Line(ALL_ASSETS, "", shown, months, overall)

    def _sampled_totals(self, row: int) -> list[Expression]:
        """Return the activity of all assets whose energy is read, by month and then overall, in the unit of `row`."""
        table, workings, unit_name = self._table, self._amounts.workings, self._table.activity.units[row]
        label, totals = "Activity of all assets whose energy is read", []
        has_pool = np.array([asset.pool is not None for asset in table.rows])
        for column, month in zip(self._columns, self._months, strict=True):
            has_energy = has_pool | ~table.is_shared[:, column]
            terms = self._credited.of_assets([asset for asset in self._assets if has_energy[asset]], column)
            of_month = f"{label}, {write_months([month])}"
            totals.append(workings.line(of_month, workings.total(of_month, terms, unit_name), unit_name))
        return [*totals, workings.total(label, totals, unit_name)]
