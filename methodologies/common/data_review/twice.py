"""Tests for double counting: fills that a bill also covers, a file imported twice, two meters, or a copied asset."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from methodologies.common.checks import doubt
from methodologies.common.data_review.cells import LayerDetails
from methodologies.common.data_review.findings import Finding, doubt_activity, doubt_energy
from methodologies.common.data_review.robust import Positions, Values, median, only
from methodologies.common.data_review.table import HISTORY
from methodologies.common.data_review.working import WorkingTable
from methodologies.common.days import Span
from methodologies.common.readings.accounts import StreamTotals
from methodologies.trace.units import DISTANCE, unit

TWICE = doubt(
    "data.twice",
    "Counted twice",
    "Dated readings lie inside a bill of the same thing, a day's readings are repeated, two meters read one distance, "
    "two assets have the same readings, or an estimate stands beside the real readings.",
)
_SENTENCE = "{who} had {seen} of {what} in {when}, which would be {expected} if nothing were counted twice."
# Fetching a month's readings costs a query, so one cell is examined for all that seem doubled in the same way.
_MOST_LOOKS = 36
_FEWEST_ALIKE = 5  # different values that two series must share, before that is more than chance


def counted_twice(work: WorkingTable, period: int) -> Iterator[Finding]:
    columns = work.columns(period)
    layers: list[tuple[int | None, LayerDetails]] = [(None, work.source.activity), *enumerate(work.source.energies)]
    repeats: defaultdict[int, list[Finding]] = defaultdict(list)
    for carrier, layer in layers:
        tests = {
            "Dated readings lie inside a bill or total for the same days, and both count.": _inside_bills,
            "The same readings stand twice on the same days, so a file was probably sent twice.": _repeated,
            "Two meters seem to read the same thing, and both count.": _on_two_meters,
        }
        for cause, test in tests.items():
            doubled = test(work, layer, columns)
            doubled[(work.source.is_undrawn if carrier is None else work.is_pooled)[:, columns]] = 0
            for row in np.flatnonzero(doubled.any(axis=1)).tolist():
                twice = doubled[row] > 0
                repeats[row].append(_doubt(work, carrier, cause, (row, columns[twice]), 1 - doubled[row, twice]))
    for of_row in repeats.values():
        yield from _together(of_row)
    yield from _copied_assets(work, columns)


def _doubt(work: WorkingTable, carrier: int | None, cause: str, cells: tuple[int, Positions], kept: Values) -> Finding:
    if carrier is None:
        return doubt_activity(work, TWICE, _SENTENCE, cause, cells, work.activity_of(*cells) * kept)
    return doubt_energy(work, TWICE, _SENTENCE, cause, cells, carrier, work.energy[carrier][cells] * kept)


def _together(findings: list[Finding]) -> Iterator[Finding]:
    """Merge the findings for doubled activity and doubled energy in the same cells, since one file holds both."""
    by_cause: dict[tuple[str, bytes], Finding] = {}
    for finding in findings:
        first = by_cause.setdefault((finding.cause, finding.columns.tobytes()), finding)
        if first is not finding:
            first.tonnes[:] += finding.tonnes
    yield from by_cause.values()


def _inside_bills(work: WorkingTable, layer: LayerDetails, columns: Positions) -> Values:
    """Return the fraction of each cell's amount that is counted twice, as single events and again in a bill."""
    amount, dated = layer.amount[:, columns], layer.event_amount[:, columns]
    is_mixed = (dated > 0) & (amount > dated * (1 + 1e-9)) & ~layer.is_estimated[:, columns]
    doubled = np.zeros(amount.shape)
    for row in np.flatnonzero(is_mixed.any(axis=1)).tolist():
        mixed = np.flatnonzero(is_mixed[row])
        grid, accounts = work.source.grid, layer.accounts[row]
        inside = [
            month
            for month in mixed
            if _has_event_in_bill(accounts, grid.first_day[row, columns[month]], grid.last_day[row, columns[month]])
        ]
        if inside:
            # Dated readings that come to more than the bills cannot all be in them.
            most = np.minimum(1, (amount - dated)[row].sum() / dated[row, inside].sum())
            doubled[row, inside] = most * dated[row, inside] / amount[row, inside]
    return doubled


def _has_event_in_bill(accounts: Sequence[StreamTotals], first: int, last: int) -> bool:
    """Return whether a non-zero interval in the given days contains dated readings of the same meter and route."""
    series: defaultdict[tuple[str, str], list[Values]] = defaultdict(list)
    for account in accounts:
        totals = account.array
        is_near = (totals[:, 0] <= last) & (totals[:, 1] >= first) & (totals[:, 3] > 0)
        series[account.stream.meter, account.stream.route] += list(totals[is_near])
    return any(
        bill[2] and not event[2] and bill[0] <= event[1] and event[0] <= bill[1]
        for totals in series.values()
        for bill in totals
        for event in totals
    )


