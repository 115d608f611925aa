"""Adding, changing and removing entries, for both the forms and the API."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import getitem
from typing import Any

from django.http import Http404

from methodologies.common.inputs.fields import shown
from methodologies.project_file import Fault, RefusedError, write_project
from methodologies.project_file.faults import fault_at
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case, write_count, write_list
from projects.access import Actor
from projects.definition import Definition, Key, keys_of, refusal, sections_of
from projects.evidence import unknown_attachments
from projects.models import Change, Edit, Entry, Project
from projects.services import ConflictError, locked, require_own_keys, resolver, revising

NEW = 2**63  # numbers from here up are placeholder primary keys of unsaved entries
_FIXED = {
    "id": "To change an id, rename the record, so that its readings follow: “Change its id” on its page, or renames/.",
    "former_ids": "Former ids are kept by renaming, and cannot be entered or changed.",
    "methodology": "A project keeps its methodology. Start another project.",
}


@dataclass(frozen=True)
class SavedEntry:
    entry: int
    change: Change | None  # None if nothing changed


class EntriesRefusedError(RefusedError):
    """The refusal of a change to several entries. Each message starts with the entry that it is about.

    `by_entry` has the same faults by entry, each with its path within that entry, for a form to put at its fields.
    """

    def __init__(self, proposed: Definition, faults: Sequence[Fault]) -> None:
        self.by_entry: dict[Key, list[Fault]] = {}
        named = []
        for (section, pk), location, fault in proposed.owners_of(faults):
            self.by_entry.setdefault((section, pk), []).append(fault_at(location, fault.message, None))
            title = proposed.model(section).title_of(proposed.entries[section][pk])
            named.append(Fault("", sentence_case(f"{title}: {fault.message}")))
        super().__init__(named)


def save_entry(
    *, actor: Actor, project: Project, section: str, entry: int | None, data: Json, seen: int, reason: str = ""
) -> SavedEntry:
    """Add an entry, or replace one that the user last saw at revision `seen`.

    Raise `RefusedError` if the project would not be valid, and `ConflictError` if the entry has changed since.
    """
    with locked(actor=actor, project=project):
        definition = Definition.of(project)
        model, pk = definition.model(section), entry or NEW
        if entry or model.single:
            require_unchanged(definition, project, section, entry, seen)
        before = definition.entries[section].get(pk)
        data = _fitting(definition, model, data, before)
        _require_parent(definition, model, data)
        others = model.knock_on(definition.entries[section], pk, data) if before else {}
        edits = checked_edits(definition, {(section, key): new for key, new in ({pk: data} | others).items()})
        if not edits:
            return SavedEntry(pk, None)
        after = edits[0].after
        if faults := unknown_attachments(project, after, before):
            raise RefusedError(faults)
        summary = f"{'Changed' if before else 'Added'} {model.title_of(after)}"
        with revising(actor=actor, project=project, summary=summary, reason=reason) as change:
            write_edits(change, edits)
    return SavedEntry(edits[0].entry, change)


def add_entries(
    *, actor: Actor, project: Project, section: str, listed: Sequence[Json], reason: str = ""
) -> SavedEntry:
    """Add one or more entries to a list as one revision, and return the first. If any is refused, none is added."""
    with locked(actor=actor, project=project):
        definition = Definition.of(project)
        model = definition.model(section)
        listed = [_fitting(definition, model, data, None) for data in listed]
        for data in listed:
            _require_parent(definition, model, data)
        edits = checked_edits(definition, {(section, NEW + position): data for position, data in enumerate(listed)})
        for edit in edits:
            if faults := unknown_attachments(project, edit.after, None):
                raise RefusedError(faults)
        with revising(actor=actor, project=project, summary=_summary_of(definition, edits), reason=reason) as change:
            write_edits(change, edits)
    return SavedEntry(edits[0].entry, change)


def save_entries(
    *,
    actor: Actor,
    project: Project,
    changes: Mapping[Key, Json | None],
    seen: int,
    summary: str = "",
    reason: str = "",
) -> Change | None:
    """Add and replace entries of any sections as one revision. Return None if nothing is different.

    A new entry has a primary key of `NEW` or more. Raise `EntriesRefusedError` if the project would not be valid, and
    `ConflictError` if one of the entries has changed since revision `seen`. An entry whose data is None is removed,
    and the caller then gives the `summary`.
    """
    with locked(actor=actor, project=project):
        definition = Definition.of(project)
        _require_all_unchanged(definition, project, changes, seen)
        changes = dict(changes)
        for (section, pk), data in changes.items():
            if data is not None:
                before = definition.entries[section].get(pk)
                changes[section, pk] = _fitting(definition, definition.model(section), data, before)
        proposed = definition.changed(changes)
        for (section, _), data in changes.items():
            if data is not None:
                _require_parent(proposed, definition.model(section), data)
        try:
            proposed.validated()
        except RefusedError as refused:
            raise EntriesRefusedError(proposed, refused.faults) from None
        edits = _edits(definition, proposed, changes)
        if not edits:
            return None
        for edit in edits:
            if faults := unknown_attachments(project, edit.after, edit.before):
                raise RefusedError(faults)
        with revising(
            actor=actor, project=project, summary=summary or _summary_of(definition, edits), reason=reason
        ) as change:
            write_edits(change, edits)
    return change


def _require_all_unchanged(definition: Definition, project: Project, keys: Collection[Key], seen: int) -> None:
    """Raise `ConflictError` if an entry has changed since revision `seen`, or `Http404` if one does not exist."""
    later = Edit.objects.filter(change__project=project, change__revision__gt=seen).order_by("-pk")
    for section, pk, revision in later.values_list("section", "entry", "change__revision"):
        if (section, pk) in keys:
            raise ConflictError(project.changes.get(revision=revision))
    if any(pk < NEW and pk not in definition.entries[section] for section, pk in keys):
        raise Http404


def _summary_of(definition: Definition, edits: Sequence[Edit]) -> str:
    """Return the history's line for the edits, such as "Added 2 fuels, and changed route 12"."""
    phrases = []
    for verb, is_new in (("added", True), ("changed", False)):
        by_section: dict[str, list[Json]] = {}
        for edit in edits:
            if (edit.before is None) == is_new:
                by_section.setdefault(edit.section, []).append(edit.after)
        names = [_named(definition.model(section), listed) for section, listed in by_section.items()]
        if names:
            phrases.append(f"{verb} {write_list(names)}")
    return sentence_case(", and ".join(phrases))


