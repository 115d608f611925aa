"""A consumption that is stated as an economy, such as km/L."""

import json
import re

import pytest

from methodologies.calculation import calculate
from methodologies.lng_buses.inputs import Consumption
from methodologies.project_file import validate_project
from methodologies.trace.units import unit
from tests.cases import NAMES, case, expected

PER_DISTANCE = re.compile(r'"([0-9.]+) (\w+)/(100km|km|mi)"')
CONSUMPTION = Consumption.__metadata__[0]


def turned_over(match):
    amount, fuel, distance = float(match[1]), match[2], match[3]
    if distance == "100km":
        amount, distance = amount / 100, "km"
    return f'"{1 / amount:.15g} {distance}/{fuel}"' if amount else match[0]


@pytest.mark.parametrize("name", [name for name in NAMES if PER_DISTANCE.search(json.dumps(case(name)))])
def test_a_reference_case_gives_its_expected_result_with_every_consumption_as_an_economy(name):
    """Among them are lists of measurements, whose mean and bound would differ if the economies were averaged."""
    document = json.loads(PER_DISTANCE.sub(turned_over, json.dumps(case(name))))

    periods = calculate(validate_project(document)).as_json()["periods"]

    for period, wanted in zip(periods, expected(name), strict=True):
        assert period["status"] == wanted["status"]
        assert period["reductions"] == pytest.approx(wanted.get("reductions"), abs=0.001)


@pytest.mark.parametrize(
    ("text", "name", "litres_per_100_km"),
    [
        ("2.5 kmpl", "km/L", 40),
        ("2.5 km per litre", "km/L", 40),
        ("10 mpg (US)", "mi/gal_us", 23.5215),  # 3.785412 L over 16.09344 km
        ("10 MPG imp", "mi/gal_uk", 28.2481),  # 4.54609 L over 16.09344 km
    ],
)
def test_spellings(text, name, litres_per_100_km):
    quantity = CONSUMPTION.read(text)
    assert quantity.unit.name == name
    assert 100 / quantity.to(unit("km/L")) == pytest.approx(litres_per_100_km, abs=1e-4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("6 mpg", r"mi/gal_us \(US gallons\) or mi/gal_uk"),
        ("6 mi/gal", "gal_us or gal_uk"),
        ("0 km/L", "An economy must be above 0"),
        ("200 km/day", "or an economy, as in “2.5 km/L”"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(ValueError, match=message):
        CONSUMPTION.read(text)
