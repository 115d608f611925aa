"""The forms of an import. All but two of them change its mapping."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from django import forms
from django.http import QueryDict

from frontend.forms.document import DocumentForm, Group, value_at
from frontend.forms.entries import FORMS
from frontend.forms.entries.base import Setting
from frontend.forms.fields import Choice, Choices, Field, Prose, Text, Tick
from frontend.forms.numbers import Whole
from methodologies.project_file import RefusedError
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case, write_count, write_day, write_some, write_stated
from monitoring.imports.kinds import Kind
from monitoring.imports.plan import faults_by_entry
from monitoring.imports.preview import Preview
from monitoring.imports.reader.dates import ORDERS
from monitoring.imports.reader.entries import unit_target, units_for
from monitoring.imports.reader.files import CODE_PAGES
from monitoring.imports.reader.labels import Label
from monitoring.imports.reader.mapping import FILE_NAME, SHEET_NAME, SKIP, Target
from projects.entries import NEW

_MONTHS = "(months)"
_MOST_IN_A_LIST = 60  # more options than these, in each of hundreds of lists, would make a very large page


@dataclass(frozen=True)
class Subject:
    """What a form knows about its import."""

    setting: Setting
    kind: Kind
    preview: Preview
    field: str = ""  # the one that it is about, if it is about one

    def target(self, key: str) -> Target:
        """The project may have lost it since, as with a fuel's column."""
        targets = self.kind.targets
        of_units = (unit_target(each) for each in targets.values() if each.measured)
        return targets.get(key) or next((each for each in of_units if each.key == key), Target(key, key, "text"))


class MappingForm(DocumentForm):
    title: str
    about = ""

    def __init__(self, subject: Subject, stored: Json, typed: QueryDict | None = None) -> None:
        self.subject = subject
        super().__init__(stored, typed)
        del self.fields["reason"]

    def mapping(self) -> Json:
        """Raises `RefusedError`."""
        return self.document()


class AnswersForm(MappingForm):
    title = "Questions"

    def groups(self) -> Iterator[Group]:
        fields: dict[Any, Field] = {}
        for question in (each for each in self.subject.preview.questions if each.options):
            first, _, rest = question.key.partition(".")
            middle, _, last = rest.rpartition(".")
            path = (first, int(middle) if first == "amounts" else middle, last) if rest else (first,)
            fields[path] = Choice(question.text, question.options, needed=True)
        yield Group("", fields)


