"""Implausible values among a project's entries, and what they are guessed to mean."""

import pytest

from methodologies.calculation import calculate
from methodologies.common.data_review.stated_values import implausible_values
from methodologies.project_file import validate_project
from methodologies.registry import METHODOLOGIES
from tests.cases import case

OPERATIONAL = "routes.0.sfc.identified.operational"


def changed(name, path, value):
    holder = document = case(name)
    *steps, last = (int(step) if step.isdigit() else step for step in path.split("."))
    for step in steps:
        holder = holder[step]
    holder[last] = value
    return document


def found_in(document):
    project = validate_project(document)
    [methodology] = (other for other in METHODOLOGIES if type(project) is other.inputs)
    return list(implausible_values(project, methodology.profile))


@pytest.mark.parametrize(
    ("name", "path", "value", "guesses"),
    [
        ("buses-one-route", OPERATIONAL, "2.3 L/km", ["2.3 km/L"]),
        ("buses-one-route", OPERATIONAL, "40 km/L", ["40 L/100 km"]),
        ("buses-one-route", OPERATIONAL, "397 L/100km", ["39.7 L/100 km"]),
        ("buses-one-route", "fuels.0.ncv", "43 MJ/t", ["43 GJ/t"]),
        ("buses-one-route", "fuels.0.ncv", "36 GJ/t", ["36 MJ/L"]),
        ("buses-one-route", "fuels.0.ef", "74100 t/TJ", ["74,100 kg/TJ"]),
        ("buses-one-route", "fuels.0.density", "840 kg/L", ["840 kg/m³"]),
        ("vehicles-mixed-fleet", "vehicle_groups.0.baseline.consumption", "8.4 L/km", ["8.4 L/100 km", "8.4 km/L"]),
        ("vehicles-mixed-fleet", "grids.0.factor", "820 t/MWh", ["820 kg/MWh"]),
        (
            "vehicles-v16-charging",
            "vehicle_groups.0.vehicle.electricity",
            "150 kWh/km",
            ["150 Wh/km", "150 kWh/100 km"],
        ),
        ("vehicles-v16-charging", "vehicle_groups.0.baseline.measurements.1", "0.01 L/100km", ["0.01 L/km"]),
        ("buildings-rooftop-solar", "grids.0.losses", 0.6, []),
    ],
)
def test_a_mistake_is_found_in_its_field_with_its_likely_meaning(name, path, value, guesses):
    [found] = found_in(changed(name, path, value))

    section, _, field = path.split(".", 2)
    assert (found.about.section, found.about.field, list(found.guesses)) == (section, field, guesses)


def test_the_data_review_blames_the_baseline_and_not_the_readings():
    document = changed("buses-one-route", OPERATIONAL, "2.3 L/km")
    document["fuels"][0]["density"] = "0.84 kg/L"
    document["routes"][0]["sfc"]["identified"].pop("manufacturer", None)

    checks = calculate(validate_project(document)).as_json()["periods"][0]["checks"]

    [check] = (check for check in checks if check["code"].startswith("data."))
    assert check["about"] == {"section": "routes", "id": "12", "field": "sfc.identified.operational"}
    assert check["message"].startswith("The baseline of route 12 is implausible")
    assert check["message"].endswith("Did you mean 2.3 km/L?")
