"""Parsing dates as people and programs write them. A timestamp gives its date as written, whatever its time zone."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from functools import lru_cache

from methodologies.common.days import Span
from monitoring.imports.reader.mapping import Era, Order
from monitoring.values.spelling import latin_digits

TIME = r"(?i)(T\d{2}:?\d{2}|[\s,]+(at\s+)?\d{1,2}:\d{2}).*$"
TIME_OF_DAY = r"[1-9]\d?:\d\d|:[1-9]\d|:0[1-9]"  # any but midnight, which programs add to a plain date
TWO_TIMESTAMPS = r":\d\d.*(\d[./-]\d\d?[./-]\d|[A-Za-z]{3}.*\d{4})"
BUDDHIST_LEAD = 543  # the years by which the Buddhist era is ahead
ORDERS: dict[Order, str] = {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}
SWAPPED = "Day and month look swapped wherever the day is 12 or less."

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
_ALSO_WORDS = ("set", "out", "ago", "gen")  # each starts a month's name, and is common in the names of files
MONTH_NAMES = tuple(names.split()[0].capitalize() for names in _MONTHS)
_FILLERS = re.compile(
    r"\b(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b|\b(of|de|del)\b|(?<=\d)(st|nd|rd|th|er)\b"
)
# The pattern is a lookahead, so that "fills-2022" does not use up the start of "2022-01".
_IN_A_NAME = re.compile(
    r"(?<!\d)(?=(\d{4}[-_. ]\d\d?[-_. ]\d\d?|\d\d?[-_. ](?:\d\d?|[A-Za-z]{3,9})[-_. ]\d{4}|(?:19|20)\d{6}|"
    r"(?:19|20)\d\d[-_.]?(?:0[1-9]|1[0-2])|(?:0[1-9]|1[0-2])[-_.](?:19|20)\d\d|"
    r"(?<![A-Za-z])[A-Za-z]{3,9}[-_ ]?\d{4}(?![-_.]\d\d[-_.]\d\d(?!\d))|"
    r"\d{4}[-_ ][A-Za-z]{3,9}(?![A-Za-z])|[Qq][1-4][-_ ]\d{4}|\d{4}[-_ ]?[Qq][1-4])(?!\d))"
)
_UNTIL = re.compile(r"\s+(?:to|until|till|through|thru|bis|au|al|a)\s+|\s*[-–—~/]\s*", re.IGNORECASE)
_QUARTER = re.compile(r"q([1-4])\W*(\d{4})|(\d{4})\W*q([1-4])")

Meanings = dict[Order | None, Span]


@lru_cache(maxsize=1024)
def month_named(word: str) -> int | None:
    plain = "".join(filter(str.isalpha, unicodedata.normalize("NFKD", word).casefold()))
    months = [month for month, names in enumerate(_MONTHS, 1) if any(name.startswith(plain) for name in names.split())]
    return months[0] if len(plain) >= 3 and len(months) == 1 and not re.search(r"\d", word) else None


def _year(written: str, era: Era | None) -> int:
    number = int(written)
    if len(written) == 2 and era == "buddhist":
        return 2500 + number - BUDDHIST_LEAD
    if len(written) == 2 or (number < 100 and era == "short"):
        return number + (2000 if number < 70 else 1900)
    # No record is from the 26th century, so such a year can only be Buddhist.
    return number - BUDDHIST_LEAD if 2500 <= number < 2600 else number


def _span(era: Era | None, year: str, month: str | int, day: str = "") -> Span | None:
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    with suppress(ValueError, OverflowError):
        first = date(_year(year, era), int(month), int(day or 1))
        return Span(first, first) if day else Span.month_of(first)
    return None


def months_from(year: int, month: int, count: int) -> Span:
    """Return the span of `count` whole months from the given month. A month above 12 is in a later year."""
    first, last = (date(year + offset // 12, offset % 12 + 1, 1) for offset in (month - 1, month + count - 2))
    return Span(first, Span.month_of(last).last)


@lru_cache(maxsize=4096)
def meanings_of(text: str, era: Era | None = None) -> Meanings:
    """Return each possible `Span` of a date text, keyed by its order: "03/04/2022" has a "dmy" and an "mdy" span.

    A text such as "3 Apr 2022" has one span, under the key None. A text that is no date gives {}.
    """
    text = latin_digits(unicodedata.normalize("NFKC", text[:100]))
    if re.search(TWO_TIMESTAMPS, text):
        return _of_two(text, era) or _of_one(text, era)
    return _of_one(text, era) or _of_two(text, era)


def _of_two(text: str, era: Era | None) -> Meanings:
    """Read a period such as "15/01/2022 - 14/02/2022" or "Jan to Mar 2022"."""
    text = re.sub(r"(?i)^(from|vom|du)\s+", "", text)
    for parting in _UNTIL.finditer(text):
        left, right = text[: parting.start()], text[parting.end() :]
        if not (lasts := _of_one(right, era)) or right.isdigit():
            continue
        firsts = {} if left.isdigit() else _of_one(left, era)
        if not firsts and None in lasts and re.search(r"[^\W\d]{3}", right):
            firsts = _start_before(left, lasts[None], era)
        spans = {}
        for order in (firsts.keys() | lasts.keys()) - {None} or {None}:
            first, last = firsts.get(None) or firsts.get(order), lasts.get(None) or lasts.get(order)
            if first and last and first.first <= last.last:
                is_session = ":" in left and (last.last - first.first).days <= 1  # even if it runs past midnight
                spans[order] = first if is_session else Span(first.first, last.last)
        if spans:
            return {order: spans[order] for order in (None, *ORDERS) if order in spans}
    return {}


def _start_before(text: str, end: Span, era: Era | None) -> Meanings:
    """Parse the "Jan" of "Jan to Mar 2022", or the "3" of "3 to 9 May 2022", taking what it lacks from `end`."""
    if re.fullmatch(r"\d\d?\.?", text) and end.days == 1:
        day = _span(era, str(end.last.year), end.last.month, text.rstrip("."))
        return {None: day} if day else {}
    for year in (end.last.year, end.last.year - 1):
        start = _of_one(f"{text} {year}", era).get(None)
        if start and start.first <= end.first and re.search(r"[^\W\d]{3}", text):
            return {None: start}
    return {}


def _of_one(text: str, era: Era | None) -> Meanings:
    plain = _FILLERS.sub(" ", re.sub(TIME, "", text).casefold())
    plain = re.sub("[年月日년월일]", "-", plain).strip(" ,.-")
    if not re.fullmatch(r"[\w\s,./\-–']+", plain):
        return {}
    if quarter := _QUARTER.fullmatch(plain):
        year, number = _year(quarter[2] or quarter[3], era), int(quarter[1] or quarter[4])
        return {None: months_from(year, 3 * number - 2, 3)} if 1500 <= year <= 2100 else {}
    parts = re.findall(r"[0-9]+|[^\W\d_]+", plain)
    numbers, words = [part for part in parts if part.isascii() and part.isdigit()], list(filter(str.isalpha, parts))
    spans = _with_a_word(numbers, words, plain, era) if words else _of_numbers(numbers, plain, era)
    return {order: span for order, span in spans.items() if span}


def _with_a_word(numbers: list[str], words: list[str], plain: str, era: Era | None) -> dict[Order | None, Span | None]:
    month = month_named(words[0]) if len(words) == 1 else None
    match numbers:
        # Jan-21 is how spreadsheets write a month. 21 Jan and Jan 21 are days that lack their year.
        case [year] if month and (len(year) == 4 or re.fullmatch(r"\D+[-'/]\d\d", plain)):
            return {None: _span(era, year, month)}
        case [one, other] if month:
            return {None: _span(era, one, month, other) if len(one) == 4 else _span(era, other, month, one)}
    return {}


def _of_numbers(numbers: list[str], plain: str, era: Era | None) -> dict[Order | None, Span | None]:
    match numbers:
        case [year] if len(year) == 4 and 1500 <= _year(year, None) <= 2100:
            return {None: Span.year(_year(year, None))}
        case [run] if len(run) in (8, 12, 14) and run[:2] in ("19", "20") and _span(era, run[:4], run[4:6], run[6:8]):
            return {None: _span(era, run[:4], run[4:6], run[6:8])}
        case [run] if len(run) == 8:
            return _of_numbers([run[:2], run[2:4], run[4:]], plain, era)
        case [run] if len(run) == 6 and run[:2] in ("19", "20"):
            return {None: _span(era, run[:4], run[4:])}
        case [one, other] if 4 in (len(one), len(other)):
            year, month = sorted(numbers, key=len, reverse=True)
            return {None: _span(era, year, month) if len(month) <= 2 else None}
        case [year, month, day] if len(year) == 4:
            return {None: _span(era, year, month, day)}
        case [one, two, three] if len(one) <= 2 and len(two) <= 2:
            year_first = _span(era, one, two, three) if "-" in plain else None
            return {"dmy": _span(era, three, two, one), "mdy": _span(era, three, one, two), "ymd": year_first}
    return {}


def date_in_name(name: str) -> str:
    """Return the date in a file's or a sheet's name, or "" if there is none or more than one."""
    dated, used_until = set(), 0
    for match in _IN_A_NAME.finditer(name):
        if _is_word_and_year(match[1], name):
            continue
        if match.start() >= used_until and meanings_of(text := match[1].replace("_", "-")):
            dated.add(text)
            used_until = match.end(1)
    words = (word for word in re.findall(r"[^\W\d_]+", name) if word.casefold() not in _ALSO_WORDS)
    months = set(map(month_named, words)) - {None}  # two of them are a range, as in "Jan-Mar 2022"
    return dated.pop() if len(dated) == 1 and len(months) < 2 else ""


def _is_word_and_year(text: str, name: str) -> bool:
    """Return whether a part of a name, such as "out 2022" in "fuel out 2022", only looks like a month and its year.

    If it is the whole name, as with a sheet for each month, it is taken to be one.
    """
    parts = re.findall(r"[^\W\d_]+|\d+", text)
    is_whole = re.sub(r"\.[A-Za-z]{3,4}$", "", name).strip() == text
    return len(parts) == 2 and any(part.casefold() in _ALSO_WORDS for part in parts) and not is_whole


def heads_a_month(heading: str) -> bool:
    """Return whether a heading names a month. The 1st of a month counts, as that is how spreadsheets store months."""
    span = meanings_of(heading).get(None)
    return bool(month_named(heading) or (span and span.first.day == 1 and span.days <= 31 and not heading.isdigit()))


def order_in(meanings: Iterable[Meanings]) -> tuple[list[Order], bool]:
    """Return the orders, such as "dmy", in which all the dates are valid, and whether any date is ambiguous."""
    fitting, matters = list(ORDERS), False
    for spans in (spans for spans in meanings if spans and None not in spans):
        fitting = [order for order in fitting if order in spans]
        matters = matters or len(set(spans.values())) > 1
    return fitting, matters


def swapped(day: date) -> date:
    return day.replace(month=day.day, day=day.month) if day.day <= 12 else day


def look_swapped(days: set[date]) -> bool:
    """Return whether a spreadsheet seems to have swapped day and month in those dates whose day is 12 or less.

    That scatters one month's dates over the year, so the sign is that swapping back leaves at least three fewer months.
    """
    if sum(day.day > 12 for day in days) < 3:
        return False
    months = {(day.year, day.month) for day in days}
    return len({(day.year, day.month) for day in map(swapped, days)}) + 3 <= len(months) and (
        len({day.day for day in days if day.day <= 12}) < 12
    )
