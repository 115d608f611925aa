"""The seasonal pattern of a building's energy use, derived from its history."""

import numpy as np

from methodologies.common.data_review.robust import Mask, Positions, Values, median
from methodologies.common.data_review.table import HISTORY
from methodologies.common.data_review.timing import timing_of
from methodologies.common.data_review.working import WorkingTable


def seasonal_days(work: WorkingTable, carriers: Positions) -> tuple[Values, Mask]:
    """Return each cell's seasonal weight, and a mask of the rows whose history is detailed enough to show seasons.

    A January's weight is its days times the median daily use in the history's Januaries. Where that use is unknown,
    the weight is just the days.
    """
    history = work.columns(HISTORY)
    days = work.days[:, history] * 1.0
    if not len(history):
        return work.days * 1.0, np.zeros(len(work.assets), dtype=bool)
    timing = timing_of(work, carriers, history, days, np.full(days.shape, np.nan))
    daily = timing.energy / days
    by_month = np.stack([median(daily[:, work.month_of[history] == month]) for month in range(12)], axis=1)
    is_known = (by_month.sum(axis=1) > 0) & ~timing.from_tank.any(axis=1)
    # A history of quarterly bills shows the seasons of quarterly bills, but not those of monthly ones.
    longest = np.max([work.source.energies[carrier].longest for carrier in carriers], axis=0)
    is_finer = longest[:, history].max(axis=1) < 1.5 * np.maximum(longest[:, work.period_of != HISTORY].max(axis=1), 31)
    return work.days * np.where(is_known[:, None], by_month[:, work.month_of], 1), is_known & is_finer
