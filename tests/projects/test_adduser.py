from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.test import Client

from projects.models import ApiToken, Membership, User

pytestmark = pytest.mark.django_db


def adduser(email, organisation="Acme", role="developer"):
    call_command("adduser", email, organisation=organisation, role=role, stdout=(printed := StringIO()))
    return printed.getvalue().splitlines()


def test_the_token_is_stored_only_as_a_hash():
    token = adduser("dev@example.org")[-1]

    assert token not in str(list(ApiToken.objects.values()))
    assert Client().post("/api/v1/calculate/", headers={"Authorization": f"Bearer {token}"}).status_code == 400


def test_the_link_sets_a_password_once():
    link = next(line for line in adduser("Dev@Example.org") if line.startswith("http"))
    browser, password = Client(), "seven green buses"

    form = browser.get(link).url
    assert browser.post(form, {"new_password1": password, "new_password2": password}).url == "/"

    assert Client().post("/sign-in/", {"username": "DEV@example.org", "password": password}).url == "/"
    assert "no longer works" in Client().get(link, follow=True).text


def test_the_first_member_owns_the_organisation():
    adduser("first@example.org")
    adduser("second@example.org", organisation="ACME")
    adduser("first@example.org")

    members = Membership.objects.order_by("pk").values_list("organisation__name", "role")
    assert list(members) == [("Acme", "owner"), ("Acme", "editor")]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nobody"], "EMAIL: Enter a valid email"),
        (["new@example.org", " "], "--organisation: .*blank"),
        (["new@example.org", "Acme", "verifier"], "Acme is a developer"),
    ],
)
def test_a_refusal_names_the_cause_and_adds_nobody(arguments, cause):
    adduser("first@example.org")

    with pytest.raises(CommandError, match=cause):
        adduser(*arguments)
    assert User.objects.count() == 1
