"""Turning readings that have only one date into periods, where that date stands for a bill, a day or a month."""

from dataclasses import replace
from datetime import date

import polars as pl

from monitoring.imports.reader import dates, periods
from monitoring.imports.reader.cells import Cells
from monitoring.imports.reader.days import END
from monitoring.imports.reader.mapping import ABOUT_THE_SHEET, Covers, Question, Target
from monitoring.imports.reader.swaps import are_twelve_days_of_january
from monitoring.values.amount_columns import AMOUNT

_LONGEST_BILL = 3660  # days


def with_periods(read: Cells, frame: pl.DataFrame) -> tuple[pl.DataFrame, Covers | None]:
    """Turn each reading with a single date into a period, if that date stands for a day, a month or a bill.

    `mapping.covers` says what the dates stand for, or else it is guessed. Return the readings and that meaning, such as
    "month" or "event". The meaning is None if no reading needed one.
    """
    stated = read.mapping.covers
    if stated == "event":
        return frame.with_columns(end="start", is_interval=False), stated
    has_one_date = ~frame["is_interval"] & ~frame["stream"].is_in(read.odometers)
    if not has_one_date.any() or (read.pick(END.key) and not stated):
        return frame, None
    single, others = (
        (frame, frame.clear()) if has_one_date.all() else (frame.filter(has_one_date), frame.filter(~has_one_date))
    )
    start = read.start_of(read.mapping.amounts[single["column"][0]])
    if read.pick("days") and stated in (None, "ending", "starting"):
        single, covers = _by_count_of_days(read, single, read.place(start))
        return pl.concat([others, single]), covers
    covers = stated or _judged(read, single, start)
    if all(question.key != "covers" for question in (*read.questions, *read.rows.offers)):  # remember it once settled
        read.habits["covers"] = covers
    if covers == "event":
        return frame, covers

    def stored_until(stream: int, day: date) -> date | None:
        return read.history.last_day(read.streams[stream], day)

    return pl.concat([others, periods.as_periods(single, covers, stored_until)]), covers


def _judged(read: Cells, single: pl.DataFrame, start: Target) -> Covers:
    pick, heading = read.pick(start.key), read.place(start)
    if pick and pick.column in ABOUT_THE_SHEET:  # such as a file for each day
        return "event"
    is_metered = any(read.history.is_metered(read.streams[index]) for index in single["stream"].unique())
    if read.mapping.across == "times":
        return "day" if is_metered else "event"
    has_times = bool(read.texts(pick).head(1000).str.contains(dates.TIME_OF_DAY).any())
    if is_metered and not has_times and are_twelve_days_of_january(single["start"]):
        read.doubt_order(heading, "The dates are 1 to 12 January. They may be the first days of the twelve months.")
    verdict = periods.judge(single, periods.CoverageHints(heading, has_times, is_metered, read.mapping.usual.covers))
    # A register's dates need no question, so wait until the column is known not to be a register.
    may_be_register = any(question.key.endswith(".is_register") for question in (*read.questions, *read.rows.offers))
    if not (verdict.is_sure or may_be_register):
        read.ask(_with_register(read, single, periods.question_about(single, heading)))
    return verdict.covers


def _with_register(read: Cells, single: pl.DataFrame, question: Question) -> Question:
    """Add the option "register" (a meter's running total) to `question` if the values never fall.

    A short file has too few rows for a running total to be detected.
    """
    position = single["column"][0]
    steps = single.filter(column=position).sort("start").select(AMOUNT.diff().over("stream")).to_series().drop_nulls()
    if read.mapping.amounts[position].is_register is not None or steps.is_empty() or (steps < 0).any():
        return question
    option = {"register": "The day on which a register was read: the use is the difference between its readings"}
    changes = {"register": {"amounts": {str(position): {"is_register": True}}}}
    return replace(question, options={**question.options, **option}, changes=changes)


def _by_count_of_days(read: Cells, single: pl.DataFrame, heading: str) -> tuple[pl.DataFrame, Covers]:
    place, stated = read.place(read.targets["days"]), read.mapping.covers
    counts = read.numbers(read.cells(read.pick("days")), place).select(AMOUNT).to_series().gather(single["at"])
    is_usable = (counts.is_between(1, _LONGEST_BILL) & (counts == counts.round())).fill_null(False)
    read.rows.reject(single["at"].filter(~is_usable), place, "Its number of days is missing, or is not a whole number.")
    single = single.with_columns(days=counts).filter(is_usable).cast({"days": pl.Int64})
    forward = stated == "starting" if stated else periods.counts_forward(single, heading)
    return periods.with_counted_days(single, forward=forward).drop("days"), "starting" if forward else "ending"
