"""An entered value that lies outside its usual range, and a guess at what was meant."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from methodologies.common.fuels.ranges import ValueOutOfRange, compared, typical_energy
from methodologies.common.inputs.base import Input
from methodologies.common.inputs.declared import DeclaredInput, declared_inputs
from methodologies.common.inputs.fields import Measured
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.readings import SERVICE_DIMENSIONS
from methodologies.common.inputs.records import Record
from methodologies.common.inputs.supplies import Fuel
from methodologies.factors.ranges import Range
from methodologies.trace.quantities import LARGEST, Quantity
from methodologies.trace.sources import Address
from methodologies.trace.units import ENERGY, Dimension, Unit, unit
from methodologies.trace.wording import sentence_case, write_list, write_percent, write_stated

# Gives None for a plausible value.
RangeTest = Callable[[Quantity], ValueOutOfRange | None]
_SLIPS = (-1, 1, -2, 2, -3, 3)  # the places by which a decimal point may have slipped


@dataclass(frozen=True)
class ImplausibleValue:
    about: Address
    subject: str  # such as "route 12"
    what: str  # such as "baseline consumption"
    value: str
    usual: str  # such as "the usual range of 0.8 to 0.9 kg/L"
    guesses: tuple[str, ...] = ()

    @property
    def verdict(self) -> str:
        """Return words such as "is 8.4 kg/L, outside the usual range of 0.8 to 0.9 kg/L. Did you mean 0.84 kg/L?"."""
        advice = f"Did you mean {write_list(self.guesses, 'or')}?" if self.guesses else "Check the value and its unit."
        return f"is {self.value}, outside {self.usual}. {advice}"

    def __str__(self) -> str:
        return f"{sentence_case(self.subject)}: the {self.what} {self.verdict}"


def doubt_quantities(record: Record, key: str, what: str, test: RangeTest) -> Iterator[ImplausibleValue]:
    """Yield the quantities at or below the record's dotted `key` that fail `test`. `what` names them for the user."""
    for field, declared, value in _values_at(record, key):
        if isinstance(value, Quantity) and (doubted := test(value)):
            measured = (declared.type.items or declared.type).measured
            assert measured
            yield ImplausibleValue(
                record.address(field),
                record.title,
                _named(what, key, field, declared),
                write_stated(str(value)),
                doubted.usual,
                tuple(write_stated(str(guess)) for guess in _guesses(value, doubted.expected, measured, test)),
            )


def doubt_shares(record: Record, key: str, what: str, usual: Range) -> Iterator[ImplausibleValue]:
    """Yield the fractions at or below the record's dotted `key` that are not in the `usual` range."""
    bounds = f"the usual range of {write_percent(usual.low)} to {write_percent(usual.high)}"
    for field, declared, share in _values_at(record, key):
        if share not in usual:
            name = _named(what, key, field, declared)
            yield ImplausibleValue(record.address(field), record.title, name, write_percent(share), bounds)


def consumption_test(fuel: Fuel | None, usual: Range) -> RangeTest:
    """Return a test of a consumption or an economy of `fuel`, or of electricity if that is None.

    `usual` is in MJ per unit of service. The range is given back in the unit that the user chose. The fuel's typical
    energy is used, and not its stated one, so that a wrong calorific value does not put the blame on a consumption.
    """

    def test(value: Quantity) -> ValueOutOfRange | None:
        amount, service = value.unit.as_consumption.numerator, value.unit.as_consumption.denominator
        if (
            not value.amount
            or service is None
            or service.dimension != (unit(usual.unit).denominator or amount).dimension
        ):
            return None
        if amount.dimension == ENERGY:
            gigajoules = float(amount.scale)
        elif fuel is None or not (gigajoules := typical_energy(fuel, amount)):
            return None
        distance = value.unit.numerator if value.unit.is_economy else service
        megajoules = 1000 * gigajoules / float(distance.scale)  # of a consumption of 1
        bounds = [bound / megajoules for bound in (usual.low, usual.usual, usual.high)]
        if value.unit.is_economy:
            bounds = [1 / bound if bound else float(LARGEST) for bound in reversed(bounds)]
        low, middle, high = (float(f"{bound:.2g}") for bound in bounds)
        stated = float(value.amount)
        return compared(stated, Range(usual.label, "", low, middle, high, value.unit.name), "the usual range", stated)

    return test


