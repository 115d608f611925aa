"""The pages that list a review's findings, raise a new one and show a finding's thread."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from frontend.forms.checking import FindingForm, MessageForm
from frontend.pages import posted
from frontend.shown.states import FINDING_STATES
from frontend.tables import Cell, Column, Table
from frontend.templatetags.wording import ABSENT
from frontend.views.reviews.base import ReviewView
from methodologies.project_file import RefusedError
from methodologies.trace.wording import write_signed, write_stated
from monitoring.models import Finding
from monitoring.review import findings, targets
from monitoring.review.access import Side
from monitoring.review.materiality import materiality_of, misstatement_of


def _effect(finding: Finding) -> Cell:
    latest = misstatement_of(finding)
    if latest is None or latest.tonnes is None:
        return Cell("Not calculable" if latest else ABSENT, note=latest.remark if latest else "", value="")
    first = min(finding.misstatements.all(), key=lambda misstatement: misstatement.pk)
    note = (
        f"It was {write_signed(first.tonnes, 2)}" if first.tonnes and abs(first.tonnes - latest.tonnes) > 0.005 else ""
    )
    return Cell(write_signed(latest.tonnes, 2), note=note, value=latest.tonnes)


class Findings(ReviewView):
    def get(self, request: HttpRequest) -> HttpResponse:
        def title(finding: Finding) -> Cell:
            return Cell(
                finding.title,
                note=finding.about
                if finding.review_id == self.review.pk
                else f"From the {finding.review.title.lower()}",
            )

        columns: list[Column[Finding]] = [
            Column(
                "finding", "Finding", lambda row: Cell(str(row).replace(" ", "\xa0"), self.url("finding", row.label))
            ),
            Column("title", "About", title),
            Column("state", "State", lambda row: Cell.of_state(FINDING_STATES[row.state])),
            Column("effect", "Effect,\xa0t", _effect, numeric=True, minor=True),
        ]
        has_figures = self.review.submission and self.frozen.period
        return self.page(
            "reviews/findings.html",
            "findings",
            table=self.findings and Table(request, "findings", "Findings", columns, self.findings),
            materiality=has_figures and materiality_of(self.review, self.frozen),
        )


class NewFinding(ReviewView):
    side = Side.VERIFIER

    def get(self, request: HttpRequest) -> HttpResponse:
        self.seat.require(Side.VERIFIER)
        key = request.GET.get("target", "")
        target = targets.find(self.frozen, key) if key else None
        if key and not target:
            raise Http404
        unit = target.unit if target and self.frozen.period else None
        form = FindingForm(unit, request.GET.get("proposed", ""), posted(request))
        if form.is_valid():
            try:
                finding = findings.raise_finding(
                    seat=self.seat, target=key, files=request.FILES.getlist("files"), **form.stated()
                )
            except RefusedError as refused:
                form.refuse(refused.faults)
            else:
                messages.success(request, f"{finding} is raised, and the developer is told.")
                return redirect(self.url("finding", finding.label))
        return self.page("reviews/new_finding.html", "findings", form=form, target=target)

    post = get


class OneFinding(ReviewView):
    def get(self, request: HttpRequest) -> HttpResponse:
        finding, form = findings.finding_in(self.review, self.kwargs["label"]), MessageForm(posted(request))
        state = request.POST.get("state")
        if form.is_valid() and state in (None, *Finding.State.values):
            try:
                text, files = form.cleaned_data["text"], request.FILES.getlist("files")
                findings.reply(seat=self.seat, label=finding.label, text=text, files=files, state=state)
            except RefusedError as refused:
                form.refuse(refused.faults)
            else:
                return redirect(request.path)
        is_own = finding.review_id == self.review.pk
        now = targets.followed(self.frozen, finding.target) if finding.target and is_own else None
        return self.page(
            "reviews/finding.html",
            "findings",
            finding=finding,
            state=FINDING_STATES[finding.state],
            is_own=is_own,
            now=now,
            has_changed=now and str(now) != finding.about,
            target_url=now and self.target_url(now.key),
            proposed=write_stated(finding.proposed) if " " in finding.proposed else finding.proposed,
            effect=_effect(finding),
            misstatement=misstatement_of(finding),
            thread=[
                (message, FINDING_STATES[Finding.State(message.state)], self.files(message.evidence))
                for message in findings.thread_in(self.review, finding)
            ],
            form=(form.is_bound or findings.may_write(self.seat, finding)) and form,
        )

    post = get
