"""A new installation, as its README describes it."""

import json
import re
from contextlib import contextmanager
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import pytest

from tests.cases import case

fetch = build_opener(ProxyHandler({})).open


@contextmanager
def serving(installation, *options):
    with installation.start("serve", "--port", "0", *options) as server:
        try:
            yield re.search(r"http://[\d.:]+", server.stdout.readline()).group(), server.stdout
        finally:
            server.terminate()


def test_a_user_added_to_an_empty_folder_can_use_the_api_across_a_restart(installation):
    added = installation.run("adduser", "dev@example.org", "--organisation", "Acme", "--role", "developer")
    headers = {"Authorization": f"Bearer {added.stdout.splitlines()[-1]}"}

    with serving(installation) as (address, _):
        body = json.dumps(case("buses-one-route")).encode()
        project = json.load(fetch(Request(f"{address}/api/v1/projects/import/", body, headers)))["id"]
    with serving(installation) as (address, _):
        result = json.load(fetch(Request(f"{address}/api/v1/projects/{project}/results/", headers=headers)))
        assert json.load(fetch(f"{address}/healthz"))["status"] == "ok"
        styles = fetch(f"{address}/static/tonnetrace/tonnetrace.css").read().decode()
        fonts = re.findall(r'url\("\.\./(fonts/.*?)"\)', styles)
        assert [fetch(f"{address}/static/{font}").status for font in fonts] == [200] * 3
        with pytest.raises(HTTPError) as missing:
            fetch(f"{address}/nothing/")
        assert b"DEBUG" not in missing.value.read()

    assert (result["current"], result["periods"][0]["claimable"]) == (True, 19)
    assert (installation.folder / "secret-key").stat().st_mode & 0o077 == 0


def test_a_port_that_is_taken(installation):
    with serving(installation) as (address, _):
        second = installation.run("serve", "--port", address.rpartition(":")[2])

    assert second.returncode == 1
    assert "Try another --port" in second.stderr
