import re
from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.core.cache import cache
from django.test import Client
from django.utils import timezone

from projects import security_log, sessions
from projects.accounts import setup_secret
from projects.models import ApiToken, Invitation, Membership, SecurityEvent, User
from tests.pages import send, text_of
from tests.people import PASSWORD, Member

NEW_PASSWORD = {"new_password1": "eleven blue vans", "new_password2": "eleven blue vans"}


def secret_in(response):
    return re.search(r'id="secret">(.*?)<', response.text)[1]


def signs_in(email, password):
    return Client().post("/sign-in/", {"username": email, "password": password}).status_code


def invite(owner, email, role="editor"):
    return secret_in(send(owner.browser().get(f"/organisations/{owner.organisation.pk}/"), email=email, role=role))


def test_the_first_owner_needs_the_servers_link_and_it_works_once(database, client):
    assert client.get("/setup/guess/").status_code == 404
    link = f"/setup/{setup_secret()}/"

    home = send(client.get(link), email="First@acme.example", organisation="Acme", kind="developer", **NEW_PASSWORD)

    assert "No projects yet" in text_of(home)
    assert list(Membership.objects.values_list("user__email", "role")) == [("first@acme.example", "owner")]
    assert Client().get(link).status_code == 404


def test_an_invitation_makes_an_account_once(owner, client):
    link = invite(owner, "New@developer.example", "viewer")

    send(client.get(link), **NEW_PASSWORD)

    assert Membership.objects.get(user__email="new@developer.example").role == "viewer"
    assert signs_in("new@developer.example", "eleven blue vans") == 302
    assert Client().get(link).status_code == 404


def test_an_invitation_never_opens_an_existing_account(owner):
    stranger = Member(organisation="Stranger")
    link = invite(owner, stranger.email)

    assert owner.browser().post(link, NEW_PASSWORD).url.startswith("/sign-in/")
    assert stranger.user.memberships.count() == 1

    stranger.browser().post(link, NEW_PASSWORD)
    assert stranger.user.memberships.count() == 2
    assert signs_in(stranger.email, PASSWORD) == 302


def test_an_invitation_expires(owner, client):
    link = invite(owner, "new@developer.example")
    Invitation.objects.update(expires_at=timezone.now())

    assert "no longer works" in text_of(client.get(link), 404)


def test_the_last_owner_stays(owner):
    address = f"/organisations/{owner.organisation.pk}/members/{owner.membership.pk}/"

    assert "needs an owner" in text_of(owner.browser().post(address, {"role": "viewer"}, follow=True))
    assert "needs an owner" in text_of(owner.browser().post(f"/organisations/{owner.organisation.pk}/leave/"))
    assert Membership.objects.get().role == "owner"


def test_a_member_who_leaves_loses_pages_and_tokens(owner):
    editor, project = Member("editor"), owner.imports("buses-one-route")
    browser, api = editor.browser(), editor.api()

    owner.browser().post(f"/organisations/{owner.organisation.pk}/members/{editor.membership.pk}/", {"role": "none"})

    assert browser.get(f"/projects/{project.pk}/").status_code == 404
    assert api.get("/api/v1/projects/").status_code == 401


def test_five_wrong_passwords_stop_that_address_however_it_is_spelt(owner):
    other = Member("editor")

    statuses = [signs_in(email, "wrong") for email in [owner.email, owner.email.upper(), f" {owner.email}"] * 2]

    assert statuses == [200, 200, 200, 200, 429, 429]
    assert (signs_in(owner.email, PASSWORD), signs_in(other.email, PASSWORD)) == (429, 302)


def test_a_new_password_signs_out_everywhere_else(owner):
    here, elsewhere = owner.browser(), owner.browser()

    send(here.get("/password/"), old_password=PASSWORD, **NEW_PASSWORD)

    assert (here.get("/").status_code, elsewhere.get("/").status_code) == (200, 302)
    assert User.objects.get().check_password("eleven blue vans")


