"""Every way in, flooded with faults at its limit. Each runs in a process of its own, which is killed above a cap.

They take some minutes, so pytest runs them only when this file is named. `-s` shows each one's memory and time.
"""

import json
import re
import shutil
import subprocess
import threading
import time
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import pytest

from tests.cases import case
from tests.faults.bad_input import (
    LOG,
    READ_OPTIONS,
    keys,
    manifest_with,
    package,
    project,
    repeated,
    table,
    zip_that_lists,
)
from tests.installation import Installation, until
from tests.pages import controls
from tests.reviewing import two_years

MB = 2**20
CAP = 4000  # MB
MOST_SAID = 200_000  # bytes of a refusal, or of a page with one
COMPLETE_PAPERWORK = """
from monitoring.examples.paperwork import complete_paperwork
from projects.access import Actor
complete_paperwork(Actor(User.objects.get(email="dev@example.org")), Project.objects.get())
"""


@contextmanager
def within(megabytes, process):
    """Watch the peak of a process's resident memory, which Linux reports."""
    peak, done, began = 0, threading.Event(), time.monotonic()

    def watch():
        nonlocal peak
        while True:
            is_last = done.wait(0.01)
            with suppress(OSError, TypeError):  # it has ended
                peak = int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1]) // 1024
            if peak > CAP:
                process.kill()
            if is_last:
                return

    (watcher := threading.Thread(target=watch)).start()
    try:
        yield
    finally:
        done.set()
        watcher.join()
        print(f" {peak:,} MB, {time.monotonic() - began:.1f} s ", end="")
    assert 0 < peak < megabytes


def run(folder, megabytes, *arguments):
    """Return the command's exit status and all that it printed."""
    with (
        (folder / "said").open("w") as said,
        Installation(folder).running(*arguments, stdout=said, stderr=subprocess.STDOUT) as process,
        within(megabytes, process),
    ):
        process.wait()
    assert (folder / "said").stat().st_size < MOST_SAID
    return process.returncode, (folder / "said").read_text()


# Each with the megabytes that refusing it may take. Those of the second half are as full as a file may be.
FILES = {
    "300,000 empty readings": (lambda: project("readings", f"[{repeated('{}', 903_000)}]"), 400),
    "100 MB of {}": (lambda: project("readings", f"[{repeated('{}', 100 * MB)}]"), 500),
    "100 MB of []": (lambda: project("readings", f"[{repeated('[]', 100 * MB)}]"), 500),
    "100 MB of 0": (lambda: project("readings", f"[{repeated('0', 100 * MB)}]"), 500),
    "100 MB of texts": (lambda: project("readings", "[" + repeated('"ab"', 100 * MB) + "]"), 500),
    "5 million {}": (lambda: project("readings", f"[{repeated('{}', 15_000_000)}]"), 700),
    "12 million 0": (lambda: project("readings", f"[{repeated('0', 24_000_000)}]"), 500),
    "5 million deliveries": (lambda: project("fuels", f'[{{"deliveries":[{repeated("{}", 15_000_000)}]}}]'), 700),
    "5 million objects with a key": (lambda: project("readings", "[" + repeated('{"a":0}', 40_000_000) + "]"), 1400),
    "5 million repeated keys": (lambda: project("readings", "[" + repeated('{"a":0,"a":0}', 70_000_000) + "]"), 500),
    "9 million unknown keys": (lambda: project("narrative", f"{{{keys(9_000_000)}}}"), 2200),
}


