"""The gates on completeness and independence, in the browser and through the API."""

import pytest

from monitoring.models import Event
from monitoring.review import obstacles, record, workflow
from monitoring.submissions.snapshot import SubmissionSnapshot
from tests.pages import send, text_of
from tests.people import Member, Partner
from tests.reviewing import VERIFIER, refusal

FAR = "FAR 1 (A doubt), from the validation, has not been assessed."
NO_RECORD = "The audit's record has not been written."


def turn_on(owner):
    return owner.browser().post(f"/organisations/{owner.organisation.pk}/", {"strict_reviews": "yes"}, follow=True)


def in_browser(review, action):
    return review.second.member.browser().post(
        f"/reviews/{review.id}/actions/{action}/", {"text": "For a reason."}, follow=True
    )


@pytest.fixture
def neglected(parties):
    """A period in technical review with no conclusion, an unchecked sample, an unassessed FAR and no record."""
    validation = parties.draft().go("submit start")
    validation.finding("FAR")
    validation.go("refer approve")
    review = parties.draft(1)
    review.developer.post("findings/FAR-1/", {"text": "It is done."})
    review.go("submit start").lead.post("samples/", {"size": 2})
    return review.go("refer")


def assert_names_all_that_is_neglected(review, text):
    count = len(SubmissionSnapshot.of(review.seat(review.lead.member).review).requirements)
    for sentence in (f"{count} of {count} requirements have no conclusion.", "sampled readings", FAR, NO_RECORD):
        assert sentence in text


def test_the_browser_gives_no_positive_opinion_on_an_incomplete_audit(neglected):
    for path in ("", "actions/approve/"):
        page = neglected.page(neglected.second, path)
        assert_names_all_that_is_neglected(neglected, text_of(page))
        for link in ("checklist/", "risk/#sample", "record/"):
            assert f'href="/reviews/{neglected.id}/{link}"' in page.text

    in_browser(neglected, "approve")
    assert neglected.state == "technical_review"

    neglected.go("send_back").audit().lead.post("findings/FAR-1/", {"text": "It is.", "state": "closed"})
    overview = text_of(in_browser(neglected.go("refer"), "approve"))

    assert (neglected.state, "Left undone" in overview) == ("positive", False)


def test_a_negative_opinion_needs_no_complete_audit(parties, neglected):
    turn_on(parties.lead)
    referring = text_of(neglected.go("send_back").page(neglected.lead, "actions/refer/"))
    assert "A positive opinion is not possible yet" in referring

    overview = text_of(in_browser(neglected.go("refer"), "reject"))

    assert (neglected.state, NO_RECORD in overview) == ("negative", True)


def test_a_program_goes_ahead_and_is_told_what_was_left_undone(parties, neglected):
    turn_on(parties.owner)  # the developer's setting does not bind its verifier
    check = neglected.second.get("check/").json()

    reply = neglected.act("approve").json()

    assert (check["obstacles"], reply["state"]) == ([], "positive")
    assert check["left_undone"] == reply["left_undone"] == reply["events"][-1]["opinion"]["left_undone"]
    assert_names_all_that_is_neglected(neglected, " ".join(reply["left_undone"]))
    assert_names_all_that_is_neglected(neglected, text_of(neglected.page(neglected.developer)))


def test_a_strict_verifier_holds_its_programs_to_the_gates(parties, neglected):
    assert "are now on" in text_of(turn_on(parties.lead))

    check = neglected.second.get("check/").json()

    assert {each["code"] for each in check["obstacles"]} == {"conclusion", "sample", "record"}
    assert check["left_undone"] == []
    assert_names_all_that_is_neglected(neglected, refusal(neglected.act("approve")))


def test_only_an_owner_turns_the_setting_on_and_it_is_logged(database):
    owner, editor = Member(**VERIFIER), Member("editor", **VERIFIER)

    def is_on():
        return editor.api().get("/api/v1/organisation/").json()["strict_reviews"]

    assert (turn_on(editor).status_code, is_on()) == (403, False)
    turn_on(owner)

    assert is_on()
    log = text_of(owner.browser().get(f"/organisations/{owner.organisation.pk}/log/"))
    assert "owner@checker.example turned strict reviews through the API on." in log