class ColumnsForm(MappingForm):
    title = "Columns and units"
    about = "Say where each thing is. The next file that has these columns is read in the same way."

    def __init__(self, subject: Subject, stored: Json, typed: QueryDict | None = None) -> None:
        amounts = [{"column": _MONTHS} | each for each in stored.get("amounts", ())]
        super().__init__(subject, stored | ({"amounts": amounts} if amounts else {}), typed)

    def groups(self) -> Iterator[Group]:
        kind, columns = self.subject.kind, self.subject.preview.columns
        self._columns = {name: f"{name}: {', '.join(cells)}"[:70] if cells else name for name, cells in columns.items()}
        targets = list(kind.targets.values())
        if columns:
            first = [each for each in targets if each.is_asked_for or value_at(self.stored, ("fields", each.key))]
            yield from map(self._field, first)
            if not kind.model:
                yield self._amounts()
            others = {each.key: self._field(each) for each in targets if each not in first}
            yield Group("Other fields", others, style="folded")
        yield self._habits()

    def _field(self, target: Target) -> Group:
        def named(field: Field, what: str) -> Field:
            field.widget.attrs["aria-label"] = f"{target.label}: {what}"
            return field

        places = self._columns | {FILE_NAME: "The file's name", SHEET_NAME: "The sheet's name"}
        is_chosen = target.kind in ("choice", "flag") and target.options
        same = Choice("Or the same for all rows", target.options) if is_chosen else Text("Or the same for all rows")
        path = ("fields", target.key)
        items: dict[Any, Field] = {
            (*path, "column"): named(Choice("Column", places), "column"),
            (*path, "value"): named(same, "the same for all rows"),
        }
        if target.measured:
            items[*path, "unit"] = named(Choice("Unit", units_for(target), empty="In each cell"), "unit")
            items["fields", unit_target(target).key, "column"] = named(
                Choice("Or a column of units", self._columns), "column of units"
            )
        return Group(target.label, items, target.hint, style="pick")

    def _amounts(self) -> Group:
        kind, groups = self.subject.kind, {}
        columns = self._columns | (
            {_MONTHS: "Each column that is headed by a month"} if self.subject.preview.months else {}
        )
        for at in range(len(self.stored.get("amounts", ())) + 2):
            items: dict[Any, Field] = {
                ("amounts", at, "column"): Choice("Column", columns),
                ("amounts", at, "of"): Choice(
                    "Measure", kind.targets["of"].options, empty="As the measure column says"
                ),
                ("amounts", at, "unit"): Choice("Unit", kind.targets["unit"].options, empty="As the file says"),
            }
            for field in items.values():
                field.widget.attrs["aria-label"] = f"Values {at + 1}: {str(field.label).lower()}"
            groups[str(at)] = Group(f"Values {at + 1}", items, style="pick")
        return Group("", groups, "A row may have several values, such as kilometres and kilograms.")

    def _habits(self) -> Group:
        auto = "As the files show"
        ends = {"included": "Is its last day", "excluded": "Belongs to the next bill"}
        separators = {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar"}
        stored = {
            "add": "Keep it, and add what is new",
            "add_all": "Keep it, and add even equal rows",
            "update": "Take these files' values",
            "replace": "Replace the earlier import",
        }
        items: dict[str, Field] = {
            "dates": Choice("Order of dates", ORDERS, empty=auto),
            "swap_days": Tick("Exchange day and month wherever the day is 12 or less"),
            "decimal_mark": Choice("Decimal mark", {".": "Point", ",": "Comma"}, empty=auto),
            "ends": Choice("A bill's end date", ends, empty=auto),
            "header_row": Whole("Row of the header"),
            "separator": Choice("Separator", separators, empty=auto),
            "encoding": Choice("Encoding", {key: f"{name} ({key})" for key, name in CODE_PAGES.items()}, empty=auto),
            "stored": Choice("Where stored data differs", stored, empty="Ask"),
        }
        return Group("How the files are written", items, style="folded")

    def clean(self) -> None:
        for name, (*above, last) in self.paths.items():
            column = self.cleaned_data.get(self.name_at([*above, "column"]) or "")
            if last == "value" and column and self.cleaned_data.get(name):
                self.add_error(name, "Choose a column or a value for all rows, but not both.")

    def finished(self, data: Json) -> Json:
        amounts = [
            each | {"column": None} if each["column"] == _MONTHS else each
            for each in data.get("amounts", ())
            if "column" in each
        ]
        return data | {"amounts": amounts}

    def decimal_mark(self) -> None:
        """Its field of that name is about the files, and not about what is typed here."""

    def question(self) -> list[Any]:
        return []


class NamesForm(MappingForm):
    about = "Say what each text stands for. Skipped rows are counted and listed, and nothing of them is stored."

    def groups(self) -> Iterator[Group]:
        key = self.subject.field
        target, column = self.subject.target(key), self.stored["fields"][key]["column"]
        self.title = f"Names in “{column}”"
        self.suggestions: Mapping[str, str] = {**target.options, SKIP: "Skip these rows"}
        labels = {
            ("fields", key, "labels", each.text): self._label(target, each) for each in self.subject.preview.labels[key]
        }
        others = Tick("Skip the rows of every text that is neither known nor given a meaning here")
        yield Group("", {("fields", key, "skip_others"): others})
        yield Group("", labels, style="columns names")

    def _label(self, target: Target, label: Label) -> Field:
        is_stated = label.text in self.stored["fields"][target.key].get("labels", {})
        known = target.options.get(label.value or "") or (label.value if target.kind == "text" else None)
        now = "As it is" if is_stated else "Skipped" if label.skipped else f"Taken as {known}" if known else "Not known"
        rows = write_count(label.rows, "row")
        if target.kind != "text" and len(target.options) <= _MOST_IN_A_LIST:
            return Choice(label.text, self.suggestions, rows, empty=now)
        widget = forms.TextInput({"list": "suggestions", "placeholder": now, "autocomplete": "off"})
        return Text(label.text, rows, widget=widget)


class LeaveOutForm(MappingForm):
    title = "Leave out faulty values"
    about = "They are stored with your reason, where a verifier sees them, and count as if they had not been read."

    def groups(self) -> Iterator[Group]:
        preview = self.subject.preview
        if preview.odometers.count:
            counted = write_count(preview.odometers.count, "odometer reading is", "odometer readings are")
            hint = f"With a reason, {counted} left out together."
            yield Group("Odometers", {"faulty_odometers": Prose("Why the odometer readings are faulty", hint)})
        options = {
            each.key: f"{write_stated(each.quantity)} for {each.asset or 'the project'} "
            f"on {write_day(each.day)} (row {each.row:,})"
            for each in preview.outliers.listed
        }
        if options:
            ticked = Choices("Values to leave out", options, initial=list(self.stored.get("leave_out", ())))
            yield Group("Outliers", {"why": Prose("Why the ticked values are faulty"), "ticked": ticked})

    def clean(self) -> None:
        new = set(self.cleaned_data.get("ticked") or ()) - set(self.stored.get("leave_out", ()))
        if new and not self.cleaned_data.get("why"):
            self.add_error("why", "Give a reason. The verifier will read it.")

    def finished(self, data: Json) -> Json:
        ticked, why, before = data.pop("ticked", ()), data.pop("why", None), data.get("leave_out", {})
        listed = {each.key for each in self.subject.preview.outliers.listed}
        kept = {key: reason for key, reason in before.items() if key not in listed}
        return data | {"leave_out": kept | {key: before.get(key, why) for key in ticked}}


class CreationForm(MappingForm):
    """What all new assets or meters have in common, in the words of their own form."""

    def __init__(self, subject: Subject, stored: Json, typed: QueryDict | None = None) -> None:
        self._whole, self._names = stored, subject.preview.unknown[subject.field]
        self.own = FORMS[subject.kind.creatable[subject.field]](subject.setting, {})
        model = self.own.model
        self.title = f"Add {write_count(len(self._names), model.noun(), model.plural())}"
        listed = write_some(self._names, 10)
        self.about = (
            f"{listed}. They are added when the import is stored, each with these values, which you can change later."
        )
        shared = stored.get("create", {}).get(subject.field)
        super().__init__(subject, self.own.suggested(subject.setting) if shared is None else shared, typed)

    def groups(self) -> Iterator[Group]:
        for group in self.own.own_groups():
            items = {key: each for key, each in group.items.items() if key not in ("identifier", "retired")}
            if items:
                yield replace(group, items=items, style=group.style.replace("remarks", ""))

    def mapping(self) -> Json:
        shared, definition = self.own.finished(self.document()), self.subject.kind.definition
        found = faults_by_entry(definition, {(self.own.model.section, NEW): shared | {"id": self._names[0]}})
        if faults := [fault for listed in found.values() for fault in listed if fault.location != ("id",)]:
            raise RefusedError(faults)
        return self._whole | {"create": self._whole.get("create", {}) | {self.subject.field: shared}}


class StoreForm(DocumentForm):
    def __init__(self, preview: Preview, typed: QueryDict | None = None) -> None:
        self._rejected = preview.rows.rejected
        super().__init__({}, typed)

    def groups(self) -> Iterator[Group]:
        if self._rejected:
            label = f"Store it without the {write_count(self._rejected, 'rejected row')}"
            tick = Tick(
                label,
                "What they hold will be missing from the calculation, and a verifier sees the list.",
                needed=True,
            )
            tick.error_messages["required"] = "Tick this, or mend the file and upload it again."
            yield Group("", {"without_rejected": tick})


class KindForm(forms.Form):
    use_required_attribute = False

    def __init__(self, kinds: Mapping[str, Kind], chosen: str, typed: QueryDict | None) -> None:
        super().__init__(typed)
        options = {key: sentence_case(kind.plural) for key, kind in kinds.items()}
        self.fields["kind"] = Choice("What the files hold", options, needed=True, initial=chosen)
        self.fields["kind"].widget = forms.RadioSelect(choices=list(options.items()))
