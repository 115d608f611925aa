"""This module puts a backup's files into the data folder, and takes them out again if the restore does not commit."""

import hashlib
import os
import shutil
from contextlib import suppress
from io import BufferedIOBase
from pathlib import Path
from typing import IO, cast
from zipfile import ZipFile

from django.conf import settings
from django.core.management import CommandError

from config.backups.files import Faults, NamedFile

MISSING, ALTERED = "is not in the backup", "has been altered in the backup"


def work_folder() -> Path:
    return settings.DATA_FOLDER / "restoring"


def _journal() -> Path:
    """Return the path of the journal, which lists the files that a restore adds and survives a killed restore."""
    return work_folder() / "added-files"


def check_files(archive: ZipFile, files: list[NamedFile]) -> tuple[set[str], Faults]:
    """Return the zip members whose hashes are right, and the faults of files that are missing or altered in the zip.

    A file that is already in the data folder has no fault. Raise `CommandError` if it is there with other contents.
    """
    members, intact, faults = set(archive.namelist()), set(), {}
    for file in files:
        in_backup = _sha256(archive.open(file.member)) if file.member in members else None
        expected = file.sha256 or in_backup
        if not expected:
            continue
        if in_backup == expected:
            intact.add(file.member)
        if file.path.exists():
            if _sha256(file.path.open("rb")) != expected:
                raise CommandError(
                    f"{file.path} is there with other contents, and nothing is overwritten. Use a new data folder."
                )
        elif in_backup != expected:
            faults[file] = ALTERED if in_backup else MISSING
    return intact, faults


def _sha256(stream: IO[bytes]) -> str:
    with stream:
        return hashlib.file_digest(cast("BufferedIOBase", stream), "sha256").hexdigest()


def add_files(archive: ZipFile, members: set[str]) -> None:
    """Extract the members that are not yet in the data folder, after listing them in the journal."""
    new_members = sorted(member for member in members if not (settings.DATA_FOLDER / member).exists())
    draft = _journal().with_suffix(".part")
    with draft.open("w") as journal:
        journal.write("\n".join(new_members))
        journal.flush()
        os.fsync(journal.fileno())
    draft.replace(_journal())
    for member in new_members:
        path = settings.DATA_FOLDER / member
        path.parent.mkdir(parents=True, exist_ok=True)
        with archive.open(member) as source, path.open("xb") as copy:
            shutil.copyfileobj(source, copy)
            copy.flush()
            os.fsync(copy.fileno())


def clear_up(*, keep_added_files: bool) -> None:
    """Remove the restore's work folder.

    Unless `keep_added_files` is set, first delete the files that the restore added, and any folders left empty.
    """
    if _journal().exists() and not keep_added_files:
        for member in _journal().read_text().splitlines():
            with suppress(FileNotFoundError, NotADirectoryError):
                (settings.DATA_FOLDER / member).unlink()
            for folder in Path(member).parents[:-1]:
                with suppress(OSError):  # it has other files
                    (settings.DATA_FOLDER / folder).rmdir()
    shutil.rmtree(work_folder(), ignore_errors=True)
