"""Subtracting the readings of registers (meters that show a running total) to get use, and detecting such columns."""

from decimal import Decimal

import polars as pl

from methodologies.common.inputs.readings import TRAVEL, Measure
from methodologies.trace.wording import sentence_case
from monitoring.imports.reader import terms
from monitoring.imports.reader.cells import Cells
from monitoring.imports.reader.doubts import running_totals
from monitoring.imports.reader.mapping import HEADING, Amount, Answer, Question
from monitoring.imports.reader.numbers import amounts_in, with_amounts
from monitoring.imports.reader.registers import RESTART, Register, RegisterReading, RegisterUse, top_of, with_restarts
from monitoring.imports.reader.words import says
from monitoring.values.amount_columns import AMOUNT
from monitoring.values.as_read import AsRead
from monitoring.values.spelling import latin_digits

_MOST_QUESTIONS = 20
_SERIES_JUDGED = 20
_LONGEST_JUDGED = 100


def between_rows(read: Cells, frame: pl.DataFrame, amount: Amount) -> pl.DataFrame:
    """Return the use from each reading of a register to the next, for a column with one reading in each row.

    The first is compared with the last stored reading, if any. A fall or a leap becomes a question for the user.
    """
    frame = _in_order(
        read, frame.with_columns(serial=read.texts(read.pick("serial")).gather(frame["at"]), key=read.keys(frame))
    )
    column = amount.name
    uses: list[RegisterUse] = []
    questions: list[Question] = []
    for (stream, serial), rows in frame.group_by("stream", "serial", maintain_order=True):
        shown = [
            RegisterReading(day, value, line, key, read.rows.place_of(line))
            for (line, day, key), value in zip(rows.select("at", "end", "key").rows(), amounts_in(rows), strict=True)
        ]
        earlier = read.history.last_register(read.streams[stream], serial, shown[0].day)
        readings = [RegisterReading(*earlier), *shown] if earlier else shown
        if amount.restarts:
            readings = with_restarts(readings, read.mapping.fiscal_start or 1)
        register = Register(readings, lambda key: "replaced" if key == RESTART else read.mapping.registers.get(key))
        if earlier:
            read.rows.notes.append(
                "The use up to a meter's first reading in these files is counted from its last stored reading."
            )
        elif len(readings) == 1:
            reason = "Use is the difference between two meter readings, and this meter has only one. Add another."
            read.rows.reject(rows["at"], column, reason)
        read.rows.skip(pl.Series([bad.at for bad in register.misread], dtype=pl.UInt32), column, "It is misread.")
        read.rows.notes += register.notes
        questions += register.questions
        for use in register.uses:
            use.as_read.serial = serial or None
        uses += register.uses
    read.questions += questions[:_MOST_QUESTIONS]
    worked = pl.DataFrame(
        [(use.at, *use.days, use.as_read.model_dump_json(exclude_none=True)) for use in uses],
        {"at": pl.UInt32, "start": pl.Date, "end": pl.Date, "as_read": pl.String},
        orient="row",
    )
    rest = frame.drop("start", "end", "as_read", "serial", "key").with_columns(is_interval=True)
    return with_amounts(worked.join(rest, "at", "left", maintain_order="left"), [use.amount for use in uses])


def _in_order(read: Cells, frame: pl.DataFrame) -> pl.DataFrame:
    """Sort the readings by day and time. Ties follow the file's direction, which may be newest first."""
    pick = read.pick("date")
    cells = read.rows.cells(HEADING) if read.mapping.across == "times" else read.cells(pick)
    cells = cells.gather(frame["at"])
    cells = cells.replace({text: latin_digits(text) for text in cells.filter(cells.str.contains(r"[\d&&[^0-9]]"))})
    clock = cells.str.extract_groups(r"(?i)(?:^|[T\s])([0-9]{1,2}):([0-9]{2})(?::[0-9]{2})?\s*([ap]m)?")
    hour, minute = (clock.struct[index].cast(pl.Int32) for index in (0, 1))
    is_late = clock.struct[2].str.to_lowercase() == "pm"
    hour = (hour % 12 + 12 * is_late.cast(pl.Int32)).fill_null(hour)
    runs_back = bool(len(frame)) and frame["end"][0] > frame["end"][-1]
    return frame.sort("end", pl.lit(60 * hour + minute), "at", descending=[False, False, runs_back])


