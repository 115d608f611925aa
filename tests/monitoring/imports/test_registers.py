"""Meters that show a running total."""

from datetime import date, timedelta
from decimal import Decimal
from itertools import accumulate

import pytest
from hypothesis import given
from hypothesis import strategies as st

from monitoring.imports.reader.registers import Register, RegisterReading
from monitoring.integrity import guards
from monitoring.models import Reading
from monitoring.operations.audit import alterations
from tests.monitoring.imports.steps import asked, choose, quantities, readings, settled, sure


def log(*values, first=1, more=""):
    rows = (f"Hall,2022-{month:02}-15,{value}\n" for month, value in enumerate(values, first))
    return f"Building,Date,Meter reading (kWh){more}\n{''.join(rows)}"


def test_the_differences_are_stored_with_the_readings_as_they_were_read(halls):
    settled(halls, log("480.5,40", "505,40", "531,40", more=",CT ratio"), "It is a register", "Multiply")

    assert readings(halls) == ["2022-01-16..2022-02-15 980 kWh", "2022-02-16..2022-03-15 1040 kWh"]
    assert halls.listed()[0]["origin"] == "Row 3 of export.csv: register from 480.5 (row 2) to 505, multiplied by 40"


def test_the_next_file_goes_on_from_the_stored_register(halls):
    settled(halls, log(1000, 1300), "It is a register")

    sure(halls, log(1750, first=3))

    assert readings(halls)[-1] == "2022-02-16..2022-03-15 450 kWh"
    assert halls.upload(log(1300, 1750, first=2))["preview"]["effect"]["added"] == 0


def test_a_lone_reading_gives_no_use(halls):
    item = choose(halls, halls.upload(log(1000)), "It is a register")

    assert "has only one" in item["preview"]["problems"][0]["reason"]


@pytest.mark.parametrize(
    ("values", "answer", "expected"),
    [
        ((5100, 5200, 530, 5400, 5500), "530 is misread", ["100", "200", "100"]),
        ((5100, 5200, 53000, 5400, 5500), "53,000 is misread", ["100", "200", "100"]),
        ((5100, 5200, 30, 130, 230), "The meter was replaced", ["100", "100", "100"]),
        ((8000, 8100, 8200, 30), "It rolled over", ["100", "100", "1830"]),
        ((100, 200, 300, 400, 70400, 70500), "The meter was replaced", ["100", "100", "100", "100"]),
    ],
)
def test_a_fall_or_a_leap_is_asked_about(halls, values, answer, expected):
    settled(halls, log(*values), "It is a register", answer)

    assert quantities(halls) == [f"{each} kWh" for each in expected]


def test_a_meter_that_is_read_on_the_day_of_its_replacement_leaves_no_gap(halls):
    rows = ["01-15,900,A", "02-15,1000,A", "03-01,1060,A", "03-01,5,B", "03-15,45,B", "04-15,150,B"]
    text = "Building,Date,Reading (kWh),Serial\n" + "".join(f"Hall,2022-{row}\n" for row in rows)

    settled(halls, text, "It is a register")

    assert readings(halls)[1:3] == ["2022-02-16..2022-03-01 60 kWh", "2022-03-02..2022-03-15 40 kWh"]


def test_a_total_for_the_year_so_far(halls):
    rows = ["2021-11,1100", "2021-12,1250", "2022-01,104", "2022-02,202"]
    text = "Building,Month,Electricity YTD (kWh)\n" + "".join(f"Hall,{row}\n" for row in rows)

    settled(halls, text, "It is the total of the year so far")

    assert readings(halls)[0] == "2021-01-01..2021-11-30 1100 kWh"
    assert quantities(halls)[1:] == ["150 kWh", "104 kWh", "98 kWh"]


def test_a_day_and_a_night_register_are_added_and_both_go_on(halls):
    text = "Building,Date,Register,Reading (kWh)\n"
    rows = "Hall,2022-0{0}-15,Day,{1}\nHall,2022-0{0}-15,Night,{2}\n"
    settled(halls, text + rows.format(1, 5000, 900) + rows.format(2, 5300, 1000), "It is a register", "They are parts")

    sure(halls, text + rows.format(3, 5550, 1090))

    assert quantities(halls) == ["400 kWh", "340 kWh"]
    assert "register Night from 900 (row 3) to 1,000" in halls.listed()[0]["origin"]


