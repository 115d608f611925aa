"""Triggers by which the database itself refuses to change the history.

They are dropped before migrations and restored afterwards, since SQLite loses the triggers of a table that it alters.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.apps import apps
from django.db import connection, transaction

from monitoring.models import Reading
from projects.models.history import Permanent

_REFUSAL = "The history of Tonnetrace is never changed"
_UNLESS_LIFTED = "WHEN (current_setting('tonnetrace.deleting', true) IS DISTINCT FROM 'on')"


def _triggers() -> Iterator[tuple[str, str, str, str]]:
    """Yield the name, table, event and condition of each trigger that should exist."""
    for model in (model for model in apps.get_models() if issubclass(model, Permanent) or model is Reading):
        table, columns = model._meta.db_table, [field.column for field in model._meta.concrete_fields]  # noqa: SLF001
        yield f"{table}_kept", table, "DELETE", _UNLESS_LIFTED if connection.vendor == "postgresql" else ""
        if model is Reading:
            fixed = ", ".join(f'"{column}"' for column in columns if column != "superseded_in")
            yield f"{table}_fixed", table, f"UPDATE OF {fixed}", ""
            yield f"{table}_once", table, "UPDATE OF superseded_in", "WHEN (OLD.superseded_in IS NOT NULL)"
        else:
            yield f"{table}_fixed", table, "UPDATE", ""
        if connection.vendor == "postgresql":
            yield f"{table}_whole", table, "TRUNCATE", ""


def _present() -> set[str]:
    is_postgresql = connection.vendor == "postgresql"
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT tgname FROM pg_trigger WHERE tgenabled <> 'D' AND pg_table_is_visible(tgrelid)"
            if is_postgresql
            else "SELECT name FROM sqlite_master WHERE type = 'trigger'"
        )
        return {name for (name,) in cursor.fetchall()}


def missing() -> list[str]:
    """Return the names of the tables that lack any of their triggers."""
    present = _present()
    return list(dict.fromkeys(table for name, table, *_ in _triggers() if name not in present))


def put_on(**_: Any) -> None:
    tables, present = connection.introspection.table_names(), _present()
    with connection.cursor() as cursor:
        action = f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
        if connection.vendor == "postgresql":
            body = f"BEGIN RAISE integrity_constraint_violation USING MESSAGE = '{_REFUSAL}'; END"
            cursor.execute(f"CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $${body}$$")
            action = "EXECUTE FUNCTION refuse_change()"
        for name, table, event, condition in _triggers():
            if table in tables and name not in present:
                level = "STATEMENT" if event == "TRUNCATE" else "ROW"
                cursor.execute(f"CREATE TRIGGER {name} BEFORE {event} ON {table} FOR EACH {level} {condition} {action}")


def take_off(**_: Any) -> None:
    tables = connection.introspection.table_names()
    with connection.cursor() as cursor:
        for name, table, *_rest in (trigger for trigger in _triggers() if trigger[1] in tables):
            on_table = f" ON {table}" if connection.vendor == "postgresql" else ""
            cursor.execute(f"DROP TRIGGER IF EXISTS {name}{on_table}")


@contextmanager
def lifted() -> Iterator[None]:
    """Open a transaction in which the triggers allow history rows to be deleted. Other connections stay guarded."""
    with transaction.atomic(), connection.cursor() as cursor:
        if connection.vendor == "postgresql":  # where dropping a trigger would lock its table for everyone
            cursor.execute("SET LOCAL tonnetrace.deleting = 'on'")
            yield
            cursor.execute("SET LOCAL tonnetrace.deleting = 'off'")
        else:
            take_off()
            yield
            put_on()