def _named(model: type[Entry], listed: Sequence[Json]) -> str:
    return model.title_of(listed[0]) if len(listed) == 1 else f"{len(listed):,} {model.plural()}"


def remove_entry(*, actor: Actor, project: Project, section: str, entry: int, seen: int, reason: str = "") -> Change:
    """Remove an entry with its nested entries, such as a fuel's deliveries.

    Raise `RefusedError` if anything else refers to the entry. Raise `ConflictError` if the entry or a nested one has
    changed since revision `seen`.
    """
    with locked(actor=actor, project=project):
        definition = Definition.of(project)
        require_unchanged(definition, project, section, entry, seen)
        place = definition.places[section, entry]
        if not place:
            raise refusal("A project cannot be without its details.")
        inside = [key for key, where in definition.places.items() if where[: len(place)] == place]
        for key in inside[1:]:
            require_unchanged(definition, project, *key, seen)
        summary = f"Removed {definition.model(section).title_of(definition.entries[section][entry])}"
        if inside[1:]:
            summary += f", with {write_count(len(inside) - 1, 'entry', 'entries')} in it"
        edits = checked_edits(definition, dict.fromkeys(inside))
        with revising(actor=actor, project=project, summary=summary, reason=reason) as change:
            write_edits(change, edits)
    return change


def require_unchanged(definition: Definition, project: Project, section: str, entry: int | None, seen: int) -> None:
    """Raise `ConflictError` if `entry` has changed since revision `seen`, or `Http404` if it does not exist.

    `entry` is None when adding to a section that allows only one entry. It is then a conflict if there already is one.
    """
    later = Change.objects.filter(project=project, revision__gt=seen if entry else 0).order_by("-revision")
    if entry or definition.entries[section]:
        touching = later.filter(edits__section=section, **({"edits__entry": entry} if entry else {}))
        if change := touching.first():
            raise ConflictError(change)
    if entry and entry not in definition.entries[section]:
        raise Http404


def _fitting(definition: Definition, model: type[Entry], data: Json, before: Json | None) -> Json:
    """Return the data to save: with present ids in place of former ones, and with the record's own former ids kept.

    Raise `RefusedError` for an unknown key, or for a change of the id, the former ids or the methodology.
    """
    require_own_keys(model, data, keys_of(definition.methodology, model))
    sent, data = data, definition.translated(model.section, data, definition.renaming)
    if before is None and "id" in sent:
        data = data | {"id": sent["id"]}  # validation refuses a new record that takes a former id
    if "former_ids" in (before or {}) and not data.get("former_ids"):
        data = data | {"former_ids": (before or {})["former_ids"]}
    fixed = _FIXED if before else ["former_ids"]
    changed = (key for key in fixed if (data.get(key) or None) != (before or {}).get(key))
    if faults := [fault_at((key,), _FIXED[key], None) for key in changed]:
        raise RefusedError(faults)
    return data


