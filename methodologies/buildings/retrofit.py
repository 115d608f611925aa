"""A retrofitted building's baseline, from its three years before the project (para 11), and its new stoves' saving."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date

from methodologies.buildings import equations
from methodologies.buildings.doubts import doubt_stove_figures
from methodologies.buildings.energy import EnergyTerm, EnergyUse, ScenarioEmissions, biomass_parameter
from methodologies.buildings.inputs import Building, BuildingProject, Stoves
from methodologies.common.checks import MISSING, doubt, error, warning
from methodologies.common.days import ONE_DAY, Span, add_years, joined, on_or_after, write_spans
from methodologies.common.inputs.readings import Measure
from methodologies.common.inputs.records import readings_address
from methodologies.common.readings.ledger import ReadingLog
from methodologies.common.readings.totals import describe
from methodologies.common.sums import by_dimension, days_in
from methodologies.common.year import FuelSpan, Year
from methodologies.factors.constants import constant
from methodologies.trace.arithmetic import exceeds
from methodologies.trace.figures import UNKNOWN, Figure, Place
from methodologies.trace.sources import Address
from methodologies.trace.titles import heading_of
from methodologies.trace.what_if import substituting
from methodologies.trace.wording import write_day, write_quantity

HISTORY_YEARS = constant("history_years")
NET_TO_GROSS = constant("biomass_net_to_gross")

ENERGY_MEASURES = (Measure.ELECTRICITY, Measure.FUEL, Measure.BIOMASS, Measure.GENERATION)
_OR_NEW = "Without such records, make it a new building, which is compared with a benchmark."
_OR_SURVEY = "Or enter a survey's yearly figure on the building's form, under its stoves."

SHORT = error(
    "history.short",
    "History is too short",
    "A retrofit's readings do not cover the three years before the project's start, or before that of its "
    "validation. Without them, it follows the procedure for new buildings.",
)
NO_ELECTRICITY = warning(
    "history.electricity",
    "History without electricity",
    "A retrofit uses electricity, and its three years before the project have only fuels.",
)
AFTER_MEASURES = warning(
    "history.after_measures",
    "History runs past the measures",
    "Validation started after a retrofit's measures were completed, so its history has days with the project.",
)
ABOVE_HISTORY = doubt(
    "stoves.survey",
    "Survey above the readings",
    "A survey's yearly wood is above the mean of a whole history of readings, which it replaces.",
)


def _day_after_history(project: BuildingProject) -> date:
    return project.validation_start or project.start_date


def history_span(project: BuildingProject) -> Span:
    """Return the three years before the start of validation, if that is stated, or else before the start date."""
    return Span.years_before(_day_after_history(project), int(HISTORY_YEARS.value))


def _why_these_years(project: BuildingProject) -> str:
    what = "start of validation" if project.validation_start else "start date"
    day = write_day(_day_after_history(project))
    return f"The history is the three years before the {what}, {day}, which is under the project's details."


def _history_logs(year: Year[BuildingProject], building: Building) -> dict[Measure, ReadingLog]:
    """Return a retrofit's readings in its history, by measure. A survey's figure replaces those of biomass."""
    history = history_span(year.project)
    logs = {measure: year.ledger.log(building, measure).within(history) for measure in ENERGY_MEASURES}
    if building.surveyed_biomass:
        logs[Measure.BIOMASS] = ReadingLog(building, Measure.BIOMASS, ())
    return logs


def history_of(year: Year[BuildingProject], building: Building) -> Span | None:
    """Return the days whose readings give a building's baseline, or None if a benchmark or only a survey gives it."""
    if building.kind == "new":
        return None
    if building.surveyed_biomass and not any(log.accounts for log in _history_logs(year, building).values()):
        return None
    return history_span(year.project)


def same_season(history: Span, window: Span) -> list[Span]:
    """Return the parts of `history` in the same season as `window`: for March to May, every March to May in it."""
    first, last = window.first, window.last
    spans = []
    for year in range(history.first.year, history.last.year + 1):
        end = on_or_after(year, last.month, last.day)
        spans.append(Span(on_or_after(year, first.month, first.day), end if end.day == last.day else end - ONE_DAY))
    return joined(part for span in spans if (part := span & history))


