"""Adding, changing and removing any kind of entry."""

from functools import cached_property
from typing import Any

from django.forms import Form
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render

from frontend.addresses import address
from frontend.banner import announce
from frontend.editing import EditConflict, EditView, ProjectView, clashes_between
from frontend.forms.basics import BasicsForm
from frontend.forms.document import ReasonForm
from frontend.forms.entries import forms_of
from frontend.forms.entries.base import EntryForm, ProjectContext
from frontend.forms.samples import DrawForm
from frontend.pages import posted
from frontend.shown.entry_tables import listing
from frontend.shown.results import Results
from frontend.shown.tasks import Tasks
from methodologies.project_file import RefusedError
from methodologies.trace.document import Json
from methodologies.trace.sources import Address
from methodologies.trace.wording import sentence_case
from projects import samples
from projects.entries import SavedEntry, add_entries, remove_entry, save_entry
from projects.evidence import attachments_in
from projects.models import Answer, Change, Declaration, Details, Record
from projects.renaming import can_be_renamed
from projects.services import ConflictError


def _missing(setting: ProjectContext) -> set[Address]:
    return {value.about for value in setting.source.all_missing_values()}


class OfSection(ProjectView):
    """The base of the views of one kind of entry, whose section is in the URL."""

    @cached_property
    def kind(self) -> type[EntryForm]:
        if form := forms_of(self.project.methodology).get(self.kwargs["section"]):
            return form
        raise Http404

    @property
    def entry(self) -> int | None:
        return int(self.kwargs["entry"]) if "entry" in self.kwargs else None

    def stored(self, setting: ProjectContext) -> Json:
        if data := setting.definition.entries[self.kind.model.section].get(self.entry or 0):
            return data
        raise Http404

    def list_address(self, setting: ProjectContext, data: Json) -> str:
        """Return the URL of the page that lists the entry."""
        model = self.kind.model
        if (parent := model.parent_model()) and (holder := setting.definition.find(parent.section, data[model.parent])):
            return f"{address(self.project, 'entry', parent.section, holder)}#{model.section}"
        if model is Details:
            return address(self.project, "project")
        return address(self.project, "step", self.kind.step)


