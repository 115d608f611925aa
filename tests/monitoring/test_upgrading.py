"""Copying a project from AMS-III.C version 12 to 16.0."""

import pytest

from frontend.addresses import address
from monitoring.lifecycle.project_files import export_project
from monitoring.operations.audit import alterations
from monitoring.removal.projects import delete_project
from projects.models import Project
from tests.cases import case
from tests.methodologies.rules.builders import DIESEL_CO2, GRID, taxis
from tests.pages import controls, send, text_of
from tests.people import Member, Partner

ALIKE = {"capacity": 5, "power": "100 kW"}
TAXIS = {
    "vehicle": ALIKE | {"electricity": "0.24 kWh/km"},
    "baseline": ALIKE | {"basis": "operational", "data_year": 2020, "biofuel_share": 0.1},
}


def copy_of(api, **inputs):
    reply = api.post("upgrade/", {"inputs": inputs})
    assert reply.status_code == 201, reply.json()
    return Partner(api.member, Project.objects.get(pk=reply.json()["id"]))


def test_the_difference_adds_up_by_cause(owner):
    original = Partner(owner, owner.imports(taxis(grids=[GRID | {"losses": None}])))
    before = export_project(original.project)

    copy = copy_of(original, vehicle_groups={"taxis": TAXIS})

    difference = copy.get("upgrade/difference/").json()
    assert (difference["earlier"], difference["later"]) == pytest.approx(
        (DIESEL_CO2 - 1, (DIESEL_CO2 * 0.99 - 1.5) * 0.9)
    )
    assert {cause["title"]: cause["tonnes"] for cause in difference["causes"] if abs(cause["tonnes"]) > 1e-9} == (
        pytest.approx(
            {
                "Technology improvement": -0.01 * DIESEL_CO2,
                "The maker's consumption": -0.2,
                "Grid losses": -0.3,
                "Biofuel": -0.1 * (DIESEL_CO2 * 0.99 - 1.5),
            }
        )
    )
    assert export_project(copy.project)["readings"] == before["readings"]
    assert export_project(Project.objects.get(pk=original.project.pk)) == before
    assert list(alterations(copy.project)) == []


def test_a_samples_bounds_and_its_vehicles_age_are_causes(owner):
    document = case("vehicles-v16-sales")
    [group] = document["vehicle_groups"]
    earlier = {key: group[key] for key in ("id", "kind", "grid", "samples")} | {"energy_from_sample": True}
    earlier["baseline"] = {"fuel": "petrol", "consumption": "2.2 L/100km"}
    original = owner.imports(document | {"methodology_version": "12", "vehicle_groups": [earlier], "programme": True})
    new = {
        "vehicle": group["vehicle"],
        "baseline": {"capacity": 2, "power": "5 kW", "basis": "statistics", "data_year": 2023},
    }

    difference = copy_of(Partner(owner, original), vehicle_groups={"scooters": new}).get("upgrade/difference/").json()

    tonnes = {cause["title"]: cause["tonnes"] for cause in difference["causes"]}
    assert tonnes["Vehicles that drop out"] < 0
    assert tonnes["Samples at their 95% bounds"] < 0
    assert sum(tonnes.values()) == pytest.approx(difference["later"] - difference["earlier"])


def test_the_form_asks_only_for_what_is_new_and_says_what_is_left_out(owner):
    project = owner.imports(case("vehicles-mixed-fleet") | {"programme_name": "Clean fleets"})
    assert "Version 16.0 supersedes it. Copy this project" in text_of(owner.browser().get(address(project, "project")))

    form = owner.browser().get(address(project, "upgrade"))

    assert "Group vans has its service in tkm" in text_of(form)
    assert "does not join “Clean fleets”" in text_of(form)
    asked = set(controls(form))
    assert {"vehicle_groups-vans-baseline-consumption", "vehicle_groups-vans-vehicle-consumption"} <= asked
    assert not {"vehicle_groups-taxis-baseline-consumption", "vehicle_groups-taxis-vehicle-consumption"} & asked

    typed = {"vehicle_groups-vans-vehicle-fuel": "diesel", "vehicle_groups-vans-vehicle-consumption": "5"}
    typed["vehicle_groups-vans-baseline-consumption"] = "9"
    for name in ("taxis", "vans"):
        values = {
            "vehicle-capacity": "5",
            "vehicle-power": "90",
            "vehicle-electricity": "0.1",
            "baseline-capacity": "5",
        }
        values |= {"baseline-power": "90", "baseline-basis": "operational", "baseline-data_year": "2025"}
        typed |= {f"vehicle_groups-{name}-{key}": value for key, value in values.items()}
    refused = send(form, **typed)
    assert 'href="#id_vehicle_groups-taxis-baseline-data_year_field"' in refused.text
    assert Project.objects.count() == 1

    page = send(refused, **{f"vehicle_groups-{name}-baseline-data_year": "2019" for name in ("taxis", "vans")})

    assert "From version 12 to version 16.0" in text_of(page)
    copied = export_project(Project.objects.get(copied_from=project))
    assert (copied["programme"], "programme_name" in copied) == (True, False)
    assert not [reading for reading in copied["readings"] if "tkm" in reading["quantity"]]


@pytest.mark.parametrize(
    ("inputs", "place"),
    [
        ({}, "vehicle_groups.taxis.baseline.capacity"),
        ({"vehicle_groups": {"buses": TAXIS}}, "vehicle_groups.buses"),
        ({"vehicle_groups": {"taxis": TAXIS | {"vehicle": 5}}}, "vehicle_groups.taxis.vehicle"),
        ({"vehicle_groups": {"taxis": TAXIS}, "fuels": {"diesel": {"ncv": "1 GJ/t"}}}, "fuels.diesel"),
    ],
)
def test_a_faulty_answer_is_refused_at_its_record(owner, inputs, place):
    reply = Partner(owner, owner.imports(taxis())).post("upgrade/", {"inputs": inputs})

    assert (reply.status_code, reply.json()["errors"][0]["place"]) == (400, place)
    assert Project.objects.count() == 1


def test_a_blocked_period_is_named_and_not_compared(owner):
    unlike = TAXIS | {"vehicle": TAXIS["vehicle"] | {"capacity": 9}}
    copy = copy_of(Partner(owner, owner.imports(taxis())), vehicle_groups={"taxis": unlike})

    page = text_of(owner.browser().get(address(copy.project, "version-difference")))

    assert "Not compared: 1 Jan 2021 to 31 Dec 2021" in page
    assert "Period 1 of the copy is blocked. The vehicle of group taxis is not within 20%" in page
    assert "Reductions under" not in page


def test_the_copy_shows_nothing_of_an_original_that_is_hidden_or_gone(owner):
    original = owner.imports(taxis())
    copy, limited = copy_of(Partner(owner, original), vehicle_groups={"taxis": TAXIS}), Member("editor")
    limited.membership.limit_to([copy.project.pk])

    assert Partner(limited, copy.project).get("upgrade/difference/").status_code == 400
    delete_project(actor=owner.actor, project=original)
    assert "There is nothing to compare" in text_of(owner.browser().get(address(copy.project, "version-difference")))
    assert "no later version" in copy.get("upgrade/").json()["errors"][0]["message"]
