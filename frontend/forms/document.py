"""The base form for editing a JSON document, in which each field is bound to a path such as "baseline_bus.power"."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any

from django.forms import BoundField
from django.http import QueryDict

from frontend.forms.fields import Field, Reason, When
from frontend.forms.numbers import NumberForm
from methodologies.common.inputs.fields import Location
from methodologies.project_file import Fault, FaultListing
from methodologies.trace.document import Json
from methodologies.trace.figures import escaped
from monitoring.imports.reader.entry_values import value_at

_PLAINER = {
    "This key is required.": "This is needed too.",
    "A new building needs this key.": "A new building needs this.",
}


@dataclass
class Group:
    """A fieldset of fields and nested groups.

    The keys of `items` are paths in the JSON document, written as "a.b" or as ("a", "b").
    """

    legend: str
    items: Mapping[Any, Field | Group]
    note: str = ""
    style: str = ""  # "columns" puts small fields side by side; "folded" starts collapsed
    when: When | None = None


@dataclass
class BoundGroup:
    """A group with its bound fields, ready for the template."""

    group: Group
    items: list[BoundField | BoundGroup] = field(default_factory=list)

    @property
    def is_open(self) -> bool:
        return any(
            item.is_open if isinstance(item, BoundGroup) else item.errors or _has(item.value()) for item in self.items
        )


def _has(value: Any) -> bool:
    return bool(value[0] if isinstance(value, list) and value else value)


def put(data: Any, path: Location, value: Any) -> Any:
    """Return a copy of `data` with `value` at `path`. A value of None deletes the key.

    Dicts and lists left empty are dropped. A deleted list item becomes None, so the others keep their indexes.
    """
    if not path:
        return value
    step, rest = path[0], path[1:]
    if isinstance(step, int):
        items = [*(data or ()), *[None] * (step + 1 - len(data or ()))]
        items[step] = put(items[step], rest, value)
        return items if any(items) else None
    changed = dict(data or {}) | {step: put((data or {}).get(step), rest, value)}
    return {key: item for key, item in changed.items() if item is not None} or None


def closed_up(data: Any) -> Any:
    """Return `data` without the gaps that `put` leaves in lists."""
    if isinstance(data, list):
        return [closed_up(item) for item in data if item is not None]
    return {key: closed_up(item) for key, item in data.items()} if isinstance(data, dict) else data


class DocumentForm(NumberForm):
    """A form that edits a JSON document. Only changed fields are written back, so keys without a field are kept."""

    template_name = "forms/document.html"

    def __init__(self, stored: Json, typed: QueryDict | None = None) -> None:
        super().__init__(typed)
        self.stored = stored
        self.paths: dict[str, Location] = {}
        self.titles: dict[str, str] = {}
        self.layout = [self._lay(group, "") for group in self.groups()]
        self.fields["reason"] = Reason()

    @property
    def reason(self) -> str:
        return self.cleaned_data.get("reason") or ""

    def groups(self) -> Iterator[Group]:
        raise NotImplementedError

    def after(self, path: Location, following: Location | None) -> Sequence[Group]:
        """Return extra groups to insert between the fields at `path` and `following`. Subclasses may override this."""
        return ()

    def _lay(self, group: Group, above: str) -> BoundGroup:
        laid, legend = BoundGroup(group), group.legend or above
        paths = [tuple(key.split(".")) if isinstance(key, str) else key for key in group.items]
        for path, following, item in zip_longest(paths, paths[1:], group.items.values()):
            if isinstance(item, Group):
                laid.items.append(self._lay(item, legend))
            else:
                name = "-".join(map(escaped, path))
                self.fields[name], self.paths[name] = item, path
                self.titles[name] = f"{legend}: {item.label}" if legend else str(item.label)
                if (value := value_at(self.stored, path)) is not None:
                    item.initial = item.typed(value)
                laid.items.append(self[name])
            laid.items += [self._lay(extra, legend) for extra in self.after(path, following)]
        return laid

    def json_field(self, name: str) -> Field:
        found = self.fields[name]
        assert isinstance(found, Field)
        return found

    def changes(self) -> dict[Location, Any]:
        stored = self.stored
        return {
            path: self.cleaned_data[name]
            for name, path in self.paths.items()
            if name in self.cleaned_data
            and not self.json_field(name).is_same(self.cleaned_data[name], value_at(stored, path))
        }

    def document(self, onto: Json | None = None) -> Json:
        """Return the stored document, or the one given, with the user's changes applied."""
        data = deepcopy(self.stored if onto is None else onto)
        for path, value in self.changes().items():
            data = put(data, path, value)
        return self.finished(closed_up(data or {}))

    def finished(self, data: Json) -> Json:
        """Return the edited document in its final shape. Subclasses override this to add, rename or drop keys."""
        return data

    def name_at(self, location: Sequence[object]) -> str | None:
        """Return the name of the field for the JSON path `location`, or of the first field nested under it, or None."""
        steps = tuple(map(str, location))
        for name, path in self.paths.items():
            own = tuple(map(str, path))
            if steps and own[: len(steps)] == steps[: len(own)]:
                return name
        return None

    def refuse(self, faults: Sequence[Fault]) -> None:
        listing = FaultListing.of(faults)
        for fault in listing.faults:
            self.add_error(self.name_at(fault.location), self.plainer(fault))
        if listing.note:
            self.add_error(None, listing.note)

    @staticmethod
    def plainer(fault: Fault) -> str:
        """Return the fault's message in a form's words, which speak of no keys."""
        return replace(fault, message=_PLAINER.get(fault.message, fault.message)).full_message

    def described(self, data: Json | None) -> dict[str, str]:
        """Return the values in `data` as display text, keyed by their fields' titles."""
        values = ((name, value_at(data, path)) for name, path in self.paths.items())
        return {self.titles[name]: self.json_field(name).written(value) for name, value in values if value is not None}


class ReasonForm(DocumentForm):
    """A form that asks only for the reason of a change."""

    def __init__(self, typed: QueryDict | None = None) -> None:
        super().__init__({}, typed)

    def groups(self) -> Iterator[Group]:
        return iter(())
