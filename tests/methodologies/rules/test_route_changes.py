"""AMS-III.AY: buses that change route. R1's baseline burns 0.4 kg/km and R2's 0.3. A bus drives 100 km a day."""

from datetime import date

import pytest

from methodologies.calculation import calculate
from methodologies.common.days import Span
from methodologies.project_file import validate_project
from tests.methodologies.rules.builders import (
    DIESEL,
    DIESEL_CO2,
    GAS,
    GAS_CO2,
    bus,
    bus_line,
    driven,
    errors,
    figures,
    filled,
    message,
    near,
    odometer,
    refused_at,
    route,
    warnings,
)
from tests.methodologies.rules.test_requirements import requirements

LIGHT = {"control_group": {"2021": "0.3 kg/km", "2022": "0.3 kg/km"}}
ROUTES = [route(), route(id="R2", kind="new", sfc=LIGHT)]
LARGER = {"capacity": 100, "power": "200 kW", "air_conditioned": False}


def moves(*changes):
    return [{"date": day, "route": to} for day, to in changes]


JULY = moves(("2021-07-01", "R2"))  # after 181 days on R1, and for 184 on R2


def moving(changes=JULY, *readings, **keys):
    return bus_line(*readings, **{"routes": ROUTES, "buses": [bus(route_changes=changes)]} | keys)


def by_route(file, name):
    return {part["id"]: part[name] for part in figures(file)["breakdown"]}


@pytest.mark.parametrize(
    ("changes", "days_on_r2"),
    [
        (JULY, 184),
        (moves(("2021-01-01", "R2")), 365),
        (moves(("2021-12-31", "R2")), 1),
        (moves(("2022-01-01", "R2")), 0),
        (moves(("2021-07-01", "R1")), 0),
        (moves(("2021-07-11", "R1"), ("2021-07-01", "R2")), 10),
        (moves(("2021-07-01", "R2"), ("2021-08-01", "R2")), 184),
    ],
)
@pytest.mark.parametrize(
    "distance", [[driven("36500 km")], [odometer("0 km", "2020-12-31"), odometer("36500 km", "2021-12-31")]]
)
def test_an_interval_is_shared_between_the_routes_by_its_days(changes, days_on_r2, distance):
    diesel = (365 - days_on_r2) * 0.04 + days_on_r2 * 0.03

    assert figures(moving(changes, distance))["baseline"] == near(diesel * DIESEL_CO2)


def test_the_lng_follows_the_bus():
    assert by_route(moving(), "project") == {"R1": near(28 * 181 / 365), "R2": near(28 * 184 / 365)}


def test_events_count_on_the_route_of_their_day():
    trips = [driven("1000 km", "2021-07-14"), driven("2000 km", "2021-07-15")]
    file = moving(moves(("2021-07-15", "R2")), trips, [filled("300 kg", "2021-07-14"), filled("500 kg", "2021-07-15")])

    assert by_route(file, "baseline") == {"R1": near(0.4 * DIESEL_CO2), "R2": near(0.6 * DIESEL_CO2)}
    assert by_route(file, "project") == {"R1": near(0.3 * GAS_CO2), "R2": near(0.5 * GAS_CO2)}


@pytest.mark.parametrize("changes", [JULY, []])
@pytest.mark.parametrize("asset", ["B1", None])
def test_the_route_that_a_reading_names_goes_first(changes, asset):
    file = moving(changes, [driven("36500 km", route="R2")], [filled("10 t", asset=asset, route="R2")])

    assert by_route(file, "baseline") == {"R1": 0, "R2": near(10.95 * DIESEL_CO2)}
    assert by_route(file, "project") == {"R1": 0, "R2": near(28)}


@pytest.mark.parametrize(("when", "found"), [("2021-06", set()), ("2021-07", {"data.overlap"})])
def test_a_day_is_read_twice_only_on_the_route_where_the_bus_then_is(when, found):
    assert errors(moving(JULY, [driven("36500 km"), driven("500 km", when, route="R2")])) == found


@pytest.mark.parametrize(("day", "found"), [("2021-12-31", {"bus.comparable"}), ("2022-01-01", set())])
def test_a_bus_is_held_to_its_new_routes_baseline_bus_from_the_day_of_the_change(day, found):
    file = moving(moves((day, "R2")), routes=[route(), ROUTES[1] | {"baseline_bus": LARGER}])

    assert errors(file) == found
    assert requirements(file)["comparable_buses"]["standing"] == "unmet"


@pytest.mark.parametrize(("day", "found"), [("2021-01-01", set()), ("2021-01-02", {"bus.comparable"})])
def test_a_bus_is_no_longer_held_to_the_route_that_it_left(day, found):
    assert errors(moving(moves((day, "R2")), routes=[route(baseline_bus=LARGER), ROUTES[1]])) == found


def test_a_move_to_an_existing_route_needs_the_age_of_the_replaced_bus():
    newcomer = bus(route="R2", replaced_bus_age=None, route_changes=moves(("2021-07-01", "R1")))

    assert "existing route R1 from 1 Jul 2021" in message(moving(buses=[newcomer]), "data.missing")


