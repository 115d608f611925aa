"""A verifier concludes on the requirements and writes the audit's record, on a phone."""

from playwright.sync_api import expect

from tests.browser.steps import fill, follow, press, said
from tests.browser.test_accessibility import faults
from tests.reviewing import Parties


def test_nothing_typed_is_lost_on_the_checklist_or_in_the_record(signed_in, owner):
    parties = Parties(owner)
    review, page, asked = parties.draft(1).go("submit start"), signed_in(parties.lead), []
    page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.dismiss()))
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"/reviews/{review.id}/checklist/")
    boundary = page.locator("#boundary")
    boundary.get_by_label("Met", exact=True).check()
    boundary.get_by_label("Site visit").check()

    with page.expect_download():
        boundary.get_by_role("link", name="made-up-documents.csv").click()
    assert asked == []
    with page.expect_event("dialog"):
        page.get_by_role("link", name="Inputs").click(no_wait_after=True)
    boundary.get_by_label("Site visit").press("Enter")

    expect(said(page)).to_have_text("Saved 1 conclusion.")
    found = faults(page)
    follow(page, "Audit record")
    expect(page.get_by_label("made-up-documents.csv")).to_be_checked()
    fill(page, {"Impartiality": "No ties."})
    press(page, "Add more interviews")
    expect(page.get_by_role("group", name="Interview 4")).to_be_in_viewport()
    press(page, "Save the record")
    expect(page.get_by_label("Impartiality")).to_have_value("No ties.")
    assert (found + faults(page), asked) == ([], ["beforeunload"])
