"""On SQLite, the dump is a database file, and tables are copied to and from it. `Engine` describes each function."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.db import connection, transaction

from config.backups.schema import MIGRATIONS_TABLE, Migrations, Schema

DUMP_NAME = "database.sqlite3"
BEGIN_SNAPSHOT = "BEGIN DEFERRED"


def dump(path: Path, schema: Schema) -> None:
    with closing(sqlite3.connect(path)) as copy:
        _copy(connection.connection, copy, schema)
        copy.commit()


@contextmanager
def locked() -> Iterator[None]:
    # Migrations need the checks of foreign keys to be off, and SQLite cannot turn them off inside a transaction.
    with connection.constraint_checks_disabled(), transaction.atomic():
        yield


def migrations_in(path: Path) -> Migrations:
    with closing(sqlite3.connect(path)) as source:
        return set(source.execute(f"SELECT app, name FROM {MIGRATIONS_TABLE}"))


def drop(tables: set[str]) -> list[str]:
    database, dependents = connection.connection, []
    for kind, name, sql in database.execute("SELECT type, name, sql FROM sqlite_master").fetchall():
        if kind in ("view", "trigger"):
            used = re.findall(r"\w+", sql.lower())
        elif kind == "table" and name not in tables:
            keys = database.execute('SELECT lower("table") FROM pragma_foreign_key_list(?)', [name])
            used = [table for (table,) in keys]
        else:
            continue
        dependents += [f"{kind} {name} depends on table {table}" for table in sorted(tables.intersection(used))]
    if not dependents:
        for table in tables:
            database.execute(f'DROP TABLE "{table}"')
    return dependents


def load(path: Path, schema: Schema) -> None:
    with closing(sqlite3.connect(path)) as source:
        schema.require_tables([name for (name,) in source.execute("SELECT name FROM sqlite_master")], "The backup")
        _copy(source, connection.connection, schema)


def _copy(source: sqlite3.Connection, target: sqlite3.Connection, schema: Schema) -> None:
    """Copy the schema's tables row by row. Copying pages would include other applications' tables and deleted rows."""
    definitions = "SELECT sql FROM sqlite_master WHERE tbl_name = ? AND type = ? AND sql IS NOT NULL"
    for table in sorted(schema.tables):
        target.execute(source.execute(definitions, [table, "table"]).fetchone()[0])
        if table not in schema.without_rows:
            columns = [name for (name,) in source.execute("SELECT name FROM pragma_table_info(?)", [table])]
            # The plus changes no value. It hides the column's type, by which Django's connection would parse dates.
            values, marks = ", ".join(f'+"{column}"' for column in columns), ", ".join("?" * len(columns))
            rows = source.execute(f'SELECT {values} FROM "{table}"')
            target.executemany(f'INSERT INTO "{table}" VALUES ({marks})', rows)
        for (index,) in source.execute(definitions, [table, "index"]):
            target.execute(index)
    for table, last_id in source.execute("SELECT name, seq FROM sqlite_sequence"):
        if table in schema.tables:
            target.execute("DELETE FROM sqlite_sequence WHERE name = ?", [table])
            target.execute("INSERT INTO sqlite_sequence VALUES (?, ?)", [table, last_id])
