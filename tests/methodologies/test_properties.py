"""What must hold for any project, tried on the cases that are not blocked."""

from datetime import date, timedelta
from decimal import Decimal
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from methodologies.calculation import calculate
from methodologies.project_file import validate_project
from tests.cases import NAMES, case, expected

COMPLETE = [name for name in NAMES if all(period["status"] == "complete" for period in expected(name))]
# How many of the second unit make one of the first: by definition, and not from the product's table.
OTHER_UNITS = {
    "t": [("kg", "1000"), ("kt", "0.001")],
    "kg": [("g", "1000"), ("t", "0.001")],
    "L": [("m3", "0.001")],
    "kL": [("L", "1000")],
    "kWh": [("MJ", "3.6"), ("MWh", "0.001")],
    "MWh": [("GJ", "3.6"), ("kWh", "1000")],
    "GJ": [("MJ", "1000"), ("TJ", "0.001")],
    "MMBtu": [("therm", "10"), ("GJ", "1.05505585262")],
    "therm": [("kBtu", "100")],
    "km": [("100km", "0.01")],
}
pytestmark = pytest.mark.parametrize("name", COMPLETE)
randoms = st.randoms(use_true_random=True)
few = settings(max_examples=5)


def outcome(document):
    return calculate(validate_project(document))


def figures(result):
    names = ("baseline", "project", "leakage", "reductions", "claimable")
    return [year[name] for period in result.as_json()["periods"] for year in period["years"] for name in names]


@cache
def original(name):
    return outcome(case(name))


def scaled(reading, factor, unit=None):
    amount, own = reading["quantity"].split(" ")
    return reading | {"quantity": f"{Decimal(amount) * Decimal(factor):.12g} {unit or own}"}


@few
@given(chance=randoms)
def test_the_order_of_readings_changes_nothing(name, chance):
    document = case(name)
    chance.shuffle(document["readings"])

    result = outcome(document)

    assert result.as_json() == original(name).as_json()
    assert result.fingerprint == original(name).fingerprint


@few
@given(chance=randoms)
def test_the_choice_of_units_changes_nothing(name, chance):
    def converted(reading):
        unit, factor = chance.choice([(None, "1"), *OTHER_UNITS.get(reading["quantity"].split(" ")[1], [])])
        return scaled(reading, factor, unit)

    document = case(name)
    document["readings"] = [converted(reading) for reading in document["readings"]]

    assert figures(outcome(document)) == pytest.approx(figures(original(name)), rel=1e-9, abs=1e-6)


@few
@given(chance=randoms)
def test_splitting_a_bill_changes_nothing(name, chance):
    def split(reading):
        if reading.get("start") == reading.get("end"):
            return [reading]
        start, end = date.fromisoformat(reading["start"]), date.fromisoformat(reading["end"])
        days = (end - start).days + 1
        first = chance.randrange(1, days)
        cut = start + timedelta(days=first)
        return [
            scaled(reading, first / days) | {"end": str(cut - timedelta(days=1))},
            scaled(reading, 1 - first / days) | {"start": str(cut)},
        ]

    document = case(name)
    document["readings"] = [part for reading in document["readings"] for part in split(reading)]

    assert figures(outcome(document)) == pytest.approx(figures(original(name)), rel=1e-9, abs=1e-5)


@few
@given(chance=randoms)
def test_more_project_energy_never_raises_the_claim(name, chance):
    document = case(name)
    switches = {process["id"]: process["switch_date"] for process in document.get("processes", [])}

    def raised(reading):
        in_project = reading.get("start", reading.get("date")) >= switches.get(
            reading.get("asset"), document["start_date"]
        )
        return (
            scaled(reading, chance.uniform(1, 1.5))
            if in_project and reading["measure"] in ("fuel", "electricity")
            else reading
        )

    def claims(result):
        return [period["claimable"] for period in result.as_json()["periods"]]

    document["readings"] = [raised(reading) for reading in document["readings"]]

    assert sum(claims(outcome(document))) <= sum(claims(original(name)))
