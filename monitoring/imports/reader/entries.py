"""Reading rows as entries of a project, such as buses, routes or deliveries."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from typing import Any

import polars as pl

from methodologies.common.inputs.fields import shown
from methodologies.trace.document import Json
from methodologies.trace.wording import write_count, write_day, write_some, write_stated
from monitoring.imports.reader.days import DatedFields, reject_future
from monitoring.imports.reader.entry_values import comparable, items_in, with_values
from monitoring.imports.reader.fields import Fields
from monitoring.imports.reader.labels import recogniser
from monitoring.imports.reader.mapping import Mapping, Pick, Question, Target
from monitoring.imports.reader.multipliers import named_scale, question_about_scale
from monitoring.imports.reader.namesakes import question_about_namesakes
from monitoring.imports.reader.reversals import Booking, marked_as_reversals, settle
from monitoring.imports.reader.rows import Rows
from monitoring.imports.reader.sheets import Sheet, columns_in
from monitoring.imports.reader.stored_entries import StoredEntries
from monitoring.imports.reader.subtotals import skip_subtotals
from monitoring.imports.reader.sums import question_about_wholes
from monitoring.imports.reader.table_doubts import doubt_tables
from monitoring.imports.reader.units import economies_meant_by, unit_named
from monitoring.imports.reader.unread import doubts_about_rows
from monitoring.values.amounts import join_amount

MAX_ENTRIES = 20_000
MAX_ITEMS = 50  # in a cell that holds a list, unless a stored list is longer
# A further field of lists by month, such as sales. It only completes their dates.
YEAR_OF_MONTHS = Target("year", "Year", "whole", hint="For months that are written without their year.")
_NUMERIC = ("number", "whole", "quantity")
_IN_TOTALS = ["tota", "sum", "soma", "gesamt", "average"]  # parts of the words that label a row of totals
_FISCAL_YEAR = r"^(\d{4}) ?[-–/] ?(\d\d|\d{4})$"


class Entries(DatedFields):
    """The rows of a list, parsed as entries.

    By each accepted line's index, `stated` has its values by field, and `listed` has them as project-file JSON.
    """

    def __init__(
        self,
        sheets: Sequence[Sheet],
        mapping: Mapping,
        targets: Sequence[Target],
        known_by: Sequence[str] = (),
        stored: StoredEntries | None = None,
    ) -> None:
        """Parse the rows, and ask the user about any that have the same values in the `known_by` fields, such as id.

        A row that is about one of the `stored` entries may leave required cells blank.
        """
        if sum(sheet.size for sheet in sheets if sheet.is_chosen(mapping)) > MAX_ENTRIES:
            raise sheets[0].file.refusal(f"A list may have up to {MAX_ENTRIES:,} rows.")
        super().__init__(Rows(sheets, columns_in(mapping), mapping=mapping, whole=False), mapping)
        if self.rows.parts:
            if (~self.rows.skipped()).sum() > MAX_ENTRIES:
                raise sheets[0].file.refusal(
                    f"A list may have up to {MAX_ENTRIES:,} rows. Filter its rows or its years."
                )
            self.rows.notes.append("Each row is read once for each of its years that has values, and is counted so.")
        self._is_by_month = YEAR_OF_MONTHS in targets
        self._stored = stored or StoredEntries()
        self._absent: list[tuple[Target, pl.Series]] = []
        picked = [target for target in targets if self.pick(target.key) and target != YEAR_OF_MONTHS]
        self.settle_mark([self._figures(target) for target in picked if target.kind in _NUMERIC])
        self.settle_order(target for target in picked if target.kind == "day")
        values = {target.key: self._values(target) for target in picked}
        if "id" in values:
            values["id"] = self._as_stored(values["id"])
        is_new = pl.Series([not self._stored.has(_row(values, at)) for at in range(len(self.rows))], dtype=pl.Boolean)
        for target, is_absent in self._absent:
            super().require(target, is_absent & is_new)
        for key in ("date", "year") if self._is_by_month else ("id", "start"):
            self.rows.skip_totals(self.texts(self.pick(key)).set(~is_new, None), are_dated=True)
        if "id" in values:
            self._skip_totals_without_ids(values["id"])
        for target, is_absent in self._absent:
            self._ask_about_blanks(target, is_absent & is_new)
        if "quantity" in values and "date" in values and not mapping.exported:
            self._settle_deliveries(values, next(target for target in picked if target.key == "date"))
        for target in picked:
            if target.kind != "day" and target.kind not in ("text", "choice"):
                self.parsed[self.place(target)] = partial(_written, target, values[target.key])
        self.stated = {at: _row(values, at) for at in self.rows.sound().arg_true()}
        paths = {target.key: target.path for target in picked}
        self.listed: dict[int, Json] = {
            at: with_values({}, {paths[key]: value for key, value in row.items()}) for at, row in self.stated.items()
        }
        if not mapping.exported:
            self._doubt_rows(known_by)

    def require(self, target: Target, is_absent: pl.Series) -> None:
        """Note the blank cells of a field. Whether they matter is known only once the rows' ids are."""
        self._absent.append((target, is_absent))

    def _skip_totals_without_ids(self, ids: list[str | None]) -> None:
        """Skip the rows that have no id, and say "Total" in another column, which need not be one that is read."""
        has_id = pl.Series([bool(text) for text in ids], dtype=pl.Boolean)
        for column in self.rows.columns_with(_IN_TOTALS, (~has_id).arg_true()):
            self.rows.skip_totals(self.rows.text(column).set(has_id, None), are_dated=False)

    def _as_stored(self, ids: list[str | None]) -> list[str | None]:
        """Return the ids with the stored one in place of each former id or other spelling."""
        meant = self._stored.ids_for(dict.fromkeys(filter(None, ids)))
        if meant:
            pairs = write_some([f"{shown(text)} to {shown(stored)}" for text, stored in meant.items()])
            self.rows.notes.append(f"These ids are matched to the project's own: {pairs}.")
        return [text and meant.get(text, text) for text in ids]

    def _doubt_rows(self, known_by: Sequence[str]) -> None:
        doubt_tables(self)
        namesakes = question_about_namesakes(self, self.listed, known_by)
        # Each of these narrows the rows, so one is asked at a time. A filter that ends the namesakes comes first.
        has_filter = namesakes is not None and any("filters" in change for change in namesakes.changes.values())
        others = [] if has_filter or self.questions else list(doubts_about_rows(self, are_readings=False))
        if not (namesakes or others or self.questions):
            others = list(filter(None, [question_about_wholes(self, self.listed)]))
        for question in others:
            self.ask(question)
        if namesakes and not others:
            (self.offer if "id" in known_by else self.ask)(namesakes)  # rows that share an id are rejected anyway

    def dated(self, pick: Pick | None) -> pl.Series:
        """Return each line's date as text.

        Separate columns for the month and the year are joined to the date only in a monthly list, such as one of sales.
        """
        return super().dated(pick) if self._is_by_month else Fields.dated(self, pick)

    def _settle_deliveries(self, values: dict[str, list[Any]], dated: Target) -> None:
        """Treat deliveries as readings are treated: skip totals, net off credit notes, and reject future dates."""
        quantities, fuels = values["quantity"], values.get("fuel", [""] * len(self.rows))
        amounts = [Decimal(text.split()[0]) if text else None for text in quantities]
        sizes = pl.Series([None if amount is None else float(amount) for amount in amounts], dtype=pl.Float64)
        skip_subtotals(self, sizes, pl.Series(fuels, dtype=pl.String), [])
        sound, days = (
            self.rows.sound().arg_true(),
            pl.Series(values["date"], dtype=pl.String).str.to_date("%Y-%m-%d", strict=False),
        )
        reject_future(self, dated, sound, days.gather(sound))
        is_marked = marked_as_reversals(self)
        bookings = [
            Booking(at, (fuels[at], quantities[at].split()[1]), days[at], -abs(amount) if is_marked[at] else amount)
            for at in self.rows.sound().arg_true()
            if (amount := amounts[at]) is not None
        ]
        place = self.mapping.fields["quantity"].column or "Quantity"
        for at, (rest, reason) in settle(self, bookings, place).items():
            quantities[at] = f"{rest:f} {quantities[at].split()[1]}"
            if not rest:
                self.rows.skip(pl.Series([at]), place, reason)

    def _ask_about_blanks(self, target: Target, is_blank: pl.Series) -> None:
        """Ask whether blanks in a required column mean "no" or, for a number, offer to read them as 0."""
        may_be_zero = target.key != "co2" and (target.dispensable or target.key in ("generation", "electricity"))
        if not (target.kind == "flag" or (target.kind in _NUMERIC and may_be_zero)):
            return
        pick, is_blank = self.mapping.fields[target.key], is_blank & ~self.rows.skipped()
        if not (target.needed and pick.column and not pick.blank and is_blank.any()):
            return
        key, text = (
            f"fields.{target.key}.blank",
            f"“{pick.column}” is blank in {write_count(int(is_blank.sum()), 'row')}.",
        )
        if target.kind == "flag":
            self.ask(Question(key, f"{text} What does a blank mean there?", {"no": "No", "yes": "Yes"}))
        else:
            self.offer(
                Question(
                    key,
                    f"{text} They are rejected, since a blank is not 0.",
                    {"0": "A blank means none, or not used: take it as 0"},
                )
            )

    def _values(self, target: Target) -> list[Any]:
        if target.kind in _NUMERIC:
            return self._numbers(target)
        if target.kind == "day":
            days = self.days(target)
            end = "last" if target.at_month_end else "first"
            are_firsts = (days["last"].filter(~self.rows.skipped()).dt.day() == 1).all()
            if self._is_by_month and are_firsts:
                days = days.with_columns(pl.col("last").dt.month_end())  # a spreadsheet keeps a month as its first day
            if (days["first"] < days["last"]).any():
                self.rows.notes.append(f"In “{self.place(target)}”, a month or a year is taken as its {end} day.")
            self.parsed[self.place(target)] = lambda at: days[end][at] and write_day(days[end][at])
            return days[end].cast(pl.String).to_list()
        texts = self.labelled(target, str if target.kind == "list" else None)
        if target.kind == "flag":
            return (texts == "yes").to_list()
        if target.kind == "list":
            return self._lists(target, texts)
        return texts.to_list()

    def _lists(self, target: Target, texts: pl.Series) -> list[list[str] | None]:
        stored = (len(items) for items in self._stored.values_of(target) if isinstance(items, frozenset))
        most = max(MAX_ITEMS, 2 * max(stored, default=0))
        is_long = texts.str.count_matches("[,;+]") >= most
        self.rows.reject(is_long, self.place(target), f"It may list up to {most} items.")
        recognise = recogniser(target)

        def items_of(text: str) -> list[str]:
            items = items_in(text)
            in_words = [part for item in items for part in item.split(" and ")]  # as "Electricity and Gas" is
            return [recognise(item) or item for item in (in_words if all(map(recognise, in_words)) else items)]

        return [items_of(text) if text else None for text in texts.set(is_long.fill_null(False), None)]

    def _figures(self, target: Target) -> pl.Series:
        """Return a column's cells without a % sign, or the word after a plain number, as in "80 passengers"."""
        cells = self.cells(self.pick(target.key))
        if target.usual_fraction:
            return cells.str.replace(r"(\d)\s*%$", "$1")
        if target.counted_in:
            return cells.str.replace(rf"(?i)(\d)\s*{pl.escape_regex(target.counted_in.removesuffix('s'))}s?$", "$1")
        return cells

    def _fractions(self, target: Target, amounts: Sequence[Decimal | None]) -> list[Decimal | None]:
        marked, place = self.cells(self.pick(target.key)).str.ends_with("%"), self.place(target)
        plain = [abs(amount) for amount, is_percent in zip(amounts, marked, strict=True) if amount and not is_percent]
        stored = self._stored.values_of(target)
        plain = [amount for amount in plain if "%" in place or comparable(target, amount) not in stored]
        if plain and ("%" in place or float(max(plain)) > (target.usual_fraction or 0)):
            self.rows.warnings.append(
                f"“{place}” is read as a fraction, so {max(plain):f} is {float(max(plain)) * 100:.10g}%. "
                "Write a percentage with its % sign."
            )
        return [
            amount / 100 if amount and is_percent else amount
            for amount, is_percent in zip(amounts, marked, strict=True)
        ]

    def _numbers(self, target: Target) -> list[Any]:
        pick, place = self.mapping.fields[target.key], self.place(target)
        cells = self._figures(target)
        if target.key == "year" and cells.str.contains(_FISCAL_YEAR).any():
            self.rows.notes.append("A fiscal year is taken as the year in which it starts.")
            cells = cells.str.replace(_FISCAL_YEAR, "$1")
        numbers = self.numbers(cells, place, signed=target.key == "quantity")
        is_read = numbers["digits"].is_not_null()
        self.require(target, ~is_read & numbers["fault"].is_null())
        amounts = [None if digits is None else join_amount(digits, decimals) for digits, decimals, *_ in numbers.rows()]
        if target.kind != "quantity":
            self.rows.reject(numbers["unit"].is_not_null(), place, "It must be just a number.")
            amounts = self._fractions(target, amounts) if target.usual_fraction else amounts
            return [None if amount is None else float(amount) for amount in amounts]
        amounts = self._scaled(target, amounts)
        units = numbers["unit"].fill_null(pick.unit) if pick.unit else numbers["unit"]
        if self.pick((of_unit := unit_target(target)).key):
            units = numbers["unit"].fill_null(self.labelled(of_unit, unit_named)).fill_null(units)
        self.rows.reject(is_read & units.is_null(), place, "It has no unit.")
        if is_read.any() and units.is_null().all():
            options = units_for(target)
            options = {name: options[name] for name in economies_meant_by(place) if name in options} or options
            self.questions.append(
                Question(f"fields.{target.key}.unit", f"What is the unit of the values in “{place}”?", options)
            )
        return [
            None if amount is None or unit is None else f"{amount:f} {unit}"
            for amount, unit in zip(amounts, units, strict=True)
        ]

    def _scaled(self, target: Target, amounts: list[Decimal | None]) -> list[Decimal | None]:
        """Multiply `amounts` by a scale such as "thousands" in the heading or title, if the mapping says `scaled`.

        If the mapping does not say, ask the user.
        """
        pick = self.mapping.fields[target.key]
        scales = [named_scale(pick.column or "", sheet) for sheet in self.rows.sheets]
        question = question_about_scale(self.rows.taken, pick.column, pick.unit, ("fields", target.key))
        if question and pick.column and pick.scaled is None:
            self.ask(question)
        if not pick.scaled:
            return amounts
        sheets = self.rows.places["sheet"]
        return [
            amount and (amount * scales[sheet][0]).normalize() for amount, sheet in zip(amounts, sheets, strict=True)
        ]


def _written(target: Target, values: list[Any], at: int) -> str | None:
    value = values[at]
    if value is None or target.kind == "list":
        return value and ", ".join(value)
    if target.kind == "flag":
        return "Yes" if value else "No"
    return (
        write_stated(value)
        if target.kind == "quantity" and not value.startswith("-")
        else str(value).removesuffix(".0")
    )


def units_for(target: Target) -> dict[str, str]:
    assert target.measured
    return target.measured.unit_options()


def unit_target(target: Target) -> Target:
    """Return the field for a column that holds the units of a quantity."""
    return Target(f"{target.key} unit", f"Unit of the {target.label.lower()}", "choice", options=units_for(target))


def _row(values: dict[str, list[Any]], at: int) -> Json:
    """Return the values that one line states, by field."""
    return {key: column[at] for key, column in values.items() if column[at] is not None}
