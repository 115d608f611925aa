import html
import re

import pytest

from frontend.addresses import address
from monitoring.integrity import guards
from monitoring.lifecycle.project_files import export_project
from monitoring.models import Calculation
from tests.methodologies.data_review.depot import BUSES, depot, heated_shop, reading_of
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
    sentence = (
        f"{period['tonnes_in_doubt']:.0f} of {period['claimable']} t are in doubt until the warnings are answered"
    )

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


def test_changing_a_unit_leaves_an_estimate_as_it_is(owner):
    file = depot()
    for reading in file["readings"]:
        if (reading["asset"], reading["measure"]) == ("B2", "fuel"):
            reading["quantity"] = reading["quantity"].replace("kg", "lb")
    reading_of(file, "B2", "fuel", "2021-03").update(quantity="4000 lb", estimated="Lost.")
    project, page = review_of(owner, file)

    send(follow(page, "Change lb to kg"))

    assert [each["quantity"] for each in export_project(project)["readings"] if "lb" in each["quantity"]] == ["4000 lb"]


def test_an_estimate_cannot_be_typed_over_in_the_grid(owner):
    file = depot(bills=True)
    reading_of(file, "B1", "fuel", "2021-03")["estimated"] = "Lost."

    page = owner.browser().get(address(owner.imports(file), "grid", of="fuel.gas", year=2021))

    assert 'title="Bus B1, Feb 2021"' in page.text
    assert 'title="Bus B1, Mar 2021"' not in page.text
    assert "≈ 1800" in text_of(page)


@pytest.mark.parametrize(("period", "count"), [("0", "2 estimated readings"), ("1", "3 estimated readings")])
def test_filling_all_gaps_takes_those_that_the_page_shows(owner, period, count):
    project = owner.imports(heated_shop(lost=["2018-03", "2019-10", "2021-04"]))

    assert count in text_of(owner.browser().get(address(project, "fill-gaps", period=period)))


def test_the_review_of_a_blocked_period_is_not_done(owner):
    file = heated_shop() | {"periods": [b.span("2021"), b.span("2022")]}

    text = text_of(owner.browser().get(address(owner.imports(file), "project")))

    assert re.search(r"what looks wrong\s+Not complete", text)


def test_a_result_from_before_the_review_shows_large_doubts_as_large(owner):
    project = owner.imports(depot(lost=MARCH))
    result = project.calculations.get().result
    [period] = result["periods"]
    del period["estimated_readings"], period["tonnes_in_doubt"]
    period["checks"] = []
    guards.take_off()
    Calculation.everything.update(result=result, packed_table=None)

    text = text_of(owner.browser().get(address(project, "data")))

    assert re.search("stored before the data review existed.*had no gas in Mar 2021", text)
    assert not re.search("Nothing needs an answer|smaller doubt|In doubt until", text)


def test_an_explanation_stands_under_its_warning_as_text(owner):
    _, page = review_of(owner, depot(lost=MARCH))

    explained = send(follow(page, "Explain it"), explanation="They were <b>towed</b>.")

    assert "They were &lt;b&gt;towed&lt;/b&gt;." in explained.text
    assert "In doubt until warnings are answered 0 t" in text_of(explained)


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
    assert "Emissions by period" in text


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
