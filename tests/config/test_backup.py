"""Backing up and restoring, on the kind of database that the tests run on.

Most tests point this process at a scratch installation, which is much quicker than starting the command.
"""

import os
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from io import StringIO
from zipfile import ZipFile

import environ
import pytest
from django.apps import apps
from django.conf import settings
from django.contrib.contenttypes.models import ContentType
from django.core.management import CommandError, call_command
from django.db import connection, connections
from django.db.migrations import Migration
from django.db.utils import load_backend
from django.test import override_settings

from config.backups import back_up, restore, unpacking, writing
from config.backups.engines import ENGINES
from config.backups.files import MOST_LISTED
from config.backups.schema import applied_migrations, keeps_rows, present_tables
from monitoring.integrity import guards
from tests.cases import case
from tests.formats.test_release_1 import BACKUP
from tests.installation import on_this_database

IS_POSTGRESQL = connection.vendor == "postgresql"
DUMP = ENGINES[connection.vendor].DUMP_NAME
with ZipFile(BACKUP) as release_1:
    EVIDENCE, UPLOAD, REJECTED = sorted(set(release_1.namelist()) - {DUMP})
PROJECT = "of the project “Dye works, coal and oil to gas”"
RECORD_MIGRATION = "INSERT INTO django_migrations (app, name, applied) VALUES ('{}', '{}', '2026-01-01 00:00:00')"

pytestmark = pytest.mark.xdist_group("backup")
on_postgresql = pytest.mark.skipif(not IS_POSTGRESQL, reason="It needs TEST_DATABASE_URL.")


@contextmanager
def connected_to(installation):
    """Point this thread's connection, and the data folder, at the installation."""
    usual, url = connections["default"], installation.env["DATABASE_URL"]
    database = usual.settings_dict | {"NAME": installation.folder / "tonnetrace.sqlite3"}
    if url:
        database |= environ.Env.db_url_config(url)
    installation.folder.mkdir(exist_ok=True)
    connections["default"] = load_backend(database["ENGINE"]).DatabaseWrapper(database)
    try:
        with override_settings(DATA_FOLDER=installation.folder):
            yield installation
    finally:
        connection.close()
        connections["default"] = usual
        ContentType.objects.clear_cache()


@pytest.fixture
def blank(tmp_path, django_db_blocker):
    """An installation whose database has no table."""
    with django_db_blocker.unblock(), on_this_database(tmp_path / "blank") as installation, connected_to(installation):
        yield installation


@pytest.fixture
def old(tmp_path, django_db_blocker):
    """Release 1's installation, not migrated since, with another application in its database."""
    with django_db_blocker.unblock(), on_this_database(tmp_path / "old") as installation:
        shutil.unpack_archive(BACKUP, installation.folder)
        dump = installation.folder / DUMP
        if IS_POSTGRESQL:
            url = installation.env["DATABASE_URL"]
            subprocess.run(["pg_restore", "--no-owner", "--single-transaction", f"--dbname={url}", dump], check=True)
        else:
            dump.rename(installation.folder / "tonnetrace.sqlite3")
        with connected_to(installation):
            sql("DROP INDEX IF EXISTS similar_emails")  # or a restore would need the other application's extension
            yield installation


@pytest.fixture(scope="module")
def migrated_installation(tmp_path_factory, django_db_blocker):
    with on_this_database(tmp_path_factory.mktemp("migrated")) as installation:
        with django_db_blocker.unblock(), connected_to(installation):
            restore(BACKUP)
            guards.take_off()
            call_command("flush", interactive=False)
        for folder in ("evidence", "imports"):
            shutil.rmtree(installation.folder / folder)
        yield installation


@pytest.fixture
def migrated(migrated_installation, django_db_blocker):
    """An installation with this release's tables and no user. The tests share it, and leave it as it was."""
    with django_db_blocker.unblock(), connected_to(migrated_installation):
        yield migrated_installation


def sql(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)
        return cursor.fetchall() if cursor.description else None


