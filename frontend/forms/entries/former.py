"""Unused forms and helpers, kept so that imports from earlier releases still work.

`methodologies.former_names` redirects their old names to this module.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from frontend.forms.document import Group
from frontend.forms.entries import forms_of
from frontend.forms.entries.base import EntryForm, Need, ProjectContext
from frontend.forms.entries.layout import Layout
from frontend.forms.fields import Field
from frontend.forms.widgets import NumberInput
from methodologies.common.inputs.project import Project
from methodologies.registry import METHODOLOGIES

# Each section's form, under the first methodology that has the section.
FORMS = {section: form for methodology in METHODOLOGIES[::-1] for section, form in forms_of(methodology).items()}
globals().update({form.__name__: form for form in FORMS.values()})


def _with_particulars(form: type[EntryForm], *keys: str) -> type[EntryForm]:
    """Return a subclass of `form` whose method `particulars` returns the fields that have these keys."""

    def particulars(self: EntryForm) -> dict[str, Field | Group]:
        return {key: field for group in self.own_groups() for key, field in group.items.items() if key in keys}

    return type(form.__name__, (form,), {"particulars": particulars})


PowerPlantForm = _with_particulars(FORMS["power_plants"], "must_run")
PowerUnitForm = _with_particulars(FORMS["power_units"], "number", "commissioned", "cdm")
BusPlanForm = type(
    "BusPlanForm", (FORMS["planned_buses"],), {"usual": {"baseline_fuel": "diesel", "fuel": "natural_gas"}}
)


def detail_groups() -> Iterator[Group]:
    return Layout(None, {}, {}, is_new=True).groups(Project, skip=("evidence",))


def first_of(setting: ProjectContext, needs: Mapping[str, str]) -> Need | None:
    return next((Need(section, what) for section, what in needs.items() if not setting.records(section)), None)


def by_year(form: EntryForm, path: str, field_for: Callable[[str], Field]) -> dict[str, Field]:
    return {f"{path}.{year}": field_for(year) for year in form.years(path)}


class QuantityInput(NumberInput):
    """A number input with one or two unit pickers. Its value is a list of the number as typed and the units."""

    template_name = "forms/former_quantity.html"

    def __init__(self, choices: Sequence[Mapping[str, str]], usual: Sequence[str], label: str) -> None:
        super().__init__()
        self.choices, self.usual, self.label = choices, usual, label

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[str]:
        return [data.get(name, ""), *(data.get(f"{name}-unit{index}", "") for index in range(len(self.choices)))]

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        number, *units = value or ["", *self.usual]
        pickers = list(zip(self.choices, units, strict=True))
        return super().get_context(name, number, attrs) | {"pickers": pickers, "label": self.label}
