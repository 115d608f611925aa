"""The mapping page, which is the user's own sheet."""

from playwright.sync_api import expect

from tests.browser.steps import fill, follow, press, said
from tests.browser.test_accessibility import faults
from tests.monitoring.imports.files import xlsx
from tests.monitoring.imports.steps import project, readings

LOG = [
    ["Where", "When", "A", "B", "Source"],
    ["Hall", "03/04/22", 7, 1000, "Own"],
    ["Hall", "14/05/22", 8, 1300, "Own"],
    ["Hall", "20/05/22", 8, 9999, "<b>Tenant</b>"],
    ["Hall", "14/06/22", 9, 1750, "Own"],
    ["Checked by the caretaker"],
]
BILLS = [["Building", "Month", "Electricity (kWh)"], ["Annex", "2022-01", 5]]


def test_a_sheet_a_role_a_filter_and_a_last_row_are_chosen_on_the_sheet(page, owner):
    api = project(owner, "buildings")
    page.goto(f"/projects/{api.project.pk}/imports/?kind=readings")
    page.get_by_label("Files", exact=True).set_input_files(
        {"name": "log.xlsx", "mimeType": "application/octet-stream", "buffer": xlsx(Bills=BILLS, Log=LOG)}
    )
    press(page, "Upload and preview")
    expect(page.locator("#rows-are")).to_contain_text("The rows are periods.")

    def update():
        page.get_by_role("button", name="Update the preview").first.click()

    follow(page, "Change the columns and rows")
    page.get_by_label("Bills (1 row)").uncheck()
    page.get_by_label("Log (5 rows)").check()
    update()
    expect(page.get_by_role("main")).to_contain_text("Which column has the values to import?")
    follow(page, "Change the columns and rows")
    page.get_by_label("Role of column C").select_option(label="Asset")
    page.get_by_label("Role of column D").select_option(label="Values: electricity")
    fill(page, {"Last row": "5", "Column": "Source", "Rule": "Read only rows with", "Texts": "own"})
    update()
    expect(page.get_by_role("alert")).to_contain_text("Column A has this role too")
    found = faults(page)
    page.get_by_label("Role of column C").select_option(label="Not read")
    update()
    fill(page, {"What is the unit": "kWh"})
    press(page, "Answer")
    follow(page, "Change the columns and rows")
    expect(page.locator(".own-sheet")).to_contain_text("03/04/22 → 3 Apr 2022")
    expect(page.locator(".own-sheet .is-skipped")).to_contain_text(["<b>Tenant</b>", "Checked by"])
    fill(page, {"Each value is": "A meter's running total", "Multiplied by": "2"})
    update()
    expect(page.locator(".own-sheet")).to_contain_text("1300 → 600 kWh")
    found += faults(page)
    press(page, "Store the import")

    expect(said(page)).to_contain_text("Imported 2 readings")
    assert readings(api) == ["2022-04-04..2022-05-14 600 kWh", "2022-05-15..2022-06-14 900 kWh"]
    assert found == []
