"""Fuel that is burnt, or would have been."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from methodologies.common.checks import Checks
from methodologies.common.fuels import equations
from methodologies.common.fuels.values import FuelValues
from methodologies.common.sums import by_dimension, combined
from methodologies.factors.ipcc import Estimate
from methodologies.trace.equations import Equation
from methodologies.trace.figures import Figure, Place


@dataclass(frozen=True)
class FuelUse:
    values: FuelValues
    place: Place
    energy: Figure
    quantities: Sequence[Figure] = ()

    @classmethod
    def of(cls, values: FuelValues, place: Place, quantities: Sequence[Figure]) -> "FuelUse":
        """From quantities in any mix of mass, volume and energy."""
        place = values.fuel.within(place)
        energies = [
            values.energy(here, combined(here, "quantity", "FC", "Fuel used", parts))
            for here, parts in by_dimension(place, quantities)
        ]
        return cls(values, place, combined(place, "net_energy", "E", "Net energy", energies, "GJ"), quantities)

    def at_upper_bounds(self) -> "FuelUse":
        """The same use with IPCC's upper bounds for defaults: a comparison, and no part of the trace."""
        values = replace(self.values, estimate=Estimate.UPPER, checks=Checks())
        return FuelUse.of(values, self.place, self.quantities)

    def emissions(self, by: Equation = equations.fuel_emissions) -> Figure:
        """`by` is the text's own form of energy × CO2 factor, with its symbol and paragraph."""
        if self.energy.value == 0:
            return equations.none_used.named(by.name, by.symbol, by.label).giving("t")(self.place, self.energy)
        return by(self.place, self.energy, self.values.co2_factor)
