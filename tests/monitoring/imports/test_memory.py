"""The choices that are remembered for a layout, and the answers through the API."""

import hashlib

import pytest
from django.urls import reverse

from monitoring.models import Import
from tests.monitoring.imports.files import xlsx
from tests.monitoring.imports.steps import asked, choose, quantities, readings, settled, sure
from tests.reviewing import Parties, two_years

HEADER = ["Bus", "Date", "LNG (kg)"]


def test_sheets_that_were_left_out_stay_so_and_new_ones_are_read(buses):
    january, february = ["B1", "2022-01-14", 80], ["B1", "2022-02-14", 70]
    item = buses.upload({"log.xlsx": xlsx(Jan=[HEADER, january], Plan=[HEADER, ["B2", "2022-01-14", 5]])})
    buses.store(buses.amend(item, sheets=["Jan"]))

    sure(
        buses, {"log.xlsx": xlsx(Jan=[HEADER, january], Feb=[HEADER, february], Plan=[HEADER, ["B2", "2022-02-14", 5]])}
    )

    assert quantities(buses) == ["80 kg", "70 kg"]


def test_the_last_row_and_the_header_move_with_their_tables(halls):
    def text(*months):
        tables = (("Electricity (kWh)", 900), ("Gas (m3)", 70))
        return "\n".join(
            f"Building,Month,{name}\n" + "".join(f"Hall,2022-0{at},{use}\n" for at in months) for name, use in tables
        )

    settled(halls, text(1), "Read the one that starts")
    sure(halls, text(2, 3))

    assert quantities(halls) == ["70 m3"] * 3


def test_a_last_row_is_found_again_by_what_follows_it_or_else_is_warned_of(buses):
    def text(days, footer):
        return "Bus,Date,LNG (kg)\n" + "".join(f"B1,2022-01-{day},80\n" for day in days) + footer

    buses.store(buses.amend(buses.upload(text([13], "Opening stock,,500\n")), last_row=2))
    sure(buses, text([14, 15, 16], "Opening stock,,420\n"))
    item = buses.upload(text([17, 18], ""), store=True)

    assert (len(buses.listed()), item["state"], item["preview"]["rows"]["accepted"]) == (4, "ready", 2)
    assert "Last time, the rows after row 4" in item["preview"]["warnings"][0]


def test_filters_are_remembered_and_a_year_fits_its_dates(buses):
    text = "Bus,Date,LNG (kg),Depot\nB1,31/12/2021,1,N\nB1,{0}/01/2022,{0},n\nB1,{0}/01/2022,2,\n"
    filters = {"Date": {"only": ["2022"]}, "Depot": {"without": [""]}}
    buses.store(buses.amend(buses.upload(text.format(14)), filters=filters))

    item = sure(buses, text.format(15))

    assert (quantities(buses), item["preview"]["rows"]["skipped"]) == (["14 kg", "15 kg"], 2)


def test_a_scale_and_a_unit_follow_each_files_own_title(halls):
    text = "{}\nBuilding,Month,Consumption\nHall,2022-0{},{}\n"
    settled(halls, text.format("Gas in m3 (thousands)", 1, 9), "Multiply")

    sure(halls, text.format("Gas in m3", 2, 8000))
    sure(halls, text.format("Electricity in MWh", 3, 9))

    assert quantities(halls) == ["9000 m3", "8000 m3", "9 MWh"]


def test_what_the_first_release_remembered_is_still_used(buses):
    text = "LNG\nWagen,Jan {0},Feb {0}\nEins,900,850\n"
    mapping = {
        "fields": {"asset": {"column": "Wagen", "labels": {"Eins": "B1"}}},
        "amounts": [{"of": "fuel.lng", "unit": "kg"}],
    }
    item = sure(buses, text.format(2022), mapping=mapping)
    preview = {key: value for key, value in item["preview"].items() if key not in ("sheet", "sheets", "offers")}
    # This is the hash that the first release gave the layout.
    Import.objects.update(preview=preview, layout="651f0a769a9b668a2f72f593ce56ad22106d096866e9e219d9bd29be66ae3d70")

    sure(buses, text.format(2023))

    assert quantities(buses) == ["900 kg", "850 kg"] * 2


