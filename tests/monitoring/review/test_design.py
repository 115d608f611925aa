"""The frozen estimate, double counting and scrapping, as they bear on a submission."""

import pytest

from tests.cases import case
from tests.methodologies.rules.test_estimates import BUSES, PER_KG, PER_KM
from tests.monitoring.reports.test_reports import text_of
from tests.people import Member, Partner
from tests.reviewing import VERIFIER, Parties, refusal, two_years


def obstacles(review, code):
    return [each["message"] for each in review.developer.get("check/").json()["obstacles"] if each["code"] == code]


def with_plates(*plates, **first):
    document = two_years()
    for bus, plate in zip(document["buses"], plates, strict=True):
        bus["identifier"] = plate
    document["buses"][0] |= first
    return document | {"name": "Secret name"}


def test_the_estimate_is_frozen_at_validation(owner):
    parties = Parties(owner, two_years() | {"planned_buses": [BUSES]})
    before = parties.api.get("results/").json()["periods"][0]["estimate"]
    parties.validated()

    parties.api.patch("planned_buses/1/", {"buses": 200}, **{"If-Match": "*"})

    after = parties.api.get("results/").json()["periods"][0]["estimate"]
    assert after["reductions"] == pytest.approx(100_000 * PER_KM - 30_000 * PER_KG)
    assert [each["value"] for each in after["causes"]] == pytest.approx(
        [each["value"] for each in before["causes"]], abs=1e-6
    )
    row = parties.api.listed("registered_estimate")[0]["url"].removeprefix(f"http://testserver{parties.api.address}")
    assert "frozen at the validation" in refusal(parties.api.patch(row, {"baseline": "999 t"}, **{"If-Match": "*"}))
    assert "Above the estimate" in " ".join(obstacles(parties.draft(1), "warning"))
    summary = text_of(parties.api.document("design_summary"))
    assert "Validated by Checker" in summary
    assert "Planned buses Plan 1 𝑛 2 " in summary


def test_an_estimate_above_the_limit_stops_a_validation_and_no_verification(owner):
    parties = Parties(owner, two_years() | {"planned_buses": [BUSES | {"buses": 20_000}]})

    assert "within the small-scale limit” is not met" in refusal(parties.draft().act("submit"))
    assert obstacles(parties.draft(1), "requirement") == []


def test_only_a_strangers_submitted_claim_blocks_and_nothing_of_it_is_told(owner):
    ours, theirs = (
        Parties(owner, with_plates("AB-12 cd", "X")),
        Parties(Member(organisation="Rival"), with_plates("Y", "ab12CD")),
    )
    review, rival = ours.draft(1), theirs.draft(1)
    assert obstacles(review, "double_counting") == []

    rival.go("submit")

    assert obstacles(review, "double_counting") == [
        "Bus B1 (AB-12 cd) is also claimed in another organisation's project for 1 Jan 2013 to 31 Dec 2013."
    ]
    assert "also claimed" in refusal(review.act("submit"))
    rival.go("withdraw")
    review.go("submit")


def test_the_verifier_sees_a_claim_that_came_after_the_submission(owner):
    validation = Parties(owner, with_plates("A", "B")).draft().go("submit start refer")

    Parties(Member(organisation="Rival"), with_plates("A", "C")).draft(1).go("submit")

    assert len(validation.submission()["double_counting"]) == 1
    page = Member(**VERIFIER).browser().get(f"/reviews/{validation.id}/").text
    assert "Bus B1 (A) is also claimed" in page
    assert "Rival" not in page
    assert "also claimed" in refusal(validation.act("approve"))


def test_a_draft_of_the_same_organisation_blocks_for_the_days_that_both_have(owner):
    parties, other = (
        Parties(owner, with_plates("A", "B")),
        Partner(owner, owner.imports(with_plates("A", "C", retired="2013-03-31"))),
    )

    assert obstacles(first := parties.draft(1), "double_counting") == [
        "Bus B1 (A) is also claimed in another project of this developer for 1 Jan 2013 to 31 Mar 2013."
    ]
    assert obstacles(parties.draft(2), "double_counting") == []
    other.patch("", {"archived": True})
    assert obstacles(first, "double_counting") == []


def test_a_shortfall_in_scrapping_blocks_until_leakage_is_entered(owner):
    document = case("switch-corn-mill") | {"programme_name": "Mills"}
    document["fuels"][0]["mining"] = "surface"
    parties = Parties(owner, document)
    review = parties.draft(1)
    assert "1 unit was distributed and 0 scrapped" in refusal(review.act("submit"))

    parties.api.post("readings/", [{"measure": "leakage", "date": document["periods"][0]["end"], "quantity": "40 t"}])

    assert review.go("submit").state == "submitted"
