from datetime import timedelta

import pytest
from django.core.cache import cache
from django.utils import timezone

from monitoring import jobs
from monitoring.calculations import recalculate
from monitoring.models import Job
from tests.pages import text_of
from tests.people import Partner


@pytest.fixture
def api(owner):
    return Partner(owner, owner.imports("buses-one-route"))


@pytest.fixture
def queue(api, monkeypatch):
    """Every calculation is left to a job, and jobs wait here."""
    sent = []
    monkeypatch.setattr("monitoring.calculations.MOST_TOTALS_AT_ONCE", 0)
    monkeypatch.setattr("monitoring.jobs._send", sent.append)
    return sent


def leak(api, tonnes):
    api.post("readings/", [{"measure": "leakage", "date": "2013-05-05", "quantity": f"{tonnes} t"}])


def test_a_burst_of_saves_is_calculated_once(api, queue):
    for _ in range(5):
        leak(api, 1)
    page = api.member.browser().get(f"/projects/{api.project.pk}/periods/1/")
    assert (api.get("results/").json()["current"], page["Refresh"]) == (False, "2")
    assert "not up to date" in text_of(page)

    [job] = queue
    jobs.run(job)
    jobs.run(job)

    assert (api.claims(), api.project.calculations.count()) == ([19 - 5], 2)
    assert [(each["state"], each["progress"]) for each in api.listed("jobs")] == [("done", 1)]
    assert api.claims("?version=3") == [19 - 2]


def test_a_slow_calculation_does_not_replace_a_newer_one(api, queue):
    leak(api, 1)
    leak(api, 1)
    jobs.run(queue[0])

    recalculate(api.project.at(2))

    assert api.claims() == [19 - 2]


@pytest.mark.parametrize(
    ("attempts", "has_pulse", "state"),
    [(1, False, "queued"), (1, True, "running"), (jobs.MOST_ATTEMPTS, False, "failed")],
)
def test_a_job_whose_process_has_died(api, queue, attempts, has_pulse, state):
    leak(api, 1)
    Job.objects.update(state="running", attempts=attempts, moved_at=timezone.now() - timedelta(minutes=2))
    if has_pulse:
        cache.set(f"job-{queue[0]}", 0.5)

    jobs.revive()

    assert (Job.objects.get().state, len(queue)) == (state, 2 if state == "queued" else 1)
