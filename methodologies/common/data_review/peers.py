"""The test that compares each asset with others of its route or group, to find wrong units and missing fuel."""

from collections.abc import Iterator

import numpy as np

from methodologies.common.checks import doubt
from methodologies.common.data_review.causes import Deviation, findings_of, units_of
from methodologies.common.data_review.findings import Finding
from methodologies.common.data_review.monthly_expectation import DEVIATIONS
from methodologies.common.data_review.months import NO_ENERGY
from methodologies.common.data_review.robust import Positions, groups_of, median, only, spread
from methodologies.common.data_review.table import HISTORY
from methodologies.common.data_review.timing import timing_of
from methodologies.common.data_review.working import WorkingTable
from methodologies.factors.ranges import threshold

UNLIKE_PEERS = doubt(
    "data.peers",
    "Unlike its peers",
    "Over a period, an asset's intensity is far from that of the other assets of its route or group.",
)
_WIDEST = -np.log(threshold("least_share_of_peers"))
_SENTENCE = "{who} used {seen_rate} of {what} in {when}, where {its} peers used {expected_rate}."
_NOTHING = "{who} had no {what} in {when}, where {its} peers would have used about {expected} for {activity}."


def unlike_peers(work: WorkingTable, period: int) -> Iterator[Finding]:
    group = work.source.profile.energies[0]
    if period == HISTORY or not group.tolerances.peers or not len(carriers := work.carriers(group.measures)):
        return
    columns = work.columns(period)
    activity, reference = (work.activity * work.like_for_like)[:, columns], work.reference()[:, columns]
    energy, total = work.equivalent(carriers)[:, columns].sum(axis=1), activity.sum(axis=1)
    intensity = only(np.log(energy / total), total > 0)
    fits_baseline = work.in_range(energy / reference.sum(axis=1))
    daily = only(total / work.days[:, columns].sum(axis=1), total > 0)

    # Where some assets fit the baseline and others do not, those that fit are believed, even if they are fewer.
    level, usual_daily = np.full(len(total), np.nan), np.full(len(total), np.nan)
    for rows in groups_of(work.part_of, 2):
        believed = rows[fits_baseline[rows]] if 5 * fits_baseline[rows].sum() >= len(rows) else rows
        level[rows], usual_daily[rows] = median(intensity[believed], upper=True), median(daily[believed])
    stray = intensity - level
    scatter = np.zeros(len(total))
    for rows in groups_of(work.fleet_of, 2):
        # Faults mostly lower the intensity, so measure the normal scatter on the assets above the median.
        scatter[rows] = spread(only(stray[rows], stray[rows] > 0)) if len(rows) > 5 else 0

    expected = np.exp(level) * total
    least = -np.log1p(-group.tolerances.peers)
    limit = np.clip(DEVIATIONS * scatter, least, _WIDEST)
    for row in np.flatnonzero(np.abs(stray) > 0.7 * least).tolist():
        if _has_odd_unit(work, row, carriers):
            limit[row] = 0.7 * least
    slack = timing_of(work, carriers, columns, activity, reference).slack.max(axis=1)
    is_low = expected - energy > expected * -np.expm1(-limit) + slack
    is_high = energy - expected > expected * np.expm1(2 * limit) + slack
    for rows in groups_of(work.fleet_of, 2):
        # The fleet's own readings may be of a pump that only these assets use.
        if work.shared_out[rows][:, columns].sum() > 0.6 * (expected - energy)[rows[is_low[rows]]].sum():
            is_low[rows] = False

    deviations = []
    for row in np.flatnonzero((is_low | is_high) & (total > 0)).tolist():
        months = columns[activity[row] > 0]
        carrier = work.main_carrier([row], months, carriers)
        shares = activity[row, activity[row] > 0] / total[row]
        missing = (expected[row] - energy[row]) / work.weights[carrier, row] * shares
        seen = work.energy[carrier, row, months]
        if seen.any():
            corrected = seen * max(1 + missing.sum() / seen.sum(), 0)
            deviations.append(
                Deviation(UNLIKE_PEERS, _SENTENCE, row, months, carrier, corrected, daily[row] / usual_daily[row])
            )
        else:
            cause = "The readings are probably lost, or were entered for another asset."
            deviations.append(Deviation(NO_ENERGY, _NOTHING, row, months, carrier, missing, cause=cause))
    yield from findings_of(work, deviations)


def _has_odd_unit(work: WorkingTable, row: int, carriers: Positions) -> bool:
    """Return whether any of a row's readings are in another unit than most of the project's."""
    layers = [work.source.activity, *(work.source.energies[carrier] for carrier in carriers)]
    return any(units_of(layer, [row]) - {layer.units[row]} for layer in layers)
