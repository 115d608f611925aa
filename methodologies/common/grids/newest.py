"""The selection of a grid's newest power units, whose emissions per MWh are its build margin."""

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
    remarks: dict[BuildMarginCandidate, str]  # why each unit is or is not chosen, newest first
    chosen: list[BuildMarginCandidate]


def _given(units: Sequence[BuildMarginCandidate]) -> float:
    return math.fsum(unit.generation for unit in units)


def _filled(
    chosen: Sequence[BuildMarginCandidate], more: Sequence[BuildMarginCandidate], needed: float
) -> list[BuildMarginCandidate]:
    """Return `chosen`, extended with power units from `more` until their total generation reaches `needed`.

    The last unit added counts in full, even if it takes the total beyond `needed`.
    """
    taken, given = list(chosen), _given(chosen)
    for unit in more:
        if not exceeds(needed, given):
            break
        taken.append(unit)
        given += unit.generation
    return taken


def select(units: Sequence[BuildMarginCandidate], needed: float, year: int) -> BuildMarginSelection | None:
    """Select the newest units for the build margin, or return None if too few are listed.

    The units that are not registered CDM projects must generate at least `needed`, which is 20% of the grid's
    generation outside the CDM. There must also be five of them, unless fewer supply the whole grid.
    """
    by_age = sorted(units, key=lambda unit: unit.commissioned, reverse=True)
    non_cdm = [unit for unit in by_age if not unit.is_registered]
    newest_five, newest_fifth = non_cdm[:NEWEST], _filled((), non_cdm, needed)
    if exceeds(needed, _given(non_cdm)) or (len(non_cdm) < NEWEST and exceeds(5 * needed, _given(non_cdm))):
        return None
    has_five = exceeds(_given(newest_five), _given(newest_fifth))
    chosen = newest_five if has_five else newest_fifth
    rule = (
        "The five newest give more than the newest 20%."
        if has_five
        else "The newest that give 20% give at least as much as the five newest."
    )
    oldest = add_years(
        max([date(year, 12, 31), *(unit.commissioned for unit in units if unit.generation)]), -OLDEST_YEARS
    )
    old = {unit for unit in non_cdm if unit.commissioned < oldest}
    if old.intersection(chosen):
        rule += " Some of them are over ten years old, so registered units come first, and then those, up to 20%."
        registered = [unit for unit in by_age if unit.is_registered]
        chosen = _filled(
            [unit for unit in chosen if unit not in old],
            [*registered, *(unit for unit in non_cdm if unit in old)],
            needed,
        )

    def remark(unit: BuildMarginCandidate) -> str:
        if unit.is_registered:
            return "Registered, and needed." if unit in taken else "A registered CDM project."
        if unit in old:
            return "Over ten years old, and needed." if unit in taken else "Over ten years old."
        return "Among the newest." if unit in taken else "Not needed."

    taken = set(chosen)
    return BuildMarginSelection(rule, {unit: remark(unit) for unit in by_age}, chosen)
