"""A lost month and a bus in miles, from the project's home to the mended claim."""

from playwright.sync_api import expect

from tests.browser.steps import fill, follow, press
from tests.browser.test_accessibility import faults
from tests.methodologies.data_review.depot import BUSES, depot


def test_both_faults_are_mended_in_six_pages_on_a_phone(page, owner):
    project, opened = owner.imports(depot(lost=[(bus, "2021-03") for bus in BUSES], in_miles=["B2"])), []
    page.set_viewport_size({"width": 390, "height": 800})
    page.on("load", lambda _: opened.append(page.url))
    page.goto(f"/projects/{project.pk}/")

    follow(page, "Review the data")
    found = faults(page)
    follow(page, "Change mi to km")
    found += faults(page)
    press(page, "Change the unit")
    follow(page, "Fill the gap with an estimate")
    found += faults(page)
    fill(page, {"Why the readings are missing": "The dispenser's log was overwritten."})
    press(page, "Add the estimates")

    expect(page.get_by_text("Nothing needs an answer.")).to_be_visible()
    assert found + faults(page) == []
    assert len(opened) == 6
