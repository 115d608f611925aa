"""The check page before a submission, and the page that confirms any other step."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from frontend.addresses import mend_address
from frontend.forms.reviews import ActionForm, SubmissionForm
from frontend.pages import posted
from frontend.views.reviews.base import ReviewView
from methodologies.project_file import RefusedError
from methodologies.trace.document import Json
from monitoring.review import obstacles, workflow
from monitoring.review.access import Side
from monitoring.review.obstacles import Cause
from monitoring.spelling import whole_in

_ABOUT = {
    "start": "The developer is told that you have begun.",
    "request_changes": "The developer answers the open findings, corrects the data and resubmits.",
    "refer": "A second person of your organisation then gives the opinion, or sends it back.",
    "approve": "This is final. It records the version's fingerprint and the head of the project's chain of hashes.",
    "reject": "This is final. The developer would have to begin a new review.",
    "send_back": "It goes back into review.",
    "withdraw": "This review ends with no opinion. You can begin a new one.",
    "reopen": "The opinion stays on record, and no longer holds the figures. The period then needs a new verification.",
}


class Submit(ReviewView):
    side = Side.DEVELOPER

    def get(self, request: HttpRequest) -> HttpResponse:
        self.seat.require(Side.DEVELOPER)
        name = next((each for each in workflow.actions_for(self.seat) if each in workflow.SUBMITTING), None)
        if name is None:
            return redirect(self.url("review"))
        try:
            candidate = obstacles.candidate(self.review)
        except RefusedError as refused:
            messages.error(request, refused.faults[0].message)
            return redirect(self.url("review-act", "withdraw"))
        form = SubmissionForm(candidate.warnings, self.review.answers, posted(request))
        if form.is_valid() and (response := self._save(form, name)):
            return response
        found = list(obstacles.to_submission(self.review, candidate))
        groups = [
            (cause.value, alike)
            for cause in Cause
            if cause is not Cause.WARNING and (alike := [self._mendable(each) for each in found if each.cause is cause])
        ]
        return self.page(
            "reviews/submit.html",
            "overview",
            form=form,
            candidate=candidate,
            groups=groups,
            action=workflow.ACTIONS[name],
        )

    post = get

    def _mendable(self, obstacle: obstacles.Obstacle) -> Json:
        is_finding = obstacle.cause is Cause.FINDING
        url = self.url("findings") if is_finding else mend_address(self.review.project, obstacle.about)
        return {"message": obstacle.message, "url": url}

    def _save(self, form: SubmissionForm, name: str) -> HttpResponse | None:
        seen = whole_in(self.request.POST.get("seen"))
        try:
            workflow.answer_warnings(seat=self.seat, answers=form.answers())
            if self.request.POST.get("action") == "later":
                messages.info(self.request, "Your answers are saved. Nothing has been submitted.")
                return redirect(self.url("review-submit"))
            if form.require_answers():
                return None
            workflow.act(seat=self.seat, name=name, text=form.cleaned_data["text"] or "", seen=seen)
        except RefusedError as refused:
            form.refuse(refused.faults)
            return None
        messages.success(
            self.request, f"Version {self.review.project.revision} is with {self.review.engagement.verifier}."
        )
        return redirect(self.url("review"))


class Act(ReviewView):
    def get(self, request: HttpRequest) -> HttpResponse:
        name = self.kwargs["action"]
        if name not in _ABOUT:
            raise Http404
        action = workflow.ACTIONS[name]
        self.seat.require(action.side)
        form, found = ActionForm(action.asks, posted(request)), []
        if form.is_valid():
            try:
                workflow.act(seat=self.seat, name=name, text=form.cleaned_data["text"] or "")
            except RefusedError as refused:
                form.refuse(refused.faults)
            else:
                messages.success(request, f"You {action.done}.")
                return redirect(self.url("review"))
        if name not in workflow.actions_for(self.seat) and not form.is_bound:
            return redirect(self.url("review"))
        if name in ("refer", *workflow.OPINIONS) and self.review.submission and not form.is_bound:
            found = list(obstacles.to_opinion(self.review, positive=name != "reject"))
        return self.page("reviews/act.html", "overview", form=form, action=action, about=_ABOUT[name], obstacles=found)

    post = get
