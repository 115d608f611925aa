import re
from datetime import timedelta

import pytest
from django.core.cache import cache
from django.test import Client
from django.utils import timezone

from projects.accounts import setup_secret
from projects.models import ApiToken, Invitation, Membership, User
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
