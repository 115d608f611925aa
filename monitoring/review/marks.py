"""Marks: the ticks with which a verifier records what has been checked, and the values found in the evidence."""

from collections.abc import Mapping

from methodologies.project_file import RefusedError
from methodologies.project_file.faults import fault_at
from monitoring.models import Mark, Review
from monitoring.review import proposals, succession, targets
from monitoring.review.access import ReviewParticipant, Side
from monitoring.review.differences import right_values
from monitoring.review.findings import require_reviewing
from monitoring.submissions.snapshot import SubmissionSnapshot


def mark(*, seat: ReviewParticipant, target: str, found: str = "", isolated: str = "") -> Mark:
    """Mark the target as checked by the verifier. `found` is the value that the evidence shows.

    If a reading differs, `isolated` can say why the cause cannot have affected others, so that it is not projected.
    """
    with seat.acting(Side.VERIFIER) as review:
        require_reviewing(review)
        return _mark(seat, SubmissionSnapshot.of(review), target, found, isolated.strip())


def mark_all(*, seat: ReviewParticipant, found: Mapping[str, str]) -> None:
    """Mark several targets at once, each with the value that its evidence shows."""
    with seat.acting(Side.VERIFIER) as review:
        require_reviewing(review)
        frozen = SubmissionSnapshot.of(review)
        for target, value in found.items():
            _mark(seat, frozen, target, value, "")


def _mark(seat: ReviewParticipant, frozen: SubmissionSnapshot, key: str, found: str, isolated: str) -> Mark:
    review, target = seat.review, targets.require(frozen, key)
    assert review.submission
    found = found and proposals.checked(frozen, target, found, "found")
    if isolated and not (target.kind == "reading" and found):
        message = "Only a reading's difference can be isolated. Give the value that its evidence has."
        raise RefusedError([fault_at(("isolated",), message, None)])
    user = seat.actor.user
    review.evidence_checks.create(
        submission=review.submission, target=target.key, found=found, isolated=isolated, user=user
    )
    # A tick with no value leaves the one that was found before, which still counts.
    fields = {"digest": target.digest, "user": user} | ({"found": found} if found else {})
    return review.marks.update_or_create(target=target.key, defaults=fields)[0]


def unmark(*, seat: ReviewParticipant, target: str) -> None:
    """Remove a mark. A difference that was found goes on counting until it is corrected or checked again."""
    with seat.acting(Side.VERIFIER) as review:
        require_reviewing(review)
        review.marks.filter(target=target).delete()


def differing(review: Review, frozen: SubmissionSnapshot) -> list[targets.ReviewTarget]:
    """Return the readings and figures whose evidence showed a different value. It is kept for other programs."""
    values = right_values(review, frozen).values()
    return [value.proposal.target for value in values if value.found and value.differs]


def clear_changed(review: Review, frozen: SubmissionSnapshot) -> None:
    """Delete the marks on what has changed in a resubmission. Those on what was only renamed move along with it."""
    ticks = list(review.marks.all())
    numbers = targets.reading_numbers(tick.target for tick in ticks)
    unchanged = succession.unchanged(frozen.project, frozen.revision, set(numbers.values()))
    for tick in ticks:
        if tick.target in numbers:
            reading = unchanged.get(numbers[tick.target])
            target = targets.of_reading(reading) if reading else None
        else:
            target = targets.followed(frozen, tick.target)
            target = target if target and target.digest == tick.digest else None
        if target is None:
            tick.delete()
        elif target.key != tick.target:  # `save` would change the time of the check
            review.marks.filter(pk=tick.pk).update(target=target.key, digest=target.digest)
