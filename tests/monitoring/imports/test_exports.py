"""An export that is imported back changes nothing, and an edited one changes just what was edited."""

import csv
import io
import re
from contextlib import suppress
from copy import deepcopy
from datetime import date

import pytest

from frontend.addresses import address
from monitoring.imports.exporting import export_entries
from monitoring.imports.kinds import kinds_of
from monitoring.lifecycle.renaming import rename
from projects.definition import Definition
from tests.cases import NAMES, case
from tests.monitoring.imports.files import xlsx
from tests.monitoring.imports.steps import asked, choose, document, project
from tests.pages import send, text_of
from tests.people import Partner

AWKWARD_IDS = ("007", "7", "=x", "1-2", "'s-Hertogenbosch", "NA", "Total")


def rows_of(response):
    assert response.status_code == 200
    return list(csv.reader(io.StringIO(response.getvalue().decode("utf-8-sig"))))


def as_csv(rows):
    csv.writer(text := io.StringIO()).writerows(rows)
    return {"export.csv": text.getvalue()}


def as_workbook(rows):
    """As a spreadsheet saves it: whatever looks like a number or a date has become one."""

    def native(text):
        with suppress(ValueError):
            return date.fromisoformat(text) if re.fullmatch(r"\d{4}-\d\d-\d\d", text) else float(text)
        return text

    return {"export.xlsx": xlsx(Export=[list(map(native, row)) for row in rows])}


def edited(rows, row, **cells):
    """A copy of the rows. Each keyword starts a heading, with underscores for spaces."""
    rows = deepcopy(rows)
    for name, text in cells.items():
        rows[row][next(at for at, heading in enumerate(rows[0]) if heading.startswith(name.replace("_", " ")))] = text
    return rows


def effect_of(item):
    """The counts of an import that has no doubt about it."""
    preview = item["preview"]
    assert not any(doubts := [preview[key] for key in ("refusal", "questions", "warnings")]), doubts
    assert not preview["rows"]["rejected"], preview["problems"]
    return {key: count for key in ("added", "changed", "removed", "known") if (count := preview["effect"][key])}


def reasons(item):
    return [problem["reason"] for problem in item["preview"]["problems"] if not problem["skipped"]]


def entries(api, section):
    api.project.refresh_from_db()
    listed = Definition.of(api.project).entries[section].values()
    return [{key: value for key, value in entry.items() if key != "evidence"} for entry in listed]


def exported(api, section):
    api.project.refresh_from_db()
    definition = Definition.of(api.project)
    return rows_of(export_entries(api.project, definition, section, definition.listed(section)))


def exported_readings(api, **asked):
    return rows_of(api.member.browser().get(address(api.project, "readings", **asked, **{"readings-export": "csv"})))


def readings(api):
    """Each reading as the project file has it."""
    keys = "asset measure fuel gas meter route product date start end quantity excluded estimated".split()  # noqa: SIM905
    return sorted(str({key: reading[key] for key in keys if reading.get(key)}) for reading in api.listed())


def leaves(value, path=()):
    if not isinstance(value, dict | list):
        return {path: value}
    parts = value.items() if isinstance(value, dict) else enumerate(value)
    return {inner: leaf for step, part in parts for inner, leaf in leaves(part, (*path, step)).items()}


def shapes_in(source):
    """What a case has that an export must get right: its keys, without the years and positions."""
    paths = leaves({key: value for key, value in source.items() if key != "readings"})
    return {tuple(step for step in path if not str(step).isdecimal()) for path in paths if len(path) > 1}


def test_every_list_of_the_cases_comes_back_unchanged_or_with_just_its_edited_cell(owner):
    seen, edited_sections = set(), set()
    for source in sorted(map(case, NAMES), key=lambda source: -len(shapes_in(source))):
        if not (new := shapes_in(source) - seen):
            continue
        seen |= new
        api = Partner(owner, owner.imports(source | {"readings": []}))
        for section, kind in kinds_of(Definition.of(api.project)).items():
            if not (kind.model and any(section in shape[:2] for shape in new) and (before := entries(api, section))):
                continue
            rows = exported(api, section)
            item = api.upload(as_csv(rows), kind=section)
            assert effect_of(item) == {"known": len(before)}, section
            stated = [(at, field) for at, field in enumerate(kind.exported_targets) if field.measured and rows[1][at]]
            if stated and section not in edited_sections:
                edited_sections.add(section)
                at, field = stated[-1]
                rows[1][at] = re.sub(r"^[\d.]+", "1.5", rows[1][at])
                assert api.upload(as_csv(rows), kind=section, store=True)["state"] == "stored", section
                was, now = leaves(before), leaves(entries(api, section))
                [(path, value)] = now.items() - was.items()
                assert (path[1:], value, now.keys()) == (field.path, f"1.5 {was[path].split()[1]}", was.keys())
    assert edited_sections >= {"routes", "buses", "fuels", "deliveries", "grids", "vehicle_groups", "buildings"}


