"""axe on every kind of page, and no page wider than a phone."""

from axe_playwright_python.sync_playwright import Axe

from tests.browser.steps import cell, fill, press
from tests.test_access import RIGHTS
from tests.world import World, routes

NO_PAGES = (
    "document",
    "review-document",
    "review-file",
    "review-evidence-file",
    "review-submit",
    "review-act",
    "new-finding",
    "template",
    "rejected-rows",
    "project-file",
    "evidence-file",
    "health",
    "mend",
    "continue",
    "starter-workbook",
    "results",
)
SECTIONS = ("fuels", "buses", "vehicle_groups", "buildings", "comparison_buildings", "declarations", "details")


def faults(page):
    violations = Axe().run(page).response["violations"]
    serious = [each for each in violations if each["impact"] in ("serious", "critical")]
    found = [f"{each['id']} at {each['nodes'][0]['target']}" for each in serious]
    found += ["too wide"] * page.evaluate("document.documentElement.scrollWidth > innerWidth")
    return [f"{page.url}: {each}" for each in found]


def test_every_kind_of_page(page, owner):
    world = World(owner)
    named = {name: own for name, own, _ in reversed(list(routes())) if RIGHTS[name][0] and name not in NO_PAGES}
    addresses = [world.address(name, own) for name, own in named.items() if not name.startswith("api:")]
    addresses.append(f"/projects/{world.project.pk}/tasks/monitoring/")
    for section in SECTIONS:
        project, pk, _ = world.entry(section)
        addresses.append(f"/projects/{project.pk}/inputs/{section}/{pk}/")
    addresses.append(f"/projects/{owner.imports('buses-fuel-missing').pk}/periods/1/")
    page.set_viewport_size({"width": 390, "height": 800})
    found = []

    for address in addresses:
        page.goto(address)
        found += faults(page)

    assert found == []


def test_refusals_conflicts_and_the_api_docs(page, owner):
    project, found = owner.imports("buses-fuel-missing"), []
    page.goto(f"/projects/{project.pk}/readings/by-month/?of=odometer")
    cell(page, "Bus B1, 31 Jan 2013").fill("1,234")
    press(page)
    found += faults(page)

    other = page.context.new_page()
    for each in (page, other):
        each.goto(f"/projects/{project.pk}/tasks/details/")
    for each, name in ((other, "Theirs"), (page, ""), (page, "Mine")):
        fill(each, {"Project name": name})
        press(each)
        found += faults(each)
    assert page.locator("#clashes").is_visible()

    fetched = []
    page.on("request", lambda request: fetched.append(request.url))
    page.goto("/api/v1/docs/")
    page.get_by_text("Readings", exact=True).click()
    page.get_by_text("/api/v1/projects/{project_id}/readings/").first.wait_for()
    assert found + faults(page) == []
    assert [url for url in fetched if not url.startswith((page.url.partition("/api/")[0], "data:"))] == []
