"""The entries that a project already has, and how a row of a file names one of them."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from methodologies.trace.document import Json
from monitoring.imports.reader.entry_values import comparable, value_at
from monitoring.imports.reader.mapping import Target
from monitoring.imports.reader.references import REFERENCE, References


def _loosely(record_id: str) -> str:
    """Return an id without what a spreadsheet or a typist may change: its letter case and its leading zeros."""
    return re.sub(r"^0+(?=[0-9]+$)", "", record_id.casefold())


@dataclass(frozen=True)
class StoredEntries:
    """The stored entries of one section, by primary key. `known_by` are the fields that tell them apart."""

    entries: Mapping[int, Json] = field(default_factory=dict)
    known_by: Sequence[Target] = ()
    references: References | None = None
    is_single: bool = False  # the section has at most one entry, so any row is about that

    @cached_property
    def _ids(self) -> set[str]:
        return {entry["id"] for entry in self.entries.values()}

    def ids_for(self, texts: Collection[str]) -> dict[str, str]:
        """Return the stored id for each of a file's ids that is a former id, or is spelt as 7 is for "007".

        If the file also has the id as it is stored, the other spelling is another entry.
        """
        free = self._ids.difference(texts)
        counts = Counter(map(_loosely, self._ids))
        spellings = {_loosely(stored): stored for stored in free if counts[_loosely(stored)] == 1}
        former = {old: entry["id"] for entry in self.entries.values() for old in entry.get("former_ids", ())}
        spellings = {_loosely(old): present for old, present in former.items() if present in free} | spellings
        meant = {text: former.get(text) or spellings.get(_loosely(text)) for text in texts if text not in self._ids}
        return {text: stored for text, stored in meant.items() if stored}

    def referred_to(self, row: Json) -> int | None:
        """Return the primary key of the entry that an exported row refers to, if the project has it."""
        if self.is_single:
            return next(iter(self.entries), None)
        number = self.references.number_in(row.get(REFERENCE.key) or "") if self.references else None
        return number if number in self.entries else None

    @cached_property
    def _identities(self) -> set[tuple[object, ...]]:
        return {
            tuple(comparable(target, value_at(entry, target.path)) for target in self.known_by)
            for entry in self.entries.values()
        }

    def has(self, row: Json) -> bool:
        """Return whether a row, given as its values by field, is about a stored entry."""
        identity = tuple(comparable(target, row.get(target.key)) for target in self.known_by)
        return bool(self.referred_to(row)) or (bool(identity) and identity in self._identities)

    def values_of(self, target: Target) -> set[object]:
        return {comparable(target, value_at(entry, target.path)) for entry in self.entries.values()}
