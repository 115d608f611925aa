"""The page for checking and submitting a review, and the page that confirms its other actions, such as approving."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from frontend.addresses import address, mend_address
from frontend.forms.reviews import ActionForm, SubmissionForm
from frontend.pages import actor_of, page, posted
from frontend.shown.review_tasks import Reviewers, open_tasks
from frontend.views.reviews.base import ReviewView
from methodologies.project_file import RefusedError
from methodologies.trace.document import Json
from monitoring.review import obstacles, reopening, workflow
from monitoring.review.access import ReviewParticipant, Side
from monitoring.review.answers import holding_answers
from monitoring.review.earlier import earlier_outcomes
from monitoring.review.materiality import materiality_of
from monitoring.review.obstacles import Cause
from monitoring.submissions.opinions import standing_validation
from monitoring.values.spelling import whole_in

_RETRACTING = "It stays on record with your reason, marked as retracted, and no longer holds. This cannot be undone."
_ABOUT = {
    "start": "The developer is told that you have begun.",
    "request_changes": "The developer answers the open findings, corrects the data and resubmits.",
    "refer": "Someone of your organisation who took no part in the audit then gives the opinion, or sends it back.",
    "approve": "It is tied to this version of the data, and to its history so far. Only a retraction undoes it.",
    "reject": "Only a retraction undoes this. The developer would have to begin a new review.",
    "send_back": "It goes back into review.",
    "withdraw": "This review ends with no opinion. You can begin a new one.",
    "reopen": "The opinion stays on record, and no longer holds the figures. The period then needs a new verification.",
    "retract": f"{_RETRACTING} A new opinion needs a new review.",
}
_ABOUT_A_VALIDATION = {
    "reopen": "The opinion stays on record, and no longer holds. Its estimate is no longer frozen, and a period's"
    " opinion needs a validation that holds.",
}


class Submit(ReviewView):
    side = Side.DEVELOPER

    def get(self, request: HttpRequest) -> HttpResponse:
        self.seat.require(Side.DEVELOPER)
        name = next((action for action in workflow.actions_for(self.seat) if action in workflow.SUBMITTING), None)
        if name is None:
            return redirect(self.url("review"))
        try:
            candidate = obstacles.candidate(self.review)
        except RefusedError as refused:
            messages.error(request, refused.faults[0].message)
            return redirect(self.url("review-act", "withdraw"))
        form = SubmissionForm(candidate.open_warnings, holding_answers(self.review, candidate), posted(request))
        if form.is_valid() and (response := self._save(form, name)):
            return response
        blockers = list(obstacles.to_submission(self.review, candidate, strict=True))
        groups = [
            (cause.value, alike)
            for cause in Cause
            if cause is not Cause.WARNING
            and (alike := [self._mendable(item) for item in blockers if item.cause is cause])
        ]
        return self.page(
            "reviews/submit.html",
            "overview",
            form=form,
            candidate=candidate,
            groups=groups,
            is_repeat=self.review.period is None and standing_validation(self.review.project),
            action=workflow.ACTIONS[name],
        )

    post = get

    def _mendable(self, obstacle: obstacles.Obstacle) -> Json:
        project = self.review.project
        pages = {
            Cause.FINDING: self.url("findings"),
            Cause.EVIDENCE: address(project, "evidence"),
            Cause.EARLIER_PERIOD: address(project, "project-reviews"),
            Cause.VALIDATION: address(project, "project-reviews"),
        }
        return {"message": obstacle.message, "url": pages.get(obstacle.cause) or mend_address(project, obstacle.about)}

    def _save(self, form: SubmissionForm, name: str) -> HttpResponse | None:
        seen = whole_in(self.request.POST.get("seen"))
        try:
            workflow.answer_warnings(seat=self.seat, answers=form.answers())
            if self.request.POST.get("action") == "later":
                messages.info(self.request, "Your answers are saved. Nothing has been submitted.")
                return redirect(self.url("review-submit"))
            if form.require_answers():
                return None
            workflow.act(seat=self.seat, name=name, text=form.cleaned_data["text"] or "", seen=seen, strict=True)
        except RefusedError as refused:
            form.refuse(refused.faults)
            return None
        messages.success(
            self.request, f"Version {self.review.project.revision} is with {self.review.engagement.verifier}."
        )
        return redirect(self.url("review"))


class Act(ReviewView):
    def dispatch(self, request: HttpRequest, review_id: UUID, **kwargs: Any) -> Any:
        if kwargs["action"] == "retract":
            seat = ReviewParticipant.for_step(actor_of(request), review_id, "retract")
            if seat.is_former:
                return _retract_after_engagement(request, seat)
        return super().dispatch(request, review_id, **kwargs)

    def get(self, request: HttpRequest) -> HttpResponse:
        name = self.kwargs["action"]
        if name not in _ABOUT:
            raise Http404
        action = workflow.ACTIONS[name]
        self.seat.require(action.side)
        form = ActionForm(action.asks, posted(request))
        if _is_taken(request, self.seat, name, form):
            return redirect(self.url("review"))
        is_possible = name in workflow.actions_for(self.seat, strict=True)
        if not (is_possible or form.is_bound):
            return redirect(self.url("review"))
        about = _ABOUT_A_VALIDATION.get(name, _ABOUT[name]) if self.review.period is None else _ABOUT[name]
        context = self._before(name) if is_possible else {}
        return self.page("reviews/act.html", "overview", form=form, action=action, about=about, **context)

    post = get

    def _before(self, name: str) -> dict[str, Any]:
        """Return what the user should know before the step, and whether anything stops it."""
        review = self.review
        if name == "reopen":
            why = reopening.why_not_reopened(review)
            return {"refusal": why, "is_stopped": bool(why)}
        if name == "retract":
            return {"later": reopening.resting_on(review)}
        if name in ("start", "request_changes"):
            return {"reviewers": Reviewers.of(self.seat)}
        if name not in ("refer", *workflow.OPINIONS):
            return {}
        stopping = list(obstacles.to_opinion(review, positive=name != "reject", strict=True))
        context: dict[str, Any] = {
            "tasks": open_tasks(review, stopping),
            "materiality": self.frozen.period and materiality_of(review, self.frozen),
            "earlier_reviews": earlier_outcomes(review),
        }
        if name == "refer":
            return context | {"reviewers": Reviewers.of(self.seat), "is_referral": True}
        return context | {"is_stopped": bool(stopping), "left_undone": not stopping and obstacles.left_undone(review)}


def _is_taken(request: HttpRequest, seat: ReviewParticipant, name: str, form: ActionForm) -> bool:
    """Take the step if the form is valid, and return whether that was done. A refusal is added to the form."""
    if not form.is_valid():
        return False
    try:
        workflow.act(seat=seat, name=name, text=form.cleaned_data["text"] or "", strict=True)
    except RefusedError as refused:
        form.refuse(refused.faults)
        return False
    messages.success(request, f"You {workflow.ACTIONS[name].done}.")
    return True


def _retract_after_engagement(request: HttpRequest, seat: ReviewParticipant) -> HttpResponse:
    """Serve the form to a former verifier, on a page that shows nothing of the project."""
    action, review = workflow.ACTIONS["retract"], seat.review
    seat.require(action.side)
    form = ActionForm(action.asks, posted(request))
    if _is_taken(request, seat, "retract", form):
        return redirect("queue")
    about = f"This is your opinion in the {review.title.lower()} of “{review.engagement.title}”. {_RETRACTING}"
    label = action.label
    return page(request, "accounts/form.html", form=form, title=label, about=about, verb=label, back=reverse("queue"))
