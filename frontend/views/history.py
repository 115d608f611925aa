"""The pages of a project's history: its revisions, what each changed, reverting one, and comparing two in tonnes."""

from typing import Any
from urllib.parse import urlsplit

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count, OuterRef, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.http import url_has_allowed_host_and_scheme

from frontend.addresses import address
from frontend.banner import announce
from frontend.editing import ProjectView
from frontend.forms.document import ReasonForm
from frontend.pages import posted
from frontend.shown.comparisons import Row, changed_rows, shown_comparison
from frontend.shown.periods import period_table
from frontend.shown.readings import reading_table
from frontend.shown.results import Results
from frontend.tables import Cell, Column, Table
from frontend.templatetags.wording import ABSENT, moment
from methodologies.project_file import RefusedError
from methodologies.trace.wording import sentence_case, write_count, write_signed
from monitoring.comparison.effects import compare
from monitoring.lifecycle.reverting import revert
from monitoring.models import Calculation, Reading
from monitoring.values.spelling import whole_in
from projects.definition import sections_of
from projects.models import Change, Edit

_EDITS_ON_A_PAGE = 20
_MOST_REASONS = 3


class VersionsForm(forms.Form):
    def __init__(self, *args: Any, newest: int) -> None:
        super().__init__(*args)
        for name, label, initial in (("earlier", "From version", max(newest - 1, 1)), ("later", "To version", newest)):
            self.fields[name] = forms.IntegerField(label=label, min_value=1, max_value=newest, initial=initial)


class History(ProjectView):
    def get(self, request: HttpRequest) -> HttpResponse:
        project = self.project
        calculations = Calculation.objects.filter(project=project).values("claim")
        changes = project.changes.select_related("user").annotate(
            claim=Subquery(calculations.filter(revision=OuterRef("revision"))[:1]),
            claim_before=Subquery(calculations.filter(revision=OuterRef("revision") - 1)[:1]),
        )
        section, entry = request.GET.get("section", ""), whole_in(request.GET.get("entry")) or 0
        is_filtered = section in sections_of(project.methodology) and entry > 0
        if is_filtered:
            changes = changes.filter(edits__section=section, edits__entry=entry)

        def what(change: Change) -> Cell:
            return Cell(change.summary, address(project, "version", change.revision), change.reason)

        def who(change: Change) -> Cell:
            through = f" through “{change.token_name}”" if change.token_name else ""
            return Cell(f"{change.user}{through}", note=moment(change.made_at))

        def claim(change: Any) -> Cell:
            if change.claim is None:
                return Cell(ABSENT, value="")
            moved = change.claim - change.claim_before if change.claim_before is not None else 0
            return Cell(f"{change.claim:,.0f}", note=write_signed(moved) if moved else "", value=change.claim)

        columns: list[Column[Change]] = [
            Column("version", "Version", lambda change: Cell(str(change.revision)), order="revision"),
            Column("change", "Change and reason", what),
            Column("who", "Who and when", who, order="user__email"),
            Column("claim", "Claim,\xa0t", claim, numeric=True, minor=True, order="claim"),
        ]
        table = Table(request, "history", "Versions", columns, changes.order_by("-revision"))
        chooser = VersionsForm(newest=project.revision)
        return self.page("history.html", tab="history", table=table, chooser=chooser, is_filtered=is_filtered)


class OfVersion(ProjectView):
    """The base of the views of one revision, whose number is in the URL."""

    @property
    def change(self) -> Change:
        return get_object_or_404(self.project.changes.select_related("user"), revision=self.kwargs["version"])

    def what_changed(self, change: Change) -> dict[str, Any]:
        setting, between = self.setting(change.revision), (self.project, change.revision - 1, change.revision)
        page = Paginator(change.edits.order_by("pk"), _EDITS_ON_A_PAGE).get_page(self.request.GET.get("page"))

        def shown(edit: Edit) -> tuple[str, str, list[Row]]:
            title = sentence_case(
                setting.definition.model(edit.section).title_of(edit.after or edit.before).removeprefix("the ")
            )
            verb = "removed"
            if edit.after:
                verb = "changed" if edit.before else "added"
            return title, verb, changed_rows(setting, edit.section, edit.before, edit.after)

        came, went = Reading.objects.came(*between), Reading.objects.went(*between)
        counts = change.edits.values_list("section").annotate(Count("pk")).order_by("section")
        return {
            "change": change,
            "edit_page": page,
            "edits": [shown(edit) for edit in page],
            "counts": [
                write_count(count, setting.definition.model(section).noun(), setting.definition.model(section).plural())
                for section, count in counts
            ],
            "went": went.exists()
            and reading_table(self.request, Results(self.project, None), "before", "Readings before", went),
            "came": came.exists()
            and reading_table(self.request, Results(self.project, None), "after", "Readings after", came),
        }


class Version(OfVersion):
    def get(self, request: HttpRequest) -> HttpResponse:
        change = self.change
        results = Results.of(self.project, change.revision)
        return self.page(
            "version.html",
            tab="history",
            calculation=results.calculation,
            periods=period_table(request, results),
            **self.what_changed(change),
        )


class Revert(OfVersion):
    def get(self, request: HttpRequest) -> HttpResponse:
        self.actor.require_editing(self.project)
        change, form = self.change, ReasonForm(posted(request))
        if form.is_valid():
            try:
                announce(request, revert(actor=self.actor, change=change, reason=form.reason))
            except RefusedError as refused:
                form.refuse(refused.faults)
            else:
                return redirect("history", self.project.pk)
        return self.page(
            "confirm.html",
            tab="history",
            title=f"Revert version {change.revision}",
            about="The values below go back to what they were. This is saved as a new version, and later changes stay.",
            form=form,
            verb="Revert",
            back=address(self.project, "version", change.revision),
            **self.what_changed(change),
        )

    post = get


class Undo(OfVersion):
    """The banner's Undo button, which reverts a change in one press and returns to the page that it was pressed on."""

    def post(self, request: HttpRequest) -> HttpResponse:
        change = self.change
        try:
            announce(request, revert(actor=self.actor, change=change))
        except RefusedError as refused:
            reasons = " ".join(fault.message for fault in refused.faults[:_MOST_REASONS])
            messages.error(request, f"Version {change.revision} was not undone. {reasons}")
            return redirect(self._pressed_on())
        # An entry that the change added is gone now, and so is its page.
        added = change.edits.filter(before__isnull=True).values_list("section", "entry")
        page = self._pressed_on()
        is_gone = any(page.startswith(address(self.project, "entry", *entry)) for entry in added)
        return redirect(address(self.project, "project") if is_gone else page)

    def _pressed_on(self) -> str:
        """Return the address of the page that sent the request, or of the history if that is not known."""
        referrer = self.request.headers.get("Referer", "")
        if not url_has_allowed_host_and_scheme(referrer, self.request.get_host()):
            return address(self.project, "history")
        return "/" + urlsplit(referrer)._replace(scheme="", netloc="").geturl().lstrip("/\\")


class Comparison(ProjectView):
    def get(self, request: HttpRequest) -> HttpResponse:
        chooser = VersionsForm(request.GET or None, newest=self.project.revision)
        if not chooser.is_valid():
            return self.page("comparison.html", tab="history", chooser=chooser)
        earlier, later = sorted(chooser.cleaned_data.values())
        ends = ((f"version {number}", address(self.project, "version", number)) for number in (earlier, later))
        comparison = shown_comparison(self.setting(later), compare(self.project, earlier, later), *ends)
        return self.page(
            "comparison.html", tab="history", chooser=chooser, earlier=earlier, later=later, comparison=comparison
        )
