"""Listing and unpacking zip archives of tables, and telling them from workbooks, which are zip archives too."""

import shutil
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import IO

TABLES = (".csv", ".tsv", ".txt", ".tab", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_ARCHIVES = (".zip", ".7z", ".rar", ".gz", ".tgz", ".tar")
_OF_A_WORKBOOK = ("[content_types].xml", "mimetype", "content.xml", "xl/")
# `zipfile` raises RuntimeError for a password, and NotImplementedError for an unknown method of compression.
DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, OSError, NotImplementedError, RuntimeError)
MAX_DIRECTORY_BYTES = 20 * 2**20


class _LargeReadError(Exception):
    pass


class _ReadLimit:
    """A file wrapper that refuses a large read, since `zipfile` reads an archive's whole directory in one call."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self.seek, self.tell = file, file.seek, file.tell

    def read(self, size: int = -1) -> bytes:
        if size > MAX_DIRECTORY_BYTES:
            raise _LargeReadError
        return self._file.read(size)


def lists_too_much(file: IO[bytes]) -> bool:
    """Return whether a zip archive's directory is too large to open, since that takes ten times its size in memory."""
    try:
        with suppress(*DAMAGED, OverflowError):
            zipfile.ZipFile(_ReadLimit(file)).close()
    except _LargeReadError:
        return True
    return False


def parts_of(path: Path) -> list[zipfile.ZipInfo]:
    """Return the directory of a zip archive or a workbook, or an empty list for any other file or a damaged one."""
    with suppress(*DAMAGED), zipfile.ZipFile(path) as archive:
        return archive.infolist()
    return []


def members_among(parts: list[zipfile.ZipInfo]) -> list[zipfile.ZipInfo]:
    """Return an archive's files sorted by name, without folders, hidden and temporary files. A workbook has none."""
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
