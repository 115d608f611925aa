"""Conclusions on requirements, and assessments of earlier reviews' FARs."""

import pytest

from monitoring.models import Conclusion
from tests.pages import controls, send, text_of
from tests.reviewing import refusal

MET = {"verdict": "met", "means": ["documents"]}
NOT_MET = {"verdict": "not_met", "note": "The depot is left out."}


@pytest.fixture
def review(parties):
    return parties.draft().go("submit start")


def conclusions(review):
    listed = review.developer.get("conclusions/").json()["requirements"]
    return {row["id"]: (row["verdict"], row["means"], row["note"]) for row in listed if row["verdict"]}


def checklist(member, review):
    return member.browser().get(f"/reviews/{review.id}/checklist/")


def test_a_mark_and_a_conclusion_of_met_are_one_thing(review):
    count = len(review.lead.get("conclusions/").json()["requirements"])
    review.lead.post("marks/", {"target": "requirement:sources"})
    reply = review.lead.patch("conclusions/", {"boundary": MET}).json()

    assert reply["left"] == [f"{count - 2} of {count} requirements have no conclusion."]
    assert conclusions(review) == {"boundary": ("met", ["documents"], ""), "sources": ("met", [], "")}
    marked = {mark["target"] for mark in review.lead.get("marks/").json()["marks"]}
    assert marked == {"requirement:boundary", "requirement:sources"}

    review.lead.post("marks/", {"target": "requirement:boundary", "checked": False})
    review.lead.patch("conclusions/", {"sources": {"verdict": "not_applicable", "note": "It has none."}})

    assert conclusions(review) == {"sources": ("not_applicable", [], "It has none.")}
    assert review.lead.get("marks/").json()["marks"] == []


def test_one_refused_conclusion_saves_none(review):
    sent = {"boundary": MET, "sources": {"verdict": "not_met", "note": " "}, "invented": MET}

    errors = review.lead.patch("conclusions/", sent).json()["errors"]

    assert [error["place"] for error in errors] == ["sources.note", "invented"]
    assert "Choose how you checked it" in refusal(review.lead.patch("conclusions/", {"boundary": {"verdict": "met"}}))
    assert conclusions(review) == {}


def test_not_met_stops_a_positive_opinion_and_lapses_only_with_its_requirement(parties, review):
    review.lead.patch("conclusions/", {"boundary": NOT_MET, "sources": NOT_MET | {"verdict": "not_applicable"}})
    review.go("request_changes resubmit start refer")
    assert "“The boundary is complete” is concluded as not met" in refusal(review.act("approve"))
    assert "while it is in review" in refusal(review.lead.patch("conclusions/", {"boundary": MET}))

    review.go("send_back request_changes")
    declared = parties.api.get("declarations/boundary/")
    changed = declared.json() | {"justification": "With the depot."}
    parties.api.put("declarations/boundary/", changed, **{"If-Match": declared["ETag"]})
    review.go("resubmit start")

    assert list(conclusions(review)) == ["sources"]
    assert "since it was concluded as not met. The note was: “The depot" in text_of(checklist(parties.lead, review))


def test_the_rest_of_a_group_is_concluded_at_once_but_not_what_is_doubted(parties, review):
    review.finding("CL", target="requirement:boundary")
    page = checklist(parties.lead, review)
    group = [rule["id"] for rule in review.submission()["result"]["requirements"] if rule["topic"] == "applicability"]
    excepted, raising, *others = (name for name in group if name != "boundary")
    onward = f"/reviews/{review.id}/findings/new/?target=requirement%3A{raising}"
    exception = {f"{excepted}-verdict": "not_applicable", "rest-applicability": ["site_visit"], "next": onward}

    refused = send(page, **exception)
    assert ("Say why it is not applicable" in text_of(refused), conclusions(review)) == (True, {})
    reply = send(refused, **{f"{excepted}-note": "No such case.", "next": onward})

    assert reply.redirect_chain == [(onward, 302)]
    assert conclusions(review) == {excepted: ("not_applicable", [], "No such case.")} | dict.fromkeys(
        others, ("met", ["site_visit"], "")
    )


def test_two_people_conclude_at_once_and_neither_loses_anything(parties, review):
    first, second = checklist(parties.lead, review), checklist(parties.second, review)
    send(first, boundary__verdict="not_met", boundary__note="Theirs.", sources__verdict="met", sources__note="Read.")

    warned = send(second, boundary__verdict="met", boundary__note="Mine.")

    assert "owner@checker.example has changed this in the meantime. Not met. “Theirs.”" in text_of(warned)
    assert (controls(warned)["boundary-note"], conclusions(review)["boundary"][2]) == (["Mine."], "Theirs.")
    send(warned)
    assert conclusions(review) == {"boundary": ("met", [], "Mine."), "sources": ("met", [], "Read.")}
    assert Conclusion.objects.filter(note="Theirs.").exists()


def test_what_was_typed_stays_on_the_page_if_the_review_has_moved_on(parties, review):
    page = checklist(parties.second, review)
    review.go("refer")

    reply = send(page, boundary__note="Half a thought.")

    assert "while it is in review" in text_of(reply)
    assert controls(reply)["boundary-note"] == ["Half a thought."]


def test_a_carried_far_needs_the_verifiers_own_word(parties, review):
    review.finding("FAR")
    review.go("refer approve")
    verification = parties.draft(1)
    verification.developer.post("findings/FAR-1/", {"text": "Done."})
    verification.go("submit start")

    def left():
        return verification.lead.get("conclusions/").json()["left"][1:]

    assert left() == ["FAR 1 (A doubt), from the validation, has not been assessed."]
    refused = send(checklist(parties.lead, verification), FAR__1__state="open")
    assert "FAR 1: Give the reason." in text_of(refused)
    assert "FAR 1 : A doubt Carried forward" in text_of(send(refused, FAR__1__text="Only half of it is."))
    assert left() == []
    send(checklist(parties.lead, verification), FAR__1__state="closed", FAR__1__text="All of it is.")
    counts = [party.get("record/").json()["findings"][2] for party in (review.lead, verification.lead)]
    assert [(count["raised"], count["carried"], count["closed"], count["pending"]) for count in counts] == [
        (1, 0, 0, 1),
        (0, 1, 1, 0),
    ]
