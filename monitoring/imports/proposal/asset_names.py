"""Finding the names of assets that the project may not have yet, in headings such as "B1 gas (m3)"."""

import re
from collections import Counter
from collections.abc import Sequence

from monitoring.imports import vocabulary
from monitoring.imports.proposal.evidence import Column, Columns
from monitoring.imports.proposal.fuels import FUEL_WORDS, property_in
from monitoring.imports.proposal.measures import GENERAL
from monitoring.imports.reader import dates, terms, years
from monitoring.imports.reader.across import is_total, without_sums
from monitoring.imports.reader.headings import Heading, asset_splits_of
from monitoring.imports.reader.units import names_a_unit, outside_brackets, unit_in
from monitoring.imports.reader.words import fold, says, words_of

_MEASURES = [*FUEL_WORDS, *(word for words in vocabulary.MEASURE_HEADINGS.values() for word in words), "oil", "heat"]
_OF_MEASURES = {word for name in _MEASURES for word in words_of(name) if word.isalpha()} - {"no", "furnace"}
_NOT_READINGS = (*vocabulary.NO_AMOUNT, *vocabulary.NEVER_USE, *terms.MULTIPLIER, "hours", "days", "hdd", "cdd", "per")
_NO_ASSETS = terms.phrases("baseline, project, before, after, plan, planned, estimated, expected, meter, check, shift")
_MOST_COLUMNS = 200


def _describes_values(text: str) -> bool:
    """Return whether a text only says what is measured and in which unit, and so names no asset."""
    words = words_of(re.sub(r"(?i)furnace oil", "oil", outside_brackets(text)))
    return all(
        word in GENERAL or word in _OF_MEASURES or word in vocabulary.TARIFFS or names_a_unit(word) for word in words
    )


def _is_name(text: str) -> bool:
    words = words_of(text)
    is_time = any(years.is_year(word) or dates.month_named(word) for word in words)
    return not (is_time or _describes_values(text) or all(map(str.isdecimal, words)))


def _splits(column: Column) -> list[Heading]:
    """Return the ways to split a heading into a name, and a rest that is only a measure and a unit."""
    if column.says(_NOT_READINGS) or is_total(column.name) or property_in(column.name):
        return []
    if _describes_values(column.name) or (column.says(vocabulary.SELDOM_AN_AMOUNT) and column.has_years):
        return []
    splits = [split for split in asset_splits_of(column.name) if _describes_values(split.part)]
    plain = [split for split in splits if not (says(split.key, _MEASURES) or unit_in(split.key))]
    return [split for split in plain if _is_name(split.key)]


def _likeliest_splits(columns: Sequence[Column]) -> dict[str, Heading]:
    """Split each heading so that its rest is like the others'. That keeps the "Day" of "Day Centre kWh" in the name."""
    ways = {column.name: splits for column in columns if (splits := _splits(column))}
    counts = Counter(part for splits in ways.values() for part in {fold(split.part) for split in splits})
    return {
        name: max(splits, key=lambda split: (counts[fold(split.part)], -len(split.key)))
        for name, splits in ways.items()
    }


class HeadedAssets:
    """The names in a sheet's headings that may be assets. There are none unless two of them share a measure."""

    def __init__(self, columns: Columns) -> None:
        numeric = [column for column in columns.free if column.has_numbers and not column.has_dates][:_MOST_COLUMNS]
        splits = without_sums(_likeliest_splits(numeric), {column.name: column.cells for column in numeric})
        counts = Counter(fold(split.part) for split in splits.values())
        shared = [part for part, count in counts.items() if count > 1]
        self.columns = [name for name, split in splits.items() if fold(split.part) in shared]
        self.names = list(dict.fromkeys(splits[name].key for name in self.columns))
        self._measures = {
            frozenset(words_of(outside_brackets(splits[name].part))) & _OF_MEASURES for name in self.columns
        } - {frozenset[str]()}

    @property
    def are_sure(self) -> bool:
        """Return whether the names cannot be products or meters: they share two measures, or are like "Boiler 1"."""
        are_called_so = all(says(name, vocabulary.ASSET_NOUNS) for name in self.names)
        if any(says(name, _NO_ASSETS) for name in self.names):
            return False
        return len(self.names) > 1 and (len(self._measures) > 1 or are_called_so)


def is_asset_name(sheet_name: str) -> bool:
    """Return whether a sheet's name could be an asset's, as "Boiler 1" could, and "Gas" and "Sheet2" could not."""
    return _is_name(sheet_name) and not (says(sheet_name, _MEASURES) or re.fullmatch(r"(?i)sheet ?\d+", sheet_name))
