"""AMS-II.E. The shop used 1,000 MWh a year, and uses 800, at 0.5 t/MWh."""

import pytest

from methodologies.buildings.comparison import select
from methodologies.project_file import validate_project
from tests.methodologies.rules.builders import billed, building, heated, near, shop, span, wood
from tests.methodologies.rules.test_buildings import SITE, kitchen, office, peer, peers, stoves
from tests.methodologies.thresholds.outcomes import Outcome


@pytest.mark.parametrize(("level", "inside"), [(0.8999, False), (0.9, True), (1.5, True), (1.5001, False)])
def test_the_service_level_is_90_to_150_percent(level, inside):
    outcome = Outcome(shop(buildings=[building(service_level=level)]))

    assert outcome.errors == (set() if inside else {"building.service_level"})


@pytest.mark.parametrize(("gas_saved", "exceeded"), [(30, False), (30.003, True)])
def test_fuel_counts_a_third_towards_60_gwh(gas_saved, exceeded):
    history = [billed("600 GWh", "2018..2020"), heated("600 GWh", "2018..2020")]
    outcome = Outcome(shop(history, [billed("150 GWh"), heated(f"{200 - gas_saved} GWh")]))

    assert outcome["years"][0]["savings"]["value"] == near(50 + gas_saved / 3)
    assert ("limit.exceeded" in outcome.codes) == exceeded


def test_the_buildings_days_are_those_in_the_year():
    row = span("2021") | {"baseline": "100 t", "project": "0 t", "leakage": "0 t", "activity": "365 day"}
    outcome = Outcome(shop(buildings=[building(completed="2021-07-01")], registered_estimate=[row]))

    assert outcome.figure("building_days")["value"] == 184


def left_out(*others, site=None):
    project = validate_project(office(list(others), site))
    return select(project, project.buildings[0]).left_out


@pytest.mark.parametrize(
    ("key", "inside", "outside"),
    [
        ("hdd", 800, 799.9),
        ("hdd", 1200, 1200.1),
        ("cdd", 400, 399.9),
        ("cdd", 600, 600.1),
        ("hours_per_week", 30, 29.99),
        ("built", "2016-01-01", "2015-12-31"),
        ("first_occupied", "2020-12-31", "2021-01-01"),
    ],
)
def test_the_edges_of_a_comparison_building(key, inside, outside):
    assert list(left_out(peer(1, **{key: inside}), peer(2, **{key: outside}))) == ["C2"]


@pytest.mark.parametrize(("at_home", "with_neighbours"), [(99, True), (100, False)])
def test_neighbours_join_below_100_that_qualify_at_home(at_home, with_neighbours):
    others = [*peers(at_home), peer(101, registered=True), peer(102, district="hill")]
    outcome = Outcome(office(others))
    ranking, omitted = outcome.figure("building:shop/benchmark")["choices"]

    assert [option["label"] for option in omitted["options"]] == ["C101"] + ["C102"] * (not with_neighbours)
    assert ("its neighbours" in ranking["question"]) == with_neighbours
    assert [option["chosen"] for option in ranking["options"]] == [True] * 20 + [False] * 80
    assert ranking["options"][0]["remark"].startswith("Rank 1,")
    assert outcome.standing("benchmark_sample") == "met"


@pytest.mark.parametrize(("neighbours", "advised"), [(["hill"], False), ([], True)])
def test_too_few_buildings_advise_neighbours_only_if_none_are_named(neighbours, advised):
    outcome = Outcome(office(peers(2), {"neighbouring_districts": neighbours}))

    assert ("name the neighbouring districts" in outcome.said("benchmark.sample")) == advised


def test_one_comparison_building_in_a_wrong_unit_blocks_the_benchmark():
    assert Outcome(office([*peers(99), peer(100, fuels={"gas": "9 m3"})])).errors == {"data.unit"}


def test_a_benchmark_has_emissions_and_energy_apart():
    outcome = Outcome(office(peers(100, biomass="0 t")))
    emitted, used = (outcome.figure(f"baseline_{name}") for name in ("electricity_emissions", "electricity"))

    assert [(each["symbol"], each["value"], each["unit"]) for each in (emitted, used)] == [
        ("BE", near(10.5), "t"),
        ("E_BL", near(21), "MWh"),
    ]


@pytest.mark.parametrize(("completed", "part"), [("2021-01-01", False), ("2021-01-02", True)])
def test_a_benchmark_is_for_whole_years(completed, part):
    assert ("benchmark.part_year" in Outcome(office(peers(1), {"completed": completed})).codes) == part


@pytest.mark.parametrize(
    ("days", "lacking"),
    [
        (("2018-01-01", "2019-12-31", "2020-12-31"), None),
        (("2018-12-31", "2019-01-01", "2020-01-01"), None),
        (("2017-12-31", "2019-01-01", "2020-01-01"), "2018"),
        (("2018-12-31", "2020-01-01"), "2019"),
        (("2018-12-31", "2019-12-31", "2021-01-01"), "2020"),
        (("2020-01-01",), "2018"),
    ],
)
def test_deliveries_fall_in_each_of_the_three_years(days, lacking):
    outcome = Outcome(shop(more=[*(heated("1 TJ", day) for day in days), heated("1 TJ", "2021-06-01")]))

    assert outcome.errors == ({"history.short"} if lacking else set())
    if lacking:
        assert (outcome.days("history.short"), "make it a new building" in outcome.said("history.short")) == (
            span(lacking),
            True,
        )


