"""AMS-II.E: what a result tells its reader, and which readings and declarations a project is asked for."""

import pytest

from methodologies.buildings import equations
from methodologies.buildings.expected import series
from methodologies.calculation import calculate
from methodologies.project_file import validate_project
from methodologies.trace.figures import Choice
from tests.methodologies.rules.builders import (
    billed,
    building,
    errors,
    figures,
    heated,
    message,
    near,
    outcome,
    shop,
    warnings,
    wood,
)
from tests.methodologies.rules.test_buildings import HISTORY, MISSING, SITE, WOOD_CO2, office, peer, peers, stoves
from tests.methodologies.rules.test_buildings_baselines import surveyed
from tests.methodologies.rules.test_buildings_energy import result
from tests.methodologies.rules.test_requirements import requirements


def check(file, code):
    return next(found for found in outcome(file)["checks"] if found["code"] == code)


def choices(file):
    """The choices that are noted on a new building's benchmark."""
    [period] = calculate(validate_project(file)).periods
    benchmark = period.parts[0].figures["baseline"].origin.operands["benchmark"]
    return [note for note in benchmark.notes if isinstance(note, Choice)]


def test_a_benchmark_lists_its_ranking_and_those_left_out():
    ranking, left_out = choices(office([*peers(100), peer(0, district="hill")]))

    assert "neighbours" not in ranking.question
    assert [option.chosen for option in ranking.options] == [True] * 20 + [False] * 80
    assert len(left_out.options) == 1


def test_a_benchmark_says_when_the_neighbours_joined():
    [ranking] = choices(office([*peers(99), peer(0, district="hill")]))

    assert "in the district and its neighbours" in ranking.question


def test_heating_that_only_the_benchmark_has_puts_the_reductions_at_stake():
    # The benchmark has 10.5 t from electricity and 112 t from gas, and the building 15 t.
    file = office(peers(100, fuels={"gas": "1 TJ"}), use="30 MWh")

    assert check(file, "benchmark.carrier")["tonnes_at_stake"] == near(107.5)


@pytest.mark.parametrize(("use", "words"), [("gas", "no reading of fuel “gas”"), ("biomass", "no reading of biomass")])
def test_a_missing_use_is_named(use, words):
    assert words in message(shop(buildings=[building(uses=["electricity", use])]), "data.missing")


def test_what_was_not_checked_against_its_source_says_so():
    unchecked = (equations.saving_by_efficiency, equations.biomass_leakage, equations.savings)

    assert [equation.citation.confirmed for equation in unchecked] == [False] * 3


@pytest.mark.parametrize(
    ("file", "is_reviewed"),
    [
        (shop(), True),
        (shop([]), True),
        (surveyed([billed("3000 MWh", HISTORY)], use=[billed("800 MWh")]), True),
        (surveyed(), False),
        (office([]), False),
    ],
)
def test_the_data_review_has_a_history_only_where_readings_give_the_baseline(file, is_reviewed):
    source = calculate(validate_project(file)).review.source

    assert any(asset.operation.history for asset in source.assets) == is_reviewed


def test_a_survey_above_the_history_puts_the_difference_at_stake():
    # 100 t less wood, of which three quarters are saved, less 5% of leakage.
    stake = check(surveyed([wood("2700 t", HISTORY)]), "stoves.survey")["tonnes_at_stake"]

    assert stake == near(100 * 0.75 * 0.95 * WOOD_CO2)


def test_a_survey_is_not_held_against_a_history_with_a_partial_series():
    file = surveyed([wood("2000 t", HISTORY), wood("9 t", "2020", meter="scale")]) | {"meters": [{"id": "scale"}]}

    assert warnings(file) == set()


def test_only_stoves_excuse_a_series_of_the_history_and_only_that_of_biomass():
    with_stoves = [building(uses=["biomass"], stoves=stoves("efficiency", 0.1, 0.4))]
    history, keys = [wood("3000 t", HISTORY), billed("3000 MWh", HISTORY)], {"biomass": {"fnrb": 0.5}}

    assert errors(shop(history, **keys)) == MISSING
    assert errors(shop(history, [], buildings=with_stoves, **keys)) == MISSING
    assert errors(shop(history, buildings=with_stoves, **keys)) == set()


def test_a_short_history_leads_to_its_first_gap():
    assert check(shop([billed("900 MWh", "2019")]), "history.short")["start"] == "2018-01-01"


def test_days_of_the_history_without_a_meter_are_doubted():
    history, meters = [billed("2000 MWh", "2019..2020", meter="m")], [{"id": "m", "installed": "2019-01-01"}]

    assert "meter.absent" in warnings(shop(history, [billed("600 MWh", meter="m")], meters=meters))


def test_a_fuel_of_the_history_that_stops_is_missing():
    assert "though its history has some" in message(shop(more=[heated("3 TJ", HISTORY)]), "data.missing")


def test_deliveries_in_each_year_make_a_whole_history_beside_one_bill():
    history = [billed("700 MWh", when) for when in ("2018-06-01", "2019-06-01", "2020-06-01", "2020-07")]

    assert figures(shop(history))["baseline"] == near(2800 / 3 * 0.5)


def test_the_series_that_are_due():
    cook = building(id="kitchen", uses=["biomass", "gas"], stoves=stoves("efficiency", 0.1, 0.4))
    solar = building(kind="new", floor_area="9 m2", uses=["generation", "biomass"]) | SITE
    expected = series(validate_project(shop([], [], buildings=[cook, solar], biomass={"fnrb": 1})))

    assert {(one.subject.id, one.key, one.due[0].first.year, bool(one.instead)) for one in expected if one.due} == {
        ("kitchen", "fuel.gas", 2021, False),
        ("kitchen", "fuel.gas", 2018, True),
        ("kitchen", "biomass", 2018, False),
        ("shop", "generation", 2021, False),
        ("shop", "biomass", 2021, False),
    }


def test_one_building_of_a_kind_brings_its_declarations():
    new = building(id="annex", kind="new", floor_area="9 m2") | SITE
    file = surveyed() | {"periods": [], "biomass": None}
    file["buildings"].append(new)
    by_kind = {"history", "comparison_buildings", "stove_survey", "biomass"}

    assert by_kind <= requirements(file).keys()
    assert by_kind & requirements(shop()).keys() == {"history"}
    assert "biomass" in requirements(shop(biomass={"fnrb": 1}))


PLAN = {"id": "1", "start": "2021-01-01", "buildings": 2, "grid": "grid", "electricity_use": "1 GWh"}


@pytest.mark.parametrize(("saving", "is_doubted"), [(0.2, False), (0.9, True)])
def test_a_plan_that_saves_nearly_everything_is_doubted(saving, is_doubted):
    estimate = result(shop(planned_buildings=[PLAN | {"electricity_saving": saving}]))["estimate"]

    assert bool(estimate["checks"]) == is_doubted


@pytest.mark.parametrize(("buildings", "standing"), [(300, "met"), (301, "unmet")])
def test_a_plan_is_held_to_60_gwh(buildings, standing):
    plan = PLAN | {"buildings": buildings, "electricity_saving": 0.2}

    assert requirements(shop(planned_buildings=[plan]))["estimate_within_limit"]["standing"] == standing
