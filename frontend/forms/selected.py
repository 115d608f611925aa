"""The forms that set fields of the entries selected in a list, and that move, retire or remove them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from django.http import QueryDict

from frontend.forms.document import BoundGroup, DocumentForm, Group, put
from frontend.forms.entries.base import EntryForm, ProjectContext
from frontend.forms.entries.layout import as_in_file, with_switches
from frontend.forms.fields import Choice, Choices, Day, Evidence, Field, Tick
from methodologies.common.inputs.fields import Location
from methodologies.project_file import Fault, RefusedError
from methodologies.project_file.listing import VALUES, FaultListing
from methodologies.trace.document import Json
from methodologies.trace.titles import with_noun
from methodologies.trace.wording import sentence_case, write_count, write_iso_day, write_some
from monitoring.imports.reader.entry_values import value_at
from projects import bulk
from projects.duplicates import own_keys
from projects.entries import EntriesRefusedError

_KEEP = "Keep as it is"
_LONGEST_HINTED = 60  # characters of a present value


class SelectionForm(DocumentForm):
    """The base of the forms that act on the `selected` entries, all of which `kind` edits."""

    verb: str  # on the button, and at the start of the title

    def __init__(
        self, setting: ProjectContext, kind: type[EntryForm], selected: bulk.Selected, typed: QueryDict | None
    ) -> None:
        self.setting, self.kind, self.model, self.selected = setting, kind, kind.model, selected
        self._typed = typed
        super().__init__({}, typed)

    @classmethod
    def applies(cls, setting: ProjectContext, kind: type[EntryForm]) -> bool:
        return not kind.model.single

    @property
    def title(self) -> str:
        return f"{self.verb} {self.named(self.selected)}"

    @property
    def about(self) -> str:
        raise NotImplementedError

    def groups(self) -> Iterator[Group]:
        return iter(())

    def entry_changes(self) -> bulk.Changes:
        raise NotImplementedError

    def summary(self, changes: bulk.Changes) -> str:
        """Return the history's line for the changes."""
        raise NotImplementedError

    def named(self, entries: bulk.Selected) -> str:
        """Return the words for some of the entries, such as "bus B-113" or "12 buses"."""
        return self.model.title_of(entries[0][1]) if len(entries) == 1 else f"{len(entries):,} {self.model.plural()}"

    def affected(self, changes: bulk.Changes) -> str:
        """Return the words for the selected entries that `changes` makes different."""
        section = self.model.section
        return self.named([(pk, data) for pk, data in self.selected if changes.get((section, pk), data) != data])

    def refuse_entries(self, refused: RefusedError) -> None:
        """Add one error for each kind of fault, which names the entries that have it."""
        if not isinstance(refused, EntriesRefusedError):
            by_kind: dict[str, list[Fault]] = {}
            for fault in refused.faults:  # such as "Readings of B1 would no longer fit: …", for each asset
                by_kind.setdefault(re.sub(VALUES, "", fault.message.rpartition(": ")[2]), []).append(fault)
            self.refuse([replace(first, more=len(others)) for first, *others in by_kind.values()])
            return
        alike: dict[tuple[str, tuple[str, ...], str], list[tuple[int, Fault]]] = {}
        for (section, pk), faults in refused.by_entry.items():
            for fault in faults:
                place = tuple(step for step in fault.location if isinstance(step, str))
                alike.setdefault((section, place, re.sub(VALUES, "", fault.message)), []).append((pk, fault))
        for (section, place, _), found in alike.items():
            name = self.name_at(place) if section == self.model.section else None
            where = "" if name or not place else f" ({' '.join(place).replace('_', ' ')})"
            message = self.explained(found[0][1])
            self.add_error(name, f"{self._who(section, [pk for pk, _ in found])}{where}: {message}")
        if (listing := FaultListing.of(refused.faults)).is_incomplete:
            self.add_error(None, f"Checking stopped after {listing.found:,} faults, so there may be more.")

    def explained(self, fault: Fault) -> str:
        return self.plainer(fault)

    def _who(self, section: str, pks: Sequence[int]) -> str:
        model, stored = self.setting.definition.model(section), self.setting.definition.entries[section]
        pks = list(dict.fromkeys(pks))
        if len(pks) == 1 and pks[0] in stored:
            return sentence_case(model.title_of(stored[pks[0]]))
        counted = write_count(len(pks), model.noun(), model.plural())
        ids = [stored[pk]["id"] for pk in pks if "id" in stored.get(pk, {})]
        return f"{counted} ({write_some(ids)})" if ids else counted


