"""AMS-III.AY: the baseline's consumption, the lifetime and comparability. One bus drives 36,500 km on 10 t."""

import pytest

from tests.methodologies.rules.builders import DIESEL, DIESEL_CO2, GAS, bus, bus_line, driven, filled, near, route, span
from tests.methodologies.thresholds.outcomes import Outcome

PER_KG_KM = 36.5 * DIESEL_CO2  # the baseline of 1 kg/km


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"capacity": 72}, None),
        ({"capacity": 88}, None),
        ({"capacity": 71}, "11.25% below"),
        ({"capacity": 89}, "11.25% above"),
        ({"power": "180 kW"}, None),
        ({"power": "220 kW"}, None),
        ({"power": "179.9 kW"}, "10.05% below"),
        ({"power": "220.1 kW"}, "10.05% above"),
    ],
)
def test_a_bus_may_differ_by_a_tenth(keys, said):
    outcome = Outcome(bus_line(buses=[bus(**keys)]))

    assert outcome.standing("comparable_buses") == ("unmet" if said else "met")
    assert outcome.errors == ({"bus.comparable"} if said else set())
    assert (said or "") in outcome.said("bus.comparable")


def identified(data_year=2021, **figures):
    return {"identified": {"data_year": data_year} | {key: f"{value} kg/km" for key, value in figures.items()}}


def controlled(value):
    return {"control_group": {"2021": f"{value} kg/km"}}


def best(*routes):
    """Each earlier route is its distance and its kg per km."""
    listed = [{"distance": f"{km} km", "fuel": f"{km * use:g} kg"} for km, use in routes]
    return {"top_routes": {"data_year": 2021, "routes": listed}}


def on_route(sfc, **keys):
    return Outcome(bus_line(routes=[route(sfc=sfc, **keys)]))


@pytest.mark.parametrize(
    ("kind", "sfc", "letter", "use", "remarks"),
    [
        (
            "existing",
            identified(operational=0.4) | controlled(0.3),
            "a",
            0.4,
            {1: "Not needed.", 2: "No data for 2021."},
        ),
        ("existing", identified(manufacturer=0.4) | controlled(0.39), "b", 0.39, {}),
        ("existing", identified(manufacturer=0.4) | controlled(0.41), "a", 0.4, {}),
        ("existing", controlled(0.4) | best((100, 0.3)), "b", 0.4, {0: "No data for 2021.", 2: "Not needed."}),
        ("new", identified(operational=0.4) | best((100, 0.39)), "c", 0.39, {}),
        ("new", identified(manufacturer=0.4) | best((100, 0.41)), "a", 0.4, {}),
    ],
)
def test_the_trace_shows_the_option_that_counts(kind, sfc, letter, use, remarks):
    outcome, key = on_route(sfc, kind=kind), f"year:2021/route:R1/option:{letter}/baseline_factor"
    options = outcome.figure(key)["choices"][0]["options"]

    assert outcome["baseline"] == near(use * PER_KG_KM)
    assert outcome.chosen(key) == [each == letter for each in "abc"]
    assert {at: options[at]["remark"] for at in remarks} == remarks
    assert options["abc".index(letter)]["figure"] is None
    is_makers_alone = kind == "existing" and "manufacturer" in sfc.get("identified", ())
    assert ("manufacturer" in outcome.notes(key)) == is_makers_alone


@pytest.mark.parametrize(("manufacturer", "use"), [(0.39, 0.39), (0.41, 0.4)])
def test_the_lower_of_the_operational_and_the_manufacturers_figure(manufacturer, use):
    outcome = on_route(identified(operational=0.4, manufacturer=manufacturer))

    assert outcome["baseline"] == near(use * PER_KG_KM)


@pytest.mark.parametrize(
    ("km", "use", "chosen"),
    [(199, (199 * 0.3 + 0.5) / 200, [True, True]), (200, 0.3, [True, False]), (201, 0.3, [True, False])],
)
def test_the_best_routes_make_up_a_fifth_of_the_distance(km, use, chosen):
    outcome = on_route(best((1000 - km, 0.5), (km, 0.3)))

    assert (outcome["baseline"], outcome.chosen("best_routes")) == (near(use * PER_KG_KM), chosen)
    ranking = outcome.figure("best_routes")["choices"][0]["options"]
    assert (ranking[0]["label"], ranking[0]["remark"][:10]) == ("Earlier route 2", "12.6 MJ/km")
    assert "/earlier_route:2/" in ranking[0]["figure"]


