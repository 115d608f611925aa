"""No list makes more queries for having more rows."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from projects import members
from tests.cases import case
from tests.people import Member, Partner
from tests.world import PDF, World, routes

STEPS = ("assets", "eligibility", "factors", "meters", "monitoring")


def grow(world, mark):
    """More of everything, by someone new."""
    member = Member("editor", email=f"{mark}@developer.example")
    api, document = Partner(member, world.project), case("buses-one-route")
    file = {"file": SimpleUploadedFile(f"{mark}.pdf", PDF + mark.encode())}
    stored = api.client.post(f"{api.address}evidence/", file).json()
    evidence = {"evidence": [{key: stored[key] for key in ("name", "sha256")}]}
    for section, body in {
        "routes": document["routes"][0] | {"id": mark},
        "buses": document["buses"][0] | {"id": mark, "route": mark} | evidence,
        "fuels": {"id": mark, "type": "diesel"},
        "meters": {"id": mark},
        "readings": [each | {"asset": mark} | evidence for each in document["readings"][::2]],
    }.items():
        assert api.post(f"{section}/", body).status_code == 201
    member.imports(document)
    world.review.finding("CL", target="requirement:boundary")
    world.review.lead.post("marks/", {"target": f"figure:period:1/{'baseline' if mark == 'first' else 'project'}"})
    requirement = "boundary" if mark == "first" else "sources"
    world.review.lead.patch("conclusions/", {requirement: {"verdict": "met", "note": mark}})
    team = world.review.lead.get("record/").json()["record"].get("team", [])
    world.review.lead.patch("record/", {"team": [*team, {"name": mark, "account": world.parties.lead.email}]})
    organisation = member.organisation.pk
    members.invite(actor=world.owner.actor, organisation_id=organisation, email=f"{mark}@x.example", role="viewer")


def test_pages_and_lists_make_a_constant_number_of_queries(owner):
    world = World(owner)
    addresses = [world.address(name, parameters) for name, parameters, _ in routes() if name != "set-password"]
    addresses += [f"/projects/{world.project.pk}/tasks/{step}/" for step in STEPS]
    browser, api = owner.browser(), owner.api()

    def counts():
        found = {}
        for address in addresses * 2:  # the second time, caches are warm
            with CaptureQueriesContext(connection) as queries:
                (api if address.startswith("/api/") else browser).get(address)
            found[address] = len(queries)
        return found

    grow(world, "first")
    before = counts()
    grow(world, "second")

    assert counts() == before
