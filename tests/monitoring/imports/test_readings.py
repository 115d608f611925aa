"""Importing readings through the API."""

import hashlib
from datetime import date

import pytest

from monitoring.imports.work import import_job
from monitoring.models import Job, Reading
from tests.cases import case
from tests.monitoring.imports.files import xlsx
from tests.people import Partner

HEADER = "Bus,Date,Distance (km),LNG (kg)\n"
JANUARY = HEADER + "B1,2013-01-13,200,60.5\nB2,2013-01-13,210,62\nB1,2013-01-14,190,58\n"
BUS = {"route": "12", "capacity": 80, "power": "180 kW", "air_conditioned": True, "in_service": "2013-01-01"}


def stored(api, files, **more):
    item = api.upload(files, store=True, **more)
    assert item["state"] == "stored", item["preview"]
    return item


def fuel(api):
    return sorted((each["asset"], each["date"][5:], each["quantity"]) for each in api.listed(query="measure=fuel"))


def effect(item, *names):
    return tuple(item["preview"]["effect"][name] for name in names or ("added", "known", "removed"))


def test_from_the_upload_to_the_claim(api):
    year = "Bus;From;To;km;LNG (t)\nb1;01.01.2013;31.12.2013;61.000,0;18,9\nB 2;01.01.2013;31.12.2013;59.000,0;18,1\n"

    item = api.upload({"year.csv": year})

    assert (item["state"], api.listed()) == ("ready", [])
    totals = [(each["what"], each["amount"], each["unit"]) for each in item["preview"]["totals"]]
    assert totals == [("Distance", "120000.0", "km"), ("Fuel lng", "37.0", "t")]
    assert api.store(item)["state"] == "stored"
    assert api.claims() == [19]  # as the case that has these readings
    assert api.listed()[1]["origin"] == "Row 3 of year.csv"
    original = api.get(f"evidence/{hashlib.sha256(year.encode()).hexdigest()}/")
    assert b"".join(original.streaming_content) == year.encode()


def test_rejected_rows_must_be_confirmed_and_can_be_downloaded(api):
    item = api.upload(f"{JANUARY}B1,2013-01-15,200,-3\n=B9,2013-01-15,1,1\nTotal,,801,180\n", store=True)

    assert (item["state"], item["preview"]["rows"]) == (
        "ready",
        {"read": 6, "accepted": 3, "rejected": 2, "skipped": 1},
    )
    assert "2 rows are rejected" in api.store(item)["errors"][0]["message"]
    assert api.store(item, without_rejected=True)["state"] == "stored"
    assert len(api.listed()) == 6  # nothing of a rejected row
    lines = b"".join(api.get(f"imports/{item['id']}/rejected/").streaming_content).decode("utf-8-sig").splitlines()
    assert [line.split(",")[1:4] for line in lines[1:]] == [
        ["5", "LNG (kg)", "rejected"],
        ["6", "Bus", "rejected"],
        ["7", '""', "skipped"],
    ]


def test_unknown_assets_are_created_named_or_skipped(api):
    item = api.upload(f"{JANUARY}Bus one,2013-01-15,1,1\nB3,2013-01-15,2,2\nb3,2013-01-16,3,3\nVan,2013-01-15,4,4\n")
    assert item["preview"]["unknown"] == {"asset": ["Bus one", "B3", "Van"]}
    fields = item["mapping"]["fields"] | {"asset": {"column": "Bus", "labels": {"Bus one": "B1", "Van": "(skip)"}}}

    assert "capacity" in api.amend(item, fields=fields, create={"asset": BUS | {"capacity": 0}})["preview"]["refusal"]
    item = api.store(api.amend(item, fields=fields, create={"asset": BUS}))

    assert item["preview"]["rows"] == {"read": 7, "accepted": 6, "rejected": 0, "skipped": 1}
    assert [bus["id"] for bus in api.listed("buses")] == ["B1", "B2", "B3"]
    api.post(f"imports/{item['id']}/undo/")
    assert ([bus["id"] for bus in api.listed("buses")], api.listed()) == (["B1", "B2"], [])


