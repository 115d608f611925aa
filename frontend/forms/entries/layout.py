"""Generating form fields and fieldsets from an `Input` class's declarations, in the same way for every methodology."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from frontend.forms.document import Group
from frontend.forms.fields import Choice, Choices, Day, Field, Lines, Prose, Text, Tick, When, yes_or_no
from frontend.forms.numbers import Number, Numbers, Percent, Quantities, Quantity, Whole
from methodologies.common.inputs import specs
from methodologies.common.inputs.base import Input
from methodologies.common.inputs.declared import DeclaredInput, ValueType, declared_inputs
from methodologies.common.inputs.fields import Location
from methodologies.common.inputs.project import Project
from methodologies.trace.document import Json
from methodologies.trace.figures import escaped
from methodologies.trace.wording import write_list
from monitoring.imports.reader.entry_values import value_at

Items = dict[Any, Field | Group]
_SPARE_ROWS = 3
_LONGEST_LINE = 200


def field_name(path: Location) -> str:
    return "-".join(map(escaped, path))


@dataclass
class Layout:
    """Builds the groups of fields of one form."""

    project: Project | None  # None while the project itself is being started
    stored: Json
    typed: Mapping[str, Any]
    is_new: bool = False
    # The paths of rows that must be either complete or empty, each with the error message for a partly filled row.
    rows: dict[Location, str] = field(default_factory=dict)

    def groups(
        self, inputs: type[Input], path: Location = (), *, needed: bool = True, skip: Collection[str] = ()
    ) -> Iterator[Group]:
        """Yield the fieldsets for the class `inputs`, whose JSON is at `path`. `needed=False` makes all optional."""
        declared = {key: one for key, one in declared_inputs(inputs).items() if key not in skip}
        for key, one in declared.items():
            if unit := inputs.usual_unit(key, value_at(self.stored, path) or {}):
                declared[key] = replace(one, spec=replace(one.spec, unit=unit))
        in_fieldsets = {key for fieldset in inputs.fieldsets for key in fieldset.keys}
        for fieldset in (specs.Fieldset("", [key for key in declared if key not in in_fieldsets]), *inputs.fieldsets):
            items: Items = {}
            for key in fieldset.keys:
                if key in declared and self._is_asked(declared[key], (*path, key)):
                    items |= self._items(declared[key], (*path, key), needed, fieldset.legend)
            if items:
                yield Group(fieldset.legend, items, fieldset.note, fieldset.style, _when(fieldset.when, path))

    def field_for(self, declared: DeclaredInput, *, needed: bool) -> Field:
        """Return the form field for one input that has no nested inputs.

        The field is always shown, even if the input is declared to appear only when another has a certain value.
        """
        return self._field(declared, declared.type, declared.spec.label, declared.spec.help_text, needed)

    def _is_asked(self, declared: DeclaredInput, path: Location) -> bool:
        spec = declared.spec
        if not spec.editable:
            return False
        if value_at(self.stored, path) is not None:
            return True
        if spec.once_saved and self.is_new:
            return False
        return declared.is_asked(self.project)

    def _items(self, declared: DeclaredInput, path: Location, needed: bool, legend: str) -> Items:
        spec, value_type = declared.spec, declared.type
        when, needed = _when(spec.when, path[:-1]), needed and declared.is_required
        items: Items = {}
        if spec.switch:
            items[_key((*path[:-1], spec.switch.key))] = Tick(spec.switch.label, spec.switch.hint)
        if value_type.inputs:
            inner: Items = {}
            for position, group in enumerate(self.groups(value_type.inputs, path, needed=needed)):
                inner |= {(*path, position): group} if group.legend or group.when else group.items
        elif value_type.kind == "dict" or (value_type.items and value_type.items.inputs):
            inner = self._collection(declared, path)
        else:
            own = self._field(declared, value_type, spec.label, spec.help_text, needed, when)
            if isinstance(own, Choice) and spec.same_as_empty not in (None, value_at(self.stored, path)):
                own.hide(spec.same_as_empty)
                own.is_not_optional = True  # the empty choice is an answer too
            return items | {_key(path): own}
        # A dict or list needs no legend unless it has a hint or is collapsed, since each label has its year or row.
        is_bare = spec.label == legend or (value_type.kind != "object" and not (spec.folded or spec.hint))
        if inner:
            style = "folded" if spec.folded else ""
            items[_key(path)] = Group("" if is_bare else spec.label, inner, spec.help_text, style, when)
        return items

    def _collection(self, declared: DeclaredInput, path: Location) -> Items:
        """Return the fields for a dict input keyed by year or record id, or for a list input with a row per item."""
        member, items = declared.type.items, Items()
        assert member
        for key, name in self._members(declared.type, path).items():
            label = declared.spec.item.format(name)
            if not member.inputs:
                items[*path, key] = self._field(declared, member, label)
                continue
            parts = declared_inputs(member.inputs).values()
            for part in parts:
                items[*path, key, part.key] = self._field(part, part.type, f"{part.spec.label} {label}")
            labels = write_list([f"“{part.spec.label}”" for part in parts])
            self.rows[*path, key] = f"Fill in {labels} together, or leave them empty."
        if not member.inputs:
            return items
        style = "columns thirds" if len(declared_inputs(member.inputs)) == 3 else "columns"
        return {path: Group("", items, style=f"{style} rows" if declared.type.kind == "list" else style)}

    def _members(self, collection: ValueType, path: Location) -> Mapping[Any, object]:
        """Return the years, record ids or row indexes that get fields, each with the text to put in its label.

        A list gets `_SPARE_ROWS` blank rows after the last row that is stored or typed.
        """
        assert self.project
        stored = value_at(self.stored, path) or ()
        if collection.keys is None:
            prefix = f"{field_name(path)}-"
            filled = (name.removeprefix(prefix).split("-") for name, text in self.typed.items() if text)
            typed = [int(steps[0]) + 1 for steps in filled if len(steps) == 2 and _is_position(steps[0])]
            return {row: row + 1 for row in range(max([len(stored), *typed]) + _SPARE_ROWS)}
        if section := collection.keys.refers_to:
            return {record.id: record.label for record in getattr(self.project, section)}
        return {year: year for year in self.years(path)}

    def years(self, path: Location) -> list[str]:
        """Return the years of the crediting period, and any others that are stored at the path."""
        assert self.project
        years = {str(span.first.year) for span in self.project.crediting_period.span.years()}
        return sorted(years | set(value_at(self.stored, path) or ()))

    def _field(
        self,
        declared: DeclaredInput,
        value_type: ValueType,
        label: str,
        hint: str = "",
        needed: bool = False,
        when: When | None = None,
    ) -> Field:
        spec, more = declared.spec, dict[str, Any](needed=needed, when=when)
        if (declared.is_required and value_type is declared.type) or spec.sometimes_needed:
            more["marked_optional"] = False  # also in a group that may stay empty as a whole
        if (options := declared.options(self.project)) is not None:
            if value_type.kind == "list":
                return Choices(label, options, hint, **more)
            return Choice(label, options, hint, empty=spec.empty, **more)
        match value_type.kind, value_type.items:
            case "flag", _:
                return yes_or_no(label, hint, when=when) if needed else Tick(label, hint, when=when)
            case "day", _:
                return Day(label, hint, **more)
            case "quantity", _:
                return Quantity(label, value_type.measured, hint, usual=spec.unit, **more)
            case "number", _ if declared.is_fraction:
                return Percent(label, hint, **_percent_range(value_type), **more)
            case "number" | "whole", _:
                return (Whole if value_type.kind == "whole" else Number)(label, hint, unit=spec.unit or "", **more)
            case "list", ValueType(kind="quantity", measured=measured):
                hint = f"{hint} Put spaces between the numbers, or paste a column.".strip()
                return Quantities(label, measured, hint, usual=spec.unit, **more)
            case "list", ValueType(kind="number"):
                return Numbers(label, f"{hint} Put spaces between the numbers.".strip(), **more)
            case "list", _:
                return Lines(label, f"{hint} One on each line.".strip(), **more)
        return (Prose if (value_type.constraint("max_length") or 0) > _LONGEST_LINE else Text)(label, hint, **more)


def _key(path: Location) -> Any:
    return path[0] if len(path) == 1 else path


def _is_position(text: str) -> bool:
    return text.isdecimal() and len(text) < 4


def _when(when: specs.ShowWhen | None, path: Location) -> When | None:
    if when is None:
        return None
    name = field_name((when.key,) if when.of_entry else (*path, when.key))
    return name, tuple("on" if value is True else str(value) for value in when.values)


def _percent_range(fraction: ValueType) -> dict[str, Any]:
    """Convert a fraction's bounds to `Percent` arguments: `gt=0, le=1` becomes `lowest=0.1, highest=100`."""
    bounds = {"ge": ("lowest", 0), "gt": ("lowest", 0.1), "le": ("highest", 0), "lt": ("highest", -0.1)}
    ends = {}
    for constraint, (end, inwards) in bounds.items():
        if (bound := fraction.constraint(constraint)) is not None:
            percent = round(100 * bound + inwards, 1)
            ends[end] = int(percent) if percent == int(percent) else percent
    return ends


