"""Completing a draft: making the records that sheets only name, and filling in the values that they lack.

Until the user gives a required value, a made-up one stands in for it, so that the later sheets can be read and all that
they need is asked for at once. A draft with such a value always has a question, and so is never stored or calculated.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from methodologies.common.inputs.base import EntryInput
from methodologies.common.inputs.declared import DeclaredInput, references_of
from methodologies.common.inputs.missing import MissingValue
from methodologies.common.inputs.specs import Step
from methodologies.common.inputs.usual_fuels import UsualFuel
from methodologies.common.readings.totals import Stream
from methodologies.project_file import Fault, RefusedError
from methodologies.trace.document import Json
from methodologies.trace.quantities import Quantity
from methodologies.trace.sources import Address
from methodologies.trace.units import GAS_VOLUME, VOLUME, unit
from monitoring.imports.plan import faults_by_entry
from monitoring.imports.workbook.draft import Draft
from monitoring.imports.workbook.mapping import EVERY, NeededValue
from monitoring.imports.workbook.usual_inputs import (
    CALORIFIC_VALUE,
    DENSITY,
    INSTEAD_OF_DENSITY,
    UsualInput,
    askable_inputs,
    usual_inputs,
    with_required_objects,
)
from projects.definition import Definition, Key, inputs_of
from projects.entries import NEW
from projects.models import Fuel

Values = Mapping[str, Mapping[str, Mapping[str, Any]]]  # by section, id and key


class Completion:
    """The records made and the values asked for, for one draft. `values` are those that the user has given so far."""

    def __init__(self, draft: Draft, values: Values, names: Mapping[str, str] | None = None) -> None:
        self._draft, self._values, self._names = draft, values, names or {}
        self._asked: dict[tuple[str, str], NeededValue] = {}
        self._has_value: dict[tuple[str, str], dict[str, bool]] = {}  # for each value asked for, by id
        self._without_density: set[str] = set()  # the fuels whose calorific value has made a density needless
        self._stand_ins: list[tuple[str, str]] = []  # the section and id of each record whose values are made up
        self.made: dict[str, list[str]] = {}
        self.unnamed: dict[str, str] = {}

    def _inputs(self, section: str) -> type[EntryInput]:
        definition = self._draft.definition
        return inputs_of(definition.methodology, definition.model(section))

    def _ask(self, section: str, record_id: str, usual: UsualInput, **about: Any) -> Any:
        """Note that an entry needs the input, and return the value that the user has given for it, or None."""
        given = self._values.get(section, {})
        value = given.get(record_id, {}).get(usual.key)
        if value is None:
            value = given.get(EVERY, {}).get(usual.key)
        options = usual.declared.options(self._draft.definition.validated())
        if value is None and usual.declared.is_required and options and len(options) == 1:
            value = usual.example(self._draft.definition.validated())
        needed = self._asked.setdefault(
            (section, usual.key), NeededValue(section=section, key=usual.key, label=usual.label)
        )
        if options is not None and usual.declared.type.kind != "flag":
            needed.options = {str(option): label for option, label in options.items()}
        for name, fact in about.items():
            setattr(needed, name, fact)
        self._has_value.setdefault((section, usual.key), {})[record_id] = value is not None
        return value

    def row(self, section: str, part: int, entry: Json) -> Json:
        """Return a new entry from a sheet, with a value for each required input that the sheet has no column for."""
        inputs = self._inputs(section)
        for usual in usual_inputs(inputs).values():
            if usual.value_in(entry) is None and usual.is_required_of(entry):
                value = self._ask(section, entry.get("id", ""), usual, is_required=True, part=part)
                entry = usual.put(entry, usual.example(self._draft.definition.validated()) if value is None else value)
        return with_required_objects(inputs, entry)

    def forget_rows(self, part: int) -> None:
        """Forget what was asked for a part's rows, before they are read again with other columns."""
        for key in [key for key, needed in self._asked.items() if needed.part == part]:
            del self._asked[key], self._has_value[key]

    def make(self, section: str, names: Iterable[str]) -> None:
        """Add a record for each name, after any records that it must refer to. A name that is no id is passed over."""
        spellings: dict[str, str] = {}
        for name in names:
            spellings.setdefault(" ".join(name.casefold().split()), name)
        ids = list(spellings.values())
        if not ids:
            return
        self.provide(references_of(self._inputs(section)))
        definition = self._draft.definition
        examples = {(section, NEW + i): self._example(section, record_id) for i, record_id in enumerate(ids)}
        unusable = faults_by_entry(definition, examples)
        examples = {key: example for key, example in examples.items() if key not in unusable}
        records = {key: self._record(section, example["id"]) or example for key, example in examples.items()}
        faulty = self._note_faults(records)
        self._draft.change(records | {key: examples[key] for key in faulty})
        self.made.setdefault(section, []).extend(record["id"] for record in records.values())
        self._stand_ins += [(section, one["id"]) for key, one in examples.items() if records[key] is one]

    def improve_stand_ins(self, likely: Callable[[str, str], Json]) -> None:
        """Give the made-up records their `likely` values, so that the right fuel is asked for its density."""
        definition, changes = self._draft.definition, dict[Key, Json]()
        for section, record_id in self._stand_ins:
            if (values := likely(section, record_id)) and (pk := definition.find(section, record_id)):
                record = definition.entries[section][pk]
                for key, value in values.items():
                    record = usual_inputs(self._inputs(section))[key].put(record, value)
                changes[section, pk] = record
        faulty = faults_by_entry(definition, changes) if changes else {}
        self._draft.change({key: record for key, record in changes.items() if key not in faulty})

    def _example(self, section: str, record_id: str) -> Json:
        inputs, project = self._inputs(section), self._draft.definition.validated()
        record: Json = {"id": record_id}
        if any(usual.is_required_of(record) for usual in usual_inputs(inputs).values()):
            for usual in usual_inputs(inputs).values():
                if usual.applies_to(record) and (usual.holders or usual.declared.is_required):
                    record = usual.put(record, usual.example(project))
        return with_required_objects(inputs, record)

    def _record(self, section: str, record_id: str) -> Json | None:
        """Return the record with the user's values, or None while a required one is lacking."""
        inputs, is_whole = self._inputs(section), True
        record: Json = {"id": record_id}
        if not any(usual.is_required_of(record) for usual in usual_inputs(inputs).values()):
            return record
        for usual in usual_inputs(inputs).values():
            is_required = usual.is_required_of({})
            if not (is_required or usual.holders or usual.when):
                continue  # it is asked for later, if this record turns out to need it
            value = self._ask(section, record_id, usual, is_required=is_required)
            if not usual.applies_to(record):
                self._has_value[section, usual.key][record_id] = True
            elif value is not None:
                record = usual.put(record, value)
            elif is_required:
                is_whole = False
        return with_required_objects(inputs, record) if is_whole else None

    def _note_faults(self, changes: Mapping[Key, Json]) -> dict[Key, list[Fault]]:
        """Validate entries that have the user's values, and put each fault with the value that it is about."""
        by_entry = faults_by_entry(self._draft.definition, changes) if changes else {}
        for (section, _), faults in by_entry.items():
            asked = [needed for needed in self._asked.values() if needed.section == section]
            for fault in faults:
                key = ".".join(map(str, fault.location))
                needed = next((one for one in asked if one.key.startswith(key) or key.startswith(one.key)), asked[0])
                needed.fault = fault.message.replace("This key is required.", "This is needed too.")
        return by_entry

    def provide(self, references: Iterable[DeclaredInput]) -> None:
        """Make sure that each reference has something to refer to: a usual fuel, or else a record such as "grid"."""
        for reference in references:
            section = reference.type.refers_to
            if reference.options(self._draft.definition.validated()):
                continue
            if section != Fuel.section:
                self.make_unnamed(section)
                continue
            for fuel in self._draft.definition.methodology.inputs.usual_fuels:
                if not reference.options(self._draft.definition.validated()):
                    self.add_fuel(fuel)

    def make_unnamed(self, section: str) -> None:
        """Add a record that no sheet names, such as the one group of all vehicles. The user is asked for its name."""
        record_id = self._names.get(section) or self._draft.definition.model(section).noun().split()[-1]
        self.make(section, [record_id])
        if self._inputs(section).step != Step.FACTORS:  # "grid" is name enough for a project's one grid
            self.unnamed[section] = record_id

    def add_fuel(self, fuel: UsualFuel) -> None:
        """Add a usual fuel, unless the project has one of its type or with its id."""
        fuels = self._draft.definition.entries[Fuel.section].values()
        if not any(other["type"] == fuel.type or other["id"] == fuel.id for other in fuels):
            self._draft.change({(Fuel.section, NEW): fuel.as_entry()})
            self.made.setdefault(Fuel.section, []).append(fuel.id)

    def drop_unused_fuels(self, streams: Sequence[Stream]) -> None:
        """Remove the fuels that were added in case they were needed, and that no reading or entry has named."""
        used = {stream.fuel for stream in streams}
        for fuel in [fuel for fuel in self.made.get(Fuel.section, ()) if fuel not in used]:
            removal = {(Fuel.section, self._draft.definition.find(Fuel.section, fuel) or NEW): None}
            with suppress(RefusedError):
                self._draft.definition.changed(removal).validated()
                self._draft.change(removal)
                self.made[Fuel.section].remove(fuel)

    def fill_missing(self, streams: Sequence[Stream], listed_in: Mapping[str, int]) -> None:
        """Ask for the values without which the result would be blocked, and put in those that the user has given.

        `streams` are those of the new readings, and `listed_in` has the part that lists each section's entries.
        """
        for _ in range(2):  # a value may call for another, as a consumption in litres does for a density
            definition = self._draft.definition
            changes: dict[Key, Json] = {}
            keys = {
                (section, entry.get("id", "")): (section, pk)
                for section, entries in definition.entries.items()
                for pk, entry in entries.items()
            }
            for missing in self._missing(streams):
                section, record_id, field = missing.about.section, missing.about.id, missing.about.field
                key, has_cause = keys.get((section, record_id), (section, NEW)), False
                for usual in usual_inputs(self._inputs(section)).values():
                    entry = changes.get(key) or definition.entries[section].get(key[1], {})
                    is_meant = not field or f"{usual.key}.".startswith(f"{field}.")
                    if is_meant and usual.value_in(entry) is None and usual.applies_to(entry):
                        is_cause = missing.why and not has_cause
                        about = {"why": missing.why, "part": listed_in.get(section)} if is_cause else {}
                        has_cause = has_cause or bool(is_cause)
                        if (value := self._ask(section, record_id, usual, **about)) is not None:
                            changes[key] = usual.put(entry, value)
                        if (section, usual.key) == (Fuel.section, DENSITY):
                            changes |= self._offer_calorific_value(key, changes.get(key, entry), streams)
            faulty = self._note_faults(changes)
            self._draft.change({key: entry for key, entry in changes.items() if key not in faulty})
        by_volume = {
            missing.about.id for missing in self._missing(streams) if missing.why and missing.about.field == DENSITY
        }
        calorific_value = self._asked.get((Fuel.section, CALORIFIC_VALUE))
        self._without_density = set(self.given(calorific_value) if calorific_value else ()) - by_volume

    def _offer_calorific_value(self, key: Key, fuel: Json, streams: Sequence[Stream]) -> dict[Key, Json]:
        """Ask for a calorific value beside a fuel's density, both per the unit in which the fuel is read.

        Return the fuel by its key if the user has given any of that.
        """
        inputs, fuel_id, changed = self._inputs(Fuel.section), fuel["id"], fuel
        for name, (label, why) in INSTEAD_OF_DENSITY.items():
            if name not in fuel and (usual := askable_inputs(inputs).get(name)):
                value = self._ask(Fuel.section, fuel_id, usual, label=label, why=why, instead_of=DENSITY)
                changed = changed if value is None else usual.put(changed, value)
        units = [unit(stream.unit) for stream in streams if stream.fuel == fuel_id]
        volume = next((one.name for one in units if one.dimension in (VOLUME, GAS_VOLUME)), None)
        for name, numerator in ((DENSITY, "kg"), (CALORIFIC_VALUE, "MJ")):
            if needed := self._asked.get((Fuel.section, name)):
                likely = f"{numerator}/{volume}" if volume else inputs.usual_unit(name, fuel)
                needed.units[fuel_id] = likely or f"{numerator}/L"
        return {} if changed is fuel else {key: changed}

    def _missing(self, streams: Sequence[Stream]) -> Iterator[MissingValue]:
        """Yield what blocks the result, and then any other value that the user has given for one particular entry."""
        definition = self._draft.definition
        project = definition.validated()
        for missing in project.all_missing_values():
            if missing.blocks_result:
                yield missing
            elif not self._draft.stored.find(missing.about.section, missing.about.id):
                yield replace(missing, why="")  # a new entry is also asked for what its submission will need
        for fuel, unit_name in dict.fromkeys((stream.fuel, stream.unit) for stream in streams if stream.fuel):
            yield from project.fuel[fuel].missing_density(Quantity.parse(f"1 {unit_name}"))
        for section, by_id in self._values.items():
            for record_id, values in by_id.items():
                if record_id != EVERY and definition.find(section, record_id):
                    yield from (MissingValue(Address(section, record_id, key), "") for key in values)

    def needed(self) -> list[NeededValue]:
        """Return all that was asked for. What the made records require comes first, since the rest depends on it."""
        first = {one.section for one in self._asked.values() if one.is_required and one.section in self.made}
        for key, needed in self._asked.items():
            needed.ids = list(self._has_value[key])
            settled = {*self.given(needed), *(self._without_density if key == (Fuel.section, DENSITY) else ())}
            needed.lacking = [record_id for record_id in needed.ids if record_id not in settled]
        return sorted(self._asked.values(), key=lambda needed: needed.section not in first)

    def given(self, needed: NeededValue) -> list[str]:
        """Return the ids of the entries for which the user has given the value."""
        return [record_id for record_id, has_value in self._has_value[needed.section, needed.key].items() if has_value]


def with_an_asset(definition: Definition) -> Definition:
    """Return the definition with a made-up asset if it has none, which shows what readings it would need."""
    section = definition.methodology.inputs.asset_sections()[0]
    if definition.entries[section]:
        return definition
    draft = Draft(definition)
    completion = Completion(draft, {})
    usual = () if definition.entries[Fuel.section] else definition.methodology.inputs.usual_fuels
    for fuel in [fuel for fuel in usual if fuel.ticked] or usual[:1]:
        completion.add_fuel(fuel)
    completion.make_unnamed(section)
    return draft.definition