class SetFieldsForm(SelectionForm):
    """The entry's own form with every field optional. Only those that are filled in are set."""

    verb = "Change"
    about = "Fill in only the fields that you want to set. A field that you leave empty stays as it is in each entry."

    def groups(self) -> Iterator[Group]:
        inputs = self.kind.inputs
        self._present = [with_switches(inputs, data) for _, data in self.selected]
        self._entry_form = self.kind(self.setting, {}, self._typed)
        self._clearable: dict[str, str] = {}
        for laid in self._entry_form.layout:
            if group := self._optional(laid):
                yield group
        if self._clearable:
            clear = Choices("Values to clear", self._clearable, "Each one that you tick is emptied in every entry.")
            yield Group("Clear values", {"clear": clear}, style="folded")

    def _optional(self, laid: BoundGroup) -> Group | None:
        items: dict[Any, Field | Group] = {}
        for item in laid.items:
            if isinstance(item, BoundGroup):
                if group := self._optional(item):
                    items["", len(items)] = group
            elif (path := self._entry_form.paths[item.name])[0] not in own_keys(self.kind.inputs):
                items[path] = self._optional_field(item.name, path)
        style = laid.group.style.replace("remarks", "")
        note = "Rows that you fill in replace all earlier rows." if "rows" in style else laid.group.note
        return Group(laid.group.legend, items, note, style) if items else None

    def _optional_field(self, name: str, path: Location) -> Field:
        field = self._entry_form.json_field(name)
        values = [value_at(data, path) for data in self._present]
        is_row = any(isinstance(step, int) for step in path)
        if not (field.required or is_row or isinstance(field, Tick)) and any(value is not None for value in values):
            self._clearable[name] = self._entry_form.titles[name]
        if isinstance(field, Evidence):
            field.help_text = "These files are added to those that each entry has."
        elif not is_row:
            field.help_text = f"{field.help_text} {_present_value(field, values)}".strip()
        if isinstance(field, Tick | Choice):
            options = field.options if isinstance(field, Choice) else {True: "Yes", False: "No"}
            return Choice(str(field.label), options, str(field.help_text), empty=_KEEP)
        field.required, field.when = False, None
        return field

    def _cleared(self) -> list[str]:
        return [name for name in self.cleaned_data.get("clear") or () if name in self._clearable]

    def _set(self) -> list[str]:
        return [name for name in self.paths if name != "clear" and self.cleaned_data.get(name) is not None]

    def clean(self) -> None:
        for name in set(self._set()) & set(self._cleared()):
            self.add_error(name, "Either set this or clear it, not both.")
        if not (self.errors or self._set() or self._cleared()):
            self.add_error(None, "Fill in at least one field.")

    def entry_changes(self) -> bulk.Changes:
        values = {key: value for key, value in self.document().items() if key != "clear"}
        changes: bulk.Changes = {}
        for (pk, _), present in zip(self.selected, self._present, strict=True):
            data: Json = bulk.merged(present, values)
            for name in self._cleared():
                data = put(data, self.paths[name], None) or {}
            changes[self.model.section, pk] = as_in_file(self.kind.inputs, data)
        return changes

    def summary(self, changes: bulk.Changes) -> str:
        labels = dict.fromkeys(f"“{self.fields[name].label}”" for name in (*self._set(), *self._cleared()))
        return f"Changed {write_some(list(labels))} of {self.affected(changes)}"


def _present_value(field: Field, values: Sequence[Any]) -> str:
    """Return a sentence on what the selected entries have in a field, or "" if none of them has anything."""
    written = {"" if value is None else field.written(value) for value in values}
    if len(written) > 1:
        return "Now: different values."
    [text] = written or {""}
    return f"Now: {text}." if 0 < len(text) <= _LONGEST_HINTED else ""


