import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from methodologies.project_file import MAX_FILE_BYTES
from projects.models import Project
from tests.cases import case

CALCULATE = "/api/v1/calculate/"


def post(client, address, document):
    return client.post(address, document, content_type="application/json")


def test_calculating_stores_nothing(owner):
    reply = post(owner.api(), CALCULATE, case("buses-one-route"))

    assert (reply.status_code, reply.json()["periods"][0]["claimable"]) == (200, 19)
    assert not Project.objects.exists()


def test_a_blocked_period_is_a_result(owner):
    reply = post(owner.api(), CALCULATE, case("buses-fuel-missing"))

    assert (reply.status_code, reply.json()["periods"][0]["status"]) == (200, "blocked")


def test_the_file_may_come_as_any_body_or_in_a_form(owner):
    api, content = owner.api(), json.dumps(case("buses-one-route")).encode("utf-16")

    as_curl_sends_it = api.post(CALCULATE, content, content_type="application/x-www-form-urlencoded")
    in_a_form = api.post(f"{CALCULATE}?trace=true", {"file": SimpleUploadedFile("buses.json", content)})

    assert as_curl_sends_it.json()["periods"] == in_a_form.json()["periods"]
    assert "period:1/claimable" in in_a_form.json()["trace"]["figures"]


@pytest.mark.parametrize("address", [CALCULATE, "/api/v1/projects/import/"])
def test_a_refusal_lists_the_faults(owner, address):
    reply = post(owner.api(), address, case("buses-one-route") | {"gwp": "AR9", "nmae": ""})

    assert (reply.status_code, reply.json()["code"]) == (400, "refused")
    assert [error["place"] for error in reply.json()["errors"]] == ["gwp", "nmae"]
    assert not Project.objects.exists()


def test_a_file_past_the_limit_is_refused_before_it_is_read(owner):
    reply = owner.api().post(CALCULATE, "{}", content_type="application/json", CONTENT_LENGTH=str(2 * MAX_FILE_BYTES))

    assert (reply.status_code, reply.json()["message"]) == (413, "This request may have up to 100 MB.")


def test_import_export_and_results(owner):
    api, document = owner.api(), case("buildings-campus") | {"name": 'Café "Nord"; <b>/..'}

    created = post(api, "/api/v1/projects/import/", document)

    assert created.status_code == 201
    address = f"/api/v1/projects/{created.json()['id']}"
    exported = api.get(f"{address}/export/")
    assert exported.json() == document
    assert exported["Content-Disposition"] == 'attachment; filename="cafe-nord-b.json"'
    assert api.get(f"{address}/results/").json() == post(api, CALCULATE, document).json() | {"current": True}


@pytest.mark.parametrize("header", ["", "Bearer", "Bearer tt_wrong", "Basic abc", "Bearer ü"])
def test_a_missing_or_wrong_token(database, client, header):
    reply = client.post(CALCULATE, headers={"Authorization": header})

    assert (reply.status_code, reply["WWW-Authenticate"]) == (401, "Bearer")
    assert set(reply.json()) == {"code", "message", "errors"}


def test_an_unknown_address_has_the_same_error_shape(owner):
    assert owner.api().get("/api/v1/projects/7/export/").json()["code"] == "not_found"
