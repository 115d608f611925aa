"""How an input is declared: once, beside its type, with all that forms, tables, imports and schemas say about it.

class Pump(Record):
    head: Number = required("Head", "From the pump curve.", paragraph="7(b)", unit="m")
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from pydantic import Field
from pydantic_core import PydanticUndefined

from methodologies.trace.wording import sentence_case

# A question about a validated project, such as whether it belongs to a programme of activities.
ProjectTest = Callable[[Any], object]
PERCENT = "%"
DOUBLE_COUNTING = "It is compared with other projects' claims, against double counting."


class Step(StrEnum):
    """The step of a project's task list on whose page a kind of entry is listed."""

    DETAILS = "details"
    ESTIMATE = "estimate"
    ELIGIBILITY = "eligibility"
    BASELINE = "baseline"
    ASSETS = "assets"
    FACTORS = "factors"
    METERS = "meters"
    MONITORING = "monitoring"
    DATA = "data"


@dataclass(frozen=True)
class ShowWhen:
    """A condition within one form: another input has one of these values."""

    key: str
    values: tuple[object, ...] = (True,)
    clears: bool = False  # the dependent value is removed when the condition does not hold
    of_entry: bool = False  # the key is one of the whole entry, and not of the object that holds this input


@dataclass(frozen=True)
class PresenceCheckbox:
    """A checkbox that decides whether a key is present at all, where an empty value has a meaning of its own."""

    key: str  # the checkbox's name, to which a `ShowWhen` can refer
    label: str
    hint: str = ""


@dataclass(frozen=True)
class Fieldset:
    """Inputs that a form shows together, under a legend. Inputs that are in no fieldset come first."""

    legend: str
    keys: Sequence[str]
    note: str = ""
    style: str = ""  # "folded" opens on demand; "remarks" has the methodology's remarks on what is being typed
    when: ShowWhen | None = None


@dataclass(frozen=True, eq=False)
class InputSpec:
    """All that is known about an input besides its type."""

    label: str
    hint: str = ""
    paragraph: str = ""  # of the methodology's text, such as "2(e)" or "table 8"
    # A plain number's unit, or `PERCENT` for a fraction. For a quantity, the unit that is offered first.
    unit: str | None = None

    # When it is asked for. A value that is stored is always shown.
    when: ShowWhen | None = None
    applies: ProjectTest | None = None
    once_saved: bool = False  # a new entry's form leaves it out
    editable: bool = True  # values by year that are not editable are only listed among the entry's facts
    switch: PresenceCheckbox | None = None

    # For a choice or a reference: the values with their labels, or a function that gives them for a project.
    options: Mapping[Any, str] | Callable[[Any], Mapping[Any, str]] | None = None
    empty: str = ""  # the label of choosing nothing
    missing: str = ""  # what to add first where a reference has no options, such as "the grid"
    # For values by year, by record or by row: the label of one of them, with {} for the year, name or number.
    item: str = "{}"
    folded: bool = False

    # For imports.
    headings: str = ""  # other column headings for it, with commas between them, the likeliest first
    example: str = ""  # for the template
    usual_fraction: float = 1  # a plain number above this looks like a percentage
    as_assets_have_it: bool = False  # its text is matched with those that the project's assets use
    at_month_end: bool = False  # a month is dated on its last day, not its first

    @property
    def help_text(self) -> str:
        """Return the hint with the paragraph."""
        if not self.paragraph:
            return self.hint
        cited = self.paragraph
        if cited[0].isdigit():
            cited = f"{'paras' if ' and ' in cited or ' to ' in cited else 'para'} {cited}"
        return f"{self.hint.removesuffix('.')} ({cited})." if self.hint else sentence_case(f"{cited}.")


def required(label: str, hint: str = "", **more: Any) -> Any:
    """Declare an input that must be stated. The keywords are the fields of `InputSpec`."""
    return optional(label, hint, default=PydanticUndefined, **more)


def optional(label: str, hint: str = "", *, default: Any = None, **more: Any) -> Any:
    """Declare an input that may be left out. The keywords are the fields of `InputSpec`."""
    spec = InputSpec(label, hint, **more)
    unit = f"Unit: {spec.unit}." if spec.unit and "/" not in spec.unit else ""
    if spec.unit == PERCENT:
        unit = "A fraction: 0.25 is 25%."
    field = Field(default, title=label, description=f"{spec.help_text} {unit}".strip() or None)
    field.metadata.append(spec)
    return field


def never(project: object) -> bool:
    """Return False. This is `applies` for a shared input that only some methodologies redeclare and use."""
    return False
