"""Preparing the import of a list: assets, meters, comparison buildings or deliveries."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from methodologies.project_file import Fault
from methodologies.trace.document import Json
from methodologies.trace.quantities import Quantity
from methodologies.trace.wording import sentence_case, write_count, write_iso_day, write_stated
from monitoring.imports.kinds import ImportKind
from monitoring.imports.plan import PreparedImport, earlier_files, faults_by_entry
from monitoring.imports.preview import MOST_LISTED, Difference, Effect, Total
from monitoring.imports.reader.entries import Entries
from monitoring.imports.reader.files import identity_of
from monitoring.imports.reader.mapping import Mapping, Target
from monitoring.imports.reader.sheets import Sheet
from monitoring.models import Import
from projects.definition import Key
from projects.entries import NEW, checked_edits

_SHOWN = 10


class PreparedEntries(PreparedImport):
    """A prepared import of a list of entries, such as buses or deliveries.

    A row matches a stored entry by id. For a kind with no ids, it matches one that is equal in all fields, or failing
    that in the model's `known_by` fields, such as a delivery's date.
    """

    read: Entries

    def __init__(self, item: Import, kind: ImportKind, mapping: Mapping, sheets: Sequence[Sheet]) -> None:
        super().__init__(item, kind, mapping)
        assert kind.model
        self._model, self._stored = kind.model, kind.definition.entries[kind.key]
        self._answer = mapping.stored or ("replace" if item.replaces else None)
        known_by = ("id",) if "id" in kind.targets else self._model.known_by if "year" in kind.targets else ()
        self.read = Entries(sheets, mapping, list(kind.targets.values()), known_by)
        self._listed = dict(self.read.listed)
        self._reject_repeated_ids()
        self._repeats = self._drop_repeats()
        self._keys = self._counterparts()
        while faults := faults_by_entry(kind.definition, self._changes(self._listed)):
            self._reject({row: faults[self._keys[row]] for row in self._listed if self._keys[row] in faults})
        self._settle()

    def _reject(self, faults_by_row: dict[int, list[Fault]]) -> None:
        """Reject each row with its faults, which keep their order. Rows are batched by column for speed."""
        reasons: defaultdict[tuple[int, str], dict[int, str]] = defaultdict(dict)
        for row, faults in faults_by_row.items():
            del self._listed[row]
            for turn, fault in enumerate(faults):
                reasons[turn, ".".join(map(str, fault.location[:2]))][row] = fault.message
        for (_, key), by_row in sorted(reasons.items()):
            target = self.kind.targets.get(key) or self.kind.targets.get(key.partition(".")[0])
            self.read.rows.reject_each(by_row, self.read.place(target) if target else "")

    def _reject_repeated_ids(self) -> None:
        counts = Counter(data.get("id") for data in self._listed.values())
        repeated = [Fault("id", "Another row has this id too.", location=("id",))]
        self._reject({row: repeated for row, data in self._listed.items() if "id" in data and counts[data["id"]] > 1})

    def _drop_repeats(self) -> int:
        """Drop and count the rows that an earlier file has too, since exports overlap. Equal rows of one file stay."""
        seen: Counter[object] = Counter()
        first: dict[object, int] = {}
        for row, data in self._listed.items() if self._answer != "add_all" else ():
            content = tuple(_value(_at(data, target)) for target in self.kind.targets.values())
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
        matches, replaced = dict[int, int](), earlier_files(self.item)
        keys = [("id",)] if "id" in self.kind.targets else [tuple(self.kind.targets), self._model.known_by]
        for names in keys if self._answer != "add_all" else []:
            free: defaultdict[object, list[int]] = defaultdict(list)
            for pk in sorted(self._stored.keys() - matches.values(), reverse=True):
                # When one import is corrected, its rows must not match another import's delivery of the same day.
                if names == keys[0] or not replaced or replaced & _files(self._stored[pk]):
                    free[self._told_by(self._stored[pk], names)].append(pk)
            for row in (row for row in self._listed if row not in matches):
                if alike := free.get(self._told_by(self._listed[row], names)):
                    matches[row] = alike.pop()
        return {row: (self.kind.key, matches.get(row, NEW + row)) for row in self._listed}

    def _told_by(self, data: Json, names: Sequence[str]) -> tuple[object, ...]:
        return tuple(_value(_at(data, self.kind.targets[name])) for name in names)

    def _changes(self, rows: Sequence[int] | dict[int, Json]) -> dict[Key, Json | None]:
        """Return the entries to save for `rows`, by `(section, pk)`.

        A row's values overwrite those of the matching stored entry, and the file with the row is added as evidence.
        """
        changes: dict[Key, Json | None] = {}
        for row in rows:
            before, file = self._stored.get(self._keys[row][1], {}), self._file_of(row)
            stated = {
                key: before.get(key, {}) | new if isinstance(new, dict) else new
                for key, new in self._listed[row].items()
            }
            evidence = [old for old in before.get("evidence", ()) if old["sha256"] != file["sha256"]]
            changes[self._keys[row]] = before | stated | {"evidence": [*evidence, file]}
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
        different = [row for row, before in stored.items() if any(self._differences(before, self._listed[row]))]
        has_ids, is_updated = "id" in self.kind.targets, self._answer in (None, "update", "replace")
        alike = [before for row, before in stored.items() if row in different or not has_ids]
        earlier = earlier_files(self.item) or self._imported_files(alike)
        matched = {pk for _, pk in self._keys.values()}
        absent = [pk for pk, data in self._stored.items() if pk not in matched and earlier & _files(data)]
        moved = self._within_days(absent) if new and "date" in self._model.known_by else []
        if (different or moved) and not self._answer:
            self._ask(len(different), len(moved), len(absent))
        if not (is_updated or has_ids):
            self._keys |= {row: (self.kind.key, NEW + row) for row in different}
            new, different = new + different, []
        changed, gone = different if is_updated else [], absent if self._answer == "replace" else []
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

    def _within_days(self, keys: Sequence[int]) -> list[int]:
        """Return the primary keys among `keys` whose entries are dated within the months that the files cover."""
        days = [data["date"] for data in self._listed.values()]
        months = min(days)[:7], max(days)[:7]
        return [pk for pk in keys if months[0] <= self._stored[pk]["date"][:7] <= months[1]]

    def _imported_files(self, entries: Sequence[Json]) -> set[str]:
        """Return the files from which `entries` were imported earlier, as keys made by `identity_of`.

        This import may be correcting those files. Evidence that no import of this kind uploaded is left out.
        """
        imports = self.item.project.imports.filter(kind=self.kind.key, change__isnull=False)
        lists = {file for files in imports.values_list("files", flat=True) for file in _files({"evidence": files})}
        return lists & {file for data in entries for file in _files(data)}

    def _ask(self, different: int, moved: int, absent: int) -> None:
        has_ids = "id" in self.kind.targets
        options = {"update": "Take the values of these files"} if different else {}
        if absent:
            options["replace"] = f"Replace the earlier import: also remove its {absent:,} that these files lack"
        options["add"] = "Keep the stored values" if has_ids else "Keep the stored ones, and add these beside them"
        stored = write_count(different + moved, f"stored {self.kind.noun}", f"stored {self.kind.plural}")
        when = " of the same days" if "date" in self._model.known_by else ""
        self.ask_about_stored(f"These files differ from {stored}{when}.", options)

    def _title(self, data: Json) -> str:
        return sentence_case(self._model.title_of(data).removeprefix("the "))

    def _differences(self, before: Json, stated: Json) -> Iterator[Difference]:
        for target in self.kind.targets.values():
            old, new = _at(before, target), _at(stated, target)
            if new is not None and _value(old) != _value(new):
                what = f"{self._title(before)} · {target.label}"
                yield Difference(what=what, before=_written(target, old), after=_written(target, new))

    def findings(self) -> dict[str, Any]:
        entries, targets = list(self._listed.values()), self.kind.targets.values()
        picked = [target for target in targets if self.read.pick(target.key)]
        dated = next((target for target in targets if target.kind == "day"), None)
        days = [day for data in entries if dated and (day := _at(data, dated))]
        return {
            "entries": [
                [(field.label, _written(field, _at(data, field))) for field in picked] for data in entries[:_SHOWN]
            ],
            "first": min(days, default=None),
            "last": max(days, default=None),
            "totals": [total for target in picked for total in self._totals(target, entries)],
        }

    def _totals(self, target: Target, listed: Sequence[Json]) -> list[Total]:
        totals: dict[tuple[str, str], Total] = {}
        for data in listed if target.measured and not target.measured.per and target.key != "power" else ():
            if (stated := _at(data, target)) is None:
                continue
            quantity, what = Quantity.parse(stated), data.get("fuel", target.label)
            empty = Total(what=what, unit=quantity.unit.name, count=0, amount="0")
            total = totals.setdefault((what, empty.unit), empty)
            total.count, total.amount = total.count + 1, f"{Decimal(total.amount or 0) + quantity.amount:f}"
            if "date" in data:
                month = date.fromisoformat(data["date"]).replace(day=1)
                total.months[month] = total.months.get(month, 0) + float(quantity.amount)
        return list(totals.values())


def _files(data: Json) -> set[str]:
    return {identity_of(file["name"], file["sha256"]) for file in data.get("evidence", ())}


def _at(data: Json, target: Target) -> Any:
    outer, _, inner = target.key.partition(".")
    return data.get(outer, {}).get(inner) if inner else data.get(outer)


def _value(stated: Any) -> object:
    """Return a form of the value for comparing, in which "12.50 t" equals "12.5 t"."""
    if isinstance(stated, list):
        return frozenset(stated)
    number, _, unit = str(stated).partition(" ")
    is_quantity = unit and "." in number and number.replace(".", "", 1).isdecimal()
    return f"{number.rstrip('0').rstrip('.')} {unit}" if is_quantity else stated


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
