"""The review of a whole project: the table, every test on it, and each period's warnings with their tonnes at stake.

A period is judged by its own data, the history and earlier periods, and never by later ones. So its warnings are the
same in the project and in a submission that ends with it.
"""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from methodologies.common.as_json import write_check
from methodologies.common.checks import IMPLAUSIBLE, Check, Severity, in_order
from methodologies.common.data_review import (
    baselines,
    cross_checks,
    distances,
    edges,
    fuels,
    meters,
    months,
    peers,
    tanks,
    twice,
    years,
)
from methodologies.common.data_review.filling import GapEstimate, GapEstimator
from methodologies.common.data_review.findings import Finding
from methodologies.common.data_review.profile import ReviewProfile
from methodologies.common.data_review.reporting import DataWarning, WarningWriter, merge_repeats
from methodologies.common.data_review.robust import rows_with
from methodologies.common.data_review.table import HISTORY, NO_DOUBT
from methodologies.common.data_review.tabulating import CalculatedPeriod, Tabulation
from methodologies.common.data_review.working import WorkingTable
from methodologies.common.days import Span
from methodologies.common.fuels.values import OUT_OF_RANGE
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.readings import EARNING, TRAVEL
from methodologies.common.inputs.renaming import Renaming
from methodologies.common.readings.ledger import Ledger
from methodologies.common.readings.totals import EstimatedReading
from methodologies.factors.ranges import threshold
from methodologies.trace.what_if import value_with

MINOR_SHARE = threshold("minor_share")
# The most certain come first, since each test corrects what it finds before the next one looks.
TESTS: tuple[Callable[[WorkingTable, int], Iterator[Finding]], ...] = (
    twice.counted_twice,
    meters.without_successor,
    distances.impossible_distances,
    cross_checks.idle_outside_sample,
    years.odd_years,
    months.odd_months,
    tanks.run_dry,
    peers.unlike_peers,
    cross_checks.above_logs,
    edges.seasons_unknown,
    baselines.unlike_baselines,
    cross_checks.below_invoices,
)
_MOST_RECALCULATIONS = 40  # how often `_with_stakes` may recalculate one period
_LEAST_REDUCTIONS = 0.05  # of the baseline; a floor, so that trifles need no answer when the reductions are near 0