@pytest.fixture
def fleet(owner):
    """Buses with ids that a spreadsheet would damage, and readings of every sort."""
    source = document("buses")
    route = source["routes"][0]["id"]
    month = {"start": "2022-01-01", "end": "2022-01-31"}
    fill = {"asset": "7", "measure": "fuel", "fuel": "lng", "date": "2022-02-03", "quantity": "100.125 kg"}
    source["buses"] = [source["buses"][0] | {"id": name} for name in AWKWARD_IDS]
    source["meters"] = [{"id": "01", "max_error": 0.125}]
    source["readings"] = [
        *({"asset": name, "measure": "distance", **month, "quantity": "5000.125 km"} for name in AWKWARD_IDS),
        {
            "asset": "=x",
            "measure": "distance",
            "start": "2022-02-01",
            "end": "2022-02-01",
            "quantity": "9 km",
            "route": route,
        },
        {"asset": "007", "measure": "odometer", "date": "2022-03-31", "quantity": "61000 km", "meter": "01"},
        {"asset": "007", "measure": "fuel", "fuel": "lng", **month, "quantity": "2 t", "estimated": "=No bill"},
        {"measure": "leakage", **month, "quantity": "0.333333333333333333 t"},
        fill,
        fill,
        fill | {"meter": "01", "excluded": "Misread,\nby “day”"},
    ]
    return Partner(owner, owner.imports(source))


def test_a_list_survives_a_spreadsheet_and_a_blank_is_asked_about(fleet):
    page = address(fleet.project, "step", "assets", **{"buses-export": "csv"})
    rows, before = rows_of(fleet.member.browser().get(page)), entries(fleet, "buses")
    assert effect_of(fleet.upload(as_workbook(rows), kind="buses")) == {"known": 7}
    assert effect_of(fleet.upload(as_csv(exported(fleet, "meters")), kind="meters")) == {"known": 1}

    fleet.upload(as_workbook(edited(rows, 1, Last_day="2022-12-30")), kind="buses", store=True)
    assert entries(fleet, "buses") == [before[0] | {"retired": "2022-12-30"}, *before[1:]]

    item = fleet.upload(as_csv(rows), kind="buses", store=True)
    assert effect_of(choose(fleet, item, "Keep")) == {"known": 7}
    fleet.store(choose(fleet, fleet.upload(as_csv(rows), kind="buses"), "Remove"))
    assert entries(fleet, "buses") == before


def test_an_id_and_one_column_change_just_that_column(owner):
    source = document("buses")
    source["buses"][0] |= {"id": "007", "former_ids": ["Old"]}
    api = Partner(owner, owner.imports(source))
    first, second = entries(api, "buses")

    assert api.upload("Bus,Capacity\n7,71\nB2,72\n", kind="buses", store=True)["state"] == "stored"
    item = api.upload("Bus,Engine power (hp)\nOld,250\nB2,260\nB3,270\n", kind="buses")
    api.store(item, without_rejected=True)

    assert entries(api, "buses") == [
        first | {"capacity": 71, "power": "250 hp"},
        second | {"capacity": 72, "power": "260 hp"},
    ]
    assert reasons(item) == [
        "The project does not have this bus yet. To add it, the file needs columns for “First day in service”, "
        "“Capacity” and “Air conditioning”."
    ]


