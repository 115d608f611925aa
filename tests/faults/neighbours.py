"""`make faults`: one organisation's lock or backlog, or a mail server that hangs, keeps nobody else waiting."""

import re
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.benchmarks.fleet import Fleet
from tests.cases import case
from tests.faults.mail_server import MailServer
from tests.faults.site import Site
from tests.installation import Installation, until

SAVERS, SECONDS_LOCKED = 24, 20
LARGE, SMALL = Fleet(1400), Fleet(3)  # half a million rows, and a thousand
LEAK = [{"measure": "leakage", "date": "2013-05-05", "quantity": "1 kg"}]
HOLD = """
import sys
from projects.models import Project
from projects.services import holding
with holding(Project.objects.get(organisation__name="Acme")):
    print("held", flush=True)
    sys.stdin.read()
"""


class Neighbour(Installation):
    """A second organisation of the same installation, with a project."""

    def __init__(self, site, document):
        self.env = site.installation.env
        self.user = self.run("adduser", "n@example.org", "--organisation", "Neighbour", "--role", "developer").stdout
        self.program, self.pages = self.api(), self.browser(site.address)
        self.project = self.program.post(f"{site.address}/api/v1/projects/import/", json=document).json()["url"]


def timed(ask, *arguments, **options):
    began = time.monotonic()
    return ask(*arguments, **options), time.monotonic() - began


def test_a_held_lock_with_a_second_organisation_at_work(site):
    """More clients than the server has threads save to the locked project, and try again without a pause."""
    project, neighbour = site.new_project(case("buses-one-route")), Neighbour(site, case("buses-one-route"))
    before, home = site.sound_result(project), neighbour.project.replace("/api/v1", "")
    pages = [f"{site.address}/", home, f"{home}periods/1/", f"{home}readings/", f"{site.address}/reviews/"]
    assert [neighbour.pages.get(page, allow_redirects=False).status_code for page in pages] == [200] * len(pages)
    refusals, seconds, is_over = [], [], threading.Event()

    def save(_):
        while True:
            reply, waited = timed(site.api.post, f"{project}readings/", json=LEAK)
            if reply.status_code != 503:
                return reply.status_code
            refusals.append((reply.headers["Retry-After"], waited))
            is_over.wait(1)

    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with ThreadPoolExecutor(SAVERS) as pool, site.installation.running("shell", "-v0", "-c", HOLD, **pipes) as holder:
        assert holder.stdout.readline() == "held\n"
        saves, end = pool.map(save, range(SAVERS)), time.monotonic() + SECONDS_LOCKED
        while time.monotonic() < end:
            for page in pages:
                reply, waited = timed(neighbour.pages.get, page, allow_redirects=False)
                assert reply.status_code == 200
                seconds.append(waited)
            if site.has_broker:  # and so PostgreSQL, where it can write too
                reply, waited = timed(neighbour.program.post, f"{neighbour.project}readings/", json=LEAK)
                assert reply.status_code == 201
                seconds.append(waited)
        is_over.set()

    longest_refusal = max(waited for _, waited in refusals)
    print(
        f"{len(seconds)} requests within {max(seconds):.2f} s; {len(refusals)} refusals within {longest_refusal:.2f} s"
    )
    assert (max(seconds) < 1, longest_refusal < 5, {pause for pause, _ in refusals}) == (True, True, {"5"})
    assert list(saves) == [201] * SAVERS
    assert site.sound_result(project) == pytest.approx(before - SAVERS / 1000)


def test_a_small_job_passes_another_organisations_large_ones(site, tmp_path):
    project, neighbour = site.new_project(LARGE.project()), Neighbour(site, SMALL.project())
    LARGE.write_csv(large := tmp_path / "large.csv")
    SMALL.write_csv(small := tmp_path / "small.csv")
    with ThreadPoolExecutor(4) as pool:
        sent = pool.map(
            lambda _: site.ask("POST", f"{project}imports/", files={"files": (large.name, large.read_bytes())}),
            range(16),
        )
        assert [reply.status_code for reply in sent] == [202] * 16

    item = neighbour.program.post(
        f"{neighbour.project}imports/", files={"files": (small.name, small.read_bytes())}
    ).json()
    _, waited = timed(until, lambda: neighbour.program.get(item["job"]["url"]).json()["state"] == "done")

    left = len(site.jobs(project, "queued"))
    print(f"The small job took {waited:.2f} s, with {left} large ones still queued")
    assert left >= 4


def test_a_mail_server_that_hangs(stack, tmp_path):
    """Requests do not wait for it, and the mail outlives both it and a crash of the web server."""
    mail_server = MailServer(stack)
    site = Site(stack, tmp_path / "data", EMAIL_URL=mail_server.url)
    browser, addresses = site.installation.browser(site.address), [f"new{number}@example.org" for number in range(3)]

    for address in addresses:
        form = {"csrfmiddlewaretoken": browser.cookies["csrftoken"], "email": address, "role": "viewer"}
        reply, waited = timed(browser.post, f"{site.address}/organisations/1/", form)
        assert ("is on its way" in reply.text, waited < 1) == (True, True)
    assert mail_server.has_hung.wait(30)
    site.kill_what_runs_jobs()
    mail_server.hangs = False

    until(lambda: len(mail_server.mails) == len(addresses))
    assert sorted(re.search(r"To: (\S+)", mail)[1] for mail in mail_server.mails) == addresses
