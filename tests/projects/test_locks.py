"""A project that is locked for long, as by an import, keeps no request waiting."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import pytest
from django.core.cache import cache
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import OperationalError, connection

from monitoring.calculations import recalculation
from monitoring.models import Import, Job
from projects import locks
from projects.definition import Definition
from projects.services import holding
from tests.pages import send, text_of
from tests.people import PASSWORD, Member, Partner
from tests.world import PDF

LEAK = [{"measure": "leakage", "date": "2013-05-05", "quantity": "1 t"}]


@pytest.fixture
def api(transactional_db, owner, monkeypatch):
    monkeypatch.setattr(locks, "PATIENT_WAIT", 0.1)
    monkeypatch.setattr(locks, "HASTY_WAIT", 0.1)
    return Partner(owner, owner.imports("buses-one-route"))


def in_thread(pool, work):
    def with_own_connection():
        try:
            return work()
        finally:
            connection.close()

    return pool.submit(with_own_connection)


@contextmanager
def held_elsewhere(project):
    """Yield the event that lets the lock go."""
    is_held, may_end = threading.Event(), threading.Event()

    def hold():
        with holding(project):
            is_held.set()
            may_end.wait(60)

    with ThreadPoolExecutor(1) as pool:
        in_thread(pool, hold)
        assert is_held.wait(60)
        try:
            yield may_end
        finally:
            may_end.set()


def test_a_program_is_told_what_is_running_and_when_to_try_again(api):
    job = api.project.jobs.create(kind=Job.Kind.IMPORT, state=Job.State.RUNNING)
    cache.set(f"job-{job.pk}", 0.4)

    with held_elsewhere(api.project):
        reply = api.post("readings/", LEAK)

    assert (reply.status_code, reply["Retry-After"], reply.json()["code"]) == (503, "5", "busy")
    assert "An import is being stored in this project, and is 40% done." in reply.json()["message"]
    assert (api.claims(), api.post("readings/", LEAK).status_code, api.claims()) == ([19], 201, [18])


def test_a_form_keeps_what_was_typed_and_can_be_sent_again(api):
    bus = Definition.of(api.project).find("buses", "B1")
    form = api.member.browser().get(f"/projects/{api.project.pk}/inputs/buses/{bus}/")

    with held_elsewhere(api.project):
        refused = send(form, capacity="81", reason='Recounted, "<b>twice</b>"\nin May')

    assert "kept in this page" in text_of(refused, 503)
    send(refused)
    assert api.get("buses/B1/").json()["capacity"] == 81
    assert api.get("versions/2/").json()["reason"] == 'Recounted, "<b>twice</b>"\nin May'


def test_a_form_keeps_its_files_or_says_that_it_cannot(api):
    bus = Definition.of(api.project).find("buses", "B1")
    form = api.member.browser().get(f"/projects/{api.project.pk}/inputs/buses/{bus}/")

    with held_elsewhere(api.project):
        refused = send(form, evidence__upload=SimpleUploadedFile("licence.pdf", PDF))

    if connection.vendor == "sqlite":  # which cannot record the upload either
        assert "To send licence.pdf again" in text_of(refused, 503)
    else:
        send(refused)
        assert [each["name"] for each in api.get("buses/B1/").json()["evidence"]] == ["licence.pdf"]


def test_another_organisation_reads_on_and_only_on_sqlite_waits_to_write(api):
    stranger = Member(organisation="Stranger")
    theirs, browser = Partner(stranger, stranger.imports("buses-one-route")), stranger.browser()
    api.project.jobs.create(kind=Job.Kind.IMPORT, state=Job.State.RUNNING)

    with held_elsewhere(api.project):
        read = [theirs.get("results/"), api.get("results/"), browser.get("/"), browser.get("/reviews/")]
        written = theirs.post("readings/", LEAK)

    assert [each.status_code for each in read] == [200] * 4
    if connection.vendor == "sqlite":
        assert (written.status_code, "one change at a time" in written.json()["message"]) == (503, True)
    else:
        assert written.status_code == 201


def test_a_lock_that_is_soon_free_is_waited_for(api, monkeypatch):
    monkeypatch.setattr(locks, "PATIENT_WAIT", 60)

    with held_elsewhere(api.project) as may_end:
        threading.Timer(0.2, may_end.set).start()
        reply = api.post("readings/", LEAK)

    assert reply.status_code == 201


def test_only_a_few_requests_wait_long(api, monkeypatch):
    monkeypatch.setattr(locks, "PATIENT_WAIT", 60)
    monkeypatch.setattr(locks, "LONGEST_WAIT", 60)
    partners, answered = [Partner(api.member, api.project) for _ in range(8)], threading.Semaphore(0)

    with ThreadPoolExecutor(8) as pool, held_elsewhere(api.project):
        replies = [in_thread(pool, lambda partner=partner: partner.post("readings/", LEAK)) for partner in partners]
        for reply in replies:
            reply.add_done_callback(lambda _: answered.release())
        assert all(answered.acquire(timeout=30) for _ in range(8 - locks.PATIENT_PLACES))

    assert sorted(reply.result().status_code for reply in replies) == [201] * 4 + [503] * 4
    assert api.claims() == [19 - 4]


def test_a_save_whose_result_meets_the_lock_is_acknowledged_and_calculated_later(api, monkeypatch):
    later, calculate = [], recalculation.calculate
    monkeypatch.setattr("monitoring.jobs.runner.in_background", lambda work, lane: later.append(work))

    with ExitStack() as lock, monkeypatch.context() as patch:
        patch.setattr(
            recalculation,
            "calculate",
            lambda *inputs: lock.enter_context(held_elsewhere(api.project)) and calculate(*inputs),
        )
        assert api.post("readings/", LEAK).status_code == 201
    for work in later:
        work()

    assert api.claims() == [18]


def test_an_imports_preview_opens_while_its_project_is_locked(api):
    item = api.upload("Bus,Date,km\nB1,2014-01-13,210\n")
    Import.objects.update(preview=item["preview"] | {"forecast": None})

    with held_elsewhere(api.project):
        reply = api.get(f"imports/{item['id']}/")

    assert reply.json()["preview"]["forecast"]["claim_before"] == 19


def test_a_password_link_that_met_the_lock_is_mailed_on_the_next_try(api, client, settings, mailoutbox):
    settings.MAIL_IS_CONFIGURED = True
    cache.clear()

    with held_elsewhere(api.project):
        known, unknown = (
            client.post("/password/forgotten/", {"email": each}) for each in (api.member.email, "x@y.example")
        )
    client.post("/password/forgotten/", {"email": api.member.email})

    assert (known.status_code, len(mailoutbox)) == (unknown.status_code, 1)


def test_a_database_that_is_away_gives_503_and_no_password_is_written_back(owner, client, monkeypatch):
    def fail(*_, **__):
        raise OperationalError("connection refused")

    monkeypatch.setattr("django.contrib.auth.forms.authenticate", fail)

    reply = client.post("/sign-in/", {"username": owner.email, "password": PASSWORD})

    assert ("does not answer" in text_of(reply, 503), PASSWORD in reply.text) == (True, False)
