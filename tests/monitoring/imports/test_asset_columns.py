"""Sheets with a column or a sheet for each asset, and the names of fuels in headings. All the data is made up."""

from datetime import date

import pytest

from monitoring.imports.proposal.fuels import names_fuel
from monitoring.imports.vocabulary import FUEL_LABELS
from tests.monitoring.imports.files import xlsx
from tests.monitoring.imports.steps import choose
from tests.monitoring.imports.test_workbooks import blank, upload
from tests.pages import text_of

FUELS = [{"id": "gas", "type": "natural_gas"}, {"id": "oil", "type": "residual_fuel_oil"}]


def log(columns, year=2023):
    """Three months, in which each column has its value, twice that and three times that: six times in all."""
    return [["Month", *columns], *([date(year, n, 1), *(n * value for value in columns.values())] for n in (1, 2, 3))]


def new(owner, methodology="AMS-III.B"):
    return blank(owner, "vehicles-v16-one-bus", methodology=methodology, methodology_version=None, fuels=FUELS)


def totals(item):
    parts = [part["preview"] for part in item["preview"]["parts"] if part["preview"]]
    return [(total["what"], float(total["amount"])) for part in parts for total in part["totals"]]


def test_each_boilers_columns_are_its_readings_and_what_is_not_read_is_named(owner):
    api = new(owner)
    boilers = {"B1 gas (Sm3)": 40, "B1 steam (t)": 5, "B2 gas (Sm3)": 30, "B2 steam (t)": 4}
    gas = log(boilers | {"Total gas (Sm3)": 70, "Plant steam (t)": 9, "NCV (MJ/Sm3)": 12})
    oil = log({"HFO B1 (t)": 3, "Steam B1 (t)": 5, "HFO B2 (t)": 2, "Steam B2 (t)": 4}, 2022)
    files = {"log.xlsx": xlsx(Now=gas, Before=oil)}
    item = api.upload(files, kind="workbook")
    assert item["preview"]["made"] == {"processes": ["B1", "B2"]}
    assert totals(item) == [("Fuel gas", 420), ("Output", 54), ("Fuel oil", 30), ("Output", 54)]
    page = text_of(upload(api, files))
    assert "Not read: “Total gas (Sm3)”, “Plant steam (t)” and “NCV (MJ/Sm3)”." in page
    assert "“NCV (MJ/Sm3)” is not used. The claim takes IPCC's default calorific value for “gas”" in page

    item = choose(api, item, "Yes, as deliveries of “gas”")
    assert not any("NCV" in warning for warning in item["preview"]["warnings"])
    item = api.amend(item, values={"processes": {"*": {"switch_date": "2023-01-01"}}})
    assert api.store(item)["state"] == "stored"
    assert [(delivery["quantity"], delivery["ncv"]) for delivery in api.listed("deliveries")] == [
        (f"{70 * n} Sm3", f"{12 * n} MJ/Sm3") for n in (1, 2, 3)
    ]


def test_names_that_may_be_buildings_are_asked_about_once(owner):
    api = new(owner, "AMS-II.E")
    sheets = {
        "Electricity": log({"Day Centre (kWh)": 10, "High School (kWh)": 20, "Total (kWh)": 30}),
        "Gas m3": log({"Day Centre": 1, "High School": 2}),
    }
    item = choose(api, api.upload({"bills.xlsx": xlsx(**sheets)}, kind="workbook"), "Each is a building of its own")
    item = api.amend(item)  # read again, now that each sheet has its mapping
    assert item["preview"]["made"]["buildings"] == ["Day Centre", "High School"]
    assert totals(item) == [("Electricity", 180), ("Fuel gas", 18)]


def test_sheets_with_the_same_months_are_named_after_their_assets(owner):
    sheet = log({"Furnace oil (t)": 1, "Steam (t)": 12})
    item = new(owner).upload({"log.xlsx": xlsx(**{"Boiler 1": sheet, "Boiler 2": sheet})}, kind="workbook")
    assert item["preview"]["made"] == {"processes": ["Boiler 1", "Boiler 2"]}
    assert totals(item) == [("Fuel oil", 12), ("Output", 144)]


@pytest.mark.parametrize(
    ("heading", "fuels"),
    [
        ("B1 LSFO (t)", ["residual_fuel_oil"]),
        ("PNG (Sm3)", ["natural_gas"]),
        ("Gas oil (L)", ["diesel"]),
        ("Fuel Oil (No. 2) (gal)", ["diesel"]),
        ("LP gas (kg)", ["lpg"]),
        ("Brown coal (t)", ["lignite"]),
        ("Flue gas (m3)", []),
        ("Use a year ago (kWh)", []),
    ],
)
def test_a_heading_names_only_the_fuel_with_the_longest_name(heading, fuels):
    assert [fuel for fuel, names in FUEL_LABELS.items() if names_fuel(heading, names)] == fuels
