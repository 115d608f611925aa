"""The reader, through `tonnetrace read`. Each file is made up, after a quirk of real ones."""

import json
import zipfile
from datetime import date, datetime, timedelta
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from config.reading import read_command
from monitoring.imports.reader import files as limits
from tests.monitoring.imports.files import ods, xlsx

USUAL = ("--asset", "Bus", "--date", "Date", "--value", "Fuel", "--unit", "kg")
CLEAN = "Bus,Date,Fuel\nZoë,2021-02-13,1234.5\nB2,2021-03-04,7.25\n"
ROWS = ["Zoë,2021-02-13,2021-02-13,1234.5,kg", "B2,2021-03-04,2021-03-04,7.25,kg"]
CELLS = [["Bus", "Date", "Fuel"], ["Zoë", date(2021, 2, 13), 1234.5], ["B2", date(2021, 3, 4), 7.25]]


@pytest.fixture
def read(tmp_path, capsys):
    """Its exit code, its rows or its JSON, and its standard error."""

    def run(files, *options):
        named = files if isinstance(files, dict) else {"log.csv": files}
        for name, content in named.items():
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        status = read_command([*(str(tmp_path / name) for name in named), *(options or USUAL)])
        out, error = capsys.readouterr()
        return status, json.loads(out) if out.startswith("{") else out.splitlines()[1:], error

    return run


SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "Windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old Macintosh line ends": CLEAN.replace("\n", "\r"),
    "German": "BUS;date;Fuel\nZoë;13.02.2021;1.234,5\nB2;04.03.2021;7,25\n",
    "French": "Bus;Date;Fuel\nZoë;13 févr. 2021;1\u202f234,5\nB2;4 mars 2021;7,25\n",
    "American": 'Bus,Date,Fuel\n"Zoë",2/13/21 11:59 PM,"1,234.5"\n"B2",3/4/21 0:01 AM,7.25\n',
    "Swiss": "Bus|Date|Fuel\nZoë|13-Feb-21|1'234.5\nB2|04-Mar-21|7.25\n",
    "time zones": "Bus,Date,Fuel\nZoë,2021-02-13T23:30:00-08:00,1234.5\nB2,2021-03-04T00:10:00Z,7.25\n",
    "titles and empty rows": f"Fuel log\nPrinted,2021-04-01\n\n{CLEAN}\n,,\n",
    "empty columns": "".join(f",,{line},\n" for line in CLEAN.splitlines()),
    "padding": CLEAN.replace(",", " , "),
    "Excel's hint": f"sep=;\n{CLEAN.replace(',', ';')}",
    "units in cells": "Bus,Date,Fuel\nZoë,20210213,1234.5 kg\nB2,20210304,7.25kg\n",
    "xlsx": xlsx(Empty=[], Data=[["Fuel log"], [], *CELLS]),
    "xlsx with times": xlsx(Data=[CELLS[0], ["Zoë", datetime(2021, 2, 13, 23, 59), 1234.5], CELLS[2]]),  # noqa: DTZ001
    "ods": ods(CELLS),
    "xls": Path(__file__).with_name("made-up.xls").read_bytes(),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_file_gives_the_same_rows_however_it_is_saved(read, way):
    assert read(SAVED[way])[:2] == (0, ROWS)


@pytest.mark.parametrize(
    ("rows", "question", "option", "first"),
    [
        ("B1,01/02/2021,5\nB1,03/04/2021,5", "order", ("--dates", "mdy"), "B1,2021-01-02,2021-01-02,5,kg"),
        ('B1,2021-01-02,"1,234"', "decimal mark", ("--decimal", ","), "B1,2021-01-02,2021-01-02,1.234,kg"),
        ("B1,2021-01-02,1.234", "decimal mark", ("--decimal", ","), "B1,2021-01-02,2021-01-02,1234,kg"),
        ("B1,13/02/2021,5\nB1,02/13/2021,5", "contradict", ("--dates", "dmy"), "B1,2021-02-13,2021-02-13,5,kg"),
    ],
)
def test_what_the_file_cannot_tell_is_asked(read, rows, question, option, first):
    status, printed, error = read(f"Bus,Date,Fuel\n{rows}")

    assert (status, printed, question in error, option[0] in error) == (2, [], True, True)
    assert read(f"Bus,Date,Fuel\n{rows}", *USUAL, *option)[1][0] == first


