"""The test that compares each month of an asset with its other months, to find lost readings and wrong units."""

from collections.abc import Iterator

import numpy as np

from methodologies.common.checks import doubt
from methodologies.common.data_review import robust
from methodologies.common.data_review.causes import Deviation, findings_of
from methodologies.common.data_review.findings import Finding, doubt_activity
from methodologies.common.data_review.monthly_expectation import MonthlyExpectation
from methodologies.common.data_review.robust import Mask, Positions, Values, median, only, shifted
from methodologies.common.data_review.twice import TWICE
from methodologies.common.data_review.working import WorkingTable

NO_ENERGY = doubt(
    "data.no_energy",
    "Activity without energy",
    "An asset was at work in a month, and its energy for that month is absent or 0.",
)
NO_ACTIVITY = doubt(
    "data.no_activity",
    "Energy without activity",
    "An asset used its usual energy in a month, and its distance, service or output for that month is absent or 0.",
)
ODD_MONTH = doubt(
    "data.month",
    "Unlike its other months",
    "An asset's intensity in a month is far from that of its other months, or a building's use is far from that of "
    "the same month in other years.",
)

_LOST = "The readings are probably lost, or were entered for another asset or month."
_STOPPED = "The readings stop, so the last bills or exports are probably missing."
_CUT_SHORT = "The readings end before the month does, so the log was probably exported early."
_BILL_LOST = "A bill is probably missing, or was entered as 0."
_STALE = "The real readings have probably arrived since, and both count. Remove the estimates."
_NEARLY_ALL = 0.8  # a month with this fraction of its expected energy counts as about complete