def state():
    """Return every table's rows, the tables that lack guards, and what the data folder has."""
    rows = {table: sorted(sql(f'SELECT * FROM "{table}"'), key=repr) for table in present_tables()}
    paths = {path for path in settings.DATA_FOLDER.rglob("*") if "sqlite3" not in path.name}
    return rows, guards.missing(), {path: path.is_file() and path.read_bytes() for path in paths}


def refusal_of(backup):
    """Return why the backup is not restored, after checking that nothing has changed."""
    before = state()
    with pytest.raises(CommandError) as refusal:
        call_command("restore", backup)
    assert (refusal.value.returncode, state()) == (1, before)
    return str(refusal.value)


def edited(tmp_path, changes):
    """Return a copy of release 1's backup, with other contents for some members."""
    with ZipFile(BACKUP) as source, ZipFile(path := tmp_path / "edited.zip", "w") as copy:
        for name in source.namelist():
            copy.writestr(name, changes.get(name, source.read(name)))
    return path


def members_of(backup):
    with ZipFile(backup) as archive:
        return set(archive.namelist()) - {DUMP, writing.MANIFEST}


def dump_text(backup):
    with ZipFile(backup) as archive:
        return archive.read(DUMP).decode(errors="replace")


def test_a_restored_backup_is_whole_and_passes_the_audit(blank, tmp_path):
    restore(BACKUP)  # quicker than migrating from nothing
    api, backup = blank.api(), tmp_path / "backup.zip"
    with blank.serving() as server:
        blank.browser(server.address)  # so that there is a session to leave out
        assert sql("SELECT count(*) FROM django_session") == [(1,)]
        project = api.post(f"{server.address}/api/v1/projects/import/", json=case("buses-one-route")).json()
        file = api.post(f"{project['url']}evidence/", files={"file": ("bill.pdf", b"%PDF-1.4\n")}).json()
        before, first = api.get(f"{project['url']}export/").json(), server.address
        assert blank.run("backup", backup).stdout == f"{backup} has the database and 4 files.\n"

    with on_this_database(tmp_path / "new") as new, connected_to(new):
        call_command("restore", backup, stdout=(output := StringIO()))

        assert output.getvalue().endswith("2 projects checked, 0 faults.\n")
        assert sql("SELECT count(*) FROM django_session") == [(0,)]
        connection.check_constraints()
        assert "nothing is overwritten" in refusal_of(backup)
        with new.serving() as server:
            assert api.get(f"{project['url']}export/".replace(first, server.address)).json() == before
            assert api.get(file["url"].replace(first, server.address)).content == b"%PDF-1.4\n"
            added = api.post(f"{server.address}/api/v1/projects/import/", json=case("buses-one-route"))
            assert added.status_code == 201  # so the sequences go on where they were


def test_a_backup_takes_only_our_tables_and_the_files_that_they_name(old, tmp_path):
    for stray in (f"evidence/00/{'0' * 64}", "imports/00000000-0000-0000-0000-000000000000/0"):
        (old.folder / stray).parent.mkdir()
        (old.folder / stray).write_text("Of a deleted project")
    backup, warnings = tmp_path / "backup.zip", []

    assert back_up(backup, warn=warnings.append) == 3

    assert members_of(backup) == {EVIDENCE, UPLOAD, REJECTED}
    assert warnings == ["The database has tables of other Django apps, which are left out: billing."]
    dump = dump_text(backup)
    others = ("invoice_count", "from the backup", "user_archive", "user copy", "user_emails", "nickname", "Accountants")
    assert ("developer@example.org" in dump, [word for word in others if word in dump]) == (True, [])


