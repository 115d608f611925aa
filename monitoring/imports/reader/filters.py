"""Row filters, which skip or keep rows by their text in a column, as the mapping says."""

import re
from collections.abc import Sequence

import polars as pl

from methodologies.common.inputs.fields import shown
from monitoring.imports.reader import dates, years
from monitoring.imports.reader.mapping import Answer, Filter, Mapping
from monitoring.imports.reader.rows import Rows
from monitoring.imports.reader.words import fold


def _plainly(text: str) -> str:
    """Normalise a text for comparison, so that 0 equals 0.0, but 1.5 is not 15 and -1 is not 1."""
    if number := re.fullmatch(r"(-?[0-9]+)(?:[.,]0{1,2})?|-?[0-9]+[.,][0-9]+", text.strip()):
        return number[1] or number[0]
    return fold(text)


def has_one_of(texts: pl.Series, wanted: Sequence[str]) -> pl.Series:
    """Return a mask of the `texts` that are in `wanted`. "2022" also matches "3 May 2022" and "2022-23"."""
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
        reasons = {text: f"A filter skips the rows with {in_words(text)}." for text in left_out.unique()}
        rows.skip(is_left_out.arg_true(), column, left_out.replace(reasons))


def in_words(text: str) -> str:
    return shown(text) if text else "a blank"


def unsettled(texts: Sequence[str], column: str, mapping: Mapping) -> list[str]:
    """Return the texts of a column that its filter in the mapping does not yet mention."""
    stated = mapping.filters.get(column, Filter())
    settled = set(map(_plainly, [*(stated.only or ()), *stated.without, *stated.cancels, *stated.counts]))
    return [text for text in texts if _plainly(text) not in settled]


def filter_answer(meaning: str, column: str, mapping: Mapping, **more: Sequence[str]) -> Answer:
    """Return an `Answer` that adds texts to the lists of a column's `Filter`.

    For example, `without=["Void"]` also skips the "Void" rows. Texts given as `only` replace that list instead.
    """
    stated = mapping.filters.get(column, Filter())
    lists = {name: [*(() if name == "only" else getattr(stated, name)), *texts] for name, texts in more.items()}
    return Answer(meaning, {"filters": {column: lists}})
