"""Creation of a project from a package. Its history starts anew, and its opinions are kept only as documents."""

import tempfile
from pathlib import PurePosixPath
from typing import IO

from django.core.files import File
from django.db import transaction

from methodologies.project_file import MAX_FILE_BYTES, RefusedError, read_project
from monitoring.lifecycle.project_files import import_project
from monitoring.reports.package import archive
from projects import evidence
from projects.access import Actor
from projects.models import EvidenceFile, Organisation, Project


def import_upload(*, actor: Actor, organisation: Organisation, file: IO[bytes], file_name: str) -> Project:
    """Create a project from an uploaded project file or package. Raise `RefusedError` if it is invalid or altered."""
    actor.require_editor(organisation)
    start = file.read(2)
    if not archive.is_package(start):
        source = read_project(start + file.read(MAX_FILE_BYTES))
        return import_project(actor=actor, organisation=organisation, source=source, file_name=file_name)
    package = archive.Package(file)
    if altered := package.faults():
        raise RefusedError(altered)
    source = read_project(package.read(archive.PROJECT, MAX_FILE_BYTES))
    with transaction.atomic():
        project = import_project(actor=actor, organisation=organisation, source=source, file_name=file_name)

        def adopt(member: str, name: str) -> EvidenceFile:
            with tempfile.TemporaryFile() as copy:
                package.copy(member, copy)
                copy.flush()
                file = File(copy)
                file.size = copy.tell()
                return evidence.adopt(actor=actor, project=project, name=evidence.plain_name(name), file=file)

        for member, name in package.manifest.evidence.items():
            adopt(member, name)
        for opinion in package.manifest.opinions:
            report = adopt(opinion.report, f"imported-{PurePosixPath(opinion.report).stem}.pdf")
            project.imported_opinions.create(report=report, **opinion.model_dump(exclude={"report"}))
    return project
