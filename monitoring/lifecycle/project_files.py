"""Import of a project from a project file, and export to one."""

import json

from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from methodologies.common.inputs import project as inputs
from methodologies.project_file import write_project
from methodologies.trace.document import Json
from monitoring.calculations.recalculation import source_of
from monitoring.models import Reading
from monitoring.readings import storing
from projects.access import Actor
from projects.creation import creating
from projects.evidence import plain_name
from projects.models import Organisation, Project


def import_project(
    *, actor: Actor, organisation: Organisation, source: inputs.Project, file_name: str = "the posted file"
) -> Project:
    file_name = plain_name(file_name)
    summary = f"Imported the project from {file_name}"
    with creating(actor=actor, organisation=organisation, source=source, summary=summary) as change:
        rows, file = storing.rows_for(change, source.readings), change.sources.create(name=file_name)
        for position, reading in enumerate(rows, start=1):
            reading.source, reading.row = file, position
        storing.write(change, rows)
    return change.project


def export_project(project: Project, version: int | None = None, through: int | None = None) -> Json:
    """Return the project file as of revision `version`, which is the newest by default.

    `through` limits the monitoring periods: with 2, the file has only the first two.
    """
    project.refresh_from_db(fields=["revision"])
    if version and version > project.revision:
        raise Http404
    source = source_of(project.at(version or project.revision), through)
    readings = Reading.objects.at(project, version or project.revision).select_related("stream").order_by("number")
    return write_project(source) | {"readings": [reading.as_json() for reading in readings.iterator()]}


def download(project: Project, version: int | None = None, through: int | None = None) -> HttpResponse:
    document = export_project(project, version, through)
    name = f"{slugify(document['name'])[:80] or 'project'}{f'-version-{version}' if version else ''}.json"
    return HttpResponse(
        file_text(document),
        content_type="application/json",
        headers={"Content-Disposition": content_disposition_header(as_attachment=True, filename=name)},
    )


def file_text(document: Json) -> str:
    """Return the project file as JSON with one entry to a line, which is easy to search and to compare."""
    encode = json.JSONEncoder(ensure_ascii=False).encode

    def write(value: object) -> str:
        if isinstance(value, list) and value:
            return "[\n    " + ",\n    ".join(map(encode, value)) + "\n  ]"
        return encode(value)

    return "{\n" + ",\n".join(f"  {encode(key)}: {write(value)}" for key, value in document.items()) + "\n}\n"
