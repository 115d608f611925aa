"""Conservative estimates that fill gaps where readings of energy are permanently lost.

In a period, a gap is filled at the highest intensity of the asset's ordinary months. A building's lost month may have
been its coldest, so it gets more where its history shows that. In a history, a gap is filled with 0.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from methodologies.common.checks import Check, Severity
from methodologies.common.data_review.cells import LayerDetails
from methodologies.common.data_review.findings import Finding, unit_of
from methodologies.common.data_review.robust import Mask, Values, median, only
from methodologies.common.data_review.seasons import seasonal_days
from methodologies.common.data_review.table import HISTORY
from methodologies.common.data_review.working import WorkingTable
from methodologies.common.days import Span
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.ledger import ReadingLog
from methodologies.trace.document import Json
from methodologies.trace.units import unit

_GAPS = ("data.gap", "data.missing", "history.short")


@dataclass(frozen=True)
class GapEstimate:
    """An estimated reading that fills a gap, with the intensity from which it was calculated."""

    reading: Json  # as a project file writes it, without the reason
    days: Span
    intensity: float  # in the reading's unit for a unit of activity; 0 in a history
    activity_unit: str
    tonnes: float  # the CO2 that the estimate adds to the project's emissions


@dataclass(frozen=True)
class _Gap:
    """Days within one cell of the table for which an energy is missing."""

    row: int
    carrier: int
    column: int
    days: Span
    meter: str | None = None  # the meter of the bills that skip those days; None if a month's amount is too low


class GapEstimator:
    """A calculator of the estimated readings that would fill the gaps behind an error or a finding.

    `work` must be a fresh working table that no test has corrected. `is_doubted[energy, row, column]` marks the suspect
    cells, which are not used as a basis for estimates.
    """

    def __init__(self, work: WorkingTable, is_doubted: Mask) -> None:
        self._work, self._source, self._is_doubted = work, work.source, is_doubted

    def for_error(self, check: Check, period: int) -> Iterator[GapEstimate]:
        return filter(None, map(self._fill, self._gaps_of(check, period)))

    def for_finding(self, finding: Finding) -> Iterator[GapEstimate]:
        carrier = [layer.label for layer in self._source.energies].index(finding.what)
        cells = ((row, column) for row in finding.rows for column in finding.columns.tolist())
        gaps = (
            _Gap(row, carrier, column, self._days(row, column)) for row, column in cells if self._work.days[row, column]
        )
        return filter(None, map(self._fill, gaps))

    def _days(self, row: int, column: int) -> Span:
        grid = self._source.grid
        return Span(date.fromordinal(grid.first_day[row, column]), date.fromordinal(grid.last_day[row, column]))

    def _log(self, row: int, layer: LayerDetails) -> ReadingLog:
        return ReadingLog(self._work.assets[row].subject, Measure(layer.measure), tuple(layer.accounts[row]))

    def _gaps_of(self, check: Check, period: int) -> Iterator[_Gap]:
        work, source, about = self._work, self._source, check.about
        if check.rule.severity is not Severity.ERROR or check.rule.code not in _GAPS or about.section != "readings":
            return
        row, (measure, _, fuel) = source.row_of.get(about.id), about.field.partition(".")
        carriers = np.flatnonzero([layer.measure == measure and fuel in ("", layer.fuel) for layer in source.energies])
        if row is None or not len(carriers) or check.days is None:
            return
        history = work.assets[row].operation.history
        columns = work.columns(HISTORY if history and check.days.last <= history.last else period)
        columns = columns[work.days[row, columns] > 0]
        if work.period_of[columns[:1]].any():  # a period's errors are each about one calendar year
            columns = columns[[source.columns[column].span.first.year == check.days.first.year for column in columns]]
        if not len(columns):
            return
        carrier = work.main_carrier([row], columns, carriers)
        layer, window = (
            source.energies[carrier],
            Span(self._days(row, columns[0]).first, self._days(row, columns[-1]).last),
        )
        billed = [series for series in self._log(row, layer).series() if series.is_billed(window)]
        for column in columns.tolist():
            days = self._days(row, column)
            for series in billed:
                uncovered = (days & source.project.installed(series.stream.meter)).without(series.intervals(days))
                yield from (_Gap(row, carrier, column, gap, series.stream.meter) for gap in uncovered)
            if not billed and not layer.is_read[row, column] and source.activity.amount[row, column] > 0:
                yield _Gap(row, carrier, column, days)

    @cached_property
    def _seasonal_days(self) -> dict[int, Values]:
        """Return the weights from `seasonal_days`, keyed by the index of the energy layer."""
        by_carrier: dict[int, Values] = {}
        for group in self._source.profile.energies:
            if len(carriers := self._work.carriers(group.measures)):
                days, _ = seasonal_days(self._work, carriers)
                by_carrier |= dict.fromkeys(carriers.tolist(), days)
        return by_carrier

    def _intensity_for(self, gap: _Gap) -> float:
        """Return the GJ per unit of activity at which to fill a gap in a monitoring period."""
        highest = self._highest_intensity(gap.row, gap.carrier, self._work.activity)
        if self._source.profile.activity:
            return highest
        days, cell = self._seasonal_days[gap.carrier], (gap.row, gap.column)
        in_season = self._highest_intensity(gap.row, gap.carrier, days) * days[cell] / self._work.days[cell]
        return float(np.fmax(highest, in_season))

    def _highest_intensity(self, row: int, carrier: int, activities: Values) -> float:
        """Return the highest GJ per unit of activity in the row's measured, undoubted months.

        If it has none, try its route or group and then its fleet. Return NaN if those have none either.
        """
        work = self._work
        is_measured = (work.period_of != HISTORY) & ~work.is_estimated & (work.energy[carrier] > 0)
        is_ordinary = is_measured & ~self._is_doubted[carrier]
        for rows in ([row], work.part_of == work.part_of[row], work.fleet_of == work.fleet_of[row]):
            activity = only(activities[rows], is_ordinary[rows] & (activities[rows] > 0))
            # A month with little activity has an intensity that says nothing about the others.
            intensities = only(work.energy[carrier][rows] / activity, activity >= median(activity)[:, None] / 2)
            if np.isfinite(intensities).any():
                return float(np.nanmax(intensities))
        return math.nan

    def _activity_on(self, gap: _Gap) -> float:
        work, layer = self._work, self._source.activity
        whole = self._days(gap.row, gap.column)
        activity = float(work.activity[gap.row, gap.column] or layer.amount[gap.row, gap.column])
        if gap.days == whole or not layer.accounts[gap.row]:
            return activity * gap.days.days / whole.days
        return ReadingLog(work.assets[gap.row].subject, Measure.DISTANCE, tuple(layer.accounts[gap.row])).amount(
            [gap.days], layer.units[gap.row]
        )

    def _fill(self, gap: _Gap) -> GapEstimate | None:
        work, layer = self._work, self._source.energies[gap.carrier]
        unit_name, per_unit = unit_of(layer, [gap.row])
        intensity = gigajoules = 0.0
        if work.period_of[gap.column] != HISTORY:
            intensity = self._intensity_for(gap)
            gigajoules = intensity * self._activity_on(gap)
            if gap.meter is None:
                gigajoules -= work.energy[gap.carrier, gap.row, gap.column]
            if not math.isfinite(gigajoules / per_unit[gap.column]) or (gap.meter is None and gigajoules <= 0):
                return None

        # Only an interval closes a gap between intervals, and it would open gaps in a series of dated readings.
        log = self._log(gap.row, layer)
        meters = [
            account.stream.meter
            for account in log.accounts
            if self._source.project.installed(account.stream.meter) & gap.days
        ]
        is_interval = gap.meter is not None
        days = (
            {"start": str(gap.days.first), "end": str(gap.days.last)} if is_interval else {"date": str(gap.days.last)}
        )
        reading = {
            "asset": work.assets[gap.row].subject.id,
            "measure": layer.measure,
            "fuel": layer.fuel,
            "meter": gap.meter if gap.meter is not None else next(iter(meters), ""),
            **days,
            "quantity": f"{_rounded_up(gigajoules / per_unit[gap.column])} {unit(unit_name).name}",
        }
        return GapEstimate(
            {key: value for key, value in reading.items() if value},
            gap.days,
            intensity / per_unit[gap.column],
            self._source.activity.units[gap.row],
            float(np.nan_to_num(gigajoules * self._source.factors[gap.carrier, gap.row, gap.column])),
        )


def _rounded_up(amount: float) -> str:
    """Return the amount rounded up, which lowers the claim, to four significant digits or to a whole number."""
    decimals = max(3 - math.floor(math.log10(amount)), 0) if amount > 0 else 0
    return f"{math.ceil(round(amount * 10**decimals, 6)) / 10**decimals:.{decimals}f}"
