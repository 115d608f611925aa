"""The building of the monthly table from a calculation's totals, with the rates that convert its cells to tonnes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial

import numpy as np

from methodologies.common.checks import Checks
from methodologies.common.data_review.cells import CellCalendar, LayerDetails, read_out
from methodologies.common.data_review.moves import Moves, Stay
from methodologies.common.data_review.profile import ReviewProfile, UsualRanges
from methodologies.common.data_review.robust import Mask, Positions, Values
from methodologies.common.data_review.table import HISTORY, NO_DOUBT, Column, MonthlyTable, Row
from methodologies.common.days import Span, joined
from methodologies.common.fuels.values import FuelValues
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.readings import Measure
from methodologies.common.inputs.records import Subject
from methodologies.common.readings.accounts import StreamTotals
from methodologies.common.readings.ledger import Ledger
from methodologies.common.readings.totals import EstimatedReading
from methodologies.common.year import Emissions, FuelSpan, Operation, PartEmissions, Year
from methodologies.factors.constants import constant
from methodologies.trace.figures import Counted, Figure, Place
from methodologies.trace.units import ENERGY, unit

_BIOMASS_CALORIFIC_VALUE = constant("biomass_calorific_value")
NO_ROW = -1


@dataclass(frozen=True)
class CalculatedPeriod:
    """The outcome of a period's calculation, as the data review receives it."""

    number: int
    span: Span
    years: Sequence[tuple[Year[Project], Emissions]]
    checks: Checks
    reductions: Figure | None  # None in a blocked period


@dataclass
class Asset:
    """The asset, fleet or group behind a row of the table, with its usual ranges and the days on which it counts."""

    subject: Subject
    part: Subject  # its latest route, or its group; a process, a building or a whole fleet is its own part
    ranges: UsualRanges
    operation: Operation  # of its part, in the first year in which it counts
    window: Span

    @property
    def is_pool(self) -> bool:
        """Return whether the row is a fleet or group, whose readings cover several assets."""
        return self.operation.shared is self.subject

    @property
    def products(self) -> list[str]:
        """Return the keys of a process's products. Its row has the first, which is the one that counts at first."""
        return list(self.operation.products)


