"""Questions about unread columns that may change what rows mean: a status, a type, a direction or a multiplier."""

import re
from collections.abc import Iterator

import polars as pl

from methodologies.trace.wording import write_count, write_some
from monitoring.imports.reader import terms
from monitoring.imports.reader.fields import Fields
from monitoring.imports.reader.filters import filter_answer, in_words, unsettled
from monitoring.imports.reader.mapping import ABOUT_THE_SHEET, HEADING, SHEET_NAME, Answer, Question
from monitoring.imports.reader.numbers import is_missing, is_number
from monitoring.imports.reader.sheets import columns_in
from monitoring.imports.reader.words import fold, says, says_only, words_of

_MOST_KINDS = 12  # a column with more different texts names things, and does not sort rows
_MOST_TEXTS = 500
_LONGEST = 10  # words. A longer cell is prose, and is not taken to void its row
_NEGATIVE = r"([$€£]? ?[-−(] ?[$€£]? ?[\d.,' ]*[1-9][\d.,' ]*\)?)"


def sorts_rows(heading: str) -> bool:
    """Return whether a heading such as "Status" or "Type" suggests that its column classifies the rows."""
    return says(heading, terms.SORTS_ROWS) or (bool(words_of(heading)) and says_only(heading, terms.SORTS_ROWS_ALONE))


def unread_columns(fields: Fields) -> list[str]:
    """Return the columns that are not mapped to a field or an amount, including those used only by a filter."""
    read = {*columns_in(fields.mapping.model_copy(update={"filters": {}})), HEADING}
    read |= {amount.name for amount in fields.mapping.amounts}
    unread: list[str] = []
    for table in fields.rows.taken:
        positions = {table.position(column) for column in read}
        unread += [name for name, index in table.columns.items() if index not in positions and name not in read]
    return list(dict.fromkeys(unread))


def _is_void(text: str) -> bool:
    if len(words_of(text)) > _LONGEST:
        return False
    return says(text, terms.NOT_TO_COUNT) or (
        says(text, (*terms.VOID, *terms.REVERSED)) and not says(text, ("not", "no"))
    )


def _is_credit(column: str, text: str) -> bool:
    """Return whether a cell marks its row as a credit, as "Credit", "CR" under "Dr/Cr", or a negative cost does."""
    if says(column, terms.MONEY) and not says(column, terms.NO_PRICE):
        return bool(re.fullmatch(_NEGATIVE, text))
    credits = terms.CREDIT if says(column, terms.DEBIT_OR_CREDIT) else ("credit",)
    return sorts_rows(column) and bool(text) and says_only(text, credits)


def _is_flag(column: str) -> bool:
    """Return whether the heading is a question such as "Void?" or "Is valid", which its cells answer."""
    words = (*terms.VOID, *terms.REVERSED, *terms.COUNTS)
    return says_only(column, (*words, "is", "flag")) and says(column, words)


def _is_doubtful(column: str, text: str, *, are_readings: bool) -> bool:
    if column in ABOUT_THE_SHEET:
        return says(text, (*terms.NOT_ACTUAL, *(("plan", "old", "copy") if column == SHEET_NAME else ())))
    if _is_flag(column) and says(text, terms.NO if says(column, terms.COUNTS) else terms.YES):
        return True
    is_no_use = says(text, terms.NOT_USE) and (
        sorts_rows(column) or says_only(text, (*terms.NOT_USE, *terms.BESIDE_NOT_USE))
    )
    return _is_void(text) or _is_credit(column, text) or (are_readings and is_no_use)


def doubts_about_rows(fields: Fields, *, are_readings: bool) -> Iterator[Question]:
    """Yield a question for each unmapped column with cells such as "Void" or "Forecast", whose rows may not count."""
    rows, unread = fields.rows, unread_columns(fields)
    names = [
        place
        for place in (ABOUT_THE_SHEET if are_readings and fields.mapping.asks else ())
        if any(_is_doubtful(place, table.about(place), are_readings=True) for table in rows.taken)
    ]
    if not (unread or names):
        return
    sound = rows.sound()
    hints = [*terms.VOID, *terms.REVERSED, *terms.NOT_TO_COUNT, *(terms.NOT_USE if are_readings else ())]
    hinted = rows.columns_with(
        hints, (sound & rows.lines.str.contains_any(hints, ascii_case_insensitive=True)).arg_true()
    )
    for column in (*names, *unread):
        is_money = says(column, terms.MONEY)
        if not (is_money or column in (*names, *hinted) or _is_flag(column) or sorts_rows(column)):
            continue
        texts = rows.text(column).filter(sound)
        if is_money:  # where most sums are negative, that is just how they are written
            texts = texts.filter(texts.str.contains(f"^{_NEGATIVE}$"))
            texts = texts if 2 * len(texts) < sound.sum() else texts.clear()
        counts = dict(texts.alias("text").value_counts(sort=True).head(_MOST_TEXTS).rows())
        doubtful = [text for text in sorted(counts) if _is_doubtful(column, text, are_readings=are_readings)]
        if question := _about_texts(fields, column, counts, doubtful) or _about_kinds(fields, column, counts):
            yield question


