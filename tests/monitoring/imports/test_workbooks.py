"""Several sheets as one import, in pages and the API, and the starter workbooks. All the data is made up."""

import io
import json
import re
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from python_calamine import CalamineWorkbook

from methodologies.registry import METHODOLOGIES
from tests.cases import case
from tests.monitoring.imports.files import xlsx
from tests.monitoring.imports.steps import quantities, sure
from tests.pages import controls, send, text_of
from tests.people import Partner

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
BUSES = [f"B{number}" for number in range(1, 41)]
HALL = (366000, 365000, 365000, 265000)  # kWh from 2020 on
TOTALS = ["Total", 1, 82, 191, "Y"]  # its 1 counts the routes, and names none
FLEET = [
    ["Fleet no", "Route no", "Seats", "Engine (kW)", "A/C", "Commissioned"],
    *([bus, 10 + at % 4, 82, 191, "Y", date(2013, 1, 1)] for at, bus in enumerate(BUSES)),
]


def blank(owner, name, *kept, **changes):
    """The project of a worked case, with nothing in it but its details and the `kept` sections."""
    worked = case(name)
    document = {key: value for key, value in worked.items() if not isinstance(value, list | dict)}
    document |= {key: worked[key] for key in ("crediting_period", *kept)} | changes
    inputs = next(one for one in METHODOLOGIES if one.text.code == document["methodology"]).inputs
    lists = {key: [] for key, field in inputs.model_fields.items() if field.is_required() and key not in document}
    return Partner(owner, owner.imports(document | lists))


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
        fitting = [name for name in names if name.endswith(end)]
        for name in fitting if isinstance(value, tuple) and "~2a" not in fitting[0] else fitting[:1]:
            changes |= {name: value[0], f"{name}-unit0": value[1]} if isinstance(value, tuple) else {name: value}
    return changes


def test_a_fleets_own_workbook_reaches_its_claim_with_one_form_and_the_next_years_asks_nothing(owner):
    api = blank(owner, "buses-one-route", "fuels", "periods")
    page = upload(api, {"depot.xlsx": own_workbook(2013)})
    assert "4 new routes" in text_of(page)
    assert "Suggested from the buses in your file" in text_of(page)
    assert "Store the import" not in text_of(page)
    assert "“Route”" not in text_of(page)  # the column "Route no" has it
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
    page = send(page, action="store", **typed(page, {"mean_age": "7"}))
    assert "Nothing is stored yet. The preview now has your changes" in text_of(page)
    assert "The claim is now 444 t" in text_of(send(page, action="store"))
    assert (api.claims(), api.project.changes.count()) == ([444], 2)

    page = upload(api, {"depot 2014.xlsx": own_workbook(2014)})
    assert "What the claim also needs" not in text_of(page)
    assert controls(page)["periods-0-end"] == ["2014-12-31"]
    send(page, action="store")
    assert api.claims() == [444, 421]  # 2,262.40 x 0.99 - 1,817.96

    for item in api.listed("imports"):
        api.post(f"imports/{item['id']}/undo/")
    assert (api.listed(), api.listed("buses"), api.listed("routes")) == ([], [], [])


def test_a_value_for_all_goes_only_where_it_is_needed_and_made_up_values_are_never_stored(owner):
    api = blank(owner, "buses-one-route")  # with no fuels and no period
    fleet = "Bus;Route;Capacity;Power (kW);AC;In service\nB1;12;82;191;yes;2013-01-01\nB2;14;82;191;yes;2013-01-01\n"
    sheet = "Bus,Month,Value\nB1,2013-01,{0}\nB2,2013-01,{0}\n"
    files = {"fleet.csv": fleet, "distance km.csv": sheet.format(60000), "LNG kg.csv": sheet.format(18000)}
    item = api.upload(files, kind="workbook", store=True)
    assert [part["kind"] for part in item["mapping"]["parts"]] == ["buses", "readings", "readings"]
    assert (item["state"], item["preview"]["made"]["routes"]) == ("needs_answer", ["12", "14"])
    assert "id" not in api.store(item)

    shared = {
        "kind": "existing",
        "baseline_fuel": "diesel",
        "baseline_bus.capacity": 80,
        "baseline_bus.power": "180 kW",
    }
    shared |= {"baseline_bus.air_conditioned": True, "sfc.identified.operational": "0.32 kg/km"}
    values = {
        "routes": {"*": shared | {"sfc.identified.data_year": 2031}, "14": {"kind": "new"}},
        "buses": {"*": {"replaced_bus_age": 5}},
        "bus_lifetime": {"*": {"mean_age": 6}},
    }
    item = api.amend(item, values=values)
    assert [question["key"] for question in item["preview"]["questions"]] == ["values.routes.sfc.identified.data_year"]
    assert "values.buses" in json.dumps(api.amend(item, values={"buses": {"*": {"colour": "red"}}}))
    values["routes"]["*"]["sfc.identified.data_year"] = 2011
    item = api.amend(item, values=values)
    item = api.amend(item, periods=[{"start": "2013-02-01", "end": "2013-01-01"}])
    assert "cannot be added" in item["preview"]["refusal"]
    item = api.amend(item, periods=None)
    assert api.store(item)["state"] == "stored"
    assert [bus.get("replaced_bus_age") for bus in api.listed("buses")] == [5, None]
    assert [(period["start"], period["end"]) for period in api.listed("periods")] == [("2013-01-01", "2013-01-31")]
    assert api.claims() == [22]  # 113.12 - 90.90, as for the starter workbook of buses below


