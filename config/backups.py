"""A backup: one zip file with the database, the evidence and the imports' files."""

import os
import re
import shutil
import sqlite3
import subprocess
import tempfile
import zipfile
import zlib
from contextlib import closing, suppress
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError
from django.db import connection

from projects.installation import migrate_if_needed
from projects.models import User

_DATABASES = {"sqlite": "database.sqlite3", "postgresql": "database.pgdump"}
# Documents can be made again, and the secret key should not travel.
_KEPT = re.compile(r"evidence/[0-9a-f]{2}/[0-9a-f]{64}|imports/[0-9a-f-]{36}/(\d+|rejected\.csv)")


def back_up(path: Path) -> int:
    """It may run beside the server: evidence is never changed, so what is there after the dump is all that it names."""
    if path.exists():
        raise CommandError(f"{path} is there already.")
    if not _has_users():
        raise CommandError("There is no user, and so nothing to back up. Check TONNETRACE_DATA and DATABASE_URL.")
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        dump, draft = Path(scratch, _DATABASES[connection.vendor]), Path(scratch, "backup.zip")
        _dump(dump)
        draft.touch(mode=0o600)
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=3, strict_timestamps=False) as archive:
            archive.write(dump, dump.name)
            for file in sorted(settings.DATA_FOLDER.glob("*/*/*")):
                if _KEPT.fullmatch(name := file.relative_to(settings.DATA_FOLDER).as_posix()):
                    with suppress(FileNotFoundError):  # an import has been stored or discarded meanwhile
                        archive.write(file, name)
            count = len(archive.namelist()) - 1
        with draft.open("rb") as written:
            os.fsync(written.fileno())
        draft.rename(path)
    return count


def restore(path: Path) -> int:
    """Into an installation that has no user. The files go first, so that no row is ever without its file."""
    if _has_users():
        raise CommandError(
            "This installation has users, and nothing is overwritten. Use a new data folder and database."
        )
    try:
        with zipfile.ZipFile(path) as archive, tempfile.TemporaryDirectory(dir=settings.DATA_FOLDER) as scratch:
            names, own = archive.namelist(), _DATABASES[connection.vendor]
            if own not in names:
                other = next((vendor for vendor, name in _DATABASES.items() if name in names), None)
                raise CommandError(
                    f"It is a backup of {other}, and this is {connection.vendor}." if other else "It is no backup."
                )
            if damaged := archive.testzip():
                raise CommandError(f"The backup is damaged at {damaged}.")
            files = list(filter(_KEPT.fullmatch, names))
            archive.extractall(settings.DATA_FOLDER, files)
            _load(Path(archive.extract(own, scratch)))
    except (zipfile.BadZipFile, zlib.error, EOFError, sqlite3.DatabaseError) as error:
        raise CommandError(f"The backup cannot be read: {error}.") from None
    migrate_if_needed()
    return len(files)


def _has_users() -> bool:
    return User._meta.db_table in connection.introspection.table_names() and User.objects.exists()  # noqa: SLF001


def _dump(path: Path) -> None:
    if connection.vendor == "postgresql":
        _run("pg_dump", "--format=custom", "--compress=0", f"--file={path}")
        return
    with closing(sqlite3.connect(path)) as copy:
        connection.connection.backup(copy)


def _load(path: Path) -> None:
    if connection.vendor != "postgresql":
        with closing(sqlite3.connect(path)) as source:
            source.backup(connection.connection)
        return
    with connection.cursor() as cursor:  # it may have been migrated, and to a later release than the backup's
        for table in connection.introspection.table_names():
            cursor.execute(f"DROP TABLE {connection.ops.quote_name(table)} CASCADE")
        cursor.execute("DROP FUNCTION IF EXISTS refuse_change")
    _run("pg_restore", "--no-owner", "--no-privileges", "--single-transaction", str(path))


def _run(program: str, *arguments: str) -> None:
    """The password goes through the environment, which other users cannot see."""
    if not (found := shutil.which(program)):
        raise CommandError(f"{program} is needed, and is not on PATH. It comes with PostgreSQL's client.")
    database = connection.settings_dict
    own = {f"PG{key}": str(database[key]) for key in ("HOST", "PORT", "USER", "PASSWORD") if database[key]}
    own |= {f"PG{key.upper()}": str(value) for key, value in database["OPTIONS"].items() if key.startswith("ssl")}
    command = [found, f"--dbname={database['NAME']}", *arguments]
    ran = subprocess.run(command, env=os.environ | own, capture_output=True, text=True, check=False)
    if ran.returncode:
        raise CommandError(f"{program} failed: {ran.stderr.strip()}")
