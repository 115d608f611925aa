"""The real command, on a data folder of its own."""

import os
import re
import subprocess
import sys
import tempfile
import time
import uuid
from contextlib import closing, contextmanager, nullcontext
from functools import cached_property
from pathlib import Path
from urllib.parse import urlsplit

import psycopg2
import requests

EMAIL, PASSWORD = "dev@example.org", "seven green buses"


class Installation:
    command = (sys.executable, str(Path(__file__).parents[1] / "manage.py"))

    def __init__(self, folder, **settings):
        own = ("DJANGO_SETTINGS_MODULE", "DATABASE_URL", "REDIS_URL")
        self.folder = folder
        self.env = {key: value for key, value in os.environ.items() if key not in own}
        self.env |= {"TONNETRACE_DATA": str(folder), **settings}

    def run(self, *arguments, **options):
        command = [*self.command, *map(str, arguments)]
        return subprocess.run(command, env=self.env, capture_output=True, text=True, check=False, **options)

    @contextmanager
    def running(self, *arguments, **options):
        """In a process group of its own, so that all of it can be killed."""
        command = [*self.command, *arguments]
        with subprocess.Popen(command, env=self.env, text=True, start_new_session=True, **options) as process:
            try:
                yield process
            finally:
                process.terminate()

    @contextmanager
    def serving(self, *options):
        """The process, with its `address` and its `log`."""
        with (
            tempfile.NamedTemporaryFile("w") as log,
            self.running("serve", "--port", "0", *options, stdout=log) as server,
        ):
            server.log = Path(log.name)
            while not (said := re.search(r"running at (http://[\d.:]+)/", server.log.read_text())):
                assert server.poll() is None, "the server has ended"
                time.sleep(0.05)
            server.address = said[1]
            yield server

    @cached_property
    def user(self):
        """What `adduser` prints."""
        return self.run("adduser", EMAIL, "--organisation", "Acme", "--role", "developer").stdout

    def api(self):
        client = _client()
        client.headers["Authorization"] = f"Bearer {self.user.splitlines()[-1]}"
        return client

    def browser(self, address):
        client = _client()
        form = client.get(address + re.search(r"/password/\S+", self.user).group())
        token = {"csrfmiddlewaretoken": client.cookies["csrftoken"]}
        client.post(form.url, token | {"new_password1": PASSWORD, "new_password2": PASSWORD})
        return client


def until(ask, seconds=120, pause=0.05):
    """The first true answer."""
    end = time.monotonic() + seconds
    while not (answer := ask()):
        assert time.monotonic() < end, "it is stuck"
        time.sleep(pause)
    return answer


def _client():
    client = requests.Session()
    client.trust_env = False  # no proxy
    client.mount("http://", requests.adapters.HTTPAdapter(pool_maxsize=20))
    return client


@contextmanager
def scratch_database(server_url):
    """The address of a new PostgreSQL database, which is dropped afterwards."""
    name = f"tonnetrace_{uuid.uuid4().hex}"
    with closing(psycopg2.connect(server_url)) as connection:
        connection.autocommit = True
        connection.cursor().execute(f"CREATE DATABASE {name}")
        try:
            yield urlsplit(server_url)._replace(path=f"/{name}").geturl()
        finally:
            connection.cursor().execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def on_this_database(folder):
    """An installation on the kind of database that the tests run on."""
    server = os.environ.get("TEST_DATABASE_URL")
    with scratch_database(server) if server else nullcontext("") as url:
        yield Installation(folder, DATABASE_URL=url)
