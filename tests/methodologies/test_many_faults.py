"""Very many faults are refused in little memory and in few lines. `tests/faults/floods.py` has the largest files."""

import json
import tracemalloc

import pytest

from config.offline import calculate_command
from methodologies.common.inputs.stopping import MOST_FAULTS
from methodologies.project_file import Fault, FaultListing, RefusedError, decode, read_project, validate_project
from methodologies.project_file.listing import MOST_LISTED
from tests.cases import case

MANY = 3 * MOST_FAULTS
KEYS = [f"k{number}" for number in range(MANY)]


def faults_in(document):
    with pytest.raises(RefusedError) as refusal:
        read_project(document) if isinstance(document, bytes) else validate_project(document)
    return refusal.value.faults


def fuel(**keys):
    document = case("buses-one-route")
    document["fuels"][0] |= keys
    return document


def sampled(times):
    document = case("vehicles-sampled")
    vehicle = document["vehicles"][0]
    group = next(group for group in document["vehicle_groups"] if group["id"] == vehicle["group"])
    group["samples"] = {"2022": [vehicle["id"]] * times}
    return document


FLOODS = {
    "readings": lambda: case("buses-one-route") | {"readings": [0] * MANY},
    "a list in a list": lambda: fuel(deliveries=[0] * MANY),
    "lists in each of a list": lambda: case("buses-one-route") | {"fuels": [{"deliveries": [0] * 98}] * 1000},
    "a dict": lambda: fuel(sources=dict.fromkeys(KEYS, 0)),
    "unknown keys": lambda: case("buses-one-route") | {"narrative": dict.fromkeys(KEYS, 0)},
    "a validator's own": lambda: sampled(MANY),
    "sources of no parameter": lambda: fuel(sources={key: {"kind": "study"} for key in KEYS}),
}


@pytest.mark.parametrize("name", FLOODS)
def test_checking_stops(name):
    faults = faults_in(FLOODS[name]())

    assert MOST_FAULTS <= len(faults) < MOST_FAULTS + 100
    assert len(FaultListing.of(faults).faults) < 20


def test_a_key_with_a_broken_character_is_a_fault_like_any_other():
    assert len(faults_in(fuel(sources={"ncv": 0, "\ud800": {"kind": "study"}}))) == 2
    assert len(faults_in(fuel(sources={"\ud800": {"kind": "study"}}))) == 1


def test_nothing_after_the_last_fault_is_looked_at():
    class Watched(dict):
        def values(self):
            pytest.fail("It was checked.")

    assert len(faults_in(case("buses-one-route") | {"readings": [0] * MOST_FAULTS + [Watched()]})) == MOST_FAULTS


def test_repeated_keys_are_not_all_gathered():
    in_one_object = "{" + ",".join(f'"{key}":0,"{key}":0' for key in KEYS) + "}"
    in_many = "[" + ",".join(['{"a":0,"a":0}'] * MANY) + "]"

    assert len(decode(in_one_object.encode())[1]) == MOST_FAULTS
    assert "such as “a”. Checking stopped" in faults_in(in_many.encode())[0].message


def test_faults_among_sound_items_keep_their_places():
    document = fuel(sources={"ncv": {"kind": "study"}, "": {"kind": "study"}, "co2": 0})
    document["readings"][1]["quantity"] = document["readings"][3]["start"] = "x"
    document["bus_lifetime"] = {"sample_ages": [5, -1, 6, 101]}

    assert [fault.place for fault in faults_in(document)] == [
        "fuels[0].sources[“”]",
        "fuels[0].sources.co2",
        "readings[1].quantity",
        "readings[3].start",
        "bus_lifetime.sample_ages[1]",
        "bus_lifetime.sample_ages[3]",
    ]


@pytest.mark.parametrize("item", ["{}", "[]", "0"])
def test_too_many_values_are_refused_before_they_are_decoded(item):
    content = f"[{f'{item},' * 1_250_000}{item}]".encode()
    tracemalloc.start()
    try:
        with pytest.raises(RefusedError, match="1,200,000 values, and 500,000 objects and lists"):
            decode(content, 10 * 2**20)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()

    assert peak < 25 * 2**20


def test_what_is_inside_a_long_text_is_not_counted():
    document = ['\\"[{,' * 500_000, "\\", ["[" * 100]]

    assert decode(json.dumps(document).encode(), 4 * 2**20) == (document, [])


def test_the_command_lists_each_kind_once(tmp_path, capsys):
    document = case("buses-one-route")
    document["readings"] = [{}] * 300 + [document["readings"][0] | {"quantity": "5 kWh"}] + [{}] * 300_000
    document["buses"][1]["capacity"] = 0
    (file := tmp_path / "project.json").write_text(json.dumps(document))

    assert calculate_command([str(file), "--json"]) == 2

    printed = capsys.readouterr()
    first, *lines, last = printed.err.splitlines()
    assert first.endswith("is refused, with at least 5,002 faults:")
    assert lines[0] == "  readings[0].measure: This key is required. (And 2,499 more like it.)"
    assert last.endswith("Checking stopped after 5,000 faults, so there may be more.")
    listed = json.loads(printed.out)
    assert listed["incomplete"] is True
    assert [(fault["place"], fault.get("more")) for fault in listed["errors"]] == [
        ("readings[0].measure", 2499),
        ("readings[0].quantity", 2499),
        ("readings[300].quantity", None),
        ("buses[1].capacity", None),
    ]


def test_no_more_than_the_stated_number_of_kinds_is_listed():
    listing = FaultListing.of([Fault("file", "x" * length) for length in range(300)])

    assert (len(listing.faults), listing.note) == (MOST_LISTED, "Only the first 200 kinds of fault are listed.")
