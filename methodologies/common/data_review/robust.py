"""NumPy helpers and outlier-resistant statistics. The statistics work along the last axis and ignore NaN."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]
Mask = NDArray[np.bool_]
Positions = NDArray[np.int64]

_DEVIATIONS_PER_MAD = 1.4826  # of a normal distribution
_NOISE_OF_A_BEND = 1.5**0.5  # a bend (a value less the mean of its neighbours) scatters this much more than a value
_WIDEST_NOISE = 1.5  # times the spread of the values themselves


def only(values: NDArray[Any], where: Mask) -> Values:
    """Return the values with NaN wherever the condition does not hold."""
    return np.where(where, values, np.nan)


def count(values: Values) -> Positions:
    return np.asarray(np.isfinite(values).sum(axis=-1))


def median(values: Values, *, upper: bool = False) -> Values:
    """Return the median, or NaN where there is no value. With `upper`, take the higher of two middle values."""
    if not values.shape[-1]:
        return np.full(values.shape[:-1], np.nan)
    ordered, known = np.sort(only(values, np.isfinite(values)), axis=-1), count(values)[..., None]
    high = np.take_along_axis(ordered, known // 2, axis=-1)[..., 0]
    if upper:
        return high
    return np.asarray((np.take_along_axis(ordered, np.maximum(known - 1, 0) // 2, axis=-1)[..., 0] + high) / 2)


def spread(deviations: Values) -> Values:
    """Estimate the standard deviation as 1.4826 × the median absolute deviation (MAD), or 0 if there is no value."""
    return np.nan_to_num(_DEVIATIONS_PER_MAD * median(np.abs(deviations)))


def noise(series: Values) -> Values:
    """Estimate the standard deviation of month-to-month noise, from each value less the mean of its two neighbours.

    Seasons and lasting changes of level barely affect this estimate.
    """
    bends = series[..., 1:-1] - (series[..., :-2] + series[..., 2:]) / 2
    # One faulty value spoils three bends, which in a short series can be most of them.
    widest = _WIDEST_NOISE * spread(series - median(series)[..., None])
    return np.asarray(np.minimum(spread(bends) / _NOISE_OF_A_BEND, widest))


def groups_of(labels: Positions, at_least: int = 1) -> Iterator[Positions]:
    """Yield the indices of each label that occurs `at_least` times or more. `[7, 8, 7]` gives `[0, 2]` and `[1]`."""
    order = np.argsort(labels, kind="stable")
    _, starts, sizes = np.unique(labels[order], return_index=True, return_counts=True)
    for start, size in zip(starts[sizes >= at_least], sizes[sizes >= at_least], strict=True):
        yield order[start : start + size]


def block_sums(values: NDArray[Any], joins: Mask) -> Values:
    """Replace each value by the sum of its block. A true in `joins` joins a cell to the one on its left.

    For example, the row `[1, 2, 4]` with the joins `[False, True, False]` gives `[3, 3, 4]`.
    """
    starts = ~joins
    starts[:, :1] = True
    blocks = np.cumsum(starts.ravel()) - 1
    return np.asarray(np.bincount(blocks, weights=values.ravel())[blocks].reshape(values.shape), dtype=float)


def shifted(values: NDArray[Any], by: int) -> NDArray[Any]:
    """Return the array shifted one column to the right (`by=1`) or left (`by=-1`), with zeros in the vacated column."""
    moved = np.roll(values, by, axis=-1)
    moved[..., 0 if by > 0 else -1] = 0
    return moved


def rows_with(cells: Mask) -> Mask:
    """Return a mask of the rows that have a true cell."""
    return np.asarray(cells.any(axis=-1))


def last_in_row(cells: Mask) -> Mask:
    """Return a mask in which only the last true cell of each row remains true."""
    return np.asarray(cells & (np.cumsum(cells[:, ::-1], axis=1)[:, ::-1] == 1))
