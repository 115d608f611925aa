"""Renaming a record: what follows it, what stays as it was, and what is refused."""

import pytest

from frontend.addresses import address
from monitoring.comparison.effects import compare
from monitoring.operations.audit import alterations
from projects.definition import Definition
from tests.cases import case
from tests.pages import send, text_of
from tests.people import Partner
from tests.reviewing import refusal, two_years

LOG = "Bus,Date,km\nB1,2015-01-13,210\nB1,2015-02-13,190\nB1,2015-03-13,170\n"


def rename(api, section, old, new):
    return api.post("renames/", {"section": section, "id": old, "new_id": new})


def revert(api, version):
    return api.post(f"versions/{version}/revert/", {})


def without_numbers(readings):
    return sorted(str({**one, "number": 0, "url": "", "revision": 0}) for one in readings)


@pytest.fixture
def api(owner):
    document = two_years()
    document["meters"] = [{"id": "M1", "calibrations": [{"date": "2013-01-01", "valid_until": "2015-12-31"}]}]
    document["buses"][0]["route_changes"] = [{"date": "2019-01-01", "route": "12"}]
    document["readings"][0]["route"] = "12"
    document["readings"][2]["meter"] = "M1"
    return Partner(owner, owner.imports(document))


def test_everything_follows_and_no_tonne_moves(api, owner):
    file, readings, claims = api.get("export/").json(), api.listed(), api.claims()
    renames = [("buses", "B1", "KA 01/7"), ("routes", "12", "12A"), ("fuels", "lng", "gas"), ("meters", "M1", "M9")]
    replies = [rename(api, *one).json() for one in renames]

    # B1 has two distances and two bills of LNG, and both buses have four such bills.
    assert [(reply["revision"], reply["readings"]) for reply in replies] == [(2, 4), (3, 1), (4, 4), (5, 1)]
    assert rename(api, *renames[0]).json()["revision"] == 5  # sent again, it changes nothing
    renamed = api.get("export/").json()
    bus = renamed["buses"][0]
    assert (bus["id"], bus["former_ids"], bus["route"], bus["route_changes"][0]["route"]) == (
        "KA 01/7",
        ["B1"],
        "12A",
        "12A",
    )
    assert api.get("readings/3/").json().items() >= {"asset": "KA 01/7", "fuel": "gas", "meter": "M9"}.items()
    assert api.claims() == claims
    assert api.listed(query="version=1") == readings
    api.project.refresh_from_db()
    effects = compare(api.project, 1, 5).effects
    assert sorted((effect.title, effect.claim, effect.reductions) for effect in effects) == [
        ("Bus B1 renamed to KA 01/7", 0, 0),
        ("Fuel lng renamed to gas", 0, 0),
        ("Meter M1 renamed to M9", 0, 0),
        ("Route 12 renamed to 12A", 0, 0),
    ]
    copy = Partner(owner, owner.imports(renamed))
    assert copy.get("export/").json() == renamed
    assert copy.project.calculations.first().fingerprint == api.project.calculations.first().fingerprint

    assert [revert(api, version).status_code for version in (2, 5, 3, 4)] == [201] * 4
    assert api.get("export/").json() | {"readings": []} == file | {"readings": []}
    assert without_numbers(api.listed()) == without_numbers(readings)
    api.project.refresh_from_db()
    assert list(alterations(api.project)) == []


def test_a_change_beside_a_renaming_keeps_its_own_tonnes(api):
    api.put("readings/3/", api.get("readings/3/").json() | {"quantity": "28.9 t"})
    rename(api, "buses", "B1", "X")
    api.project.refresh_from_db()
    effects = {effect.title: effect.reductions for effect in compare(api.project, 1, 3).effects}
    # 10 t more of LNG, at 46.5 GJ/t and 0.0543 t/GJ.
    assert effects == {"Bus B1 renamed to X": 0, "Bus X: fuel readings": pytest.approx(-10 * 46.5 * 0.0543)}


def test_the_former_id_is_still_understood(api):
    for one in (("buses", "B1", "X"), ("buses", "B1", "Y"), ("routes", "12", "12A"), ("meters", "M1", "M9")):
        rename(api, *one)
    bus = api.get("buses/B1/").json()
    assert (bus["id"], bus["former_ids"]) == ("Y", ["B1", "X"])
    sent = {key: value for key, value in bus.items() if key != "former_ids"} | {"id": "X", "route": "12", "name": "N"}
    saved = api.put("buses/X/", sent, **{"If-Match": "*"}).json()
    assert (saved["id"], saved["former_ids"], saved["route"], saved["name"]) == ("Y", ["B1", "X"], "12A", "N")
    calibration = {"meter": "M1", "date": "2016-01-01", "valid_until": "2016-12-31"}
    assert api.post("calibrations/", calibration).json()["meter"] == "M9"
    reading = {"asset": "B1", "measure": "distance", "date": "2015-01-01", "quantity": "5 km", "route": "12"}
    assert api.post("readings/", [reading]).status_code == 201
    assert [one["asset"] for one in api.listed(query="asset=B1&measure=distance")] == ["Y"] * 3
    assert [one["asset"] for one in api.listed(query="asset=Y&measure=distance&version=1")] == ["B1"] * 2
    assert [one["id"] for one in api.listed("buses", "route=12")] == ["Y", "B2"]
    assert [row["asset"] for row in api.listed("data-review", "asset=B1")] == ["Y"]
    assert api.delete("readings/1/").status_code == 204  # the number that it had before
    assert len(api.listed(query="asset=Y&measure=distance")) == 2