def test_one_figure_in_a_wrong_unit_blocks_the_choice():
    litres = {"distance": "100 km", "fuel": "40 L"}
    among_routes = best((100, 0.3))
    among_routes["top_routes"]["routes"].append(litres)
    among_options = identified(operational=0.4) | {"control_group": {"2021": "0.4 L/km"}}

    assert on_route(among_routes).errors == on_route(among_options, kind="new").errors == {"data.unit"}


@pytest.mark.parametrize(("day", "factor"), [("2020-12-31", 73), ("2021-01-01", 74)])
def test_the_baseline_fuel_is_fixed_on_the_eve_of_the_crediting_period(day, factor):
    diesel = DIESEL | {"deliveries": [{"date": day, "quantity": "1 t", "ef": "73 t/TJ"}]}
    outcome = Outcome(bus_line(fuels=[diesel, GAS]))

    assert outcome["baseline"] == near(14.6 * 0.042 * factor)
    assert ("Not counted: 1 delivery" in outcome.remarks("fixed_baseline_values")) == (factor == 74)


def dated(data_year, in_service="2017-01-01", number=1, kind="existing", sfc=None, others=()):
    """The project began in 2017, and its crediting period in 2021."""
    routes = [route(sfc=sfc or identified(data_year, operational=0.4), kind=kind), route(id="R2")]
    period = {"start": "2021-01-01", "years": 7, "number": number}
    buses = [bus(in_service=in_service), *others]
    return Outcome(bus_line(routes=routes, buses=buses, start="2017-01-01", crediting_period=period))


@pytest.mark.parametrize(
    ("keys", "doubted"),
    [
        ({"data_year": 2018}, False),
        ({"data_year": 2019}, True),
        ({"data_year": 2020, "in_service": "2018-12-31"}, True),
        ({"data_year": 2020, "in_service": "2019-01-01"}, False),
        ({"data_year": 2020, "others": [bus(id="B2", in_service="2019-01-01")]}, False),
        ({"data_year": 2020, "others": [bus(id="B2", in_service="2019-01-01", route="R2")]}, True),
        ({"data_year": 2020, "number": 2}, False),
        ({"data_year": 2020, "kind": "new"}, False),
        ({"data_year": 2021, "sfc": best((100, 0.4))}, False),
    ],
)
def test_data_from_over_a_year_after_the_last_old_bus_is_doubted(keys, doubted):
    assert ("baseline.data_year" in dated(**keys).codes) == doubted


@pytest.mark.parametrize(("in_service", "last_year"), [("2018-01-01", 2017), ("2017-12-31", 2017)])
def test_such_data_is_probably_of_the_old_buses_last_year(in_service, last_year):
    assert f"probably of {last_year} or earlier" in dated(2020, in_service).said("baseline.data_year")


# The lifetime is 12 years, and a day is 1/365.25 of one.
@pytest.mark.parametrize(("age", "days"), [(11, 365), (11.001, 364), (11.997, 1), (11.998, 0), (12, 0), (30, 0)])
def test_a_bus_counts_for_whole_days_of_the_old_ones_life(age, days):
    outcome = Outcome(bus_line(buses=[bus(replaced_bus_age=age)]))
    [counts] = outcome.figure("route:R1/distance")["choices"][0]["options"]

    assert (outcome["baseline"], outcome["project"]) == near((0.04 * days * DIESEL_CO2, 28 * days / 365))
    assert ("bus.lifetime" in outcome.codes) == (days < 365)
    assert (counts["chosen"], counts["remark"].startswith("Counts")) == (days > 0, days > 0)


def test_a_bus_whose_time_is_over_is_listed_on_its_latest_route():
    moved = bus(replaced_bus_age=12, route_changes=[{"date": "2021-06-01", "route": "R2"}])

    [part] = Outcome(bus_line(routes=[route(), route(id="R2")], buses=[moved]))["breakdown"]

    assert part["id"] == "R2"


def test_a_bus_is_listed_once_on_each_route_that_it_serves():
    distance = [driven("100 km"), driven("1 km", route="R2")]
    outcome = Outcome(bus_line(distance, routes=[route(), route(id="R2")]))

    assert [outcome.chosen(f"route:{name}/distance") for name in ("R1", "R2")] == [[True], [True]]
    assert outcome["baseline"] == near(101 * 0.0004 * DIESEL_CO2)


