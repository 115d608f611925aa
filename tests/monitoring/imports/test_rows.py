"""Rows that could be lost or could count twice."""

import pytest

from monitoring.imports.reader import files as limits
from tests.monitoring.imports.files import merged, xlsx, zipped
from tests.monitoring.imports.steps import asked, choose, project, quantities, readings, settled, sure

FILLS = "Bus,Date,LNG (kg)\n"


def fills(heading, *rows):
    return f"Bus,Date,LNG (kg),{heading}\n" + "".join(f"B1,2022-01-{14 + at},{row}\n" for at, row in enumerate(rows))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (fills("Where", "80,Shell", "70,Total Energies", "75,Total", "60,Esso"), [80, 70, 75, 60]),
        (fills("Station", "80,Shell", "80,Total"), [80, 80]),
        (fills("Note", "80,", "70,", "150,Total", "60,", "65,", "125,Total", "275,Grand total"), [80, 70, 60, 65]),
        (fills("Note", "150,B1 subtotal", "80,", "70,"), [80, 70]),
        (fills("Status", "80,Posted", "70,Approved"), [80, 70]),
        (fills("Ref", "10,a", "20,b", "30,c"), [10, 20, 30]),
        (fills("Valid", "80,TRUE", "70,TRUE"), [80, 70]),
        (fills("Ticket", "88,5501", "88,5502"), [88, 88]),
        (fills("Checked by", "80,KL", "70,KL"), [80, 70]),
        (fills("Pump", "80,L", "70,L"), [80, 70]),
        (fills("Status", "80,Réglé", "70,REGLE"), [80, 70]),
        ("Bus,Date,LNG â\x80\x93 filled (kg)\nB1,2022-01-14 ０９:３０,80\n", [80]),
        (
            f"{FILLS}B1,2022-01-14,80\nB1,2022-01-15,70\n,,150\nB2,2022-01-16,60\nB2,2022-01-17,9\n,,69\n",
            [80, 70, 60, 9],
        ),
        (fills("Address", "80,1 Export Road", "70,Solar Park"), [80, 70]),
    ],
)
def test_rows_that_need_no_question(buses, text, expected):
    sure(buses, text)

    assert quantities(buses) == [f"{each} kg" for each in expected]


@pytest.mark.parametrize(
    ("text", "answer", "expected"),
    [
        (fills("Note", "80,", "70,", "190,Weekly total"), "It is a total", [80, 70]),
        (fills("Where", "80,Shell", "80,Total"), "It is not", [80, 80]),
        (fills("Station", "80,Shell", "70,Esso", "150,Total"), "No: skip the sums", [80, 70]),
        (fills("Station", "80,Shell", "70,Esso", "150,Total"), "Yes: they are different", [80, 70, 150]),
        (f"{FILLS}B1,2022-01-14,80\nB1,2022-02-15,70\nB1,2022-02-28,150\n", "No: skip the sums", [80, 70]),
        (fills("Details", "400,Brought forward", "70,Fill"), "Skip those", [70]),
        (fills("Status", "80,Posted", "70,Void â\x80\x93 duplicate"), "Skip those", [80]),
        (fills("Ticket", "88,5501", "91,5502", "88,5501"), "No: take each once", [88, 91]),
        (fills("Valid", "80,TRUE", "70,FALSE"), "Skip those", [80]),
        (fills("Comment", "980,", "1,040"), "“LNG (kg)” is 1,040", [980, 1040]),
        (f"Actual\n{FILLS}B1,2022-01-14,80\n\nForecast\n{FILLS}B1,2022-02-14,70\n", "Read only the one above", [80]),
        (f"Meter multiplier:,200/5\n{FILLS}B1,2022-01-14,2\n", "Multiply by 40", [80]),
        (fills("Cancelled?", "80,no", "70,yes"), "Skip those", [80]),
        (fills("Type", "80,F1", "70,X9", "60,F1"), "Only those with “F1”", [80, 60]),
        (fills("Type", "810,Sale", "810,Refund", "81,Sale"), "Each “Refund” cancels", [81]),
        (fills("Amount", "90,127.80", "90,-127.80", "70,99.40"), "Each “-127.80” cancels", [70]),
        (fills("D/C", "90,D", "90,C", "70,D"), "Each “C” cancels", [70]),
        (fills("Note", "90,entered in error - do not count", "70,"), "Skip those", [70]),
        ("Bus,Time,LNG (kg)\n" + "B1,2022-01-14 06:20,90\n" * 2, "No: take each once", [90]),
        (fills("Ref", "810,1", "(810),2", "81,3"), "Take each off", [81]),
        (fills("Ref", "810,1", "10 CR,2"), "Take each off", [800]),
        (f"{FILLS}B1,2022-01-14,80\nB1,2022-01-15,70\nB1,Jan 2022,150\n", "No: skip the sums", [80, 70]),
        (f"{FILLS}B1,2022-01-14,80\n,2022-01-15,70\n,2022-01-16,60\n", "Take each from the row above", [80, 70, 60]),
        (f"{FILLS}B1,2022-01-14,80,5\nB1,2022-01-15,70\n", "“LNG (kg)” is 80,5", [80.5, 70]),
    ],
)
def test_rows_that_are_not_stored_unseen(buses, text, answer, expected):
    settled(buses, text, answer)

    assert quantities(buses) == [f"{each} kg" for each in expected]


