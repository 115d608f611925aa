"""Columns as the proposal sees them, each a heading and a sample of cells, and helpers for choosing between them."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from methodologies.common.inputs.fields import FIRST_YEAR, LAST_YEAR
from methodologies.trace.units import Unit
from monitoring.imports import vocabulary
from monitoring.imports.reader import dates, years
from monitoring.imports.reader.mapping import Answer, Mapping, Question, Target
from monitoring.imports.reader.numbers import is_amount, is_missing
from monitoring.imports.reader.sheets import Sheet
from monitoring.imports.reader.units import scaled_unit_in, unit_in
from monitoring.imports.reader.words import fold, says
from monitoring.values.spelling import meanings_of

MOSTLY = 0.5


@dataclass
class Proposal:
    """A proposed mapping for a sheet, with a score of how well the sheet fits the kind of import."""

    sheet: Sheet
    mapping: Mapping
    fit: float  # 1 or more where the sheet has all that is needed
    close: dict[str, Question] = field(default_factory=dict)  # by key: questions about roles with rival columns


def _is_date(text: str) -> bool:
    """Return whether a text is a date. A bare year is not, as it may be an amount; a damaged year such as 0022 is."""
    if text.replace(".", "", 1).isdecimal() and len(text) < 6:  # most cells of most files
        return False
    spans = dates.meanings_of(text).values()
    return any(FIRST_YEAR <= span.first.year <= LAST_YEAR or span.first.year < 70 for span in spans)


class Column:
    """A column's heading and a sample of its cells. All columns of a sheet are sampled from the same rows."""

    def __init__(self, name: str, cells: list[str]) -> None:
        self.name, self.cells = name, cells
        self.filled = Counter(cell for cell in cells if not is_missing(cell))

    def share(self, fits: Callable[[str], object]) -> float:
        """Return the fraction of the column's filled cells for which `fits` is true."""
        return sum(count for cell, count in self.filled.items() if fits(cell)) / (self.filled.total() or 1)

    def says(self, phrases: Iterable[str]) -> bool:
        return says(self.name, phrases)

    def naming(self, target: Target) -> float:
        """Score the heading as a name for `target`: about 4 for an exact match, 2 if it contains the name, else 0."""
        phrases = (target.key, target.label, *target.headings, *vocabulary.HEADINGS.get(target.key, ()))
        bare = fold(self.name.replace("[", "(").partition("(")[0] or self.name)
        for rank, phrase in enumerate(phrases):
            if fold(phrase) == bare:
                return 4 - rank / 100
        for rank, phrase in enumerate(phrases):
            if self.filled and self.says([phrase]):
                return 2 - rank / 100
        return 0

    @cached_property
    def has_numbers(self) -> bool:
        return self.share(is_amount) >= MOSTLY

    @cached_property
    def has_dates(self) -> bool:
        return self.share(_is_date) >= MOSTLY

    @cached_property
    def has_years(self) -> bool:
        return self.share(years.is_year) >= MOSTLY

    @cached_property
    def unit(self) -> Unit | None:
        return scaled_unit_in(self.name)[0]

    @cached_property
    def unit_in_cells(self) -> Unit | None:
        return unit_in(next(iter(self.filled))) if self.has_numbers and not self.share(meanings_of) else None

    @cached_property
    def scale(self) -> int:
        return scaled_unit_in(self.name)[1]

    @cached_property
    def values(self) -> list[float | None]:
        """Return each cell as a float or None. The decimal mark is guessed, which is enough to compare columns."""
        return [
            float(next(iter(meanings.values()))) if (meanings := meanings_of(cell)) else None for cell in self.cells
        ]


class Columns:
    """A sheet's sampled columns. `free` has those that are not yet assigned to a field."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.all = {name: Column(name, cells) for name, cells in sheet.sample().items()}
        self.free = list(self.all.values())

    def take(self, column: Column) -> str:
        if column in self.free:
            self.free.remove(column)
        return column.name

    def named(self, target: Target, *, exactly: bool = False) -> list[Column]:
        """Return the free columns whose headings name a field, the likeliest first."""
        named = (column for column in self.free if column.naming(target) > (3 if exactly else 0))
        return sorted(named, key=lambda column: -column.naming(target))


def leaders(scores: dict[Column, float], lead: float) -> list[Column]:
    """Return the columns that score within `lead` of the best, the best first. A single one is a clear winner."""
    ranked = sorted(scores, key=lambda column: -scores[column])
    return [column for column in ranked if scores[ranked[0]] - scores[column] < lead]


def rows_of(*columns: Column) -> list[tuple[float, ...]]:
    """Return the sampled rows in which all of the columns have numbers."""
    rows = zip(*(column.values for column in columns), strict=True)
    return [tuple(value or 0.0 for value in row) for row in rows if None not in row]


def described(column: Column) -> str:
    """Return a column's name with a few of its cells, as the label of an option."""
    return f"“{column.name}”: {'; '.join(list(column.filled)[:3])}"[:120]


def which_column(target: Target, columns: Sequence[Column], **more: Callable[[Column], object]) -> Question:
    """Return the question of which of `columns` holds `target`.

    With a keyword such as `unit=f`, choosing a column also sets the field's `Pick.unit` to `f(column)`.
    """
    answers = {
        column.name: Answer(
            described(column),
            {"fields": {target.key: {"column": column.name} | {key: of(column) for key, of in more.items()}}},
        )
        for column in columns
    }
    return Question.of(f"fields.{target.key}", f"Which column has the {target.label.lower()}?", answers)
