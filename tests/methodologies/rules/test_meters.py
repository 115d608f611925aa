"""Odometers and late calibration."""

import pytest

from tests.methodologies.rules.builders import (
    DIESEL_CO2,
    billed,
    burnt,
    bus_line,
    charged,
    coal,
    codes,
    driven,
    errors,
    figures,
    filled,
    made,
    near,
    odometer,
    plant,
    route,
    served,
    shop,
    span,
    taxis,
    topped_up,
    warnings,
)

PER_KM = 0.0004 * DIESEL_CO2


def kilometres(readings, **keys):
    return figures(bus_line(readings, **keys))["baseline"] / PER_KM


def dial(*pairs, **keys):
    return [odometer(f"{value} km", day, **keys) for day, value in pairs]


@pytest.mark.parametrize(
    ("readings", "expected"),
    [
        (dial(("2020-12-31", 100), ("2021-12-31", 600)), 500),
        (dial(("2021-12-31", 600), ("2020-12-31", 100)), 500),
        (dial(("2020-12-21", 0), ("2021-01-30", 400)), 300),  # 30 of 40 days
        (dial(("2021-12-30", 0), ("2022-01-03", 400)), 100),  # 1 of 4 days
        (dial(("2021-03-01", 150), ("2021-03-01", 100), ("2021-03-02", 400), ("2021-03-02", 120)), 400 - 150),
        (dial(("2021-03-01", 100)), 0),
        (dial(("2021-03-01", 100), ("2021-04-01", 100)), 0),
        (dial(("2020-11-30", 900), ("2020-12-31", 100), ("2021-01-31", 200)), 100),
        (dial(("2021-11-30", 100), ("2021-12-31", 900), ("2022-01-31", 0)), 800),
        ([odometer("1000 km", "2021-03-01"), odometer("1000 mi", "2021-04-01")], 609.344),
        (
            [odometer("0 km", "2021-03-01"), odometer("1500 km", "2021-04-01"), odometer("1000 mi", "2021-04-01")],
            1609.344,
        ),
        ([*dial(("2021-03-01", 0), ("2021-04-01", 70)), driven("9000 km"), driven("9000 km")], 70),
        ([*dial(("2023-03-01", 0)), driven("9000 km")], 0),
    ],
)
def test_odometer_distance(readings, expected):
    assert kilometres(readings) == near(expected)


@pytest.mark.parametrize(("first", "second"), [("2020-12-30", "2021-01-01"), ("2021-12-30", "2022-02-01")])
def test_step_backwards_into_the_window(first, second):
    assert errors(bus_line(dial((first, 100), (second, 99)))) == {"data.odometer"}


def test_replaced_odometer_starts_afresh():
    old = dial(("2021-01-01", 5000), ("2021-06-30", 6000), meter="old")
    new = dial(("2021-06-30", 0), ("2021-12-31", 200), meter="new")
    assert kilometres(old + new, meters=[{"id": "old"}, {"id": "new"}]) == near(1200)


def test_two_odometers_at_once_overlap():
    readings = [each for name in "ab" for each in dial(("2021-01-01", 0), ("2021-06-30", 60), meter=name)]
    assert errors(bus_line(readings, meters=[{"id": "a"}, {"id": "b"}])) == {"data.overlap"}


def test_step_lies_on_the_route_of_its_end():
    routes = [route(), route(id="R2", sfc={"control_group": {"2021": "0.8 kg/km"}})]
    readings = [*dial(("2021-01-01", 0), ("2021-02-01", 100), route="R2"), *dial(("2021-03-01", 110))]
    assert kilometres(readings, routes=routes) == near(100 * 2 + 10)


def test_odometer_replaces_service_logs():
    service = [*dial(("2020-12-31", 0), ("2021-12-31", 5000), asset="V1"), served("10000 km")]
    assert figures(taxis(service))["baseline"] == near(DIESEL_CO2 / 2)


