"""Renaming a record as one revision, with everything that refers to it."""

from collections.abc import Sequence

from django.db.models import Sum

from methodologies.common.inputs.fields import shown
from methodologies.common.inputs.renaming import Renaming, ids_of
from methodologies.trace.document import Json
from monitoring.models import Submission
from monitoring.readings.moving import move_readings, streams_to_move
from monitoring.submissions.snapshot import last_submitted
from projects.access import Actor
from projects.definition import Definition, refusal
from projects.entries import require_unchanged, write_edits
from projects.models import Change, Edit, Project
from projects.renaming import can_be_renamed, edits_to_rename, id_refusal, sections_sharing_ids, with_id
from projects.services import locked, revising


def rename(
    *, actor: Actor, project: Project, section: str, entry: int, new_id: str, seen: int, reason: str = ""
) -> Change | None:
    """Give a record another id, and keep the old one among its former ids. Return None if it has that id already.

    Raise `RefusedError` if the id cannot be used, and `ConflictError` if the record has changed since revision `seen`.
    """
    with locked(actor=actor, project=project):
        definition = Definition.of(project)
        require_unchanged(definition, project, section, entry, seen)
        model, data = definition.model(section), definition.entries[section][entry]
        if not can_be_renamed(model):
            raise refusal(f"{model.title_of(data)} has no id that can be changed.")
        if new_id == data["id"]:
            return None
        summary = f"Renamed {model.title_of(data)} to {new_id}"
        edits = _checked_edits(project, definition, section, entry, with_id(data, new_id))
        with revising(actor=actor, project=project, summary=summary, reason=reason) as change:
            store_renaming(change, edits)
    return change


def count_readings(project: Project, section: str, record_id: str) -> int:
    """Return how many of the project's present readings name the record."""
    naming = Renaming(project.methodology.inputs, {section: {record_id: record_id}})
    return int(streams_to_move(project, naming).aggregate(count=Sum("tally__readings", default=0))["count"])


def is_renaming(edit: Edit) -> bool:
    """Return whether the edit changes a record's id. It is then the first edit of its revision."""
    return bool(edit.before and edit.after and edit.before.get("id") != edit.after.get("id"))


def edits_to_rename_back(project: Project, edit: Edit) -> list[Edit]:
    """Return the edits that undo a renaming, also for the entries that have come to refer to the record since.

    The id that is given up is forgotten unless a later change that stands, or a verifier's finding, may name it.
    """
    definition = Definition.of(project)
    data = definition.entries[edit.section].get(edit.entry)
    if data is None or data["id"] != edit.after["id"]:
        title = definition.model(edit.section).title_of(edit.after)
        raise refusal(f"{title} has been {'renamed again' if data else 'removed'} since. Revert that first.")
    later = project.changes.filter(revision__gt=edit.change.revision, reverts=None)
    is_in_use = ids_of(data) != ids_of(edit.after) or any(map(_may_need_the_id, later))
    if is_in_use or last_submitted(project) >= edit.change.revision:
        restored = with_id(data, edit.before["id"])
    else:
        restored = data | {"id": edit.before["id"], "former_ids": edit.before.get("former_ids", [])}
    return _checked_edits(project, definition, edit.section, edit.entry, restored)


def _may_need_the_id(change: Change) -> bool:
    """Return whether undoing a change may need the ids that records had then. Undoing a renaming does not."""
    first = change.edits.order_by("pk").first()
    return not (change.is_undone or (first and is_renaming(first)))


def store_renaming(change: Change, edits: Sequence[Edit]) -> None:
    """Store the edits, of which the first changes a record's id, and move the record's readings to its new id."""
    first = edits[0]
    write_edits(change, edits)
    ids = {first.section: {first.before["id"]: first.after["id"]}}
    move_readings(change, Renaming(change.project.methodology.inputs, ids))


def _checked_edits(project: Project, definition: Definition, section: str, entry: int, renamed: Json) -> list[Edit]:
    edits = edits_to_rename(definition, section, entry, renamed)
    _require_never_submitted(project, definition, section, entry, renamed["id"])
    return edits


def _require_never_submitted(project: Project, definition: Definition, section: str, entry: int, new_id: str) -> None:
    """Refuse the id of a removed record that was submitted, or the findings about that one would pass to this one."""
    edits = Edit.objects.filter(change__project=project, section__in=sections_sharing_ids(definition, section))
    removals = edits.filter(after__isnull=True).exclude(section=section, entry=entry)
    for other, pk, data, removed_in in removals.values_list("section", "entry", "before", "change__revision"):
        if not data or new_id not in ids_of(data):
            continue
        added_in = edits.filter(section=other, entry=pk).values_list("change__revision", flat=True).earliest("pk")
        between = (added_in, removed_in - 1)
        if Submission.objects.filter(review__project=project, calculation__revision__range=between).exists():
            raise id_refusal(
                f"{shown(new_id)} belonged to another {definition.model(other).noun()} in a version that was "
                f"submitted for review, and version {removed_in} removed that one. Choose another id."
            )
