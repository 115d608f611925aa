"""The page for checking and submitting a review, and the page that confirms its other actions, such as approving."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.urls import reverse

from frontend.addresses import address, mend_address
from frontend.forms.entries.base import ProjectContext
from frontend.forms.entries.blocks import TEXT_WRITTEN, text_blocks
from frontend.forms.entries.several import SeveralEntriesForm
from frontend.forms.reviews import ActionForm, SubmissionForm
from frontend.pages import actor_of, page, posted
from frontend.shown.errors import merged
from frontend.shown.results import Results
from frontend.shown.review_tasks import Reviewers, open_tasks
from frontend.shown.states import checks_of
from frontend.views.reviews.base import ReviewView
from methodologies.narrative import Narrative
from methodologies.project_file import RefusedError
from methodologies.trace.document import Json
from monitoring.models import UNDER_WAY, State
from monitoring.review import obstacles, reopening, workflow
from monitoring.review.access import ReviewParticipant, Side
from monitoring.review.answers import holding_answers, suggested_answers
from monitoring.review.double_counting import unidentified
from monitoring.review.earlier import earlier_outcomes
from monitoring.review.materiality import materiality_of
from monitoring.review.obstacles import Cause
from monitoring.submissions.opinions import standing_validation
from monitoring.submissions.snapshot import SubmissionSnapshot
from monitoring.values.spelling import whole_in
from projects.entries import EntriesRefusedError, save_entries
from projects.services import ConflictError

_RETRACTING = "It stays on record with your reason, marked as retracted, and is no longer valid. This cannot be undone."
_ABOUT = {
    "start": "The developer is told that you have begun.",
    "request_changes": "The developer answers the open findings, corrects the data and resubmits.",
    "refer": "Someone of your organisation who took no part in the audit then gives the opinion, or sends it back.",
    "approve": "It is tied to this version of the data, and to its history so far. Only a retraction undoes it.",
    "reject": "Only a retraction undoes this. The developer would have to begin a new review.",
    "send_back": "It goes back into review.",
    "withdraw": "This review ends with no opinion. You can begin a new one.",
    "reopen": "The opinion stays on record, and is no longer valid. The figures are unlocked, and the period needs"
    " a new verification.",
    "retract": f"{_RETRACTING} A new opinion needs a new review.",
}
_ABOUT_A_VALIDATION = {
    "reopen": "The opinion stays on record, and is no longer valid. Its estimate is no longer frozen, and a period's"
    " opinion needs a valid validation.",
}
# The page has the fields for these.
_ON_THIS_PAGE = (Cause.WARNING, Cause.UNWRITTEN)
# For these, the route of the one page that fixes them all, and the line that stands for them.
_ONE_PAGE = {
    Cause.REQUIREMENT: ("eligibility", "{} of the methodology's conditions are not yet shown to be met."),
    Cause.SOURCE: ("sources", "{} values need a source, or a reason for the default."),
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
        answers, suggested = holding_answers(self.review, candidate), suggested_answers(self.review, candidate)
        form = SubmissionForm(candidate.open_warnings, answers, posted(request), suggested)
        text = self._text_form(candidate, whole_in(request.POST.get("seen")), posted(request))
        if form.is_valid() and text.is_valid() and (response := self._save(form, text, name)):
            return response
        if self.review.project.revision != candidate.revision:  # some of the text is saved, and leaves the form
            candidate = obstacles.candidate(self.review)
            text = self._text_form(candidate, None, QueryDict())
            _require_all(text)
        blockers = list(obstacles.to_submission(self.review, candidate, strict=True))
        groups = [
            (cause.value, alike)
            for cause in Cause
            if cause not in _ON_THIS_PAGE
            and (alike := self._lines(candidate, cause, [item for item in blockers if item.cause is cause]))
        ]
        return self.page(
            "reviews/submit.html",
            "overview",
            form=form,
            text=text,
            may_edit=True,
            unidentified=unidentified(candidate)[0] if candidate.period else 0,
            has_earlier_text=not text.blocks
            and self.review.project.reviews.filter(period=self.review.period).exclude(submission=None).exists(),
            lacks_validation=candidate.period
            and not self.review.project.reviews.filter(period=None, state__in=(*UNDER_WAY, State.POSITIVE)).exists(),
            candidate=candidate,
            groups=groups,
            is_repeat=self.review.period is None and standing_validation(self.review.project),
            action=workflow.ACTIONS[name],
        )

    post = get

    def _text_form(
        self, candidate: SubmissionSnapshot, seen: int | None, typed: QueryDict | None
    ) -> SeveralEntriesForm:
        """Return a form for the parts of the report that were not written at revision `seen`, or else are not now."""
        setting = ProjectContext(self.review.project.at(min(seen or candidate.revision, candidate.revision)))
        keys = obstacles.period_keys(setting.definition)
        if self.review.period in keys:
            narrative = Narrative.of_period(setting.source, keys.index(self.review.period) + 1)
        else:
            narrative = Narrative.of_design(setting.source)
        return SeveralEntriesForm(list(text_blocks(setting, [part.address for part in narrative.unwritten()])), typed)

    def _lines(self, candidate: SubmissionSnapshot, cause: Cause, alike: list[obstacles.Obstacle]) -> list[Json]:
        """Return what the page says of the obstacles of one cause. Those that one page fixes are one line."""
        project = self.review.project
        if cause is Cause.ERROR and candidate.period:
            errors = merged(checks_of([candidate.period], "error"))
            others = (self._mendable(obstacle) for obstacle in alike if obstacle.about is None)
            return [*map(Results(project, None).with_address, errors), *others]
        if cause in _ONE_PAGE and len(alike) > 1:
            route, message = _ONE_PAGE[cause]
            url = address(project, route, next=self.request.path)
            details = [obstacle.message for obstacle in alike]
            return [{"message": message.format(len(alike)), "details": details, "url": url, "is_about_several": True}]
        return [self._mendable(obstacle) for obstacle in alike]

    def _mendable(self, obstacle: obstacles.Obstacle) -> Json:
        project = self.review.project
        pages = {
            Cause.FINDING: self.url("findings"),
            Cause.EVIDENCE: address(project, "evidence"),
            Cause.EARLIER_PERIOD: address(project, "project-reviews"),
            Cause.VALIDATION: address(project, "project-reviews"),
        }
        return {"message": obstacle.message, "url": pages.get(obstacle.cause) or mend_address(project, obstacle.about)}

    def _save(self, form: SubmissionForm, text: SeveralEntriesForm, name: str) -> HttpResponse | None:
        seen = whole_in(self.request.POST.get("seen"))
        try:
            seen = self._save_text(text, seen)
            workflow.answer_warnings(seat=self.seat, answers=form.answers())
            if self.request.POST.get("action") == "later":
                messages.info(self.request, "What you wrote is saved. Nothing has been submitted.")
                return redirect(self.url("review-submit"))
            if form.require_answers() | _require_all(text):
                return None
            workflow.act(seat=self.seat, name=name, text=form.cleaned_data["text"] or "", seen=seen, strict=True)
        except EntriesRefusedError as refused:
            text.refuse_entries(refused.by_entry)
            return None
        except RefusedError as refused:
            form.refuse(refused.faults)
            return None
        except ConflictError as conflict:
            form.add_error(None, f"{conflict} Your text is below, and is not saved. Compare it with theirs.")
            return None
        review = self.review
        messages.success(
            self.request, f"Version {review.project.revision} is submitted to {review.engagement.verifier}."
        )
        return redirect(self.url("review"))

    def _save_text(self, text: SeveralEntriesForm, seen: int | None) -> int | None:
        """Save what is written of the report. Return the revision that the user has then seen."""
        project, changes = self.review.project, text.entries()
        if not changes:
            return seen
        change = save_entries(
            actor=self.seat.actor, project=project, changes=changes, seen=seen or project.revision, summary=TEXT_WRITTEN
        )
        return change.revision if change and change.revision - 1 == seen else seen


def _require_all(text: SeveralEntriesForm) -> bool:
    """Add an error to each part of the report that is still empty, and return whether there is one."""
    text.is_valid()
    for name in [name for name in text.paths if not text.cleaned_data.get(name)]:
        text.add_error(name, "Write this before you submit.")
    return bool(text.errors)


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
