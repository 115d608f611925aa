"""The values that a verifier has stated, in checks of evidence and in findings, and which of them count."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime

from django.db.models import Q, QuerySet

from monitoring.models import EvidenceCheck, Finding, Review, Submission
from monitoring.review import targets
from monitoring.review.lost_targets import restated
from monitoring.review.outstanding import with_outstanding
from monitoring.review.proposals import Proposal
from monitoring.submissions.snapshot import SubmissionSnapshot


@dataclass(frozen=True)
class StatedValue:
    """A value that the verifier found in the evidence or, with `finding`, proposed in a finding."""

    key: str  # of the target, in the submission on which it was stated
    proposal: Proposal  # for the target as it is now
    made_at: datetime
    period: int | None
    finding: Finding | None = None
    isolated: str = ""  # why the difference cannot recur in other readings, if the verifier has shown that


@dataclass(frozen=True)
class RightValue:
    """What the verifier holds to be the right value of one target."""

    proposal: Proposal
    findings: list[Finding]  # those that propose a value for the target, and have not been withdrawn
    found: str  # the value in the evidence at the last check, if one was entered
    isolated: str
    stated_at: datetime  # when a value was last stated
    former_keys: frozenset[str]  # by which the target was known when its values were stated
    is_of_other_period: bool  # whether it comes only from the reviews of other periods

    @property
    def differs(self) -> bool:
        return bool(self.proposal.distance)


def related_reviews(review: Review) -> QuerySet[Review]:
    """Return the project's reviews by the same verifier, including this one. What one has found, all know."""
    return Review.objects.filter(project=review.project_id, engagement__verifier=review.engagement.verifier_id)


def right_values(review: Review, frozen: SubmissionSnapshot) -> dict[str, RightValue]:
    """Return the verifier's value for each target that has one, by the target's key in this submission.

    A check with a value replaces all that was stated before it. Nothing else does: not closing a finding, undoing a
    mark, resubmitting or beginning a new review. Of that check and later findings, the furthest from the submitted
    value counts.
    """
    if frozen.period is None:
        return {}
    by_target: defaultdict[str, list[StatedValue]] = defaultdict(list)
    for stated in sorted(_stated_values(review, frozen), key=lambda stated: stated.made_at):
        by_target[stated.proposal.target.key].append(stated)
    values = [_decided(review, frozen, history) for history in by_target.values()]
    numbers = targets.reading_numbers(key for value in values for key in value.former_keys).values()
    proposals = with_outstanding(frozen, [value.proposal for value in values], set(numbers))
    return {new.target.key: replace(value, proposal=new) for value, new in zip(values, proposals, strict=True)}


def _decided(review: Review, frozen: SubmissionSnapshot, history: list[StatedValue]) -> RightValue:
    def distance(proposal: Proposal) -> float:
        outstanding = with_outstanding(frozen, [proposal])[0].outstanding
        return float(outstanding.amount) if outstanding else proposal.distance

    checks = [stated for stated in history if not stated.finding]
    candidates = [stated.proposal for stated in (history[history.index(checks[-1]) :] if checks else history)]
    return RightValue(
        proposal=max(candidates, key=distance) if len(candidates) > 1 else candidates[0],
        findings=[stated.finding for stated in history if stated.finding],
        found=checks[-1].proposal.value if checks else "",
        isolated=checks[-1].isolated if checks else "",
        stated_at=history[-1].made_at,
        former_keys=frozenset(stated.key for stated in history),
        is_of_other_period=all(stated.period != review.period for stated in history),
    )


def _stated_values(review: Review, frozen: SubmissionSnapshot) -> Iterator[StatedValue]:
    """Yield the values stated in the related reviews up to this one's opinion, except on other periods' own figures."""
    reviews = related_reviews(review)
    submissions = {row.pk: row for row in Submission.objects.filter(review__in=reviews).select_related("review")}
    revisions = dict(Submission.objects.filter(review__in=reviews).values_list("pk", "calculation__revision"))
    relevant = Q(review__in=reviews) & (Q(review__period=review.period) | ~Q(target__startswith="figure:period:"))
    checks = EvidenceCheck.objects.filter(relevant).exclude(found="").order_by("pk")
    findings = Finding.objects.filter(relevant).exclude(proposed="").prefetch_related("messages").order_by("pk")
    rows: list[tuple[EvidenceCheck | Finding, str, datetime]] = [
        (check, check.found, check.made_at) for check in checks
    ]
    rows += [(one, one.proposed, one.thread[0].made_at) for one in findings if one.state != Finding.State.WITHDRAWN]
    opinion = review.opinion_event()
    rows = [row for row in rows if not opinion or row[2] <= opinion.made_at]
    now = targets.all_followed(frozen, {row.target for row, _, _ in rows})
    newest = {row.target: value for row, value, _ in sorted(rows, key=lambda row: row[2])}
    for row, value, made_at in rows:
        submission, stated_in, target = submissions[row.submission_id], revisions[row.submission_id], now[row.target]
        proposals = [Proposal(target, value, stated_in)] if target else []
        if stated_in < frozen.revision and (target is None or target.is_excluded):
            then = SubmissionSnapshot.of(review, submission)
            proposals = restated(then, frozen, row.target, value, newest) or proposals
        for proposal in proposals:
            finding, isolated = (row, "") if isinstance(row, Finding) else (None, row.isolated)
            yield StatedValue(row.target, proposal, made_at, submission.review.period, finding, isolated)
