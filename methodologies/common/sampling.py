"""Drawing a sample, and saying how large it should be."""

import hashlib
import math
from collections.abc import Iterable

from methodologies.factors.constants import constant
from methodologies.trace.student import student_t_quantile

PROBABILITY = constant("sample_probability")
PRECISION = constant("sample_precision")

SMALLEST = 2
# Standard deviation over mean, assumed until a sample has measured it.
ASSUMED_VARIATION = 0.5


def draw(population: Iterable[str], size: int, seed: int) -> list[str]:
    """The ids whose SHA-256 of "seed:id" is lowest.

    Anyone can repeat that without this program, and a larger draw keeps all of a smaller one.
    """
    ranked = sorted(population, key=lambda member: hashlib.sha256(f"{seed}:{member}".encode()).digest())
    return sorted(ranked[:size])


def _precision_per_variation(size: int, population: int) -> float:
    return student_t_quantile(PROBABILITY.value, size - 1) * math.sqrt(1 / size - 1 / population)


def variation_behind(precision: float, size: int, population: int) -> float:
    """The standard deviation over the mean of a sample that reached that precision."""
    return precision / _precision_per_variation(size, population)


def suggested_size(population: int, variation: float = ASSUMED_VARIATION) -> int:
    """The smallest sample that reaches the precision, if its members vary that much."""
    sizes = range(SMALLEST, population)
    return next(
        (size for size in sizes if variation * _precision_per_variation(size, population) <= PRECISION.value),
        population,
    )