def with_switches(inputs: type[Input], data: Json) -> Json:
    """Return a copy of `data` that ticks the `PresenceCheckbox` of every input present in `data`.

    Such a checkbox includes or omits an input. The project file does not store it, so the form needs it added.
    """
    switched = (one for one in declared_inputs(inputs).values() if one.key in data)
    return data | {one.spec.switch.key: True for one in switched if one.spec.switch}


def as_in_file(inputs: type[Input], data: Json) -> Json:
    """Convert a form's values to the project file's JSON, which does not store any `PresenceCheckbox`.

    Drop an input if its checkbox is unticked, or if it is hidden by a `ShowWhen` condition that has `clears` set.
    Add {} for a missing input whose checkbox is ticked, and for a missing object or dict that is required.
    """
    data, declared = dict(data), declared_inputs(inputs).values()
    for one in declared:
        if (when := one.spec.when) and when.clears and data.get(when.key) not in when.values:
            data.pop(one.key, None)
    for one in declared:
        if one.spec.switch and not data.pop(one.spec.switch.key, None):
            data.pop(one.key, None)
        elif one.spec.switch or (one.is_required and one.type.kind in ("object", "dict")):
            data.setdefault(one.key, {})
        if one.type.inputs and one.key in data:
            data[one.key] = as_in_file(one.type.inputs, data[one.key])
    return data
