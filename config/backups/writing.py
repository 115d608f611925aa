"""Writing a backup, which is safe while the server is running."""

import hashlib
import json
import logging
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from django.core.management import CommandError
from django.db import connection

from config.backups.engines import ENGINES
from config.backups.files import Faults, NamedFile, list_faults, named_files
from config.backups.schema import USERS_TABLE, Schema, applied_migrations, has_rows, migrated_apps, present_tables
from methodologies.trace.wording import write_some

MANIFEST = "backup.json"  # it lists our apps, since django_migrations may list other applications' too
MOST_ATTEMPTS = 5

logger = logging.getLogger(__name__)


def back_up(path: Path, *, allow_missing: bool = False, warn: Callable[[str], object] = logger.warning) -> int:
    """Write a backup, and return how many files it has. Nothing is left at `path` if it fails."""
    if path.exists():
        raise CommandError(f"{path} is there already.")
    if not has_rows(USERS_TABLE):
        raise CommandError("There is no user, and so nothing to back up. Check TONNETRACE_DATA and DATABASE_URL.")
    if other_apps := sorted({app for app, _ in applied_migrations()} - migrated_apps()):
        warn(f"The database has tables of other Django apps, which are left out: {write_some(other_apps)}.")
    for _ in range(MOST_ATTEMPTS):
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=f"{path.name}.part-") as scratch:
            draft = Path(scratch, "backup.zip")
            count, faults = _write(draft, allow_missing)
            if faults and not set(faults) <= set(named_files()):
                continue  # an import has been stored or discarded since the snapshot, or a project deleted
            if faults and not allow_missing:
                raise CommandError(
                    f"No backup was made. {list_faults(faults)}\n"
                    "Put them back, or use --allow-missing to back up what there is."
                )
            with draft.open("r+b") as written:
                os.fsync(written.fileno())
            draft.rename(path)
        if faults:
            warn(f"The backup is incomplete. {list_faults(faults)}")
        return count
    raise CommandError(f"No backup was made: files were removed during each of {MOST_ATTEMPTS} attempts. Try again.")


def _write(draft: Path, allow_missing: bool) -> tuple[int, Faults]:
    """Zip a database snapshot and its files into `draft`. Return the number of intact files, and the faulty ones.

    If a file is faulty and `allow_missing` is False, stop before dumping the tables.
    """
    engine, apps = ENGINES[connection.vendor], migrated_apps()
    dump = draft.with_name(engine.DUMP_NAME)
    draft.touch(mode=0o600)
    with ZipFile(draft, "w", ZIP_DEFLATED, compresslevel=3, strict_timestamps=False) as archive:
        with _snapshot(engine.BEGIN_SNAPSHOT):
            migrations = {(app, name) for app, name in applied_migrations() if app in apps}
            count, faults = _add_files(archive, named_files())
            if faults and not allow_missing:
                return count, faults
            schema = Schema.after(migrations, "This database")
            schema.require_tables(present_tables(), "This database")
            engine.dump(dump, schema)
        archive.write(dump, dump.name)
        archive.writestr(MANIFEST, json.dumps({"apps": sorted(apps)}))
    return count, faults


@contextmanager
def _snapshot(begin: str) -> Iterator[None]:
    """Hold a transaction open for reading. Django's `atomic` will not do, since on SQLite it takes the write lock."""
    with connection.cursor() as cursor:
        cursor.execute(begin)
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _add_files(archive: ZipFile, files: list[NamedFile]) -> tuple[int, Faults]:
    """Add the files to the zip, once each even if projects share one. Return the number intact, and the faulty ones."""
    outcomes = {path: _add_file(archive, file) for path, file in {file.path: file for file in files}.items()}
    faults = {file: fault for file in files if (fault := outcomes[file.path]) and file.sha256}
    return list(outcomes.values()).count(None), faults


def _add_file(archive: ZipFile, file: NamedFile) -> str | None:
    """Add the file to the zip, and return None or a fault such as "is missing". An altered file goes in `altered/`.

    The file is read only once, so it cannot change between being hashed and being written.
    """
    try:
        content = file.path.read_bytes()
    except FileNotFoundError:
        return "is missing"
    except OSError as error:
        return f"cannot be read ({error.strerror})"
    if file.sha256 and hashlib.sha256(content).hexdigest() != file.sha256:
        archive.writestr(f"altered/{file.member}", content)  # someone may want it, but it is never restored
        return "has been altered"
    archive.writestr(file.member, content)
    return None
