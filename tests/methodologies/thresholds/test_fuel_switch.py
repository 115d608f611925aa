"""AMS-III.B. The kiln switches on 1 January 2021."""

import pytest

from tests.methodologies.rules.builders import COAL, DIESEL, GAS, coal, made, near, plant, span
from tests.methodologies.thresholds.outcomes import Outcome


def since(first_day):
    days = f"{first_day}..2020"
    return Outcome(plant([coal("300 TJ", days)], [made("3000 t", days)]))


@pytest.mark.parametrize(
    ("first_day", "code", "lacking"),
    [
        ("2020-01-03", "history.short", "2018..2020-01-02"),  # 364 days of a leap year
        ("2020-01-02", "history.partial", "2018..2020-01-01"),
        ("2018-01-02", "history.partial", "2018-01-01"),
        ("2018-01-01", None, None),
    ],
)
def test_a_history_needs_365_days_and_wants_three_years(first_day, code, lacking):
    outcome = since(first_day)

    assert outcome.codes & {"history.short", "history.partial"} == ({code} if code else set())
    if code:
        assert outcome.days(code) == span(lacking)


def test_without_any_output_the_history_has_no_days():
    outcome = Outcome(plant(old_output=()))

    assert outcome.errors == {"history.short", "data.missing"}
    assert ("has 0 days" in outcome.said("history.short"), outcome.days("history.short")) == (True, span("2018..2020"))


def test_a_history_of_nothing_but_a_standstill_still_shows_its_gaps():
    assert Outcome(plant(old_output=[made("0 t", "2018")])).errors == {"data.missing", "data.gap"}


def test_a_gap_leads_to_its_first_stretch():
    bills = [made("1000 t", days) for days in ("2018..2018-12-30", "2019..2019-12-30", "2020")]

    assert Outcome(plant(old_output=bills)).days("data.gap") == span("2018-12-31")


def test_a_meters_gap_leads_to_its_first_stretch():
    second = [made("1 t", days, meter="m") for days in ("2018..2018-12-30", "2019..2019-12-30", "2020")]
    outcome = Outcome(plant(more=second, meters=[{"id": "m"}]))

    assert outcome.days("history.meter") == span("2018-12-31")


@pytest.mark.parametrize(("last", "errors"), [("2020-07-14", set()), ("2020-06-30", {"data.gap"})])
def test_a_month_that_the_switch_cuts_needs_a_reading_before_it(last, errors):
    months = [f"{year}-{month:02}-20" for year in (2019, 2020) for month in range(1, 13) if (year, month) < (2020, 7)]
    output = [made("10 t", day) for day in [*months, last, "2020-07-15"]]
    file = plant([coal("18 TJ", "2019-01-20..2020-07-14")], output, start="2020-07-15")
    outcome = Outcome(file)

    assert outcome.errors == errors
    if errors:
        assert outcome.days("data.gap") == span("2020-07-01..2020-07-14")


# The history has 1,096 days, at 1 t a day.
@pytest.mark.parametrize(("tonnes", "grown"), [(401.5, False), (401.6, True)])
def test_daily_output_may_grow_by_a_tenth(tonnes, grown):
    outcome = Outcome(plant(old_output=[made("1096 t", "2018..2020")], output=[made(f"{tonnes} t")]))

    assert (outcome["baseline"], "output.growth" in outcome.codes) == (near(28_500 * tonnes / 1096), grown)


@pytest.mark.parametrize(("old", "standing"), [(COAL, "open"), (DIESEL | {"id": "coal"}, None)])
def test_only_a_project_with_coal_is_asked_about_its_tests(old, standing):
    assert Outcome(plant(fuels=[old, GAS])).standing("coal_tests") == standing


def test_one_product_has_a_baseline_factor_and_no_ratio():
    outcome = Outcome(plant())

    assert outcome.figure("baseline_factor")["value"] == near(9.5)


def test_output_that_cannot_be_added_in_the_history_is_one_error():
    outcome = Outcome(plant(more=[made("9 MWh", "2019-05-05")]))

    assert "is read in MWh and t," in outcome.check("data.unit")["message"]
