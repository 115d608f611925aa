"""List a refused file's faults. If there are more than `MOST_LISTED`, list only the first of each kind."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from methodologies.common.inputs.stopping import MOST_FAULTS
from methodologies.project_file.faults import Fault
from methodologies.trace.document import Json
from methodologies.trace.wording import write_count

MOST_LISTED = 200
_MOST_PLACES = 10  # listed for one message. Unknown keys, for example, can each have a place of their own.
VALUES = r"“[^”]*”|\d+(?: [A-Z][a-z]+ \d+)?"  # in a message: quoted texts, numbers and days


@dataclass(frozen=True)
class FaultListing:
    faults: Sequence[Fault]  # up to MOST_LISTED
    found: int

    @classmethod
    def of(cls, faults: Sequence[Fault]) -> "FaultListing":
        return cls(faults if len(faults) <= MOST_LISTED else _first_of_each_kind(faults)[:MOST_LISTED], len(faults))

    @property
    def is_incomplete(self) -> bool:
        return self.found >= MOST_FAULTS

    @property
    def count(self) -> str:
        return f"{'at least ' if self.is_incomplete else ''}{write_count(self.found, 'fault')}"

    @property
    def note(self) -> str:
        """Return sentences that say what the listing leaves out, or "" if it has every fault."""
        sentences = []
        if sum(1 + fault.more for fault in self.faults) < self.found:
            sentences.append(f"Only the first {MOST_LISTED} kinds of fault are listed.")
        elif len(self.faults) < self.found:
            sentences.append("The first fault of each kind is listed.")
        if self.is_incomplete:
            sentences.append(f"Checking stopped after {MOST_FAULTS:,} faults, so there may be more.")
        return " ".join(sentences)

    def as_json(self) -> Json:
        written: Json = {"errors": [fault.as_json() for fault in self.faults]}
        return written | {"incomplete": True} if self.is_incomplete else written


def _first_of_each_kind(faults: Sequence[Fault]) -> list[Fault]:
    """Return the first fault of each kind, with the number of others like it in `more`.

    Faults are of one kind if they differ only in the values that they quote, and in their positions in lists.
    """
    by_message: dict[str, dict[str, list[Fault]]] = {}
    for fault in faults:
        by_place = by_message.setdefault(fault.kind or re.sub(VALUES, "", fault.message), {})
        place = re.sub(r"\[\d+\]", "[]", fault.place)
        if place not in by_place and len(by_place) == _MOST_PLACES:
            place = next(reversed(by_place))
        by_place.setdefault(place, []).append(fault)
    return [replace(alike[0], more=len(alike) - 1) for by_place in by_message.values() for alike in by_place.values()]
