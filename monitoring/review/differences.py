"""The values that a verifier has stated, in checks of evidence and in findings, and which of them count."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime

from django.db.models import Q, QuerySet

from monitoring.models import EvidenceCheck, Finding, Review, Submission
from monitoring.review import targets
from monitoring.review.proposals import Proposal
from monitoring.submissions.snapshot import SubmissionSnapshot


@dataclass(frozen=True)
class StatedValue:
    """A value that the verifier found in the evidence or, with `finding`, proposed in a finding."""

    proposal: Proposal
    made_at: datetime
    finding: Finding | None = None
    isolated: str = ""  # why the difference cannot recur in other readings, if the verifier has shown that


@dataclass(frozen=True)
class RightValue:
    """What the verifier holds to be the right value of one target."""

    proposal: Proposal
    findings: list[Finding]  # those that propose a value for the target, and have not been withdrawn
    found: str  # the value in the evidence at the last check, if one was entered
    isolated: str

    @property
    def differs(self) -> bool:
        return bool(self.proposal.distance)


def right_values(review: Review, frozen: SubmissionSnapshot) -> dict[str, RightValue]:
    """Return the verifier's value for each target that has one, by the target's key in this submission.

    A check with a value replaces all that was stated before it. Nothing else does: not closing a finding, undoing a
    mark, resubmitting or beginning a new review. A later finding counts in its place only if it is further from the
    submitted value.
    """
    if frozen.period is None:
        return {}
    by_target: defaultdict[str, list[StatedValue]] = defaultdict(list)
    for stated in sorted(_stated_values(review, frozen), key=lambda stated: stated.made_at):
        by_target[stated.proposal.target.key].append(stated)
    return {key: _decided(history) for key, history in by_target.items()}


def _decided(history: list[StatedValue]) -> RightValue:
    checks = [stated for stated in history if not stated.finding]
    candidates = [stated.proposal for stated in history if stated.finding][-1:] if history[-1].finding else []
    candidates += [check.proposal for check in checks[-1:]]
    return RightValue(
        proposal=max(candidates, key=lambda proposal: proposal.distance),
        findings=[stated.finding for stated in history if stated.finding],
        found=checks[-1].proposal.value if checks else "",
        isolated=checks[-1].isolated if checks else "",
    )


def reviews_behind(review: Review) -> QuerySet[Review]:
    """Return the review, and the project's earlier ones by the same verifier, whose knowledge it inherits."""
    same_verifier = Review.objects.filter(project=review.project_id, engagement__verifier=review.engagement.verifier_id)
    return same_verifier.filter(Q(pk=review.pk) | Q(created_at__lt=review.created_at))


def _stated_values(review: Review, frozen: SubmissionSnapshot) -> list[StatedValue]:
    """Return the values stated in this review and in earlier ones of its period, and those of parameters in any."""
    reviews = reviews_behind(review)
    revisions = dict(Submission.objects.filter(review__in=reviews).values_list("pk", "calculation__revision"))
    is_parameter = Q(target__startswith="figure:") & ~Q(target__startswith="figure:period:")
    relevant = Q(review__in=reviews) & (Q(review__period=review.period) | is_parameter)
    checks = list(EvidenceCheck.objects.filter(relevant).exclude(found="").order_by("pk"))
    proposing = Finding.objects.filter(relevant).exclude(proposed="").prefetch_related("messages").order_by("pk")
    findings = [finding for finding in proposing if finding.state != Finding.State.WITHDRAWN]
    now = targets.all_followed(frozen, {check.target for check in checks} | {finding.target for finding in findings})
    stated = []
    for check in checks:
        if target := now[check.target]:
            proposal = Proposal(target, check.found, revisions[check.submission_id])
            stated.append(StatedValue(proposal, check.made_at, isolated=check.isolated))
    for finding in findings:
        if target := now[finding.target]:
            proposal = Proposal(target, finding.proposed, revisions[finding.submission_id])
            stated.append(StatedValue(proposal, finding.thread[0].made_at, finding))
    return stated