def _about_texts(fields: Fields, column: str, counts: dict[str, int], doubtful: list[str]) -> Question | None:
    mapping = fields.mapping
    if not (texts := unsettled(doubtful, column, mapping)):
        return None
    named, rows = (
        write_some(list(map(in_words, texts)), 4),
        write_count(sum(map(counts.__getitem__, texts)), "row has", "rows have"),
    )
    answers = {"without": filter_answer("Skip those rows", column, mapping, without=texts)}
    if reversing := [
        text
        for text in texts
        if _is_credit(column, text) or says(f"{column} {text}", (*terms.REVERSED, "void", "cancel"))
    ]:
        others = [text for text in texts if text not in reversing]
        meaning = f"Each {write_some(list(map(in_words, reversing)))} cancels an earlier row: skip both"
        changes = filter_answer(meaning, column, mapping, cancels=reversing, without=others).changes
        answers["cancels"] = Answer(meaning, changes | {"negatives": "net"})
    answers["counts"] = filter_answer("They count like the others", column, mapping, counts=texts)
    where = ABOUT_THE_SHEET[column].lower() if column in ABOUT_THE_SHEET else f"“{column}”"
    return Question.of(f"filters.{column}", f"{rows} {named} in {where}. Do such rows count?", answers)


def _about_kinds(fields: Fields, column: str, counts: dict[str, int]) -> Question | None:
    """Return the question of which rows count, for a column such as "Status". `counts` has the rows for each value.

    Return None unless the proposal flagged the column in `mapping.doubted` and it has no filter yet. Also return None
    if it has one value, has only harmless ones such as "Paid" and "Posted", or just describes the assets.
    """
    mapping, kinds = fields.mapping, sorted(counts)
    if column not in mapping.doubted or not sorts_rows(column) or column in mapping.filters:
        return None
    if len(set(map(fold, kinds))) < 2:
        return None
    if all(is_missing(kind) or says_only(kind, terms.ORDINARY) for kind in kinds) or _describes_assets(fields, column):
        return None
    commonest = sorted(kinds, key=lambda kind: -counts[kind])[:_MOST_KINDS]
    answers = {"all": Answer("All of them count", {"filters": {column: {"counts": kinds}}})}
    for index, kind in enumerate(commonest):
        meaning = f"Only those with {in_words(kind)} ({write_count(counts[kind], 'row')})"
        answers[f"only-{index}"] = filter_answer(meaning, column, mapping, only=[kind])
    text = f"“{column}” divides the rows into {write_some(list(map(in_words, commonest)), 4)}. Which rows count?"
    return Question.of(f"filters.{column}", text, answers)


def _describes_assets(fields: Fields, column: str) -> bool:
    """Return whether a column such as "Type" describes the assets: its text is the same in all of an asset's rows."""
    if not (pick := fields.pick("asset")):
        return False
    frame = pl.DataFrame({"asset": fields.texts(pick), "text": fields.rows.text(column)}).filter(fields.rows.sound())
    is_fixed = frame.n_unique() == frame["asset"].n_unique()
    return is_fixed and says_only(column, terms.SORTS_ROWS_ALONE) and len(frame) > frame.n_unique()


def doubt_about_multiplier(fields: Fields) -> Question | None:
    """Return the question of whether an unread column of multipliers applies, unless all of them are 1."""
    if fields.pick("multiplier"):
        return None
    for column in unread_columns(fields):
        if says(column, terms.MULTIPLIER) and column not in fields.mapping.filters:
            texts = fields.rows.text(column).filter(fields.rows.sound()).unique(maintain_order=True).head(_MOST_TEXTS)
            factors = [text for text in texts if is_number(text.lstrip("xX×").partition("/")[0].partition(":")[0])]
            if others := [text for text in factors if text.lstrip("xX×") not in ("1", "1.0", "1.00", "1,0", "1,00")]:
                answers = {
                    "apply": Answer("Multiply the values by it", {"fields": {"multiplier": {"column": column}}}),
                    "ignore": Answer("The values already include it", {"filters": {column: {}}}),
                }
                text = f"“{column}” has multipliers such as {in_words(others[0])}, and is not read. Do they apply?"
                return Question.of("fields.multiplier", text, answers)
    return None
