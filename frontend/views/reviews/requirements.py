"""The checklist: the page on which a verifier concludes on the requirements, and on earlier reviews' FARs."""

from collections.abc import Iterator
from functools import cached_property

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from frontend.forms.conclusions import ChecklistForm
from frontend.shown.states import StatusBadge
from frontend.views.reviews.base import ReviewView
from methodologies.common.requirements.assessment import RequirementStatus, Topic
from methodologies.project_file import RefusedError
from methodologies.trace.document import Json
from methodologies.trace.wording import write_count
from monitoring.models import Finding, Message
from monitoring.review import conclusions, findings
from monitoring.review.access import Side
from monitoring.review.conclusions import Assessment, Verdict, target_of

# A submitted requirement is always met or explained. These labels avoid "Met", which is for the verifier to say.
_ANSWERS = {"declared": "Declared", "computed": "Shown by the data"}
_VERDICTS = {
    Verdict.MET.value: StatusBadge("Met", "good"),
    Verdict.NOT_MET.value: StatusBadge("Not met", "error"),
    Verdict.NOT_APPLICABLE.value: StatusBadge("Not applicable", "idle"),
    "": StatusBadge("No conclusion", "todo"),
}


class Requirements(ReviewView):
    side = Side.VERIFIER

    def get(self, request: HttpRequest) -> HttpResponse:
        return self._page(self._form(is_bound=False) if self.may_check else None)

    def post(self, request: HttpRequest) -> HttpResponse:
        with self.seat.acting(Side.VERIFIER):
            form = self._form(is_bound=True)
            count = self._save(form) if form.is_valid() else 0
        if form.errors:
            return self._page(form)
        messages.success(request, f"Saved {write_count(count, 'conclusion')}." if count else "Nothing had changed.")
        return redirect(self.onward() if request.POST.get("next") else request.path)

    @cached_property
    def _assessments(self) -> dict[str, Assessment]:
        return conclusions.assessments_of(self.review, self.frozen)

    @cached_property
    def _carried(self) -> list[tuple[Finding, Message | None]]:
        return conclusions.carried_requests(self.review)

    def _form(self, *, is_bound: bool) -> ChecklistForm:
        carried = [finding for finding, _ in self._carried]
        typed = self.request.POST if is_bound else None
        return ChecklistForm(self.frozen.requirements, self._assessments, carried, typed)

    def _save(self, form: ChecklistForm) -> int:
        """Save all of the form's changes and return their number, or add errors to the form and save none."""
        assessments = form.assessments(doubted=list(filter(self._is_doubted, self._assessments)))
        outcomes = form.outcomes()
        if form.errors:
            return 0
        try:
            conclusions.conclude(seat=self.seat, assessments=assessments)
        except RefusedError as refused:
            form.refuse(refused.faults)
            return 0
        for finding, state, text in outcomes:
            findings.reply(seat=self.seat, label=finding.label, text=text, state=state)
        return len(assessments) + len(outcomes)

    def _is_doubted(self, requirement: str) -> bool:
        """Return whether the requirement has a pending finding, or the user is on the way to raising one."""
        pin = self.pin(target_of(requirement))
        is_pending = any(finding.is_pending for finding, *_ in pin.findings)
        return is_pending or self.request.POST.get("next") == pin.finding_url

    def _page(self, form: ChecklistForm | None) -> HttpResponse:
        verdicts = [assessment.verdict for assessment in self._assessments.values()]
        return self.page(
            "reviews/requirements.html",
            "requirements",
            form=form,
            tally=[(badge, verdicts.count(verdict)) for verdict, badge in _VERDICTS.items()],
            carried=[self._request(finding, message, form) for finding, message in self._carried],
            topics=list(self._topics(form)),
        )

    def _request(self, finding: Finding, assessment: Message | None, form: ChecklistForm | None) -> Json:
        state = StatusBadge("Not assessed", "todo")
        if assessment and finding.is_pending:
            state = StatusBadge("Carried forward", "warning")
        elif assessment:
            state = StatusBadge("Closed", "good")
        return {
            "finding": finding,
            "url": self.url("finding", finding.label),
            "state": state,
            "thread": findings.thread_in(self.review, finding),
            "fields": form.fields_of(finding.label) if form else None,
        }

    def _topics(self, form: ChecklistForm | None) -> Iterator[Json]:
        for topic in Topic:
            if listed := [self._requirement(item, form) for item in self.frozen.requirements if item["topic"] == topic]:
                has_rest = not all(item["assessment"].verdict for item in listed)
                yield {
                    "title": topic.capitalize(),
                    "requirements": listed,
                    "rest": form[f"rest-{topic}"] if form and has_rest else None,
                }

    def _requirement(self, data: Json, form: ChecklistForm | None) -> Json:
        assessment = self._assessments[data["id"]]
        answer = "Explained" if data["standing"] == RequirementStatus.EXPLAINED else _ANSWERS[data["kind"]]
        return {
            "data": data,
            "state": StatusBadge(answer, "idle"),
            "points": data["points"],
            "files": self.files((data["declaration"] or {}).get("evidence")),
            "pin": self.pin(target_of(data["id"])),
            "assessment": assessment,
            "verdict": _VERDICTS[assessment.verdict],
            "fields": form.fields_of(data["id"]) if form else None,
        }