def test_names_that_differ_in_their_digits_are_not_confused(api):
    api.post("buses/", BUS | {"id": "11-2"})

    assert api.upload(f"{HEADER}1-12,2013-01-13,1,1\n11/02,2013-01-13,1,1\n")["preview"]["unknown"] == {
        "asset": ["1-12"]
    }


def test_the_next_file_of_a_layout_is_read_like_the_last(api):
    item = api.upload("Wagen;Tag;Menge\nEins;13/01/2013;5,5\n")
    assert item["state"] == "needs_answer"
    fields = {"asset": {"column": "Wagen", "labels": {"Eins": "B1"}}, "date": {"column": "Tag"}}
    api.store(api.amend(item, fields=fields, amounts=[{"column": "Menge", "of": "fuel.lng", "unit": "kg"}]))

    stored(api, "Menge;Wagen;Tag\n1,250;Eins;03/02/2013\n")

    assert fuel(api) == [("B1", "01-13", "5.5 kg"), ("B1", "02-03", "1.250 kg")]


def test_an_asset_that_was_chosen_for_one_file_is_not_assumed_for_the_next(api):
    mapping = {
        "fields": {"asset": {"value": "B1"}, "date": {"column": "Day"}},
        "amounts": [{"column": "km", "of": "distance", "unit": "km"}],
    }
    stored(api, "Day,km\n2013-01-13,5\n", mapping=mapping)

    assert [each["key"] for each in api.upload("Day,km\n2013-01-14,6\n")["preview"]["questions"]] == ["fields.asset"]


def test_a_month_for_each_column(api):
    table = [["LNG in kg, 2013"], ["Bus", "Jan", "Feb", "Total"], ["B1", 1500, None, 1500], ["B2", 0, 1400.5, 1400.5]]

    stored(api, {"depot.xlsx": xlsx(Sheet1=table)})

    assert [(each["asset"], each["end"], each["quantity"]) for each in api.listed()] == [
        ("B1", "2013-01-31", "1500 kg"),
        ("B2", "2013-01-31", "0 kg"),
        ("B2", "2013-02-28", "1400.5 kg"),
    ]


@pytest.mark.parametrize(
    "again", [JANUARY, JANUARY.replace("200", "200.00").lower(), {"a.csv": JANUARY, "b.csv": JANUARY}]
)
def test_the_same_rows_twice_add_nothing(api, again):
    stored(api, JANUARY)

    item = api.upload(again, store=True)

    assert effect(item) == (0, 6, 0)
    assert "nothing new" in api.store(item)["errors"][0]["message"]


def test_a_longer_export_adds_only_its_new_rows(api):
    stored(api, JANUARY)

    assert effect(stored(api, f"{JANUARY}B1,2013-01-14,190,58\nB2,2013-02-13,5,5\n")) == (4, 6, 0)


def test_files_of_one_import_that_overlap(api):
    item = stored(api, {"a.csv": JANUARY, "b.csv": f"{HEADER}B1,2013-01-14,190,58\nB1,2013-01-15,5,5\n"})

    assert effect(item) == (8, 2, 0)


@pytest.mark.parametrize("change", [{"quantity": "61 kg"}, {"excluded": "The dispenser was faulty."}, None])
def test_the_same_file_again_does_not_undo_work_by_hand(api, change):
    stored(api, JANUARY)
    reading = api.listed(query="measure=fuel")[0]
    address = f"readings/{reading['number']}/"
    assert (api.put(address, reading | change) if change else api.delete(address)).status_code < 300

    item = api.upload(JANUARY)

    assert (effect(item), item["preview"]["questions"]) == ((0, 6, 0), [])


CORRECTED = HEADER + "B1,2013-01-13,200,65\nB1,2013-01-14,190,58\n"
KEPT, OLD, NEW, ABSENT = (
    ("B1", "01-14", "58 kg"),
    ("B1", "01-13", "60.5 kg"),
    ("B1", "01-13", "65 kg"),
    ("B2", "01-13", "62 kg"),
)


