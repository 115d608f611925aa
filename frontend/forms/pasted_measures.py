"""Telling which measure of the monthly grid a pasted heading or label names, with the importer's vocabulary."""

import re
from collections.abc import Callable, Sequence

from frontend.shown.grid import MonthlySheetRow
from methodologies.common.inputs.readings import TRAVEL, Measure
from methodologies.trace.units import unit
from monitoring.imports import vocabulary
from monitoring.imports.reader.units import names_a_unit, outside_brackets, unit_in
from monitoring.imports.reader.words import fold, says, words_of

_GENERAL = {
    *vocabulary.ANY_AMOUNT,
    *vocabulary.GENERAL_WORDS,
    *("driven", "travelled", "traveled", "run", "covered", "operated", "charging"),
}
# A heading with one of these words may have a unit of distance, and is not the distance that was travelled.
_NO_TRAVEL = (
    *vocabulary.MEASURE_HEADINGS["odometer"],
    *vocabulary.EARLIER_READING,
    *vocabulary.LATER_READING,
    *("reading", "meter", "per"),
)


def is_general(label: str) -> bool:
    """Return whether a label has only units and words such as "Quantity", which could be said of any measure."""
    return all(word in _GENERAL or names_a_unit(word) for word in words_of(outside_brackets(label)))


def units_in(labels: Sequence[str]) -> set[str]:
    return {named.name for label in labels if (named := unit_in(label))}


class Measures:
    """The measures of a grid's rows. `unit_of` gives the unit that a row is typed in."""

    def __init__(self, rows: Sequence[MonthlySheetRow], unit_of: Callable[[MonthlySheetRow], str]) -> None:
        self._unit_of = unit_of
        self._kinds = list({(row.series.key, row.product_key, unit_of(row)): row for row in rows}.values())
        self.names = list(dict.fromkeys(f"“{row.measure_name}”" for row in self._kinds))

    def named_in(self, labels: Sequence[str]) -> str:
        """Return the key of the one measure that the labels name, as "LNG", "Steam" or "Km driven" do, or else ""."""
        labels = [label for label in labels if not says(label, vocabulary.NO_AMOUNT)]
        if not labels:
            return ""
        words = {fold(word) for label in labels for word in (label, *re.findall(r"\w+", label))}
        bare_units = units_in([label for label in labels if names_a_unit(label)])
        tests: list[Callable[[MonthlySheetRow], object]] = [
            lambda row: words & {fold(row.series.fuel or row.measure_name), fold(row.measure_name)},
            lambda row: words & {*words_of(row.series.fuel), *words_of(row.product_key)},
            lambda row: row.series.measure.value in words,
            lambda row: any(_is_other_name(label, row.series.fuel) for label in labels),
            lambda row: any(says(label, vocabulary.MEASURE_HEADINGS.get(row.series.measure, ())) for label in labels),
            lambda row: self._unit_of(row) in bare_units,
            lambda row: any(self._has_unit_of(row, label) for label in labels),
        ]
        named = ({row.series.key for row in self._kinds if test(row)} for test in tests)
        return next((keys.pop() for keys in named if len(keys) == 1), "")

    def _has_unit_of(self, row: MonthlySheetRow, label: str) -> bool:
        """Return whether the label's unit shows it to be of the row's measure. Litres may be of water, or of fuel."""
        stated, own = unit_in(label), self._unit_of(row)
        if not (stated and own) or stated.dimension != unit(own).dimension or row.series.measure is Measure.ODOMETER:
            return False
        return not says(label, _NO_TRAVEL) if row.series.measure in TRAVEL else is_general(label)


def _is_other_name(label: str, fuel: str) -> bool:
    """Return whether the label is another name of the fuel, as "Petrol (L)" is of "gasoline"."""
    both = {fold(outside_brackets(label)), fold(fuel)}
    return bool(fuel) and any(both <= set(map(fold, names)) for names in vocabulary.FUEL_LABELS.values())
