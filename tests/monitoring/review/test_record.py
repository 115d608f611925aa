"""The audit's record: writing it, who may read it, and what the report prints of it."""

import io

from django.core.management import call_command
from django.db import connection

from monitoring.examples.audits import conclude_all, write_record
from monitoring.integrity import guards
from monitoring.models import Document, Event, RecordVersion
from monitoring.operations.audit import alterations
from monitoring.review.access import ReviewParticipant
from projects import locks
from tests.monitoring.reports.test_reports import text_of as printed
from tests.pages import controls, send, text_of
from tests.people import Member
from tests.projects.test_locks import held_elsewhere
from tests.reviewing import VERIFIER, refusal

PLAN = {"sampling_plan": "Every fill of March.", "risks": [{"risk": "Copied by hand.", "level": "high"}]}


def record(party, query=""):
    return party.get(f"record/{query}").json()


def page_of(member, review, query=""):
    return member.browser().get(f"/reviews/{review.id}/record/{query}")


def audited(parties, review):
    lead = ReviewParticipant.at(parties.lead.actor, review.id)
    conclude_all(lead)
    write_record(lead, parties.second.user)
    return review


def report(party):
    return printed(party.document("review_report"))


def test_each_save_is_a_sealed_version_and_none_follows_the_referral(parties, review):
    assert record(review.lead)["left"] == ["The audit's record has not been written."]
    review.lead.patch("record/", {"summary": "First.", "impartiality": "No ties.", "criteria": " "})
    reply = review.lead.patch("record/", {"summary": "Second.", "impartiality": None}).json()
    review.lead.patch("record/", {"summary": "Second. "})
    review.lead.patch("conclusions/", {"boundary": {"verdict": "met", "note": "Seen."}})
    review.go("refer")

    assert (reply["record"], record(review.lead)["version"]) == ({"summary": "Second."}, 2)
    assert "the team's impartiality, the level of assurance, the criteria" in reply["left"][0]
    assert "summary" not in reply["left"][0]
    assert record(review.lead, "?version=1")["record"] == {"summary": "First.", "impartiality": "No ties."}
    assert "while it is in review" in refusal(review.lead.patch("record/", {"summary": "Third."}))
    assert list(alterations(parties.project)) == []
    connection.check_constraints()
    guards.take_off()
    RecordVersion.objects.filter(number=1).update(content={})
    parties.project.reviews.get().conclusions.update(note="Invented.")
    assert list(alterations(parties.project)) == [
        "A conclusion on the requirement boundary has been altered.",
        "Version 1 of the audit's record of the verification of period 1 has been altered.",
    ]


def test_a_bad_part_is_refused_at_its_place(review):
    refused = {
        "team[1].account": {"team": [{}, {"account": "owner@developer.example"}]},
        "team[0].role": {"team": [{"role": "king"}]},
        "files[0]": {"files": ["0" * 64]},
        "visit_end": {"visit_start": "2014-02-03", "visit_end": "2014-02-01"},
        "interviews[0].day": {"interviews": [{"day": "2999-01-01"}]},
        "statement": {"statement": "We certify 119 t, or 19.5 t, or 1,019 t."},
        "summary": {"summary": "a" * 10_001},
        "sumary": {"sumary": "A typing error."},
    }

    places = [review.lead.patch("record/", sent).json()["errors"][0]["place"] for sent in refused.values()]

    assert (places, record(review.lead)["version"]) == (list(refused), 0)


def test_what_speaks_of_the_tonnes_lapses_when_they_change(parties, review):
    """The claim is 113.1 t less 37 t of LNG at 2.525 t each, which is 19 t. Another tonne of LNG leaves 17 t."""
    audited(parties, review).go("request_changes resubmit start")
    old, stale_page = record(review.lead), page_of(parties.lead, review)
    assert ("19 t CO₂e" in old["record"]["statement"], old["left"]) == (True, [])

    review.go("request_changes")
    parties.correct(3, "19.9 t")
    review.go("resubmit start")
    now = review.lead.patch("record/", {"approver": "Someone else"}).json()

    assert now["left"] == ["The audit's record lacks the conclusion on the estimate, the summary and the statement."]
    assert "17 t CO₂e" in now["proposed"]["statement"]
    assert "certifies" not in report(review.lead)
    assert "See the earlier text Checker certifies" in text_of(page_of(parties.lead, review))
    warned = send(stale_page)
    assert "It was resubmitted after you opened this page" in text_of(warned)
    assert "claimed in this submission: 17 t." in text_of(send(warned))


def test_the_developer_reads_the_plan_only_after_an_opinion(parties, review):
    review.lead.patch("record/", PLAN | {"criteria": "The methodology."})

    def seen():
        texts = (str(record(review.developer)), text_of(page_of(parties.owner, review)), report(review.developer))
        assert all("The methodology." in text for text in texts)
        return [secret in text for text in texts for secret in ("fill of March", "Copied by hand")]

    assert not any(seen())
    assert "March" not in str(record(review.developer, "?version=1"))
    assert record(review.second)["record"]["sampling_plan"] == PLAN["sampling_plan"]
    parties.validated()
    review.go("refer reject")
    assert all(seen())


def test_withdrawing_does_not_disclose_the_plan(review):
    review.lead.patch("record/", PLAN)

    assert record(review.go("withdraw").developer)["record"] == {}


