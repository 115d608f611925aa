"""This module restores a backup. Dropping, loading and migrating are one transaction, on either database."""

import json
import logging
import sqlite3
import tempfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from django.core.management import CommandError, call_command
from django.core.management.commands import migrate
from django.db import Error, connection
from django.db.migrations.recorder import MigrationRecorder

from config.backups import unpacking
from config.backups.engines import ENGINES, Engine
from config.backups.files import list_faults, named_files
from config.backups.schema import USERS_TABLE, Schema, has_rows
from config.backups.target import replaceable_tables
from config.backups.writing import MANIFEST
from methodologies.trace.wording import write_some
from monitoring.integrity import guards

_APPS_OF_RELEASE_1 = ["auth", "axes", "contenttypes", "monitoring", "projects", "sessions"]  # it wrote no manifest

logger = logging.getLogger(__name__)


def restore(path: Path, *, allow_missing: bool = False, warn: Callable[[str], object] = logger.warning) -> int:
    """Restore a backup into an installation that has no user, and return how many intact files the backup holds.

    On failure, the database and the data folder stay as they were. `warn` is told of files that the backup lacks.
    """
    engine = ENGINES[connection.vendor]
    try:
        with ZipFile(path) as archive, engine.locked():
            _clear_up()  # after a restore that was killed
            _replace_tables(engine, archive)
            members, faults = unpacking.check_files(archive, named_files())
            if unpacking.ALTERED in faults.values() and not allow_missing:
                raise CommandError(
                    f"Nothing was restored. {list_faults(faults)}\nUse --allow-missing to restore the rest."
                )
            _migrate()
            unpacking.add_files(archive, members)  # before the commit, so that no row is ever without its file
    except (BadZipFile, zlib.error, EOFError, json.JSONDecodeError) as error:
        raise CommandError(f"The backup cannot be read: {error}.") from None
    except sqlite3.Error as error:
        raise CommandError(f"It was not restored: {error}") from None
    finally:
        if unpacking.work_folder().exists():
            with suppress(Error), engine.locked():  # if the database is unreachable, the next restore clears up
                _clear_up()
    if faults:
        warn(f"The backup is incomplete. {list_faults(faults)}")
    return len(members)


def _clear_up() -> None:
    """Clear up after the last restore, and remove the files that it added unless it was committed.

    Every backup has a user, so the restore was committed if the database has one.
    """
    unpacking.clear_up(keep_added_files=has_rows(USERS_TABLE))


def _replace_tables(engine: Engine, archive: ZipFile) -> None:
    names = archive.namelist()
    if engine.DUMP_NAME not in names:
        for vendor, other_engine in ENGINES.items():
            if other_engine.DUMP_NAME in names:
                raise CommandError(f"It is a backup of {vendor}, and this is {connection.vendor}.")
        raise CommandError("It is no backup.")
    apps = json.loads(archive.read(MANIFEST))["apps"] if MANIFEST in names else _APPS_OF_RELEASE_1
    unpacking.work_folder().mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=unpacking.work_folder()) as scratch:
        dump = Path(archive.extract(engine.DUMP_NAME, scratch))
        schema = Schema.after({(app, name) for app, name in engine.migrations_in(dump) if app in apps}, "The backup")
        tables = replaceable_tables(schema)
        guards.take_off()  # so that any trigger that is left is someone else's
        if dependents := engine.drop(tables):
            raise CommandError(
                f"Tonnetrace's tables cannot be replaced, since {write_some(dependents, 10)}. "
                "Remove what depends on them, or use another database."
            )
        engine.load(dump, schema)
    MigrationRecorder(connection).migration_qs.exclude(app__in=apps).delete()


class _MigrateInTransaction(migrate.Command):
    def migration_progress_callback(self, action: str, *args: Any, **kwargs: Any) -> None:
        """Check deferred constraints, as a commit would. PostgreSQL alters no table that has such checks pending."""
        if action == "apply_success" and connection.vendor == "postgresql":
            connection.check_constraints()


def _migrate() -> None:
    """Run `migrate` even if none is pending, since it also creates history triggers, content types and permissions."""
    try:
        call_command(_MigrateInTransaction(), verbosity=0, interactive=False)
    except Exception as error:
        raise CommandError(f"Nothing was restored, since the backup cannot be migrated: {error}") from error
