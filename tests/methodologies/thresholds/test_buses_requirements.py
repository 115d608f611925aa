"""AMS-III.AY: the requirements that are computed, and those that are asked only of some projects."""

import pytest

from tests.methodologies.rules.builders import (
    DIESEL,
    DIESEL_CO2,
    GAS,
    GAS_CO2,
    bus,
    bus_line,
    driven,
    filled,
    near,
    odometer,
    route,
)
from tests.methodologies.thresholds.outcomes import Outcome, explained, place_of
from tests.methodologies.thresholds.test_buses import best, controlled, identified

PER_KM = 0.0004 * DIESEL_CO2


def line(*distance, **keys):
    """A project without a period, unless it is given readings, since most requirements need none."""
    return Outcome(bus_line(distance, (), periods=("2021",) if distance else (), **keys))


@pytest.mark.parametrize(
    ("planned", "standing"), [("2020-12-31", "met"), ("2021-01-01", "unmet"), ("2021-01-02", "unmet"), (None, "open")]
)
def test_a_new_routes_plan_is_from_before_the_project(planned, standing):
    routes = [route(), route(id="R2", kind="new", planned=planned)]

    assert line(routes=routes).standing("planned_earlier") == standing


@pytest.mark.parametrize(("name", "sfc"), [("identified", identified(operational=0.4)), ("top_routes", best((9, 0.4)))])
@pytest.mark.parametrize(("months", "standing"), [(12, "met"), (11, "unmet"), (None, "open")])
def test_records_cover_a_year(name, sfc, months, standing):
    routes = [route(sfc={name: sfc[name] | {"months": months}}), route(id="R2", sfc=controlled(0.4))]

    assert line(routes=routes).standing("a_year_of_records") == standing


def test_a_manufacturers_figure_has_no_records():
    assert line(routes=[route(sfc=identified(manufacturer=0.4))]).standing("a_year_of_records") == "met"


@pytest.mark.parametrize(("lng_buses", "small"), [(5000, True), (5010, False)])
def test_a_market_share_of_5_percent_is_small(lng_buses, small):
    outcome = line(market_share={"region": "City", "all_buses": 100_000, "lng_buses": lng_buses})

    standings = [outcome.standing(name) for name in ("market_share", "market_count", "barrier")]
    assert standings == (["met", "open", None] if small else ["unmet", None, "open"])
    assert outcome.remarks("market_share").endswith("or 5%." if small else "or 5.01%.")


@pytest.mark.parametrize(("fuel_type", "standing"), [("lpg", "met"), ("petroleum_coke", "unmet")])
def test_the_baseline_fuel_is_a_liquid(fuel_type, standing):
    assert line(fuels=[DIESEL | {"type": fuel_type}, GAS]).standing("liquid_baseline_fuels") == standing


def test_nothing_is_met_by_a_project_without_buses_or_routes():
    outcome = line(routes=[], buses=[])

    assert {outcome.standing(name) for name in ("comparable_buses", "liquid_baseline_fuels", "odometers")} == {"open"}


CONDITIONAL = {"new_routes", "bus_ages", "identified_bus", "control_group", "top_routes", "unique_identifiers"}
NEW = route(id="R2", kind="new", sfc=controlled(0.4))


@pytest.mark.parametrize(
    ("keys", "asked"),
    [
        ({"routes": [route()]}, {"bus_ages", "identified_bus"}),
        ({"routes": [NEW]}, {"new_routes", "control_group"}),
        ({"routes": [NEW], "bus_lifetime": {"mean_age": 6}}, {"new_routes", "control_group", "bus_ages"}),
        ({"routes": [route(sfc=best((9, 0.4))), NEW]}, {"new_routes", "bus_ages", "control_group", "top_routes"}),
        (
            {"routes": [route(), NEW], "buses": [bus(), bus(id="B2", identifier="A 1")]},
            CONDITIONAL - {"top_routes"},
        ),
    ],
)
def test_only_what_applies_is_asked(keys, asked):
    assert line(**{"buses": [], "bus_lifetime": None} | keys).requirements.keys() & CONDITIONAL == asked


def other_type(**keys):
    return bus(id="B9", capacity=81, **keys)


