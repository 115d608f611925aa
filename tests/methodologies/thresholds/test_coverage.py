"""Readings cover every day that they should, and no day twice. An error leads to the first days at fault."""

import pytest

from tests.methodologies.rules.builders import (
    burnt,
    bus,
    bus_line,
    driven,
    filled,
    made,
    plant,
    route,
    served,
    span,
    taxis,
)
from tests.methodologies.thresholds.outcomes import Outcome


@pytest.mark.parametrize(
    ("ends", "code", "days"),
    [
        (("03-31", "08-31"), None, None),
        (("03-30", "08-30"), "data.gap", "2021-03-31"),
        (("04-01", "09-01"), "data.overlap", "2021-04-01"),
    ],
)
def test_bills_meet_to_the_day(ends, code, days):
    bills = (f"2021..2021-{ends[0]}", f"2021-04..2021-{ends[1]}", "2021-09..2021")
    outcome = Outcome(plant(fuel=[burnt("33 TJ", each) for each in bills]))

    assert outcome.errors == ({code} if code else set())
    if code:
        assert outcome.days(code) == span(days)


@pytest.mark.parametrize(("day", "errors"), [("2021-01-31", {"data.gap"}), ("2021-02-01", set())])
def test_a_fill_serves_its_own_month_and_the_next(day, errors):
    assert Outcome(bus_line([driven("100 km", "2021-03-31")], [filled("1 t", day)])).errors == errors


def test_months_without_energy_lead_to_the_buss_own_readings_and_days():
    distance = [driven("100 km", f"2021-{month}-20") for month in ("03", "04", "09")]
    outcome = Outcome(bus_line(distance, [filled("1 t", "2021-06-01")], buses=[bus(in_service="2021-03-10")]))

    assert (outcome.days("data.gap"), outcome.about("data.gap")) == (
        span("2021-03-10..2021-04"),
        "readings B1 fuel.gas",
    )


def test_an_overlap_names_what_is_read_twice():
    twice = [driven("9 km", route="R2")] * 2

    assert "of service for" in Outcome(taxis([served("9 km")] * 2)).said("data.overlap")
    assert "of distance on route R2 for" in Outcome(bus_line(twice, routes=[route(), route(id="R2")])).said(
        "data.overlap"
    )


def test_a_standstill_among_dated_bills_is_neither_a_gap_nor_a_doubt():
    working, summer = [f"2021-{month:02}" for month in (1, 2, 3, 4, 5, 9, 10, 11, 12)], "2021-06..2021-08"
    fuel = [*(burnt("10 TJ", f"{month}-28") for month in working), burnt("0 TJ", summer)]
    output = [*(made("100 t", month) for month in working), made("0 t", summer)]

    assert Outcome(plant(fuel=fuel, output=output)).codes == set()
