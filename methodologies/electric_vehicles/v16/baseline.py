"""A vehicle group's baseline emissions per kilometre (paras 31 to 39).

The fuel consumption comes from measurements, the most efficient models, one stated figure or a control group.
"""

from collections.abc import Callable, Sequence

from methodologies.common.checks import MISSING, error
from methodologies.common.year import Year
from methodologies.electric_vehicles.v16 import equations, text
from methodologies.electric_vehicles.v16.bounds import Sample
from methodologies.electric_vehicles.v16.constants import (
    IMPROVEMENT_RATE,
    LARGEST_DIFFERENCE,
    NO_IMPROVEMENT,
    THRIFTIEST_SHARE,
)
from methodologies.electric_vehicles.v16.inputs import VehicleGroupV16, VehicleModel, VehicleProjectV16
from methodologies.trace.arithmetic import exceeds
from methodologies.trace.figures import UNKNOWN, Choice, Figure, Option, Place
from methodologies.trace.quantities import Quantity
from methodologies.trace.wording import write_list, write_number, write_percent

NOT_COMPARABLE = error(
    "vehicle.comparable",
    "Vehicle is not comparable",
    "A group's vehicle differs from its baseline vehicle by more than 20% in capacity or power.",
)


def differences(group: VehicleGroupV16) -> dict[str, str]:
    """Return a message for each of `capacity` and `power` that differs from the baseline vehicle's by over 20%."""
    vehicle, baseline, faults = group.vehicle, group.baseline, {}
    capacities = write_number(vehicle.capacity), write_number(baseline.capacity)
    for key, ratio, ours, theirs in (
        ("capacity", vehicle.capacity / baseline.capacity, *capacities),
        ("power", vehicle.power.to(baseline.power.unit) / float(baseline.power.amount), vehicle.power, baseline.power),
    ):
        if exceeds(abs(ratio - 1), LARGEST_DIFFERENCE.value):
            side = "above" if ratio > 1 else "below"
            faults[key] = f"its {key} of {ours} is {write_percent(abs(ratio - 1))} {side} that vehicle's {theirs}"
    return faults


def require_comparable(year: Year[VehicleProjectV16], group: VehicleGroupV16) -> None:
    if faults := differences(group):
        year.checks.add(
            NOT_COMPARABLE,
            f"The vehicle of {group.title} is not within 20% of its baseline vehicle: "
            f"{write_list(list(faults.values()))}. Correct the specification, or choose a comparable baseline vehicle.",
            group.address(f"vehicle.{next(iter(faults))}"),
        )


def calendar_year(year: Year[VehicleProjectV16]) -> Figure:
    return year.place.count("year", "y", "Calendar year", year.number, "The year being calculated.")


def improvement_since(year: Year[VehicleProjectV16], place: Place, data_year: Figure) -> Figure:
    return equations.improvement(place, IMPROVEMENT_RATE, calendar_year(year), data_year)


def discounted(place: Place, baseline: Figure, project: Figure, biofuel_share: Figure) -> Figure:
    """Return `baseline - max(baseline - project, 0) * biofuel_share`, which cuts the reductions by that share."""
    return equations.discounted_baseline(
        place, baseline, equations.biofuel_discount(place, baseline, project, biofuel_share)
    )


