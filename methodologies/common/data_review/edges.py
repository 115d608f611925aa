"""Tests for two faults of timing: readings before an asset's first day, and savings that may only be seasonal."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from methodologies.common.checks import doubt
from methodologies.common.data_review.cells import LayerDetails
from methodologies.common.data_review.findings import Finding, doubt_energy
from methodologies.common.data_review.robust import Positions
from methodologies.common.data_review.table import HISTORY
from methodologies.common.data_review.working import WorkingTable
from methodologies.common.days import ONE_DAY, Span
from methodologies.factors.ranges import threshold
from methodologies.trace.units import unit

EDGE = doubt(
    "data.edge",
    "Reading at the edge of an asset's days",
    "A reading straddles, or shortly precedes, a first day in service, a switch or a completion, so that part of what "
    "the project used is not counted.",
)
PART_YEAR = doubt(
    "history.seasons",
    "Part of a year against yearly totals",
    "A period holds only some seasons of a building, and its history is in totals that show no seasons.",
)
SHORTLY = timedelta(days=31)
_SEASONAL_DAYS = threshold("seasonal_days")
_SENTENCE = "{who} used {expected} of {what} in {when} by the readings, and only {seen} of it counts."
_PART_YEAR = "{who} used {seen} of {what} in {when}, and {its} baseline takes {expected} for those days."
_NO_SEASONS = (
    "The history is in totals that know no seasons, so a mild part of the year may be claimed as a saving. "
    "Enter the history's monthly bills, or let the period cover a whole year."
)


def cut_readings(work: WorkingTable, period: int) -> Iterator[Finding]:
    """Yield a finding where some of a newly used energy is left out because it is dated before the asset's first day.

    An example is a new bus whose tank was filled the day before it entered service.
    """
    source, columns = work.source, work.columns(period)
    span = Span(source.columns[columns[0]].span.first, source.columns[columns[-1]].span.last)
    for row, asset in enumerate(work.assets):
        first = asset.subject.counts.first
        if first not in span or first != asset.window.first:
            continue
        for carrier, layer in enumerate(source.energies):
            if layer.measure not in asset.operation.modelled and (early := _before(layer, row, first)):
                yield from _doubt_early(work, row, carrier, columns, first, early)


def _before(layer: LayerDetails, row: int, first: date) -> tuple[float, date] | None:
    """Return `(amount, until)` for the row's readings shortly before `first`, the asset's first day.

    `until` is the last day of those readings, or `first` if that is later. Return None if there is no such amount,
    if the readings began long before, or if their units cannot be added.
    """
    amount, until = 0.0, first
    for account in layer.accounts[row]:
        if account.array[0, 0] >= first.toordinal():
            continue
        if unit(account.stream.unit).dimension != unit(layer.units[row]).dimension:
            return None
        before = account.within(Span(date.min, first - ONE_DAY))
        totals = [total for total in before.totals if total.amount]
        if any(
            total.span.last < first - SHORTLY or (total.is_interval and total.span.last < first) for total in totals
        ):
            return None
        amount += before.amount * float(unit(account.stream.unit).factor_to(unit(layer.units[row])))
        until = max([until, *(total.span.last for total in totals)])
    return (amount, until) if amount > 0 else None


def _doubt_early(
    work: WorkingTable, row: int, carrier: int, columns: Positions, first: date, early: tuple[float, date]
) -> Iterator[Finding]:
    source, (amount, until) = work.source, early
    layer, history = source.energies[carrier], work.assets[row].operation.history
    cols = columns[(work.days[row, columns] > 0) & (source.grid.first_day[row, columns] <= until.toordinal())]
    # The energy was really used before the first day if a vehicle also drove then, or if a plant's or building's
    # history has no other energy.
    if history is None and _before(source.activity, row, first):
        return
    others = np.delete(work.energy, carrier, axis=0)[:, row, work.columns(HISTORY)]
    if history and not others.any():
        return
    if history and (layer.is_read[row] & (source.grid.first_day[row] == history.first.toordinal())).any():
        return
    extra = amount * layer.per_unit[row, cols[0]] * work.days[row, cols] / work.days[row, cols].sum()
    if until > first:
        cause = "A reading begins before the first day and is spread over all its days. Start it on that day instead."
    else:
        cause = "A reading is dated shortly before the first day, and is not counted. If it was used later, redate it."
    finding = doubt_energy(work, EDGE, _SENTENCE, cause, (row, cols), carrier, work.energy[carrier, row, cols] + extra)
    # What fell before the first day has also gone into the history, and raised the baseline.
    before = work.columns(HISTORY)[work.energy[carrier, row, work.columns(HISTORY)] > 0]
    if len(before):
        in_history = work.set_energy(row, before, carrier, np.zeros(len(before)))
        finding.tonnes[0] += work.stake_in(work.period_of[cols[0]], row, before, in_history)
    yield finding


def seasons_unknown(work: WorkingTable, period: int) -> Iterator[Finding]:
    """Yield a finding for each building whose saving may only be due to the season.

    That is so if the period has part of a year, such as a summer, and the history has only totals such as yearly ones.
    """
    source = work.source
    if period == HISTORY or source.profile.activity or not len(history := work.columns(HISTORY)):
        return
    columns = work.columns(period)
    odd_days = work.days[:, columns].sum(axis=1) % 365
    is_part_year = np.minimum(odd_days, 365 - odd_days) > SHORTLY.days
    is_coarse = [
        (layer.longest[:, history] > _SEASONAL_DAYS).sum(axis=1) > (work.days[:, history] > 0).sum(axis=1) / 2
        for layer in source.energies
    ]
    for row in np.flatnonzero(is_part_year & np.any(is_coarse, axis=0)).tolist():
        months = columns[work.days[row, columns] > 0]
        seen = work.energy[:, row, months].copy()
        flat = (
            work.energy[:, row, history].sum(axis=1, keepdims=True)
            * work.days[row, months]
            / work.days[row, history].sum()
        )
        has_saved = (
            np.array([coarse[row] for coarse in is_coarse]) & seen.any(axis=1) & (flat.sum(axis=1) > seen.sum(axis=1))
        )
        if not has_saved.any():
            continue
        # Whole years in the period are compared with whole years, and so are not in doubt.
        in_doubt = odd_days[row] / work.days[row, months].sum()
        tonnes = ((flat - seen) * source.factors[:, row, months] * in_doubt)[has_saved]
        carrier = int(np.flatnonzero(has_saved)[tonnes.sum(axis=1).argmax()])
        finding = doubt_energy(work, PART_YEAR, _PART_YEAR, _NO_SEASONS, (row, months), carrier, flat[carrier])
        yield replace(finding, tonnes=tonnes.sum(axis=0))
