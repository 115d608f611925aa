"""An owner who has set the password of someone else's address never reaches another organisation with it."""

import re
from importlib import import_module
from io import StringIO

import pytest
from django.apps import apps
from django.core.cache import cache
from django.core.exceptions import PermissionDenied
from django.core.management import call_command
from django.test import Client

from projects import members, two_step
from projects.accounts import issue_token
from projects.models import Invitation, User
from tests.frontend.test_people import NEW_PASSWORD, invite, signs_in
from tests.pages import send, text_of
from tests.people import PASSWORD, Member, app_code, turn_on_two_step

ADDRESS = "holder@client.example"


class Impostor:
    """The owner of Developer, who has invited the address and opened the link."""

    def __init__(self, owner):
        self.browser = Client()
        send(self.browser.get(invite(owner, ADDRESS)), new_password1=PASSWORD, new_password2=PASSWORD)
        self.user = User.objects.get(email=ADDRESS)
        secret = issue_token(membership=self.user.memberships.get(), name="Kept")
        self.api = Client(headers={"Authorization": f"Bearer {secret}"})

    def ways_in(self):
        works = {
            "password": signs_in(ADDRESS, PASSWORD) == 302,
            "session": self.browser.get("/account/").status_code == 200,
            "token": self.api.get("/api/v1/projects/").status_code == 200,
        }
        return [way for way, is_open in works.items() if is_open]

    def organisations(self):
        return sorted(self.user.memberships.values_list("organisation__name", flat=True))


@pytest.fixture
def impostor(owner):
    made = Impostor(owner)
    assert made.ways_in() == ["password", "session", "token"]
    return made


@pytest.fixture
def rival(database):
    return Member(organisation="Rival")


@pytest.fixture
def mailed_link(settings, mailoutbox):
    settings.MAIL_IS_CONFIGURED = True
    cache.clear()
    return lambda: re.search(r"http\S+", mailoutbox[-1].body)[0]


def command(*arguments, **options):
    call_command(*arguments, stdout=(printed := StringIO()), **options)
    return printed.getvalue()


def set_password(printed):
    browser = Client()
    send(browser.get(re.search(r"http\S+", printed)[0], follow=True), **NEW_PASSWORD)
    return browser


def test_an_unproven_account_joins_no_further_organisation_even_after_leaving_its_first(impostor, rival):
    impostor.user.memberships.all().delete()
    link = invite(rival, ADDRESS)

    assert "tonnetrace proveaddress" in text_of(impostor.browser.post(link, NEW_PASSWORD))
    with pytest.raises(PermissionDenied):
        members.accept(invitation=Invitation.objects.get())
    assert impostor.organisations() == []


def test_without_mail_the_operator_proves_it(impostor, rival):
    link = invite(rival, ADDRESS)
    turn_on_two_step(impostor.user)

    printed = command("proveaddress", ADDRESS.upper())

    assert impostor.ways_in() == []
    set_password(printed).post(link)
    assert (impostor.organisations(), signs_in(ADDRESS, "eleven blue vans")) == (["Developer", "Rival"], 302)


def test_adding_it_to_a_further_organisation_by_command_proves_it(impostor):
    printed = command("adduser", ADDRESS, organisation="Rival", role="developer")

    assert (impostor.ways_in(), "are ended" in printed) == ([], True)
    set_password(printed)
    assert (
        Client().get("/api/v1/projects/", headers={"Authorization": f"Bearer {printed.split()[-1]}"}).status_code == 200
    )


def test_one_more_token_from_the_operator_ends_nothing_and_outlives_the_proof(impostor):
    token = command("adduser", ADDRESS, organisation="Developer", role="developer").split()[-1]
    assert len(impostor.ways_in()) == 3

    # Signing in ends every earlier password link, so the operator prints a new one.
    set_password(command("adduser", ADDRESS, organisation="Developer", role="developer"))

    assert impostor.ways_in() == []
    assert Client().get("/api/v1/projects/", headers={"Authorization": f"Bearer {token}"}).status_code == 200


def test_the_mailed_invitation_proves_it_and_the_inviters_link_does_not(impostor, rival, mailed_link):
    shown = invite(rival, ADDRESS)
    assert "Prove your address first" in text_of(rival.browser().post(shown, NEW_PASSWORD))

    form = Client().get(mailed_link())
    assert "also ends the API token “Kept”" in text_of(form)
    send(form, **NEW_PASSWORD)

    assert (impostor.ways_in(), impostor.organisations()) == ([], ["Developer", "Rival"])


def test_an_account_from_a_mailed_invitation_is_proven_from_the_start(owner, rival, mailed_link):
    invite(owner, ADDRESS)
    send((browser := Client()).get(mailed_link()), **NEW_PASSWORD)

    browser.post(invite(rival, ADDRESS))

    assert User.objects.get(email=ADDRESS).memberships.count() == 2


def test_a_mailed_invitation_is_no_password_link_for_a_proven_account(owner, rival, mailed_link):
    invite(rival, owner.email)

    assert Client().post(mailed_link(), NEW_PASSWORD).url.startswith("/sign-in/")
    assert signs_in(owner.email, PASSWORD) == 302


def test_a_mailed_password_link_proves_it_and_a_proven_account_keeps_its_tokens(impostor, owner, mailed_link):
    api = owner.api()

    for address in (ADDRESS, owner.email):
        Client().post("/password/forgotten/", {"email": address})
        set_password(mailed_link())

    assert (impostor.ways_in(), api.get("/api/v1/projects/").status_code) == ([], 200)


@pytest.mark.parametrize("has_the_app", [True, False])
def test_a_mailbox_alone_opens_nothing_that_a_second_step_guards(impostor, mailed_link, has_the_app):
    turn_on_two_step(impostor.user)
    Client().post("/password/forgotten/", {"email": ADDRESS})
    form = Client().get(mailed_link(), follow=True)
    for unticked in ([], "", "false", "False", ["on", "false"]):
        assert "Enter the code" in text_of(send(form, **NEW_PASSWORD, disowns_two_step=unticked))

    send(form, **NEW_PASSWORD, **({"code": app_code(impostor.user)} if has_the_app else {"disowns_two_step": "on"}))

    assert impostor.ways_in() == []
    assert (two_step.is_on(impostor.user), impostor.organisations()) == (has_the_app, ["Developer"] * has_the_app)


def test_the_only_owner_cannot_disown_the_second_step(impostor, owner, mailed_link):
    impostor.user.memberships.update(role="owner")
    owner.membership.delete()
    turn_on_two_step(impostor.user)
    Client().post("/password/forgotten/", {"email": ADDRESS})

    refused = send(Client().get(mailed_link(), follow=True), **NEW_PASSWORD, disowns_two_step="on")

    assert ("only owner of Developer" in text_of(refused), impostor.organisations()) == (True, ["Developer"])


def test_the_operators_proof_ends_the_operators_earlier_tokens_too(impostor):
    token = command("adduser", ADDRESS, organisation="Developer", role="developer").split()[-1]

    command("proveaddress", ADDRESS)

    assert Client().get("/api/v1/projects/", headers={"Authorization": f"Bearer {token}"}).status_code == 401


def test_of_a_releases_accounts_only_those_that_no_invitation_can_have_made_count_as_proven(impostor, owner):
    command("adduser", "program@client.example", organisation="Developer", role="developer")
    User.objects.update(address_is_proven=False)

    import_module("projects.migrations.0004_proven_addresses").prove_the_operators_accounts(apps, None)

    proven = User.objects.filter(address_is_proven=True).values_list("email", flat=True)
    assert sorted(proven) == [owner.email, "program@client.example"]
