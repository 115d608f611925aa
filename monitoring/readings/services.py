"""Adding, correcting and removing readings. Forms and the API both come here."""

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
    """A new reading, with `data`; a removal, with `replaces`; or with both, a correction."""

    data: object = None
    replaces: int | None = None


@dataclass(frozen=True)
class SavedReadings:
    readings: Sequence[Reading]
    change: Change | None  # None where nothing was different


def enter_readings(
    *, actor: Actor, project: Project, entered: Sequence[ReadingEdit], reason: str = ""
) -> SavedReadings:
    """All or nothing. Raises `ConflictError`, or `RefusedError` with faults by position in `entered`."""
    with locked(actor=actor, project=project):
        old = _standing(project, [each.replaces for each in entered if each.replaces is not None])
        new = _validated(project, entered, old)
        same = {
            at
            for at, reading in new.items()
            if (number := entered[at].replaces) and old[number].as_json() == _json(reading)
        }
        different = {at: each for at, each in enumerate(entered) if at not in same}
        if not different:
            return SavedReadings(list(old.values()), None)
        new = {at: reading for at, reading in new.items() if at in different}
        replaced = [old[each.replaces] for each in different.values() if each.replaces]
        summary = _summary(list(different.values()), [*map(_json, new.values()), *map(Reading.as_json, replaced)])
        with revising(actor=actor, project=project, summary=summary, reason=reason) as change:
            rows = storing.rows_for(change, list(new.values()))
            for at, row in zip(new, rows, strict=True):
                if number := entered[at].replaces:
                    row.replaces, row.source_id, row.row = number, old[number].source_id, old[number].row
                    row.as_read = old[number].as_read
            storing.write(change, rows, superseded=[reading.number for reading in replaced])
    return SavedReadings(rows, change)


@contextmanager
def unlisted() -> Iterator[None]:
    """Around the entry of one reading: its faults lose their position in the list."""
    try:
        yield
    except RefusedError as refused:
        faults = [fault_at(fault.location[1:], fault.message, None) for fault in refused.faults]
        raise RefusedError(faults) from None


def _json(reading: inputs.Reading) -> Json:
    return reading.model_dump(mode="json", exclude_defaults=True)


def _standing(project: Project, keys: Sequence[int]) -> dict[int, Reading]:
    readings = {each.number: each for each in Reading.objects.numbered(project, keys).select_related("stream")}
    if len(readings) < len(set(keys)):
        raise Http404
    if gone := [reading.superseded_in for reading in readings.values() if reading.superseded_in]:
        raise ConflictError(project.changes.get(revision=max(gone)))
    return readings


def _validated(project: Project, entered: Sequence[ReadingEdit], old: dict[int, Reading]) -> dict[int, inputs.Reading]:
    positions = [at for at, each in enumerate(entered) if each.data is not None or not each.replaces]
    try:
        valid = Definition.of(project).readings([entered[at].data for at in positions])
    except RefusedError as refusal:
        faults = [_at(positions[int(fault.location[0])], fault, skip=1) for fault in refusal.faults]
        raise RefusedError(faults) from None
    readings = dict(zip(positions, valid, strict=True))
    faults = []
    for at in (at for at, reading in readings.items() if reading.evidence):
        if len(faults) >= MOST_FAULTS:
            break
        before = old[number].as_json() if (number := entered[at].replaces) else None
        faults += [_at(at, fault) for fault in unknown_attachments(project, _json(readings[at]), before)]
    if faults:
        raise RefusedError(faults)
    return readings


def _at(position: int, fault: Fault, skip: int = 0) -> Fault:
    placed = fault_at((position, *fault.location[skip:]), fault.message, None)
    return Fault(placed.place, fault.message, fault.record, placed.location)


def _summary(entered: Sequence[ReadingEdit], readings: Sequence[Json]) -> str:
    added, removed = sum(not each.replaces for each in entered), sum(each.data is None for each in entered)
    left_out = sum(
        bool(each.replaces and isinstance(each.data, dict) and each.data.get("excluded")) for each in entered
    )
    corrected = len(entered) - added - removed - left_out
    counts = {"added": added, "corrected": corrected, "left out": left_out, "removed": removed}
    noun = "estimated reading" if all(reading.get("estimated") for reading in readings) else "reading"
    done = write_list([f"{verb} {write_count(count, noun)}" for verb, count in counts.items() if count])
    measures = write_list(sorted({reading["measure"] for reading in readings}))
    assets = sorted({reading.get("asset", "the whole project") for reading in readings})
    whose = write_list(assets) if len(assets) <= 3 else f"{len(assets):,} assets"
    return sentence_case(f"{done} of {measures} for {whose}")


def misfits(definition: Definition, streams: Sequence[totals.Stream]) -> Iterator[tuple[int, str, str]]:
    """Why readings of those streams would be invalid: each stream's position, the key at fault and the message.

    One made-up reading stands for all streams that differ only in an asset of the same list.
    """
    sections = definition.methodology.inputs.asset_sections()
    section_of = {data["id"]: section for section in sections for data in definition.entries[section].values()}
    alike: defaultdict[object, list[int]] = defaultdict(list)
    for at, stream in enumerate(streams):
        alike[(section_of[stream.asset],) if stream.asset in section_of else stream.asset, stream[1:]].append(at)
    faults_of = cache(partial(_faults_of, definition))
    for at in sorted(at for group in alike.values() if faults_of(streams[group[0]]) for at in group):
        for fault in faults_of(streams[at]):
            yield at, str(fault.location[-1]), fault.message


def _faults_of(definition: Definition, stream: totals.Stream) -> Sequence[Fault]:
    """Check one stream by itself, since the checking of a list stops once it has enough faults."""
    parts = {name: value for name, value in stream._asdict().items() if value}
    try:
        definition.readings([{"date": "2000-01-01", "quantity": f"0 {parts.pop('unit')}", **parts}])
    except RefusedError as refusal:
        return refusal.faults
    return []


def require_fitting_readings(change: Change) -> None:
    """No change may leave a reading without its asset, fuel, meter or route."""
    project = change.project
    in_use = project.streams.filter(tally__readings__gt=0)
    touched = in_use if change.edits.exists() else in_use.filter(tally__changed_in=change.revision)
    streams = list(touched.parts().values())
    whose: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for at, _, message in misfits(Definition.of(project), streams):
        whose[message.partition(" Did you mean")[0]][streams[at].asset or "the project"] = None
    said = ((write_some(list(assets)), why) for why, assets in whose.items())
    if faults := [
        Fault("", f"Readings of {who} would no longer fit: {why} Correct or remove them first.") for who, why in said
    ]:
        raise RefusedError(faults)
