"""The working copy of the monthly table, which the data review's tests correct as they run.

A test replaces each value that it doubts with the expected one. The next test then no longer sees that fault, so one
cause gives one warning, and the tonnes at stake of all warnings can be added up.
"""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from methodologies.common.data_review.robust import Mask, Positions, Values, median, only
from methodologies.common.data_review.table import HISTORY
from methodologies.common.data_review.tabulating import NO_ROW, Tabulation
from methodologies.common.inputs.readings import ELECTRIC, Measure
from methodologies.trace.units import DISTANCE, unit

# Assets that only a fleet's readings cover are taken to use at most this many times as much as their peers.
_MOST_FOR_POOLED = 1.3


def _labels(keys: Iterable[Hashable]) -> Positions:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=int)


class WorkingTable:
    """A mutable copy of the monthly table's activity and energy (in GJ), in which the tests correct what they doubt.

    A "pool" is the row of a fleet or group that has readings of its own, such as a depot's fuel pump. An asset whose
    energy is only read that way is "pooled", and its activity and energy move to the pool's row.
    A `carrier` is an index into the energy layers, such as diesel or electricity.
    """

    def __init__(self, source: Tabulation) -> None:
        self.source, self.assets, self.days = source, list(source.assets), source.days
        self.period_of = np.array([column.period for column in source.columns], dtype=int)
        self.month_of = np.array([column.span.first.month - 1 for column in source.columns], dtype=int)
        self.activity = source.activity.amount.copy()
        self.energy = np.array([layer.gigajoules for layer in source.energies]).reshape(
            len(source.energies), *self.days.shape
        )
        self.tonnes_rate, self.fuel_rate, self.electricity_rate = source.baseline_rates.copy()
        self.is_electric = np.array([layer.measure in ELECTRIC for layer in source.energies], dtype=bool)
        self.is_estimated = np.any([layer.is_estimated for layer in (source.activity, *source.energies)], axis=0)

        operations = [asset.operation for asset in self.assets]
        self.pool_of = np.array(
            [source.row_of.get(op.shared.id, NO_ROW) if op.shared else NO_ROW for op in operations], dtype=int
        )
        self.is_pool = self.pool_of == np.arange(len(self.assets))
        # Rows with the same label belong to one route or group, or to one fleet, whose assets share their weather.
        self.part_of = self._parts()
        # Multipliers that make a cell's activity on another route comparable with activity on its row's main route.
        self.like_for_like = np.ones(self.days.shape)
        self.fleet_of = _labels((asset.operation.shared or asset.subject).title for asset in self.assets)
        self.worth = np.array([asset.ranges.electric_worth for asset in self.assets], dtype=float)
        self.kilometres = np.array([_kilometres_in(name) for name in source.activity.units])
        scales_energy = np.array([op.energy_from_sample for op in operations], dtype=bool)
        self.energy_scale = np.where(scales_energy[:, None], source.sample_scale, 1)

        self.is_pooled = np.zeros(self.days.shape, dtype=bool)
        self._moved = np.zeros(self.days.shape)
        self.shared_out = np.zeros(self.days.shape)  # the GJ of a fleet's readings that an asset has been given
        for energy, layer in zip(self.energy, source.energies, strict=True):
            modelled = [row for row, op in enumerate(operations) if layer.measure in op.modelled]
            energy[np.ix_(np.array(modelled, dtype=int), source.grid.runs[1])] = 0
        self.activity[source.is_undrawn] = 0
        self.energy[:, source.is_undrawn & scales_energy[:, None]] = 0
        for pool in np.flatnonzero(self.is_pool).tolist():
            for period in source.periods:
                self._pool(pool, self.columns(period.number))
        self._history_as_read = self._history_intensities()

    def _parts(self) -> Positions:
        return _labels((asset.part.title, asset.is_pool) for asset in self.assets)

    def regroup(self, period: int) -> None:
        """Put each asset that moves among the peers with which it spends most of the period."""
        columns = self.columns(period)
        for row, moves in self.source.moves.items():
            _, fuel_rates, _ = self.source.rates_by_stay[row]
            main = moves.main_stay(columns)
            stay = moves.stays[main]
            self.assets[row] = replace(self.assets[row], part=stay.part.subject, operation=stay.operation)
            self.like_for_like[row] = np.nan_to_num(moves.blend(fuel_rates) / fuel_rates[main], nan=1)
        if self.source.moves:
            self.part_of = self._parts()

    def columns(self, period: int) -> Positions:
        return np.flatnonzero(self.period_of == period)

    def carriers(self, measures: Sequence[Measure]) -> Positions:
        """Return the indices of the energy layers that have one of the measures."""
        return np.flatnonzero([layer.measure in measures for layer in self.source.energies])

    @cached_property
    def weights(self) -> Values:
        """Return multipliers, indexed `[carrier, row]`, that make a GJ of electricity comparable with a GJ of fuel.

        A fuel's multiplier is 1. Electricity's is `electric_worth`, the GJ of fuel that one GJ of electricity replaces.
        """
        return np.where(self.is_electric[:, None], self.worth, 1.0)

    def equivalent(self, carriers: Positions) -> Values:
        """Return each cell's total GJ of the given energies, with electricity counted as the fuel that it replaces."""
        return np.asarray((self.energy[carriers] * self.weights[carriers, :, None]).sum(axis=0))

    def reference(self) -> Values:
        """Return the energy that the baseline needs for each cell's activity, weighted as in `equivalent`."""
        rate = self.fuel_rate + self.electricity_rate * self.worth[:, None]
        return np.where(self.activity == 0, 0, self.activity * rate)

    def _pool(self, pool: int, columns: Positions) -> None:
        source = self.source
        members = np.flatnonzero((self.pool_of == pool) & ~self.is_pool)
        cells = np.ix_(members, columns)
        undrawn = source.is_undrawn[cells]
        pooled = undrawn.copy()
        for layer in source.energies:
            is_read, shared = layer.is_read[cells], layer.gigajoules[pool, columns] > 0
            pooled |= ~is_read & (shared | (shared.any() & ~is_read.any(axis=1, keepdims=True)))
        pooled &= self.days[cells] > 0
        self.is_pooled[cells] = pooled

        activity, moved = self.activity[cells], source.credited[cells] * pooled
        self.activity[pool, columns] = moved.sum(axis=0)
        for rates in (self.tonnes_rate, self.fuel_rate, self.electricity_rate):
            rates[pool, columns] = np.where(moved > 0, moved * rates[cells], 0).sum(axis=0) / moved.sum(axis=0)
        self._moved[cells] = activity * pooled
        self.activity[cells] = activity = activity * ~pooled
        for energy in self.energy:
            spare = self._spare(energy[pool, columns], moved.sum(axis=0), energy[cells] * ~pooled, activity)
            extra = np.nan_to_num(spare * activity / activity.sum(axis=0))
            energy[pool, columns] += (energy[cells] * pooled).sum(axis=0) - spare
            energy[cells] = energy[cells] * ~pooled + extra
            self.shared_out[cells] += extra

    @staticmethod
    def _spare(shared: Values, pooled_activity: Values, own_energy: Values, own_activity: Values) -> Values:
        """Return the GJ of a fleet's readings (`shared`) to distribute among the assets that also have their own.

        This is what is left after the assets with no readings of their own have had their likely use. It arises when,
        for example, buses with their own fuel records also fill up at a station that bills the whole fleet.
        """
        alone = only(shared, pooled_activity == 0)
        usual = median(alone) if np.isfinite(alone).sum() > 1 else 0
        needed = pooled_activity * own_energy.sum() / own_activity.sum() * _MOST_FOR_POOLED
        kept = np.clip(shared - usual, 0, needed if own_energy.sum() > 0 else np.inf) * (pooled_activity > 0)
        return np.asarray(np.where(own_activity.sum(axis=0) > 0, shared - kept, 0))

    def members(self, row: int, columns: Positions) -> list[int]:
        """Return the rows of the assets that a fleet's or group's readings cover in the given columns."""
        if not self.is_pool[row]:
            return []
        return [int(index) for index in np.flatnonzero((self.pool_of == row) & self.is_pooled[:, columns].any(axis=1))]

    def set_energy(self, row: int, columns: Positions, carrier: int, gigajoules: Values) -> Values:
        """Replace the cells' energy, and return the tonnes by which each old value made the reductions too high."""
        increase = gigajoules - self.energy[carrier, row, columns]
        self.energy[carrier, row, columns] = gigajoules
        tonnes = increase * self.source.factors[carrier, row, columns] * self.energy_scale[row, columns]
        return np.asarray(np.where(self.period_of[columns] == HISTORY, -tonnes, tonnes))

    def activity_of(self, rows: int | slice, columns: Positions) -> Values:
        """Return the assets' own activity, whether or not it has been moved to their fleet's row."""
        return np.asarray(self.activity[rows][..., columns] + self._moved[rows][..., columns])

    def set_activity(self, row: int, columns: Positions, activity: Values) -> Values:
        """Replace the cells' activity, and return the tonnes by which each old value made the reductions too high."""
        excess, is_pooled = self.activity_of(row, columns) - activity, self.is_pooled[row, columns]
        self._moved[row, columns] = activity * is_pooled
        self.activity[row, columns] = activity * ~is_pooled
        if (pool := self.pool_of[row]) not in (NO_ROW, row):
            self.activity[pool, columns] -= excess * (is_pooled + self.source.sample_scale[row, columns] - 1)
        if self.period_of[columns[0]] != HISTORY:
            return np.asarray(excess * self.tonnes_rate[row, columns] * self.source.sample_scale[row, columns])
        history = self.columns(HISTORY)
        emitted = np.nansum(self.energy[:, row, history] * self.source.factors[:, row, history])
        return np.asarray(-excess * emitted / self.activity[row, history].sum())

    def stake_in(self, period: int, row: int, columns: Positions, tonnes: Values) -> float:
        """Return the effect on a period's reductions of an error of `tonnes` in each of `columns`.

        An error in the history acts through the baseline, so it is scaled by the period's activity over the history's.
        """
        if self.period_of[columns[0]] != HISTORY:
            return float(tonnes.sum())
        now, then = (self.activity[row] * (self.period_of == phase) for phase in (period, HISTORY))
        if self.source.profile.activity:
            return float(tonnes.sum() * now.sum() / then.sum())
        by_month = np.bincount(self.month_of, now, 12) / np.bincount(self.month_of, then, 12)
        return float((tonnes * by_month[self.month_of[columns]]).sum())

    def _history_intensities(self) -> Values:
        history = self.columns(HISTORY)
        energy, activity = self.energy[:, :, history].sum(axis=2), self.activity[:, history].sum(axis=1)
        return np.asarray([energy[~self.is_electric].sum(axis=0), energy[self.is_electric].sum(axis=0)] / activity)

    def follow_history(self) -> None:
        """Carry corrections of the history into the baseline: if its fuel intensity fell by 10%, so does `fuel_rate`.

        The same goes for `electricity_rate`.
        """
        moved = self._history_intensities() / self._history_as_read
        fuel, electricity = np.where(np.isfinite(moved), moved, 1)[..., None]
        self.fuel_rate *= fuel
        self.electricity_rate *= electricity

    def main_carrier(self, rows: Sequence[int], columns: Positions, carriers: Positions | None = None) -> int:
        """Return the index of the energy that the rows used most in the given columns or, in a tie, in all columns."""
        candidates = np.arange(len(self.energy)) if carriers is None else carriers
        used = np.nan_to_num(self.energy[:, list(rows)][candidates])
        is_read = [any(self.source.energies[carrier].accounts[row] for row in rows) for carrier in candidates]
        ranks = zip(used[..., columns].sum(axis=(1, 2)), used.sum(axis=(1, 2)), is_read, candidates, strict=True)
        return int(max(ranks)[-1])

    def in_range(self, share: Values) -> Mask:
        """Return a mask of where `share`, the energy used divided by the baseline's energy, is usual for the asset."""
        low, _, high = self.energy_shares[..., None] if share.ndim == 2 else self.energy_shares
        return np.asarray((share >= low) & (share <= high))

    @cached_property
    def energy_shares(self) -> Values:
        """Return the low, usual and high ratio of project energy to baseline energy, as three arrays indexed by row."""
        shares = (asset.ranges.energy_share for asset in self.assets)
        return np.array([(share.low, share.usual, share.high) for share in shares], dtype=float).reshape(-1, 3).T


def _kilometres_in(unit_name: str) -> float:
    if unit(unit_name).dimension != DISTANCE:
        return np.nan
    return float(unit(unit_name).scale)
