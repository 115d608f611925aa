"""The ex-ante estimate, and a period against it. The taxi's baseline is 3.108 t, and its project emissions 1 t."""

import pytest

from tests.methodologies.rules.builders import COAL, DIESEL, DIESEL_CO2, GAS, GRID, near, plant, shop, span, taxis
from tests.methodologies.rules.test_grids import document
from tests.methodologies.thresholds.outcomes import Outcome, place_of

PLAN = {"id": "1", "start": "2021-01-01", "vehicles": 1, "service": "10000 km", "grid": "grid"}
PLAN |= {"baseline_fuel": "diesel", "baseline_consumption": "0.1 kg/km", "electricity": "0.2 kWh/km"}


def planned(*changes, **keys):
    plans = [PLAN | {"id": str(number)} | change for number, change in enumerate(changes or [{}], start=1)]
    return Outcome(taxis((), (), **{"periods": (), "planned_vehicles": plans} | keys))


def row(days="2021", baseline=3, project=1, leakage=0, **more):
    return span(days) | {"baseline": f"{baseline} t", "project": f"{project} t", "leakage": f"{leakage} t"} | more


def checks(outcome):
    return [(check["code"], place_of(check)) for check in outcome.estimate["checks"]]


@pytest.mark.parametrize(("baseline", "exceeded"), [(3.108, False), (3.1071, False), (3.1069, True)])
def test_a_period_may_be_a_kilogram_above_its_estimate(baseline, exceeded):
    outcome = Outcome(taxis(registered_estimate=[row(baseline=baseline)]))

    assert ("estimate.exceeded" in outcome.codes) == exceeded
    assert outcome["years"][0]["estimated"] == near(baseline - 1)


@pytest.mark.parametrize(
    ("activity", "causes"),
    [
        ("8000 km", [0.25 * 0.76, 3.108 - 1.25 * 2, 1.25 * 1.24 - 1, 0.02]),
        ("0 km", [1.108, 0.24, 0.02]),
        ("8000 pkm", [1.108, 0.24, 0.02]),
        (None, [1.108, 0.24, 0.02]),
    ],
)
def test_activity_is_a_cause_only_where_it_can_be_compared(activity, causes):
    outcome = Outcome(taxis(registered_estimate=[row("2021", 2, 1.24, 0.02, activity=activity)]))

    assert [cause["value"] for cause in outcome["estimate"]["causes"]] == near(causes)
    if len(causes) == 3:
        assert outcome.check("estimate.exceeded")["details"] == [
            "Baseline emissions: 1.1 t",
            "Project emissions: 0.2 t",
        ]


def test_activity_is_compared_with_the_plans_that_have_some():
    rows = [row("2021-01..2021-06", 0, 0), row("2021-07..2021", activity="5000 km")]

    assert Outcome(taxis(registered_estimate=rows))["estimate"]["causes"][0]["value"] == near(2)


@pytest.mark.parametrize(("baseline", "project"), [(3, 0), (0, 1)])
def test_a_row_that_is_not_idle_and_states_no_activity_leaves_it_unknown(baseline, project):
    rows = [row("2021-01..2021-06", baseline, project), row("2021-07..2021", activity="5000 km")]

    assert len(Outcome(taxis(registered_estimate=rows))["estimate"]["causes"]) == 3


@pytest.mark.parametrize(("last_day", "whole"), [("2027-12-31", True), ("2027-12-30", False)])
def test_a_registered_estimate_covers_the_crediting_period(last_day, whole):
    outcome = planned(registered_estimate=[row(f"2021..{last_day}")])

    assert checks(outcome) == ([] if whole else [("estimate.partial", "registered_estimate")])