def calibration(days, **keys):
    return {"date": span(days)["start"], "valid_until": span(days)["end"]} | keys


def meter(*calibrations):
    return [{"id": "m", "max_error": 0.02, "calibrations": list(calibrations)}]


@pytest.mark.parametrize(
    ("file", "name", "expected"),
    [
        (plant(fuel=[burnt("100 TJ", meter="m")]), "project", 5600 * 1.02),
        (plant(output=[made("1000 t", meter="m")]), "baseline", 9500 * 0.98),
        (plant(old_fuel=[coal("300 TJ", "2018..2020", meter="m")]), "baseline", 9500 * 0.98),
        (plant(old_output=[made("3000 t", "2018..2020", meter="m")]), "baseline", 9500 / 1.02),
        (bus_line([driven("1000 km", meter="m")]), "baseline", 980 * PER_KM),
        (bus_line(dial(("2021-01-01", 5000), ("2021-02-01", 6000), meter="m")), "baseline", 980 * PER_KM),
        (bus_line(fuel=[filled("10 t", asset=None, meter="m")]), "project", 28 * 1.02),
        (taxis([served("10000 km", meter="m")]), "baseline", DIESEL_CO2 * 0.98),
        (taxis(energy=[charged("2 MWh", meter="m")]), "project", 1.02),
        (shop(more=[billed("100 MWh", meter="m")]), "project", 400 + 50 * 1.02),
        (shop([billed("3000 MWh", "2018..2020", meter="m")], [billed("800 MWh", meter="m")]), "baseline", 500 * 0.98),
        (shop(more=[topped_up("1 t", "2021-05-05", gas="HFC-134a", meter="m")]), "project", 400 + 1300 * 1.02),
    ],
)
def test_uncalibrated_meter_counts_against_the_claim(file, name, expected):
    period = figures(file | {"meters": meter()})
    assert period[name] == near(expected)
    assert "meter.late" in codes(period, "warning")


@pytest.mark.parametrize(
    ("calibrations", "extra"),
    [
        ([calibration("2021")], 0),
        ([calibration("2020..2021-06"), calibration("2021-07..2022", error_found=0.5)], 0),
        ([calibration("2020..2022"), calibration("2021-03")], 0),
        ([calibration("2021..2021-12-30")], 0.02),
        ([calibration("2021-01-11..2022", error_found=0.01)], 10 * 0.02),
        ([calibration("2021-01-11..2022", error_found=0.05)], 10 * 0.05),
        ([calibration("2020..2021-11", error_found=0.5)], 31 * 0.02),
        ([calibration("2020..2021-11"), calibration("2023", error_found=0.1)], 31 * 0.1),
        (
            [calibration("2021-08..2022", error_found=0.03), calibration("2021-02..2021-06", error_found=0.1)],
            31 * 0.1 + 31 * 0.03,
        ),
    ],
)
def test_only_uncovered_days_change(calibrations, extra):
    file = plant(fuel=[burnt("365 TJ", meter="m")], meters=meter(*calibrations))
    assert figures(file)["project"] == near((365 + extra) * 56)
    assert ("meter.late" in warnings(file)) == bool(extra)


def test_events_on_the_edges_of_a_calibration():
    days = {"2021-02-28": 100, "2021-03-01": 1, "2021-03-31": 2, "2021-04-01": 200}
    fuel = [burnt(f"{amount} TJ", day, meter="m") for day, amount in days.items()]
    assert figures(plant(fuel=fuel, meters=meter(calibration("2021-03"))))["project"] == near((3 + 300 * 1.02) * 56)


def test_meter_without_a_permissible_error_is_taken_as_read():
    meters = [{"id": "m", "calibrations": [calibration("2022", error_found=0.1)]}]
    file = plant(fuel=[burnt("100 TJ", meter="m")], meters=meters)
    assert figures(file)["project"] == near(5600)
    assert warnings(file) == {"data.ignored"}