class EntryPage(OfSection, EditView):
    template = "entry.html"

    def get(self, request: HttpRequest) -> HttpResponse:
        if not self.entry:
            self.actor.require_editing(self.project)
            model, definition = self.kind.model, self.setting().definition
            if model is Answer:
                return redirect("explain", self.project.pk)
            is_unique = model.single or model is Declaration
            if is_unique and (existing := definition.find(model.section, request.GET.get("id", ""))):
                return redirect(address(self.project, "entry", model.section, existing))
        return super().get(request)

    def post(self, request: HttpRequest) -> HttpResponse:
        if request.POST.get("action") != "remarks":
            return super().post(request)
        form = self.build(self.setting(request.POST.get("seen")), request.POST)
        form.is_valid()
        return render(request, "forms/remarks.html", {"form": form})

    def build(self, setting: ProjectContext, typed: QueryDict | None) -> EntryForm:
        stored = self.stored(setting) if self.entry else self._beginning(setting)
        return self.kind(setting, stored, typed, is_new=not self.entry)

    def _beginning(self, setting: ProjectContext) -> Json:
        model, asked = self.kind.model, self.request.GET
        if model is Declaration:
            return {"id": self._requirement(setting, asked.get("id")).id}
        like = {str(pk): data for pk, data in setting.definition.entries[model.section].items()}.get(
            asked.get("like", ""), {}
        )
        data = self.kind.suggested(setting) | {key: like[key] for key in self.kind.copied if key in like}
        if model.parent and "holder" in asked:
            takes_many = self.kind.inputs.parents_in_groups(setting.source)
            data[model.parent] = [asked["holder"]] if takes_many else asked["holder"]
        return data

    def _requirement(self, setting: ProjectContext, requirement_id: str | None) -> Any:
        for requirement in setting.definition.methodology.requirements:
            if requirement.id == requirement_id:
                return requirement
        raise Http404

    def title(self, form: EntryForm) -> str:
        model = self.kind.model
        if model is Declaration:
            return str(self._requirement(form.setting, form.stored["id"]).title)
        if self.entry or model.single:
            return sentence_case(model.title_of(form.stored).removeprefix("the "))
        return f"Add a {model.noun()}"

    def context(self, form: EntryForm, setting: ProjectContext) -> dict[str, Any]:
        model, project, data = self.kind.model, self.project, form.stored
        forms = forms_of(project.methodology).values()
        inside = [child for child in forms if child.model.parent_model() is model and self.entry]
        inside = [child for child in inside if child.applies(setting) or setting.records(child.model.section)]
        listings = [listing(self.request, setting, child, data["id"]) for child in inside]
        need = self.kind.needs(setting)
        context: dict[str, Any] = {
            "tab": "inputs",
            "tasks": Tasks(setting, Results.of(project)).all,
            "step": self.kind.step,
            "about": self.kind.about,
            "listings": listings,
            "need": need,
            "need_url": need and address(project, "new-entry", need.section, next=self.request.get_full_path()),
            "basics": need and BasicsForm.meeting(need, setting),
            "former_ids": data.get("former_ids", ()),
            "repeats": not (self.entry or model.single or model is Declaration),
            "back": self.onward(self.list_address(setting, data) if self.entry or not model.parent else ""),
            "facts": form.described(data),
            "files": setting.links(file for _, file in attachments_in(data)),
            "actions": self._actions(setting, data) if self.entry else [],
        }
        if model is Declaration:
            requirement = self._requirement(setting, data["id"])
            context["about"] = f"{requirement.text} ({requirement.paragraphs})"
        return context | {f"table{at}": listed.table for at, listed in enumerate(listings)}  # for export

    def _actions(self, setting: ProjectContext, data: Json) -> list[tuple[str, str]]:
        model, project = self.kind.model, self.project
        sampled_section = project.methodology.sampling and project.methodology.sampling.section
        actions = [("History", address(project, "history", section=model.section, entry=self.entry))]
        if model.section in project.methodology.inputs.asset_sections():
            actions.insert(0, ("Readings", address(project, "grid", asset=data["id"])))
            actions.insert(0, ("Overview", address(project, "asset", id=data["id"])))
        if self.may_edit and model.section == sampled_section and samples.can_draw(setting.source, data["id"]):
            actions.append(("Draw a sample", address(project, "draw", model.section, self.entry)))
        if self.may_edit and can_be_renamed(model):
            actions.append(("Change its id", address(project, "rename-entry", model.section, self.entry)))
        if self.may_edit and issubclass(model, Record) and model is not Declaration:
            actions.append(("Duplicate", address(project, "duplicate-entry", model.section, self.entry)))
        if self.may_edit and model is not Details:
            actions.append(("Remove", address(project, "remove-entry", model.section, self.entry)))
        return actions

    def save(self, form: EntryForm, setting: ProjectContext) -> tuple[Change | None, str]:
        section, data = self.kind.model.section, form.document()
        saved = self._store(data, setting.project.revision, form.reason)
        if self.request.POST.get("action") == "another":
            onward = address(self.project, "new-entry", section, like=saved.entry, next=self.request.GET.get("next"))
        else:
            onward = self.onward(self.list_address(setting, data))
        if _missing(self.setting()) - _missing(setting):
            onward = address(self.project, "missing-values", next=onward)
        return saved.change, onward

    def _store(self, data: Json, seen: int, reason: str) -> SavedEntry:
        """Save the entry or, where the form names several parents, add a copy of it to each."""
        actor, project, model = self.actor, self.project, self.kind.model
        if isinstance(parents := data.get(model.parent), list):
            listed = [data | {model.parent: parent} for parent in parents]
            return add_entries(actor=actor, project=project, section=model.section, listed=listed, reason=reason)
        return save_entry(
            actor=actor, project=project, section=model.section, entry=self.entry, data=data, seen=seen, reason=reason
        )

    def resume(self, typed: QueryDict, now: ProjectContext) -> tuple[Form, list[EditConflict]]:
        stored = self.entry and self.stored(now)
        if stored and (form := self.build(self.setting(typed.get("seen")), typed)).stored != stored:
            form.is_valid()
            merged, clashes = self.reconcile(form, now)
            return merged or form, clashes
        return super().resume(typed, now)

    def reconcile(self, form: EntryForm, now: ProjectContext) -> tuple[Form | None, list[EditConflict]]:
        entries = now.definition.entries[self.kind.model.section]
        theirs = entries.get(self.entry) if self.entry else next(iter(entries.values()), None)
        both = self.kind(now, (theirs or {}) | form.document())
        clashes = clashes_between(*map(both.described, (form.stored, theirs, form.document())))
        if theirs is None or not self.entry:
            self.instead = address(self.project, "new-entry", self.kind.model.section)
            return None, clashes
        merged = self.kind(now, form.document(onto=theirs))
        merged.fields["reason"].initial = form.reason
        # A draft may hold invalid values, which `document` leaves out. Show them as they were typed.
        merged.initial.update({name: form[name].value() for name in form.errors if name in form.fields})
        return merged, clashes


