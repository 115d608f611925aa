"""The widget for a number with its unit, which is chosen whole from one list: "L/100 km", "km/L" or "mpg (US)"."""

from html import escape
from typing import Any

from django.utils.safestring import SafeString, mark_safe

from frontend.forms.widgets import NumberInput
from methodologies.common.inputs.fields import Measured
from methodologies.trace.units import UnitError, unit
from methodologies.trace.wording import write_unit


class QuantityInput(NumberInput):
    """A number input with a unit picker. Its value is a list of the number as typed and the unit's name."""

    empty = "Unit"  # the label of the option that is shown while no unit is chosen

    def __init__(self, measured: Measured, usual: str, label: str) -> None:
        super().__init__()
        self.measured, self.usual, self.label = measured, usual, label

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[str]:
        """Return the number and the unit. A ratio may also be posted in two halves, as `-unit0` and `-unit1`."""
        unit_name = data.get(f"{name}-unit0", "")
        if self.measured.per and "/" not in unit_name:
            per = data.get(f"{name}-unit1", "")
            unit_name = f"{unit_name}/{per}" if unit_name and per else ""
        return [data.get(name, ""), unit_name]

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        number, chosen = value or ["", self.usual]
        return super().get_context(name, number, attrs) | {"unit_options": self._options(chosen), "label": self.label}

    def _options(self, chosen: str) -> SafeString:
        """Return the picker's options as HTML. There can be hundreds, for which a template's loop is too slow."""
        offered, familiar = self.measured.unit_options(), self.measured.familiar_units()
        if chosen not in offered and self._is_valid(chosen):
            offered = offered | {chosen: write_unit(chosen)}
        options = {
            name: f'<option value="{escape(name)}"{" selected" if name == chosen else ""}>{escape(text)}</option>'
            for name, text in offered.items()
        }
        html = "" if chosen in offered else f'<option value="">{self.empty}</option>'
        if familiar:
            html += f'<optgroup label="Usual units">{"".join(options.pop(name) for name in familiar)}</optgroup>'
            return mark_safe(f'{html}<optgroup label="Other units">{"".join(options.values())}</optgroup>')
        return mark_safe(html + "".join(options.values()))

    def _is_valid(self, unit_name: str) -> bool:
        try:
            return self.measured.fits(unit(unit_name))
        except UnitError:
            return False