class DataReview:
    """A run of every test on a project's monthly table, with the resulting warnings for each period."""

    def __init__(
        self,
        project: Project,
        profile: ReviewProfile,
        ledger: Ledger,
        periods: Sequence[CalculatedPeriod],
        estimates: Sequence[EstimatedReading] = (),
    ) -> None:
        self._periods, self._first_ids = periods, Renaming.to_first_ids(project)
        self._doubts: dict[int, list[DataWarning]] = {}
        with np.errstate(all="ignore"):
            self.source = Tabulation(project, profile, ledger, periods, estimates)
            self.table = self.source.table()
            self._work = work = WorkingTable(self.source)
            self.table.is_shared[:] = work.is_pooled | self.source.is_undrawn
            self.table.credited[work.is_pool] = work.activity[work.is_pool]
            far_below = {period.number: self._parts_far_below(period.number) for period in periods}
            # A reading that straddles a switch spoils the history too, so that test comes before all others.
            at_edges = {period.number: list(edges.cut_readings(work, period.number)) for period in periods}
            of_history = self._findings(HISTORY)
            work.follow_history()
            for period in periods:
                self._review(period, [*of_history, *at_edges[period.number]], far_below[period.number])
            for period in periods:
                self._offer_fills(period.number)

    def checks_of(self, period: int) -> list[Check]:
        """Return a period's errors, and the warnings that need an answer."""
        return [doubt.check for doubt in self._doubts[period]]

    def fills(self, keys: Collection[str]) -> list[GapEstimate]:
        """Return estimated readings, without duplicates, for the gaps reported by the checks with these `keys`."""
        fills: dict[object, GapEstimate] = {}
        with np.errstate(all="ignore"):
            for period, doubts in self._doubts.items():
                for doubt in (doubt for doubt in doubts if doubt.check.key in keys and doubt.check.can_fill):
                    for fill in self._fills_of(doubt, period):
                        fills.setdefault(tuple(value for key, value in fill.reading.items() if key != "quantity"), fill)
        return list(fills.values())

    def _fills_of(self, doubt: DataWarning, period: int) -> Iterator[GapEstimate]:
        if not doubt.findings:
            yield from self._filler.for_error(doubt.check, period)
        for finding in doubt.findings:
            yield from self._filler.for_finding(finding)

    @cached_property
    def _filler(self) -> GapEstimator:
        """Return a `GapEstimator` that knows which cells are suspect, so that it bases no estimate on them.

        A doubt about a month's gas does not rule out that month's electricity. A doubt that all of an asset's distances
        are in a wrong unit rules out nothing: the error cancels when its own intensity is multiplied by its distance.
        """
        is_doubted = np.repeat([self.table.doubt != NO_DOUBT], len(self.source.energies), axis=0)
        labels = [layer.label for layer in self.source.energies]
        findings = [finding for doubts in self._doubts.values() for doubt in doubts for finding in doubt.findings]
        about_energy = []
        for finding in (finding for finding in findings if finding.rows):
            rows, columns = np.ix_(np.array(finding.rows), finding.columns)
            if finding.rule is peers.UNLIKE_PEERS and finding.about.field in TRAVEL:
                is_doubted[:, rows, columns] = False
            elif finding.what in labels and finding.about.field not in EARNING:
                is_doubted[:, rows, columns] = False
                about_energy.append((labels.index(finding.what), rows, columns))
        for carrier, rows, columns in about_energy:
            is_doubted[carrier, rows, columns] = True
        return GapEstimator(WorkingTable(self.source), is_doubted)

    def _parts_far_below(self, period: int) -> set[int]:
        self._work.regroup(period)
        parts = baselines.part_uses(self._work, period) if self.source.assets else ()
        return {row for part in parts if part.is_far_below for row in part.rows.tolist()}

    def _findings(self, period: int) -> list[Finding]:
        if not (self.source.assets and len(self._work.columns(period))):
            return []
        self._work.regroup(period)
        return [finding for test in TESTS for finding in test(self._work, period)]

    def _review(self, period: CalculatedPeriod, earlier: Sequence[Finding], far_below: set[int]) -> None:
        work, reporter = self._work, WarningWriter(self._work, period.number)
        is_in_period = rows_with(work.days[:, work.columns(period.number)] > 0)
        findings = [finding for finding in earlier if is_in_period[finding.rows[0]]] + self._findings(period.number)
        has_orphans = any(finding.rule is meters.NO_SUCCESSOR for finding in findings)
        checks = list(period.checks)
        if period.reductions:
            checks += meters.meter_checks(self.source.project, self.source.ledger, period.span, has_orphans=has_orphans)
            checks += fuels.fuel_checks(work, period)
        checks = [self._with_assets(check) for check in _with_stakes(checks, period)]
        checks = [replace(check, first_ids=self._first_ids) for check in checks]
        checks, findings = self._without_echoes(checks, findings, reporter)

        doubts = [*map(DataWarning, merge_repeats(checks)), *reporter.doubts(findings)]
        minor = _minor(doubts, MINOR_SHARE * _size_of(period))
        doubts = _with_old_code(doubts, minor, far_below if period.reductions else set())
        by_check = {id(doubt.check): doubt for doubt in doubts}
        ordered = [by_check[id(check)] for check in in_order(doubt.check for doubt in doubts)]
        self._doubts[period.number] = [doubt for doubt in ordered if doubt not in minor]
        for doubt in ordered:
            self._mark(doubt, period.number, reporter, is_minor=doubt in minor)

    def _with_assets(self, check: Check) -> Check:
        row = self.source.row_of.get(check.about.id) if check.about.id else None
        sections = ("readings", *self.source.project.asset_sections())
        return (
            replace(check, assets=(check.about.id,)) if row is not None and check.about.section in sections else check
        )

    def _without_echoes(
        self, checks: list[Check], findings: Sequence[Finding], reporter: WarningWriter
    ) -> tuple[list[Check], list[Finding]]:
        """Drop findings about faults that `checks` already report, and return the checks and the remaining findings.

        If the check is a warning about the same readings, the dropped finding's tonnes are added to its stake.
        """
        source = self.source
        about_readings: dict[str, list[int]] = {}
        for position, check in enumerate(checks):
            if check.about.section == "readings" and check.rule.code != "output.growth":
                about_readings.setdefault(check.about.id, []).append(position)
        by_fuel_values = sum(check.stake or 0 for check in checks if check.rule is OUT_OF_RANGE)
        by_baselines = sum(reporter.stake_of(finding) for finding in findings if finding.is_about_baseline)

        kept = []
        for finding in findings:
            days = [source.columns[column].span for column in finding.columns]
            ids = {source.assets[row].subject.id for row in finding.rows}
            related = [position for asset in ids for position in about_readings.get(asset, ())]
            errors = [index for index in related if checks[index].rule.severity is Severity.ERROR]
            echoed = [index for index in related if _is_echo(checks[index], finding, days)]
            echoed += [index for index in errors if self._is_further_gap(checks[index], finding)]
            if errors and (echoed or finding.is_about_baseline or finding.rule is peers.UNLIKE_PEERS):
                continue
            if echoed:
                check, stake = checks[echoed[0]], reporter.stake_of(finding)
                checks[echoed[0]] = replace(check, stake=(check.stake or 0) + stake) if math.isfinite(stake) else check
            elif not (finding.is_about_baseline and by_baselines and by_fuel_values / by_baselines > 0.4):
                kept.append(finding)
        if any(check.rule.severity is Severity.ERROR for check in checks):
            kept = [finding for finding in kept if finding.rows]  # the whole project's sums are not known
        return checks, kept

    def _is_further_gap(self, error: Check, finding: Finding) -> bool:
        """Return whether `finding` repeats a gap that `error` already lists, even though their days may not overlap.

        One error lists all gaps of a series in the history or in a calendar year, but `error.days` is only the first.
        """
        if not (finding.can_fill and error.days and error.about.field == finding.about.field):
            return False
        first = self.source.columns[int(finding.columns[0])]
        history = self.source.assets[finding.rows[0]].operation.history
        if history and error.days.last <= history.last:
            return first.period == HISTORY
        return first.period != HISTORY and first.span.first.year == error.days.first.year

    def _mark(self, doubt: DataWarning, period: int, reporter: WarningWriter, *, is_minor: bool) -> None:
        """Append the doubt to `table.doubts`, and write its index into those of its cells that are not marked yet."""
        table, check = self.table, doubt.check
        cells = [
            np.ix_(np.array(reporter.rows_of(finding)), finding.columns) for finding in doubt.findings if finding.rows
        ]
        if not doubt.findings and check.about.section == "readings" and check.days:
            rows = [table.row_of[asset] for asset in check.assets or [check.about.id] if asset in table.row_of]
            is_touched = [
                column.period in (HISTORY, period) and bool(column.span & check.days) for column in table.columns
            ]
            cells = [np.ix_(np.array(rows, dtype=int), np.flatnonzero(is_touched))]
        if not (cells or is_minor):
            return
        for block in cells:
            is_free = (table.doubt[block] == NO_DOUBT) & (table.days[block] > 0)
            table.doubt[block] = np.where(is_free, len(table.doubts), table.doubt[block])
        written, (measure, _, fuel) = write_check(check), check.about.field.partition(".")
        what = doubt.findings[0].what if doubt.findings else fuel or measure
        kept = ("key", "code", "severity", "title", "message", "tonnes_at_stake", "too_high", "assets")
        table.doubts.append(
            {name: written[name] for name in kept} | {"period": period, "minor": is_minor, "what": what}
        )

    def _offer_fills(self, period: int) -> None:
        """Set `can_fill` on exactly those errors and warnings whose gaps can be estimated."""
        doubts = self._doubts[period]
        for position, doubt in enumerate(doubts):
            if doubt.check.can_fill or (doubt.check.rule.severity is Severity.ERROR and not doubt.findings):
                can_fill = any(self._fills_of(doubt, period))
                doubts[position] = replace(doubt, check=replace(doubt.check, can_fill=can_fill))


