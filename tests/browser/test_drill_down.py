from playwright.sync_api import expect

from monitoring.examples import EXAMPLES


def test_from_the_supermarkets_claim_down_to_a_stores_reading(page, owner):
    owner.imports(EXAMPLES["supermarkets"]())
    page.reload()
    page.get_by_role("link", name="Thirteen supermarkets in Brazil").click()

    # The design document publishes these, with the last rounded up to 3,195.
    expect(page.locator("#periods tbody td:last-child")).to_have_text(["1,992", "2,015", "2,582", "3,039", "3,194"])
    expect(page.locator("#periods")).to_contain_text("3,194.6")

    page.locator("#periods").get_by_role("link", name="2,582", exact=True).click()
    for step in ("Claim", "within the small-scale limit", "Emission reductions", "Project emissions", "Building 1314"):
        page.locator("#operands").get_by_role("link", name=step).first.click()
    expect(page.locator(".equation")).to_contain_text("0.2611")
    expect(page.locator(".citation")).to_have_text("AMS-II.E v10.0, para 18, equation 2")
    page.locator("#operands").get_by_role("link", name="Electricity, as read").click()

    expect(page.locator("#readings tbody tr")).to_contain_text("1 Jan to 31 Dec 2003")
    expect(page.locator("#readings tbody tr")).to_contain_text("10,839 MWh")
    expect(page.locator(".trail a")).to_have_count(8)
