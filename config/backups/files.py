"""The files that the database refers to, and the message that lists the missing or altered ones."""

import json
from dataclasses import dataclass
from pathlib import Path
from uuid import UUID

from django.conf import settings
from django.db import connection

from methodologies.trace.wording import write_count
from monitoring.models import Import
from projects.evidence import path_of

MOST_LISTED = 20

# These name only columns that release 1 has, since the database may not have been migrated yet.
_IMPORTS = """
    SELECT item.id, item.files, item.change_id, details.name FROM monitoring_import item
    LEFT JOIN projects_details details ON details.project_id = item.project_id ORDER BY item.id
"""
_EVIDENCE = """
    SELECT file.sha256, file.name, details.name FROM projects_evidencefile file
    LEFT JOIN projects_details details ON details.project_id = file.project_id ORDER BY file.id
"""


@dataclass(frozen=True)
class NamedFile:
    """A file in the data folder that a database row refers to: evidence, an upload or an import's rejected rows."""

    path: Path
    sha256: str | None  # None for an import's rejected rows, which have no hash and need not exist
    name: str
    project: str | None

    @property
    def member(self) -> str:
        """Return the file's name in the zip file, which is its path within the data folder."""
        return self.path.relative_to(settings.DATA_FOLDER).as_posix()


Faults = dict[NamedFile, str]  # each says what is wrong, such as "is missing"


def named_files() -> list[NamedFile]:
    """List every file that the database refers to.

    Imports' files come first, so that a backup copies them before the running server can delete them.
    """
    files = []
    with connection.cursor() as cursor:
        cursor.execute(_IMPORTS)
        for import_id, uploads, change_id, project in cursor.fetchall():
            item = Import(pk=UUID(str(import_id)))
            files.append(NamedFile(item.rejected_path, None, item.rejected_path.name, project))
            if change_id is None:  # once an import is stored, its uploads are evidence
                for position, upload in enumerate(json.loads(uploads)):
                    files.append(NamedFile(item.upload_path(position), upload["sha256"], upload["name"], project))
        cursor.execute(_EVIDENCE)
        files += [NamedFile(path_of(sha256), sha256, name, project) for sha256, name, project in cursor.fetchall()]
    return files


def list_faults(faults: Faults) -> str:
    """Return a count of the faulty files, and a line for each of the first few."""
    lines = [f"{write_count(len(faults), 'file is', 'files are')} missing or altered:"]
    for file, fault in list(faults.items())[:MOST_LISTED]:
        lines.append(f"  {file.name} of the project “{file.project}” {fault}: {file.member}")
    if len(faults) > MOST_LISTED:
        lines.append(f"  and {len(faults) - MOST_LISTED:,} more")
    return "\n".join(lines)
