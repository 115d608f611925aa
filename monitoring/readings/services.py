"""Services that add, correct and remove readings, for both the forms and the API."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, partial

from django.http import Http404

from methodologies.common.inputs import readings as inputs
from methodologies.common.inputs.stopping import MOST_FAULTS
from methodologies.common.readings import totals
from methodologies.project_file import Fault, RefusedError
from methodologies.project_file.faults import fault_at
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case, write_count, write_list, write_some
from monitoring.models import Reading
from monitoring.readings import storing
from projects.access import Actor
from projects.definition import Definition
from projects.evidence import unknown_attachments
from projects.models import Change, Project
from projects.services import ConflictError, locked, revising


@dataclass(frozen=True)
class ReadingEdit:
    """A request to add, remove or correct one reading.

    `data` is the new reading, and `replaces` is the number of the reading to remove. A correction has both.
    """

    data: object = None
    replaces: int | None = None


@dataclass(frozen=True)
class SavedReadings:
    readings: Sequence[Reading]
    change: Change | None  # None where nothing was different


def enter_readings(
    *, actor: Actor, project: Project, entered: Sequence[ReadingEdit], reason: str = ""
) -> SavedReadings:
    """Apply all of the edits as one change, or none of them.

    Raise `ConflictError` if a replaced reading is already superseded, or `RefusedError` with faults by position.
    """
    with locked(actor=actor, project=project):
        old = _standing(project, [edit.replaces for edit in entered if edit.replaces is not None])
        new = _validated(project, entered, old)
        unchanged = {
            index
            for index, reading in new.items()
            if (number := entered[index].replaces) and old[number].as_json() == _json(reading)
        }
        different = {index: edit for index, edit in enumerate(entered) if index not in unchanged}
        if not different:
            return SavedReadings(list(old.values()), None)
        new = {index: reading for index, reading in new.items() if index in different}
        replaced = [old[edit.replaces] for edit in different.values() if edit.replaces]
        summary = _summary(list(different.values()), [*map(_json, new.values()), *map(Reading.as_json, replaced)])
        with revising(actor=actor, project=project, summary=summary, reason=reason) as change:
            rows = storing.rows_for(change, list(new.values()))
            for index, row in zip(new, rows, strict=True):
                if number := entered[index].replaces:
                    row.replaces, row.source_id, row.row = number, old[number].source_id, old[number].row
                    row.as_read = old[number].as_read
            storing.write(change, rows, superseded=[reading.number for reading in replaced])
    return SavedReadings(rows, change)


@contextmanager
def unlisted() -> Iterator[None]:
    """Drop the list index from the location of each fault raised inside: `(0, "date")` becomes `("date",)`.

    Use it around `enter_readings` when the user sent a single reading and not a list.
    """
    try:
        yield
    except RefusedError as refused:
        faults = [fault_at(fault.location[1:], fault.message, None) for fault in refused.faults]
        raise RefusedError(faults) from None


def _json(reading: inputs.Reading) -> Json:
    return reading.model_dump(mode="json", exclude_defaults=True)


def _standing(project: Project, keys: Sequence[int]) -> dict[int, Reading]:
    readings = {row.number: row for row in Reading.objects.numbered(project, keys).select_related("stream")}
    if len(readings) < len(set(keys)):
        raise Http404
    if superseded_in := [reading.superseded_in for reading in readings.values() if reading.superseded_in]:
        raise ConflictError(project.changes.get(revision=max(superseded_in)))
    return readings


def _validated(project: Project, entered: Sequence[ReadingEdit], old: dict[int, Reading]) -> dict[int, inputs.Reading]:
    positions = [index for index, edit in enumerate(entered) if edit.data is not None or not edit.replaces]
    definition = Definition.of(project)
    try:
        valid = definition.readings([definition.renaming.reading(entered[index].data) for index in positions])
    except RefusedError as refusal:
        faults = [_at(positions[int(fault.location[0])], fault, skip=1) for fault in refusal.faults]
        raise RefusedError(faults) from None
    readings = dict(zip(positions, valid, strict=True))
    faults = []
    for index in (index for index, reading in readings.items() if reading.evidence):
        if len(faults) >= MOST_FAULTS:
            break
        before = old[number].as_json() if (number := entered[index].replaces) else None
        faults += [_at(index, fault) for fault in unknown_attachments(project, _json(readings[index]), before)]
    if faults:
        raise RefusedError(faults)
    return readings


def _at(position: int, fault: Fault, skip: int = 0) -> Fault:
    placed = fault_at((position, *fault.location[skip:]), fault.message, None)
    return Fault(placed.place, fault.message, fault.record, placed.location)


def _summary(entered: Sequence[ReadingEdit], readings: Sequence[Json]) -> str:
    added, removed = sum(not edit.replaces for edit in entered), sum(edit.data is None for edit in entered)
    left_out = sum(
        bool(edit.replaces and isinstance(edit.data, dict) and edit.data.get("excluded")) for edit in entered
    )
    corrected = len(entered) - added - removed - left_out
    counts = {"added": added, "corrected": corrected, "excluded": left_out, "removed": removed}
    noun = "estimated reading" if all(reading.get("estimated") for reading in readings) else "reading"
    done = write_list([f"{verb} {write_count(count, noun)}" for verb, count in counts.items() if count])
    measures = write_list(sorted({_measure_in_words(reading) for reading in readings}))
    assets = sorted({reading.get("asset", "the whole project") for reading in readings})
    whose = write_list(assets) if len(assets) <= 3 else f"{len(assets):,} assets"
    return sentence_case(f"{done} of {measures} for {whose}")


def _measure_in_words(reading: Json) -> str:
    """Return the reading's measure. A vehicle's service in kilometres or miles is what people call its distance."""
    is_distance = reading["measure"] == "service" and str(reading.get("quantity")).endswith((" km", " mi"))
    return "distance" if is_distance else str(reading["measure"])


def misfits(definition: Definition, streams: Sequence[totals.Stream]) -> Iterator[tuple[int, str, str]]:
    """Yield (index in `streams`, field, message) for each fault of a stream, such as a fuel not in `definition`.

    A stream is checked by validating a dummy reading. To save time, streams that differ only in their asset, such as
    those of all buses, are checked singly only if the first of them fails.
    """
    sections = definition.methodology.inputs.asset_sections()
    section_of = {data["id"]: section for section in sections for data in definition.entries[section].values()}
    alike: defaultdict[object, list[int]] = defaultdict(list)
    for index, stream in enumerate(streams):
        alike[(section_of[stream.asset],) if stream.asset in section_of else stream.asset, stream[1:]].append(index)
    faults_of = cache(partial(_faults_of, definition))
    for index in sorted(index for group in alike.values() if faults_of(streams[group[0]]) for index in group):
        for fault in faults_of(streams[index]):
            yield index, str(fault.location[-1]), fault.message


def _faults_of(definition: Definition, stream: totals.Stream) -> Sequence[Fault]:
    """Return the faults of `stream`, found by validating a dummy reading of it.

    The reading is validated alone, since a batch reports only a limited number of faults.
    """
    parts = {name: value for name, value in stream._asdict().items() if value}
    try:
        definition.readings([{"date": "2000-01-01", "quantity": f"0 {parts.pop('unit')}", **parts}])
    except RefusedError as refusal:
        return refusal.faults
    return []


def require_fitting_readings(change: Change) -> None:
    """Raise `RefusedError` if the change leaves a reading without its asset, fuel, meter or route."""
    project = change.project
    in_use = project.streams.filter(tally__readings__gt=0)
    touched = in_use if change.edits.exists() else in_use.filter(tally__changed_in=change.revision)
    streams = list(touched.parts().values())
    assets_by_reason: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for index, _, message in misfits(Definition.of(project), streams):
        assets_by_reason[message.partition(" Did you mean")[0]][streams[index].asset or "the project"] = None
    misfit = ((write_some(list(assets)), why) for why, assets in assets_by_reason.items())
    if faults := [
        Fault("", f"Readings of {who} would no longer fit: {why} Correct or remove them first.") for who, why in misfit
    ]:
        raise RefusedError(faults)