def fuel_named(project: Project, name: str) -> Fuel:
    """Return the project's fuel with that id, or else a fuel of that type with no values, as a plan may name one."""
    return project.fuel.get(name) or Fuel.model_construct(id=name, type=name)


def _values_at(record: Record, key: str) -> Iterator[tuple[str, DeclaredInput, Any]]:
    """Yield the dotted key, the declaration and the value of each input at or below `key`."""
    value: Any = record
    declared = None
    for step in key.split("."):
        if isinstance(value, Input):
            declared, value = declared_inputs(type(value)).get(step), getattr(value, step, None)
        elif value is not None:
            value = value[int(step)]
    if declared:
        yield from _leaves(key, declared, value)


def _leaves(key: str, declared: DeclaredInput, value: Any) -> Iterator[tuple[str, DeclaredInput, Any]]:
    if isinstance(value, Input):
        for inner in declared_inputs(type(value)).values():
            yield from _leaves(f"{key}.{inner.key}", inner, getattr(value, inner.key))
    elif isinstance(value, dict | list):
        for step, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _leaves(f"{key}.{step}", declared, item)
    elif value is not None:
        yield key, declared, value


def _named(what: str, key: str, field: str, declared: DeclaredInput) -> str:
    """Return `what`, and which of the values below `key` is meant: its year, its place in a list, or its label."""
    steps = field.removeprefix(key).split(".")[1:]
    number = next((int(step) for step in steps if step.isdigit()), None)
    if number is not None:
        return f"{what} for {number}" if declared.type.kind == "dict" else f"{what} (number {number + 1} in the list)"
    return f"{what} (“{declared.spec.label}”)" if steps and declared.spec.label.lower() not in what else what


def _guesses(value: Quantity, typical: float, measured: Measured, test: RangeTest) -> list[Quantity]:
    """Return the likeliest meanings of an implausible value, or [] if no simple mistake explains it.

    The likeliest mistake is a similar unit, as L/km is for km/L. Then comes a slipped decimal point, and then any other
    unit, as GJ/t is for MJ/L. `typical` is a usual amount in the value's own unit.
    """
    if not value.amount:
        return []

    def distance_from_typical(guess: Quantity) -> float:
        return abs(math.log(_amount_in(guess, value.unit) / typical))

    in_other_units = [Quantity(value.amount, unit(name)) for name in measured.familiar_units()]
    plausible = [guess for guess in in_other_units if _service_of(guess) == _service_of(value) and not test(guess)]
    if similar := [guess for guess in plausible if _are_similar(guess.unit, value.unit)]:
        best, *others = sorted(similar, key=distance_from_typical)
        return [best, *(guess for guess in others if _parts(guess.unit) == _parts(value.unit))]
    slipped = [Quantity(value.amount.scaleb(places).normalize(), value.unit) for places in _SLIPS]
    return [*(guess for guess in slipped if not test(guess)), *plausible][:1]


def _are_similar(one: Unit, other: Unit) -> bool:
    """Return whether two ratios measure the same things, either way up, and have a part in common."""
    dimensions = [{part.dimension for part in _parts(ratio)} for ratio in (one, other)]
    return dimensions[0] == dimensions[1] and bool(_parts(one) & _parts(other))


def _amount_in(value: Quantity, wanted: Unit) -> float:
    """Return a value's amount in a similar unit, which may be the other way up."""
    if value.unit.dimension == wanted.dimension:
        return value.to(wanted)
    return 1 / (float(value.amount) * float(value.unit.scale * wanted.scale))


def _parts(ratio: Unit) -> set[Unit]:
    """Return the units above and below the line, with 100 km counted as km."""
    return {unit("km") if part.name == "100km" else part for part in ratio.ratio_of or (ratio,)}


def _service_of(value: Quantity) -> Dimension | None:
    """Return what a consumption is per, such as distance or passenger distance. Return None for other quantities."""
    return next((part.dimension for part in _parts(value.unit) if part.dimension in SERVICE_DIMENSIONS), None)