@pytest.mark.parametrize(
    ("buses", "day"),
    [
        ([bus(retired="2021-06-30"), other_type(in_service="2021-07-01")], None),
        ([bus(retired="2021-07-01"), other_type(in_service="2021-07-01")], "1 Jul 2021"),
        # A short service between them does not hide the first bus.
        (
            [bus(), bus(id="B2", in_service="2021-02-01", retired="2021-02-02"), other_type(in_service="2021-07-01")],
            "1 Jul",
        ),
        (
            [bus(retired="2021-03-01"), bus(id="B2", in_service="2021-02-01"), other_type(in_service="2021-07-01")],
            "1 Jul",
        ),
        ([bus(), other_type(in_service="2021-07-01"), bus(id="B2", in_service="2021-08-01", capacity=82)], "1 Jul"),
    ],
)
def test_two_types_may_not_share_a_day_on_a_route(buses, day):
    points = line(buses=buses).points("one_type_of_bus")

    assert [day in point["message"] for point in points] == ([True] if day else [])


def test_the_types_are_named():
    remarks = line(buses=[bus(), bus(id="B2", air_conditioned=True)]).remarks("one_type_of_bus")

    assert "B1 has 80 passengers, 200 kW and no air conditioning; B2 has 80 passengers, 200 kW and air" in remarks


def dial(km, asset="B1", first="2020-12-31", last="2021-12-31"):
    return [odometer("0 km", first, asset), odometer(f"{km} km", last, asset)]


@pytest.mark.parametrize(("in_service", "standing"), [("2021-12-31", "unmet"), ("2022-01-01", "met")])
def test_each_bus_of_a_monitoring_period_needs_an_odometer(in_service, standing):
    outcome = line(*dial(9), buses=[bus(), bus(id="B2", in_service=in_service), bus(id="B3", in_service=in_service)])

    assert outcome.standing("odometers") == standing
    assert [place_of(point) for point in outcome.points("odometers")] == ["readings B2 odometer"] * (standing != "met")


@pytest.mark.parametrize(
    ("km", "standing", "unconfirmed"),
    [(10_200, "met", 200), (10_201, "unmet", 201), (9800, "met", 0), (9799, "unmet", 0)],
)
def test_an_odometer_may_be_2_percent_from_its_logs(km, standing, unconfirmed):
    outcome = line(*dial(km), driven("10000 km"))
    requirement = outcome.requirements["odometers_against_logs"]

    assert (requirement["standing"], requirement["tonnes_at_stake"]) == (standing, near(unconfirmed * PER_KM))
    if standing == "unmet":
        assert ("(+2.01%)" if unconfirmed else "2.01%)") in outcome.remarks("odometers_against_logs")
        assert ("+" in outcome.remarks("odometers_against_logs")) == bool(unconfirmed)


@pytest.mark.parametrize(
    "logs",
    [[driven("3100 km", "2021-01")], [driven("3100 km", "2021-01-20")], [driven("6200 km", "2020-12..2021-01")]],
)
def test_only_the_days_that_both_cover_are_compared(logs):
    assert line(*dial(36_500), *logs).standing("odometers_against_logs") == "met"


def test_logs_are_not_held_against_days_without_an_odometer_or_outside_the_service():
    january = dial(3100, last="2021-01-31")
    retired = [bus(retired="2021-01-31")]

    assert line(*january, driven("36500 km")).standing("odometers_against_logs") == "met"
    assert (
        line(*dial(36_500), driven("3100 km", "2021-01"), driven("9 km", "2021-02"), buses=retired).standing(
            "odometers_against_logs"
        )
        == "met"
    )


def test_each_bus_is_looked_at():
    buses = [bus(id=name) for name in ("B0", "B1", "B2", "B3")]
    outcome = line(*dial(9), *dial(9, "B2"), *dial(9, "B3"), driven("1 km", asset="B3"), buses=buses)

    unmet, unlogged = outcome.points("odometers_against_logs")
    assert (unmet["standing"], place_of(unmet)) == ("unmet", "readings B3 distance")
    assert (unlogged["standing"], place_of(unlogged)) == ("open", "readings B1 distance")
    assert unlogged["message"].endswith("for buses B1 and B2.")
    assert outcome.remarks("odometers").endswith("for bus B0.")


@pytest.mark.parametrize(("sfc", "tonnes"), [(controlled(0.8), 1000 * 2 * PER_KM), ({}, None)])
def test_the_stake_of_a_bus_that_moved_is_that_of_its_highest_baseline(sfc, tonnes):
    moved = bus(route_changes=[{"date": "2021-07-01", "route": "R2"}])
    outcome = line(*dial(2000), driven("1000 km"), buses=[moved], routes=[route(), route(id="R2", sfc=sfc)])

    assert outcome.requirements["odometers_against_logs"]["tonnes_at_stake"] == (tonnes and near(tonnes))


