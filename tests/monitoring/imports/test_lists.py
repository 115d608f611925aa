"""Importing assets, comparison buildings and deliveries, and the templates of all kinds."""

import csv
import io
import re
from datetime import date

import pytest

from monitoring.imports.kinds import kinds_of
from projects.definition import Definition
from tests.cases import case
from tests.methodologies.rules.builders import taxis
from tests.monitoring.imports.files import xlsx
from tests.people import Partner

BUSES = "Fleet No,Passengers,Power (hp),Air conditioning,In service\nB1,82,250,Y,13/01/2013\nB3,80,240,no,01/02/2013\n"
DELIVERIES = "Date,Fuel,Quantity,Unit,Calorific value (GJ/t)\n2013-01-13,LNG,12.5,t,49.1\n2013-02-13,LNG,9000,kg,\n"


@pytest.mark.parametrize(("answer", "power"), [("update", "250 hp"), ("add", "191 kW")])
def test_a_list_of_buses_with_one_that_is_stored(api, answer, power):
    item = api.upload(BUSES, kind="buses")
    assert [each["key"] for each in item["preview"]["questions"]] == ["stored"]

    api.store(api.amend(item, stored=answer))

    first, _, new = api.listed("buses")
    assert (first["power"], first["replaced_bus_age"]) == (power, 5)
    assert (new["route"], new["in_service"], new["air_conditioned"]) == ("12", "2013-02-01", False)
    assert new["evidence"][0]["name"] == "export.csv"


def test_a_row_that_the_project_would_refuse_is_rejected_in_its_column(api):
    rows = "B4,0,250,Y,13/01/2013\nB5,80,250,Y,13/01/2012\nB6,80,250,perhaps,13/01/2013\nB3,80,,Y,13/01/2013\n"

    problems = api.upload(BUSES + rows + "B1,1,1,Y,13/01/2013\n", kind="buses")["preview"]["problems"]

    assert [(each["row"], each["column"]) for each in problems] == [
        (2, "Fleet No"),
        (4, "Passengers"),
        (5, "In service"),
        (6, "Air conditioning"),
        (7, "Power (hp)"),
        (8, "Fleet No"),
    ]


def test_deliveries_twice_and_corrected(api):
    first = api.upload(DELIVERIES, kind="deliveries", store=True)
    assert api.upload(DELIVERIES.replace("12.5", "12.50"), kind="deliveries")["preview"]["effect"]["known"] == 2

    corrected = DELIVERIES.replace("12.5", "13.5").replace("02-13", "02-14")
    assert api.upload(corrected, kind="deliveries", store=True)["state"] == "needs_answer"
    api.upload(corrected, kind="deliveries", replaces=first["id"], store=True)

    assert [(each["date"], each["quantity"], each.get("ncv")) for each in api.listed("deliveries")] == [
        ("2013-01-13", "13.5 t", "49.1 GJ/t"),
        ("2013-02-14", "9000 kg", None),
    ]


def test_comparison_buildings_from_a_citys_register(owner):
    api = Partner(owner, owner.imports(case("buildings-new-office") | {"comparison_buildings": []}))
    gas = api.listed("fuels")[0]["id"]
    register = (
        "BuildingID,PropertyType,YearBuilt,GFA (ft2),Electricity(kWh),NaturalGas(therms)\n"
        '1,Large Office,2012,"88,434","1,156,514.25",0\n'
        '2,Hotel,2012,"9,000",500,7\n3,Large Office,2013,"9,000",500,NULL\n'
    )
    item = api.upload(register, kind="comparison_buildings")
    same = {"district": "Centre", "socioeconomic_class": "middle", "hdd": "2500", "cdd": "0", "registered": "no"}
    fields = item["mapping"]["fields"] | {key: {"value": value} for key, value in same.items()}
    fields["first_occupied"] = fields["built"]
    fields["category"] |= {"labels": {"Large Office": "office"}, "skip_others": True}

    item = api.store(api.amend(item, fields=fields), without_rejected=True)

    assert item["preview"]["rows"] == {"read": 3, "accepted": 1, "rejected": 1, "skipped": 1}
    [building] = api.listed("comparison_buildings")
    assert (building["floor_area"], building["built"], building["fuels"]) == (
        "88434 ft2",
        "2012-01-01",
        {gas: "0 therm"},
    )


def _written(rows, separator=",", cell=lambda text: text):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows([map(cell, row) for row in rows])
    return text.getvalue()


def _dated(form):
    return lambda text: re.sub(r"^\d{4}-\d\d-\d\d$", lambda day: format(date.fromisoformat(day[0]), form), text)


def _numbered(marks):
    return lambda text: (
        f"{float(text):,}".translate(str.maketrans(",.", marks)) if re.fullmatch(r"\d+\.\d+", text) else text
    )


def _native(text):
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        return date.fromisoformat(text)
    return float(text) if re.fullmatch(r"[\d.]+", text) else text


