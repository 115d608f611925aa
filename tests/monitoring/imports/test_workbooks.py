"""Several sheets as one import, in pages and the API, and the starter workbooks. All the data is made up."""

import io
import re
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from python_calamine import CalamineWorkbook

from methodologies.registry import METHODOLOGIES
from tests.cases import case
from tests.monitoring.imports.files import xlsx
from tests.pages import controls, send, text_of
from tests.people import Partner

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
BUSES = [f"B{number}" for number in range(1, 41)]
FLEET = [
    ["Fleet no", "Route no", "Seats", "Engine (kW)", "A/C", "Commissioned"],
    *([bus, 10 + at % 4, 82, 191, "Y", date(2013, 1, 1)] for at, bus in enumerate(BUSES)),
]


def blank(owner, name, *kept, **changes):
    """The project of a worked case, with nothing in it but its details and the `kept` sections."""
    document = {
        key: value if key in kept or key == "crediting_period" or not isinstance(value, list | dict) else []
        for key, value in case(name).items()
        if key != "bus_lifetime"
    }
    return Partner(owner, owner.imports(document | changes))


def across(year, value, assets=BUSES):
    return [["Bus", *(f"{month} {year}" for month in MONTHS)], *([asset, *[value] * 12] for asset in assets)]


def own_workbook(year):
    fills = [[date(year, month, 15), bus, 1500] for bus in BUSES for month in range(1, 13)]
    return xlsx(Fleet=FLEET, km=across(year, 5000), LNG=[["Date", "Bus", "Quantity (kg)"], *fills])


def upload(api, files):
    uploads = [SimpleUploadedFile(name, content) for name, content in files.items()]
    return api.member.browser().post(f"/projects/{api.project.pk}/imports/", {"files": uploads}, follow=True)


def typed(page, values):
    """Fill in the preview's fields, each named by the end of its name. A pair is a number and its unit."""
    names, changes = re.findall(r' name="(values-[^"]+)"', page.text), {}
    for end, value in values.items():
        name = next(name for name in names if name.endswith(end))
        changes |= {name: value[0], f"{name}-unit0": value[1]} if isinstance(value, tuple) else {name: value}
    return changes


@pytest.mark.parametrize("kept", [("fuels", "periods"), ()])
def test_a_fleets_own_workbook_reaches_its_claim_with_one_form_and_the_next_years_asks_nothing(owner, kept):
    api = blank(owner, "buses-one-route", *kept)
    page = upload(api, {"depot.xlsx": own_workbook(2013)})
    assert "4 new routes" in text_of(page)
    assert "suggested from the buses in your file" in text_of(page)
    assert "Store the import" not in text_of(page)
    values = {
        "-kind": "existing",
        "operational": ("40", "L/100km"),
        "data_year": "2011",
        "replaced_bus_age": "5",
        "mean_age": "6",
        "density": ("0.8", "kg/L"),
    }
    page = send(page, action="update", **typed(page, values))
    # 2,400,000 km x 0.00032 t/km x 41.4 GJ/t x 0.0726 t/GJ x 0.99^2 = 2,262.40; 720 t x 46.5 x 0.0543 = 1,817.96.
    assert "Claim after storing 444 t" in text_of(page)
    assert re.search("The claim (is now|went from 0 t to) 444 t", text_of(send(page, action="store")))
    assert (api.claims(), api.project.changes.count()) == ([444], 2)

    page = upload(api, {"depot 2014.xlsx": own_workbook(2014)})
    assert "What the claim also needs" not in text_of(page)
    assert controls(page)["periods-0-end"] == ["2014-12-31"]
    send(page, action="store")
    assert api.claims() == [444, 421]  # 2,262.40 x 0.99 - 1,817.96

    for item in api.listed("imports"):
        api.post(f"imports/{item['id']}/undo/")
    assert (api.listed(), api.listed("buses"), api.listed("routes")) == ([], [], [])


def filled_in(starter, sheets):
    """The starter with rows added. A row has its cells by the start of their headings, or else from the left."""
    book, filled = CalamineWorkbook.from_filelike(io.BytesIO(starter)), {}
    for name in book.sheet_names:
        rows = book.get_sheet_by_name(name).to_python()
        if name in sheets:
            headings, top = (rows[0], 1) if rows[0][-1] else (rows[1], 2)
            rows = rows[:top]
            for row in sheets.pop(name):
                cells = dict(enumerate(row))
                if isinstance(row, dict):
                    cells = {[own.startswith(start) for own in headings].index(True): row[start] for start in row}
                rows.append([cells.get(at) for at in range(len(headings))])
        filled["hidden" if name == "Choices" else name] = rows
    assert not sheets, book.sheet_names
    return xlsx(**filled)


def years(asset, first, *cells):
    return [[asset, date(year, 1, 1), date(year, 12, 31), *rest] for year, rest in enumerate(cells, first)]


