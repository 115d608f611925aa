"""An interval of 0 in a series of events says that the asset stood still, and makes no gap of the other days."""

import pytest

from tests.methodologies.rules.builders import (
    billed,
    building,
    burnt,
    bus_line,
    charged,
    coal,
    driven,
    errors,
    figures,
    filled,
    heated,
    made,
    near,
    periods_of,
    plant,
    served,
    shop,
    taxis,
    warnings,
)
from tests.methodologies.rules.test_vehicles_v16 import fleet

GAP, SUMMER = {"data.gap"}, "2021-05..2021-08"
AT_WORK = ("01", "02", "03", "04", "09", "10", "11", "12")


def monthly(read, quantity, **more):
    return [read(quantity, f"2021-{month}-20", **more) for month in AT_WORK]


def energy_of(kind, readings):
    """A project of each kind with these readings of energy, given as functions of what makes such a reading."""
    distance, service = monthly(driven, "3000 km"), monthly(served, "1000 km")
    return {
        "process": lambda: plant(fuel=readings(burnt), output=monthly(made, "100 t")),
        "bus": lambda: bus_line(distance, readings(filled)),
        "fleet": lambda: bus_line(distance, readings(filled, asset=None)),
        "vehicle": lambda: taxis(service, readings(charged)),
        "group": lambda: taxis(service, readings(charged, asset="taxis")),
        "vehicle, 16.0": lambda: fleet(service=service, energy=readings(charged)),
        "building": lambda: shop(use=readings(billed)),
    }[kind]()


KINDS = ("process", "bus", "fleet", "vehicle", "group", "vehicle, 16.0", "building")


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("summer", "expected"), [("0 GJ", set()), ("0.001 GJ", GAP)])
def test_only_an_interval_above_0_makes_gaps_among_events(kind, summer, expected):
    def readings(read, **more):
        return [*monthly(read, "9 GJ", **more), read(summer, SUMMER, **more)]

    assert errors(energy_of(kind, readings)) == expected


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("events", [[], ["2020-12-31"], ["2022-01-01"]])
def test_a_standstill_alone_does_not_vouch_for_days_of_work(kind, events):
    def readings(read, **more):
        return [read("0 GJ", SUMMER, **more), *(read("9 GJ", day, **more) for day in events)]

    assert "data.gap" in errors(energy_of(kind, readings))


@pytest.mark.parametrize(("later", "expected"), [([burnt("9 TJ", "2022-01-05")], set()), ([], GAP)])
def test_a_standstill_alone_where_the_other_days_have_no_output(later, expected):
    assert errors(plant(fuel=[burnt("0 TJ", SUMMER), *later], output=[])) == expected


@pytest.mark.parametrize(
    ("old_fuel", "expected"),
    [
        ([coal("300 TJ", "2019-06-01")], set()),
        ([coal("300 TJ", "2018..2020")], GAP),
        ([coal("300 TJ", "2018..2020"), coal("1 TJ", "2019-06-01")], GAP),
    ],
)
def test_an_old_fuel_that_stops_later_than_the_switch(old_fuel, expected):
    assert errors(plant(old_fuel, more=[coal("0 TJ", "2021-03..2027")])) == expected


def test_a_gap_among_bills_stays_one_beside_an_event_and_a_standstill():
    fuel = [burnt("30 TJ", "2021-01..2021-04"), burnt("0 TJ", SUMMER), burnt("30 TJ", "2021-10-01")]
    assert errors(plant(fuel=fuel)) == GAP
    assert errors(plant(fuel=[*fuel, burnt("0 TJ", "2021-09..2021")])) == set()


def test_a_standstill_in_another_unit_is_of_the_same_series():
    assert errors(plant(fuel=[*monthly(burnt, "9 TJ"), burnt("0 t", SUMMER)])) == set()


def test_a_standstill_is_no_bill_that_has_stopped():
    more = [coal("1 TJ", "2021-02-01"), coal("0 TJ", SUMMER), burnt("100 TJ", "2022"), made("1000 t", "2022")]
    _, second = periods_of(plant(more=more, periods=["2021", "2022"]))
    assert second["checks"] == []


@pytest.mark.parametrize(
    ("summer", "expected"),
    [(("0 t", "2020-05..2020-08"), set()), (("0 t", "2020-05..2020-07"), GAP), (("1 t", "2020-05..2020-08"), GAP)],
)
def test_a_history_of_dated_output_with_a_standstill(summer, expected):
    output = [made("100 t", f"2020-{month}-01") for month in AT_WORK]
    assert errors(plant(old_output=[*output, made(*summer)])) == expected


def test_a_standstill_is_no_gap_of_a_meter_in_the_history():
    output = [*(made("125 t", f"2020-{month}-01") for month in AT_WORK), made("0 t", "2020-05..2020-08")]
    file = plant([coal("100 TJ", "2020")], output)
    assert warnings(file) == {"history.partial"}
    assert figures(file)["baseline"] == near(9500)


@pytest.mark.parametrize(
    ("between", "expected"),
    [
        ([heated("0 t", "2019")], set()),
        ([heated("0 t", "2019-05..2019-08"), heated("1 t", "2019-10-01")], set()),
        ([heated("0 t", "2019..2019-12-30")], {"history.short"}),
        ([heated("1 t", "2019")], {"history.short"}),
    ],
)
def test_a_buildings_history_of_deliveries_with_a_standstill(between, expected):
    deliveries = [heated("9 t", day) for day in ("2018-03-01", "2020-03-01", "2021-03-01")]
    file = shop(more=[*deliveries, *between], buildings=[building(uses=["electricity", "gas"])])
    assert errors(file) == expected


@pytest.mark.parametrize(("standstill", "is_doubted"), [("2021-07-01..2021-07-01", True), ("2021", False)])
def test_a_standstill_that_is_a_fuels_only_reading_does_not_silently_stand_for_the_year(standstill, is_doubted):
    file = plant(more=[coal("1 TJ", "2022-03-01"), coal("0 TJ", standstill)], old_fuel=[coal("300 TJ", "2019-06-01")])

    assert ("data.standstill" in warnings(file)) is is_doubted
