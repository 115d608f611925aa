"""The script that keeps a list's checkboxes in step."""

from playwright.sync_api import expect

from frontend.addresses import address
from tests.methodologies.rules.builders import bus, bus_line


def test_ranges_pages_and_whole_lists_are_selected(page, owner):
    project = owner.imports(bus_line(buses=[bus(id=f"B{number}") for number in range(1, 53)]))
    page.goto(address(project, "step", "assets"))
    buses = page.locator("#buses")
    count, retire = buses.get_by_role("status"), buses.get_by_role("button", name="Retire")
    expect(retire).to_be_disabled()

    buses.get_by_label("Select all 52").click()
    expect(count).to_have_text("52 selected")
    buses.get_by_label("Select B1", exact=True).click()
    expect(count).to_have_text("49 selected")
    buses.get_by_label("Select B4", exact=True).click(modifiers=["Shift"])
    retire.click()

    expect(page.get_by_role("heading", level=1)).to_have_text("Retire 46 buses")