def test_a_sheet_of_sums_beside_the_fills(buses):
    head = ["Bus", "Date", "LNG (kg)"]
    fills = [head, ["B1", "2022-01-14", 80], ["B1", "2022-01-20", 70]]

    settled(buses, {"lng.xlsx": xlsx(Fills=fills, Summary=[head, ["B1", "2022-01-31", 150]])}, "No: skip the sums")

    assert quantities(buses) == ["80 kg", "70 kg"]


PLANTS = "Plant,Year,Generation (GWh),CO2 (t),Must-run\nFalls,2018,50,0,yes\n"


@pytest.mark.parametrize("whole", ["Ridge,2018,300,290000,no", "All plants,2018,350,290000,no"])
def test_a_plant_that_is_the_sum_of_others(owner, whole):
    api, units = project(owner, "grid-2018"), "Ridge Unit 1,2018,100,90000,no\nRidge Unit 2,2018,200,200000,no\n"

    item = settled(api, f"{PLANTS}{units}{whole}\n", "No: skip the sums", kind="power_plants")

    assert item["preview"]["totals"][0]["amount"] == "350"


def test_plants_whose_generation_adds_up_by_chance(owner):
    others = "Ridge,2018,100,90000,no\nBay,2018,150,70000,no\n"

    assert sure(project(owner, "grid-2018"), PLANTS + others, kind="power_plants")["preview"]["rows"]["accepted"] == 3


def test_a_blank_among_months_is_said(halls):
    item = sure(halls, "Electricity (kWh)\nBuilding,Jan 2022,Feb 2022\nHall,900,\nAnnex,500,400\n")

    assert "1 cell is blank. No reading is stored for a blank." in item["preview"]["notes"]


def test_a_comma_at_the_end_of_each_row_is_no_surplus(buses):
    sure(buses, "Bus,Date,Distance (km),LNG (kg)\nB1,2022-01-14,200,160,\nB1,2022-01-15,210,150,\n")

    assert len(buses.listed()) == 4


def test_a_void_that_is_new_is_asked_about_although_others_were_answered(buses):
    settled(buses, fills("Status", "80,Posted", "70,Void"), "Skip those")

    again = buses.upload(fills("Status", "80,Posted", "60,Void", "50,Declined"), store=True)

    assert "1 row has “Declined”" in again["preview"]["questions"][0]["text"]


def test_a_credit_note_with_nothing_to_reverse_stays_rejected(buses):
    item = buses.amend(buses.upload(fills("Ref", "80,1", "-500,2")), negatives="net")

    assert "reverses no row here" in item["preview"]["problems"][0]["reason"]


def test_deliveries_have_credit_notes_and_a_supplier_called_total(buses):
    rows = ["01-10,Shell,20", "01-20,Total,19", "01-21,Total,-19", "01-22,Total,18"]
    text = "Date,Supplier,Quantity (t),Fuel\n" + "".join(f"2022-{row},LNG\n" for row in rows)

    settled(buses, text, "Take each off", kind="deliveries")

    assert [each["quantity"] for each in buses.listed("deliveries")] == ["20 t", "18 t"]


@pytest.mark.parametrize(
    ("answer", "expected"),
    [("They are parts", ["1800 kWh"]), ("Those with equal", ["900 kWh"]), ("The lower row", ["900 kWh"])],
)
def test_two_bills_for_the_same_days(halls, answer, expected):
    settled(halls, "Building,Month,Electricity (kWh)\nHall,2022-01,900\nHall,2022-01,900\n", answer)

    assert quantities(halls) == expected


def test_equal_values_of_two_meters_are_not_taken_for_one_export(halls):
    files = {
        f"{name}.csv": f"Supply,{name}\nBuilding,Time,kWh\nHall,2022-01-14 09:00,12\n" for name in ("East", "West")
    }

    settled(halls, files, "They are different")

    assert quantities(halls) == ["12 kWh", "12 kWh"]


def test_a_merged_value_is_not_doubled(halls):
    rows = [["Building", "Month", "Electricity (kWh)"], ["Hall", "2022-01", 900], [None, "2022-02", None]]

    item = halls.upload({"bills.xlsx": merged(rows, "A2:A3", "C2:C3")}, store=True)

    assert (item["state"], item["preview"]["totals"][0]["amount"]) == ("ready", "900")
    assert "merged" in item["preview"]["problems"][0]["reason"]


STACKED = (
    "Electricity (kWh)\nBuilding,Jan 2022,Feb 2022\nHall,900,850\n\nGas (m3)\nBuilding,Jan 2022,Feb 2022\nHall,70,60\n"
)


@pytest.mark.parametrize(
    ("answer", "expected"), [("Read only the one above", "900 kWh"), ("Read the one that", "70 m3")]
)
def test_either_of_two_tables_on_one_sheet(halls, answer, expected):
    settled(halls, STACKED, answer)

    assert quantities(halls)[::2] == [expected]


