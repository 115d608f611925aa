"""The energy that an asset is expected to have used in each month, judged by its other months and by its fleet."""

from functools import cached_property

import numpy as np

from methodologies.common.data_review import robust
from methodologies.common.data_review.profile import EnergyGroup
from methodologies.common.data_review.robust import Mask, Values, block_sums, median, only, shifted
from methodologies.common.data_review.seasons import seasonal_days
from methodologies.common.data_review.table import HISTORY
from methodologies.common.data_review.timing import FEWEST_IN_A_FLEET, is_evened_out, lacks_in_most_of_fleet, timing_of
from methodologies.common.data_review.working import WorkingTable
from methodologies.factors.ranges import threshold

DEVIATIONS = threshold("deviations")
_EARLIER_MONTHS = 24  # how many months of earlier periods are included in the comparison
_FEWEST_MONTHS = 3
_ANY_SEASON = 3.0  # the largest seasonal swing, as a logarithm, for a building whose history shows no seasons


def _usual(intensity: Values, fitting: Values) -> Values:
    """Return the median of `fitting`, the months that fit the baseline, or of all months if too few of them do."""
    is_enough = robust.count(fitting) >= np.maximum(2, robust.count(intensity) / 5)
    return np.where(is_enough, median(fitting, upper=True), median(intensity, upper=True))


