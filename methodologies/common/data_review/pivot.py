"""Views of the monthly table for pages and exports: one quantity in one period, in the user's units, with totals."""

from dataclasses import dataclass
from enum import IntEnum, StrEnum
from functools import cached_property

import numpy as np

from methodologies.common.data_review.robust import Mask, Positions, Values, only
from methodologies.common.data_review.table import HISTORY, NO_DOUBT, Layer, MonthlyTable
from methodologies.common.readings.totals import product_key
from methodologies.trace.document import Json
from methodologies.trace.units import DISTANCE, unit
from methodologies.trace.wording import write_unit

ALL_ENERGIES = "all energies"


class PivotQuantity(StrEnum):
    ACTIVITY = "activity"
    ENERGY = "energy"
    INTENSITY = "intensity"


class CellState(IntEnum):
    ABSENT = 0  # the asset does not count on those days, or does not use that energy
    READ = 1
    MISSING = 2
    ZERO = 3
    ESTIMATED = 4
    SHARED = 5  # the readings of a fleet, group or sample cover the asset


def per_activity(unit_name: str) -> tuple[int, str]:
    """Return the denominator for showing an intensity: `(100, "100 km")` for "km", and `(1, "t")` for "t"."""
    if unit(unit_name).dimension == DISTANCE and unit_name != "100km":
        return 100, f"100 {write_unit(unit_name)}"
    return 1, write_unit(unit_name)


def energies_in(table: MonthlyTable, period: int) -> list[Layer]:
    """Return the energies that have a reading in a period, the largest first, or all of them if none has."""
    columns = table.columns_of(period)
    read = [layer for layer in table.energies if layer.is_read[:, columns].any()]
    return sorted(read, key=lambda layer: -np.nansum(layer.gigajoules[:, columns])) or table.energies


def all_energies(table: MonthlyTable) -> Layer:
    """Return the sum of a table's energies, in GJ."""
    nothing = np.zeros(table.days.shape, dtype=bool)
    gigajoules = np.sum([nothing * 0.0, *(layer.gigajoules for layer in table.energies)], axis=0)
    is_read = np.any([nothing, *(layer.is_read for layer in table.energies)], axis=0)
    is_estimated = np.any([nothing, *(layer.is_estimated for layer in table.energies)], axis=0)
    return Layer(ALL_ENERGIES, "", ["GJ"] * len(table.rows), gigajoules, gigajoules, is_read, is_estimated)


@dataclass(frozen=True)
class Totals:
    """The totals of some rows, by month and overall. The values are NaN if the rows' units cannot be added."""

    by_month: Values
    overall: float
    unit: str