DIESEL = {"Id": "diesel", "Type": "Gas/Diesel Oil", "Density": 0.8}
VEHICLES = {
    "Vehicles": [{"Id": "E1", "Group": "buses", "First day": date(2023, 1, 1)}],
    "Fuels": [DIESEL],
    "Grids": [["grid", 0.5]],
    "Distance": [["E1", *[5000] * 12]],
    "Electricity": [["E1", *[5500] * 12]],
}
GROUP = {"Id": "buses", "Kind": "Electric", "Grid": "grid", "Baseline vehicle: Fuel": "diesel"}
GROUP["Baseline vehicle: Consumption"] = 43.75  # L/100km, which is 0.35 kg/km
STARTERS = {
    # 120,000 km x 0.00032 t/km x 41.4 GJ/t x 0.0726 t/GJ x 0.99^2 = 113.12; 36 t x 46.5 x 0.0543 = 90.90.
    "buses": (
        ("buses-one-route", {}, 22),
        {
            "Buses": [[bus, date(2013, 1, 1), "12", 82, 191, "Yes", 5] for bus in ("B1", "B2")],
            "Routes": [["12", "Existing", "diesel", 80, 180, "Yes", 40, 2011, 12]],
            "Fuels": [DIESEL, {"Id": "lng", "Type": "Natural Gas"}],
            "Lifetime of baseline buses": [[6]],
            "Distance": [[bus, *[5000] * 12] for bus in ("B1", "B2")],
            "Fuel lng": [[bus, *[1500] * 12] for bus in ("B1", "B2")],
        },
    ),
    # 60,000 km x 0.00035 t/km x 43 GJ/t x 0.0741 t/GJ x 0.99^2 = 65.58; 66 MWh x 0.5 / (1 - 0.2) = 41.25.
    "vehicles 16": (
        ("vehicles-v16-one-bus", {}, 24),
        VEHICLES
        | {
            "Vehicle groups": [
                GROUP
                | {"Baseline vehicle: Capacity": 80, "Baseline vehicle: Rated": 180, "Baseline vehicle: Year": 2021}
                | {"Baseline vehicle: Basis": "Public statistics (para 39)", "Project vehicle: Capacity": 70}
                | {"Project vehicle: Rated": 200, "Project vehicle: Urban electricity": 1}
            ]
        },
    ),
    # 60,000 km x 0.00035 t/km x 43 GJ/t x 0.0741 t/GJ = 66.91; 66 MWh x 0.5 = 33.
    "vehicles 12": (
        ("vehicles-v16-one-bus", {"methodology_version": None, "fuels": [{"id": "diesel", "type": "diesel"}]}, 33),
        VEHICLES | {"Vehicle groups": [GROUP]},
    ),
    # The same output as before: 10,000 GJ of diesel x 0.0741 = 741; 9,900 GJ of gas x 0.0561 = 555.39.
    "fuel switch": (
        ("vehicles-v16-one-bus", {"methodology": "AMS-III.B", "methodology_version": None}, 185),
        {
            "Processes": [["boiler", date(2023, 1, 1)]],
            "Fuels": [DIESEL, {"Id": "gas", "Type": "Natural Gas"}],
            "Output": years("boiler", 2020, *[(8000, "GJ")] * 4),
            "Fuel use": years("boiler", 2020, *[("diesel", 10000, "GJ")] * 3, ("gas", 9900, "GJ")),
        },
    ),
    # (365 - 265) MWh x 0.5 t/MWh / (1 - 0.1) = 55.56. The history has 1 MWh on each day.
    "buildings": (
        ("vehicles-v16-one-bus", {"methodology": "AMS-II.E", "methodology_version": None}, 55),
        {
            "Buildings": [["Hall", "Retrofit", "grid", date(2023, 1, 1), 1, "electricity"]],
            "Grids": [["grid", 0.5]],
            "Electricity": years("Hall", 2020, [366000], [365000], [365000], [265000]),
        },
    ),
}


@pytest.mark.parametrize("name", STARTERS)
def test_a_filled_in_starter_workbook_is_stored_with_no_question(owner, name):
    (worked, changes, claim), sheets = STARTERS[name]
    document = {key: value for key, value in case(worked).items() if not isinstance(value, list | dict)} | changes
    document |= {key: case(worked)[key] for key in ("crediting_period", "periods")}
    inputs = next(one for one in METHODOLOGIES if one.text.code == document["methodology"]).inputs
    lists = {key: [] for key, field in inputs.model_fields.items() if field.is_required() and key not in document}
    api = Partner(owner, owner.imports(document | lists))
    starter = owner.browser().get(f"/projects/{api.project.pk}/imports/starter-workbook/").content
    open(f"/tmp/team/wb/{name}.xlsx", "wb").write(starter)
    b = CalamineWorkbook.from_filelike(io.BytesIO(starter)); print({n: b.get_sheet_by_name(n).to_python()[:2] for n in b.sheet_names[1:]})
    untouched = api.upload({"starter.xlsx": starter}, kind="workbook")["preview"]
    assert (untouched["effect"]["added"], untouched["questions"], untouched["warnings"]) == (0, [], [])
    item = api.upload({"starter.xlsx": filled_in(starter, dict(sheets))}, kind="workbook", store=True)
    print([(p["kind"], p.get("mapping")) for p in item["mapping"]["parts"]])
    assert item["state"] == "stored", {key: item["preview"][key] for key in ("questions", "warnings", "refusal", "rows")}
    assert api.claims() == [claim]