@pytest.mark.parametrize(
    ("answer", "then"),
    [
        ("replace", [NEW, KEPT]),
        ("update", [NEW, KEPT, ABSENT]),
        ("add", [OLD, NEW, KEPT, ABSENT]),
        ("add_all", [OLD, NEW, KEPT, KEPT, ABSENT]),
    ],
)
def test_a_file_that_differs_from_what_is_stored_asks_and_can_be_undone(api, answer, then):
    stored(api, JANUARY)

    item = api.upload(CORRECTED, store=True)

    [question], [difference] = item["preview"]["questions"], item["preview"]["effect"]["differences"]
    assert (item["state"], answer in question["options"]) == ("needs_answer", True)
    assert (difference["before"], difference["after"]) == ("60.5 kg", "65 kg")
    api.store(api.amend(item, stored=answer))
    assert fuel(api) == then
    assert api.post(f"imports/{item['id']}/undo/").json()["state"] == "undone"
    assert fuel(api) == [OLD, KEPT, ABSENT]


def test_a_correction_of_a_correction(api):
    first = stored(api, JANUARY)
    second = stored(api, CORRECTED, replaces=first["id"])

    stored(api, f"{HEADER}B2,2013-03-13,1,2\n", replaces=second["id"])

    assert fuel(api) == [("B2", "03-13", "2 kg")]
    assert "Undo that first" in api.post(f"imports/{first['id']}/undo/").json()["errors"][0]["message"]


def test_an_import_that_was_undone_can_be_made_again(api):
    api.post(f"imports/{stored(api, JANUARY)['id']}/undo/")

    assert effect(stored(api, JANUARY)) == (6, 0, 0)


def test_faulty_values_are_stored_and_left_out(api):
    odometers = [1000, 1200, 900, 1, 1400, 91600, 1800, 2000, 2200]
    rows = "".join(f"B1,2013-01-{13 + at},{value},{600 if at == 4 else 60}\n" for at, value in enumerate(odometers))
    item = api.upload(f"Bus,Date,Odometer (km),LNG (kg)\n{rows}")
    [outlier] = item["preview"]["outliers"]["listed"]
    assert [each["quantity"] for each in item["preview"]["odometers"]["listed"]] == ["900 km", "1 km", "91600 km"]

    api.store(api.amend(item, leave_out={outlier["key"]: "A slip."}, faulty_odometers="Typed at the pump."))

    assert len(api.listed(query="excluded=true")) == 4
    [period] = api.get("results/").json()["periods"]
    assert period["project"] == pytest.approx(8 * 0.06 * 46.5 * 0.0543)
    assert period["baseline"] == pytest.approx(1200 * 0.00032 * 41.4 * 0.0726 * 0.99**2)


def test_nothing_is_stored_that_its_preview_did_not_show(api):
    first, second, other = api.upload(JANUARY), api.upload(JANUARY), api.upload(f"{HEADER}B2,2013-02-13,5,5\n")
    api.store(first)

    refused = api.store(second)

    assert (refused["state"], effect(refused)) == ("ready", (0, 6, 0))
    assert "has changed since the preview" in refused["job"]["error"]
    assert api.store(other)["state"] == "stored"
    assert len(api.listed()) == 8


def test_a_failure_halfway_stores_nothing(api, monkeypatch):
    item = api.amend(api.upload(f"{JANUARY}B3,2013-01-13,1,1\n"), create={"asset": BUS})
    with monkeypatch.context() as patch:
        patch.setattr("monitoring.readings.tallying.Tallies.save", lambda *_: 1 / 0)
        failed = api.store(item)

    assert (failed["job"]["state"], Reading.objects.count(), len(api.listed("buses"))) == ("failed", 0, 2)
    assert api.store(item)["state"] == "stored"


def test_storing_twice_stores_once(api):
    job = Job.objects.get(pk=api.store(api.upload(JANUARY))["job"]["id"])

    import_job(job, lambda share: None, **job.arguments)

    assert len(api.listed()) == 6


def test_a_discarded_import_leaves_no_file(api, settings):
    item = api.upload(JANUARY)

    assert api.delete(f"imports/{item['id']}/").status_code == 204
    assert not (settings.DATA_FOLDER / "imports" / item["id"]).exists()


@pytest.mark.parametrize(
    ("more", "place"),
    [
        ({"kind": "buildings"}, "kind"),
        ({"mapping": {"fields": {"bus": {"column": "Bus"}}}}, "fields.bus"),
        ({"mapping": {"amounts": [{"column": "km", "unit": "gallon"}]}}, "amounts[0].unit"),
        ({"mapping": {"amounts": [{"column": "km", "of": "output"}]}}, "amounts[0].of"),
        ({"mapping": {"dates": "soon"}}, "dates"),
    ],
)
def test_a_faulty_request_names_its_place(api, more, place):
    assert [each["place"] for each in api.upload(JANUARY, **more)["errors"]] == [place]


