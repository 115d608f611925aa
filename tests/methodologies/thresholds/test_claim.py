"""From reductions to the claim, at the edges of the limit, the deficit and the whole tonne."""

import pytest

from tests.methodologies.rules.builders import burnt, bus, bus_line, leaked, near, plant, shop, span, taxis
from tests.methodologies.rules.test_claim import H1, H2, earning
from tests.methodologies.thresholds.outcomes import Outcome


def claims(outcome):
    return [[year["claimable"] for year in period["years"]] for period in outcome.periods]


@pytest.mark.parametrize(
    ("tonnes", "claim", "above"), [(59_999.999, 59_999, 0), (60_000, 60_000, 0), (60_000.001, 60_000, 0.001)]
)
def test_the_limit_is_60_000_t(tonnes, claim, above):
    outcome = Outcome(earning({"2021": tonnes}))

    assert (outcome["claimable"], outcome["above_limit"]) == (claim, near(above))
    assert ("limit.exceeded" in outcome.codes) == bool(above)


@pytest.mark.parametrize(("second", "exceeded"), [(1, False), (1.001, True)])
def test_a_second_period_has_what_the_first_left(second, exceeded):
    outcome = Outcome(earning({H1: 59_999, H2: second}))

    assert (claims(outcome), "limit.exceeded" in outcome.codes) == ([[59_999], [1]], exceeded)


@pytest.mark.parametrize(("tonnes", "claim"), [(0.999, 0), (1, 1), (99.999, 99), (100, 100)])
def test_only_whole_tonnes_are_claimed(tonnes, claim):
    outcome = Outcome(earning({"2021": tonnes}))

    assert (outcome["claimable"], outcome["rounding"]) == (claim, near(tonnes - claim))


@pytest.mark.parametrize(("tonnes", "owed"), [(0, 0), (-0.001, 0.001)])
def test_a_deficit_begins_below_zero(tonnes, owed):
    outcome = Outcome(earning({"2021": tonnes}))

    assert (outcome["deficit_left"], "claim.deficit" in outcome.codes) == (near(owed), bool(owed))


@pytest.mark.parametrize(
    ("earned", "claim", "left", "said"),
    [
        (49, 0, 1, "the next period takes over 1 t"),
        (50, 0, 0, "it is fully deducted"),
        (51, 1, 0, "it is fully deducted"),
    ],
)
def test_a_deficit_is_made_good_or_carried_on(earned, claim, left, said):
    outcome = Outcome(earning({"2021": earned, "2022": -50}, ["2021..2022"]))

    assert (outcome["claimable"], outcome["deficit_left"]) == (claim, near(left))
    assert said in outcome.said("claim.deficit")


def test_each_year_pays_its_own_part_of_a_deficit():
    outcome = Outcome(earning({"2021": -100, "2022": 30, "2023": 100}, ["2021", "2022..2023"]))

    assert claims(outcome) == [[0], [0, 30]]


def test_the_steps_that_rest_on_usual_practice_are_marked_so():
    outcome = Outcome(plant())

    assert not outcome.figure("year:2021/claimable")["citation"]["confirmed"]
    assert not outcome.figure("deficit")["citation"]["confirmed"]
    assert outcome.figure("within_limit")["citation"]["confirmed"]


@pytest.mark.parametrize(("first_day", "skipped"), [("2021-01-01", None), ("2021-01-02", "2021-01-01")])
def test_a_first_period_may_start_late_and_no_other_does(first_day, skipped):
    outcome = Outcome(plant(periods=[f"{first_day}..2021-06", H2]))

    late = [(check["start"], check["end"]) for check in outcome.checks if check["code"] == "period.late_start"]
    assert late == ([(skipped, skipped)] if skipped else [])


@pytest.mark.parametrize(("day", "leakage"), [("2021-01-31", 0), ("2021-02-01", 5)])
def test_leakage_before_the_first_period_is_not_dropped_in_silence(day, leakage):
    outcome = Outcome(plant(more=[leaked("5 t", day)], periods=["2021-02..2021"]))

    assert (outcome["leakage"], "data.ignored" in outcome.codes) == (leakage, not leakage)


@pytest.mark.parametrize(
    ("file", "noted"), [(taxis(), True), (taxis(programme=True), False), (plant(more=[leaked("1 t")]), False)]
)
def test_the_trace_says_where_no_leakage_counts(file, noted):
    assert ("counts no leakage" in Outcome(file).notes("year:2021/leakage")) == noted


@pytest.mark.parametrize(("in_service", "empty"), [("2022-12-31", False), ("2023-01-01", True)])
def test_a_period_is_empty_only_if_none_of_its_years_has_an_asset(in_service, empty):
    outcome = Outcome(bus_line((), (), buses=[bus(in_service=in_service)], periods=["2021..2022"]))

    assert ("period.empty" in outcome.codes) == empty
    if empty:
        assert (outcome.about("period.empty"), outcome.days("period.empty")) == ("buses", span("2021..2022"))


def test_the_breakdown_adds_each_part_up_over_the_years():
    [kiln] = Outcome(earning({"2021": 1, "2022": 1}, ["2021..2022"]))["breakdown"]
    [building] = Outcome(shop())["breakdown"]

    assert (kiln["id"], kiln["baseline"]) == ("kiln", near(190_000))
    assert [building[name] for name in ("baseline", "project", "difference")] == near([500, 400, 100])


def test_the_fingerprint_follows_the_inputs_and_not_how_they_are_written():
    def fingerprint(file):
        return Outcome(file).result.fingerprint

    estimated = [fingerprint(plant(fuel=[burnt("100 TJ", estimated=why)])) for why in ("Bill lost.", "Meter broke.")]
    by_year = {"2021": "0.5 t/MWh", "2022": "0.6 t/MWh"}
    orders = [dict(by_year), dict(reversed(by_year.items()))]

    assert len({fingerprint(plant()), *estimated}) == 3
    assert len({fingerprint(taxis(grids=[{"id": "grid", "factors": factors}])) for factors in orders}) == 1
