"""Findings with their tonnes, ticks, and the sample."""

from collections import Counter

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from monitoring.models import Review
from monitoring.review.risk import RiskRanking
from monitoring.submissions.snapshot import SubmissionSnapshot
from tests.monitoring.reports.test_reports import text_of as printed
from tests.pages import text_of
from tests.reviewing import PER_KM, PER_TONNE, Parties, refusal, two_years
from tests.world import PDF

BASELINE, PROJECT = 120_000 * PER_KM, 37 * PER_TONNE
MANUFACTURER = "figure:route:12/sfc.identified.manufacturer"


@pytest.mark.parametrize(
    ("target", "proposed", "tonnes"),
    [
        ("reading:3", "19900 kg", -PER_TONNE),
        ("reading:1", "60000 km", -1000 * PER_KM),
        ("reading:7", "30 t", 0),  # of the next year
        (MANUFACTURER, "0.16 kg/km", -BASELINE / 2),
        (MANUFACTURER, "0.64 kg/km", BASELINE * (0.34 / 0.32 - 1)),  # the operational figure is then the lower
        ("figure:bus:B1/replaced_bus_age", "50 year", -61_000 * PER_KM + 18.9 * PER_TONNE),  # the bus no longer counts
        ("figure:period:1/year:2013/project", "100 t", PROJECT - 100),
    ],
)
def test_a_proposed_value_has_its_effect_in_tonnes(review, target, proposed, tonnes):
    assert review.finding(target=target, proposed=proposed)["tonnes"] == pytest.approx(tonnes)


@pytest.mark.parametrize(
    ("more", "place"),
    [
        ({"target": "reading:99"}, "target"),
        ({"target": "figure:period:2/baseline"}, "target"),
        ({"target": "reading:3", "proposed": "5 km"}, "proposed"),
        ({"target": "requirement:boundary", "proposed": "5"}, "proposed"),
        ({"text": " "}, "text"),
    ],
)
def test_a_faulty_finding_is_refused(review, more, place):
    assert [each["place"] for each in review.finding(**more)["errors"]] == [place]


def test_open_cars_and_cls_prevent_a_positive_opinion_and_fars_go_on(parties, validated, review):
    assert [review.finding(kind)["label"] for kind in ("CAR", "CL", "CAR", "FAR")] == [
        "CAR-1",
        "CL-1",
        "CAR-2",
        "FAR-1",
    ]
    assert review.developer.post("findings/CL-1/", {"text": "Closed.", "state": "closed"}).status_code == 403
    review.developer.post("findings/CL-1/", {"text": "It is so."})
    assert "CAR 1, CAR 2 and CL 1 must be closed" in refusal(review.go("refer").act("approve"))

    review.go("send_back")
    for label, state in (("CAR-1", "closed"), ("CL-1", "closed"), ("CAR-2", "withdrawn")):
        review.lead.post(f"findings/{label}/", {"text": "Settled.", "state": state})
    review.go("refer approve")

    following = parties.draft(2)
    assert "FAR 1 (A doubt) has no answer" in refusal(following.act("submit"))
    following.developer.post("findings/FAR-1/", {"text": "Done since."})
    assert "Done since" not in review.lead.get("findings/FAR-1/").text
    [carried] = following.go("submit start").lead.listed("findings")
    assert (carried["is_carried"], carried["state"]) == (True, "answered")

    following.lead.post("findings/FAR-1/", {"text": "Seen.", "state": "closed"})
    following.go("withdraw")
    assert [each["label"] for each in parties.draft(2).go("submit").lead.listed("findings")] == ["FAR-1"]


def test_what_is_left_uncorrected_stands_against_the_threshold(validated, review):
    review.finding(target="reading:3", proposed="19.4 t")
    within = review.submission()["materiality"]
    review.finding(target="reading:4", proposed="18.6 t")
    for label in ("CAR-1", "CAR-2"):
        review.lead.post(f"findings/{label}/", {"text": "Not corrected.", "state": "closed"})

    assert (within["is_exceeded"], within["threshold"]) == (False, pytest.approx(0.1 * (BASELINE - PROJECT)))
    assert review.submission()["materiality"]["uncorrected"] == pytest.approx(-PER_TONNE)
    assert "above the materiality threshold" in refusal(review.go("refer").act("approve"))


@pytest.mark.parametrize(("kilometres", "share"), [(21_000_000, 0.1), (21_500_000, 0.05)])
def test_microscale_ends_at_20000_tonnes_a_year(owner, kilometres, share):
    document = two_years()
    document["readings"][0]["quantity"] = f"{kilometres} km"  # reductions of 19,758 t and of 20,230 t

    assert Parties(owner, document).draft(1).go("submit").submission()["materiality"]["share"] == share


def test_a_resubmission_shows_its_tonnes_and_clears_only_the_changed_ticks(parties, review):
    kept = {"reading:1", "requirement:boundary", MANUFACTURER, "figure:period:1/baseline"}
    for target in (*kept, "reading:3", "figure:period:1/project"):
        review.lead.post("marks/", {"target": target})
    review.finding(target="reading:3", proposed="19.9 t")
    review.go("request_changes")
    parties.correct(3, "19.7 t")
    parties.correct(7, "1 t")
    assert "CAR 1 (A doubt) has no answer" in refusal(review.act("resubmit"))
    review.developer.post("findings/CAR-1/", {"text": "Corrected."})

    review.go("resubmit")

    assert {each["target"] for each in review.lead.get("marks/").json()["marks"]} == kept
    assert sum(each["reductions"] for each in review.lead.get("changes/").json()["steps"]) == pytest.approx(
        -0.8 * PER_TONNE
    )
    assert review.lead.get("findings/CAR-1/").json()["tonnes"] == pytest.approx(-0.2 * PER_TONNE)
    assert review.lead.get("submission/?submission=1").json()["result"]["periods"][0]["claimable"] == 19


