from random import Random

import pytest

from monitoring.comparison import effects
from tests.cases import case
from tests.pages import text_of
from tests.people import Partner


@pytest.fixture
def api(owner):
    return Partner(owner, owner.imports("buses-one-route"))


def correct(api, query, quantity):
    reading = api.get(f"readings/?{query}").json()["results"][0]
    address = f"readings/{reading['number']}/"
    reply = api.put(address, reading | {"quantity": quantity}) if quantity else api.delete(address)
    assert reply.status_code in (200, 204)


def steps(api, earlier, later):
    compared = api.get(f"comparison/?earlier={earlier}&later={later}").json()
    for name in ("claim", "reductions"):
        moved = (compared["after"][name] or 0) - (compared["before"][name] or 0)
        assert sum(step[name] for step in compared["steps"]) == pytest.approx(moved)
    return {step["title"]: step for step in compared["steps"]}


def test_each_difference_has_its_own_tonnes(api):
    correct(api, "asset=B1&measure=fuel", "19.9 t")
    api.patch("fuels/diesel/", {"ncv": "43 GJ/t", "name": "Diesel"}, if_match="*")

    assert {title: step["reductions"] for title, step in steps(api, 1, 3).items()} == {
        "Names, sources, evidence and declarations": 0,
        "Fuel diesel: Calorific value": pytest.approx(113.1198 * (43 / 41.4 - 1), abs=1e-4),
        "Bus B1: fuel readings": pytest.approx(-46.5 * 0.0543),
    }


def test_a_new_bus_comes_with_its_readings(api):
    api.post("buses/", case("buses-one-route")["buses"][0] | {"id": "B3"})
    api.post("readings/", [each | {"asset": "B3"} for each in case("buses-one-route")["readings"][::2]])

    [(title, step)] = steps(api, 1, 3).items()

    assert (title, step["reductions"]) == ("Bus B3 added", pytest.approx(61 * 0.9426649 - 18.9 * 2.52495))


def test_a_difference_that_blocks_says_so(api):
    correct(api, "asset=B1&measure=fuel", None)

    [step] = steps(api, 1, 2).values()

    assert (step["claim"], step["remark"]) == (-19, "Blocks period 1.")


def test_many_differences_still_add_up_in_few_steps(owner):
    api, chance = Partner(owner, owner.imports("buses-city")), Random(1)
    for reading in chance.sample(api.get("readings/?measure=fuel").json()["results"], 8):
        number, unit = reading["quantity"].split()
        api.put(f"readings/{reading['number']}/", reading | {"quantity": f"{float(number) * 1.1:.1f} {unit}"})
    for bus in api.get("buses/").json()["results"]:
        api.patch(f"buses/{bus['id']}/", {"capacity": bus["capacity"] + 1, "identifier": bus["id"]}, if_match="*")

    assert 1 < len(steps(api, 1, api.get("").json()["revision"])) <= effects.MOST_STEPS


def test_a_past_version_opens_as_it_was(api, owner):
    exported, result = api.get("export/").json(), api.get("results/").json()
    correct(api, "asset=B1&measure=fuel", "19.9 t")
    api.patch("routes/12/", {"name": "Ring"}, if_match="*")

    assert api.get("export/?version=1").json() == exported
    assert api.get("results/?version=1").json() == result | {"current": False}
    page = text_of(owner.browser().get(f"/projects/{api.project.pk}/versions/1/periods/1/"))
    assert "result of version 1 , as it was" in page
    assert "Claim 19" in page


def test_reverting_is_a_new_version_that_keeps_later_work(api):
    correct(api, "asset=B1&measure=fuel", "19.9 t")
    api.patch("buses/B2/", {"name": "Blue"}, if_match="*")

    assert api.post("versions/2/revert/").json()["revision"] == 4

    assert (api.claims(), api.get("buses/B2/").json()["name"]) == ([19], "Blue")


def test_reverting_a_removal_brings_back_what_was_inside(api):
    api.post("meters/", {"id": "M1"})
    api.post("calibrations/", {"meter": "M1", "date": "2013-01-01", "valid_until": "2013-12-31"})
    before = api.get("export/").json()
    api.delete("meters/M1/", if_match="*")

    api.post("versions/4/revert/")

    assert api.get("export/").json() == before


@pytest.mark.parametrize("what", ["reading", "entry"])
def test_changes_of_one_thing_are_reverted_from_the_last(api, what):
    for amount in (20, 21):
        if what == "reading":
            correct(api, "asset=B1&measure=fuel", f"{amount} t")
        else:
            api.patch("fuels/lng/", {"ncv": f"{30 + amount} GJ/t"}, if_match="*")

    assert "has been changed again since" in api.post("versions/2/revert/").json()["errors"][0]["message"]
    assert [api.post(f"versions/{each}/revert/").status_code for each in (3, 2, 2)] == [201, 201, 400]
    assert (api.claims(), steps(api, 1, 5)) == ([19], {})
