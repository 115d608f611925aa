"""On PostgreSQL, the dump is pg_dump's custom format. `Engine` describes each public function.

pg_restore never connects to the database. It turns the dump into SQL, which runs in this process's transaction, so
nothing is committed if either of the two is cut off.
"""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from django.core.management import CommandError
from django.db import InternalError, connection, transaction

from config.backups.schema import MIGRATIONS_TABLE, USERS_TABLE, Migrations, Schema, present_tables
from projects.installation import MIGRATION_LOCK

DUMP_NAME = "database.pgdump"
BEGIN_SNAPSHOT = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"

# An entry of `pg_restore --list --verbose` has its id, two catalogue ids, a description, and the ids that it needs.
_ENTRY = re.compile(r"^(\d+); \d+ \d+ (.*)(?:\n;\tdepends on:(.*))?", re.MULTILINE)
_PARTS_OF_A_TABLE = ("SEQUENCE ", "CONSTRAINT ", "CHECK CONSTRAINT ", "FK CONSTRAINT ", "INDEX ")

_SCHEMA_OF_TABLE = "SELECT relnamespace::regnamespace::text FROM pg_class WHERE oid = %s::regclass"
_TRIGGERS = """
    SELECT format('trigger %%I depends on table %%s', tgname, tgrelid::regclass) FROM pg_trigger
    WHERE NOT tgisinternal AND tgrelid = ANY(%s::regclass[])
"""
_OTHER_GUARD_FUNCTION = """
    SELECT 1 FROM pg_proc WHERE oid = to_regprocedure('refuse_change()') AND strpos(prosrc, 'Tonnetrace') = 0
"""


def dump(path: Path, schema: Schema) -> None:
    [snapshot], [namespace] = _column("SELECT pg_export_snapshot()"), _column(_SCHEMA_OF_TABLE, USERS_TABLE)
    _output(
        "pg_dump",
        *("--format=custom", "--compress=0", "--strict-names", "--no-password"),
        *(f"--dbname={connection.settings_dict['NAME']}", f"--snapshot={snapshot}", f"--file={path}"),
        *(f'--table={namespace}."{table}"' for table in schema.tables),
        *(f'--exclude-table-data={namespace}."{table}"' for table in schema.without_rows),
    )


@contextmanager
def locked() -> Iterator[None]:
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(f"SELECT pg_advisory_xact_lock({MIGRATION_LOCK})")  # a starting server waits for it
        if USERS_TABLE in present_tables():
            cursor.execute(f"LOCK TABLE {USERS_TABLE} IN SHARE MODE")
        yield


def migrations_in(path: Path) -> Migrations:
    selection = (f"--schema={_namespace_in(path)}", f"--table={MIGRATIONS_TABLE}")
    script = _output("pg_restore", "--data-only", "--file=-", *selection, str(path))
    return set(re.findall(r"^\d+\t(.+?)\t(.+?)\t", script, re.MULTILINE))


def drop(tables: set[str]) -> list[str]:
    if not tables:
        return []
    if triggers := _column(_TRIGGERS, sorted(tables)):  # DROP TABLE would silently drop them too
        return triggers
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(f"DROP TABLE {', '.join(map(connection.ops.quote_name, sorted(tables)))} RESTRICT")
    except InternalError as error:
        if getattr(error.__cause__, "pgcode", None) != "2BP01":  # dependent_objects_still_exist
            raise
        return str(error.__cause__.diag.message_detail).splitlines()  # type: ignore[union-attr]
    return []


def load(path: Path, schema: Schema) -> None:
    if _column(_OTHER_GUARD_FUNCTION):
        raise CommandError("Tonnetrace needs the name of a function that it did not make: refuse_change.")
    selection = path.with_suffix(".list")
    selection.write_text("".join(f"{number};\n" for number in _own_entries(path, schema)))
    options = ("--no-owner", "--no-privileges", "--no-tablespaces", "--file=-", f"--use-list={selection}")
    with _running("pg_restore", *options, str(path)) as script, connection.cursor() as cursor:
        statements = b""
        for line in script:
            if line.startswith(b"COPY "):
                cursor.execute(statements + b"SELECT")  # type: ignore[arg-type]  # psycopg2 refuses mere comments
                with connection.wrap_database_errors:
                    cursor.copy_expert(line, _CopyRows(script))
                statements = b""
            elif not line.startswith(b"\\"):  # such as \restrict, which is meant for psql
                statements += line
    with connection.cursor() as cursor:
        cursor.execute(statements + b"RESET ALL")  # type: ignore[arg-type]  # the script empties the search path
    connection.ensure_timezone()


