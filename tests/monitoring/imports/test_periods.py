"""Which days a row stands for."""

from datetime import UTC, date, datetime, timedelta

import pytest

from methodologies.common.days import Span
from monitoring.imports.reader.dates import date_in_name, meanings_of
from tests.monitoring.imports.steps import asked, choose, readings, settled, sure


def spans(api):
    return [each.split()[0] for each in readings(api)]


def bills(heading, *days):
    return f"Building,{heading},Electricity (kWh)\n" + "".join(
        f"Hall,{day},{900 - 50 * (at % 2)}\n" for at, day in enumerate(days)
    )


JANUARY, FEBRUARY, APRIL = "2022-01-01..2022-01-31", "2022-02-01..2022-02-28", "2022-04-01..2022-04-30"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (bills("Billing month", "2022-01-01", "2022-02-01", "2022-04-01"), [JANUARY, FEBRUARY, APRIL]),
        (bills("Date", "2022-01-31", "2022-02-28", "2022-04-30"), [JANUARY, FEBRUARY, APRIL]),
        (bills("Period", "Jan - Mar 2022", "Q3 2022"), ["2022-01-01..2022-03-31", "2022-07-01..2022-09-30"]),
        (
            bills("Period", "01/15/2022-02/15/2022", "02/15/2022-03/15/2022"),
            ["2022-01-15..2022-02-14", "2022-02-15..2022-03-14"],
        ),
        (
            bills("Week ending", "2022-01-09", "2022-01-16", "2022-01-30"),
            ["2022-01-03..2022-01-09", "2022-01-10..2022-01-16", "2022-01-24..2022-01-30"],
        ),
        (
            bills("Date,Billing days", "2022-01-15,31", "2022-02-15,28", "2022-03-15,30"),
            ["2022-01-15..2022-02-14", "2022-02-15..2022-03-14", "2022-03-15..2022-04-13"],
        ),
        (bills("Bill date,Period end", "2022-02-09,2022-01-31", "2022-03-08,2022-02-28"), [JANUARY, FEBRUARY]),
        (bills("Year,Month,Day", "2022,1,14", "2022,1,15"), ["2022-01-14", "2022-01-15"]),
        (bills("Year,Quarter", "2022,Q1", "2022,Q4"), ["2022-01-01..2022-03-31", "2022-10-01..2022-12-31"]),
        (bills("Date", "2022-01-14", "2022-01-15", "2022-01-16"), ["2022-01-14", "2022-01-15", "2022-01-16"]),
    ],
)
def test_dates_that_plainly_say_their_days(halls, text, expected):
    sure(halls, text)

    assert spans(halls) == expected


READ = bills("Read date", "2022-02-14", "2022-03-16", "2022-04-14", "2022-06-15")


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        (
            "A bill that ends",
            ["2022-01-15..2022-02-14", "2022-02-15..2022-03-16", "2022-03-17..2022-04-14", "2022-05-16..2022-06-15"],
        ),
        (
            "A bill that starts",
            ["2022-02-14..2022-03-15", "2022-03-16..2022-04-13", "2022-04-14..2022-05-13", "2022-06-15..2022-07-14"],
        ),
        ("An event", ["2022-02-14", "2022-03-16", "2022-04-14", "2022-06-15"]),
    ],
)
def test_bills_with_one_date_are_asked_about_and_a_missing_one_stays_a_gap(halls, answer, expected):
    item = settled(halls, READ, answer)

    assert spans(halls) == expected
    assert item["preview"]["rows_are"] == ("events" if answer == "An event" else "periods")


def test_the_next_bill_starts_where_the_stored_one_ends(halls):
    settled(halls, READ, "A bill that ends")

    sure(halls, bills("Read date", "2022-07-18"))

    assert spans(halls)[-1] == "2022-06-16..2022-07-18"


