"""Freezing of the ex-ante estimate when a project is validated."""

from methodologies.trace.document import Json
from monitoring.models import State
from monitoring.submissions.snapshot import SubmissionSnapshot
from projects.access import Actor
from projects.definition import Definition, refusal
from projects.entries import NEW, checked_edits, write_edits
from projects.models import Change, Edit, EstimatedStretch, Project
from projects.services import recording

_SECTION = EstimatedStretch.section


def entered_estimate(frozen: SubmissionSnapshot) -> list[Json]:
    """Return the registered estimate that a submission had among its inputs, as from a project design document."""
    return list(frozen.definition.entries[_SECTION].values())


def estimate_of(frozen: SubmissionSnapshot) -> list[Json]:
    """Return a submission's estimate: the one that was entered, or else the one that its plan gives."""
    calculated = frozen.calculation.result["estimate"]
    return entered_estimate(frozen) or (calculated["stretches"] if calculated else [])


def estimate_edits(project: Project, rows: list[Json]) -> list[Edit]:
    """Return the edits that make `rows` the project's registered estimate, or none if they are already."""
    definition = Definition.of(project)
    if rows == list(definition.entries[_SECTION].values()):
        return []
    removals = {(_SECTION, pk): None for pk in definition.entries[_SECTION]}
    return checked_edits(definition, removals | {(_SECTION, NEW + index): row for index, row in enumerate(rows)})


def freeze_estimate(actor: Actor, frozen: SubmissionSnapshot) -> None:
    """Save the validated estimate as the project's `registered_estimate`. Make a revision only if that changes it.

    Every exported project file then includes the estimate, so periods are compared with the same one everywhere.
    """
    if edits := estimate_edits(frozen.present, estimate_of(frozen)):
        with recording(actor=actor, project=frozen.present, summary="Froze the validated estimate") as change:
            write_edits(change, edits)


def require_estimate_unchanged(change: Change) -> None:
    if (
        change.edits.filter(section=_SECTION).exists()
        and change.project.reviews.filter(period=None, state=State.POSITIVE).exists()
    ):
        raise refusal("The estimate was frozen at the validation, and cannot change.")