class MonthlyExpectation:
    """A model of each asset's expected monthly use of one `EnergyGroup`, in one period or in the history."""

    def __init__(self, work: WorkingTable, group: EnergyGroup, period: int) -> None:
        self._work, self._tolerances = work, group.tolerances
        self._carriers = carriers = work.carriers(group.measures)
        tested = work.columns(period)
        earlier = np.flatnonzero((work.period_of != HISTORY) & (work.period_of < period))[-_EARLIER_MONTHS:]
        self._columns = columns = np.concatenate([earlier, tested])
        self._is_tested = work.period_of[columns] == period
        self._is_history = period == HISTORY
        self._estimated = np.sum(
            [work.source.energies[i].estimated_gigajoules * work.weights[i, :, None] for i in carriers], axis=0
        )[:, columns]
        # A conservative estimate is high in a period and 0 in a history. It must not count as an ordinary month.
        self._is_filled = work.is_estimated[:, columns]
        if self._is_history:
            self._is_filled &= self._estimated == 0

        self._has_activity = work.source.profile.activity is not None
        if self._has_activity:
            self._weight, self._knows_seasons = work.activity[:, columns], np.ones(len(work.assets), dtype=bool)
            reference = work.reference()[:, columns]
        else:
            weight, self._knows_seasons = seasonal_days(work, carriers)
            self._weight = weight[:, columns]
            reference = only(
                self._weight * work.worth[:, None] ** work.is_electric[carriers].all(), self._knows_seasons[:, None]
            )
        self._reference = only(reference, reference != 0)
        usual = np.where(self._weight == 0, 0, self._reference * work.energy_shares[1, :, None])
        self.timing = timing_of(work, carriers, columns, self._weight, usual)
        self._energy = self.timing.energy
        self._fleets = list(robust.groups_of(work.fleet_of, FEWEST_IN_A_FLEET))

    @cached_property
    def _usual_weight(self) -> Values:
        return median(only(self._weight, self._weight > 0))[:, None]

    @cached_property
    def intensity(self) -> Values:
        """Return the logarithm of each cell's intensity, or NaN where the cell is too small or incomplete to judge."""
        is_telling = (self._weight > 0.25 * self._usual_weight) & (self._energy > 0)
        is_telling &= ~self._shares_a_bill_with((self._energy == 0) & (self._weight > 0))
        return only(np.log(self._energy / self._weight), is_telling & ~self._is_filled)

    @cached_property
    def _level(self) -> Values:
        """Return the usual log intensity for each cell, which is the median of its row.

        A bus that changed route has a median for each route on which it has enough months.
        """
        fitting = only(self.intensity, self._work.in_range(self._energy / self._reference))
        level = np.repeat(_usual(self.intensity, fitting)[:, None], len(self._columns), axis=1)
        for row, moves in self._work.source.moves.items():
            by_stay = np.full(len(moves.stays), level[row, 0])
            for stay, columns in enumerate(moves.columns_by_stay()):
                cells = np.isin(self._columns, columns)
                if robust.count(self.intensity[row, cells]) >= _FEWEST_MONTHS:
                    by_stay[stay] = _usual(self.intensity[row, cells], fitting[row, cells])
            blended = np.log(moves.blend(np.exp(by_stay)))[self._columns]
            level[row] = np.where(np.isnan(blended), level[row], blended)
        return level

    def _seasons(self, strays: Values) -> Values:
        """Return each cell's seasonal effect: the median of `strays` within two calendar months of it, in any year.

        `strays` are the cells' log intensities less their row's median.
        """
        month_of = self._work.month_of[self._columns]
        apart = np.abs((month_of - np.arange(12)[:, None] + 6) % 12 - 6)
        seasons = np.stack([median(strays[:, near]) for near in apart <= 2], axis=1)
        widest = np.where(self._knows_seasons, self._tolerances.season, _ANY_SEASON)[:, None]
        return np.clip(np.nan_to_num(seasons[:, month_of]), -widest, widest)

    def _judge(self) -> tuple[Values, Mask, Mask]:
        """Return each cell's expected energy, and masks of the cells with too little and with too much."""
        tolerances, energy = self._tolerances, self._energy
        strays = self.intensity - self._level
        common, scatter = strays.copy(), robust.noise(strays)
        for rows in self._fleets:
            is_enough = robust.count(strays[rows].T) >= FEWEST_IN_A_FLEET
            common[rows] = only(median(strays[rows].T, upper=True), is_enough)
            row_noise = robust.noise(strays[rows] - np.nan_to_num(common[rows]))
            scatter[rows] = np.maximum(row_noise, median(row_noise))
        seasons = self._seasons(common)
        usual = np.exp(self._level + seasons) * self._weight
        weather, fleet_fault = self._of_fleets(common, seasons, usual)
        expected = usual * np.exp(weather)

        excess = energy - expected
        limit = np.maximum(-np.log1p(-tolerances.month), DEVIATIONS * scatter)[:, None]
        small = tolerances.slack * np.exp(self._level) * self._usual_weight
        slack = np.hypot(self.timing.slack, small)
        # Too much energy lowers a period's claim, and is ordinary at low load. In a history it raises the claim.
        leniency = 1 if self._is_history else 2
        is_low = -excess > expected * -np.expm1(-limit) + slack
        is_high = excess > leniency * (expected * np.expm1(limit) + slack)
        is_low, is_high = (doubted & ~is_evened_out(excess) for doubted in (is_low, is_high))
        is_low |= (fleet_fault < 0) & (excess < expected * np.expm1(fleet_fault / 2))
        is_high |= (fleet_fault > 0) & (excess > expected * np.expm1(fleet_fault / 2)) & ~is_evened_out(excess)
        is_low |= -excess > expected * self._silent_share / 2
        has_enough = (robust.count(self.intensity) >= _FEWEST_MONTHS)[:, None]
        is_low = (is_low & has_enough & (energy > 0)) | self._is_lost(expected, slack)
        # A delivery of over three times the expected use is flagged, however noisy the other months are.
        is_high |= self.timing.from_tank & (energy > 3 * expected)
        # An estimate may err on the side that lowers the claim, unless it is far more than any month could have used.
        if self._is_history:
            is_low &= ~self._is_filled
        else:
            is_high &= ~self._is_filled | (self._has_activity & (energy > 3 * expected))
        # Fuel serves all of a process's products, so a month is in doubt only if none of them explains its energy.
        for by_other in self._by_other_products():
            is_low &= (energy == 0) | ~(energy >= by_other * np.exp(-limit))
            is_high &= ~(energy <= by_other * np.exp(limit))
        is_judged = self._is_tested & ~self.timing.is_unjudged
        return expected, is_low & is_judged, is_high & has_enough & is_judged

    def _by_other_products(self) -> list[Values]:
        """Return the energy that each further product suggests for the cells, with NaN in a row that has none."""
        amounts = (amount[:, self._columns] for amount in self._work.source.other_products)
        return [amount * median(only(self._energy / amount, amount > 0))[:, None] for amount in amounts]

    def _of_fleets(self, common: Values, seasons: Values, usual: Values) -> tuple[Values, Values]:
        """Split the monthly deviation that a fleet's assets share (`common` less `seasons`) into `(weather, fault)`.

        A small deviation is put down to the weather, and adjusts the expected energy. One beyond the tolerance is taken
        for a fault in the whole fleet's readings. Both arrays hold logarithms, by cell.
        """
        weather, fault = np.zeros(common.shape), np.zeros(common.shape)
        for rows in self._fleets:
            stray = np.nan_to_num(common[rows[0]] - seasons[rows[0]])
            slack = np.nan_to_num(median((self.timing.slack[rows] / usual[rows]).T)) / 2
            limit = max(self._tolerances.fleet, DEVIATIONS * float(robust.noise(common[rows[0]]))) + slack
            is_fault = ((stray < -limit) | (stray > 2 * limit)) & ~is_evened_out(np.expm1(stray))
            weather[rows], fault[rows] = stray * ~is_fault, stray * is_fault
        return weather, fault

    def _is_lost(self, expected: Values, slack: Values) -> Mask:
        """Return a mask of the months whose readings seem lost: energy was expected, but there is none.

        A month is excused if its energy may be in a fill or bill of the month before or after.
        """
        is_empty = (self._energy == 0) & (expected > 0) & ~self._is_off_season()
        joins = is_empty & shifted(is_empty, 1)
        lacking = block_sums(np.where(is_empty, expected, 0), joins)
        is_lost = is_empty & (lacking > 1.5 * slack)
        is_lost |= lacks_in_most_of_fleet(self._work, is_empty, expected > 0)
        # With no history to show a building's seasons, a reading of 0 is believed.
        is_read = np.any(
            [self._work.source.energies[carrier].is_read[:, self._columns] for carrier in self._carriers], axis=0
        )
        is_believed = is_read & ~self._knows_seasons[:, None]
        return np.asarray(is_lost & ~is_believed & ~is_evened_out(self._energy - expected))

    def _is_off_season(self) -> Mask:
        """Return a mask of the months in which no use is normal, such as July for heating.

        A month qualifies if it was also empty in another year of the history, and the building's seasons are unknown.
        """
        work, history = self._work, self._work.columns(HISTORY)
        was_empty = (work.energy[self._carriers][:, :, history].sum(axis=0) == 0) & (work.days[:, history] > 0)
        is_same_month = work.month_of[history, None] == work.month_of[self._columns]
        is_other_year = history[:, None] != self._columns
        return np.asarray((was_empty @ (is_same_month & is_other_year)) & ~self._knows_seasons[:, None])

    @cached_property
    def _silent_share(self) -> Values:
        """Detect logs that were exported early. A daily log that stops on 15 June gives 0.5 for June.

        The value is the fraction of the month after a row's last reading, if that gap is unusual. All other cells are
        NaN.
        """
        work, columns = self._work, self._columns
        layers = [work.source.energies[carrier] for carrier in self._carriers]
        events = np.sum([layer.events[:, columns] for layer in layers], axis=0)
        spacing = median(only(work.days[:, columns] / events, events > 0))[:, None]
        silent = work.source.grid.last_day[:, columns] - np.fmax.reduce(
            [layer.last_event[:, columns] for layer in layers]
        )
        is_last = robust.last_in_row(events > 0)
        is_widespread = lacks_in_most_of_fleet(work, is_last & (silent > spacing + 1), events > 0)
        is_silent = is_last & (silent > 2) & (spacing < 10) & (is_widespread | (silent > 5 * spacing))
        # Totals that are usually dated at a month's end also show an early export, when the last is dated earlier.
        is_silent |= (
            is_last
            & (silent > 3)
            & ((silent <= 0).sum(axis=1, keepdims=True) >= 0.7 * (events > 0).sum(axis=1, keepdims=True))
        )
        return only(silent / work.days[:, columns], is_silent)

    def _shares_a_bill_with(self, cells: Mask) -> Mask:
        """Return a mask of the months just before or after `cells` in which a bill begins or ends mid-month."""
        layers = (self._work.source.energies[carrier] for carrier in self._carriers)
        is_straddled = np.any([layer.is_straddled[:, self._columns] for layer in layers], axis=0)
        return np.asarray((shifted(cells, 1) | shifted(cells, -1)) & is_straddled)
