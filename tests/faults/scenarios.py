"""`make faults`: nothing acknowledged is lost, nothing is counted twice, and no job stays running."""

import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.benchmarks.fleet import Fleet
from tests.cases import case
from tests.installation import until

FLEET = Fleet(900, every=5)  # large enough that a recalculation is a job, and that a job can be caught running
SMALL = Fleet(3)
CLIENTS, TURNS = 20, 5


def upload(site, project, fleet, **form):
    fleet.write_csv(path := site.installation.folder.parent / "fleet.csv")
    return site.api.post(f"{project}imports/", form, files={"files": (path.name, path.read_bytes())})


def cut_off_each_kind_of_job(site, fault):
    project = site.new_project(FLEET.project())
    item = upload(site, project, FLEET).json()
    site.settle(project)

    site.ask("POST", f"{item['url']}store/").raise_for_status()
    site.catch_running(project, "import")
    fault()
    assert site.sound_result(project) == pytest.approx(FLEET.reductions())
    assert site.get(f"{project}readings/")["count"] == 2 * len(FLEET.buses) * len(FLEET.days)

    [reading] = site.get(f"{project}readings/", measure="fuel", page_size=1)["results"]
    more = f"{float(reading['quantity'].split()[0]) + 1000:.1f} kg"
    site.ask("PUT", reading["url"], json=reading | {"quantity": more}).raise_for_status()
    site.catch_running(project, "calculation")
    fault()
    site.settle(project)
    assert site.get(f"{project}results/")["periods"][0]["reductions"] == pytest.approx(
        FLEET.reductions() - 46.5 * 0.0543
    )

    document = site.ask("POST", f"{project}documents/", json={"kind": "workbook"}).json()
    site.catch_running(project, "document")
    fault()
    site.settle(project)
    assert site.is_whole_zip(document)


def test_sigkill_during_an_import_a_calculation_and_an_export(site):
    cut_off_each_kind_of_job(site, site.kill_what_runs_jobs)


def test_postgresql_restarts_during_each(deployed, postgresql):
    def restart():
        postgresql.crash()
        assert deployed.health()["database"] is False
        postgresql.start()

    cut_off_each_kind_of_job(deployed, restart)


def test_redis_is_away_when_a_job_is_sent(deployed, redis):
    project = deployed.new_project(SMALL.project())
    redis.crash()

    assert upload(deployed, project, SMALL, store="true").status_code == 202

    assert deployed.health() == {"status": "failing", "database": True, "broker": False, "worker": False}
    redis.start()
    assert deployed.sound_result(project) == pytest.approx(SMALL.reductions())


def test_redis_comes_back_empty(deployed, redis):
    project = deployed.new_project(SMALL.project())
    with deployed.without_worker():
        assert upload(deployed, project, SMALL, store="true").json()["job"]["state"] == "queued"
        redis.crash()
        redis.start()

    assert deployed.sound_result(project) == pytest.approx(SMALL.reductions())


def test_the_evidence_folder_cannot_be_written(site):
    project = site.new_project(SMALL.project())
    (blocker := site.installation.folder / "evidence").write_text("A file in its place stops root too.")

    refused = site.api.post(f"{project}evidence/", files={"file": ("bill.pdf", b"%PDF-1.4\n")})
    item = upload(site, project, SMALL, store="true").json()

    assert (refused.status_code, "cannot" in refused.json()["message"]) == (503, True)
    until(lambda: site.jobs(project, "failed"))
    assert (site.get(f"{project}readings/")["count"], site.get(f"{project}evidence/")["count"]) == (0, 0)
    blocker.unlink()
    site.ask("POST", f"{item['url']}store/").raise_for_status()
    until(lambda: site.get(item["url"])["state"] == "stored")
    assert site.sound_result(project, failures=1) == pytest.approx(SMALL.reductions())


def test_twenty_clients_at_once(site):
    """Each post is sent twice, as after a lost reply, and each edit adds one to a number that all of them share."""
    source = case("buses-one-route") | {"name": "0"}
    project = site.new_project(source)
    before = site.sound_result(project)
    ways = [project]
    if site.has_broker:
        ways.append(project.replace(site.address, site.serve().address))
        site.work()
    reading = {"asset": "B1", "measure": "fuel", "fuel": "lng", "quantity": "1 kg"}

    def client(number):
        for turn in range(TURNS):
            day, key = f"2013-{turn + 1:02}-{number + 1:02}", {"Idempotency-Key": uuid.uuid4().hex}
            for way in (ways[0], ways[-1]):
                body = [reading | {"date": day}]
                site.ask("POST", f"{way}readings/", json=body, headers=key).raise_for_status()
        details, status = f"{ways[number % len(ways)]}details/", 412
        while status == 412:
            read = site.ask("GET", details)
            name, seen = str(int(read.json()["name"]) + 1), {"If-Match": read.headers["ETag"]}
            status = site.ask("PATCH", details, json={"name": name}, headers=seen).status_code
        assert status == 200

    with ThreadPoolExecutor(CLIENTS) as pool:
        list(pool.map(client, range(CLIENTS)))

    assert site.get(f"{project}details/")["name"] == str(CLIENTS)
    assert site.sound_result(project) == pytest.approx(before - CLIENTS * TURNS / 1000 * 46.5 * 0.0543)


def test_the_worker_command_takes_its_celery_workers_along_when_it_is_killed(deployed):
    deployed.runner.kill()

    until(lambda: deployed.health()["worker"] is False)
