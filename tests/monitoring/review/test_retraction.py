"""Opinions that are retracted, and validations that are reopened or repeated."""

import pytest

from monitoring.models import Review
from monitoring.operations.audit import alterations
from monitoring.submissions.opinions import validation_behind
from monitoring.submissions.snapshot import SubmissionSnapshot
from tests.methodologies.rules.test_estimates import BUSES, PER_KG, PER_KM
from tests.monitoring.reports.test_reports import text_of as text_of_pdf
from tests.pages import send, text_of
from tests.people import Member
from tests.reviewing import VERIFIER, Parties, Reviewing, refusal, two_years

PLANNED = 100_000 * PER_KM - 30_000 * PER_KG  # the estimate for 2013 of the plan's two buses
WHOLE = "submit start refer approve"


@pytest.fixture
def planned(owner):
    return Parties(owner, two_years() | {"planned_buses": [BUSES]})


def periods(parties):
    return parties.api.get("results/").json()["periods"]


def estimate(parties):
    return periods(parties)[0]["estimate"]["reductions"]


def plan(parties, buses):
    assert parties.api.patch("planned_buses/1/", {"buses": buses}, If_Match="*").status_code == 200


def repeat(parties):
    reply = parties.api.post("reviews/", {"engagement": parties.engagement, "repeat": True})
    return Reviewing(parties, reply.json()["id"])


def tampering(parties):
    parties.project.refresh_from_db()
    return list(alterations(parties.project))


def test_a_retracted_opinion_stays_on_record_and_frees_its_period(parties):
    review = parties.validated().draft(1).go("submit start")
    review.finding("FAR")
    form = review.go("refer approve").page(review.lead, "actions/retract/")
    assert review.state == "positive"
    assert review.lead.post("actions/retract/", {"text": " "}).status_code == 400

    overview = text_of(send(form, text="The invoices were forged."))

    assert "Checker retracted its opinion" in overview
    assert "The invoices were forged." in overview
    assert "since retracted" in overview
    assert "Opinion retracted" in overview
    whole = review.developer.get("").json()
    assert (whole["state"], whole["retracted"]) == ("reopened", True)
    assert [event["opinion"]["period"]["claimable"] for event in whole["events"] if event["opinion"]] == [19]
    assert "not possible now" in refusal(review.act("retract"))
    assert "Opinion retracted" in text_of(parties.owner.browser().get(f"/projects/{parties.project.pk}/reviews/"))
    assert "retracted the opinion" in parties.api.client.get("/api/v1/notices/").json()["results"][0]["text"]
    assert parties.correct(3, "19.9 t").status_code == 200
    assert "FAR 1 (A doubt) has no answer" in refusal(parties.draft(1).act("submit"))
    assert tampering(parties) == []
    Review.objects.filter(pk=review.id).update(retracted_in=None)
    assert tampering(parties) == ["The verification of period 1 is not in the state that its steps lead to."]


def test_a_later_opinion_is_marked_until_the_retracted_one_is_given_anew(parties):
    first, second = parties.validated().verified(), parties.verified(2)
    assert "Later opinions depend on this one" in text_of(first.page(first.lead, "actions/retract/"))

    first.go("retract")

    assert second.developer.get("").json()["rests_on_retracted"] == ["Verification of period 1"]
    assert periods(parties)[1]["verified"]["rests_on_retracted"] == ["Verification of period 1"]
    assert "whose opinion has been retracted" in text_of(second.page(second.developer))
    assert "whose opinion has been retracted" in text_of(
        parties.owner.browser().get(f"/projects/{parties.project.pk}/periods/2/")
    )
    report = text_of_pdf(second.lead.document("review_report"))
    assert "This opinion rests on the verification of period 1, whose opinion has since been retracted." in report
    assert "but it rests on a retracted opinion" in text_of_pdf(parties.api.document("monitoring_report", period=2))
    for page in ("/", f"/projects/{parties.project.pk}/reviews/"):
        assert "Rests on a retracted opinion" in text_of(parties.owner.browser().get(page))
    notices = second.second.client.get("/api/v1/notices/").json()["results"]
    assert any(notice["review"] == second.id and "has been retracted" in notice["text"] for notice in notices)
    assert "Period 2 is verified" in refusal(parties.correct(3, "19.9 t"))

    again = parties.verified()

    assert "rests_on_retracted" not in periods(parties)[1]["verified"]
    second.go("retract")
    assert again.developer.get("").json()["rests_on_retracted"] == []


def test_a_retracted_validation_marks_verified_periods_and_stops_new_opinions(parties):
    validation = parties.draft().go(WHOLE)
    parties.verified()
    assert "repeat the validation instead" in refusal(validation.act("reopen"))

    validation.go("retract")

    assert periods(parties)[0]["verified"]["rests_on_retracted"] == ["Validation"]
    second = parties.draft(2).go("submit start refer")
    assert "no positive validation" in refusal(second.act("approve"))
    parties.validated()
    assert "rests_on_retracted" not in periods(parties)[0]["verified"]
    assert second.go("approve").state == "positive"