@pytest.fixture(scope="module")
def prepared(tmp_path_factory):
    """An installation with a signed-in user, a project, an import and two reviews, and the addresses of those."""
    installation = Installation(tmp_path_factory.mktemp("prepared") / "data")
    api = installation.api()
    verifier = installation.run("adduser", "lead@example.org", "--organisation", "Checker", "--role", "verifier")
    with installation.serving() as server:
        browser, root = installation.browser(server.address), f"{server.address}/api/v1/"
        own = api.post(f"{root}projects/import/", json=two_years()).json()["url"]
        item = api.post(f"{own}imports/", files={"files": ("a.csv", "Bus,Date,km\nB1,2013-01-13,5\n")}).json()["url"]
        until(lambda: api.get(item).json()["state"] != "working")
        engagement = api.post(f"{own}engagements/", json={"verifier": "Checker"}).json()["number"]
        review = api.post(f"{own}reviews/", json={"engagement": engagement}).json()["url"]
        installation.run("shell", "--command", COMPLETE_PAPERWORK)
        api.patch(f"{review}check/", json=dict.fromkeys(api.get(f"{review}check/").json()["warnings"], "Checked."))
        assert api.post(f"{review}actions/submit/", json={}).ok
        draft = api.post(f"{own}reviews/", json={"engagement": engagement, "period": 1}).json()["url"]
        office = api.post(f"{root}projects/import/", json=case("buildings-new-office")).json()["url"]
        fleet = case("buses-one-route")
        fleet["buses"] += [fleet["buses"][0] | {"id": f"X{number}"} for number in range(100)]
        fleet = api.post(f"{root}projects/import/", json=fleet).json()["url"]
    places = {"project": own, "item": item, "review": review, "draft": draft, "office": office, "fleet": fleet}
    return (
        installation,
        api,
        browser,
        verifier.stdout.splitlines()[-1],
        {name: url.removeprefix(root) for name, url in places.items()},
    )


class Server:
    """A fresh server on a copy of the prepared installation."""

    def __init__(self, process, api, browser, verifier_token, places):
        self.as_verifier = {"Authorization": f"Bearer {verifier_token}"}
        self.within, self.api, self.browser = partial(within, process=process), api, browser
        self._address, self._places = process.address, places

    def endpoint(self, path):
        return f"{self._address}/api/v1/{path.format(**self._places)}"

    def page(self, path):
        return f"{self._address}/{path.format(**self._places)}"

    def send_form(self, path, typed, files=None):
        shown = self.browser.get(self.page(path))
        assert shown.status_code == 200
        return self.browser.post(shown.url, controls(shown) | typed, files=files)


@pytest.fixture
def server(prepared, tmp_path):
    installation, *clients = prepared
    with Installation(shutil.copytree(installation.folder, tmp_path / "data")).serving() as process:
        yield Server(process, *clients)


@pytest.fixture(autouse=True)
def _no_large_files_left(tmp_path):
    yield
    shutil.rmtree(tmp_path)


def assert_refused(reply):
    assert (reply.status_code, reply.json()["code"]) == (400, "refused")
    assert len(reply.content) < MOST_SAID


@pytest.mark.parametrize("name", FILES)
def test_the_command(tmp_path, name):
    content, megabytes = FILES[name]
    (file := tmp_path / "project.json").write_bytes(content())

    status, said = run(tmp_path, megabytes, "calculate", file, "--json")

    assert status == 2
    assert "is refused" in said


@pytest.mark.parametrize("name", ["300,000 empty readings", "100 MB of {}", "100 MB of 0", "5 million {}"])
@pytest.mark.parametrize("way", ["calculate/", "projects/import/", "page"])
def test_a_project_file_on_the_server(server, way, name):
    make, megabytes = FILES[name]
    content = make()

    with server.within(megabytes):
        if way == "page":
            page = server.send_form("projects/upload/", {}, {"file": ("project.json", content)})
            assert "Nothing was stored" in page.text
            assert len(page.content) < MOST_SAID
        else:
            assert_refused(server.api.post(server.endpoint(way), content))


def ten_megabytes_of(item):
    return repeated(item, 10 * MB)


