"""Row filters: which lines have one of the texts that a mapping names."""

import re
from collections.abc import Sequence

import polars as pl

from methodologies.common.inputs.fields import shown
from monitoring.imports.reader import dates, years
from monitoring.imports.reader.mapping import Answer, Filter, Mapping
from monitoring.imports.reader.rows import Rows
from monitoring.imports.reader.words import fold


def _plainly(text: str) -> str:
    """Return the text as it is compared. 0 is 0.0, but 1.5 is not 15, and -1 is not 1."""
    if number := re.fullmatch(r"(-?[0-9]+)(?:[.,]0{1,2})?|-?[0-9]+[.,][0-9]+", text.strip()):
        return number[1] or number[0]
    return fold(text)


def has_one_of(texts: pl.Series, wanted: Sequence[str]) -> pl.Series:
    """Return which texts are among the wanted ones. A wanted year takes in its dates, and the fiscal year it starts."""
    plain = set(map(_plainly, wanted))
    whole_years = {int(text) for text in plain if re.fullmatch("(19|20)[0-9]{2}", text)}

    def is_wanted(text: str) -> bool:
        return _plainly(text) in plain or (bool(whole_years) and _year_of(text) in whole_years)

    return texts.is_in([text for text in texts.unique() if is_wanted(text)]) if wanted else texts.is_in([])


def _year_of(text: str) -> int | None:
    if years.is_year(text) and (year := years.year_in(text)):
        return year.number
    span = next(iter(dates.meanings_of(text).values()), None)
    return span.first.year if span else None


def apply_filters(rows: Rows, mapping: Mapping) -> None:
    """Skip the rows that the mapping's filters leave out."""
    for column, wanted in mapping.filters.items():
        texts = rows.text(column)
        is_left_out = has_one_of(texts, wanted.without)
        if wanted.only is not None:
            is_left_out |= ~has_one_of(texts, wanted.only)
        left_out = texts.filter(is_left_out)
        reasons = {text: f"A filter leaves out {in_words(text)}." for text in left_out.unique()}
        rows.skip(is_left_out.arg_true(), column, left_out.replace(reasons))


def in_words(text: str) -> str:
    return shown(text) if text else "a blank"


def unsettled(texts: Sequence[str], column: str, mapping: Mapping) -> list[str]:
    """Return those of a column's texts about which its filter says nothing."""
    said = mapping.filters.get(column, Filter())
    settled = set(map(_plainly, [*(said.only or ()), *said.without, *said.cancels, *said.counts]))
    return [text for text in texts if _plainly(text) not in settled]


def filter_answer(meaning: str, column: str, mapping: Mapping, **more: Sequence[str]) -> Answer:
    """Return the answer that adds texts to the lists of a column's filter."""
    said = mapping.filters.get(column, Filter())
    lists = {name: [*(() if name == "only" else getattr(said, name)), *texts] for name, texts in more.items()}
    return Answer(meaning, {"filters": {column: lists}})
