"""The test of a history's years against each other, which finds a year that is inflated or partly lost."""

from collections.abc import Iterator

import numpy as np

from methodologies.common.checks import doubt
from methodologies.common.data_review.causes import Deviation, findings_of
from methodologies.common.data_review.findings import Finding
from methodologies.common.data_review.months import MonthTest
from methodologies.common.data_review.robust import Positions, Values, count, median, only, rows_with
from methodologies.common.data_review.table import HISTORY
from methodologies.common.data_review.working import WorkingTable

ODD_YEAR = doubt(
    "history.year",
    "Unlike the history's other years",
    "One year of a history has a far higher or lower intensity than the other two, which agree.",
)
_YEARS = 3
_FEWEST_MONTHS = 4
_AGREEMENT = 2.5  # how many times farther from the others a year must be than they are from each other
_SENTENCE = "{who} used {seen_rate} of {what} in {when}, where the other years of {its} history have {expected_rate}."


def odd_years(work: WorkingTable, period: int) -> Iterator[Finding]:
    """Yield findings for history years unlike the other two. Years are twelve months, counted back from the end."""
    if period != HISTORY:
        return
    columns = work.columns(HISTORY)
    counts = work.days[:, columns] > 0
    months_back = np.cumsum(counts[:, ::-1], axis=1)[:, ::-1] - 1
    year_of = np.where(counts, np.minimum(months_back // 12, _YEARS - 1), -1)
    for group in work.source.profile.energies:
        if not len(carriers := work.carriers(group.measures)):
            continue
        test = MonthTest(work, group, HISTORY)
        by_year = np.stack([only(test.intensity, year_of == year) for year in range(_YEARS)], axis=1)
        levels = only(median(by_year), count(by_year) >= _FEWEST_MONTHS)
        # Deliveries to a tank are judged by their sum, which may be off by what is in the tank at the year's end.
        timing = test.timing
        energy, activity = (
            np.stack([(values * (year_of == year)).sum(axis=1) for year in range(_YEARS)], axis=1)
            for values in (timing.energy, work.activity[:, columns])
        )
        from_tank = rows_with(timing.from_tank)
        levels = np.where(from_tank[:, None], only(np.log(energy / activity), energy > 0), levels)
        deliveries = np.sum([work.source.energies[carrier].events[:, columns] for carrier in carriers], axis=(0, 2))
        tolerance = np.log1p(group.tolerances.year) + np.where(from_tank, _YEARS / deliveries, 0)
        tolerance += _change_of_mix(work, year_of)
        deviations = []
        for year in range(_YEARS):
            one, other = np.delete(levels, year, axis=1).T
            stray = levels[:, year] - (one + other) / 2
            for row in np.flatnonzero(np.abs(stray) > np.maximum(tolerance, _AGREEMENT * np.abs(one - other))).tolist():
                months = columns[year_of[row] == year]
                carrier = work.main_carrier([row], months, carriers)
                expected = work.energy[carrier, row, months] / np.exp(stray[row])
                daily = [
                    work.activity[row, cells].sum() / work.days[row, cells].sum()
                    for cells in (months, np.setdiff1d(columns, months))
                ]
                deviations.append(Deviation(ODD_YEAR, _SENTENCE, row, months, carrier, expected, daily[0] / daily[1]))
        yield from findings_of(work, deviations)


def _change_of_mix(work: WorkingTable, year_of: Positions) -> Values:
    """Return, as a logarithm for each row, how far the mix of its products differs between the history's years."""
    columns, change = work.columns(HISTORY), np.zeros(len(work.assets))
    for other in work.source.other_products:
        own, others = (
            np.stack([(amount[:, columns] * (year_of == year)).sum(axis=1) for year in range(_YEARS)], axis=1)
            for amount in (work.source.activity.amount, other)
        )
        mix = np.log(others / own)
        change = np.fmax(change, np.fmax.reduce(mix, axis=1) - np.fmin.reduce(mix, axis=1))
    return change
