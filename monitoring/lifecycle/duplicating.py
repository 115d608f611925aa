"""Duplicating a project, as the start of a similar one or as a place to try changes."""

from enum import StrEnum

import polars as pl

from methodologies.common.inputs.base import EntryInput
from methodologies.common.inputs.specs import Step
from methodologies.project_file import validate_project, write_project
from methodologies.trace.document import Json
from monitoring.lifecycle.copying import copy_evidence, copy_readings, hashes_in, with_evidence_of
from monitoring.models import Period, Reading, Source, among
from monitoring.readings.bulk import frame_of
from projects.access import Actor
from projects.creation import creating
from projects.definition import Definition, inputs_of, refusal, sections_of
from projects.duplicates import as_pattern
from projects.models import Change, Declaration, Details, Entry, Project, Record
from projects.services import locked

# A validation registers the estimate, and an answer explains a warning to the original's verifier.
_NEVER_COPIED = ("answers", "registered_estimate")


class Extent(StrEnum):
    """How much of a project its duplicate gets besides the design."""

    DESIGN = "design"
    SIMILAR_ASSETS = "similar_assets"  # without their identifiers, since they stand for other assets
    SAME_ASSETS = "same_assets"  # with their identifiers, so that claiming them twice is noticed
    READINGS = "readings"  # the same assets, and all that was monitored


def duplicate(
    *, actor: Actor, project: Project, name: str, extent: Extent, evidence: bool, declarations: bool
) -> Project:
    """Create a duplicate of the project in its organisation, or raise `RefusedError`.

    The duplicate has none of its original's history, reviews or answers to warnings. If it has the same assets, it
    remembers that, so that the two cannot both claim them.
    """
    actor.require_adding(project.organisation)
    with locked(actor=actor, project=project):
        if project.organisation.projects.filter(details__name=name).exists():
            raise refusal(f"There is already a project named “{name}”. Choose another name.")
        document = write_project(_copied(Definition.of(project), extent, declarations).validated())
        if not evidence:
            document = with_evidence_of(document, ())
        source = validate_project(document | {"name": name})
        summary = f"Duplicated from version {project.revision} of “{project}”"
        with creating(actor=actor, organisation=project.organisation, source=source, summary=summary) as change:
            files = hashes_in(document)
            if extent in (Extent.SAME_ASSETS, Extent.READINGS):
                Project.objects.filter(pk=change.project.pk).update(assets_from=project.assets_from or project.pk)
            if extent is Extent.READINGS:
                files |= _copy_all_readings(project, change, evidence)
            copy_evidence(project, change.project, only=files)
    return change.project


def _copied(definition: Definition, extent: Extent, declarations: bool) -> Definition:
    """Return the entries that the duplicate gets."""
    dropped = {*_NEVER_COPIED} if declarations else {*_NEVER_COPIED, Declaration.section}
    entries: dict[str, dict[int, Json]] = {section: {} for section in definition.entries}
    for section, model in sections_of(definition.methodology).items():
        inputs = inputs_of(definition.methodology, model)
        if section not in dropped and _is_within(model, inputs, extent):
            by_pk = definition.entries[section]
            entries[section] = {pk: _adapted(model, inputs, data, extent) for pk, data in by_pk.items()}
    if extent is not Extent.READINGS:
        # Deliveries in the crediting period are monitored data. Earlier ones set the baseline's values.
        start = str(definition.validated().crediting_period.start)
        entries["deliveries"] = {pk: data for pk, data in entries["deliveries"].items() if data["date"] < start}
    return Definition(definition.methodology, entries)


def _is_within(model: type[Entry], inputs: type[EntryInput], extent: Extent) -> bool:
    if inputs.step in (Step.ASSETS, Step.METERS):
        if extent is Extent.SIMILAR_ASSETS:
            # Calibrations, route changes, sales and scrapped units are facts about the original's own assets.
            return issubclass(model, Record)
        return extent is not Extent.DESIGN
    is_monitored = inputs.step is Step.MONITORING and model is not Period  # such as invoices
    return extent is Extent.READINGS or not is_monitored


def _adapted(model: type[Entry], inputs: type[EntryInput], data: Json, extent: Extent) -> Json:
    if model is Details and "narrative" in data:
        # The scheme's reference number is the original's.
        return data | {"narrative": {key: text for key, text in data["narrative"].items() if key != "reference"}}
    if model is Period and extent is not Extent.READINGS:
        return {"start": data["start"], "end": data["end"]}
    return as_pattern(inputs, data) if extent in (Extent.DESIGN, Extent.SIMILAR_ASSETS) else data


def _copy_all_readings(original: Project, change: Change, evidence: bool) -> set[str]:
    """Copy the present readings. Return the hashes of their evidence and of the files that they were imported from."""
    streams = original.streams.parts()
    readings = Reading.objects.filter(stream__in=among(streams), superseded_in=None)
    rows = frame_of(readings)
    if not evidence:
        copy_readings(change, streams, rows.with_columns(evidence=pl.lit(None, pl.String)))
        return set()
    copy_readings(change, streams, rows)
    attached = readings.filter(evidence__isnull=False).values("evidence")
    return hashes_in(list(attached)) | set(Source.objects.filter(change=change).values_list("sha256", flat=True))
