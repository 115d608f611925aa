"""Waiting for database locks. Jobs and commands block, but a web request soon gives up with `BusyError`.

A waiting request ties up one of the server's few threads. It waits for up to `LONGEST_WAIT` while the lock keeps
passing from one writer to the next, as in a burst of short saves, and gives up sooner if one writer keeps it.
PostgreSQL has a lock for each project. SQLite has one for the whole database, which every write needs.
"""

import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeVar
from weakref import WeakSet

from django.conf import settings
from django.db import OperationalError, connection
from django.http import Http404

from projects.models import Project

Outcome = TypeVar("Outcome")

LONGEST_WAIT = 10.0  # in seconds, however often the lock changes hands
# While one writer keeps a lock, up to 4 requests per process wait for 2 seconds, and any others for half a second.
PATIENT_PLACES, PATIENT_WAIT = 4, 2.0
HASTY_WAIT = 0.5
_SHORTEST_PAUSE, _LONGEST_PAUSE = 0.01, 0.1  # between two attempts
_LOCK_NOT_AVAILABLE = "55P03"  # PostgreSQL's error code

_longest_wait = ContextVar[float | None]("longest_wait", default=None)  # None outside a request


class BusyError(Exception):
    """The error of a request that gave up waiting for a lock. The request has stored nothing, and can be sent again."""

    def __init__(self, project: Project | None = None) -> None:
        super().__init__("Other work holds a lock that this request needs.")
        self.project = project  # None for SQLite's one lock


@dataclass
class _Queue:
    """How many of this process's requests are waiting for one lock, and when the lock was last acquired."""

    length: int = 0
    moved_at: float = field(default_factory=time.monotonic)


_queues: dict[Project | None, _Queue] = {}
_queues_lock = threading.Lock()
_limited_connections = WeakSet[Any]()
_patient_places = threading.BoundedSemaphore(PATIENT_PLACES)


@contextmanager
def _queueing(project: Project | None) -> Iterator[tuple[_Queue, float]]:
    """Count this request as waiting for a lock, and yield the `_Queue` and a timeout in seconds.

    The timeout is how long to wait while the same writer holds the lock. It is shorter if many requests are waiting.
    """
    with _queues_lock:
        queue = _queues.setdefault(project, _Queue())
        queue.length += 1
    is_patient = _patient_places.acquire(blocking=False)
    try:
        yield queue, PATIENT_WAIT if is_patient else HASTY_WAIT
    finally:
        if is_patient:
            _patient_places.release()
        with _queues_lock:
            queue.length -= 1
            if not queue.length:
                del _queues[project]


def _keep_trying(attempt: Callable[[], Outcome], project: Project | None) -> Outcome:
    """Call `attempt` and return its result. On `BusyError`, retry with backoff until the request's wait runs out."""
    with suppress(BusyError):
        return attempt()
    began, longest, pause = time.monotonic(), _longest_wait.get(), _SHORTEST_PAUSE
    if not longest:
        raise BusyError(project)
    with _queueing(project) as (queue, patience):
        while True:
            now = time.monotonic()
            if now - began > longest or now - queue.moved_at > patience:
                raise BusyError(project)
            time.sleep(pause)
            pause = min(2 * pause, _LONGEST_PAUSE)
            with suppress(BusyError):
                return attempt()


def _note_turn(project: Project | None) -> None:
    """Record that the lock has just been acquired, which restarts the timeout of the requests waiting for it."""
    if queue := _queues.get(project):
        queue.moved_at = time.monotonic()


def lock_project(project: Project) -> int:
    """Take the project's lock for the rest of the transaction, and return its revision. Raises `BusyError`."""
    revisions = Project.objects.filter(pk=project.pk).values_list("revision", flat=True)
    is_hurried = _longest_wait.get() is not None

    def attempt() -> int:
        # FOR NO KEY UPDATE, so that drafts, evidence and jobs can still be added to the project.
        for revision in revisions.select_for_update(no_key=True, skip_locked=is_hurried):
            return revision
        raise BusyError(project) if revisions.exists() else Http404

    revision = _keep_trying(attempt, project)
    _note_turn(project)
    return revision


def hold_evidence(sha256: str) -> None:
    """Take a shared lock on an evidence file until the transaction ends, so that it is not deleted during an upload."""
    _lock_evidence("pg_advisory_xact_lock_shared", sha256)


def try_to_lock_evidence(sha256: str) -> bool:
    """Lock an evidence file for deletion until the transaction ends. Return False if an upload holds the lock."""
    return _lock_evidence("pg_try_advisory_xact_lock", sha256)


def _lock_evidence(function: str, sha256: str) -> bool:
    """Call a PostgreSQL advisory lock function for a file, and return whether it gave true.

    Files share 256 locks, since PostgreSQL has room for only some thousands. On SQLite, the write lock covers them all.
    """
    if connection.vendor != "postgresql":
        return True
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(hashtext('tonnetrace evidence'), %s)", [int(sha256[:2], 16)])
        return bool(cursor.fetchone()[0])


def is_lock_timeout(error: BaseException) -> bool:
    """Return whether the error only means that other work holds a lock."""
    return isinstance(error, BusyError) or getattr(error.__cause__, "pgcode", "") == _LOCK_NOT_AVAILABLE


@contextmanager
def waiting_briefly() -> Iterator[None]:
    """Make queries in the block time out if a lock stays held, instead of blocking. Use this around a web request."""
    token = _longest_wait.set(LONGEST_WAIT)
    try:
        with connection.execute_wrapper(_on_sqlite if connection.vendor == "sqlite" else _on_postgresql):
            yield
    finally:
        _longest_wait.reset(token)


@contextmanager
def unless_busy() -> Iterator[None]:
    """Skip an optional write, such as a token's `last_used_on`, if a project's lock or SQLite's lock is held.

    Outside a web request, the write waits as usual.
    """
    token = _longest_wait.set(None if _longest_wait.get() is None else 0)
    try:
        with suppress(BusyError):
            yield
    finally:
        _longest_wait.reset(token)


def _on_postgresql(execute: Callable[..., Any], *query: Any) -> Any:
    """Run a query, first setting the connection's `lock_timeout` if it is not yet set and no transaction is open.

    The timeout limits waits for locks other than a project's lock, which `lock_project` polls for.
    """
    if not connection.in_atomic_block and connection.connection not in _limited_connections:
        with connection.wrap_database_errors, connection.connection.cursor() as cursor:
            cursor.execute("SET lock_timeout = %s", [f"{PATIENT_WAIT}s"])
        _limited_connections.add(connection.connection)
    return execute(*query)


def _on_sqlite(execute: Callable[..., Any], sql: str, *more: Any) -> Any:
    """Run a query, retrying here if the database is locked, since SQLite itself can only wait for a fixed time."""
    if connection.connection.in_transaction or sql.startswith("SELECT"):
        return execute(sql, *more)

    def attempt() -> Any:
        try:
            return execute(sql, *more)
        except OperationalError as error:
            if getattr(error.__cause__, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY:
                raise BusyError from error
            raise

    connection.connection.execute("PRAGMA busy_timeout = 0")
    try:
        outcome = _keep_trying(attempt, None)
    finally:
        connection.connection.execute(f"PRAGMA busy_timeout = {1000 * settings.SQLITE_WAIT}")
    _note_turn(None)
    return outcome
