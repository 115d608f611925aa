"""Release 1's backups and audit package still open whole. The folder `release-1` is never changed.

Its files were made by release 1's own code (commit 7baa28d), once on PostgreSQL 15 and once on SQLite. The dye works
example was imported, validated, and verified for its first period, and an import with one rejected row was left
waiting. `package.zip` is that project's audit package, and `expected.json` is what `contents()` gave. Then
`others.sql`, and on PostgreSQL `others-postgresql.sql` too, added another application's objects, and
`tonnetrace backup` wrote `postgresql.zip` and `sqlite.zip`, which therefore have those objects.
"""

import json
from pathlib import Path
from zipfile import ZipFile

from django.db import connection

from monitoring.lifecycle.project_files import export_project
from monitoring.operations.audit import alterations
from monitoring.reports.package.restoring import import_upload
from monitoring.reports.package.verifying import verify
from tests.formats.test_released import SHOW
from tests.installation import on_this_database

RELEASE_1 = Path(__file__).with_name("release-1")
BACKUP = RELEASE_1 / f"{connection.vendor}.zip"
EXPECTED = json.loads((RELEASE_1 / "expected.json").read_bytes())


def test_its_backup_restores_whole(tmp_path):
    with on_this_database(tmp_path) as installation:
        restored = installation.run("restore", BACKUP)
        shown = installation.run("shell", "-v0", "-c", SHOW)

    assert restored.returncode == 0, restored.stderr
    assert restored.stdout.splitlines()[0] == "The database and 3 files are restored."
    assert restored.stdout.splitlines()[-1] == "1 project checked, 0 faults."
    assert json.loads(shown.stdout) == EXPECTED


def test_its_audit_package_verifies():
    with (RELEASE_1 / "package.zip").open("rb") as file:
        verdict = verify(file)

    [project] = EXPECTED.values()
    assert verdict.differences == []
    assert [period["claimable"] for period in verdict.result.as_json()["periods"]] == project["claims"]


def test_its_audit_package_imports_whole(owner):
    with (RELEASE_1 / "package.zip").open("rb") as file:
        project = import_upload(actor=owner.actor, organisation=owner.organisation, file=file, file_name="package.zip")

    with ZipFile(RELEASE_1 / "package.zip") as package:
        assert export_project(project) == json.loads(package.read("project.json"))
    assert (project.evidence_files.count(), project.imported_opinions.count()) == (3, 2)
    assert list(alterations(project)) == []