class MoveForm(SelectionForm):
    verb = "Move"

    @classmethod
    def applies(cls, setting: ProjectContext, kind: type[EntryForm]) -> bool:
        return bulk.Move.of(setting.definition, kind.model.section) is not None

    @property
    def move(self) -> bulk.Move:
        move = bulk.Move.of(self.setting.definition, self.model.section)
        assert move
        return move

    @property
    def _noun(self) -> str:
        return self.setting.definition.model(self.move.target).noun()

    @property
    def about(self) -> str:
        if self.move.dated:
            return f"Move them to another {self._noun} from a date, or correct the {self._noun} that they started on."
        return f"Each one then counts in the new {self._noun} for all of its days, also in earlier monitoring periods."

    def groups(self) -> Iterator[Group]:
        move, noun = self.move, self._noun
        items: dict[str, Field] = {
            move.reference.key: Choice(f"New {noun}", self.setting.options(move.target), needed=True)
        }
        if move.dated:
            ways = {
                "dated": f"From a date. Earlier days stay on the old {noun}",
                "correction": f"As a correction. The first {noun} was entered wrongly",
            }
            when = ("how", ("dated",))
            items["how"] = Choice("How do they move?", ways, needed=True, initial="dated")
            hint = "Needed for a move from a date."
            items[move.dated.day.key] = Day(move.dated.day.spec.label, hint, when=when)
            items["evidence"] = Evidence(self.setting.files, "For a move from a date, such as the order for it.")
            items["evidence"].when = when
        yield Group("", items)

    @property
    def _day(self) -> str | None:
        return self.cleaned_data.get(self.move.dated.day.key) if self.move.dated else None

    def clean(self) -> None:
        if (dated := self.move.dated) and dated.day.key not in self.errors:
            how = self.cleaned_data.get("how")
            if how == "dated" and not self._day:
                self.add_error(dated.day.key, "Enter the day, or choose a correction.")
            elif how == "correction" and (self._day or self.cleaned_data.get("evidence")):
                self.add_error("how", "A correction has no date or evidence. Remove them, or move from a date.")

    def entry_changes(self) -> bulk.Changes:
        to = self.cleaned_data[self.move.reference.key]
        if self._day:
            evidence = self.cleaned_data["evidence"] or []
            return self.move.from_day(self.setting.definition, self.selected, to, self._day, evidence)
        return self.move.corrections(self.selected, to)

    def summary(self, changes: bulk.Changes) -> str:
        target = with_noun(self._noun, self.cleaned_data[self.move.reference.key])
        if not (self.move.dated and self._day):
            return f"Moved {self.affected(changes)} to {target}"
        parent = self.setting.definition.model(self.move.dated.section).parent
        ids = {move[parent] for move in changes.values() if move}
        moved = self.named([entry for entry in self.selected if entry[1]["id"] in ids])
        return f"Moved {moved} to {target} from {write_iso_day(self._day)}"


class RetireForm(SelectionForm):
    verb = "Retire"
    about = "Each one counts up to and including this day. One that already has an earlier last day keeps that."

    @classmethod
    def applies(cls, setting: ProjectContext, kind: type[EntryForm]) -> bool:
        return bulk.last_day_of(kind.inputs) is not None

    def groups(self) -> Iterator[Group]:
        last_day = bulk.last_day_of(self.kind.inputs)
        assert last_day
        self._key = last_day.key
        yield Group("", {last_day.key: Day(last_day.spec.label, needed=True)})

    def entry_changes(self) -> bulk.Changes:
        return bulk.retirements(self.model.section, self.selected, self._key, self.cleaned_data[self._key])

    def summary(self, changes: bulk.Changes) -> str:
        return f"Retired {self.affected(changes)}, with {write_iso_day(self.cleaned_data[self._key])} as the last day"


class RemoveForm(SelectionForm):
    verb = "Remove"

    @property
    def about(self) -> str:
        sentences = ["Everything stays in the history, and this can be reverted."]
        if nested := len(self.entry_changes()) - len(self.selected):
            sentences.insert(0, f"This also removes {write_count(nested, 'entry', 'entries')} listed within them.")
        if bulk.last_day_of(self.kind.inputs):
            sentences.append("To end their service and keep what they have earned, retire them instead.")
        return " ".join(sentences)

    def entry_changes(self) -> bulk.Changes:
        return bulk.removals(self.setting.definition, self.model.section, self.selected)

    def summary(self, changes: bulk.Changes) -> str:
        return f"Removed {self.named(self.selected)}"

    def explained(self, fault: Fault) -> str:
        if " is not an id in " in fault.message:
            return f"This still refers to a {self.model.noun()} that would be removed. Change or remove it first."
        return super().explained(fault)
