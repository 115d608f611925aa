"""Deciding whether rows with one date are events or periods, and which days such a period covers.

The difference matters because a missing period leaves a gap, which blocks the claim, and a missing event does not.
"""

from collections.abc import Callable, Sequence
from datetime import date, timedelta
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

import polars as pl

from methodologies.common.days import ONE_DAY, Span
from methodologies.trace.wording import write_day
from monitoring.imports.reader import terms
from monitoring.imports.reader.mapping import HEADING, Covers, Question
from monitoring.imports.reader.words import says

COVERS: dict[Covers, str] = {
    "event": "An event on that day, such as a fill or a delivery",
    "day": "That whole day",
    "month": "The calendar month of that day",
    "ending": "A bill that ends on that day",
    "starting": "A bill that starts on that day",
    "year_ending": "The twelve months that end on that day",
    "year_starting": "The twelve months that start on that day",
}
_WEEK, _MONTH = 6, 30.44  # in days: the shortest gap between weekly readings, and the mean length of a month
_LONGEST_BILL = 1.5  # times the usual. Beyond that, a bill is missing
_SERIES_JUDGED = 50


class CoverageHints(NamedTuple):
    """The evidence, besides the dates themselves, of whether rows are events or periods."""

    heading: str
    has_times: bool
    is_metered: bool  # the use goes on day after day, as a building's electricity does
    usual: Covers | None  # in the last import


class CoverageGuess(NamedTuple):
    covers: Covers
    is_sure: bool = True


def spacing_of(readings: pl.DataFrame) -> int | None:
    """Return the median number of days between consecutive dates of a stream, or None if no stream has two dates."""
    sample = readings.filter(pl.col("stream").is_in(readings["stream"].unique().sort().head(_SERIES_JUDGED).implode()))
    days = sample.select("stream", "start").unique().sort("stream", "start")
    steps = days.select(pl.col("start").diff().over("stream").dt.total_days()).to_series().drop_nulls()
    return int(steps.quantile(0.5, "lower") or 0) if len(steps) else None


def judge(readings: pl.DataFrame, signs: CoverageHints) -> CoverageGuess:
    """Guess whether each date stands for an event, a month or a bill's start or end. If unsure, guess "event"."""
    heading, days = signs.heading, readings["start"].unique()
    is_end, is_start = says(heading, terms.ENDS), says(heading, terms.STARTS)
    if says(heading, terms.YEAR) and (is_end or is_start):
        return CoverageGuess("year_ending" if is_end else "year_starting")
    if signs.has_times or says(heading, terms.EVENTS):
        return CoverageGuess("event")
    are_firsts, are_lasts = (days.dt.day() == 1).all(), (days == days.dt.month_end()).all()
    if not (are_firsts or are_lasts or signs.is_metered or says(heading, (*terms.MONTH, *terms.PERIOD, *terms.WEEK))):
        return CoverageGuess("event")
    spacing = spacing_of(readings)
    if spacing is not None and spacing < _WEEK:
        return CoverageGuess("event")
    is_monthly = spacing is not None and 28 <= spacing <= 31
    if says(heading, terms.MONTH) and (are_lasts or not is_end):
        return CoverageGuess("month")
    if says(heading, (*terms.PERIOD, *terms.WEEK, *terms.MONTH)) and (is_end or is_start) and spacing:
        return CoverageGuess("ending" if is_end else "starting")
    is_pattern = len(days) > (1 if signs.is_metered or heading == HEADING else 2)
    if is_monthly and is_pattern and are_lasts and not is_start:
        return CoverageGuess("month")
    if is_monthly and is_pattern and are_firsts and (heading == HEADING or is_start or says(heading, terms.PERIOD)):
        return CoverageGuess("month")
    if signs.usual and (signs.usual != "month" or are_firsts or are_lasts):
        return CoverageGuess(signs.usual)
    may_be_periods = signs.is_metered or ((are_firsts or are_lasts) and is_pattern) or says(heading, terms.WEEK)
    return CoverageGuess("event", is_sure=not may_be_periods)