def test_the_page_proposes_the_team_the_opened_files_and_the_previous_record(parties):
    audited(parties, parties.draft().go("submit start")).go("refer approve")
    review = parties.draft(1).go("submit start")
    [sha256] = review.submission()["evidence"]
    review.developer.get(f"evidence/{sha256}/")
    assert "files" not in record(review.lead)["proposed"]
    parties.second.browser().get(f"/reviews/{review.id}/evidence/{sha256}/")
    review.second.post("marks/", {"target": "reading:1"})

    proposed = record(review.lead)["proposed"]
    assert [(member["account"], member["role"]) for member in proposed["team"]] == [
        ("owner@checker.example", "lead"),
        ("editor@checker.example", "auditor"),
    ]
    assert "Start from your record of the validation" in text_of(page_of(parties.lead, review))
    longer = send(page_of(parties.lead, review, "?previous"), more="interviews")
    assert record(review.lead)["version"] == 0
    send(longer, interviews__3__name="A driver")

    saved = record(review.lead)["record"]
    assert (saved["files"], saved["interviews"], len(saved["team"])) == ([sha256], [{"name": "A driver"}], 3)
    assert saved.keys().isdisjoint({"visit", "summary", "calibration", "risks"})


def test_opening_evidence_waits_for_no_lock(transactional_db, parties, review, monkeypatch):
    monkeypatch.setattr(locks, "PATIENT_WAIT", 0.1)
    [sha256] = review.submission()["evidence"]

    with held_elsewhere(parties.project):
        assert review.lead.get(f"evidence/{sha256}/").status_code == 200
    review.lead.get(f"evidence/{sha256}/")

    assert record(review.lead)["proposed"]["files"] == [sha256]


def test_two_people_write_at_once_and_neither_loses_anything(parties, review):
    first, second = page_of(parties.lead, review), page_of(parties.second, review)
    send(first, summary="Theirs.", calibration="In order.", interviews__0__name="A driver")

    warned = send(second, summary="Mine.", impartiality="No ties.", interviews__0__name="A clerk")

    assert "Summary: Someone has changed this in the meantime. It now says “Theirs.”" in text_of(warned)
    assert (controls(warned)["summary"], record(review.lead)["version"]) == (["Mine."], 1)
    send(warned)
    saved = record(review.lead)["record"]
    assert [saved[part] for part in ("summary", "calibration", "impartiality")] == ["Mine.", "In order.", "No ties."]
    assert (saved["interviews"], len(saved["team"])) == ([{"name": "A driver"}, {"name": "A clerk"}], 1)


def test_erasing_a_member_of_the_team_takes_their_address_out_of_the_record(parties, review):
    expert = Member("viewer", **VERIFIER)
    review.lead.patch("record/", {"team": [{"account": expert.email, "role": "expert"}]})
    assert expert.email in report(review.lead)

    call_command("eraseuser", expert.email, "--yes", stdout=io.StringIO())

    team = record(review.lead)["record"]["team"]
    assert (team[0]["account"], Document.objects.count()) == (f"Erased user {expert.user.pk}", 0)
    assert review.lead.patch("record/", {"team": [*team, {"name": "Another"}]}).status_code == 200
    assert list(alterations(parties.project)) == []


def test_the_report_prints_the_record_in_the_forms_order_and_says_when_the_opinion_is_retracted(parties, review):
    validation = parties.draft().go("submit start refer approve")
    for number in review.lead.post("samples/", {"size": 4}).json()["readings"]:
        review.lead.post("marks/", {"target": f"reading:{number}"})
    audited(parties, review).go("refer approve")

    text = report(review.developer).partition("A. Summary")[2].partition("A. Summary")[2]

    in_order = (
        "we traced a sample",
        "Level of assurance Reasonable",
        "An engineer (made up) Technical expert",
        "no tie to the developer",
        "A meter drifts",
        "We saw the equipment",
        "The records clerk",
        "checked in full",
        "Document review, interview",
        "we read every certificate",
        "explain the difference",
        "Positive opinion of Checker",
        "Checker certifies",
        "ten years with such",
        "made-up-documents.csv SHA-256",
    )
    places = [text.index(words) for words in in_order]
    assert places == sorted(places)
    assert [words for words in ("Left undone", "ot recorded") if words in text] == []

    validation.second.post("actions/retract/", {"text": "A contract was forged."})
    assert "rests on the validation, whose opinion has since been retracted" in report(review.developer)
    review.second.post("actions/retract/", {"text": "A log was forged."})
    cover, _, rest = report(review.developer).partition("Contents")
    assert all(words in cover for words in ("on 19 t CO₂e, since retracted", "A log was forged."))
    assert all(words in rest for words in ("A log was forged.", "Positive opinion of Checker", "no longer holds"))


def test_a_negative_opinion_certifies_nothing(parties, review):
    parties.validated()

    text = report(audited(parties, review).go("refer reject").developer)

    assert ("makes no such statement" in text, "certifies" in text) == (True, False)


def test_the_report_says_what_was_left_undone_unless_the_opinion_is_of_release_1(parties):
    review = parties.draft().go("submit start refer approve")
    text = report(review.lead)
    assert text.count("Left undone when the opinion was given") == 2
    assert text.count("The audit's record has not been written.") == 2

    connection.check_constraints()
    guards.take_off()
    given = Event.objects.get(action="approve")
    del given.opinion["left_undone"]
    Event.objects.filter(pk=given.pk).update(opinion=given.opinion)
    Document.objects.all().delete()

    text = report(review.lead)
    assert "2. Team and steps" in text
    assert [words for words in ("undone", "ot recorded", "Annex") if words in text] == []