def _is_echo(check: Check, finding: Finding, months: Sequence[Span]) -> bool:
    """Return whether `check` already reports the fault that `finding` found in `months`.

    It does if the check's days overlap those months, and the check is an error or is about the same measure.
    """
    if check.days is None or not any(month & check.days for month in months):
        return False
    return (
        check.rule.severity is Severity.ERROR
        or check.about.field.partition(".")[0] == finding.about.field.partition(".")[0]
    )


def _with_stakes(checks: Sequence[Check], period: CalculatedPeriod) -> Iterator[Check]:
    """Yield the checks, with `stake` set to the fall in reductions if the doubted figure had its expected value.

    Each stake takes a recalculation, so at most `_MOST_RECALCULATIONS` are made. A check is dropped if its stake
    turns out to be 0 and its rule lets small warnings go unanswered (`may_be_minor`).
    """
    budget = _MOST_RECALCULATIONS
    for check in checks:
        if check.expected and period.reductions and budget:
            budget -= 1
            stake = period.reductions.value - value_with(period.reductions, check.expected)
            if stake or not check.rule.may_be_minor:
                yield replace(check, stake=stake)
        else:
            yield check


def _size_of(period: CalculatedPeriod) -> float:
    """Return the period's size in tonnes, against which a warning is judged to be too small to need an answer.

    The size is the absolute reductions, but at least 5% of the baseline. A blocked period has no reductions, so they
    are approximated from the parts' known figures.
    """
    parts = [part for _, emissions in period.years for part in emissions.parts]
    baseline = sum(part.baseline.value for part in parts if part.baseline and part.baseline.known)
    if period.reductions:
        return max(abs(period.reductions.value), _LEAST_REDUCTIONS * baseline)
    return max(
        abs(baseline - sum(part.project.value for part in parts if part.project.known)), _LEAST_REDUCTIONS * baseline
    )


