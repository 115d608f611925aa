"""What a warning says, and what it leaves alone."""

import copy
from dataclasses import replace
from random import Random

import pytest

from methodologies import registry
from methodologies.calculation import calculate, calculate_periods
from methodologies.common.readings.totals import ListedReadings
from methodologies.lng_buses import LNG_BUSES
from methodologies.project_file import validate_project
from tests.cases import case
from tests.methodologies.data_review.believable import KINDS
from tests.methodologies.data_review.depot import BUSES, MONTHS, depot, heated_shop, reading_of
from tests.methodologies.data_review.faults import FAULTS
from tests.methodologies.rules import builders as b
from tests.methodologies.rules.test_estimates import BUSES as PLAN
from tests.methodologies.rules.test_estimates import result

MARCH = [(bus, "2021-03") for bus in BUSES]
RIGHT = b.figures(depot())["reductions"]


def only_warning(file):
    period = b.figures(file)
    [warning] = period["checks"]
    return warning, period["reductions"] - RIGHT


def test_a_month_that_is_lost_for_all_is_one_warning():
    warning, too_much = only_warning(depot(lost=MARCH))

    assert (warning["code"], warning["assets"]) == ("data.no_energy", BUSES)
    assert (warning["start"], warning["end"]) == ("2021-03-01", "2021-03-31")
    assert warning["tonnes_at_stake"] == pytest.approx(too_much, rel=0.02)


def test_a_bus_in_miles_is_told_from_its_peers():
    warning, too_much = only_warning(depot(in_miles=["B2"]))

    assert (warning["assets"], warning["wrong_unit"]) == (["B2"], {"read_as": "mi", "meant": "km"})
    assert warning["tonnes_at_stake"] == pytest.approx(too_much, rel=0.02)


def test_a_whole_fleet_in_miles_is_told_from_its_baseline():
    warning, too_much = only_warning(depot(in_miles=BUSES))

    assert "read as miles" in warning["message"]
    assert warning["tonnes_at_stake"] == pytest.approx(too_much, rel=0.02)


def test_a_decimal_slip_is_shown_in_the_users_units():
    file = depot()
    reading_of(file, "B1", "fuel", "2021-06")["quantity"] = "180 kg"

    warning, too_much = only_warning(file)

    assert "3.6 kg/100 km" in warning["message"]
    assert "36 kg/100 km" in warning["message"]
    assert warning["tonnes_at_stake"] == pytest.approx(too_much, rel=0.02)


def test_two_faults_are_two_warnings_with_the_largest_first():
    period = b.figures(depot(lost=MARCH, in_miles=["B2"]))

    first, second = period["checks"]

    assert (first["code"], second["code"]) == ("data.peers", "data.no_energy")
    assert period["tonnes_in_doubt"] == pytest.approx(period["reductions"] - RIGHT, rel=0.02)


def test_a_fault_that_lowers_the_claim_puts_none_of_it_in_doubt():
    file = depot()
    reading_of(file, "B1", "fuel", "2021-06")["quantity"] = "18000 kg"

    period = b.figures(file)

    assert [check["too_high"] for check in period["checks"]] == [False]
    assert period["tonnes_in_doubt"] == 0


def test_a_month_in_the_workshop_is_ordinary():
    file = depot(lost=[("B3", "2021-06")])
    reading_of(file, "B3", "distance", "2021-06")["quantity"] = "0 km"

    assert b.warnings(file) == set()


def test_a_fill_just_after_the_months_end_is_ordinary():
    file = depot()
    for bus in BUSES:
        reading_of(file, bus, "fuel", "2021-06")["date"] = "2021-07-01"

    assert b.warnings(file) == set()


def test_a_summer_without_heating_oil_is_ordinary():
    kilograms = {1: 900, 2: 800, 3: 700, 4: 400, 5: 200, 10: 300, 11: 500, 12: 800}
    deliveries = [
        b.heated(f"{amount + year % 7 + day} kg", f"{year}-{month:02}-{day + year % 3 + month % 4:02}", fuel="diesel")
        for year in range(2018, 2022)
        for month, amount in kilograms.items()
        for day in (3, 17)
    ]
    deliveries.append(b.heated("300 kg", "2019-06-11", fuel="diesel"))

    assert b.warnings(b.shop([], deliveries, fuels=[b.DIESEL], buildings=[b.building(uses=["diesel"])])) == set()


def test_a_lost_bill_takes_in_the_half_months_at_its_ends():
    file = heated_shop(lost=["2021-01", "2021-02", "2021-03"])
    bills = {"2021-01-01..2021-01-14": "316 GJ", "2021-01-15..2021-03-14": "0 GJ", "2021-03-15..2021-03-31": "230 GJ"}
    file["readings"] += [b.heated(quantity, days) for days, quantity in bills.items()]

    [warning] = b.figures(file)["checks"]

    assert (warning["code"], warning["start"], warning["end"]) == ("data.no_energy", "2021-01-01", "2021-03-31")
    assert warning["tonnes_at_stake"] == pytest.approx((384 + 630 + 190) * 0.056, rel=0.05)


@pytest.mark.parametrize(("last", "codes"), [(12, []), (4, ["data.no_energy"])])
def test_a_tank_cannot_last_for_many_times_its_deliveries(last, codes):
    deliveries = [
        b.heated(f"{tonnes} t", f"{year}-{month:02}-{day + year % 4:02}", fuel="coal")
        for year, tonnes in ((2018, 10), (2019, 10.2), (2020, 9.8), (2021, 8))
        for month, day in ((1, 5), (1, 22), (2, 14), (3, 3), (4, 20), (10, 9), (11, 17), (12, 2), (12, 24))
        if year < 2021 or month <= last
    ]

    checks = b.figures(b.shop(more=deliveries, buildings=[b.building(uses=["electricity", "coal"])]))["checks"]

    assert [check["code"] for check in checks] == codes
    assert all("no delivery of coal in May 2021 to Dec 2021" in check["message"] for check in checks)


