"""Spans of days. Dates are inclusive, so every edge is tried on the day itself and on the next."""

from datetime import date

import pytest

from methodologies.common.days import Span, add_years, joined, write_months, write_spans
from tests.methodologies.rules.builders import span


def days(text):
    return Span(*map(date.fromisoformat, span(text).values()))


def january(first, last):
    return Span(date(2021, 1, first), date(2021, 1, last))


@pytest.mark.parametrize(("last", "count"), [(3, 0), (4, 0), (5, 1), (6, 2)])
def test_both_ends_count(last, count):
    assert (january(5, last).days, bool(january(5, last))) == (count, count > 0)


@pytest.mark.parametrize(("day", "inside"), [(4, False), (5, True), (9, True), (10, False)])
def test_both_ends_are_inside(day, inside):
    assert (date(2021, 1, day) in january(5, 9)) == inside


def test_calendar_years_and_months():
    assert Span.year(2024) == days("2024")
    assert Span.month_of(date(2024, 2, 10)) == days("2024-02-01..2024-02-29")
    assert days("2020-12-31..2022-01-01").years() == [days("2020-12-31"), days("2021"), days("2022-01-01")]
    assert days("2021-01-31..2021-02-28").months() == [days("2021-01"), days("2021-02")]
    assert days("2021-01-31..2021-03-01").months() == [days("2021-01"), days("2021-02"), days("2021-03")]


def test_years_before_a_day_end_on_its_eve_and_years_from_it_begin_with_it():
    assert Span.years_before(date(2021, 7, 1), 3) == days("2018-07..2021-06")
    assert Span.years_from(date(2021, 7, 1), 7) == days("2021-07..2028-06")


@pytest.mark.parametrize(
    ("day", "years", "later"),
    [("2020-02-29", 1, "2021-03-01"), ("2020-02-29", 4, "2024-02-29"), ("2020-02-28", 1, "2021-02-28")],
)
def test_the_anniversary_of_a_leap_day(day, years, later):
    assert add_years(date.fromisoformat(day), years) == date.fromisoformat(later)


@pytest.mark.parametrize(
    ("covered", "left"),
    [
        ([], [(5, 20)]),
        ([(5, 20)], []),
        ([(1, 4), (21, 31)], [(5, 20)]),
        ([(6, 19)], [(5, 5), (20, 20)]),
        ([(11, 31), (1, 10)], []),
        ([(12, 31), (1, 10)], [(11, 11)]),
        ([(5, 15), (7, 9)], [(16, 20)]),
    ],
)
def test_the_days_that_nothing_covers(covered, left):
    assert january(5, 20).without(january(*each) for each in covered) == [january(*each) for each in left]


def test_no_days_leave_no_gap():
    assert january(5, 4).without([]) == []


@pytest.mark.parametrize(
    ("second", "expected"),
    [((3, 4), [(1, 10)]), ((10, 15), [(1, 15)]), ((11, 15), [(1, 15)]), ((12, 15), [(1, 10), (12, 15)])],
)
def test_spans_are_joined_unless_a_day_lies_between(second, expected):
    earlier = days("2020-06")

    assert joined([january(*second), earlier, january(1, 10)]) == [earlier, *(january(*each) for each in expected)]


def test_a_span_is_joined_to_the_latest_before_it():
    apart = [january(1, 2), january(5, 6)]

    assert joined([*apart, january(10, 20), january(12, 13)]) == [*apart, january(10, 20)]


@pytest.mark.parametrize(
    ("text", "during", "brief"),
    [
        ("2021-01-05", "on 5 Jan 2021", "5 Jan 2021"),
        ("2021-01-05..2021-01-09", "from 5 Jan 2021 to 9 Jan 2021", "5 to 9 Jan 2021"),
        ("2021-01-05..2021-02-05", "from 5 Jan 2021 to 5 Feb 2021", "5 Jan to 5 Feb 2021"),
        ("2021-01-05..2022-01-05", "from 5 Jan 2021 to 5 Jan 2022", "5 Jan 2021 to 5 Jan 2022"),
    ],
)
def test_a_span_is_written_with_both_ends(text, during, brief):
    assert (days(text).during, days(text).brief) == (during, brief)


def test_adjoining_months_are_named_by_their_ends():
    months = [days(f"2021-{month:02}") for month in (1, 2, 3, 5)]

    assert write_months(months) == "Jan 2021 to Mar 2021 and May 2021"


@pytest.mark.parametrize(("count", "ending"), [(4, "and 4 Jan 2021"), (5, "4 Jan 2021 and 1 more stretch")])
def test_a_message_names_four_spans_and_counts_the_rest(count, ending):
    assert write_spans([january(day, day) for day in range(1, count + 1)]).endswith(ending)
