"""Doubles: readings in one sheet for the same stream and days, which a calculation would refuse or count twice."""

import polars as pl

from methodologies.common.inputs.readings import Measure
from methodologies.trace.wording import write_count
from monitoring.imports.reader import dates, terms
from monitoring.imports.reader.cells import Cells
from monitoring.imports.reader.mapping import Answer, Covers, Question
from monitoring.imports.reader.numbers import amounts_in, with_amounts
from monitoring.imports.reader.unread import unread_columns
from monitoring.imports.reader.words import says
from monitoring.values.amount_columns import AMOUNT
from monitoring.values.as_read import AsRead

_PERIOD = ["stream", "sheet", "start", "end"]
_MOST_METERS = 50


def without_doubles(read: Cells, frame: pl.DataFrame, covers: Covers | None) -> pl.DataFrame:
    """Resolve readings that one sheet has twice for the same stream and period, as `mapping.doubles` says.

    They are added ("add"), rid of exact repeats ("once"), replaced by the last ("last") or kept. If unset, ask the
    user, but add them if `covers` is "day". Values in one row, such as peak and off-peak, are always added.
    """
    if not frame["is_interval"].any():
        return frame
    frame = frame.with_columns(read.rows.places[frame["at"]])
    is_double = frame["is_interval"] & frame.select(*_PERIOD, "is_interval").is_duplicated()
    doubles, frame = frame.filter(is_double), frame.filter(~is_double)
    answer = read.mapping.doubles or ("add" if covers == "day" else None)
    if answer != "add":
        doubles = _added_up(doubles, [*_PERIOD, "row"])  # such as a row's peak and off-peak
    if answer == "add":
        doubles = _added_up(doubles, _PERIOD)
    elif answer == "once":
        is_again = doubles.select(~pl.struct(*_PERIOD, AMOUNT).is_first_distinct()).to_series()
        read.rows.skip(doubles["at"].filter(is_again), "", "It repeats an earlier row.")
    elif answer == "last":
        is_replaced = doubles.select(~pl.struct(_PERIOD).is_last_distinct()).to_series()
        read.rows.skip(doubles["at"].filter(is_replaced), "", "A later row replaces it.")
    elif answer is None and len(left := doubles.filter(doubles.select(_PERIOD).is_duplicated())):
        read.ask(_question(read, left))
    return pl.concat([frame, doubles.select(frame.columns)]).sort("column", "at").drop("sheet", "row")


def _added_up(frame: pl.DataFrame, by: list[str]) -> pl.DataFrame:
    amounts, frame = amounts_in(frame), frame.with_row_index("part")
    groups = frame.group_by(by, maintain_order=True).agg("part")["part"].to_list()
    firsts = frame[[parts[0] for parts in groups]].drop("part") if groups else frame.drop("part")
    worked = frame["as_read"].to_list()
    texts = [_sum_of([worked[index] for index in parts]) for parts in groups]
    sums = [sum((amounts[index] for index in parts[1:]), amounts[parts[0]]) for parts in groups]
    return with_amounts(firsts, sums).with_columns(as_read=pl.Series(texts, dtype=pl.String))


def _sum_of(parts: list[str | None]) -> str | None:
    if len(parts) == 1:
        return parts[0]
    registers = [part for text in parts if text and (part := AsRead.model_validate_json(text)).before]
    return AsRead(parts=len(parts), registers=registers[:_MOST_METERS] or None).model_dump_json(exclude_none=True)


def _question(read: Cells, doubles: pl.DataFrame) -> Question:
    answers = {}
    are_outputs = all(read.streams[position].measure == Measure.OUTPUT for position in doubles["stream"].unique())
    if are_outputs and not read.pick("product"):
        for index, column in enumerate(_telling_apart(read, doubles)[:3]):
            answers[f"product-{index}"] = Answer(
                f"They are of the products in “{column}”", {"fields": {"product": {"column": column}}}
            )
    if "meter" in read.targets and not read.pick("meter"):
        for index, column in enumerate(_telling_apart(read, doubles)[:3]):
            answers[f"meter-{index}"] = Answer(
                f"They are of the meters in “{column}”", {"fields": {"meter": {"column": column}}}
            )
    answers["add"] = Answer("They are parts of the use: add them up", {"doubles": "add"})
    if doubles.select(*_PERIOD, AMOUNT).is_duplicated().any():
        answers["once"] = Answer("Those with equal values are one bill: take it once", {"doubles": "once"})
    answers["last"] = Answer("The lower row corrects the one above: take only that", {"doubles": "last"})
    answers["keep"] = Answer(
        "Store them all. The period has no result until you remove the duplicates", {"doubles": "keep"}
    )
    first = doubles.join(doubles.head(1), _PERIOD, "semi")["at"]
    text = (
        f"{write_count(len(doubles), 'row')} are for the same asset and the same days as another, such as "
        f"{read.rows.place_of(first[0])} and {read.rows.place_of(first[1])}. How should they be counted?"
    )
    return Question.of("doubles", text, answers)


def _telling_apart(read: Cells, doubles: pl.DataFrame) -> list[str]:
    """Return the unmapped columns whose texts tell the doubles apart, and so may name different meters.

    Columns with "meter" in their heading come first.
    """
    ranked = []
    for column in unread_columns(read):
        texts = read.rows.text(column).gather(doubles["at"])
        is_name = texts.n_unique() <= _MOST_METERS and not texts.str.contains(r"^$|^\d*[.,]\d+$").any()
        is_name &= not (says(column, ("type", "status", "note", "notes")) or column in read.rows.parts)
        if is_name and not doubles.select(*_PERIOD, text=texts).is_duplicated().any():
            ranked.append(("meter" not in column.casefold(), texts.n_unique(), "name" not in column.casefold(), column))
    return [column for *_, column in sorted(ranked)]


def doubt_about_copies(read: Cells) -> None:
    """Ask about duplicate rows, or skip them if the mapping's `doubles` is "once" or "last".

    Duplicates have the same receipt number and value or, in a file with times of day, the same text in every cell.
    """
    answer = read.mapping.doubles
    if answer in ("add", "keep") or not (answer or read.mapping.asks) or read.rows.parts:
        return
    lines, rows = read.rows.lines, read.rows.places
    if receipts := [column for column in unread_columns(read) if says(column, terms.RECEIPTS)]:
        number = read.rows.text(receipts[0])
        values = read.as_written.group_by("at").agg(value=pl.struct("stream", "digits").hash().sum())
        value = pl.repeat(0, len(rows), dtype=pl.UInt64, eager=True).scatter(values["at"], values["value"])
        lines = (number + " " + value.cast(pl.String)).zip_with(number.str.contains(r"\d{3}"), lines)
    elif not lines.head(100).str.contains(dates.TIME_OF_DAY).any():
        return
    rows = rows.with_columns(line=lines, is_sound=read.rows.sound())
    is_copy = rows.select(pl.col("is_sound") & ~pl.struct("sheet", "line", "is_sound").is_first_distinct()).to_series()
    if answer:
        read.rows.skip(is_copy, "", "It repeats an earlier row.")
    elif is_copy.any():
        text = (
            f"{write_count(int(is_copy.sum()), 'row repeats', 'rows repeat')} an earlier one's asset and value, and "
            f"its time or number too, such as {read.rows.place_of(is_copy.arg_true()[0])}. Do such rows count?"
        )
        read.ask(Question("doubles", text, {"once": "No: take each once", "keep": "Yes: all count"}))