def question_about(readings: pl.DataFrame, heading: str) -> Question:
    """Return the question of what the dates stand for, with the first date as its example."""
    day, spacing = readings["start"][0], spacing_of(readings)
    offered: list[Covers] = (
        ["month", "ending", "starting"] if spacing is None or spacing < 45 else ["ending", "starting"]
    )
    if spacing is not None and spacing < 20:
        offered.remove("month")
    if spacing is None:
        offered += ["day", "year_ending"]
    options: dict[str, str] = {
        covers: f"{COVERS[covers]}: {_spans([day], covers, spacing, None)[day].brief}" for covers in offered
    }
    text = (
        f"Each row has one date, such as {write_day(day)} in “{heading}”. What does it stand for? "
        "If the rows are bills or monthly totals, choose a period, so that a missing one is noticed."
    )
    return Question("covers", text, options | {"event": COVERS["event"]})


def as_periods(
    readings: pl.DataFrame, covers: Covers, stored_until: Callable[[int, date], date | None]
) -> pl.DataFrame:
    """Return the readings as periods. `stored_until(stream, day)` gives the stream's last stored day before `day`."""
    if covers in ("day", "month"):
        if covers == "month":
            readings = readings.with_columns(pl.col("start").dt.month_start(), pl.col("end").dt.month_end())
        return readings.with_columns(is_interval=True)
    spacing, periods = spacing_of(readings), []
    for stream, days in readings.group_by("stream").agg(pl.col("start").unique().sort()).rows():
        spans = _spans(days, covers, spacing, stored_until(stream, days[0]) if covers == "ending" else None)
        periods += [(stream, day, *span) for day, span in spans.items()]
    schema = {"stream": pl.UInt32, "start": pl.Date, "first": pl.Date, "last": pl.Date}
    joined = readings.join(
        pl.DataFrame(periods, schema, orient="row"), ["stream", "start"], "left", maintain_order="left"
    )
    return joined.with_columns(start="first", end="last", is_interval=True).drop("first", "last")


def _spans(days: Sequence[date], covers: Covers, spacing: int | None, stored_until: date | None) -> dict[date, Span]:
    """Map each date to its period. With "ending", a bill starts the day after the previous date or `stored_until`.

    With "starting", it ends the day before the next date. Where that neighbour is absent, or so far off that a bill
    seems to be missing, the bill gets the usual length.
    """
    if covers == "day":
        return {day: Span(day, day) for day in days}
    if covers == "month":
        return {day: Span.month_of(day) for day in days}
    if covers == "year_ending":
        return {day: Span.years_before(day + ONE_DAY, 1) for day in days}
    if covers == "year_starting":
        return {day: Span.years_from(day, 1) for day in days}
    steps = [(later - day).days for day, later in pairwise(days)]
    usual = median_low(steps) if len(steps) > 2 else spacing or round(_MONTH)

    def is_near(day: date | None, later: date | None) -> bool:
        return bool(day and later and (later - day).days <= _LONGEST_BILL * usual)

    spans = {}
    for before, day, after in zip([stored_until, *days], days, [*days[1:], None], strict=False):
        if covers == "ending":
            first = before + ONE_DAY if before and is_near(before, day) else _moved(day + ONE_DAY, -usual)
            spans[day] = Span(first, day)
        else:
            spans[day] = Span(day, (after if after and is_near(day, after) else _moved(day, usual)) - ONE_DAY)
    return spans


def _moved(day: date, days: int) -> date:
    """Return `day` plus `days`. A step within four days of whole months, such as 30 or 91, moves by calendar months."""
    months = round(days / _MONTH)
    if not months or abs(days - months * _MONTH) > 4:
        return day + timedelta(days=days)
    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    return min(date(year, month + 1, 1) + timedelta(days=day.day - 1), Span.month_of(date(year, month + 1, 1)).last)


def counts_forward(readings: pl.DataFrame, heading: str) -> bool:
    """For bills with one date and a length in `days`, return whether that date is the first day and not the last.

    The choice under which more bills meet end to end wins. On a tie, `heading` decides.
    """
    bills = readings.select("stream", "start", "days").unique().sort("stream", "start")
    step = pl.col("start").diff().over("stream").dt.total_days()
    back, forward = bills.select(back=(step == pl.col("days")).sum(), on=(step == pl.col("days").shift()).sum()).row(0)
    return bool(forward > back or (forward == back and says(heading, terms.STARTS)))


def with_counted_days(readings: pl.DataFrame, *, forward: bool) -> pl.DataFrame:
    """Return the readings as bills `days` long, which start on their dates if `forward`, and otherwise end on them."""
    length = pl.duration(days=pl.col("days") - 1)
    span = {"end": pl.col("start") + length} if forward else {"start": pl.col("end") - length}
    return readings.with_columns(**span, is_interval=True)
