"""How many pages it takes from a blank page to a submission, with the user's own workbook. All data is made up.

The user does only what each page offers as the next step. Every page that the browser loads counts, the first too.
"""

from datetime import date

import pytest
from playwright.sync_api import expect

from tests.browser.steps import fill, follow, press, start
from tests.browser.test_accessibility import faults
from tests.monitoring.imports.files import xlsx
from tests.monitoring.imports.test_workbooks import across, own_workbook
from tests.people import Member
from tests.reviewing import VERIFIER

TAXIS = [f"T{number}" for number in range(1, 11)]
SCHOOLS = ["North school", "South school", "West school"]


def taxis(year):
    fleet = [["Vehicle", "Plate", "In service"], *([taxi, f"XX {taxi}", date(2021, 1, 1)] for taxi in TAXIS)]
    return xlsx(Fleet=fleet, km=across(year, 5000, TAXIS), kWh=across(year, 750, TAXIS))


def months_of(year):
    return [date(each, month, 1) for each in range(2018 if year == 2021 else year, year + 1) for month in range(1, 13)]


def boiler(year):
    def use(month):
        return [1000, None] if month.year < 2021 else [None, 900]

    rows = ([f"{month:%b %Y}", "Boiler 1", *use(month), 800] for month in months_of(year))
    return xlsx(Log=[["Month", "Process", "Fuel oil (GJ)", "Natural gas (GJ)", "Output (GJ)"], *rows])


def schools(year):
    listed = [["Building", "Kind", "Completed"], *([name, "Retrofit", date(2021, 1, 1)] for name in SCHOOLS)]
    bills = (
        [name, f"{month:%b %Y}", 10000 if month.year < 2021 else 8000] for name in SCHOOLS for month in months_of(year)
    )
    return xlsx(Buildings=listed, Bills=[["Building", "Month", "Electricity (kWh)"], *bills])


# The guide's answers, the first day, the start form's other fields, the workbook, the preview's fields, and the claim.
PROJECTS = {
    # 2,400,000 km × 0.00032 t/km × 41.4 GJ/t × 0.0726 t/GJ × 0.99² = 2,262.40 t; 720 t × 46.5 × 0.0543 = 1,817.96 t
    "buses": (
        ["It runs new LNG buses"],
        2013,
        {"Diesel: density": "0.8"},
        own_workbook,
        {
            "Kind of route": "Existing",
            **{f"Baseline consumption: In operation, for route {route}": "40" for route in range(10, 14)},
            "Baseline consumption: Year of the data": "2011",
            "Baseline consumption: Length of the records": "12",
            "Age of the bus": "5",
            "Mean age": "6",
        },
        444,
    ),
    # 600,000 km × 0.06 kg/km × 44.3 GJ/t × 69.3 t/TJ = 110.52 t; 90 MWh × 0.5 t/MWh ÷ (1 − 0.2) = 56.25 t
    "vehicles": (
        ["It runs or sells electric"],
        2021,
        {"Gasoline (petrol): density": "0.75", "Emission factor": "0.5"},
        taxis,
        {
            "Kind of vehicle": "Electric",
            "Project vehicle: Capacity": "4",
            "Project vehicle: Rated power": "100",
            "Project vehicle: Urban electricity": "0.14",
            "Baseline vehicle: Capacity": "4",
            "Baseline vehicle: Rated power": "100",
            "Baseline vehicle: Consumption": "8",
            "Baseline vehicle: Basis": "Public statistics (para 39)",
            "Baseline vehicle: Year of the data": "2021",
        },
        54,
    ),
    # 12 TJ of oil × 77.4 t/TJ = 928.8 t; 10.8 TJ of gas × 56.1 t/TJ = 605.88 t
    "fuel switch": (
        ["It changes how", "To burn another fossil fuel", "Yes"],
        2021,
        {"Natural gas": True, "Heavy fuel oil": True},
        boiler,
        {"First day on the new fuel": "2021-01-01"},
        322,
    ),
    # 3 × (120 − 96) MWh × 0.61 t/MWh ÷ (1 − 0.1) = 48.8 t, which a leap day in the history lowers by under 0.3 t
    "buildings": (
        ["It changes how", "To save energy in buildings"],
        2021,
        {"Emission factor": "0.61"},
        schools,
        {"Service level": "100", "What it uses": ["Electricity"]},
        48,
    ),
}