def test_a_year_with_a_hole_is_estimated_on_both_sides_of_it():
    outcome = planned(registered_estimate=[row("2021-01"), row("2021-03..2021", 5)])

    assert [year["reductions"] for year in outcome.estimate["years"]] == near([2, 4])
    keys = [year["keys"]["reductions"] for year in outcome.estimate["years"]]
    assert keys == ["estimate/year:2021/reductions", "estimate/year:2021/from:2021-03-01/reductions"]
    assert outcome.notes("estimate/year:2021/baseline") == ""


@pytest.mark.parametrize(("start", "days"), [("2027-12-31", 1), ("2028-01-01", 0)])
def test_a_plan_counts_up_to_the_last_day_of_the_crediting_period(start, days):
    outcome = planned({"start": start})

    assert outcome.estimate["total"]["value"] == near((DIESEL_CO2 - 1) * days / 365)
    assert checks(outcome) == ([] if days else [("estimate.partial", "planned_vehicles")])


def test_a_plan_counts_on_its_first_and_its_last_day():
    outcome = planned({"start": "2021-12-30", "end": "2022-01-02"})

    assert [year["project"] for year in outcome.estimate["years"][:3]] == near([2 / 365, 2 / 365, 0])
    assert "known at the start" in outcome.notes("estimate/year:2021/baseline")
    assert outcome.figure("from:2021-12-30/plan:1/service")["symbol"] == "S_plan"


def test_the_break_even_is_that_of_the_years_longest_stretch():
    thirsty = {"start": "2021-12-01", "electricity": "0.4 kWh/km"}
    first, second, *_ = planned({}, thirsty).estimate["years"]

    assert [(use["symbol"], use["value"]) for use in first["break_even"]] == [
        ("SEC_break-even", near(0.2 * DIESEL_CO2))
    ]
    assert [use["value"] for use in second["break_even"]] == near([use * 2 * DIESEL_CO2 / 3 for use in (0.2, 0.4)])


def test_a_plan_that_emits_nothing_has_no_break_even():
    assert planned(grids=[GRID | {"factor": "0 t/MWh"}]).estimate["years"][0]["break_even"] == []


@pytest.mark.parametrize(
    ("years", "taken"),
    [
        ((2020, 2021, 2022), 2021),
        ((2019, 2020, 2022), 2020),
        ((2012, 2022), 2012),
        ((2011, 2022, 2023), 2022),
        ((2030,), 2030),
        ((2011, 2031), None),
    ],
)
def test_the_grid_factor_is_the_first_years_or_the_last_before_or_the_next(years, taken):
    outcome = planned(grids=[{"id": "grid", "factors": {str(year): f"{year - 1500} kg/MWh" for year in years}}])

    emitted = [year["project"] for year in outcome.estimate["years"]]
    assert emitted == near([2 * (taken - 1500) / 1000] * 7 if taken else [])


def test_a_calculated_grid_gives_the_estimate_its_latest_year():
    [grid] = document(method="weighted_average")["grids"]

    assert planned(grids=[grid | {"id": "grid"}]).estimate["years"][0]["project"] == near(2 * 640 / 1100)


@pytest.mark.parametrize(("day", "factor"), [("2020-12-31", 73), ("2021-01-01", 74)])
def test_only_deliveries_before_the_crediting_period_count(day, factor):
    diesel = DIESEL | {"deliveries": [{"date": day, "quantity": "1 t", "ef": "73 t/TJ"}]}

    assert planned(fuels=[diesel]).estimate["years"][0]["baseline"] == near(0.042 * factor)


@pytest.mark.parametrize(("fuel", "ignored"), [("diesel", True), ("gasoline", False)])
def test_a_plans_density_serves_only_a_fuel_with_ipccs_values(fuel, ignored):
    outcome = planned({"baseline_fuel": fuel, "baseline_density": "0.75 kg/L"})

    assert checks(outcome) == [("data.ignored", "planned_vehicles 1 baseline_density")] * ignored


