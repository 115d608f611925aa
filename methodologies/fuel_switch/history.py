"""The history of a process: its output and fuel before the switch, which give its baseline (para 8(a))."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from methodologies.common.checks import GAP, MISSING, WRONG_UNIT, error, warning
from methodologies.common.days import ONE_DAY, Span, joined, write_spans
from methodologies.common.fuels.use import FuelUse
from methodologies.common.inputs.readings import Measure
from methodologies.common.inputs.records import readings_address
from methodologies.common.readings.ledger import ReadingLog
from methodologies.common.readings.totals import describe
from methodologies.common.sums import combined
from methodologies.common.year import FuelSpan, Year
from methodologies.fuel_switch import equations
from methodologies.fuel_switch.inputs import Process, SwitchProject
from methodologies.trace.figures import UNKNOWN, Figure, Place
from methodologies.trace.titles import heading_of
from methodologies.trace.wording import write_count, write_day, write_list

LONGEST_YEARS = 3
FEWEST_DAYS = 365

SHORT = error("history.short", "History is too short", "A process has under 365 days of output before its switch.")
PARTIAL = warning("history.partial", "History is under three years", "A process has under three years of history.")
METER_GAP = warning(
    "history.meter",
    "One output meter has a gap",
    "An output meter has no reading for days of the history that another one covers. Output that is missing from "
    "the history raises the baseline.",
)


@dataclass(frozen=True)
class History:
    """A process's output and fuels before its switch, and its emissions per unit of output (`factor`).

    `products` has the output of each product that was made, by its `product_key`. Where there are several, no sum of
    them means anything, so `output` and `factor` are `UNKNOWN`.
    """

    span: Span
    output: Figure
    fuels: Sequence[FuelUse]
    factor: Figure
    products: Mapping[str, Figure] = field(default_factory=dict)
    emissions: Sequence[Figure] = ()  # of each fuel
    has_gap: bool = False  # some of its days have no output, which blocks the result


def output_in_words(log: ReadingLog) -> str:
    """Return "output", or words such as "output “steam”" for the log of one product."""
    return describe(log.stream._replace(meter=""))


def product_place(place: Place, log: ReadingLog) -> Place:
    """Return the place in the trace for the figures of one product. Output with no product stays in `place`."""
    stream = log.stream
    if not stream.product:
        return place
    return place.at("product", stream.product_key, heading_of("product", stream.product))


def total_output(
    year: Year[SwitchProject], process: Process, place: Place, parts: Sequence[Figure], symbol: str
) -> Figure:
    """Sum one product's output figures. If they cannot be added, as t and MWh, report an error and return `UNKNOWN`."""
    if len({part.unit.dimension for part in parts}) > 1:
        return mixed_output(year, process, parts)
    return combined(place, "output", symbol, "Output", parts)


def mixed_output(year: Year[SwitchProject], process: Process, parts: Sequence[Figure]) -> Figure:
    return year.checks.block(
        WRONG_UNIT,
        f"The output of {process.title} is read in {write_list(sorted({part.unit.name for part in parts}))}, which "
        f"cannot be compared. Enter it in one kind of unit, in its history and {year.span.during}. If it has "
        "several products, name the product of each reading, and keep each product to one kind of unit.",
        readings_address(process, Measure.OUTPUT),
    )


def history_of(year: Year[SwitchProject], process: Process) -> History:
    outputs, fuels = (year.ledger.log(process, measure) for measure in (Measure.OUTPUT, Measure.FUEL))
    longest = Span.years_before(process.switch_date, LONGEST_YEARS)
    first_read = min((total.span.first for total in outputs.touching(Span.between(None, longest.last))), default=None)
    span = longest & Span.between(first_read, None)
    _check_length(year, process, span if first_read else Span(process.switch_date, longest.last), longest)
    year.coverage.require_once(outputs, span)
    year.coverage.require_once(fuels, span)

    place = Place().at("history", title="History")
    here = process.within(place)
    products, has_gap = {}, False
    for key, log in outputs.products().items():
        if log.used_in(span):
            has_gap |= _check_gaps(year, log, span, output_in_words(log))
            parts = year.read_history(place, log, [span])
            products[key] = total_output(year, process, product_place(here, log), parts, "Q_hist")
    if not products:
        _missing(year, process, "output", span)
        if first_read:
            _check_gaps(year, outputs, span, "output")

    by_fuel = fuels.within(span).by(lambda stream: stream.fuel)
    quantities = {fuel: year.read_history(place, log, [span]) for fuel, log in by_fuel.items()}
    uses = year.burn(here, quantities, FuelSpan(span, here, f"the history of {process.title} ({span})"))
    emissions = [use.emissions(equations.history_emissions) for use in uses] or [_missing(year, process, "fuel", span)]
    output = next(iter(products.values())) if len(products) == 1 else UNKNOWN
    if not output.known:
        return History(span, UNKNOWN, uses, UNKNOWN, products, emissions, has_gap)
    factor = equations.baseline_factor.giving(f"t/{output.unit}")(here, emissions, output)
    return History(span, output, uses, factor.noting(f"The history runs {span.during}."), products, emissions, has_gap)


def _missing(year: Year[SwitchProject], process: Process, what: str, span: Span) -> Figure:
    message = f"{process.title} has no {what} in its history, {span}. Enter its {what} for those days."
    return year.checks.block(MISSING, message, readings_address(process, what), span)


def _check_length(year: Year[SwitchProject], process: Process, span: Span, longest: Span) -> None:
    days, switch = write_count(span.days, "day"), write_day(process.switch_date)
    has = f"{process.title} has {days} of history before its switch on {switch}"
    earlier = Span(longest.first, span.first - ONE_DAY)
    if span.days < FEWEST_DAYS:
        message = f"{has}, and needs at least {FEWEST_DAYS}. Enter its output and fuel {earlier.during}."
        year.checks.add(SHORT, message, readings_address(process, Measure.OUTPUT), earlier)
    elif earlier:
        message = f"{has}. Enter its output and fuel {earlier.during}, or explain why the shorter time is typical."
        year.checks.add(PARTIAL, message, readings_address(process, Measure.OUTPUT), earlier)


def _check_gaps(year: Year[SwitchProject], outputs: ReadingLog, span: Span, what: str) -> bool:
    """Report the days without output, and return whether there are any that no meter covers."""
    process, intervals = outputs.subject, outputs.intervals(span)
    unread_months = [month & span for month in span.months() if not outputs.touches(month & span)]
    if gaps := joined([*(span.without(intervals) if outputs.is_billed(span) else ()), *unread_months]):
        year.checks.add(
            GAP,
            f"The history of {process.title} has no {what} for {write_spans(gaps)}. "
            "Enter it, or an interval of 0 if the process stood still.",
            readings_address(process, Measure.OUTPUT),
            gaps[0],
        )
        return True
    for series in outputs.series():
        if series.is_billed(span) and (gaps := year.coverage.gaps(series, span)):
            year.checks.add(
                METER_GAP,
                f"The history of {process.title} has no {describe(series.stream)} for {write_spans(gaps)}. "
                "Enter it, or the days on which that meter was installed and removed.",
                readings_address(process, Measure.OUTPUT),
                gaps[0],
            )
    return False
