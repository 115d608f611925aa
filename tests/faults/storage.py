"""`make faults`: a restore that is cut off, and a full disk.

The full disk is a small tmpfs, so those scenarios skip where this user may not mount one. With PostgreSQL, it is the
data folder that fills up, except in the scenario that says otherwise.
"""

import os
import shutil
import signal
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.benchmarks.fleet import Fleet
from tests.cases import case
from tests.faults.servers import PostgreSQL
from tests.faults.site import PATIENCE, Site
from tests.formats.test_release_1 import RELEASE_1
from tests.installation import Installation, until

SMALL = Fleet(3)
NO_ROOM = ("No space left on device", "disk is full", "disk I/O error")

# It runs `restore`, and stops for good when the function that its first argument names has returned.
PAUSED_RESTORE = """
import importlib, os, signal, sys
import django
os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"
django.setup()
module, name = sys.argv[1].rsplit(".", 1)
step = getattr(module := importlib.import_module(module), name)
def step_and_pause(*arguments):
    step(*arguments)
    print("paused", flush=True)
    signal.pause()
setattr(module, name, step_and_pause)
django.core.management.call_command("restore", sys.argv[2])
"""


class Disk:
    """A small file system, on which a ballast file can take up the room."""

    def __init__(self, stack, megabytes):
        self.folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        command = ["mount", "-t", "tmpfs", "-o", f"size={megabytes}m", "tmpfs", self.folder]
        if subprocess.run(command, check=False).returncode:
            pytest.skip("It needs the right to mount a tmpfs.")
        stack.callback(subprocess.run, ["umount", "--lazy", self.folder], check=True)

    @contextmanager
    def full(self, but_for=0):
        """Leave only so many bytes free."""
        ballast = self.folder / "ballast"
        with ballast.open("wb") as file:
            os.posix_fallocate(file.fileno(), 0, shutil.disk_usage(self.folder).free - but_for)
        try:
            yield
        finally:
            ballast.unlink()


@pytest.fixture
def disk(stack):
    return Disk(stack, 64)


@pytest.fixture(params=["sqlite", "postgresql"])
def vendor(request):
    return request.param


@pytest.fixture
def database_url(request, vendor):
    return request.getfixturevalue("postgresql").url if vendor == "postgresql" else ""


def dump_of(installation):
    """Return the whole database as SQL."""
    if url := installation.env["DATABASE_URL"]:
        script = subprocess.run(["pg_dump", url], capture_output=True, text=True, check=True).stdout
        return [line for line in script.splitlines() if not line.startswith(("\\restrict", "\\unrestrict"))]
    with closing(sqlite3.connect(installation.folder / "tonnetrace.sqlite3")) as database:
        return list(database.iterdump())


def files_of(installation):
    paths = (path.relative_to(installation.folder) for path in installation.folder.rglob("*") if path.is_file())
    return {path.as_posix() for path in paths if path.parts[0] in ("evidence", "imports", "restoring")}


def migrated(folder, database_url):
    installation = Installation(folder, DATABASE_URL=database_url)
    assert installation.run("migrate").returncode == 0
    return installation


def assert_restores(installation, backup):
    restored = installation.run("restore", backup)
    assert restored.returncode == 0, restored.stderr
    with ZipFile(backup) as archive:
        assert files_of(installation) == {name for name in archive.namelist() if "/" in name}


def assert_no_room(command):
    assert (command.returncode, "Traceback" in command.stderr) == (1, False), command.stderr
    assert any(words in command.stderr for words in NO_ROOM), command.stderr


def test_sigkill_during_a_restore(tmp_path, vendor, database_url, request):
    installation, backup = migrated(tmp_path, database_url), RELEASE_1 / f"{vendor}.zip"
    before = dump_of(installation)

    for step in (f"{vendor}.drop", f"{vendor}.load", "restoring._migrate", "unpacking.add_files"):
        command = [sys.executable, "-c", PAUSED_RESTORE, f"config.backups.{step}", backup]
        options = {"cwd": request.config.rootpath, "env": installation.env, "stdout": subprocess.PIPE}
        with subprocess.Popen(command, **options) as process:
            said = process.stdout.readline()
            process.kill()
        assert (said, process.returncode) == (b"paused\n", -signal.SIGKILL)
        assert dump_of(installation) == before

    # As if the last one had been killed while it wrote a file.
    [evidence] = (name for name in files_of(installation) if name.startswith("evidence/"))
    (tmp_path / evidence).write_bytes(b"Half of")
    assert_restores(installation, backup)


