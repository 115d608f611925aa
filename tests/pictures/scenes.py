"""What the manual's reader does, with a picture wherever the manual has one."""

import json
from pathlib import Path

from playwright.sync_api import expect

from monitoring.examples import EXAMPLES
from tests.browser.steps import fill, follow, press
from tests.pictures.sample import ROUTES

DOCS = Path(__file__).parents[2] / "docs"
SAMPLE = DOCS / "sample-workbook.xlsx"
WINDOW = {"width": 1100, "height": 1400}
MARGIN = 16

START = {
    "Project name": "Riverside LNG buses",
    "Start date": "2024-01-01",
    "First day": "2024-01-01",
    "Length": "7",
    "Diesel: density": "0.84",
}
BASELINE = {
    "Kind of route": "Existing",
    **{f"Baseline consumption: In operation, for route {route}": "45" for route in ROUTES},
    "Baseline consumption: Year of the data": "2023",
    "Baseline consumption: Length of the records": "12",
    "Mean age of baseline buses": "8",
    "Age of the bus that it replaced": "5",
}


def take(name, top, bottom=None, margin_below=MARGIN):
    """Save a picture of the page's width, from the top of one element to the bottom of another."""
    bottom, page = bottom or top, top.page
    bottom.wait_for()
    page.wait_for_load_state()
    page.mouse.move(0, 0)
    # A bar that sticks to the window would cover the middle of the picture.
    page.locator(".savebar").evaluate_all("(bars) => bars.forEach((bar) => (bar.style.position = 'static'))")
    page.evaluate("document.activeElement.blur(), scrollTo(0, 0), document.fonts.ready")
    first, last = top.bounding_box(), bottom.bounding_box()
    start, end = first["y"] - MARGIN, last["y"] + last["height"] + margin_below
    clip = {"x": 0, "y": start, "width": WINDOW["width"], "height": end - start}
    picture = page.screenshot(path=DOCS / f"{name}.png", clip=clip, full_page=True)
    print(f"docs/{name}.png: {len(picture) // 1000} kB")


def heading(page, text):
    return page.get_by_role("heading", name=text, exact=True)


def write_everywhere(page):
    for box in page.locator("main form :is(textarea, input[type=text]):visible").all():
        box.evaluate("(box) => (box.value = 'This is made up, for the manual.')")


def first_project(page):
    """Follow docs/first-project.md to the submission, and return the project's address."""
    follow(page, "Start a project", "It runs new LNG buses")
    fill(page, START)
    page.get_by_label("The data is made up").check()
    press(page, "Start the project")
    page.get_by_label("Files to upload").set_input_files(SAMPLE)
    home = page.url
    take("next-step", page.locator(".overview"))

    press(page, "Upload and preview")
    take("preview", heading(page, "What the file holds"), page.locator(".workbook-parts"))
    fill(page, BASELINE)
    press(page, "Update the preview")
    press(page, "Store the import")
    follow(page, "See the results")
    take("result", heading(page, "Period 1"), page.locator(".sheet", has=page.locator(".waterfall")))

    page.goto(home)
    follow(page, "Eligibility")
    design = {"name": "design.docx", "mimeType": "", "buffer": b"PK\x03\x04 made up"}
    page.get_by_role("group", name="Evidence for all").get_by_label("Files to attach").set_input_files(design)
    page.get_by_role("checkbox", name="design.docx").first.wait_for()  # once it is uploaded
    take("eligibility", heading(page, "Eligibility"), page.get_by_role("group", name="small-scale guidelines"))
    page.locator("[type=radio][value=True]").evaluate_all("(radios) => radios.forEach((one) => (one.checked = true))")
    write_everywhere(page)
    press(page, "Save and continue")

    heading(page, "Sources").wait_for()
    page.locator("select[name$=kind]:visible").evaluate_all("(all) => all.forEach((one) => (one.value = 'records'))")
    write_everywhere(page)
    press(page, "Save and continue")

    press(page, "Check and submit period 1")
    take("submit", heading(page, "Check before you submit"), page.locator("main .notice").last)
    write_everywhere(page)
    press(page, "Submit")
    expect(page.get_by_role("main")).to_contain_text("is submitted to Example Verifier")
    return home


def a_correction(page, home):
    """Correct a month's LNG in the monthly sheet, as docs/each-month.md shows."""
    page.set_viewport_size(WINDOW | {"height": 480})  # the sheet is as high as the window allows
    page.goto(f"{home}readings/by-month/?year=2024")
    page.locator(".grid tbody tr").nth(1).get_by_role("textbox").nth(2).fill("1849")
    press(page, "Save")
    take("monthly-sheet", page.locator(".notice", has=page.locator(".banner")), page.locator(".grid-frame"))
    page.set_viewport_size(WINDOW)


def planted_faults(page):
    project = json.dumps(EXAMPLES["coastal-buses"]()).encode()
    page.goto("/")
    follow(page, "Start a project", "upload a project file")
    page.get_by_label("Project file").set_input_files({"name": "buses.json", "mimeType": "", "buffer": project})
    page.locator("main form button").click()
    follow(page, "Data review")
    page.locator("#checks .next").evaluate("(step) => step.remove()")  # to keep the warnings and the table together
    take("data-review", heading(page, "Data review"), page.locator("#table tbody tr").nth(4), margin_below=0)
