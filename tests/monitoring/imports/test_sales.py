"""Importing a maker's sales, of which a month must never earn before it is over."""

import io
from datetime import date

import openpyxl
import pytest

from tests.methodologies.rules.test_vehicles_v16 import fleet, sampled
from tests.monitoring.imports.steps import asked, readings, sure
from tests.people import Partner

MONTHS = [("2021-01-31", 1200), ("2021-02-28", 950)]


def workbook():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in (["Month", "Units sold"], [date(2021, 1, 1), 1200], [date(2021, 2, 1), 950]):
        book.active.append(row)
    book.save(content)
    return {"sales.xlsx": content.getvalue()}


def sales(api):
    return [(sale["date"], sale["count"]) for sale in api.listed("sales")]


@pytest.mark.parametrize(
    ("file", "stored"),
    [
        ("Month,Units sold\nJan 2021,1200\nFeb 2021,950\n", MONTHS),
        ("Scooter sales\n\nPeriod;Sales\n2021-01;1200\n2021-02;950\nTotal;2150\n", MONTHS),
        ("Year,Month,Sold\n2021,January,1200\n2021,February,950\n", MONTHS),
        (workbook(), MONTHS),
        ("Group,Jan 2021,Feb 2021\ntaxis,1200,950\n", MONTHS),
        ("Date,Count\n2021-01-01,3\n2021-01-19,4\n", [("2021-01-01", 3), ("2021-01-19", 4)]),
        ("Year,Registrations\n2021,12000\n2022,9500\n", [("2021-12-31", 12000), ("2022-12-31", 9500)]),
    ],
)
def test_a_month_or_year_is_dated_on_its_last_day(owner, file, stored):
    api = Partner(owner, owner.imports(sampled()))

    sure(api, file, kind="sales")

    assert sales(api) == stored


def test_a_corrected_month_is_asked_about_and_not_added(owner):
    api = Partner(owner, owner.imports(sampled()))
    sure(api, "Month,Units sold\nJan 2021,1200\nFeb 2021,950\n", kind="sales")

    item = api.upload("Month,Units sold\nJan 2021,1200\nFeb 2021,990\nMar 2021,800\n", kind="sales", store=True)
    assert item["state"] == "needs_answer"
    api.store(api.answer(item, {"stored": "update"}))

    assert sales(api) == [MONTHS[0], ("2021-02-28", 990), ("2021-03-31", 800)]


def test_a_group_that_is_not_sampled_takes_no_sales(owner):
    item = Partner(owner, owner.imports(fleet())).upload("Month,Units sold\nJan 2021,1200\n", kind="sales")

    assert "only a sample is monitored" in item["preview"]["problems"][0]["reason"]


def test_version_12_has_no_sales(owner):
    api = Partner(owner, owner.imports("vehicles-sampled"))

    assert api.get("sales/").status_code == 404
    assert "sales" not in api.get("imports/kinds/").text


def test_a_month_that_stands_twice_is_asked_about(owner):
    rows = "Month,Model,Units sold\nJan 2021,A,700\nJan 2021,B,500\nFeb 2021,A,600\nFeb 2021,B,350\n"
    api = Partner(owner, owner.imports(sampled()))

    item = api.upload(rows, kind="sales", store=True)

    assert (item["state"], asked(item)) == ("needs_answer", ["doubles"])
    api.store(api.answer(item, {"doubles": "keep"}))
    assert sum(count for _, count in sales(api)) == 2150


def test_a_survey_from_a_sale_to_the_years_end_keeps_its_last_day(owner):
    api = Partner(owner, owner.imports(sampled((), ())))

    sure(api, "Vehicle,From,To,Electricity (kWh)\nV1,2021-01-31,2021-12-31,700\n")

    assert readings(api) == ["2021-01-31..2021-12-31 700 kWh"]
