"""The choice and calculation of a fuel's calorific value and CO2 factor for a span of days."""

from dataclasses import dataclass
from functools import cached_property

from methodologies.common.checks import MISSING, WRONG_UNIT, Checks, warning
from methodologies.common.days import Span
from methodologies.common.fuels import equations, ranges
from methodologies.common.inputs.supplies import Delivery, Fuel
from methodologies.factors.constants import constant
from methodologies.factors.ipcc import CALORIFIC_VALUE, CO2_FACTOR, Estimate, Property
from methodologies.trace.figures import UNKNOWN, Choice, Figure, Option, Place
from methodologies.trace.quantities import Quantity
from methodologies.trace.units import ENERGY, MASS, VOLUME, Dimension, Unit, base_unit
from methodologies.trace.what_if import substituting
from methodologies.trace.wording import write_count, write_day

GROSS_TO_NET_GAS = constant("gross_to_net_gas")
GROSS_TO_NET_OTHER = constant("gross_to_net_other")

OUT_OF_RANGE = warning(
    "fuel.range",
    "Fuel value outside its range",
    "A delivered or stated calorific value or CO₂ factor lies outside IPCC's 95% range for that fuel, or a density or "
    "a calorific value per volume outside the usual range.",
)


def gross_to_net(fuel: Fuel) -> Figure:
    """Return the share of a fuel's gross energy that is net."""
    return GROSS_TO_NET_GAS if fuel.ipcc.family == "gas" else GROSS_TO_NET_OTHER


def _basis(calorific_value: Unit) -> Dimension:
    assert calorific_value.denominator
    return calorific_value.denominator.dimension


def _unit_like(quantity: Figure, dimension: Dimension) -> str:
    """Return the unit in which to show `quantity` once it is converted to `dimension`. A rate stays a rate.

    For example, litres converted to energy are shown in "GJ", and L/km in "MJ/km".
    """
    per = quantity.unit.denominator
    if per is None:
        return base_unit(dimension).name
    small = {MASS: "kg", VOLUME: "L", ENERGY: "MJ"}.get(dimension, base_unit(dimension).name)
    return f"{small}/{base_unit(per.dimension)}"


