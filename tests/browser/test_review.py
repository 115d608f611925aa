"""Both sides, from the engagement to the opinion."""

from types import SimpleNamespace

from playwright.sync_api import expect

from monitoring.examples.paperwork import complete_paperwork
from tests.browser.steps import fill, follow, press, said
from tests.browser.test_accessibility import faults
from tests.people import Member
from tests.reviewing import VERIFIER, Reviewing, two_years


def open_review(page, title):
    page.get_by_role("navigation", name="Main").get_by_role("link", name="Reviews").click()
    page.get_by_role("link", name=title, exact=True).click()


def take(page, step, **texts):
    follow(page, step)
    fill(page, {label.replace("_", " "): text for label, text in texts.items()})
    press(page, step)


def test_a_validation_and_a_verification_with_a_correction(page, signed_in, owner):
    project = owner.imports(two_years())
    verifiers = [Member(role, **VERIFIER) for role in ("owner", "editor")]
    lead, second = map(signed_in, verifiers)

    def audit(title):
        parties = SimpleNamespace(owner=owner, project=project, lead=verifiers[0], second=verifiers[1])
        Reviewing(parties, project.reviews.get(title=title).pk).audit()

    lead.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"/projects/{project.pk}/reviews/")
    press(page, "Check and submit validation")
    expect(page.get_by_role("main")).to_contain_text("conditions are not yet shown to be met")
    found = faults(page)
    complete_paperwork(owner.actor, project)
    page.reload()
    press(page, "Submit")

    open_review(lead, "Validation")
    take(lead, "Start the review")
    expect(lead.locator("#tasks")).to_contain_text("requirements have no conclusion")
    found += faults(lead)
    audit("Validation")
    take(lead, "Send to technical review", Your_conclusion="The design is sound.")
    expect(lead.get_by_role("link", name="Give a positive opinion")).to_have_count(0)
    open_review(second, "Validation")
    take(second, "Give a positive opinion", The_opinion="It meets the methodology.")

    page.goto(f"/projects/{project.pk}/reviews/")
    press(page, "Check and submit period 1")
    fill(page, {"LNG values": ""})  # it starts with the reason that the sources give for the default
    press(page, "Submit")
    expect(page.get_by_role("alert")).to_contain_text("Answer this warning")
    fill(page, {"LNG values": "The supplier states none."})
    press(page, "Submit")

    open_review(lead, "Verification of period 1")
    take(lead, "Start the review")
    follow(lead, "113.1")
    press(lead, "Mark as checked")
    follow(lead, "Risk and sample")
    press(lead, "Draw a sample")
    found += faults(lead)
    follow(lead, "B1, fuel")
    fill(lead, {"Value found": "19,9"})
    press(lead, "Record the value")
    fill(lead, {"Kind": "Corrective", "Title": "The invoice has more", "What you found": "Correct it."})
    found += faults(lead)
    press(lead, "Raise the finding")
    expect(lead.locator(".facts")).to_contain_text("−2.52 t")  # 1 t × 46.5 GJ/t × 0.0543 t/GJ
    follow(lead, "Overview")
    take(lead, "Request changes", The_changes_that_you_request="See CAR 1.")

    page.goto(f"/projects/{project.pk}/readings/3/")
    fill(page, {"Quantity": "19.9"})
    press(page)
    open_review(page, "Verification of period 1")
    follow(page, "Findings", "CAR")
    fill(page, {"Your message": "Corrected from the invoice."})
    press(page, "Answer")
    follow(page, "Overview", "Resubmit")
    press(page, "Resubmit")

    open_review(lead, "Verification of period 1")
    expect(lead.locator(".waterfall").first.locator(".numeric")).to_have_text(["19", "−2", "17"])
    found += faults(lead)
    take(lead, "Start the review")
    follow(lead, "113.1")
    expect(lead.locator(".pin")).to_contain_text("Checked by")
    follow(lead, "Findings", "CAR")
    fill(lead, {"Your message": "It agrees now."})
    press(lead, "Close it")
    follow(lead, "Overview")
    take(lead, "Send to technical review", Your_conclusion="Nothing is left.")
    open_review(second, "Verification of period 1")
    follow(second, "Give a positive opinion")
    expect(second.locator("#tasks")).to_contain_text("record has not been written")
    found += faults(second)
    take(second, "Send it back", What_is_still_needed="The conclusions and the record.")
    audit("Verification of period 1")
    lead.reload()
    take(lead, "Send to technical review", Your_conclusion="Nothing is left now.")
    open_review(second, "Verification of period 1")
    take(second, "Give a positive opinion", The_opinion="17 t are stated fairly.")
    found += faults(second)

    page.goto(f"/projects/{project.pk}/periods/1/")
    expect(said(page)).to_contain_text("This period is verified")
    page.goto(f"/projects/{project.pk}/readings/1/")
    fill(page, {"Quantity": "62000"})
    press(page)
    expect(page.get_by_role("alert")).to_contain_text("reopen its verification first")

    take(second, "Retract the opinion", Reason="An invoice was forged.")
    found += faults(second)
    press(page)
    expect(page.get_by_role("alert")).to_have_count(0)
    assert found == []
