"""The one thing that a project's developer should do next."""

from dataclasses import dataclass, field

from django.urls import reverse

from frontend.addresses import address
from frontend.shown.tasks import Tasks
from monitoring.models import UNDER_WAY, State
from monitoring.submissions.unseen import has_unseen_changes
from projects.models import Project

# The check before a submission has the fields of the report's text, so that task needs no visit of its own.
_DONE_ON_THE_WAY: tuple[str, ...] = ("report", "submit")


@dataclass(frozen=True)
class NextStep:
    title: str
    about: str
    url: str  # empty for a step that is taken outside the product
    posted: dict[str, int | str] = field(default_factory=dict)  # if there are any, the step is a form that sends them
    is_upload: bool = False  # whether the step is a form for uploading data
    otherwise: tuple[str, str] | None = None  # the text and the URL of another way to go on


def next_step(project: Project, tasks: Tasks, here: str = "") -> NextStep | None:
    """Return the next step, or None while the result is being calculated, or when nothing is left to do.

    `here` is the path of the page that shows the step.
    """
    if review := next((review for review in tasks.reviews if review.state == State.CHANGES_REQUESTED), None):
        about = f"The verifier has asked for changes in the {review.title.lower()}."
        return NextStep("Answer the verifier", about, reverse("review", args=[review.pk]))
    # Warnings can be answered with the submission too, but doubtful readings should be looked at before that.
    passed_over = _DONE_ON_THE_WAY
    if not tasks.doubts_readings or here == address(project, "data"):
        passed_over += ("data",)
    task = next((task for task in tasks.all if task.calls_for_work and task.key not in passed_over), None)
    if task and not tasks.has_assets:
        about = "One workbook can hold everything: a sheet that lists your assets, and sheets of their readings."
        return _upload(project, "Upload your data", about, (f"type it in, starting with “{task.title}”", task.url))
    if tasks.missing_values:
        about = "The result or the submission needs them. They are all on one page."
        return NextStep("Enter the missing values", about, address(project, "missing-values"))
    if task and task.key == "monitoring" and task.state.tone == "todo":
        about = "Use your own spreadsheets or exports, as they are."
        return _upload(project, "Upload your readings", about, ("type them in", address(project, "grid")))
    if task:
        return NextStep(task.title, f"{task.about}.", task.url)
    return (_resubmission(project, tasks, here) or _after_the_tasks(project, tasks)) if tasks.is_current else None


def _resubmission(project: Project, tasks: Tasks, here: str) -> NextStep | None:
    """Return the step for a period that has changed since it was submitted.

    Any page offers it if the claim has moved and the verifier has not started. The review's own page offers it after
    any change, since the banner after a save leads there.
    """
    claims = {review: (submitted, claim) for review, _, submitted, claim in tasks.outdated_submissions}
    for review in tasks.reviews:
        number = tasks.period_numbers.get(review.period or 0)
        if number is None or review.state not in UNDER_WAY:
            continue
        is_here = here == reverse("review", args=[review.pk])
        if review in claims:
            what = "The verifier holds a claim of {:,} t, and your data now gives {:,} t.".format(*claims[review])
        elif is_here and has_unseen_changes(review):
            what = "You have changed this period since you submitted it, and the verifier does not see that."
        else:
            continue
        if review.state == State.SUBMITTED:
            about = f"{what} They have not started. You check and submit the period on the next page."
            posted: dict[str, int | str] = {"engagement": review.engagement_id, "period": number, "replace": "yes"}
            title = f"Withdraw period {number} to submit it again"
            return NextStep(title, about, address(project, "project-reviews"), posted)
        if is_here:
            about = f"{what} You can resubmit once they have chosen “Request changes”."
            withdrawing = (
                "withdraw this review, and begin a new one",
                reverse("review-act", args=[review.pk, "withdraw"]),
            )
            return NextStep("Ask the verifier to request changes", about, "", otherwise=withdrawing)
    return None


def _after_the_tasks(project: Project, tasks: Tasks) -> NextStep | None:
    if tasks.period_to_submit:
        return _submission(project, tasks, *tasks.period_to_submit)
    validation = None
    if not tasks.is_submitted(None):
        validation = _submission(project, tasks, None, None)
    if not tasks.has_days_left:
        return validation
    about = "Readings after the last monitoring period start a new one."
    otherwise = ("type them in", address(project, "new-entry", "periods", next=address(project, "grid")))
    if validation:
        otherwise = ("submit the design for validation", address(project, "project-reviews"))
    return _upload(project, "Upload the next period's readings", about, otherwise)


def _upload(project: Project, title: str, about: str, otherwise: tuple[str, str]) -> NextStep:
    return NextStep(title, about, address(project, "imports"), is_upload=True, otherwise=otherwise)


def _submission(project: Project, tasks: Tasks, number: int | None, key: int | None) -> NextStep:
    """Return the step to the check before submitting a period or, with no period, the design."""
    title = f"Submit period {number}" if number else "Submit the design for validation"
    about = "You write the report's text, and check everything, before it goes to the verifier."
    drafts = (review for review in tasks.reviews if review.period == key and review.state == State.DRAFT)
    if draft := next(drafts, None):
        return NextStep(title, about, reverse("review-submit", args=[draft.pk]))
    engaged = list(project.engagements.filter(ended_at=None))
    posted = {"engagement": engaged[0].pk, "period": number or ""} if len(engaged) == 1 else {}
    return NextStep(title, about, address(project, "project-reviews"), posted)
