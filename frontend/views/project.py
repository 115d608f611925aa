"""The views that show a project's home page, download its file, and archive or delete it."""

from django import forms
from django.contrib import messages
from django.db.models import Sum
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect

from frontend.editing import ProjectView
from frontend.pages import posted
from frontend.shown.charts import YearChart
from frontend.shown.next_step import next_step
from frontend.shown.periods import period_table
from frontend.shown.results import Results
from frontend.shown.tasks import Tasks
from methodologies.common.days import Span
from methodologies.project_file import RefusedError
from methodologies.registry import upgrade_of
from methodologies.results import Status, so_far
from monitoring.lifecycle.project_files import download
from monitoring.lifecycle.renewing import why_not_renewable
from monitoring.removal.projects import delete_project, may_delete, require_deleting, why_not_deletable
from monitoring.review.obstacles import period_keys
from projects.models import Project
from projects.services import set_archived


class Home(ProjectView):
    def get(self, request: HttpRequest) -> HttpResponse:
        results, setting = Results.of(self.project), self.setting()
        periods, tasks = results.periods, Tasks(setting, results)
        newest = {review.period: review for review in tasks.reviews}
        numbered = zip(periods, period_keys(setting.definition), strict=False)
        states = {period.number: newest[pk].get_state_display() for period, pk in numbered if pk in newest}
        for _, number, submitted, _ in tasks.outdated_submissions:
            states[number] += f". The verifier holds {submitted:,} t, from before your changes."
        claimed = [period for period in periods if period.data["claimable"] is not None]
        return self.page(
            "project.html",
            tab="overview",
            results=results,
            claim=so_far([period.data for period in periods], "claimable"),
            claimed=claimed and Span(claimed[0].span.first, claimed[-1].span.last),
            estimate=results.calculation and results.calculation.result.get("estimate"),
            is_renewable=self.project.organisation in self.actor.adding_for and not why_not_renewable(self.project),
            earlier=self.actor.projects().filter(renewal=self.project).first(),
            later=self.actor.projects().filter(renews=self.project).first(),
            upgrade=self.project.organisation in self.actor.adding_for and upgrade_of(self.project.methodology),
            original=self.actor.projects().filter(copies=self.project).first(),
            may_delete=may_delete(self.actor, self.project),
            crediting=setting.crediting,
            blocked=next((period for period in periods if period.data["status"] == Status.BLOCKED), None),
            chart=YearChart(periods) if any(period.data["years"] for period in periods) else None,
            table=period_table(request, results, states),
            tasks=tasks.all,
            task_list=tasks,
            has_data=tasks.has_data,
            may_add=self.project.organisation in self.actor.adding_for,
            drafts=self.project.drafts.filter(user=self.actor.user).order_by("-saved_at"),
        )


class Continue(ProjectView):
    """A view that redirects to the page of the project's next step, or else to its home."""

    def get(self, request: HttpRequest) -> HttpResponse:
        step = next_step(self.project, Tasks(self.setting(), Results.of(self.project)))
        if step is None or step.is_upload or step.posted:
            return redirect("project", self.project.pk)
        return redirect(step.url)


class ProjectFile(ProjectView):
    def get(self, request: HttpRequest) -> HttpResponse:
        return download(self.project, self.kwargs.get("version"))


class Archive(ProjectView):
    def post(self, request: HttpRequest) -> HttpResponse:
        set_archived(actor=self.actor, project=self.project, archived=request.POST.get("archived") == "yes")
        return redirect("project", self.project.pk)


class _DeletionForm(forms.Form):
    name = forms.CharField(label="Type the project's name to confirm", widget=forms.TextInput({"autocomplete": "off"}))

    def __init__(self, typed: QueryDict | None, project: Project) -> None:
        super().__init__(typed)
        self._project = project

    def clean_name(self) -> None:
        if self.cleaned_data["name"].casefold().split() != str(self._project).casefold().split():
            raise forms.ValidationError(f"This is not “{self._project}”.")


class Delete(ProjectView):
    def get(self, request: HttpRequest) -> HttpResponse:
        project = self.project
        require_deleting(self.actor, project)
        form, name = _DeletionForm(posted(request), project), str(project)
        if form.is_valid():
            try:
                delete_project(actor=self.actor, project=project)
            except RefusedError as refused:
                form.add_error(None, refused.faults[0].message)
            else:
                messages.success(request, f"“{name}” is deleted, with its readings, history and evidence.")
                return redirect("portfolio")
        return self.page(
            "delete_project.html",
            tab="overview",
            form=form,
            obstacle=why_not_deletable(project),
            readings=project.streams.aggregate(count=Sum("tally__readings", default=0))["count"],
            files=project.evidence_files.count(),
            engagements=project.engagements.filter(ended_at=None).select_related("verifier"),
        )

    post = get


class DiscardDraft(ProjectView):
    def post(self, request: HttpRequest) -> HttpResponse:
        self.project.drafts.filter(user=self.actor.user, pk=self.kwargs["number"]).delete()
        return redirect("project", self.project.pk)
