"""Reversal of a change, which is recorded as a new change."""

from collections.abc import Sequence

import polars as pl
from django.db.models import Q

from methodologies.trace.document import Json
from monitoring.lifecycle.renaming import edits_to_rename_back, is_renaming, store_renaming
from monitoring.models import Reading, among
from monitoring.readings import storing
from monitoring.readings.bulk import frame_of, paired
from monitoring.readings.moving import in_renamed_streams
from monitoring.readings.overlaps import overlapping, with_subjects
from monitoring.values.amount_columns import AMOUNT
from projects.access import Actor
from projects.definition import Definition, Key, refusal
from projects.entries import checked_edits, write_edits
from projects.models import Change, Edit, Project
from projects.services import locked, revising

_CONTENT = ("stream_id", "start", "end", "is_interval", "amount", "evidence", "excluded", "estimated")


def revert(*, actor: Actor, change: Change, reason: str = "") -> Change:
    """Undo a change. Raise `RefusedError` if that would also undo later work, or leave the project invalid."""
    project, revision = change.project, change.revision
    with locked(actor=actor, project=project):
        if revision == 1:
            raise refusal("The first version has nothing before it.")
        if change.is_undone:
            raise refusal("This version has been reverted already.")
        made, summary = list(change.edits.order_by("pk")), f"Reverted version {revision} ({change.summary})"
        if made and is_renaming(made[0]):
            edits = edits_to_rename_back(project, made[0])
            with revising(actor=actor, project=project, summary=summary, reason=reason, reverts=change) as reverted:
                store_renaming(reverted, edits)
            return reverted
        definition = Definition.of(project)
        edits = _edits_back(definition, made)
        came, went = (
            in_renamed_streams(
                project, frame_of(find(project, revision - 1, revision)), definition.renaming
            ).with_columns(AMOUNT)
            for find in (Reading.objects.came, Reading.objects.went)
        )
        if not (edits or len(came) or len(went)):
            raise refusal("This version changed no entry and no reading.")
        standing = _taken_back(change, came, went)
        with revising(actor=actor, project=project, summary=summary, reason=reason, reverts=change) as reverted:
            write_edits(reverted, edits)
            storing.write(reverted, went.drop("number", "superseded_in", "amount"), superseded=standing)
    return reverted


def _with_present_ids(definition: Definition, edit: Edit, data: Json | None) -> Json | None:
    """Return one side of an edit as it would be if the records that have been renamed since had had their ids then."""
    if data is None:
        return None
    translated = definition.translated(edit.section, data, definition.renaming)
    present = definition.entries[edit.section].get(edit.entry)
    if present is None:  # a removed record comes back under its own id, or not at all
        return translated | {key: data[key] for key in ("id",) if key in data}
    return translated | {key: present[key] for key in ("former_ids",) if key in present}


def _edits_back(definition: Definition, edits: Sequence[Edit]) -> list[Edit]:
    back: dict[Key, Json | None] = {}
    for edit in edits:
        back[edit.section, edit.entry] = _with_present_ids(definition, edit, edit.before)
        if definition.entries[edit.section].get(edit.entry) != _with_present_ids(definition, edit, edit.after):
            title = definition.model(edit.section).title_of(edit.after or edit.before)
            raise refusal(f"{title} has been changed again since. Revert that first, or change it by hand.")
    return checked_edits(definition, back) if back else []


def _taken_back(change: Change, came: pl.DataFrame, went: pl.DataFrame) -> list[int]:
    """Return the numbers of the current readings to remove in order to revert `change`.

    `came` and `went` are the readings that it added and removed. If one of `came` was later edited and then restored,
    the restored copy is removed in its place. Reverting an import also removes corrections of its readings. Raise
    `RefusedError` if the revert conflicts with a later change.
    """
    project = change.project
    standing = Reading.objects.standing(project)
    since = frame_of(Reading.objects.came(project, change.revision, project.revision)).with_columns(AMOUNT)
    if change.sources.exists():
        _require_unreplaced(change, came)
        # An import's readings go with it, also those that have been corrected or excluded by hand. Where it corrected
        # a reading itself, as an edited export does, the correction has the source of the original.
        own = (
            Q(source__change=change) | Q(added_in=change.revision) | Q(first_number__in=among(came["number"].to_list()))
        )
        keys = pl.Series(list(standing.filter(own).values_list("number", flat=True)), dtype=pl.Int64)
    else:
        gone = paired(came.filter(pl.col("superseded_in").is_not_null()), since, _CONTENT)
        for number, version in gone.filter(pl.col("twin").is_null()).select("number", "superseded_in").head(1).rows():
            raise refusal(
                f"the reading {_named(project, number)} has been changed again since, in version {version}. "
                "Revert that first, or change it by hand."
            )
        keys = pl.concat([came.filter(pl.col("superseded_in").is_null())["number"], gone["twin"]])
    staying = since.filter(~pl.col("number").is_in([*keys, *_only_renamed(change)]))
    streams = project.streams.parts()
    for number in (
        went["number"].filter(overlapping(with_subjects(went, streams), with_subjects(staying, streams))).head(1)
    ):
        raise refusal(
            f"another reading has been entered since for the days of {_named(project, number)}, and both would "
            "count. Remove that first, or change it by hand."
        )
    return keys.to_list()


def _only_renamed(change: Change) -> list[int]:
    """Return the numbers of the readings that stood after `change`, and have only got another id since."""
    project = change.project
    copies = Reading.objects.came(project, change.revision, project.revision).filter(first_number__isnull=False)
    by_identity = dict(copies.values_list("first_number", "number"))
    if not by_identity:
        return []
    went = Reading.objects.went(project, change.revision, project.revision).values_list("first_number", "number")
    return [copy for first, number in went if (copy := by_identity.get(first or number))]


def _named(project: Project, number: int) -> Reading:
    return Reading.objects.numbered(project, [number]).get()


def _require_unreplaced(change: Change, came: pl.DataFrame) -> None:
    project, superseded = change.project, came.filter(pl.col("superseded_in").is_not_null())
    if superseded.is_empty():
        return
    renamed = Reading.objects.filter(
        stream__in=project.streams.listed(), first_number__in=among(superseded["number"].to_list())
    )
    revisions = {*superseded["superseded_in"], *renamed.values_list("superseded_in", flat=True).distinct()}
    later = project.changes.filter(revision__in=among([revision for revision in revisions if revision]))
    for replacement in later.filter(sources__isnull=False).distinct():
        if not replacement.is_undone:
            raise refusal(f"The import of version {replacement.revision} has replaced some of it. Undo that first.")
