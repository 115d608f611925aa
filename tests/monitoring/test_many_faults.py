"""Very many faults through the API, the pages, imports and packages. `tests/faults/floods.py` has the largest."""

import io
import json
import tracemalloc

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from config.reading import read_command
from methodologies.common.inputs.stopping import MOST_FAULTS
from methodologies.project_file import RefusedError
from monitoring.api.reviews import Answers
from monitoring.imports.reader.files import File, require_within_limits
from monitoring.imports.reader.mapping import Mapping
from monitoring.reports.package.verifying import verify
from projects.api.base import parse
from tests.cases import case
from tests.faults.bad_input import LOG, READ_OPTIONS, keys, manifest_with, package, table, zip_that_lists
from tests.monitoring.imports import steps
from tests.pages import send, text_of
from tests.people import Partner

MANY = MOST_FAULTS + 500


@pytest.fixture
def api(owner):
    return Partner(owner, owner.imports("buses-one-route"))


def test_a_batch_gets_each_of_a_few_faults_and_the_kinds_of_many(api):
    sound = case("buses-one-route")["readings"][0]

    few = api.post("readings/", [sound, {}] * 30).json()
    many = api.post("readings/", [sound, *[{}] * 9999]).json()

    assert [fault["index"] for fault in few["errors"]] == sorted([*range(1, 60, 2)] * 2)
    assert (few.keys(), few["errors"][0].keys()) == (
        {"code", "message", "errors"},
        {"place", "message", "record", "index"},
    )
    assert [(fault["place"], fault["more"]) for fault in many["errors"]] == [
        ("[1].measure", 2499),
        ("[1].quantity", 2499),
    ]
    assert many["incomplete"] is True
    assert "there may be more" in many["message"]
    assert len(api.listed()) == 4


@pytest.mark.parametrize("shape", [Mapping, Answers])
def test_checking_a_body_stops(shape):
    wrong = {str(number): 0 for number in range(MANY)}

    with pytest.raises(RefusedError) as refusal:
        parse(shape, {"fields": {"asset": {"labels": wrong}}} if shape is Mapping else wrong)

    assert len(refusal.value.faults) == MOST_FAULTS


def test_unknown_keys_of_an_entry_and_of_an_imports_answers_stop_too(api):
    unknown, item = dict.fromkeys(map(str, range(MANY)), ""), api.upload("Bus,Date,km\nB1,2014-01-13,210\n")

    replies = [api.post("buses/", unknown).json(), api.answer(item, unknown)]

    assert ["at least 5,000 faults" in reply["message"] for reply in replies] == [True, True]


def test_the_upload_page_lists_kinds(owner):
    file = SimpleUploadedFile("flood.json", json.dumps(case("buses-one-route") | {"readings": [0] * MANY}).encode())

    text = text_of(owner.browser().post("/projects/upload/", {"file": file}))

    assert "flood.json has at least 5,000 faults" in text
    assert "readings[0] Must be an object, in curly brackets. (And 4,999 more like it.)" in text
    assert "there may be more" in text


def test_a_form_says_once_what_is_wrong_with_many_lines(owner):
    page = owner.browser().get(f"/projects/{owner.imports('buildings-new-office').pk}/inputs/benchmark_study/new/")

    text = text_of(send(page, socioeconomic_classes="\1\n" * MANY))

    assert text.count("Remove the control character from this text. (And 4,999 more like it.)") == 2
    assert "there may be more" in text


def test_a_list_loses_exactly_its_bad_rows(api):
    rows = [f"X{number},{'80,250' if number % 1000 == 999 else '0,0'},Y,2013-01-13" for number in range(3000)]
    buses = "\n".join(["Id,Passengers,Power (hp),Air conditioning,In service", *rows])

    item = api.upload(buses, kind="buses")
    api.store(item, without_rejected=True)

    assert item["preview"]["rows"] == {"read": 3000, "accepted": 3, "rejected": 2997, "skipped": 0}
    assert [bus["id"] for bus in api.listed("buses")] == ["B1", "B2", "X999", "X1999", "X2999"]


