"""This module tells Tonnetrace's tables from those of other applications in the same database."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Self

from django.contrib.auth import get_user_model
from django.contrib.sessions.models import Session
from django.core.management import CommandError
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

from methodologies.trace.wording import write_some

Migrations = set[tuple[str, str]]  # each is an app's label and a migration's name


def table_of(model: type[Model]) -> str:
    return model._meta.db_table  # noqa: SLF001


def keeps_rows(model: type[Model]) -> bool:
    """Return whether a backup includes the model's rows, and not just its empty table.

    Rows of `auth`, `contenttypes` and `sessions` are left out, since other Django applications may share those tables.
    So are rows with a foreign key to a session. After a restore, `migrate` recreates the content types and permissions,
    and people sign in again.
    """
    options = model._meta  # noqa: SLF001
    if options.app_label in ("auth", "contenttypes", "sessions"):
        return False
    related_models = (field.related_model for field in options.concrete_fields if field.many_to_one or field.one_to_one)
    return table_of(Session) not in {table_of(related) for related in related_models if isinstance(related, type)}


USERS_TABLE = table_of(get_user_model())
MIGRATIONS_TABLE = table_of(MigrationRecorder.Migration)


@dataclass(frozen=True)
class Schema:
    """The tables that a set of Tonnetrace's migrations creates, which may be the tables of an earlier release."""

    columns: dict[str, set[str]]  # by table
    without_rows: set[str]  # the tables whose rows a backup leaves out

    @classmethod
    def after(cls, migrations: Migrations, subject: str) -> Self:
        """Return the schema that `migrations` create. Raise `CommandError` if this release lacks one of them.

        `subject` starts the error message and says where the migrations were recorded, such as "The backup".
        """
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
            {meta.db_table: {str(field.column) for field in meta.local_concrete_fields} for meta in options},
            {table_of(model) for model in models if not keeps_rows(model)},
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
    """Return every migration that the database records, including those of other applications."""
    return set(MigrationRecorder(connection).applied_migrations())


def present_tables() -> set[str]:
    """Return the names of all tables and views on the search path, including those of other applications."""
    return set(connection.introspection.table_names(include_views=True))


def has_rows(table: str) -> bool:
    """Return whether the table exists and has a row. The query names no column, so it works on any release's tables."""
    if table not in present_tables():
        return False
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT 1 FROM {connection.ops.quote_name(table)} LIMIT 1")
        return cursor.fetchone() is not None
