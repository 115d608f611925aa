"""Marks: the ticks with which a verifier records what has been checked."""

from monitoring.models import Mark, Reading, Review
from monitoring.review import proposals, targets
from monitoring.review.access import ReviewParticipant, Side
from monitoring.review.findings import require_reviewing
from monitoring.submissions.snapshot import SubmissionSnapshot


def mark(*, seat: ReviewParticipant, target: str, found: str = "") -> Mark:
    """Mark the target as checked by the verifier. `found` is the value that the evidence shows."""
    with seat.acting(Side.VERIFIER) as review:
        require_reviewing(review)
        assert review.submission
        frozen = SubmissionSnapshot.of(review)
        pinned = targets.require(frozen, target)
        fields = {"digest": pinned.digest, "found": found and proposals.checked(frozen, pinned, found, "found")}
        review.evidence_checks.create(
            submission=review.submission, target=target, found=fields["found"], user=seat.actor.user
        )
        return review.marks.update_or_create(target=target, defaults=fields | {"user": seat.actor.user})[0]


def unmark(*, seat: ReviewParticipant, target: str) -> None:
    with seat.acting(Side.VERIFIER) as review:
        require_reviewing(review)
        review.marks.filter(target=target).delete()


def differing(review: Review, frozen: SubmissionSnapshot) -> list[targets.ReviewTarget]:
    """Return the marked readings whose evidence showed a different value."""
    values = dict(review.marks.filter(target__startswith="reading:").exclude(found="").values_list("target", "found"))
    readings = Reading.objects.numbered(frozen.project, [int(key.partition(":")[2]) for key in values])
    ordered = readings.select_related("stream").order_by("number")
    return [targets.of_reading(row) for row in ordered if targets.differs(row, values[f"reading:{row.number}"])]


def clear_changed(review: Review, frozen: SubmissionSnapshot) -> None:
    now = ((tick, targets.find(frozen, tick.target)) for tick in review.marks.all())
    review.marks.filter(pk__in=[tick.pk for tick, target in now if not target or target.digest != tick.digest]).delete()
