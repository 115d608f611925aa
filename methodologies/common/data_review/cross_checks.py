"""Tests that check the readings against other evidence: driver logs, invoices, and the vehicles outside a sample."""

from collections.abc import Iterator

import numpy as np

from methodologies.common.checks import doubt
from methodologies.common.data_review.causes import known_mistake, units_of
from methodologies.common.data_review.findings import Finding, doubt_activity, unit_of
from methodologies.common.data_review.monthly_expectation import DEVIATIONS
from methodologies.common.data_review.robust import Positions, Values, groups_of, median, rows_with, spread
from methodologies.common.data_review.table import HISTORY
from methodologies.common.data_review.timing import is_evened_out, timing_of
from methodologies.common.data_review.working import WorkingTable
from methodologies.common.inputs.project import WHOLE_PROJECT
from methodologies.common.inputs.supplies import Fuel
from methodologies.factors.ranges import threshold
from methodologies.trace.sources import Address
from methodologies.trace.units import unit

ABOVE_LOGS = doubt(
    "data.logs",
    "Odometer above the driver logs",
    "In the months that both cover, an odometer gives over 5% more distance than the driver logs.",
)
BELOW_INVOICES = doubt(
    "data.invoices",
    "Less fuel than was invoiced",
    "The fuel that counts is below the deliveries, over a period or in one month, by more than a tank explains.",
)
IDLE = doubt(
    "sample.idle",
    "Idle vehicles earn the sample's mean",
    "Vehicles outside a sample stood still by their own readings, and the sample has far fewer such vehicles.",
)
_ODOMETER_EXCESS = threshold("odometer_excess")
_INVOICE_SHORTFALL = threshold("invoice_shortfall")
_IDLE_EXCESS = threshold("idle_excess")


def above_logs(work: WorkingTable, period: int) -> Iterator[Finding]:
    source, measure = work.source, work.source.profile.activity
    if period == HISTORY or measure is None or (logs := source.driver_logs) is None:
        return
    columns = work.columns(period)
    in_own_unit = np.array([float(unit(name).scale) if name else np.nan for name in logs.units]) / work.kilometres
    logged = logs.amount[:, columns] * in_own_unit[:, None]
    driven = work.activity_of(slice(None), columns) * (logged > 0)
    has_both = driven > 0
    ratio = driven.sum(axis=1) / np.nansum(logged * has_both, axis=1)
    for row in np.flatnonzero(ratio > 1 + _ODOMETER_EXCESS).tolist():
        above = has_both[row] & (driven[row] > logged[row] * (1 + _ODOMETER_EXCESS / 2))
        cause = known_mistake("odometer", ratio[row], units_of(source.activity, [row]))
        cause = cause or "Either the odometer is wrong, or the logs omit trips."
        sentence = "{who} drove {seen} in {when} by the odometer, and {expected} by the driver logs."
        cells = (row, columns[above])
        finding = doubt_activity(work, ABOVE_LOGS, sentence, cause, cells, logged[row, above])
        # Undo the correction for later tests: the odometer fits the energy, so the logs may be what is wrong.
        work.set_activity(*cells, driven[row, above])
        yield finding


def below_invoices(work: WorkingTable, period: int) -> Iterator[Finding]:
    source = work.source
    if period == HISTORY or not source.profile.has_invoices:
        return
    columns = work.columns(period)
    for carrier, layer in enumerate(source.energies):
        fuel = source.project.fuel[layer.fuel]
        invoiced, used = _invoiced(work, fuel, columns), work.energy[carrier][:, columns].sum(axis=0)
        # Some of the fuel may have gone to assets that no longer count.
        if not invoiced.any() or any(_has_ended(work, row, columns) for row in range(len(work.assets))):
            continue
        # Each asset's fill may fall on either side of a month's end, and they partly cancel out.
        timing = timing_of(work, np.array([carrier]), columns, work.activity[:, columns], work.reference()[:, columns])
        shortfall, cause = _shortfall(invoiced, used, np.linalg.norm(timing.slack, axis=0))
        if not shortfall.any():
            continue
        short, (unit_name, per_unit) = columns[shortfall != 0], unit_of(layer, range(len(work.assets)))
        yield Finding(
            BELOW_INVOICES,
            "{who} counts {seen} of {what} in {when}, and the invoices have {expected}.",
            cause,
            WHOLE_PROJECT,
            fuel.address("deliveries"),
            [],
            short,
            (shortfall * source.factors[carrier, 0, columns])[shortfall != 0],
            layer.label,
            float((layer.gigajoules[:, short] / per_unit[short]).sum()),
            float((invoiced[shortfall != 0] / per_unit[short]).sum()),
            unit_name,
            0,
            "",
        )


