"""Readings of one sheet that are for the same thing and the same days, which a calculation would refuse or double."""

import polars as pl

from methodologies.trace.wording import write_count
from monitoring.as_read import AsRead
from monitoring.imports.reader.cells import Cells
from monitoring.imports.reader.mapping import Answer, Covers, Question
from monitoring.imports.reader.numbers import AMOUNT, amounts_in, with_amounts
from monitoring.imports.reader.unread import unread_columns

_PERIOD = ["stream", "sheet", "start", "end"]
_MOST_METERS = 50


def without_doubles(read: Cells, frame: pl.DataFrame, covers: Covers | None) -> pl.DataFrame:
    """Return the readings with one for each period, where the mapping or the layout says how. Else it is asked."""
    if not frame["is_interval"].any():
        return frame
    frame = frame.with_columns(read.rows.places[frame["at"]])
    is_double = frame["is_interval"] & frame.select(*_PERIOD, "is_interval").is_duplicated()
    doubles, frame = frame.filter(is_double), frame.filter(~is_double)
    said = read.mapping.doubles or ("add" if covers == "day" else None)
    if said != "add":
        doubles = _added_up(doubles, [*_PERIOD, "row"])  # such as a row's peak and off-peak
    if said == "add":
        doubles = _added_up(doubles, _PERIOD)
    elif said == "once":
        is_again = doubles.select(~pl.struct(*_PERIOD, AMOUNT).is_first_distinct()).to_series()
        read.rows.skip(doubles["at"].filter(is_again), "", "It repeats an earlier row.")
    elif said is None and len(left := doubles.filter(doubles.select(_PERIOD).is_duplicated())):
        read.ask(_question(read, left))
    return pl.concat([frame, doubles.select(frame.columns)]).sort("column", "at").drop("sheet", "row")


def _added_up(frame: pl.DataFrame, by: list[str]) -> pl.DataFrame:
    amounts, frame = amounts_in(frame), frame.with_row_index("part")
    groups = frame.group_by(by, maintain_order=True).agg("part")["part"].to_list()
    firsts = frame[[parts[0] for parts in groups]].drop("part") if groups else frame.drop("part")
    texts = [
        AsRead(parts=len(parts)).model_dump_json(exclude_none=True) if len(parts) > 1 else text
        for parts, text in zip(groups, firsts["as_read"], strict=True)
    ]
    sums = [sum((amounts[at] for at in parts[1:]), amounts[parts[0]]) for parts in groups]
    return with_amounts(firsts, sums).with_columns(as_read=pl.Series(texts, dtype=pl.String))


def _question(read: Cells, doubles: pl.DataFrame) -> Question:
    answers = {}
    if "meter" in read.targets and not read.pick("meter"):
        for at, column in enumerate(_telling_apart(read, doubles)[:3]):
            answers[f"meter-{at}"] = Answer(
                f"They are of the meters in “{column}”", {"fields": {"meter": {"column": column}}}
            )
    answers["add"] = Answer("They are parts of the use: add them up", {"doubles": "add"})
    if doubles.select(*_PERIOD, AMOUNT).is_duplicated().any():
        answers["once"] = Answer("Those with equal values are one bill: take it once", {"doubles": "once"})
    answers["keep"] = Answer(
        "Store them all. Their period is blocked until one of each is removed", {"doubles": "keep"}
    )
    first = doubles.join(doubles.head(1), _PERIOD, "semi")["at"]
    text = (
        f"{write_count(len(doubles), 'row')} are for the same asset and the same days as another, such as "
        f"{read.rows.place_of(first[0])} and {read.rows.place_of(first[1])}. What are they?"
    )
    return Question.of("doubles", text, answers)


def _telling_apart(read: Cells, doubles: pl.DataFrame) -> list[str]:
    """Return the unread columns in which the doubles differ, those with "meter" and "name" in their headings first."""
    found = []
    for column in unread_columns(read):
        texts = read.rows.text(column).gather(doubles["at"])
        is_name = texts.n_unique() <= _MOST_METERS and not texts.str.contains(r"^$|^\d*[.,]\d+$").any()
        if is_name and not doubles.select(*_PERIOD, text=texts).is_duplicated().any():
            found.append(("meter" not in column.casefold(), texts.n_unique(), "name" not in column.casefold(), column))
    return [column for *_, column in sorted(found)]


def doubt_about_sums(read: Cells, frame: pl.DataFrame) -> None:
    """Warn of a period whose value is the sum of the events in it: a subtotal that nothing labels as one."""
    if frame["is_interval"].all() or not frame["is_interval"].any():
        return
    frame = frame.with_columns(AMOUNT)
    events = frame.filter(~pl.col("is_interval")).group_by("stream", "start").agg(pl.sum("amount")).sort("start")
    events = events.select("stream", day="start", so_far=pl.col("amount").cum_sum().over("stream"))
    periods = frame.filter("is_interval").with_columns(before=pl.col("start") - pl.duration(days=1))
    for end in ("before", "end"):
        so_far = events.rename({"so_far": f"by_{end}", "day": end})
        periods = periods.sort(end).join_asof(so_far, on=end, by="stream", check_sortedness=False)
    inside = pl.col("by_end") - pl.col("by_before").fill_null(0)
    sums = periods.filter((pl.col("amount") > 0) & ((inside - pl.col("amount")).abs() <= 0.02 * pl.col("amount")))
    if sums.is_empty():
        return
    if read.mapping.repeats == "once":
        read.rows.skip(sums["at"], "", "It is a total of the rows for its days.")
    elif read.mapping.repeats is None:
        text = (
            f"{write_count(len(sums), 'row has', 'rows have')} the sum of other rows for the same days, such as "
            f"{read.rows.place_of(sums.sort('at')['at'][0])}. Do both count?"
        )
        answers = {"once": "No: skip the sums", "all": "Yes: they are different use"}
        read.ask(Question("repeats", text, answers))