@dataclass
class FuelValues:
    """A fuel's calorific value and CO2 factor for a span: from its deliveries, or else its own entry, or else IPCC.

    Each value is calculated on first use, so that the user is never asked for one that does not affect the result.
    """

    fuel: Fuel
    span: Span
    when: str  # the span, for messages
    place: Place
    checks: Checks
    estimate: Estimate = Estimate.DEFAULT
    must_be_tested: bool = False

    def energy(self, place: Place, quantity: Figure, label: str = "Net energy", symbol: str = "E") -> Figure:
        """Return the net energy in a quantity of the fuel, or in a quantity per km or other unit of service."""
        if not quantity.known or quantity.value or quantity.unit.numerator.dimension == ENERGY:
            return self._energy(place, quantity, None, label, symbol)
        nothing = equations.none_used.named("net_energy", symbol, label)
        return nothing.giving(_unit_like(quantity, ENERGY))(place, quantity)

    @cached_property
    def calorific_value(self) -> Figure:
        if self.fuel.is_district_energy:
            return UNKNOWN
        return self._first_available(CALORIFIC_VALUE, self._own_calorific_value)

    @cached_property
    def co2_factor(self) -> Figure:
        deliveries = self._deliveries(CO2_FACTOR)
        if deliveries:
            factor = self._mean_co2_factor(deliveries)
        elif self.fuel.ef:
            factor = self.fuel.stated("ef", "EF_CO2", "CO₂ factor", self.fuel.ef)
        elif self.fuel.is_district_energy:
            return self.checks.block(
                MISSING,
                f"{self.fuel.title} is {self.fuel.ipcc.name.lower()}, for which IPCC has no CO₂ factor, and none is "
                f"stated for {self.when}. Enter the supplier's factor.",
                self.fuel.address("ef"),
                self.span,
            )
        elif self.must_be_tested:
            return self.checks.block(
                MISSING,
                f"{self.fuel.title} is a sampled coal, so its CO₂ factor for {self.when} cannot be IPCC's. "
                "Enter the test results as deliveries in those days, or state the factor.",
                self.fuel.address("ef"),
                self.span,
            )
        else:
            return self._first_available(CO2_FACTOR, None)
        self._check_range(CO2_FACTOR, factor)
        return self._first_available(CO2_FACTOR, factor)

    def from_ipcc(self, of: Property) -> bool:
        return not self._deliveries(of) and getattr(self.fuel, of.name) is None

    def _converted(self, place: Place, quantity: Figure, to: Dimension) -> Figure:
        """Convert a mass into a volume or the reverse. Record an error if the fuel has no suitable density."""
        if not quantity.known or quantity.unit.numerator.dimension == to:
            return quantity
        convert = equations.mass_of_fuel if to == MASS else equations.volume_of_fuel
        density = self.density_between(quantity.unit.numerator, base_unit(to))
        return convert.giving(_unit_like(quantity, to))(place, quantity, density)

    def density_between(self, given: Unit, needed: Unit) -> Figure:
        density = self.fuel.density
        if density and {given.dimension, needed.dimension} == {MASS, _basis(density.unit)}:
            return self._checked_density(self.fuel.stated("density", "ρ", "Density", density))
        volumes = [unit for unit in (given, needed) if unit.dimension != MASS]
        remedy = f"its density per {volumes[0]}, or " if len(volumes) == 1 else ""
        return self.checks.block(
            WRONG_UNIT,
            f"A reading, delivery or consumption of {self.fuel.title} is in {given}, but its calorific value "
            f"for {self.when} is per unit of {needed.dimension}. Enter {remedy}a calorific value per {given}.",
            self.fuel.address("density"),
        )

    def _energy(
        self, place: Place, quantity: Figure, own_value: Figure | None, label: str = "Net energy", symbol: str = "E"
    ) -> Figure:
        if not quantity.known:
            return UNKNOWN
        if quantity.unit.numerator.dimension == ENERGY:
            return self._net(place, quantity, "net_energy", symbol, label)
        if self.fuel.is_district_energy:
            return self.checks.block(
                WRONG_UNIT,
                f"{self.fuel.title} is {self.fuel.ipcc.name.lower()}, and a quantity of it for {self.when} is in "
                f"{quantity.unit.numerator}. Enter it in a unit of energy, such as GJ or MWh.",
                self.fuel.address("type"),
                self.span,
            )
        calorific_value = own_value or self.calorific_value
        if not calorific_value.known:
            return UNKNOWN
        amount = self._converted(place, quantity, _basis(calorific_value.unit))
        energy = equations.net_energy.named("net_energy", symbol, label).giving(_unit_like(quantity, ENERGY))
        return energy(place, amount, calorific_value)

    def _net(self, place: Place, figure: Figure, name: str, symbol: str, label: str) -> Figure:
        if self.fuel.energy_basis != "gross":
            return figure
        return equations.net_of_gross.named(name, symbol, label)(place, figure, gross_to_net(self.fuel))

    def _stated_calorific_value(self, place: Place, field: str, value: Quantity, of: str = "") -> Figure:
        symbol, basis = ("GCV", "Gross") if self.fuel.energy_basis == "gross" else ("NCV", "Net")
        stated = self.fuel.stated(field, symbol, f"{basis} calorific value{of}", value)
        return self._net(place, stated, "net_calorific_value", "NCV", "Net calorific value")

    @cached_property
    def _own_calorific_value(self) -> Figure | None:
        if deliveries := self._deliveries(CALORIFIC_VALUE):
            value = self._mean_calorific_value(deliveries)
        elif self.fuel.ncv:
            value = self._stated_calorific_value(self.fuel.within(Place()), "ncv", self.fuel.ncv)
        else:
            return None
        self._check_range(CALORIFIC_VALUE, value)
        return value

    def _deliveries(self, stating: Property) -> dict[int, Delivery]:
        deliveries = {
            position: delivery
            for position, delivery in enumerate(self.fuel.deliveries)
            if delivery.date in self.span and getattr(delivery, stating.name)
        }
        for position, delivery in deliveries.items():
            if not delivery.quantity.amount:
                why = (
                    f"has values for a delivery of {write_day(delivery.date)}, whose quantity of 0 gives them no weight"
                )
                self.checks.ignored(self.fuel, f"deliveries.{position}.quantity", why)
        return {position: delivery for position, delivery in deliveries.items() if delivery.quantity.amount}

    def _delivered(self, position: int, delivery: Delivery) -> tuple[Place, Figure, Figure | None]:
        """Return a delivery's place in the trace, its quantity, and its net calorific value if it states one."""
        field, of = f"deliveries.{position}", f", delivery of {write_day(delivery.date)}"
        place = self.place.at("delivery", position + 1, f"Delivery of {write_day(delivery.date)}")
        quantity = self.fuel.stated(f"{field}.quantity", "FC", f"Quantity{of}", delivery.quantity)
        ncv = self._stated_calorific_value(place, f"{field}.ncv", delivery.ncv, of) if delivery.ncv else None
        return place, quantity, ncv

    def _mean_calorific_value(self, deliveries: dict[int, Delivery]) -> Figure:
        units = {delivery.ncv.unit for delivery in deliveries.values() if delivery.ncv}
        result_unit = min(units, key=lambda unit: (_basis(unit) != MASS, unit.name))
        energies, quantities = [], []
        for position, delivery in deliveries.items():
            place, quantity, own_value = self._delivered(position, delivery)
            assert own_value
            energies.append(energy := self._energy(place, quantity, own_value))
            if quantity.unit.dimension == ENERGY:
                in_its_basis = equations.fuel_of_energy.giving(base_unit(_basis(own_value.unit)).name)
                quantity = in_its_basis(place, energy, own_value)
            quantities.append(self._converted(place, quantity, _basis(result_unit)))
        return equations.mean_calorific_value.giving(result_unit.name)(self.place, energies, quantities)

    def _mean_co2_factor(self, deliveries: dict[int, Delivery]) -> Figure:
        emissions, energies = [], []
        for position, delivery in deliveries.items():
            assert delivery.ef
            place, quantity, own_value = self._delivered(position, delivery)
            label = f"CO₂ factor, delivery of {write_day(delivery.date)}"
            factor = self.fuel.stated(f"deliveries.{position}.ef", "EF_CO2", label, delivery.ef)
            energies.append(energy := self._energy(place, quantity, own_value))
            emissions.append(equations.fuel_emissions(place, energy, factor))
        return equations.mean_co2_factor(self.place, emissions, energies)

    def _first_available(self, of: Property, own: Figure | None) -> Figure:
        deliveries, stated = len(self._deliveries(of)), getattr(self.fuel, of.name)
        if own is None:
            if self.estimate is not Estimate.DEFAULT and not self.fuel.ipcc.bounds_checked:
                return self.checks.block(
                    MISSING,
                    f"IPCC's {self.estimate} for {self.fuel.ipcc.name} is unconfirmed, so {self.fuel.title} needs "
                    f"a value of its own for {self.when}. State its {of.label.replace('Net', 'net')}.",
                    self.fuel.address(of.name),
                )
            own = self.fuel.ipcc.figure(of, self.estimate)
        options = [
            Option(
                "Deliveries",
                f"{write_count(deliveries, 'delivery states', 'deliveries state')} it for {self.when}.",
                chosen=bool(deliveries),
            ),
            Option("The fuel's own entry", "Stated." if stated else "Not stated.", bool(stated) and not deliveries),
        ]
        if not self.fuel.is_district_energy:
            options.append(Option(f"IPCC {self.estimate}", f"For {self.fuel.ipcc.name}.", chosen=self.from_ipcc(of)))
        chosen = equations.first_available.named(of.name, of.symbol, f"{of.label} used")(self.place, own)
        return chosen.noting(Choice("Where does the value come from? The first source that has one counts.", options))

    def _check_range(self, of: Property, figure: Figure) -> None:
        if not figure.known:
            return
        when = f" for {self.when}" if self._deliveries(of) else ""
        if doubted := ranges.outside_range(self.fuel, of, figure):
            seen, usual, expected = doubted
            self.checks.add(
                OUT_OF_RANGE,
                f"{of.label} of {self.fuel.title}{when} is {seen}, outside {usual}. "
                "Check the value and its unit, or justify it.",
                self.fuel.address(of.name),
                expected=substituting(figure, expected),
            )

    def _checked_density(self, density: Figure) -> Figure:
        if doubted := ranges.density_outside_range(self.fuel):
            seen, usual, expected = doubted
            message = (
                f"The density of {self.fuel.title} is {seen}, outside {usual}. "
                "Check the value and its unit, or justify it."
            )
            self.checks.add(
                OUT_OF_RANGE, message, self.fuel.address("density"), expected=substituting(density, expected)
            )
        return density
