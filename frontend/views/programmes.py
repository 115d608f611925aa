"""The page of programmes with their totals, and the page that renews a project's crediting period."""

from collections.abc import Iterator, Mapping

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.views.decorators.http import require_http_methods

from frontend.addresses import address
from frontend.banner import announce
from frontend.editing import ProjectView
from frontend.forms.document import DocumentForm, Group
from frontend.forms.fields import Choice, Text
from frontend.forms.numbers import Whole
from frontend.pages import actor_of, page, posted
from frontend.tables import Cell, Column, Table
from methodologies.common.days import ONE_DAY
from methodologies.common.inputs.project import LONGEST_RENEWABLE_YEARS
from methodologies.project_file import RefusedError
from methodologies.trace.wording import write_day
from monitoring.calculations.programmes import Component, Programme, join_programme, programmes_of
from monitoring.lifecycle import renewing
from projects.models import Project

_INCOMPLETE = "Not complete"


class _JoinForm(DocumentForm):
    def __init__(self, projects: Mapping[str, Project], typed: QueryDict | None) -> None:
        self._projects = projects
        super().__init__({}, typed)
        del self.fields["reason"]

    def groups(self) -> Iterator[Group]:
        name = Text("Programme", "Choose an existing programme, or type a new name to start one.", needed=True)
        name.widget.attrs["list"] = "programmes"
        yield Group(
            "",
            {
                "project": Choice(
                    "Project", {key: str(project) for key, project in self._projects.items()}, needed=True
                ),
                "programme_name": name,
            },
        )


def _table(request: HttpRequest, position: int, programme: Programme) -> Table[Component]:
    def column(year: int | None) -> Column[Component]:
        def cell(component: Component) -> Cell:
            return _claim(Programme("", [component]), year)

        return Column(str(year), f"{year or 'All'},\xa0t", cell, numeric=True, minor=year is not None)

    def name(component: Component) -> Cell:
        return Cell(
            str(component.project), address(component.project, "project"), component.project.details.methodology
        )

    years = [*programme.years, None]
    total = [
        Cell("Programme total", note="Total of the projects that you can see" if programme.has_hidden else ""),
        *(_claim(programme, year) for year in years),
    ]
    return Table(
        request,
        f"programme{position}",
        programme.name,
        [Column("name", "Component", name), *map(column, years)],
        programme.components,
        total,
    )


def _claim(programme: Programme, year: int | None) -> Cell:
    figure = Cell.figure(programme.claim(year), decimals=0)
    return figure if programme.is_complete(year) else Cell(figure.text, note=_INCOMPLETE, value=figure.value)


@require_http_methods(["GET", "HEAD", "POST"])
def programmes(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    if request.method == "POST":
        actor.require_editor()
    editable = actor.projects().filter(organisation__in=actor.editing_for, archived=False).order_by("details__name")
    projects = {str(project.pk): project for project in editable}
    form = _JoinForm(projects, posted(request))
    if form.is_valid():
        try:
            change = join_programme(
                actor=actor, project=projects[form.cleaned_data["project"]], name=form.cleaned_data["programme_name"]
            )
        except RefusedError as refused:
            form.refuse(refused.faults)
        else:
            announce(request, change)
            return redirect("programmes")
    tables = {
        f"table{index}": _table(request, index, programme) for index, programme in enumerate(programmes_of(actor))
    }
    return page(request, "programmes.html", tables=list(tables.values()), form=projects and form, status=200, **tables)


class _RenewalForm(DocumentForm):
    def groups(self) -> Iterator[Group]:
        yield Group(
            "",
            {"crediting_period.years": Whole("Length", f"Up to {LONGEST_RENEWABLE_YEARS}.", unit="years", needed=True)},
        )


class Renew(ProjectView):
    def get(self, request: HttpRequest) -> HttpResponse:
        self.actor.require_adding(self.project.organisation)
        form = _RenewalForm({"crediting_period": {"years": LONGEST_RENEWABLE_YEARS}}, posted(request))
        del form.fields["reason"]
        if form.is_valid():
            try:
                renewed = renewing.renew(actor=self.actor, project=self.project, **form.document()["crediting_period"])
            except RefusedError as refused:
                form.refuse(refused.faults)
            else:
                messages.success(
                    request, "This is the new crediting period. Reassess its baseline, and make its declarations."
                )
                return redirect("step", renewed.pk, "eligibility")
        about = (
            f"The next one starts on {write_day(self.setting().crediting.last + ONE_DAY)}, as a project of its own. "
            "It takes over the assets, factors, baseline readings, evidence and any deficit as they are now. "
            "Its baseline must be reassessed, and a calculated grid factor weights the operating margin by 25%."
        )
        back = address(self.project, "project")
        return self.page(
            "confirm.html",
            tab="overview",
            title="Renew the crediting period",
            about=about,
            form=form,
            verb="Renew",
            back=back,
        )

    post = get