@pytest.mark.parametrize(
    ("row", "column", "reason"),
    [
        ("B1,2021-02-13,", "Fuel", "a blank is not 0"),
        ("B1,2021-02-13,Not Available", "Fuel", "a blank is not 0"),
        ("B1,2021-02-13,NULL", "Fuel", "a blank is not 0"),
        ("B1,2021-02-13,-4.5", "Fuel", "negative"),
        ("B1,2021-02-13,lots", "Fuel", "not a number"),
        (",2021-02-13,4", "Bus", "no asset"),
        ("B1,,4", "Date", "no date"),
        ("B1,2021-02-30,4", "Date", "not a date"),
        ("B1,44240,4", "Date", "spreadsheet's number for a day"),
        ("B1,0221-02-13,4", "Date", "not in the years"),
    ],
)
def test_a_rejected_row_has_its_place_and_its_reason(read, row, column, reason):
    status, rows, error = read(f"Title\n\n{CLEAN}{row}\n")

    assert (status, rows) == (1, ROWS)
    assert f"log.csv, row 6, column “{column}”: rejected." in error
    assert reason in error


def test_a_row_with_a_cell_too_many_is_not_guessed_at(read):
    assert read(f"{CLEAN}B3,2021-03-05,1,5\n")[:2] == (1, ROWS)


def test_a_workbooks_rows_are_numbered_as_it_shows_them(read):
    content = xlsx(Data=[[], [], *([None, *row] for row in [*CELLS, ["B3", date(2021, 3, 5), -1]])])

    assert "log.csv, sheet “Data”, row 6, column “Fuel”" in read(content)[2]


def test_hidden_and_other_sheets_are_skipped_and_said_so(read):
    content = xlsx(Data=CELLS, hidden=CELLS, Notes=[["Who", "What"], ["Depot", "Checked"]])

    _, counts, error = read(content, *USUAL, "--json")

    assert counts == {"accepted": 2, "rejected": 0, "skipped": 3, "totals": {"kg": 1241.75}}
    assert "is hidden" in error


def test_daily_files_with_the_date_in_the_name_and_a_total(read):
    days = {f"2020060{day}.csv": '\ufeffBus,Miles\n"A",10.5\n"B",0\n"Total (depot)",10.5\n' for day in (1, 2)}
    options = ("--asset", "bus", "--dates", "filename", "--value", "miles", "--unit", "Miles")

    assert read(days, *options, "--json")[:2] == (0, {"accepted": 4, "rejected": 0, "skipped": 2, "totals": {"mi": 21}})
    assert read(days, *options)[1][2] == "A,2020-06-02,2020-06-02,10.5,mi"


@pytest.mark.parametrize("ends", [("2021-02-01", "2021-03-01"), ("2021-01-31", "2021-02-28")])
def test_the_day_that_two_bills_share_is_the_later_ones(read, ends):
    bills = (
        f"Site,From,To,Use,Unit\nHall,2021-01-01,{ends[0]},5,kBtu (thousand Btu)\nHall,2021-02-01,{ends[1]},6,therms\n"
    )
    options = ("--asset", "Site", "--date", "From", "--end", "To", "--value", "Use", "--unit-column", "Unit")

    assert read(bills, *options)[1] == ["Hall,2021-01-01,2021-01-31,5,kBtu", "Hall,2021-02-01,2021-02-28,6,therm"]


def test_units_that_only_the_user_knows(read):
    cards = "Bus,Date,Fuel,Of\nB1,2021-02-13,7.5,GA\nB1,2021-02-14,1,EA\nB1,2021-02-15,2,gallons\n"
    options = (*USUAL[:6], "--unit-column", "Of", "--json")

    assert read(cards, *options)[1]["rejected"] == 3
    assert read(cards, *options, "--label", "GA=gal_us", "--label", "EA=")[1] == {
        "accepted": 1,
        "rejected": 1,
        "skipped": 1,
        "totals": {"gal_us": 7.5},
    }


def test_days_and_months_that_a_spreadsheet_has_swapped(read):
    days = [date(2017, 9, 1) + timedelta(days) for days in range(90)]
    swapped = [day.replace(month=day.day, day=day.month) if day.day <= 12 else day for day in days]
    sound, damaged = ("Bus,Date,Fuel\n" + "".join(f"B1,{day},5\n" for day in each) for each in (days, swapped))

    assert ("swapped" in read(sound)[2], "swapped" in read(damaged)[2]) == (False, True)
    assert read(damaged, *USUAL, "--swap-days")[1:] == read(sound)[1:]


def test_an_outlier_among_the_fleet_of_a_bus_that_has_no_usual(read):
    steady = [(bus, 400 + day) for bus in "ABCD" for day in range(12)]
    erratic = [("E", value) for value in (1, 2, 90, 150, 400, 430, 500, 990, 1150, 1230, 3300)]
    large = [("Depot", 9000 + day) for day in range(8)]
    rows = "".join(
        f"{bus},2021-01-{at % 28 + 1:02},{value}\n" for at, (bus, value) in enumerate(steady + erratic + large)
    )

    [outlier] = read(f"Bus,Date,Fuel\n{rows}")[2].splitlines()

    assert "outlier. 3,300 kg" in outlier