def baseline_use(year: Year[BuildingProject], building: Building, window: Span) -> EnergyUse:
    history, logs = history_span(year.project), _history_logs(year, building)
    _check_history(year, building, window, list(logs.values()))
    _doubt_history(year, building, logs)
    seasons, read_at = same_season(history, window), year.place.at("history", title="History")
    place = building.within(year.place).at("baseline")
    notes = []
    if validation := year.project.validation_start:
        notes.append(f"The history is {history}, the three years before validation began on {write_day(validation)}.")

    def yearly(log: ReadingLog, name: str, symbol: str, label: str) -> list[Figure]:
        mean = equations.baseline_use.named(name, symbol, label)
        here = place.at("fuel", log.stream.fuel, heading_of("fuel", log.stream.fuel)) if name == "fuel" else place
        alike = by_dimension(here, year.read_history(read_at, log, seasons))
        return [mean(there, parts, HISTORY_YEARS).noting(*notes) for there, parts in alike]

    def only(measure: Measure, symbol: str) -> Figure | None:
        return next(iter(yearly(logs[measure], measure.value, symbol, f"Baseline {measure}")), None)

    fuels: defaultdict[str, list[Figure]] = defaultdict(list)
    for fuel, log in logs[Measure.FUEL].by(lambda stream: stream.fuel).items():
        if quantities := yearly(log, "fuel", "FC_BL", "Baseline fuel"):
            fuels[fuel] = quantities
    return EnergyUse(
        electricity=only(Measure.ELECTRICITY, "EC_BL"),
        generation=only(Measure.GENERATION, "EG_BL"),
        biomass=only(Measure.BIOMASS, "B_old") or _surveyed_biomass(year, building, window),
        fuels=year.burn(
            place, fuels, FuelSpan(history, Place().at("history", title="History"), f"the history ({history})")
        ),
    )


def _surveyed_biomass(year: Year[BuildingProject], building: Building, window: Span) -> Figure | None:
    """Return the window's share of the wood that a survey found for a year (para 20), or None without a survey."""
    if building.surveyed_biomass is None:
        return None
    place = building.within(year.place).at("baseline")
    label = "Biomass in a year, from a survey"
    surveyed = building.stated("stoves.baseline", "B_survey", label, building.surveyed_biomass)
    _doubt_survey(year, building, surveyed)
    return equations.surveyed_biomass(
        place,
        surveyed,
        days_in(place, "days", "d_i", "Days that count", window),
        days_in(place, "days_in_year", "d_y", "Days in the year", Span.year(year.number)),
    )


def _doubt_survey(year: Year[BuildingProject], building: Building, surveyed: Figure) -> None:
    """Warn if the building also has a whole history of biomass, whose yearly mean is below the survey's figure."""
    history, log = history_span(year.project), year.ledger.log(building, Measure.BIOMASS)
    with year.ledger.off_the_record(log.accounts):
        all_series = log.within(history).series()
        if not all_series or any(_uncovered(year, series, history) for series in all_series):
            return
        measured = log.amount([history], "t") / HISTORY_YEARS.value
    if exceeds(surveyed.to("t"), measured):
        year.checks.add(
            ABOVE_HISTORY,
            f"The survey gives {building.title} {write_quantity(surveyed.to('t'), 't', 4)} of wood a year, and its "
            f"readings from {history} give only {write_quantity(measured, 't', 4)}. The survey's figure counts. "
            "Remove it to count the readings, or say why they are too low.",
            building.address("stoves.baseline"),
            history,
            expected=substituting(surveyed, surveyed.value * measured / surveyed.to("t")),
        )


def _check_history(year: Year[BuildingProject], building: Building, window: Span, logs: Sequence[ReadingLog]) -> None:
    history = history_span(year.project)
    all_series = [series for log in logs for series in log.series()]
    if not (all_series or building.surveyed_biomass):
        message = f"{building.title} has no history. Enter the energy that it used from {history}."
        advice = _OR_SURVEY if building.stoves else _OR_NEW
        year.checks.add(SHORT, f"{message} {advice}", readings_address(building), history)
    for series in all_series:
        what = describe(series.stream)
        year.coverage.require_once(series, history)
        is_estimated = building.stoves and series.measure is Measure.BIOMASS
        if uncovered := _uncovered(year, series, history):
            days = write_spans(uncovered)
            message = f"The history of {building.title} has no {what} for {days}. Enter those readings."
            advice = _OR_SURVEY if is_estimated else f"{_why_these_years(year.project)} {_OR_NEW}"
            if series.measure is Measure.GENERATION:
                advice = "For the days before it was installed, enter an interval of 0."
            year.checks.add(SHORT, f"{message} {advice}", series.address, uncovered[0])
        was_removed = year.coverage.installed(series).last < window.first
        current = year.ledger.log(building, series.measure).by(lambda stream: stream.series).get(series.stream.series)
        if not (is_estimated or was_removed or (current and current.touches(window))):
            _missing_since_history(year, building, series, window)
    has_biomass = building.surveyed_biomass or any(series.measure is Measure.BIOMASS for series in all_series)
    if building.stoves and all_series and not has_biomass:
        message = f"{building.title} has stoves, and no biomass in its history. Enter what it burnt from {history}."
        year.checks.add(MISSING, f"{message} {_OR_SURVEY}", readings_address(building, Measure.BIOMASS), history)


