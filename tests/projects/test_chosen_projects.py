"""Members and tokens that are limited to chosen projects. `test_access` has every route for them."""

import re

import pytest
from django.core.exceptions import PermissionDenied
from django.test import Client
from django.urls import reverse

from projects.access import Actor
from projects.models import ApiToken, User
from projects.services import locked
from tests.cases import case
from tests.frontend.test_people import NEW_PASSWORD, secret_in
from tests.pages import send, text_of
from tests.people import Member, Partner
from tests.reviewing import VERIFIER, Parties, refusal, two_years
from tests.world import routes

LEAK = [{"measure": "leakage", "date": "2013-05-05", "quantity": "1 t"}]


@pytest.fixture
def projects(owner):
    return [
        owner.imports(case("buses-one-route") | {"name": name, "programme_name": "Fleet"})
        for name in ("Given", "Secret")
    ]


def names(api):
    return [each["name"] for each in api.get("/api/v1/projects/").json()["results"]]


def with_token(reply):
    return Client(headers={"Authorization": f"Bearer {secret_in(reply)}"})


def test_an_invitation_is_limited_from_its_first_moment(owner, projects, client):
    form = owner.browser().get(f"/organisations/{owner.organisation.pk}/")
    given = {"email": "client@x.example", "projects": str(projects[0].pk)}
    assert "clear the ticks" in text_of(send(form, **given, role="viewer"))
    assert "An owner has all projects" in text_of(send(form, **given, role="owner", scope="chosen"))

    home = send(client.get(secret_in(send(form, **given, role="viewer", scope="chosen"))), **NEW_PASSWORD)

    assert ("Given" in text_of(home), "Secret" in text_of(home)) == (True, False)


def test_limiting_a_member_limits_their_tokens_and_a_new_role_keeps_the_limit(owner, projects):
    editor = Member("editor")
    api, address = editor.api(), f"/organisations/{owner.organisation.pk}/members/{editor.membership.pk}/"
    assert names(api) == ["Given", "Secret"]

    send(owner.browser().get(address), scope="chosen", projects=str(projects[0].pk))
    owner.browser().post(address, {"role": "viewer"})
    assert names(api) == ["Given"]

    owner.browser().post(address, {"role": "owner"})
    assert names(api) == ["Given", "Secret"]


def test_no_list_shows_another_clients_project_or_people(owner):
    parties, editor = Parties(owner, two_years() | {"name": "Secret", "programme_name": "Secret"}), Member("editor")
    verifier = Member("viewer", **VERIFIER)
    Member("viewer", email="secret@client.example")
    parties.draft().go("submit start")  # which tells them, as long as they have all projects
    given = owner.imports("buses-one-route")
    lists = [f"/organisations/{owner.organisation.pk}/", f"/projects/{given.pk}/"]
    lists += [reverse(name) for name, parameters, _ in routes() if not parameters and "schema" not in name]

    def leaks(client):
        return [address for address in lists if re.search("Secret|secret@", client.get(address).text)]

    assert {"/", "/reviews/", "/programmes/", "/account/"} <= set(leaks(editor.browser()))
    assert leaks(owner.api(projects={given.pk: "Given"})) == []
    for member in (editor, verifier):
        member.membership.limit_to([given.pk])
        assert leaks(member.browser()) + leaks(member.api()) == []


def test_only_those_who_have_a_project_are_told_of_it(owner):
    parties, given, other = Parties(owner), Member("editor"), Member("viewer")
    given.membership.limit_to([parties.project.pk])
    other.membership.limit_to([])

    parties.draft().go("submit start")

    assert sorted(User.objects.filter(notices__text__contains="started").values_list("email", flat=True)) == [
        given.email,
        owner.email,
    ]


def test_a_part_of_a_programme_is_not_shown_as_its_total(owner, projects):
    [whole], [part] = (
        api.get("/api/v1/programmes/").json()["results"]
        for api in (owner.api(), owner.api(projects={projects[0].pk: ""}))
    )

    assert (whole["complete"], part["complete"], whole["claim"]) == (True, False, 2 * part["claim"])


def test_a_job_stops_when_its_user_has_lost_the_project(owner, projects):
    editor = Member("editor")
    keys = editor.actor.keys
    editor.membership.limit_to([projects[0].pk])

    with pytest.raises(PermissionDenied):
        locked(actor=Actor.of_keys(**keys), project=projects[1])


def test_a_suppliers_token_sends_readings_to_its_project(owner, projects):
    made = send(
        owner.browser().get("/account/"),
        name="Supplier",
        readings_only="on",
        scope="chosen",
        projects=str(projects[0].pk),
    )
    given, secret = (f"/api/v1/projects/{project.pk}/readings/" for project in projects)

    statuses = [with_token(made).post(address, LEAK, "application/json").status_code for address in (given, secret)]

    assert (statuses, given in made.text, secret in made.text) == ([201, 404], True, False)
    assert "only sends readings · only Given" in text_of(made)


def test_a_refusal_tells_a_supplier_no_figure(owner):
    parties = Parties(owner).validated()
    parties.verified()
    supplier = Partner(owner, parties.project)
    supplier.client = owner.api(readings_only=True)

    assert " t to " in refusal(parties.api.post("readings/", LEAK))
    assert refusal(supplier.post("readings/", LEAK)) == "These readings would change a period that is verified."


@pytest.mark.parametrize(
    ("role", "typed", "cause"),
    [
        ("editor", {"read_only": "on", "readings_only": "on"}, "cannot both"),
        ("viewer", {"readings_only": "on"}, "cannot add readings"),
        ("editor", {"scope": "chosen"}, "Choose one or more projects"),
        (
            "editor",
            {"scope": "chosen", "projects": "3f2f0c8e-0000-4000-8000-000000000000"},
            "Choose one or more projects",
        ),
    ],
)
def test_a_token_that_could_do_nothing_is_refused(projects, role, typed, cause):
    refused = send(Member(role).browser().get("/account/"), name="Supplier", **typed)

    assert (cause in text_of(refused), ApiToken.objects.count()) == (True, 0)
