"""These checks keep a restore from dropping anything that has users or belongs to another application."""

from django.apps import apps
from django.contrib.auth.models import Group, User
from django.contrib.contenttypes.models import ContentType
from django.contrib.sessions.models import Session
from django.core.management import CommandError
from django.db import connection

from config.backups.schema import (
    USERS_TABLE,
    Schema,
    applied_migrations,
    has_rows,
    migrated_apps,
    present_tables,
    table_of,
)
from methodologies.trace.wording import write_some


def replaceable_tables(backup: Schema) -> set[str]:
    """Return Tonnetrace's existing tables, which a restore may drop.

    Raise `CommandError` if there are users, or if another application shares these tables or uses their names.
    """
    present, migrations = present_tables(), applied_migrations()
    if other_apps := {app for app, _ in migrations} - migrated_apps():
        raise _shared(f"django_migrations lists {write_some(sorted(other_apps))}")
    schema = Schema.after(migrations, "This database")
    own_tables = {table for table in schema.tables & present if _columns_of(table) == schema.columns[table]}
    needed = backup.tables | schema.tables | {table_of(model) for model in apps.get_models(include_auto_created=True)}
    if taken := sorted((needed & present) - own_tables):
        raise CommandError(
            f"Tonnetrace needs the names of tables that it did not make: {write_some(taken)}. Use another database."
        )
    if has_rows(USERS_TABLE):
        raise CommandError(
            "This installation has users, and nothing is overwritten. Use a new data folder and database."
        )
    # Tonnetrace has no groups, has its own table of users, and has no sessions until it has a user.
    for model in (User, Group, Session):
        if has_rows(table_of(model)):
            raise _shared(f"{table_of(model)} has rows")
    if table_of(ContentType) in present:
        labels = set(ContentType.objects.values_list("app_label", flat=True))
        if other_apps := labels - {app.label for app in apps.get_app_configs()}:
            raise _shared(f"django_content_type lists {write_some(sorted(other_apps))}")
    return own_tables


def _columns_of(table: str) -> set[str]:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT * FROM {connection.ops.quote_name(table)} LIMIT 0")
        return {column[0] for column in cursor.description}


def _shared(sign: str) -> CommandError:
    return CommandError(f"Another Django application shares this database's tables: {sign}. Use another database.")
