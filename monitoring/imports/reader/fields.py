"""Parsing cells as names, numbers or dates. A bad cell rejects its row, and an ambiguous one raises a question."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import polars as pl

from methodologies.common.days import Span
from methodologies.common.inputs.fields import shown
from methodologies.project_file import Fault, RefusedError
from methodologies.trace.wording import write_count
from monitoring.imports.reader import dates
from monitoring.imports.reader.filters import apply_filters
from monitoring.imports.reader.labels import Label, Labeller
from monitoring.imports.reader.mapping import ABOUT_THE_SHEET, Answer, Mapping, Order, Pick, Question, Target
from monitoring.imports.reader.numbers import by_text, is_missing, mark_of, mark_of_money, read_numbers
from monitoring.imports.reader.rows import Rows
from monitoring.imports.reader.swaps import sign_of_swapping
from monitoring.values.spelling import Mark, in_words, meanings_of

BLANK = "It has no value, and a blank is not 0."
MAX_NAMES = 50_000
_SAMPLING_STEP = 100
_LABEL = pl.Schema({"value": pl.String, "fault": pl.String, "skip": pl.String})
_DAYS = pl.Schema({"first": pl.Date, "last": pl.Date, "fault": pl.String})


class Fields:
    """A parser of the mapped columns of `rows`, which collects questions for the user as it goes.

    A question appended to `questions` blocks the import until it is answered. `offer` adds only a warning, with
    optional answers that would fix it. `ask` blocks if `mapping.asks` is set, as in a proposed mapping, and otherwise
    acts like `offer`.
    """

    def __init__(self, rows: Rows, mapping: Mapping) -> None:
        self.rows, self.mapping = rows, mapping
        self.questions: list[Question] = []
        self.labels: dict[str, list[Label]] = {}
        self.habits: dict[str, Any] = mapping.usual.model_dump()
        self.looks_swapped = False
        self.blanks: dict[str, pl.Series] = {}  # for the asset and the date: which lines lack it, if any do
        self.parsed: dict[str, Callable[[int], str | None]] = {}  # by column: what a line's cell was taken for
        self._order: Order | None = None
        self._mark: Mark = "."
        apply_filters(rows, mapping)

    def ask(self, question: Question) -> None:
        if not self.mapping.asks:
            self.offer(question)
        elif all(asked.key != question.key for asked in self.questions):
            self.questions.append(question)

    def offer(self, question: Question) -> None:
        if all(offer.key != question.key for offer in self.rows.offers):
            self.rows.offers.append(question)
            self.rows.warnings.append(question.text)

    def understood(self, lines: Sequence[int]) -> dict[tuple[int, str], str]:
        """Return how the cells of the given lines were interpreted, by line and column."""
        return {
            (line, column): text for column, parse in self.parsed.items() for line in lines if (text := parse(line))
        }

    def pick(self, key: str) -> Pick | None:
        pick = self.mapping.fields.get(key)
        return pick if pick and (pick.column or pick.value) else None

    def cells(self, pick: Pick | None) -> pl.Series:
        if pick and pick.column:
            return _with_blanks_filled(self.rows.cells(pick.column), pick, self.rows)
        return pl.repeat(pick.value if pick else "", len(self.rows), dtype=pl.String, eager=True)

    def texts(self, pick: Pick | None) -> pl.Series:
        return self.rows.unmarked(self.cells(pick))

    def place(self, target: Target) -> str:
        pick = self.pick(target.key)
        return (pick and pick.column) or target.label

    def require(self, target: Target, is_absent: pl.Series) -> None:
        if target.needed:
            reason = BLANK if target.measured else f"It has no {target.label.lower()}."
            self.rows.reject(is_absent, self.place(target), reason)
            if target.key in ("asset", "date") and is_absent.any():
                self.blanks[target.key] = is_absent

    def offer_to_fill_down(self) -> None:
        """Offer to fill blank asset or date cells from the row above, if many are blank, as under merged cells."""
        for key, is_blank in self.blanks.items():
            pick, is_absent = self.pick(key), is_blank.filter(~self.rows.skipped())
            count = int(is_absent.sum())
            is_common = count > 1 and 4 * count >= len(is_absent) and not is_absent[0]
            if pick and pick.column and not pick.fill_down and is_common:
                text = f"“{pick.column}” is blank in {write_count(count, 'row')}, as it would be under merged cells."
                answer = Answer("Take each from the row above", {"fields": {key: {"fill_down": True}}})
                self.offer(Question.of(f"fields.{key}.fill_down", text, {"yes": answer}))

    def labelled(self, target: Target, read: Callable[[str], str] | None = None) -> pl.Series:
        """Return the option of `target` that each line's cell names, such as an asset's id, or null if it is blank.

        `read` parses a text that is no option, or raises ValueError. Lines with a bad text, or without a required one,
        are rejected, and those that the mapping says to skip are skipped.
        """
        pick, place = self.pick(target.key), self.place(target)
        texts, labeller = self.texts(pick), Labeller(target, pick or Pick(), read)
        if texts.n_unique() > MAX_NAMES:
            raise RefusedError(
                [Fault(place, f"It has more than {MAX_NAMES:,} different texts. Is it the right column?")]
            )
        skipped = self.rows.skipped()
        labels, meanings = by_text(texts, labeller, _LABEL), labeller.found
        self.rows.reject(labels["fault"].is_not_null(), place, labels["fault"])
        self.rows.skip(labels["skip"].is_not_null(), place, labels["skip"])
        self.require(target, labels["value"].is_null() & labels["fault"].is_null())
        if pick and pick.column:
            values = labels["value"]
            self.parsed[pick.column] = lambda line: target.options.get(values[line], values[line])
            counted = (
                texts.filter(~skipped)
                .alias("text")
                .value_counts()
                .sort("count", "text", descending=[True, False])
                .rows()
            )
            self.labels[target.key] = [Label(text, rows, *meanings[text]) for text, rows in counted if text in meanings]
        return labels["value"]

    def settle_mark(self, columns: Sequence[pl.Series]) -> None:
        """Choose one decimal mark for all of these columns, and ask the user if it matters and nothing shows it."""
        is_read = ~self.rows.skipped()
        proven, doubt = mark_of([column.filter(is_read) for column in columns]) if columns else (None, "")
        if doubt and not proven:
            proven = mark_of_money(self.rows.lines.head(200))
        mark = self.mapping.decimal_mark or proven or self.mapping.usual.decimal_mark
        self._mark, self.habits["decimal_mark"] = mark or ".", mark
        if meanings := meanings_of(doubt):
            answers = {sign: f"{shown(doubt)} is {in_words(meanings[sign])}" for sign in meanings}
            if mark is None:
                options = {".": f"A point: {answers['.']}", ",": f"A comma: {answers[',']}"}
                self.questions.append(Question("decimal_mark", "Which is the decimal mark?", options))
            else:
                name, why = "point" if mark == "." else "comma", self._why(self.mapping.decimal_mark, proven)
                self.rows.notes.append(f"The decimal mark is a {name}{why}. So {answers[mark]}.")

    def _sample_of_many(self, cells: pl.Series) -> pl.Series:
        """Return a sample of a very varied column, so that an unreadable one can be refused before it is all parsed.

        The sample is every hundredth distinct text of the lines that are not skipped. It is empty unless the column has
        over `MAX_NAMES` distinct texts.
        """
        if len(cells) <= MAX_NAMES or cells.n_unique() <= MAX_NAMES:
            return cells.clear()
        return cells.filter(~self.rows.skipped()).drop_nulls().unique(maintain_order=True).gather_every(_SAMPLING_STEP)

    def numbers(self, cells: pl.Series, column: str, *, signed: bool = False) -> pl.DataFrame:
        sample = self._sample_of_many(cells)
        if len(sample):
            _require_readable(column, "numbers", read_numbers(sample, self._mark, signed=signed)["fault"].count())
        numbers = read_numbers(cells, self._mark, signed=signed)
        self.rows.reject(numbers["fault"].is_not_null(), column, numbers["fault"])
        return numbers

    def dated(self, pick: Pick | None) -> pl.Series:
        texts = self.texts(pick)
        if pick and pick.column in ABOUT_THE_SHEET:
            return texts.replace({name: dates.date_in_name(name) or f"{name}?" for name in texts.unique()})
        if not texts.str.contains("[:T]").any():
            return texts
        return texts.zip_with(texts.str.contains(dates.TWO_TIMESTAMPS), texts.str.replace(dates.TIME, ""))

    def settle_order(self, targets: Iterable[Target]) -> None:
        """Choose one order of day and month for all of these fields, and ask if it matters and nothing shows it."""
        is_read, picks = ~self.rows.skipped(), list(filter(None, (self.pick(target.key) for target in targets)))
        columns = [self.dated(pick) for pick in picks]
        for pick, column in zip(picks, columns, strict=True):
            unreadable = sum(not dates.meanings_of(text, self.mapping.era) for text in self._sample_of_many(column))
            _require_readable(pick.column or "", "dates", unreadable)
        texts = sorted({text for column in columns for text in column.filter(is_read).unique()})
        meanings = {text: dates.meanings_of(text, self.mapping.era) for text in texts}
        fitting, matters = dates.order_in(meanings.values())
        proven = fitting[0] if len(fitting) == 1 else None
        usual = self.mapping.usual.dates if self.mapping.usual.dates in fitting else None
        self._order = self.mapping.dates or proven or usual
        self.habits["dates"] = self._order or self.mapping.usual.dates
        if not matters and fitting:
            return
        text, example = max(
            meanings.items(), key=lambda item: len(set(item[1].values())) + (None not in item[1]) * bool(item[1])
        )
        answers = {order: f"{shown(text)} is {span}" for order, span in example.items() if order}
        if self._order:
            if self._order in answers:
                order, why = dates.ORDERS[self._order].lower(), self._why(self.mapping.dates, proven)
                self.rows.notes.append(f"Dates are read {order}{why}: {answers[self._order]}.")
            return
        mixed = "" if fitting else " The dates contradict each other: those that do not fit your answer are rejected."
        seen = {order for spans in meanings.values() for order in spans}
        options: dict[str, str] = {
            order: f"{name}: {answers[order]}" if order in answers else name
            for order, name in dates.ORDERS.items()
            if order in (fitting or seen)
        }
        self.questions.append(Question("dates", f"In which order are the dates written?{mixed}", options))

    def days(self, target: Target) -> pl.DataFrame:
        """Return the `first` and `last` day of each line's date, which may be a month or a year, or its `fault`."""
        days = by_text(self.dated(self.pick(target.key)), self._day, _DAYS)
        self.rows.reject(days["fault"].is_not_null(), self.place(target), days["fault"])
        self.require(target, days["first"].is_null() & days["fault"].is_null())
        self.parsed[self.place(target)] = lambda line: days["first"][line] and Span(*days.row(line)[:2]).brief
        if not (self.mapping.swap_days or self.looks_swapped):
            single = days.filter(~self.rows.skipped() & (days["first"] == days["last"]))["first"]
            if sign := sign_of_swapping(single):
                self.doubt_order(self.place(target), sign)
        return days

    def doubt_order(self, column: str, sign: str) -> None:
        """Record that day and month look swapped in `column`, so that the preview offers to swap them back.

        `sign` is a sentence that gives the reason, and is shown to the user as a note.
        """
        if not (self.mapping.swap_days or self.looks_swapped or self.mapping.exported):
            self.looks_swapped = True
            self.rows.notes.append(f"Why day and month look swapped in “{column}”: {sign}")

    def _day(self, text: str) -> tuple[Any, Any, str | None]:
        meanings = dates.meanings_of(text, self.mapping.era)
        span = meanings.get(None) or (meanings.get(self._order) if self._order else next(iter(meanings.values()), None))
        if span is None:
            return None, None, None if is_missing(text) else _why_no_date(text, bool(meanings))
        if self.mapping.swap_days and span.days == 1:
            span = Span(day := dates.swapped(span.first), day)
        return span.first, span.last, None

    @staticmethod
    def _why(stated: object, proven: object) -> str:
        return (
            ", as you said" if stated else ", as the other rows show" if proven else ", as in the last import or export"
        )


