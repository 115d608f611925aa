"""Telling rows of totals from rows that only have the word, such as fills at a station called Total.

A row's label raises the suspicion, and its value settles it: a total is the sum of the rows beside it.
"""

import re

import polars as pl

from methodologies.trace.wording import write_count, write_some
from monitoring.imports.reader import terms
from monitoring.imports.reader.fields import Fields
from monitoring.imports.reader.filters import filter_answer, in_words, unsettled
from monitoring.imports.reader.mapping import HEADING, Question
from monitoring.imports.reader.rows import A_TOTAL
from monitoring.imports.reader.sheets import TOTAL
from monitoring.imports.reader.words import says

_WORD = rf"(?i)\b({TOTAL}|sum|ytd|year to date|soma|suma|average)\b"
_HINTS = ["tota", "sum", "gesamt", "ytd", "year to date", "soma", "average"]  # far quicker to look for
_MAY_BE_A_NAME = re.compile(r"(?i)total(?! *:| (for|of)\b)\b.*")
_OF_THE_ROWS_BESIDE = "It is a total of the rows beside it."
TOLERANCE = 0.002


def skip_subtotals(fields: Fields, values: pl.Series, owners: pl.Series, named: list[str]) -> None:
    """Skip the rows of totals, and ask the user about those that say "total" but do not add up.

    `values` has each line's amount, and `owners` its asset or fuel, by which subtotals may be grouped. The columns in
    `named` hold assets' names, and are not searched for the word.
    """
    rows = fields.rows
    if "date" in fields.blanks:  # a total may have no label at all
        sound = rows.sound()
        undated = _sums(fields, values, owners, fields.blanks["date"] & ~sound & ~rows.skipped(), sound)
        rows.skip(undated.filter(pl.col("parts") > 1)["at"], "", _OF_THE_ROWS_BESIDE)
    lines = rows.lines
    hinted = (lines.str.contains_any(_HINTS, ascii_case_insensitive=True) & ~rows.skipped()).arg_true()
    hinted = hinted.filter(lines.gather(hinted).str.contains(_WORD))
    if hinted.is_empty():
        return
    for column in rows.columns_with(_HINTS, hinted):
        texts = rows.text(column)
        is_labelled = texts.str.contains(_WORD) & ~rows.skipped()
        if column in named or column == HEADING or not is_labelled.any() or (is_labelled | rows.skipped()).all():
            continue  # it is a name, or the kind of value that every row has
        sound = rows.sound()
        if not says(column, terms.TRADERS):
            if not (is_labelled & sound).any() or column == next(iter(rows.taken[0].columns)):
                rows.skip(is_labelled & ~sound, "", A_TOTAL)
            is_part = sound & ~is_labelled
            _judge(fields, column, texts, _sums(fields, values, owners, is_labelled & sound, is_part))
    # A total's own row often has its label where the trader's name is, and nothing else but the sum.
    is_bare = lines.gather(hinted).str.contains(rf"(?i)^[\W_]*{TOTAL}\b[^[:alpha:]]*$")
    rows.skip(hinted.filter(is_bare & ~rows.sound().gather(hinted) & values.gather(hinted).is_null()), "", A_TOTAL)


def _sums(
    fields: Fields, values: pl.Series, owners: pl.Series, is_total: pl.Series, is_part: pl.Series
) -> pl.DataFrame:
    """Test whether each suspected total (`is_total`) is the sum of the `is_part` lines above it, below it, or both.

    Return a frame with a row for each suspect: its line (`at`), how many lines add up to it (`parts`, 0 if none do),
    and whether it is over 1.5 times the largest part (`is_large`).
    """
    rows = fields.rows
    frame = rows.places.with_row_index("at").with_columns(
        value=values,
        owner=owners,
        is_total=is_total,
        part=pl.when(is_part).then(values),
        heading=rows.cells(HEADING) if rows.parts else pl.lit(""),
    )
    counts = []
    for group in (["sheet", "heading"], ["sheet", "heading", "owner"]):
        totals_so_far = pl.col("is_total").cum_sum().over(group)
        frame = frame.with_columns(below=totals_so_far, above=totals_so_far - pl.col("is_total"))
        for run in ([*group, "above"], [*group, "below"], group):
            is_sum = (pl.col("part").sum().over(run) - pl.col("value")).abs() <= TOLERANCE * pl.col("value")
            counts.append(frame.select(pl.when(is_sum).then(pl.col("part").count().over(run)).otherwise(0)).to_series())
    is_large = pl.col("value") > 1.5 * pl.col("part").max()
    judged = frame.with_columns(
        parts=pl.max_horizontal(pl.lit(count) for count in counts), is_large=is_large.fill_null(False)
    )
    return judged.filter("is_total").select("at", "parts", "is_large")


def _judge(fields: Fields, column: str, texts: pl.Series, sums: pl.DataFrame) -> None:
    sums = sums.with_columns(text=texts.gather(sums["at"]))
    open_texts = unsettled(sums["text"].unique(maintain_order=True).to_list(), column, fields.mapping)
    names = [text for text in open_texts if _MAY_BE_A_NAME.fullmatch(text)]
    doubted: list[str] = []
    for are_names in (True, False):
        labelled = sums.filter(pl.col("text").is_in(open_texts) & (pl.col("text").is_in(names) == are_names))
        adding_up = labelled.filter(pl.col("parts") > 0)
        are_totals = not are_names or (2 * len(adding_up) > len(labelled) and (labelled["parts"] > 1).any())
        if are_totals:
            fields.rows.skip(adding_up["at"], column, _OF_THE_ROWS_BESIDE)
            doubted += labelled.filter(pl.col("parts") == 0)["text"].to_list()
        elif 2 * (len(adding_up) + labelled["is_large"].sum()) > len(labelled):
            doubted += labelled["text"].to_list()
    if doubted:
        different = list(dict.fromkeys(doubted))[:500]
        text = (
            f"{write_count(len(doubted), 'row has', 'rows have')} {write_some(list(map(in_words, different)))} in "
            f"“{column}”, which may mark a total of other rows. Is it a total?"
        )
        answers = {
            "without": filter_answer("It is a total: skip those rows", column, fields.mapping, without=different),
            "counts": filter_answer("It is not: they count", column, fields.mapping, counts=different),
        }
        fields.ask(Question.of(f"filters.{column}", text, answers))
