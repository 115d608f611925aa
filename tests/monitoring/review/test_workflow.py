from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction

from monitoring.examples import EXAMPLES
from monitoring.models import Event
from tests.people import Member, Partner
from tests.reviewing import VERIFIER, Parties, refusal, two_years
from tests.world import PDF

ACTIONS = "submit resubmit start request_changes refer approve reject send_back withdraw reopen retract"
# Each state, the way there, and all that may follow.
STATES = {
    "draft": ("", "submit withdraw"),
    "submitted": ("submit", "start withdraw"),
    "in_review": ("submit start", "request_changes refer withdraw"),
    "changes_requested": ("submit start request_changes", "resubmit withdraw"),
    "resubmitted": ("submit start request_changes resubmit", "start withdraw"),
    "technical_review": ("submit start refer", "approve reject send_back withdraw"),
    "positive": ("submit start refer approve", "reopen retract"),
    "negative": ("submit start refer reject", "retract"),
    "withdrawn": ("submit withdraw", ""),
    "reopened": ("submit start refer approve reopen", "retract"),
}


@pytest.mark.parametrize("state", STATES)
def test_every_move_from_every_state_by_either_side(parties, state):
    way, allowed = STATES[state]
    review, done = parties.validated().draft(1).go(way), []
    assert review.state == state

    for action in ACTIONS.split():
        for side in (review.developer, review.second):
            with transaction.atomic():
                status = review.act(action, side).status_code
                transaction.set_rollback(True)
            assert status in (200, 400, 403, 404)
            done += [(action, side is review.developer)] * (status == 200)

    assert done == [(each, each in ("submit", "resubmit", "withdraw", "reopen")) for each in allowed.split()]


@pytest.mark.parametrize("name", ["delivery-fleet", "scooter-maker", "dye-works", "school-retrofits"])
def test_each_methodology_can_be_taken_to_an_opinion(owner, name):
    review = Parties(owner, EXAMPLES[name]()).validated().draft(1).go("submit start")
    assert len(review.lead.post("samples/", {"size": 3}).json()["readings"]) == 3

    assert review.go("refer approve").state == "positive"
    for page in ("", "risk/", "checklist/", "inputs/"):
        assert review.lead.member.browser().get(f"/reviews/{review.id}/{page}").status_code == 200


def test_the_check_lists_what_stands_in_the_way(owner):
    document = two_years() | {"evidence": [{"name": "contract.pdf", "sha256": "0" * 64}]}
    api, _ = Partner(owner, owner.imports(document)), Member(**VERIFIER)
    engagement = api.post("engagements/", {"verifier": "checker"}).json()["number"]
    review = Partner(owner, None, api.post("reviews/", {"engagement": engagement, "period": 2}).json()["url"])

    def codes():
        return {each["code"] for each in review.get("check/").json()["obstacles"]}

    assert codes() == {"earlier_period", "warning", "requirement", "source", "evidence"}
    assert "Submit period 1 first." in refusal(review.post("actions/submit/"))
    api.delete("readings/7/")
    assert "error" in codes()


def test_the_opinion_is_a_second_persons(parties):
    review = parties.draft().go("submit start refer")

    assert [review.act(each, review.lead).status_code for each in ("approve", "reject")] == [403, 403]


def test_a_period_waits_for_the_validation_and_the_periods_before(parties):
    first, second = (parties.draft(period).go("submit start refer") for period in (1, 2))
    assert all("no positive validation" in refusal(first.act(each)) for each in ("approve", "reject"))

    parties.validated()
    assert "no opinion yet on period 1" in refusal(second.act("approve"))

    assert (first.go("approve").state, second.go("approve").state) == ("positive", "positive")
    assert "Reopen that first" in refusal(first.act("reopen"))


def test_one_review_of_a_subject_at_a_time(parties):
    parties.draft(1)

    assert "already" in refusal(parties.api.post("reviews/", {"engagement": parties.engagement, "period": 1}))


def test_the_verifier_sees_only_what_was_submitted(parties):
    review = parties.validated().draft(1)
    assert (review.lead.get("").status_code, review.lead.client.get("/api/v1/reviews/").json()["count"]) == (404, 1)
    review.go("submit start refer")

    parties.correct(3, "10 t")
    later = parties.api.client.post(
        f"{parties.api.address}evidence/", {"file": SimpleUploadedFile("a.pdf", PDF)}
    ).json()

    assert [each["claimable"] for each in review.submission()["result"]["periods"]] == [19]
    assert "10 t" not in review.lead.get("export/").text + review.lead.get("readings/").text
    assert review.lead.get(f"evidence/{later['sha256']}/").status_code == 404
    assert "changed this period since submitting" in refusal(review.act("approve"))


def test_nobody_reviews_their_own_organisations_project(parties):
    review = parties.draft().go("submit")
    in_both = Member("viewer", email=parties.lead.email)

    assert review.lead.get("").status_code == 404
    assert in_both.browser().post(f"/reviews/{review.id}/actions/start/").status_code == 403


def test_ending_an_engagement_ends_access_and_keeps_opinions(parties):
    verified, under_way = parties.validated().verified(), parties.draft(2).go("submit")

    parties.api.client.post(f"/api/v1/engagements/{parties.engagement}/end/")

    assert [each.lead.get("").status_code for each in (verified, under_way)] == [404, 404]
    assert (verified.state, under_way.state) == ("positive", "withdrawn")
    assert [each["review"] for each in verified.lead.client.get("/api/v1/notices/").json()["results"]] == [None, None]


def test_each_side_is_told(parties, settings, mailoutbox):
    settings.MAIL_IS_CONFIGURED = True

    review = parties.draft().go("submit start")

    assert sorted(mail.to[0] for mail in mailoutbox[:2]) == [parties.second.email, parties.lead.email]
    assert (mailoutbox[2].to, str(review.id) in mailoutbox[2].body) == ([parties.owner.email], True)
    assert "started the review" in parties.api.client.get("/api/v1/notices/").json()["results"][0]["text"]


def test_of_two_decisions_at_once_one_holds(transactional_db, parties):
    review, third = (
        parties.validated().draft(1).go("submit start refer"),
        Member("editor", **VERIFIER, email="c@x.example"),
    )
    deciders = {"approve": review.second, "reject": Partner(third, None, review.second.address)}
    together = Barrier(2)

    def decide(action):
        together.wait()
        try:
            return review.act(action, deciders[action]).status_code
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as threads:
        statuses = list(threads.map(decide, deciders))

    assert sorted(statuses) == [200, 400]
    [opinion] = Event.objects.filter(review=review.id, opinion__isnull=False)
    assert review.state == opinion.state == ("positive" if statuses[0] == 200 else "negative")