RESAVED = {
    "UTF-16": lambda rows: _written(rows, "\t").encode("utf-16"),
    "German": lambda rows: _written(rows, ";", lambda text: _dated("%d.%m.%Y")(_numbered(".,")(text))),
    "American": lambda rows: _written(rows, ",", lambda text: _dated("%m/%d/%y")(_numbered(",.")(text))),
    "words": lambda rows: _written(rows, "|", _dated("%d %B %Y")),
    "capitals": lambda rows: _written([[cell.upper() for cell in rows[0]], *rows[1:]]),
    "titles": lambda rows: _written([["Our data"], ["Printed", "2024-01-05"], [], *rows, []]),
    "workbook": lambda rows: xlsx(Data=[list(map(_native, row)) for row in rows]),
}


@pytest.mark.parametrize(
    "name", ["buses-one-route", "vehicles-mixed-fleet", "switch-corn-mill", "buildings-supermarkets"]
)
def test_each_template_gives_the_same_rows_however_it_is_saved(owner, name):
    document = case(name) | {"readings": []}
    document.setdefault("fuels", [{"id": "gas", "type": "natural_gas"}])
    api = Partner(owner, owner.imports(document))

    def read(kind, content):
        item = api.upload({"template.csv": content}, kind=kind)
        found = item["preview"]
        totals = [total | {"columns": []} for total in found["totals"]]  # the headings are as the file spells them
        return item["state"], found["rows"], found["first"], found["last"], totals, found["entries"]

    for kind in kinds_of(Definition.of(api.project)):
        content = api.get(f"imports/kinds/{kind}/template/").content
        if content.count(b"\n") == 1:  # it has headings, and no made-up rows
            assert kind not in ("readings", "buses", "vehicles", "buildings", "deliveries")
            continue
        rows, clean = list(csv.reader(io.StringIO(content.decode("utf-8-sig")))), read(kind, content)
        assert (clean[0], clean[1]["accepted"]) == ("ready", len(rows) - 1), kind
        assert {way for way, save in RESAVED.items() if read(kind, save(rows)) != clean} == set(), kind


@pytest.mark.parametrize(
    ("heading", "cell", "fraction", "warned"),
    [
        ("Max error", "0.02", 0.02, False),
        ("Max error", "1,5 %", 0.015, False),
        ("Max error", "0.5", 0.5, True),
        ("Max error (%)", "0.05", 0.05, True),
    ],
)
def test_a_fraction_or_a_percentage(api, heading, cell, fraction, warned):
    item = api.store(api.upload(f"Id;{heading}\nM9;{cell}\n", kind="meters"))

    assert (api.get("meters/M9/").json()["max_error"], bool(item["preview"]["warnings"])) == (fraction, warned)


def test_imports_stay_open_to_view_when_the_project_has_lost_what_they_name(owner):
    document = case("buildings-new-office") | {"programme": True}
    document["fuels"].append({"id": "peat", "type": "peat"})
    api = Partner(owner, owner.imports(document))
    items = [api.upload("Id,Peat (t)\n1,5\n2,6\n", kind=kind) for kind in ("scrapped", "comparison_buildings")]
    assert "fuels.peat" in items[1]["mapping"]["fields"]

    assert api.patch("details/", {"programme": False}, If_Match="*").status_code == 200
    assert api.delete("fuels/peat/", If_Match="*").status_code == 204

    pages = (f"/projects/{api.project.pk}/imports/{rest}" for rest in ("", *(f"{each['id']}/" for each in items)))
    assert [owner.browser().get(page).status_code for page in pages] == [200] * 3


def test_a_column_of_dates_that_is_not_read_is_a_warning(api):
    item = api.upload("Bus,Passengers,Power (kW),AC,In service,Gone\nB3,80,180,Y,2013-01-01,2015-01-01\n", kind="buses")

    assert "“Gone” are not read" in item["preview"]["warnings"][0]


@pytest.mark.parametrize(("programme", "stored"), [(True, 0), (False, None)])
def test_what_a_vehicle_replaced_is_read_only_under_a_programme(owner, programme, stored):
    api = Partner(owner, owner.imports(taxis(programme=programme)))

    api.store(api.upload("Id,In service,Units replaced\nV2,13/01/2021,0\n", kind="vehicles"))

    assert api.listed("vehicles")[1].get("units_replaced") == stored


def test_a_column_of_units_gives_each_fuel_the_unit_of_its_calorific_value(owner):
    api = Partner(owner, owner.imports("buses-one-route"))
    rows = "Id,NCV,Unit,CO2 factor (t/TJ)\ndiesel,42.5,GJ/t,74.1\nlng,22,MJ/L,56.1\n"

    api.store(api.upload(rows, kind="fuels"))

    assert [(fuel["ncv"], fuel["ef"]) for fuel in api.listed("fuels")] == [
        ("42.5 GJ/t", "74.1 t/TJ"),
        ("22 MJ/L", "56.1 t/TJ"),
    ]
