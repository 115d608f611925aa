"""Tests for implausible distances: odometer readings that leap, and too many kilometres in a day."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from methodologies.common.checks import UNUSUAL, doubt
from methodologies.common.data_review.causes import KM_PER_MILE, known_mistake, units_of
from methodologies.common.data_review.findings import Finding, doubt_activity
from methodologies.common.data_review.months import ODD_MONTH
from methodologies.common.data_review.peers import UNLIKE_PEERS
from methodologies.common.data_review.robust import Positions, Values, groups_of, median, only
from methodologies.common.data_review.table import HISTORY
from methodologies.common.data_review.working import WorkingTable
from methodologies.common.readings.odometers import FARTHEST_IN_A_DAY, PLACEHOLDERS, OdometerStep, faulty_readings
from methodologies.common.readings.totals import Total
from methodologies.trace.units import unit
from methodologies.trace.wording import write_day, write_quantity

ODOMETER_LEAP = doubt(
    "data.odometer_leap",
    "Odometer leaps",
    "An odometer reading is too far from its neighbours for any vehicle, or is a placeholder such as 0 or 1234.",
)

_LIKE_MILES = 1.15  # a vehicle that is read in miles is doubted above this many times its peers' distance
_SLIPPED = 4  # a month is doubted above this many times the vehicle's usual daily distance


def impossible_distances(work: WorkingTable, period: int) -> Iterator[Finding]:
    if period == HISTORY or not np.isfinite(work.kilometres).any():
        return
    columns = work.columns(period)
    yield from _odometer_leaps(work, columns)
    yield from _unsupported(work, columns)
    ranges = [asset.ranges.daily_distance for asset in work.assets]
    highest = np.array([daily.high if daily else np.nan for daily in ranges]) / work.kilometres
    # A few days are too short to say how far a vehicle goes over a month.
    too_far = work.activity_of(slice(None), columns) > highest[:, None] * np.maximum(work.days[:, columns], 7)
    for row in np.flatnonzero(too_far.any(axis=1) & ~work.is_pool).tolist():
        months, usual = columns[too_far[row]], ranges[row]
        assert usual
        expected = _supported_distance(work, row, months)
        times = work.activity_of(row, months).sum() / expected.sum()
        limit = f"No more than {write_quantity(usual.high, usual.unit)} is usual for {work.assets[row].ranges.kind}."
        cause = known_mistake("distance", times, units_of(work.source.activity, [row]))
        cause = cause or "The distance may be in a wrong unit, or be that of several vehicles."
        sentence = "{who} drove {seen_rate} in {when}, where about {expected_rate} was expected."
        finding = doubt_activity(
            work,
            UNUSUAL,
            sentence,
            f"{limit} {cause}",
            (row, months),
            np.minimum(expected, highest[row] * work.days[row, months]),
        )
        if times < 1.3:  # the energy is about as excessive as the distance, so scale it down too
            for carrier, energy in enumerate(work.energy):
                finding.tonnes[:] += work.set_energy(
                    row, months, carrier, energy[row, months] * finding.expected / finding.seen
                )
        yield finding


def _supported_distance(work: WorkingTable, row: int, columns: Positions) -> Values:
    """Estimate the distance driven in each of `columns`, as the energy used over the route's or group's median GJ/km.

    If no energy was read, use the typical daily distance instead.
    """
    energy = work.equivalent(np.arange(len(work.energy)))
    peers = work.part_of == work.part_of[row]
    intensities = only(energy / work.activity, energy > 0)
    intensities[row, columns] = np.nan
    intensity = median(intensities[peers][:, : columns[-1] + 1].ravel())
    if not np.isfinite(intensity):
        intensity = median(work.reference()[row, columns] / work.activity[row, columns]) * work.energy_shares[1, row]
    supported = energy[row, columns] / intensity
    usual = work.assets[row].ranges.daily_distance
    if supported.sum() > 0 or usual is None:
        return np.asarray(supported)
    others = np.flatnonzero(work.period_of <= work.period_of[columns[-1]])
    daily = (work.activity_of(slice(None), others) / work.days[:, others])[peers]
    typical = median(only(daily, (daily > 0) & (daily * work.kilometres[row] < usual.high)).ravel())
    return np.asarray(np.nan_to_num(typical, nan=usual.usual / work.kilometres[row]) * work.days[row, columns])


def _unsupported(work: WorkingTable, columns: Positions) -> Iterator[Finding]:
    """Yield findings for vehicles whose energy is only read for the whole fleet, so that only distance can be tested.

    It finds km entered as miles, and months with over `_SLIPPED` times the vehicle's usual daily distance.
    """
    layer, days = work.source.activity, work.days[:, columns]
    daily = work.activity_of(slice(None), columns) / days
    own_usual = median(only(daily, daily > 0))
    peers_usual, in_miles = np.full(len(daily), np.nan), np.zeros(len(daily), dtype=bool)
    for row, accounts in enumerate(layer.accounts):
        in_miles[row] = any(account.stream.unit == "mi" for account in accounts)
    for rows in groups_of(work.part_of if (np.bincount(work.part_of, ~in_miles) > 0).all() else work.fleet_of, 2):
        peers_usual[rows] = median(own_usual[rows[~in_miles[rows]]])

    is_pooled = work.is_pooled[:, columns]
    seems_miles = in_miles & (own_usual > _LIKE_MILES * peers_usual) & is_pooled.any(axis=1)
    for row in np.flatnonzero(seems_miles).tolist():
        cols = columns[daily[row] > 0]
        sentence = "{who} drove {seen_rate} in {when}, and would fit {its} peers with {expected_rate}."
        cause = known_mistake(layer.label, KM_PER_MILE, {"mi"})
        yield doubt_activity(
            work, UNLIKE_PEERS, sentence, cause, (row, cols), work.activity_of(row, cols) / KM_PER_MILE
        )
    is_slipped = is_pooled & (daily > _SLIPPED * own_usual[:, None]) & (days > 7) & ~seems_miles[:, None]
    for row, col in np.argwhere(is_slipped).tolist():
        sentence = "{who} drove {seen_rate} in {when}, where {its} other months have {expected_rate}."
        cause = known_mistake(layer.label, daily[row, col] / own_usual[row], ())
        cause = cause or "A reading is probably too high, or belongs to another month."
        yield doubt_activity(work, ODD_MONTH, sentence, cause, (row, columns[[col]]), own_usual[row] * days[row, [col]])


def _odometer_leaps(work: WorkingTable, columns: Positions) -> Iterator[Finding]:
    source = work.source
    last_day = source.columns[columns[-1]].span.last
    for row, asset in enumerate(work.assets):
        steps = source.ledger.steps(asset.subject)
        if not steps or not _may_leap(work, row, steps):
            continue
        for step, reading in _leaps([step for step in steps if step.before.span.last < last_day]):
            first, last = (day.toordinal() for day in step.distance.span)
            inside = np.minimum(source.grid.last_day[row, columns], last) >= np.maximum(
                source.grid.first_day[row, columns], first
            )
            cols = columns[inside & (work.activity_of(row, columns) > 0)]
            if (
                len(cols)
                and (expected := _supported_distance(work, row, cols)).sum() < work.activity_of(row, cols).sum()
            ):
                value = write_quantity(float(reading.amount), reading.stream.unit, 12)
                cause = f"The odometer reading of {value} on {write_day(reading.span.last)} is probably mistyped."
                sentence = "{who} drove {seen} in {when} by the odometer, where about {expected} was expected."
                yield doubt_activity(work, ODOMETER_LEAP, sentence, cause, (row, cols), expected)


def _may_leap(work: WorkingTable, row: int, steps: Sequence[OdometerStep]) -> bool:
    """Return whether the odometer might have a leap, as a quick filter before the slower search in `_leaps`."""
    if steps[0].before.amount in PLACEHOLDERS or steps[-1].after.amount in PLACEHOLDERS:
        return True
    arrays = (account.array for account in work.source.activity.accounts[row])
    return any((array[:, 3] > FARTHEST_IN_A_DAY / 2 * (array[:, 1] - array[:, 0] + 1)).any() for array in arrays)


def _leaps(steps: Sequence[OdometerStep]) -> Iterator[tuple[OdometerStep, Total]]:
    """Yield `(step, reading)` for each faulty odometer reading that begins or ends a step.

    A step is the distance between two consecutive readings of one odometer.
    """
    for _, of_meter in groupby(steps, lambda step: step.after.stream.meter):
        meter_steps = list(of_meter)
        readings = [meter_steps[0].before, *(step.after for step in meter_steps)]
        values = [
            float(reading.amount) * float(unit(reading.stream.unit).factor_to(unit(readings[0].stream.unit)))
            for reading in readings
        ]
        faulty = faulty_readings([reading.span.last for reading in readings], values)
        for index, step in enumerate(meter_steps):
            is_leap = values[index + 1] - values[index] > FARTHEST_IN_A_DAY * (step.distance.span.days + 1)
            if index in faulty and len(meter_steps) > 1:
                yield step, step.before
            elif is_leap or (index + 1 in faulty and len(meter_steps) > 1):
                yield step, step.after
