"""Checks that readings cover every day that they should, and no day twice."""

from collections.abc import Mapping, Sequence

from methodologies.common.checks import GAP, MISSING, OVERLAP, Checks, error
from methodologies.common.days import ONE_DAY, Span, joined, write_months, write_spans
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.readings import EARNING, Measure
from methodologies.common.inputs.records import Subject
from methodologies.common.readings.doubts import ReadingWarnings
from methodologies.common.readings.ledger import Ledger, ReadingLog
from methodologies.common.readings.totals import Total, describe
from methodologies.trace.figures import Figure
from methodologies.trace.sources import Address
from methodologies.trace.titles import with_noun
from methodologies.trace.wording import write_day, write_quantity

ODOMETER_BACK = error(
    "data.odometer",
    "Odometer goes backwards",
    "An odometer reads less than it did before, on days that count.",
)


class Coverage:
    """A checker that reports gaps and overlaps in a project's readings as errors."""

    def __init__(self, ledger: Ledger, project: Project, checks: Checks) -> None:
        self._ledger = ledger
        self._project = project
        self._checks = checks
        self.doubts = ReadingWarnings(project, checks)

    def installed(self, series: ReadingLog) -> Span:
        return self._project.installed(series.stream.meter)

    def gaps(self, series: ReadingLog, span: Span) -> list[Span]:
        """Return the days of the span on which the series' meter was installed but which no interval covers."""
        return (span & self.installed(series)).without(series.intervals(span))

    def require_once(self, log: ReadingLog, span: Span) -> None:
        for series in log.series():
            self._refuse_overlaps(series, span, describe(series.stream))

    def require_complete(self, log: ReadingLog, window: Span) -> None:
        """Report an error for each gap or overlap in the bills of fuel, electricity or biomass within `window`.

        Also warn of days without a meter, and of bills that have stopped.
        """
        self.require_once(log, window)
        self.doubts.about_energy(log, window)
        for series in log.series():
            if gaps := self._unread_days(series, log, window):
                self._checks.add(
                    GAP,
                    f"{log.subject.title} has no reading of {describe(series.stream)} for {write_spans(gaps)}. "
                    "Enter what was used on those days, or an interval of 0 if nothing was.",
                    series.address,
                    gaps[0],
                )

    def _unread_days(self, series: ReadingLog, log: ReadingLog, window: Span) -> list[Span]:
        """Return the gaps in `window` of one of the log's series.

        An interval of 0 makes no gap among events, but neither does it vouch for other days. So if the whole log has
        nothing else in the window, those days are a gap, unless the asset's own readings show that it was idle.
        If another fuel or meter has readings, this one may not have been needed, so they are only a warning.
        """
        if not series.intervals(window):
            return []
        gaps = self.gaps(series, window)
        if series.is_billed(window):
            return gaps
        if any(not total.is_interval for total in series.touching(window)):
            return []
        if any(total.is_bill or not total.is_interval for total in log.touching(window)):
            self.doubts.about_standstill(series, gaps)
            return []
        earning = [self._ledger.log(log.subject, measure) for measure in EARNING]
        if not any(activity.accounts for activity in earning):
            return gaps
        return [gap for gap in gaps if any(activity.used_in(gap) for activity in earning)]

    def missing(self, address: Address, subject: Subject, what: str, window: Span, because: str) -> Figure:
        return self._checks.block(
            MISSING,
            f"{subject.title} has no reading of {what} for {window}, though {because}. "
            "Enter what was used on those days, or 0 if nothing was.",
            address,
            window,
        )

    def travel_log(self, vehicle: Subject, measure: Measure, window: Span) -> ReadingLog:
        """Return a vehicle's readings of distance or service: its odometer's if it has one, or else its driver logs."""
        logs = self._ledger.log(vehicle, measure).within(window)
        if not self._ledger.has_odometer(vehicle):
            return logs
        odometer = self._ledger.log(vehicle, Measure.ODOMETER).within(window)
        self.doubts.about_driver_logs(logs, odometer, window)
        return odometer

    def require_sound_travel(self, log: ReadingLog, window: Span, own_route: str | Mapping[Span, str] = "") -> None:
        """Report an error if an odometer goes backwards, or if a day is read twice on one route, even by two meters.

        `own_route` is the route of readings that name none. For a bus that moves, give it for each piece of `window`.
        """
        vehicle = log.subject
        self.doubts.about_earning(log, window)
        for step in self._ledger.steps_back(vehicle):
            if step.distance.span & window:
                self._checks.add(
                    ODOMETER_BACK,
                    f"The odometer of {vehicle.title} goes back from {_write(step.before)} to {_write(step.after)}. "
                    "Correct the wrong reading or, if the odometer was replaced, enter the new one as another meter.",
                    log.address,
                    step.distance.span,
                )
        own_routes = {window: own_route} if isinstance(own_route, str) else own_route
        for days, route in own_routes.items():
            self._refuse_overlaps_by_route(log, days, route)

    def _refuse_overlaps_by_route(self, log: ReadingLog, days: Span, own_route: str) -> None:
        what = "service" if log.measure is Measure.SERVICE else "distance"
        for route, on_route in log.by(lambda stream: stream.route or own_route).items():
            self._refuse_overlaps(on_route, days, f"{what} on {with_noun('route', route)}" if route else what)

    def require_energy_while_travelling(
        self, travel: ReadingLog, window: Span, energy: Sequence[ReadingLog], what: str
    ) -> None:
        """Report an error if no energy log has a reading in a month of travel or in the month before it."""
        if unread := unread_months(travel.months_used(window), energy):
            self._checks.add(
                GAP,
                f"{travel.subject.title} travelled in {write_months(unread)} with no reading of {what} in the same "
                f"month or the one before. Enter its {what} for that time.",
                energy[0].address,
                joined(unread)[0] & window,
            )

    def _refuse_overlaps(self, log: ReadingLog, span: Span, what: str) -> None:
        if shared := log.overlaps(span):
            self._checks.add(
                OVERLAP,
                f"{log.subject.title} has more than one reading of {what} for {write_spans(shared)}. "
                "Remove the double, or correct the dates; an interval includes both its first day and its last.",
                log.address,
                shared[0],
            )


def unread_months(months: Sequence[Span], energy: Sequence[ReadingLog]) -> list[Span]:
    """Return those of the sorted months for which no energy log has a reading in that month or the one before."""
    if not months:
        return []
    reach = Span(_before(months[0]).first, months[-1].last)
    read = {month for log in energy for month in log.months_read(reach)}
    return [month for month in months if month not in read and _before(month) not in read]


def _before(month: Span) -> Span:
    return Span.month_of(month.first - ONE_DAY)


def _write(reading: Total) -> str:
    return f"{write_quantity(float(reading.amount), reading.stream.unit, 12)} on {write_day(reading.span.last)}"
