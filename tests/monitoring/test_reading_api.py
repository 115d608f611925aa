import pytest

from tests.people import Partner

FILL = {"asset": "B1", "measure": "fuel", "fuel": "lng", "date": "2013-05-02", "quantity": "0.1 kg"}


@pytest.fixture
def api(owner):
    return Partner(owner, owner.imports("buses-one-route"))


def test_ten_thousand_at_once_and_no_more(api):
    assert api.post("readings/", [FILL] * 10_001).status_code == 400

    assert api.post("readings/", [FILL] * 10_000).json()["added"] == 10_000
    assert api.claims() == [17]  # 19.70 t, less 1 t of LNG × 46.5 GJ/t × 54.3 t/TJ


def test_one_fault_stores_none_and_each_has_its_index(api):
    refused = api.post("readings/", [FILL, FILL | {"quantity": "-1 kg"}, FILL | {"asset": "B9"}, None, FILL])

    assert [(each["index"], each["place"]) for each in refused.json()["errors"]] == [
        (1, "[1].quantity"),
        (2, "[2].asset"),
        (3, "[3]"),
    ]
    assert api.get("readings/").json()["count"] == 4


def test_a_retry_with_its_key_adds_nothing(api):
    first, again = (api.post("readings/", [FILL], idempotency_key="May") for _ in range(2))

    assert (again.status_code, again.json()) == (201, first.json())
    assert api.post("readings/", [FILL, FILL], idempotency_key="May").status_code == 422
    assert api.get("readings/").json()["count"] == 5


def test_a_refused_request_does_not_use_up_its_key(api):
    api.post("readings/", [{}], idempotency_key="May")

    assert api.post("readings/", [FILL], idempotency_key="May").status_code == 201


def test_a_correction_supersedes_and_the_past_stays(api):
    [old] = api.get("readings/?asset=B1&measure=fuel&since=2013-06-01").json()["results"]

    new = api.put(f"readings/{old['number']}/", old | {"quantity": "19.9 t"}).json()

    assert api.delete(f"readings/{old['number']}/").status_code == 412
    assert api.get("readings/?asset=B1&measure=fuel").json()["results"] == [new]
    assert api.get("readings/?asset=B1&measure=fuel&version=1").json()["results"] == [old]
    assert (api.claims("?version=1"), api.claims()) == ([19], [17])


def test_a_metered_figure_lists_its_readings(api):
    calculation = api.get("calculations/").json()["results"][0]["number"]
    figures = api.get(f"calculations/{calculation}/trace/").json()["figures"]
    key = next(key for key, each in figures.items() if each["kind"] == "metered" and each["unit"] == "kg")

    [part] = api.get(f"calculations/{calculation}/figures/{key}").json()["contributions"]

    assert (part["reading"]["quantity"], part["counted"]) == ("18100 kg", 18100)


def test_a_post_without_the_final_slash_is_refused_and_not_redirected(owner):
    reply = Partner(owner, owner.imports("buses-one-route")).post("readings", [])

    assert (reply.status_code, reply.json()["message"]) == (404, "This address lacks its final slash.")


def test_there_is_no_reading_0(api):
    assert [api.put("readings/0/", FILL).status_code, api.delete("readings/0/").status_code] == [404, 404]


def test_readings_of_one_product(owner):
    api = Partner(owner, owner.imports("switch-two-products"))
    api.post(
        "readings/",
        [{"asset": "plant", "measure": "output", "date": "2021-05-02", "quantity": "1 GWh", "product": "power"}],
    )

    listed = api.get("readings/?product=power").json()["results"]

    assert [each["quantity"] for each in listed] == ["30 GWh", "9 GWh", "1 GWh"]
    assert api.claims() == [5800]  # 34,200 t × 10 / 30, less 5,600 t
