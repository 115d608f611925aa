"""Quantiles of Student's t distribution.

This is all that the product needs of SciPy, which would be a quarter of its installed size. The tests compare the two.
The formulas are those of Abramowitz and Stegun, Handbook of Mathematical Functions, sections 26.5 and 26.7.
"""

import math
from functools import lru_cache
from statistics import NormalDist

_EXPANSION_IS_EXACT_FROM = 1000  # degrees of freedom


@lru_cache(maxsize=1024)
def student_t_quantile(probability: float, degrees_of_freedom: float) -> float:
    """Return the value that Student's t stays below with that probability, or NaN below one degree of freedom."""
    freedom = degrees_of_freedom
    if not (0 < probability < 1 and freedom >= 1):
        return math.nan
    quantile = _expansion(probability, freedom)
    if freedom >= _EXPANSION_IS_EXACT_FROM:
        return quantile
    for _ in range(100):  # Newton's method
        step = (_distribution(quantile, freedom) - probability) / _density(quantile, freedom)
        quantile -= step
        if abs(step) <= 1e-10 * abs(quantile):
            break
    return quantile


def _expansion(probability: float, freedom: float) -> float:
    """Return an approximate quantile, by a series expansion around the normal distribution's quantile."""
    z = NormalDist().inv_cdf(probability)
    terms = (
        z,
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        (79 * z**9 + 776 * z**7 + 1482 * z**5 - 1920 * z**3 - 945 * z) / 92160,
    )
    return math.fsum(term / freedom**power for power, term in enumerate(terms))


def _distribution(t: float, freedom: float) -> float:
    """Return the probability of a value below t, by the faster of two series for the incomplete beta function."""
    x, scale = t**2 / (freedom + t**2), t * _density(t, freedom)
    if x < 0.5:
        return 0.5 + scale * _series((freedom + 1) / 2, 1.5, x)
    tail = scale / freedom * _series((freedom + 1) / 2, freedom / 2 + 1, 1 - x)
    return 1 - tail if t > 0 else -tail


def _series(above: float, below: float, x: float) -> float:
    """Return the hypergeometric function F(above, 1; below; x)."""
    term, total, count = 1.0, 0.0, 0
    while total + term > total:
        total += term
        term *= (above + count) / (below + count) * x
        count += 1
    return total


def _density(t: float, freedom: float) -> float:
    scale = math.exp(math.lgamma((freedom + 1) / 2) - math.lgamma(freedom / 2)) / math.sqrt(freedom * math.pi)
    return scale * math.pow(1 + t**2 / freedom, -(freedom + 1) / 2)