def test_four_steady_steps_far_above_zero_are_asked_about(halls):
    rows = (f"Hall,2022-01-{14 + at},{value}\n" for at, value in enumerate((150000, 150810, 151590, 152400)))

    assert asked(halls.upload(f"Building,Date,Gas (m3)\n{''.join(rows)}")) == ["amounts.0.is_register"]


def test_start_and_stop_values_in_one_row(halls, buses):
    text = "Building,Month,Opening (m3),Closing (m3)\nHall,2022-01,99100,99900\nHall,2022-02,99900,650\n"

    settled(halls, text, "It is a register", "It rolled over")
    settled(buses, "Bus,Date,Start km,End km\nB1,2022-01-13,10200,10400", "It is a register")

    assert readings(halls) == ["2022-01-01..2022-01-31 800 m3", "2022-02-01..2022-02-28 750 m3"]
    assert readings(buses) == ["2022-01-13 200 km"]


def test_a_bill_that_has_worked_out_its_use_needs_no_question(halls):
    header = "Building,Month,Previous reading,Present reading,Multiplier,Usage (kWh)\n"

    sure(halls, f"{header}Hall,2022-01,100,130,40,1200\nHall,2022-02,130,155,40,1000\n")

    assert quantities(halls) == ["1200 kWh", "1000 kWh"]


def test_kilometres_that_no_day_has_room_for_are_an_odometers(buses):
    settled(buses, "Bus,Date,km\nB1,2022-01-13,110000\nB1,2022-01-14,110200\nB1,2022-01-15,110420", "It is an odometer")

    assert {each["measure"] for each in buses.listed()} == {"odometer"}


def test_a_mapping_that_was_sent_gets_a_warning_and_no_question(halls):
    fields = {"asset": {"column": "Building"}, "date": {"column": "Date"}}
    mapping = {"fields": fields, "amounts": [{"column": "Meter reading (kWh)", "of": "electricity", "unit": "kWh"}]}

    item = halls.upload(log(*range(1000, 2000, 100)), mapping=mapping, store=True)

    assert (item["state"], asked(item), "nearly always rises" in item["preview"]["warnings"][0]) == ("ready", [], True)


def test_the_register_as_read_is_sealed_and_outlives_a_correction(halls):
    settled(halls, log(1000, 1300), "It is a register")
    [reading] = halls.listed()
    corrected = halls.put(f"readings/{reading['number']}/", reading | {"quantity": "310 kWh"}).json()
    assert corrected["origin"].endswith("register from 1,000 (row 2) to 1,300")
    halls.project.refresh_from_db()
    assert list(alterations(halls.project)) == []

    guards.take_off()
    Reading.objects.update(as_read='{"value": "1310", "before": "1000"}')

    assert any("readings" in each for each in alterations(halls.project))


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 500)), min_size=1, max_size=30))
def test_the_uses_cover_each_day_once_and_add_up_to_the_registers_rise(steps):
    days, values = (list(accumulate(each, initial=0)) for each in zip(*steps, (1, 7), strict=True))
    shown = [
        RegisterReading(date(2022, 1, 1) + timedelta(day), Decimal(value), at)
        for at, (day, value) in enumerate(zip(days, values, strict=True))
    ]

    uses = Register(shown, lambda key: "right").uses

    assert sum(use.amount for use in uses) == values[-1]
    assert sum(use.days.days for use in uses) == days[-1] == (uses[-1].days.last - uses[0].days.first).days + 1


def test_a_register_with_too_few_rows_to_prove_it_is_one_of_the_answers(halls):
    text = "Building,Date,Electricity (kWh)\nHall,2022-01-14,51200\nHall,2022-02-15,52100\nHall,2022-03-14,52950\n"

    settled(halls, text, "The day on which a register")

    assert quantities(halls) == ["900 kWh", "850 kWh"]


def test_a_title_that_says_that_the_values_are_running_totals(halls):
    text = "Running totals since 1 January\nBuilding,Month,Electricity (kWh)\nHall,2022-01,600\nHall,2022-02,1150\n"

    settled(halls, text, "It is the total of the year so far")

    assert quantities(halls) == ["600 kWh", "550 kWh"]
