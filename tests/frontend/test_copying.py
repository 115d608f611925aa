"""Duplicating records and projects, and copying fuels and grids between projects."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from frontend.addresses import address
from monitoring.lifecycle.project_files import export_project
from projects.definition import Definition
from projects.models import Project
from tests.cases import case
from tests.methodologies.rules.builders import DIESEL, bus
from tests.methodologies.rules.test_route_changes import moving
from tests.pages import send, text_of
from tests.people import Member, Partner
from tests.reviewing import Parties, two_years
from tests.world import PDF

ANY = {"If-Match": "*"}


def uploaded(api, name):
    stored = api.client.post(f"{api.address}evidence/", {"file": SimpleUploadedFile(name, PDF + name.encode())}).json()
    return [{key: stored[key] for key in ("name", "sha256")}]


def duplicate_form(api, section, record_id):
    original = Definition.of(api.project).find(section, record_id)
    return api.member.browser().get(address(api.project, "duplicate-entry", section, original))


def duplicated(api, **asked):
    reply = send(api.member.browser().get(address(api.project, "duplicate-project")), **asked)
    assert "This is the duplicate" in text_of(reply)
    return Project.objects.get(details__name=asked["name"])


def test_a_duplicate_record_has_the_values_and_not_the_identity(owner):
    api = Partner(owner, owner.imports(moving(buses=[bus(identifier="VIN 1", name="First", former_ids=["B0"])])))

    send(duplicate_form(api, "buses", "B1"), id="B2")
    send(duplicate_form(api, "routes", "R1"), id="R3")

    file = export_project(api.project)
    assert file["buses"][1] == bus(id="B2")
    assert file["routes"][2] == file["routes"][0] | {"id": "R3"}


def test_a_sampled_groups_duplicates_stay_sampled_with_nothing_drawn(owner):
    api = Partner(owner, owner.imports("vehicles-sampled"))
    group = next(group for group in case("vehicles-sampled")["vehicle_groups"] if group.get("samples"))

    send(duplicate_form(api, "vehicle_groups", group["id"]), id="second")
    file = export_project(duplicated(api, name="Design", extent="design"))

    assert [one["samples"] for one in file["vehicle_groups"] if one["id"] in (group["id"], "second")] == [{}, {}]
    assert (file["vehicles"], file["readings"]) == ([], [])


def test_a_duplicate_project_gets_what_was_chosen(owner):
    answer = {"subject": "A gap", "explanation": "Workshop.", "covers": ["0" * 12]}
    file = moving(answers=[answer], narrative={"reference": "CDM 1", "host_country": "Peru"})
    deliveries = [{"date": day, "quantity": "1 t"} for day in ("2020-12-31", "2021-01-01")]
    file["fuels"] = [DIESEL | {"deliveries": deliveries}, *file["fuels"][1:]]
    api = Partner(owner, owner.imports(file))
    api.patch("buses/B1/", {"identifier": "VIN 1", "evidence": uploaded(api, "papers.pdf")}, **ANY)
    uploaded(api, "unattached.pdf")
    original = export_project(api.project)

    whole = duplicated(api, name="Trial", extent="readings", evidence="on")
    pattern = export_project(duplicated(api, name="Next city", extent="similar_assets"))

    del original["answers"]
    assert export_project(whole) == original | {"name": "Trial", "narrative": {"host_country": "Peru"}}
    assert Partner(owner, whole).claims() == api.claims() != [None]
    assert [file.name for file in whole.evidence_files.all()] == ["papers.pdf"]
    assert (pattern["buses"], pattern["readings"]) == ([bus()], [])
    assert pattern["fuels"][0]["deliveries"] == deliveries[:1]
    form = owner.browser().get(address(api.project, "duplicate-project"))
    assert "already a project named “Trial”" in text_of(send(form, name="Trial"))


def test_fuels_and_grids_are_copied_to_another_methodology_as_one_version(owner):
    plant = {"name": "Diesel station", "year": 2020, "generation": "1 GWh", "must_run": False, "fuels": {"oil": "9 t"}}
    grid = {"id": "island", "losses": 0.08, "calculation": {"method": "weighted_average"}, "power_plants": [plant]}
    file = case("buildings-new-office")
    delivery = {"date": "2021-01-01", "quantity": "1 t"}
    file["fuels"] = [*file.get("fuels", []), DIESEL | {"id": "oil"}, DIESEL | {"id": "lab", "deliveries": [delivery]}]
    origin = Partner(owner, owner.imports(file | {"grids": [*file["grids"], grid]}))
    sources = {"ncv": {"kind": "measurement", "evidence": uploaded(origin, "lab.pdf")}}
    origin.patch("fuels/lab/", {"sources": sources}, **ANY)
    api = Partner(owner, owner.imports("vehicles-sampled"))

    def copy(**asked):
        return text_of(send(owner.browser().get(address(api.project, "copy-supplies")), **asked))

    said = copy(fuels="lab", grids="island")

    copied = export_project(api.project)
    assert copied["fuels"][-2:] == [DIESEL | {"id": "lab", "sources": sources}, DIESEL | {"id": "oil"}]
    assert copied["grids"][-1] == {key: value for key, value in grid.items() if key != "losses"}
    assert "no use for “Technical losses” of grid island" in said
    assert "Fuel oil was copied too" in said
    assert (api.project.revision, api.project.evidence_files.get().name) == (2, "lab.pdf")

    api.patch("fuels/oil/", {"ncv": "41 GJ/t"}, **ANY)
    assert "Fuel oil was not copied, because this project already has that id" in copy(fuels="oil")
    assert "would change the grid's factor" in copy(grids="island", replace="True")
    copy(fuels=["lab", "oil"], grids="island", replace="True", deliveries="on")
    copied["fuels"][-2]["deliveries"] = [delivery]
    assert export_project(api.project) == copied


@pytest.mark.parametrize("hidden_by", ["organisation", "limit"])
def test_nothing_is_copied_from_a_project_that_the_user_cannot_see(owner, hidden_by):
    own = owner.imports(moving())
    hidden = (Member(organisation="Rival") if hidden_by == "organisation" else owner).imports(moving())
    editor = Member("editor")
    if hidden_by == "limit":
        editor.membership.all_projects = False
        editor.membership.save()
        editor.membership.projects.set([own])
    browser, url = editor.browser(), address(own, "copy-supplies")

    assert "No other project" in text_of(browser.get(url))
    assert browser.post(f"{url}?from={hidden.pk}", {"fuels": "diesel"}).status_code == 404
    assert browser.get(address(own, "duplicate-project")).status_code == (403 if hidden_by == "limit" else 200)


def test_a_duplicate_cannot_submit_what_its_original_has_even_without_identifiers(owner):
    document = two_years()
    for entry in document["buses"]:
        del entry["identifier"]
    parties = Parties(owner, document)
    copy = Partner(owner, duplicated(parties.api, name="Again", extent="readings", evidence="on", declarations="on"))
    parties.draft(1).go("submit")

    engagement = copy.post("engagements/", {"verifier": "Checker"}).json()["number"]
    review = copy.post("reviews/", {"engagement": engagement, "period": 1}).json()["id"]

    obstacles = str(copy.client.get(f"/api/v1/reviews/{review}/check/").json()["obstacles"])
    assert "Bus B1 is also claimed in this project's original or duplicate for 1 Jan 2013 to 31 Dec 2013" in obstacles


def test_a_copy_fills_the_empty_grid_of_a_new_project(owner):
    origin = case("vehicles-v16-one-bus")
    [grid] = origin["grids"]
    owner.imports(origin)
    api = Partner(owner, owner.imports(origin | {"name": "New", "grids": [{"id": grid["id"]}]}))

    send(owner.browser().get(address(api.project, "copy-supplies")), grids=grid["id"])

    assert export_project(Project.objects.get(pk=api.project.pk))["grids"][0]["factor"] == grid["factor"]
