"""Translating the ids of renamed records, wherever an entry or a reading refers to one."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from methodologies.common.inputs.base import Input
from methodologies.common.inputs.declared import ValueType, declared_inputs
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.records import MayReferTo, Record
from methodologies.trace.document import Json
from methodologies.trace.figures import escaped

Records = Mapping[str, Iterable[Json]]  # a version's entries, by section
# The section to which each of a reading's keys refers, apart from its asset.
READING_REFERENCES = {"fuel": "fuels", "meter": "meters", "route": "routes"}


@dataclass(frozen=True)
class Renaming:
    """A translation of records' ids. `ids` maps an id to the one to use in its place, by section."""

    inputs: type[Project]
    ids: Mapping[str, Mapping[str, str]]

    @classmethod
    def into(cls, inputs: type[Project], target: Records, source: Records | None = None) -> "Renaming":
        """Return the translation of former ids into the ids that the records have in the version `target`.

        With `source`, the ids of that version are translated too, whether it is earlier or later than `target`.
        """
        ids = {section: _translations(entries, (source or {}).get(section, ())) for section, entries in target.items()}
        return cls(inputs, {section: by_id for section, by_id in ids.items() if by_id})

    @classmethod
    def to_first_ids(cls, project: Project) -> "Renaming":
        """Return the translation of the records' present ids into those that they had before any renaming."""
        ids: dict[str, dict[str, str]] = {}
        for section, entries in project:
            for entry in entries if section != "readings" and isinstance(entries, list) else ():
                if isinstance(entry, Record) and entry.first_id != entry.id:
                    ids.setdefault(section, {})[entry.id] = entry.first_id
        return cls(type(project), ids)

    def __or__(self, other: "Renaming") -> "Renaming":
        """Return both translations as one. Where both have an id, the right-hand one decides."""
        sections = dict.fromkeys([*self.ids, *other.ids])
        return Renaming(self.inputs, {name: {**self.ids.get(name, {}), **other.ids.get(name, {})} for name in sections})

    def __bool__(self) -> bool:
        return bool(self.ids)

    def of(self, section: str, record_id: str) -> str:
        """Return the id to use for a record of the section. An id that needs no translation is returned as it is."""
        return self.ids.get(section, {}).get(record_id, record_id)

    @cached_property
    def assets(self) -> dict[str, str]:
        """Return the translations of the ids that a reading's `asset` can have."""
        sections = self.inputs.asset_sections()
        return {old: new for section in sections for old, new in self.ids.get(section, {}).items()}

    @cached_property
    def escaped_ids(self) -> dict[str, dict[str, str]]:
        """Return `ids` as they are written in figures' keys."""
        return {name: {escaped(old): escaped(new) for old, new in ids.items()} for name, ids in self.ids.items()}

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        """Return a pattern for the ids to translate, where they stand as whole words in a text."""
        longest_first = sorted({old for ids in self.ids.values() for old in ids}, key=len, reverse=True)
        return re.compile(rf"(?<![\w-])(?<![0-9][.,])(?:{'|'.join(map(re.escape, longest_first))})(?![\w-]|[.,][0-9])")

    def noun_of(self, section: str) -> str:
        return self._nouns[section]

    @cached_property
    def _nouns(self) -> dict[str, str]:
        return {section: getattr(self.inputs.entry_type(section), "noun", "") for section in self.ids}

    def reading(self, data: Any) -> Any:
        """Return a reading's JSON with its ids translated. What is not valid is left for validation to refuse."""
        if not (self and isinstance(data, dict)):
            return data
        tables = {"asset": self.assets} | {
            key: self.ids.get(section, {}) for key, section in READING_REFERENCES.items()
        }
        named = {key: value for key in tables if isinstance(value := data.get(key), str)}
        return data | {key: tables[key].get(value, value) for key, value in named.items()}

    def entry(self, inputs: type[Input], data: Json) -> Json:
        """Return an entry's JSON with its references translated, and its own id if it is a record."""
        translated = self.references(inputs, data)
        if issubclass(inputs, Record) and isinstance(data.get("id"), str):
            return translated | {"id": self.of(inputs.section, data["id"])}
        return translated

    def references(self, inputs: type[Input], data: Json) -> Json:
        """Return an entry's JSON with every reference to a record translated, however deep it lies."""
        if not self:
            return data
        declared = declared_inputs(inputs)
        return {
            key: self._value(declared[key].type, value) if key in declared else value for key, value in data.items()
        }

    def _value(self, kind: ValueType, value: Any) -> Any:
        if isinstance(value, str):
            loose = kind.marker(MayReferTo)
            return self.of(loose.section if loose else kind.refers_to, value)
        if isinstance(value, list) and kind.items:
            return [self._value(kind.items, item) for item in value]
        if isinstance(value, dict) and kind.inputs:
            return self.references(kind.inputs, value)
        if isinstance(value, dict) and kind.keys and kind.items:
            translated = {self._value(kind.keys, key): self._value(kind.items, item) for key, item in value.items()}
            # If two ids of one record are given, neither value may be lost. Validation then refuses the former id.
            return translated if len(translated) == len(value) else value
        return value


def _translations(target: Iterable[Json], source: Iterable[Json]) -> dict[str, str]:
    """Return, for one section, the id in `target` for each other id that the same record has had."""
    target, source = list(target), list(source)
    if not any("former_ids" in data for data in (*target, *source)):
        return {}
    present = {name: data["id"] for data in target for name in ids_of(data)}
    counterparts = [(data, next((present[name] for name in ids_of(data) if name in present), None)) for data in source]
    claims = Counter(counterpart for _, counterpart in counterparts)
    for data, counterpart in counterparts:
        if counterpart and claims[counterpart] == 1:
            present |= dict.fromkeys(ids_of(data), counterpart)
        else:  # it was removed, or its id has passed to another record of `source`
            present[data["id"]] = data["id"]
    return {old: new for old, new in present.items() if old != new}


def ids_of(data: Json) -> list[str]:
    """Return every id that a record has had, starting with the first."""
    return [*data.get("former_ids", ()), data["id"]]