# IPCC's bounds for natural gas are 46.5 and 50.4 GJ/t, and 54.3 and 58.3 t/TJ.
@pytest.mark.parametrize(
    ("stated", "amounts", "cost"),
    [
        ({}, ["10 t"], 0.01 * (50.4 * 58.3 - 46.5 * 54.3)),
        ({}, ["100 kg"], 0.0001 * (50.4 * 58.3 - 46.5 * 54.3)),
        ({}, ["0 t"], None),
        ({"ncv": "50 GJ/t"}, ["10 t"], 0.5 * 4),
        ({"ef": "56 t/TJ"}, ["10 t", "1 GJ"], 0.039 * 56),
        ({"ef": "56 t/TJ"}, ["500 GJ"], None),
        ({"ef": "56 t/TJ", "ncv": "50 GJ/t"}, ["10 t"], None),
    ],
)
def test_default_values_for_lng_say_what_the_upper_bounds_would_cost(stated, amounts, cost):
    gas = {"id": "gas", "type": "natural_gas"} | stated
    fuel = [filled(amount, days) for amount, days in zip(amounts, ("2021", "2021-05-05"), strict=False)]
    outcome = Outcome(bus_line(fuel=fuel, fuels=[DIESEL, gas]))

    stakes = [check["tonnes_at_stake"] for check in outcome.checks if check["code"] == "lng.default"]
    assert stakes == pytest.approx([cost] if cost else [], rel=1e-5)
    assert ("lower bounds" in outcome.notes("lng_emissions")) == bool(cost or amounts == ["0 t"])


PLAN = {"id": "1", "start": "2021-01-01", "buses": 1, "distance": "36500 km", "data_year": 2021}
PLAN |= {"baseline_fuel": "diesel", "baseline_consumption": "0.4 kg/km", "fuel": "gas", "consumption": "0.3 kg/km"}


@pytest.mark.parametrize(("age", "days"), [(11, 365), (11.001, 364), (11.997, 1), (11.998, 0), (30, 0)])
def test_a_plan_counts_for_the_same_days(age, days):
    first, second, *_ = Outcome(bus_line(planned_buses=[PLAN | {"replaced_bus_age": age}])).estimate["years"]

    assert (first["baseline"], second["baseline"]) == (near(0.04 * days * DIESEL_CO2), 0)


def test_a_plan_shows_its_option_and_its_lifetime_and_leaks_as_lng():
    plan = PLAN | {"replaced_bus_age": 11, "option": "identified"}
    outcome = Outcome(bus_line((), (), periods=(), planned_buses=[plan], programme=True))

    assert outcome.chosen("from:2021-01-01/plan:1/distance") == outcome.chosen("plan:1/baseline_factor") == [True]
    # 0.5475 TJ of LNG, and 0.6132 TJ of diesel
    assert outcome.estimate["years"][0]["leakage"] == near((0.5475 * 0.296 - 0.6132 * 0.0041) * 28 + 0.5475 * 6)


def test_the_days_that_no_longer_count_are_named():
    assert Outcome(bus_line(buses=[bus(replaced_bus_age=11.001)])).days("bus.lifetime") == span("2021-12-31")


def test_the_fuel_of_buses_is_lng_without_being_marked():
    outcome = Outcome(bus_line(fuels=[DIESEL, GAS | {"upstream_lng_co2": "9 t/TJ"}], programme=True))

    # 0.5 TJ of LNG, and 0.6132 TJ of diesel
    assert outcome["leakage"] == near((0.5 * 0.296 - 0.6132 * 0.0041) * 28 + 0.5 * 9)


def test_the_warning_about_default_values_leads_to_the_lng():
    outcome = Outcome(bus_line(fuels=[DIESEL, {"id": "gas", "type": "natural_gas"}]))

    assert outcome.about("lng.default") == "fuels gas deliveries"


def test_a_route_that_was_not_driven_needs_no_consumption():
    outcome = Outcome(bus_line([driven("0 km")], routes=[route(sfc={})]))

    assert (outcome["baseline"], outcome["project"]) == (0, near(28))


def test_a_reading_that_names_its_route_counts_whole_beside_those_that_follow_the_bus():
    moved = bus(route_changes=[{"date": "2021-02-01", "route": "R2"}])
    distance = [driven("365 km"), driven("3650 km", route="R3"), driven("9 km", "2021-06", route="R1")]
    outcome = Outcome(bus_line(distance, routes=[route(id=f"R{number}") for number in (1, 2, 3)], buses=[moved]))

    assert [outcome.figure(f"route:R{number}/distance")["value"] for number in (1, 2, 3)] == near([31 + 9, 334, 3650])
    assert outcome.figure("from:2021-02-01/bus:B1/distance/in:km/readings")["value"] == near(334)


def test_a_single_figure_and_a_bus_that_stays_add_no_step_to_the_trace():
    assert not [key for key in Outcome(bus_line()).figures if "identified_bus" in key or "/from:" in key]
