"""The statistics of monetary-unit sampling, in which each tonne that rests on a reading has the same chance.

A reading's *size* is the tonnes that rest on it, and its *error rate* is its error in tonnes divided by its size
(auditors say "tainting"). An error is below 0 where the reductions are overstated.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from methodologies.factors.constants import constant

CONFIDENCE = constant("sampling_confidence").value
_EXPANSION = constant("sampling_expansion").value


class CheckedUnit(NamedTuple):
    """A reading that was drawn and checked."""

    size: float
    rate: float


def _chance_of_at_most(count: int, mean: float) -> float:
    """Return the Poisson probability of no more than `count` events, where `mean` are expected."""
    return math.fsum(math.exp(events * math.log(mean) - mean - math.lgamma(events + 1)) for events in range(count + 1))


def could_be_chance(hits: int, draws: int, share: float) -> bool:
    """Return whether so many of the draws might well fall in a part that has this `share` of the population."""
    if not (hits and share):
        return not hits
    return _chance_of_at_most(hits - 1, draws * share) <= CONFIDENCE


@cache
def confidence_factor(errors: int) -> float:
    """Return the Poisson mean at which no more than `errors` turn up with the probability 1 − `CONFIDENCE`.

    It is 3.00 for none, 4.74 for one and 6.30 for two.
    """

    low, high = float(errors), 2.0 * errors + 10
    while high - low > 1e-7:
        middle = (low + high) / 2
        if _chance_of_at_most(errors, middle) > 1 - CONFIDENCE:
            low = middle
        else:
            high = middle
    return high


def representative(checked: Sequence[CheckedUnit], unchecked: float) -> list[CheckedUnit]:
    """Return the readings that stand for the `unchecked` tonnes, without those so large that any sample has them."""
    remaining = sorted(checked)
    population = unchecked + math.fsum(unit.size for unit in remaining)
    while remaining and remaining[-1].size * len(remaining) >= population:
        population -= remaining.pop().size
    return remaining


def projected_error(checked: Sequence[CheckedUnit], unchecked: float) -> float:
    """Return the most likely error in the `unchecked` tonnes: those tonnes times the sample's mean error rate."""
    units = representative(checked, unchecked) or checked
    return unchecked * math.fsum(unit.rate for unit in units) / len(units) if units else 0.0


def overstatement_bound(checked: Sequence[CheckedUnit], unchecked: float) -> float:
    """Return the Stringer bound: the most by which the `unchecked` tonnes overstate the reductions, as a size.

    It holds at `CONFIDENCE`, provided that no unchecked reading is wrong by more than its size.
    """
    units = representative(checked, unchecked)
    if not units:
        return unchecked
    rates = sorted((-unit.rate for unit in units if unit.rate < 0), reverse=True)
    increments = (
        rate * (confidence_factor(rank) - confidence_factor(rank - 1)) for rank, rate in enumerate(rates, start=1)
    )
    return unchecked * min((confidence_factor(0) + math.fsum(increments)) / len(units), max([1.0, *rates]))


def sample_size(population: float, readings: int, tolerable: float, expected: float = 0) -> int | None:
    """Return how many of the readings to check for the bound to come within `tolerable`, or None if no number will do.

    `population` is their total size, and `expected` the overstatement that is expected in them, as a size.
    """
    room = tolerable - _EXPANSION * expected
    if room <= 0:
        return None
    among_countless = confidence_factor(0) * population / room
    return math.ceil(among_countless * readings / (among_countless + readings))
