"""Moving buses to another route: by the form, a list and the API, and what the report then says."""

import pytest

from frontend.addresses import address
from tests.methodologies.rules.builders import DIESEL_CO2, bus, driven, filled
from tests.methodologies.rules.test_route_changes import moving
from tests.monitoring.reports.test_reports import text_of as text_of_pdf
from tests.pages import send, text_of
from tests.people import Partner

BUSES = ("B1", "B2", "B3")
ON_R1, MOVED_IN_JULY = 365 * 0.04 * DIESEL_CO2, (181 * 0.04 + 184 * 0.03) * DIESEL_CO2


@pytest.fixture
def api(owner):
    distance, lng = [driven("36500 km", asset=one) for one in BUSES], [filled("10 t", asset=one) for one in BUSES]
    return Partner(owner, owner.imports(moving([], distance, lng, buses=[bus(id=one) for one in BUSES])))


def baseline(api):
    return api.get("results/").json()["periods"][0]["baseline"]


def move(owner, api, buses):
    form = owner.browser().get(address(api.project, "new-entry", "route_changes"))
    return send(form, bus=buses, date="2021-07-01", route="R2")


def test_many_buses_move_as_one_version_or_not_at_all(owner, api):
    assert "Added 2 route changes" in text_of(move(owner, api, ["B1", "B3"]))
    assert "Bus B3 already moves to route R2 on 1 Jul 2021" in text_of(move(owner, api, ["B2", "B3"]))
    assert "Tick at least one" in text_of(move(owner, api, []))

    assert [change["bus"] for change in api.listed("route_changes")] == ["B1", "B3"]
    assert baseline(api) == pytest.approx(ON_R1 + 2 * MOVED_IN_JULY)
    report = text_of_pdf(api.document("monitoring_report", period=1))
    assert "1 Jul 2021 Moved from route R1 to route R2 B1, B3" in report


@pytest.mark.parametrize("headings", ["Bus,Date,Route", "Fleet no,Effective from,New route"])
def test_a_list_of_moves_is_imported(api, headings):
    api.store(api.upload(f"{headings}\nB1,1 Jul 2021,R2\nb2,1 Jul 2021,r2\n", kind="route_changes"))

    assert baseline(api) == pytest.approx(ON_R1 + 2 * MOVED_IN_JULY)


def test_a_route_that_a_bus_moves_to_cannot_be_removed(api):
    assert api.post("route_changes/", {"bus": "B2", "date": "2021-07-01", "route": "R2"}).status_code == 201

    assert api.delete("routes/R2/", **{"If-Match": "*"}).status_code == 400
    assert baseline(api) == pytest.approx(2 * ON_R1 + MOVED_IN_JULY)
