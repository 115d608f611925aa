"""The columns that a list of entries can have in a file, derived from the declarations of its inputs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from methodologies.common.inputs.base import Input
from methodologies.common.inputs.declared import DeclaredInput, ValueType, declared_inputs
from methodologies.common.inputs.fields import Location, Measured
from methodologies.factors.ipcc import ALL_TYPES
from methodologies.trace.document import Json
from methodologies.trace.units import unit
from methodologies.trace.wording import sentence_case
from monitoring.imports import vocabulary
from monitoring.imports.reader.entries import YEAR_OF_MONTHS
from monitoring.imports.reader.entry_values import value_at
from monitoring.imports.reader.mapping import Target
from monitoring.imports.reader.terms import phrases
from projects.definition import Definition, inputs_of
from projects.models import Entry
from projects.models.entries import InService

_ID_HINT = "Your own short name for it. A row with an id that the project already has changes that entry."
_FEWEST_ROWS, _MOST_ROWS = 5, 200  # of a list inside an entry, each of whose rows has its own columns
_LONGEST_NAME = 3  # words


def records_of(definition: Definition, *sections: str) -> list[Json]:
    return [data for section in sections for data in definition.entries.get(section, {}).values()]


def among(definition: Definition, target: Target, *sections: str) -> Target:
    """Return a copy of the field `target` whose options are the ids of the records in `sections`.

    A record's other names become aliases of its id, so that a file may use those names instead.
    """
    records = records_of(definition, *sections)
    options = {data["id"]: f"{data['id']} ({data['name']})" if "name" in data else data["id"] for data in records}
    return replace(target, options=options, aliases={data["id"]: _other_names(data) for data in records})


def _other_names(record: Json) -> list[str]:
    names = [record[key] for key in ("name", "identifier") if key in record]
    names += record.get("former_ids", ())
    if fuel_type := ALL_TYPES.get(record.get("type", "")):
        names += [
            fuel_type.id,
            fuel_type.name,
            *vocabulary.FUEL_LABELS.get("lng" if record.get("lng") else fuel_type.id, ()),
        ]
    return names


@dataclass(frozen=True)
class _Place:
    """The object within an entry whose inputs are being listed. The default is the entry itself."""

    path: Location = ()
    label: str = "{}"  # the label of one of its inputs, with {} for that input's own
    is_required: bool = True
    is_repeated: bool = False  # it is one year or one row of several
    name: str = ""  # of the outermost object, by which a file may head the object's main figure

    def label_of(self, own: str) -> str:
        return self.label.replace("{}", own)


class EntryFields:
    """The fields of one section's entries. A nested value has a dotted key, such as "baseline_bus.capacity"."""

    def __init__(self, definition: Definition, model: type[Entry]) -> None:
        self._definition, self._model, self._project = definition, model, definition.validated()
        self._stored = records_of(definition, model.section)

    def __iter__(self) -> Iterator[Target]:
        if parent := self._model.parent_model():
            yield self._parent(parent)
        targets = self._of_object(inputs_of(self._definition.methodology, self._model), _Place())
        for target in sorted(targets, key=lambda target: target.is_repeated):
            if target.key == "id":
                yield replace(target, headings=(self._model.noun(), *target.headings))
            else:
                yield target

    def _parent(self, parent: type[Entry]) -> Target:
        """Return the field for the record that holds a nested entry. An asset's column may be headed like its id."""
        target = Target(self._model.parent, self._model.parent.capitalize(), "choice", needed=True)
        if issubclass(parent, InService):
            of_id = declared_inputs(inputs_of(self._definition.methodology, parent))["id"]
            target = replace(target, headings=phrases(of_id.spec.headings))
        return among(self._definition, target, parent.section)

    def _of_object(self, inputs: type[Input], place: _Place) -> Iterator[Target]:
        for declared in declared_inputs(inputs).values():
            if declared.key == "evidence" or not (declared.spec.editable and declared.is_asked(self._project)):
                continue
            path, items = (*place.path, declared.key), declared.type.items
            is_required = place.is_required and declared.is_required
            if declared.type.inputs:
                name = _short_name(declared)
                inside = _Place(path, f"{name}: {{}}", is_required, name=place.name or declared.spec.label)
                yield from self._of_object(declared.type.inputs, inside)
            elif items and declared.type.keys and declared.type.keys.refers_to:
                yield from self._by_record(declared, declared.type.keys.refers_to, items.measured)
            elif items and (declared.type.keys or items.kind != "text"):
                yield from self._repeated(declared, items, place)
            else:
                yield self._single(declared, place, is_required)
            if declared.key == "date" and declared.spec.at_month_end:
                yield YEAR_OF_MONTHS

    def _single(self, declared: DeclaredInput, place: _Place, is_required: bool) -> Target:
        spec = declared.spec
        target = self._target(declared, declared.type, (*place.path, declared.key), place.label_of(spec.label))
        headings = phrases(spec.headings) if spec.headings else ()
        if place.path and not place.is_repeated:
            headings = (f"{place.path[-1]} {declared.key}", spec.label, *headings, declared.key)
        if target.measured and target.measured.fits(unit("L/km")) and not place.is_repeated:
            headings = (*headings, *filter(None, [place.name]), *vocabulary.CONSUMPTION)
        target = replace(target, needed=is_required, headings=headings, is_repeated=place.is_repeated)
        is_amount = target.measured and not target.measured.per
        if is_amount and self._model.comes_in_lists and not (place.path or is_required):
            return replace(target, needed=True, dispensable=True)  # an amount that is absent would count as none
        return target

    def _by_record(self, declared: DeclaredInput, section: str, measured: Measured | None) -> Iterator[Target]:
        """Yield a field for each record in `section`, such as "fuels.gas" and "fuels.oil" for a building's `fuels`."""
        for record in records_of(self._definition, section):
            key, label = f"{declared.key}.{record['id']}", declared.spec.item.format(record["id"])
            names, path = [record["id"], *_other_names(record)], (declared.key, record["id"])
            yield Target(key, label, "quantity", True, True, aliases={key: names}, measured=measured, nested_at=path)

    def _repeated(self, declared: DeclaredInput, items: ValueType, place: _Place) -> Iterator[Target]:
        """Yield the fields for each year of values by year, or for each row of a list inside the entry."""
        name, path = _short_name(declared), (*place.path, declared.key)
        if place.path and items.inputs and declared.type.keys:
            name = place.name  # its own label is just such as "By year"
        for step, number in self._years(path) if declared.type.keys else self._rows(path):
            item = declared.spec.item.format(number)
            if items.inputs:
                yield from self._of_object(items.inputs, _Place((*path, step), f"{name}: {{}} {item}", False, True))
                continue
            target = self._target(declared, items, (*path, step), f"{name}: {item}" if item == number else item)
            headings = tuple(f"{words} {number}" for words in (name, declared.key, declared.key.removesuffix("s")))
            yield replace(target, headings=headings, is_repeated=True)

    def _years(self, path: Location) -> list[tuple[str | int, str]]:
        """Return each year from the project's start to the end of crediting, and any other that has a value."""
        crediting = self._project.crediting_period.span
        years = set(map(str, range(min(self._project.start_date, crediting.first).year, crediting.last.year + 1)))
        years.update(year for entry in self._stored for year in value_at(entry, path) or ())
        return [(year, year) for year in sorted(years)]

    def _rows(self, path: Location) -> list[tuple[str | int, str]]:
        """Return the index and the number of each row of the longest stored list, and of one more."""
        longest = max((len(value_at(entry, path) or ()) for entry in self._stored), default=0)
        return [(index, str(index + 1)) for index in range(min(max(longest + 1, _FEWEST_ROWS), _MOST_ROWS))]

    def _target(self, declared: DeclaredInput, value_type: ValueType, path: Location, label: str) -> Target:
        spec = declared.spec
        target = Target(
            ".".join(map(str, path)),
            label,
            value_type.kind,  # type: ignore[arg-type]
            hint=_ID_HINT if path == ("id",) else spec.help_text,
            measured=value_type.measured,
            usual_fraction=spec.usual_fraction if declared.is_fraction else None,
            example=spec.example,
            at_month_end=spec.at_month_end,
            nested_at=path,
            counted_in="" if value_type.measured or declared.is_fraction else spec.unit or "",
        )
        if section := value_type.refers_to:
            return among(self._definition, replace(target, kind="choice"), section)
        if target.kind == "flag":
            answers = declared.options(self._project) or {}
            aliases = {
                word: (*vocabulary.FLAGS[word], *filter(None, [answers.get(value)]))
                for word, value in (("yes", True), ("no", False))
            }
            return replace(target, options={"yes": "Yes", "no": "No"}, aliases=aliases)
        if target.kind == "choice" or (target.kind in ("text", "list") and spec.options is not None):
            options = declared.options(self._project) or {}
            aliases = {key: vocabulary.FUEL_LABELS.get(key, ()) for key in options}
            return replace(target, options=options, aliases=aliases)
        if spec.as_assets_have_it:
            assets = records_of(self._definition, *self._definition.methodology.inputs.asset_sections())
            return replace(target, options={text: text for asset in assets if (text := asset.get(target.key))})
        return target


def _short_name(declared: DeclaredInput) -> str:
    """Return the name that starts the labels of a nested value's columns.

    The label "Option (a): an identified bus" gives "Identified bus". For a longer label, the key is used.
    """
    name = re.sub(r"^Option [^:]+: (an? |the )?", "", declared.spec.label)
    return sentence_case(name if len(name.split()) <= _LONGEST_NAME else declared.key.replace("_", " "))
