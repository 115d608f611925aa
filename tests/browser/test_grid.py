"""What scripts add to the monthly grid."""

from playwright.sync_api import expect

from tests.browser.steps import cell, paste, press, said
from tests.browser.test_accessibility import faults
from tests.cases import case


def test_a_block_is_pasted_added_up_saved_and_undone(page, owner):
    project = owner.imports(case("buses-one-route") | {"readings": []})
    page.goto(f"/projects/{project.pk}/readings/by-month/?year=2013")

    paste(page, "Bus B1, Distance, Jan 2013", [["Bus", "Feb", "Jan"], ["B2", "20", "10"], ["B1", "2", "1"]])
    expect(page.locator("tfoot tr").first.locator("td")).to_have_text(["11", "22", *[""] * 10, "33"])
    cell(page, "Bus B2, Distance, Mar 2013").fill("100")
    expect(page.locator("tbody .sum")).to_have_text(["3", "", "130", ""])
    paste(page, "Bus B1, Fuel lng, Jan 2013", [["5"], ["6"]])
    press(page)

    expect(cell(page, "Bus B2, Fuel lng, Jan 2013")).to_have_value("6")
    expect(said(page)).to_contain_text("7 readings")
    assert faults(page) == []
    press(page, "Undo")
    expect(said(page)).to_contain_text("Reverted version 2")
    expect(cell(page, "Bus B2, Fuel lng, Jan 2013")).to_have_value("")
    assert page.url.endswith("/readings/by-month/?of=all&year=2013")
