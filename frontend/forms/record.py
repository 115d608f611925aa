"""The form of the audit's record. Its labels and hints are those of `monitoring.review.record_parts`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django.http import QueryDict
from pydantic import BaseModel

from frontend.forms.document import DocumentForm, Group
from frontend.forms.fields import Choice, Day, Field, GroupedChoices, Text
from frontend.forms.reviews import prose_field
from methodologies.common.inputs.specs import InputSpec
from methodologies.trace.document import Json
from monitoring.imports.reader.entry_values import value_at
from monitoring.review.record_parts import MOST_ROWS, AuditRecord, Interview, Risk, TeamMember

# By part: the model of its rows, and the noun of one.
ROWS: dict[str, tuple[type[BaseModel], str]] = {
    "team": (TeamMember, "Member"),
    "risks": (Risk, "Risk"),
    "interviews": (Interview, "Interview"),
}
_DAYS = ("visit_start", "visit_end", "day")
_ONE_LINE = ("name", "organisation", "approver", "approver_position")
_SHORT = ("competence", "risk", "response", "subject", "why_no_visit", "why_no_interviews")
_MORE_ROWS = 3


@dataclass(frozen=True)
class RecordChoices:
    """What the form offers to choose from: the verifier's accounts, and the files' names by hash under headings."""

    accounts: Sequence[str]
    files: Mapping[str, Mapping[str, str]]


class RecordForm(DocumentForm):
    """A form that starts with the saved parts, and with the `proposed` ones in their place."""

    def __init__(self, saved: Json, proposed: Json, choices: RecordChoices, typed: QueryDict | None) -> None:
        self._saved, self._proposed, self._choices = saved, proposed, choices
        super().__init__(saved | proposed if typed is None else saved, typed)
        del self.fields["reason"]
        self.parts = {laid.group.style: laid for laid in self.layout}

    def groups(self) -> Iterator[Group]:
        """Yield a group for each part, whose style is the part's name. The template places them."""
        for part in AuditRecord.model_fields:
            if part in ROWS:
                rows = {(part, index): self._row(part, index) for index in range(self._row_count(part))}
                yield Group("", rows, self._remark(part), style=part)
            else:
                yield Group("", {part: self._field(AuditRecord, part, self._remark(part))}, style=part)

    def _remark(self, part: str) -> str:
        return "Suggested, and not saved yet." if part in self._proposed and not self.is_bound else ""

    def _row_count(self, part: str) -> int:
        """Return how many rows to show: a blank one after the saved ones, or as many as were sent."""
        if not self.is_bound:
            return min(len(self.stored.get(part, ())) + 1, MOST_ROWS)
        first = next(iter(ROWS[part][0].model_fields))
        sent = sum(f"{part}-{index}-{first}" in self.data for index in range(MOST_ROWS))
        return min(sent + (_MORE_ROWS if self.data.get("more") == part else 0), MOST_ROWS)

    def _row(self, part: str, index: int) -> Group:
        model, noun = ROWS[part]
        fields = {(part, index, key): self._field(model, key, hint=False) for key in model.model_fields}
        return Group(f"{noun} {index + 1}", fields, style="pick")

    def _field(self, model: type[BaseModel], key: str, remark: str = "", *, hint: bool = True) -> Field:
        spec = next(item for item in model.model_fields[key].metadata if isinstance(item, InputSpec))
        label, help_text = spec.label, f"{spec.hint} {remark}".strip() if hint else ""
        if key == "files":
            return GroupedChoices(label, self._choices.files, remark)
        if key == "account":
            return Choice(label, {name: name for name in self._choices.accounts})
        if isinstance(spec.options, Mapping):
            return Choice(label, spec.options, help_text, empty="Choose")
        if key in _DAYS:
            return Day(label, help_text)
        if key in _ONE_LINE:
            return Text(label, help_text)
        return prose_field(label, help_text, widget=forms.Textarea({"rows": 2 if key in _SHORT else 4}))

    def changed_parts(self) -> Json:
        """Return the parts that differ from the saved ones. Blank rows stay, so that a fault's index finds its row."""
        parts: dict[str, Any] = {}
        for name, path in self.paths.items():
            part, value = str(path[0]), self.cleaned_data[name]
            if part in ROWS:
                parts.setdefault(part, {}).setdefault(path[1], {}).update({path[2]: value} if value else {})
            elif not self.json_field(name).is_same(value, value_at(self._saved, path)):
                parts[part] = value
        for part in ROWS.keys() & parts.keys():
            parts[part] = list(parts[part].values())
            if list(filter(None, parts[part])) == self._saved.get(part, []):
                del parts[part]
        return parts