def test_a_buss_monthly_sums_are_periods_and_its_fills_are_not(buses):
    sure(buses, "Bus,Date,LNG (kg)\nB1,2022-01-31,900\nB1,2022-02-28,850\nB1,2022-04-30,870\n")
    sure(buses, "Bus,Day,LNG (kg)\nB2,2022-01-14,90\nB2,2022-02-14,85\nB2,2022-04-14,87\n")

    assert spans(buses) == [JANUARY, "2022-01-14", FEBRUARY, "2022-02-14", APRIL, "2022-04-14"]


def test_hours_can_be_added_up_to_days_and_months_taken_as_events(halls):
    hours = halls.upload(bills("Time", "2022-01-14 09:00", "2022-01-14 10:00", "2022-01-15 09:00"))
    halls.store(halls.amend(hours, covers="day"))
    halls.store(halls.amend(halls.upload(bills("Month", "2022-03")), covers="event"))

    assert readings(halls) == [
        "2022-01-14..2022-01-14 1750 kWh",
        "2022-01-15..2022-01-15 900 kWh",
        "2022-03-01 900 kWh",
    ]


@pytest.mark.parametrize(
    ("text", "answer", "expected"),
    [
        (bills("Fiscal year,Period", "2022,1", "2022,10"), "Apr 2021 to", ["2021-04-01..2021-04-30", JANUARY]),
        (bills("Year", "FY2022"), "Jul 2021 to", ["2021-07-01..2022-06-30"]),
        (bills("Fiscal year,Month", "2021/22,Jan", "2021/22,May"), "Apr 2021 to", ["2021-05-01..2021-05-31", JANUARY]),
        (
            "Electricity (kWh) 2022\nBuilding,Nov,Dec,Jan\nHall,7,9,8\n",
            "Nov 2021 to",
            ["2021-11-01..2021-11-30", "2021-12-01..2021-12-31", JANUARY],
        ),
    ],
)
def test_a_fiscal_year_is_asked_about(halls, text, answer, expected):
    settled(halls, text, answer)

    assert spans(halls) == expected


def test_days_that_are_yet_to_come(halls):
    today = datetime.now(UTC).date()
    later = today + timedelta(days=40)
    rows = [f"Hall,{today},{later},9", f"Annex,{later},{later},9", f"Annex,{today},{later},0"]
    text = "\n".join(["Building,From,To,Electricity (kWh)", *rows])

    preview = halls.upload(text)["preview"]

    assert [(each["row"], "in the future" in each["reason"]) for each in preview["problems"]] == [(3, True)]
    assert "row 2 runs to" in preview["warnings"][0]


@pytest.mark.parametrize(("step", "is_sorted"), [(3, True), (11, True), (3, False)])
def test_a_swap_over_a_whole_year_is_seen_and_sound_dates_are_not_doubted(buses, step, is_sorted):
    days = [date(2021, 9, 1) + timedelta(days) for days in range(0, 365, step)]
    days = days if is_sorted else sorted(days, key=lambda day: day.toordinal() * 7919 % 1009)
    swapped = [day.replace(month=day.day, day=day.month) if day.day <= 12 else day for day in days]

    sound, damaged = (
        buses.upload("Bus,Date,LNG (kg)\n" + "".join(f"B1,{day},80\n" for day in each)) for each in (days, swapped)
    )

    assert (sound["preview"]["looks_swapped"], damaged["preview"]["looks_swapped"]) == (False, True)


def test_buddhist_years_can_be_denied(buses):
    item = buses.upload("Bus,Date,LNG (kg)\nB1,14/01/65,81\n")

    item = choose(buses, item, "They are not")

    assert (asked(item), item["preview"]["problems"][0]["reason"]) == ([], "14 Jan 2065 is in the future.")


