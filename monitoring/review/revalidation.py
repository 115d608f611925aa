"""What follows when a validation is repeated or its opinion ends, above all for the frozen estimate.

A new validation must assess the estimate of the design as it now is. So the frozen one is released while a validation
is repeated, and frozen again from whichever validation holds afterwards.
"""

from monitoring.models import Review, State
from monitoring.submissions.estimates import entered_estimate, estimate_edits, estimate_of, freeze_estimate
from monitoring.submissions.opinions import open_validation, standing_validation
from monitoring.submissions.snapshot import SubmissionSnapshot
from projects.access import Actor
from projects.entries import write_edits
from projects.models import Change
from projects.services import recording


def begin_repeat(actor: Actor, review: Review, earlier: Review) -> None:
    """Let the estimate follow the plan again. One that the developer entered stays, and can be edited."""
    with recording(actor=actor, project=review.project, summary="Began to repeat the validation") as change:
        write_edits(change, estimate_edits(review.project, entered_estimate(SubmissionSnapshot.of(earlier))))


def abandon_repeat(actor: Actor, review: Review) -> None:
    """Freeze the estimate of the validation that still holds, if any, as another ends with no positive opinion."""
    if review.period is None and (earlier := standing_validation(review.project)):
        earlier.project = review.project  # the instance that is locked, and whose revision is current
        freeze_estimate(actor, SubmissionSnapshot.of(earlier))


def replace_retracted(actor: Actor, review: Review) -> None:
    """Make a revision after a positive validation, so that results no longer say that they rest on a retracted one."""
    project = review.project
    if review.period is None and project.reviews.filter(period=None, retracted_in__isnull=False).exists():
        with recording(actor=actor, project=project, summary="Validated the design again"):
            pass


def release_estimate(change: Change, ended: Review) -> None:
    """Release the estimate of a validation whose opinion ends, or go back to that of an earlier one that holds."""
    project = change.project
    if ended != standing_validation(project) or open_validation(project):
        return
    earlier = (
        project.reviews.filter(period=None, state=State.POSITIVE).exclude(pk=ended.pk).order_by("created_at").last()
    )
    rows = estimate_of(SubmissionSnapshot.of(earlier)) if earlier else entered_estimate(SubmissionSnapshot.of(ended))
    write_edits(change, estimate_edits(project, rows))


def awaits_repeat(frozen: SubmissionSnapshot) -> bool:
    """Return whether a period would be compared with a new estimate that a repeated validation has yet to accept."""
    if frozen.period is None or not open_validation(frozen.present):
        return False
    earlier = standing_validation(frozen.present)
    return earlier is not None and estimate_of(frozen) != estimate_of(SubmissionSnapshot.of(earlier))
