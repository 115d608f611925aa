"""AMS-III.AY: LNG buses."""

import pytest

from tests.methodologies.rules.builders import (
    DIESEL,
    DIESEL_CO2,
    GAS,
    GAS_CO2,
    bus,
    bus_line,
    codes,
    driven,
    errors,
    figures,
    filled,
    message,
    near,
    refused_at,
    route,
    warnings,
)

MISSING = {"data.missing"}
PER_DAY = 0.04 * DIESEL_CO2  # 100 km at 0.4 kg/km


def identified(data_year=2021, **values):
    return {"identified": {name: f"{value} kg/km" for name, value in values.items()} | {"data_year": data_year}}


def control(value, year=2021):
    return {"control_group": {str(year): f"{value} kg/km"}}


def best(*routes, data_year=2021):
    listed = [{"distance": f"{km} km", "fuel": f"{kg} kg"} for km, kg in routes]
    return {"top_routes": {"data_year": data_year, "routes": listed}}


@pytest.mark.parametrize(
    ("kind", "sfc", "expected"),
    [
        ("existing", identified(operational=0.4, manufacturer=0.3), 0.3),
        ("existing", identified(operational=0.3, manufacturer=0.4), 0.3),
        ("existing", identified(operational=0.4) | control(0.3), 0.4),
        ("existing", identified(operational=0.5, manufacturer=0.4) | control(0.3), 0.4),
        ("existing", identified(manufacturer=0.4) | control(0.3), 0.3),
        ("existing", identified(manufacturer=0.2) | control(0.3), 0.2),
        ("existing", control(0.4) | best((100, 30)), 0.4),
        ("new", control(0.4, 2022) | best((100, 30)), 0.3),
        ("existing", identified(manufacturer=0.4) | control(0.4, 2022) | best((100, 30)), 0.3),
        ("existing", identified(2018, operational=0.4), 0.4 * 0.99**3),
        ("existing", best((100, 30), data_year=2019), 0.3 * 0.99**2),
        ("existing", best((700, 350), (200, 80), (100, 20)), (20 + 40) / 200),
        ("existing", best((800, 400), (200, 60)), 0.3),
        ("new", identified(operational=0.4) | control(0.35) | best((100, 30)), 0.3),
        ("new", identified(2011, operational=0.4) | control(0.37), 0.4 * 0.99**10),
    ],
)
def test_consumption_per_km(kind, sfc, expected):
    assert figures(bus_line(routes=[route(kind=kind, sfc=sfc)]))["baseline"] == near(36.5 * expected * DIESEL_CO2)


def test_options_are_compared_across_units():
    sfc = {"identified": {"operational": "45 L/100km", "manufacturer": "0.4 kg/km", "data_year": 2021}}
    file = bus_line(routes=[route(sfc=sfc)], fuels=[DIESEL | {"density": "0.8 kg/L"}, GAS])
    assert figures(file)["baseline"] == near(36.5 * 0.36 * DIESEL_CO2)


def test_best_routes_are_ranked_across_units():
    routes = [{"distance": "500 km", "fuel": "0.2 t"}, {"distance": "500 km", "fuel": "225 L"}]
    sfc = {"top_routes": {"data_year": 2021, "routes": routes}}
    file = bus_line(routes=[route(sfc=sfc)], fuels=[DIESEL | {"density": "0.8 kg/L"}, GAS])
    assert figures(file)["baseline"] == near(36.5 * 0.36 * DIESEL_CO2)


def test_new_route_chooses_again_each_year():
    sfc = identified(operational=0.4) | {"control_group": {"2021": "0.398 kg/km", "2022": "0.398 kg/km"}}
    both = "2021..2022"
    file = bus_line(
        [driven("2000 km", both)], [filled("1 t", both)], periods=[both], routes=[route(kind="new", sfc=sfc)]
    )
    assert [year["baseline"] for year in figures(file)["years"]] == near([0.398 * DIESEL_CO2, 0.396 * DIESEL_CO2])


def test_only_a_route_with_distance_needs_a_consumption():
    assert errors(bus_line(routes=[route(sfc=control(0.4, 2022))])) == MISSING
    assert errors(bus_line(routes=[route(), route(id="R2", sfc=control(0.4, 2022))])) == set()
    assert errors(bus_line([driven("0 km")], routes=[route(sfc=control(0.4, 2022))])) == set()


@pytest.mark.parametrize(
    ("file", "place"),
    [
        (bus_line(routes=[route(sfc=identified(2022, operational=0.4))]), "data_year"),
        (bus_line(routes=[route(sfc=best((1, 1), data_year=2022))]), "data_year"),
        (bus_line(routes=[route(baseline_fuel="gas")]), "baseline_fuel"),
        (bus_line(fuel=[filled("1 t", fuel="diesel")]), "readings"),
    ],
)
def test_refusals(file, place):
    assert place in refused_at(file)


def test_defaults_are_the_lower_bounds():
    file = bus_line(
        fuel=[filled("1000 t")], fuels=[{"id": "diesel", "type": "diesel"}, {"id": "gas", "type": "natural_gas"}]
    )
    period = figures(file)
    assert (period["baseline"], period["project"]) == near((0.0146 * 41.4 * 72.6, 46.5 * 54.3))
    assert "413" in message(file, "lng.default")  # 50.4 × 58.3 − 46.5 × 54.3


