import json
from pathlib import Path

import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from methodologies.calculation import calculate
from methodologies.project_file import RefusedError, json_schema, read_project, validate_project, write_project
from tests.cases import NAMES, case


def changed(name, path, value):
    document = target = case(name)
    *outer, last = (int(step) if isinstance(step, str) and step.isdigit() and len(step) < 4 else step for step in path)
    for step in outer:
        target = target[step]
    target[last] = value
    return document


def faults(content):
    with pytest.raises(RefusedError) as refusal:
        read_project(content if isinstance(content, bytes) else json.dumps(content).encode())
    return {fault.place: fault.message for fault in refusal.value.faults}


@pytest.mark.parametrize("name", NAMES)
def test_writing_gives_back_what_was_read(name):
    assert write_project(validate_project(case(name))) == case(name)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_any_unicode_encoding_reads_the_same(encoding):
    document = case("buses-one-route") | {"name": "Ônibus de São Paulo"}

    project = read_project(json.dumps(document, ensure_ascii=False).encode(encoding))

    assert write_project(project) == document


@pytest.mark.parametrize(
    ("content", "place", "cause"),
    [
        (b"", "file", "empty"),
        (b'{"name": "x",}', "line 1, column", "trailing comma"),
        (b"[]", "file", "one JSON object"),
        (b"[" * 100_000, "file", "nested"),
        ('{\n"name": "São"}'.encode("cp1252"), "line 2", "UTF-8"),
        (b'{"name": "a", "name": "b"}', "name", "more than once"),
    ],
    ids=["empty", "comma", "list", "deep", "code page", "repeated key"],
)
def test_what_is_not_a_json_object(content, place, cause):
    assert cause in next(message for at, message in faults(content).items() if at.startswith(place))


@pytest.mark.parametrize(
    ("name", "path", "value", "place", "cause"),
    [
        ("buses-one-route", "buses.0.powr", "1 kW", "buses[0].powr", "Did you mean “power”"),
        ("buses-one-route", "buses.1.route", "nowhere", "buses[1].route", "not an id in routes"),
        ("buses-one-route", "buses.0.replaced_bus_age", float("nan"), "buses[0].replaced_bus_age", "Must be a number"),
        ("buses-one-route", "buses.0.in_service", "1999-01-01", "buses[0].in_service", "before the project's start"),
        ("buses-one-route", "buses.0.in_service", "01/02/2013", "buses[0].in_service", "not an ISO date"),
        ("buses-one-route", "buses.0.power", "180 kg", "buses[0].power", "wrong unit"),
        ("buses-one-route", "buses.0.capacity", True, "buses[0].capacity", "whole number"),
        ("buses-one-route", "readings.0.quantity", "-5 km", "readings[0].quantity", "negative"),
        ("buses-one-route", "readings.0.quantity", 5, "readings[0].quantity", "has no unit"),
        ("buses-one-route", "readings.0.measure", "electricity", "readings[0].measure", "not a measure of this"),
        ("buses-one-route", "name", "a\x00b", "name", "control character"),
        ("buses-one-route", "format", 2, "format", "reads format 1"),
        ("buses-one-route", "methodology", "AMS-I.D", "methodology", "AMS-III.AY"),
        ("buses-one-route", "methodology_version", "02", "methodology_version", "Use “01”"),
        ("buses-city", "periods.1.start", "2013-06-17", "periods[1].start", "must start on 16 Jun 2013"),
        ("buildings-new-office", "buildings.0.floor_area", "0 m2", "buildings[0].floor_area", "above 0"),
        ("buildings-stoves", "buildings.0.stoves.old", 0, "buildings[0].stoves.old", "above 0"),
    ],
)
def test_a_fault_has_its_place_and_cause(name, path, value, place, cause):
    assert cause in faults(changed(name, path.split("."), value))[place]


def test_all_faults_come_together():
    document = case("buses-one-route")
    document["start_date"] = "soon"
    document["buses"][0]["route"] = "nowhere"
    document["readings"][2]["quantity"] = "3 tons"

    assert set(faults(document)) == {"start_date", "buses[0].route", "readings[2].quantity"}


def places_in(value, path=()):
    if isinstance(value, dict | list):
        for step, inner in value.items() if isinstance(value, dict) else enumerate(value[:2]):
            yield (*path, step)
            yield from places_in(inner, (*path, step))


ODD = [None, True, 0, -1, 1e308, 1e-320, 10**30, "", "x", "0 t", "0 GJ/t", "1e15 t", "1e-15 km", [], [[]], {}, {"a": 1}]
DAYS = ["1970-01-01", "2100-12-31", "9999-12-31", "1500-01-01", "2020-02-29"]


@settings(max_examples=300)
@given(st.data())
def test_an_odd_value_is_refused_or_calculated_and_never_crashes(data):
    name = data.draw(st.sampled_from([name for name in NAMES if "office" not in name]))
    document = changed(
        name, data.draw(st.sampled_from(list(places_in(case(name))))), data.draw(st.sampled_from(ODD + DAYS))
    )

    try:
        result = calculate(validate_project(document))
    except RefusedError as refusal:
        written = [fault.message for fault in refusal.faults]
    else:
        written = [result.as_json(), result.trace()]

    assert json.loads(json.dumps(written, allow_nan=False))[0]


def test_the_published_schema_is_up_to_date():
    published = Path(__file__).parents[2] / "docs" / "project-file.schema.json"

    assert json.loads(published.read_bytes()) == json_schema(), "run `make docs`"


def test_the_schema_takes_the_cases_and_refuses_an_unknown_key():
    jsonschema.Draft202012Validator.check_schema(json_schema())
    validator = jsonschema.Draft202012Validator(json_schema())

    assert [name for name in NAMES if not validator.is_valid(case(name))] == []
    assert not validator.is_valid(changed("buses-one-route", ["buses", 0, "powr"], "1 kW"))
