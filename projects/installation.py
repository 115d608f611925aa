"""This installation: its database's state, its address and its mail."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings
from django.core.mail import send_mail
from django.core.management import CommandError, call_command
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor

DEFAULT_PORT = 8000

logger = logging.getLogger(__name__)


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
    """Several servers may start together on one PostgreSQL database."""
    if connection.vendor != "postgresql":
        yield
        return
    connection.cursor().execute("SELECT pg_advisory_lock(hashtext('tonnetrace migrations'))")
    try:
        yield
    finally:
        connection.cursor().execute("SELECT pg_advisory_unlock_all()")


def _address_file() -> Path:
    return settings.DATA_FOLDER / "address"


def remember_address(url: str) -> None:
    _address_file().write_text(url)


def site_url() -> str:
    """For links that leave the browser: TONNETRACE_URL, or else where the server last listened."""
    if settings.SITE_URL:
        return str(settings.SITE_URL)
    return _address_file().read_text() if _address_file().exists() else f"http://127.0.0.1:{DEFAULT_PORT}"


def try_to_mail(to: str, subject: str, text: str) -> bool:
    """Whether it went. It does not where no mail server is configured, or that server fails."""
    if not settings.MAIL_IS_CONFIGURED:
        return False
    try:
        send_mail(subject, text, None, [to])
    except OSError:
        logger.exception("A mail could not be sent")
        return False
    return True
