"""The estimate of each methodology, and a period against it."""

import pytest

from methodologies.calculation import calculate
from methodologies.project_file import validate_project
from tests.cases import case
from tests.methodologies.rules.builders import refused_at

BUSES = {
    "id": "1",
    "start": "2013-01-01",
    "buses": 2,
    "distance": "50000 km",
    "baseline_fuel": "diesel",
    "baseline_consumption": "32 kg/100km",
    "data_year": 2011,
    "fuel": "natural_gas",
    "consumption": "30 kg/100km",
}
# With IPCC's lower bounds: the baseline of a kilometre in 2013, and the emissions of a kilogram of LNG.
PER_KM, PER_KG = 0.00032 * 41.4 * 0.0726 * 0.99**2, 0.0465 * 0.0543


def result(document):
    found = calculate(validate_project(document))
    found.trace()
    return found.as_json()


def blank(methodology, **more):
    """With no asset, fuel or grid."""
    lists = {
        "AMS-III.AY": ("routes", "buses"),
        "AMS-III.C": ("vehicle_groups", "vehicles"),
        "AMS-III.B": ("processes",),
    }
    return {
        "format": 1,
        "name": "Made up",
        "methodology": methodology,
        "start_date": "2013-01-01",
        "crediting_period": {"start": "2013-01-01", "years": 7},
        **{key: [] for key in ("periods", "readings", *lists.get(methodology, ("buildings",)))},
        **more,
    }


def years(document):
    return result(document)["estimate"]["years"]


def test_buses_improve_and_their_lifetime_ends():
    first, second, third, *rest = years(
        blank("AMS-III.AY", planned_buses=[BUSES | {"replaced_bus_age": 9.5, "mean_age": 6}])
    )

    assert (first["baseline"], first["project"]) == pytest.approx((100_000 * PER_KM, 30_000 * PER_KG))
    assert second["baseline"] == pytest.approx(first["baseline"] * 0.99)
    assert third["project"] == pytest.approx(first["project"] * 183 / 365)  # 2.5 × 365.25 is 913 days
    assert [each["reductions"] for each in rest] == [0] * 4
    assert first["break_even"][0]["value"] == pytest.approx(100 * PER_KM / PER_KG)


@pytest.mark.parametrize("programme", [False, True])
def test_at_the_break_even_the_reductions_vanish(programme):
    [use] = years(blank("AMS-III.AY", planned_buses=[BUSES], programme=programme))[0]["break_even"]

    at_it = BUSES | {"consumption": f"{use['value']:.12f} {use['unit']}"}

    assert years(blank("AMS-III.AY", planned_buses=[at_it], programme=programme))[0]["reductions"] == pytest.approx(
        0, abs=1e-8
    )


def test_a_year_is_held_to_the_limit():
    [first, *_] = years(blank("AMS-III.AY", planned_buses=[BUSES | {"buses": 20_000}]))

    assert (first["reductions"], first["within_limit"]) == pytest.approx((1e9 * (PER_KM - 0.3 * PER_KG), 60_000))


def test_vehicles_that_start_in_the_middle_of_a_year():
    plan = {"id": "1", "start": "2013-10-20", "vehicles": 100, "service": "20000 km", "baseline_fuel": "gasoline"}
    plan |= {"baseline_consumption": "8 L/100km", "baseline_density": "0.75 kg/L", "electricity": "0.2 kWh/km"}

    first, second, *_ = years(blank("AMS-III.C", planned_vehicles=[plan | {"grid_factor": "0.5 t/MWh"}]))

    assert (second["baseline"], second["project"]) == pytest.approx((120 * 44.3 * 0.0693, 200))
    assert first["reductions"] == pytest.approx(second["reductions"] / 5)  # 73 days
    assert second["break_even"][0]["value"] == pytest.approx(0.2 * second["baseline"] / 200)


