"""Equal readings in several files or sheets of one import, which may be exported twice or come from two meters."""

import polars as pl

from methodologies.trace.wording import write_count
from monitoring.imports.matching import without_repeats
from monitoring.imports.reader import dates
from monitoring.imports.reader.mapping import Answer, Question
from monitoring.imports.reader.readings import Readings

_SAME = ["stream_id", "start", "end", "amount"]


def taken_once(read: Readings, readings: pl.DataFrame) -> pl.DataFrame:
    """Return the readings without those that repeat an earlier file's, since a log may have been exported twice.

    The mapping's `repeats` can change this: "all" keeps every reading, and "once" also drops repeats between sheets.
    While `repeats` is unset, the user is asked about repeats that may come from two meters.
    """
    answer, sheets = read.mapping.repeats, read.rows.sheets
    if len(read.rows.taken) < 2 or answer == "all":
        return readings
    if answer == "once":
        return without_repeats(readings.with_columns(file="sheet")).drop("file")
    files = pl.Series([f"{sheet.file.identity} {sheet.member}" for sheet in sheets]).rank("dense")
    readings = readings.with_columns(file=files.gather(readings["sheet"]))
    marked = readings.with_columns(nth=pl.int_range(pl.len()).over("sheet", *_SAME))
    marked = marked.with_columns(is_repeat=marked.select(*_SAME, "nth").is_duplicated())
    if marked["is_repeat"].any() and read.mapping.stored != "add_all" and not _are_overlapping_exports(read, marked):
        read.ask(_question(read, marked))
    return without_repeats(readings).drop("file")


def _are_overlapping_exports(read: Readings, marked: pl.DataFrame) -> bool:
    """Return whether the repeats look like one log exported twice, as for January to March and for March to May.

    Equal readings must come from different files, with the same row text and sheet titles. No two files may have
    different readings for the same stream and day.
    """
    repeats, others = marked.filter("is_repeat"), marked.filter(~pl.col("is_repeat"))
    titles = pl.Series(
        [" ".join(title for title in sheet.titles if not dates.date_in_name(title)) for sheet in read.rows.sheets]
    )
    texts = read.rows.lines.gather(repeats["at"]).str.replace_all(r"[\W_]+", " ").str.strip_chars().str.to_lowercase()
    groups = repeats.with_columns(text=titles.gather(repeats["sheet"]) + texts).group_by(*_SAME, "nth")
    are_alike = groups.agg(alike=(pl.col("file").n_unique() == pl.len()) & (pl.col("text").n_unique() == 1))["alike"]
    clashes = others.group_by("stream_id", "start").agg(pl.col("file").n_unique())["file"] > 1
    return are_alike.all() and not clashes.any()


def _question(read: Readings, marked: pl.DataFrame) -> Question:
    repeats, sheets = marked.filter("is_repeat"), read.rows.sheets
    pair = repeats.join(repeats.head(1), [*_SAME, "nth"], "semi")["at"]
    answers = {}
    sizes = marked.group_by("sheet").agg(pl.len(), pl.all("is_repeat")).sort("len", "sheet")
    largest, _, is_all_repeats = sizes.row(-1)
    if is_all_repeats and sheets[largest].name:
        rest = [sheets[index].key for index in sorted(sizes["sheet"]) if index != largest]
        answers["without"] = Answer(f"“{sheets[largest].name}” only repeats the others: skip it", {"sheets": rest})
    answers["once"] = Answer("They are the same readings: take each once", {"repeats": "once"})
    answers["all"] = Answer("They are different readings, such as from two meters: all count", {"repeats": "all"})
    text = (
        f"{write_count(len(repeats), 'reading')} are equal to one in another file or sheet, such as those in "
        f"{read.rows.place_of(pair[0])} and {read.rows.place_of(pair[1])}. Are they the same?"
    )
    return Question.of("repeats", text, answers)