class MonthTest(MonthlyExpectation):
    """A test that turns the months far from their expected energy into findings, each with its likely cause."""

    def findings(self) -> Iterator[Finding]:
        expected, is_low, is_high = self._judge()
        is_idle = self._weight == 0
        has_energy = self._energy > 0
        is_stale = self._has_stale_estimate(expected)
        is_high &= ~is_stale
        deviations = [self._without_estimates(row, run) for row, run in _runs(is_stale, is_idle)]
        is_lost = self._with_rest_of_bill(is_low & ~has_energy, expected)
        # Where the readings stop for good, a short last month has the same cause.
        is_lost |= is_low & robust.last_in_row(has_energy) & shifted(is_lost, -1)
        for doubted in (is_lost, is_low & ~is_lost, is_high & ~(is_idle & self._has_activity)):
            for row, run in _runs(doubted, is_idle):
                deviations.append(self._deviation(row, run, expected[row, run]))
        yield from findings_of(self._work, deviations)
        if self._has_activity:
            level = np.exp(self._level)
            is_at_work = self._energy > 0.5 * level * self._usual_weight
            for row, run in _runs(is_high & is_idle & is_at_work, np.zeros(is_idle.shape, dtype=bool)):
                if not self._work.is_pool[row]:
                    sentence = "{who} had no {what} in {when}, though the energy used is enough for about {expected}."
                    cells = (row, self._columns[run])
                    yield doubt_activity(
                        self._work, NO_ACTIVITY, sentence, _LOST, cells, (self._energy / level)[row, run]
                    )

    def _with_rest_of_bill(self, is_lost: Mask, expected: Values) -> Mask:
        """Add to `is_lost` the neighbouring months that are low because the missing bill covered part of them too."""
        is_short = (self._energy < _NEARLY_ALL * expected) & self._is_tested & ~self._is_filled
        return np.asarray(is_lost | (self._shares_a_bill_with(is_lost) & is_short))

    def _has_stale_estimate(self, expected: Values) -> Mask:
        """Return a mask of the months in which an estimate still counts although the real readings have arrived."""
        is_measured = (self._energy - self._estimated > _NEARLY_ALL * expected) & (expected > 0)
        is_large = self._estimated > _NEARLY_ALL * expected
        # Estimated intervals cannot lie beside real ones, since intervals must not overlap.
        is_dated = np.any([self._work.source.energies[index].events[:, self._columns] for index in self._carriers], 0)
        return np.asarray(is_measured & is_large & is_dated & self._is_tested & ~self.timing.is_unjudged)

    def _without_estimates(self, row: int, run: Positions) -> Deviation:
        work, columns = self._work, self._columns[run]
        estimated = {index: work.source.energies[index].estimated_gigajoules[row, columns] for index in self._carriers}
        carrier = max(estimated, key=lambda index: estimated[index].sum())
        measured = np.maximum(work.energy[carrier, row, columns] - estimated[carrier], 0)
        sentence = "{who} had {seen} of {what} in {when}, which would be {expected} without the estimates."
        return Deviation(TWICE, sentence, row, columns, int(carrier), measured, cause=_STALE)

    def _deviation(self, row: int, run: Positions, expected: Values) -> Deviation:
        work, columns = self._work, self._columns[run]
        carrier = self._carrier_at_fault(row, run, expected.sum())
        others = self._carriers[self._carriers != carrier]
        rest = (work.energy[others, row][:, columns] * work.weights[others, row, None]).sum(axis=0)
        own_expected = np.maximum(expected - rest, 0) / work.weights[carrier, row]
        has_stopped = len(run) > 1 and not work.energy[carrier, row, self._columns[run[-1] :]].any()
        if not work.energy[carrier, row, columns].any():
            sentence = "{who} had no {what} in {when}, where about {expected} was expected for {activity}."
            return Deviation(
                NO_ENERGY, sentence, row, columns, carrier, own_expected, cause=_STOPPED if has_stopped else _LOST
            )

        if not self._energy[row, run].all():
            sentence = "{who} had only {seen} of {what} in {when}, where about {expected} was expected for {activity}."
            return Deviation(
                NO_ENERGY, sentence, row, columns, carrier, own_expected, cause=_STOPPED if has_stopped else _BILL_LOST
            )

        if self._has_activity:
            sentence = "{who} used {seen_rate} of {what} in {when}, where {its} other months have {expected_rate}."
        elif self._knows_seasons[row]:
            sentence = "{who} used {seen} of {what} in {when}, where the same months of other years suggest {expected}."
        else:
            sentence = "{who} used {seen} of {what} in {when}, where the months around suggest {expected}."
        is_cut_short = np.isfinite(self._silent_share[row, run]).all() and self._energy[row, run].sum() < expected.sum()
        cause = _CUT_SHORT if is_cut_short else ""
        return Deviation(
            ODD_MONTH, sentence, row, columns, carrier, own_expected, self._activity_ratio(row, run), cause
        )

    def _activity_ratio(self, row: int, run: Positions) -> float:
        """Return the daily activity in the months `run` divided by the asset's usual daily activity.

        "Usual" is the median of all other months or of the two adjoining ones, whichever gives a ratio nearer 1.
        """
        activity, days = self._work.activity[row, self._columns], self._work.days[row, self._columns]
        daily = only(activity / days, activity > 0)
        around = [index for index in (run[0] - 1, run[-1] + 1) if 0 <= index < len(daily)]
        usual = np.array([median(np.delete(daily, run)), median(daily[around])])
        ratios = activity[run].sum() / days[run].sum() / usual
        return float(ratios[np.argmin(np.nan_to_num(np.abs(np.log(ratios)), nan=np.inf))])

    def _carrier_at_fault(self, row: int, run: Positions, expected: float) -> int:
        """Return the index of the energy, such as gas or oil, that causes most of the excess or shortfall in `run`."""
        if len(self._carriers) == 1:
            return int(self._carriers[0])
        used = self._work.energy[self._carriers, row][:, self._columns] * self._work.weights[self._carriers, row, None]
        elsewhere = np.delete(used, run, axis=1).sum(axis=1)
        excess = used[:, run].sum(axis=1) - np.nan_to_num(expected * elsewhere / elsewhere.sum())
        return int(self._carriers[np.argmax(excess * np.sign(excess.sum()))])


def _runs(doubted: Mask, is_idle: Mask) -> Iterator[tuple[int, Positions]]:
    """Yield `(row, columns)` for each run of consecutive `doubted` months. An idle month does not break a run."""
    for row in np.flatnonzero(doubted.any(axis=1)):
        cells = np.flatnonzero(doubted[row])
        breaks = np.cumsum(~doubted[row] & ~is_idle[row])[cells]
        for run in np.split(cells, np.flatnonzero(np.diff(breaks)) + 1):
            yield int(row), run


def odd_months(work: WorkingTable, period: int) -> Iterator[Finding]:
    for group in work.source.profile.energies:
        if len(work.carriers(group.measures)):
            yield from MonthTest(work, group, period).findings()
