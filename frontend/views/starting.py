"""The pages that create a project: by choosing a methodology and filling in a form, or by uploading a project file."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_http_methods, require_safe

from frontend import guide
from frontend.addresses import address
from frontend.banner import announce
from frontend.editing import ProjectView
from frontend.forms.basics import SECTIONS, BasicsForm
from frontend.forms.entries import forms_of
from frontend.forms.projects import NewProjectForm, ProjectFileForm, chosen_organisation
from frontend.pages import actor_of, page, posted
from methodologies.project_file import RefusedError
from methodologies.registry import versions_of
from methodologies.trace.wording import write_count
from monitoring.models import Reading
from monitoring.reports.package.restoring import import_upload
from projects.creation import start_project
from projects.entries import add_entries


@require_safe
def choose(request: HttpRequest) -> HttpResponse:
    actor_of(request).require_adding()
    at = request.GET.get("at", guide.FIRST)
    at = guide.RENAMED.get(at, at)
    if versions_of(at):
        return redirect("start", at)
    if at not in guide.QUESTIONS and at not in guide.ADVICE:
        raise Http404
    return page(
        request, "guide.html", question=guide.QUESTIONS.get(at), advice=guide.ADVICE.get(at), is_first=at == guide.FIRST
    )


@require_http_methods(["GET", "HEAD", "POST"])
def start(request: HttpRequest, code: str) -> HttpResponse:
    actor = actor_of(request)
    actor.require_adding()
    newest_first = versions_of(code)[::-1]
    asked = [known for known in newest_first if request.GET.get("version") in (None, known.text.version)]
    if not asked:
        raise Http404
    methodology = asked[0]
    form = NewProjectForm(actor.adding_for, posted(request), methodology.inputs)
    if form.is_valid():
        details = form.details() | {"methodology": code, "methodology_version": methodology.text.version}
        try:
            project = start_project(
                actor=actor,
                organisation=chosen_organisation(form, actor.adding_for),
                details=details,
                lists=form.lists(),
            )
        except RefusedError as refused:
            form.refuse(refused.faults)
        else:
            return redirect("project", project.pk)
    others = [known for known in newest_first if known is not methodology]
    return page(request, "start.html", form=form, methodology=methodology, others=others)


class Basics(ProjectView):
    """A view that adds the usual fuels or the grid, for the forms that other pages show when the project has none."""

    def get(self, request: HttpRequest) -> HttpResponse:
        self.actor.require_editing(self.project)
        section, setting = self.kwargs["section"], self.setting()
        if section not in SECTIONS or not forms_of(self.project.methodology)[section].applies(setting):
            raise Http404
        form = BasicsForm(setting, section, posted(request))
        if form.is_valid():
            try:
                saved = add_entries(actor=self.actor, project=self.project, section=section, listed=form.entries())
            except RefusedError as refused:
                form.refuse(refused.faults)
            else:
                announce(request, saved.change)
                return redirect(self.onward(address(self.project, "step", "factors")))
        return self.page("basics.html", tab="inputs", form=form)

    post = get


@require_http_methods(["GET", "HEAD", "POST"])
def upload(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    actor.require_adding()
    form = ProjectFileForm(
        *((request.POST, request.FILES) if request.method == "POST" else ()), organisations=actor.adding_for
    )
    if form.is_valid():
        organisation, file = chosen_organisation(form, actor.adding_for), form.cleaned_data["file"]
        try:
            project = import_upload(actor=actor, organisation=organisation, file=file, file_name=file.name)
        except RefusedError as refused:
            form.refuse(refused.faults)
        else:
            readings = write_count(Reading.objects.standing(project).count(), "reading")
            messages.success(request, f"The project is stored, with {readings}.")
            return redirect("project", project.pk)
    return page(request, "upload.html", form=form)