def test_only_earlier_deliveries_count_for_the_baseline_fuel():
    days = {"2015-06-01": 73, "2021-01-01": 74.5}
    diesel = DIESEL | {"deliveries": [{"date": day, "quantity": "1 t", "ef": f"{ef} t/TJ"} for day, ef in days.items()]}
    assert figures(bus_line(fuels=[diesel, GAS]))["baseline"] == near(0.0146 * 42 * 73)


@pytest.mark.parametrize(
    ("lifetime", "age", "days"),
    [
        ({"mean_age": 6}, 11, 365),
        ({"mean_age": 6}, 11.001, 364),
        ({"mean_age": 6}, 11.5, 182),
        ({"mean_age": 6}, 12, 0),
        ({"mean_age": 6}, 20, 0),
        # Mean 6, s = 1, t = 4.302653: the lifetime is 2 × (6 − 4.302653 / √3) = 7.03172 years.
        ({"sample_ages": [5, 6, 7]}, 6.5, 194),
        ({"sample_ages": [6, 6]}, 11.5, 182),
        ({"sample_ages": [1, 20]}, 0, 0),
    ],
)
def test_bus_counts_for_the_life_left_in_the_one_it_replaced(lifetime, age, days):
    fuel = [filled("3.65 t"), filled("5 t", asset=None)]
    period = figures(bus_line(fuel=fuel, bus_lifetime=lifetime, buses=[bus(replaced_bus_age=age)]))
    assert period["baseline"] == near(days * PER_DAY)
    assert period["project"] == near((days / 100 + 5) * GAS_CO2)
    assert ("bus.lifetime" in codes(period, "warning")) == (days < 365)


def test_four_years_left_are_1461_days():
    # 2 × 5.1 − 6.2 is a little under 4 in floating point.
    keys = {"bus_lifetime": {"mean_age": 5.1}, "buses": [bus(replaced_bus_age=6.2)], "periods": ["2024"]}
    file = bus_line([driven("36600 km", "2024")], [filled("10 t", "2024")], **keys)
    assert figures(file)["baseline"] == near(366 * PER_DAY * 0.99**3)


def test_retirement_before_the_end_of_life_is_no_warning():
    file = bus_line(buses=[bus(replaced_bus_age=11.5, retired="2021-01-31")])
    assert figures(file)["baseline"] == near(31 * PER_DAY)
    assert "bus.lifetime" not in warnings(file)


def test_existing_routes_need_the_age_and_the_lifetime():
    ageless = [bus(replaced_bus_age=None)]
    routes = [route(kind="new"), route(id="R2")]
    assert errors(bus_line(buses=ageless)) == MISSING
    assert errors(bus_line(bus_lifetime=None)) == MISSING
    assert errors(bus_line(buses=ageless, routes=routes, bus_lifetime=None)) == set()
    assert errors(bus_line([driven("9 km", route="R2")], buses=ageless, routes=routes)) == MISSING


@pytest.mark.parametrize(
    ("keys", "comparable"),
    [
        ({"capacity": 88, "power": "220 kW"}, True),
        ({"capacity": 72, "power": "180 kW"}, True),
        ({"air_conditioned": True}, True),
        ({"power": "295 hp"}, True),  # 219.98 kW
        ({"power": "296 hp"}, False),
        ({"capacity": 89}, False),
        ({"capacity": 71}, False),
        ({"power": "179.9 kW"}, False),
    ],
)
def test_comparability(keys, comparable):
    assert errors(bus_line(buses=[bus(**keys)])) == (set() if comparable else {"bus.comparable"})


def test_comparability_on_the_own_route_and_those_served():
    routes = [route(), route(id="R2", baseline_bus={"capacity": 80, "power": "200 kW", "air_conditioned": True})]
    assert errors(bus_line(routes=routes)) == set()
    assert errors(bus_line([driven("9 km", route="R2")], routes=routes)) == {"bus.comparable"}
    assert errors(bus_line([driven("9 km", route="R1")], routes=routes, buses=[bus(route="R2")])) == {"bus.comparable"}
    assert errors(bus_line([driven("9 km", "2022", route="R2")], routes=routes)) == set()


def test_each_bus_needs_lng_unless_the_fleet_is_read():
    distance = [driven("9 km"), driven("9 km", asset="B2")]
    buses = [bus(), bus(id="B2")]
    assert errors(bus_line(distance, buses=buses)) == MISSING
    assert errors(bus_line(buses=buses)) == set()
    assert figures(bus_line(distance, [filled("1 t"), filled("2 t", asset=None)], buses=buses))["project"] == near(8.4)


def test_the_best_routes_do_not_stand_in_for_a_control_groups_missing_year():
    file = bus_line(routes=[route(sfc=control(0.4, 2022) | best((100, 30)))])

    assert errors(file) == MISSING
    assert "Enter the control group's figure for 2021" in message(file, "data.missing")