BODIES = {
    "empty readings": ("POST", "{project}readings/", lambda: f"[{ten_megabytes_of('{}')}]"),
    "readings with unknown keys": (
        "POST",
        "{project}readings/",
        lambda: f"[{','.join([f'{{{keys(140)}}}'] * 10_000)}]",
    ),
    "readings with evidence": (
        "POST",
        "{project}readings/",
        lambda: "[" + ",".join([f'{{"evidence":[{",".join(["{}"] * 100)}]}}'] * 10_000) + "]",
    ),
    "a reading with unknown keys": ("PUT", "{project}readings/1/", lambda: f"{{{keys(1_000_000)}}}"),
    "an entry with a list": ("POST", "{project}answers/", lambda: f'{{"covers":[{repeated("0", 2 * MB)}]}}'),
    "an entry with a longer list": ("POST", "{project}answers/", lambda: f'{{"covers":[{ten_megabytes_of("0")}]}}'),
    "an entry with sources": ("POST", "{project}fuels/", lambda: f'{{"sources":{{{keys(1_000_000)}}}}}'),
    "an entry with unknown keys": ("POST", "{project}buses/", lambda: f"{{{keys(1_000_000)}}}"),
    "a mapping": ("PUT", "{item}mapping/", lambda: f'{{"fields":{{"asset":{{"labels":{{{keys(1_000_000)}}}}}}}}}'),
    "an import's answers": ("POST", "{item}answers/", lambda: f'{{"answers":{{{keys(1_000_000)}}}}}'),
    "answers to no question": ("POST", "{item}answers/", lambda: '{"answers":{' + keys(900_000, '""') + "}}"),
    "a review's answers": ("PATCH", "{draft}check/", lambda: f"{{{keys(1_000_000)}}}"),
    "answers to no warning": ("PATCH", "{draft}check/", lambda: "{" + keys(900_000, '""') + "}"),
    "a mark": ("POST", "{review}marks/", lambda: f"{{{keys(1_000_000)}}}"),
}


@pytest.mark.parametrize("name", BODIES)
def test_a_body_of_the_api(server, name):
    method, path, make = BODIES[name]
    body, headers = make(), server.as_verifier if path.endswith("marks/") else {}

    with server.within(600):
        assert_refused(server.api.request(method, server.endpoint(path), data=body, headers=headers))


PACKAGES = {
    "300,000 empty readings": (lambda: package(project=FILES["300,000 empty readings"][0]()), 400),
    "a project of 100 MB": (lambda: package(project=FILES["100 MB of {}"][0]()), 600),
    "a manifest of {}": (lambda: package(manifest=f"[{repeated('{}', 20 * MB)}]"), 400),
    "a manifest of bad hashes": (lambda: package(manifest=manifest_with(keys(1_900_000))), 700),
    "a manifest of missing files": (lambda: package(manifest=manifest_with(keys(270_000, f'"{"0" * 64}"'))), 400),
    "50,000 members": (lambda: package(manifest=manifest_with(""), **dict.fromkeys(map(str, range(49_990)), "")), 400),
    "a list of 1,000 MB": (lambda: zip_that_lists(1000 * MB), 400),
}
# An import reads the first of these only up to 100 MB, and only hashes the others.
VERIFIED = {
    "a project of 1 GB": (lambda: package(project=f"[{repeated('{}', 1024 * MB)}]"), 2500),
    "results of 1 GB": (lambda: package(results=f"[{repeated('{}', 1024 * MB)}]"), 400),
    "a trace of 100 MB": (lambda: package(trace=f"[{repeated('{}', 100 * MB)}]"), 600),
    "readings of 1 GB": (lambda: package(readings="a,b,c\n" + "\n" * 1000 * MB), 400),
    "readings of 100 MB": (lambda: package(readings="a,b,c\n" + "\n" * 99 * MB), 600),
    "readings with a million columns": (lambda: package(readings=",".join(map(str, range(10**6))) + "\n"), 400),
}


@pytest.mark.parametrize("name", PACKAGES | VERIFIED)
def test_verifying_a_package(tmp_path, name):
    content, megabytes = (PACKAGES | VERIFIED)[name]
    (file := tmp_path / "package.zip").write_bytes(content())

    status, said = run(tmp_path, megabytes, "verify", file)

    assert (status, "is NOT as it was made" in said, "cannot be checked" in said) in [
        (1, True, False),
        (2, False, True),
    ]


