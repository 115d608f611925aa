"""Storing and serving evidence files, which are kept under their SHA-256 hashes."""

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
KINDS = "PDF, DOCX, DOC, ODT, RTF, PNG, JPEG, GIF, WebP, TIFF, HEIC, XLSX, XLS, ODS, CSV or TSV"

_OLE = (b"\xd0\xcf\x11\xe0",)  # an older Office file, or a newer one with a password
_RTF = (b"{\\rtf",)
_ZIP, _JPEG, _TIFF = (b"PK\x03\x04",), (b"\xff\xd8\xff",), (b"II*\x00", b"MM\x00*")
# The magic bytes near the start of each kind of file. Exports named .xls are often text, and so are not checked.
_MARKS: dict[str, tuple[bytes, ...]] = {
    ".pdf": (b"%PDF-",),
    ".docx": (*_ZIP, *_OLE),
    ".doc": (*_OLE, *_RTF),
    ".odt": _ZIP,
    ".rtf": _RTF,
    ".png": (b"\x89PNG",),
    ".jpg": _JPEG,
    ".jpeg": _JPEG,
    ".gif": (b"GIF8",),
    ".webp": (b"WEBP",),
    ".tif": _TIFF,
    ".tiff": _TIFF,
    ".heic": (b"ftyp",),
    ".xlsx": (*_ZIP, *_OLE),
    ".ods": _ZIP,
    ".xls": (b"",),
    ".csv": (b"",),
    ".tsv": (b"",),
}
SUFFIXES = tuple(_MARKS)

logger = logging.getLogger(__name__)


class StorageError(RefusedError):
    """A file could not be written, as on a full disk. It is a `RefusedError` so that forms keep the user's input."""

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
    """Return a file's name, cut short enough to store and without control characters that could disguise it."""
    path = PurePath("".join(char for char in name or "" if not unicodedata.category(char).startswith("C")).strip())
    return path.stem[:180] + path.suffix[:20] or "file"


def upload(*, actor: Actor, project: Project, file: "UploadedFile[bytes]") -> EvidenceFile:
    """Store an editor's file as evidence, or raise `RefusedError`. Attaching it to an entry is a separate change."""
    actor.require_editing(project)
    return accept(actor=actor, project=project, file=file)


def accept(*, actor: Actor, project: Project, file: "UploadedFile[bytes]") -> EvidenceFile:
    """Check a file's size and kind and store it, or raise `RefusedError`. The caller checks the actor's rights."""
    name = plain_name(file.name)
    if problem := _problem(name, file):
        raise RefusedError([Fault("file", f"{name} {problem}")])
    return adopt(actor=actor, project=project, name=name, file=file)


def adopt(*, actor: Actor, project: Project, name: str, file: "File[bytes]") -> EvidenceFile:
    """Store a file that has already passed its checks as evidence of the project."""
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
    """Write `chunks` to a temporary file, and yield its path and SHA-256. It is fsynced, so it is safe to rename."""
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
    """Serve an evidence file as an `application/octet-stream` attachment, so that no browser runs scripts in it."""
    file = get_object_or_404(project.evidence_files, sha256=sha256)
    if not path_of(file.sha256).exists():
        raise Http404
    content = path_of(file.sha256).open("rb")
    return FileResponse(content, as_attachment=True, filename=file.name, content_type="application/octet-stream")


def attachments_in(data: Json | None) -> Iterator[tuple[Location, Json]]:
    """Yield the path and JSON of each evidence file that is attached to `data`, a valid entry or reading.

    Files are listed under `evidence`, and for a parameter's source under `sources.NAME.evidence`.
    """
    holders: dict[Location, Json] = {(): data or {}}
    holders |= {("sources", name): source for name, source in holders[()].get("sources", {}).items()}
    for location, holder in holders.items():
        yield from (((*location, "evidence", index), file) for index, file in enumerate(holder.get("evidence", ())))


def unknown_attachments(project: Project, data: Json | None, before: Json | None = None) -> list[Fault]:
    """Return a fault for each attachment in `data` that was never uploaded to the project. Skip those in `before`."""
    old = {file["sha256"] for _, file in attachments_in(before)}
    new = [(location, file["sha256"]) for location, file in attachments_in(data) if file["sha256"] not in old]
    files = project.evidence_files.filter(sha256__in=[sha256 for _, sha256 in new])
    known = set(files.values_list("sha256", flat=True))
    message = "This project has no file with this hash. Upload it first."
    return first_faults(fault_at((*place, "sha256"), message, None) for place, sha256 in new if sha256 not in known)
