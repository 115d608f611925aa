"""Sheets with a column or a sheet for each asset, and the names of fuels in headings. All the data is made up."""

from datetime import date

import pytest

from monitoring.imports.proposal.fuels import names_fuel
from monitoring.imports.vocabulary import FUEL_LABELS
from tests.monitoring.imports.files import xlsx
from tests.monitoring.imports.steps import asked, choose
from tests.monitoring.imports.test_workbooks import blank, upload
from tests.pages import send, text_of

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
    assert "Do not use them. The claim takes IPCC's default calorific value for “gas”" in page

    item = choose(api, item, "Use these calorific values")
    assert not any("NCV" in warning for warning in item["preview"]["warnings"])
    item = api.amend(item, values={"processes": {"*": {"switch_date": "2023-01-01"}}})
    assert api.store(item)["state"] == "stored"
    assert [(delivery["quantity"], delivery["ncv"]) for delivery in api.listed("deliveries")] == [
        (f"{70 * n} Sm3", f"{12 * n} MJ/Sm3") for n in (1, 2, 3)
    ]


def mill(*years):
    """A boiler that makes 1,000 t of steam a month, on coal in 2022 and then on gas. It stands still in August."""

    def sheet(year, fuel, quantity, ncv, value):
        rows = [[date(year, n, 1), *([0, None, 0] if n == 8 else [quantity, value, 1000])] for n in range(1, 13)]
        return [["Month", fuel, ncv, "Steam raised (t)"], *rows, ["Total", 11 * quantity, None, 11000]]

    gas = {f"Gas {n}": sheet(n, "Gas used ('000 Sm3)", 70, "Gas NCV (MJ/Sm3)", 36 + n - 2023) for n in years}
    coal = sheet(2022, "Coal burnt (MT)", 150, "Coal NCV (kcal/kg)", 5000)
    return {f"log {years[-1]}.xlsx": xlsx(Coal=coal, **gas)}


def at_the_mill(owner):
    fuels = [FUELS[0], {"id": "coal", "type": "sub_bituminous_coal"}]
    api = blank(owner, "vehicles-v16-one-bus", methodology="AMS-III.B", methodology_version=None, fuels=fuels)
    item = api.answer(api.upload(mill(2023), kind="workbook"), {"parts.0.amounts.0.unit": "t"})
    item = api.amend(item, values={"processes": {"*": {"switch_date": "2023-01-01"}}})
    assert asked(item) == ["parts.0.fuel_properties", "parts.1.fuel_properties"]
    return api, item


def test_calorific_values_beside_readings_are_asked_about_once_and_reach_the_claim(owner):
    api, item = at_the_mill(owner)
    assert "id" not in api.store(item)
    item = choose(api, item, "Use these calorific values", "Use these calorific values")
    assert [needed["key"] for needed in item["preview"]["needed"] if needed["section"] == "fuels"] == []
    assert api.store(item)["state"] == "stored"

    page = upload(api, mill(2023, 2024))
    assert "Output: 22,000 t from “Steam raised (t)”" in text_of(page)
    assert "Not read" not in text_of(page)
    send(page, action="store")
    assert len(api.listed("deliveries")) == 33
    # 1,650 t x 5,000 kcal/kg x 4.1868 kJ/kcal x 0.0961 t/GJ = 3,319.40 t. The gas is 770,000 Sm3 x 0.0561 t/GJ, at
    # 36 MJ/Sm3 (1,555.09 t) and then at 37 (1,598.29 t).
    assert api.claims() == [1764, 1721]


def test_calorific_values_that_are_not_used_are_warned_of_with_what_takes_their_place(owner):
    api, item = at_the_mill(owner)
    item = choose(api, item, "Do not use them", "Use these calorific values", "Use these calorific values")
    parts = [part | {"kind": "skip"} if part["kind"] == "deliveries" else part for part in item["mapping"]["parts"]]
    values = item["mapping"]["values"] | {"fuels": {"gas": {"ncv": "36.2 MJ/Sm3"}}}
    coal, gas = api.amend(item, parts=parts, values=values)["preview"]["warnings"]
    assert "is not used. The claim takes IPCC's default calorific value for “coal”" in coal
    assert "is not used. The claim takes the calorific value that is entered for “gas”" in gas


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
