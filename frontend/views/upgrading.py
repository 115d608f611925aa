"""Copying a project to a later version of its methodology, and the page that explains the difference."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from frontend.addresses import address
from frontend.editing import ProjectView
from frontend.forms.upgrading import UpgradeForm
from frontend.pages import posted
from frontend.shown.charts import Step, Waterfall
from frontend.shown.results import Results
from frontend.tables import Cell, Column, Table
from methodologies.project_file import RefusedError
from methodologies.results import Status
from methodologies.trace.wording import sentence_case, write_list, write_signed
from methodologies.upgrading import Cause, VersionDifference
from monitoring.lifecycle import upgrading
from projects.models import Project

_SMALLEST_SHOWN = 0.005  # tonnes


class Upgrade(ProjectView):
    def get(self, request: HttpRequest) -> HttpResponse:
        self.actor.require_adding(self.project.organisation)
        try:
            later, draft = upgrading.draft_of(self.project)
        except RefusedError as refused:
            return self.page("upgrade.html", tab="overview", refusal=refused.faults[0].message)
        form = UpgradeForm(self.setting().source, later, draft, posted(request))
        if form.is_valid():
            try:
                copy = upgrading.upgrade(actor=self.actor, project=self.project, answers=form.answers())
            except RefusedError as refused:
                form.refuse(refused.faults)
            else:
                messages.success(request, f"This is the copy under version {later.text.version}.")
                return redirect("version-difference", copy.pk)
        return self.page("upgrade.html", tab="overview", later=later, notes=draft.notes, form=form)

    post = get


class Difference(ProjectView):
    def get(self, request: HttpRequest) -> HttpResponse:
        try:
            original = upgrading.original_of(self.actor, self.project)
        except RefusedError as refused:
            return self.page("version_difference.html", tab="overview", refusal=refused.faults[0].message)
        difference = upgrading.compare(original, self.project)
        causes = [cause for cause in difference.causes if abs(cause.tonnes) >= _SMALLEST_SHOWN]
        return self.page(
            "version_difference.html",
            tab="overview",
            original=original,
            compared=write_list([str(span) for span in difference.compared]),
            left_out=write_list([str(span) for span in difference.left_out]),
            blocked=[period for period in Results.of(self.project).periods if period.data["status"] == Status.BLOCKED],
            waterfall=_waterfall(original, self.project, difference, causes),
            causes=[(cause, write_signed(cause.tonnes, 1)) for cause in causes],
            table=self._parts(original, difference),
        )

    def _parts(self, original: Project, difference: VersionDifference) -> Table[tuple[str, list[float]]]:
        earlier, later = (f"Version {project.methodology.text.version},\xa0t" for project in (original, self.project))
        columns: list[Column[tuple[str, list[float]]]] = [
            Column("part", sentence_case(original.methodology.part_noun), lambda part: Cell(sentence_case(part[0]))),
            Column("earlier", earlier, lambda part: Cell.tonnes(part[1][0]), numeric=True),
            Column("later", later, lambda part: Cell.tonnes(part[1][1]), numeric=True),
        ]
        return Table(self.request, "parts", "Baseline less project emissions", columns, list(difference.parts.items()))


def _waterfall(original: Project, copy: Project, difference: VersionDifference, causes: list[Cause]) -> Waterfall:
    def level(project: Project, tonnes: float) -> Step:
        label = f"Reductions under version {project.methodology.text.version}"
        return Step(label, Cell.tonnes(tonnes, address(project, "project")), None, tonnes, final=project is copy)

    steps = [level(original, difference.earlier)]
    for number, cause in enumerate(causes, start=1):
        figure, before = Cell(write_signed(cause.tonnes, 1), f"#cause-{number}"), steps[-1].after
        steps.append(Step(cause.title, figure, before, before + cause.tonnes))
    return Waterfall([*steps, level(copy, difference.later)])
