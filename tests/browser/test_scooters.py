"""A maker with 80,000 scooters, known by monthly sales and a surveyed sample, from a blank page to a claim."""

from playwright.sync_api import expect

from tests.browser.steps import fill, follow, press, said, start, task
from tests.browser.test_accessibility import faults

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct")
# Each has 335 days in service. Half drive 19 km a day and half 21, all on 0.03 kWh/km.
SURVEYED = {f"S{number}": 335 * (19 if number % 2 else 21) for number in range(1, 21)}


def import_file(page, name, lines):
    content = "\n".join(lines).encode()
    page.get_by_label("Files", exact=True).set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})
    press(page, "Upload and preview")
    press(page, "Store the import")


def test_from_a_blank_page_to_a_claim(page):
    start(
        page,
        ["It runs or sells electric"],
        "2023-01-01",
        {"Gasoline (petrol): density": "0.74", "Emission factor": "0.7"},
    )
    expect(page.get_by_role("main")).to_contain_text("AMS-III.C version 16.0")

    task(page, "Baseline")
    follow(page, "Add a vehicle group")
    fill(page, {"Id": "scooters", "Kind of vehicle": "Electric"})
    for legend, power in (("Project vehicle", "5"), ("Baseline vehicle", "5.5")):
        fill(page.get_by_role("group", name=legend, exact=True), {"Capacity": "2", "Rated power": power}, page)
    fill(
        page, {"Urban electricity": "0.025", "Option 1": None, "Measured": "2.1\n2.3\n" * 3, "Year of the data": "2023"}
    )
    fill(page, {"Only a sample": True})
    found = faults(page)
    press(page)

    task(page, "Assets")
    follow(page, "Import a list of sales")
    import_file(page, "sales.csv", ["Month,Units sold", *(f"{month} 2023,8000" for month in MONTHS)])
    task(page, "Assets")
    follow(page, "Import a list of vehicles")
    import_file(page, "surveyed.csv", ["Vehicle,In service", *(f"{name},2023-01-31" for name in SURVEYED)])
    task(page, "Monitoring data")
    follow(page, "Import files")
    survey = (f"{name},2023-01-31,2023-12-31,{km},{km * 0.03:.2f}" for name, km in SURVEYED.items())
    import_file(page, "survey.csv", ["Vehicle,From,To,Distance (km),Electricity (kWh)", *survey])

    page.get_by_role("link", name="Results").first.click()
    expect(page.get_by_role("main")).to_contain_text("List the vehicles that were drawn for 2023")
    follow(page, "Fix it")
    fill(page, {"Drawn for 2023": "\n".join(SURVEYED)})
    press(page)
    assert "/periods/1/" in page.url

    # 8,000 × 1,996 days × (20 − 2.093 × 1.026 / √20) km = 311,692,600 km. The baseline uses
    # (2.2 − 2.571 × 0.1095 / √6) L/100km × 0.74 kg/L × 44.3 GJ/t × 69.3 t/TJ and the project 0.03 × 0.7 / 0.8 kg/km:
    # 14,764.2 t less 8,181.9 t.
    expect(said(page)).to_contain_text("The claim is now 6,582 t")
    assert found == []
