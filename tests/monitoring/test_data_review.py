"""The data review of a stored project, through the API."""

import csv
import io
import json
import zipfile

import pytest

from monitoring.integrity import guards
from monitoring.models import Calculation
from tests.methodologies.data_review.depot import BUSES, KG, depot, heated_shop, reading_of
from tests.methodologies.rules import builders as b
from tests.people import Partner
from tests.reviewing import Parties, refusal

MARCH = [(bus, "2021-03") for bus in BUSES]


def api_of(owner, file):
    return Partner(owner, owner.imports(file))


def period_of(api):
    return api.get("results/").json()["periods"][0]


def fill(api, **more):
    keys = [check["key"] for check in period_of(api)["checks"]]
    return api.post("data-review/fills/", {"checks": keys, "reason": "The log was lost", **more})


def test_stored_data_is_doubted_as_its_file_is(owner):
    file = depot(lost=MARCH, in_miles=["B2"])

    assert period_of(api_of(owner, file))["checks"] == b.outcome(file)["checks"]


def test_the_table_is_served_with_the_doubtful_first(owner):
    api = api_of(owner, depot(lost=[("B4", "2021-03")]))

    table = api.get("data-review/?show=energy&page_size=2").json()

    doubtful, first = table["results"]
    assert (table["count"], doubtful["asset"], first["asset"], first["total"]) == (6, "B4", "B1", sum(KG.values()))
    assert doubtful["cells"][2] == {"value": None, "state": "missing", "doubt": table["doubts"][0]["key"]}
    assert table["total"] == pytest.approx(sum(month["total"] for month in table["months"]))


def test_an_export_keeps_a_users_text_as_text(owner):
    file = json.loads(json.dumps(b.plant()).replace('"kiln"', '"=1+1"'))

    reply = api_of(owner, file).get("data-review/export/?show=energy")

    cells = [cell for row in csv.reader(io.StringIO(reply.content.decode("utf-8-sig"))) for cell in row]
    assert "'=1+1" in cells
    assert "=1+1" not in cells


def test_a_result_that_was_stored_without_a_table_gets_one(owner):
    expected = api_of(owner, depot(lost=MARCH)).get("data-review/").json()
    api = api_of(owner, depot(lost=MARCH))
    guards.take_off()
    Calculation.everything.update(packed_table=None)

    assert api.get("data-review/").json() == expected


def test_a_preview_of_fills_stores_nothing(owner):
    api = api_of(owner, depot(lost=MARCH))

    reply = fill(api, preview=True)

    assert (reply.status_code, len(reply.json()["readings"])) == (200, 6)
    assert period_of(api)["estimated_readings"] == []


def test_filled_readings_stay_marked_in_the_result_the_file_and_the_package(owner):
    api = api_of(owner, depot(lost=MARCH))
    before = period_of(api)

    added = fill(api).json()["readings"]

    after = period_of(api)
    assert (after["checks"], len(after["estimated_readings"])) == ([], 6)
    assert before["reductions"] - after["reductions"] == pytest.approx(sum(each["tonnes"] for each in added), rel=1e-3)
    exported = api.get("export/").json()
    assert b.outcome(exported)["estimated_readings"] == after["estimated_readings"]
    with zipfile.ZipFile(io.BytesIO(api.document("package"))) as package:
        assert package.read("readings.csv").decode().count("The log was lost.") == 6


def test_reverting_a_fill_brings_the_warning_back(owner):
    api = api_of(owner, depot(lost=MARCH))
    before, revision = period_of(api), fill(api).json()["revision"]
    assert api.get(f"versions/{revision}/").json()["summary"] == "Added 6 estimated readings of fuel for 6 assets"

    api.post(f"versions/{revision}/revert/", {})

    assert (period_of(api)["checks"], period_of(api)["estimated_readings"]) == (before["checks"], [])


def test_a_gap_cannot_be_filled_twice(owner):
    api = api_of(owner, depot(lost=MARCH))
    asked = {"checks": [period_of(api)["checks"][0]["key"]], "reason": "Lost."}
    api.post("data-review/fills/", asked)

    assert "The data has changed" in refusal(api.post("data-review/fills/", asked))


def test_a_wrong_unit_is_no_gap(owner):
    assert "Only lost energy" in refusal(fill(api_of(owner, depot(in_miles=["B2"]))))


