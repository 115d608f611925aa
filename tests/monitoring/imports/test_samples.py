"""Small made-up files that once gave a wrong number. `samples/readings.json` has what each holds, added up by hand."""

import json
from collections import Counter

import pytest

from tests.monitoring.imports.steps import SAMPLES, choose, project

CASES = json.loads((SAMPLES / "readings.json").read_text(encoding="utf-8"))


def files_of(*names):
    return {name: (SAMPLES / name).read_bytes() for name in names}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["files"][0])
def test_a_sample_is_stored_at_once_or_after_its_answers(owner, case):
    api = project(owner, case["project"], readings=[])

    item = api.upload(files_of(*case["files"]), store=True)

    assert (item["state"] == "stored") == case.keys().isdisjoint(["answers", "mapping", "warning"])
    assert case.get("warning", "") in " ".join(item["preview"]["warnings"])
    if item["state"] != "stored":
        item = choose(api, item, *case.get("answers", ()))
        api.store(api.amend(item, **case["mapping"]) if "mapping" in case else item)
    listed, totals = api.listed(), Counter()
    for amount, unit in (each["quantity"].split() for each in listed):
        totals[unit] += float(amount)
    assert totals == pytest.approx(case["totals"])
    days = [day for each in listed for day in map(each.get, ("date", "start", "end")) if day]
    found = {"days": [min(days), max(days)]}
    found |= {f"{key}s": sorted({each.get(key, "") for each in listed}) for key in ("measure", "meter")}
    assert found == {key: case.get(key, found[key]) for key in found}


@pytest.mark.parametrize("name", ["month-cells-three-missing.xlsx", "read-date-and-days.csv"])
def test_three_missing_bills_block_the_claim(owner, name):
    api = project(owner, "one-building")

    api.upload(files_of(name), store=True)

    [period] = api.get("results/").json()["periods"]
    [gap] = [check for check in period["checks"] if check["code"] == "data.gap"]
    assert (period["status"], "1 Jun 2022 to 31 Aug 2022" in gap["message"]) == ("blocked", True)


def test_two_meters_of_one_building_give_its_claim(owner):
    api = project(owner, "one-building")
    item = api.upload(files_of("espm-two-meters.csv"))
    assert next(iter(item["preview"]["questions"][0]["options"].values())) == "They are of the meters in “Meter Name”"

    api.store(choose(api, item, "They are parts of the use"))

    assert api.claims() == [240]  # (1,500 − 1,200) MWh × 0.8 t/MWh


def test_a_stations_units_do_not_count_beside_it(owner):
    api = project(owner, "grid-2018")
    item = api.upload(files_of("plants-with-unit-rows.csv"), kind="power_plants", store=True)

    api.store(choose(api, item, "No", "Read only the rows where “UNIT_NO” is “0”"))

    plants = [(each["name"], each["generation"], each["must_run"]) for each in api.listed("power_plants")]
    assert sorted(plants) == [("Lake Dam", "250 GWh", True), ("Ridge Coal", "1000 GWh", False)]


def test_steam_is_no_district_and_a_blank_fuel_may_mean_not_used(owner):
    api = project(owner, "buildings")
    item = api.upload(files_of("district-steam-as-district.csv"), kind="comparison_buildings")
    assert "district" not in item["mapping"]["fields"]
    same = {"district": "Centre", "socioeconomic_class": "middle", "hdd": "2500", "cdd": "0", "registered": "no"}
    fields = item["mapping"]["fields"] | {key: {"value": value} for key, value in same.items()}
    item = api.amend(item, fields=fields | {"first_occupied": fields["built"]})
    assert (item["preview"]["rows"]["rejected"], "District Steam Use" in item["preview"]["warnings"][-1]) == (2, True)

    api.store(choose(api, item, "A blank means none"))

    assert [each["fuels"]["gas"] for each in api.listed("comparison_buildings")] == ["1500000 kBtu", "0 kBtu", "0 kBtu"]
