"""Entries with an id, and their parameters as figures."""

import unicodedata
from typing import ClassVar, Protocol

from pydantic import Field, ValidationInfo, field_validator

from methodologies.common.days import Span
from methodologies.common.inputs.base import Input
from methodologies.common.inputs.fields import Id, Name, index_of, shown
from methodologies.common.inputs.provenance import Evidence
from methodologies.trace.figures import Figure, Place, Stated, escaped
from methodologies.trace.quantities import Quantity
from methodologies.trace.sources import Address
from methodologies.trace.wording import sentence_case, write_list


class Subject(Protocol):
    """Whatever has readings: an asset, or the project as a whole."""

    @property
    def id(self) -> str: ...
    @property
    def name(self) -> str | None: ...
    @property
    def title(self) -> str: ...
    @property
    def counts(self) -> Span: ...
    def within(self, place: Place) -> Place: ...


def readings_address(subject: Subject, measure: str = "", fuel: str = "") -> Address:
    return Address("readings", subject.id, f"{measure}.{fuel}" if fuel else str(measure))


def stated(place: Place, address: Address, symbol: str, label: str, value: Quantity | float) -> Figure:
    """A parameter as a figure. Its key holds no period or year: a parameter stands once in a trace."""
    return place.given(escaped(address.field or address.section), symbol, label, value, Stated(address))


class Record(Input):
    """An entry with an id, in one of the file's lists."""

    section: ClassVar[str]
    noun: ClassVar[str]
    # Other lists in which the id must not appear, because a reading's `asset` could mean either.
    shares_ids_with: ClassVar[tuple[str, ...]] = ()
    # For one with an `identifier`: the kind of thing, among which no two in the world have the same.
    identified_as: ClassVar[str] = ""

    id: Id
    name: Name | None = Field(None, description="Shown beside the id.")
    evidence: Evidence = []

    @field_validator("id")
    @classmethod
    def _unique(cls, value: str, info: ValidationInfo) -> str:
        sections = (cls.section, *cls.shares_ids_with)
        if index_of(info).count(value, *sections) > 1:
            raise ValueError(f"The id {shown(value)} is used more than once in {write_list(sections)}.")
        return value

    @property
    def title(self) -> str:
        return f"{self.noun} {self.id}"

    @property
    def counts(self) -> Span:
        """The days on which it is part of the project."""
        return Span.between(None, None)

    def address(self, field: str = "") -> Address:
        return Address(self.section, self.id, field)

    def within(self, place: Place) -> Place:
        return place.at(self.noun.replace(" ", "_"), self.id, sentence_case(self.title))

    def stated(self, field: str, symbol: str, label: str, value: Quantity | float) -> Figure:
        return stated(self.within(Place()), self.address(field), symbol, label, value)


def plain_identifier(identifier: str) -> str:
    """Without letter case, spaces and hyphens. Stored claims depend on it."""
    folded = unicodedata.normalize("NFKC", identifier).casefold()
    return "".join(char for char in folded if not (char.isspace() or unicodedata.category(char) in ("Pd", "Cf")))