def test_a_route_takes_an_economy_and_a_grid_its_years(buses, halls):
    [route] = entries(buses, "routes")

    def consumption():
        return entries(buses, "routes")[0]["sfc"]["identified"]["operational"]

    buses.upload(f"Route,Consumption (km/L)\n{route['id']},2.5\n", kind="routes", store=True)
    assert consumption() == "2.5 km/L"
    item = buses.upload(f"Route,mpg\n{route['id']},6\n", kind="routes", store=True)
    assert list(item["preview"]["questions"][0]["options"]) == ["mi/gal_us", "mi/gal_uk"]
    buses.store(buses.answer(item, {asked(item)[0]: "mi/gal_uk"}))
    assert consumption() == "6 mi/gal_uk"

    [grid] = entries(halls, "grids")
    text = f"Grid,Emission factor 2022 (t/MWh),Emission factor 2023 (t/MWh)\n{grid['id']},0.61,0.58\n"
    halls.upload(text, kind="grids", store=True)
    assert entries(halls, "grids") == [grid | {"factors": {"2022": "0.61 t/MWh", "2023": "0.58 t/MWh"}}]


def test_an_entry_without_an_id_is_found_by_its_reference(buses):
    buses.upload("Fuel,Date,Quantity (t)\nlng,2022-01-15,18.5\nlng,2022-02-15,19.5\n", kind="deliveries", store=True)
    rows = exported(buses, "deliveries")
    copied = edited(rows, 2, Date="2022-03-15")[2]

    buses.upload(as_csv([*edited(rows, 1, Date="2022-01-16"), copied]), kind="deliveries", store=True)

    assert [entry["date"] for entry in entries(buses, "deliveries")] == ["2022-01-16", "2022-02-15", "2022-03-15"]


def test_readings_come_back_unchanged_and_an_edit_supersedes_its_own_reading(fleet):
    rows, before = exported_readings(fleet), readings(fleet)
    for files in (as_csv(rows), as_workbook(rows), as_csv([row[:-1] for row in rows])):  # the last has no references
        assert effect_of(fleet.upload(files)) == {"known": 14}

    rows = exported_readings(fleet, asset="7", measure="fuel")
    second = max(at for at, row in enumerate(rows) if not row[rows[0].index("Meter")])
    number = int(rows[second][-1].partition("-")[2])
    for value in ("110.5", "120.5"):  # the second time, the reference is to a reading that has been superseded
        item = fleet.upload(as_csv(edited(rows, second, Value=value)), store=True)
        assert (item["state"], effect_of(item)) == ("stored", {"changed": 1, "known": 2})

    now = readings(fleet)
    [new] = set(now) - set(before)
    assert (len(now), new.replace("120.5", "100.125") in now) == (14, True)
    corrections = fleet.project.streams.values_list("readings__replaces", "readings__source__name")
    assert {row for row in corrections if row[0]} == {(number, "test.json"), (15, "test.json")}
    assert effect_of(fleet.upload(as_csv(rows))) == {"known": 3}  # an old export undoes nothing


def test_an_export_from_before_a_renaming_still_corrects_its_reading(fleet):
    rows = exported_readings(fleet, asset="NA")
    bus = Definition.of(fleet.project).find("buses", "NA")
    rename(actor=fleet.member.actor, project=fleet.project, section="buses", entry=bus, new_id="N1", seen=1)
    before = readings(fleet)

    assert effect_of(fleet.upload(as_csv(rows))) == {"known": 1}
    fleet.upload(as_csv(edited(rows, 1, Value="4000")), store=True)

    assert readings(fleet) == [one.replace("5000.125", "4000") if "'N1'" in one else one for one in before]


def test_rows_of_readings_can_be_copied_excluded_and_got_wrong(fleet):
    rows = exported_readings(fleet, measure="distance", since="2022-01-01", until="2022-01-31")
    february = edited(rows, 1, Day="2022-02-02", Last_day="2022-02-28")[1]
    rows = edited(edited(edited(rows, 2, Excluded="Wrong bus"), 3, Value=""), 4, Unit="kg")
    rows = [*edited(rows, 5, Value="1"), edited(rows, 5, Value="2")[5], february]

    item = fleet.store(fleet.upload(as_csv(rows)), without_rejected=True)

    assert [(problem["row"], problem["column"]) for problem in item["preview"]["problems"]] == [
        (4, "Value"),
        (5, "Unit"),
        (6, "Export reference"),
        (9, "Export reference"),
    ]
    now = readings(fleet)
    assert [sum(text in reading for reading in now) for text in ("", "Wrong bus", "2022-02-28")] == [15, 1, 1]


