"""How files are to be read. The product proposes it, the user amends it, and the next such file reuses it."""

from collections.abc import Mapping as Lookup
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from pydantic import Field

from methodologies.common.inputs.base import Input
from methodologies.common.inputs.fields import Flag, Id, Measured, Name, Prose, Whole

# Every sheet has these as columns too.
FILE_NAME, SHEET_NAME = "(file name)", "(sheet name)"
SKIP = "(skip)"  # as a label: the rows that have the text are not meant for this project
WHOLE = "(whole project)"  # as an asset

Order = Literal["dmy", "mdy", "ymd"]
Reason = Annotated[Prose, Field(pattern=r"\S")]


class Pick(Input):
    """Where a field's values come from: a column, or one value for all rows."""

    column: Prose | None = None
    value: Name | None = None
    unit: Id | None = Field(None, description="Of a quantity whose cells hold only numbers.")
    labels: dict[Prose, Name] = Field({}, description=f"What texts in the column stand for. “{SKIP}” skips their rows.")
    skip_others: Flag = Field(False, description="Skip the rows whose text is neither known nor among the labels.")


class Amount(Input):
    """A column of readings."""

    column: Prose | None = Field(None, description="With none: each column that is headed by a month.")
    of: Prose | None = Field(None, description="Such as “distance” or “fuel.diesel”. With none, the field “of” says.")
    unit: Id | None = Field(None, description="With none, the field “unit” or the cell itself says.")


class Habits(Input):
    """What one file may prove and the next leave open."""

    dates: Order | None = None
    decimal_mark: Literal[".", ","] | None = None
    ends: Literal["included", "excluded"] | None = Field(None, description="Whether a bill covers its end date.")


class Mapping(Habits):
    fields: dict[Prose, Pick] = {}
    amounts: Annotated[list[Amount], Field(max_length=20)] = []
    doubted: list[Prose] = Field(
        [], description="Columns that seem to have values. The preview warns if they are not read."
    )
    swap_days: Flag = Field(False, description="Exchange the day and the month wherever the day is 12 or less.")
    encoding: Id | None = None
    separator: Literal[",", ";", "\t", "|"] | None = None
    header_row: Annotated[Whole, Field(ge=1, le=1000)] | None = None
    usual: Habits = Field(Habits(), description="From the last import. They settle only what these files leave open.")
    create: dict[Literal["asset", "meter"], dict[str, Any]] = Field(
        {}, description="Add those that the project lacks, each with its id and these keys."
    )
    leave_out: dict[Prose, Reason] = Field({}, description="Reasons, by the `key` that the preview gives a value.")
    faulty_odometers: Reason | None = Field(None, description="With a reason, all of them are left out.")
    stored: Literal["add", "add_all", "update", "replace"] | None = Field(
        None, description="What happens to stored data that these files differ from. The preview asks, if any does."
    )


@dataclass(frozen=True)
class Target:
    """A field that a mapping can fill."""

    key: str
    label: str
    kind: Literal["text", "choice", "list", "day", "number", "whole", "flag", "quantity"]
    needed: bool = False  # a row without it is rejected
    dispensable: bool = False  # the files may lack it altogether, even if it is needed in those that have it
    hint: str = ""
    options: Lookup[str, str] = field(default_factory=dict)  # with their names
    aliases: Lookup[str, Sequence[str]] = field(default_factory=dict)  # what else each option is called
    measured: Measured | None = None
    usual_fraction: float | None = None  # of a fraction: more than this looks like a percentage
    is_open: bool = False  # a text that is none of the options stands for itself

    @property
    def is_asked_for(self) -> bool:
        return self.needed and not self.dispensable


@dataclass(frozen=True)
class Question:
    """`key` is the dotted place in the mapping that answers it."""

    key: str
    text: str
    options: Lookup[str, str]