def _repeated(work: WorkingTable, layer: LayerDetails, columns: Positions) -> Values:
    """Estimate the fraction of each cell's amount that comes from duplicates: readings of the same day and amount.

    To save queries, each month's suspect assets are grouped by symptom, such as twice the usual number of readings.
    If the most and the least suspect of a group both have duplicates, the whole group gets the former's fraction.
    """
    events = layer.events[:, columns]
    days = layer.last_event[:, columns] - layer.first_event[:, columns] + 1
    usual = median(only(events, events > 0))[:, None]
    is_even = (events > 0) & (events % 2 == 0)
    is_always_even = (is_even | (events == 0)).all(axis=1, keepdims=True)
    seems_doubled = is_even & (is_always_even | (events >= 1.6 * usual) | (events == 2 * days))
    # In a log with one reading a day, the readings beyond the number of days are probably duplicates.
    surplus = np.where(median(events - days)[:, None] <= 0, events - days, 0)
    signs = np.where(seems_doubled, -1, np.nan_to_num(np.maximum(surplus, 0)))

    suspects = [
        (index, np.flatnonzero(signs[:, index] == sign))
        for index in range(len(columns))
        for sign in np.unique(signs[:, index])
        if sign
    ]
    suspects.sort(key=lambda suspect: -layer.event_amount[suspect[1], columns[suspect[0]]].sum())
    doubled = np.zeros(events.shape)
    for index, rows in suspects[:_MOST_LOOKS]:
        month = Span.month_of(work.source.columns[columns[index]].span.first)
        ranked = rows[np.argsort(-(events / usual)[rows, index], kind="stable")]
        share = _repeated_share(layer.accounts[ranked[0]], month)
        if share and not _repeated_share(layer.accounts[ranked[-1]], month):  # some are in the group by chance
            doubled[ranked[:_MOST_LOOKS], index] = [
                _repeated_share(layer.accounts[row], month) for row in ranked[:_MOST_LOOKS]
            ]
        else:
            doubled[rows, index] = share
    return np.nan_to_num(doubled * layer.event_amount[:, columns] / layer.amount[:, columns])


def _repeated_share(accounts: Sequence[StreamTotals], month: Span) -> float:
    readings = Counter(
        (total.stream, total.span, total.amount) for account in accounts for total in account.events(month)
    )
    whole = sum(amount * number for (*_, amount), number in readings.items())
    repeated = sum(amount * (number - 1) for (*_, amount), number in readings.items())
    return float(repeated / whole) if whole else 0.0


def _on_two_meters(work: WorkingTable, layer: LayerDetails, columns: Positions) -> Values:
    """Return the share of each cell that is counted twice because two streams measure the same thing."""
    grid, doubled = work.source.grid, np.zeros((len(work.assets), len(columns)))
    for row, accounts in enumerate(layer.accounts):
        for one, other in combinations(accounts[:8], 2) if len(accounts) > 1 else ():
            if (
                one.stream.route != other.stream.route
                or unit(one.stream.unit).dimension != unit(other.stream.unit).dimension
            ):
                continue
            _, in_one, in_other = np.intersect1d(one.array[:, 1], other.array[:, 1], return_indices=True)
            first, second = (
                account.array[indices, 3] * float(unit(account.stream.unit).scale)
                for account, indices in ((one, in_one), (other, in_other))
            )
            # Two instruments never agree exactly on a distance. Two lines of one plant may be alike, but not equal.
            is_distance = unit(one.stream.unit).dimension == DISTANCE
            is_same = (first > 0) & np.isclose(first, second, rtol=0.05 if is_distance else 0.001, atol=0)
            if 2 * is_same.sum() > len(is_same) and len(set(first[is_same])) >= (2 if is_distance else _FEWEST_ALIKE):
                since, until = one.array[in_one[is_same], 0].min(), one.array[in_one[is_same], 1].max()
                doubled[row, (grid.last_day[row, columns] >= since) & (grid.first_day[row, columns] <= until)] = 0.5
    return doubled * (layer.amount[:, columns] > 0)


def _copied_assets(work: WorkingTable, columns: Positions) -> Iterator[Finding]:
    """Yield a finding for each asset whose activity and energy equal those of an earlier asset in every month."""
    source = work.source
    if not source.energies or work.period_of[columns[0]] == HISTORY:
        return
    values = np.hstack([layer.amount[:, columns] for layer in (source.activity, *source.energies)])
    energy = np.sum([layer.amount[:, columns] for layer in source.energies], axis=0)
    daily = np.sort(np.nan_to_num(energy / work.days[:, columns]), axis=1)
    is_varied = (np.diff(daily, axis=1) > 1e-9 * daily[:, 1:]).sum(axis=1) >= _FEWEST_ALIKE
    originals: dict[bytes, int] = {}
    for row in np.flatnonzero(is_varied).tolist():
        if (original := originals.setdefault(values[row].tobytes(), row)) == row:
            continue
        cells = (row, columns[energy[row] > 0])
        cause = f"They are the very readings of {work.assets[original].subject.title}, and may be a copy of those."
        sentence = "{who} had {seen} of {what} in {when}."
        carrier = work.main_carrier([row], columns)
        finding = doubt_energy(work, TWICE, sentence, cause, cells, carrier, work.energy[carrier][cells])
        # If the readings are a copy, all of the asset's reductions are at stake.
        emitted = np.nansum(work.energy[:, row, cells[1]] * source.factors[:, row, cells[1]], axis=0)
        yield replace(finding, tonnes=work.activity[cells] * work.tonnes_rate[cells] - emitted)