@pytest.mark.parametrize(("removed", "errors"), [("2020-12-31", set()), ("2021-01-01", {"data.missing"})])
def test_a_meter_that_went_before_the_window_needs_no_reading(removed, errors):
    file = shop(more=[heated("3 TJ", "2018..2020", meter="m")], meters=[{"id": "m", "removed": removed}])

    assert Outcome(file).errors == errors


@pytest.mark.parametrize(
    ("period", "days"),
    [
        ("2024-02-01..2024-02-28", 3 * 28),
        ("2024-02-01..2024-02-29", 3 * 28 + 1),
        ("2024-02-29..2024-03-01", 3 + 1),
        ("2021-02-28..2021-03-01", 3 * 2 + 1),
    ],
)
def test_a_leap_day_of_the_history_counts_if_it_lies_in_the_windows_season(period, days):
    file = shop([billed("1096 MWh", "2018..2020")], [billed("1 MWh", period)], periods=[period])

    assert Outcome(file)["baseline"] == near(days / 3 * 0.5)


def test_each_fuel_of_a_history_has_its_own_figure():
    history = [heated("3 TJ", "2018..2020"), heated("6 TJ", "2018..2020", fuel="coal")]
    outcome = Outcome(shop(history, [heated("1 TJ"), heated("0 TJ", fuel="coal")], buildings=[building(uses=["gas"])]))

    assert [outcome.figure(f"baseline/fuel:{name}/fuel")["value"] for name in ("gas", "coal")] == near([1, 2])
    assert "history.electricity" not in outcome.codes


def test_a_history_without_the_electricity_that_is_used_is_doubted():
    assert "history.electricity" in Outcome(shop([heated("3 TJ", "2018..2020")], more=[heated("1 TJ")])).codes


@pytest.mark.parametrize(
    ("method", "old", "new", "label"),
    [
        ("efficiency", 0.1, 0.2, "Efficiency of the old stoves"),
        ("consumption", 2, 1, "Specific consumption of the old stoves"),
    ],
)
def test_both_methods_for_stoves(method, old, new, label):
    outcome = Outcome(kitchen(stoves(method, old, new)))

    assert outcome["project"] == near(outcome["baseline"] / 2)
    assert outcome.figure("building:shop/stoves.old")["label"] == label


def test_a_gap_in_the_wood_of_a_kitchen_with_stoves_points_to_a_survey():
    file = kitchen(stoves("efficiency", 0.1, 0.2)) | {"readings": [wood("9 t", "2019..2020")]}

    assert "survey" in Outcome(file).said("history.short")


NEW = building(id="annex", kind="new", floor_area="2000 m2") | SITE
SURVEYED = building(id="kitchen", uses=["biomass"], stoves=stoves("efficiency", 0.1, 0.2) | {"baseline": "9 t"})


def asked(*buildings, **keys):
    return set(Outcome(shop((), (), periods=(), buildings=list(buildings), **keys)).requirements)


def test_a_project_is_asked_what_any_of_its_buildings_needs():
    of_retrofits, of_new, of_surveys = asked(building()), asked(NEW), asked(SURVEYED)

    assert of_retrofits - of_new
    assert "comparison_buildings" in of_new - of_retrofits
    assert len(of_surveys - of_retrofits) == 2  # the survey, and non-renewable biomass
    assert asked(building(), NEW, SURVEYED) == of_retrofits | of_new | of_surveys
    assert len(asked(building(), biomass={"fnrb": 0.5}) - of_retrofits) == 1


@pytest.mark.parametrize(
    "history", [[wood("9 t", "2018..2020")], [wood("9 t", "2018..2020"), billed("9 MWh", "2018..2020")]]
)
def test_stoves_need_wood_among_what_their_history_has(history):
    file = kitchen(stoves("efficiency", 0.1, 0.2)) | {"readings": [*history, billed("1 MWh")]}

    assert Outcome(file).errors == set()


def test_stoves_spare_only_the_reading_of_wood():
    with_stoves = kitchen(stoves("efficiency", 0.1, 0.2))
    with_stoves["readings"].append(billed("9 MWh", "2018..2020"))
    without = shop(more=[wood("9 t", "2018..2020")], biomass={"fnrb": 0.5})

    assert Outcome(with_stoves).about("data.missing") == "readings shop electricity"
    assert Outcome(without).about("data.missing") == "readings shop biomass"


def test_a_plans_activity_is_the_days_of_all_its_buildings():
    plan = {"id": "1", "start": "2021-01-01", "buildings": 2, "grid": "grid"}
    plan |= {"electricity_use": "1000 MWh", "electricity_saving": 0.2}

    # Two buildings would have saved 200 t, and one was built.
    assert Outcome(shop(planned_buildings=[plan]))["estimate"]["causes"][0]["value"] == near(-100)


def test_an_estimate_without_savings_is_not_called_within_the_limit():
    row = span("2021") | {"baseline": "100 t", "project": "0 t", "leakage": "0 t"}

    assert Outcome(shop(registered_estimate=[row])).standing("estimate_within_limit") is None


def test_only_a_retrofit_justifies_a_history_before_validation():
    later = {"validation_start": "2020-06-01"}

    assert len(asked(building(), **later) - asked(building())) == 1
    assert asked(NEW, **later) == asked(NEW)
