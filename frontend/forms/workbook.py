"""The one form of a workbook's preview: what each sheet holds, its questions, the values it lacks, and new periods."""

from collections.abc import Iterator
from typing import Any

from django.http import QueryDict
from pydantic import TypeAdapter, ValidationError

from frontend.forms.document import BoundGroup, Group
from frontend.forms.entries.base import ProjectContext
from frontend.forms.entries.layout import Layout, field_name
from frontend.forms.fields import Choice, Day, Field, Tick
from frontend.forms.imports import StoreForm, question_field
from frontend.forms.roles import FIELD, with_roles
from frontend.forms.widgets import Select
from frontend.forms.workbook_values import ValueFields
from methodologies.common.inputs.fields import Id
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case, write_count, write_some
from monitoring.imports.kinds import kinds_of
from monitoring.imports.workbook.mapping import SKIPPED, UNKNOWN, WorkbookPreview
from projects.definition import Definition


class WorkbookForm(StoreForm):
    """A form that edits a workbook's mapping. It can be sent half filled in, and the next preview asks for the rest.

    Its document has `kinds` and `answers` by part, the mapping's `values` and `names`, `columns` that are chosen in
    place of values, and `periods`. `definition` has the entries that the import would add.
    """

    def __init__(
        self,
        setting: ProjectContext,
        definition: Definition,
        mapping: Json,
        preview: WorkbookPreview,
        typed: QueryDict | None = None,
    ) -> None:
        self._mapping, self._preview, self._kinds = mapping, preview, kinds_of(definition)
        layout = Layout(setting.source, {}, {}, is_new=True)
        self._asked = ValueFields(layout, definition, preview, mapping.get("values", {}))
        self._proposed = [period.model_dump(mode="json") for period in preview.proposed_periods]
        chosen = mapping.get("periods")
        self._periods = chosen or self._proposed
        ticked = preview.whole_periods if chosen is None else len(chosen)
        stored = {
            "kinds": {str(index): part["kind"] for index, part in enumerate(mapping.get("parts", ()))},
            "values": self._asked.values,
            "names": mapping.get("names", {}),
            "periods": {str(index): period | {"add": index < ticked} for index, period in enumerate(self._periods)},
        }
        super().__init__(preview, typed, stored)
        if typed is not None:
            self.data = self._with_units(typed)

    def _with_units(self, typed: QueryDict) -> QueryDict:
        """Return what was typed, with the unit of another field for each number that is left at "Same unit"."""
        typed = typed.copy()
        for path, leader in self._asked.unit_leaders.items():
            name = field_name(path)
            if typed.get(name) and not typed.get(f"{name}-unit0"):
                typed[f"{name}-unit0"] = typed.get(f"{field_name(leader)}-unit0", "")
        return typed

    def groups(self) -> Iterator[Group]:
        """Yield a group for each part, one with the values, one with the periods, and then those for storing."""
        for index in range(len(self._preview.parts)):
            yield Group("", self._of_part(index))
        yield Group("", {("group", position): group for position, group in enumerate(self._asked.groups())})
        yield Group("", {("period", index): self._of_period(str(index)) for index in range(len(self._periods))})
        yield from super().groups()

    @property
    def parts(self) -> list[BoundGroup]:
        return self.layout[: len(self._preview.parts)]

    @property
    def values(self) -> BoundGroup:
        return self.layout[len(self._preview.parts)]

    @property
    def periods(self) -> BoundGroup:
        return self.layout[len(self._preview.parts) + 1]

    @property
    def storing(self) -> list[BoundGroup]:
        return self.layout[len(self._preview.parts) + 2 :]

    def _of_part(self, index: int) -> dict[Any, Field]:
        part = self._preview.parts[index]
        options = {key: sentence_case(kind.plural) for key, kind in self._kinds.items()}
        options[SKIPPED] = "Skip it"
        if self.stored["kinds"][str(index)] == UNKNOWN:
            options = {UNKNOWN: "Not recognised: choose", **options}
        kind = Choice("Import it as", options, needed=True)
        kind.widget = Select({"aria-label": f"Import it as: {write_some(part.names)}"}, list(options.items()))
        fields: dict[Any, Field] = {("kinds", str(index)): kind}
        for question in part.preview.questions if part.preview else ():
            if question.options:
                fields["answers", f"parts.{index}.{question.key}"] = question_field(question)
        for offer in part.preview.offers if part.preview else ():
            choice = Choice(offer.text, offer.options, empty="Leave it as it is")
            fields.setdefault(("answers", f"parts.{index}.{offer.key}"), choice)
        return fields

    def _of_period(self, index: str) -> Group:
        path = ("periods", index)
        days = {(*path, "start"): Day("First day", needed=True), (*path, "end"): Day("Last day", needed=True)}
        label = "Add this monitoring period" if len(self._periods) == 1 else f"Add new period {int(index) + 1}"
        return Group("", {(*path, "add"): Tick(label), "days": Group("", days, style="columns")})

    def full_clean(self) -> None:
        """Validate the form, but let required fields stay empty. They are required only to store the import."""
        required = [field for field in self.fields.values() if field.required]
        for field in required:
            field.required = False
        super().full_clean()
        for field in required:
            field.required = True

    def clean(self) -> None:
        super().clean()
        for name in (field_name(("names", section)) for section in self._preview.unnamed):
            try:
                TypeAdapter(Id | None).validate_python(self.cleaned_data.get(name))
            except ValidationError:
                self.add_error(name, "Enter a name of up to 100 characters, on one line.")
        for index in map(str, range(len(self._periods))):
            for name in (field_name(("periods", index, end)) for end in ("start", "end")):
                is_added = self.cleaned_data.get(field_name(("periods", index, "add")))
                if is_added and not self.cleaned_data.get(name, "faulty"):
                    self.add_error(name, "Enter a date, or untick the period.")

    def mapping(self) -> Json:
        """Return the workbook's mapping with the form's changes."""
        typed = self.document()
        mapping = self._preview.answered(self._mapping, typed.get("answers", {}))
        for index, part in enumerate(mapping["parts"]):
            kind = typed.get("kinds", {}).get(str(index), part["kind"])
            roles = {column: FIELD + key for key, column in typed.get("columns", {}).get(str(index), {}).items()}
            if kind != part["kind"]:
                part |= {"kind": kind, "mapping": {}}
            elif roles:
                part["mapping"] = with_roles(part["mapping"], dict(roles), self._kinds[kind])
        mapping = {key: value for key, value in mapping.items() if key not in ("values", "periods")}
        if values := {section: by_id for section, by_id in typed.get("values", {}).items() if by_id}:
            mapping["values"] = values
        mapping = self._preview.with_names(mapping, typed.get("names", {}))
        ticked = [period for period in typed.get("periods", {}).values() if period.get("add")]
        periods = [{"start": period["start"], "end": period["end"]} for period in ticked]
        return mapping if periods == self._proposed[: self._preview.whole_periods] else mapping | {"periods": periods}

    @property
    def changes_the_preview(self) -> bool:
        """Return whether the form differs from the mapping, as it does while it holds a suggestion."""
        changes = self.changes()
        cleared = {path for path in self._asked.suggested if changes.get(path, "kept") is None}
        return any(path[0] != "without_rejected" for path in {*changes, *self._asked.suggested} - cleared)

    def faults(self) -> list[tuple[str, str]]:
        """Return what the preview found wrong with the values last sent: each one's field name, and a message."""
        return [
            (self.name_at(self._asked.path_of(needed)) or "", f"{needed.label}: {needed.fault}")
            for needed in self._preview.needed
            if needed.fault
        ]

    @property
    def lacking(self) -> str:
        """Return how many values that block the import or its result are still empty, such as "3 values", or ""."""
        count = sum(bool(needed.lacking and needed.blocks_result) for needed in self._preview.needed)
        return write_count(count, "value") if count else ""
