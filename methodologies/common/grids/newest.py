"""Which units make the build margin."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from methodologies.common.days import add_years
from methodologies.trace.arithmetic import exceeds

NEWEST = 5
OLDEST_YEARS = 10


@dataclass(frozen=True, eq=False)
class BuildMarginCandidate:
    position: int
    commissioned: date
    generation: float
    is_registered: bool


@dataclass(frozen=True)
class BuildMarginSelection:
    rule: str
    remarks: dict[BuildMarginCandidate, str]  # for all of them, the newest first
    chosen: list[BuildMarginCandidate]


def _given(units: Sequence[BuildMarginCandidate]) -> float:
    return math.fsum(each.generation for each in units)


def _filled(
    chosen: Sequence[BuildMarginCandidate], more: Sequence[BuildMarginCandidate], needed: float
) -> list[BuildMarginCandidate]:
    """The one that crosses the line counts whole."""
    taken, given = list(chosen), _given(chosen)
    for unit in more:
        if not exceeds(needed, given):
            break
        taken.append(unit)
        given += unit.generation
    return taken


def select(units: Sequence[BuildMarginCandidate], needed: float, year: int) -> BuildMarginSelection | None:
    """None where the list is too short to tell: for five units, or for the generation that is needed."""
    by_age = sorted(units, key=lambda each: each.commissioned, reverse=True)
    own = [each for each in by_age if not each.is_registered]
    five, fifth = own[:NEWEST], _filled((), own, needed)
    if exceeds(needed, _given(own)) or (len(own) < NEWEST and exceeds(5 * needed, _given(own))):
        return None
    has_five = exceeds(_given(five), _given(fifth))
    chosen = five if has_five else fifth
    rule = (
        "The five newest give more than the newest 20%."
        if has_five
        else "The newest that give 20% give at least as much as the five newest."
    )
    oldest = add_years(
        max([date(year, 12, 31), *(each.commissioned for each in units if each.generation)]), -OLDEST_YEARS
    )
    old = {each for each in own if each.commissioned < oldest}
    if old.intersection(chosen):
        rule += " Some of them are over ten years old, so registered units come first, and then those, up to 20%."
        registered = [each for each in by_age if each.is_registered]
        chosen = _filled(
            [each for each in chosen if each not in old], [*registered, *(each for each in own if each in old)], needed
        )

    def remark(unit: BuildMarginCandidate) -> str:
        if unit in taken:
            return (
                "Registered, and needed."
                if unit.is_registered
                else "Over ten years old, and needed."
                if unit in old
                else "Among the newest."
            )
        return (
            "A registered CDM project."
            if unit.is_registered
            else "Over ten years old."
            if unit in old
            else "Not needed."
        )

    taken = set(chosen)
    return BuildMarginSelection(rule, {each: remark(each) for each in by_age}, chosen)
