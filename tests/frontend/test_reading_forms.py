import re
from datetime import date, timedelta

import pytest

from frontend.addresses import address
from monitoring.lifecycle.project_files import export_project
from monitoring.models import Reading
from tests.cases import case
from tests.pages import send, text_of


@pytest.fixture
def project(owner):
    document = case("buses-one-route") | {"readings": []}
    document["buses"][1]["in_service"] = "2013-03-16"
    return owner.imports(document)


def grid(owner, project, of="distance"):
    return owner.browser().get(address(project, "grid", of=of, year=2013))


def enter(page, cells, **more):
    names = {
        label: name for name, label in re.findall(r'<input id="[^"]*" name="([^"]*)"[^>]*title="([^"]*)"', page.text)
    }
    return send(page, **{names[label]: text for label, text in cells.items()}, **more)


def readings(project):
    return [tuple(each.values()) for each in export_project(project)["readings"]]


def test_a_cell_is_for_the_assets_days_in_that_month(owner, project):
    enter(grid(owner, project), {"Bus B2, 16 Mar 2013 to 31 Mar 2013": "900"}, unit="mi")

    assert readings(project) == [("B2", "distance", "2013-03-16", "2013-03-31", "900 mi")]


def test_a_blank_is_a_gap_and_a_zero_is_not(owner, project):
    saved = enter(grid(owner, project), {"Bus B1, Jan 2013": "0", "Bus B1, Feb 2013": "5"})
    assert "20 months with a gap" in text_of(saved)

    emptied = enter(saved, {"Bus B1, Feb 2013": ""})

    assert "21 months with a gap" in text_of(emptied)
    assert [reading[-1] for reading in readings(project)] == ["0 km"]


def test_one_faulty_cell_stores_nothing(owner, project):
    refused = enter(grid(owner, project), {"Bus B1, Jan 2013": "5", "Bus B1, Feb 2013": "-5"})

    assert "Bus B1, Feb 2013: A reading cannot be negative." in text_of(refused)
    assert readings(project) == []


def test_a_cell_that_two_people_fill_counts_once(owner, project):
    mine, theirs = grid(owner, project), grid(owner, project)
    enter(theirs, {"Bus B1, Jan 2013": "100"})

    conflict = enter(mine, {"Bus B1, Jan 2013": "110", "Bus B1, Feb 2013": "120"})

    assert "Bus B1, Jan 2013 – 100 km 110 km" in text_of(conflict, 409)
    send(conflict)
    assert [reading[-1] for reading in readings(project)] == ["110 km", "120 km"]


def test_an_odometer_starts_on_the_eve_of_service(owner, project):
    enter(grid(owner, project, "odometer"), {"Bus B2, 15 Mar 2013": "40", "Bus B2, 31 Mar 2013": "940"})

    assert readings(project) == [("B2", "odometer", "2013-03-15", "40 km"), ("B2", "odometer", "2013-03-31", "940 km")]


def test_a_reading_that_two_people_correct(owner):
    project = owner.imports("buses-one-route")
    page = address(project, "reading", Reading.objects.standing(project).earliest("number").number)
    mine, theirs = owner.browser().get(page), owner.browser().get(page)
    send(theirs, quantity="62000")

    assert "Quantity 61,000 km 62,000 km 63,000 km" in text_of(send(mine, quantity="63000"), 409)


def test_removing_a_selection_leaves_what_came_after_it_was_shown(owner, project):
    enter(grid(owner, project), {"Bus B1, Jan 2013": "100"})
    asked = owner.browser().get(address(project, "remove-readings", asset="B1"))
    enter(grid(owner, project), {"Bus B1, Feb 2013": "200"})

    send(asked)

    assert [reading[-1] for reading in readings(project)] == ["200 km"]


def test_a_double_click_stores_once(owner, project):
    page = owner.browser().get(address(project, "new-reading", asset="B1", measure="distance"))

    for _ in range(2):
        send(page, start="2013-01-13", quantity="200")

    assert readings(project) == [("B1", "distance", "2013-01-13", "200 km")]


def test_a_second_reading_for_a_day_is_pointed_out(owner, project):
    def add():
        page = owner.browser().get(address(project, "new-reading", asset="B1", measure="distance"))
        return text_of(send(page, start="2013-01-13", quantity="200"))

    assert ["Those days already have" in add() for _ in range(2)] == [False, True]


def test_a_reading_that_is_left_out_is_missing_and_not_zero(owner):
    project = owner.imports("buses-one-route")

    send(owner.browser().get(address(project, "reading", 3)), excluded="The dispenser was faulty.")

    result = text_of(owner.browser().get(address(project, "period", 1)))
    assert "Bus B1 has no reading of LNG" in result
    assert "Excluded: The dispenser was faulty." in result


def test_pages_of_a_long_list_have_each_reading_once(owner, monkeypatch):
    monkeypatch.setattr("monitoring.readings.listing._STREAMS_AT_ONCE", 1)
    days = [str(date(2013, 1, 1) + timedelta(days)) for days in range(70)]
    listed = [
        {"asset": bus, "measure": "distance", "date": day, "quantity": "1 km"} for day in days for bus in ("B2", "B1")
    ]
    project = owner.imports(case("buses-one-route") | {"readings": listed})

    def numbers(**query):
        pages = (
            owner.browser().get(address(project, "readings", **query, **{"readings-page": page})) for page in (1, 2, 3)
        )
        return [int(number) for page in pages for number in re.findall(r'/readings/(\d+)/"', page.text)]

    assert numbers() == [*range(2, 141, 2), *range(1, 141, 2)]
    assert numbers(since=days[10]) == [*range(22, 141, 2), *range(21, 141, 2)]


def test_typed_values_stay_with_the_measure_that_was_shown(owner, project):
    march = "Bus B2, 16 Mar 2013 to 31 Mar 2013"
    enter(grid(owner, project, "fuel.lng"), {march: "300"}, unit="kg")
    page = owner.browser().get(address(project, "grid"))
    enter(grid(owner, project), {march: "900"})

    enter(page, {march.replace("B2,", "B2, Fuel lng,"): "310"})

    assert sorted(each[-1] for each in readings(project)) == ["310 kg", "900 km"]


def test_each_product_has_its_row_and_its_gaps(owner):
    project = owner.imports("switch-two-products")
    sheet = address(project, "grid", of="output", asset="plant", more="rows")
    page = owner.browser().get(sheet)
    assert "No gaps" in text_of(page)

    saved = enter(page, {"Process plant, Jan 2021": "40"}, unit="t", product="lime")

    assert "47 months with a gap" in text_of(saved)
    listed = text_of(owner.browser().get(address(project, "readings", product="lime")))
    assert "Output “lime”" in listed
    assert "Output “steam”" not in listed


def test_a_standstill_marks_no_gaps_of_a_meter_with_dated_readings(owner):
    document = case("switch-shut-in-summer") | {"meters": [{"id": "M"}]}
    gas = {"asset": "plant", "measure": "fuel", "fuel": "gas", "meter": "M"}
    coal = {"asset": "plant", "measure": "fuel", "fuel": "coal", "start": "2021-01-01", "end": "2021-12-31"}
    document["readings"] = [
        coal | {"quantity": "5 TJ"},
        gas | {"date": "2021-03-31", "quantity": "11 TJ"},
        gas | {"start": "2021-05-01", "end": "2021-08-31", "quantity": "0 TJ"},
    ]
    page = owner.browser().get(address(owner.imports(document), "grid", of="fuel.gas", year=2021))
    assert "No gaps" in text_of(page)
