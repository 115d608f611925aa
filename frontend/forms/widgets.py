from collections.abc import Mapping
from html import escape
from typing import Any

from django import forms
from django.forms.utils import flatatt
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from projects.evidence import SUFFIXES

UPLOAD = "-upload"  # appended to a field's name, to name its file input


class Select(forms.Select):
    """A select box rendered without Django's template for each option, which is slow for a fleet's assets."""

    def render(self, name: str, value: Any, attrs: dict[str, Any] | None = None, renderer: Any = None) -> SafeString:
        chosen = "" if value is None else str(value)
        options = "".join(
            f'<option value="{escape(key)}"{" selected" if key == chosen else ""}>{escape(str(text))}</option>'
            for key, text in self.choices
        )
        attributes = flatatt(self.build_attrs(self.attrs, attrs))
        return format_html('<select name="{}"{}>{}</select>', name, attributes, mark_safe(options))


class NumberInput(forms.TextInput):
    """A text input for a number, since a browser's own number input refuses separators or drops them."""

    template_name = "forms/number.html"

    def __init__(self, suffix: str = "") -> None:
        super().__init__({"inputmode": "decimal", "autocomplete": "off", "class": "number"})
        self.suffix = suffix

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        return super().get_context(name, value, attrs) | {"suffix": self.suffix}


class EvidenceInput(forms.Widget):
    """A widget for attaching files, each as "hash:name". Uploads are stored at once, so a refused form keeps them."""

    template_name = "forms/evidence.html"
    use_fieldset = True

    def __init__(self, files: Mapping[str, tuple[str, str]]) -> None:
        super().__init__()
        self.files = files  # the name and the address of the project's files, by hash

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[str]:
        return [value for value in data.getlist(name) if value]

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        attached = dict(item.partition(":")[::2] for item in value or ())
        return super().get_context(name, None, attrs) | {
            "attached": [(sha256, shown, self.files.get(sha256, ("", ""))[1]) for sha256, shown in attached.items()],
            "others": [(sha256, shown) for sha256, (shown, _) in self.files.items() if sha256 not in attached],
            "upload": name + UPLOAD,
            "accept": ",".join(SUFFIXES),
        }


class CheckboxGroups(forms.CheckboxSelectMultiple):
    """Checkboxes in a fieldset for each group, with a button that ticks a whole group."""

    template_name = "forms/checkbox_groups.html"