def invoiced(*deliveries, fuel=None, **keys):
    gas = GAS | {"deliveries": [{"date": day, "quantity": quantity} for day, quantity in deliveries]}
    return Outcome(bus_line(fuel=fuel or [filled("10 t")], fuels=[DIESEL, gas], **keys))


@pytest.mark.parametrize(
    ("metered", "standing", "unmetered"),
    [(9.8, "met", 0.2), (9.79, "unmet", 0.21), (10.2, "met", 0), (10.21, "unmet", 0)],
)
def test_metered_lng_may_be_2_percent_from_its_invoices(metered, standing, unmetered):
    outcome = invoiced(("2021-12-31", "10 t"), ("2022-01-01", "5 t"), fuel=[filled(f"{metered} t")])
    requirement = outcome.requirements["lng_against_invoices"]

    assert (requirement["standing"], requirement["tonnes_at_stake"]) == (standing, near(unmetered * GAS_CO2))
    assert "that counts" not in outcome.remarks("lng_against_invoices")


def test_lng_that_is_spread_over_days_outside_the_service_is_not_metered():
    outcome = invoiced(("2021-06-01", "36.5 t"), fuel=[filled("36.5 t")], buses=[bus(in_service="2021-02-01")])
    requirement = outcome.requirements["lng_against_invoices"]

    assert (requirement["standing"], requirement["tonnes_at_stake"]) == ("unmet", near(3.1 * GAS_CO2))
    assert "that counts from 1 Jan 2021 to 31 Dec 2021 is 1,670 GJ" in outcome.remarks("lng_against_invoices")


@pytest.mark.parametrize("early", ["2021-01", "2021-01-31"])
def test_lng_that_is_wholly_from_before_the_service_is_metered(early):
    fuel = [filled("1 t", early), filled("9 t", "2021-02..2021")]
    outcome = invoiced(("2021-06-01", "10 t"), fuel=fuel, buses=[bus(in_service="2021-02-01")])

    assert outcome.standing("lng_against_invoices") == "met"


@pytest.mark.parametrize(
    ("delivered", "metered", "said"),
    [
        ("9 m3", filled("10 t"), "cannot be compared"),
        ("10 t", filled("9 m3"), "cannot be compared"),
        ("10 t", filled("10 t", "2022"), "no LNG readings"),
    ],
)
def test_what_cannot_be_compared_is_open(delivered, metered, said):
    [point] = invoiced(("2021-06-01", delivered), fuel=[metered]).points("lng_against_invoices")

    assert (point["standing"], said in point["message"]) == ("open", True)


TESTED = {"ncv": "50 GJ/t", "ef": "56 t/TJ"}
FROM_INVOICES = {"ncv": {"kind": "invoice"}}


@pytest.mark.parametrize(
    ("values", "sources", "standing", "said"),
    [
        ([TESTED, TESTED], {}, "met", ""),
        ([{}, {}], {}, "met", ""),
        ([{}], {"ncv": {"kind": "national", "reason": "There are no tests."}}, "met", ""),
        ([], {}, "met", ""),
        ([TESTED, {"ncv": "50 GJ/t"}], {}, "unmet", "no CO₂ factor for 1 delivery, the first on 2 Jun"),
        ([{}, {}], FROM_INVOICES, "unmet", "no calorific value for 2 deliveries, the first on 1 Jun"),
        ([], FROM_INVOICES, "open", "no delivery with a calorific value"),
    ],
)
def test_measured_values_are_needed_for_every_delivery(values, sources, standing, said):
    deliveries = [{"date": f"2021-06-0{day}", "quantity": "5 t"} | each for day, each in enumerate(values, start=1)]
    outcome = Outcome(bus_line(fuels=[DIESEL, GAS | {"deliveries": deliveries, "sources": sources}]))

    assert (outcome.standing("values_of_deliveries"), said in outcome.remarks("values_of_deliveries")) == (
        standing,
        True,
    )


@pytest.mark.parametrize(
    "requirement", ["odometers", "odometers_against_logs", "lng_against_invoices", "one_type_of_bus"]
)
def test_what_may_be_explained(requirement):
    assert line(buses=[bus(), other_type()], **explained(requirement)).standing(requirement) == "explained"