def test_a_cell_lists_only_so_many_items(owner):
    api = steps.project(owner, "buildings")
    buildings = f"Id,Uses\nHall,electricity\nAnnex,{'x+' * 50}x\n"
    mapping = {"fields": {"id": {"column": "Id"}, "uses": {"column": "Uses"}}}
    shared = {"kind": "retrofit", "grid": "grid", "completed": "2022-01-01", "service_level": "1"}
    mapping["fields"] |= {key: {"value": value} for key, value in shared.items()}

    problems = api.upload(buildings, kind="buildings", mapping=mapping)["preview"]["problems"]

    assert [(problem["row"], problem["reason"]) for problem in problems] == [(3, "It may list up to 50 items.")]


def test_readings_lose_exactly_their_bad_rows(api):
    rows = [f"{'B1' if number % 2000 == 1999 else f'X{number}'},2014-01-13,{number + 1}" for number in range(6000)]

    item = api.upload("\n".join(["Bus,Date,km", *rows]), mapping=LOG)
    api.store(item, without_rejected=True)

    assert item["preview"]["rows"]["rejected"] == 5997
    assert [reading["quantity"] for reading in api.listed()[4:]] == ["2000 km", "4000 km", "6000 km"]


def test_the_reader_lists_kinds_unless_asked_for_all(tmp_path, capsys):
    rows = [f"B1,no day {number},5" for number in range(300)]
    (file := tmp_path / "log.csv").write_text("\n".join(["Bus,Date,km", *rows, "B1,2014-01-13,-"]))
    arguments = [str(file), *READ_OPTIONS]

    read_command(arguments)
    by_kind = [line for line in capsys.readouterr().err.splitlines() if "rejected." in line]
    read_command([*arguments, "--all-problems"])

    assert [line.partition(":")[0] for line in by_kind] == [
        "log.csv, row 2, column “Date”",
        "log.csv, row 302, column “km”",
    ]
    assert by_kind[0].endswith("(And 299 more like it.)")
    assert capsys.readouterr().err.count("rejected.") == 301


@pytest.mark.parametrize(("row", "what"), [("B1,no day {0},5", "dates"), ("B1,2014-01-13,no number {0}", "numbers")])
def test_a_column_of_other_things_is_refused_whole(tmp_path, capsys, row, what):
    (file := tmp_path / "log.csv").write_bytes(table("Bus,Date,km", row, 51_000))

    assert read_command([str(file), *READ_OPTIONS]) == 2
    assert f"About 51,000 different texts in it are not {what}." in capsys.readouterr().err


def test_a_zip_that_lists_too_much_is_not_opened(tmp_path):
    (path := tmp_path / "all-list.zip").write_bytes(zip_that_lists(21 * 2**20))
    tracemalloc.start()
    try:
        with pytest.raises(RefusedError, match="up to 400 files"):
            require_within_limits(File(path.name, path))
        with path.open("rb") as file, pytest.raises(RefusedError, match="up to 50,000 files"):
            verify(file)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()

    assert peak < 5 * 2**20


def test_a_packages_alterations_are_listed_by_kind():
    verdict = verify(io.BytesIO(package(manifest=manifest_with(keys(MANY, f'"{"0" * 64}"')))))

    assert verdict.differences[:2] == [
        "project.json is not in the manifest. (And 3 more like it.)",
        "0 is missing. (And 4,995 more like it.)",
    ]
    assert "there may be more" in verdict.remarks[0]


def test_members_out_of_all_proportion_are_not_read():
    content = package(results='{"periods":[]}' + " " * 101 * 2**20, readings=",".join(map(str, range(5000))) + "\n")

    differences = verify(io.BytesIO(content)).differences

    assert "results.json cannot be read as what Tonnetrace wrote." in differences
    assert "readings.csv cannot be read as what Tonnetrace wrote." in differences