def test_a_doubt_about_an_input_weighs_with_all_the_years():
    [check] = planned(grids=[GRID | {"factor": "2.6 t/MWh"}]).estimate["checks"]

    assert (check["code"], check["tonnes_at_stake"], check["too_high"]) == ("grid.range", near(7 * 2 * 2), False)
    assert check["details"] == []


def test_an_excess_in_several_years_is_one_warning():
    def exceeded(days):
        rows = [row(year, 70_000) for year in days]
        [check] = [
            each for each in planned(registered_estimate=rows).estimate["checks"] if each["code"] == "limit.exceeded"
        ]
        return check["start"], check["end"], "The same holds until 31 Dec 2023." in check["message"]

    assert exceeded(["2022"]) == ("2022-01-01", "2022-12-31", False)
    assert exceeded(["2022", "2023"]) == ("2022-01-01", "2023-12-31", True)


def test_two_holes_in_an_estimate_are_listed_together():
    [check] = Outcome(shop(registered_estimate=[row()])).estimate["checks"]
    said = " ".join([check["message"], *check["details"]])

    assert ("states no energy savings" in said, "nothing for 1 Jan 2022 to 31 Dec 2027" in said) == (True, True)
    assert len(check["details"]) == 1


def test_savings_do_not_cap_an_estimate_whose_limit_is_on_tonnes():
    outcome = planned(registered_estimate=[row("2021..2027", 7, 0, savings="700 GWh")])

    assert (outcome.estimate["total"]["value"], checks(outcome)) == (near(7), [])


def test_one_row_with_savings_is_enough_to_hold_buildings_to_their_limit():
    rows = [row("2021"), row("2022", savings="61 GWh")]

    assert Outcome(shop(registered_estimate=rows)).standing("estimate_within_limit") == "unmet"


@pytest.mark.parametrize(("electricity", "doubted"), [("0.2 kWh/km", False), ("0.02 kWh/km", True)])
def test_a_plan_is_doubted_by_its_energy_for_each_vehicle(electricity, doubted):
    assert bool(checks(planned({"vehicles": 1000, "electricity": electricity}))) == doubted


def switch_plan(**keys):
    plan = {"id": "1", "start": "2021-01-01", "baseline_output": "1000 t", "baseline_fuel": "coal"}
    return plan | {"baseline_use": "100 TJ", "fuel": "gas", "use": "100 TJ"} | keys


@pytest.mark.parametrize(("old_fuel", "doubted"), [("coal", False), ("diesel", True)])
def test_a_switch_from_coal_may_save_a_quarter_of_the_fuel(old_fuel, doubted):
    outcome = Outcome(plant(planned_processes=[switch_plan(baseline_fuel=old_fuel, use="75 TJ")]))

    assert (outcome.estimate["years"][0]["project"], bool(checks(outcome))) == (near(75 * 56), doubted)


def test_an_estimate_with_an_error_beside_a_doubt_is_not_held_to_the_limit():
    outcome = planned({"baseline_consumption": "0.1 L/km"}, grids=[GRID | {"factor": "2.6 t/MWh"}])

    assert (outcome.standing("estimate_within_limit"), planned().standing("estimate_within_limit")) == ("open", "met")


def test_only_the_estimates_limit_is_left_out_of_a_verification():
    requirements = planned().result.methodology.requirements

    assert [each.id for each in requirements if each.validation_only] == ["estimate_within_limit"]


def test_a_plan_under_a_programme_has_upstream_leakage_and_its_gas_is_no_lng():
    file = plant(planned_processes=[switch_plan()], fuels=[COAL | {"mining": "surface"}, GAS], programme=True)

    assert Outcome(file).estimate["years"][0]["leakage"] == near((0.1 * 296 - 4 * 0.8) * 28)


def test_a_period_takes_its_own_days_of_a_row():
    outcome = Outcome(taxis(registered_estimate=[row(baseline=365)], periods=["2021-02..2021"]))

    assert outcome.figure("period:1/estimate/part:2021-02-01/baseline_0")["value"] == near(334)
