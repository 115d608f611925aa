import pint
import pytest

from methodologies.trace.quantities import Quantity
from methodologies.trace.units import UnitError, base_unit, unit

PINT_NAMES = {
    "g": "gram",
    "kg": "kilogram",
    "t": "metric_ton",
    "kt": "gigagram",
    "lb": "pound",
    "short_ton": "short_ton",
    "L": "liter",
    "kL": "kiloliter",
    "m3": "meter**3",
    "gal_us": "US_liquid_gallon",
    "gal_uk": "imperial_gallon",
    "bbl": "oil_barrel",
    "ft3": "foot**3",
    "ccf": "100 foot**3",
    "Mcf": "1000 foot**3",
    **{name: name for name in ("Wh", "kWh", "MWh", "GWh", "MJ", "GJ", "TJ", "PJ", "km", "kW")},
    "kcal": "1000 international_calorie",
    "kBtu": "1000 Btu_it",
    "MMBtu": "1e6 Btu_it",
    "therm": "1e5 Btu_it",
    "100km": "100 km",
    "mi": "mile",
    "m2": "meter**2",
    "ft2": "foot**2",
    "hp": "horsepower",
}


def test_factors_agree_with_pint():
    registry = pint.UnitRegistry()

    for name, theirs in PINT_NAMES.items():
        base = base_unit(unit(name).dimension)
        wanted = registry.Quantity(theirs).to(PINT_NAMES[base.name]).magnitude
        assert float(unit(name).factor_to(base)) == pytest.approx(wanted, rel=1e-12), name


def test_gas_at_15_degrees_is_thinner_than_at_0():
    assert Quantity.parse("288.15 Sm3").to(unit("Nm3")) == pytest.approx(273.15)


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        ("tonnes", "t"),
        ("KWH", "kWh"),
        ("m³", "m3"),
        ("litres per 100 km", "L/100km"),
        ("kg CO2e/kWh", "kg/kWh"),
        ("US gallons", "gal_us"),
        ("sq ft", "ft2"),
        ("therms", "therm"),
    ],
)
def test_usual_spellings(spelling, name):
    assert unit(spelling).name == name


@pytest.mark.parametrize("spelling", ["ton", "tons", "gallon", "gal", "mt", "MBtu"])
def test_an_ambiguous_unit_is_asked_about(spelling):
    with pytest.raises(UnitError, match="ambiguous"):
        unit(spelling)


@pytest.mark.parametrize(
    "text", ["1,234 km", "1 234 km", "36 100 km", "36100km 5", "1.234,5 kg", "-3 t", "NaN t", "inf t", "12", "1e99 t"]
)
def test_a_doubtful_quantity_is_refused(text):
    with pytest.raises(ValueError, match=r"number|negative|unit"):
        Quantity.parse(text)
