"""From odometer readings to the distances between them."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from methodologies.common.days import ONE_DAY, Span
from methodologies.common.readings.totals import Total
from methodologies.trace.quantities import EXACT
from methodologies.trace.units import unit


class Step(NamedTuple):
    """Two successive readings of one odometer."""

    before: Total
    after: Total

    @property
    def distance(self) -> Total:
        """An interval in the second reading's stream. It is negative where the odometer went back."""
        stream = self.after.stream
        factor = unit(self.before.stream.unit).factor_to(unit(stream.unit))
        before = EXACT.divide(EXACT.multiply(self.before.amount, factor.numerator), Decimal(factor.denominator))
        span = Span(self.before.span.last + ONE_DAY, self.after.span.last)
        return Total(stream, span, is_interval=True, amount=EXACT.subtract(self.after.amount, before))


def _rank(reading: Total) -> tuple[Fraction, tuple[str, ...]]:
    return Fraction(reading.amount) * unit(reading.stream.unit).scale, reading.stream


def steps(readings: Iterable[Total]) -> list[Step]:
    """By asset and meter. A reading is the value at the end of its day, so a day's highest counts."""
    odometers: defaultdict[tuple[str, str], dict[date, Total]] = defaultdict(dict)
    for reading in readings:
        by_day = odometers[reading.stream.asset, reading.stream.meter]
        same_day = by_day.get(reading.span.last)
        by_day[reading.span.last] = max(reading, same_day, key=_rank) if same_day else reading
    return [
        Step(by_day[before], by_day[after])
        for _, by_day in sorted(odometers.items())
        for before, after in pairwise(sorted(by_day))
    ]