def test_a_material_error_or_an_unmet_requirement_stops_every_caller(parties):
    review = parties.validated().draft(1).go("submit start")
    review.finding(target="reading:3", proposed="22.9 t")  # 4 t more LNG is 10.1 t of CO₂, of reductions of 19.7 t
    review.lead.post("findings/CAR-1/", {"text": "Not corrected.", "state": "closed"})
    review.lead.patch("conclusions/", {"boundary": {"verdict": "not_met", "note": "A depot is left out."}})

    check = review.go("refer").second.get("check/").json()

    assert {each["code"] for each in check["obstacles"]} == {"materiality", "not_met"}
    assert refusal(review.act("approve")) == " ".join(each["message"] for each in check["obstacles"])


def test_an_opinion_of_release_1_has_nothing_left_undone(parties):
    review = parties.draft().go("submit start refer")
    seat = review.seat(parties.second)
    workflow.move(seat.actor, seat.review, "approve", "Sound.", {"positive": True, "verifier": "Checker"})

    assert obstacles.left_undone(seat.review) == review.second.get("check/").json()["left_undone"] == []
    assert "Left undone" not in text_of(review.page(review.second))


def test_an_unwritten_part_stops_a_submission_unless_a_program_makes_it(parties):
    parties.api.patch("details/", {"narrative": {"location": None}}, If_Match="*")
    review, sentence = parties.draft(), "The developer has not written the project's location."
    page = review.page(review.developer, "submit/")
    assert "Location: Write this before you submit." in text_of(send(page))
    assert review.state == "draft"
    turn_on(parties.lead)  # the verifier's setting does not bind the developer
    check = review.developer.get("check/").json()
    assert (check["obstacles"], check["left_undone"]) == ([], [sentence])

    assert review.act("submit").json()["left_undone"] == [sentence]

    assert sentence in text_of(review.go("start").page(review.lead))
    assert review.audit().go("refer").act("approve").json()["left_undone"] == [sentence]
    turn_on(parties.owner)
    assert "location: not written" in refusal(parties.draft(1).act("submit"))


def test_whoever_did_audit_work_in_any_round_gives_no_opinion(parties):
    review = parties.validated().draft(1).go("submit")
    names = ("starter", "asker", "ticker", "sampler", "raiser", "closer", "concluder", "writer")
    team = {
        name: Partner(Member("editor", **VERIFIER, email=f"{name}@x.example"), None, review.lead.address)
        for name in names
    }
    review.act("start", team["starter"])
    team["ticker"].post("marks/", {"target": "reading:1"})
    assert team["ticker"].post("marks/", {"target": "reading:1", "checked": False}).json()["marks"] == []
    team["sampler"].post("samples/", {"size": 1})
    team["raiser"].post("findings/", {"kind": "CL", "title": "A doubt", "text": "Explain it."})
    team["closer"].post("findings/CL-1/", {"text": "It is clear.", "state": "closed"})
    team["concluder"].patch("conclusions/", {"boundary": {"verdict": "not_applicable", "note": "Made up."}})
    record.save_record(seat=review.seat(team["writer"].member), parts={"summary": "Made up."})
    review.act("request_changes", team["asker"])
    review.go("resubmit start refer send_back refer")

    for partner in team.values():
        opinion = partner.member.browser().post(f"/reviews/{review.id}/actions/reject/", {"text": "No."})
        assert opinion.status_code == 403
        assert "reject" in partner.get("").json()["actions"]
    overview = text_of(review.page(team["sampler"]))
    assert f"You drew a sample. The opinion can be given by {parties.second.email}." in overview
    assert "Give a negative opinion" not in overview

    in_browser(review, "reject")  # by the person who sent it back
    assert "independent" not in " ".join(Event.objects.get(action="reject").opinion["left_undone"])


@pytest.mark.parametrize("strict", [False, True])
def test_a_programs_reviewer_who_took_part_is_named_as_such_or_refused(parties, strict):
    review = parties.draft().go("submit start").audit()
    assert "Only you can still give the opinion" in text_of(review.page(review.second))
    review.second.post("marks/", {"target": "requirement:boundary"})
    assert "Nobody in Checker can give the opinion" in text_of(review.page(review.lead))
    if strict:
        turn_on(parties.lead)

    reply = review.go("refer").act("approve")

    assert reply.status_code == (403 if strict else 200)
    if not strict:
        [sentence] = reply.json()["left_undone"]
        assert sentence.startswith("The technical reviewer was not independent of the audit")
