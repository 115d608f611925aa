"""What is left to correct of the changes that a verifier asked of sets of readings.

Such a change refers to the submission on which it was stated. Whatever the developer has changed in those readings
since is credited once: first to the values of single readings, then to percentages, and then to missing amounts.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from decimal import Decimal

from methodologies.common.days import Span
from methodologies.common.readings.renamed import renamed_totals
from methodologies.common.readings.totals import Total
from monitoring.review import succession
from monitoring.review.adjusted import Bucket, buckets_of, is_odometer, scale_of, total_of, totals_in
from monitoring.review.proposals import Outstanding, Proposal
from monitoring.review.reading_sets import ReadingSet
from monitoring.submissions.snapshot import SubmissionSnapshot
from projects.definition import Definition

_Amounts = defaultdict[Bucket, Decimal]  # in the base unit of each bucket's dimension
_ZERO = Decimal(0)


def with_outstanding(
    frozen: SubmissionSnapshot, proposals: Sequence[Proposal], single_readings: Collection[int] = ()
) -> list[Proposal]:
    """Return the proposals in their order, each one for a set of readings with its `outstanding` filled in.

    `single_readings` are the numbers of the readings that have a value of their own from the verifier.
    """
    account, resolved = _Account(frozen, single_readings), list(proposals)
    of_sets = [
        (index, readings) for index, one in enumerate(proposals) if (readings := ReadingSet.parse(one.target.key))
    ]
    # What was done for a later request is among the changes since an earlier one, so the later is credited first.
    for index, readings in sorted(of_sets, key=lambda pair: (-proposals[pair[0]].stated_in, pair[1].is_missing)):
        settle = account.of_missing if readings.is_missing else account.of_percentage
        resolved[index] = replace(proposals[index], outstanding=settle(readings, proposals[index]))
    return resolved


def scope_of(frozen: SubmissionSnapshot, readings: ReadingSet, proposal: Proposal) -> ReadingSet:
    """Return the set to which a proposal applies in `frozen`, whose readings may name other assets or meters by now."""
    if proposal.stated_in == frozen.revision:
        return readings
    renamed = succession.renamed_assets(frozen.project, proposal.stated_in, frozen.revision)
    assets = tuple(renamed.get(asset, asset) for asset in readings.assets)
    return replace(readings, assets=assets, meter=readings.meter if readings.is_missing else "")


class _Account:
    """The developer's changes, and how much of them has been credited so far."""

    def __init__(self, frozen: SubmissionSnapshot, single_readings: Collection[int]) -> None:
        self._frozen, self._single_readings = frozen, single_readings
        self._to_percentages: _Amounts = defaultdict(Decimal)
        self._to_missing: _Amounts = defaultdict(Decimal)

    def of_percentage(self, readings: ReadingSet, proposal: Proposal) -> Outstanding:
        covered, now, exempt = self._amounts(readings, proposal)
        then = covered
        if readings.meter and proposal.stated_in != self._frozen.revision:
            then, now, exempt = self._amounts(replace(readings, meter=""), proposal)
        factors, size = {}, _ZERO
        for bucket in covered.keys() & now.keys():
            asked = covered[bucket] * proposal.amount / 100
            done = now[bucket] - then[bucket] - self._to_missing[bucket]
            if asked and done / asked > 1:  # the rest is some other correction
                done = asked
            # Two sets that cover one reading are about the same error, so one correction serves both.
            self._to_percentages[bucket] = max(self._to_percentages[bucket], done, key=abs)
            if asked and now[bucket]:
                factors[bucket] = 1 + (asked - done) / now[bucket]
                size += abs(asked - done)
        return Outstanding(size, tuple(sorted(factors.items())), exempt)

    def of_missing(self, missing: ReadingSet, proposal: Proposal) -> Outstanding:
        months = replace(missing, start=Span.month_of(missing.start).first, end=Span.month_of(missing.end).last)
        then, now, _ = self._amounts(months, proposal)
        scale, whole = (
            scale_of(missing.stream),
            Total(scope_of(self._frozen, missing, proposal).stream, missing.span, True, proposal.amount),
        )
        buckets = [bucket for bucket, _ in buckets_of(whole)]
        entered = {
            bucket: now[bucket] - then[bucket] - self._to_percentages[bucket] - self._to_missing[bucket]
            for bucket in buckets
        }
        available = sum(entered.values(), _ZERO)
        credited = min(max(available, _ZERO), proposal.amount * scale)
        for bucket in buckets if credited else ():
            self._to_missing[bucket] += entered[bucket] * credited / available
        return Outstanding(proposal.amount - credited / scale)

    def _amounts(self, readings: ReadingSet, proposal: Proposal) -> tuple[_Amounts, _Amounts, tuple[int, ...]]:
        """Return the set's amounts when the change was asked for and now, and the readings that both leave out.

        Those are the ones that have a value of their own, and have been corrected since.
        """
        project, revision, stated_in = self._frozen.project, self._frozen.revision, proposal.stated_in
        if stated_in == revision:
            then = _by_bucket(totals_in(readings, project, revision))
            return then, then, ()
        renaming = succession.renaming_between(project, stated_in, revision)
        as_stated = readings.renamed(Definition.of(project.at(stated_in)).renaming_from(self._frozen.definition))
        as_now = as_stated.renamed(renaming)
        then = _by_bucket(renamed_totals(totals_in(as_stated, project, stated_in), renaming))
        now = _by_bucket(totals_in(as_now, project, revision))
        exempt = []
        for pair in succession.changed_between(project, stated_in, revision, self._single_readings):
            for reading, amounts, scope in zip(pair, (then, now), (as_stated, as_now), strict=True):
                total = reading and total_of(reading)
                if reading and total and scope.covers(total.stream, total.span) and not is_odometer(total):
                    totals = renamed_totals([total], renaming) if amounts is then else [total]
                    for bucket, amount in _by_bucket(totals).items():
                        amounts[bucket] -= amount
                    if amounts is now:
                        exempt.append(reading.number)
        return then, now, tuple(exempt)


def _by_bucket(totals: Iterable[Total]) -> _Amounts:
    amounts: _Amounts = defaultdict(Decimal)
    for total in totals:
        for bucket, share in buckets_of(total):
            amounts[bucket] += total.amount * scale_of(total.stream) * share
    return amounts
