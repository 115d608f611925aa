"""Freezing of the ex-ante estimate when a project is validated."""

from monitoring.models import State
from monitoring.submissions.snapshot import SubmissionSnapshot
from projects.access import Actor
from projects.definition import Definition, refusal
from projects.entries import NEW, checked_edits, write_edits
from projects.models import Change, EstimatedStretch
from projects.services import recording

_SECTION = EstimatedStretch.section


def freeze_estimate(actor: Actor, frozen: SubmissionSnapshot) -> None:
    """Save the validated estimate as the project's `registered_estimate`. Make a revision only if that changes it.

    Every exported project file then includes the estimate, so periods are compared with the same one everywhere.
    """
    project, estimate = frozen.present, frozen.calculation.result["estimate"]
    definition = Definition.of(project)
    registered = list(frozen.definition.entries[_SECTION].values())
    rows = registered or (estimate["stretches"] if estimate else [])
    if rows != list(definition.entries[_SECTION].values()):
        removals = {(_SECTION, pk): None for pk in definition.entries[_SECTION]}
        edits = checked_edits(definition, removals | {(_SECTION, NEW + index): row for index, row in enumerate(rows)})
        with recording(actor=actor, project=project, summary="Froze the validated estimate") as change:
            write_edits(change, edits)


def require_estimate_unchanged(change: Change) -> None:
    if (
        change.edits.filter(section=_SECTION).exists()
        and change.project.reviews.filter(period=None, state=State.POSITIVE).exists()
    ):
        raise refusal("The estimate was frozen at the validation, and cannot change.")
