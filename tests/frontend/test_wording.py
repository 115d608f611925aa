"""Pages repeat no noun, speak of nothing that did not happen, and say whose task something is."""

import pytest

from frontend.addresses import address
from methodologies.trace.titles import with_noun
from tests.methodologies.data_review.depot import BUSES, depot
from tests.methodologies.rules import builders as b
from tests.pages import text_of
from tests.reviewing import Parties


@pytest.mark.parametrize(
    ("noun", "record_id", "title"),
    [
        ("bus", "B-113", "bus B-113"),
        ("bus", "Bus 17", "Bus 17"),
        ("bus", "BUS17", "BUS17"),
        ("route", "route_5", "route_5"),
        ("bus", "Business park", "bus Business park"),
        ("comparison building", "Building 4", "comparison Building 4"),
        ("", "7", "7"),
    ],
)
def test_a_noun_is_not_repeated(noun, record_id, title):
    assert with_noun(noun, record_id) == title


def test_ids_that_begin_with_their_noun_are_named_once_and_linked(owner):
    file = depot(in_miles=["B2"], lost=[(bus, "2021-03") for bus in BUSES[3:5]])
    for bus in file["buses"]:
        bus["id"] = bus["id"].replace("B", "Bus ")
    for reading in file["readings"]:
        reading["asset"] = reading["asset"].replace("B", "Bus ")
    project = owner.imports(file)

    page = owner.browser().get(address(project, "data"))

    assert "bus bus" not in text_of(page).casefold()
    assert "bus bus" not in str(b.outcome(file)).casefold()
    messages = page.text.partition('id="table"')[0]
    assert all(f'?id=Bus+{number}">Bus {number}</a>' in messages for number in (2, 4, 5))


def test_a_review_speaks_of_a_validation_only_after_one_and_says_whose_checklist_it_is(owner):
    parties = Parties(owner)
    url = f"/reviews/{parties.draft(1).go('submit').id}/"

    developers, verifiers = (text_of(member.browser().get(url)) for member in (owner, parties.lead))
    parties.validated()

    assert "since the validation" not in developers + verifiers
    assert "The verifier fills this in" in developers
    assert "The verifier fills this in" not in verifiers
    assert "Changes since the validation" in text_of(owner.browser().get(url))


def test_a_project_without_readings_is_not_listed_as_complete(owner):
    owner.imports(depot() | {"readings": [], "buses": []})

    text = text_of(owner.browser().get("/"))

    assert "No readings yet" in text
    assert "Complete," not in text


def test_an_answer_to_a_warning_returns_to_the_page_that_showed_it(owner):
    project = owner.imports(depot(in_miles=["B2"]))
    shown_on = address(project, "period", 1)

    form = owner.browser().get(
        address(project, "explain"), headers={"Referer": f"http://testserver{shown_on}"}, follow=True
    )

    assert f'<a href="{shown_on}">Cancel</a>' in form.text