def test_fuel_cards_with_labels_for_fuels_and_units(owner):
    api = Partner(owner, owner.imports(case("vehicles-mixed-fleet") | {"readings": []}))
    vehicle, [fuel_id, *_] = api.listed("vehicles")[0]["id"], [each["id"] for each in api.listed("fuels")]
    header = "Posted Date,Transaction Date,Vehicle ID,Product Class,Units,Unit of Measure,Unit Cost,Current Odometer\n"
    item = api.upload(
        f"{header}01/20/2021,01/13/2021,{vehicle},{fuel_id},7.5,GA,2.5,1200\n01/20/2021,01/14/2021,{vehicle},Wash,1,EA,9,1300\n"
    )
    [question] = item["preview"]["questions"]
    assert question["text"] == "What is the unit of the values in “Current Odometer”?"
    item["mapping"]["fields"]["unit"]["labels"] = {"GA": "gal_us", "EA": "(skip)"}
    item["mapping"]["amounts"][1]["unit"] = "mi"

    api.store(api.amend(item))

    day = str(date(2021, 1, 13))
    assert [(each["date"], each["quantity"]) for each in api.listed()] == [(day, "7.5 gal_us"), (day, "1200 mi")]


def test_corrected_bills_keep_a_day_that_moves_between_them(api):
    bills = "Bus,From,To,LNG (kg)\nB1,2013-01-01,2013-01-{},500\nB1,2013-01-{},2013-02-15,900\n"
    first = stored(api, bills.format(15, 16))

    stored(api, bills.format(14, 15), replaces=first["id"])

    assert [(each["start"], each["end"]) for each in api.listed()] == [
        ("2013-01-01", "2013-01-14"),
        ("2013-01-15", "2013-02-15"),
    ]


def test_only_the_names_that_were_skipped_stay_skipped(api):
    item = api.upload(f"{JANUARY}Van,2013-01-13,5,5\n")
    fields = item["mapping"]["fields"]
    api.store(api.amend(item, fields=fields | {"asset": fields["asset"] | {"skip_others": True}}))

    item = api.upload(f"{HEADER}B1,2013-02-13,5,5\nVan,2013-02-13,5,5\nB3,2013-02-13,5,5\n", store=True)

    assert (item["state"], item["preview"]["rows"]) == (
        "ready",
        {"read": 3, "accepted": 1, "rejected": 1, "skipped": 1},
    )


def test_the_templates_own_rows_are_not_stored_unseen(api):
    item = api.upload({"template.csv": api.get("imports/kinds/readings/template/").content}, store=True)

    assert (item["state"], api.listed()) == ("ready", [])


@pytest.mark.parametrize(
    ("heading", "measures"), [("Water (L)", ["distance"]), ("AdBlue (kg)", ["distance"]), ("Sand (kg)", [])]
)
def test_a_unit_alone_does_not_make_a_fuel(api, heading, measures):
    api.upload(f"Bus,Date,Distance (km),{heading}\nB1,2013-01-13,200,60\n", store=True)

    assert [each["measure"] for each in api.listed()] == measures


def test_values_that_are_not_read_are_a_warning_once(api):
    text = "Bus,Date,Distance (km),LNG (kg),Petrol (L),Driver\nB1,2013-01-{},200,60,5,A\n"
    item = api.upload(text.format(13), store=True)

    assert (item["state"], item["preview"]["unread"]) == ("ready", ["Petrol (L)", "Driver"])
    assert "“Petrol (L)” are not read" in item["preview"]["warnings"][0]
    api.store(item)
    assert stored(api, text.format(14))["preview"]["warnings"] == []


def test_the_preview_spreads_a_bill_over_its_months(api):
    item = api.upload("Bus,From,To,LNG (kg)\nB1,2013-01-22,2013-02-20,300\nB2,2013-02-01,2013-02-28,50\n")

    assert item["preview"]["totals"][0]["months"] == {"2013-01-01": 100, "2013-02-01": 250}
