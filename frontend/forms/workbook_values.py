"""The fields of a workbook's preview that ask for what its sheets do not give, such as a new route's baseline."""

import re
from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import replace
from typing import Any

from frontend.forms.document import Group
from frontend.forms.entries.layout import Items, Layout, field_name
from frontend.forms.fields import Choice, Field, Text
from frontend.forms.numbers import Quantity
from methodologies.common.inputs.fields import Location
from methodologies.common.inputs.specs import Step
from methodologies.trace.document import Json
from methodologies.trace.units import DISTANCE
from methodologies.trace.wording import sentence_case, write_some
from monitoring.imports.workbook.mapping import EVERY, NeededValue, WorkbookPreview
from monitoring.imports.workbook.usual_inputs import UsualInput, askable_inputs
from projects.definition import Definition, inputs_of

_MOST_CONSUMPTIONS = 5  # up to so many entries, each one is asked for its own consumption
_MOST_EXCEPTIONS = 20  # up to so many entries, each one can be given values of its own
_MOST_APART = 100  # up to so many entries, suggestions that differ are shown


class ValueFields:
    """The groups of fields for a preview's `needed`. A value has one field for all entries, or else one for each.

    `values` are the mapping's values as the fields show them, and `suggested` has the paths of those that are only
    suggestions. `unit_leaders` has, by a field's path, the path of the field whose unit it takes if none is chosen.
    """

    def __init__(self, layout: Layout, definition: Definition, preview: WorkbookPreview, values: Json) -> None:
        self._layout, self._definition, self._preview = layout, definition, preview
        self.values = deepcopy(values)
        self.suggested: set[Location] = set()
        self.unit_leaders: dict[Location, Location] = {}
        for needed in preview.needed:
            self._prefill(needed)

    def _usual(self, needed: NeededValue) -> UsualInput:
        model = self._definition.model(needed.section)
        return askable_inputs(inputs_of(self._definition.methodology, model))[needed.key]

    def _is_shared(self, needed: NeededValue) -> bool:
        """Return whether it is asked under one heading for all the entries. Fuels and grids each have their own."""
        model = self._definition.model(needed.section)
        is_factor = inputs_of(self._definition.methodology, model).step == Step.FACTORS
        return model.single or (len(needed.ids) > 1 and not is_factor)

    def _is_apart(self, needed: NeededValue) -> bool:
        """Return whether a shared value is likely to differ, as the consumptions of vans and cars do."""
        if not self._is_shared(needed) or not 1 < len(needed.ids) <= _MOST_APART:
            return False
        usual = self._usual(needed)
        measured = usual.declared.type.measured
        is_consumption = measured is not None and DISTANCE in measured.per and not usual.when
        return _suggestions_differ(needed) or (is_consumption and len(needed.ids) <= _MOST_CONSUMPTIONS)

    def path_of(self, needed: NeededValue) -> Location:
        """Return the path of the value's first field."""
        is_for_all = self._is_shared(needed) and not self._is_apart(needed)
        return "values", needed.section, EVERY if is_for_all else needed.ids[0], needed.key

    def _prefill(self, needed: NeededValue) -> None:
        by_id = self.values.setdefault(needed.section, {})
        suggested = {one: needed.suggested[one] for one in needed.lacking if one in needed.suggested}
        if self.path_of(needed)[2] == EVERY:
            suggested = {EVERY: next(iter(suggested.values()))} if suggested and not _suggestions_differ(needed) else {}
        elif needed.key in by_id.get(EVERY, {}):
            for_all = by_id[EVERY].pop(needed.key)
            for record_id in needed.ids:
                by_id.setdefault(record_id, {}).setdefault(needed.key, for_all)
        for record_id, value in suggested.items():
            by_id.setdefault(record_id, {})[needed.key] = value
            self.suggested.add(("values", needed.section, record_id, needed.key))

    def groups(self) -> Iterator[Group]:
        by_section: dict[str, list[NeededValue]] = {}
        for needed in self._preview.needed:
            by_section.setdefault(needed.section, []).append(needed)
        for section, wanted in by_section.items():
            if shared := [needed for needed in wanted if self._is_shared(needed)]:
                yield self._for_all(section, shared)
            single = [needed for needed in wanted if needed not in shared]
            for record_id in dict.fromkeys(record_id for needed in single for record_id in needed.ids):
                yield self._for_one(section, record_id, [needed for needed in single if record_id in needed.ids])

    def _for_one(self, section: str, record_id: str, wanted: Sequence[NeededValue]) -> Group:
        model, fields = self._definition.model(section), self._fields(wanted, record_id)
        if section in self._preview.unnamed:
            hint = f"No sheet names it, so it is called “{record_id}” unless you enter the name that you know it by."
            return Group(f"New {model.noun()}", {("names", section): Text("Name", hint), **fields})
        title = model.title_of({"id": record_id})
        return Group(
            f"New {title}" if record_id in self._preview.made.get(section, ()) else sentence_case(title), fields
        )

    def _for_all(self, section: str, wanted: Sequence[NeededValue]) -> Group:
        model, items = self._definition.model(section), self._fields(wanted, EVERY)
        if model.single:
            return Group(sentence_case(model.noun()), items)
        ids = list(dict.fromkeys(record_id for needed in wanted for record_id in needed.ids))
        together = [needed for needed in wanted if not self._is_apart(needed)]
        note = f"A value that is asked for once applies to {write_some(ids, 6)}." if together else ""
        if together and len(ids) > _MOST_EXCEPTIONS:
            columns = write_some([f"“{needed.label}”" for needed in together], 4)
            note += f" If they differ, give {columns} in a sheet of {model.plural()}, and upload the file again."
        elif together:
            note += " If one of them differs, open “Different values” below."
            for record_id in ids:
                if own := [needed for needed in together if record_id in needed.ids]:
                    legend = f"Different values for {model.title_of({'id': record_id})}"
                    items["exception", section, record_id] = Group(
                        legend, self._exceptions(own, record_id), style="folded"
                    )
        noun = f"new {model.plural()}" if section in self._preview.made else model.plural()
        return Group(f"{len(ids):,} {noun}", items, note)

    def _fields(self, wanted: Sequence[NeededValue], record_id: str) -> Items:
        items: Items = {}
        for needed in wanted:
            path, when = ("values", needed.section, record_id), self._usual(needed).when
            if self._is_apart(needed):
                items["apart", needed.section, needed.key] = self._side_by_side(needed)
            else:
                items[*path, needed.key] = field = self._field(needed, record_id, hint=self._hint(needed, record_id))
                if when and (*path, when[0]) in items:
                    field.when = field_name((*path, when[0])), tuple(map(str, when[1]))
            part = None if needed.part is None else self._preview.parts[needed.part].preview
            if part and part.unread and record_id in (EVERY, needed.ids[0]):
                label, unread = f"Or take “{needed.label}” from a column", {name: name for name in part.unread}
                items["columns", str(needed.part), needed.key] = Choice(label, unread, empty="No column has it")
        return items

    def _side_by_side(self, needed: NeededValue) -> Group:
        model, fields = self._definition.model(needed.section), Items()
        for record_id in needed.ids:
            path = ("values", needed.section, record_id, needed.key)
            label = f"{needed.label}, for {model.title_of({'id': record_id})}"
            fields[path] = field = self._field(needed, record_id, label=label, hint=self._hint(needed, record_id))
            if record_id != needed.ids[0]:
                self._follow_unit(needed, path, field)
        return Group("", fields, style="columns")

    def _exceptions(self, wanted: Sequence[NeededValue], record_id: str) -> Items:
        fields: Items = {}
        for needed in wanted:
            path = ("values", needed.section, record_id, needed.key)
            plain = {"hint": "", "paragraph": "", "empty": "As for the others", "sometimes_needed": False}
            fields[path] = field = self._field(needed, record_id, is_exception=True, **plain)
            self._follow_unit(needed, path, field)
        return fields

    def _follow_unit(self, needed: NeededValue, path: Location, field: Field) -> None:
        """Let a quantity take the unit of the value's first field, so that no default of its own is overlooked."""
        if isinstance(field, Quantity):
            field.widget.usual, field.widget.empty = "", "Same unit"
            self.unit_leaders[path] = self.path_of(needed)

    def _hint(self, needed: NeededValue, record_id: str) -> str:
        own = self._usual(needed).declared.spec.hint
        if ("values", needed.section, record_id, needed.key) in self.suggested:
            return f"Suggested from {needed.suggested_from}. Change it if it should differ."
        if needed.instead_of:
            return needed.why
        if needed.why:  # it replaces what the input's own hint says of when it is needed
            own = re.sub(r"Needed [^.]*\.", "", own)
        return f"{own.strip()} {needed.why}".strip()

    def _field(self, needed: NeededValue, record_id: str, *, is_exception: bool = False, **changes: Any) -> Field:
        declared = self._usual(needed).declared
        unit = needed.units.get(record_id, declared.spec.unit)
        spec = replace(declared.spec, **{"label": needed.label, "options": needed.options, "unit": unit, **changes})
        if declared.type.kind == "flag":
            spec = replace(spec, options={True: "Yes", False: "No"})
        is_needed = (needed.blocks_result or declared.is_required) and not is_exception
        return self._layout.field_for(replace(declared, spec=spec), needed=is_needed)


def _suggestions_differ(needed: NeededValue) -> bool:
    """Return whether the entries do not all have the same suggestion. To have none is to differ from one that has."""
    first, *others = (needed.suggested.get(record_id) for record_id in needed.ids)
    return any(other != first for other in others)
