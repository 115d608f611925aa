"""The tables of entries, such as buses or fuels, on the pages of the task list's steps."""

from dataclasses import dataclass

from django.http import HttpRequest

from frontend.addresses import address
from frontend.forms.document import value_at
from frontend.forms.entries.base import EntryForm, Need, ProjectContext
from frontend.forms.numbers import Number
from frontend.tables import Cell, Column, Table
from frontend.templatetags.wording import ABSENT
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case
from projects.models import Record

Entry = tuple[int, Json]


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


def listing(request: HttpRequest, setting: ProjectContext, form: type[EntryForm], holder: str = "") -> EntryTable:
    """Return the table of the entries that `form` edits.

    `holder` is a parent record's id. It limits the table to that record's children, such as a fuel's deliveries.
    """
    model, project = form.model, setting.project
    entries = setting.definition.listed(model.section)
    if holder:
        entries = [entry for entry in entries if entry[1][model.parent] == holder]
    add_url = address(project, "new-entry", model.section, holder=holder)
    import_url = address(project, "imports", kind=model.section) if model.comes_in_lists else ""
    common = (model.section, sentence_case(model.plural()), model.noun(), form.about, add_url, import_url)
    if not entries:
        need = form.needs(setting)
        return EntryTable(
            *common,
            need,
            address(project, "new-entry", need.section, next=request.path) if need else "",
            verb="Enter the" if model.single else "Add a",
        )
    if model.single:
        [(pk, data)] = entries
        return EntryTable(
            *common, facts=form(setting, data).described(data), edit_url=address(project, "entry", model.section, pk)
        )
    return EntryTable(*common, table=Table(request, model.section, common[1], _columns(setting, form, holder), entries))


def _columns(setting: ProjectContext, form: type[EntryForm], holder: str) -> list[Column[Entry]]:
    blank, model = form(setting, {}), form.model
    is_record = issubclass(model, Record)

    def url(entry: Entry) -> str:
        return address(setting.project, "entry", model.section, entry[0])

    def column(position: int, dotted: str) -> Column[Entry]:
        path = tuple(dotted.split("."))
        field = blank.json_field(blank.name_at(path) or "")

        def cell(entry: Entry) -> Cell:
            value = value_at(entry[1], path)
            if value is None:
                return Cell(ABSENT, value="")
            return Cell(field.written(value), "" if position or is_record else url(entry), value=field.in_order(value))

        return Column(dotted, str(field.label), cell, isinstance(field, Number), minor=position + is_record > 1)

    asked = [dotted for dotted in form.listed if blank.name_at(dotted.split("."))]  # a methodology may omit one
    if model.parent and not holder:
        asked.insert(1, model.parent)  # a phone shows only the first two columns
    columns = [column(position, dotted) for position, dotted in enumerate(asked)]
    is_asset = model.section in setting.definition.methodology.inputs.asset_sections()

    def named(entry: Entry) -> Cell:
        page = address(setting.project, "asset", id=entry[1]["id"]) if is_asset else url(entry)
        return Cell(entry[1]["id"], page, entry[1].get("name", ""))

    if is_record:
        columns.insert(0, Column("id", "Id", named))
    if is_asset:
        columns.append(Column("entry", "Entry", lambda entry: Cell("Open", url(entry), value="")))
    return columns