def test_a_table_above_a_wider_one_does_not_pass_for_titles(halls):
    text = "Building,Month,kWh\nHall,2022-01,900\n\nBuilding,Month,Gas (m3),Note\nHall,2022-01,70,\n"

    item = halls.upload(text, store=True)

    assert asked(item) == ["header_row"]
    halls.store(choose(halls, item, "Read the one that starts in row 1", "Read only the one above"))
    assert quantities(halls) == ["900 kWh"]


def test_a_sheet_with_other_readings_is_not_dropped_in_silence(halls):
    sheets = {"Power": [["Building", "Month", "kWh"], ["Hall", "2022-01", 900], ["Hall", "2022-02", 800]]}
    sheets["Gas"] = [["Building", "Month", "Gas (m3)"], ["Hall", "2022-01", 70]]

    settled(halls, {"use.xlsx": xlsx(**sheets)}, "Read “Gas” instead")

    assert quantities(halls) == ["70 m3"]


def test_a_zip_of_files_that_are_dated_by_their_names(buses):
    members = {f"2022/{month}.csv": "Bus,LNG (kg)\nB1,900\n" for month in ("2022-01", "2022-02")}
    members |= {
        "__MACOSX/._2022-01.csv": "\0\5",
        "invoice.pdf": "%PDF",
        "2022-03.xlsx": xlsx(A=[["Bus", "LNG (kg)"], ["B1", 7]]),
    }

    item = sure(buses, {"fills.zip": zipped(members)})

    assert [each[:7] for each in readings(buses)] == ["2022-01", "2022-02", "2022-03"]
    assert "invoice.pdf" in item["preview"]["notes"][0]


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ({"a.pdf": "%PDF"}, "no CSV"),
        ({"a.xlsx": zipped({"b.csv": FILLS})}, "inside another"),
        ({"a.csv": "<html>"}, "a.csv in fills.zip: It is a web page"),
    ],
)
def test_a_zip_that_cannot_be_read(buses, members, cause):
    assert cause in buses.upload({"fills.zip": zipped(members)})["preview"]["refusal"]


def test_a_zip_past_the_limits_is_refused_before_it_is_unpacked(buses, monkeypatch):
    many = zipped({f"{at}.csv": FILLS for at in range(limits.MAX_MEMBERS + 1)})
    monkeypatch.setattr(limits, "MAX_BYTES", 2**20)

    for content in (many, zipped({"a.csv": "0" * (2**20 + 1)})):
        assert "A zip archive may unpack to" in buses.upload({"fills.zip": content})["errors"][0]["message"]


def test_a_file_in_a_zip_that_lacks_a_sent_mappings_column_is_not_dropped_in_silence(buses):
    members = {"jan.csv": f"{FILLS}B1,2022-01-14,80\n", "feb.csv": "Bus,Date,LNG qty (kg)\nB1,2022-02-14,70\n"}
    mapping = {
        "fields": {"asset": {"column": "Bus"}, "date": {"column": "Date"}},
        "amounts": [{"column": "LNG (kg)", "of": "fuel.lng", "unit": "kg"}],
    }

    item = buses.upload({"fills.zip": zipped(members)}, mapping=mapping, store=True)

    assert item["state"] == "ready"
    assert "“feb.csv” may have readings too" in item["preview"]["warnings"][0]


@pytest.mark.parametrize("multiplier", ["9" * 400 + "/5", "999999999"], ids=["ratio", "product"])
def test_a_multiplier_beyond_all_reason_rejects_its_row(buses, multiplier):
    item = buses.upload(fills("Factor", f"99999999999,{multiplier}", "2,40"))

    item = buses.amend(item, fields=item["mapping"]["fields"] | {"multiplier": {"column": "Factor"}})

    assert (item["preview"]["rows"]["rejected"], item["preview"]["totals"][0]["amount"]) == (1, "80")


def test_an_answer_that_no_mapping_can_hold_is_refused_by_its_place(buses):
    item = buses.upload(fills("Status", "80,Posted", "70,Void " + "x" * 10_001))

    refused = buses.answer(item, {"filters.Status": "without"})

    assert refused["errors"][0]["place"].startswith("filters.Status")


def test_an_archive_inside_a_zip_is_not_dropped_in_silence(buses):
    text = f"{FILLS}B1,2022-01-14,80\n"

    item = buses.upload({"fills.zip": zipped({"b1.csv": text, "more.zip": zipped({"b2.csv": text})})}, store=True)

    assert "It has more.zip, an archive inside another." in item["preview"]["refusal"]


def test_keeping_a_sum_does_not_count_overlapping_exports_twice(buses):
    first = f"{FILLS}B1,2022-01-14,80\nB1,2022-02-15,70\nB1,2022-02-28,150\nB2,2022-02-20,61\n"
    second = f"{FILLS}B2,2022-02-20,61\n"

    settled(buses, {"first.csv": first, "second.csv": second}, "Yes: they are different amounts")

    assert sorted(quantities(buses)) == ["150 kg", "61 kg", "70 kg", "80 kg"]