def _minor(doubts: Sequence[DataWarning], allowance: float) -> set[DataWarning]:
    """Return the warnings that are too small to need an answer.

    They are picked smallest first, as long as their tonnes at stake add up to no more than `allowance`. Only a warning
    with a known stake and a rule marked `may_be_minor` can be picked.
    """
    minor = set()
    small = (doubt for doubt in doubts if doubt.check.rule.may_be_minor and doubt.check.stake is not None)
    for doubt in sorted(small, key=lambda doubt: abs(doubt.check.stake or 0)):
        allowance -= abs(doubt.check.stake or 0)
        if allowance < 0:
            break
        minor.add(doubt)
    return minor


def _with_old_code(doubts: list[DataWarning], minor: set[DataWarning], far_below: set[int]) -> list[DataWarning]:
    """Make sure that energy far below the baseline is reported under the code `data.implausible`.

    If no warning has that code, give it to the one with the highest stake among those about the rows `far_below`.
    """
    warnings = [doubt for doubt in doubts if doubt not in minor]
    if any(doubt.check.rule is IMPLAUSIBLE for doubt in warnings):
        return doubts
    candidates = [doubt for doubt in warnings if any(far_below.intersection(f.rows) for f in doubt.findings)]
    if not candidates:
        return doubts
    largest = max(candidates, key=lambda doubt: doubt.check.stake or 0)
    renamed = replace(largest.check, rule=replace(largest.check.rule, code=IMPLAUSIBLE.code))
    return [replace(doubt, check=renamed) if doubt is largest else doubt for doubt in doubts]
