"""The forms of a review."""

from collections.abc import Iterator, Mapping, Sequence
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

from frontend.forms.document import DocumentForm, Group
from frontend.forms.fields import Choice, Field, Prose, Text
from frontend.forms.numbers import Number, Whole
from methodologies.common.as_json import write_stake
from methodologies.trace.document import Json
from methodologies.trace.wording import write_count, write_unit
from monitoring.models import Finding
from monitoring.review.risk import LARGEST_SAMPLE
from projects.evidence import KINDS, SUFFIXES


def _prose(label: str, hint: str = "", **more: Any) -> Prose:
    return Prose(label, hint, validators=[ProhibitNullCharactersValidator(), MaxLengthValidator(10_000)], **more)


def _in_short(warnings: Sequence[Json]) -> str:
    text = " ".join(f"{warning['message']} {write_stake(warning)}".strip() for warning in warnings[:2])
    if len(warnings) > 2:
        text += f" {write_count(len(warnings) - 2, 'more is', 'more are')} with the period's result."
    return text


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


class ReviewForm(DocumentForm):
    def __init__(self, typed: QueryDict | None = None) -> None:
        super().__init__({}, typed)
        del self.fields["reason"]


class SubmissionForm(ReviewForm):
    def __init__(
        self, warnings: Mapping[str, Sequence[Json]], answers: Mapping[str, str], typed: QueryDict | None
    ) -> None:
        self._warnings, self._answers = warnings, answers
        super().__init__(typed)

    def groups(self) -> Iterator[Group]:
        fields = {
            ("answers", code): _prose(alike[0]["title"], _in_short(alike), initial=self._answers.get(code))
            for code, alike in self._warnings.items()
        }
        if fields:
            yield Group(
                "Your answers to the warnings", fields, "The verifier reads each beside its warning.", style="needed"
            )
        yield Group("", {"text": _prose("A note to the verifier")})

    def answers(self) -> dict[str, str]:
        return {
            str(path[1]): self.cleaned_data[name] or "" for name, path in self.paths.items() if path[0] == "answers"
        }

    def require_answers(self) -> bool:
        """Add an error for each unanswered warning, and return whether the form has errors. Drafts skip this."""
        for code in [code for code, text in self.answers().items() if not text]:
            self.add_error(self.name_at(("answers", code)), "Answer this warning.")
        return bool(self.errors)


class ActionForm(ReviewForm):
    def __init__(self, asks: str, typed: QueryDict | None) -> None:
        self._asks = asks
        super().__init__(typed)

    def groups(self) -> Iterator[Group]:
        yield Group("", {"text": _prose(self._asks or "A note", "Both sides can read it.", needed=bool(self._asks))})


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
            "text": _prose("What you found, and what you ask for", needed=True),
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
        yield Group("", {"text": _prose("Your message", needed=True), "files": _files()})
