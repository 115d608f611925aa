"""The conversion of readings into figures, with a correction where their meter was calibrated late."""

from collections.abc import Mapping, Sequence
from enum import Enum
from typing import Annotated

from methodologies.common.checks import Checks, warning
from methodologies.common.days import Span, write_spans
from methodologies.common.inputs.readings import EARNING, Measure
from methodologies.common.inputs.supplies import Meter
from methodologies.common.readings.accounts import StreamTotals
from methodologies.common.readings.ledger import ReadingLog
from methodologies.common.readings.totals import describe
from methodologies.trace.equations import equation
from methodologies.trace.figures import Figure, Metered, Place
from methodologies.trace.formulas import Term, greatest
from methodologies.trace.sources import Citation
from methodologies.trace.titles import with_noun
from methodologies.trace.units import unit
from methodologies.trace.wording import sentence_case, write_day, write_percent

LATE = warning(
    "meter.late",
    "Late calibration",
    "A meter with a maximum permissible error has readings on days that no calibration covers. "
    "They are changed against the claim.",
)
_PRACTICE = Citation("Usual CDM practice for delayed calibration", confirmed=False)

_SYMBOLS = {
    Measure.DISTANCE: "TD",
    Measure.ODOMETER: "TD",
    Measure.SERVICE: "S",
    Measure.OUTPUT: "Q",
    Measure.ELECTRICITY: "EC",
    Measure.GENERATION: "EG",
    Measure.FUEL: "FC",
    Measure.BIOMASS: "B",
    Measure.REFRIGERANT: "R",
    Measure.LEAKAGE: "LE_other",
}


class Phase(Enum):
    MONITORING = "monitoring"
    HISTORY = "history"


@equation("e", "", _PRACTICE)
def meter_error(permissible_error: Annotated[Term, "e_max"], error_found: Annotated[Term, "e_found"]) -> Term:
    """Error assumed while the meter was not calibrated."""
    return greatest(permissible_error, error_found)


@equation("X_corrected", None, _PRACTICE)
def raised(as_read: Annotated[Term, "X"], error: Annotated[Term, "e"]) -> Term:
    """Readings raised for late calibration."""
    return as_read * (1 + error)


@equation("X_corrected", None, _PRACTICE)
def lowered(as_read: Annotated[Term, "X"], error: Annotated[Term, "e"]) -> Term:
    """Readings lowered for late calibration."""
    return as_read * (1 - error)


class Metering:
    """A converter of readings into figures, which adjusts those of uncalibrated meters so as to lower the claim."""

    def __init__(self, meters: Mapping[str, Meter], checks: Checks) -> None:
        self._meters = meters
        self._checks = checks

    def read(self, place: Place, log: ReadingLog, spans: Sequence[Span], phase: Phase) -> list[Figure]:
        """Return the readings in `spans` as figures: each stream's sum, with uncalibrated days corrected separately.

        The list is empty if there are no readings, and the caller decides what that means.
        """
        figures = []
        for account in log.accounts:
            stream = account.stream
            stream_place = log.subject.within(place).at(stream.measure, stream.fuel or stream.gas or stream.product)
            for kind, name in (("meter", stream.meter), ("route", stream.route), ("in", stream.unit)):
                stream_place = stream_place.at(kind, name) if name else stream_place
            meter = self._meters.get(stream.meter)
            if meter and meter.calibrations and meter.max_error is None:
                self._doubt_lapses(meter, account, spans)
            late = _uncalibrated(meter)
            on_time = [piece for span in spans for piece in span.without(late)]
            if figure := _as_read(stream_place, account, on_time):
                figures.append(figure)
            for stretch in late:
                days = [piece for span in spans if (piece := span & stretch)]
                late_place = stream_place.at("late", days[0].first) if days else stream_place
                if meter and (figure := _as_read(late_place, account, days)):
                    down = (log.measure in EARNING) == (phase is Phase.MONITORING)
                    figures.append(self._corrected(late_place, figure, meter, days, down=down))
        return figures

    def _doubt_lapses(self, meter: Meter, account: StreamTotals, spans: Sequence[Span]) -> None:
        _, readings = account.amount([days for span in spans for days in meter.uncalibrated(span)])
        if readings:
            why = "has readings that no calibration covers, and no maximum permissible error to correct them by"
            self._checks.ignored(meter, "max_error", why)

    def _corrected(self, place: Place, as_read: Figure, meter: Meter, days: list[Span], *, down: bool) -> Figure:
        error = _assumed_error(meter, after=days[-1])
        self._checks.add(
            LATE,
            f"No calibration of {meter.title} covers {write_spans(days)}, so its readings on those days are "
            f"{'lowered' if down else 'raised'} by {write_percent(error.value)}. "
            "If it was calibrated, enter that calibration.",
            meter.address("calibrations"),
            Span(days[0].first, days[-1].last),
        )
        correct = lowered if down else raised
        label = f"{as_read.label.removesuffix(', as read')}, {correct.name} for late calibration"
        return correct.named("corrected", f"{as_read.symbol.partition('_')[0]}_corrected", label)(place, as_read, error)


def _uncalibrated(meter: Meter | None) -> list[Span]:
    if meter is None or meter.max_error is None:
        return []
    return meter.uncalibrated(Span.between(None, None))


def _assumed_error(meter: Meter, after: Span) -> Figure:
    assert meter.max_error is not None
    permissible = meter.stated("max_error", "e_max", "Maximum permissible error", meter.max_error)
    later = [
        (calibration.date, -abs(calibration.error_found or 0), position)
        for position, calibration in enumerate(meter.calibrations)
        if calibration.date > after.last
    ]
    day, error, position = min(later, default=(after.last, 0, 0))
    if not error:
        return permissible
    label = f"Error found on {write_day(day)}"
    error_found = meter.stated(f"calibrations.{position}.error_found", "e_found", label, abs(error))
    return meter_error(meter.within(Place()).at("before", day), permissible, error_found)


def _as_read(place: Place, account: StreamTotals, spans: Sequence[Span]) -> Figure | None:
    amount, readings = account.amount(spans)
    if not readings:
        return None
    stream = account.stream
    route = f" on {with_noun('route', stream.route)}" if stream.route else ""
    return place.figure(
        "readings",
        _SYMBOLS[Measure(stream.measure)],
        f"{sentence_case(describe(stream))}{route}, as read",
        amount,
        unit(stream.unit),
        Metered(stream.as_json(), [(span.first, span.last) for span in spans], readings),
    )
