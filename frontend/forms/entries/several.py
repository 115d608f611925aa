"""One form for a few fields of many entries, such as the sources of all parameters, or a value that 40 buses lack."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import cached_property

from django.http import QueryDict

from frontend.forms.document import BoundGroup, DocumentForm, Group, closed_up, put
from frontend.forms.entries.layout import field_name
from frontend.forms.fields import Field
from methodologies.common.inputs.fields import Location
from methodologies.project_file import Fault
from methodologies.trace.document import Json
from monitoring.imports.reader.entry_values import value_at
from projects.definition import Key

ALL = "*"  # stands in a field's path for all of a block's entries
_MOST_FIELDS = 600  # for one block's single entries, which keeps the page quick and within Django's limit on fields


@dataclass(frozen=True)
class Row:
    """An entry that a block asks about."""

    key: Key
    data: Json  # as it is stored, or what a new entry starts with
    label: str = ""
    is_new: bool = False

    @property
    def name(self) -> str:
        """Return the entry's part of its fields' names. It is the same before and after a new entry is saved."""
        return f"id:{self.data['id']}" if "id" in self.data else "new" if self.is_new else str(self.key[1])


@dataclass(frozen=True)
class Block:
    """The same fields of one or more entries. With several, a value can be typed once for all of them."""

    name: str
    title: str
    rows: Sequence[Row]
    # Makes the fields anew. Their keys are paths within an entry.
    fields: Callable[[], Group]
    note: str = ""
    plural: str = "entries"
    is_shared: bool = True  # False where no two entries have the same value
    # Completes an entry that the user has changed, such as with a value that has no field.
    finish: Callable[[Json], Json] = field(default=lambda data: data)

    @cached_property
    def paths(self) -> list[Location]:
        return [path for path, _ in fields_in(self.fields())]

    @cached_property
    def shown(self) -> Sequence[Row]:
        """Return the rows that get fields of their own."""
        return self.rows[: max(1, _MOST_FIELDS // len(self.paths))]

    @property
    def has_shared_fields(self) -> bool:
        return self.is_shared and len(self.rows) > 1

    def values(self) -> Json:
        """Return the stored values by row. A value that all rows have stands once, under `ALL`."""
        values: Json = {}
        for path in self.paths:
            stored = [value_at(row.data, path) for row in self.rows]
            if self.has_shared_fields and all(value == stored[0] for value in stored):
                by_row = {ALL: stored[0]}
            else:
                by_row = {row.name: value for row, value in zip(self.rows, stored, strict=True)}
            for name, value in by_row.items():
                if value is not None:
                    values[name] = put(values.get(name), path, value)
        return values


def _path_of(key: str | Location) -> Location:
    return tuple(key.split(".")) if isinstance(key, str) else key


def fields_in(group: Group) -> Iterator[tuple[Location, Field]]:
    for key, item in group.items.items():
        if isinstance(item, Group):
            yield from fields_in(item)
        else:
            yield _path_of(key), item


def only(group: Group, wanted: Callable[[str], bool]) -> Group:
    """Return the group with only the fields whose dotted path is `wanted`, and without the groups left empty."""
    items: dict[object, Field | Group] = {}
    for key, item in group.items.items():
        if not isinstance(item, Group):
            if wanted(".".join(map(str, _path_of(key)))):
                items[key] = item
        elif (inner := only(item, wanted)).items:
            items[key] = inner
    return replace(group, items=items)


def unwrapped(group: Group) -> Group:
    """Return the innermost group that has all of the fields, without its legend."""
    while len(group.items) == 1 and isinstance(inner := next(iter(group.items.values())), Group):
        group = inner
    return Group(
        "",
        group.items,
        group.note if len(group.items) > 1 else "",
        style="" if group.style == "folded" else group.style,
    )


def _beneath(prefix: Location, group: Group, place: str) -> Group:
    """Return the group with `prefix` before each path. Its fields always show, and each may stay empty."""
    items: dict[Location, Field | Group] = {}
    for key, item in group.items.items():
        if isinstance(item, Group):
            items[*prefix, *_path_of(key)] = _beneath(prefix, item, place)
        else:
            item.required, item.when, item.initial, item.place = False, None, None, place
            items[*prefix, *_path_of(key)] = item
    return replace(group, items=items, when=None, style=group.style.replace("remarks", "").replace("rows", ""))


class SeveralEntriesForm(DocumentForm):
    """A form of blocks. Any part may stay empty, so that the user can save what they have so far."""

    def __init__(self, blocks: Sequence[Block], typed: QueryDict | None = None) -> None:
        self.blocks = blocks
        super().__init__({block.name: block.values() for block in blocks}, typed)

    def groups(self) -> Iterator[Group]:
        for block in self.blocks:
            yield Group(block.title, self._items(block), block.note)

    def _items(self, block: Block) -> Mapping[Location, Field | Group]:
        def of_row(row: Row) -> Group:
            return _beneath((block.name, row.name), block.fields(), f"{block.title}, {row.label}")

        if len(block.rows) == 1:
            return {(block.name,): _beneath((block.name, block.rows[0].name), block.fields(), block.title)}
        count, singly = len(block.rows), dict[Location, Field | Group]()
        for row in block.shown:
            group = of_row(row)
            if len(block.paths) == 1:
                [(path, only_field)] = fields_in(group)
                only_field.label, only_field.help_text, only_field.place = row.label, "", block.title
                singly[path] = only_field
            else:
                singly[block.name, row.name] = replace(group, legend=row.label, note="", style="folded")
        note = ""
        if len(block.shown) < count:
            note = f"These are the first {len(block.shown):,}. For more, import a file with their ids and this column."
        side_by_side = Group("", singly, style="pick" if len(block.paths) == 1 else "")
        if not block.has_shared_fields:
            return {(block.name,): Group("", {(block.name,): side_by_side}, note)}
        shared = _beneath((block.name, ALL), block.fields(), block.title)
        every = "both" if count == 2 else f"all {count:,}"
        hint = f"What you enter here is for {every} {block.plural}, except those that get a value of their own below."
        one_by_one = Group(f"The {count:,} {block.plural}, one by one", {(block.name,): side_by_side}, note, "folded")
        return {(block.name, ALL): Group("", {(block.name, ALL): shared}, hint), (block.name,): one_by_one}

    @property
    def laid_out(self) -> dict[str, BoundGroup]:
        """Return each block's fields by the block's name, for a template that puts its own text around them."""
        return {block.name: laid for block, laid in zip(self.blocks, self.layout, strict=True)}

    def errors_in(self, block: str) -> list[str]:
        """Return a block's errors, each after its field's label."""
        names = (name for name in self.errors if self.paths.get(name, ("",))[0] == block)
        return [f"{self.fields[name].label}: {' '.join(map(str, self.errors[name]))}" for name in names]

    def entries(self) -> dict[Key, Json]:
        """Return the new data of each entry that the user has changed. Blocks with errors are passed over."""
        typed, changed = deepcopy(self.stored), self.changes()
        for path, value in changed.items():
            typed = put(typed, path, value) or {}
        touched, entries = {path[0] for path in changed}, dict[Key, Json]()
        for block in self.blocks:
            if block.name not in touched or self.errors_in(block.name):
                continue
            for row in block.rows:
                before = data = entries.get(row.key, row.data)
                for path in block.paths:
                    own, shared = (value_at(typed, (block.name, name, *path)) for name in (row.name, ALL))
                    if (value := shared if own is None else own) != value_at(row.data, path):
                        data = put(data, path, value) or {}
                if data is not before:
                    entries[row.key] = block.finish(closed_up(data))
        return entries

    def refuse_entries(self, faults: Mapping[Key, Sequence[Fault]]) -> None:
        """Put each entry's faults at the fields that they are about, or else at the top of the form."""
        said = set()
        for key, own_faults in faults.items():
            for fault in own_faults:
                name, label = self._field_of(key, fault.location)
                message = self.plainer(fault) if name else f"{label}: {self.plainer(fault)}".removeprefix(": ")
                if (name, message) not in said:
                    said.add((name, message))
                    self.add_error(name, message)

    def _field_of(self, key: Key, location: Location) -> tuple[str | None, str]:
        """Return the name of the field with which the user can fix a fault, if there is one, and the entry's label."""
        steps, label = tuple(map(str, location)), ""
        for block, row in self._rows.get(key, ()):
            label = row.label
            for path in block.paths:
                if tuple(map(str, path))[: len(steps)] == steps[: len(path)]:
                    own, shared = (field_name((block.name, name, *path)) for name in (row.name, ALL))
                    if shared in self.fields and self.cleaned_data.get(own) is None:
                        return shared, label
                    return own if own in self.fields else None, label
        return None, label

    @cached_property
    def _rows(self) -> dict[Key, list[tuple[Block, Row]]]:
        rows: dict[Key, list[tuple[Block, Row]]] = {}
        for block in self.blocks:
            for row in block.rows:
                rows.setdefault(row.key, []).append((block, row))
        return rows
