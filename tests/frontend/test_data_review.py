import html
import re

import pytest

from frontend.addresses import address
from tests.methodologies.data_review.depot import BUSES, depot
from tests.methodologies.rules import builders as b
from tests.pages import send, text_of
from tests.people import Member, Partner

MARCH = [(bus, "2021-03") for bus in BUSES]


def follow(page, label):
    url = re.search(rf'href="([^"]*)"[^>]*>{re.escape(label)}<', page.text)[1]
    return page.client.get(html.unescape(url), follow=True)


def review_of(owner, file):
    project = owner.imports(file)
    return project, owner.browser().get(address(project, "data"))


def test_the_home_and_the_result_say_how_much_is_in_doubt(owner):
    project, period = owner.imports(depot(lost=MARCH)), b.outcome(depot(lost=MARCH))
    sentence = f"{period['tonnes_in_doubt']:.0f} of {period['claimable']} t rest on unanswered warnings"

    for url in (address(project, "project"), address(project, "period", 1)):
        assert sentence in text_of(owner.browser().get(url))


def test_changing_the_unit_gives_the_right_claim(owner):
    project, page = review_of(owner, depot(in_miles=["B2"]))

    mended = send(follow(page, "Change mi to km"))

    assert "Nothing needs an answer" in text_of(mended)
    assert Partner(owner, project).claims() == [b.outcome(depot())["claimable"]]


def test_filling_a_gap_needs_a_reason_and_lists_the_estimates(owner):
    _, page = review_of(owner, depot(lost=MARCH))
    form = follow(page, "Fill the gap with an estimate")
    assert "Add the estimates" in text_of(send(form))

    filled = text_of(send(form, why="The dispenser's log was lost"))

    assert filled.count("The dispenser's log was lost. Estimated at the highest ordinary intensity") == 6


def test_an_explanation_stands_under_its_warning_as_text(owner):
    _, page = review_of(owner, depot(lost=MARCH))

    explained = send(follow(page, "Explain it"), explanation="They were <b>towed</b>.")

    assert "They were &lt;b&gt;towed&lt;/b&gt;." in explained.text
    assert "Rests on unanswered warnings 0 t" in text_of(explained)


def test_a_viewer_is_offered_no_answer(owner):
    project = owner.imports(depot(lost=MARCH))

    text = text_of(Member("viewer").browser().get(address(project, "data")))

    assert "had no gas in Mar 2021" in text
    assert "Explain it" not in text


def test_a_cell_opens_its_readings(owner):
    project = owner.imports(depot())

    text = text_of(owner.browser().get(address(project, "data-cell", period=1, asset="B1", month="2021-09")))

    assert "1,840 kg" in text
    assert "1,760 kg" not in text


def test_a_warning_links_to_the_assets_page(owner):
    _, page = review_of(owner, depot(in_miles=["B2"]))

    text = text_of(follow(page, "B2"))

    assert "read as miles" in text
    assert "Its tonnes" in text


@pytest.mark.parametrize(
    ("file", "asset"),
    [(b.bus_line(), "B1"), (b.taxis(), "V1"), (b.taxis(), "taxis"), (b.plant(), "kiln"), (b.shop(), "shop")],
)
@pytest.mark.parametrize("without", [{}, {"readings": []}, {"periods": []}], ids=str)
def test_the_pages_open_at_every_stage_of_a_project(owner, file, asset, without):
    project, browser = owner.imports(file | without), owner.browser()

    for show in ("activity", "energy", "intensity"):
        assert "Data review" in text_of(browser.get(address(project, "data", show=show)))
    assert asset in text_of(browser.get(address(project, "asset", id=asset)))
