"""Files that could be read as a wrong number without any fault being found."""

import pytest

from tests.cases import case
from tests.monitoring.imports.files import xlsx
from tests.monitoring.imports.test_readings import effect, stored
from tests.people import Partner

DELIVERIES = "Date,Fuel,Quantity (kg)\n"


@pytest.fixture
def campus(owner):
    return Partner(owner, owner.imports(case("buildings-campus") | {"readings": []}))


def totals(item):
    assert item["state"] in ("ready", "stored"), item["preview"]
    return [f"{each['what']} {each['amount']} {each['unit']}" for each in item["preview"]["totals"]]


def delivered(api):
    return sorted((each["date"][5:], each["quantity"]) for each in api.listed("deliveries"))


def test_a_new_title_goes_before_the_last_imports(campus):
    stored(campus, "Electricity (MWh)\nBuilding,Jan 2020,Feb 2020\nlibrary,1,2\n")

    item = campus.upload("Electricity (kWh)\nBuilding,Jan 2021,Feb 2021\nlibrary,1000,2000\n")

    assert totals(item) == ["Electricity 3000 kWh"]


def test_each_sheet_of_months_has_its_own_title(campus):
    rows = [["Building", "Jan 2020", "Feb 2020"], ["library", 1, 2]]

    item = campus.upload({"use.xlsx": xlsx(A=[["Electricity (MWh)"], *rows], B=[["Gas (m3)"], *rows])})

    assert totals(item) == ["Electricity 3 MWh", "Fuel gas 3 m3"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Building,Month,Usage (kWh),Unit\ncanteen,2021-01,100,kWh\ncanteen,2021-02,2,MWh", "100 kWh, 2 MWh"),
        (
            "Building,Month,Utility,Usage (kWh)\nlibrary,2020-01,Gas,70\nlibrary,2020-01,Electricity,10",
            "10 kWh, 70 kWh",
        ),
        ("Building,Month,Part,kWh\ncanteen,2020-01,A,1\ncanteen,2020-02,B,2\ncanteen,2020-02,Subtotal,3", "3 kWh"),
        ("Building,Year,Month,kWh\nlibrary,2020,1,1000\nlibrary,2020,Feb,200", "1200 kWh"),
        ("Building,Bill date,Period start,Period end,kWh\nlibrary,2020-02-05,2020-01-01,2020-01-31,7", "7 kWh"),
    ],
)
def test_columns_that_say_more_about_the_value(campus, text, expected):
    item = campus.upload(text)

    assert item["preview"]["rows"]["rejected"] == 0
    assert {each.split(maxsplit=each.count(" ") - 1)[-1] for each in totals(item)} == set(expected.split(", "))


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("readings", "Bus,Date,LNG at depot (kg),LNG in all (kg)\nB1,2013-01-13,10,30"),
        ("deliveries", "Date,Fuel,Gross weight (kg),Net weight (kg)\n2013-01-13,LNG,30,10"),
        ("deliveries", "Date,Fuel,Amount,Qty,Unit\n2013-01-13,LNG,300,10,kg"),
    ],
)
def test_of_two_columns_that_could_be_the_value_neither_is_assumed(api, kind, text):
    item = api.upload(text, kind=kind, store=True)

    assert [each["key"] for each in item["preview"]["questions"]] == [
        "amounts" if kind == "readings" else "fields.quantity"
    ]


@pytest.mark.parametrize(
    ("files", "warning"),
    [
        ("Distance (km)\nBus,Jan 2013,Feb 2013,Mar 2013 (est.)\nB1,3,2,1", "“Mar 2013 (est.)” is not read"),
        ("Bus,Month,km\nB1,2013-01,100\nB1,2013-02,100\nB1,2013,200", "Both would count"),
        ({"a.csv": "Bus,Month,km\nB1,2013-01,220", "b.csv": "Bus,Month,km\nB1,2013-01,225"}, "Both would count"),
    ],
)
def test_what_is_probably_not_meant_is_not_stored_unseen(api, files, warning):
    item = api.upload(files, store=True)

    assert item["state"] == "ready"
    assert warning in item["preview"]["warnings"][0]


def test_equal_files_for_different_days(api):
    stored(api, dict.fromkeys(("2013-03-04.csv", "2013-03-05.csv"), "Bus,km\nB1,10\n"))
    later = stored(api, {"2013-03-09.csv": "Bus,km\nB1,10\n"})

    stored(api, {"2013-03-09.csv": "Bus,km\nB1,11\n"}, replaces=later["id"])

    assert sorted((each["date"][-2:], each["quantity"]) for each in api.listed()) == [
        ("04", "10 km"),
        ("05", "10 km"),
        ("09", "11 km"),
    ]


def test_a_day_that_a_stored_bill_has_stays_with_it(campus):
    second = "Building,From,To,kWh\nlibrary,2020-02-13,2020-03-16,200\n"
    stored(campus, "Building,From,To,kWh\nlibrary,2020-01-14,2020-02-13,100\n")

    stored(campus, second)

    assert sorted(each["start"] for each in campus.listed()) == ["2020-01-14", "2020-02-14"]
    assert effect(campus.upload(second)) == (0, 1, 0)


def test_replacing_an_import_names_those_that_had_its_rows_too(api):
    first = stored(api, {"a.csv": "Bus,Month,km\nB1,2013-01,5\nB1,2013-02,3\n"})
    stored(api, {"b.csv": "Bus,Month,km\nB1,2013-02,3\nB1,2013-03,4\n"})

    item = api.upload("Bus,Month,km\nB1,2013-01,5\n", replaces=first["id"])

    assert item["preview"]["warnings"][0].startswith("Some rows of b.csv were not stored")


def test_a_delivery_in_two_files_is_one(api):
    row = "2013-02-20,LNG,222\n"

    stored(api, {"a.csv": DELIVERIES + row, "b.csv": f"{DELIVERIES}{row}2013-02-21,LNG,1\n"}, kind="deliveries")

    assert delivered(api) == [("02-20", "222 kg"), ("02-21", "1 kg")]


def test_a_delivery_that_moves_to_another_day_is_asked_about(api):
    text = f"{DELIVERIES}2013-01-14,LNG,20\n2013-01-20,LNG,19\n"
    stored(api, text, kind="deliveries")

    item = api.upload(text.replace("01-20", "01-21"), kind="deliveries", store=True)
    assert item["state"] == "needs_answer"
    api.store(api.amend(item, stored="replace"))

    assert delivered(api) == [("01-14", "20 kg"), ("01-21", "19 kg")]


def test_replacing_deliveries_leaves_those_of_other_imports(api):
    stored(api, f"{DELIVERIES}2013-03-14,LNG,500\n", kind="deliveries")
    second = stored(api, f"{DELIVERIES}2013-03-15,LNG,700\n", kind="deliveries")

    stored(api, f"{DELIVERIES}2013-03-14,LNG,700\n", kind="deliveries", replaces=second["id"])

    assert delivered(api) == [("03-14", "500 kg"), ("03-14", "700 kg")]