def test_an_answer_takes_the_tonnes_out_of_doubt_until_its_figures_change(owner):
    api = api_of(owner, depot(lost=MARCH))
    [warning] = period_of(api)["checks"]

    api.post("answers/", {"subject": "March", "explanation": "Towed.", "covers": warning["covers"]})

    assert period_of(api)["tonnes_in_doubt"] == 0
    [reading] = api.listed(query="asset=B1&measure=distance&since=2021-03-02&until=2021-03-30")
    api.put(f"readings/{reading['number']}/", reading | {"quantity": "5500 km"})
    assert period_of(api)["tonnes_in_doubt"] > 0


def test_a_preview_shows_the_claim_and_the_doubts_that_storing_gives(owner):
    file = depot(lost=MARCH)
    fuel = [each for each in file["readings"] if each["measure"] == "fuel"]
    api = api_of(owner, file | {"readings": [each for each in file["readings"] if each not in fuel]})
    rows = "".join(f"{each['asset']},{each['date']},{each['quantity'].split()[0]}\n" for each in fuel)
    item = api.upload(f"Bus,Date,Gas (kg)\n{rows}")

    forecast = api.get(f"imports/{item['id']}/").json()["preview"]["forecast"]

    api.store(item)
    stored = period_of(api)
    assert (forecast["claim_before"], forecast["claim_after"]) == (None, stored["claimable"])
    assert [check["message"] for check in forecast["checks"]] == [check["message"] for check in stored["checks"]] != []


def test_a_verifier_sees_the_submitted_table_and_estimates(owner):
    parties = Parties(owner, depot(lost=MARCH))
    fill(parties.api)
    review = parties.draft(1).go("submit")
    [reading] = parties.api.listed(query="asset=B1&measure=fuel&since=2021-01-02&until=2021-01-31")
    parties.correct(reading["number"], "1700 kg")

    [row] = review.lead.get("data-review/?show=energy&asset=B1").json()["results"]

    assert [(cell["value"], cell["state"]) for cell in row["cells"][:3:2]] == [(1800, "read"), (1840, "estimated")]


def test_an_open_warning_stands_in_the_way_of_a_submission_and_an_explained_one_does_not(owner):
    parties = Parties(owner, depot(lost=MARCH))
    review, [warning] = parties.draft(1), period_of(parties.api)["checks"]
    assert review.developer.post("actions/submit/", {}).status_code == 400

    parties.api.post("answers/", {"subject": "March", "explanation": "Towed.", "covers": warning["covers"]})

    assert review.developer.post("actions/submit/", {}).status_code == 200


def test_the_gap_of_a_verified_period_is_not_filled(owner):
    parties = Parties(owner, depot(lost=MARCH)).validated()
    parties.verified()
    claims = parties.api.claims()

    assert "verified" in refusal(fill(parties.api))
    assert parties.api.claims() == claims


def test_an_answer_by_code_counts_in_the_results_and_in_the_submission(owner):
    parties = Parties(owner, depot(lost=MARCH))

    review = parties.draft(1).go("submit")

    for period in (period_of(parties.api), review.submission()["result"]["periods"][0]):
        assert ([check["answered"] for check in period["checks"]], period["tonnes_in_doubt"]) == ([True], 0)


def test_an_answer_by_code_holds_for_its_own_period_only(owner):
    file = heated_shop()
    file["periods"] = [b.span("2021-01..2021-06"), b.span("2021-07..2021-12")]
    for month in ("2019-01", "2019-12"):
        reading_of(file, "shop", "fuel", month)["quantity"] = "9500 GJ"
    parties = Parties(owner, file)

    parties.draft(1).developer.patch("check/", {"data.month": "A cold winter."})

    periods = parties.api.get("results/").json()["periods"]
    answered = [{each["answered"] for each in period["checks"] if each["code"] == "data.month"} for period in periods]
    assert answered == [{True}, {False}]


def test_a_preview_says_that_it_reaches_into_a_verified_period(owner):
    parties = Parties(owner, depot(lost=MARCH)).validated()
    parties.verified()
    item = parties.api.upload("Bus,Date,Gas (kg)\nB1,2021-03-31,1800\n")

    forecast = parties.api.get(f"imports/{item['id']}/").json()["preview"]["forecast"]

    assert (forecast["verified_moved"], forecast["tonnes_in_doubt"]) == ([1], 0)
