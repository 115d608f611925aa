"""The closed list of units, with exact conversion factors.

A unit is one name from the list, or a ratio of two. Passenger-km, tonne-km, counted output and
gas at reference conditions are dimensions of their own, so that Nm3, say, is never converted to m3 by accident.
"""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache


class UnitError(ValueError):
    """The error for a spelling that names no unit, or more than one."""


class DimensionError(TypeError):
    """The error for arithmetic on figures whose dimensions do not agree."""


@dataclass(frozen=True)
class Dimension:
    powers: tuple[tuple[str, int], ...] = ()

    def __mul__(self, other: Dimension) -> Dimension:
        powers = Counter(dict(self.powers))
        powers.update(dict(other.powers))
        return Dimension(tuple(sorted(item for item in powers.items() if item[1])))

    def __truediv__(self, other: Dimension) -> Dimension:
        return self * Dimension(tuple((name, -power) for name, power in other.powers))

    def __str__(self) -> str:
        above = " × ".join(name for name, power in self.powers for _ in range(power))
        below = [name for name, power in self.powers for _ in range(-power)]
        return " per ".join([above or "a plain number", *below])


def _base(name: str) -> Dimension:
    return Dimension(((name, 1),))


NUMBER = Dimension()
MASS = _base("mass")
VOLUME = _base("volume")
GAS_VOLUME = _base("standard gas volume")
ENERGY = _base("energy")
DISTANCE = _base("distance")
PASSENGER_DISTANCE = _base("passenger distance")
FREIGHT_DISTANCE = _base("freight distance")
AREA = _base("area")
POWER = _base("power")
COUNT = _base("counted output")

_POUND = Fraction("0.00045359237")
_FOOT = Fraction("0.3048")
_CUBIC_FOOT = _FOOT**3
_US_GALLON = Fraction("0.003785411784")
_BTU = Fraction("1055.05585262") / 10**9  # International Table
_KWH = Fraction("0.0036")
_HORSEPOWER = 550 * _FOOT * _POUND * Fraction("9.80665")  # mechanical: 550 ft·lbf/s

# For each dimension: the unit's name, its size in the dimension's base unit, its other spellings.
_TABLE: dict[Dimension, list[tuple[str, Fraction | int, str]]] = {
    MASS: [
        ("t", 1, "tonne metricton metrictonne"),
        ("g", Fraction(1, 10**6), "gram gramme"),
        ("kg", Fraction(1, 1000), "kgs kilo kilogram kilogramme"),
        ("kt", 1000, "kilotonne Gg"),
        ("lb", _POUND, "lbs pound"),
        ("short_ton", 2000 * _POUND, "uston"),
    ],
    VOLUME: [
        ("m3", 1, "cubicmetre cubicmeter cbm"),
        ("L", Fraction(1, 1000), "ltr litre liter"),
        ("kL", 1, "kilolitre kiloliter"),
        ("gal_us", _US_GALLON, "usgal usgallon gallonus gallonsus"),
        ("gal_uk", Fraction("0.00454609"), "ukgal ukgallon gallonuk gallonsuk impgal imperialgallon"),
        ("bbl", 42 * _US_GALLON, "barrel"),
        ("ft3", _CUBIC_FOOT, "cf cuft cubicfoot cubicfeet"),
        ("ccf", 100 * _CUBIC_FOOT, "hcf"),
        ("Mcf", 1000 * _CUBIC_FOOT, "kcf"),
    ],
    GAS_VOLUME: [
        ("Nm3", 1, "normalcubicmetre normalcubicmeter"),
        ("Sm3", Fraction("273.15") / Fraction("288.15"), "scm standardcubicmetre standardcubicmeter"),
    ],
    ENERGY: [
        ("GJ", 1, "gigajoule"),
        ("MJ", Fraction(1, 1000), "megajoule"),
        ("TJ", 1000, "terajoule"),
        ("PJ", 10**6, "petajoule"),
        ("Wh", _KWH / 1000, "watthour"),
        ("kWh", _KWH, "kilowatthour"),
        ("MWh", _KWH * 1000, "megawatthour"),
        ("GWh", _KWH * 10**6, "gigawatthour"),
        ("kcal", Fraction("4186.8") / 10**9, "kilocalorie"),
        ("kBtu", _BTU * 1000, "thousandbtu"),
        ("MMBtu", _BTU * 10**6, "millionbtu"),
        ("therm", _BTU * 10**5, "thm"),
    ],
    DISTANCE: [
        ("km", 1, "kms kilometre kilometer"),
        ("100km", 100, ""),
        ("mi", Fraction("1.609344"), "mile"),
    ],
    PASSENGER_DISTANCE: [("pkm", 1, "passengerkm passengerkilometre passengerkilometer")],
    FREIGHT_DISTANCE: [("tkm", 1, "tonnekm tonnekilometre tonnekilometer")],
    AREA: [
        ("m2", 1, "sqm squaremetre squaremeter"),
        ("ft2", _FOOT**2, "sqft squarefoot squarefeet"),
    ],
    POWER: [("kW", 1, "kilowatt"), ("hp", _HORSEPOWER, "horsepower")],
    COUNT: [("unit", 1, "piece pcs")],
    _base("days"): [("day", 1, "")],
    _base("years"): [("year", 1, "")],
}