def within_rows(read: Cells, frame: pl.DataFrame, amount: Amount) -> pl.DataFrame:
    """Return the use in rows that have two meter readings: the column `amount` minus the column `amount.since`."""
    assert amount.since
    starts = read.numbers(read.rows.cells(amount.since), amount.since)[frame["at"]]
    has_start = starts["digits"].is_not_null()
    read.rows.reject(
        frame["at"].filter(~has_start & starts["fault"].is_null()), amount.since, "It has no earlier reading."
    )
    frame, starts = frame.filter(has_start), starts.filter(has_start)
    uses, texts, questions = [], [], []
    falls: dict[int, str] = {}
    for line, key, before, value in zip(
        frame["at"], read.keys(frame), amounts_in(starts), amounts_in(frame), strict=True
    ):
        answer, top, rollover = read.mapping.registers.get(key), top_of(before), None
        if value < before and answer == "rollover":
            rollover = f"{top:f}"
        elif value < before:
            falls[line] = f"The register falls from {before:,f} to {value:,f}. For a replaced meter, use two rows."
            if not answer and before >= top * Decimal("0.8") and value <= top * Decimal("0.2"):
                questions.append(_rollover_question(key, read.rows.place_of(line), before, value))
        uses.append(max(value - before + (top if rollover else 0), Decimal(0)))
        texts.append(
            AsRead(value=f"{value:f}", before=f"{before:f}", rollover=rollover).model_dump_json(exclude_none=True)
        )
    read.rows.reject_each(falls, amount.name)
    read.questions += questions[:_MOST_QUESTIONS]
    return with_amounts(frame, uses).with_columns(as_read=pl.Series(texts, dtype=pl.String))


def _rollover_question(key: str, place: str, before: Decimal, value: Decimal) -> Question:
    answers = {
        "rollover": Answer(
            f"It rolled over: {value + top_of(before) - before:,f} was used", {"registers": {key: "rollover"}}
        ),
        "misread": Answer("It did not: reject the row", {"registers": {key: "misread"}}),
    }
    text = f"The register falls from {before:,f} to {value:,f}, in {place}. Did it roll over?"
    return Question.of(f"registers.{key}", text, answers)


def doubt_about_use(read: Cells, frame: pl.DataFrame, position: int) -> Question | None:
    """Return the question "Is this a running total?" if the heading or rising values suggest so, or else None."""
    amount = read.mapping.amounts[position]
    streams = {index: read.streams[index] for index in frame["stream"].unique().sort().head(_SERIES_JUDGED)}
    streams = {index: stream for index, stream in streams.items() if stream.measure != Measure.ODOMETER}
    if amount.is_register is not None or not streams:
        return None
    sample = frame.filter(frame["stream"].is_in(list(streams))).filter(pl.col("digits") >= 0)
    sample = _in_order(read, sample.filter(pl.int_range(pl.len()).over("stream") < _LONGEST_JUDGED))
    sample = sample.with_columns(AMOUNT).with_columns(serial=read.cells(read.pick("serial")).gather(sample["at"]))
    steps = sample.select(pl.col("amount").diff().over("stream", "serial")).to_series().drop_nulls()
    mostly_rises = len(sample) > 0 and 3 * (steps < 0).sum() <= len(steps)
    is_travel = all(stream.measure in TRAVEL for stream in streams.values())
    titles = " ".join(read.rows.taken[0].titles)
    heading = amount.column or titles
    is_so_far = says(f"{heading} {titles}", terms.SO_FAR)
    if amount.since:
        why = f"“{amount.since}” and “{amount.name}” look like a register's readings at the start and at the end."
    elif mostly_rises and running_totals(sample, read.streams):
        why = f"{sentence_case(amount.in_words)} nearly always rises, as a running total does."
    elif says(heading, terms.SURELY_A_REGISTER) or (
        mostly_rises and (is_so_far or says(heading, terms.REGISTER) or _dwarfs_stored(read, sample))
    ):
        why = f"{sentence_case(amount.in_words)} may show a running total, to judge by its name or its size."
    else:
        return None

    def answer(meaning: str, **changes: object) -> Answer:
        return Answer(meaning, {"amounts": {str(position): changes}})

    answers = {"register": answer("It is a register: the use is the difference between its readings", is_register=True)}
    if is_travel and not amount.since and Measure.ODOMETER in read.targets["of"].options:
        answers = {"odometer": answer("It is an odometer", of=Measure.ODOMETER.value)}
    elif not amount.since and is_so_far:
        answers["year"] = answer("It is the total of the year so far, from 0", is_register=True, restarts=True)
    answers["use"] = answer("Each value is the use itself: add them up", is_register=False, since=None)
    return Question.of(f"amounts.{position}.is_register", f"{why} What do its values mean?", answers)


def _dwarfs_stored(read: Cells, frame: pl.DataFrame) -> bool:
    """Return whether the first stream's values look like a running total, judging by the use already stored.

    They do if the first value, taken as use, is over five times the stored daily use, while the daily rise in the
    values is within a factor of three of the stored daily use.
    """
    series = frame.filter(pl.col("stream") == frame["stream"][0]).sort("end")
    days = (series["end"][-1] - series["end"][0]).days
    usual = read.history.daily_use(read.streams[series["stream"][0]]) if days else None
    if not usual:
        return False
    rise = (series["amount"][-1] - series["amount"][0]) / days
    return bool(series["amount"][0] * (len(series) - 1) / days > 5 * usual and usual / 3 <= rise <= 3 * usual)
