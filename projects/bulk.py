"""Working out what changes when many entries are edited, moved, retired or removed at once.

Each function returns changes for `projects.entries.save_entries`, which stores them as one revision.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

from methodologies.common.inputs.base import EntryInput
from methodologies.common.inputs.declared import DeclaredInput, declared_inputs
from methodologies.common.inputs.project import Project
from methodologies.trace.document import Json
from projects.definition import Definition, Key, inputs_of, sections_of
from projects.entries import NEW
from projects.models import Record

Selected = Sequence[tuple[int, Json]]  # entries of one section, with their primary keys
Changes = dict[Key, Json | None]

_LAST_DAY_KEYS = ("retired", "removed")


def merged(data: Json, values: Json) -> Json:
    """Return `data` with `values` set in it, at any depth. Evidence is added to, and any other list is replaced."""
    result = dict(data)
    for key, value in values.items():
        if isinstance(value, dict):
            result[key] = merged(data.get(key, {}), value)
        elif key == "evidence":
            result[key] = list({file["sha256"]: file for file in (*value, *data.get(key, ()))}.values())
        else:
            result[key] = value
    return result


def last_day_of(inputs: type[EntryInput]) -> DeclaredInput | None:
    """Return the input whose date retires such an entry, or None if it cannot be retired."""
    return next((declared for key, declared in declared_inputs(inputs).items() if key in _LAST_DAY_KEYS), None)


def retirements(section: str, selected: Selected, key: str, last_day: str) -> Changes:
    """Return the changes that give each entry this last day. One that ends earlier keeps its day, and so its claim."""
    return {(section, pk): data | {key: last_day} for pk, data in selected if data.get(key, "9999") > last_day}


def removals(definition: Definition, section: str, selected: Selected) -> Changes:
    """Return the changes that remove the entries, and those nested in them."""
    places = {definition.places[section, pk] for pk, _ in selected}
    depth = max(map(len, places), default=0)
    return {key: None for key, place in definition.places.items() if place[:depth] in places}


@dataclass(frozen=True)
class DatedMove:
    """The nested entries that move a record from a day on, such as a bus's route changes."""

    section: str
    day: DeclaredInput


@dataclass(frozen=True)
class Move:
    """How the records of a section belong to others of the methodology's own, as buses do to routes."""

    section: str
    reference: DeclaredInput
    dated: DatedMove | None

    @classmethod
    def of(cls, definition: Definition, section: str) -> Move | None:
        """Return how the section's records are moved, or None if they belong to nothing but fuels and grids."""
        methodology, model = definition.methodology, definition.model(section)
        for reference in declared_inputs(inputs_of(methodology, model)).values():
            target = reference.type.refers_to
            if issubclass(model, Record) and reference.is_required and target and target not in Project.model_fields:
                return cls(section, reference, _dated_move(definition, section, reference))
        return None

    @property
    def target(self) -> str:
        return self.reference.type.refers_to

    def corrections(self, selected: Selected, to: str) -> Changes:
        """Return the changes that make the records belong to `to` from their first day."""
        return {(self.section, pk): data | {self.reference.key: to} for pk, data in selected}

    def from_day(self, definition: Definition, selected: Selected, to: str, day: str, evidence: list[Json]) -> Changes:
        """Return the moves to `to` on that day, for records that are elsewhere. They replace any on the same day."""
        assert self.dated
        section, day_key, key = self.dated.section, self.dated.day.key, self.reference.key
        parent = definition.model(section).parent
        until_then = (entry for entry in definition.listed(section) if entry[1][day_key] <= day)
        latest = {move[parent]: (pk, move) for pk, move in sorted(until_then, key=lambda entry: entry[1][day_key])}
        changes: Changes = {}
        new_keys = count(NEW)
        for _, data in selected:
            pk, current = latest.get(data["id"], (None, data))
            if current[key] != to:
                move = {parent: data["id"], day_key: day, key: to} | ({"evidence": evidence} if evidence else {})
                if pk is None or current[day_key] != day:
                    pk = next(new_keys)
                changes[section, pk] = move
        return changes


def _dated_move(definition: Definition, section: str, reference: DeclaredInput) -> DatedMove | None:
    for child in sections_of(definition.methodology).values():
        if child.parent_model() is definition.model(section):
            declared = declared_inputs(inputs_of(definition.methodology, child))
            days = [one for one in declared.values() if one.type.kind == "day" and one.is_required]
            if days and reference.key in declared:
                return DatedMove(child.section, days[0])
    return None
