"""`required` and `optional`, which declare a Pydantic field with its metadata for forms, tables, imports and schemas.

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
    """A step of a project's task list. Each kind of entry names the step on whose page it is listed."""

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
    """A condition that shows an input or fieldset only while the form's input `key` has one of `values`."""

    key: str
    values: tuple[object, ...] = (True,)
    clears: bool = False  # the dependent value is removed when the condition does not hold
    of_entry: bool = False  # look `key` up at the entry's top level, and not in the nested object with this input


@dataclass(frozen=True)
class PresenceCheckbox:
    """A checkbox that includes or omits an input, for inputs where empty and absent mean different things."""

    key: str  # the checkbox's name, to which a `ShowWhen` can refer
    label: str
    hint: str = ""


@dataclass(frozen=True)
class Fieldset:
    """Inputs that a form shows together, under a legend. Inputs that are in no fieldset come first."""

    legend: str
    keys: Sequence[str]
    note: str = ""
    style: str = ""  # "folded" is collapsed until opened; "remarks" shows the feedback from `Methodology.remarks`
    when: ShowWhen | None = None


@dataclass(frozen=True, eq=False)
class InputSpec:
    """An input's metadata for forms, tables and imports: its label, hint, unit, choices and when it is shown."""

    label: str
    hint: str = ""
    paragraph: str = ""  # of the methodology's text, such as "2(e)" or "table 8"
    # A plain number's unit, or `PERCENT` for a fraction. For a quantity, the unit that is offered first.
    unit: str | None = None

    # When it is asked for. A value that is stored is always shown.
    when: ShowWhen | None = None
    applies: ProjectTest | None = None
    once_saved: bool = False  # ask for it only when editing a saved entry, not when adding one
    editable: bool = True  # if False, values by year get no form fields and are only displayed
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
    as_assets_have_it: bool = False  # match imported text with the values that the assets have for the same key
    at_month_end: bool = False  # a month is dated on its last day, not its first

    # The file may leave it out, but some projects need it, as its hint says. Forms do not call it optional.
    sometimes_needed: bool = False
    unique: bool = False  # no two entries have the same value, so it is never set for several at once
    same_as_empty: object = None  # an option that means the same as choosing nothing, and is shown only if stored

    @property
    def help_text(self) -> str:
        """Return the hint with the methodology's paragraph appended, such as "(para 7(b))"."""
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
    """Use as `applies=never` to hide a shared input unless a methodology redeclares it."""
    return False