class RemoveEntry(OfSection):
    def get(self, request: HttpRequest) -> HttpResponse:
        self.actor.require_editing(self.project)
        return self._show(self.setting(), ReasonForm())

    def post(self, request: HttpRequest) -> HttpResponse:
        setting, form = self.setting(request.POST.get("seen")), ReasonForm(request.POST)
        data, seen = self.stored(setting), setting.project.revision
        if form.is_valid():
            which = {"section": self.kind.model.section, "entry": self.kwargs["entry"]}
            try:
                change = remove_entry(actor=self.actor, project=self.project, seen=seen, reason=form.reason, **which)
            except RefusedError as refused:
                form.refuse(refused.faults)
            except ConflictError as conflict:
                return self.page("gone.html", status=409, title=self._title(data), theirs=conflict.change)
            else:
                announce(request, change)
                return redirect(self.list_address(setting, data))
        return self._show(setting, form)

    def _title(self, data: Json) -> str:
        return f"Remove {self.kind.model.title_of(data)}"

    def _show(self, setting: ProjectContext, form: ReasonForm) -> HttpResponse:
        data, place = self.stored(setting), setting.definition.places[self.kind.model.section, self.kwargs["entry"]]
        inside = sum(where[: len(place)] == place for where in setting.definition.places.values()) - 1
        about = (
            "It stays in the history, and you can undo this. If it has only left service, give it a last day instead."
        )
        return self.page(
            "confirm.html",
            tab="inputs",
            title=self._title(data),
            about=f"Its {inside:,} entries are removed with it. {about}" if inside else about,
            facts=self.kind(setting, data).described(data),
            form=form,
            seen=setting.project.revision,
            verb="Remove",
            back=address(self.project, "entry", self.kind.model.section, self.entry),
        )


class DrawSample(ProjectView):
    def get(self, request: HttpRequest) -> HttpResponse:
        self.actor.require_editing(self.project)
        setting = self.setting()
        source, design = setting.source, self.project.methodology.sampling
        if design is None or design.section != self.kwargs["section"]:
            raise Http404
        group = setting.definition.entries[design.section].get(self.kwargs["entry"])
        if group is None or not samples.can_draw(source, group["id"]):
            raise Http404
        back = address(self.project, "entry", design.section, self.kwargs["entry"])
        form = DrawForm(samples.populations(source, group["id"]), group, posted(request))
        if form.is_valid():
            year, size = form.cleaned_data["year"], form.cleaned_data["size"]
            try:
                saved = samples.draw(
                    actor=self.actor,
                    project=self.project,
                    group_id=group["id"],
                    year=year,
                    size=size,
                    reason=form.reason,
                )
            except RefusedError as refused:
                form.refuse(refused.faults)
            else:
                announce(request, saved.change)
                return redirect(f"{back}#id_samples-{year}_field")
        about = "The draw is random, and a verifier can repeat it from its seed. Every draw stays in the history."
        title = f"Draw a sample of {group['id']}"
        return self.page("confirm.html", tab="inputs", title=title, about=about, form=form, verb="Draw", back=back)

    post = get
