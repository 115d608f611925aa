"""Late calibration, and odometers."""

from datetime import date, timedelta

import pytest

from methodologies.common.readings.odometers import faulty_readings
from tests.methodologies.rules.builders import billed, burnt, bus_line, driven, made, near, plant, shop, span
from tests.methodologies.rules.test_meters import calibration, dial, meter
from tests.methodologies.thresholds.outcomes import Outcome


def kiln(*calibrations):
    """It burns 1 TJ a day, or 56 t, through a meter whose permissible error is 2%."""
    return Outcome(plant(fuel=[burnt("365 TJ", meter="m")], meters=meter(*calibrations)))


@pytest.mark.parametrize(("found", "assumed"), [(0, 0.02), (0.0199, 0.02), (0.0201, 0.0201), (-0.03, 0.03)])
def test_the_larger_of_the_permissible_and_the_found_error_counts(found, assumed):
    outcome = kiln(calibration("2021-01-11..2022", error_found=found))

    assert outcome["project"] == near((365 + 10 * assumed) * 56)


def test_a_calibration_that_states_no_error_leaves_the_permissible_one():
    outcome = kiln(calibration("2021-01-11..2021-06"), calibration("2021-07..2022", error_found=0.5))

    assert outcome["project"] == near((365 + 10 * 0.02) * 56)
    assert not [key for key in outcome.figures if key.endswith("meter_error")]


def test_of_two_calibrations_on_one_day_the_worse_counts():
    outcome = kiln(*(calibration("2021-01-11..2022", error_found=found) for found in (0.03, 0.05, 0.04)))

    assert outcome["project"] == near((365 + 10 * 0.05) * 56)


def test_the_warning_names_the_days_and_the_direction():
    raised = kiln(calibration("2020..2021-11"))
    lowered = Outcome(plant(output=[made("1000 t", meter="m")], meters=meter()))

    assert (raised.days("meter.late"), raised.about("meter.late")) == (span("2021-12"), "meters m calibrations")
    assert "raised by 2%" in raised.said("meter.late")
    assert "lowered by 2%" in lowered.said("meter.late")


def test_a_lapse_over_several_seasons_of_a_history_is_one_correction():
    history = [billed("1096 MWh", "2018..2020", meter="m")]
    use = [billed("1 MWh", "2021-01", meter="m")]
    meters = meter(calibration("2021", error_found=0.1))
    outcome = Outcome(shop(history, use, periods=["2021-01"], meters=meters))

    assert outcome["baseline"] == near(31 * 0.9 * 0.5)
    assert outcome.days("meter.late") == span("2018..2020-01")
    assert outcome.figure("late:2018-01-01/readings")["value"] == near(93)


def test_the_trace_has_the_late_days_apart_and_marks_the_correction_as_usual_practice():
    outcome = kiln(calibration("2020..2021-11"))

    assert outcome.figure("fuel:gas/meter:m/in:TJ/readings")["spans"] == [["2021-01-01", "2021-11-30"]]
    assert outcome.figure("late:2021-12-01/readings")["spans"] == [["2021-12-01", "2021-12-31"]]
    corrected = outcome.figure("late:2021-12-01/corrected")
    assert (corrected["value"], corrected["symbol"]) == (near(31 * 1.02), "FC_corrected")
    assert not corrected["citation"]["confirmed"]


@pytest.mark.parametrize(
    ("calibrations", "doubted"),
    [([], False), ([calibration("2021")], False), ([calibration("2021..2021-12-30")], True)],
)
def test_a_lapse_that_cannot_be_corrected_is_doubted(calibrations, doubted):
    outcome = Outcome(plant(fuel=[burnt("100 TJ", meter="m")], meters=[{"id": "m", "calibrations": calibrations}]))

    assert (outcome["project"], "data.ignored" in outcome.codes) == (near(5600), doubted)


def test_readings_on_a_route_say_so():
    outcome = Outcome(bus_line([driven("100 km", "2021-01", route="R1"), driven("200 km", "2021-02")]))

    assert outcome.figure("distance/route:R1/in:km/readings")["label"] == "Distance on route R1, as read"
    assert outcome.figure("distance/in:km/readings")["label"] == "Distance, as read"


