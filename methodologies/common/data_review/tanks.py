"""The test for missing fuel deliveries, which looks for gaps between deliveries that no full tank could bridge."""

from collections.abc import Iterator

import numpy as np

from methodologies.common.data_review.findings import Finding, doubt_energy
from methodologies.common.data_review.months import NO_ENERGY
from methodologies.common.data_review.robust import Positions, Values, block_sums, only, shifted
from methodologies.common.data_review.table import HISTORY
from methodologies.common.data_review.timing import timing_of
from methodologies.common.data_review.working import WorkingTable
from methodologies.factors.ranges import threshold

MOST_TANKFULS = threshold("most_tankfuls")
_SENTENCE = "{who} had no delivery of {what} in {when}, where about {expected} was needed for {activity}."
_CAUSE = "That is far more than any one delivery, so deliveries are probably missing."


def run_dry(work: WorkingTable, period: int) -> Iterator[Finding]:
    """Yield a finding for each asset that went without a delivery for far longer than a full tank would last."""
    if period == HISTORY:
        return
    columns = work.columns(period)
    # Only a vehicle's `tank` is set, as the distance that one fill lasts.
    is_stationary = np.array([not asset.ranges.tank for asset in work.assets])[:, None]
    for carrier, layer in enumerate(work.source.energies):
        if work.is_electric[carrier] or not (layer.events[:, columns] * is_stationary).any():
            continue
        demand = _demand(work, carrier, columns)
        timing = timing_of(work, np.array([carrier]), columns, demand, np.full(demand.shape, np.nan))
        delivered = work.energy[carrier][:, columns]
        needed = demand * delivered.sum(axis=1, keepdims=True) / demand.sum(axis=1, keepdims=True)
        # Another fuel may have stood in for this one.
        is_empty = (work.energy[~work.is_electric][:, :, columns].sum(axis=0) == 0) & ~layer.is_read[:, columns]
        is_empty &= work.days[:, columns] > 0
        stretch = block_sums(needed * is_empty, is_empty & shifted(is_empty, 1))
        is_so_far = work.period_of <= period
        largest = np.fmax.reduce(only(layer.gigajoules / layer.events, (layer.events > 0) & is_so_far), axis=1)
        is_dry = is_empty & is_stationary & timing.from_tank & (stretch > MOST_TANKFULS * largest[:, None])
        for row in np.flatnonzero(is_dry.any(axis=1)).tolist():
            cells = (row, columns[is_dry[row]])
            expected = needed[row, is_dry[row]]
            yield doubt_energy(work, NO_ENERGY, _SENTENCE, _CAUSE, cells, carrier, expected, can_fill=True)


def _demand(work: WorkingTable, carrier: int, columns: Positions) -> Values:
    """Return each month's relative need for fuel: its activity or, for a building, that month's use in the history."""
    if work.source.profile.activity:
        return work.activity[:, columns]
    history = work.columns(HISTORY)
    if not len(history):
        return np.full((len(work.assets), len(columns)), np.nan)
    days = work.days[:, history] * 1.0
    used = timing_of(work, np.array([carrier]), history, days, np.full(days.shape, np.nan)).energy
    is_same_month = work.month_of[history, None] == work.month_of[columns]
    return np.asarray(work.days[:, columns] * (used @ is_same_month) / (days @ is_same_month))
