"""Dates as people and programs write them. Of a timestamp, the date as written counts."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from functools import lru_cache

from methodologies.common.days import Span
from monitoring.imports.reader.mapping import Order

TIME = r"(?i)(T\d{2}:?\d{2}|[\s,]+(at\s+)?\d{1,2}:\d{2}).*$"
ORDERS: dict[Order, str] = {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}
SWAPPED = "Day and month look swapped wherever the day is 12 or less: several months have only those days."

# In English, German, French, Spanish, Portuguese, Italian and Dutch. Any start of three letters or more will do.
_MONTHS = (
    "january januar janner janvier enero janeiro gennaio januari",
    "february februar fevrier febrero fevereiro febbraio februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august aout agosto augustus",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre",
)
_FILLERS = re.compile(
    r"\b(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b|\b(of|de|del)\b|(?<=\d)(st|nd|rd|th|er)\b"
)
_IN_A_NAME = re.compile(
    r"(?<!\d)(\d{4}[-_. ]\d\d?[-_. ]\d\d?|\d\d?[-_. ](?:\d\d?|[A-Za-z]{3,9})[-_. ]\d{4}|(?:19|20)\d{6}|"
    r"(?:19|20)\d\d[-_.]?(?:0[1-9]|1[0-2])|(?<![A-Za-z])[A-Za-z]{3,9}[-_ ]\d{4})(?!\d)"
)


@lru_cache(maxsize=1024)
def month_named(word: str) -> int | None:
    plain = "".join(filter(str.isalpha, unicodedata.normalize("NFKD", word).casefold()))
    found = [at for at, names in enumerate(_MONTHS, 1) if any(name.startswith(plain) for name in names.split())]
    return found[0] if len(plain) >= 3 and len(found) == 1 and not re.search(r"\d", word) else None


def _span(year: str, month: str | int, day: str = "") -> Span | None:
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    number = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 70 else 1900)
    with suppress(ValueError, OverflowError):
        first = date(number, int(month), int(day or 1))
        return Span(first, first) if day else Span.month_of(first)
    return None


def meanings_of(text: str) -> dict[Order | None, Span]:
    """The day, month or year that it is in each order; under None where its form leaves no choice."""
    plain = _FILLERS.sub(" ", re.sub(TIME, "", unicodedata.normalize("NFKC", text[:80])).casefold())
    plain = re.sub("[年月日년월일]", "-", plain).strip(" ,.-")
    if not re.fullmatch(r"[\w\s,./\-–']+", plain):
        return {}
    parts = re.findall(r"[0-9]+|[^\W\d_]+", plain)
    numbers, words = [each for each in parts if each.isascii() and each.isdigit()], list(filter(str.isalpha, parts))
    found = _with_a_word(numbers, words, plain) if words else _of_numbers(numbers, plain)
    return {order: span for order, span in found.items() if span}


def _with_a_word(numbers: list[str], words: list[str], plain: str) -> dict[Order | None, Span | None]:
    month = month_named(words[0]) if len(words) == 1 else None
    match numbers:
        # Jan-21 is how spreadsheets write a month. 21 Jan and Jan 21 are days that lack their year.
        case [year] if month and (len(year) == 4 or re.fullmatch(r"\D+[-'/]\d\d", plain)):
            return {None: _span(year, month)}
        case [one, other] if month:
            return {None: _span(one, month, other) if len(one) == 4 else _span(other, month, one)}
    return {}


def _of_numbers(numbers: list[str], plain: str) -> dict[Order | None, Span | None]:
    match numbers:
        case [year] if len(year) == 4 and "1500" <= year <= "2100":
            return {None: Span.year(int(year))}
        case [run] if len(run) in (8, 12, 14) and run[:2] in ("19", "20") and _span(run[:4], run[4:6], run[6:8]):
            return {None: _span(run[:4], run[4:6], run[6:8])}
        case [run] if len(run) == 8:
            return _of_numbers([run[:2], run[2:4], run[4:]], plain)
        case [run] if len(run) == 6 and run[:2] in ("19", "20"):
            return {None: _span(run[:4], run[4:])}
        case [one, other] if 4 in (len(one), len(other)):
            year, month = sorted(numbers, key=len, reverse=True)
            return {None: _span(year, month) if len(month) <= 2 else None}
        case [year, month, day] if len(year) == 4:
            return {None: _span(year, month, day)}
        case [one, two, three] if len(one) <= 2 and len(two) <= 2:
            year_first = _span(one, two, three) if "-" in plain else None
            return {"dmy": _span(three, two, one), "mdy": _span(three, one, two), "ymd": year_first}
    return {}


def date_in_name(name: str) -> str:
    """The one date in a file's or a sheet's name. Of two, neither can be trusted."""
    found = {text.replace("_", "-") for text in _IN_A_NAME.findall(name)}
    dated = [text for text in found if meanings_of(text)]
    return dated[0] if len(dated) == 1 else ""


def heads_a_month(heading: str) -> bool:
    """A spreadsheet keeps a month as its first day."""
    span = meanings_of(heading).get(None)
    return bool(month_named(heading) or (span and span.first.day == 1 and span.days <= 31 and not heading.isdigit()))


def order_in(meanings: Iterable[dict[Order | None, Span]]) -> tuple[list[Order], bool]:
    """The orders that fit every text that fits any, and whether the choice makes a difference."""
    fitting, matters = list(ORDERS), False
    for each in (each for each in meanings if each and None not in each):
        fitting = [order for order in fitting if order in each]
        matters = matters or len(set(each.values())) > 1
    return fitting, matters


def swapped(day: date) -> date:
    return day.replace(month=day.day, day=day.month) if day.day <= 12 else day


def look_swapped(days: set[date]) -> bool:
    """A spreadsheet that expects the other order swaps just the dates that it can. They scatter over the year."""
    if sum(day.day > 12 for day in days) < 3:
        return False
    months = {(day.year, day.month) for day in days}
    return len({(day.year, day.month) for day in map(swapped, days)}) + 3 <= len(months) and (
        len({day.day for day in days if day.day <= 12}) < 12
    )