class Tabulation:
    """The builder of a `MonthlyTable`. It also keeps the readings and the emission factors that the tests need."""

    def __init__(
        self,
        project: Project,
        profile: ReviewProfile,
        ledger: Ledger,
        periods: Sequence[CalculatedPeriod],
        estimates: Sequence[EstimatedReading],
    ) -> None:
        self.project, self.profile, self.ledger, self.periods = project, profile, ledger, periods
        # The review asks for factors that the calculation may not need, so their absence must not become an error.
        self._years = [
            (period.number, replace(year, checks=Checks(), _fuel_values={}), emissions)
            for period in periods
            for year, emissions in period.years
        ]
        self.assets = self._assets()
        self.row_of = {asset.subject.id: row for row, asset in enumerate(self.assets)}
        self._histories = joined({asset.operation.history for asset in self.assets if asset.operation.history})
        self.columns = self._columns()
        self.moves = self._moves()
        self.grid = self._grid()
        self.days = np.maximum(self.grid.last_day - self.grid.first_day + 1, 0)
        self.activity = self._activity()
        self.energies = self._energies()
        self._mark(estimates)
        self._set_rates()

    def _assets(self) -> list[Asset]:
        assets: dict[str, Asset] = {}
        for _, year, emissions in self._years:
            for part in emissions.parts:
                if not (operation := part.operation):
                    continue
                ranges = self.profile.ranges(year, part.subject)
                members = [(subject, part.subject, window) for subject, window in operation.windows if window]
                if members and (pool := operation.shared) and self._needs_row(pool, operation):
                    members.append((pool, pool, year.span))
                for subject, parent, window in members:
                    if asset := assets.get(subject.id):
                        if parent is not asset.part and window.last > asset.window.last:
                            asset.part, asset.operation = parent, operation
                        asset.window = Span(min(asset.window.first, window.first), max(asset.window.last, window.last))
                    else:
                        assets[subject.id] = Asset(subject, parent, ranges, operation, window)
        return list(assets.values())

    def _moves(self) -> dict[int, Moves]:
        """Return the stays of each asset that belongs to more than one part, by its row."""
        members = [
            (self.row_of[subject.id], window, part, part.operation)
            for _, _, emissions in self._years
            for part in emissions.parts
            if part.operation
            for subject, window in part.operation.windows
            if window
        ]
        stays: dict[int, list[Stay]] = {
            row: [] for row, _, part, _ in members if part.subject is not self.assets[row].part
        }
        for row, window, part, operation in members:
            if row in stays:
                stays[row].append(Stay(window, part, operation))
        return {row: Moves(of_row, self.columns) for row, of_row in stays.items()}

    def _needs_row(self, pool: Subject, operation: Operation) -> bool:
        if operation.energy_from_sample:
            return False
        has_readings = any(self.ledger.log(pool, measure).accounts for measure in self.profile.measures)
        return has_readings or operation.sample is not None

    def _columns(self) -> list[Column]:
        months = sorted({month for history in self._histories for month in history.months()})
        return [
            *(Column(month, HISTORY) for month in months),
            *(Column(month & period.span, period.number) for period in self.periods for month in period.span.months()),
        ]

    def _grid(self) -> CellCalendar:
        def ordinals(spans: Sequence[Span | None]) -> Positions:
            days = [(span.first.toordinal(), span.last.toordinal()) if span else (1, 0) for span in spans]
            return np.array(days, dtype=int).reshape(-1, 2).T

        first, last = ordinals([column.span for column in self.columns])
        is_history = np.array([column.period == HISTORY for column in self.columns], dtype=bool)
        histories = ordinals([asset.operation.history for asset in self.assets])[..., None]
        windows = ordinals([asset.window for asset in self.assets])[..., None]
        since, until = np.where(is_history, histories, windows)
        runs = [np.flatnonzero(is_history), np.flatnonzero(~is_history)]
        return CellCalendar(first, last, runs, np.maximum(since, first), np.minimum(until, last))

    def _activity(self) -> LayerDetails:
        measure = self.profile.activity
        if measure is None:
            nothing = read_out("days", "", [() for _ in self.assets], self.grid)
            return replace(nothing, units=["day"] * len(self.assets), amount=self.days * 1.0, is_read=self.days > 0)
        layer = read_out(
            measure.value, "", [self._activity_accounts(asset, measure) for asset in self.assets], self.grid
        )
        # A row with no reading of its own takes the unit of its peers.
        usual = {asset.ranges: name for asset, name in zip(self.assets, layer.units, strict=True) if name}
        units = [name or usual.get(asset.ranges, "") for asset, name in zip(self.assets, layer.units, strict=True)]
        return replace(layer, units=units)

    def _activity_accounts(self, asset: Asset, measure: Measure, position: int = 0) -> Sequence[StreamTotals]:
        """Return the streams of an asset's activity. Products are never added, so only one's are returned."""
        log = self.ledger.log(asset.subject, Measure.ODOMETER if self.ledger.has_odometer(asset.subject) else measure)
        if position < len(asset.products):
            return log.products()[asset.products[position]].accounts
        return next(iter(log.products().values())).accounts if log.accounts and not position else ()

    @cached_property
    def has_products(self) -> Mask:
        """Return a mask of the rows that have several products."""
        return np.array([len(asset.products) > 1 for asset in self.assets], dtype=bool)

    @cached_property
    def other_products(self) -> list[Values]:
        """Return the amounts of the rows' second products, their third and so on, with NaN in a row that has none."""
        others = []
        for position in range(1, max((len(asset.products) for asset in self.assets), default=0)):
            accounts = [self._activity_accounts(asset, Measure.OUTPUT, position) for asset in self.assets]
            has_one = np.array([bool(of_row) for of_row in accounts])[:, None]
            others.append(np.where(has_one, read_out(Measure.OUTPUT, "", accounts, self.grid).amount, np.nan))
        return others

    @cached_property
    def driver_logs(self) -> LayerDetails | None:
        """Return the layer of driver logs for the assets that also have an odometer, or None if there are none."""
        if (measure := self.profile.activity) is None:
            return None
        accounts = [
            self.ledger.log(subject, measure).accounts if self.ledger.has_odometer(subject) else ()
            for subject in (asset.subject for asset in self.assets)
        ]
        return read_out(measure.value, "", accounts, self.grid) if any(accounts) else None

    def _energies(self) -> list[LayerDetails]:
        by_carrier: dict[tuple[str, str], list[list[StreamTotals]]] = {}
        for measure in self.profile.measures:
            for row, asset in enumerate(self.assets):
                for account in self.ledger.log(asset.subject, measure).accounts:
                    if (carrier := (measure.value, account.stream.fuel)) not in by_carrier:
                        by_carrier[carrier] = [[] for _ in self.assets]
                    by_carrier[carrier][row].append(account)
        return [
            read_out(measure, fuel, accounts, self.grid, partial(self.gigajoules_in, fuel))
            for (measure, fuel), accounts in sorted(by_carrier.items())
        ]

    def _mark(self, estimates: Sequence[EstimatedReading]) -> None:
        layers = {(layer.measure, layer.fuel): layer for layer in (self.activity, *self.energies)}
        layers[Measure.ODOMETER, ""] = self.activity
        gigajoules_in = cache(self.gigajoules_in)
        for (stream, span, _, amount, _), _ in estimates:
            if (layer := layers.get((stream.measure, stream.fuel))) and stream.asset in self.row_of:
                row = self.row_of[stream.asset]
                days = self.grid.days_of(row, span)
                layer.is_estimated[row] |= days > 0
                if layer is not self.activity:
                    shares = float(amount) * days / span.days
                    layer.estimated_gigajoules[row] += np.nan_to_num(shares * gigajoules_in(stream.fuel, stream.unit))

    def _columns_in(self, period: int, year: Year[Project]) -> Positions:
        return np.flatnonzero([column.period == period and column.span.first in year.span for column in self.columns])

    def fuel_values(self, fuel: str) -> list[tuple[Positions, FuelValues]]:
        """Return a pair of column indices and `FuelValues` for each year of each period, and one for the history."""
        values = [(self._columns_in(period, year), year.fuel(fuel)) for period, year, _ in self._years]
        if self._histories:
            span = Span(self._histories[0].first, self._histories[-1].last)
            history = self._years[0][1].fuel(fuel, FuelSpan(span, Place().at("history"), "the history"))
            values.append((self.grid.runs[0], history))
        return values

    def gigajoules_in(self, fuel: str, unit_name: str) -> Values:
        """Return the net GJ per unit of a fuel, for each column. If `fuel` is empty, a mass is taken to be biomass."""
        one = Place().figure("one", "X", "One", 1.0, unit(unit_name), Counted(""))
        by_column = np.zeros(len(self.columns))
        if fuel:
            for columns, values in self.fuel_values(fuel):
                by_column[columns] = values.energy(Place(), one).to("GJ")
        elif one.unit.dimension == ENERGY:
            by_column[:] = one.to("GJ")
        else:
            by_column[:] = one.to("t") * _BIOMASS_CALORIFIC_VALUE.to("GJ/t")
        return by_column

    def _set_rates(self) -> None:
        shape = self.days.shape
        # For a unit of the row's activity: the baseline's tonnes, and its GJ of fuel and of electricity.
        self.baseline_rates = np.zeros((3, *shape))
        self.factors = np.zeros((len(self.energies), *shape))  # tonnes in a GJ of each energy
        self.is_undrawn = np.zeros(shape, dtype=bool)
        self.credited = self.activity.amount.copy()
        self.earned = np.zeros(shape)  # the tonnes of each cell's baseline
        self.sample_scale = np.ones(shape)  # the days of a whole sampled group, divided by those of its sample
        for factors, layer in zip(self.factors, self.energies, strict=True):
            for columns, values in self.fuel_values(layer.fuel) if layer.fuel else ():
                factors[:, columns] = values.co2_factor.to("t/GJ")
        for period, year, emissions in reversed(self._years):  # so that a history has the factors of the first year
            columns = self._columns_in(period, year)
            for part in emissions.parts:
                if part.operation:
                    self._set_rates_of(part, part.operation, year, columns)
        self.rates_by_stay = {row: self._rates_of_stays(row) for row in self.moves}
        for row, moves in self.moves.items():
            for rates, by_stay in zip(self.baseline_rates, self.rates_by_stay[row], strict=True):
                rates[row] = moves.blend(by_stay)
            self.earned[row] = np.where(self.credited[row] == 0, 0, self.credited[row] * self.baseline_rates[0, row])

    def _rates_of_stays(self, row: int) -> Values:
        """Return the three `baseline_rates` of an asset that moves, each with a value for each of its stays."""
        unit_name = self.activity.units[row]
        return np.array([self._rates_of(stay.part, stay.operation, unit_name) for stay in self.moves[row].stays]).T

    def _rates_of(self, part: PartEmissions, operation: Operation, unit_name: str) -> list[float]:
        sides = (operation.baseline_fuel, operation.baseline_electricity)
        baseline = [part.baseline.to("t") if part.baseline else 0, *(sum(e.to("GJ") for e in side) for side in sides)]
        activity = self._activity_of(operation, unit_name)
        return [amount / activity if activity else math.nan for amount in baseline]

    def _set_rates_of(self, part: PartEmissions, operation: Operation, year: Year[Project], columns: Positions) -> None:
        ids = [subject.id for subject, window in operation.windows if window and subject.id in self.row_of]
        rows = np.array([self.row_of[asset] for asset in ids if self.assets[self.row_of[asset]].part is part.subject])
        if not len(rows):
            return
        cells = np.ix_(rows, columns)
        if products := self.assets[rows[0]].products:  # another product may count in this year than in the first
            operation = replace(operation, activity=operation.products[products[0]])
        of_part = self._rates_of(part, operation, self.activity.units[rows[0]])
        for rates, rate in zip(self.baseline_rates, of_part, strict=True):
            rates[cells] = rate

        pool = self.row_of.get(operation.shared.id) if operation.shared else None
        owners = rows if pool is None else np.append(rows, pool)
        for factors, layer in zip(self.factors, self.energies, strict=True):
            if not layer.fuel and any(layer.accounts[row] for row in owners):
                factor = self.profile.emission_factor(year, part.subject, Measure(layer.measure))
                factors[np.ix_(owners, np.concatenate([self.grid.runs[0], columns]))] = factor

        self.earned[cells] = np.where(
            self.credited[cells] == 0, 0, self.credited[cells] * self.baseline_rates[0][cells]
        )
        if operation.sample is not None:
            days, undrawn = (
                self.days[cells],
                np.array([self.assets[row].subject.id not in operation.sample for row in rows]),
            )
            self.is_undrawn[cells] = undrawn[:, None] & (days > 0)
            self.sample_scale[cells] = operation.sample_scale or days.sum() / max(days[~undrawn].sum(), 1)
            # A vehicle outside the sample is credited with the sample's activity for each of its days.
            daily = self.credited[cells][~undrawn].sum(axis=0) / np.maximum(days[~undrawn].sum(axis=0), 1)
            self.credited[cells] = np.where(undrawn[:, None], days * daily, self.credited[cells])
            if operation.sample_scale is None:
                self.earned[cells] = (part.baseline.to("t") if part.baseline else 0) * days / days.sum()
            else:  # the listed assets earn only a part of the baseline
                self.earned[cells] = np.nan_to_num(self.credited[cells] * self.baseline_rates[0][cells])

    @staticmethod
    def _activity_of(operation: Operation, unit_name: str) -> float:
        if operation.activity is None:
            return sum(window.days for _, window in operation.windows)
        if operation.activity.unit.dimension != unit(unit_name).dimension:
            return math.nan
        return operation.activity.to(unit_name)

    def _group_of(self, row: int) -> str:
        """Return the title of the row's route or group. Assets that moved are set apart, to keep each total true."""
        if row not in self.moves:
            return self.assets[row].part.title
        stays = sorted(self.moves[row].stays, key=lambda stay: stay.days)
        return " and ".join(dict.fromkeys(stay.part.subject.title for stay in stays))

    def table(self) -> MonthlyTable:
        """Return the `MonthlyTable`, with `is_shared` and `doubt` left blank for `DataReview` to fill in."""
        rows = [
            Row(
                asset.subject.id,
                asset.subject.title,
                asset.subject.name or "",
                self._group_of(row) if asset.operation.shared else "",
                not asset.is_pool,
                pool.id if (pool := asset.operation.shared) and pool.id in self.row_of else None,
                accounts[0].stream.product if accounts else "",
            )
            for row, (asset, accounts) in enumerate(zip(self.assets, self.activity.accounts, strict=True))
        ]
        emissions = np.zeros(self.days.shape)
        for layer, factors in zip(self.energies, self.factors, strict=True):
            emissions += np.where(layer.gigajoules == 0, 0, layer.gigajoules * factors)
        return MonthlyTable(
            self.columns,
            rows,
            self.activity,
            list(self.energies),
            self.grid.first_day.astype(np.int32),
            self.grid.last_day.astype(np.int32),
            credited=self.credited.copy(),
            baseline=self.earned,
            emissions=emissions,
            is_shared=np.zeros(self.days.shape, dtype=bool),
            doubt=np.full(self.days.shape, NO_DOUBT, dtype=np.int32),
        )
