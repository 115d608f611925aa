"""The project as a workbook's import would leave it, built up step by step before anything is stored."""

from collections.abc import Iterable, Mapping
from itertools import count

from methodologies.trace.document import Json
from projects.definition import Definition, Key
from projects.entries import NEW, checked_edits
from projects.models import Edit

# An entry that one part adds must look like a stored one to the next, so its key is below `NEW`.
_FIRST_PENDING = NEW // 2


class Draft:
    def __init__(self, stored: Definition) -> None:
        self.stored = self.definition = stored
        self._keys = count(_FIRST_PENDING)
        self._changes: dict[Key, Json | None] = {}

    def change(self, changes: Mapping[Key, Json | None]) -> None:
        """Add, replace or remove entries. One to add has a primary key of `NEW` or more."""
        keyed = {(section, next(self._keys) if pk >= NEW else pk): data for (section, pk), data in changes.items()}
        if keyed:
            self._changes |= keyed
            self.definition = self.definition.changed(keyed)

    def apply(self, edits: Iterable[Edit]) -> None:
        self.change({(edit.section, edit.entry): edit.after for edit in edits})

    def edits(self) -> list[Edit]:
        """Return the edits that turn the stored project into the draft, or raise `RefusedError`."""
        changes = {
            (section, pk if pk < _FIRST_PENDING else NEW + pk - _FIRST_PENDING): data
            for (section, pk), data in self._changes.items()
            if data is not None or pk < _FIRST_PENDING
        }
        return checked_edits(self.stored, changes) if changes else []
