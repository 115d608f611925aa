"""Undoing a change, as a new change."""

from collections import defaultdict
from collections.abc import Sequence

from monitoring.models import Reading
from monitoring.readings import supersede
from projects.access import Actor
from projects.definition import Definition, refusal
from projects.entries import checked_edits, write_edits
from projects.models import Change, Edit, Project
from projects.services import locked, revising


def revert(*, actor: Actor, change: Change, reason: str = "") -> Change:
    """Raises `RefusedError` where it would also undo later work, or leave the project invalid."""
    project, revision = change.project, change.revision
    with locked(actor=actor, project=project):
        if revision == 1:
            raise refusal("The first version has nothing before it.")
        edits = _edits_back(project, list(change.edits.order_by("pk")))
        came, went = (
            list(find(project, revision - 1, revision).select_related("stream").order_by("pk"))
            for find in (Reading.objects.came, Reading.objects.went)
        )
        if not (edits or came or went):
            raise refusal("This version changed no entry and no reading.")
        standing = _standing_twins(project, revision, came, went)
        summary = f"Reverted version {revision} ({change.summary})"
        with revising(actor=actor, project=project, summary=summary, reason=reason) as reverted:
            write_edits(reverted, edits)
            supersede(reverted, list(standing.values()))
            correction_of = {reading.replaces: standing[reading.pk] for reading in came}
            for reading in went:
                reading.replaces, reading.pk = correction_of.get(reading.pk), None
                reading.added_in, reading.superseded_in, reading.row = reverted.revision, None, None
            Reading.objects.bulk_create(went, batch_size=5000)
    return reverted


def _edits_back(project: Project, edits: Sequence[Edit]) -> list[Edit]:
    definition = Definition.of(project)
    back = {(edit.section, edit.entry): edit.before for edit in edits}
    for edit in edits:
        if definition.entries[edit.section].get(edit.entry) != edit.after:
            title = definition.model(edit.section).title_of(edit.after or edit.before)
            raise refusal(f"{title} has been changed again since. Revert that first, or change it by hand.")
    return checked_edits(definition, back) if back else []


def _standing_twins(project: Project, revision: int, came: list[Reading], went: list[Reading]) -> dict[int, int]:
    """For each reading that came: itself or, where later changes have cancelled out, the row that says the same."""
    twins: defaultdict[tuple[object, ...], list[int]] = defaultdict(list)
    streams = {reading.stream_id for reading in (*came, *went)}
    for reading in Reading.objects.standing(project).filter(added_in__gt=revision).iterator():
        if reading.stream_id in streams:
            twins[reading.content].append(reading.pk)
    standing = {}
    for reading in came:
        if reading.superseded_in and not twins[reading.content]:
            raise refusal(
                f"the reading {reading} has been changed again since, in version {reading.superseded_in}. "
                "Revert that first, or change it by hand."
            )
        standing[reading.pk] = twins[reading.content].pop() if reading.superseded_in else reading.pk
    for reading in went:
        if twins[reading.content]:
            raise refusal(f"the reading {reading} has been entered again since, and would count twice.")
    return standing
