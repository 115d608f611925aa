"""The validation context that lets a field's validator look up other records and dates of the project."""

from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from difflib import get_close_matches
from typing import Any

# Looking for a likely spelling costs a pass over all ids, so only the first faults get it.
_MOST_SUGGESTIONS = 50


class Index:
    """A look-up of records and dates in a project document that has not been validated.

    Fields check their references against it while they are parsed, so that a fault in one record
    hides no fault in another.
    """

    def __init__(self, document: Mapping[str, Any]) -> None:
        self._document = document
        self._records: dict[str, dict[str, Mapping[str, Any]]] = {}
        self._counts: Counter[tuple[str, str]] = Counter()
        self._renamed: dict[tuple[str, str], list[str]] = {}  # present ids, by section and former id
        self._suggestions: dict[tuple[str, tuple[str, ...]], str] = {}
        for section, records in document.items():
            if section == "readings" or not isinstance(records, list):
                continue
            for record in records:
                if isinstance(record, dict) and isinstance(record.get("id"), str):
                    self._records.setdefault(section, {})[record["id"]] = record
                    self._counts[section, record["id"]] += 1
                    if isinstance(former_ids := record.get("former_ids"), list):
                        for former_id in filter(lambda name: isinstance(name, str), former_ids):
                            self._renamed.setdefault((section, former_id), []).append(record["id"])

    def find(self, record_id: str, *sections: str) -> Mapping[str, Any] | None:
        for section in sections:
            if record := self._records.get(section, {}).get(record_id):
                return record
        return None

    def count(self, record_id: str, *sections: str) -> int:
        return sum(self._counts[section, record_id] for section in sections)

    def formerly(self, record_id: str, *sections: str) -> list[str]:
        """Return the present ids of the records that list `record_id` among their former ids."""
        return [holder for section in sections for holder in self._renamed.get((section, record_id), ())]

    def suggest(self, record_id: str, *sections: str) -> str:
        """Return a "Did you mean…?" sentence for an unknown id, with a leading space so that it can follow a message.

        Return "" if no id is close, or if `_MOST_SUGGESTIONS` other ids have been looked up already.
        """
        if holders := self.formerly(record_id, *sections):
            return f" Did you mean “{holders[0]}”, to which it was renamed?"
        asked = (record_id, sections)
        if asked not in self._suggestions and len(self._suggestions) < _MOST_SUGGESTIONS:
            known = {key.casefold(): key for section in sections for key in self._records.get(section, {})}
            close = get_close_matches(record_id.strip().casefold(), known, n=1, cutoff=0.75)
            self._suggestions[asked] = f" Did you mean “{known[close[0]]}”?" if close else ""
        return self._suggestions.get(asked, "")

    def day(self, *path: str) -> date | None:
        value: Any = self._document
        with suppress(KeyError, TypeError, ValueError):
            for key in path:
                value = value[key]
            return date.fromisoformat(value)
        return None