OWN = {
    # The figures are those of the starter workbooks below.
    "vehicles": (
        {"methodology_version": None},
        {
            "Vans": [["Plate no", "Model", "Delivered"], ["E1", "Cargo", date(2023, 1, 1)]],
            "km": across(2023, 5000, ["E1"]),
            "Charging kWh": across(2023, 5500, ["E1"]),
        },
        {"-kind": "electric", "fuel": "gasoline", "consumption": ("0.35", "kg/km"), "factor": ("0.5", "t/MWh")},
        31,  # on gasoline: 60,000 km x 0.00035 t/km x 44.3 GJ/t x 0.0693 t/GJ = 64.47, less 33
    ),
    "fuel switch": (
        {"methodology": "AMS-III.B", "methodology_version": None},
        {
            "Boiler log": [
                ["Year", "Diesel (GJ)", "Natural gas (GJ)", "Steam output (GJ)"],
                *([year, 10000, 0, 8000] for year in (2020, 2021, 2022)),
                [2023, 0, 9900, 8000],
            ]
        },
        {"switch_date": "2023-01-01"},
        185,
    ),
    "buildings": (
        {"methodology": "AMS-II.E", "methodology_version": None},
        {
            "Sites": [["Building", "Address", "Retrofit date"], ["Hall", "1 High Street", date(2023, 1, 1)]],
            "Bills": [
                ["Building", "From", "To", "Electricity (kWh)"],
                *(["Hall", date(year, 1, 1), date(year, 12, 31), use] for year, use in enumerate(HALL, 2020)),
            ],
        },
        {"-kind": "retrofit", "service_level": "100", "uses": ["electricity"], "factor": ("0.5", "t/MWh")},
        55,
    ),
}


@pytest.mark.parametrize("name", OWN)
def test_other_methodologies_own_workbooks_need_one_form(owner, name):
    changes, sheets, values, claim = OWN[name]
    api = blank(owner, "vehicles-v16-one-bus", **changes)
    page = upload(api, {"data.xlsx": xlsx(**sheets)})
    page = send(page, action="update", **typed(page, values))
    send(page, action="store")
    assert api.claims() == [claim]


def test_sheets_that_share_readings_count_them_once_and_a_correction_spares_the_other_sheet(buses):
    def workbook(distance):
        return xlsx(km=across(2022, distance, ["B1"]), **{"LNG (kg)": across(2022, 400, ["B1"])})

    sure(buses, {"log.xlsx": workbook(1000)}, kind="workbook")
    item = buses.upload({"log.xlsx": workbook(1100)}, kind="workbook")
    item = buses.store(buses.answer(item, {"parts.0.stored": "replace"}))
    assert sorted(quantities(buses)) == ["1100 km"] * 12 + ["400 kg"] * 12

    long = [["Bus", "Month", "Distance (km)"], ["B2", "2022-01", 7], ["B2", "2022-02", 7]]
    item = buses.upload({"b.xlsx": xlsx(km=across(2022, 7, ["B2"]), Again=long)}, kind="workbook", store=True)
    assert (item["state"], item["preview"]["effect"]["added"]) == ("ready", 12)
    assert "“Again” has 2 readings that “km” has too" in item["preview"]["warnings"][0]


def test_a_chosen_list_of_assets_gets_its_routes_and_its_sheet_has_pages_of_its_own(api):
    files = [
        SimpleUploadedFile("depot.xlsx", xlsx(Fleet=[FLEET[0], ["N1", 99, *FLEET[1][2:]], TOTALS], km=across(2013, 1)))
    ]
    browser = api.member.browser()
    page = browser.post(f"/projects/{api.project.pk}/imports/", {"files": files, "kind": "buses"}, follow=True)
    assert "New route 99" in text_of(page)
    assert "Not recognised" in text_of(page)
    address = page.wsgi_request.path
    assert "Back to the whole import" in text_of(browser.get(f"{address}?sheet=1"))
    page = send(browser.get(f"{address}columns/?sheet=1"), roles__C="")
    assert "Or take “Capacity” from a column" in text_of(page)
    page = send(page, action="update", **{"columns-0-capacity": "Seats", "kinds-1": "skip"})
    assert "“Seats” as capacity" in text_of(page)
    assert "Not recognised" not in text_of(page)