def test_an_attachment_reaches_the_other_side(review):
    form = {"kind": "CL", "title": "A doubt", "text": "See this.", "files": SimpleUploadedFile("photo.pdf", PDF)}

    [file] = review.lead.client.post(f"{review.lead.address}findings/", form).json()["messages"][0]["evidence"]

    assert b"".join(review.developer.get(f"evidence/{file['sha256']}/").streaming_content) == PDF


def test_inputs_are_ranked_by_the_tonnes_of_one_percent(review):
    ranked = review.lead.listed("risk")
    tonnes = {each["target"]: each["tonnes"] for each in ranked}

    assert [abs(each["tonnes"]) for each in ranked] == pytest.approx(sorted(map(abs, tonnes.values()), reverse=True))
    assert ranked[0]["tonnes"] == pytest.approx(2 * BASELINE / 100)  # the improvement factor, which is squared
    assert tonnes[MANUFACTURER] == pytest.approx(BASELINE / 100)
    assert tonnes["figure:period:1/year:2013/bus:B2/fuel:lng/in:kg/readings"] == pytest.approx(-0.181 * PER_TONNE)
    assert "figure:route:12/sfc.identified.operational" not in tonnes


def test_a_sample_repeats_from_its_seed_and_says_what_it_covers(review):
    sample = review.lead.post("samples/", {"size": 2}).json()
    assert review.lead.post("samples/", {"size": 2, "seed": sample["seed"]}).json()["readings"] == sample["readings"]
    assert sorted(review.lead.post("samples/", {"size": 9}).json()["readings"]) == [1, 2, 3, 4]

    review.lead.post("marks/", {"target": "reading:3", "found": "18.9 t"})
    review.lead.post("marks/", {"target": "figure:period:1/year:2013/bus:B1/fuel:lng/in:t/readings"})
    covered = review.lead.post("marks/", {"target": "reading:1"}).json()["covered"]

    assert covered == pytest.approx((18.9 * PER_TONNE + 61_000 * PER_KM) / (BASELINE + PROJECT))


def test_a_readings_chance_follows_its_tonnes(owner):
    document = two_years()
    document["readings"][0]["quantity"] = "610000 km"  # 575 of 724 t
    risk = RiskRanking(SubmissionSnapshot.of(Review.objects.get(pk=Parties(owner, document).draft(1).go("submit").id)))

    first = Counter(risk.draw(seed, 1)[0] for seed in range(1000))

    assert first[1] / 1000 == pytest.approx(575 / 724, abs=0.04)


def test_two_findings_on_a_reading_and_its_correction_count_once(parties, review):
    review.finding(target="reading:3", proposed="19.9 t")
    review.go("request_changes")
    number = parties.correct(3, "19.4 t").json()["number"]
    review.developer.post("findings/CAR-1/", {"text": "Corrected in part."})

    review.go("resubmit start").finding(target=f"reading:{number}", proposed="19.9 t")

    assert review.submission()["materiality"]["uncorrected"] == pytest.approx(-PER_TONNE / 2)


def test_the_file_of_an_undone_import_is_not_submitted(parties):
    parties.validated()
    kept, undone = (parties.api.upload(f"Bus,Date,LNG (kg)\nB1,2015-01-{day},1\n", store=True) for day in (13, 14))
    parties.api.post(f"imports/{undone['id']}/undo/", {})

    review = parties.draft(1).go("submit")

    statuses = [review.lead.get(f"evidence/{each['files'][0]['sha256']}/").status_code for each in (kept, undone)]
    assert statuses == [200, 404]


def test_only_a_second_person_is_offered_the_opinion(validated, review):
    review.go("refer")

    assert ["approve" in each.get("").json()["actions"] for each in (review.lead, review.second)] == [False, True]


def test_the_check_page_lists_a_deficit_that_was_not_carried(parties, monkeypatch):
    monkeypatch.setattr("monitoring.review.obstacles.deficit_not_carried", lambda _: 30)

    page = parties.owner.browser().get(f"/reviews/{parties.draft(1).id}/submit/")

    assert "a deficit that is 30 t larger" in text_of(page)


def test_a_reading_that_differs_from_its_evidence_needs_a_finding(validated, review):
    review.lead.post("marks/", {"target": "reading:3", "found": "18.91 t"})

    assert "The evidence differs from B1" in refusal(review.go("refer").act("approve"))
    assert "18.91 t Differs" in " ".join(printed(review.lead.document("review_report")).split())

    review.go("send_back").finding(target="reading:3", proposed="18.91 t")
    review.lead.post("findings/CAR-1/", {"text": "Immaterial.", "state": "closed"})
    assert review.go("refer approve").state == "positive"


def test_requested_changes_are_the_projects_next_step(parties, review):
    review.go("request_changes")

    home = parties.owner.browser().get(f"/projects/{parties.project.pk}/")

    assert "Next step Answer the verifier" in text_of(home)


def test_both_reports_have_a_change_to_the_validated_design(parties):
    parties.validated().api.patch("buses/B1/", {"replaced_bus_age": 4}, If_Match="*")

    review = parties.draft(1).go("submit start")

    for kind in ("monitoring_report", "review_report"):
        assert "replaced bus age 5.0 4.0" in " ".join(printed(review.lead.document(kind)).split())
