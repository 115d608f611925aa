"""The tables of entries, such as buses or fuels, on the pages of the task list's steps."""

from dataclasses import dataclass
from functools import partial
from operator import itemgetter

from django.http import HttpRequest

from frontend.addresses import address
from frontend.forms.entries.base import EntryForm, Need, ProjectContext
from frontend.pages import actor_of
from frontend.shown.entry_columns import Entry, EntryColumns
from frontend.tables import Selection, Table
from methodologies.trace.wording import sentence_case
from monitoring.imports.exporting import export_entries
from monitoring.imports.kinds import kinds_of
from monitoring.lifecycle.supplies import SUPPLIES, projects_with_supplies
from projects.bulk import Move, last_day_of


@dataclass(frozen=True)
class EntryTable:
    section: str
    title: str
    noun: str
    about: str
    add_url: str
    import_url: str
    need: Need | None = None
    need_url: str = ""
    table: Table[Entry] | None = None
    facts: dict[str, str] | None = None  # labels and values, for a section that has only one entry
    edit_url: str = ""
    verb: str = "Add a"
    copy_url: str = ""  # of the page that copies such entries from another project


def listing(request: HttpRequest, setting: ProjectContext, form: type[EntryForm], holder: str = "") -> EntryTable:
    """Return the table of the entries that `form` edits.

    `holder` is a parent record's id. It limits the table to that record's children, such as a fuel's deliveries.
    """
    model, project = form.model, setting.project
    entries, actor = _entries(setting, form, holder), actor_of(request)
    may_edit = actor.may_edit(project)
    has_others = model.section in SUPPLIES and projects_with_supplies(actor, project).exists()
    copy_url = address(project, "copy-supplies") if has_others else ""
    add_url = address(project, "new-entry", model.section, holder=holder)
    import_url = (
        address(project, "imports", kind=model.section) if model.section in kinds_of(setting.definition) else ""
    )
    common = (model.section, sentence_case(model.plural()), model.noun(), form.about, add_url, import_url)
    if not entries:
        need = form.needs(setting)
        return EntryTable(
            *common,
            need,
            address(project, "new-entry", need.section, next=request.path) if need else "",
            verb="Enter the" if model.single else "Add a",
            copy_url=copy_url,
        )
    if model.single:
        [(pk, data)] = entries
        return EntryTable(
            *common, facts=form(setting, data).described(data), edit_url=address(project, "entry", model.section, pk)
        )
    return EntryTable(*common, table=entry_table(request, setting, form, holder, may_edit=may_edit), copy_url=copy_url)


def entry_table(
    request: HttpRequest, setting: ProjectContext, form: type[EntryForm], holder: str = "", *, may_edit: bool = True
) -> Table[Entry]:
    """Return the table of a section's entries, or of those nested in the record `holder`."""
    model = form.model
    selection: Selection[Entry] | None = None
    if may_edit:
        actions = [
            (label, address(setting.project, f"selected-{action}", model.section))
            for action, label in _actions(setting, form).items()
        ]
        selection = Selection(itemgetter(0), actions, parameters={"holder": holder} if holder else {})
    columns = EntryColumns(setting, form).all(with_parent=not holder, may_edit=may_edit)
    entries = _entries(setting, form, holder)
    exporter = None
    if model.section in kinds_of(setting.definition):
        exporter = partial(export_entries, setting.project, setting.definition, model.section)
    caption = sentence_case(model.plural())
    return Table(request, model.section, caption, columns, entries, exporter=exporter, selection=selection)


def _entries(setting: ProjectContext, form: type[EntryForm], holder: str) -> list[Entry]:
    entries = setting.definition.listed(form.model.section)
    return [entry for entry in entries if not holder or entry[1].get(form.model.parent) == holder]


def _actions(setting: ProjectContext, form: type[EntryForm]) -> dict[str, str]:
    """Return what can be done with the selected entries, each with the label of its button."""
    actions = {"set": "Set fields"}
    move = Move.of(setting.definition, form.model.section)
    if move and len(setting.records(move.target)) > 1:
        actions["move"] = f"Move to a {setting.definition.model(move.target).noun()}"
    if last_day_of(form.inputs):
        actions["retire"] = "Retire"
    return actions | {"remove": "Remove"}
