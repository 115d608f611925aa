"""Turning a file's JSON into a validated project, and back."""

from collections.abc import Iterator, Sequence
from typing import Any

from pydantic import TypeAdapter, ValidationError

from methodologies.common.inputs.fields import Location, shown
from methodologies.common.inputs.index import Index
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.readings import Reading
from methodologies.common.inputs.stopping import collection_adapter
from methodologies.common.requirements.parameters import source_faults
from methodologies.project_file.decoding import MAX_FILE_BYTES, decode
from methodologies.project_file.faults import Fault, RefusedError, fault_at, faults_of, first_faults
from methodologies.registry import METHODOLOGIES, find_methodology, methodology_of, versions_of
from methodologies.trace.document import Json
from methodologies.trace.wording import write_list

MOST_ENTRIES, MOST_PERIODS, MOST_PLANS = 100_000, 240, 100


def read_project(content: bytes, most: int = MAX_FILE_BYTES) -> Project:
    """Return the project in a file's bytes, or raise `RefusedError`."""
    document, faults = decode(content, most)
    try:
        project = validate_project(document)
    except RefusedError as refusal:
        raise RefusedError([*faults, *refusal.faults]) from None
    if faults:
        raise RefusedError(faults)
    return project


def validate_project(document: Any) -> Project:
    """Return the project in a file's parsed JSON, or raise `RefusedError`."""
    if not isinstance(document, dict):
        raise RefusedError([Fault("file", "A project file is one JSON object, in curly brackets.")])
    document = {key: value for key, value in document.items() if key not in Project.skipped}
    if too_many := list(_too_many(document)):
        raise RefusedError(too_many)
    model, faults = _model_for(document)
    if model is Project:
        # Assets and readings mean nothing without a methodology, but the rest can still be checked.
        document = {key: value for key, value in document.items() if key in Project.model_fields}
        document |= {"methodology": "", "readings": []}
    try:
        project = model.model_validate(document, context=Index(document))
    except ValidationError as error:
        raise RefusedError([*faults, *faults_of(error, model, document)]) from None
    faults = faults or first_faults(fault_at(location, message, document) for location, message in _misfits(project))
    if faults:
        raise RefusedError(faults)
    return project


def validate_readings(project: Project, index: Index, readings: Sequence[object]) -> list[Reading]:
    """Parse raw `readings` for a valid project, looking up ids in `index`, or raise `RefusedError`.

    Each fault's place starts with the reading's position in the list, such as "[3].quantity".
    """
    kind = project.reading_type()
    adapter: TypeAdapter[list[Reading]] = collection_adapter(list[kind])  # type: ignore[valid-type]
    try:
        return adapter.validate_python(readings, context=index)
    except ValidationError as error:
        raise RefusedError(faults_of(error, kind, readings)) from None


def _too_many(document: Json) -> Iterator[Fault]:
    for key, entries in document.items():
        most = MOST_PERIODS if key == "periods" else MOST_ENTRIES
        if key.startswith("planned_"):
            most = MOST_PLANS
        if key != "readings" and isinstance(entries, list) and len(entries) > most:
            yield fault_at((key,), f"This list has {len(entries):,} entries, and may have up to {most:,}.", None)


def _misfits(project: Project) -> Iterator[tuple[Location, str]]:
    """Yield a fault for each source or declaration that is unknown to the methodology, or lacks a needed reason."""
    methodology = methodology_of(project)
    yield from source_faults(project, methodology.parameters)
    known = [requirement.id for requirement in methodology.requirements]
    for position, declaration in enumerate(project.declarations):
        if declaration.id not in known:
            yield ("declarations", position, "id"), f"This is not a requirement. Use one of: {', '.join(known)}."


def write_project(project: Project) -> Json:
    """Serialise the project as a project file's JSON, omitting keys that have their default value."""
    document = project.model_dump(mode="json", exclude_defaults=True)
    readings = document.pop("readings")
    return document | {"readings": readings}


def _model_for(document: Json) -> tuple[type[Project], list[Fault]]:
    """Return the class that validates the document, and a fault if its methodology or that version is unknown."""
    code, version = document.get("methodology"), document.get("methodology_version")
    if methodology := find_methodology(code, version):
        return methodology.inputs, []
    if versions := versions_of(code):
        known = write_list([f"“{offered.text.version}”" for offered in versions], "or")
        message = f"Version {shown(version)} of {code} cannot be calculated. Use {known}."
        return versions[0].inputs, [Fault("methodology_version", message)]
    problem = "This key is required." if code is None else f"{shown(code)} is not known."
    known = write_list(list(dict.fromkeys(offered.text.code for offered in METHODOLOGIES)), "or")
    return Project, [Fault("methodology", f"{problem} Use {known}.")]
