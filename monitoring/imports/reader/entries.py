"""Rows as entries of a project: assets, comparison buildings or deliveries."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import polars as pl

from methodologies.trace.document import Json
from methodologies.trace.wording import unit_options
from monitoring.amounts import join_amount
from monitoring.imports.reader.fields import Fields
from monitoring.imports.reader.mapping import Mapping, Question, Target
from monitoring.imports.reader.rows import Rows
from monitoring.imports.reader.sheets import Sheet, columns_in
from monitoring.imports.reader.units import unit_named

MAX_ENTRIES = 20_000
_NUMERIC = ("number", "whole", "quantity")
_FISCAL_YEAR = r"^(\d{4}) ?[-–/] ?(\d\d|\d{4})$"


class Entries(Fields):
    """`listed` has each row's data, as a project file writes it, by the row's position."""

    def __init__(self, sheets: Sequence[Sheet], mapping: Mapping, targets: Sequence[Target]) -> None:
        if sum(sheet.size for sheet in sheets) > MAX_ENTRIES:
            raise sheets[0].file.refusal(f"A list may have up to {MAX_ENTRIES:,} rows.")
        super().__init__(Rows(sheets, columns_in(mapping)), mapping)
        picked = [target for target in targets if self.pick(target.key)]
        self.settle_mark([self._figures(each) for each in picked if each.kind in _NUMERIC])
        self.settle_order(each for each in picked if each.kind == "day")
        values = {target.key: self._values(target) for target in picked}
        self.rows.skip_totals(self.texts(self.pick("id")), are_dated=True)
        self.listed = {
            at: _entry({key: each[at] for key, each in values.items()}) for at in self.rows.sound().arg_true()
        }

    def _values(self, target: Target) -> list[Any]:
        if target.kind in _NUMERIC:
            return self._numbers(target)
        if target.kind == "day":
            days = self.days(target)
            if (days["first"] < days["last"]).any():
                self.rows.notes.append(f"In “{self.place(target)}”, a month or a year is taken as its first day.")
            return days["first"].cast(pl.String).to_list()
        texts = self.labelled(target, str if target.kind == "list" else None)
        if target.kind == "flag":
            return (texts == "yes").to_list()
        if target.kind == "list":
            return [text and [each.strip() for each in re.split("[,;+]", text) if each.strip()] for text in texts]
        return texts.to_list()

    def _figures(self, target: Target) -> pl.Series:
        cells = self.cells(self.pick(target.key))
        return cells.str.replace(r"(\d)\s*%$", "$1") if target.usual_fraction else cells

    def _fractions(self, target: Target, amounts: Sequence[Decimal | None]) -> list[Decimal | None]:
        marked, place = self.cells(self.pick(target.key)).str.ends_with("%"), self.place(target)
        plain = [abs(amount) for amount, is_percent in zip(amounts, marked, strict=True) if amount and not is_percent]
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
        numbers = self.numbers(cells, place)
        is_read = numbers["digits"].is_not_null()
        self.require(target, ~is_read & numbers["fault"].is_null())
        amounts = [None if digits is None else join_amount(digits, decimals) for digits, decimals, *_ in numbers.rows()]
        if target.kind != "quantity":
            self.rows.reject(numbers["unit"].is_not_null(), place, "It must be just a number.")
            amounts = self._fractions(target, amounts) if target.usual_fraction else amounts
            return [None if amount is None else float(amount) for amount in amounts]
        units = numbers["unit"].fill_null(pick.unit) if pick.unit else numbers["unit"]
        if self.pick((of_unit := unit_target(target)).key):
            units = numbers["unit"].fill_null(self.labelled(of_unit, unit_named)).fill_null(units)
        self.rows.reject(is_read & units.is_null(), place, "It has no unit.")
        if is_read.any() and units.is_null().all():
            options = units_for(target)
            self.questions.append(Question(f"fields.{target.key}.unit", f"What is the unit of “{place}”?", options))
        return [
            None if amount is None or unit is None else f"{amount:f} {unit}"
            for amount, unit in zip(amounts, units, strict=True)
        ]


def units_for(target: Target) -> dict[str, str]:
    assert target.measured
    above, below = unit_options(target.measured.of), unit_options(target.measured.per)
    return {f"{one}/{other}": f"{above[one]}/{below[other]}" for one in above for other in below} or above


def unit_target(target: Target) -> Target:
    """For a column that has a quantity's units."""
    return Target(f"{target.key} unit", f"Unit of the {target.label.lower()}", "choice", options=units_for(target))


def _entry(values: Json) -> Json:
    """A key such as "fuels.gas" is one level down."""
    entry: Json = {}
    for key, value in values.items():
        outer, _, inner = key.partition(".")
        if value is not None:
            entry[outer] = entry.get(outer, {}) | {inner: value} if inner else value
    return entry
