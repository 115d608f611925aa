import re
from base64 import b32decode

import pytest
from django.core.cache import cache
from django.test import Client
from django_otp.plugins.otp_totp.models import TOTPDevice

from projects import two_step
from tests.frontend.test_people import NEW_PASSWORD, secret_in
from tests.pages import send, text_of
from tests.people import PASSWORD, Member, app_code, turn_on_two_step
from tests.projects.test_proving import command


def after_password(member, onward="/account/"):
    return Client().post(f"/sign-in/?next={onward}", {"username": member.email, "password": PASSWORD}, follow=True)


def is_signed_in(client):
    return client.get("/account/").status_code == 200


def other_than(code):
    return f"{(int(code) + 500_000) % 10**6:06}"


def test_it_is_set_up_with_the_password_and_a_code_and_ends_other_sessions(owner):
    here, elsewhere = owner.browser(), owner.browser()
    form = here.get("/account/two-step/")
    code = app_code(owner.user, b32decode(secret_in(form).replace(" ", "")).hex())

    assert "password is wrong" in text_of(send(form, password="wrong", code=code))
    assert "code is wrong" in text_of(send(form, password=PASSWORD, code=other_than(code)))
    assert not two_step.is_on(owner.user)
    done = send(form, password=PASSWORD, code=f"{code[:3]} {code[3:]}")

    assert len(set(re.findall(r"<code>(\w{4}-\w{4})</code>", done.text))) == 10
    assert (two_step.is_on(owner.user), is_signed_in(here), is_signed_in(elsewhere)) == (True, True, False)


def test_the_password_alone_opens_nothing_and_a_code_works_once(owner):
    turn_on_two_step(owner.user)
    first, second, code = after_password(owner), after_password(owner), app_code(owner.user)
    assert not is_signed_in(first.client)

    assert send(first, code=code).wsgi_request.path == "/account/"
    assert "has been used" in text_of(send(second, code=code))
    assert not is_signed_in(second.client)


def test_a_code_without_the_password_opens_nothing(owner):
    turn_on_two_step(owner.user)
    begun = after_password(owner)
    owner.user.set_password("another password")
    owner.user.save()

    for client in (Client(), begun.client):
        assert client.post("/sign-in/code/", {"code": app_code(owner.user)}).url == "/sign-in/"
        assert not is_signed_in(client)


def test_guessing_is_slowed_down_and_logged(owner):
    turn_on_two_step(owner.user)
    TOTPDevice.objects.update(throttling_failure_count=8)
    send(after_password(owner), code=other_than(app_code(owner.user)))

    refused = send(after_password(owner), code=app_code(owner.user))

    assert re.search(r"Wait 2\d\d seconds", text_of(refused))  # 2⁸ s after the ninth
    assert "A wrong code" in str(owner.organisation.security_events.latest("pk"))


def test_a_recovery_code_works_once_and_new_ones_replace_the_rest(owner, settings):
    settings.OTP_STATIC_THROTTLE_FACTOR = 0
    used, unused, *_ = turn_on_two_step(owner.user)

    browser = send(after_password(owner), code=f" {used.upper()}").client
    form = browser.get("/account/two-step/")
    assert "9 recovery codes left" in text_of(form)
    send(form, password=PASSWORD, code=app_code(owner.user), action="codes")

    assert [is_signed_in(send(after_password(owner), code=code).client) for code in (used, unused)] == [False, False]


def test_turning_it_off_takes_a_code(owner):
    turn_on_two_step(owner.user)
    form = owner.browser().get("/account/two-step/")

    send(form, password=PASSWORD, action="off")
    assert two_step.is_on(owner.user)
    send(form, password=PASSWORD, code=app_code(owner.user), action="off")
    assert is_signed_in(after_password(owner).client)


def test_a_password_link_does_not_replace_the_second_step(owner, client, settings, mailoutbox):
    settings.MAIL_IS_CONFIGURED = True
    cache.clear()
    turn_on_two_step(owner.user)
    client.post("/password/forgotten/", {"email": owner.email})
    form = client.get(re.search(r"/password/\S+", mailoutbox[0].body)[0], follow=True)

    send(form, **NEW_PASSWORD, disowns_two_step="on")
    assert not is_signed_in(client)
    send(form, **NEW_PASSWORD, code=app_code(owner.user))
    assert (is_signed_in(client), two_step.is_on(owner.user)) == (True, True)


def test_an_organisation_requires_it_of_browsers_but_not_of_tokens(owner):
    editor, project = Member("editor"), owner.imports("buses-one-route")
    browser, api, rule = editor.browser(), editor.api(), f"/organisations/{owner.organisation.pk}/two-step/"
    assert "your own account first" in text_of(owner.browser().post(rule, {"required": "yes"}, follow=True))
    turn_on_two_step(owner.user)

    owner.browser().post(rule, {"required": "yes"})

    replies = [browser.get(f"/projects/{project.pk}/"), browser.post("/account/", {"name": "A way round"})]
    assert [each.url for each in replies] == ["/account/two-step/"] * 2
    assert "Developer requires two-step sign-in" in text_of(browser.get("/account/two-step/"))
    assert api.get("/api/v1/projects/").status_code == 200
    turn_on_two_step(editor.user)
    assert browser.get(f"/projects/{project.pk}/").status_code == 200


def test_the_operator_resets_it(owner):
    turn_on_two_step(owner.user)
    browser = owner.browser()

    command("resettwostep", owner.email)

    assert (is_signed_in(browser), is_signed_in(after_password(owner).client)) == (False, True)
    assert f"The operator turned two-step sign-in off for {owner.email}" in str(
        [*map(str, owner.organisation.security_events.all())]
    )


@pytest.mark.parametrize("onward", ["https://elsewhere.example/", "//elsewhere.example/"])
def test_it_never_leads_to_another_site(owner, onward):
    turn_on_two_step(owner.user)

    reply = after_password(owner, onward).client.post("/sign-in/code/", {"code": app_code(owner.user)})

    assert reply.url == "/"
