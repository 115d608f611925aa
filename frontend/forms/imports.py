"""The forms of an import. All but `KindForm` and `StoreForm` edit its mapping, which says how its files are read."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from django import forms
from django.http import QueryDict

from frontend.forms.columns import ColumnsForm
from frontend.forms.document import DocumentForm, Group
from frontend.forms.entries import forms_of
from frontend.forms.fields import Choice, Choices, Field, Prose, Text, Tick
from frontend.forms.mapping import ImportContext, MappingForm
from methodologies.project_file import RefusedError
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case, write_count, write_day, write_some, write_stated
from monitoring.imports.kinds import ImportKind
from monitoring.imports.plan import faults_by_entry
from monitoring.imports.preview import Preview, Question
from monitoring.imports.reader.labels import Label
from monitoring.imports.reader.mapping import SKIP, Target
from projects.entries import NEW

__all__ = [
    "AnswersForm",
    "ColumnsForm",
    "CreationForm",
    "ImportContext",
    "KindForm",
    "LeaveOutForm",
    "MappingForm",
    "NamesForm",
    "StoreForm",
]

_MOST_BUTTONS = 8
_MOST_IN_A_LIST = 60  # more options than these, in each of hundreds of lists, would make a very large page


def question_field(question: Question) -> Choice:
    field = Choice(question.text, question.options, needed=True)
    if question.changes and len(question.options) <= _MOST_BUTTONS:  # such options are whole sentences
        field.widget = forms.RadioSelect(choices=list(question.options.items()))
    return field


class AnswersForm(MappingForm):
    title = "Questions"

    def __init__(self, subject: ImportContext, stored: Json, typed: QueryDict | None = None) -> None:
        self._mapping = stored
        self._questions = [question for question in subject.preview.questions if question.options]
        super().__init__(subject, {}, typed)

    def groups(self) -> Iterator[Group]:
        yield Group("", {(question.key,): question_field(question) for question in self._questions})

    def mapping(self) -> Json:
        return self.subject.preview.answered(self._mapping, self.document())


class NamesForm(MappingForm):
    """A form that matches each distinct text in a column to a known value, such as "Bus 1" to B1, or skips its rows."""

    about = "Say what each text stands for. Skipped rows are counted and listed, and nothing of them is stored."

    def groups(self) -> Iterator[Group]:
        key = self.subject.field
        target, column = self.subject.target(key), self.stored["fields"][key]["column"]
        self.title = f"Names in “{column}”"
        self.suggestions: Mapping[str, str] = {**target.options, SKIP: "Skip these rows"}
        labels = {
            ("fields", key, "labels", label.text): self._label(target, label)
            for label in self.subject.preview.labels[key]
        }
        others = Tick("Skip all rows with a name that is still unknown")
        yield Group("", {("fields", key, "skip_others"): others})
        yield Group("", labels, style="columns names")

    def _label(self, target: Target, label: Label) -> Field:
        is_stated = label.text in self.stored["fields"][target.key].get("labels", {})
        known = target.options.get(label.value or "") or (label.value if target.kind == "text" else None)
        if is_stated:
            now = "As it is"
        elif label.skipped:
            now = "Skipped"
        else:
            now = f"Taken as {known}" if known else "Not known"
        rows = write_count(label.rows, "row")
        if target.kind != "text" and len(target.options) <= _MOST_IN_A_LIST:
            return Choice(label.text, self.suggestions, rows, empty=now)
        widget = forms.TextInput({"list": "suggestions", "placeholder": now, "autocomplete": "off"})
        return Text(label.text, rows, widget=widget)


class LeaveOutForm(MappingForm):
    title = "Exclude faulty values"
    about = "Excluded values do not count. They are stored with your reason, and a verifier sees both."

    def groups(self) -> Iterator[Group]:
        preview = self.subject.preview
        if preview.odometers.count:
            counted = write_count(preview.odometers.count, "odometer reading is", "odometer readings are")
            hint = f"If you give a reason, {counted} excluded."
            yield Group("Odometers", {"faulty_odometers": Prose("Why the odometer readings are faulty", hint)})
        options = {
            outlier.key: f"{write_stated(outlier.quantity)} for {outlier.asset or 'the project'} "
            f"on {write_day(outlier.day)} (row {outlier.row:,})"
            for outlier in preview.outliers.listed
        }
        if options:
            ticked = Choices("Values to exclude", options, initial=list(self.stored.get("leave_out", ())))
            yield Group("Outliers", {"why": Prose("Why the ticked values are faulty"), "ticked": ticked})

    def clean(self) -> None:
        new = set(self.cleaned_data.get("ticked") or ()) - set(self.stored.get("leave_out", ()))
        if new and not self.cleaned_data.get("why"):
            self.add_error("why", "Give a reason. The verifier will read it.")

    def finished(self, data: Json) -> Json:
        ticked, why, before = data.pop("ticked", ()), data.pop("why", None), data.get("leave_out", {})
        offered = {outlier.key for outlier in self.subject.preview.outliers.listed}
        kept = {key: reason for key, reason in before.items() if key not in offered}
        return data | {"leave_out": kept | {key: before.get(key, why) for key in ticked}}


class CreationForm(MappingForm):
    """A form for the values given to every asset or meter that an import creates. It reuses the entry form's fields."""

    def __init__(self, subject: ImportContext, stored: Json, typed: QueryDict | None = None) -> None:
        self._whole, self._names = stored, subject.preview.unknown[subject.field]
        self.own = forms_of(subject.kind.definition.methodology)[subject.kind.creatable[subject.field]](
            subject.setting, {}
        )
        model = self.own.model
        self.title = f"Add {write_count(len(self._names), model.noun(), model.plural())}"
        names = write_some(self._names, 10)
        self.about = (
            f"{names}. They are added when the import is stored, each with these values, which you can change later."
        )
        shared = stored.get("create", {}).get(subject.field)
        super().__init__(subject, self.own.suggested(subject.setting) if shared is None else shared, typed)

    def groups(self) -> Iterator[Group]:
        for group in self.own.own_groups():
            items = {key: item for key, item in group.items.items() if key not in ("identifier", "retired")}
            if items:
                yield replace(group, items=items, style=group.style.replace("remarks", ""))

    def mapping(self) -> Json:
        shared, definition = self.own.finished(self.document()), self.subject.kind.definition
        by_entry = faults_by_entry(definition, {(self.own.model.section, NEW): shared | {"id": self._names[0]}})
        if faults := [fault for group in by_entry.values() for fault in group if fault.location != ("id",)]:
            raise RefusedError(faults)
        return self._whole | {"create": self._whole.get("create", {}) | {self.subject.field: shared}}


class StoreForm(DocumentForm):
    def __init__(self, preview: Preview, typed: QueryDict | None = None, stored: Json | None = None) -> None:
        self._rejected = preview.rows.rejected
        super().__init__(stored or {}, typed)

    def groups(self) -> Iterator[Group]:
        if self._rejected:
            label = f"Store it without the {write_count(self._rejected, 'rejected row')}"
            tick = Tick(
                label,
                "What they hold will be missing from the calculation, and a verifier sees the list.",
                needed=True,
            )
            tick.error_messages["required"] = "Tick this, or fix the file and upload it again."
            yield Group("", {"without_rejected": tick})


class KindForm(forms.Form):
    use_required_attribute = False

    def __init__(self, kinds: Mapping[str, ImportKind], chosen: str, typed: QueryDict | None) -> None:
        super().__init__(typed)
        options = {key: sentence_case(kind.plural) for key, kind in kinds.items()}
        self.fields["kind"] = Choice("What the files hold", options, initial=chosen, empty="Work it out for me")