def _with_blanks_filled(cells: pl.Series, pick: Pick, rows: Rows) -> pl.Series:
    if not (pick.fill_down or pick.blank):
        return cells
    filled = cells.replace([text for text in cells.unique() if is_missing(text)], None)
    if pick.fill_down:
        filled = rows.places.with_columns(text=filled).select(pl.col("text").forward_fill().over("sheet")).to_series()
    return filled.fill_null(pick.blank or "")


def _why_no_date(text: str, has_another_order: bool) -> str:
    if text.endswith("?"):
        return f"There is not just one date in the name {shown(text[:-1])}."
    if has_another_order:
        return f"{shown(text)} has another order of day and month than the rest."
    if re.fullmatch(r"[2-6][0-9]{4}([.,][0-9]+)?", text):
        return f"{shown(text)} looks like a spreadsheet's number for a day. Format the column as dates, and save again."
    return f"{shown(text)} is not a date."


def _require_readable(column: str, what: str, unreadable_in_sample: int) -> None:
    """Refuse a column with very many unreadable texts, since explaining millions of them would take minutes."""
    if unreadable_in_sample * _SAMPLING_STEP > MAX_NAMES:
        message = f"About {unreadable_in_sample * _SAMPLING_STEP:,} different texts in it are not {what}."
        raise RefusedError([Fault(column, f"{message} Is it the right column?")])
