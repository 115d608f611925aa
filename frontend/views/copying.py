"""Duplicating a record or a project, and copying fuels and grids from another project."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect

from frontend.addresses import address
from frontend.banner import announce
from frontend.editing import ProjectView
from frontend.forms.copying import CopySuppliesForm, DuplicateProjectForm
from frontend.forms.entries.base import EntryForm, ProjectContext
from frontend.pages import posted
from frontend.views.entries import EntryPage
from methodologies.project_file import RefusedError
from methodologies.trace.document import Json
from methodologies.trace.wording import write_list
from monitoring.lifecycle.duplicating import duplicate
from monitoring.lifecycle.supplies import SUPPLIES, copy_supplies, projects_with_supplies
from projects.definition import sections_of
from projects.duplicates import duplicate_of
from projects.models import Declaration, Record
from projects.services import ConflictError


class DuplicateEntry(EntryPage):
    """The form of a new record, filled in from the record `original`."""

    def _original(self, setting: ProjectContext) -> Json:
        model = self.kind.model
        data = setting.definition.entries[model.section].get(self.kwargs["original"])
        if data is None or not issubclass(model, Record) or model is Declaration:
            raise Http404
        return data

    def build(self, setting: ProjectContext, typed: QueryDict | None) -> EntryForm:
        return self.kind(setting, duplicate_of(self.kind.inputs, self._original(setting)), typed, is_new=True)

    def title(self, form: EntryForm) -> str:
        return f"Duplicate {self.kind.model.title_of(self._original(form.setting))}"

    def context(self, form: EntryForm, setting: ProjectContext) -> dict[str, Any]:
        model, original = self.kind.model, self._original(setting)
        omitted = ["identifier"] if "identifier" in original else []
        if original.get("samples"):
            omitted.append("drawn samples")
        if "evidence" in original:
            omitted.append("own evidence")
        for child in sections_of(self.project.methodology).values():
            nested = setting.records(child.section) if child.parent_model() is model else []
            if any(data[child.parent] == original["id"] for data in nested):
                omitted.append(child.plural())
        about = f"Give the new {model.noun()} an id, and change whatever differs from the original."
        if omitted:
            about += f" It does not get the original's {write_list(omitted, 'or')}."
        return super().context(form, setting) | {"about": about}


class DuplicateProject(ProjectView):
    def get(self, request: HttpRequest) -> HttpResponse:
        self.actor.require_adding(self.project.organisation)
        form = DuplicateProjectForm(str(self.project), posted(request))
        if form.is_valid():
            asked = form.cleaned_data
            try:
                copy = duplicate(
                    actor=self.actor,
                    project=self.project,
                    name=asked["name"],
                    extent=asked["extent"],
                    evidence=bool(asked["evidence"]),
                    declarations=bool(asked["declarations"]),
                )
            except RefusedError as refused:
                form.refuse(refused.faults)
            else:
                messages.success(request, f"This is the duplicate of “{self.project}”. Check its details and dates.")
                return redirect("project", copy.pk)
        about = (
            "The new project gets this one's design: its details, plans, baseline, fuels, grids and the dates of its "
            "monitoring periods. Reviews, opinions, the registered estimate, answers to warnings and the history are "
            "never copied. Members who are limited to chosen projects do not see it until an owner adds it for them."
        )
        back = address(self.project, "project")
        title = "Duplicate the project"
        return self.page("confirm.html", tab="overview", title=title, about=about, form=form, verb=title, back=back)

    post = get


class CopySupplies(ProjectView):
    """The page that copies fuels and grids from the project in the query parameter `from`, or else from the first."""

    def get(self, request: HttpRequest) -> HttpResponse:
        self.actor.require_editing(self.project)
        others = {str(other.pk): other for other in projects_with_supplies(self.actor, self.project)}
        back = self.onward(address(self.project, "step", "factors"))
        context: dict[str, Any] = {"tab": "inputs", "others": others.values(), "back": back}
        if not (others or "from" in request.GET):
            return self.page("copy_supplies.html", **context)
        origin = others.get(request.GET.get("from") or next(iter(others), ""))
        if origin is None:
            raise Http404
        setting = self.setting(request.POST.get("seen"))
        form = CopySuppliesForm(setting, ProjectContext(origin), posted(request))
        if form.is_valid():
            asked = form.cleaned_data
            try:
                copied = copy_supplies(
                    actor=self.actor,
                    project=self.project,
                    origin=origin,
                    **{section: asked.get(section) or () for section in SUPPLIES},
                    deliveries=bool(asked.get("deliveries")),
                    replace=bool(asked.get("replace")),
                    seen=setting.project.revision,
                    reason=form.reason,
                )
            except RefusedError as refused:
                form.refuse(refused.faults)
            except ConflictError as conflict:
                form.add_error(None, f"{conflict} Nothing was copied. Copy again to replace it all the same.")
            else:
                announce(request, copied.change)
                if copied.notes:
                    messages.warning(request, " ".join(copied.notes))
                return redirect(back)
        return self.page("copy_supplies.html", origin=origin, form=form, seen=self.project.revision, **context)

    post = get
