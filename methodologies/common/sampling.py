"""Functions that draw a sample and suggest its size."""

import hashlib
import math
from collections.abc import Iterable, Mapping

from methodologies.factors.constants import constant
from methodologies.trace.student import student_t_quantile

PROBABILITY = constant("sample_probability")
PRECISION = constant("sample_precision")

SMALLEST = 2
# Standard deviation over mean, assumed until a sample has measured it.
ASSUMED_VARIATION = 0.5


def draw(population: Iterable[str], size: int, seed: int, first_ids: Mapping[str, str] | None = None) -> list[str]:
    """Return the `size` ids for which the SHA-256 hash of "seed:id" is lowest.

    Anyone can repeat the draw without this program, and a larger draw contains every id of a smaller one.
    A renamed member is hashed by its id in `first_ids`, so that renaming neither spoils a draw nor steers one.
    """
    hashed_as = first_ids or {}

    def rank(member: str) -> bytes:
        return hashlib.sha256(f"{seed}:{hashed_as.get(member, member)}".encode()).digest()

    return sorted(sorted(population, key=rank)[:size])


def _precision_per_variation(size: int, population: int) -> float:
    return student_t_quantile(PROBABILITY.value, size - 1) * math.sqrt(1 / size - 1 / population)


def variation_behind(precision: float, size: int, population: int) -> float:
    """Return the coefficient of variation (standard deviation over mean) implied by a sample's precision."""
    return precision / _precision_per_variation(size, population)


def suggested_size(population: int, variation: float = ASSUMED_VARIATION) -> int:
    """Return the smallest sample size that reaches the required precision, given the coefficient of variation."""
    sizes = range(SMALLEST, population)
    return next(
        (size for size in sizes if variation * _precision_per_variation(size, population) <= PRECISION.value),
        population,
    )