def test_the_exports_of_the_last_release_are_read(fleet):
    """The texts are as that release's tables wrote them."""
    bus = entries(fleet, "buses")[1]
    buses = (
        "Id,Route,Capacity,Engine power,First day in service,Last day in service,Entry\n"
        f"'=x,{bus['route']},{bus['capacity']} passengers,{bus['power']},{bus['in_service']},,\n"
    )
    assert effect_of(fleet.upload(buses, kind="buses")) == {"known": 1}
    text = (
        "Days,Asset,Measure,Quantity,Source\n"
        "2022-02-01/2022-02-01,'=x,Distance,9 km,Version 1\n"
        "2022-03-31,007,Odometer 01,61000 km,Version 1\n"
        "2022-01-01/2022-01-31,007,Fuel “lng”,2 t Estimated: =No bill,Version 1\n"
        "2022-01-01/2022-01-31,Whole project,Leakage,0.333333333333333333 t,Version 1\n"
        '2022-02-03,7,Fuel “lng” on meter 01,"100.125 kg Left out: Misread,\nby “day”",Version 1\n'
    )
    before = readings(fleet)
    assert effect_of(fleet.upload(text)) == {"known": 5}

    fleet.upload(text.replace(",9 km", ",19 km"), store=True)

    assert readings(fleet) == sorted(reading.replace("'9 km", "'19 km") for reading in before)


def test_a_monthly_table_corrects_its_cell_and_results_are_refused(owner):
    months = [("2022-01-01", "2022-01-31"), ("2022-02-01", "2022-02-28")]
    distances = [{"measure": "distance", "start": start, "end": end, "quantity": "5000 km"} for start, end in months]
    fills = [{"measure": "fuel", "fuel": "lng", "date": f"2022-01-{day}", "quantity": "900 kg"} for day in (10, 20)]
    api = project(owner, "buses", readings=[{"asset": bus} | one for bus in ("B1", "B2") for one in distances + fills])

    def table(**asked):
        return owner.browser().get(address(api.project, "data", **asked))

    before = readings(api)
    assert effect_of(api.upload({"by-month.xlsx": table(export="xlsx").content}, kind="workbook")) == {"known": 6}
    lng = api.upload(as_csv(edited(rows_of(table(export="csv", show="energy")), 1, Jan="1700")))
    assert reasons(lng) == ["This figure is the sum of 2 readings. Change it in an export of the list of readings."]
    breakdown = owner.browser().get(address(api.project, "period", 1, **{"breakdown-export": "csv"}))
    for derived in (table(export="csv", show="intensity").content, breakdown.content, api.document("workbook")):
        for kind in ("readings", "workbook"):
            assert "It is an export of results" in api.upload({"export": derived}, kind=kind)["preview"]["refusal"]

    rows = edited(rows_of(table(export="csv", show="activity")), 1, Feb="5100", Mar="5200")
    assert effect_of(api.upload(as_csv(rows), store=True)) == {"added": 1, "changed": 1, "known": 3}

    own = {"asset": rows[1][0], "measure": "distance"}
    assert set(readings(api)) - set(before) == {
        str(own | {"start": "2022-02-01", "end": "2022-02-28", "quantity": "5100 km"}),
        str(own | {"start": "2022-03-01", "end": "2022-03-31", "quantity": "5200 km"}),
    }


def test_selected_readings_are_excluded_included_or_removed_as_one_version(fleet):
    browser, before, revision = fleet.member.browser(), readings(fleet), fleet.project.revision

    def page(action, **asked):
        return browser.get(address(fleet.project, f"{action}-selected-readings", **asked), follow=True)

    assert "No readings are selected" in text_of(page("remove"))
    assert "Reason for excluding them" in text_of(send(page("exclude", **{"readings-row": "1,2"})))
    send(page("exclude", **{"readings-row": "1,2"}), reason="Typed twice")
    assert sum("Typed twice" in reading for reading in readings(fleet)) == 2
    send(page("include", measure="distance", **{"readings-all": "on"}))
    assert readings(fleet) == before
    send(page("remove", asset="7", **{"readings-all": "on"}))
    assert readings(fleet) == [reading for reading in before if "'7'" not in reading]
    fleet.project.refresh_from_db()
    assert fleet.project.revision == revision + 3