_AMBIGUOUS = {
    "ton": "t (metric tonne) or short_ton",
    "mt": "t (metric tonne) or kt",
    "gal": "gal_us or gal_uk",
    "gallon": "gal_us or gal_uk",
    "mbtu": "kBtu (a thousand) or MMBtu (a million)",
    "mpg": "mi/gal_us (US gallons) or mi/gal_uk (UK gallons, which are a fifth larger)",
}
# The ratios that people know best, which a list of units offers first.
FAMILIAR_RATIOS = (
    *("L/100km", "km/L", "mi/gal_us", "mi/gal_uk", "L/km", "kg/100km", "km/kg", "kg/km", "Nm3/100km", "km/Nm3"),
    *("kWh/100km", "kWh/km", "Wh/km", "km/kWh", "mi/kWh", "MJ/km", "L/pkm", "kWh/pkm", "L/tkm", "kWh/tkm"),
    *("GJ/t", "MJ/kg", "TJ/kt", "kcal/kg", "kWh/kg", "MJ/L", "MJ/m3", "MJ/Nm3", "MJ/Sm3", "kWh/m3", "kcal/Sm3"),
    *("kg/L", "kg/m3", "t/m3", "kg/Nm3", "kg/Sm3", "lb/gal_us"),
    *("t/TJ", "kg/TJ", "kg/GJ", "t/GJ", "t/MWh", "kg/kWh", "g/kWh", "kg/MWh", "lb/MWh"),
)
# The ratios that people write as one word, with those spellings.
_ABBREVIATED = {
    "km/L": "kmpl kpl",
    "mi/gal_us": "mpgus usmpg",
    "mi/gal_uk": "mpguk ukmpg mpgimp impmpg mpgimperial imperialmpg",
}


@dataclass(frozen=True, eq=False)
class Unit:
    """A unit of measurement. Get one only from `unit`, which returns one object per name: units compare by identity."""

    name: str
    scale: Fraction
    dimension: Dimension
    ratio_of: tuple[Unit, Unit] | None = None

    @property
    def numerator(self) -> Unit:
        return self.ratio_of[0] if self.ratio_of else self

    @property
    def denominator(self) -> Unit | None:
        return self.ratio_of[1] if self.ratio_of else None

    @property
    def is_economy(self) -> bool:
        """Return whether this is a distance per amount of fuel or energy, as km/L is."""
        if self.denominator is None or self.numerator.dimension != DISTANCE:
            return False
        return self.denominator.dimension in (MASS, VOLUME, GAS_VOLUME, ENERGY)

    @property
    def as_consumption(self) -> Unit:
        """Return the unit of an economy's reciprocal, such as L/100km for km/L. Any other unit is returned as it is."""
        if not self.is_economy:
            return self
        distance = "100km" if self.numerator.name == "km" else self.numerator
        return unit(f"{self.denominator}/{distance}")

    def factor_to(self, other: Unit) -> Fraction:
        if self.dimension != other.dimension:
            raise DimensionError(f"{self.dimension} ({self}) is not {other.dimension} ({other})")
        return _factor(self, other)

    def __str__(self) -> str:
        return self.name


@cache
def _factor(one: Unit, other: Unit) -> Fraction:
    return one.scale / other.scale


def _fold(spelling: str) -> str:
    folded = unicodedata.normalize("NFKC", spelling).casefold()
    return re.sub(r"[\s_.\-·^()]", "", folded)


PLAIN = Unit("", Fraction(1), NUMBER)
_SIMPLE = {
    name: Unit(name, Fraction(scale), dimension) for dimension, rows in _TABLE.items() for name, scale, _ in rows
}
_SPELLINGS = {
    _fold(spelling): _SIMPLE[name]
    for rows in _TABLE.values()
    for name, _, others in rows
    for spelling in (name, *others.split())
}


def _simple(spelling: str) -> Unit:
    folded = _fold(spelling)
    # "t CO2e" and "t CH4" both parse as plain tonnes. The input that holds the quantity determines the gas.
    bare = re.sub(r"(co2(eq?)?|ch4)$", "", folded)
    singular = bare.removesuffix("s") if len(bare) > 3 else bare
    for candidate in (bare, singular):
        if candidate in _AMBIGUOUS:
            raise UnitError(f"“{spelling.strip()}” is ambiguous: write {_AMBIGUOUS[candidate]}")
        known = _SPELLINGS.get(candidate)
        if known and (bare == folded or known.dimension == MASS):
            return known
    raise UnitError(f"“{spelling.strip()}” is not a known unit")


@cache
def _ratio(above: Unit, below: Unit) -> Unit:
    return Unit(f"{above}/{below}", above.scale / below.scale, above.dimension / below.dimension, (above, below))


@lru_cache(maxsize=1024)
def unit(spelling: str) -> Unit:
    """Return the unit that a spelling means, whatever its letter case, or raise `UnitError`."""
    if not spelling:
        return PLAIN
    for name, abbreviations in _ABBREVIATED.items():
        if _fold(spelling) in abbreviations.split():
            return unit(name)
    match re.split(r"/|\sper\s", spelling, flags=re.IGNORECASE):
        case [alone]:
            return _simple(alone)
        case [above, below]:
            return _ratio(_simple(above), _simple(below))
    raise UnitError(f"“{spelling}” has more than one “/”: write one unit, or a ratio of two")


def meant_by(spelling: str) -> list[str]:
    """Return the names of the units that an ambiguous spelling, such as "gallons", may mean."""
    return [word for word in _AMBIGUOUS.get(_fold(spelling).removesuffix("s"), "").split() if word in _SIMPLE]


def gas_in(spelling: str) -> str:
    """Return the gas that a unit's spelling names, such as "CO2" for "t CO₂e". The `Unit` itself does not keep it."""
    named = set(re.findall("co2|ch4", _fold(spelling)))
    return " and ".join(sorted(named)).upper()


def units_of(dimension: Dimension) -> list[Unit]:
    """Return the units of a dimension that are not ratios, with its base unit first."""
    return [_SIMPLE[name] for name, _, _ in _TABLE[dimension]]


def base_unit(dimension: Dimension) -> Unit:
    return units_of(dimension)[0]
