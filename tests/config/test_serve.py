"""A new installation, as its README describes it."""

import re

from tests.cases import case


def test_a_user_added_to_an_empty_folder_can_use_the_api_across_a_restart(installation):
    api = installation.api()

    with installation.serving() as server:
        project = api.post(f"{server.address}/api/v1/projects/import/", json=case("buses-one-route")).json()["id"]
    with installation.serving() as server:
        address = server.address
        result = api.get(f"{address}/api/v1/projects/{project}/results/").json()
        assert api.get(f"{address}/healthz").json()["status"] == "ok"
        fonts = re.findall(r'url\("\.\./(fonts/.*?)"\)', api.get(f"{address}/static/tonnetrace/tonnetrace.css").text)
        assert [api.get(f"{address}/static/{font}").status_code for font in fonts] == [200] * 3
        missing = installation.browser(address).get(f"{address}/nothing/")
        assert (missing.status_code, "DEBUG" in missing.text) == (404, False)

    assert (result["current"], result["periods"][0]["claimable"]) == (True, 19)
    assert (installation.folder / "secret-key").stat().st_mode & 0o077 == 0


def test_a_port_that_is_taken(installation):
    with installation.serving() as server:
        second = installation.run("serve", "--port", server.address.rpartition(":")[2])

    assert second.returncode == 1
    assert "Try another --port" in second.stderr