def _require_parent(definition: Definition, model: type[Entry], data: Json) -> None:
    """Raise `RefusedError` if a nested entry's parent record is missing."""
    holder = data.get(model.parent)
    if (parent := model.parent_model()) and not (isinstance(holder, str) and definition.find(parent.section, holder)):
        problem = "This key is required." if holder is None else f"{shown(holder)} is not an id in {parent.section}."
        raise RefusedError([fault_at((model.parent,), problem, None)])


def checked_edits(definition: Definition, changes: Mapping[Key, Json | None]) -> list[Edit]:
    """Validate the project with `changes` applied, and return an unsaved `Edit` for each entry that really changes.

    If it is invalid, raise `RefusedError` with fault paths relative to the first entry in `changes`.
    """
    proposed = definition.changed(changes)
    try:
        proposed.validated()
    except RefusedError as refused:
        raise RefusedError(_placed(refused.faults, definition, proposed, next(iter(changes)))) from None
    return _edits(definition, proposed, changes)


def _edits(definition: Definition, proposed: Definition, changes: Mapping[Key, Json | None]) -> list[Edit]:
    """Return an `Edit` for each entry that differs in `proposed`, which is the valid result of `changes`."""
    written, edits = write_project(proposed.validated()), []
    for (section, pk), data in changes.items():
        model, after = definition.model(section), None
        if data is not None:
            normalised: Any = reduce(getitem, proposed.places[section, pk], written)  # type: ignore[arg-type]
            normalised = normalised | ({model.parent: data[model.parent]} if model.parent else {})
            after = {path[0]: normalised[path[0]] for _, path in model.mapped() if path[0] in normalised}
        if after != (before := definition.entries[section].get(pk)):
            edits.append(Edit(section=section, entry=pk, before=before, after=after))
    return edits


def _placed(faults: Sequence[Fault], definition: Definition, proposed: Definition, own: Key) -> list[Fault]:
    """Rewrite the project's faults for the form of the entry `own`, so that `buses[3].power` becomes `power`.

    Faults in other entries are returned only if `own` has none, as messages such as “Bus B-113 would no longer fit”.
    """
    located = [(key, location, fault.message) for key, location, fault in proposed.owners_of(faults)]
    if inside := [fault_at(location, message, None) for key, location, message in located if key == own]:
        return inside
    outside = []
    for (section, pk), location, message in located:
        data = definition.entries[section].get(pk) or proposed.entries[section][pk]
        title, field = definition.model(section).title_of(data), " ".join(map(str, location)).replace("_", " ")
        outside.append(Fault("", sentence_case(f"{title} would no longer fit ({field}): {message}")))
    return outside


def write_edits(change: Change, edits: Sequence[Edit]) -> None:
    """Apply the edits to the database rows and store them with the change. New entries get their primary keys."""
    project, sections = change.project, sections_of(change.project.methodology)
    for section, model in sections.items():
        resolve = resolver(project)
        saved = [edit for edit in edits if edit.section == section and edit.after is not None]
        rows = [model.of_json(edit.after, resolve, project_id=project.pk, revision=change.revision) for edit in saved]
        for edit, row in zip(saved, rows, strict=True):
            if edit.entry < NEW:
                row.pk = edit.entry
        known, new = [row for row in rows if row.pk is not None], [row for row in rows if row.pk is None]
        key, columns = ["id"], ["revision", *(field.name for field, _ in model.mapped())]
        # A row that a revert brings back is inserted under its old key, and the others are updated.
        model.objects.bulk_create(known, 1000, update_conflicts=True, update_fields=columns, unique_fields=key)
        model.objects.bulk_create(new, batch_size=1000)
        for edit, row in zip(saved, rows, strict=True):
            edit.entry = row.pk
    for section, model in reversed(sections.items()):
        if gone := [edit.entry for edit in edits if edit.section == section and edit.after is None]:
            model.objects.filter(project=project, pk__in=gone).delete()
    for edit in edits:
        edit.change = change
    Edit.objects.bulk_create(edits, batch_size=1000)