@pytest.mark.parametrize("name", PACKAGES)
def test_importing_a_package(server, name):
    make, megabytes = PACKAGES[name]
    content = make()

    with server.within(megabytes):
        assert_refused(server.api.post(server.endpoint("projects/import/"), content))


TABLES = {
    "bad dates and values": ("readings", "Bus,Date,km", "B1,no day {1},no number {1}", 5_000_000, 3500),
    "unknown assets": ("readings", "Bus,Date,km", "X{1},2013-01-13,{0}", 5_000_000, 3500),
    "bad buses": (
        "buses",
        "Id,Passengers,Power (kW),Air conditioning,In service",
        "X{0},0,0,Y,2001-01-13",
        20_000,
        600,
    ),
    "bad deliveries": (
        "deliveries",
        "Date,Fuel,Quantity (t),Calorific value (GJ/t)",
        "2013-01-13,lng,{0},0",
        20_000,
        600,
    ),
}


@pytest.mark.parametrize("name", TABLES)
def test_importing_a_table_of_bad_rows(server, name):
    kind, header, row, count, megabytes = TABLES[name]
    files = {"files": ("export.csv", table(header, row, count))}
    asked = {"kind": kind} | ({"mapping": json.dumps(LOG)} if kind == "readings" else {})

    with server.within(megabytes):
        url = server.api.post(server.endpoint("{project}imports/"), asked, files=files).json()["url"]
        until(lambda: server.api.get(url).json()["state"] != "working", 300, 0.5)

    preview = server.api.get(url).json()["preview"]
    assert preview["rows"]["rejected"] == count
    assert len(preview["problems"]) == 1000


@pytest.mark.parametrize("row", ["B1,no day {0},5", "B1,2013-01-13,no number {0}"], ids=["dates", "numbers"])
def test_reading_a_column_of_other_things(tmp_path, row):
    (file := tmp_path / "export.csv").write_bytes(table("Bus,Date,km", row, 5_000_000))

    status, said = run(tmp_path, 2000, "read", file, *READ_OPTIONS)

    assert (status, "Is it the right column?" in said) == (2, True)


def test_importing_a_zip_that_is_all_list(server):
    files = {"files": ("export.zip", zip_that_lists(200 * MB))}

    with server.within(400):
        assert_refused(server.api.post(server.endpoint("{project}imports/"), files=files))


def test_reading_a_table_of_bad_rows(tmp_path):
    _, header, row, count, megabytes = TABLES["bad dates and values"]
    (file := tmp_path / "export.csv").write_bytes(table(header, row, count))

    status, said = run(tmp_path, megabytes, "read", file, *READ_OPTIONS)

    assert (status, json.loads(said.splitlines()[-1])["rejected"]) == (1, count)


@pytest.mark.parametrize("text", ["1" * 30, "x" * 2000], ids=["too many digits", "long texts"])
def test_a_grid_of_bad_cells(server, text):
    path = "{fleet}readings/by-month/"
    cells = [name for name in controls(server.browser.get(server.page(path))) if re.search(r"-\d+$", name)]
    assert len(cells) > 1000
    others = {f"other{number}": "" for number in range(4990 - len(cells))}

    with server.within(400):
        page = server.send_form(path, dict.fromkeys(cells, text) | others)

    assert page.text.count('aria-invalid="true"') == len(cells)


@pytest.mark.parametrize(
    ("path", "field", "text"),
    [
        ("{project}inputs/bus_lifetime/new/", "sample_ages", "101 " * 600_000),
        ("{office}inputs/benchmark_study/new/", "socioeconomic_classes", "\1\n" * 400_000),
    ],
    ids=["numbers", "lines"],
)
def test_a_text_area_of_bad_items(server, path, field, text):
    with server.within(400):
        page = server.send_form(path, {field: text})

    assert "There is a problem" in page.text
    assert len(page.content) < len(text) + MOST_SAID
