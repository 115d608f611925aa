"""The pages that list a review's findings, raise a new one and show a finding's thread."""

from contextlib import suppress
from dataclasses import replace
from datetime import date

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from frontend.forms.findings import FindingForm, MessageForm, ReadingsFindingForm
from frontend.pages import posted
from frontend.shown.states import FINDING_STATES
from frontend.tables import Cell, Column, Table
from frontend.templatetags.wording import ABSENT
from frontend.views.reviews.base import ReviewView
from frontend.views.reviews.checking import CheckingView
from methodologies.common.inputs.readings import Measure
from methodologies.project_file import RefusedError
from methodologies.trace.document import Json
from methodologies.trace.wording import write_signed
from monitoring.models import Finding
from monitoring.review import findings, targets
from monitoring.review.access import Side
from monitoring.review.earlier import first_misstatement, withdrawn_unchecked
from monitoring.review.materiality import KnownDifference, materiality_of, misstatement_of
from monitoring.review.proposals import write_value
from monitoring.review.reading_sets import MISSING, MOST_ASSETS, PRESENT, ReadingSet


def _effect(finding: Finding) -> Cell:
    latest = misstatement_of(finding)
    if latest is None or latest.tonnes is None:
        return Cell("Not calculable" if latest else ABSENT, note=latest.remark if latest else "", value="")
    first = first_misstatement(finding) or latest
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
            Column("effect", "Effect on its own,\xa0t", _effect, numeric=True),
        ]
        materiality = (
            materiality_of(self.review, self.frozen) if self.review.submission and self.frozen.period else None
        )
        return self.page(
            "reviews/findings.html",
            "findings",
            table=self.findings and Table(request, "findings", "Findings", columns, self.findings),
            materiality=materiality,
            to_recheck=self.may_check
            and [
                (finding, target, self.target_url(target.key) or self.url("new-finding", target=target.key))
                for finding, target in withdrawn_unchecked(self.review, self.frozen)
            ],
            differences=materiality and materiality.differences and self._differences(materiality.differences),
        )

    def _differences(self, differences: list[KnownDifference]) -> Table[KnownDifference]:
        def about(row: KnownDifference) -> Cell:
            own = [finding for finding in self.findings if finding.label in row.findings]
            url = self.target_url(row.target) or (self.url("finding", own[-1].label) if own else "")
            if not url and self.may_check:  # a set of readings from an earlier review
                url = self.url("new-finding", target=row.target)
            return Cell(row.about, url, ", ".join(row.findings).replace("-", "\xa0") or "From the evidence")

        def effect(row: KnownDifference) -> Cell:
            if row.tonnes is None:
                return Cell("Not calculable", note=row.remark, value="")
            return Cell(write_signed(row.tonnes, 2), note=row.remark, value=row.tonnes)

        columns: list[Column[KnownDifference]] = [
            Column("about", "Value", about),
            Column("submitted", "Submitted", lambda row: Cell(row.submitted), numeric=True, minor=True),
            Column("right", "Should be", lambda row: Cell(row.right), numeric=True),
            Column("effect", "Effect on its own,\xa0t", effect, numeric=True),
        ]
        return Table(self.request, "differences", "Uncorrected differences", columns, differences, size=20)


class NewFinding(CheckingView):
    """The page that raises a finding: on a `target` or a `warning`, or `about` present or missing readings."""

    side = Side.VERIFIER

    def get(self, request: HttpRequest) -> HttpResponse:
        self.seat.require(Side.VERIFIER)
        key, warning = request.GET.get("target", ""), None
        if "warning" in request.GET:
            key = f"warning:{request.GET['warning']}"
            warning = targets.warning_in(self.frozen, request.GET["warning"])
        target = targets.find(self.frozen, key) if key else None
        if key and not target:
            raise Http404
        readings = self._suggested_readings(warning) if self.frozen.period else None
        if readings:
            form: FindingForm = ReadingsFindingForm(self.frozen, readings, posted(request))
        else:
            unit = target.unit if target and self.frozen.period else None
            form = FindingForm(unit, request.GET.get("proposed", ""), posted(request))
        if warning:
            form.initial.update(title=warning["title"], text=warning["message"])
        if form.is_valid():
            try:
                stated = {"target": key} | form.stated()
                finding = findings.raise_finding(seat=self.seat, files=request.FILES.getlist("files"), **stated)
            except RefusedError as refused:
                form.refuse(refused.faults)
            else:
                messages.success(request, f"{finding} is raised, and the developer is told.")
                return redirect(self.url("finding", finding.label))
        found_form = target and self.recheck_form(target)
        return self.page(
            "reviews/new_finding.html",
            "findings",
            figures=target and self.figures_of(target),
            form=form,
            target=target,
            readings=readings,
            found_form=found_form,
        )

    post = get

    def _suggested_readings(self, warning: Json | None) -> ReadingSet | None:
        """Return the readings with which the form starts, or None if the finding is not about a set of readings."""
        asked: Json = self.request.GET.dict()
        assets = self.request.GET.getlist("asset")
        if warning and warning["about"]["section"] == "readings":
            measure, _, fuel = warning["about"]["field"].partition(".")
            assets = warning["assets"] or [warning["about"]["id"]]
            is_missing = warning["can_fill"] and len(assets) == 1
            asked = warning | {"measure": measure, "fuel": fuel, "about": MISSING if is_missing else PRESENT}
        if asked.get("about") not in (PRESENT, MISSING):
            return None
        readings = ReadingSet(
            *self.frozen.span,
            measure=asked["measure"] if asked.get("measure") in list(Measure) else "",
            assets=tuple(filter(None, assets)) if len(assets) <= MOST_ASSETS else (),
            fuel=asked.get("fuel", ""),
            meter=asked.get("meter", ""),
            is_missing=asked["about"] == MISSING,
        )
        with suppress(ValueError):
            start, end = (date.fromisoformat(asked.get(name) or "") for name in ("start", "end"))
            readings = replace(readings, start=start, end=end)
        return readings


class OneFinding(CheckingView):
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
            proposed=write_value(finding.proposed),
            found_form=now and finding.proposed and self.recheck_form(now),
            effect=_effect(finding),
            misstatement=misstatement_of(finding),
            thread=[
                (message, FINDING_STATES[Finding.State(message.state)], self.files(message.evidence))
                for message in findings.thread_in(self.review, finding)
            ],
            form=(form.is_bound or findings.may_write(self.seat, finding)) and form,
        )

    post = get