def test_the_lifetime_ends_on_whichever_route_the_bus_is():
    file = moving(buses=[bus(route_changes=JULY, replaced_bus_age=11.25)])  # 0.75 years are 273 days

    assert by_route(file, "baseline") == {"R1": near(181 * 0.04 * DIESEL_CO2), "R2": near(92 * 0.03 * DIESEL_CO2)}


def test_two_changes_on_one_day_are_refused():
    assert refused_at(moving(JULY + moves(("2021-07-01", "R1")))) == "buses[0].route_changes[1].date"
    assert refused_at(moving(moves(("2021-07-01", "R9")))) == "buses[0].route_changes[0].route"


@pytest.mark.parametrize(("day", "is_doubted"), [("2020-12-31", True), ("2021-01-01", False)])
def test_a_change_before_the_first_day_in_service_is_doubted(day, is_doubted):
    assert ("bus.route_change" in warnings(moving(moves((day, "R2"))))) is is_doubted


def one_type(*others, distance=(), **keys):
    file = bus_line([driven("36500 km"), *distance], **{"routes": ROUTES, "buses": [bus(), *others]} | keys)
    return requirements(file)["one_type_of_bus"]["standing"]


@pytest.mark.parametrize("difference", [{"capacity": 81}, {"power": "201 kW"}, {"air_conditioned": True}])
def test_two_types_on_a_route_at_once_need_an_explanation(difference):
    explained = [{"id": "one_type_of_bus", "met": True, "justification": "The same model, with another fitting."}]

    assert one_type(bus(id="B2", **difference)) == "unmet"
    assert one_type(bus(id="B2", **difference), declarations=explained) == "explained"
    assert one_type(bus(id="B2", route="R2", **difference)) == "met"


@pytest.mark.parametrize(("first_day", "standing"), [("2021-06-30", "unmet"), ("2021-07-01", "met")])
@pytest.mark.parametrize("leaving", [{"retired": "2021-06-30"}, {"route_changes": JULY}])
def test_a_later_model_may_follow_an_earlier_one(leaving, first_day, standing):
    short_lived = bus(id="B3", in_service="2021-02-01", retired="2021-02-28")
    buses = [bus(**leaving), short_lived, bus(id="B2", capacity=84, in_service=first_day)]

    assert one_type(buses=buses) == standing


@pytest.mark.parametrize(("kilometres", "standing"), [(100, "unmet"), (0, "met")])
def test_a_bus_serves_the_route_that_its_distance_names(kilometres, standing):
    visit = driven(f"{kilometres} km", "2021-03-01", "B2", route="R1")

    assert one_type(bus(id="B2", route="R2", capacity=84), distance=[visit]) == standing


def test_two_suppliers_of_lng_are_one_fuel():
    fills = [filled("5 t"), filled("5 t", fuel="other")]
    found = requirements(bus_line(fuel=fills, fuels=[DIESEL, GAS, GAS | {"id": "other"}]))

    assert (found["one_type_of_bus"]["standing"], found["comparable_buses"]["standing"]) == ("met", "met")


def fleet(lng_of_mover):
    """Twelve buses over two years. B0 moves from R1 to R2, whose baseline is 40% lighter, on 15 May 2021."""
    light = route(id="R2", sfc={"identified": {"operational": "0.24 kg/km", "data_year": 2021}})
    buses = [bus(id=f"B{number}", route=f"R{1 + number % 2}") for number in range(12)]
    buses[0]["route_changes"] = moves(("2021-05-15", "R2"))
    distance, fuel = [], []
    for month in Span(date(2021, 1, 1), date(2022, 12, 31)).months():
        for one in buses:
            per_km = {"R1": 0.36, "R2": 0.216}[one["route"]]
            if one is buses[0]:
                per_km = lng_of_mover(month)
            distance.append(driven(f"{200 * month.days} km", f"{month.first:%Y-%m}", one["id"]))
            fuel.append(filled(f"{200 * month.days * per_km:.0f} kg", f"{month.first:%Y-%m}", one["id"]))
    file = bus_line(distance, fuel, routes=[route(), light], buses=buses, periods=("2021", "2022"))
    return calculate(validate_project(file))


def as_its_route(month):
    on_r1 = (month & Span.between(None, date(2021, 5, 14))).days
    return (0.36 * on_r1 + 0.216 * (month.days - on_r1)) / month.days


def test_the_data_review_takes_a_change_of_route_for_no_fault():
    result = fleet(as_its_route)

    assert [check.message for period in result.periods for check in period.checks] == []
    table = result.review.table
    diesel = 200 * (134 * 0.4 + 231 * 0.24) / 1000
    assert table.baseline[table.row_of["B0"], :12].sum() == near(diesel * DIESEL_CO2)
    assert table.rows[table.row_of["B0"]].group == "route R1 and route R2"


@pytest.mark.parametrize(("faulty", "lost_kg"), [("2021-03", 200 * 31 * 0.18), ("2022-09", 200 * 30 * 0.108)])
def test_the_data_review_still_finds_lost_lng_on_either_route(faulty, lost_kg):
    result = fleet(lambda month: as_its_route(month) / (2 if f"{month.first:%Y-%m}" == faulty else 1))

    [check] = [check for period in result.periods for check in period.checks]
    assert (check.assets, check.stake) == (("B0",), pytest.approx(lost_kg / 1000 * GAS_CO2, rel=0.02))
