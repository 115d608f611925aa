"""What a public installation relies on."""

import logging

import pytest
from django.test import Client

from config.logs import Formatter
from tests.installation import Installation

PUBLIC = {"TONNETRACE_URL": "https://tonnetrace.example.org", "TONNETRACE_PROXIES": "1"}
PROXIED = {"Host": "tonnetrace.example.org", "X-Forwarded-Proto": "https", "X-Forwarded-For": "192.0.2.1"}


def test_behind_a_tls_proxy(tmp_path):
    installation = Installation(tmp_path, **PUBLIC)
    checked, api = installation.run("check", "--deploy", "--fail-level", "WARNING"), installation.api()

    with installation.serving() as server:
        page = api.get(f"{server.address}/sign-in/", headers=PROXIED | {"X-Request-ID": "from-the-proxy"})
        link = installation.user.split("example.org/password/")[1].split()[0]
        api.get(f"{server.address}/password/{link}", headers=PROXIED, allow_redirects=False)
        health, log = api.get(f"{server.address}/healthz"), server.log.read_text()

    assert checked.returncode == 0, checked.stderr
    assert "Secure" in page.headers["Set-Cookie"]
    assert "unsafe" not in page.headers["Content-Security-Policy"]
    assert "max-age" in page.headers["Strict-Transport-Security"]
    assert health.json() == {"status": "ok", "database": True, "broker": None, "worker": None}
    assert "from-the-proxy" in log
    assert ("/password/(secret)" in log, link in log, "Demo" in log) == (True, False, False)


@pytest.mark.parametrize(
    "line", ["GET /invitations/s3cret/ 200", "GET /setup/s3cret/", "redis://:s3cret@broker/0", "Bearer s3cret"]
)
def test_logs_hold_no_secrets(line):
    written = Formatter().format(logging.makeLogRecord({"msg": line}))

    assert ("s3cret" in written, "(secret)" in written) == (False, True)


def test_too_many_requests_are_refused(database, settings, monkeypatch):
    monkeypatch.setattr("config.middleware.time.time", lambda: 6_000_045)
    settings.REQUESTS_A_MINUTE, client = 2, Client()

    replies = [client.get("/api/v1/projects/") for _ in range(3)]

    assert [each.status_code for each in replies] == [401, 401, 429]
    assert (replies[-1]["Retry-After"], replies[-1].json()["code"]) == ("15", "throttled")
    assert client.get("/api/v1/projects/", REMOTE_ADDR="192.0.2.2").status_code == 401
