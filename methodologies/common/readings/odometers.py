"""The conversion of odometer readings into the distances between them, and the search for faulty ones."""

import statistics
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from methodologies.common.days import ONE_DAY, Span
from methodologies.common.readings.totals import Total
from methodologies.factors.ranges import usual_range
from methodologies.trace.quantities import EXACT
from methodologies.trace.units import unit

ODOMETER_LEAP = usual_range("odometer_leap")
FARTHEST_IN_A_DAY = ODOMETER_LEAP.high  # km or miles
# What drivers type when a pump asks for the odometer.
PLACEHOLDERS = frozenset({0, 1, 123, 1234, 12345, 123456, 9999, 99999, 999999})


class OdometerStep(NamedTuple):
    """Two successive readings of one odometer."""

    before: Total
    after: Total

    @property
    def distance(self) -> Total:
        """Return the distance between the two readings as an interval `Total`, negative if the odometer went back.

        It starts the day after `before`, and has the stream and unit of `after`.
        """
        stream = self.after.stream
        factor = unit(self.before.stream.unit).factor_to(unit(stream.unit))
        before = EXACT.divide(EXACT.multiply(self.before.amount, factor.numerator), Decimal(factor.denominator))
        span = Span(self.before.span.last + ONE_DAY, self.after.span.last)
        return Total(stream, span, is_interval=True, amount=EXACT.subtract(self.after.amount, before))


def _rank(reading: Total) -> tuple[Fraction, tuple[str, ...]]:
    return Fraction(reading.amount) * unit(reading.stream.unit).scale, reading.stream


def steps(readings: Iterable[Total]) -> list[OdometerStep]:
    """Pair each odometer reading with the next of the same asset and meter. Of several on one day, the highest counts.

    Readings are taken to be end-of-day values.
    """
    odometers: defaultdict[tuple[str, str], dict[date, Total]] = defaultdict(dict)
    for reading in readings:
        by_day = odometers[reading.stream.asset, reading.stream.meter]
        same_day = by_day.get(reading.span.last)
        by_day[reading.span.last] = max(reading, same_day, key=_rank) if same_day else reading
    return [
        OdometerStep(by_day[before], by_day[after])
        for _, by_day in sorted(odometers.items())
        for before, after in pairwise(sorted(by_day))
    ]


def faulty_readings(days: list[date], values: list[float]) -> set[int]:
    """Return the indices of odometer `values` that look mistyped, such as 15 in `[1000, 1100, 15, 1300]`.

    They are the fewest that must be dropped for the rest to rise, plus placeholders such as 1234 that do not fit, and
    first or last values that imply an impossible daily distance.
    """

    def speed(one: int, other: int) -> float:
        return (values[other] - values[one]) / max((days[other] - days[one]).days, 1)

    kept = _longest_rise({index: value for index, value in enumerate(values) if value not in PLACEHOLDERS})
    usual = statistics.median(map(speed, kept, kept[1:])) if len(kept) > 1 else FARTHEST_IN_A_DAY / 3
    # A wrong first or last value can still be in rising order, so only its speed gives it away.
    while len(kept) > 2 and speed(kept[-2], kept[-1]) > FARTHEST_IN_A_DAY:
        kept.pop()
    while len(kept) > 2 and speed(kept[0], kept[1]) > FARTHEST_IN_A_DAY:
        kept.pop(0)
    # Keep placeholders that fit their neighbours: a new vehicle does start at 0, and any odometer passes 12345 once.
    for index in (index for index, value in enumerate(values) if value in PLACEHOLDERS and kept):
        slot = bisect_right(kept, index)
        around = [*kept[max(slot - 1, 0) : slot], index, *kept[slot : slot + 1]]
        if all(0 <= daily <= max(3 * usual, 100) for daily in map(speed, around, around[1:])):
            kept.insert(slot, index)
    return set(range(len(values))) - set(kept)


def _longest_rise(values: dict[int, float]) -> list[int]:
    """Return the keys of a longest non-decreasing subsequence of the values, found by patience sorting."""
    tops: list[float] = []
    ends: list[int] = []
    before: dict[int, int | None] = {}
    for key, value in values.items():
        pile = bisect_right(tops, value)
        before[key] = ends[pile - 1] if pile else None
        tops[pile : pile + 1], ends[pile : pile + 1] = [value], [key]
    run = ends[-1:]
    while run and (earlier := before[run[-1]]) is not None:
        run.append(earlier)
    return run[::-1]
