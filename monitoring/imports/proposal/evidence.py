"""What a sheet's columns show, and how the evidence for one column is weighed against another's."""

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
    sheet: Sheet
    mapping: Mapping
    fit: float  # 1 or more where the sheet has all that is needed
    close: dict[str, Question] = field(default_factory=dict)  # by key: the roles that are open, with their candidates


def _is_date(text: str) -> bool:
    """Return whether it is a date. A year alone might as well be an amount, and one such as 0022 is a damaged date."""
    if text.replace(".", "", 1).isdecimal() and len(text) < 6:  # most cells of most files
        return False
    spans = dates.meanings_of(text).values()
    return any(FIRST_YEAR <= span.first.year <= LAST_YEAR or span.first.year < 70 for span in spans)


class Column:
    """A column's heading and a sample of its cells, which are in step with those of the sheet's other columns."""

    def __init__(self, name: str, cells: list[str]) -> None:
        self.name, self.cells = name, cells
        self.filled = Counter(cell for cell in cells if not is_missing(cell))

    def share(self, fits: Callable[[str], object]) -> float:
        """Return the share of its filled cells that fit."""
        return sum(count for cell, count in self.filled.items() if fits(cell)) / (self.filled.total() or 1)

    def says(self, phrases: Iterable[str]) -> bool:
        return says(self.name, phrases)

    def naming(self, target: Target) -> float:
        """Return how well the heading names a field: about 4 if it says just that, about 2 if it says more, else 0."""
        phrases = (target.key, target.label, *vocabulary.HEADINGS.get(target.key, ()))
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
        """Return its numbers roughly, which is enough to compare columns."""
        return [float(next(iter(found.values()))) if (found := meanings_of(cell)) else None for cell in self.cells]


class Columns:
    """A sheet's columns. Each is given out once."""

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
    """Return the columns that the best does not lead by so much, the best first. Just one means that it is sure."""
    ranked = sorted(scores, key=lambda column: -scores[column])
    return [column for column in ranked if scores[ranked[0]] - scores[column] < lead]


def rows_of(*columns: Column) -> list[tuple[float, ...]]:
    """Return the sampled rows in which all of the columns have numbers."""
    rows = zip(*(column.values for column in columns), strict=True)
    return [tuple(value or 0.0 for value in row) for row in rows if None not in row]


def described(column: Column) -> str:
    """Return its name with a few of its cells, for choosing it."""
    return f"“{column.name}”: {'; '.join(list(column.filled)[:3])}"[:120]


def which_column(target: Target, columns: Sequence[Column], **more: Callable[[Column], object]) -> Question:
    """Return the question of which of several columns a field is in. `more` gives further keys of its pick."""
    answers = {
        column.name: Answer(
            described(column),
            {"fields": {target.key: {"column": column.name} | {key: of(column) for key, of in more.items()}}},
        )
        for column in columns
    }
    return Question.of(f"fields.{target.key}", f"Which column has the {target.label.lower()}?", answers)
