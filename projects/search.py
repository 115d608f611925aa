"""Finding a project's records by their ids, names and identifiers."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum

from projects.definition import sections_of
from projects.models import Declaration, Project, Record

_NO_LETTER_OR_DIGIT = re.compile(r"[\W_]+")


class Closeness(IntEnum):
    """How well a text matches a query. The best match sorts first."""

    WHOLE = 0
    START = 1
    INSIDE = 2


def folded(text: str) -> str:
    """Return the text without letter case, accents, spaces and punctuation, so that "AB-12 É" becomes "ab12e"."""
    return _NO_LETTER_OR_DIGIT.sub("", unicodedata.normalize("NFKD", text).casefold())


class Query:
    """What a user typed. Each of its words must be found, in any order."""

    def __init__(self, text: str) -> None:
        self._whole = folded(text)
        self._words = [word for word in map(folded, text.split()) if word]

    def __bool__(self) -> bool:
        return bool(self._whole)

    def closeness(self, texts: Iterable[str | None], noun: str = "") -> Closeness | None:
        """Return how well a thing with these texts matches, or None if it does not.

        The query may start with the thing's `noun`, as in "bus 17".
        """
        wanted, words = [self._whole], self._words
        if noun and len(words) > 1 and words[0] == noun:
            words = words[1:]
            wanted.append("".join(words))
        stated = list(filter(None, texts))
        if words[0] not in folded("".join(stated)):  # this rules out most of a fleet at a third of the cost
            return None
        known = list(map(folded, stated))
        together = " ".join(known)
        if not all(word in together for word in words):
            return None
        if any(text in wanted for text in known):
            return Closeness.WHOLE
        return Closeness.START if any(text.startswith(tuple(wanted)) for text in known) else Closeness.INSIDE


@dataclass(frozen=True)
class FoundRecord:
    closeness: Closeness
    model: type[Record]
    entry: int
    id: str
    name: str
    identifier: str
    former_ids: list[str]


def find_records(project: Project, query: Query) -> list[FoundRecord]:
    """Return the records that match, the closest first, and otherwise in the order of the project file."""
    models = (model for model in sections_of(project.methodology).values() if model is not Declaration)
    found = (record for model in models if issubclass(model, Record) for record in _matching(project, model, query))
    return sorted(found, key=lambda record: record.closeness)


def _matching(project: Project, model: type[Record], query: Query) -> Iterator[FoundRecord]:
    """Yield the model's records that match. Only the searched columns are loaded, since a fleet can be large."""
    identifiers = [field.name for field, _ in model.mapped() if field.name == "identifier"]
    rows = model.objects.filter(project=project).order_by("pk")
    noun = folded(model.noun().split()[-1])
    for pk, key, name, former_ids, *identifier in rows.values_list("pk", "key", "name", "former_ids", *identifiers):
        closeness = query.closeness([key, name, *identifier, *(former_ids or ())], noun)
        if closeness is not None:
            others = [former for former in former_ids or () if former != key]
            yield FoundRecord(closeness, model, pk, key, name or "", "".join(filter(None, identifier)), others)