def test_the_disk_is_full_during_a_backup(tmp_path, disk, vendor, database_url):
    installation, backup = Installation(tmp_path, DATABASE_URL=database_url), disk.folder / "backup.zip"
    assert_restores(installation, RELEASE_1 / f"{vendor}.zip")
    assert installation.run("backup", backup).returncode == 0
    with ZipFile(backup) as archive:
        dump_size = max(member.file_size for member in archive.infolist())
    backup.unlink()

    for room in (0, dump_size // 2, dump_size + 20_000):  # it runs out at the files, in the dump, and in the zip file
        with disk.full(but_for=room):
            assert_no_room(installation.run("backup", backup))
        assert list(disk.folder.iterdir()) == []

    assert installation.run("backup", backup).returncode == 0


def test_the_disk_is_full_during_a_restore(disk, vendor, database_url):
    """The room grows until the restore fits, so that it runs out at one step after another."""
    installation, backup = migrated(disk.folder / "data", database_url), RELEASE_1 / f"{vendor}.zip"
    before, failures = dump_of(installation), 0

    for room in (0, 200_000, 2_000_000, 20_000_000):
        with disk.full(but_for=room):
            restored = installation.run("restore", backup)
        if "are restored" in restored.stdout:
            break
        assert_no_room(restored)
        assert (dump_of(installation), files_of(installation)) == (before, set())
        failures += 1

    assert failures >= 2
    assert installation.run("audit").stdout.endswith("1 project checked, 0 faults.\n")


def test_postgresqls_own_disk_is_full_during_a_restore(stack, tmp_path):
    disk = Disk(stack, 128)
    server = PostgreSQL(disk.folder)
    server.start()
    stack.callback(server.crash)
    installation = migrated(tmp_path, server.url)
    before = dump_of(installation)

    with disk.full(but_for=200_000):
        assert_no_room(installation.run("restore", RELEASE_1 / "postgresql.zip"))

    assert (dump_of(installation), files_of(installation)) == (before, set())
    assert_restores(installation, RELEASE_1 / "postgresql.zip")


@pytest.fixture
def cramped(stack, disk, request, vendor):
    """A running site whose data folder and temporary files are on the small disk."""
    (disk.folder / "tmp").mkdir()
    settings = {"TMPDIR": str(disk.folder / "tmp")}
    if vendor == "postgresql":
        settings["DATABASE_URL"] = request.getfixturevalue("postgresql").url
        settings["REDIS_URL"] = request.getfixturevalue("redis").url
    return Site(stack, disk.folder / "data", **settings)


def start_import(site, project, tmp_path):
    SMALL.write_csv(path := tmp_path / "fleet.csv")
    return site.api.post(f"{project}imports/", files={"files": (path.name, path.read_bytes())})


@pytest.mark.parametrize("vendor", ["sqlite"])
@pytest.mark.parametrize(
    ("size", "room"),
    [
        pytest.param(10_000, 0, id="evidence"),
        pytest.param(1_000_000, 0, id="waitress"),
        pytest.param(5_000_000, 7_000_000, id="django"),
    ],
)
def test_the_disk_is_full_during_an_upload(cramped, disk, size, room):
    """Waitress spools a body of over 512 kB to a temporary file, and Django an upload of over 2.5 MB to another."""
    project = cramped.new_project(SMALL.project())
    cramped.settle(project)
    files = {"file": ("bill.pdf", b"%PDF-1.4\n".ljust(size))}

    with disk.full(but_for=room):
        refused = cramped.api.post(f"{project}evidence/", files=files)

    assert (refused.status_code, cramped.get(f"{project}evidence/")["count"]) == (503, 0)
    stored = cramped.api.post(f"{project}evidence/", files=files).json()
    assert cramped.api.get(stored["url"]).content == files["file"][1]


def test_the_disk_is_full_during_an_import(cramped, disk, tmp_path):
    project = cramped.new_project(SMALL.project())
    item = start_import(cramped, project, tmp_path).json()
    cramped.settle(project)

    with disk.full():
        assert start_import(cramped, project, tmp_path).status_code == 503
        assert cramped.api.post(f"{item['url']}store/").status_code in (202, 503)
        wait_for_jobs(cramped, project)

    until(lambda: not cramped.jobs(project, "queued", "running"))
    failed = cramped.jobs(project, "failed")
    assert [job for job in failed if NO_ROOM[0] not in job["error"]] == []
    if cramped.get(item["url"])["state"] != "stored":
        assert cramped.get(f"{project}readings/")["count"] == 0
        cramped.api.post(f"{item['url']}store/").raise_for_status()
    assert cramped.sound_result(project, failures=len(failed)) == pytest.approx(SMALL.reductions())


def test_the_disk_is_full_during_a_document(cramped, disk):
    project = cramped.new_project(case("buses-one-route"))
    cramped.settle(project)

    with disk.full():
        assert cramped.api.post(f"{project}documents/", json={"kind": "workbook"}).status_code in (202, 503)
        wait_for_jobs(cramped, project)

    document = cramped.api.post(f"{project}documents/", json={"kind": "workbook"}).json()
    until(lambda: not cramped.jobs(project, "queued", "running"))
    assert [job for job in cramped.jobs(project, "failed") if NO_ROOM[0] not in job["error"]] == []
    assert cramped.is_whole_zip(document)


@pytest.mark.parametrize("vendor", ["sqlite"])
def test_the_disk_is_full_during_a_save(cramped, disk):
    """Readings are posted until one is refused, since SQLite's log may have room of its own."""
    project = cramped.new_project(case("buses-one-route"))
    before, stored = cramped.sound_result(project), 0
    reading = {"asset": "B1", "measure": "fuel", "fuel": "lng", "quantity": "1 kg"}

    def post():
        return cramped.api.post(f"{project}readings/", json=[reading | {"date": str(SMALL.days[stored])}])

    with disk.full():
        while (reply := post()).ok:
            stored += 1

    assert reply.status_code == 503
    post().raise_for_status()
    until(lambda: not cramped.jobs(project, "queued", "running"))
    reductions = cramped.sound_result(project, failures=len(cramped.jobs(project, "failed")))
    assert reductions == pytest.approx(before - (stored + 1) / 1000 * 46.5 * 0.0543, abs=1e-9)


def wait_for_jobs(site, project):
    """Give the jobs time to meet the full disk. On SQLite they cannot even record that they have failed."""
    with suppress(AssertionError):
        until(lambda: not site.jobs(project, "queued", "running"), seconds=PATIENCE)
