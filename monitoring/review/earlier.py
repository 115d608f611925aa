"""What a review inherits from the same verifier's earlier reviews of its period, and findings that were let go."""

from collections.abc import Iterator

from methodologies.trace.wording import write_signed
from monitoring.models import Finding, Misstatement, Review
from monitoring.review import targets
from monitoring.review.differences import related_reviews, right_values
from monitoring.submissions.snapshot import SubmissionSnapshot


def earlier_reviews(review: Review) -> list[Review]:
    """Return the verifier's earlier reviews of the same period, or of the design, that were submitted."""
    earlier = related_reviews(review).filter(period=review.period, created_at__lt=review.created_at)
    return list(earlier.exclude(submission=None).select_related("submission").order_by("created_at"))


def earlier_outcomes(review: Review) -> list[tuple[Review, int | None, list[Finding]]]:
    """Return each of `earlier_reviews` with the claim of its last submission, and the findings that it raised."""
    outcomes = []
    for other in earlier_reviews(review):
        period = SubmissionSnapshot.of(other).period
        findings = other.findings.prefetch_related("messages", "misstatements").order_by("kind", "number")
        outcomes.append((other, period["claimable"] if period else None, list(findings)))
    return outcomes


def first_misstatement(finding: Finding) -> Misstatement | None:
    """Return the effect that the finding had when it was raised, or None if it proposes no value."""
    return min(finding.misstatements.all(), key=lambda effect: effect.pk, default=None)


def withdrawn_unchecked(review: Review, frozen: SubmissionSnapshot) -> list[tuple[Finding, targets.ReviewTarget]]:
    """Return each withdrawn finding with tonnes whose target has been neither changed nor given a value since."""
    raised = Finding.objects.filter(review__in=[*earlier_reviews(review), review]).exclude(proposed="")
    ordered = raised.prefetch_related("messages", "misstatements").order_by("pk")
    withdrawn = [finding for finding in ordered if finding.state == Finding.State.WITHDRAWN]
    if not withdrawn:
        return []
    values, unchecked = right_values(review, frozen), []
    for finding in withdrawn:
        effect, now = first_misstatement(finding), targets.followed(frozen, finding.target)
        if not now or (effect and effect.tonnes == 0):
            continue
        then = targets.find(SubmissionSnapshot.of(review, finding.submission), finding.target)
        value = values.get(now.key)
        is_restated = value and (value.differs or value.stated_at > finding.thread[0].made_at)
        if then and not is_restated and _is_unchanged(then, now):
            unchecked.append((finding, now))
    return unchecked


def _is_unchanged(then: targets.ReviewTarget, now: targets.ReviewTarget) -> bool:
    """Return whether the value is the same. A set of readings has no single value, so its hash is compared."""
    if now.kind in ("figure", "reading"):
        return (then.amount, then.unit) == (now.amount, now.unit)
    return then.digest == now.digest


def left_to_recheck(review: Review, frozen: SubmissionSnapshot) -> Iterator[str]:
    """Yield a sentence for each finding whose tonnes were dropped without a look at the evidence."""
    for finding, _ in withdrawn_unchecked(review, frozen):
        effect = first_misstatement(finding)
        tonnes = f" ({write_signed(effect.tonnes, 1)} t)" if effect and effect.tonnes else ""
        yield f"{finding}{tonnes} was withdrawn, and its value has not been checked against the evidence again."
