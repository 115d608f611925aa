"""Joining dates that are spread over columns for the day, the month and the year, which may be a fiscal year."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from methodologies.trace.wording import write_month
from monitoring.imports.reader import dates
from monitoring.imports.reader.mapping import Answer, Question
from monitoring.values.spelling import latin_digits

_YEAR = r"(?:19[7-9]\d|20\d\d|25\d\d)"
_TWO_YEARS = re.compile(rf"(?<![\d/-])({_YEAR}) ?[-–/_] ?({_YEAR}|\d\d)(?![\d/-])")
_SHORT_FISCAL = re.compile(r"(?i)\bFY ?'?(\d\d)(?:[-–/](\d\d))?(?!\d)")
_ONE_YEAR = re.compile(rf"(?<!\d){_YEAR}(?!\d)")
_FISCAL = re.compile(r"(?i)(?<![a-z])(fy|fiscal|financial|tax year|academic)")
_JUST_A_YEAR = re.compile(r"(?i)(fy|fiscal year|financial year)? ?'?(\d{4}|\d\d) ?([-–/] ?(\d{4}|\d\d))?")


class YearLabel(NamedTuple):
    number: int
    is_split: bool  # it is written with both of its years, as in 2021-22, and `number` is the first
    is_fiscal: bool


class FiscalYears(NamedTuple):
    """A file's fiscal year: its `start` month, and whether FY2022 is the year that ends in 2022 (`named_by_end`)."""

    start: int
    named_by_end: bool = False
    numbers_periods: bool = False  # period 1 is its first month, and not January

    def first_year(self, year: YearLabel) -> int:
        return year.number - (self.named_by_end and not year.is_split and self.start > 1)


CALENDAR = FiscalYears(1)


def year_in(text: str) -> YearLabel | None:
    """Return the year in a text, such as "2021", "2021-22" or "FY22", or None if it has none or several."""
    text = latin_digits(text)
    if (two := _TWO_YEARS.search(text)) and (int(two[1]) + 1) % 100 == int(two[2]) % 100:
        return YearLabel(_common(two[1]), True, True)
    if len(years := set(_ONE_YEAR.findall(text))) == 1:
        return YearLabel(_common(years.pop()), False, says_fiscal(text))
    if short := _SHORT_FISCAL.search(text):
        return YearLabel(2000 + int(short[1]), bool(short[2]), True)
    return None


def whole_year_in(name: str) -> YearLabel | None:
    """Return the year in a name or a title, or None if it seems to mean only some of the year, as "H1 2022" does."""
    year = year_in(name)
    if year is None or (not year.is_split and re.search(r"\d{4}[-_./]\d\d?\b|\d{4}[-_./]\d\d_", name)):
        return None
    has_part = re.search(r"(?i)(?<![a-z])([qh][1-4]|quarter|half|week|wk)(?![a-z])", name)
    has_month = any(map(dates.month_named, re.findall(r"[^\W\d_]+", name)))
    return None if has_part or has_month else year


def _common(year: str) -> int:
    return dates.meanings_of(year)[None].first.year


def says_fiscal(text: str) -> bool:
    return bool(_FISCAL.search(text))


def is_year(text: str) -> bool:
    """Return whether the text is nothing but a year, such as "2021", "2021-22" or "FY22"."""
    year = year_in(text) if _JUST_A_YEAR.fullmatch(latin_digits(text)) else None
    return bool(year and (year.is_split or not re.search("[-–/]", text)))


def are_years(texts: Sequence[str], heading: str) -> bool:
    """Return whether a column's dates are whole years. A lone "2011-12" is December, unless `heading` says "year"."""
    years = [text for text in texts if is_year(text)]
    months = [text for text in texts if text not in years and dates.meanings_of(text)]
    could_be_month = len(years) == 1 and bool(dates.meanings_of(years[0])) and not years[0].isdigit()
    return bool(years) and not months and not (could_be_month and not re.search("(?i)year|fy|jahr", heading))


def months_in(text: str) -> tuple[int, int] | None:
    """Return (first month, number of months) for a text with no year: (3, 1) for "Mar", and (4, 3) for "Q2"."""
    text = latin_digits(text)
    if quarter := re.fullmatch(r"(?i)q ?([1-4])", text):
        return 3 * int(quarter[1]) - 2, 3
    month = int(text) if re.fullmatch(r"[0-9]{1,2}", text) else dates.month_named(text)
    return (month, 1) if month and month <= 12 else None


def start_shown_by(months: Sequence[str]) -> int | None:
    """Return the month in which a fiscal year starts, such as 4 for "Apr" to "Mar", or None if `months` do not show it.

    They must be consecutive, and run on from December to January.
    """
    numbers = [parsed[0] for parsed in map(months_in, dict.fromkeys(months)) if parsed and parsed[1] == 1]
    follows = all(later == month % 12 + 1 for month, later in pairwise(numbers))
    return numbers[0] if follows and 1 in numbers[1:] else None


def joined_date(text: str, month: str, year: str, fiscal: FiscalYears) -> str:
    """Join a row's date, month and year cells into one date text: "5", "Mar" and "2022" give "2022-03-5"."""
    day = ""
    if month and re.fullmatch(r"\d\d?", text):
        day, text = latin_digits(text), dates.date_in_name(month) or month
    if not (months := months_in(text)):
        whole = dates.meanings_of(text).get(None)
        return f"{whole.first:%Y-%m}-{day}" if day and whole else f"{day} {text}".strip()
    if not (named := year_in(year)):
        return text
    first, count = months
    if count > 1 or (fiscal.numbers_periods and text.isdecimal()):
        first += fiscal.start - 1  # quarters and periods count from the year's start
    elif first < fiscal.start:
        first += 12
    span = dates.months_from(fiscal.first_year(named), first, count)
    if day:
        return f"{span.first:%Y-%m}-{day}"
    return f"{span.first:%Y-%m}" if count == 1 else f"{span.first} to {span.last}"


def whole_year(text: str, fiscal: FiscalYears) -> str:
    """Expand a year such as "2022" to "2022-01-01 to 2022-12-31", or to its fiscal dates. Other texts are kept."""
    if not (year := year_in(text)) or not is_year(text):
        return text
    span = dates.months_from(fiscal.first_year(year), fiscal.start, 12)
    return f"{span.first} to {span.last}"


def question_about(text: str, year: YearLabel, shown_start: int | None) -> Question:
    """Return the question of which months the files' years have, with the year in `text` as its example."""
    if year.is_split:
        ways = [FiscalYears(start) for start in range(2, 13)]
    else:
        starts = [shown_start] if shown_start else [4, 7, 10]
        ways = [*(FiscalYears(start, by_end) for start in starts for by_end in (False, True)), CALENDAR]
    answers = {}
    for way in ways:
        span = dates.months_from(way.first_year(year), way.start, 12)
        answers[f"{way.start}{'-ending' if way.named_by_end else ''}"] = Answer(
            f"{write_month(span.first)} to {write_month(span.last)}",
            {"fiscal_start": way.start, "fiscal_ends": way.named_by_end},
        )
    return Question.of("fiscal_start", f"Which months does the year “{text}” have?", answers)
