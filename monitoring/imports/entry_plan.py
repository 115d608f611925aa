"""Preparing the import of a list of entries, such as buses, routes or deliveries."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from methodologies.common.inputs.fields import Location
from methodologies.project_file import Fault
from methodologies.trace.document import Json
from methodologies.trace.quantities import Quantity
from methodologies.trace.wording import sentence_case, write_count, write_iso_day, write_list, write_some, write_stated
from monitoring.imports.kinds import ImportKind
from monitoring.imports.plan import PreparedImport, earlier_files, faults_by_entry
from monitoring.imports.preview import MOST_LISTED, Difference, Effect, Total
from monitoring.imports.reader.entries import Entries
from monitoring.imports.reader.entry_values import comparable, value_at, with_values
from monitoring.imports.reader.files import identity_of
from monitoring.imports.reader.mapping import Mapping, Question, Target
from monitoring.imports.reader.references import REFERENCE, SHARED_REFERENCE, References
from monitoring.imports.reader.sheets import Sheet
from monitoring.models import Import, among
from projects.definition import Key, inputs_of
from projects.entries import NEW, checked_edits
from projects.models import Edit, Fuel

_SHOWN = 10
_REQUIRED = "This key is required."


class PreparedEntries(PreparedImport):
    """A prepared import of a list of entries, such as buses or deliveries.

    A row matches a stored entry by its id, or by its reference in an export. Otherwise it matches one that is equal in
    all fields, or failing that in the kind's `known_by` fields, such as a delivery's date. A row changes only the
    values that it states.
    """

    read: Entries

    def __init__(
        self,
        item: Import,
        kind: ImportKind,
        mapping: Mapping,
        sheets: Sequence[Sheet],
        *,
        complete: Callable[[Json], Json] | None = None,
    ) -> None:
        """Read the sheets. `complete` returns a new entry with any values added that its row lacks."""
        mapping = _with_present_ids(mapping, kind)
        super().__init__(item, kind, mapping)
        assert kind.model
        self._model, self._stored, self._complete = kind.model, kind.definition.entries[kind.key], complete
        self._answer = mapping.stored or ("replace" if item.replaces else None)
        self._known = kind.stored_entries(References.of(item.project.pk))
        known_by = kind.known_by if "id" in kind.targets or "year" in kind.targets else ()
        self.read = Entries(sheets, mapping, [*kind.targets.values(), REFERENCE], known_by, self._known)
        self._picked = [target for target in kind.targets.values() if self.read.pick(target.key)]
        self._listed = dict(self.read.stated)  # each row's values by field
        self._reject_repeated_ids()
        self._repeats = self._drop_repeats()
        self._keys = self._counterparts()
        self._ask_about_blanks()
        while faults := faults_by_entry(kind.definition, self._changes(self._listed)):
            self._reject({row: faults[self._keys[row]] for row in self._listed if self._keys[row] in faults})
        self._settle()

    def _reject(self, faults_by_row: dict[int, list[Fault]]) -> None:
        """Reject each row with its faults, which keep their order. Rows are batched by column for speed."""
        reasons: defaultdict[tuple[int, str], dict[int, str]] = defaultdict(dict)
        targets = {fault.location: None for faults in faults_by_row.values() for fault in faults}
        placed = {location: self._target_at(location) for location in targets}
        for row, faults in faults_by_row.items():
            del self._listed[row]
            lacking = []
            for turn, fault in enumerate(faults):
                target = placed[fault.location]
                place = self.read.place(target) if target else ""
                if not (target and fault.message == _REQUIRED):
                    reasons[turn, place][row] = fault.message
                elif self.read.pick(target.key):
                    reasons[turn, place][row] = "It is blank, and a value is needed."
                else:
                    lacking.append(f"“{target.label}”")
            if lacking:
                columns = f"{'a column' if len(lacking) == 1 else 'columns'} for {write_list(lacking)}"
                is_new = self._keys[row][1] >= NEW
                why = (
                    f"The project does not have this {self.kind.noun} yet. To add it,"
                    if is_new
                    else "With these values,"
                )
                reasons[len(faults), ""][row] = f"{why} the file needs {columns}."
        for (_, place), by_row in sorted(reasons.items()):
            self.read.rows.reject_each(by_row, place)

    def _target_at(self, location: Location) -> Target | None:
        """Return the field at a fault's location. For a nested object, prefer a field that the files have."""
        steps = tuple(map(str, location))
        within = [
            target
            for target in (*self._picked, *self.kind.targets.values(), REFERENCE)
            if all(str(own) == step for own, step in zip(target.path, steps, strict=False))
        ]
        return within[0] if steps and within else None

    def _reject_repeated_ids(self) -> None:
        counts = Counter(data.get("id") for data in self._listed.values())
        repeated = [Fault("id", "Another row has this id too.", location=("id",))]
        self._reject({row: repeated for row, data in self._listed.items() if "id" in data and counts[data["id"]] > 1})
        if self._model.single:
            extra = [Fault("", f"A project has one {self.kind.noun}, so only the first row is read.")]
            self._reject(dict.fromkeys(list(self._listed)[1:], extra))

    def _drop_repeats(self) -> int:
        """Drop and count the rows that an earlier file has too, since exports overlap. Equal rows of one file stay."""
        seen: Counter[object] = Counter()
        first: dict[object, int] = {}
        for row, data in self._listed.items() if self._answer != "add_all" else ():
            content = tuple(comparable(target, data.get(target.key)) for target in self._picked)
            seen[in_file := (self._file_of(row)["sha256"], content)] += 1
            first.setdefault((content, seen[in_file]), row)
        repeats = len(self._listed) - len(first) if first else 0
        if repeats:
            self._listed = {row: self._listed[row] for row in first.values()}
        return repeats

    def _counterparts(self) -> dict[int, Key]:
        """Map each row number to the `(section, pk)` of the stored entry that the row matches.

        A row with no match gets the placeholder pk `NEW + row`, which marks it as an entry to create.
        """
        if self._answer == "add_all":
            return {row: (self.kind.key, NEW + row) for row in self._listed}
        matches, replaced = self._referred_to(), earlier_files(self.item)
        known_by = [self.kind.targets[key] for key in self.kind.known_by]
        keys = [known_by] if "id" in self.kind.targets else [list(self.kind.targets.values()), known_by]
        for targets in filter(None, keys):
            free: defaultdict[object, list[int]] = defaultdict(list)
            for pk in sorted(self._stored.keys() - matches.values(), reverse=True):
                # When one import is corrected, its rows must not match another import's delivery of the same day.
                if targets is keys[0] or not replaced or replaced & _files(self._stored[pk]):
                    free[tuple(comparable(key, value_at(self._stored[pk], key.path)) for key in targets)].append(pk)
            for row, data in self._listed.items():
                if row not in matches and (
                    alike := free.get(tuple(comparable(key, data.get(key.key)) for key in targets))
                ):
                    matches[row] = alike.pop()
        return {row: (self.kind.key, matches.get(row, NEW + row)) for row in self._listed}

    def _referred_to(self) -> dict[int, int]:
        """Return the primary key that each row's reference names.

        A row that was copied and then edited shares its reference. The unchanged row keeps it, and the copy is new.
        """
        rows_by_entry: defaultdict[int, list[int]] = defaultdict(list)
        for row, data in self._listed.items():
            if pk := self._known.referred_to(data):
                rows_by_entry[pk].append(row)
        matches, unclear = {}, []
        for pk, rows in rows_by_entry.items():
            unchanged = [row for row in rows if not self._new_values(self._stored[pk], self._listed[row])]
            if unchanged or len(rows) == 1:
                matches[(unchanged or rows)[0]] = pk
            else:
                unclear += rows
        self._reject({row: [Fault("", SHARED_REFERENCE, location=REFERENCE.path)] for row in unclear})
        return matches

    def _blanked(self, before: Json, stated: Json) -> list[Target]:
        """Return the fields whose cells are blank in a row, though the stored entry has values for them."""
        blank = (target for target in self._picked if target.key not in stated)
        return [target for target in blank if comparable(target, value_at(before, target.path)) is not None]

    def _ask_about_blanks(self) -> None:
        blanks = [
            f"“{target.label}” of {self._model.title_of(before)}"
            for row, stated in self._listed.items()
            if (before := self._stored.get(self._keys[row][1]))
            for target in self._blanked(before, stated)
        ]
        if not blanks or self.mapping.blanks:
            return
        text = (
            f"{write_count(len(blanks), 'cell is', 'cells are')} blank where a value is stored: {write_some(blanks)}."
        )
        if self.mapping.asks:
            options = {"keep": "Keep the stored values", "clear": "Remove the stored values"}
            self.read.ask(Question("blanks", f"{text} What should happen?", options))
        else:
            self.read.rows.notes.append(f"{text} The stored values are kept.")

    def _new_values(self, before: Json, stated: Json) -> dict[str, Any]:
        """Return the values that a row changes in an entry, by field. None is a value that it removes."""
        values = {
            target.key: stated[target.key]
            for target in self._picked
            if target.key in stated
            and comparable(target, stated[target.key]) != comparable(target, value_at(before, target.path))
        }
        if self.mapping.blanks == "clear":
            values |= {target.key: None for target in self._blanked(before, stated)}
        return values

    def _changes(self, rows: Sequence[int] | dict[int, Json]) -> dict[Key, Json | None]:
        """Return the entries to save for `rows`, by `(section, pk)`.

        A row's values overwrite those of the matching stored entry, and the file with the row is added as evidence.
        """
        changes: dict[Key, Json | None] = {}
        has_evidence = "evidence" in inputs_of(self.kind.definition.methodology, self._model).model_fields
        for row in rows:
            before, file = self._stored.get(self._keys[row][1], {}), self._file_of(row)
            values = self._new_values(before, self._listed[row])
            entry = with_values(before, {self.kind.targets[key].path: value for key, value in values.items()})
            if self._complete and not before:
                entry = self._complete(entry)
            if has_evidence and values:
                evidence = [old for old in before.get("evidence", ()) if old["sha256"] != file["sha256"]]
                entry["evidence"] = [*evidence, file]
            changes[self._keys[row]] = entry
        return changes

    def _file_of(self, at: int) -> Json:
        sheet = self.read.rows.sheets[self.read.rows.places["sheet"][at]]
        return {"name": sheet.file.name, "sha256": sheet.file.sha256}

    def _settle(self) -> None:
        """Work out which entries are added, changed and removed, and set `edits` and `effect`.

        If the files differ from stored entries and the mapping does not say which wins, ask the user.
        """
        new = [row for row in self._listed if self._keys[row][1] >= NEW]
        stored = {row: self._stored[self._keys[row][1]] for row in self._listed if self._keys[row][1] < NEW}
        different = [row for row, before in stored.items() if self._new_values(before, self._listed[row])]
        has_ids, is_updated = not self.kind.is_referenced, self._answer in (None, "update", "replace")
        alike = [before for row, before in stored.items() if row in different or not has_ids]
        earlier = earlier_files(self.item) or self._imported_files(alike)
        matched = {pk for _, pk in self._keys.values()}
        absent = [pk for pk, data in self._stored.items() if pk not in matched and earlier & _files(data)]
        if (fuel := self.mapping.fields.get("fuel")) and fuel.value and self.item.replaces is None and not has_ids:
            # The earlier file may have had a sheet for each fuel, and these rows stand for only one of those.
            absent = [pk for pk in absent if self._stored[pk].get("fuel") == fuel.value]
        moved = self._within_days(absent) if new and "date" in self._model.known_by else []
        if (different or moved) and not self._answer:
            self._ask(len(different), len(moved), len(absent))
        if not (is_updated or has_ids):
            self._keys |= {row: (self.kind.key, NEW + row) for row in different}
            new, different = new + different, []
        changed, gone = different if is_updated else [], absent if self._answer == "replace" else []
        if self.mapping.exported and changed:
            self._warn_if_outdated(changed)
        changes = self._changes(new + changed) | {(self.kind.key, pk): None for pk in gone}
        self.edits = checked_edits(self.kind.definition, changes) if changes else []
        differences = [diff for row in changed for diff in self._differences(stored[row], self._listed[row])]
        differences += [Difference(what=self._title(self._stored[pk]), before="There", after="Removed") for pk in gone]
        self.effect = Effect(
            added=len(new),
            known=len(self._listed) + self._repeats - len(new) - len(different),
            changed=len(changed),
            kept=len(different) - len(changed),
            removed=len(gone),
            replaced_files=sorted(earlier) if self._answer == "replace" else [],
            differences=differences[:MOST_LISTED],
        )

    def _warn_if_outdated(self, rows: Sequence[int]) -> None:
        """Warn of rows that give an entry a value which it had earlier, as an export from before a change does."""
        by_entry = {self._keys[row][1]: row for row in rows}
        edits = Edit.objects.filter(change__project=self.item.project, section=self.kind.key, before__isnull=False)
        outdated = {}
        for pk, earlier in edits.filter(entry__in=among(by_entry)).values_list("entry", "before"):
            stated = self._listed[by_entry[pk]]
            if earlier and self._new_values(self._stored[pk], stated).keys() - self._new_values(earlier, stated).keys():
                outdated[pk] = self._model.title_of(self._stored[pk])
        if outdated:
            names = write_some(list(outdated.values()))
            self.read.rows.warnings.append(
                f"This export may be out of date: it would take back later changes to {names}."
                " If you do not mean to, export the list again and repeat your edits."
            )

    def _within_days(self, keys: Sequence[int]) -> list[int]:
        """Return the primary keys among `keys` whose entries are dated within the months that the files cover."""
        days = [data["date"] for data in self._listed.values() if "date" in data]
        months = min(days)[:7], max(days)[:7]
        return [pk for pk in keys if months[0] <= self._stored[pk]["date"][:7] <= months[1]]

    def _imported_files(self, entries: Sequence[Json]) -> set[str]:
        """Return the files from which `entries` were imported earlier, as keys made by `identity_of`.

        This import may be correcting those files. Evidence that no import of this kind uploaded is left out.
        """
        imports = self.item.project.imports.filter(kind__in=(self.kind.key, "workbook"), change__isnull=False)
        lists = {file for files in imports.values_list("files", flat=True) for file in _files({"evidence": files})}
        return lists & {file for data in entries for file in _files(data)}

    def _ask(self, different: int, moved: int, absent: int) -> None:
        options = {"update": "Take the values from these files"} if different else {}
        if absent:
            missing = write_count(absent, self.kind.noun, self.kind.plural)
            options["replace"] = f"Replace the earlier import, and remove the {missing} that only it has"
        options["add"] = "Keep the stored values"
        if self.kind.is_referenced:
            options["add"] = f"Keep the stored {self.kind.plural}, and add these beside them"
        stored = write_count(different + moved, f"stored {self.kind.noun}", f"stored {self.kind.plural}")
        when = " of the same days" if "date" in self._model.known_by else ""
        self.ask_about_stored(f"These files differ from {stored}{when}.", options)

    def _title(self, data: Json) -> str:
        return sentence_case(self._model.title_of(data).removeprefix("the "))

    def _differences(self, before: Json, stated: Json) -> Iterator[Difference]:
        for key, new in self._new_values(before, stated).items():
            target = self.kind.targets[key]
            what, old = f"{self._title(before)} · {target.label}", value_at(before, target.path)
            yield Difference(what=what, before=_written(target, old), after=_written(target, new))

    def findings(self) -> dict[str, Any]:
        entries, targets, picked = list(self._listed.values()), self.kind.targets.values(), self._picked
        if self.mapping.exported:
            picked = [target for target in picked if any(target.key in data for data in entries)]
        dated = next((target for target in targets if target.kind == "day"), None)
        days = [day for data in entries if dated and (day := data.get(dated.key))]
        return {
            "entries": [
                [(field.label, _written(field, data.get(field.key))) for field in picked] for data in entries[:_SHOWN]
            ],
            "first": min(days, default=None),
            "last": max(days, default=None),
            "totals": [total for target in picked for total in self._totals(target, entries)],
        }

    def _totals(self, target: Target, listed: Sequence[Json]) -> list[Total]:
        totals: dict[tuple[str, str], Total] = {}
        for data in listed if target.measured and not target.measured.per and target.path[-1] != "power" else ():
            if (stated := data.get(target.key)) is None:
                continue
            quantity, what = Quantity.parse(stated), data.get("fuel", target.label)
            empty = Total(what=what, unit=quantity.unit.name, count=0, amount="0")
            total = totals.setdefault((what, empty.unit), empty)
            total.count, total.amount = total.count + 1, f"{Decimal(total.amount or 0) + quantity.amount:f}"
            if "date" in data:
                month = date.fromisoformat(data["date"]).replace(day=1)
                total.months[month] = total.months.get(month, 0) + float(quantity.amount)
        return list(totals.values())


def _with_present_ids(mapping: Mapping, kind: ImportKind) -> Mapping:
    """Return the mapping with the present key of each field for a fuel that was renamed, such as "fuels.gas"."""
    present = {
        f"{Fuel.section}.{former}{suffix}": f"{Fuel.section}.{fuel}{suffix}"
        for former, fuel in kind.definition.renaming.ids.get(Fuel.section, {}).items()
        for suffix in ("", " unit")
    }
    return mapping.model_copy(update={"fields": {present.get(key, key): pick for key, pick in mapping.fields.items()}})


def _files(data: Json) -> set[str]:
    return {identity_of(file["name"], file["sha256"]) for file in data.get("evidence", ())}


def _written(target: Target, value: Any) -> str:
    match target.kind:
        case _ if value is None:
            return ""
        case "day":
            return write_iso_day(value)
        case "quantity":
            return write_stated(value)
        case "flag":
            return "Yes" if value else "No"
        case "list":
            return ", ".join(value)
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)