def test_a_switch_with_more_output():
    plan = {"id": "1", "start": "2013-01-01", "baseline_output": "8 TJ", "baseline_fuel": "residual_fuel_oil"}
    plan |= {"baseline_use": "10 TJ", "output": "8800 GJ", "fuel": "natural_gas", "use": "10 TJ"}

    assert years(blank("AMS-III.B", planned_processes=[plan]))[0]["reductions"] == pytest.approx(11 * 77.4 - 10 * 56.1)


def test_buildings_are_limited_by_their_savings():
    plan = {"id": "1", "start": "2013-01-01", "buildings": 300, "electricity_use": "1 GWh", "electricity_saving": 0.3}
    plan |= {"grid": "G", "fuel": "natural_gas", "fuel_use": "3.6 TJ", "fuel_saving": 0.3}
    grids = [{"id": "G", "factors": {"2012": "0.9 t/MWh", "2015": "0.1 t/MWh"}}]

    *_, last = years(blank("AMS-II.E", planned_buildings=[plan], grids=grids))

    # 90 GWh at 0.9 t/MWh with 10% of losses, and 324 TJ of gas, which count as 30 GWh
    assert (last["reductions"], last["within_limit"]) == pytest.approx((total := 90_000 + 324 * 56.1, total / 2))


def test_an_estimate_with_an_error_has_no_figures_and_blocks_no_period():
    found = result(case("buses-one-route") | {"planned_buses": [BUSES | {"consumption": "30 L/100km"}]})

    assert (found["estimate"]["years"], found["periods"][0]["claimable"]) == ([], 19)
    assert found["estimate"]["checks"][0]["about"] == {"section": "planned_buses", "id": "1", "field": "density"}


def test_the_difference_is_split_by_cause():
    """The case drove 120,000 km on 37 t."""
    [period] = result(case("buses-one-route") | {"planned_buses": [BUSES]})["periods"]

    planned = 100_000 * PER_KM - 30_000 * PER_KG
    causes = [each["value"] for each in period["estimate"]["causes"]]
    assert causes == pytest.approx([0.2 * planned, 0, -1000 * PER_KG, 0], abs=1e-9)
    assert sum(causes) == pytest.approx(period["reductions"] - planned)
    assert "estimate.exceeded" in [each["code"] for each in period["checks"]]


def test_a_registered_estimate_goes_first_and_is_spread_over_its_days():
    row = {"start": "2013-01-01", "end": "2014-12-31", "baseline": "300 t", "project": "200 t", "leakage": "0 t"}
    document = case("buses-one-route") | {"planned_buses": [BUSES]}

    [period] = result(document | {"registered_estimate": [row]})["periods"]
    [uncovered] = result(document | {"registered_estimate": [row | {"start": "2013-01-02"}]})["periods"]

    assert period["estimate"]["reductions"] == pytest.approx(50)
    assert "estimate.exceeded" not in [each["code"] for each in period["checks"]]
    assert uncovered["estimate"] is None


def test_a_deficit_from_the_earlier_crediting_period_is_made_good():
    assert result(case("buses-one-route") | {"deficit": "5 t"})["periods"][0]["claimable"] == 14  # of 19.7


@pytest.mark.parametrize(
    ("rows", "leakage", "standing"),
    [([True], "", "met"), ([], "", "unmet"), ([False], "", "unmet"), ([], "0 t", "unmet"), ([], "3 t", "met")],
)
def test_a_shortfall_of_scrapped_units_needs_leakage(rows, leakage, standing):
    document, proof = case("switch-corn-mill") | {"programme_name": "Mills"}, {"name": "a.pdf", "sha256": "0" * 64}
    del document["periods"][1:]
    day = document["periods"][0]["end"]
    document["scrapped"] = [
        {"equipment": "Boiler", "date": day, "monitor": "Yard", "evidence": [proof] * each} for each in rows
    ]
    document["readings"] += [{"measure": "leakage", "date": day, "quantity": leakage}] * bool(leakage)

    assert {each["id"]: each["standing"] for each in result(document)["requirements"]}["scrapped_units"] == standing


