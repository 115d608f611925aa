"""Proposing the columns of values. Each column of numbers is scored, and those for one measure are compared."""

import math
import re
from collections.abc import Sequence
from itertools import product
from typing import Any

from methodologies.common.inputs.readings import TRAVEL, Measure
from methodologies.trace.units import ENERGY, Unit, meant_by, unit
from methodologies.trace.wording import write_some
from monitoring.imports import vocabulary
from monitoring.imports.kinds import ImportKind
from monitoring.imports.proposal.evidence import Column, Columns, described, leaders, rows_of
from monitoring.imports.proposal.measures import Measures, fits, is_general, names_a_fuel
from monitoring.imports.reader import terms
from monitoring.imports.reader.mapping import FILE_NAME, SHEET_NAME, VALUES, Amount, Answer, Filter, Pick, Question
from monitoring.imports.reader.products import ONE_PRODUCT, SEVERAL, products_headed
from monitoring.imports.reader.sheets import TOTAL, Sheet
from monitoring.imports.reader.units import names_a_unit, scaled_unit_in, unit_in, unit_named
from monitoring.imports.reader.words import words_of

_LEAD = 2.5  # the lead in score that is decisive: a unit in the heading gives enough, and a word does not
_MOST_OFFERED = 30
_OF_A_PRODUCT = f"{Measure.OUTPUT}."
_PER_TIME = ("per day", "per week", "per month", "per year", "per annum")


