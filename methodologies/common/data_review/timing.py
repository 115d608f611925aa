"""The estimation of each month's energy use from readings that do not line up with months.

A quarterly bill, or a tank that is filled three times a year, says nothing about one month. Its energy is spread over
its months in proportion to the activity. Fuel that is bought at the end of one month may also be burnt in the next, so
each month has a tolerance in GJ, called its "slack".
"""

from dataclasses import dataclass

import numpy as np

from methodologies.common.data_review.robust import (
    Mask,
    Positions,
    Values,
    block_sums,
    groups_of,
    median,
    only,
    shifted,
)
from methodologies.common.data_review.table import HISTORY
from methodologies.common.data_review.working import WorkingTable
from methodologies.common.inputs.readings import ELECTRIC

FEWEST_IN_A_FLEET = 3
_SPARSE = 0.25  # a series with this fraction of empty months, or more, may consist of occasional deliveries
_SEASON = 3  # months in a row with a reading, which occasional deliveries do not usually have
_FULLER = 1.25  # a delivery of this many times its month's use is taken to last several months
_FEW_DELIVERIES = 3  # with more deliveries than this in a month, their sum is close to the month's use
_OVERDUE = 1.8  # a gap between deliveries is suspect above this many times the next longest
_OVERSIZE = 4  # a delivery above this many times the usual one is taken to be more than the tank holds
_NEARLY_ALL = 0.9  # the share of the usual energy above which a few readings are taken to cover all months
_REGULAR_DAYS = 3  # how many days the date of a monthly statement may vary


@dataclass(frozen=True, eq=False)
class ReadingTiming:
    """The result of `timing_of`: estimated energy use and its uncertainty, in arrays of assets by months."""

    energy: Values  # in GJ, with electricity weighted by `electric_worth`
    slack: Values  # the GJ that may belong to a neighbouring month
    from_tank: Mask  # the row's readings are deliveries to a tank or a yard, and not what was used
    is_unjudged: Mask  # the cell's use cannot be judged, as between deliveries or after the last bill


def lacks_in_most_of_fleet(work: WorkingTable, lacks: Mask, is_active: Mask) -> Mask:
    """Return the cells of `lacks`, a mask of missing readings, where most of the fleet lacks that month too.

    Most means at least 3 assets and over 60% of the active ones. One asset may have stood still, but hardly so many.
    """
    widespread = np.zeros(lacks.shape, dtype=bool)
    for rows in groups_of(work.fleet_of, FEWEST_IN_A_FLEET):
        lacking = lacks[rows].sum(axis=0)
        widespread[rows] = (lacking >= FEWEST_IN_A_FLEET) & (lacking > 0.6 * is_active[rows].sum(axis=0))
    return widespread & lacks


def is_evened_out(excess: Values) -> Mask:
    """Return a mask of the months whose excess or shortfall is mostly offset by the month before, after, or both."""
    excess = np.nan_to_num(excess)
    before, after = shifted(excess, 1), shifted(excess, -1)
    left = np.min([np.abs(excess + other) for other in (before, after, before + after)], axis=0)
    return np.asarray(left < 0.45 * np.abs(excess))


