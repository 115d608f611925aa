"""The pages that edit many entries at once: missing values, eligibility, sources and the reports' text."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.forms import Form
from django.http import HttpRequest, HttpResponse, QueryDict

from frontend.addresses import address
from frontend.editing import EditConflict, EditView, clashes_between
from frontend.forms.document import BoundGroup
from frontend.forms.entries import blocks
from frontend.forms.entries.base import ProjectContext
from frontend.forms.entries.several import Block, SeveralEntriesForm
from frontend.shown.entry_tables import listing
from frontend.shown.requirements import topics_of
from frontend.shown.results import Results
from frontend.shown.states import StatusBadge, checks_of
from frontend.shown.tasks import Tasks
from methodologies.narrative import Narrative
from methodologies.project_file import RefusedError
from methodologies.trace.sources import Address
from projects.entries import EntriesRefusedError, save_entries
from projects.models import Change, Declaration, Edit
from projects.services import ConflictError


@dataclass(frozen=True)
class ShownBlock:
    block: Block
    laid: BoundGroup
    errors: Sequence[str]
    state: StatusBadge | None


class SeveralEntriesPage(EditView):
    """The base of these pages. A script posts the form with the action "autosave" whenever a field has changed."""

    template = "several.html"
    heading: str
    lead: str
    if_empty = ""
    step = ""  # the task that the page belongs to
    summary = ""  # the history's line for a save, where the entries' names would not say what was done
    saves_as_it_goes = True

    def blocks(self, setting: ProjectContext) -> Iterator[Block]:
        raise NotImplementedError

    def state_of(self, block: Block, setting: ProjectContext) -> StatusBadge | None:
        return None

    def tasks(self, setting: ProjectContext) -> Tasks:
        return Tasks(setting, Results.of(self.project))

    def build(self, setting: ProjectContext, typed: QueryDict | None) -> SeveralEntriesForm:
        return SeveralEntriesForm(list(self.blocks(setting)), typed)

    def title(self, form: Form) -> str:
        return self.heading

    def context(self, form: SeveralEntriesForm, setting: ProjectContext) -> dict[str, Any]:
        tasks, laid_out = self.tasks(setting), form.laid_out
        shown = [
            ShownBlock(block, laid_out[block.name], form.errors_in(block.name), self.state_of(block, setting))
            for block in form.blocks
        ]
        return {
            "tab": "inputs",
            "tasks": tasks.all,
            "task_list": tasks,
            "step": self.step,
            "view": self,
            "blocks": shown,
            "is_calculating": not tasks.is_current,
            "back": self.onward(""),
        }

    def save(self, form: SeveralEntriesForm, setting: ProjectContext) -> tuple[Change | None, str]:
        return self._store(form, setting), self.onward(address(self.project, "continue"))

    def _store(self, form: SeveralEntriesForm, setting: ProjectContext) -> Change | None:
        """Save the form's entries. Any change to the page's sections since it was opened is a conflict."""
        seen, sections = setting.project.revision, {row.key[0] for block in form.blocks for row in block.rows}
        later = Edit.objects.filter(change__project=self.project, change__revision__gt=seen, section__in=sections)
        if edit := later.order_by("pk").last():
            raise ConflictError(edit.change)
        changes = form.entries()
        if not changes:
            return None
        return save_entries(
            actor=self.actor, project=self.project, changes=changes, seen=seen, summary=self.summary, reason=form.reason
        )

    def announce(self, change: Change | None) -> None:
        if change is None and self.saves_as_it_goes:
            messages.success(self.request, f"Everything that you entered under “{self.heading}” is saved.")
        else:
            super().announce(change)

    def refuse(self, form: SeveralEntriesForm, refused: RefusedError) -> None:
        if isinstance(refused, EntriesRefusedError):
            form.refuse_entries(refused.by_entry)
        else:
            form.refuse(refused.faults)

    def post(self, request: HttpRequest) -> HttpResponse:
        if request.POST.get("action") == "autosave":
            return self._autosave()
        return super().post(request)

    def _autosave(self) -> HttpResponse:
        """Save the blocks that are complete, keep the others as a draft, and return the page as it now is."""
        typed, refused_files = self.with_files_stored()
        setting = self.setting(typed.get("seen"))
        form = self.build(setting, typed)
        form.is_valid()
        for name, message in refused_files:
            form.add_error(name if name in form.fields else None, message)
        try:
            change = self._store_what_is_complete(form, setting)
        except ConflictError:
            self.keep_draft(form, typed)
            return HttpResponse(status=409)
        if change:
            setting = self.setting(change.revision)
            typed["seen"] = str(change.revision)
        if form.errors:
            self.keep_draft(form, typed)
        else:
            self.discard_draft()
        return self.show(form, setting)

    def _store_what_is_complete(self, form: SeveralEntriesForm, setting: ProjectContext) -> Change | None:
        while not form.non_field_errors():
            faulty = set(form.errors)
            try:
                return self._store(form, setting)
            except RefusedError as refused:
                self.refuse(form, refused)
            if set(form.errors) == faulty:
                break
        return None

    def resume(self, typed: QueryDict, now: ProjectContext) -> tuple[Form, list[EditConflict]]:
        form = self.build(self.setting(typed.get("seen")), typed)
        if form.stored == self.build(now, None).stored:
            return super().resume(typed, now)
        form.is_valid()
        return self.reconcile(form, now)

    def reconcile(self, form: SeveralEntriesForm, now: ProjectContext) -> tuple[Form, list[EditConflict]]:
        merged, changed = self.build(now, None), form.changes()
        for name in merged.fields.keys() & form.fields.keys():
            if name in form.errors or name not in form.paths or form.paths[name] in changed:
                merged.initial[name] = form[name].value()
        was, theirs, yours = map(form.described, (form.stored, merged.stored, form.document()))
        return merged, [clash for clash in clashes_between(was, theirs, yours) if clash.was != clash.theirs]


class MissingValues(SeveralEntriesPage):
    heading = "Missing values"
    lead = "The result or the submission needs these values. Enter those that you have, and come back for the rest."
    if_empty = "No value is missing."
    saves_as_it_goes = False  # a value that is saved is no longer missing, and would leave the page

    def blocks(self, setting: ProjectContext) -> Iterator[Block]:
        """Yield the blocks as they were when the form was opened, whatever has been calculated since."""
        calculation = self.project.calculations.filter(revision__lte=setting.project.revision).first()
        errors = checks_of(calculation.result["periods"], "error") if calculation else []
        missing = [*setting.source.all_missing_values(), *blocks.values_in_error(setting, errors)]
        yield from blocks.missing_blocks(setting, missing)


class Sources(SeveralEntriesPage):
    step, heading = "sources", "Sources"
    summary = "Stated the sources of values"
    lead = "Say where each value came from. The verifier sees the source beside the value."
    if_empty = "No value needs a source yet."

    def blocks(self, setting: ProjectContext) -> Iterator[Block]:
        lacking = {Address(**point["about"]) for point in self.tasks(setting).sources_lacking()}
        return blocks.source_blocks(setting, lacking)

    def state_of(self, block: Block, setting: ProjectContext) -> StatusBadge:
        _, parameter, *_ = block.paths[0]
        stored = (setting.definition.entries[section][pk] for section, pk in (row.key for row in block.rows))
        lacking = sum(parameter not in data.get("sources", {}) for data in stored)
        if not lacking:
            return StatusBadge("Saved", "good")
        return StatusBadge("To do" if lacking == len(block.rows) else f"{lacking:,} to do", "todo")


class ReportText(SeveralEntriesPage):
    step, heading = "report", "Report text"
    summary = blocks.TEXT_WRITTEN
    lead = (
        "The reports' figures, tables and equations come from your data. These are the parts that only you can write."
    )

    def blocks(self, setting: ProjectContext) -> Iterator[Block]:
        project, numbers = setting.source, self.tasks(setting).periods_to_write
        narratives = [Narrative.of_period(project, number) for number in numbers] + [Narrative.of_design(project)]
        return blocks.text_blocks(setting, dict.fromkeys(part.address for text in narratives for part in text.parts()))


class Eligibility(SeveralEntriesPage):
    template = "eligibility.html"
    step, heading = "eligibility", "Eligibility"

    def build(self, setting: ProjectContext, typed: QueryDict | None) -> SeveralEntriesForm:
        declarable = blocks.declaration_blocks(setting, Results.of(self.project).requirements)
        return blocks.DeclarationsForm(setting, list(declarable), typed)

    def context(self, form: SeveralEntriesForm, setting: ProjectContext) -> dict[str, Any]:
        context = super().context(form, setting)
        tasks, by_name = context["task_list"], {shown.block.name: shown for shown in context["blocks"]}
        forms = (kind for kind in tasks.forms_of(self.step) if kind.model is not Declaration)
        listings = [listing(self.request, setting, kind) for kind in forms]
        topics = topics_of(setting, Results.of(self.project).requirements, by_name if self.may_edit else {})
        context |= {f"table{position}": shown.table for position, shown in enumerate(listings)}  # for export
        return context | {"topics": topics, "listings": listings}