def test_a_single_list_says_once_what_will_block_the_result(api):
    rows = "".join(f"N{number},12,82,191,yes,2013-01-01\n" for number in range(40))
    item = api.upload(f"Id,Route,Capacity,Power (kW),AC,In service\n{rows}", kind="buses")
    blockers = api.get(f"imports/{item['id']}/").json()["preview"]["forecast"]["blockers"]
    assert [blocker["title"] for blocker in blockers] == ["“Age of the bus that it replaced” is missing for 40 buses"]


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
            "Routes": [["12", "Existing", "diesel", 80, 180, "Yes", 40, None, 2011, 12]],
            "Fuels": [DIESEL, {"Id": "LNG", "Type": "Natural Gas"}],
            "Lifetime of baseline buses": [[6]],
            "Distance": [[bus, *[5000] * 12] for bus in ("B1", "B2")],
            "Fuel LNG": [[bus, *[1500] * 12] for bus in ("B1", "B2")],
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
            "Electricity": years("Hall", 2020, *([use] for use in HALL)),
        },
    ),
}


@pytest.mark.parametrize("name", STARTERS)
def test_a_filled_in_starter_workbook_is_stored_with_no_question(owner, name):
    (worked, changes, claim), sheets = STARTERS[name]
    api = blank(owner, worked, "periods", **changes)
    starter = owner.browser().get(f"/projects/{api.project.pk}/imports/starter-workbook/").content
    untouched = api.upload({"starter.xlsx": starter}, kind="workbook")["preview"]
    assert (untouched["effect"]["added"], untouched["questions"], untouched["warnings"]) == (0, [], [])
    item = api.upload({"starter.xlsx": filled_in(starter, dict(sheets))}, kind="workbook", store=True)
    assert item["state"] == "stored", {
        key: item["preview"][key] for key in ("questions", "warnings", "refusal", "rows")
    }
    assert api.claims() == [claim]


def test_one_month_of_readings_starts_no_period_unless_the_user_ticks_it(owner):
    api = Partner(owner, owner.imports("buses-one-route"))
    january = [["Bus", "Month", "km", "LNG (kg)"], *([bus, "Jan 2014", 5000, 1500] for bus in ("B1", "B2"))]

    page = upload(api, {"january.xlsx": xlsx(January=january)})
    assert (controls(page)["periods-0-end"], "periods-0-add" in controls(page)) == (["2014-01-31"], False)
    send(send(page, action="update", periods__0__add="on"), action="store")

    assert [period["end"] for period in api.listed("periods")] == ["2013-12-31", "2014-01-31"]


VANS_AND_CARS = [
    ["Fleet no.", "Plate", "Type", "Battery (kWh)", "In service", "Replaced vehicle", "Old fuel", "Old L/100km"],
    *([f"V{at}", f"K {at}", "Van", 50.3, date(2023, 1, at), "Hiace", "Diesel", 9.8] for at in (1, 2, 3)),
    *([f"C{at}", f"L {at}", "Car", 40, date(2023, 2, at), "Axio", "Petrol", 6.9] for at in (1, 2)),
]


@pytest.mark.parametrize(
    ("name", "rows", "kind"),
    [
        ("Fleet list", VANS_AND_CARS, "vehicles"),
        ("EV register", VANS_AND_CARS, "vehicles"),
        (
            "Fleet Jan",
            [["Vehicle", "Month", "Charged (kWh)"], ["V1", "Jan 2023", 5], ["V2", "Jan 2023", 6]],
            "readings",
        ),
    ],
)
def test_a_sheet_named_like_a_list_is_one_unless_it_has_a_months_readings(owner, name, rows, kind):
    item = blank(owner, "vehicles-v16-one-bus").upload({"a.xlsx": xlsx(**{name: rows})}, kind="workbook")
    assert item["mapping"]["parts"][0]["kind"] == kind