def test_the_tables_come_back_with_their_rows_indexes_constraints_and_sequences(old, tmp_path, monkeypatch):
    def definitions():
        with connection.cursor() as cursor:
            constraints = {table: connection.introspection.get_constraints(cursor, table) for table in tables}
        rows = {table: sorted(sql(f"SELECT * FROM {table}"), key=repr) for table in tables}
        query = (
            "SELECT sequencename, last_value FROM pg_sequences" if IS_POSTGRESQL else "SELECT * FROM sqlite_sequence"
        )
        last_ids = {name: last_id for name, last_id in sql(query) if name.startswith("monitoring_") and last_id}
        return constraints, rows, last_ids

    tables = connection.introspection.django_table_names(only_existing=True)
    tables = [table for table in tables if table.startswith(("monitoring_", "projects_"))]
    sql("DELETE FROM monitoring_notice")  # its ids must not be used again
    before = definitions()
    back_up(backup := tmp_path / "backup.zip")
    monkeypatch.setattr("config.backups.restoring._migrate", lambda: None)

    with on_this_database(tmp_path / "new") as new, connected_to(new):
        restore(backup)
        assert definitions() == before


def test_no_row_of_ours_refers_to_one_that_a_backup_leaves_out():
    kept = [model for model in apps.get_models(include_auto_created=True) if keeps_rows(model)]
    keys = [field for model in kept for field in model._meta.concrete_fields if field.is_relation]  # noqa: SLF001

    assert [key for key in keys if key.related_model not in kept] == []


def test_missing_and_altered_files_fail_a_backup_unless_they_are_allowed(old, tmp_path):
    (old.folder / EVIDENCE).unlink()
    (old.folder / UPLOAD).write_text("Something else")
    faults = (
        f"2 files are missing or altered:\n  waiting.csv {PROJECT} has been altered: {UPLOAD}\n"
        f"  made-up-documents.csv {PROJECT} is missing: {EVIDENCE}"
    )
    backup = tmp_path / "backup.zip"

    with pytest.raises(CommandError, match=faults):
        call_command("backup", backup)
    assert list(tmp_path.iterdir()) == [old.folder]

    call_command("backup", backup, "--allow-missing", stderr=(errors := StringIO()))
    assert (faults in errors.getvalue(), members_of(backup)) == (True, {f"altered/{UPLOAD}", REJECTED})

    with on_this_database(tmp_path / "new") as new, connected_to(new):
        with pytest.raises(CommandError, match="It is restored, with faults") as outcome:
            call_command("restore", backup)
        assert sql("SELECT count(*) FROM projects_project") == [(1,)]
    assert outcome.value.returncode == 3
    assert f"waiting.csv {PROJECT} is not in the backup: {UPLOAD}" in str(outcome.value)
    assert f"made-up-documents.csv {PROJECT} is not in the backup: {EVIDENCE}" in str(outcome.value)


def test_a_long_list_of_missing_files_is_cut_short(old, tmp_path):
    for number in range(MOST_LISTED + 5):
        sql(
            "INSERT INTO projects_evidencefile (project_id, sha256, name, size, uploaded_by_id, uploaded_at) "
            f"SELECT project_id, '{number:064}', 'lost.pdf', 1, uploaded_by_id, uploaded_at "
            "FROM projects_evidencefile LIMIT 1"
        )

    with pytest.raises(CommandError, match="and 5 more") as refusal:
        back_up(tmp_path / "backup.zip")

    assert str(refusal.value).count("lost.pdf") == MOST_LISTED


@pytest.mark.parametrize("loses_its_files", [True, False])
def test_an_import_is_discarded_after_the_snapshot(old, tmp_path, monkeypatch, loses_its_files):
    """With its files gone the backup starts again. Otherwise both the dump and the files are those of the snapshot."""
    add_files, backup = writing._add_files, tmp_path / "backup.zip"  # noqa: SLF001

    def discard():
        with connected_to(old):
            sql("DELETE FROM monitoring_import")
        if loses_its_files:
            shutil.rmtree(old.folder / "imports", ignore_errors=True)

    def add_files_later(*arguments):
        with ThreadPoolExecutor() as pool:
            pool.submit(discard).result()
        return add_files(*arguments)

    monkeypatch.setattr(writing, "_add_files", add_files_later)

    back_up(backup)

    assert members_of(backup) == ({EVIDENCE} if loses_its_files else {EVIDENCE, UPLOAD, REJECTED})
    assert ("waiting.csv" in dump_text(backup)) is not loses_its_files