class BaselineConsumption:
    """Works out what a group's baseline vehicle uses and emits for a kilometre in one year."""

    def __init__(self, year: Year[VehicleProjectV16], group: VehicleGroupV16) -> None:
        self._year, self._group = year, group
        self._place = group.within(year.place).at("baseline_vehicle")
        self._fuel = year.fuel(group.baseline.fuel)
        self.energy_per_km = self._by_its_option()

    def emissions_per_km(self) -> Figure:
        group, baseline = self._group, self._group.baseline
        if baseline.basis and not baseline.consumption:
            self._year.checks.ignored(group, "baseline.basis", "has a basis for a consumption that it does not state")
        if baseline.control_group or baseline.data_year is None:
            improvement = NO_IMPROVEMENT.noting(text.CONTROL_GROUP)
            if baseline.data_year:
                self._year.checks.ignored(group, "baseline.data_year", "has a control group, which needs no data year")
        else:
            data_year = group.stated("baseline.data_year", "y_data", "Year of the data", baseline.data_year)
            improvement = improvement_since(self._year, self._place, data_year)
        return equations.baseline_factor(self._place, self.energy_per_km, self._fuel.co2_factor, improvement)

    def _by_its_option(self) -> Figure:
        year, group, baseline = self._year, self._group, self._group.baseline
        if baseline.measurements:
            values = [
                self._stated(f"measurements.{position}", "SFC_k", f"Measured consumption {position + 1}", value)
                for position, value in enumerate(baseline.measurements)
            ]
            return self._summarised(values, self._lower_bound)
        if models := baseline.models:
            values = [
                self._stated(f"models.{position}.consumption", "SFC_m", f"Model {position + 1}", model.consumption)
                for position, model in enumerate(models)
            ]
            return self._summarised(values, lambda consumptions: self._thriftiest(models, consumptions))
        if baseline.consumption:
            return self._energy(self._stated("consumption", "SFC_i", "Baseline consumption", baseline.consumption))
        key = f"control_group.{year.number}"
        if controlled := baseline.control_group.get(year.number):
            return self._energy(self._stated(key, "SFC_i", f"Control group's consumption in {year.number}", controlled))
        message = f"{group.title} has no consumption of its control group for {year.number}. Enter that year's figure."
        return year.checks.block(MISSING, message, group.address(f"baseline.{key}"), year.span)

    def _stated(self, key: str, symbol: str, label: str, value: Quantity) -> Figure:
        return self._group.stated(f"baseline.{key}", symbol, label, value)

    def _energy(self, consumption: Figure, place: Place | None = None) -> Figure:
        return self._fuel.energy(place or self._place, consumption, "Baseline energy per kilometre", "SEC_BL,i")

    def _summarised(self, values: Sequence[Figure], summary: Callable[[Sequence[Figure]], Figure]) -> Figure:
        """Reduce several fuel consumptions to one with `summary`, and return it as energy per km.

        If their dimensions differ, as kg/km and L/km do, convert each to energy first.
        """
        if len({value.unit.dimension for value in values}) == 1:
            return self._energy(summary(values))
        energies = [self._energy(value, self._place.at("value", number)) for number, value in enumerate(values, 1)]
        return summary(energies) if all(energy.known for energy in energies) else UNKNOWN

    def _lower_bound(self, values: Sequence[Figure]) -> Figure:
        sample, group = Sample(self._place, values), self._group
        what = f"measurements of the baseline vehicles of {group.title}"
        sample.check_precision(self._year.checks, group.address("baseline.measurements"), what)
        return sample.lower_bound("SFC_i", "Baseline consumption")

    def _thriftiest(self, models: Sequence[VehicleModel], consumptions: Sequence[Figure]) -> Figure:
        numbers = [
            self._group.stated(f"baseline.models.{at}.vehicles", "N_m", f"Vehicles of model {at + 1}", model.vehicles)
            for at, model in enumerate(models)
        ]
        needed = equations.thriftiest_vehicles(self._place, THRIFTIEST_SHARE, numbers)
        thriftier: list[Figure] = []
        weighted, ranking = [], []
        for at in sorted(range(len(models)), key=lambda at: consumptions[at].to(consumptions[0].unit.name)):
            counts = exceeds(needed.value, sum(number.value for number in thriftier))
            if counts:
                place = self._place.at("model", at + 1, f"Model {at + 1}")
                weighted.append(
                    equations.weighted_consumption(place, consumptions[at], numbers[at], needed, [*thriftier])
                )
                thriftier.append(numbers[at])
            remark = f"{consumptions[at]}, with {models[at].vehicles:,} vehicles."
            ranking.append(Option(f"Model {at + 1}", remark, counts, consumptions[at]))
        return equations.top_consumption(self._place, weighted).noting(Choice("Which models are the top 20%?", ranking))