def test_a_forgotten_password_by_mail(owner, client, settings, mailoutbox):
    settings.MAIL_IS_CONFIGURED = True
    cache.clear()

    replies = [
        send(client.get("/password/forgotten/"), email=each) for each in (owner.email, owner.email, "x@y.example")
    ]

    assert len({text_of(reply) for reply in replies}) == 1
    [mail] = mailoutbox
    send(client.get(re.search(r"/password/\S+", mail.body)[0], follow=True), **NEW_PASSWORD)
    assert signs_in(owner.email, "eleven blue vans") == 302


def test_a_token_is_shown_once(owner):
    browser = owner.browser()

    secret = secret_in(send(browser.get("/account/"), name="Billing", days="30", read_only="on"))

    assert secret not in browser.get("/account/").text + str(ApiToken.objects.values().get())
    token = Client(headers={"Authorization": f"Bearer {secret}"}).get("/api/v1/organisation/").json()["token"]
    assert (token["read_only"], token["expires_at"][:10]) == (True, str(timezone.localdate() + timedelta(days=30)))


@pytest.mark.parametrize("ending", ["expired", "revoked"])
def test_a_token_ends(owner, ending):
    api = owner.api(days=0 if ending == "expired" else 1)
    if ending == "revoked":
        owner.browser().post(f"/tokens/{ApiToken.objects.get().pk}/revoke/")

    reply = api.get("/api/v1/projects/")

    assert (reply.status_code, ending in reply.json()["message"]) == (401, True)


def test_a_member_leaves(owner):
    editor = Member("editor")

    assert "not in any organisation" in text_of(
        send(editor.browser().get(f"/organisations/{owner.organisation.pk}/leave/"))
    )


def test_a_user_sees_and_ends_their_sessions(owner):
    phone = Client(headers={"User-Agent": "Mozilla/5.0 (Linux; Android 14) Chrome/140.0 Mobile Safari/537.36"})
    phone.post("/sign-in/", {"username": owner.email, "password": PASSWORD}, REMOTE_ADDR="192.0.2.7")
    here, laptop = owner.browser(), owner.browser()
    assert re.search(r"Chrome on Android Since [^·]+ · from 192\.0\.2\.7", text_of(here.get("/account/")))

    here.post(f"/account/sessions/{owner.user.browser_sessions.get(ip_address='192.0.2.7').pk}/end/")
    assert [each.get("/").status_code for each in (phone, laptop, here)] == [302, 200, 200]

    here.post("/account/sessions/end/")
    assert [each.get("/").status_code for each in (laptop, here)] == [302, 200]
    send(here.get("/password/"), old_password=PASSWORD, **NEW_PASSWORD)
    assert text_of(here.get("/account/")).count("This browser") == owner.user.browser_sessions.count() == 1


def test_an_owner_sees_a_log_of_their_own_organisation(owner):
    browser, address = owner.browser(), f"/organisations/{owner.organisation.pk}/"
    send(Client().get(invite(owner, "new@developer.example", "viewer")), **NEW_PASSWORD)
    new = Membership.objects.get(user__email="new@developer.example")
    signs_in("NEW@developer.example", "wrong")
    send(browser.get(f"{address}members/{new.pk}/"), role="editor")
    owner.api(read_only=True)
    browser.post(f"/tokens/{ApiToken.objects.get().pk}/revoke/")
    Member(organisation="Stranger").browser()

    log = text_of(browser.get(f"{address}log/"))

    for sentence in (
        f"{owner.email} invited new@developer.example as viewer.",
        "new@developer.example joined as viewer.",
        "new@developer.example signed in. 127.0.0.1",
        "A wrong password was given for new@developer.example.",
        f"{owner.email} made new@developer.example editor.",
        "made the token “Telematics”, which only reads",
        "revoked the token “Telematics”",
    ):
        assert sentence in log
    assert "stranger" not in log.lower()
    assert "signed in" not in text_of(browser.get(f"{address}log/?about=token"))


def test_old_events_and_expired_sessions_are_forgotten(owner):
    owner.browser()
    SecurityEvent.objects.update(made_at=timezone.now() - timedelta(days=401))
    Session.objects.update(expire_date=timezone.now())
    owner.browser()

    security_log.forget_old_events()
    sessions.forget_expired_sessions()

    assert (SecurityEvent.objects.count(), owner.user.browser_sessions.count()) == (1, 1)