def test_a_former_verifier_can_retract_and_sees_nothing_else(parties):
    validation, verification = parties.draft().go(WHOLE), parties.verified()
    parties.api.client.post(f"/api/v1/engagements/{parties.engagement}/end/")
    address = f"/reviews/{verification.id}/actions/retract/"
    viewer, rival = Member("viewer", **VERIFIER), Member(organisation="Rival", kind="verifier")
    assert [each.browser().post(address, {"text": "No."}).status_code for each in (viewer, rival)] == [403, 404]
    assert address in parties.lead.browser().get("/reviews/").text
    form = parties.lead.browser().get(address)
    assert "19 t" not in text_of(form)

    send(form, text="The invoices were forged.")
    validation.go("retract")

    assert (validation.state, verification.state) == ("reopened", "reopened")
    assert [verification.lead.get("").status_code, verification.act("retract").status_code] == [404, 404]


def test_a_reopened_validation_releases_the_estimate(planned):
    validation = planned.draft().go(WHOLE)
    plan(planned, 4)
    assert estimate(planned) == pytest.approx(PLANNED)

    overview = text_of(send(validation.page(validation.developer, "actions/reopen/"), text="More buses."))

    assert "since reopened" in overview
    assert estimate(planned) == pytest.approx(2 * PLANNED)
    planned.validated()
    plan(planned, 6)
    assert estimate(planned) == pytest.approx(2 * PLANNED)
    assert tampering(planned) == []


def test_a_repeated_validation_supersedes_the_first_until_it_is_retracted(planned):
    asked = {"engagement": planned.engagement}
    assert "positive opinion is repeated" in refusal(planned.api.post("reviews/", asked | {"repeat": True}))
    first, verified = planned.draft().go(WHOLE), planned.verified()
    assert "already" in refusal(planned.api.post("reviews/", asked))
    plan(planned, 4)
    reviews = planned.owner.browser().get(f"/projects/{planned.project.pk}/reviews/")
    assert "Repeat after a design change" in text_of(reviews)
    reviews.client.post(reviews.wsgi_request.path, asked | {"repeat": "yes"})
    second, later = Reviewing(planned, str(Review.objects.get(title="Repeated validation").pk)), planned.draft(2)
    assert "validation is being repeated" in refusal(later.act("submit"))

    second.go(WHOLE)

    def estimated_for_2014():
        return periods(planned)[1]["estimate"]["reductions"]

    def compared_with(review):
        return str(validation_behind(SubmissionSnapshot.of(Review.objects.get(pk=review.id))).pk)

    per_two_buses = 100_000 * PER_KM * 0.99 - 30_000 * PER_KG
    plan(planned, 6)
    assert estimated_for_2014() == pytest.approx(2 * per_two_buses)
    assert estimate(planned) == pytest.approx(PLANNED)
    assert (first.state, "since superseded" in text_of(first.page(first.developer))) == ("positive", True)
    assert (compared_with(verified), compared_with(later.go("submit"))) == (first.id, second.id)
    assert verified.submission()["post_registration_changes"] == []
    [change] = later.submission()["post_registration_changes"]
    assert (change["before"]["buses"], change["after"]["buses"]) == (4, 6)

    second.go("retract")

    assert estimated_for_2014() == pytest.approx(per_two_buses)
    assert (compared_with(later), verified.developer.get("").json()["rests_on_retracted"]) == (first.id, [])
    assert tampering(planned) == []


@pytest.mark.parametrize("steps", ["withdraw", "submit start refer reject", ""])
def test_a_repeat_that_fails_leaves_the_validated_estimate(planned, steps):
    plan(planned.validated(), 4)
    review = repeat(planned)
    assert estimate(planned) == pytest.approx(2 * PLANNED)

    if review.go(steps).state == "draft":  # ending the engagement withdraws it
        planned.api.client.post(f"/api/v1/engagements/{planned.engagement}/end/")

    assert estimate(planned) == pytest.approx(PLANNED)
    row = planned.api.listed("registered_estimate")[0]["url"].removeprefix(f"http://testserver{planned.api.address}")
    assert "frozen at the validation" in refusal(planned.api.patch(row, {"baseline": "999 t"}, If_Match="*"))


def test_a_verification_goes_on_while_the_validation_is_repeated(planned):
    repeat(planned.validated()).go("submit")

    review = planned.draft(1).go("submit start")

    assert "The validation is being repeated" in text_of(review.page(review.lead))
    assert review.go("refer approve").state == "positive"
