"""Warnings about readings that break no rule but could silently make a figure wrong."""

from collections.abc import Sequence

from methodologies.common.checks import Checks, warning
from methodologies.common.days import ONE_DAY, Span, joined, write_spans
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.ledger import ReadingLog
from methodologies.common.readings.totals import describe

UNMETERED = warning(
    "meter.absent",
    "Days without a meter",
    "Something is read only through meters, and on some days none of them was installed.",
)
OUTSIDE_METER = warning(
    "meter.outside",
    "Reading from a meter that was not there",
    "A reading that counts is dated before its meter was installed, or after it was removed.",
)
STOPPED = warning(
    "data.stopped",
    "Bills stop without a reason",
    "A fuel or meter that was billed earlier has no reading in a whole year of the period, while others go on.",
)
ONLY_STANDSTILL = warning(
    "data.standstill",
    "Nothing but a standstill",
    "A fuel or meter with dated readings has only an interval of 0 in a year of the period, for a part of its days.",
)
LOGS_ONLY = warning(
    "data.logs_only",
    "Driver logs without an odometer",
    "A vehicle that has an odometer is calculated from that alone, and only its driver logs cover some days.",
)
UNREAD = warning(
    "data.unread",
    "An asset earns nothing",
    "An asset is in the project, and has no reading of distance, service or output in a whole year of the period.",
)


class ReadingWarnings:
    def __init__(self, project: Project, checks: Checks) -> None:
        self._project = project
        self._checks = checks

    def _installed(self, series: ReadingLog) -> Span:
        return self._project.installed(series.stream.meter)

    def about_metered_days(self, log: ReadingLog, window: Span) -> None:
        for of_fuel in log.within(window).by(lambda stream: stream.fuel).values():
            if all(account.stream.meter for account in of_fuel.accounts):
                self._unmetered(of_fuel, window)

    def about_energy(self, log: ReadingLog, window: Span) -> None:
        self.about_metered_days(log, window)
        if log.touches(window):
            for series in log.series():
                self._stopped(series, window)

    def _unmetered(self, log: ReadingLog, window: Span) -> None:
        metered = [days for series in log.series() for days in (self._installed(series), *series.intervals(window))]
        if absent := window.without(metered):
            self._checks.add(
                UNMETERED,
                f"No meter that reads the {describe(log.stream._replace(meter=''))} of {log.subject.title} was "
                f"installed for {write_spans(absent)}, so nothing is counted for those days. "
                "Enter what was used, if anything was.",
                log.address,
                absent[0],
            )

    def _stopped(self, series: ReadingLog, window: Span) -> None:
        """Warn if a fuel or meter had bills before `window` and has no reading in it.

        The check for gaps skips a series with no bill in the window, so it would miss bills that stop at a period's
        end.
        """
        earlier = series.subject.counts & Span(self._project.periods[0].start, window.first - ONE_DAY)
        silent = window & self._installed(series)
        if silent and series.is_billed(earlier) and not series.touches(window):
            self._checks.add(
                STOPPED,
                f"{series.subject.title} had bills of {describe(series.stream)} before, and has none {silent.during}. "
                "Enter them, or an interval of 0 if it is no longer used, or the day on which its meter was removed.",
                series.address,
                silent,
            )

    def about_standstill(self, series: ReadingLog, other_days: Sequence[Span]) -> None:
        """Warn of `other_days`, which lie outside the intervals of 0 that are a series' only readings in a window."""
        if other_days:
            self._checks.add(
                ONLY_STANDSTILL,
                f"{series.subject.title} has an interval of 0 for {describe(series.stream)}, and no reading of it for "
                f"{write_spans(other_days)}. Those days count as 0. Enter what was used, or 0 for them too.",
                series.address,
                other_days[0],
            )

    def about_meters(self, log: ReadingLog, spans: Sequence[Span]) -> None:
        for series in (series for series in log.series() if series.stream.meter):
            installed = self._installed(series)
            outside = (piece for span in spans for piece in span.without([installed]))
            totals = (total for piece in outside for total in series.touching(piece))
            if days := joined(total.span for total in totals if total.amount and not total.span & installed):
                self._checks.add(
                    OUTSIDE_METER,
                    f"{log.subject.title} has readings of {describe(series.stream)} for {write_spans(days)}, when "
                    "that meter was not installed. They count. Correct their meter, their dates or the meter's.",
                    series.address,
                    days[0],
                )

    def about_earning(self, log: ReadingLog, window: Span) -> None:
        if not log.touches(window):
            self._checks.add(
                UNREAD,
                f"{log.subject.title} has no {'distance' if log.measure is Measure.ODOMETER else log.measure} "
                f"{window.during}, so it earns nothing. Enter its readings, or 0 if it stood still.",
                log.address,
                window,
            )

    def about_driver_logs(self, logs: ReadingLog, odometer: ReadingLog, window: Span) -> None:
        if days := [span for span in window.without(odometer.intervals(window)) if logs.used_in(span)]:
            self._checks.add(
                LOGS_ONLY,
                f"{logs.subject.title} has an odometer, so its readings of {logs.measure} are only a cross-check. "
                f"The odometer does not cover {write_spans(days)}, and those days earn nothing. "
                "Enter its readings from before and after them.",
                odometer.address,
                days[0],
            )
