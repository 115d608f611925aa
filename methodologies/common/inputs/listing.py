"""Columns of the lists of entries that show more than one stated input, such as the default that stands in for it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from methodologies.trace.quantities import Quantity
from methodologies.trace.wording import write_stated


@dataclass(frozen=True)
class ListedValue:
    """What a list shows for one entry in one column."""

    text: str
    note: str = ""  # shown under the text, such as "IPCC default"
    sort_key: float | str | None = None  # the text, unless stated

    @classmethod
    def of(cls, quantity: Quantity, note: str = "") -> "ListedValue":
        return cls(write_stated(str(quantity)), note)

    @classmethod
    def of_count(cls, count: int, note: str = "") -> "ListedValue":
        return cls(f"{count:,}", note, count)

    @classmethod
    def of_years(cls, by_year: Mapping[int, Quantity], note: str = "") -> "ListedValue":
        """Return the latest of the values by year, with a note that names its year and counts the others."""
        latest = max(by_year)
        years = f"For {latest}" if len(by_year) == 1 else f"For {latest}, the latest of {len(by_year)} years"
        return cls.of(by_year[latest], f"{note}. {years}" if note else years)


MISSING_VALUE = "Missing"


@dataclass(frozen=True)
class ListColumn:
    """A column whose values a function gives. It replaces the column of `list_display` with its key, or is added."""

    key: str
    label: str
    value: Callable[[Any, Any], ListedValue]  # takes the validated project, and one of its entries
    numeric: bool = True
