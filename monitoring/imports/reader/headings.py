"""Headings that name a time, as in a sheet that has a column for each month, day, year or half hour."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from methodologies.common.inputs.fields import FIRST_YEAR, LAST_YEAR
from monitoring.imports.reader import dates, years

_CLOCK = r"\d\d?[:h]\d\d(:00)?( ?[ap]m)?"
_TIME = re.compile(rf"(?i){_CLOCK}( ?(-|–|to) ?{_CLOCK})?|\d\d? ?[ap]m|1 day, 0:00:00")
_NUMBERED = re.compile(r"(?i)(day|d|hh|h|hour|he|period|p|sp|interval)? ?_?(\d\d?)")
_SLOTS_OF_A_DAY = (23, 24, 25, 46, 48, 50, 96)
_ENOUGH_NUMBERS = 7


class Heading(NamedTuple):
    """A heading split into its time or asset and the rest: "Jan 2022 km" has `key` "Jan 2022" and `part` "km"."""

    key: str
    part: str


def _kind_of(key: str) -> str:
    """Return what a heading's key names: "time", "number", "day", "month", "year" or "period", or else ""."""
    if _TIME.fullmatch(key):
        return "time"
    if _NUMBERED.fullmatch(key):
        return "number"
    if years.is_year(key):
        return "year"
    if span := next(iter(dates.meanings_of(key).values()), None):
        if not FIRST_YEAR <= span.first.year <= LAST_YEAR:
            return ""
        return "day" if span.days == 1 else "month" if span.days <= 31 else "period"
    if months := years.months_in(key):
        return "month" if months[1] == 1 else "period"
    return ""


def splits_of(heading: str) -> Iterator[Heading]:
    """Yield each way to split a heading into a possible date or asset (`key`) and the rest, the longest key first."""
    yield Heading(heading, "")
    gaps = list(re.finditer(r"[\s_]+", heading))[:12]
    ways = [Heading(heading[: gap.start()], heading[gap.end() :]) for gap in gaps]
    ways += [Heading(way.part, way.key) for way in ways]
    for inner in re.finditer(r"(?<=\s)(FY)?\d{4}([-/]\d\d)?(?=\s)", heading):  # as in "Generation 2018 (GWh)"
        ways.append(Heading(inner[0], heading[: inner.start()] + heading[inner.end() :].lstrip()))
    for way in sorted(ways, key=lambda way: -len(way.key)):
        yield Heading(way.key.strip("()[],:-– "), way.part.strip(",:-– "))


def asset_splits_of(heading: str) -> Iterator[Heading]:
    """Yield the splits of `splits_of`, and then those with the key in the middle, as in "Steam Boiler 1 (t)"."""
    yield from splits_of(heading)
    gaps = list(re.finditer(r"[\s_]+", heading))[:12]
    for before, after in sorted(combinations(gaps, 2), key=lambda pair: pair[0].end() - pair[1].start()):
        part = f"{heading[: before.start()].strip(',:-– ')} {heading[after.end() :]}"
        yield Heading(heading[before.end() : after.start()].strip(",:-– "), part)


def timed_headings(names: Sequence[str]) -> tuple[str, dict[str, Heading]]:
    """Find the columns that form a series in time, such as "Jan", "Feb", "Mar".

    Return the kind of series, such as "month", and each column's split `Heading`, or ("", {}) if there is none. A
    year's total among months is left out, and so is "Mar (estimate)" beside "Jan" and "Feb".
    """
    timed: dict[str, tuple[str, Heading]] = {}
    for name in names:
        if way := next((way for way in splits_of(name) if _kind_of(way.key)), None):
            timed[name] = _kind_of(way.key), way
    if any(kind == "month" for kind, _ in timed.values()):  # among months, 2011-12 is one too
        timed = {
            name: ("month" if kind == "year" and "-" in way.key and dates.meanings_of(way.key) else kind, way)
            for name, (kind, way) in timed.items()
        }
    parts = Counter((kind, way.part.casefold()) for kind, way in timed.values())
    for kind, _ in Counter(kind for kind, _ in timed.values()).most_common():
        alike = {
            name: way for name, (sort, way) in timed.items() if sort == kind and parts[kind, way.part.casefold()] > 1
        }
        if kind == "number":
            kind, alike = _numbered(alike)  # noqa: PLW2901
        if len({way.key for way in alike.values()}) > 1:
            return kind, alike
    return "", {}


def _numbered(headings: dict[str, Heading]) -> tuple[str, dict[str, Heading]]:
    """Classify headings numbered 1, 2, 3... as "time" (24 or 48, say), "month" (1 to 12) or "day".

    Return that kind and the headings, or ("", {}) if there are too few or they are not consecutive.
    """
    keys = list(dict.fromkeys(way.key for way in headings.values()))
    numbers = [int(re.sub(r"\D", "", key)) for key in keys]
    if len(numbers) < _ENOUGH_NUMBERS or any(later != number + 1 for number, later in pairwise(numbers)):
        return "", {}
    if len(numbers) in _SLOTS_OF_A_DAY:
        return "time", headings
    bare = {name: way._replace(key=re.sub(r"\D", "", way.key)) for name, way in headings.items()}
    return "month" if numbers == list(range(1, 13)) else "day", bare
