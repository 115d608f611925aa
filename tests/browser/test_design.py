"""The estimate, a calculated grid factor, a renewal, a programme and double counting, in a browser."""

from playwright.sync_api import expect

from tests.browser.steps import add, fill, follow, press, task
from tests.cases import case
from tests.methodologies.rules.test_estimates import blank
from tests.methodologies.rules.test_grids import document as with_a_grid
from tests.reviewing import Parties, two_years


def test_a_first_estimate_from_one_form_and_a_renewal(page, owner):
    page.goto(f"/projects/{owner.imports(blank('AMS-III.AY')).pk}/")
    follow(page, "Get a first estimate")
    plan = {
        "Number of buses": "2",
        "Distance of a bus": "50000",
        "Baseline consumption": ("32", "kg", "100km"),
        "Year of the baseline": "2011",
        "LNG consumption": "30",
    }

    add(page, "Add a plan", plan)

    # 100,000 km × 0.32 kg/km × 41.4 MJ/kg × 72.6 g/MJ × 0.99², less 30 t × 46.5 GJ/t × 54.3 kg/GJ
    expect(page.get_by_role("row", name="2013").first).to_contain_text("18.5")
    follow(page, "37.33 kg/100 km")
    expect(page.get_by_text("At this use the reductions vanish")).to_be_visible()
    follow(page, "Overview", "Renew the crediting period")
    press(page, "Renew")
    expect(page.get_by_text("The baseline was reassessed for this crediting period").first).to_be_visible()


def test_a_grid_factor_is_calculated_from_an_imported_list(page, owner):
    document = with_a_grid(years=[]) | {"grids": [{"id": "G"}]}
    page.goto(f"/projects/{owner.imports(document).pk}/tasks/factors/")
    page.get_by_role("link", name="G", exact=True).click()
    fill(page, {"Method": "Weighted average of all plants"})
    press(page)
    page.get_by_role("link", name="G", exact=True).click()
    follow(page, "Import a list of power plants")
    text = b"Plant,Year,Generation (GWh),CO2 (t),Must-run\nCoal,2020,600,540000,no\nHydro,2020,400,0,yes\n"
    page.set_input_files("#files", {"name": "plants.csv", "mimeType": "text/csv", "buffer": text})
    press(page, "Upload and preview")
    press(page, "Store the import")

    task(page, "Fuels and grids")
    follow(page, "0.5400 t/MWh", "Emissions of the other plants", "Emissions of Coal in 2020")

    expect(page.get_by_text("Entered for this project")).to_be_visible()


def test_a_programme_asks_for_its_scrapping_register(page, owner):
    project = owner.imports(case("switch-corn-mill") | {"name": "Mill"})
    page.goto("/")
    follow(page, "Programmes of activities")
    fill(page, {"Programme": "Clean mills"})
    press(page, "Add to the programme")
    expect(page.get_by_role("heading", name="Clean mills")).to_be_visible()

    page.goto(f"/projects/{project.pk}/tasks/assets/")
    add(
        page,
        "Add a scrapped unit",
        {"Equipment": "Boiler 1", "Scrapped on": "2001-01-01", "Independent monitor": "Yard"},
    )

    expect(page.get_by_text("not counting 1 without evidence").first).to_be_visible()


def test_a_bus_in_two_projects_stands_in_the_way(page, owner):
    review = Parties(owner).draft(1)
    owner.imports(two_years())

    page.goto(f"/reviews/{review.id}/submit/")

    expect(page.get_by_text("Bus B1 (Plate B1) is also claimed in another project of this developer")).to_be_visible()