@pytest.mark.parametrize(("second", "errors"), [(1000, set()), (999.999, {"data.odometer"})])
def test_an_odometer_may_stand_still_and_not_go_back(second, errors):
    outcome = Outcome(bus_line(dial(("2021-03-01", 1000), ("2021-03-31", second))))

    assert outcome.errors == errors
    if errors:
        assert outcome.days("data.odometer") == span("2021-03-02..2021-03-31")
        assert "from 1,000 km on 1 Mar 2021 to 999.999 km on 31 Mar 2021" in outcome.said("data.odometer")


def faulty(*values, days_apart=1):
    days = [date(2021, 1, 1) + timedelta(days=at * days_apart) for at in range(len(values))]
    return [values[at] for at in sorted(faulty_readings(days, list(values)))]


@pytest.mark.parametrize(
    ("values", "wrong"),
    [
        ([1000], []),
        ([1000, 1000, 1100], []),
        ([1000, 1100, 15, 1300], [15]),
        ([1000, 1100, 9000, 1300, 1400], [9000]),
        ([1000, 1100, 1200, 15], [15]),
        ([5000, 1100, 1200, 1300], [5000]),
        ([1000, 5000, 5100, 1100, 1200, 1300], [5000, 5100]),
    ],
)
def test_the_fewest_readings_are_blamed_for_an_odometer_that_does_not_rise(values, wrong):
    assert faulty(*values) == wrong


@pytest.mark.parametrize(
    ("values", "wrong"),
    [
        ([5000, 5100, 7100], []),
        ([5000, 5100, 7101], [7101]),
        ([5000, 5100, 5200, 5300, 7301], [7301]),
        ([3000, 5000, 5100], []),
        ([2999, 5000, 5100], [2999]),
        ([2999, 5000, 5100, 5200], [2999]),
        ([5000, 5100, 7101, 7200, 7300], []),  # in the middle, neither side can be blamed
        ([5000, 9000], []),
    ],
)
def test_a_first_or_last_reading_may_be_2000_km_a_day_away(values, wrong):
    assert faulty(*values) == wrong


@pytest.mark.parametrize(("last", "wrong"), [(25_100, []), (25_101, [25_101])])
def test_the_leap_is_measured_by_the_day(last, wrong):
    assert faulty(5000, 5100, last, days_apart=10) == wrong


def test_readings_of_one_day_are_a_day_apart():
    assert faulty(5000, 5100, 7100, days_apart=0) == []


@pytest.mark.parametrize("typed", [0, 1, 123, 1234, 12345, 123456, 9999, 99999, 999999])
def test_what_drivers_type_for_an_odometer_is_blamed_and_its_neighbour_is_not(typed):
    assert faulty(typed, typed + 500, typed + 510) == [typed]
    assert faulty(typed + 2, typed + 500, typed + 510) == []


@pytest.mark.parametrize(
    ("values", "wrong"),
    [
        ([0, 100, 110, 120], []),  # up to 100 km a day always fit
        ([0, 101, 111, 121], [0]),
        ([0, 600, 800], []),  # so does three times the usual distance
        ([0, 601, 801], [0]),
        ([0, 2000], []),  # with nothing usual, so does the farthest that a vehicle goes
        ([0, 2001], [0]),
        ([1200, 1234, 1234, 1240], []),
        ([1000, 1234, 1240, 1250, 1260], [1234]),
        ([100, 1200, 1210, 1220, 1234, 1240], []),  # only the next reading on either side has a say
        ([1210, 1220, 1234, 1240, 2000], []),
        ([1000, 1010, 1020, 1234, 1240, 1250], [1234]),
        ([1215, 1225, 1235, 1234, 1245], [1234]),
        ([1210, 1220, 1234, 1233, 1240], [1234]),
    ],
)
def test_such_a_number_is_believed_where_it_fits(values, wrong):
    assert faulty(*values) == wrong