def test_an_id_cannot_pass_to_another_record(api):
    rename(api, "buses", "B1", "X")
    bus = {key: value for key, value in api.get("buses/B2/").json().items() if key != "identifier"}
    attempts = [
        (rename(api, "buses", "B2", "X"), "Bus X has this id already"),
        (rename(api, "buses", "B2", "B1"), "“B1” is a former id of bus X"),
        (rename(api, "buses", "B2", " "), "Must not be blank"),
        (rename(api, "buses", "B7", "B8"), "“B7” is not an id in buses"),
        (rename(api, "declarations", "boundary", "other"), "has no ids that can be changed"),
        (api.post("buses/", bus | {"id": "B1"}), "“B1” is a former id of “X”"),
        (api.post("buses/", bus | {"id": "B3", "former_ids": ["B0"]}), "cannot be entered or changed"),
        (api.patch("buses/X/", {"former_ids": ["B0"]}, **{"If-Match": "*"}), "cannot be entered or changed"),
        (api.patch("buses/X/", {"id": "Z"}, **{"If-Match": "*"}), "To change an id, rename the record"),
    ]
    assert [message for reply, message in attempts if message not in refusal(reply)] == []
    assert rename(api, "buses", "X", "B1").json()["former_ids"] == ["B1", "X"]
    assert "has been renamed again since" in refusal(revert(api, 2))


def test_a_fuel_is_followed_into_lists_and_keys_and_takes_no_word_that_is_in_use(owner):
    office = case("buildings-new-office")
    office["fuels"] = [*office.get("fuels", ()), {"id": "oil", "type": "diesel"}]
    office["buildings"][0]["uses"] = ["electricity", "oil", "generation"]
    office["comparison_buildings"][0]["fuels"] = {"oil": "1 t"}
    api = Partner(owner, owner.imports(office))
    assert "already has another meaning in building" in refusal(rename(api, "fuels", "oil", "generation"))
    rename(api, "fuels", "oil", "heating oil")
    file = api.get("export/").json()
    assert file["buildings"][0]["uses"] == ["electricity", "heating oil", "generation"]
    assert file["comparison_buildings"][0]["fuels"] == {"heating oil": "1 t"}
    both, other = {"fuels": {"oil": "2 t"}}, f"comparison_buildings/{file['comparison_buildings'][0]['id']}/"
    assert "to which it was renamed" in refusal(api.patch(other, both, **{"If-Match": "*"}))


def test_imports_and_earlier_changes_outlast_a_renaming(api):
    api.store(api.upload(LOG))  # version 2: readings 9 to 11
    api.put("readings/9/", api.get("readings/9/").json() | {"quantity": "120 km"})
    api.delete("readings/10/")
    api.patch("buses/B1/", {"capacity": 81}, **{"If-Match": "*"})
    rename(api, "buses", "B1", "X")

    def of_2015():
        return sorted((one["quantity"], one["origin"][:7]) for one in api.listed(query="asset=X&since=2015-01-01"))

    api.store(api.upload(LOG + "B1,2015-04-13,150\n"))  # what was corrected or removed by hand stays so
    assert of_2015() == [("120 km", "Changed"), ("150 km", "Row 5 o"), ("170 km", "Row 4 o")]
    assert [revert(api, version).status_code for version in (7, 5, 4, 3)] == [201] * 4
    assert [quantity for quantity, _ in of_2015()] == ["170 km", "190 km", "210 km"]
    assert api.get("buses/X/").json().items() >= {"capacity": 82, "former_ids": ["B1"]}.items()
    assert revert(api, 2).status_code == 201
    assert of_2015() == []


def test_the_page(api, owner):
    project, browser = api.project, owner.browser()
    entry = Definition.of(project).find("buses", "B1")
    page = browser.get(address(project, "rename-entry", "buses", entry))
    assert "Its 4 readings, its history and everything that refers to it will follow." in text_of(page)
    assert "Bus B2 has this id already." in text_of(send(page, id="B2"))
    api.patch("buses/B1/", {"capacity": 81}, **{"If-Match": "*"})
    conflict = send(page, id="B 100")
    assert "has changed this in the meantime" in text_of(conflict, 409)
    saved = send(conflict)
    assert "Renamed bus B1 to B 100." in text_of(saved)
    assert "Bus B 100" in text_of(browser.get(address(project, "version", 3)))
    assert "Bus B1" in text_of(browser.get(address(project, "asset", 2, id="B1")))
    assert "Bus B 100" in text_of(browser.get(address(project, "asset", id="B1"), follow=True))
