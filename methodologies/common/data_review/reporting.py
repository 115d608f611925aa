"""The merging of findings into warnings: one for each cause, naming the assets, the months and the amounts."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from methodologies.common.checks import Check, Severity, digest
from methodologies.common.data_review.causes import wrong_unit_in
from methodologies.common.data_review.findings import Finding
from methodologies.common.data_review.pivot import per_activity
from methodologies.common.data_review.robust import Positions
from methodologies.common.data_review.table import HISTORY
from methodologies.common.data_review.working import WorkingTable
from methodologies.common.days import Span, joined, write_months
from methodologies.common.inputs.records import Subject
from methodologies.common.inputs.renaming import Renaming
from methodologies.trace.units import unit
from methodologies.trace.wording import (
    sentence_case,
    write_count,
    write_list,
    write_month,
    write_number,
    write_quantity,
    write_some,
)

MOST_DETAILS = 50
_MOST_APART = 4  # The most warnings for one cause. Smaller ones beyond that are merged, whatever their months.
_MANY = 3


@dataclass(frozen=True, eq=False)
class DataWarning:
    """A `Check` with the findings that were merged into it. A check from the calculation itself has no findings."""

    check: Check
    findings: Sequence[Finding] = ()


def write_rounded(value: float, unit_name: str) -> str:
    """Return an amount and its unit as text: a whole number from 100 up, and three significant digits below that."""
    return write_quantity(round(value) if abs(value) >= 100 else float(f"{value:.3g}"), unit_name, 3)


def write_rate(value: float, activity: float, unit_name: str, activity_unit: str) -> str:
    """Return an amount divided by its activity as text, such as "36.4 kg/100 km"."""
    if not activity:
        return write_rounded(value, unit_name)
    times, per = per_activity(activity_unit)
    return f"{write_rounded(value / activity * times, unit_name)}/{per}"


def write_subjects(subjects: Sequence[Subject]) -> str:
    """Return words such as "bus B1", "buses B1 and B2", or "40 buses (B1, B2, B3 and 37 more)"."""
    if len(subjects) == 1:
        return subjects[0].title
    noun = subjects[0].noun
    plural, ids = noun + ("es" if noun.endswith("s") else "s"), [subject.id for subject in subjects]
    if len(subjects) <= _MANY + 1:
        return f"{plural} {write_list(ids)}"
    return f"{write_number(len(subjects))} {plural} ({write_some(ids)})"


class WarningWriter:
    """A writer that merges one period's findings into warnings and words them."""

    def __init__(self, work: WorkingTable, period: int) -> None:
        self._work, self._period = work, period
        self._first_ids = Renaming.to_first_ids(work.source.project)

    def stake_of(self, finding: Finding) -> float:
        row = finding.rows[0] if finding.rows else 0
        return self._work.stake_in(self._period, row, finding.columns, finding.tonnes)

    def doubts(self, findings: Sequence[Finding]) -> Iterator[DataWarning]:
        by_cause: defaultdict[tuple[object, ...], list[Finding]] = defaultdict(list)
        for finding in findings:
            if all(map(math.isfinite, (self.stake_of(finding), finding.seen, finding.expected, finding.activity))):
                in_history = self._work.period_of[finding.columns[0]] == HISTORY
                words = (
                    finding.rule,
                    finding.sentence,
                    finding.cause,
                    finding.what,
                    finding.unit,
                    finding.activity_unit,
                )
                by_cause[*words, type(finding.subject), in_history].append(finding)
        for alike in by_cause.values():
            for merged in self._merged(alike):
                yield DataWarning(self._check(merged), merged)

    def _merged(self, alike: Sequence[Finding]) -> list[list[Finding]]:
        """Sort findings with the same cause into a few groups (`_MOST_APART` at most), each to become one warning.

        Findings go together if they have the same months or the same assets. Where `_MANY` or more have the same
        months, other findings join them if their months lie within those months or include them all.
        """
        by_months: defaultdict[frozenset[int], list[Finding]] = defaultdict(list)
        for finding in alike:
            by_months[frozenset(finding.columns.tolist())].append(finding)
        widespread: dict[frozenset[int], list[Finding]] = {}
        by_subjects: defaultdict[tuple[str, ...], list[Finding]] = defaultdict(list)
        for months, same_months in sorted(by_months.items(), key=lambda entry: -len(entry[1])):
            wider = (others for known, others in widespread.items() if months <= known or known <= months)
            if others := next(wider, None):
                others += same_months
            elif len(same_months) >= _MANY:
                by_subjects[tuple(finding.subject.id for finding in same_months)] += same_months
                widespread[months] = by_subjects[tuple(finding.subject.id for finding in same_months)]
            else:
                by_subjects[tuple(finding.subject.id for finding in same_months)] += same_months
        groups = sorted(by_subjects.values(), key=lambda group: -abs(sum(map(self.stake_of, group))))
        if len(groups) > _MOST_APART:
            groups[_MOST_APART - 1 :] = [[finding for group in groups[_MOST_APART - 1 :] for finding in group]]
        return [sorted(group, key=lambda finding: (finding.rows[:1], finding.columns[0])) for group in groups]

    def _months(self, findings: Sequence[Finding]) -> list[Span]:
        columns = np.unique(np.concatenate([finding.columns for finding in findings]))
        return [self._work.source.columns[column].span for column in columns]

    def _who(self, findings: Sequence[Finding]) -> tuple[str, bool]:
        """Return the text for `{who}` in a sentence, such as "buses B1 and B2", and whether it is plural."""
        work, first = self._work, findings[0]
        subjects = list({finding.subject.id: finding.subject for finding in findings}.values())
        if len(subjects) == 1 and first.rows and work.is_pool[first.rows[0]]:
            members = [work.assets[row].subject for row in work.members(first.rows[0], first.columns)]
            if members:
                return f"{write_subjects(members)}, counted together as {subjects[0].title},", len(members) > 1
        return write_subjects(subjects), len(subjects) > 1

    def _sentence(self, findings: Sequence[Finding]) -> str:
        first, months = findings[0], self._months(findings)
        seen, expected, activity = (
            sum(getattr(finding, name) for finding in findings) for name in ("seen", "expected", "activity")
        )
        who, are_several = self._who(findings)
        if len(joined(months)) > 2 * _MANY:
            when = f"{len(months)} months from {write_month(months[0].first)} to {write_month(months[-1].first)}"
        else:
            when = write_months(months)
        if 2 * sum(len(f.columns) for f in findings) < len({f.subject.id for f in findings}) * len(months):
            when = f"some of {when}" if len(joined(months)) > 2 * _MANY else f"single months of {when}"
        sentence = first.sentence.format(
            who=who,
            its="their" if are_several else "its",
            when=when,
            what=first.what,
            activity=write_rounded(activity, first.activity_unit),
            seen=write_rounded(seen, first.unit),
            expected=write_rounded(expected, first.unit),
            seen_rate=write_rate(seen, activity, first.unit, first.activity_unit),
            expected_rate=write_rate(expected, activity, first.unit, first.activity_unit),
        )
        return sentence_case(sentence)

    def _check(self, findings: Sequence[Finding]) -> Check:
        first, months = findings[0], self._months(findings)
        largest = sorted(findings, key=lambda finding: -abs(self.stake_of(finding)))
        details = [self._sentence([finding]) for finding in largest[:MOST_DETAILS]] if len(findings) > 1 else []
        if len(findings) > MOST_DETAILS:
            details.append(f"And {write_count(len(findings) - MOST_DETAILS, 'smaller one')}.")
        rows = (row for finding in findings for row in self.rows_of(finding))
        wrong = wrong_unit_in(first.cause)
        return Check(
            first.rule,
            f"{self._sentence(findings)} {first.cause}",
            largest[0].about,
            Span(months[0].first, months[-1].last),
            tuple(details),
            stake=sum(map(self.stake_of, findings)),
            assets=tuple(filter(None, dict.fromkeys(self._work.assets[row].subject.id for row in rows))),
            figures=tuple(dict.fromkeys(map(self._figures, findings))),
            can_fill=first.can_fill,
            wrong_unit=wrong and (wrong.read_as, wrong.meant),
        )

    def rows_of(self, finding: Finding) -> list[int]:
        """Return the finding's rows, and for a fleet's or group's row also those of the assets that it covers."""
        return [member for row in finding.rows for member in (row, *self._work.members(row, finding.columns))]

    def _figures(self, finding: Finding) -> str:
        """Return a hash of the readings in a finding's cells. The expected values do not affect the hash."""
        source, columns = self._work.source, finding.columns
        rows: Positions = np.array(self.rows_of(finding) or range(len(source.assets)), dtype=int)
        sums, first_id = [], partial(self._first_ids.of, "fuels")
        for layer in (source.activity, *sorted(source.energies, key=lambda one: (one.measure, first_id(one.fuel)))):
            # In base units, since the unit in which a row is shown depends on the other rows.
            scales = np.array([float(unit(layer.units[row]).scale) for row in rows])
            by_month = scales @ layer.amount[np.ix_(rows, columns)]
            sums += [f"{first_id(layer.fuel) or layer.label} {amount:.9g}" for amount in by_month if amount]
        if finding.is_about_baseline:
            sums += [f"{rate:.6g}" for rate in source.baseline_rates[1:, rows[0], columns].sum(axis=0)]
        days = [f"{source.columns[column].span.first:%Y-%m}" for column in columns]
        return digest(finding.rule.code, getattr(finding.subject, "first_id", finding.subject.id), *days, *sums)


def merge_repeats(checks: Sequence[Check]) -> Iterator[Check]:
    """Yield the checks, merging warnings that say the same about many assets or meters into one."""
    alike: defaultdict[object, list[Check]] = defaultdict(list)
    for check in checks:
        is_mergeable = check.rule.severity is Severity.WARNING and check.about.id and not check.details
        words = check.message.casefold().replace(check.about.id.casefold(), "")
        alike[(check.rule, check.about.section, words) if is_mergeable else id(check)].append(check)
    for repeats in alike.values():
        if len(repeats) <= _MANY:
            yield from repeats
            continue
        first, others = repeats[0], [check.about.id for check in repeats[1:]]
        stakes = [check.stake for check in repeats if check.stake is not None]
        yield replace(
            first,
            message=f"{first.message} The same holds for {write_some(others)}.",
            stake=sum(stakes) if stakes else None,
            assets=tuple(asset for check in repeats for asset in check.assets),
            figures=tuple(figures for check in repeats for figures in check.covers),
        )