def test_a_later_release_is_refused(old, tmp_path, monkeypatch):
    sql(RECORD_MIGRATION.format("projects", "9999_later"))
    with pytest.raises(CommandError, match=r"This database is from a later release.*projects\.9999_later"):
        back_up(tmp_path / "backup.zip")

    sql("DELETE FROM django_migrations WHERE name = '9999_later'")
    apps_then = writing.migrated_apps() | {"billing"}
    monkeypatch.setattr(writing, "migrated_apps", lambda: apps_then)
    migrations = applied_migrations() - {("billing", "0001_initial")}
    monkeypatch.setattr(writing, "applied_migrations", lambda: migrations)
    back_up(later := tmp_path / "later.zip")  # as by a release that has added the app "billing"

    with on_this_database(tmp_path / "new") as new, connected_to(new):
        assert "The backup is from a later release" in refusal_of(later)


def test_a_restore_neither_touches_nor_brings_other_applications_objects(blank):
    call_command("migrate", "sessions", verbosity=0)  # so that there are tables of ours to drop
    sql("CREATE TABLE invoices (id integer PRIMARY KEY, customer text)")
    sql("INSERT INTO invoices VALUES (7, 'was here')")
    sql("CREATE VIEW customers AS SELECT customer FROM invoices")
    sql("CREATE TABLE projects_user_notes (id integer)")
    if IS_POSTGRESQL:
        sql("CREATE SCHEMA other CREATE TABLE projects_user (nickname text)")
        sql("INSERT INTO other.projects_user VALUES ('was here')")

    assert restore(BACKUP) == 3

    ours = set(connection.introspection.django_table_names()) | {"django_migrations"}
    assert present_tables() == ours | {"invoices", "customers", "projects_user_notes"}
    assert sql("SELECT * FROM customers") == [("was here",)]
    assert ("billing", "0001_initial") not in applied_migrations()
    assert sql("SELECT name FROM auth_group UNION SELECT model FROM django_content_type WHERE model = 'invoice'") == []
    assert guards.missing() == []
    if IS_POSTGRESQL:
        assert sql("SELECT * FROM other.projects_user") == [("was here",)]
        assert sql("SELECT proname FROM pg_proc WHERE pronamespace = 'public'::regnamespace") == [("refuse_change",)]
        assert sql("SELECT to_regclass('invoice_numbers')") == [(None,)]


TRIGGER = "CREATE TRIGGER noted BEFORE UPDATE ON projects_user FOR EACH ROW " + (
    "EXECUTE FUNCTION suppress_redundant_updates_trigger()" if IS_POSTGRESQL else "BEGIN SELECT 1; END"
)
OBSTACLES = {
    "view": (
        "CREATE VIEW emails AS SELECT email FROM projects_user",
        "DROP VIEW emails",
        "view emails depends on table projects_user",
    ),
    "foreign key": (
        "CREATE TABLE orders (user_id bigint REFERENCES projects_user (id))",
        "DROP TABLE orders",
        "table orders depends on table projects_user",
    ),
    "trigger": (
        TRIGGER,
        "DROP TRIGGER noted ON projects_user" if IS_POSTGRESQL else "DROP TRIGGER noted",
        "trigger noted depends on table projects_user",
    ),
    "migration": (
        RECORD_MIGRATION.format("shop", "0001_initial"),
        "DELETE FROM django_migrations WHERE app = 'shop'",
        "django_migrations lists shop",
    ),
    "content type": (
        "INSERT INTO django_content_type (app_label, model) VALUES ('shop', 'order')",
        "DELETE FROM django_content_type WHERE app_label = 'shop'",
        "django_content_type lists shop",
    ),
    "session": (
        "INSERT INTO django_session VALUES ('key', 'data', '2030-01-01 00:00:00')",
        "DELETE FROM django_session",
        "django_session has rows",
    ),
    "other columns": (
        "ALTER TABLE projects_project ADD COLUMN budget integer",
        "ALTER TABLE projects_project DROP COLUMN budget",
        "tables that it did not make: projects_project",
    ),
}


