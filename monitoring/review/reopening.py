"""The end of an opinion: the developer reopens it, or the verifier retracts it. It stays on record either way."""

from monitoring.models import Review, State
from monitoring.review.access import ReviewParticipant, Side
from monitoring.review.notices import notify
from monitoring.review.revalidation import release_estimate
from monitoring.submissions.opinions import basis_of
from monitoring.submissions.snapshot import SubmissionSnapshot
from monitoring.submissions.verified import verified_reviews
from projects.definition import refusal
from projects.services import recording


def _number(review: Review) -> int:
    return len(SubmissionSnapshot.of(review).periods)


def _subject(review: Review) -> str:
    return "the validation" if review.period is None else f"period {_number(review)}"


def resting_on(review: Review) -> list[Review]:
    """Return the verifications that hold and whose opinions rest on this review's, in the order of their periods."""
    later = (other for other in verified_reviews(review.project) if review in basis_of(other).values())
    return sorted(later, key=_number)


def why_not_reopened(review: Review) -> str:
    """Return why the developer cannot reopen a positive review yet, or else ""."""
    if review.period is not None:
        last = max(map(_number, verified_reviews(review.project)), default=0)
        if last > _number(review):
            return f"Period {last} rests on this one, and is verified too. Reopen that first."
    elif later := resting_on(review):
        return (
            f"Period {_number(later[-1])} is verified, and rests on this validation. After a change to the design,"
            " repeat the validation instead. Otherwise, reopen that period first."
        )
    return ""


def reopen(seat: ReviewParticipant, reason: str) -> None:
    if why := why_not_reopened(seat.review):
        raise refusal(why)
    _end(seat, f"Reopened {_subject(seat.review)}", reason, retracts=False)


def retract(seat: ReviewParticipant, reason: str) -> None:
    """Retract the opinion. Later opinions cannot prevent that: they stay, marked, and both of their sides are told."""
    review = seat.review
    _end(seat, f"Retracted the opinion on {_subject(review)}", reason, retracts=True)
    for later in resting_on(review):
        text = f"{later.title}: it rests on the opinion on {_subject(review)}, which has been retracted."
        for side in Side:
            notify(seat.actor, later.engagement, side, text, later)


def _end(seat: ReviewParticipant, summary: str, reason: str, *, retracts: bool) -> None:
    review = seat.review
    with recording(actor=seat.actor, project=review.project, summary=summary, reason=reason) as change:
        if review.period is None and review.state == State.POSITIVE:
            release_estimate(change, review)
        review.reopened_in = review.reopened_in or change.revision
        if retracts:
            review.retracted_in = change.revision
        review.save()
