"""The energy and emissions of fuel that the project burns, or that the baseline would have burnt."""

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
    """An amount of one fuel as net energy, with the fuel's values and the quantities from which it comes."""

    values: FuelValues
    place: Place
    energy: Figure
    quantities: Sequence[Figure] = ()

    @classmethod
    def of(cls, values: FuelValues, place: Place, quantities: Sequence[Figure]) -> "FuelUse":
        """Convert `quantities` of one fuel to net energy and sum them. They may mix mass, volume and energy."""
        place = values.fuel.within(place)
        energies = [
            values.energy(subplace, combined(subplace, "quantity", "FC", "Fuel used", amounts))
            for subplace, amounts in by_dimension(place, quantities)
        ]
        return cls(values, place, combined(place, "net_energy", "E", "Net energy", energies, "GJ"), quantities)

    def at_upper_bounds(self) -> "FuelUse":
        """Recalculate with IPCC's upper bounds in place of its defaults, for a comparison that is not traced."""
        values = replace(self.values, estimate=Estimate.UPPER, checks=Checks())
        return FuelUse.of(values, self.place, self.quantities)

    def emissions(self, by: Equation = equations.fuel_emissions) -> Figure:
        """Return the CO2 from burning the fuel. `by` is the methodology's own equation for energy × CO2 factor."""
        if self.energy.value == 0:
            return equations.none_used.named(by.name, by.symbol, by.label).giving("t")(self.place, self.energy)
        return by(self.place, self.energy, self.values.co2_factor)
