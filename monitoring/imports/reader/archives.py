"""Zip archives of tables, told from workbooks, which are zip archives too."""

import shutil
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import IO

TABLES = (".csv", ".tsv", ".txt", ".tab", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_ARCHIVES = (".zip", ".7z", ".rar", ".gz", ".tgz", ".tar")
_OF_A_WORKBOOK = ("[content_types].xml", "mimetype", "content.xml", "xl/")
# The last is raised for a password, and the one before for a way of packing that is not known.
DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, OSError, NotImplementedError, RuntimeError)
MAX_DIRECTORY_BYTES = 20 * 2**20


class _LargeReadError(Exception):
    pass


class _ReadLimit:
    """As much of a file as `zipfile` needs to list an archive. It asks for the whole list in one read."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self.seek, self.tell = file, file.seek, file.tell

    def read(self, size: int = -1) -> bytes:
        if size > MAX_DIRECTORY_BYTES:
            raise _LargeReadError
        return self._file.read(size)


def lists_too_much(file: IO[bytes]) -> bool:
    """Return whether a zip archive's list of files is too long to be opened, which takes ten times its size."""
    try:
        with suppress(*DAMAGED, OverflowError):
            zipfile.ZipFile(_ReadLimit(file)).close()
    except _LargeReadError:
        return True
    return False


def parts_of(path: Path) -> list[zipfile.ZipInfo]:
    """Return what a zip archive or a workbook lists. Any other file, or a damaged one, has no parts."""
    with suppress(*DAMAGED), zipfile.ZipFile(path) as archive:
        return archive.infolist()
    return []


def members_among(parts: list[zipfile.ZipInfo]) -> list[zipfile.ZipInfo]:
    """Return the files that someone put into an archive, by name. A workbook has none."""
    if any(part.filename.lower().startswith(_OF_A_WORKBOOK) for part in parts):
        return []
    files = (part for part in parts if not part.is_dir())
    return sorted((part for part in files if not _is_litter(part.filename)), key=lambda part: part.filename)


def _is_litter(name: str) -> bool:
    return any(step.startswith((".", "__MACOSX", "~$")) and step != "." for step in PurePosixPath(name).parts)


def is_table(member: zipfile.ZipInfo) -> bool:
    return member.filename.lower().endswith(TABLES)


def is_archive(member: zipfile.ZipInfo) -> bool:
    return member.filename.lower().endswith(_ARCHIVES)


def unpack(path: Path, member: zipfile.ZipInfo, target: Path) -> None:
    """Write one member to the target. No more is written than the size that the archive states for it."""
    with zipfile.ZipFile(path) as archive, archive.open(member) as packed, target.open("wb") as copy:
        shutil.copyfileobj(packed, copy)
