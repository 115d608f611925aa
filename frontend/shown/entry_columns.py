"""The columns of a list of entries, which follow from the methodology's declarations."""

from collections.abc import Sequence
from typing import Any

from frontend.addresses import address
from frontend.forms.entries.base import EntryForm, ProjectContext
from frontend.forms.numbers import Number
from frontend.tables import Cell, Column
from frontend.templatetags.wording import ABSENT
from methodologies.common.inputs.base import Input
from methodologies.common.inputs.declared import DeclaredInput, declared_inputs
from methodologies.common.inputs.listing import ListColumn
from methodologies.trace.document import Json
from monitoring.imports.reader.entry_values import value_at
from projects.models import Record

Entry = tuple[int, Json]


class EntryColumns:
    """Builds the columns of one section's list."""

    def __init__(self, setting: ProjectContext, form: type[EntryForm]) -> None:
        self._setting, self._form, self._model = setting, form, form.model
        self._blank = form(setting, {})
        self._is_record = issubclass(form.model, Record)
        self._is_asset = form.model.section in setting.definition.methodology.inputs.asset_sections()

    def all(self, *, with_parent: bool, may_edit: bool) -> list[Column[Entry]]:
        """Return the columns. `with_parent` adds one for the record that holds a nested entry."""
        calculated = self._setting.definition.methodology.columns_of(self._model.section)
        keys = [key for key in self._form.listed if self._blank.name_at(key.split("."))]  # a methodology may omit one
        keys = [key for key in keys if key in calculated or self._applies_to_some(key)]
        if self._model.parent and with_parent:
            keys.insert(1, self._model.parent)
        columns = [Column("id", "Id", self._id_cell)] if self._is_record else []
        for key in dict.fromkeys([*keys, *calculated]):
            if key in calculated:
                columns.append(self._calculated(calculated[key]))
            else:
                columns.append(self._stated(key, is_first=not columns))
        if self._is_asset:
            verb = "Edit" if may_edit else "Open"
            columns.append(Column("entry", "Inputs", lambda entry: Cell(verb, self._url(entry), value="")))
        return columns

    def _applies_to_some(self, key: str) -> bool:
        """Return False for a key such as "calculation.method" if no entry has a calculation."""
        holder = key.split(".")[:-1]
        entries = self._setting.definition.listed(self._model.section)
        return not holder or any(value_at(data, tuple(holder)) is not None for _, data in entries)

    def _url(self, entry: Entry) -> str:
        return address(self._setting.project, "entry", self._model.section, entry[0])

    def _id_cell(self, entry: Entry) -> Cell:
        data = entry[1]
        page = address(self._setting.project, "asset", id=data["id"]) if self._is_asset else self._url(entry)
        note = " · ".join(dict.fromkeys(data[key] for key in ("name", "identifier") if data.get(key)))
        return Cell(data["id"], page, note, aliases=(data.get("identifier") or "", *data.get("former_ids", ())))

    def _stated(self, key: str, *, is_first: bool) -> Column[Entry]:
        path = tuple(key.split("."))
        field = self._blank.json_field(self._blank.name_at(path) or "")
        declared = _declared_at(self._form.inputs, path)
        refers = key == self._model.parent or bool(declared and declared.type.refers_to)
        absent = (declared and declared.spec.empty) or ABSENT

        def cell(entry: Entry) -> Cell:
            value = value_at(entry[1], path)
            if path[1:] and value_at(entry[1], path[:-1]) is None:
                return Cell(ABSENT, value="")
            if value is None:
                return Cell(absent, value="")
            url = self._url(entry) if is_first else ""
            return Cell(field.written(value), url, value=value if refers else field.in_order(value))

        return Column(key, str(field.label), cell, isinstance(field, Number))

    def _calculated(self, column: ListColumn) -> Column[Entry]:
        source, places, section = self._setting.source, self._setting.definition.places, self._model.section

        def cell(entry: Entry) -> Cell:
            validated: Any = source
            for step in places[section, entry[0]]:
                validated = validated[step] if isinstance(step, int) else getattr(validated, step)
            listed = column.value(source, validated)
            return Cell(listed.text, note=listed.note, value=listed.sort_key)

        return Column(column.key, column.label, cell, column.numeric)


def _declared_at(inputs: type[Input], path: Sequence[str]) -> DeclaredInput | None:
    declared = declared_inputs(inputs).get(path[0])
    if declared and declared.type.inputs and path[1:]:
        return _declared_at(declared.type.inputs, path[1:])
    return declared