def test_a_name_like_a_formula_stays_text(read):
    assert read("Bus,Date,Fuel\n=1+1,2021-02-13,5\n")[1] == ["'=1+1,2021-02-13,2021-02-13,5,kg"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.4 an invoice", "no table"),
        (b"PK\x03\x04 cut off", "damaged"),
        ("<html><table>", "web page"),
        ("Bus,Date,Fuel\n", "no rows"),
        ("Bus,Day,Fuel\nB1,2021-02-13,5", "no column “Date”"),
        ('Bus,Date,Fuel\n"B1,2021-02-13,5\nB2,2021-02-13,5\nB3",2021-02-13,5\n', "quotation mark on line 2"),
    ],
)
def test_a_file_that_cannot_be_read(read, content, cause):
    status, rows, error = read(content)

    assert (status, rows, cause in error) == (2, [], True)


def test_files_past_the_limits(read, tmp_path, capsys):
    with (tmp_path / "large.csv").open("wb") as large:
        large.truncate(limits.MAX_BYTES + 1)
    with zipfile.ZipFile(tmp_path / "deep.xlsx", "w") as archive:
        archive.writestr("xl/worksheets/sheet1.xml", "")
        archive.filelist[0].file_size = limits.MAX_UNPACKED_BYTES + 1

    for name, limit in (("large.csv", "200 MB"), ("deep.xlsx", "unpack to 500 MB")):
        assert read_command([str(tmp_path / name), *USUAL]) == 2
        assert limit in capsys.readouterr().err
    assert "5,000,000 rows" in read("Bus\n" + "1\n" * (limits.MAX_ROWS + 1))[2]


CELL = st.sampled_from(["B1", "Total", "", "2021-02-13", "13/02/2021", "5", "0.5", "-1", "n/a", "Bus", "1e400", "é"])


@given(st.lists(st.lists(CELL, min_size=1, max_size=4).filter(any), min_size=1, max_size=8))
def test_every_row_is_accepted_rejected_or_skipped(read, rows):
    _, counts, _ = read("Bus;Date;Fuel\n" + "\n".join(map(";".join, rows)), *USUAL, "--json")

    assert counts["accepted"] + counts["rejected"] + counts["skipped"] == len(rows)


BOOK = xlsx(
    Notes=[["Bus", "Date", "Fuel"], ["B9", "2021-01-01", 1]],
    Data=[
        ["Bus", "Date", "Fuel", "Status"],
        ["Bus", "Date", "Fuel", "State"],
        ["B1", "2020-12-31", 3, "Posted"],
        ["B1", "2021-01-13", 5, "Posted"],
        ["B1", "2021-01-14", 7, "Void"],
        ["B1", "2021-01-15", 9, "Posted"],
    ],
)


def test_sheets_rows_and_filters_can_be_chosen(read):
    choices = ("--sheet", "data", "--header-row", "2", "--last-row", "5", "--only", "Date=2021")

    doubted, settled = read(BOOK, *USUAL, *choices), read(BOOK, *USUAL, *choices, "--without", "State=void")

    assert "“Void” in “State”. Do such rows count? Say so with --only, --without or --counts." in doubted[2]
    assert settled[:2] == (0, ["B1,2021-01-13,2021-01-13,5,kg"])


def test_a_register_and_years_across(read):
    register = "Bus,Date,Fuel\nB1,2021-01-13,500\nB1,2021-01-20,520\nB1,2021-01-27,10\n"
    across = ("--asset", "Site", "--across", "dates", "--unit", "kWh")

    assert "--explain “0:4:Fuel=replaced”" in read(register, *USUAL, "--register")[2]
    assert read(register, *USUAL, "--register", "--times", "2", "--explain", "0:4:Fuel=replaced")[1] == [
        "B1,2021-01-14,2021-01-20,40,kg"
    ]
    assert read("Site,2019-20,2020-21\nHall,5,6\n", *across, "--fiscal-start", "7")[1] == [
        "Hall,2019-07-01,2020-06-30,5,kWh",
        "Hall,2020-07-01,2021-06-30,6,kWh",
    ]


@pytest.mark.parametrize(("option", "cause"), [(("--last-row", "0"), "last row"), (("--only", "Void"), "COL=TEXT")])
def test_a_faulty_option_is_named(read, capsys, option, cause):
    with pytest.raises(SystemExit):
        read(CLEAN, *USUAL, *option)

    assert cause in capsys.readouterr().err