def test_a_total_in_an_unread_column_is_skipped_and_an_update_is_called_a_change(api):
    rows = "Ref,Id,Route,Capacity,Power (kW),AC,In service\n1,N1,12,82,191,yes,2013-01-01\nTotal,,,82,,,\n2,,12,82,,,"
    counts = api.upload(rows, kind="buses")["preview"]["rows"]
    assert (counts["accepted"], counts["skipped"], counts["rejected"]) == (1, 1, 1)
    for capacity, kind in ((70, "buses"), (71, "workbook")):
        sure(api, {"seats.csv": f"Id,Capacity\nB1,{capacity}\n"}, kind=kind)
        assert api.project.changes.latest("revision").summary == "Changed 1 bus from seats.csv"


def shown_in(page, end):
    return [value for name, value in controls(page).items() if name.startswith("values-") and name.endswith(end)]


def test_each_groups_baseline_is_suggested_from_the_fleets_columns_and_counts_once_it_is_sent(owner):
    api = blank(owner, "vehicles-v16-one-bus", methodology_version=None)
    page = upload(api, {"fleet.xlsx": xlsx(**{"Fleet list": VANS_AND_CARS})})
    assert "Suggested from the column “Old L/100km”" in text_of(page)
    assert "The values in “Battery (kWh)” are not read" in text_of(page)
    assert shown_in(page, "density-unit0") == [["kg/L"], ["kg/L"]]  # of both fuels, before any is sent
    page = send(page, action="update", **typed(page, {"-kind": "electric"}))
    send(page, action="store")
    assert {group["id"]: group["baseline"] for group in api.listed("vehicle_groups")} == {
        "Van": {"fuel": "diesel", "consumption": "9.8 L/100km"},
        "Car": {"fuel": "gasoline", "consumption": "6.9 L/100km"},
    }


def test_only_the_old_buses_one_economy_is_suggested_and_a_typed_one_takes_the_first_routes_unit(owner):
    api = blank(owner, "buses-one-route", "fuels")
    rows = [["A", 1, 2.6], ["B", 1, 2.6], ["C", 2, 2.4], ["D", 2, 2.9]]
    fleet = [["Fleet no", "Route", "Old bus km/l", "Economy (km/kg)", *FLEET[0][2:]]]
    page = upload(api, {"a.xlsx": xlsx(Fleet=fleet + [[*row, 3.3, *FLEET[1][2:]] for row in rows])})
    _, second = re.findall(r' name="(values-[^"]+operational)"', page.text)
    assert [shown_in(page, end) for end in ("operational", "operational-unit0")] == [[["2.6"], [""]], [["km/L"], [""]]]
    assert shown_in(page, "manufacturer") == [[""], [""]]
    page = send(page, action="update", **typed(page, {"-kind": "existing", "data_year": "2011"}), **{second: "2.8"})
    send(page, action="store")
    assert [route["sfc"]["identified"]["operational"] for route in api.listed("routes")] == ["2.6 km/L", "2.8 km/L"]


def test_each_building_is_suggested_to_use_what_it_has_readings_of_with_the_project(owner):
    api = blank(owner, "vehicles-v16-one-bus", methodology="AMS-II.E", methodology_version=None)
    sites = [["Building", "Retrofit date"], *([name, date(2023, 1, 1)] for name in ("Hall", "Gym"))]
    bills = [["Building", "From", "To", "Electricity (kWh)", "Diesel (GJ)"]]
    bills += years("Hall", 2022, (9, 5), (8, 4)) + years("Gym", 2022, (9, 5), (8, 0))
    page = upload(api, {"a.xlsx": xlsx(Buildings=sites, Bills=bills)})
    assert shown_in(page, "uses") == [["electricity", "diesel"], ["electricity"]]


def test_an_unnamed_process_gets_its_name_and_a_calorific_value_stands_in_for_a_density(owner):
    api = blank(owner, "vehicles-v16-one-bus", methodology="AMS-III.B", methodology_version=None)
    log = [["Year", "Diesel (GJ)", "Natural gas (Sm3)", "Steam output (GJ)"]]
    log += [*([year, 10000, 0, 8000] for year in (2020, 2021, 2022)), [2023, 0, 275000, 8000]]
    page = upload(api, {"a.xlsx": xlsx(Log=log)})
    assert shown_in(page, "density-unit0") + shown_in(page, "ncv-unit0") == [["kg/Sm3"], ["MJ/Sm3"]]
    values = typed(page, {"switch_date": "2023-01-01", "ncv": "36"})
    assert "up to 100 characters" in text_of(send(page, action="update", names__processes="x" * 101))
    page = send(page, action="update", names__processes="Boiler 1", **values)
    assert "What the claim also needs" not in text_of(page)
    send(page, action="store")
    assert [process["id"] for process in api.listed("processes")] == ["Boiler 1"]
    assert api.claims() == [185]  # 275,000 Sm3 x 36 MJ/Sm3 is the 9,900 GJ of the starter workbook above
