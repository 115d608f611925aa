"""A group's distance and its energy per kilometre, from all of its vehicles or from a sample (tables 1, 3, 4 and 9)."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from methodologies.common import sampling
from methodologies.common.checks import MISSING, warning
from methodologies.common.inputs.readings import Measure
from methodologies.common.sums import add_up, combined, days_in
from methodologies.common.year import Year
from methodologies.electric_vehicles.fleet import ENERGIES, Fleet, VehicleInYear
from methodologies.electric_vehicles.v16 import equations
from methodologies.electric_vehicles.v16.bounds import Sample
from methodologies.electric_vehicles.v16.in_operation import days_in_operation, fleet_size
from methodologies.electric_vehicles.v16.inputs import VehicleGroupV16, VehicleProjectV16
from methodologies.electric_vehicles.v16.sales import doubt_sales
from methodologies.electric_vehicles.v16.stations import StationChecks
from methodologies.trace.figures import UNKNOWN, Figure, Place
from methodologies.trace.titles import heading_of
from methodologies.trace.wording import write_count

OTHER_FUEL = warning(
    "vehicle.fuel",
    "A fuel that the vehicle does not burn",
    "A group has readings of a fuel that its vehicle's specification does not name. They count on top.",
)
# Energies are kept by the id of their fuel. No fuel has an empty id, so that stands for electricity.
ELECTRICITY = ""
Energies = Mapping[str, Sequence[Figure]]
# Takes the group's energies per km, and returns whether it emits less per km than its baseline.
GainTest = Callable[[Mapping[str, Figure]], bool]


@dataclass(frozen=True)
class Monitored:
    """A vehicle group's distance and energy per kilometre in one year, as derived from its readings."""

    distance: Figure
    per_km: Mapping[str, Figure] = field(default_factory=dict)  # by fuel id: the higher of measured and maker's
    idle_energy: Energies = field(default_factory=dict)  # the year's energy, set only if the distance is 0
    sample_scale: float | None = None  # how many times as large as its sample the group is