@dataclass(frozen=True, eq=False)
class Pivot:
    """A view of one period's activity, energy or intensity, with all of the table's rows and the period's columns."""

    table: MonthlyTable
    period: int
    shown: PivotQuantity
    energy: Layer

    @cached_property
    def columns(self) -> Positions:
        return self.table.columns_of(self.period)

    @cached_property
    def rows(self) -> Positions:
        """Return the indices of the rows whose assets count on any day of the period."""
        return np.flatnonzero(self.table.days[:, self.columns].any(axis=1))

    @property
    def title(self) -> str:
        if self.shown is PivotQuantity.ACTIVITY:
            return self.table.activity.label
        return self.energy.label if self.shown is PivotQuantity.ENERGY else f"intensity of {self.energy.label}"

    @property
    def _layer(self) -> Layer:
        return self.table.activity if self.shown is PivotQuantity.ACTIVITY else self.energy

    @cached_property
    def _amounts(self) -> Values:
        return self._layer.amount[:, self.columns]

    @cached_property
    def _activity(self) -> Values:
        return self.table.credited[:, self.columns]

    @cached_property
    def _amount_units(self) -> list[str]:
        """Return each row's unit. A row with no readings takes the unit of the first row that has some."""
        usual = next(filter(None, self._layer.units), "")
        return [name or usual for name in self._layer.units]

    def _unit(self, amount_unit: str, activity_unit: str) -> tuple[int, str]:
        """Return the factor that scales a value for display (100 for "per 100 km"), and the displayed unit as text."""
        if self.shown is not PivotQuantity.INTENSITY:
            return 1, "days" if amount_unit == "day" else write_unit(amount_unit)
        times, per = per_activity(activity_unit)
        return times, f"{write_unit(amount_unit)}/{per}" if amount_unit and per else ""

    @cached_property
    def _units(self) -> list[tuple[int, str]]:
        pairs = list(zip(self._amount_units, self.table.activity.units, strict=True))
        distinct = {pair: self._unit(*pair) for pair in set(pairs)}
        return [distinct[pair] for pair in pairs]

    @cached_property
    def units(self) -> list[str]:
        return [name for _, name in self._units]

    def _shown(self, amounts: Values, activity: Values, times: Values | int) -> Values:
        if self.shown is not PivotQuantity.INTENSITY:
            return amounts
        with np.errstate(all="ignore"):
            return only(amounts / activity * times, activity > 0)

    @cached_property
    def values(self) -> Values:
        """Return the cells' values, with NaN for cells that have none."""
        times = np.array([times for times, _ in self._units], dtype=float).reshape(-1, 1)
        return only(self._shown(self._amounts, self._activity, times), self._layer.is_read[:, self.columns])

    @cached_property
    def row_totals(self) -> Values:
        """Return each row's sum or, for the intensity, its total energy over its total activity."""
        times = np.array([times for times, _ in self._units], dtype=float)
        totals = self._shown(self._amounts.sum(axis=1), self._activity.sum(axis=1), times)
        return only(totals, np.asarray(self._layer.is_read[:, self.columns].any(axis=1)))

    def totals(self, rows: Positions) -> Totals:
        table, indices = self.table, rows.tolist()
        amounts, units = self._amounts[rows], {self._amount_units[row] for row in indices}
        activity_units = {table.activity.units[row] for row in indices} - {""}
        if len(units) > 1 and self.shown is not PivotQuantity.ACTIVITY:
            amounts, units = self.energy.gigajoules[rows][:, self.columns], {"GJ"}
        products = {product_key(table.rows[row].product) for row in indices}
        has_products = self.shown is not PivotQuantity.ENERGY and len(products) > 1  # they are never added together
        if has_products or len(units) != 1 or (self.shown is PivotQuantity.INTENSITY and len(activity_units) != 1):
            return Totals(np.full(len(self.columns), np.nan), np.nan, "")
        # A fleet's row repeats the activity of its assets.
        is_asset = np.array([table.rows[row].is_asset for row in indices])
        counted = rows[is_asset] if is_asset.any() else rows
        # Where only a sample's energy is read, no row has the energy of the assets outside it.
        has_no_pool = np.array([table.rows[row].pool is None for row in counted.tolist()], dtype=bool)
        activity = self._activity[counted] * ~(table.is_shared[np.ix_(counted, self.columns)] & has_no_pool[:, None])
        times, name = self._unit(units.pop(), next(iter(activity_units), ""))
        is_read = np.asarray(self._layer.is_read[rows][:, self.columns].any(axis=0))
        overall = self._shown(np.array(amounts.sum()), np.array(activity.sum()), times) if is_read.any() else np.nan
        return Totals(
            only(self._shown(amounts.sum(axis=0), activity.sum(axis=0), times), is_read), float(overall), name
        )

    @cached_property
    def states(self) -> Positions:
        """Return each cell's `CellState`."""
        table, columns, layer = self.table, self.columns, self._layer
        is_read = layer.is_read[:, columns]
        is_absent = table.days[:, columns] == 0
        if self.shown is PivotQuantity.ACTIVITY:
            is_absent |= np.array([not row.is_asset for row in table.rows], dtype=bool).reshape(-1, 1)
        else:
            has_other = all_energies(table).is_read[:, columns].any(axis=1, keepdims=True)
            is_absent |= has_other & ~is_read.any(axis=1, keepdims=True)
        is_zero: Mask = self._amounts == 0
        if self.shown is PivotQuantity.INTENSITY:
            is_absent |= is_read & (self._activity == 0)  # it stood still, and so has no intensity
        conditions = {
            CellState.ABSENT: is_absent,
            CellState.SHARED: ~is_read & table.is_shared[:, columns],
            CellState.MISSING: ~is_read,
            CellState.ESTIMATED: layer.is_estimated[:, columns],
            CellState.ZERO: is_zero,
        }
        return np.select(list(conditions.values()), list(map(int, conditions)), int(CellState.READ))

    @cached_property
    def doubts(self) -> Positions:
        """Return each cell's index into `table.doubts`, leaving out doubts about energies that are not shown."""
        others = {layer.label for layer in self.table.energies}
        if self.energy.measure == ALL_ENERGIES or (
            self.shown is PivotQuantity.ACTIVITY and self.table.activity.measure != "days"
        ):
            others = set()
        elif self.shown is not PivotQuantity.ACTIVITY:
            others.discard(self.energy.label)
        applies = np.array([*(doubt["what"] not in others for doubt in self.table.doubts), False])
        positions = self.table.doubt[:, self.columns]
        return np.where(applies[positions], positions, NO_DOUBT)

    def in_order(self, rows: Positions) -> list[list[int]]:
        """Return `rows` as one list for each route or group. Lists and rows are sorted by their largest doubt first."""
        sizes = [1 if doubt["minor"] else 2 + (doubt["tonnes_at_stake"] or 0) for doubt in self.table.doubts]
        doubted = np.array([*sizes, 0.0])[self.doubts].max(axis=1, initial=0).tolist()
        groups: dict[str, list[int]] = {}
        for row in sorted(rows.tolist(), key=lambda row: -doubted[row]):
            groups.setdefault(self.table.rows[row].group, []).append(row)
        return list(groups.values())

    def product_of(self, row: int) -> str:
        """Return the product that a row's output or intensity is of, or "" if there is none or energy is shown."""
        return "" if self.shown is PivotQuantity.ENERGY else self.table.rows[row].product

    def unit_with_product(self, row: int) -> str:
        """Return a row's unit with the product that it is of, if any, such as "t of steam"."""
        return " of ".join(filter(None, (self.units[row], self.product_of(row))))

    def row_as_json(self, row: int) -> Json:
        def number(value: float) -> float | None:
            return None if np.isnan(value) else float(f"{value:.12g}")

        cells = zip(self.values[row].tolist(), self.states[row].tolist(), self.doubts[row].tolist(), strict=True)
        return {
            "unit": self.units[row],
            **({"product": product} if (product := self.product_of(row)) else {}),
            "total": number(self.row_totals[row]),
            "cells": [
                {
                    "value": number(value),
                    "state": CellState(state).name.lower(),
                    "doubt": None if doubt == NO_DOUBT else self.table.doubts[doubt]["key"],
                }
                for value, state, doubt in cells
            ],
        }


def pivot_of(table: MonthlyTable, period: int, shown: PivotQuantity, energy: str | None) -> Pivot:
    """Return the `Pivot` for the layer named `energy`.

    If there is no such layer, choose the energy with the most serious doubt, or else the one that was used most.
    """
    layers = {layer.label: layer for layer in energies_in(table, period)}
    if energy not in layers and energy != ALL_ENERGIES:
        doubted = np.unique(table.doubt[:, table.columns_of(period)]).tolist()
        names = [table.doubts[position]["what"] for position in doubted if position != NO_DOUBT]
        energy = next((name for name in (*names, *layers) if name in layers), None)
    return Pivot(table, period, shown, layers.get(energy or "") or all_energies(table))


def pivots_of(table: MonthlyTable, period: int) -> list[Pivot]:
    """Return every view of a period: its activity, and each energy with its intensity."""
    energies = energies_in(table, period)
    return [
        Pivot(table, period, PivotQuantity.ACTIVITY, all_energies(table)),
        *(
            Pivot(table, period, shown, layer)
            for layer in energies
            for shown in (PivotQuantity.ENERGY, PivotQuantity.INTENSITY)
        ),
    ]


def period_title(period: int) -> str:
    return "History" if period == HISTORY else f"Period {period}"