@pytest.mark.parametrize(
    ("answers", "cause"), [({"covers": "month"}, "no such question"), ({"dates": "soon"}, "Must be dmy or mdy")]
)
def test_an_answer_that_fits_no_question_names_its_place(buses, answers, cause):
    [error] = buses.answer(buses.upload("Bus,Date,LNG (kg)\nB1,01/02/2022,80\n"), answers)["errors"]

    assert (error["place"], cause in error["message"]) == (*answers, True)


def test_a_sheet_that_is_not_there_is_named(buses):
    item = buses.upload({"log.xlsx": xlsx(Jan=[HEADER, ["B1", "2022-01-14", 80]])}, mapping={"sheets": ["Feb"]})

    assert item["preview"]["refusal"] == "There is no sheet “Feb” with any rows. There is “Jan”."


def test_rows_of_a_verified_period_are_refused_in_the_preview_and_the_rest_can_be_stored(owner):
    parties = Parties(owner, two_years()).validated()
    parties.verified()
    api = parties.api
    before = api.get("").json()["revision"]

    item = api.upload("Bus,Date,LNG (kg)\nB1,2013-06-14,80\nB1,2015-06-14,70\n", mapping={"stored": "add"}, store=True)

    assert (item["state"], api.get("").json()["revision"]) == ("needs_answer", before)
    assert item["preview"]["refusal"].startswith("Period 1 is verified, and this would change its")
    item = api.store(choose(api, item, "Skip the rows that end before 1 Jan 2014"))
    assert (item["state"], item["preview"]["effect"]["added"]) == ("stored", 1)


def test_a_doubt_about_dates_that_was_not_answered_is_not_remembered(halls):
    def bills(*months):
        return "Building,Date,kWh\n" + "".join(f"Annex,2022-0{at}-15,{900 - at % 2 * 50}\n" for at in months)

    mapping = {
        "fields": {"asset": {"column": "Building"}, "date": {"column": "Date"}},
        "amounts": [{"column": "kWh", "of": "electricity", "unit": "kWh"}],
    }
    halls.store(halls.upload(bills(1, 2, 3), mapping=mapping))

    assert asked(halls.upload(bills(4, 5, 6), store=True)) == ["covers"]


def test_events_can_be_replaced_by_the_periods_of_their_days(halls):
    text = "Building,Date,Electricity (kWh)\nHall,2022-01-14,30\nHall,2022-01-15,31\n"
    first = sure(halls, text)

    halls.store(halls.amend(halls.upload(text, replaces=first["id"]), covers="day"))

    assert readings(halls) == ["2022-01-14..2022-01-14 30 kWh", "2022-01-15..2022-01-15 31 kWh"]


def test_a_layout_that_format_1_remembered_with_the_years_of_its_headings(buses):
    heading = "Bus,Date,Taken,Budget 2021,Budget 2022"
    mapping = {
        "fields": {"asset": {"column": "Bus"}, "date": {"column": "Date"}},
        "amounts": [{"column": "Taken", "of": "fuel.lng", "unit": "kg"}],
    }
    sure(buses, f"{heading}\nB1,2022-01-14,80,1,2\n", mapping=mapping)
    Import.objects.update(layout=hashlib.sha256(b"budget2021\nbudget2022\nbus\ndate\ntaken").hexdigest())

    sure(buses, f"{heading}\nB1,2022-02-14,70,1,2\n")

    assert quantities(buses) == ["80 kg", "70 kg"]


def test_the_sheet_of_an_import_that_format_1_left_open(buses, owner):
    item = buses.upload("Bus,Date,LNG (kg)\nB1,2022-01-14,80\n")
    Import.objects.update(preview={key: value for key, value in item["preview"].items() if key != "sheet"})

    page = owner.browser().get(reverse("amend-import", args=[buses.project.pk, item["id"], "columns"]), follow=True)

    assert "Role of column C" in page.text
