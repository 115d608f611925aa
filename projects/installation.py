"""Migrating this installation's database, and keeping the URL at which it is served."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor

from projects.mail import queue_mail

DEFAULT_PORT = 8000
MIGRATION_LOCK = "hashtext('tonnetrace migrations')"  # SQL for the key of an advisory lock on PostgreSQL
try_to_mail = queue_mail  # an alias that keeps release 1's name importable


def migrate_if_needed() -> None:
    try:
        executor = MigrationExecutor(connection)
    except OperationalError as error:
        raise CommandError(f"The database does not answer. Check DATABASE_URL.\n{error}") from None
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        with _one_at_a_time():
            call_command("migrate", verbosity=0, interactive=False)


@contextmanager
def _one_at_a_time() -> Iterator[None]:
    """Hold the migration lock on PostgreSQL, since several servers may start together on one database."""
    if connection.vendor != "postgresql":
        yield
        return
    connection.cursor().execute(f"SELECT pg_advisory_lock({MIGRATION_LOCK})")
    try:
        yield
    finally:
        connection.cursor().execute("SELECT pg_advisory_unlock_all()")


def _address_file() -> Path:
    return settings.DATA_FOLDER / "address"


def remember_address(url: str) -> None:
    _address_file().write_text(url)


def site_url() -> str:
    """Return the base URL for mailed and printed links: TONNETRACE_URL, or else where the server last listened."""
    if settings.SITE_URL:
        return str(settings.SITE_URL)
    return _address_file().read_text() if _address_file().exists() else f"http://127.0.0.1:{DEFAULT_PORT}"
