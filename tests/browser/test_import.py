"""An export with the usual troubles, from the upload to its undoing."""

from playwright.sync_api import expect

from tests.browser.steps import fill, follow, press, said
from tests.browser.test_accessibility import faults
from tests.cases import case

HEADER = "Depot log\n\nVehicle;Date;Distance;Product;Quantity (kg)\n"
ROWS = [
    f"{bus};0{day}/02/2013;2000,5;Gas A;{4000 if (bus, day) == ('B1', 5) else 400}\n"
    for bus in ("B1", "B7")
    for day in range(1, 10)
]


def upload(page, rows):
    page.get_by_label("Files", exact=True).set_input_files(
        {"name": "log.csv", "mimeType": "text/csv", "buffer": (HEADER + "".join(rows)).encode("cp1252")}
    )
    press(page, "Upload and preview")


def test_import_correct_and_undo(page, owner):
    page.goto(f"/projects/{owner.imports(case('buses-one-route') | {'readings': []}).pk}/")
    page.set_viewport_size({"width": 390, "height": 800})
    follow(page, "Imports")
    page.get_by_label("What the files hold").select_option("readings")
    upload(page, [*ROWS, "B1;09/02/2013;;Gas A;-5\n"])
    found = faults(page)

    fill(page, {"In which order": "Day first", "What is the unit": "km"})
    press(page, "Answer")
    follow(page, "Match them to existing names")
    fill(page, {"Gas A": "Fuel lng"})
    found += faults(page)
    press(page, "Update the preview")
    follow(page, "Add them to the project")
    fill(page, {"First day": "2013-01-01", "Capacity": "80", "Engine power": "180", "Air": "Yes", "Age of": "5"})
    found += faults(page)
    press(page, "Update the preview")
    follow(page, "Exclude values")
    fill(page, {"Values to exclude": ["4,000 kg"], "Why the ticked": "An extra zero."})
    press(page, "Update the preview")
    expect(page.locator(".tally dd")).to_have_text(["19", "18", "1", "0", "None", "16 t", "15 t"])
    press(page, "Store the import")
    expect(page.get_by_role("alert")).to_contain_text("Tick this")
    found += faults(page)
    fill(page, {"Store it without": True})
    press(page, "Store the import")

    # 18 × 2,000.5 km × 0.00032 t/km × 41.4 GJ/t × 0.0726 t/GJ × 0.99² = 33.94 t, less 6.8 t × 46.5 × 0.0543 = 17.17 t
    expect(said(page)).to_contain_text("is now 16 t")
    follow(page, "See the results")
    expect(page.locator("#left-out")).to_contain_text("An extra zero.")

    follow(page, "Imports", "log.csv", "Replace with corrected files")
    upload(page, [row.replace(";4000", ";400") for row in ROWS])
    expect(page.locator("#store")).to_contain_text("4,000 kg (excluded)")
    press(page, "Store the import")
    expect(said(page)).to_contain_text("from 16 t to 15 t")  # 0.4 t more, which is 1.01 t of CO₂
    follow(page, "Undo this import")
    press(page, "Revert")
    expect(said(page)).to_contain_text("from 15 t to 16 t")
    assert found == []
