"""The forms with which a verifier checks values, draws samples and raises findings."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django import forms
from django.core.validators import (
    MaxLengthValidator,
    MaxValueValidator,
    MinValueValidator,
    ProhibitNullCharactersValidator,
)
from django.http import QueryDict

from frontend.forms.document import Group
from frontend.forms.fields import Choice, Field, Text
from frontend.forms.numbers import Number, Whole
from frontend.forms.reviews import ReviewForm, prose_field
from methodologies.trace.document import Json
from methodologies.trace.wording import write_unit
from monitoring.models import Finding
from monitoring.review.risk import LARGEST_SAMPLE
from projects.evidence import KINDS, SUFFIXES


class _Files(forms.FileInput):
    allow_multiple_selected = True


def _files() -> Field:
    """Return the field for attachments. The view takes the files from the request, not from the cleaned data."""
    return Field("Attachments", f"{KINDS}.", widget=_Files({"accept": ",".join(SUFFIXES)}))


class _Amount(Number):
    """A number field whose cleaned value is text with its unit, so that no digit is lost."""

    def __init__(self, label: str, hint: str, unit: str, typed: str, **more: Any) -> None:
        self._unit_name = unit
        number, _, typed_unit = typed.partition(" ")
        super().__init__(label, hint, unit=write_unit(unit), initial=number if typed_unit == unit else "", **more)

    def stored(self, number: Decimal) -> str:
        return f"{number:f} {self._unit_name}".strip()


class FoundForm(ReviewForm):
    """The form in which a verifier enters the value that the evidence shows for a reading."""

    def __init__(self, unit: str, found: str, typed: QueryDict | None) -> None:
        self._field = _Amount("Value found", "What the bill, the log or the meter says.", unit, found, needed=True)
        super().__init__(typed)

    def groups(self) -> Iterator[Group]:
        yield Group("", {"found": self._field})

    @property
    def found(self) -> str:
        return str(self.cleaned_data["found"])


class SampleForm(ReviewForm):
    def groups(self) -> Iterator[Group]:
        def between(lowest: int, highest: int) -> list[Any]:
            return [MinValueValidator(lowest), MaxValueValidator(highest)]

        fields = {
            "size": Whole("Readings to draw", needed=True, initial="20", validators=between(1, LARGEST_SAMPLE)),
            "seed": Whole("Seed", "To repeat a draw.", validators=between(0, 2**53 - 1)),
        }
        yield Group("", fields, style="columns")


class FindingForm(ReviewForm):
    def __init__(self, unit: str | None, proposed: str, typed: QueryDict | None) -> None:
        self._unit, self._proposed = unit, proposed
        super().__init__(typed)

    def groups(self) -> Iterator[Group]:
        kinds = {kind.value: f"{kind.label} ({kind.value})" for kind in Finding.Kind}
        hint = "An open CAR or CL prevents a positive opinion. A FAR goes on to the next verification."
        fields: dict[str, Field] = {
            "kind": Choice("Kind", kinds, hint, needed=True),
            "title": Text(
                "Title", needed=True, validators=[ProhibitNullCharactersValidator(), MaxLengthValidator(200)]
            ),
            "text": prose_field("What you found, and what you ask for", needed=True),
        }
        if self._unit is not None:
            fields["proposed"] = _Amount(
                "The right value", "Its effect in tonnes is then calculated.", self._unit, self._proposed
            )
        yield Group("", fields | {"files": _files()})

    def stated(self) -> Json:
        return {key: value for key, value in self.document().items() if key != "files"}


class MessageForm(ReviewForm):
    def groups(self) -> Iterator[Group]:
        yield Group("", {"text": prose_field("Your message", needed=True), "files": _files()})
