"""The `Span` of whole days, and functions that shift dates and merge and describe spans."""

from __future__ import annotations

import calendar
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from methodologies.trace.wording import write_count, write_day, write_list, write_month

ONE_DAY = timedelta(days=1)


class Span(NamedTuple):
    """A range of days that includes both its first and its last. A span with no days is falsy."""

    first: date
    last: date

    @classmethod
    def between(cls, first: date | None, last: date | None) -> Span:
        """Return the span from `first` to `last`, where None leaves that end open."""
        return cls(first or date.min, last or date.max)

    @classmethod
    def year(cls, number: int) -> Span:
        return cls(date(number, 1, 1), date(number, 12, 31))

    @staticmethod
    @lru_cache(maxsize=4096)
    def month_of(day: date) -> Span:
        return Span(day.replace(day=1), day.replace(day=calendar.monthrange(day.year, day.month)[1]))

    @classmethod
    def years_before(cls, day: date, years: int) -> Span:
        return cls(add_years(day, -years), day - ONE_DAY)

    @classmethod
    def years_from(cls, day: date, years: int) -> Span:
        return cls(day, add_years(day, years) - ONE_DAY)

    @property
    def days(self) -> int:
        return max((self.last - self.first).days + 1, 0)

    def __bool__(self) -> bool:
        return self.first <= self.last

    def __contains__(self, day: date) -> bool:  # type: ignore[override]
        return self.first <= day <= self.last

    def __and__(self, other: Span) -> Span:
        return Span(max(self.first, other.first), min(self.last, other.last))

    def years(self) -> list[Span]:
        """Return the span split into one piece for each calendar year."""
        return [self & Span.year(number) for number in range(self.first.year, self.last.year + 1)]

    def months(self) -> list[Span]:
        """Return the whole calendar months that the span touches."""
        months = [Span.month_of(self.first)]
        while months[-1].last < self.last:
            months.append(Span.month_of(months[-1].last + ONE_DAY))
        return months

    def without(self, others: Iterable[Span]) -> list[Span]:
        """Return the pieces of this span that none of the other spans covers."""
        uncovered, first = [], self.first
        for other in sorted(overlap for span in others if (overlap := span & self)):
            if other.first > first:
                uncovered.append(Span(first, other.first - ONE_DAY))
            if other.last == self.last:
                return uncovered
            first = max(first, other.last + ONE_DAY)
        return [*uncovered, Span(first, self.last)] if self else []

    @property
    def during(self) -> str:
        """Return "from … to …" for a sentence, or "on …" for a single day, where "from" would suggest no end."""
        return f"{'on' if self.first == self.last else 'from'} {self}"

    @property
    def brief(self) -> str:
        """Return the span in short form for tables. A month or year that both ends share is written only once."""
        first, last = write_day(self.first).split(), write_day(self.last).split()
        while first and first[-1] == last[len(first) - 1]:
            first.pop()
        return " ".join([*first, "to", *last] if first else last)

    def __str__(self) -> str:
        if self.first == self.last:
            return write_day(self.first)
        return f"{write_day(self.first)} to {write_day(self.last)}"


def on_or_after(year: int, month: int, day: int) -> date:
    """Return the date, or 1 March if it is 29 February of a year that is not a leap year."""
    return date(year, 3, 1) if (month, day) == (2, 29) and not calendar.isleap(year) else date(year, month, day)


def add_years(day: date, years: int) -> date:
    return on_or_after(day.year + years, day.month, day.day)


def joined(spans: Iterable[Span]) -> list[Span]:
    """Return the spans in date order, with those that overlap or adjoin merged."""
    merged: list[Span] = []
    for span in sorted(spans):
        if merged and (span.first - merged[-1].last).days <= 1:
            merged[-1] = Span(merged[-1].first, max(merged[-1].last, span.last))
        else:
            merged.append(span)
    return merged


def write_months(months: Sequence[Span]) -> str:
    ends = (dict.fromkeys(map(write_month, (span.first, span.last))) for span in joined(months))
    return write_list([" to ".join(names) for names in ends])


def write_spans(spans: Sequence[Span], at_most: int = 4) -> str:
    written = [str(span) for span in spans[:at_most]]
    if len(spans) > at_most:
        written.append(write_count(len(spans) - at_most, "more stretch", "more stretches"))
    return write_list(written)
