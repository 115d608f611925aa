"""The verifier's ticks."""

from monitoring.models import Mark, Reading, Review
from monitoring.review import proposals, targets
from monitoring.review.access import ReviewParticipant, Side
from monitoring.review.findings import require_reviewing
from monitoring.submissions.snapshot import SubmissionSnapshot


def mark(*, seat: ReviewParticipant, target: str, found: str = "") -> Mark:
    """`found` is the value that the evidence has."""
    with seat.acting(Side.VERIFIER) as review:
        require_reviewing(review)
        frozen = SubmissionSnapshot.of(review)
        pinned = targets.require(frozen, target)
        own = {"digest": pinned.digest, "found": found and proposals.checked(frozen, pinned, found, "found")}
        return review.marks.update_or_create(target=target, defaults=own | {"user": seat.actor.user})[0]


def unmark(*, seat: ReviewParticipant, target: str) -> None:
    with seat.acting(Side.VERIFIER) as review:
        require_reviewing(review)
        review.marks.filter(target=target).delete()


def differing(review: Review, frozen: SubmissionSnapshot) -> list[targets.ReviewTarget]:
    """The readings for which the evidence had another value."""
    found = dict(review.marks.filter(target__startswith="reading:").exclude(found="").values_list("target", "found"))
    readings = Reading.objects.numbered(frozen.project, [int(key.partition(":")[2]) for key in found])
    own = readings.select_related("stream").order_by("number")
    return [targets.of_reading(each) for each in own if targets.differs(each, found[f"reading:{each.number}"])]


def clear_changed(review: Review, frozen: SubmissionSnapshot) -> None:
    now = ((each, targets.find(frozen, each.target)) for each in review.marks.all())
    review.marks.filter(pk__in=[each.pk for each, target in now if not target or target.digest != each.digest]).delete()