class GroupMonitoring:
    """Turns one group's readings of one year into its distance and its energy per kilometre."""

    def __init__(self, year: Year[VehicleProjectV16], group: VehicleGroupV16, fleet: Fleet) -> None:
        self._year, self._group, self._fleet = year, group, fleet
        self._place = group.within(year.place)
        self._size = fleet_size(year, group, fleet.members)

    @property
    def is_active(self) -> bool:
        """Return whether the group has vehicles this year, or group-level energy readings that the calculation uses."""
        counts_own_readings = self._group.samples is None or self._group.is_by_charging
        return bool(self._size) or (counts_own_readings and self._fleet.has_group_readings)

    def result(self, gains: GainTest) -> Monitored:
        return self._of_all() if self._group.samples is None else self._of_sample(gains)

    def _of_all(self) -> Monitored:
        members = self._fleet.members
        readings = [figure for member in members for figure in self._fleet.service_of(member)]
        distance = add_up(self._place, "distance", "D_i,y", "Distance", readings, "km")
        energies = self._energies(self._place, members, with_group=True)
        if distance.value == 0:
            return Monitored(distance, idle_energy=energies)
        measured = {fuel: _per_km(self._place, fuel, used, distance) for fuel, used in energies.items()}
        return Monitored(distance, self._at_least_the_makers(measured))

    def _of_sample(self, gains: GainTest) -> Monitored:
        year, group, drawn = self._year, self._group, self._fleet.drawn
        distances = [
            add_up(
                member.vehicle.within(year.place), "distance", "D_k", "Distance", self._fleet.service_of(member), "km"
            )
            for member in drawn
        ]
        moved = [(member, distance) for member, distance in zip(drawn, distances, strict=True) if distance.value != 0]
        if len(moved) < sampling.SMALLEST:
            return Monitored(self._too_few(len(moved)))
        per_km = self._at_least_the_makers(self._upper_bounds(moved))
        daily = Sample(self._place.at("daily"), list(map(self._daily_distance, drawn, distances)))
        doubt_sales(year, group, len(drawn))
        self._doubt_unused_entries()
        if group.is_by_charging:
            distance = self._charged_distance(per_km[ELECTRICITY], daily.values, earns=gains(per_km))
            scale = distance.value / (sum(driven.value for driven in distances) or 1)
        else:
            self._check_precision(daily, "distances")
            vehicle_days = days_in_operation(year, group, self._fleet.members)
            distance = equations.sampled_distance(
                self._place, daily.lower_bound("DD_low", "Distance per day"), vehicle_days
            )
            scale = vehicle_days.value / sum(member.window.days for member in drawn)
        return Monitored(
            distance.noting(*self._fleet.check_draw()), per_km, sample_scale=scale if distance.known else None
        )

    def _doubt_unused_entries(self) -> None:
        year, group = self._year, self._group
        for measure in (Measure.FUEL,) if group.is_by_charging else ENERGIES:
            if year.ledger.log(group, measure).used_in(year.span):
                why = f"has readings of {measure} for the whole group, but only those of its sample count"
                year.checks.ignored(group, "approach", why)
        if group.charging_invoices and not group.is_by_charging:
            year.checks.ignored(
                group, "approach", "has charging invoices, but its distance does not come from stations"
            )

    def _too_few(self, moved: int) -> Figure:
        year, group, drawn = self._year, self._group, len(self._fleet.drawn)
        if drawn < sampling.SMALLEST:
            lack = f"{write_count(drawn, 'drawn vehicle')} in service"
            remedy = (
                f"List the vehicles that were drawn for {year.number} under the group's samples: about "
                f"{sampling.suggested_size(max(self._size, sampling.SMALLEST)):,} should do."
            )
        else:
            lack = f"{write_count(moved, 'drawn vehicle')} with any distance"
            remedy = "Enter the readings of the drawn vehicles."
        message = (
            f"{group.title} has {lack} {year.span.during}, and a sample needs at least {sampling.SMALLEST}. {remedy}"
        )
        return year.checks.block(MISSING, message, group.address(f"samples.{year.number}"), year.span)

    def _daily_distance(self, member: VehicleInYear, distance: Figure) -> Figure:
        place = member.vehicle.within(self._year.place)
        return equations.daily_distance(
            place, distance, days_in(place, "days", "d_k", "Days in service", member.window)
        )

    def _energies(self, place: Place, members: Sequence[VehicleInYear], *, with_group: bool) -> Energies:
        electricity, fuels = self._fleet.energy_of(members, with_group=with_group)
        burnt = {use.values.fuel.id: [use.energy] for use in self._year.burn(place, fuels)}
        return {ELECTRICITY: electricity, **burnt}

    def _upper_bounds(self, moved: Sequence[tuple[VehicleInYear, Figure]]) -> dict[str, Figure]:
        places = [member.vehicle.within(self._year.place) for member, _ in moved]
        energies = [
            self._energies(place, [member], with_group=False) for place, (member, _) in zip(places, moved, strict=True)
        ]
        bounds = {}
        for fuel in sorted({fuel for used in energies for fuel in used}):
            rates = [
                _per_km(place, fuel, used.get(fuel, ()), distance)
                for place, used, (_, distance) in zip(places, energies, moved, strict=True)
            ]
            sample = Sample(_place_of(self._place, fuel), rates)
            self._check_precision(sample, f"uses of {fuel or 'electricity'}")
            bounds[fuel] = sample.upper_bound("SEC_high", f"Measured {_name(fuel)} per kilometre")
        return bounds

    def _check_precision(self, sample: Sample, of_what: str) -> None:
        year, group = self._year, self._group
        what = f"{of_what} in the sample of {group.title} {year.span.during}"
        population = max(self._size, len(self._fleet.drawn))
        sample.check_precision(year.checks, group.address(f"samples.{year.number}"), what, population)

    def _at_least_the_makers(self, measured: Mapping[str, Figure]) -> dict[str, Figure]:
        """Return each energy per km as the higher of the measured value and the manufacturer's specification.

        A fuel that the specification does not name counts as measured, with a warning.
        """
        year, group, vehicle = self._year, self._group, self._group.vehicle
        label = "Maker's urban electricity use"
        makers = {ELECTRICITY: group.stated("vehicle.electricity", "SEC_maker", label, vehicle.electricity)}
        if vehicle.fuel and vehicle.consumption:
            stated = group.stated("vehicle.consumption", "SFC_maker", "Maker's urban fuel use", vehicle.consumption)
            place, label = _place_of(self._place, vehicle.fuel).at("maker"), "Maker's energy from fuel per kilometre"
            makers[vehicle.fuel] = year.fuel(vehicle.fuel).energy(place, stated, label, "SEC_maker")
        counted = dict(makers)
        for fuel, figure in measured.items():
            if fuel in makers:
                label = f"{_name(fuel).capitalize()} per kilometre: the measured or the maker's"
                higher = equations.counted_per_km.named("counted_per_km", "SEC_PJ,km", label)
                counted[fuel] = higher(_place_of(self._place, fuel), figure, makers[fuel])
            elif figure.value != 0:
                counted[fuel] = figure
                message = (
                    f"{group.title} has readings of the fuel {fuel}, which its vehicle's specification does not name. "
                    "They count on top of its other energy. Correct the readings or the specification."
                )
                year.checks.add(OTHER_FUEL, message, group.address("vehicle.fuel"))
        return counted

    def _charged_distance(self, per_km: Figure, daily: Sequence[Figure], *, earns: bool) -> Figure:
        year, group = self._year, self._group
        log = year.ledger.log(group, Measure.ELECTRICITY)
        year.coverage.require_complete(log, year.span)
        if not log.touches(year.span):
            because = "its distance comes from its stations' electricity"
            return year.coverage.missing(log.address, group, Measure.ELECTRICITY, year.span, because)
        if per_km.value == 0:
            message = f"{group.title} uses no electricity per kilometre, so its stations' readings give no distance."
            return year.checks.block(MISSING, message, group.address("vehicle.electricity"), year.span)
        # If `earns`, more electricity means more distance and a higher claim. The correction for a late calibration
        # must then lower the readings, which is what `read_history` does.
        readings = year.read_history(year.place, log, [year.span]) if earns else year.read(log, year.span)
        charged = combined(self._place, "charged", "EC_PJ,i,y", "Electricity of the stations", readings, "MWh")
        distance = equations.charged_distance(self._place, charged, per_km)
        if distance is not UNKNOWN:
            checks = StationChecks(year, group, charged)
            checks.against_other_months()
            checks.against_invoices()
            checks.against_the_fleet(distance, daily)
        return distance


def _name(fuel: str) -> str:
    return "energy from fuel" if fuel else "electricity"


def _place_of(place: Place, fuel: str) -> Place:
    return place.at("use_of", fuel, heading_of("fuel", fuel)) if fuel else place.at("electricity_use")


def _per_km(place: Place, fuel: str, used: Sequence[Figure], distance: Figure) -> Figure:
    measured = equations.measured_per_km.named("per_km", "SEC", f"Measured {_name(fuel)} per kilometre")
    return measured.giving("MJ/km" if fuel else "kWh/km")(_place_of(place, fuel), used, distance)