def timing_of(
    work: WorkingTable, carriers: Positions, columns: Positions, weight: Values, usual: Values
) -> ReadingTiming:
    """Estimate each month's use of the energies in `carriers`, and the GJ that may belong to a neighbouring month.

    A reading that covers several months is spread over them in proportion to `weight`, such as the distance driven.
    `usual` has the GJ that the baseline suggests for each cell, or NaN.
    """
    source, shape = work.source, weight.shape
    timing = ReadingTiming(np.zeros(shape), np.zeros(shape), np.zeros(shape, dtype=bool), np.zeros(shape, dtype=bool))
    in_one_period = np.diff(work.period_of[columns], prepend=HISTORY - 1) == 0
    is_alone = np.bincount(work.fleet_of)[work.fleet_of, None] == 1
    tank = np.array([asset.ranges.tank for asset in work.assets])[:, None] / work.kilometres[:, None]
    moves = np.array([asset.ranges.tank > 0 for asset in work.assets])[:, None]
    for carrier in carriers:
        layer = source.energies[carrier]
        energy = work.energy[carrier][:, columns] * work.weights[carrier][:, None]
        events = layer.events[:, columns]
        is_dated = events.sum(axis=1, keepdims=True) > 0
        is_active, is_empty = weight > 0, (weight > 0) & (energy == 0) & ~layer.is_read[:, columns]
        is_stored = moves | _is_stored(work, carrier)
        has_fills = is_dated & is_stored & ~_are_statements(work, carrier, columns)
        is_occasional = is_dated & _is_occasional(energy, is_active, is_empty, usual)
        are_few = median(only(events, events > 0))[:, None] <= _FEW_DELIVERIES
        from_tank = (is_occasional & is_stored) | (has_fills & are_few & ~moves)

        # Months that one reading of activity spans are judged together. A month without energy is kept apart if the
        # asset has no fleet or most of its fleet lacks energy too. Otherwise the asset may just have stood still.
        shows = is_empty & (is_alone | lacks_in_most_of_fleet(work, is_empty, is_active))
        joins = layer.joins[:, columns] | (source.activity.joins[:, columns] & ~shows & ~shifted(shows, 1))
        # A delivery, or a bill that comes every few months, is for the months since the one before.
        follows_gap = (is_occasional | from_tank) & shifted(energy == 0, 1) & (work.days[:, columns] > 0)
        joins = (joins & in_one_period) | follows_gap
        block_weight, block_energy = block_sums(weight, joins), block_sums(energy, joins)
        timing.energy[:] += np.where(block_weight > 0, block_energy * weight / block_weight, energy)

        fill = np.nan_to_num(median(only(energy / events, events > 0)))[:, None]
        intensity = np.nan_to_num(energy.sum(axis=1, keepdims=True) / weight.sum(axis=1, keepdims=True))
        months = block_sums(is_active, joins)
        timing.slack[:] += np.where(
            has_fills | from_tank, np.where(moves, np.fmin(fill, tank * intensity), fill) / np.maximum(months, 1), 0
        )
        # A bill from mid-month to mid-month is split by days, although the real use followed the activity.
        uneven = sum(np.abs(weight - shifted(weight, by)) * shifted(np.ones(shape), by) for by in (1, -1))
        timing.slack[:] += layer.is_straddled[:, columns] * intensity * uneven / 4
        timing.from_tank[:] |= from_tank

        # The months after the last bill may simply not have been billed yet.
        is_unbilled = (block_energy == 0) & (months < (months * (block_energy > 0)).max(axis=1, keepdims=True))
        is_all_there = energy.sum(axis=1, keepdims=True) > _NEARLY_ALL * usual.sum(axis=1, keepdims=True)
        timing.is_unjudged[:] |= is_occasional & ((is_unbilled & ~from_tank) | ((block_energy == 0) & is_all_there))
        if from_tank.any():
            is_overdue = _is_longest_by_far(block_weight) if source.profile.activity else months >= 12
            is_oversize = block_sums(energy > _OVERSIZE * fill * events, joins) > 0
            timing.is_unjudged[:] |= from_tank & ~is_overdue & ~is_oversize
    return timing


def _is_longest_by_far(block_weight: Values) -> Mask:
    """Return a mask of the gaps between deliveries that are so long that a delivery may be missing.

    Such a gap has over `_OVERDUE` times the activity (`block_weight`) of any other gap in the same row.
    """
    is_longest = block_weight == block_weight.max(axis=1, keepdims=True)
    others = np.where(is_longest, 0, block_weight).max(axis=1, keepdims=True)
    return np.asarray(is_longest & (others > 0) & (block_weight > _OVERDUE * others))


def _is_stored(work: WorkingTable, carrier: int) -> bool:
    """Return whether the energy is delivered to a tank or a yard, and not through a wire or a pipe."""
    layer = work.source.energies[carrier]
    if not layer.fuel:
        return layer.measure not in ELECTRIC
    return not work.source.project.fuel[layer.fuel].is_piped


def _is_occasional(energy: Values, is_active: Mask, is_empty: Mask, usual: Values) -> Mask:
    """Return a mask of the rows whose readings come only every few months, and are large enough to last that long."""
    has_energy = energy > 0
    is_sparse = is_empty.sum(axis=1) >= _SPARSE * is_active.sum(axis=1)
    if not is_sparse.any():
        return np.asarray(is_sparse[:, None])
    run = block_sums(has_energy, has_energy & shifted(has_energy, 1))
    is_scattered = median(only(run, has_energy)) < _SEASON
    # Months that are simply lost leave readings of a month's size in the others.
    fullness = (energy * has_energy).sum(axis=1) / (usual * has_energy).sum(axis=1)
    return np.asarray(((is_sparse & is_scattered & ~(fullness < _FULLER)) | (is_sparse & (fullness > 2)))[:, None])


def _are_statements(work: WorkingTable, carrier: int, columns: Positions) -> Mask:
    """Return a mask of the rows whose dated readings are monthly totals: one a month, on about the same day."""
    layer = work.source.energies[carrier]
    events = layer.events[:, columns]
    day = layer.last_event[:, columns] - work.source.grid.column_first[columns]
    is_regular = (events == 1) & (np.abs(day - median(day)[:, None]) <= _REGULAR_DAYS)
    return np.asarray(is_regular.sum(axis=1) >= 0.7 * (events > 0).sum(axis=1))[:, None]
