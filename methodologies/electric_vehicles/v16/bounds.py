"""The 95% confidence bounds of a sample's mean, and the warning that the sample is too small."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from methodologies.common import sampling
from methodologies.common.checks import Checks, warning
from methodologies.electric_vehicles.v16 import equations
from methodologies.electric_vehicles.v16.constants import BOUND_PROBABILITY
from methodologies.trace.arithmetic import exceeds
from methodologies.trace.equations import Equation
from methodologies.trace.figures import Figure, Place
from methodologies.trace.sources import Address
from methodologies.trace.student import student_t_quantile
from methodologies.trace.wording import write_percent

IMPRECISE = warning(
    "sample.precision",
    "Sample is not precise enough",
    "A sample misses 10% precision at 90% confidence. Its 95% bound counts all the same.",
)
_LARGEST_SUGGESTION = 100_000


@dataclass(frozen=True)
class Sample:
    """At least two values of one quantity, from vehicles that were drawn at random."""

    place: Place
    values: Sequence[Figure]

    def lower_bound(self, symbol: str, label: str) -> Figure:
        return self._bound(equations.lower_bound, symbol, f"{label}, at its lower 95% bound")

    def upper_bound(self, symbol: str, label: str) -> Figure:
        return self._bound(equations.upper_bound, symbol, f"{label}, at its upper 95% bound")

    def _bound(self, bound: Equation, symbol: str, label: str) -> Figure:
        margin = equations.margin(self.place, self.values, BOUND_PROBABILITY)
        return bound.named(bound.name, symbol, label)(self.place, self.values, margin)

    def check_precision(self, checks: Checks, about: Address, what: str, population: float = math.inf) -> None:
        """Warn if the mean's margin of error exceeds 10% at 90% confidence.

        `what` is a plural for the message, such as "measurements".
        """
        if not all(value.known for value in self.values):
            return
        values, size = [value.to(self.values[0].unit.name) for value in self.values], len(self.values)
        if (average := statistics.fmean(values)) <= 0:
            return
        variation = statistics.stdev(values) / average
        error = variation * math.sqrt(max(1 / size - 1 / population, 0))
        precision = student_t_quantile(sampling.PROBABILITY.value, size - 1) * error
        if exceeds(precision, sampling.PRECISION.value):
            enough = sampling.suggested_size(int(min(population, _LARGEST_SUGGESTION)), variation)
            checks.add(
                IMPRECISE,
                f"The {size:,} {what} give a precision of {write_percent(precision)}, not "
                f"{write_percent(sampling.PRECISION.value)}. A sample of about {enough:,} would reach it, and would "
                "narrow the 95% bound that counts.",
                about,
            )
