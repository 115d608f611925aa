"""The one form of a workbook's preview: what each sheet holds, its questions, the values it lacks, and new periods."""

from collections import Counter
from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import replace
from typing import Any

from django.http import QueryDict

from frontend.forms.document import BoundGroup, Group
from frontend.forms.entries.base import ProjectContext
from frontend.forms.entries.layout import Layout, field_name
from frontend.forms.fields import Choice, Day, Field, Tick
from frontend.forms.imports import StoreForm, question_field
from frontend.forms.roles import FIELD, with_roles
from frontend.forms.widgets import Select
from methodologies.common.inputs.specs import Step
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case, write_count, write_some
from monitoring.imports.kinds import kinds_of
from monitoring.imports.workbook.mapping import EVERY, SKIPPED, UNKNOWN, NeededValue, WorkbookPreview
from monitoring.imports.workbook.usual_inputs import usual_inputs
from projects.definition import Definition, inputs_of

_MOST_EXCEPTIONS = 20  # up to so many entries, each one can be given values of its own
_SUGGESTED = "This is suggested from the {} in your file. Change it if it should differ."


class WorkbookForm(StoreForm):
    """A form that edits a workbook's mapping. It can be sent half filled in, and the next preview asks for the rest.

    Its document has `kinds` and `answers` by part, the mapping's `values`, `columns` that are chosen in place of
    values, and `periods`. `definition` has the entries that the import would add.
    """

    def __init__(
        self,
        setting: ProjectContext,
        definition: Definition,
        mapping: Json,
        preview: WorkbookPreview,
        typed: QueryDict | None = None,
    ) -> None:
        self._mapping, self._preview, self._definition = mapping, preview, definition
        self._kinds, self._layout = kinds_of(definition), Layout(setting.source, {}, {}, is_new=True)
        self._proposed = [period.model_dump(mode="json") for period in preview.proposed_periods]
        chosen = mapping.get("periods")
        self._periods = chosen or self._proposed
        ticked = preview.whole_periods if chosen is None else len(chosen)
        stored = {
            "kinds": {str(index): part["kind"] for index, part in enumerate(mapping.get("parts", ()))},
            "values": self._with_suggestions(deepcopy(mapping.get("values", {}))),
            "periods": {str(index): period | {"add": index < ticked} for index, period in enumerate(self._periods)},
        }
        super().__init__(preview, typed, stored)

    def _with_suggestions(self, values: Json) -> Json:
        """Add the suggested values for the form to show: the commonest for all, and the others as exceptions."""
        for needed in (needed for needed in self._preview.needed if needed.suggested):
            by_id = values.setdefault(needed.section, {})
            [(commonest, _)] = Counter(needed.suggested.values()).most_common(1)
            if self._is_shared(needed):
                commonest = by_id.setdefault(EVERY, {}).setdefault(needed.key, commonest)
            for record_id, value in needed.suggested.items():
                if not self._is_shared(needed) or (value != commonest and len(needed.ids) <= _MOST_EXCEPTIONS):
                    by_id.setdefault(record_id, {})[needed.key] = value
        return values

    def _is_shared(self, needed: NeededValue) -> bool:
        """Return whether one field is for all the entries. Fuels and grids never share their values."""
        model = self._definition.model(needed.section)
        is_factor = inputs_of(self._definition.methodology, model).step == Step.FACTORS
        return model.single or (len(needed.ids) > 1 and not is_factor)

    def groups(self) -> Iterator[Group]:
        """Yield a group for each part, one with the values, one with the periods, and then those for storing."""
        for index in range(len(self._preview.parts)):
            yield Group("", self._of_part(index))
        by_section: dict[str, list[NeededValue]] = {}
        for needed in self._preview.needed:
            by_section.setdefault(needed.section, []).append(needed)
        groups = [group for wanted in by_section.values() for group in self._of_section(wanted)]
        yield Group("", {("group", position): group for position, group in enumerate(groups)})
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

    def _of_section(self, wanted: Sequence[NeededValue]) -> Iterator[Group]:
        section = wanted[0].section
        model, made = self._definition.model(section), self._preview.made.get(section, [])
        shared = [needed for needed in wanted if self._is_shared(needed)]
        ids = list(dict.fromkeys(record_id for needed in shared for record_id in needed.ids))
        if model.single:
            yield Group(sentence_case(model.noun()), self._fields(shared, EVERY))
        elif shared:
            items, note = (
                self._fields(shared, EVERY),
                f"What you enter here applies to {write_some(ids, 6)}.",
            )
            for record_id in ids if len(ids) <= _MOST_EXCEPTIONS else ():
                own = self._fields(
                    [needed for needed in shared if record_id in needed.ids], record_id, is_exception=True
                )
                legend = f"Different values for {model.title_of({'id': record_id})}"
                items["exception", section, record_id] = Group(legend, own, style="folded")
            if len(ids) > _MOST_EXCEPTIONS:
                columns = write_some([f"“{needed.label}”" for needed in shared], 4)
                note += f" If they differ, give {columns} in a sheet of {model.plural()}, and upload the file again."
            noun = f"new {model.plural()}" if made else model.plural()
            yield Group(f"{len(ids):,} {noun}", items, note)
        single = [needed for needed in wanted if needed not in shared]
        for record_id in dict.fromkeys(record_id for needed in single for record_id in needed.ids):
            title = model.title_of({"id": record_id})
            own = self._fields([needed for needed in single if record_id in needed.ids], record_id)
            yield Group(f"New {title}" if record_id in made else sentence_case(title), own)

    def _fields(self, wanted: Sequence[NeededValue], record_id: str, *, is_exception: bool = False) -> dict[Any, Any]:
        fields: dict[Any, Field] = {}
        for needed in wanted:
            path = ("values", needed.section, record_id)
            fields[*path, needed.key] = field = self._field(needed, is_exception=is_exception)
            inputs = inputs_of(self._definition.methodology, self._definition.model(needed.section))
            when = usual_inputs(inputs)[needed.key].when
            if when and not is_exception and (*path, when[0]) in fields:
                field.when = field_name((*path, when[0])), tuple(map(str, when[1]))
            part = None if needed.part is None or is_exception else self._preview.parts[needed.part].preview
            if part and part.unread and record_id in (EVERY, needed.ids[0]):
                label, unread = f"Or take “{needed.label}” from a column", {name: name for name in part.unread}
                fields["columns", str(needed.part), needed.key] = Choice(label, unread, empty="No column has it")
        return fields

    def _field(self, needed: NeededValue, *, is_exception: bool) -> Field:
        inputs = inputs_of(self._definition.methodology, self._definition.model(needed.section))
        declared = usual_inputs(inputs)[needed.key].declared
        spec = replace(declared.spec, label=needed.label, options=needed.options)
        if declared.type.kind == "flag":
            spec = replace(spec, options={True: "Yes", False: "No"})
        if is_exception:
            spec = replace(spec, hint="", paragraph="", empty="As for the others", sometimes_needed=False)
        elif needed.suggested:
            assets = self._definition.model(self._definition.methodology.inputs.asset_sections()[0])
            spec = replace(spec, hint=_SUGGESTED.format(assets.plural()))
        elif needed.why:
            spec = replace(spec, hint=needed.why)
        is_needed = (needed.is_required or bool(needed.why) or declared.is_required) and not is_exception
        return self._layout.field_for(replace(declared, spec=spec), needed=is_needed)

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
        if values := typed.get("values"):
            mapping["values"] = values
        ticked = [period for period in typed.get("periods", {}).values() if period.get("add")]
        periods = [{"start": period["start"], "end": period["end"]} for period in ticked]
        return mapping if periods == self._proposed[: self._preview.whole_periods] else mapping | {"periods": periods}

    @property
    def changes_the_preview(self) -> bool:
        return any(path[0] != "without_rejected" for path in self.changes())

    def faults(self) -> list[tuple[str, str]]:
        """Return what the preview found wrong with the values last sent: each one's field name, and a message."""
        return [
            (self.name_at(path) or "", f"{needed.label}: {needed.fault}")
            for needed in self._preview.needed
            if needed.fault
            for path in [("values", needed.section, EVERY if self._is_shared(needed) else needed.ids[0], needed.key)]
        ]

    @property
    def lacking(self) -> str:
        """Return how many values that block the import or its result are still empty, such as "3 values", or ""."""
        count = sum(bool(needed.lacking and (needed.is_required or needed.why)) for needed in self._preview.needed)
        return write_count(count, "value") if count else ""
