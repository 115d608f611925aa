"""The page for checking and submitting a review, and the page that confirms its other actions, such as approving."""

from collections.abc import Iterator

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from frontend.addresses import address, mend_address
from frontend.forms.reviews import ActionForm, SubmissionForm
from frontend.pages import posted
from frontend.views.reviews.base import ReviewView
from methodologies.project_file import RefusedError
from methodologies.trace.document import Json
from monitoring.models import Period
from monitoring.review import obstacles, workflow
from monitoring.review.access import Side
from monitoring.review.answers import holding_answers
from monitoring.review.obstacles import Cause
from monitoring.review.risk import drawn_in
from monitoring.submissions.snapshot import SubmissionSnapshot
from monitoring.values.spelling import whole_in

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
        blockers = list(obstacles.to_submission(self.review, candidate))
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
            unwritten=list(self._unwritten(candidate)),
            action=workflow.ACTIONS[name],
        )

    post = get

    def _unwritten(self, candidate: SubmissionSnapshot) -> Iterator[tuple[str, str]]:
        """Yield (name, form URL) for the project's description and the period's narrative, if either is incomplete.

        The reports would print the missing parts as not written.
        """
        source, project = candidate.definition.validated(), self.review.project
        narrative = source.narrative
        if not (source.description and narrative.location and narrative.participants and narrative.technology):
            yield "the project's description", mend_address(project, {"section": "narrative"})
        if candidate.period:
            of_period = source.periods[len(candidate.periods) - 1].narrative
            if not (of_period.implementation and of_period.changes and of_period.monitoring):
                yield "the period's narrative", address(project, "entry", Period.section, self.review.period)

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
        form, blockers = ActionForm(action.asks, posted(request)), []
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
            blockers = list(obstacles.to_opinion(self.review, positive=name != "reject"))
        unchecked = list(self._unchecked()) if name in ("refer", "approve") and self.review.submission else []
        return self.page(
            "reviews/act.html",
            "overview",
            form=form,
            action=action,
            about=_ABOUT[name],
            obstacles=blockers,
            unchecked=unchecked,
        )

    post = get

    def _unchecked(self) -> Iterator[tuple[str, str]]:
        """Yield what the verifier has not ticked yet as (phrase, URL), such as "3 of 20 drawn readings"."""
        frozen = self.frozen
        if count := sum(f"requirement:{item['id']}" not in self.marks for item in frozen.requirements):
            yield f"{count} of {len(frozen.requirements)} requirements", self.url("review-requirements")
        drawn = {
            reading.number for sample in self.review.samples.all() for _, reading in drawn_in(frozen, sample) if reading
        }
        if count := sum(f"reading:{number}" not in self.marks for number in drawn):
            yield f"{count:,} of {len(drawn):,} drawn readings", f"{self.url('review-risk')}#sample"