class Pages:
    def __init__(self, page):
        self._count = 1  # the one that is open
        page.on("domcontentloaded", self._add)

    def _add(self, _):
        self._count += 1

    def since_last_asked(self):
        count, self._count = self._count, 0
        return count


def upload(page, name, content):
    page.get_by_label("Files to upload").set_input_files({"name": name, "mimeType": "", "buffer": content})
    press(page, "Upload and preview")


def expect_page(page, heading):
    expect(page.get_by_role("heading", level=1)).to_have_text(heading, timeout=15_000)


def write_everywhere(page, text):
    """Type into every visible text box at once, as a patient user would one by one."""
    page.locator("main form :is(textarea, input[type=text]):visible").evaluate_all(
        "(boxes, text) => boxes.forEach((box) => (box.value = text))", text
    )


def submit(page):
    expect_page(page, "Check before you submit")
    write_everywhere(page, "Made up.")
    press(page, "Submit")
    expect(page.get_by_role("main")).to_contain_text("is submitted to Checker", timeout=15_000)


@pytest.mark.parametrize("name", PROJECTS)
def test_a_claim_in_15_pages_a_submission_in_10_more_and_the_next_period_in_5(page, name):
    answers, year, basics, workbook, asked, claim = PROJECTS[name]
    Member(**VERIFIER)
    page.wait_for_load_state()
    pages = Pages(page)

    start(page, answers, f"{year}-01-01", basics)
    upload(page, "first.xlsx", workbook(year))
    fill(page, asked)
    press(page, "Update the preview")
    press(page, "Store the import")
    expect(page.get_by_role("main")).to_contain_text(f"The claim is now {claim} t", timeout=15_000)
    to_claim, home = pages.since_last_asked(), page.url.partition("imports/")[0]

    follow(page, "Eligibility")
    expect_page(page, "Eligibility")
    design = {"name": "design.docx", "mimeType": "", "buffer": b"PK\x03\x04 made up"}
    page.get_by_role("group", name="Evidence for all").get_by_label("Files to attach").set_input_files(design)
    page.locator("[type=radio][value=True]").evaluate_all("(radios) => radios.forEach((one) => (one.checked = true))")
    write_everywhere(page, "The design document shows it.")
    press(page, "Save and continue")
    if name != "fuel switch":  # which states no value, and whose text needs no reason for a default
        expect_page(page, "Sources")
        kinds = page.locator("select[name$=kind]:visible")
        kinds.evaluate_all("(selects) => selects.forEach((one) => (one.value = 'national'))")
        write_everywhere(page, "There is nothing better.")
        press(page, "Save and continue")
    press(page, "Check and submit period 1")
    submit(page)
    to_submission = pages.since_last_asked()

    page.goto(home)
    upload(page, "second.xlsx", workbook(year + 1))
    press(page, "Store the import")
    press(page, "Submit period 2")
    submit(page)
    second_period = pages.since_last_asked()

    print(f"{name}: {to_claim} pages to the claim, {to_submission} to the submission, {second_period} for period 2")
    assert to_claim <= 15
    assert to_submission <= 10
    assert second_period <= 5


def test_declarations_are_saved_as_they_are_typed(page, owner):
    project = owner.imports("buses-one-route")
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"/projects/{project.pk}/tasks/eligibility/")
    assert page.get_by_text("All tasks").bounding_box()["y"] < 400
    boundary = page.get_by_role("group", name="The boundary is complete")

    boundary.get_by_label("It is met").check()
    expect(boundary).to_contain_text("Not saved yet")
    boundary.get_by_label("Justification").fill("It has the depot too.")
    boundary.get_by_label("Files to attach").set_input_files({"name": "map.pdf", "mimeType": "", "buffer": b"%PDF-1"})
    expect(boundary.locator(".state")).to_have_text("Met")
    expect(page.get_by_role("group", name="Routes are fixed").get_by_role("option", name="map.pdf")).to_be_attached()
    assert faults(page) == []
    boundary.get_by_label("Justification").fill("It has the depot and the station.")
    follow(page, "Overview")  # leaving by a link waits for the last save

    expect_page(page, "Two LNG buses")
    page.go_back()
    page.reload()
    expect(boundary.get_by_label("Justification")).to_have_value("It has the depot and the station.")
    expect(boundary.get_by_label("map.pdf")).to_be_checked()
