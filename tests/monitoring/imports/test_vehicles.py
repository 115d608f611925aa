"""Imported readings fit their vehicle's routes and days in service, and stay recognised. The data is made up."""

import re

import pytest

from frontend.addresses import address
from monitoring.imports.vehicles import VehicleReadings
from tests.methodologies.rules.builders import DIESEL_CO2, bus
from tests.methodologies.rules.test_route_changes import JULY, moving
from tests.monitoring.imports.files import xlsx
from tests.monitoring.imports.steps import asked, readings, sure
from tests.pages import send, text_of
from tests.people import Partner

HEADER = "Bus,Route,Month,Distance (km),Gas (kg)\n"
SUMMER = f"{HEADER}B1,R1,2021-06,3000,900\nB1,R1,2021-07,3100,930\n"


def fleet(owner, **keys):
    return Partner(owner, owner.imports(moving([], [], [], buses=[bus(**keys)])))


def routes(api):
    return sorted((one["start"][5:7], one["measure"], one.get("route", "")) for one in api.listed())


def effect(item):
    assert not asked(item)
    return item["preview"]["effect"]["added"], item["preview"]["effect"]["known"]


def as_release_1(api, files, monkeypatch):
    """That release kept every route of a distance, no route of fuel, and whole months."""
    with monkeypatch.context() as patch:
        for step in ("within_service", "on_routes"):
            patch.setattr(VehicleReadings, step, lambda self, frame, **_: frame)
        patch.setattr(VehicleReadings, "note", lambda *_: None)
        sure(api, files)


def test_only_a_route_other_than_the_buss_own_is_kept_for_distance_and_lng_alike(owner):
    api, text = fleet(owner), f"{SUMMER}B1,R2,2021-08,2800,840\n"
    sure(api, text)
    assert [one for one in routes(api) if one[2]] == [("08", "distance", "R2"), ("08", "fuel", "R2")]

    api.post("route_changes/", {"bus": "B1", **JULY[0]})
    assert effect(api.upload(text)) == (0, 6)
    longer = api.upload(f"{text}B1,R1,2021-09,3300,990\n")
    assert effect(longer) == (2, 6)
    assert "such as 1 to 30 Sep 2021 for B1 on route R1" in longer["preview"]["warnings"][0]
    assert asked(api.upload(text.replace("R1,2021-06", "R2,2021-06"))) == ["stored"]  # a corrected route is noticed


def test_a_move_offers_to_take_along_the_readings_that_name_the_old_route(owner, monkeypatch):
    api, text = fleet(owner, in_service="2021-06-01", retired="2021-07-31"), SUMMER
    as_release_1(api, text, monkeypatch)
    assert effect(api.upload(f"{text}\n")) == (0, 4)

    form = owner.browser().get(address(api.project, "selected-move", "buses", **{"buses-all": "on"}))
    page = send(form, route="R2", how="dated", date="2021-07-01")
    assert "1 reading is still on the old route" in text_of(page)
    [action] = re.findall(r'action="([^"]+/readings/move/[^"]+)"', page.text)
    assert "Move 1 reading" in text_of(page.client.get(action))
    page = page.client.post(action, follow=True)

    assert "old route" not in text_of(page)
    [period] = api.get("results/").json()["periods"]
    assert period["baseline"] == pytest.approx((3 * 0.4 + 3.1 * 0.3) * DIESEL_CO2)  # t of diesel on R1 and on R2
    assert effect(api.upload(f"{text}\n")) == (0, 4)


@pytest.mark.parametrize(
    ("files", "stored"),
    [
        (
            {"km.xlsx": xlsx(km=[["Bus", "Mar-21", "Apr-21", "May-21"], ["B1", 17, 30, 10]])},
            ["2021-03-15..2021-03-31 17 km", "2021-04-01..2021-04-30 30 km", "2021-05-01..2021-05-10 10 km"],
        ),
        (
            "Bus,Month,km\nB1,Feb 2021,1\nB1,Mar 2021,17\n",
            ["2021-02-01..2021-02-28 1 km", "2021-03-15..2021-03-31 17 km"],
        ),
        ("Bus,Year,Month,km\nB1,2021,March,17\n", ["2021-03-15..2021-03-31 17 km"]),
        ("Bus,Year,km\nB1,2021,57\n", ["2021-03-15..2021-05-10 57 km"]),
        ("Bus,Month,Odometer (km)\nB1,2021-04,47\nB1,2021-05,57\n", ["2021-04-30 47 km", "2021-05-10 57 km"]),
        ("Bus,Date,Odometer (km)\nB1,2021-05-31,57\n", ["2021-05-31 57 km"]),
        ("Bus,From,To,km\nB1,2021-03-01,2021-03-31,31\n", ["2021-03-01..2021-03-31 31 km"]),
        ("Bus,Period,km\nB1,1 Mar 2021 - 31 Mar 2021,31\n", ["2021-03-01..2021-03-31 31 km"]),
    ],
    ids=["across", "down", "year and month", "year", "odometer", "odometer's day", "two dates", "range"],
)
def test_a_month_covers_the_days_in_service_and_stated_days_are_kept(owner, files, stored):
    api = fleet(owner, in_service="2021-03-15", retired="2021-05-10")
    sure(api, files)

    assert readings(api) == stored
    assert effect(api.upload(files)) == (0, len(stored))


def test_a_whole_month_that_a_release_stored_is_recognised_and_told_of(owner, monkeypatch):
    api, text = fleet(owner, in_service="2021-06-15"), SUMMER
    assert "in full, on its days in service" in " ".join(api.upload(text)["preview"]["notes"])
    as_release_1(api, text, monkeypatch)

    again = api.upload(text)
    assert effect(again) == (0, 4)
    assert "2 readings are stored already with days on which" in " ".join(again["preview"]["notes"])


def test_a_buildings_month_stays_whole(halls):
    [hall] = [one for one in halls.listed("buildings") if one["id"] == "Hall"]
    assert halls.patch("buildings/Hall/", {"completed": "2022-03-15"}, **{"If-Match": "*"}).status_code == 200, hall
    sure(halls, "Building,Month,Electricity (kWh)\nHall,2022-03,500\n")

    assert readings(halls) == ["2022-03-01..2022-03-31 500 kWh"]
