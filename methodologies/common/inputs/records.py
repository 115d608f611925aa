"""Records, which are entries with an id, and the conversion of their entered values into figures for the trace."""

import unicodedata
from dataclasses import dataclass
from typing import Any, ClassVar, Protocol

from pydantic import Field, ValidationInfo, field_validator

from methodologies.common.days import Span
from methodologies.common.inputs.base import EntryInput
from methodologies.common.inputs.fields import Id, Name, index_of, shown
from methodologies.common.inputs.provenance import Evidence, files_of_evidence
from methodologies.common.inputs.specs import optional, required
from methodologies.trace.economy import as_consumption
from methodologies.trace.figures import Figure, Place, Stated, escaped
from methodologies.trace.quantities import Quantity
from methodologies.trace.sources import Address
from methodologies.trace.titles import with_noun
from methodologies.trace.wording import sentence_case, write_list

MOST_FORMER_IDS = 100


class Subject(Protocol):
    """Anything that has readings: an asset, or the project as a whole."""

    @property
    def id(self) -> str: ...
    @property
    def name(self) -> str | None: ...
    @property
    def noun(self) -> str: ...
    @property
    def title(self) -> str: ...
    @property
    def counts(self) -> Span: ...
    def within(self, place: Place) -> Place: ...


def readings_address(subject: Subject, measure: str = "", fuel: str = "") -> Address:
    return Address("readings", subject.id, f"{measure}.{fuel}" if fuel else str(measure))


def stated(place: Place, address: Address, symbol: str, label: str, value: Quantity | float) -> Figure:
    """Return a `Figure` for a value that the user entered at `address`.

    Pass a `place` without a period or year, so that the trace lists the value once however many years use it. An
    economy, such as 2.5 km/L, is returned as its reciprocal, since equations calculate with consumptions.
    """
    return as_consumption(place.given(escaped(address.field or address.section), symbol, label, value, Stated(address)))


@dataclass(frozen=True)
class MayReferTo:
    """`Annotated` metadata for a text that is either an id in `section` or another word, such as a type of fuel."""

    section: str


def record_id(hint: str) -> Any:
    """Declare a record's `id`, with a hint on what to use for it."""
    headings = "bus no, fleet no, vehicle no, vehicle, bus, building, number, no"
    return required("Id", hint, headings=headings)


class Record(EntryInput):
    """An entry with an id, in one of the file's lists."""

    section: ClassVar[str]
    noun: ClassVar[str]
    # Other lists in which the id must not appear, because a reading's `asset` could mean either.
    shares_ids_with: ClassVar[tuple[str, ...]] = ()
    # For a record with an `identifier`: the kind of thing, such as a vehicle, of which no two share an identifier.
    identified_as: ClassVar[str] = ""

    id: Id = record_id("Your own short name for it.")
    former_ids: list[Id] = Field(
        [],
        max_length=MOST_FORMER_IDS,
        description="The ids that it had before it was renamed, starting with the first.",
    )
    name: Name | None = optional("Name", headings="property name, description, station, plant")
    evidence: Evidence = files_of_evidence()

    @field_validator("id")
    @classmethod
    def _unique(cls, value: str, info: ValidationInfo) -> str:
        sections = (cls.section, *cls.shares_ids_with)
        if index_of(info).count(value, *sections) > 1:
            raise ValueError(f"The id {shown(value)} is used more than once in {write_list(sections)}.")
        cls._require_nobodys_former(value, value, info)
        return value

    @field_validator("former_ids")
    @classmethod
    def _not_shared(cls, former_ids: list[str], info: ValidationInfo) -> list[str]:
        for former_id in former_ids if "id" in info.data else ():
            cls._require_nobodys_former(former_id, info.data["id"], info)
        return former_ids

    @classmethod
    def _require_nobodys_former(cls, name: str, own_id: str, info: ValidationInfo) -> None:
        for holder in index_of(info).formerly(name, cls.section, *cls.shares_ids_with):
            if holder != own_id:
                raise ValueError(
                    f"{shown(name)} is a former id of {shown(holder)}, and imports and the API still use it for that. "
                    "Choose another id."
                )

    @property
    def first_id(self) -> str:
        """Return the id that the record had before any renaming. What is hashed uses it, so that no hash changes."""
        return self.former_ids[0] if self.former_ids else self.id

    @property
    def title(self) -> str:
        return with_noun(self.noun, self.id)

    @property
    def label(self) -> str:
        """Return the record's text in a drop-down list: "id (name)", or just the id."""
        return f"{self.id} ({self.name})" if self.name else self.id

    @property
    def counts(self) -> Span:
        """Return the days on which the record is part of the project."""
        return Span.between(None, None)

    def address(self, field: str = "") -> Address:
        return Address(self.section, self.id, field)

    def within(self, place: Place) -> Place:
        return place.at(self.noun.replace(" ", "_"), self.id, sentence_case(self.title))

    def stated(self, field: str, symbol: str, label: str, value: Quantity | float) -> Figure:
        return stated(self.within(Place()), self.address(field), symbol, label, value)


def plain_identifier(identifier: str) -> str:
    """Normalise a VIN, plate or serial number for comparison, so that "AB-12 C" becomes "ab12c".

    Stored hashes for detecting double counting are made from the result, so the normalisation must never change.
    """
    folded = unicodedata.normalize("NFKC", identifier).casefold()
    return "".join(char for char in folded if not (char.isspace() or unicodedata.category(char) in ("Pd", "Cf")))