@pytest.mark.parametrize(("create", "remove", "reason"), OBSTACLES.values(), ids=OBSTACLES)
def test_a_restore_refuses_to_drop_what_another_application_uses(migrated, create, remove, reason):
    sql(create)
    try:
        assert reason in refusal_of(BACKUP)
    finally:
        sql(remove)


def test_a_restore_refuses_a_name_that_is_taken(blank):
    sql("CREATE TABLE monitoring_job (host text)")

    assert "tables that it did not make: monitoring_job" in refusal_of(BACKUP)


@on_postgresql
def test_a_restore_refuses_to_replace_another_function_of_the_guards_name(blank):
    sql("CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$BEGIN RETURN NULL; END$$")

    assert "a function that it did not make: refuse_change" in refusal_of(BACKUP)


@on_postgresql
def test_an_installation_in_a_schema_of_its_own(old, tmp_path):
    sql("ALTER SCHEMA public RENAME TO carbon")
    sql("SET search_path = carbon")
    back_up(backup := tmp_path / "backup.zip")

    with on_this_database(tmp_path / "new") as new, connected_to(new):
        assert "on this database's search path (public)" in refusal_of(backup)
        sql("CREATE SCHEMA carbon")
        sql(f"ALTER DATABASE {connection.settings_dict['NAME']} SET search_path = carbon")
        connection.close()
        assert restore(backup) == 3
        assert sql("SELECT count(*) FROM carbon.projects_project") == [(1,)]


@on_postgresql
def test_a_missing_client_program_is_named(old, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))

    with pytest.raises(CommandError, match="pg_dump is needed"):
        back_up(tmp_path / "backup.zip")
    assert "pg_restore is needed" in refusal_of(BACKUP)


@on_postgresql
def test_pg_restore_is_killed_midway(migrated, tmp_path, monkeypatch):
    """Its script ends between two statements, where psql would commit."""
    program = tmp_path / "pg_restore"
    program.write_text(
        f'#!/bin/sh\ncase "$*" in *--use-list*) ;; *) exec {shutil.which("pg_restore")} "$@";; esac\n'
        f'{shutil.which("pg_restore")} "$@" | sed "/Type: INDEX/q"\nkill -KILL $$\n'
    )
    program.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")

    assert "pg_restore failed" in refusal_of(BACKUP)


def test_a_truncated_dump_changes_nothing(migrated, tmp_path):
    with ZipFile(BACKUP) as archive:
        dump = archive.read(DUMP)

    reason = refusal_of(edited(tmp_path, {DUMP: dump[:-20_000]}))

    assert ("pg_restore failed" if IS_POSTGRESQL else "malformed") in reason


def test_a_file_that_is_altered_in_the_backup_is_not_restored(blank, tmp_path):
    backup = edited(tmp_path, {EVIDENCE: b"Something else"})

    assert f"made-up-documents.csv {PROJECT} has been altered in the backup" in refusal_of(backup)
    assert restore(backup, allow_missing=True) == 2
    assert not (blank.folder / EVIDENCE).exists()


def test_a_restore_overwrites_no_file(blank):
    (blank.folder / EVIDENCE).parent.mkdir(parents=True)
    (blank.folder / EVIDENCE).write_text("Something else")

    assert "is there with other contents" in refusal_of(BACKUP)


def test_a_failed_migration_changes_nothing(migrated, monkeypatch):
    apply = Migration.apply

    def apply_and_fail(*arguments):
        apply(*arguments)
        raise ValueError("made up")

    monkeypatch.setattr(Migration, "apply", apply_and_fail)

    assert refusal_of(BACKUP) == "Nothing was restored, since the backup cannot be migrated: made up"


def test_a_failure_after_the_files_are_written_removes_only_those(blank, monkeypatch):
    with ZipFile(BACKUP) as archive:
        archive.extract(EVIDENCE, blank.folder)
    add_files = unpacking.add_files

    def add_files_and_fail(*arguments):
        add_files(*arguments)
        assert (blank.folder / UPLOAD).exists()
        raise OSError("made up")

    monkeypatch.setattr(unpacking, "add_files", add_files_and_fail)

    assert refusal_of(BACKUP) == "It was not restored: made up"