def _doubt_history(year: Year[BuildingProject], building: Building, logs: Mapping[Measure, ReadingLog]) -> None:
    history = history_span(year.project)
    for log in logs.values():
        year.coverage.doubts.about_metered_days(log, history)
    read = {measure for measure, log in logs.items() if log.accounts}
    if read and building.completed <= history.last:
        year.checks.add(
            AFTER_MEASURES,
            f"The measures in {building.title} were completed on {write_day(building.completed)}, and its history "
            f"runs to {write_day(history.last)}, the day before validation began. Its baseline therefore has days "
            "with the project. Remove the start of validation, or say why that history is right.",
            Address("validation_start"),
            history & building.counts,
        )
    if (read or building.surveyed_biomass) and Measure.ELECTRICITY in set(building.uses) - read:
        year.checks.add(
            NO_ELECTRICITY,
            f"{building.title} uses electricity, and its history has none, so its baseline counts none. "
            f"Enter what it used from {history}, or an interval of 0.",
            readings_address(building, Measure.ELECTRICITY),
            history,
        )


def _missing_since_history(year: Year[BuildingProject], building: Building, series: ReadingLog, window: Span) -> None:
    stream = series.stream
    same_fuel = year.ledger.log(building, series.measure).by(lambda other: other.fuel).get(stream.fuel)
    if same_fuel and same_fuel.touches(window):
        year.checks.add(
            MISSING,
            f"The history of {building.title} has {describe(stream)}{'' if stream.meter else ' with no meter'}, and "
            f"that series has no reading for {window}, though others have. If they took its place, give it an "
            "interval of 0 or its meter a day of removal; if not, enter its readings.",
            series.address,
            window,
        )
    elif (series.measure, stream.fuel) not in year.project.uses_of(building):  # else the check of `uses` reports it
        year.coverage.missing(series.address, building, describe(stream), window, "its history has some")


def _uncovered(year: Year[BuildingProject], series: ReadingLog, history: Span) -> list[Span]:
    """Return the spans of the history that the series leaves uncovered.

    There are none if interval readings cover every day on which the meter was installed, or if each year has an
    event reading (one with a single date).
    """
    start = _day_after_history(year.project)
    years = [
        Span(add_years(start, -back), add_years(start, 1 - back) - ONE_DAY)
        for back in range(int(HISTORY_YEARS.value), 0, -1)
    ]
    eventless = [span for span in years if all(total.is_interval for total in series.touching(span))]
    if not (eventless and series.intervals(history)):
        return eventless
    # Among events, an interval of 0 makes no gap of the other days, and may stand for a year that has no event.
    to_cover = [history] if series.is_billed(history) else eventless
    return [gap for span in to_cover for gap in year.coverage.gaps(series, span)]


def biomass_with_stoves(
    year: Year[BuildingProject], building: Building, stoves: Stoves, baseline: Figure | None
) -> Figure | None:
    monitored = stoves.years.get(year.number)
    if monitored is None:
        message = (
            f"The stoves of {building.title} were not monitored {year.span.during}. "
            f"Enter the share in use and the new stoves' {stoves.method} for {year.number}."
        )
        return year.checks.block(MISSING, message, building.address("stoves.years"), year.span)
    if baseline is None:
        return None
    by_efficiency = stoves.method == "efficiency"
    saving = equations.saving_by_efficiency if by_efficiency else equations.saving_by_consumption
    what = "Efficiency" if by_efficiency else "Specific consumption"
    place, field = building.within(year.place), f"stoves.years.{year.number}"
    in_use = building.stated(f"{field}.in_use", "u_y", f"Share of the stoves in use in {year.number}", monitored.in_use)
    old = building.stated("stoves.old", saving.symbols["old"], f"{what} of the old stoves", stoves.old)
    new = building.stated(
        f"{field}.new", saving.symbols["new"], f"{what} of the new stoves in {year.number}", monitored.new
    )
    doubt_stove_figures(year, building, stoves, old, new)
    saved = saving(place, baseline, in_use, old, new)
    return equations.biomass_with_stoves(place, baseline, saved)


def biomass_leakage(
    year: Year[BuildingProject],
    place: Place,
    baseline: ScenarioEmissions,
    project: ScenarioEmissions,
    *,
    has_stoves: bool,
) -> list[Figure]:
    stated = year.project.biomass.net_to_gross if year.project.biomass else None
    share = (
        NET_TO_GROSS
        if stated is None
        else biomass_parameter("net_to_gross", NET_TO_GROSS.symbol, NET_TO_GROSS.label, stated)
    )
    before, after = (side.of(EnergyTerm.BIOMASS_EMISSIONS) for side in (baseline, project))
    if not before:
        return []
    if has_stoves:
        return [equations.stove_leakage(place, before[0], after[0] if after else UNKNOWN, share)]
    return [equations.biomass_leakage(place, before[0], share)]
