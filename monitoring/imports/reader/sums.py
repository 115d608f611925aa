"""Finding rows that are the sums of other rows, by their values alone, where nothing labels them as totals."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping

import polars as pl

from methodologies.trace.document import Json
from methodologies.trace.wording import write_count, write_some
from monitoring.imports.reader.cells import Cells
from monitoring.imports.reader.fields import Fields
from monitoring.imports.reader.filters import filter_answer, in_words, unsettled
from monitoring.imports.reader.mapping import Answer, Question
from monitoring.imports.reader.sheets import TOTAL
from monitoring.imports.reader.subtotals import TOLERANCE
from monitoring.values.amount_columns import AMOUNT

_MOST_NAMES = 1000
_STREAMS_TRIED = 50


def doubt_about_sums(read: Cells, frame: pl.DataFrame) -> None:
    """Ask about readings that are sums of others, as on a summary sheet, or skip them if `sums` is "once"."""
    answer = read.mapping.sums or read.mapping.repeats
    if answer == "all" or frame["is_interval"].all():
        return
    frame = frame.select("at", "stream", "start", "end", "is_interval", "digits", "decimals")
    is_event = ~pl.col("is_interval") & (pl.col("digits") > 0) & ~pl.col("stream").is_in(read.odometers)
    # Sums count only if most streams have them, so a sample of the streams can spare a large file the work.
    sample = frame.filter(pl.col("stream") % (len(read.streams) // _STREAMS_TRIED + 1) == 0).filter(is_event)
    if not frame["is_interval"].any() and len(sample) and _events_that_add_up(sample.with_columns(AMOUNT)).is_empty():
        return
    frame = frame.with_columns(AMOUNT)
    events = frame.filter(is_event)
    totals = _events_that_add_up(events)
    # Round numbers such as 10, 20 and 30 add up by chance, so the sum of just two needs another sign.
    is_labelled = read.rows.lines.gather(totals["at"]).str.contains(f"(?i){TOTAL}") if len(totals) else pl.lit(False)
    totals = totals.filter((pl.col("len") > 3) | (pl.col("end") == pl.col("end").dt.month_end()) | is_labelled)
    sums = pl.concat([_periods_that_add_up(frame.filter("is_interval"), events), totals["at"]]).unique()
    if sums.is_empty():
        return
    if answer == "once":
        read.rows.skip(sums, "", "It is a total of other rows.")
        return
    text = (
        f"{write_count(len(sums), 'row has', 'rows have')} the sum of other rows for the same asset, such as "
        f"{read.rows.place_of(sums.sort()[0])}. Do both count?"
    )
    answers = {
        "once": Answer("No: skip the sums", {"sums": "once"}),
        "all": Answer("Yes: they are different amounts", {"sums": "all"}),
    }
    read.ask(Question.of("repeats", text, answers))


def _periods_that_add_up(periods: pl.DataFrame, events: pl.DataFrame) -> pl.Series:
    """Return the lines of the periods whose value is the sum of the events in them."""
    if periods.is_empty():
        return periods["at"]
    days = events.group_by("stream", "start").agg(pl.sum("amount")).sort("start")
    days = days.select("stream", day="start", so_far=pl.col("amount").cum_sum().over("stream"))
    periods = periods.with_columns(before=pl.col("start") - pl.duration(days=1))
    for end in ("before", "end"):
        so_far = days.rename({"so_far": f"by_{end}", "day": end})
        periods = periods.sort(end).join_asof(so_far, on=end, by="stream", check_sortedness=False)
    inside, amount = pl.col("by_end") - pl.col("by_before").fill_null(0), pl.col("amount")
    return periods.filter((amount > 0) & ((inside - amount).abs() <= 0.02 * amount))["at"]


def _events_that_add_up(events: pl.DataFrame) -> pl.DataFrame:
    """Return the events that equal the sum of their stream's other events, in their month or over all months.

    One fill may be the sum of two others by chance, so at least half of the months or streams must have such an event.
    """
    amount, sums = pl.col("amount"), [events.clear().select("at", "end", len=pl.lit(0, pl.UInt32))]
    for group in (["stream", pl.col("start").dt.month_start()], ["stream"]):
        groups = events.group_by(group).agg(pl.len(), sum=amount.sum(), most=amount.max()).filter(pl.col("len") > 2)
        halves = groups.filter((pl.col("sum") - 2 * pl.col("most")).abs() <= TOLERANCE * pl.col("most"))
        if len(halves) and 2 * len(halves) >= len(groups):
            keys = [name for name in ("stream", "start") if name in groups.columns]
            matches = events.with_columns(group).join(halves.with_columns(amount="most"), [*keys, "amount"])
            sums.append(matches.select("at", "end", "len"))
    return pl.concat(sums)


def question_about_wholes(fields: Fields, listed: Mapping[int, Json]) -> Question | None:
    """Return the question of whether to skip power plants that look like totals of other rows, or None.

    Such a row is a grand total, or a station that is listed along with its generating units.
    """
    pick = fields.pick("name")
    if not (pick and pick.column and fields.pick("generation")):
        return None
    names = [name for name in _wholes_in(listed, "generation") if name]
    if fields.pick("co2"):
        emitting = _wholes_in(listed, "co2")
        names = [name for name in names if name in emitting]
    wholes = unsettled(names, pick.column, fields.mapping)[:_MOST_NAMES]
    if not wholes:
        return None
    answers = {
        "without": filter_answer("No: skip the sums", pick.column, fields.mapping, without=wholes),
        "counts": filter_answer("Yes: they are different plants", pick.column, fields.mapping, counts=wholes),
    }
    named = write_some(list(map(in_words, wholes)))
    text = f"The generation of {named} is the sum of other rows, like a station and its units. Do both count?"
    return Question.of(f"filters.{pick.column}", text, answers)


def _wholes_in(listed: Mapping[int, Json], key: str) -> dict[str, None]:
    """Return the names of the rows that look like totals in the field `key`, such as "generation", as dict keys.

    Such a row equals the sum of all the other rows of its year, or of those whose names start with its name: "Kota" may
    be the sum of "Kota 1" and "Kota 2".
    """
    years: defaultdict[object, dict[str, float]] = defaultdict(dict)
    for data in listed.values():
        years[data.get("year")][data.get("name", "")] = float(data.get(key, "0").split()[0])
    wholes: dict[str, None] = {}
    for amounts in years.values():
        parts: defaultdict[str, list[float]] = defaultdict(list)  # by the start of their names
        for name, amount in amounts.items():
            for gap in re.finditer(r"\W+", name):
                parts[name[: gap.start()]].append(amount)
        in_all = sum(amounts.values())
        for name, amount in amounts.items():
            sums = [sum(parts[name])] if parts[name] else []
            sums += [in_all - amount] if len(amounts) > 2 else []
            if any(math.isclose(amount, total, rel_tol=TOLERANCE) for total in sums):
                wholes[name] = None
    return wholes