def test_a_registered_estimate_for_part_of_a_year_keeps_it_and_says_so():
    row = {"start": "2013-07-01", "end": "2015-06-30", "baseline": "730 t", "project": "0 t", "leakage": "0 t"}

    estimate = result(blank("AMS-III.AY", registered_estimate=[row]))["estimate"]

    assert [each["reductions"] for each in estimate["years"]] == pytest.approx([184, 365, 181])
    assert [each["code"] for each in estimate["checks"]] == ["estimate.partial"]


def test_a_plan_after_the_crediting_period_is_not_a_calm_zero():
    estimate = result(blank("AMS-III.AY", planned_buses=[BUSES | {"start": "2030-01-01"}]))["estimate"]

    assert "no baseline emissions" in estimate["checks"][-1]["message"]


def test_years_before_a_plan_for_buildings_save_nothing():
    plan = {"id": "1", "start": "2015-01-01", "buildings": 1, "electricity_use": "1 GWh", "electricity_saving": 0.3}

    found = result(blank("AMS-II.E", planned_buildings=[plan | {"grid_factor": "0.9 t/MWh"}]))["estimate"]

    assert (found["checks"], found["years"][0]["within_limit"]) == ([], 0)


def limit_requirement(document):
    return next((each for each in result(document)["requirements"] if each["id"] == "estimate_within_limit"), None)


def registered(year, baseline, **more):
    days = {"start": f"{year}-01-01", "end": f"{year}-12-31"}
    return days | {"baseline": f"{baseline} t", "project": "100 t", "leakage": "0 t"} | more


@pytest.mark.parametrize("methodology", ["AMS-III.AY", "AMS-III.C", "AMS-III.B"])
@pytest.mark.parametrize(("baseline", "standing"), [(60_100, "met"), (60_100.01, "unmet")])
def test_an_estimate_above_60_000_t_in_any_year_is_an_unmet_requirement(methodology, baseline, standing):
    estimate = [registered(2013, 200), registered(2014, baseline)]

    assert limit_requirement(blank(methodology, registered_estimate=estimate))["standing"] == standing


@pytest.mark.parametrize(("savings", "standing"), [("60 GWh", "met"), ("60.01 GWh", "unmet")])
def test_an_estimate_for_buildings_is_held_to_60_gwh_whatever_its_tonnes(savings, standing):
    estimate = [registered(2013, 90_000, savings=savings)]

    assert limit_requirement(blank("AMS-II.E", registered_estimate=estimate))["standing"] == standing


def test_the_limit_requirement_names_the_years_and_leads_to_the_plans():
    plans = [BUSES | {"buses": 20_000, "end": "2014-12-31"}]

    [point] = limit_requirement(blank("AMS-III.AY", planned_buses=plans))["points"]

    assert ("in 2013 and 2014." in point["message"], point["about"]["section"]) == (True, "planned_buses")


def test_the_limit_is_never_called_met_where_nothing_was_held_to_it():
    without_lifetime = blank("AMS-III.AY", planned_buses=[BUSES | {"replaced_bus_age": 5}])

    assert limit_requirement(blank("AMS-III.AY")) is None
    assert limit_requirement(blank("AMS-II.E", registered_estimate=[registered(2013, 200)])) is None
    assert limit_requirement(without_lifetime)["standing"] == "open"


@pytest.mark.parametrize(
    ("option", "factors"),
    [("control_group", (1, 1)), ("identified", (0.99**2, 0.99**3)), ("top_routes", (0.99**2, 0.99**3))],
)
def test_a_plan_improves_as_its_option_does_in_monitoring(option, factors):
    first, second, *_ = years(blank("AMS-III.AY", planned_buses=[BUSES | {"option": option}]))

    unimproved = 100_000 * 0.00032 * 41.4 * 0.0726
    assert (first["baseline"], second["baseline"]) == pytest.approx([unimproved * factor for factor in factors])


def test_only_a_control_groups_figure_needs_no_year():
    undated = BUSES | {"data_year": None}

    assert refused_at(blank("AMS-III.AY", planned_buses=[undated])) == "planned_buses[0].data_year"
    assert len(years(blank("AMS-III.AY", planned_buses=[undated | {"option": "control_group"}]))) == 7
