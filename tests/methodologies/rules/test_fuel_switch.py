"""AMS-III.B: switching fossil fuels."""

import pytest

from tests.methodologies.rules.builders import (
    COAL,
    GAS,
    burnt,
    coal,
    errors,
    figures,
    made,
    near,
    outcome,
    plant,
    refused_at,
    warnings,
)

GAP, MISSING = {"data.gap"}, {"data.missing"}


@pytest.mark.parametrize(
    ("first", "expected"),
    [
        ("2018-01-01", set()),
        ("2018-01-02", {"history.partial"}),
        ("2020-01-02", {"history.partial"}),  # 365 days of a leap year
        ("2020-01-03", {"history.short"}),
    ],
)
def test_length_of_the_history(first, expected):
    days = f"{first}..2020"
    period = outcome(plant([coal("300 TJ", days)], [made("3000 t", days)]))
    assert {check["code"] for check in period["checks"]} == expected


def test_history_starts_with_its_output():
    file = plant([coal("1096 TJ", "2018..2020")], [made("1000 t", "2020")])
    assert figures(file)["baseline"] == near(366 * 95)


def test_history_goes_back_three_years_at_most():
    file = plant(old_output=[made("1461 t", "2017..2020")], more=[coal("999 TJ", "2017")])
    assert figures(file)["baseline"] == near(1000 * 28500 / 1096)


def test_history_ends_at_the_switch_and_not_at_the_start():
    file = plant(
        [coal("1461 TJ", "2018..2021")],
        [made("1461 t", "2018..2021")],
        [burnt("1 TJ", "2021-07..2021")],
        [],
        processes=[{"id": "kiln", "switch_date": "2021-07-01"}],
    )
    period = figures(file)
    assert (period["baseline"], period["project"]) == near((184 * 95, 184 * 95 + 56))


def test_switch_on_29_february():
    old, new = "2020..2024-02-28", "2024-02-29..2024"
    readings = [coal("300 TJ", old)], [made("3000 t", old)], [burnt("50 TJ", new)], [made("500 t", new)]
    file = plant(*readings, start="2024-02-29", periods=[new])
    assert figures(file)["baseline"] == near(4750)
    assert warnings(file) == set()


MONTHLY = [made("250 t", f"2020-{month:02}-01") for month in range(1, 13)]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"old_output": [made("9 t", "2018..2019"), made("9 t", "2020-01-02..2020")]}, GAP),
        ({"old_output": [made("9 t", "2018..2020-12-30")]}, GAP),
        ({"old_output": MONTHLY}, set()),
        ({"old_output": MONTHLY[:5] + MONTHLY[6:]}, GAP),
        ({"old_output": [made("0 t", "2018..2020")]}, MISSING),
        ({"old_output": []}, MISSING | {"history.short"}),
        ({"old_fuel": []}, MISSING),
        ({"old_fuel": [coal("9 TJ", "2019-05")]}, set()),
        ({"fuel": []}, MISSING),
        ({"fuel": [], "output": []}, set()),
        ({"output": [made("9 t", "2021-05")]}, set()),
        ({"output": [made("9 t", "2021-05"), made("9 t")]}, {"data.overlap"}),
    ],
)
def test_readings_needed(keys, expected):
    assert errors(plant(**keys)) == expected


@pytest.mark.parametrize(("tonnes", "expected"), [(401.5, set()), (401.6, {"output.growth"})])
def test_growth_over_a_tenth(tonnes, expected):
    assert (
        warnings(plant(old_output=[made("1096 t", "2018..2020")], output=[made(f"{tonnes} t")], fuel=[burnt("100 TJ")]))
        == expected
    )


def test_several_fuels_on_both_sides():
    period = figures(plant(more=[burnt("30 TJ", "2018..2020"), coal("40 t")]))
    assert (period["baseline"], period["project"]) == near((9500 + 560, 5600 + 95))


@pytest.mark.parametrize(
    ("old", "new", "share"),
    [("3 kt", "1000000 kg", 1), ("3 GWh", "1800 GJ", 0.5), ("3 m3", "500 L", 0.5), ("30 unit", "1 unit", 0.1)],
)
def test_output_in_any_dimension(old, new, share):
    assert figures(plant(old_output=[made(old, "2018..2020")], output=[made(new)]))["baseline"] == near(9500 * share)


def test_output_in_two_dimensions_gives_no_figures():
    assert errors(plant(output=[made("1 GWh")])) == {"data.unit"}


def test_biomass_fuel_is_refused():
    assert refused_at(plant(fuels=[COAL, {"id": "gas", "type": "wood"}]))


def test_sampled_coal_needs_its_own_factor():
    sampled = {"id": "coal", "type": "bituminous_coal", "sampled": True}
    tested = sampled | {"deliveries": [{"date": "2019-01-01", "quantity": "1 t", "ef": "90 t/TJ"}]}
    assert errors(plant(fuels=[sampled, GAS])) == MISSING
    assert errors(plant(fuels=[sampled | {"ef": "95 t/TJ"}, GAS])) == set()
    assert figures(plant(fuels=[tested, GAS]))["baseline"] == near(9000)
    assert errors(plant(fuels=[tested, GAS], more=[coal("1 t")])) == MISSING


@pytest.mark.parametrize(
    ("first", "expected"), [("2018-01-01", set()), ("2018-01-02", {"history.meter"})], ids=["whole", "a day short"]
)
def test_a_gap_of_one_output_meter_that_another_hides(first, expected):
    old_output = [made("2000 t", "2018..2020"), made("1000 t", f"{first}..2020", meter="M")]
    assert warnings(plant(old_output=old_output, meters=[{"id": "M"}])) == expected


def test_a_retired_process_counts_until_its_last_day():
    period = figures(plant(processes=[{"id": "kiln", "switch_date": "2021-01-01", "retired": "2021-03-14"}]))
    assert (period["baseline"], period["project"]) == near((9500 * 73 / 365, 5600 * 73 / 365))


@pytest.mark.parametrize("double", [coal("1 TJ", "2020-12"), made("1 t", "2020-12")])
def test_days_read_twice_in_the_history(double):
    assert errors(plant(more=[double])) == {"data.overlap"}