@pytest.mark.parametrize(
    ("text", "first", "last"),
    [
        ("29/02/2567", "2024-02-29", "2024-02-29"),
        ("۲۰۲۲/۰۱/۱۴", "2022-01-14", "2022-01-14"),
        ("15 Dec – 14 Jan 2022", "2021-12-15", "2022-01-14"),
        ("1-31 Jan 2022", "2022-01-01", "2022-01-31"),
        ("2022-01-15/2022-02-14", "2022-01-15", "2022-02-14"),
        ("vom 15.01.2022 bis 14.02.2022", "2022-01-15", "2022-02-14"),
        ("2022-01-14 22:00 - 2022-01-15 03:00", "2022-01-14", "2022-01-14"),
    ],
)
def test_spellings_of_days(text, first, last):
    assert set(meanings_of(text).values()) == {Span(date.fromisoformat(first), date.fromisoformat(last))}


@pytest.mark.parametrize(
    ("name", "found"),
    [
        ("fills-2022-01.csv", "2022-01"),
        ("log_2022_01_14.csv", "2022-01-14"),
        ("Depot March2022.xlsx", "March2022"),
        ("use 03-2022.csv", "03-2022"),
        ("2022-01 to 2022-03.csv", ""),
        ("fuel out 2022.csv", ""),
        ("2022 gen set.csv", ""),
        ("fuel out 2022-03.csv", "2022-03"),
        ("out 2022.csv", "out 2022"),
        ("consumo 15 out 2022.csv", "15 out 2022"),
    ],
)
def test_the_one_date_in_a_name(name, found):
    assert date_in_name(name) == found


def test_the_first_days_of_twelve_months_that_a_spreadsheet_has_swapped(halls):
    rows = "".join(f"Hall,2022-01-{day:02},{900 + day % 3 * 50}\n" for day in range(1, 13))

    item = halls.upload(f"Building,Date,Electricity (kWh)\n{rows}", store=True)

    assert (item["state"], item["preview"]["looks_swapped"]) == ("ready", True)


@pytest.mark.parametrize("name", ["lng-2022-01_to_2022-03", "LNG Jan-Mar 2022", "lng_H1_2022", "week 5 2022"])
def test_a_name_with_a_part_of_a_year_is_not_taken_for_the_year_or_for_one_month(buses, name):
    item = buses.upload({f"{name}.csv": "Bus,LNG (kg)\nB1,5410\n"}, store=True)

    assert asked(item) == ["fields.date"]


def test_a_few_swapped_dates_that_fall_into_order_when_they_are_swapped_back(buses):
    days = ["2022-09-03", "2022-11-03", "14/03/2022", "17/03/2022", "21/03/2022"]

    item = buses.upload("Bus,Date,LNG (kg)\n" + "".join(f"B1,{day},90\n" for day in days), store=True)

    assert (item["state"], item["preview"]["looks_swapped"]) == ("ready", True)


BY_NAME = {
    "fields": {"asset": {"column": "Bus"}, "date": {"column": "(file name)"}},
    "amounts": [{"column": "kg", "of": "fuel.lng", "unit": "kg"}],
}


@pytest.mark.parametrize("name", ["lng-2022-01_to_2022-03", "LNG Jan-Mar 2022", "lng_H1_2022"])
def test_a_stated_mapping_does_not_take_a_part_of_a_year_for_the_year_either(buses, name):
    item = buses.upload({f"{name}.csv": "Bus,kg\nB1,54\n"}, mapping=BY_NAME, store=True)

    assert "There is not just one date in the name" in item["preview"]["problems"][0]["reason"]


@pytest.mark.parametrize(
    ("name", "days"),
    [
        ("data set March 2022", "2022-03-01..2022-03-31"),
        ("fuel out 2022-03-14", "2022-03-14"),
        ("lng 2022", "2022-01-01..2022-12-31"),
    ],
)
def test_the_date_in_a_name_that_has_other_words(buses, name, days):
    sure(buses, {f"{name}.csv": "Bus,kg\nB1,54\n"}, mapping=BY_NAME)

    assert readings(buses) == [f"{days} 54 kg"]
