"""A calculation under other ids gives the same figures, under keys that can be foretold, and the same answers hold."""

from functools import partial

import pytest

from methodologies.calculation import calculate
from methodologies.common.inputs.mentions import renamed_key
from methodologies.common.inputs.renaming import Renaming
from methodologies.common.sampling import draw
from methodologies.project_file import validate_project
from tests.cases import case
from tests.methodologies.rules import builders, test_grids
from tests.methodologies.rules.test_estimates import BUSES

NESTED = ("power_plants", "power_units", "route_changes")


def renamed(document, pattern):
    """Return the document with every record renamed, and the renaming."""
    inputs, numbers = type(validate_project(document)), iter(range(9000, 7000, -1))  # this reverses their order
    sections = [key for key, entries in document.items() if isinstance(entries, list) and key != "declarations"]
    ids = {key: {one["id"]: pattern.format(next(numbers)) for one in document[key] if "id" in one} for key in sections}
    renaming = Renaming(inputs, {section: by_id for section, by_id in ids.items() if by_id})
    result = document | {"readings": [renaming.reading(reading) for reading in document["readings"]]}

    def translated(entry, *path):
        nested = {key: [translated(one, *path, key) for one in entry[key]] for key in NESTED if key in entry}
        former_ids = {"former_ids": [entry["id"]]} if "id" in entry else {}
        return renaming.entry(inputs.entry_type(*path), entry) | nested | former_ids

    for section in set(sections) - {"readings"}:
        result[section] = [translated(entry, section) for entry in document[section]]
    return result, renaming


def outcome(document, translate=str):
    result = calculate(validate_project(document))
    figures = {translate(key): node["value"] for key, node in result.trace()["figures"].items()}
    checks = [check for period in result.as_json()["periods"] for check in period["checks"]]
    return figures, {
        covered: check["message"] for check in checks if check["severity"] == "warning" for covered in check["covers"]
    }


def two_fuels():
    """A kiln that burns two fuels, and far more of them than its history suggests."""
    document = builders.plant()
    document["fuels"].append(builders.GAS | {"id": "lng"})
    document["readings"].append(builders.burnt("9000 t", fuel="lng"))
    return document


def drawn_with_a_seed():
    document = case("vehicles-sampled")
    group = next(group for group in document["vehicle_groups"] if group.get("samples"))
    members = [vehicle["id"] for vehicle in document["vehicles"] if vehicle["group"] == group["id"]]
    group["sample_seeds"] = dict.fromkeys(group["samples"], 7)
    group["samples"] = {year: draw(members, len(drawn), 7) for year, drawn in group["samples"].items()}
    return document


# Between them they have every kind of step in a key, comparison buildings that tie, and warnings that quote ids.
_FILES = "buses-route-change buses-programme switch-two-products buildings-new-with-wood buildings-district-heat"
CASES = {name: partial(case, name) for name in (*_FILES.split(), "vehicles-v16-depot", "vehicles-mixed-fleet")} | {
    "two fuels": two_fuels,
    "a seeded draw": drawn_with_a_seed,
    "power plants": test_grids.document,
    "plans": lambda: builders.bus_line(fuel=[builders.filled("1 t")], planned_buses=[BUSES | {"start": "2021-01-01"}]),
}


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("pattern", ["{}", "N-{} x/é"])
def test_figures_and_answers_outlast_a_renaming_of_everything(name, pattern):
    document = CASES[name]()
    under_new_ids, renaming = renamed(document, pattern)
    expected_figures, expected_covers = outcome(document, lambda key: renamed_key(key, renaming))
    figures, covers = outcome(under_new_ids)
    assert figures == pytest.approx(expected_figures, rel=1e-12)
    assert covers.keys() == expected_covers.keys()
