"""Files of evidence, kept by their SHA-256."""

import hashlib
import logging
import os
import tempfile
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePath

from django.conf import settings
from django.core.files import File
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.http import FileResponse, Http404
from django.shortcuts import get_object_or_404

from methodologies.common.inputs.fields import Location
from methodologies.project_file import Fault, RefusedError
from methodologies.project_file.faults import fault_at, first_faults
from methodologies.trace.document import Json
from projects.access import Actor
from projects.locks import hold_evidence
from projects.models import EvidenceFile, Project

MAX_EVIDENCE_BYTES = 50 * 2**20
KINDS = "PDF, PNG, JPEG, GIF, WebP, TIFF, HEIC, XLSX, XLS, ODS, CSV or TSV"

_ZIP, _JPEG, _TIFF = (b"PK\x03\x04",), (b"\xff\xd8\xff",), (b"II*\x00", b"MM\x00*")
# What a file of each kind has near its start. Exports named .xls are often text, and so are not checked.
_MARKS: dict[str, tuple[bytes, ...]] = {
    ".pdf": (b"%PDF-",),
    ".png": (b"\x89PNG",),
    ".jpg": _JPEG,
    ".jpeg": _JPEG,
    ".gif": (b"GIF8",),
    ".webp": (b"WEBP",),
    ".tif": _TIFF,
    ".tiff": _TIFF,
    ".heic": (b"ftyp",),
    ".xlsx": (*_ZIP, b"\xd0\xcf\x11\xe0"),  # the second, with a password
    ".ods": _ZIP,
    ".xls": (b"",),
    ".csv": (b"",),
    ".tsv": (b"",),
}
SUFFIXES = tuple(_MARKS)

logger = logging.getLogger(__name__)


class StorageError(RefusedError):
    """The server's fault, so the same can be tried again. As a refusal, it lets a form keep what was typed."""

    def __init__(self, cause: OSError) -> None:
        message = f"The server cannot keep files at the moment ({cause.strerror}). Nothing was stored: try again later."
        super().__init__([Fault("", message)])


@contextmanager
def writing_files() -> Iterator[None]:
    try:
        yield
    except OSError as cause:
        logger.exception("The data folder cannot be written")
        raise StorageError(cause) from None


def path_of(sha256: str) -> Path:
    return settings.DATA_FOLDER / "evidence" / sha256[:2] / sha256


def plain_name(name: str | None) -> str:
    """A file's name, short enough to store and with nothing that could disguise it."""
    path = PurePath("".join(char for char in name or "" if not unicodedata.category(char).startswith("C")).strip())
    return path.stem[:180] + path.suffix[:20] or "file"


def upload(*, actor: Actor, project: Project, file: "UploadedFile[bytes]") -> EvidenceFile:
    """Keep the file for the project. Attaching it to something is a change of its own. Raises `RefusedError`."""
    actor.require_editing(project)
    return accept(actor=actor, project=project, file=file)


def accept(*, actor: Actor, project: Project, file: "UploadedFile[bytes]") -> EvidenceFile:
    """From anyone whose right to it has been checked."""
    name = plain_name(file.name)
    if problem := _problem(name, file):
        raise RefusedError([Fault("file", f"{name} {problem}")])
    return adopt(actor=actor, project=project, name=name, file=file)


def adopt(*, actor: Actor, project: Project, name: str, file: "File[bytes]") -> EvidenceFile:
    """A file that has passed its checks."""
    defaults = {"name": name, "size": file.size, "uploaded_by": actor.user}
    with writing_files(), _drafted(file.chunks()) as (draft, sha256), transaction.atomic():
        hold_evidence(sha256)
        path_of(sha256).parent.mkdir(exist_ok=True)
        draft.replace(path_of(sha256))
        return project.evidence_files.get_or_create(sha256=sha256, defaults=defaults)[0]


def _problem(name: str, file: "UploadedFile[bytes]") -> str:
    suffix = PurePath(name).suffix.lower()
    if not file.size:
        return "is empty."
    if file.size > MAX_EVIDENCE_BYTES:
        return f"is larger than {MAX_EVIDENCE_BYTES // 2**20} MB."
    if suffix not in _MARKS:
        return f"is not a kind of file that can be evidence. Use {KINDS}."
    start = file.read(1024)
    if not any(mark in start for mark in _MARKS[suffix]):
        return f"does not hold what its name says. Save it again as {suffix}."
    return ""


@contextmanager
def _drafted(chunks: Iterable[bytes]) -> Iterator[tuple[Path, str]]:
    """Yield a copy and its hash. A file is whole on disk before it has its name, and before any row refers to it."""
    digest, folder = hashlib.sha256(), settings.DATA_FOLDER / "evidence"
    folder.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        draft = Path(scratch, "upload")
        with draft.open("wb") as copy:
            for chunk in chunks:
                digest.update(chunk)
                copy.write(chunk)
            copy.flush()
            os.fsync(copy.fileno())
        yield draft, digest.hexdigest()


def download(project: Project, sha256: str) -> FileResponse:
    """Always as a download of no particular type, so that no browser runs it as part of this site."""
    file = get_object_or_404(project.evidence_files, sha256=sha256)
    if not path_of(file.sha256).exists():
        raise Http404
    content = path_of(file.sha256).open("rb")
    return FileResponse(content, as_attachment=True, filename=file.name, content_type="application/octet-stream")


def attachments_in(data: Json | None) -> Iterator[tuple[Location, Json]]:
    """Those of a valid entry or reading, and of its sources."""
    holders: dict[Location, Json] = {(): data or {}}
    holders |= {("sources", name): source for name, source in holders[()].get("sources", {}).items()}
    for location, holder in holders.items():
        yield from (((*location, "evidence", at), each) for at, each in enumerate(holder.get("evidence", ())))


def unknown_attachments(project: Project, data: Json | None, before: Json | None = None) -> list[Fault]:
    """Those that are new in the data, and whose files the project does not have."""
    had = {each["sha256"] for _, each in attachments_in(before)}
    new = [(location, each["sha256"]) for location, each in attachments_in(data) if each["sha256"] not in had]
    files = project.evidence_files.filter(sha256__in=[sha256 for _, sha256 in new])
    known = set(files.values_list("sha256", flat=True))
    message = "This project has no file with this hash. Upload it first."
    return first_faults(fault_at((*place, "sha256"), message, None) for place, sha256 in new if sha256 not in known)