class AmountColumns:
    """The choice of a sheet's columns of values.

    `chosen` has the amounts to read. If rival columns score too closely, it is empty and `question` names them.
    """

    def __init__(
        self,
        columns: Columns,
        parts: Sequence[Column],
        kind: ImportKind,
        fields: dict[str, Pick],
        sheets: Sequence[Sheet],
    ) -> None:
        self._columns, self._kind, self._fields, self._sheets = columns, kind, fields, sheets
        self._units = columns.all.get(fields.get("unit", Pick()).column or "")
        self._measures = Measures(kind, by_row="of" in fields)
        self._numeric = [col for col in (parts or columns.free) if col.has_numbers and self._may_be_use(col)]
        self._since = self._register_pairs()
        earlier = [*self._since.values(), *(col for col in self._numeric if col.says(vocabulary.SURELY_EARLIER))]
        self._scores = {col: self._score(col) for col in self._numeric if col not in earlier}
        self.filters: dict[str, Filter] = {}
        self.question: Question | None = None
        self._settled: list[Column] = []  # not read, for a reason that is known
        groups = {of: self._best_of(best) for of, best in self._by_measure().items()}
        self.chosen = self._with_fields([self._amount(best[0], of) for of, best in groups.items() if len(best) == 1])
        if any(len(best) > 1 for best in groups.values()):
            self.question, self.chosen = self._question(groups), []
        self.fallback = self._question_among([col for col in (parts or columns.free) if col.has_numbers])
        taken = [*self._settled, *(column for best in groups.values() for column in best)]
        beside = [col for col in columns.free if parts and col.has_numbers and self._may_be_use(col)]
        self.doubted = [
            col.name
            for col in (*self._scores, *(col for col in beside if not re.search(f"(?i){TOTAL}", col.name)))
            if col not in taken and self._has_signs_of_use(col)
        ]
        self.is_plain = any(self._scores[best[0]] >= 2 for best in groups.values())
        self._note_applied_multipliers(groups)

    def _may_be_use(self, column: Column) -> bool:
        """Return whether a column may hold readings. A heading that names a cost, duration, area or ratio says no."""
        name = column.name
        is_ratio = re.search(r"\S ?/ ?\S", name) and any(map(unit_in, name.strip(")]").replace("(", " ").split("/")))
        is_ratio = (is_ratio and not re.search(r"(?i)/ ?(day|month|year|yr|a)\b", name)) or (
            column.says(["per"]) and not column.says(_PER_TIME)
        )
        if is_ratio or re.search("[%$€£₹¥#]", name) or column.says((*vocabulary.NO_AMOUNT, *terms.MULTIPLIER)):
            return False
        if column.says(vocabulary.OTHER_THINGS) and not self._is_named_with_its_unit(column):
            return False
        is_made_here = Measure.OUTPUT in self._kind.measures or self._measures.is_generation(name)
        if column.says(vocabulary.NOT_USE) and not is_made_here:
            return False
        if column.unit:
            return any(fits(measure, column.unit) for measure in self._kind.measures)
        return not column.says(vocabulary.SELDOM_AN_AMOUNT) or column.says(("consumption", "usage", "quantity"))

    def _is_named_with_its_unit(self, column: Column) -> bool:
        if not column.unit or column.says(["level", "tank"]):
            return False
        is_energy = column.unit.dimension == ENERGY  # such as a boiler's hot water, or kilowatt hours
        return is_energy or names_a_fuel(column.name) or bool(self._measures.named_in(column.name, column.unit))

    def _register_pairs(self) -> dict[Column, Column]:
        """Pair up columns of meter readings, mapping one such as "Current reading" to its "Previous reading"."""
        pairs: dict[Column, Column] = {}
        for earlier in (column for column in self._numeric if column.says(vocabulary.EARLIER_READING)):
            rest = set(words_of(earlier.name)) - set(vocabulary.EARLIER_READING)
            for later in (column for column in self._numeric if column is not earlier and column not in pairs):
                rows = rows_of(earlier, later)
                is_alike = set(words_of(later.name)) - set(vocabulary.LATER_READING) == rest
                if is_alike and rows and 2 * sum(last >= first for first, last in rows) >= len(rows):
                    pairs[later] = earlier
                    break
        return pairs

    def _score(self, column: Column) -> float:
        if column.name == VALUES:
            return 5
        has_unit = column.unit or column.unit_in_cells or any(map(meant_by, words_of(column.name)))
        score = 3.0 * bool(has_unit) + 2 * bool(self._measures.named_in(column.name, column.unit))
        if column.says(vocabulary.ANY_AMOUNT) or column.says(vocabulary.MEASURE_HEADINGS["fuel"]):
            score += 0.5 if score else 1 if column.says(vocabulary.VAGUE_AMOUNT) else 2
        if column in self._since or column.says(terms.REGISTER):
            score = max(score, 1)
        names = list(self._columns.all)
        if self._units and names.index(self._units.name) == names.index(column.name) + 1:
            score += 2
        if not has_unit and column.says(["charge"]) and not self._kind.has_vehicles:
            score -= 2  # a building's charge is money
        if not has_unit and score < 3 and self._is_priced(column):
            score -= 2
        return score

    def _is_priced(self, column: Column) -> bool:
        """Return whether a column looks like a cost: it has two decimals, and is another column times a fixed price."""
        if column.share(lambda cell: re.search(r"[.,]\d\d$", cell)) < 1:
            return False
        for other in (col for col in self._numeric if col is not column and not col.says(vocabulary.VAGUE_AMOUNT)):
            prices = [cost / use for cost, use in rows_of(column, other) if use]
            has_cents = other.share(lambda cell: re.search(r"[.,]\d\d$", cell)) == 1
            if len(prices) > 1 and not has_cents and max(prices) <= 1.01 * min(prices):
                return True
        return False

    def _has_signs_of_use(self, column: Column) -> bool:
        if column.unit or any(map(meant_by, words_of(column.name))):
            return True
        if column.says(vocabulary.TARIFFS) and is_general(column.name, vocabulary.TARIFFS):
            return True
        return self._scores.get(column, 2) >= 2 and (
            names_a_fuel(column.name) or bool(self._measures.named_in(column.name, None))
        )

    def _titles_of(self, sheet: Sheet) -> list[str]:
        return [*sheet.titles, *filter(None, [sheet.name])]

    def _unit_of(self, column: Column, sheet: Sheet) -> Unit | None:
        """Return the unit in a column's heading or, if it is the only column of values, in the sheet's titles."""
        if column.unit or self._units or sum(score > 0 for score in self._scores.values()) > 1:
            return column.unit
        units = {named for title in self._titles_of(sheet) if (named := scaled_unit_in(title)[0])}
        return units.pop() if len(units) == 1 else None

    def _measure_of(self, column: Column, sheet: Sheet) -> str | None:
        its_unit = self._unit_of(column, sheet) or column.unit_in_cells
        if "product" in self._fields and "of" not in self._fields and is_general(column.name):
            return next(iter(self._measures.named_in(column.name, its_unit)), Measure.OUTPUT.value)
        if not its_unit and self._units and not self._measures.named_in(column.name, None):
            units = [unit(unit_named(cell)) for cell in self._units.filled if names_a_unit(cell)]
            is_uniform = units and len({(named.dimension, named.name.endswith("Wh")) for named in units}) == 1
            its_unit = units[0] if is_uniform else None
        texts = (col for col in self._columns.free if not col.has_numbers and not col.has_dates)
        hints = [sheet.file.name, *(cell for col in texts for cell in list(col.filled)[:20])]
        hints += [name for name, col in self._columns.all.items() if col.says(vocabulary.OF_A_GAS_BILL)]
        return self._measures.of("" if column.name == VALUES else column.name, its_unit, self._titles_of(sheet), hints)

    def _by_measure(self) -> dict[str | None, list[Column]]:
        """Group the candidate columns by measure. The key is None if each row names its measure, or it is unknown.

        A column that names one of the project's products has a key such as "output.steam", and so is no other's rival.
        """
        scores, groups = self._scores, dict[str | None, list[Column]]()
        likely = [column for column in scores if scores[column] > 0] or [
            column for column in scores if len(scores) == 1 and not scores[column]
        ]
        for column in likely:
            of = self._measure_of(column, self._sheets[0])
            named = self._measures.product_in(column.name) if of == Measure.OUTPUT else None
            groups.setdefault(f"{_OF_A_PRODUCT}{named}" if named else of, []).append(column)
        for travel in {Measure.DISTANCE.value, Measure.SERVICE.value} & groups.keys():
            if Measure.ODOMETER in groups:
                # Fuel cards work their distances out from odometers, faults and all.
                is_derived = any(column.says(["previous odometer"]) for column in self._columns.all.values())
                self._settled += groups.pop(travel if is_derived else Measure.ODOMETER)
        energy = [of for of in groups if of and of not in TRAVEL]
        if energy and None in groups and "of" not in self._fields:
            unnamed = groups.pop(None)
            if len(energy) == 1:  # one that says only "Consumption" may be the same thing
                groups[energy[0]] += [column for column in unnamed if not column.unit]
        return dict(sorted(groups.items(), key=lambda group: group[0] is not None))

    def _best_of(self, columns: list[Column]) -> list[Column]:
        """Return the one column to read among those of a measure or, if none clearly leads, all the rivals."""
        uses = [column for column in columns if column not in self._since and not column.says(terms.REGISTER)]
        if uses and max(map(self._scores.__getitem__, uses)) >= 2:  # a bill works its use out from its register
            self._settled += [column for column in columns if column not in uses]
            columns = uses
        rivals = leaders({column: self._scores[column] for column in columns}, _LEAD)
        for total in rivals:
            others = [column for column in rivals if column is not total]
            if others and (_is_sum(total, others) or all(_is_converted(total, other) for other in others)):
                self._settled += others
                return [total]
        return rivals

    def _amount(self, column: Column, of: str | None) -> Amount:
        value_unit, since = self._unit_of(column, self._sheets[0]), self._since.get(column)
        named = None
        if of and of.startswith(_OF_A_PRODUCT):
            of, named = Measure.OUTPUT.value, of.removeprefix(_OF_A_PRODUCT)
        return Amount(
            product=named,
            column=None if column.name == VALUES else column.name,
            of=of,
            unit=value_unit.name if value_unit and (not of or fits(of, value_unit)) else None,
            since=since.name if since and of != Measure.ODOMETER else None,
            scaled=True if column.scale > 1 and column.unit else None,
        )

    def _with_fields(self, amounts: list[Amount]) -> list[Amount]:
        """Decide whether the measure and unit are fixed in each `Amount` or read from the fields "of" and "unit".

        Return `amounts`, with the measure or unit set to None wherever a field supplies it.
        A field that is not needed is deleted from `self._fields`.
        """
        if len(amounts) == 1:
            amounts = [self._by_sheet(amounts[0])]
        if amounts and all(amount.of for amount in amounts):
            self._fields.pop("of", None)
        if not (self._units and amounts and all(amount.unit for amount in amounts)):
            return amounts
        # A row's unit overrides the heading's, if it is clear which of the row's values the unit belongs to.
        about = [amount for amount in amounts if amount.of not in TRAVEL] or amounts
        dimensions = {unit(unit_named(cell)).dimension for cell in self._units.filled if names_a_unit(cell)}
        is_by_chance = not self._units.naming(self._kind.targets["unit"]) and all(
            unit(amount.unit).dimension not in dimensions for amount in about if amount.unit
        )
        if len(about) > 1 or not dimensions or is_by_chance:
            del self._fields["unit"]
            return amounts
        return [amount.model_copy(update={"unit": None}) if amount in about else amount for amount in amounts]

    def _by_sheet(self, amount: Amount) -> Amount:
        """Handle a measure or unit that differs between sheets, as with one sheet for gas and one for electricity.

        Add a field to `self._fields` that takes the measure or unit from the name of the sheet or file.
        Return `amount` with that measure or unit set to None, so that the new field applies.
        """
        column, by_name = (
            self._columns.all[amount.name],
            len({sheet.name for sheet in self._sheets}) == len(self._sheets),
        )
        place = SHEET_NAME if by_name else FILE_NAME
        by_field: dict[str, dict[str, str | None]] = {
            "of": {sheet.about(place): self._measure_of(column, sheet) for sheet in self._sheets},
            "unit": {
                sheet.about(place): named.name if (named := self._unit_of(column, sheet)) else None
                for sheet in self._sheets
            },
        }
        for key, values in by_field.items():
            if len(set(values.values())) > 1 and key not in self._fields:
                self._fields[key] = Pick(column=place, labels={name: value for name, value in values.items() if value})
                amount = amount.model_copy(update={key: None})
        return amount

    def _question(self, groups: dict[str | None, list[Column]]) -> Question:
        """Return the question of which column to read, for the first measure that has several candidate columns.

        If other measures have several too, an answer lists their columns in the mapping's `doubted`, so that the
        preview warns that those columns are not read.
        """
        open_of, rivals = next((of, group) for of, group in groups.items() if len(group) > 1)
        sure = [self._amount(group[0], of) for of, group in groups.items() if len(group) == 1]
        left = [column.name for of, group in groups.items() if len(group) > 1 and of != open_of for column in group]

        are_side_by_side = _is_repeated(rivals[0].name) and any(
            _is_repeated(pick.column or "") for pick in self._fields.values()
        )

        def changes(columns: Sequence[Column], measures: Sequence[str | None] = ()) -> dict[str, Any]:
            amounts = [*map(self._amount, columns, measures or [open_of] * len(columns)), *sure]
            chosen = {"amounts": [amount.model_dump(exclude_defaults=True) for amount in amounts]}
            others = [*left, *(column.name for column in rivals if are_side_by_side and column not in columns)]
            return chosen | ({"doubted": others} if others else {})

        answers = {column.name: Answer(f"Only {described(column)}", changes([column])) for column in rivals}
        named = write_some([f"“{column.name}”" for column in rivals], 6)
        if are_side_by_side:
            text = f"{named} seem to be in tables side by side. An import reads one, so check its other columns too."
            return Question.of("amounts", f"{text} Which column should be imported?", answers)
        if open_of and open_of.partition(".")[0] == Measure.OUTPUT:
            names = [_OF_A_PRODUCT + name for name in products_headed([column.name for column in rivals])]
            answers["(products)"] = Answer(SEVERAL, changes(rivals, names))
            answers["(all)"] = Answer(ONE_PRODUCT.meaning, changes(rivals) | ONE_PRODUCT.changes)
        else:
            answers["(all)"] = Answer("Each is a part of the use: read them all", changes(rivals))
        return Question.of("amounts", f"{named} could each hold the values. Which column should be imported?", answers)

    def _question_among(self, columns: Sequence[Column]) -> Question | None:
        """Return the fallback question "Which column has the values?" with `columns` as options, or None if empty."""
        answers = {
            column.name: Answer(
                described(column), {"amounts": [self._amount(column, None).model_dump(exclude_defaults=True)]}
            )
            for column in columns[:_MOST_OFFERED]
        }
        return Question.of("amounts", "Which column has the values to import?", answers) if answers else None

    def looks_like_a_register(self, amount: Amount) -> bool:
        return (
            not amount.since and amount.of != Measure.ODOMETER and self._columns.all[amount.name].says(terms.REGISTER)
        )

    def _note_applied_multipliers(self, groups: dict[str | None, list[Column]]) -> None:
        """Suppress the question about a multiplier column if the rows show that use = (end - start) * multiplier.

        The column gets an empty `Filter`, which skips no rows but marks it as dealt with.
        """
        uses = [group[0] for group in groups.values() if group[0] not in self._since]
        for column in (other for other in self._columns.free if other.says(terms.MULTIPLIER)):
            for use, (later, earlier) in product(uses, self._since.items()):
                rows = rows_of(use, later, earlier, column)
                if rows and all(
                    math.isclose(used, (end - start) * times, rel_tol=0.01) for used, end, start, times in rows
                ):
                    self.filters[column.name] = Filter()


def _is_repeated(name: str) -> bool:
    """Return whether a name is like "kWh (column D)", which means that another column has the same heading."""
    return bool(re.search(r"\S \(column [A-Z]+\)$", name))


def _is_sum(total: Column, parts: Sequence[Column]) -> bool:
    rows = rows_of(total, *parts)
    return len(parts) > 1 and bool(rows) and all(math.isclose(row[0], sum(row[1:]), rel_tol=0.002) for row in rows)


def _is_converted(one: Column, other: Column) -> bool:
    """Return whether two columns have the same amounts in different units."""
    if not (one.unit and other.unit and one.unit is not other.unit and one.unit.dimension == other.unit.dimension):
        return False
    factor, rows = float(one.unit.factor_to(other.unit)), rows_of(one, other)
    return bool(rows) and all(math.isclose(first * factor, second, rel_tol=0.01) for first, second in rows)
