"""Selecting rows of a list to set fields, move, retire or remove them, and the values that lists show."""

import re
from urllib.parse import urlencode

import pytest

from frontend.addresses import address
from projects.definition import Definition
from projects.models import Draft
from tests.cases import case
from tests.frontend.test_route_changes import MOVED_IN_JULY, ON_R1, baseline
from tests.methodologies.rules.builders import bus, driven, filled
from tests.methodologies.rules.test_route_changes import moving
from tests.pages import controls, send, text_of
from tests.people import Partner

BUSES = ("B1", "B2", "B3")


@pytest.fixture
def api(owner):
    distance, lng = [driven("36500 km", asset=one) for one in BUSES], [filled("10 t", asset=one) for one in BUSES]
    return Partner(owner, owner.imports(moving([], distance, lng, buses=[bus(id=one) for one in BUSES])))


def select(api, action, section, *ids, **query):
    api.project.refresh_from_db()
    rows = [(f"{section}-row", Definition.of(api.project).find(section, one)) for one in ids]
    url = f"{address(api.project, f'selected-{action}', section)}?{urlencode([*rows, *query.items()])}"
    return api.member.browser().get(url, follow=True)


def stored(api, section, key):
    return [entry.get(key) for entry in api.listed(section)]


def test_only_the_fields_that_are_filled_in_are_set_or_cleared(api):
    form = select(api, "set", "buses", "B1", "B3")
    assert "Fill in at least one field" in text_of(send(form))
    assert "2 buses (B1 and B3): Must be at most 1000" in text_of(send(form, capacity="1001"))

    saved = send(form, identifier="shared", retired="2021-12-31", replaced_bus_age="2.5", air_conditioned="False")

    assert "of 2 buses" in text_of(saved)
    assert api.project.changes.count() == 2
    assert [api.listed("buses")[0], stored(api, "buses", "retired")] == [
        api.listed("buses")[0] | bus() | {"retired": "2021-12-31", "replaced_bus_age": 2.5, "air_conditioned": False},
        ["2021-12-31", None, "2021-12-31"],
    ]
    assert stored(api, "buses", "identifier") == [None] * 3
    send(select(api, "set", "buses", "B1", "B2"), clear="retired")
    assert stored(api, "buses", "retired") == [None, None, "2021-12-31"]


def test_a_nested_field_is_set_beside_the_others(api):
    before, form = stored(api, "routes", "sfc"), select(api, "set", "routes", "R1", "R2")
    assert "Route R2: This is needed too" in text_of(send(form, sfc__identified__operational="40"))

    send(form, sfc__identified__operational="40", sfc__identified__data_year="2019")

    identified = {"identified": {"operational": "40 L/100km", "data_year": 2019}}
    assert stored(api, "routes", "sfc") == [sfc | identified for sfc in before]


def test_buses_move_from_a_date_or_as_a_correction(api):
    form = select(api, "move", "buses", "B1")
    assert "Enter the day" in text_of(send(form, route="R2"))
    assert "A correction has no date" in text_of(send(form, route="R2", how="correction", date="2021-07-01"))
    send(form, route="R2", date="2021-07-01")

    again = text_of(send(select(api, "move", "buses", "B1", "B2"), route="R2", date="2021-07-01"))

    assert "Moved bus B2 to route R2 from 1 Jul 2021" in again
    assert "B2 R2 From 1 Jul 2021" in again
    assert baseline(api) == pytest.approx(ON_R1 + 2 * MOVED_IN_JULY)
    send(select(api, "move", "buses", "B3"), route="R2", how="correction")
    assert stored(api, "buses", "route") == ["R1", "R1", "R2"]


