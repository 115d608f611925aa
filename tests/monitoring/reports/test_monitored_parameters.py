from dataclasses import replace
from datetime import date, timedelta

import polars as pl
import pytest

from methodologies.calculation import calculate
from methodologies.project_file import validate_project
from monitoring.examples import EXAMPLES
from monitoring.reports.contents import monitored, monthly_values
from monitoring.reports.dossier import Dossier
from monitoring.reports.frequency import write_frequency
from monitoring.reports.read_parameters import read_parameters
from tests.cases import NAMES, case, expected


def dossier_of(document, number=1):
    return Dossier.of_file(calculate(validate_project(document)), number)


def parameter_of(dossier, measure):
    return next(each for each in read_parameters(dossier) if each.measure == measure and not each.is_history)


def table_of(dossier, measure):
    return dict(monitored.ParameterTables(dossier).of_readings(parameter_of(dossier, measure))["rows"])


def column_of(dossier, measure):
    *_, table = monthly_values.by_month([parameter_of(dossier, measure)], dossier.span)
    return dict(table["rows"])


def calibrated_until_june():
    """Two buses in 2013. B1's LNG has one bill of 36.5 t on a meter whose calibration ends on 30 June."""
    document = case("buses-one-route")
    calibration = {"date": "2012-07-01", "valid_until": "2013-06-30"}
    document["meters"] = [{"id": "M", "identifier": "SN 7", "max_error": 0.02, "calibrations": [calibration]}]
    first, second = (reading for reading in document["readings"] if reading["measure"] == "fuel")
    first |= {"meter": "M", "quantity": "36.5 t"}
    second |= {"quantity": "73000 kg", "start": "2012-01-02"}  # 730 days, of which 365 are in the period
    return document


def test_a_reading_that_a_late_calibration_splits_counts_once():
    dossier = dossier_of(EXAMPLES["city-buses"](), 2)

    # 108 buses for 12 months, and the 12 of the new route for 10
    assert table_of(dossier, "fuel")["Source"].startswith("1,416 readings")
    assert table_of(dossier, "odometer")["Source"].startswith("1,416 readings")


def test_a_reading_that_a_change_of_route_splits_counts_once():
    assert table_of(dossier_of(case("buses-route-change")), "fuel")["Source"] == "1 reading, in the project file."


def test_months_and_corrections_lead_to_the_total_that_is_used():
    column = column_of(dossier_of(calibrated_until_june()), "fuel")

    # Each bus has 0.1 t a day. B1's is raised by 2% on the 184 days from 1 July.
    assert (column["Jan 2013"], column["Feb 2013"], column["Jun 2013"]) == ("6.200", "5.600", "6.000")
    assert list(column.items())[12:] == [
        ("Total as read", "73.000"),
        ("Late calibration", "+0.368"),
        ("Total used", "73.368"),
    ]


def test_a_parameters_table_joins_what_the_data_shows_and_what_the_developer_wrote():
    procedures = {"fuel": {"method": "By dispenser.", "quality": "Against invoices."}}
    dossier = dossier_of(calibrated_until_june() | {"narrative": {"procedures": procedures}})

    rows = table_of(dossier, "fuel")

    assert rows["Source"] == "2 readings, in the project file."
    assert rows["Value"]["text"] == "73.368 t"
    assert rows["Method"].startswith("By dispenser.")
    assert rows["Meters"] == "M, SN 7, permissible error 2%\nSome readings name no meter."
    assert "M: none covers 1 Jul 2013 to 31 Dec 2013." in rows["Calibration"]
    assert rows["QA/QC"].startswith("Against invoices.")
    assert "Metered LNG agrees with the invoices" in rows["QA/QC"]
    assert rows["Used for"] == "Project emissions"
    assert "By dispenser." not in table_of(dossier, "distance")["Method"]


@pytest.mark.parametrize("name", [name for name in NAMES if expected(name)[0]["status"] == "complete"])
def test_the_months_of_the_readings_add_up_to_the_sums_in_the_trace(name):
    for parameter in read_parameters(dossier_of(case(name))):
        assert sum(parameter.by_month().values()) == pytest.approx(parameter.total, rel=1e-10), parameter.name


def test_an_amount_that_the_readings_do_not_explain_gets_a_row_of_its_own():
    dossier = dossier_of(calibrated_until_june())
    readings = dossier.listing.readings.with_columns(pl.col("amount").replace("36.5", "30"))

    column = column_of(replace(dossier, list_readings=lambda: replace(dossier.listing, readings=readings)), "fuel")

    assert column["In the calculation, and in no month"] == "+6.5000"


def test_a_groups_meter_is_not_added_to_the_meters_of_its_sampled_vehicles():
    parameters = read_parameters(dossier_of(case("vehicles-v16-charging")))

    counts = {each.owner: len(each.readings) for each in parameters if each.measure == "electricity"}
    assert counts == {"group": 12, "vehicle": 39}


@pytest.mark.parametrize(
    ("gaps", "words"),
    [
        ([], "Once"),
        ([1, 1, 1], "Daily"),
        ([1, 1, 1, 3], "Mostly daily"),
        ([31, 28, 31], "Monthly"),
        ([3, 3], "One reading for 3 days"),
        ([2, 40, 11], "At intervals of 2 to 40 days"),
    ],
)
def test_the_frequency_follows_from_the_dates(gaps, words):
    days = [date(2021, 1, 1) + timedelta(sum(gaps[:count])) for count in range(len(gaps) + 1)]

    assert write_frequency(pl.DataFrame({"stream": 1, "start": days, "end": days, "is_interval": False})) == words