def test_a_whole_fleet_in_miles_is_told_even_with_one_reading_in_kilometres():
    file = depot(in_miles=BUSES)
    reading_of(file, "B1", "distance", "2021-12")["quantity"] = "8000 km"

    assert "read as miles" in only_warning(file)[0]["message"]


def test_of_two_energies_the_one_that_has_vanished_is_named():
    [warning] = b.figures(heated_shop(unit="MJ"))["checks"]

    assert warning["about"]["field"] == "fuel.gas"
    assert "about 1,000 times too low" in warning["message"]


def test_a_slip_in_a_short_season_does_not_hide_in_its_own_scatter():
    months = {1: 1000, 2: 1010, 3: 100, 4: 990, 9: 1020, 10: 1000, 11: 985, 12: 1005}
    file = depot() | {"readings": []}
    for month in range(1, 13):
        file["readings"].append(b.driven("2800 km" if month in months else "0 km", f"2021-{month:02}"))
        file["readings"].append(b.filled(f"{months.get(month, 0)} kg", f"2021-{month:02}"))

    [warning] = b.figures(file | {"buses": file["buses"][:1]})["checks"]

    assert (warning["code"], warning["start"]) == ("data.month", "2021-03-01")


def test_a_log_that_stops_within_a_month_is_one_warning_with_the_months_after():
    file = depot(lost=[("B1", "2021-12")])
    reading_of(file, "B1", "fuel", "2021-11").update(date="2021-11-12", quantity="720 kg")

    warning, too_much = only_warning(file)

    assert "The readings stop" in warning["message"]
    assert warning["tonnes_at_stake"] == pytest.approx(too_much, rel=0.02)


def test_a_doubt_of_under_one_percent_is_in_the_table_and_needs_no_answer():
    file = depot()
    file["routes"][0]["sfc"]["identified"]["operational"] = "0.44 kg/km"
    reading_of(file, "B1", "distance", "2021-06")["quantity"] = "1400 km"
    reading_of(file, "B1", "fuel", "2021-06")["quantity"] = "150 kg"

    found = calculate(validate_project(file))

    assert found.as_json()["periods"][0]["checks"] == []
    assert [(doubt["assets"], doubt["minor"]) for doubt in found.review.table.doubts] == [(["B1"], True)]


def test_a_later_period_does_not_change_the_warnings_of_an_earlier_one():
    file = depot(lost=MARCH)
    longer = copy.deepcopy(file) | {"periods": [b.span("2021"), b.span("2022")]}
    for bus in BUSES:
        longer["readings"] += [b.driven("60000 km", "2022", bus), b.filled("30 t", "2022", bus)]

    assert b.periods_of(longer)[0]["checks"] == b.outcome(file)["checks"]


@pytest.mark.parametrize("kind", KINDS)
def test_the_review_changes_no_figure_whatever_the_faults(kind):
    for seed in range(4):
        file, chance = KINDS[kind](seed), Random(seed)
        for fault in chance.sample(FAULTS, 3):
            fault(chance, file)
        project = validate_project(file)

        reviewed, plain = calculate(project).periods, calculate_periods(project, ListedReadings(project.readings))

        assert [{name: figure.value for name, figure in period.figures.items()} for period in reviewed] == [
            {name: figure.value for name, figure in period.figures.items()} for period in plain
        ]


def test_the_order_of_the_readings_does_not_matter():
    file = depot(lost=[("B4", month) for month in MONTHS[9:10]], in_miles=["B2"])

    assert b.outcome(file | {"readings": file["readings"][::-1]})["checks"] == b.outcome(file)["checks"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"consumption": "3 kg/100km"}, "of its baseline's energy"),
        ({"baseline_consumption": "320 kg/100km"}, "baseline consumption"),
        ({"distance": "500000 km"}, "a day"),
    ],
)
def test_a_faulty_plan_is_reported_once_for_all_its_years(change, words):
    found = result(case("buses-one-route") | {"planned_buses": [PLAN | change]})

    [check] = found["estimate"]["checks"]

    assert words in check["message"]
    assert check["tonnes_at_stake"] > 0
    assert [each for each in found["periods"][0]["checks"] if each["about"]["section"] == "planned_buses"] == []


def test_peers_that_scatter_widely_do_not_hide_a_bus_at_half_their_intensity():
    file = depot()
    file["routes"][0]["sfc"]["identified"]["operational"] = "0.36 kg/km"
    for bus, times in zip(BUSES, [0.5, 1, 1, 1, 1.3, 1.4], strict=True):
        for month in MONTHS:
            reading = reading_of(file, bus, "fuel", month)
            reading["quantity"] = f"{float(reading['quantity'].split()[0]) * times:.0f} kg"

    assert [(check["code"], check["assets"]) for check in b.outcome(file)["checks"]] == [("data.peers", ["B1"])]


def test_a_methodology_without_a_profile_can_still_hold_its_energy_against_the_baseline(monkeypatch):
    def calculate_year(year):
        emissions, route = LNG_BUSES.calculate_year(year), year.project.routes[0]
        baseline = emissions.parts[0].operation.baseline_fuel
        year.check_plausible(route, baseline * 3, baseline, least_share=0.5)
        year.check_plausible(route, baseline * 2, baseline, least_share=0.5)
        return emissions

    monkeypatch.setattr(registry, "METHODOLOGIES", [replace(LNG_BUSES, profile=None, calculate_year=calculate_year)])

    [check] = b.outcome(depot(lost=MARCH))["checks"]

    assert check["code"] == "data.implausible"
    assert "only 33.3" in check["message"]