class _CopyRows:
    """A file-like object for psycopg2's `copy_expert`, which reads a SQL script up to the end of one COPY's data."""

    def __init__(self, script: IO[bytes]) -> None:
        self._script = script

    def read(self, size: int = -1) -> bytes:
        line = self._script.readline()
        if line.rstrip(b"\r\n") == b"\\.":
            return b""
        return line

    readline = read


def _namespace_in(path: Path) -> str:
    """Return the first PostgreSQL schema on the search path for which the dump has Tonnetrace's tables."""
    namespaces = _column("SELECT unnest(current_schemas(false))")
    for namespace in namespaces:
        if _tables_in(path, namespace, [USERS_TABLE]):
            return namespace
    raise CommandError(
        f"The backup has no tables of Tonnetrace in a schema on this database's search path ({', '.join(namespaces)}). "
        "Create the schema that they were in, and put it on the search path."
    )


def _tables_in(path: Path, namespace: str, tables: Iterable[str]) -> dict[str, str]:
    """Map each of `tables` that is in the dump to its id in `pg_restore --list`. Names must match exactly."""
    selection = (f"--schema={namespace}", *(f"--table={table}" for table in tables))
    entries = _ENTRY.findall(_output("pg_restore", "--list", "--schema-only", *selection, str(path)))
    prefix = f"TABLE {namespace} "
    return {text.removeprefix(prefix).split()[0]: number for number, text, _ in entries if text.startswith(prefix)}


def _own_entries(path: Path, schema: Schema) -> Iterator[str]:
    """Yield the `pg_restore --list` ids of Tonnetrace's tables and their data, sequences, constraints and indexes.

    Backups made by release 1 dumped the whole database, so they may also hold other applications' objects.
    """
    tables = _tables_in(path, _namespace_in(path), schema.tables)
    schema.require_tables(tables, "The backup")
    chosen, namespaces = set(tables.values()), set[str]()
    with_rows = {tables[table] for table in schema.tables - schema.without_rows}
    for number, text, dependencies in _ENTRY.findall(_output("pg_restore", "--list", "--verbose", str(path))):
        needed = set(dependencies.split()) - namespaces
        is_our_data = text.startswith("TABLE DATA ") and needed & with_rows
        is_our_part = text.startswith(_PARTS_OF_A_TABLE) and needed and needed <= chosen
        if text.startswith("SCHEMA "):
            namespaces.add(number)
        elif number in chosen or is_our_data or is_our_part:
            chosen.add(number)
            yield number


def _column(query: str, *parameters: str | list[str]) -> list[str]:
    with connection.cursor() as cursor:
        cursor.execute(query, parameters)
        return [value for (value,) in cursor.fetchall()]


def _output(program: str, *arguments: str) -> str:
    with _running(program, *arguments) as output:
        return output.read().decode(errors="replace")


@contextmanager
def _running(program: str, *arguments: str) -> Iterator[IO[bytes]]:
    """Run a PostgreSQL client program and yield its output. Raise `CommandError` afterwards if the program failed."""
    if not (executable := shutil.which(program)):
        raise CommandError(f"{program} is needed, and is not on PATH. It comes with PostgreSQL's client.")
    database = connection.settings_dict
    # The password goes through the environment, which other users cannot see.
    login = {f"PG{key}": str(database[key]) for key in ("HOST", "PORT", "USER", "PASSWORD") if database[key]}
    login |= {f"PG{key.upper()}": str(value) for key, value in database["OPTIONS"].items() if key.startswith("ssl")}
    with (
        tempfile.TemporaryFile() as errors,
        subprocess.Popen(
            [executable, *arguments], env=os.environ | login, stdout=subprocess.PIPE, stderr=errors
        ) as run,
    ):
        assert run.stdout
        try:
            yield run.stdout
        finally:
            # Where the output has ended early, the program's failure is the cause of any other error.
            if not run.stdout.read(1) and run.wait():
                errors.seek(0)
                reason = errors.read().decode(errors="replace").strip() or f"it ended with status {run.returncode}"
                raise CommandError(f"{program} failed: {reason}")
