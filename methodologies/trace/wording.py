"""How numbers, units, dates and lists are written for people."""

import math
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from methodologies.trace.arithmetic import NOISE_DECIMALS
from methodologies.trace.units import Dimension, units_of

# Spelled out because strftime follows the machine's locale.
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_UNIT_SIGNS = {
    "mi/gal_us": "mpg (US)",
    "mi/gal_uk": "mpg (UK)",
    "m2": "m²",
    "m3": "m³",
    "ft2": "ft²",
    "ft3": "ft³",
    "100km": "100 km",
    "gal_us": "US gal",
    "gal_uk": "UK gal",
    "short_ton": "short ton",
}


def write_month(day: date) -> str:
    return f"{_MONTHS[day.month - 1]} {day.year}"


def write_day(day: date) -> str:
    return f"{day.day} {write_month(day)}"


def write_iso_day(day: str) -> str:
    return write_day(date.fromisoformat(day))


def write_fixed(value: float | Decimal, decimals: int) -> str:
    text = f"{value:z,.{decimals}f}"
    return text.replace("-", "−")


def tonne_decimals(tonnes: float, usual: int = 1) -> int:
    """Return `usual`, or more decimals if those would round the tonnes up to a whole one: 34.98 t is not 35.0 t.

    A claim is rounded down, so a figure must never seem to reach a tonne that the claim leaves out.
    """
    whole = math.floor(round(abs(tonnes), NOISE_DECIMALS))
    decimals = usual
    while decimals < NOISE_DECIMALS and round(abs(tonnes), decimals) >= whole + 1:
        decimals += 1
    return decimals


def decimals_of(name: str, tonnes: float, usual: int = 1) -> int:
    """Return the decimals for the result's figure `name`, by the rule that pages, tables and documents share."""
    if name == "claimable":
        return 0
    if name in ("baseline", "project", "leakage"):
        return usual
    return tonne_decimals(tonnes, usual)


def write_tonnes(tonnes: float, name: str = "reductions") -> str:
    """Return the number of the result's figure `name`, without its unit."""
    return write_fixed(tonnes, decimals_of(name, tonnes))


def write_signed(value: float, decimals: int = 0) -> str:
    return f"{'+' if round(value, decimals) > 0 else ''}{write_fixed(value, decimals)}"


def write_number(value: float, significant: int = 7) -> str:
    """Return a number with enough digits to redo a step by hand, and no trailing zeros."""
    whole_digits = math.floor(math.log10(abs(value))) + 1 if value else 1
    text = write_fixed(value, min(max(significant - whole_digits, 2), 12))
    return text.rstrip("0").removesuffix(".")


def write_unit(name: str) -> str:
    for plain, sign in _UNIT_SIGNS.items():
        name = name.replace(plain, sign)
    return name


def split_symbol(symbol: str) -> tuple[str, str]:
    """Return a symbol's base and its subscript, such as ("EF", "CO₂") for "EF_CO2"."""
    base, _, subscript = symbol.replace("CO2", "CO₂").replace("CH4", "CH₄").partition("_")
    return base, subscript


def unit_options(dimensions: Sequence[Dimension]) -> dict[str, str]:
    return {unit.name: write_unit(unit.name) for dimension in dimensions for unit in units_of(dimension)}


def write_amount(value: float, unit_name: str, significant: int = 7) -> tuple[str, str]:
    """Return a figure's number and its unit as separate strings, so that they can be styled differently."""
    number = write_number(value, significant)
    if not unit_name and abs(value) < 10_000:
        number = number.replace(",", "")  # calendar years are plain numbers
    if unit_name in ("day", "year", "unit") and number != "1":
        return number, f"{unit_name}s"
    return number, write_unit(unit_name)


def write_traced(value: float, unit_name: str) -> tuple[str, str]:
    """Return a figure of the trace as `write_amount` does, except that tonnes are never rounded up to a whole one."""
    number, unit = write_amount(value, unit_name)
    if unit_name == "t" and "." not in number and (decimals := tonne_decimals(value, 2)) > 2:
        return write_fixed(value, decimals), unit
    return number, unit


def write_quantity(value: float, unit_name: str, significant: int = 7) -> str:
    return " ".join(write_amount(value, unit_name, significant)).strip()


def write_stated(quantity: str) -> str:
    """Format a project file's quantity without rounding it: "1234.50 m3" becomes "1,234.50 m³"."""
    number, _, unit_name = quantity.partition(" ")
    return f"{Decimal(number):,f} {write_unit(unit_name)}"


def write_percent(fraction: float) -> str:
    return f"{write_number(round(fraction * 100, 2))}%"


def write_count(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def write_list(items: Sequence[str], last_joint: str = "and") -> str:
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {last_joint} {items[-1]}"


def write_some(items: Sequence[str], most: int = 3) -> str:
    """Return the items as a list in words. A long list is cut to its first few, and says how many more there are."""
    return write_list([*items[:most], f"{len(items) - most:,} more"] if len(items) > most + 1 else items)


def mid_sentence(label: str) -> str:
    """Return a label with a small first letter, unless it starts with an abbreviation such as "VIN" or "CO₂"."""
    return label if label[1:2].isupper() else label[:1].lower() + label[1:]


def sentence_case(text: str) -> str:
    """Capitalise the first letter. Unlike `str.capitalize`, leave the rest alone, for ids and abbreviations."""
    return text[:1].upper() + text[1:]
