"""This module tells Tonnetrace's tables from those of other applications in the same database."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Self

from django.contrib.auth import get_user_model
from django.core.management import CommandError
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

from methodologies.trace.wording import write_some

Migrations = set[tuple[str, str]]  # each is an app's label and a migration's name

# Any Django application in the database writes to these apps' tables, and no row of ours refers to them. A backup
# leaves their rows out: `migrate` makes the content types and permissions again, and people sign in again.
SHARED_APPS = ("auth", "contenttypes", "sessions")


def table_of(model: type[Model]) -> str:
    return model._meta.db_table  # noqa: SLF001


USERS_TABLE = table_of(get_user_model())
MIGRATIONS_TABLE = table_of(MigrationRecorder.Migration)


@dataclass(frozen=True)
class Schema:
    """The tables that some of our migrations make, which may be those of an earlier release."""

    columns: dict[str, set[str]]  # by table
    shared_tables: set[str]

    @classmethod
    def after(cls, migrations: Migrations, subject: str) -> Self:
        """Return the schema that the migrations lead to. The refusal of an unknown one begins with `subject`."""
        loader = MigrationLoader(None)
        if unknown := sorted(".".join(key) for key in migrations if key not in loader.disk_migrations):
            raise CommandError(
                f"{subject} is from a later release, or from another application: this release does not have the "
                f"migrations {write_some(unknown)}."
            )
        state = loader.project_state(sorted(migrations))
        models: list[type[Model]] = [MigrationRecorder.Migration, *state.apps.get_models(include_auto_created=True)]
        options = [model._meta for model in models]  # noqa: SLF001
        return cls(
            {meta.db_table: {field.column for field in meta.local_concrete_fields} for meta in options},
            {meta.db_table for meta in options if meta.app_label in SHARED_APPS},
        )

    @property
    def tables(self) -> set[str]:
        return set(self.columns)

    def require_tables(self, present: Collection[str], subject: str) -> None:
        if absent := sorted(self.tables.difference(present)):
            raise CommandError(f"{subject} lacks tables that its migrations make: {write_some(absent)}.")


def migrated_apps() -> set[str]:
    """Return the labels of the installed apps that have migrations."""
    return set(MigrationLoader(None).migrated_apps)


def applied_migrations() -> Migrations:
    """Return all that the database records, including those of other applications."""
    return set(MigrationRecorder(connection).applied_migrations())


def present_tables() -> set[str]:
    """Return the tables and views that a query can name without a schema, whoever they belong to."""
    return set(connection.introspection.table_names(include_views=True))


def has_rows(table: str) -> bool:
    """Return whether the table exists and has a row. It names no column, so it works on any release's tables."""
    if table not in present_tables():
        return False
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT 1 FROM {connection.ops.quote_name(table)} LIMIT 1")
        return cursor.fetchone() is not None
