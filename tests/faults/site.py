"""An installation whose processes can be killed, and what must hold for it afterwards."""

import io
import json
import os
import signal
import time
import zipfile
from contextlib import contextmanager

import pytest
import requests

from tests.faults.servers import free_port
from tests.installation import Installation, until

PATIENCE = 6  # seconds, in place of a minute


class Site:
    def __init__(self, stack, folder, **settings):
        self.installation = Installation(folder, TONNETRACE_JOB_PATIENCE=str(PATIENCE), **settings)
        self._stack, self._port, self.has_broker = stack, str(free_port()), "REDIS_URL" in settings
        self.api, self.address = self.installation.api(), f"http://127.0.0.1:{self._port}"
        self.runner = self.serve("--port", self._port)
        if self.has_broker:
            self.runner = self.work()

    def serve(self, *options):
        return self._stack.enter_context(self.installation.serving(*options))

    def work(self):
        worker = self._stack.enter_context(self.installation.running("worker", "--concurrency", "1"))
        self._stack.callback(_kill, worker)  # else it would wait for a broker that has gone
        until(lambda: self.health()["worker"])
        return worker

    def health(self):
        return self.api.get(f"{self.address}/healthz").json()

    def kill_what_runs_jobs(self):
        """And start it again."""
        _kill(self.runner)
        self.runner = self.work() if self.has_broker else self.serve("--port", self._port)

    @contextmanager
    def without_worker(self):
        _kill(self.runner)
        yield
        self.runner = self.work()

    def ask(self, method, url, **options):
        """As a careful client would: again, until there is an answer that is not the server's failure."""
        for _ in range(240):
            try:
                if (reply := self.api.request(method, url, timeout=120, **options)).status_code < 500:
                    return reply
            except requests.ConnectionError:
                pass
            time.sleep(0.5)
        pytest.fail(f"{url} does not answer")

    def get(self, url, **query):
        return self.ask("GET", url, params=query).json()

    def new_project(self, document):
        return self.ask("POST", f"{self.address}/api/v1/projects/import/", json=document).json()["url"]

    def jobs(self, project, *states):
        return [each for each in self.get(f"{project}jobs/")["results"] if each["state"] in states]

    def catch_running(self, project, kind):
        until(lambda: any(each["kind"] == kind for each in self.jobs(project, "running")), 60, 0.01)

    def settle(self, project, failures=0):
        until(lambda: not self.jobs(project, "queued", "running") and self.get(project)["current"], pause=0.3)
        assert len(failed := self.jobs(project, "failed")) == failures, failed

    def sound_result(self, project, failures=0):
        """The first period's reductions, which are those of the exported file, with a history that passes the audit."""
        self.settle(project, failures)
        fresh = self.installation.run("calculate", "-", "--json", input=self.ask("GET", f"{project}export/").text)
        stored, afresh = self.get(f"{project}results/"), json.loads(fresh.stdout)
        assert stored["periods"] == afresh["periods"]
        audit = self.installation.run("audit")
        assert audit.returncode == 0, audit.stdout + audit.stderr
        return stored["periods"][0]["reductions"]

    def is_whole_zip(self, document):
        content = self.ask("GET", self.get(document["url"])["file"]).content
        return zipfile.ZipFile(io.BytesIO(content)).testzip() is None


def _kill(process):
    if process.poll() is None:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
