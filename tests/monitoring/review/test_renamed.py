"""A renaming changes nothing that a verifier has found, checked or verified."""

import pytest

from monitoring.review import targets
from monitoring.submissions.snapshot import SubmissionSnapshot
from tests.monitoring.review.fleets import LNG, monthly_buses
from tests.monitoring.review.test_corrections import B1_LNG, after, enter, exclude, materiality
from tests.monitoring.test_renaming import rename, revert
from tests.pages import text_of
from tests.reviewing import Parties, refusal, two_years


@pytest.fixture
def parties(owner):
    return Parties(owner, monthly_buses())


def rename_all(api):
    for one in (("buses", "B1", "Z9"), ("buses", "B2", "A1"), ("fuels", "lng", "gas"), ("routes", "12", "7")):
        assert rename(api, *one).status_code == 200


OF_READINGS = [
    {"target": "reading:3", "proposed": "3 t"},  # 1.5 t more
    {"readings": LNG | {"assets": ["B1"], "start": "2013-07-01", "end": "2013-12-31"}, "proposed": "10%"},  # of 9 t
    {"missing": LNG | {"assets": ["B2"]}, "proposed": "4 t"},
]
OF_A_FIGURE = [{"target": B1_LNG, "proposed": "20 t"}]  # B1 has 12 fills of 1.5 t


@pytest.mark.parametrize(("findings", "wrong"), [(OF_READINGS, 1.5 + 0.9 + 4), (OF_A_FIGURE, 2)])
def test_known_errors_follow_and_only_a_correction_settles_them(parties, review, findings, wrong):
    assert all("label" in review.finding(**finding) for finding in findings)
    api = parties.api
    assert after(review, lambda: rename_all(api)) == pytest.approx(wrong)

    def correct():
        rename(api, "buses", "Z9", "Z10")
        assert parties.correct(3, "1.6 t").status_code == 200

    assert after(review, correct) == pytest.approx(wrong - 0.1)


def test_a_reading_that_was_excluded_and_entered_anew_is_still_followed(parties, review):
    review.finding(target="reading:3", proposed="3 t")
    assert after(review, lambda: (exclude(parties.api), enter(parties.api, "1.6 t"))) == pytest.approx(1.4)
    assert after(review, lambda: rename_all(parties.api)) == pytest.approx(1.4)


def test_marks_and_the_projection_of_a_sample_stay(parties, review):
    review.audit()
    drawn = next(one for one in review.lead.listed("samples")[0]["readings"] if one <= 12)
    review.lead.post("marks/", {"target": f"reading:{drawn}", "found": "1.8 t"})
    review.lead.post("marks/", {"target": B1_LNG})
    entry = next(iter(review.seat(parties.lead).review.project.changes.first().edits.filter(section="buses")))
    review.lead.post("marks/", {"target": f"entry:buses:{entry.entry}"})
    [warning, *_] = [
        check for check in review.submission()["result"]["periods"][0]["checks"] if "lng" in check["message"]
    ]
    review.finding(kind="CL", target=f"warning:{warning['key']}")
    review.finding(readings=LNG | {"assets": ["B2"], "start": "2013-01-01", "end": "2013-06-30"}, proposed="5%")
    row = review.seat(parties.lead).review
    before, marks = materiality(review), row.marks.count()
    assert before["projection"]["projected"] < before["uncorrected"] < 0

    after(review, lambda: rename_all(parties.api))
    assert materiality(review)["projection"] == pytest.approx(before["projection"])
    assert row.marks.count() == marks
    assert row.marks.filter(target=B1_LNG.replace("B1", "Z9").replace("lng", "gas")).exists()
    assert targets.followed(SubmissionSnapshot.of(review.seat(parties.lead).review), f"warning:{warning['key']}")
    assert "Bus B1 renamed to Z9" in text_of(review.page(review.lead, "changes/"))


def test_the_id_of_a_submitted_record_is_never_free_for_another(parties, review):
    api = parties.api
    review.finding(target=B1_LNG, proposed="20 t")
    version = rename(api, "buses", "B2", "X").json()["revision"]
    after(review, lambda: None)
    revert(api, version)
    assert api.get("buses/X/").json()["id"] == "B2"  # the verifier has seen X
    for reading in api.listed(query="asset=B1"):
        api.delete(f"readings/{reading['number']}/")
    assert api.delete("buses/B1/", **{"If-Match": "*"}).status_code == 204
    assert "belonged to another bus in a version that was submitted" in refusal(rename(api, "buses", "B2", "B1"))


def test_a_verified_period_keeps_its_figures_and_its_protection(owner):
    document = two_years()
    document["readings"][2] |= {"end": "2014-01-31"}  # a bill across the period's end
    document["readings"][6] |= {"start": "2014-02-01"}
    parties = Parties(owner, document).validated()
    review, api = parties.verified(), parties.api
    submitted, period = review.submission(), api.get("results/").json()["periods"][0]
    rename_all(api)
    assert api.get("results/").json()["periods"][0] == period
    assert review.submission() == submitted
    assert "Period 1 is verified" in refusal(parties.correct(1, "1 km"))
    assert "Period 1 is verified" in refusal(api.delete("readings/4/"))
    assert parties.correct(5, "60000 km").status_code == 200
    assert [row["asset"] for row in api.listed("data-review", "asset=Z9&period=1")] == ["B1"]
    second = parties.draft(2).go("submit")
    assert second.submission()["post_registration_changes"] == []
    assert revert(api, parties.project.changes.get(summary="Renamed bus B1 to Z9").revision).status_code == 201