def test_retiring_never_lengthens_a_service_and_sees_a_colleagues_change(api):
    form = select(api, "retire", "buses", *BUSES)
    assert "3 buses (B1, B2 and B3)" in text_of(send(form, retired="2001-01-01"))
    api.patch("buses/B2/", {"retired": "2021-03-31"}, **{"If-Match": "*"})

    conflict = send(form, retired="2021-06-30")
    assert "Someone else changed this first" in text_of(conflict, 409)

    told = text_of(send(conflict))
    assert "Retired 2 buses" in told
    assert "2 buses have readings after their last day" in told  # B2 was retired before, and is not told of again
    assert "Bus B3: 2 readings after 30 Jun 2021, up to 31 Dec 2021" in told  # its year's distance, and its LNG
    assert stored(api, "buses", "retired") == ["2021-06-30", "2021-03-31", "2021-06-30"]


def test_the_filter_finds_a_plate_and_a_former_id(api):
    api.patch("buses/B2/", {"identifier": "KA-01 F 77"}, **{"If-Match": "*"})
    api.project.refresh_from_db()
    browser = api.member.browser()
    [renaming] = re.findall(r'href="([^"]+)">Change its id', browser.get(address(api.project, "asset", id="B3")).text)
    send(browser.get(renaming), id="X9")

    for wanted, shown in (("ka01f", "B2 KA-01 F 77"), ("b3", "X9")):
        listed = text_of(browser.get(address(api.project, "step", "assets", **{"buses-find": wanted})))
        assert (shown in listed, "B1" in listed) == (True, False)


def test_what_is_in_use_is_not_removed(api):
    assert "3 buses (B1, B2 and B3) (route): This still refers" in text_of(
        send(select(api, "remove", "routes", "R1", "R2"))
    )
    with_readings = text_of(send(select(api, "remove", "buses", *BUSES)))
    assert (with_readings.count("Readings of"), with_readings.count("(And 2 more like it.)")) == (1, 1)
    assert not Draft.objects.exists()
    assert "No routes are selected" in text_of(select(api, "remove", "routes"))
    for fuel in ("old", "older"):
        api.post("fuels/", {"id": fuel, "type": "diesel"})
        api.post("deliveries/", {"fuel": fuel, "date": "2020-01-01", "quantity": "1 t"})

    assert "Removed 2 fuels" in text_of(send(select(api, "remove", "fuels", "old", "older")))
    assert (sorted(stored(api, "fuels", "id")), api.listed("deliveries")) == (["diesel", "gas"], [])


def test_all_that_match_the_filter_are_selected_beyond_the_page(owner):
    buses = [bus(id=f"R1-{number}", route="R1" if number < 60 else "R2") for number in range(70)]
    api = Partner(owner, owner.imports(moving([], [], [], buses=buses)))
    filtered = address(api.project, "step", "assets") + "?buses-in=route&buses-find=r1&buses-page=2"
    page = owner.browser().get(filtered)
    assert "Select all 60 that match the filter" in text_of(page)
    [whole_page] = re.findall(r'value="([0-9,]+)" data-selects="page"', page.text)
    assert "Retire 10 buses" in text_of(select(api, "retire", "buses", **{"buses-row": whole_page}))
    sent = {name: values[-1] for name, values in controls(page).items()} | {"buses-all": "on"}

    saved = send(select(api, "retire", "buses", **sent), retired="2021-06-30")

    assert saved.redirect_chain == [(filtered, 302)]
    assert stored(api, "buses", "retired") == ["2021-06-30"] * 60 + [None] * 10


# IPCC 2006, Vol. 2, Tables 1.2 and 1.4, for gas/diesel oil. AMS-III.AY takes the lower bounds.
# The default losses of 10% are in para 18 of the methodology for buildings.
@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("buses-one-route", "spare Gas/Diesel Oil 41.4 GJ/t IPCC default, lower bound 72.6 t/TJ IPCC default, lower"),
        ("buildings-new-office", "spare Gas/Diesel Oil 43 GJ/t IPCC default 74.1 t/TJ IPCC default"),
        ("buildings-new-office", "spare Missing 10% Default"),
    ],
)
def test_lists_show_the_defaults_in_use(owner, name, shown):
    file = case(name)
    file["fuels"] = [*file.get("fuels", []), {"id": "spare", "type": "diesel"}]
    file["grids"] = [*file.get("grids", []), {"id": "spare"}]

    assert shown in text_of(owner.browser().get(address(owner.imports(file), "step", "factors")))
