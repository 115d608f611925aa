"""The forms for a review's steps, and the base of its other forms."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django.core.validators import (
    MaxLengthValidator,
    ProhibitNullCharactersValidator,
)
from django.http import QueryDict

from frontend.forms.document import DocumentForm, Group
from frontend.forms.fields import Prose
from methodologies.common.as_json import write_stake
from methodologies.trace.document import Json
from methodologies.trace.wording import write_count


def prose_field(label: str, hint: str = "", **more: Any) -> Prose:
    return Prose(label, hint, validators=[ProhibitNullCharactersValidator(), MaxLengthValidator(10_000)], **more)


def _in_short(warnings: Sequence[Json]) -> str:
    text = " ".join(f"{warning['message']} {write_stake(warning)}".strip() for warning in warnings[:2])
    if len(warnings) > 2:
        text += f" {write_count(len(warnings) - 2, 'more is', 'more are')} with the period's result."
    return text


class ReviewForm(DocumentForm):
    def __init__(self, typed: QueryDict | None = None) -> None:
        super().__init__({}, typed)
        del self.fields["reason"]


class SubmissionForm(ReviewForm):
    def __init__(
        self,
        warnings: Mapping[str, Sequence[Json]],
        answers: Mapping[str, str],
        typed: QueryDict | None,
        suggested: Mapping[str, str] | None = None,
    ) -> None:
        self._warnings, self._answers, self._suggested = warnings, answers, suggested or {}
        super().__init__(typed)

    def groups(self) -> Iterator[Group]:
        fields = {("answers", code): self._answer_field(code, alike) for code, alike in self._warnings.items()}
        if fields:
            yield Group(
                "Your answers to the warnings", fields, "The verifier reads each beside its warning.", style="needed"
            )
        yield Group("", {"text": prose_field("A note to the verifier")})

    def _answer_field(self, code: str, alike: Sequence[Json]) -> Prose:
        hint, text = _in_short(alike), self._answers.get(code)
        if not text and (text := self._suggested.get(code)):
            hint += " Below is what you wrote earlier. Check that it still holds."
        return prose_field(alike[0]["title"], hint, initial=text)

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
        yield Group(
            "", {"text": prose_field(self._asks or "A note", "Both sides can read it.", needed=bool(self._asks))}
        )