def _has_ended(work: WorkingTable, row: int, columns: Positions) -> bool:
    asset = work.assets[row]
    return asset.window.last < min(asset.subject.counts.last, work.source.columns[columns[-1]].span.last)


def _invoiced(work: WorkingTable, fuel: Fuel, columns: Positions) -> Values:
    """Return the GJ of the fuel that were delivered in each of the columns."""
    source, invoiced = work.source, np.zeros(len(columns))
    per_unit = {
        name: source.gigajoules_in(fuel.id, name) for name in {lot.quantity.unit.name for lot in fuel.deliveries}
    }
    for delivery in fuel.deliveries:
        month = int(np.searchsorted(source.grid.column_last[columns], delivery.date.toordinal()))
        if month < len(columns) and delivery.date in source.columns[columns[month]].span:
            invoiced[month] += float(delivery.quantity.amount) * per_unit[delivery.quantity.unit.name][columns[month]]
    return np.nan_to_num(invoiced)


def _shortfall(invoiced: Values, used: Values, slack: Values) -> tuple[Values, str]:
    """Return the GJ by which each month's use is clearly below its invoices (else 0), and the likely cause."""
    excess = invoiced / used - 1
    usual, scatter = float(median(excess)), float(spread(excess - median(excess)))
    follows_months = len(used) >= 4 and (invoiced > 0).all() and scatter < _INVOICE_SHORTFALL
    # The last delivery may still be in the tank.
    in_tank = 0 if follows_months else invoiced[np.flatnonzero(invoiced)[-1]] / 2
    is_short = invoiced.sum() - in_tank > used.sum() * (1 + _INVOICE_SHORTFALL)
    if follows_months and usual < _INVOICE_SHORTFALL:
        limit = np.hypot(max(1.5 * _INVOICE_SHORTFALL, DEVIATIONS * scatter), slack / used)
        is_odd = (excess - usual > np.nan_to_num(limit)) & ~is_evened_out(invoiced - used)
        if is_odd.any():
            return (invoiced - used * (1 + usual)) * is_odd, "Some fills of those months are probably missing."
    return (invoiced - used) * is_short, "Fills are probably missing, unless other vehicles use the same supply."


def idle_outside_sample(work: WorkingTable, period: int) -> Iterator[Finding]:
    source, columns = work.source, work.columns(period)
    if period == HISTORY or not source.is_undrawn[:, columns].any():
        return
    layers = [source.activity, *source.energies]
    is_read = np.any([layer.is_read[:, columns].any(axis=1) for layer in layers], axis=0)
    is_idle = is_read & ~np.any([layer.amount[:, columns].any(axis=1) for layer in layers], axis=0)
    days, is_undrawn = (
        work.days[:, columns].sum(axis=1),
        ~rows_with(~source.is_undrawn[:, columns] & (work.days[:, columns] > 0)),
    )
    for rows in groups_of(work.part_of, 2):
        drawn, idle = rows[~is_undrawn[rows]], rows[is_undrawn[rows] & is_idle[rows] & (days[rows] > 0)]
        in_sample = days[drawn][~source.activity.amount[drawn][:, columns].any(axis=1)].sum() / days[drawn].sum()
        in_group = (days[idle].sum() + in_sample * days[drawn].sum()) / days[rows].sum()
        if not in_group - in_sample > _IDLE_EXCESS:
            continue
        cells, group = np.ix_(drawn, columns), work.assets[rows[0]].part
        credited = source.activity.amount[cells] * source.sample_scale[cells]
        kept = (1 - in_group) / (1 - in_sample)
        yield Finding(
            IDLE,
            "{who} earned {seen} of {what} in {when} from the sample, where about {expected} was expected.",
            f"By their own readings, {in_group:.0%} of the vehicles stood still, against {in_sample:.0%} of the "
            "sample. Give idle vehicles their last day in service, or draw a larger sample at random.",
            group,
            Address(getattr(group, "section", ""), group.id, "samples"),
            idle.tolist(),
            columns,
            (credited * work.tonnes_rate[cells]).sum(axis=0) * (1 - kept),
            source.activity.label,
            float(credited.sum()),
            float(credited.sum() * kept),
            source.activity.units[drawn[0]],
            0,
            "",
        )
        if (pool := work.pool_of[rows[0]]) >= 0:
            work.activity[pool, columns] *= kept
