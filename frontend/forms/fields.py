"""Form fields that take their initial value from the project file's JSON, and clean to JSON of the same form."""

import re
from collections.abc import Mapping
from datetime import date
from typing import Any

from django import forms
from django.core.validators import ProhibitNullCharactersValidator

from frontend.forms.widgets import CheckboxGroups, EvidenceInput, Select
from methodologies.trace.wording import write_iso_day, write_list

When = tuple[str, tuple[str, ...]]  # another field's name, and its values for which this field is shown


class Field(forms.Field):
    """A form field that is optional unless `needed`, and that cleans to None when it is left empty.

    `marked_optional=False` is for a field that may stay empty now, but that will be needed in some cases or later on.
    """

    place = ""  # where it is, for the error summary of a form in which many fields have the same label

    default_error_messages = {"required": "This is needed."}

    def __init__(
        self,
        label: str,
        hint: str = "",
        *,
        needed: bool = False,
        marked_optional: bool = True,
        when: When | None = None,
        **more: Any,
    ) -> None:
        super().__init__(label=label, help_text=hint, required=needed, **more)
        self.when, self.is_not_optional = when, needed or not marked_optional

    def typed(self, value: Any) -> Any:
        """Convert a stored JSON value to the widget's initial value, such as 0.25 to "25" for a percentage."""
        return value

    def written(self, value: Any) -> str:
        """Return a stored value as text for people to read."""
        return str(value)

    def is_same(self, cleaned: Any, stored: Any) -> bool:
        return bool(cleaned == stored)

    def in_order(self, value: Any) -> float | str | None:
        """Return the value by which a table sorts and exports, or None to use the written text."""
        return None


class Text(Field):
    def to_python(self, value: Any) -> Any:
        return str(value or "").replace("\r\n", "\n").strip() or None

    def is_same(self, cleaned: Any, stored: Any) -> bool:
        return bool(cleaned == self.to_python(stored))


class Reason(Text):
    def __init__(self) -> None:
        hint = "It is kept in the history, where a verifier reads it."
        super().__init__("Reason for the change", hint, validators=[ProhibitNullCharactersValidator()])


class Prose(Text):
    widget = forms.Textarea({"rows": 4})


class Lines(Field):
    widget = forms.Textarea({"rows": 3})

    def to_python(self, value: Any) -> list[str] | None:
        return [line.strip() for line in re.split(r"[\n\t]", value or "") if line.strip()] or None

    def typed(self, value: list[str]) -> str:
        return "\n".join(value)

    def written(self, value: list[str]) -> str:
        return ", ".join(value)


class Day(Field):
    widget = forms.TextInput({"type": "date"})

    def to_python(self, value: Any) -> str | None:
        try:
            return date.fromisoformat(value.strip()).isoformat() if value and value.strip() else None
        except ValueError:
            raise forms.ValidationError("Enter a real date, such as 2021-02-03.") from None

    def written(self, value: str) -> str:
        return write_iso_day(value)

    def in_order(self, value: str) -> str:
        return value


class Choice(Field):
    """A choice of one option: radio buttons if it is required and has few options, and otherwise a drop-down."""

    def __init__(self, label: str, options: Mapping[Any, str], hint: str = "", *, empty: str = "", **more: Any) -> None:
        self.options = options
        choices = [(str(value), text) for value, text in options.items()]
        if more.get("needed") and len(options) <= 4:
            widget: forms.Widget = forms.RadioSelect(choices=choices)
        else:
            widget = Select(choices=[("", empty or ("Choose" if more.get("needed") else "None")), *choices])
        super().__init__(label, hint, widget=widget, **more)
        self.error_messages["required"] = "Choose one."
        if self.required and len(options) == 1:
            self.initial = choices[0][0]

    def hide(self, option: Any) -> None:
        """Take an option off the list. It is still accepted if it is sent."""
        self.widget.choices = [choice for choice in self.widget.choices if choice[0] != str(option)]

    def to_python(self, value: Any) -> Any:
        known = {str(option): option for option in self.options}
        if value and value not in known:
            raise forms.ValidationError("Choose one of these.")
        return known[value] if value else None

    def typed(self, value: Any) -> str:
        return str(value)

    def written(self, value: Any) -> str:
        return self.options.get(value, str(value))


def yes_or_no(label: str, hint: str = "", **more: Any) -> Choice:
    return Choice(label, {True: "Yes", False: "No"}, hint, needed=True, **more)


class Choices(Field):
    def __init__(self, label: str, options: Mapping[str, str], hint: str = "", **more: Any) -> None:
        self.options = options
        super().__init__(label, hint, widget=forms.CheckboxSelectMultiple(choices=list(options.items())), **more)
        self.error_messages["required"] = "Tick at least one."

    def to_python(self, value: Any) -> list[str] | None:
        return list(value or ()) or None

    def written(self, value: list[str]) -> str:
        return write_list([self.options.get(option, option) for option in value])

    def is_same(self, cleaned: Any, stored: Any) -> bool:
        return set(cleaned or ()) == set(stored or ())


class GroupedChoices(Choices):
    """Checkboxes under headings. `groups` maps each heading to its options."""

    def __init__(self, label: str, groups: Mapping[str, Mapping[str, str]], hint: str = "", **more: Any) -> None:
        options = {value: text for group in groups.values() for value, text in group.items()}
        super().__init__(label, options, hint, **more)
        self.widget = CheckboxGroups(choices=[(heading, list(group.items())) for heading, group in groups.items()])


class Tick(Field):
    widget = forms.CheckboxInput

    def to_python(self, value: Any) -> bool | None:
        return True if value else None

    def written(self, value: bool) -> str:
        return "Yes" if value else "No"

    def is_same(self, cleaned: Any, stored: Any) -> bool:
        return bool(cleaned) == bool(stored)


class Evidence(Field):
    def __init__(
        self, files: Mapping[str, tuple[str, str]], hint: str = "", label: str = "Evidence", **more: Any
    ) -> None:
        super().__init__(label, hint, widget=EvidenceInput(files), **more)

    def to_python(self, value: Any) -> list[dict[str, str]] | None:
        names = dict(text.partition(":")[::2] for text in value or ())
        return [{"name": name, "sha256": sha256} for sha256, name in names.items()] or None

    def typed(self, value: list[dict[str, str]]) -> list[str]:
        return [f"{file['sha256']}:{file['name']}" for file in value]

    def written(self, value: list[dict[str, str]]) -> str:
        return ", ".join(f"{file['name']} ({file['sha256'][:8]})" for file in value)
