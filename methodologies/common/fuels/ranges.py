"""Range checks of a fuel's density, calorific value and CO2 factor against those of real fuels of its type."""

from typing import NamedTuple

from methodologies.common.inputs.supplies import Fuel
from methodologies.factors.ipcc import CALORIFIC_VALUE, Estimate, Property
from methodologies.factors.ranges import Range, usual_range
from methodologies.trace.figures import Figure
from methodologies.trace.units import MASS, VOLUME, Unit, unit
from methodologies.trace.wording import write_number, write_quantity

DENSITIES = {
    "diesel": usual_range("diesel_density"),
    "gasoline": usual_range("gasoline_density"),
    "lpg": usual_range("lpg_density"),
}
OIL_DENSITY = usual_range("oil_density")
LNG_DENSITY = usual_range("lng_density")
GAS_DENSITY = usual_range("gas_density")
GAS_CALORIFIC_VALUE = usual_range("gas_calorific_value")
DISTRICT_FACTOR = usual_range("district_factor")

# The density (t/m3) and the calorific value (GJ/m3) above which a fuel is taken to be a liquid and not a gas.
_LIGHTEST_LIQUID, _WEAKEST_LIQUID = 0.02, 1.0
_LIQUID_MEASURES = ("L", "kL", "gal_us", "gal_uk", "bbl")


class ValueOutOfRange(NamedTuple):
    """An implausible fuel value: the value (`seen`) and its range (`usual`) as text, and a typical number."""

    seen: str
    usual: str
    expected: float  # in the value's own unit


def compared(value: float, usual: Range, whose: str, as_entered: float) -> ValueOutOfRange | None:
    """Return a `ValueOutOfRange` if `value` is outside the range `usual`, or else None.

    `value` is in the unit of the range, and `as_entered` is the same value in the unit that the user typed.
    `whose` is the name of the range in the message, where it is followed by the bounds.
    """
    if value in usual:
        return None
    expected = usual.usual * as_entered / value if value else usual.usual
    bounds = f"{write_number(usual.low, 4)} to {write_quantity(usual.high, usual.unit, 4)}"
    return ValueOutOfRange(write_quantity(value, usual.unit, 4), f"{whose} of {bounds}", expected)


def _in_base_units(value: float, its_unit: Unit) -> float:
    return value * float(its_unit.scale)


def _density_range(fuel: Fuel, per: Unit | None, *, is_liquid: bool) -> Range | None:
    """Return the fuel's usual density range, or None. `per` is the density's denominator, such as L in kg/L.

    Natural gas and LPG may be liquid or gas, which `is_liquid` decides.
    """
    is_liquid = is_liquid and per is not None and per.dimension == VOLUME
    if fuel.type == "natural_gas":
        return LNG_DENSITY if is_liquid else GAS_DENSITY
    if fuel.ipcc.family != "oil" or (fuel.type in ("lpg", "ethane", "refinery_gas") and not is_liquid):
        return None
    return DENSITIES.get(fuel.type, OIL_DENSITY)


def typical_energy(fuel: Fuel, amount: Unit) -> float:
    """Return the GJ in one `amount` of a typical fuel of this type, or 0 if that is not known.

    A gas that is measured in litres or gallons is taken to be liquefied.
    """
    if fuel.is_district_energy:
        return 0
    per_tonne, size = fuel.ipcc.values[CALORIFIC_VALUE][Estimate.DEFAULT], float(amount.scale)
    if amount.dimension == MASS:
        return per_tonne * size
    densities = _density_range(fuel, amount, is_liquid=amount.name in _LIQUID_MEASURES)
    return per_tonne * size * _in_base_units(densities.usual, unit(densities.unit)) if densities else 0


def density_outside_range(fuel: Fuel) -> ValueOutOfRange | None:
    if fuel.density is None:
        return None
    stated = float(fuel.density.amount)
    density = _in_base_units(stated, fuel.density.unit)
    usual = _density_range(fuel, fuel.density.unit.denominator, is_liquid=density > _LIGHTEST_LIQUID)
    if usual is None:
        return None
    return compared(density / float(unit(usual.unit).scale), usual, "the usual range", stated)


def outside_range(fuel: Fuel, of: Property, figure: Figure) -> ValueOutOfRange | None:
    """Return a `ValueOutOfRange` if a calorific value or CO2 factor is outside IPCC's range, or else None.

    A value per volume is compared by way of the fuel's stated density, or else the usual one for its type.
    Bought heat or cooling has no range from IPCC, so its CO2 factor is compared with a usual one.
    """
    if fuel.is_district_energy:
        return compared(figure.to(DISTRICT_FACTOR.unit), DISTRICT_FACTOR, "the usual range", figure.value)
    lower, usual, upper = (fuel.ipcc.values[of][bound] for bound in (Estimate.LOWER, Estimate.DEFAULT, Estimate.UPPER))
    value, per, density = _in_base_units(figure.value, figure.unit), figure.unit.denominator, fuel.density
    ipcc = Range(of.label, "", lower, usual, upper, of.unit)
    whose = "IPCC's range" if fuel.ipcc.bounds_checked else "IPCC's range (unconfirmed)"
    if figure.unit.dimension == unit(of.unit).dimension:
        return compared(value / float(unit(of.unit).scale), ipcc, whose, figure.value)
    if density and per and density.unit.denominator and density.unit.denominator.dimension == per.dimension:
        return compared(value / _in_base_units(float(density.amount), density.unit), ipcc, whose, figure.value)
    densities = _density_range(fuel, per, is_liquid=value > _WEAKEST_LIQUID)
    if densities is None:
        return None
    if densities is GAS_DENSITY:
        return compared(1000 * value, GAS_CALORIFIC_VALUE, "the usual range", figure.value)
    by_volume = Range(of.label, "", lower * densities.low, usual * densities.usual, upper * densities.high, "MJ/L")
    return compared(value, by_volume, "the usual range", figure.value)
