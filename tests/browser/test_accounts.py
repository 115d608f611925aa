"""Two-step sign-in, and a client who is given one project, as people meet them."""

from base64 import b32decode

from tests.browser.test_accessibility import faults
from tests.people import PASSWORD, Member, app_code


def test_setting_up_two_step_sign_in_and_signing_in_with_a_recovery_code(page, signed_in, owner):
    page.goto("/account/")
    page.get_by_role("link", name="Two-step sign-in").click()
    assert page.get_by_alt_text("QR code").evaluate("picture => picture.naturalWidth") > 100
    key = b32decode(page.locator("#secret").inner_text().replace(" ", "")).hex()
    page.get_by_label("Your password").fill(PASSWORD)
    page.get_by_label("Code").fill(app_code(owner.user, key))
    page.get_by_role("button", name="Turn it on").click()
    code, found = page.locator("#codes li").first.inner_text(), faults(page)

    other = signed_in(owner)
    other.get_by_label("Code").fill(code)
    found += faults(other)
    other.keyboard.press("Enter")

    other.get_by_text("No projects yet").wait_for()
    assert found == []


def test_a_member_is_given_one_project(page, signed_in, owner):
    given, _ = (owner.imports(name) for name in ("buses-one-route", "switch-corn-mill"))
    viewer = Member("viewer")
    page.goto(f"/organisations/{owner.organisation.pk}/")
    page.get_by_role("link", name=f"Change the rights of {viewer.email}").click()
    assert not page.get_by_label(str(given)).is_visible()

    page.get_by_label("Only chosen projects").check()
    page.get_by_label(str(given)).check()
    page.get_by_role("button", name="Save").click()

    page.get_by_text(f"Viewer · only {given}").wait_for()
    assert signed_in(viewer).locator("#projects tbody a").all_inner_texts() == [str(given)]
