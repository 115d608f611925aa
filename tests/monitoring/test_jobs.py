from datetime import timedelta

import pytest
from django.core.cache import cache
from django.utils import timezone

from monitoring.calculations.recalculation import recalculate
from monitoring.jobs import runner, scheduling
from monitoring.models import Job
from tests.pages import text_of
from tests.people import Member, Partner


@pytest.fixture
def api(owner):
    return Partner(owner, owner.imports("buses-one-route"))


@pytest.fixture
def queue(api, monkeypatch):
    """Every calculation is left to a job, and jobs wait here."""
    sent = []
    monkeypatch.setattr("monitoring.calculations.recalculation.MOST_TOTALS_AT_ONCE", 0)
    monkeypatch.setattr("monitoring.jobs.runner._send", lambda job: sent.append(job.pk))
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
    runner.run(job)
    runner.run(job)

    assert (api.claims(), api.project.calculations.count()) == ([19 - 5], 2)
    assert [(each["state"], each["progress"]) for each in api.listed("jobs")] == [("done", 1)]
    assert api.claims("?version=3") == [19 - 2]


def test_a_slow_calculation_does_not_replace_a_newer_one(api, queue):
    leak(api, 1)
    leak(api, 1)
    runner.run(queue[0])

    recalculate(api.project.at(2))

    assert api.claims() == [19 - 2]


@pytest.mark.parametrize(
    ("attempts", "has_pulse", "state"),
    [(1, False, "queued"), (1, True, "running"), (runner.MOST_ATTEMPTS, False, "failed")],
)
def test_a_job_whose_process_has_died(api, queue, attempts, has_pulse, state):
    leak(api, 1)
    Job.objects.update(state="running", attempts=attempts, moved_at=timezone.now() - timedelta(minutes=2))
    if has_pulse:
        cache.set(f"job-{queue[0]}", 0.5)

    runner.revive()

    assert (Job.objects.get().state, len(queue)) == (state, 2 if state == "queued" else 1)


def queued(project, is_quick=False):
    return project.jobs.create(kind=Job.Kind.CALCULATION, is_quick=is_quick)


def test_organisations_take_turns_whoever_asked_first(api):
    projects = [api.project, *(Member(organisation=name).imports("buses-one-route") for name in ("B", "C"))]
    for project, count in zip(projects, (4, 2, 1), strict=True):
        for _ in range(count):
            queued(project)

    for _ in range(7):
        runner.take_turn(quick_only=False)

    done = Job.objects.filter(state="done").order_by("moved_at")
    assert [projects.index(job.project) for job in done] == [0, 1, 2, 0, 1, 0, 0]


def test_the_quick_lane_takes_neither_a_long_job_nor_one_that_would_wait_for_its_lock(api):
    theirs = Member(organisation="Stranger").imports("buses-one-route")
    api.project.jobs.create(kind=Job.Kind.IMPORT, state="running")
    waiting = [queued(api.project, is_quick=True), queued(theirs), queued(theirs, is_quick=True)]

    for _ in waiting:
        runner.take_turn(quick_only=True)

    assert [Job.objects.get(pk=job.pk).state for job in waiting] == ["queued", "queued", "done"]


@pytest.mark.parametrize(
    ("limit", "long_kinds"),
    [
        ("MOST_UPLOADED_BYTES", {"preview"}),
        ("MOST_READINGS", {"document"}),
        ("MOST_TOTALS", {"preview", "document"}),
    ],
)
def test_a_job_is_long_by_the_size_of_its_files_or_its_project(api, monkeypatch, limit, long_kinds):
    monkeypatch.setattr(scheduling, limit, 1)

    api.upload("Bus,Date,km\nB1,2014-01-13,210\n")
    api.post("documents/", {"kind": "workbook"})

    assert dict(Job.objects.values_list("kind", "is_quick")) == {
        kind: kind not in long_kinds for kind in ("preview", "document")
    }
