"""Jobs outside the request: in the server's own threads, and on a real Celery worker."""

import os
import time

import pytest

from tests.cases import case
from tests.installation import Installation, scratch_database

LOG = "Bus,Start,End,km,LNG (t)\nB1,2013-01-01,2013-12-31,61000,18.9\nB2,2013-01-01,2013-12-31,59000,18.1\n"
POSTGRESQL, REDIS = os.environ.get("TEST_DATABASE_URL"), os.environ.get("TEST_REDIS_URL")


def upload(api, address):
    project = api.post(f"{address}/api/v1/projects/import/", json=case("buses-one-route") | {"readings": []}).json()
    return project, api.post(f"{project['url']}imports/", {"store": "true"}, files={"files": ("log.csv", LOG)}).json()


def claim_after(api, project, item):
    for _ in range(600):
        if (state := api.get(item["job"]["url"]).json()["state"]) not in ("queued", "running"):
            break
        time.sleep(0.1)
    assert state == "done"
    return api.get(project["url"]).json()["claim"]


def test_without_redis_the_server_runs_the_jobs(installation):
    api = installation.api()
    with installation.serving() as server:
        assert claim_after(api, *upload(api, server.address)) == 19
    assert "REDIS_URL is not set" in installation.run("worker").stderr


@pytest.mark.skipif(not (POSTGRESQL and REDIS), reason="It needs TEST_DATABASE_URL and TEST_REDIS_URL.")
def test_with_redis_they_wait_for_a_worker(tmp_path):
    with scratch_database(POSTGRESQL) as url:
        installation = Installation(tmp_path, DATABASE_URL=url, REDIS_URL=REDIS)
        api = installation.api()
        with installation.serving() as server:
            project, item = upload(api, server.address)
            assert api.get(item["job"]["url"]).json()["state"] == "queued"

            with installation.running("worker", "--concurrency", "1"):
                assert claim_after(api, project, item) == 19
