"""Fetch and check the readings of a vehicle group for one year. All versions of AMS-III.C share this code."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from methodologies.common import sampling
from methodologies.common.checks import WRONG_UNIT, warning
from methodologies.common.days import Span, write_months
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.coverage import unread_months
from methodologies.common.readings.ledger import ReadingLog
from methodologies.common.year import Year
from methodologies.electric_vehicles.inputs import BaseVehicleGroup, BaseVehicleProject, Vehicle
from methodologies.trace.figures import Figure
from methodologies.trace.units import Unit

ENERGIES = (Measure.ELECTRICITY, Measure.FUEL)
NEEDED = {"electric": (Measure.ELECTRICITY,), "hybrid": ENERGIES}

UNREAD = warning(
    "sample.unread",
    "Months of service without energy",
    "A vehicle outside its group's sample earns in months for which it has no energy reading.",
)
NOT_AS_DRAWN = warning(
    "sample.seed",
    "Sample differs from its draw",
    "The recorded seed draws other vehicles than the sample lists.",
)


@dataclass(frozen=True)
class VehicleInYear:
    """A vehicle with the days of the year on which it counts (its window), and its readings of travel."""

    vehicle: Vehicle
    window: Span
    travel: ReadingLog

    @property
    def travelled(self) -> bool:
        return self.travel.used_in(self.window)


class Fleet:
    """A group's vehicles that are in service in a year. Its methods fetch their readings and check them."""

    def __init__(self, year: Year[BaseVehicleProject], group: BaseVehicleGroup, service_unit: Unit) -> None:
        self._year, self._group, self._unit = year, group, service_unit
        self.members = [
            VehicleInYear(vehicle, window, year.coverage.travel_log(vehicle, Measure.SERVICE, window))
            for vehicle in year.project.members[group.id]
            if (window := vehicle.counts & year.span)
        ]
        self._drawn_ids = set((group.samples or {}).get(year.number, ()))
        self.drawn = [member for member in self.members if member.vehicle.id in self._drawn_ids]

    @property
    def has_group_readings(self) -> bool:
        return any(self._year.ledger.log(self._group, measure).touches(self._year.span) for measure in ENERGIES)

    def service_of(self, member: VehicleInYear) -> list[Figure]:
        year = self._year
        year.coverage.require_sound_travel(member.travel, member.window)
        figures = year.read(member.travel, member.window)
        if misfits := sorted({fig.unit.name for fig in figures if fig.unit.dimension != self._unit.dimension}):
            message = (
                f"{member.vehicle.title} has service in {', '.join(misfits)} {member.window.during}, but the baseline "
                f"of {self._group.title} is per {self._unit}. Enter both in the same kind of unit."
            )
            if member.travel.measure is Measure.ODOMETER:
                message += " Its odometer readings replace its readings of service, so take those of the odometer out."
            return [year.checks.block(WRONG_UNIT, message, member.travel.address, member.window)]
        return figures

    def energy_of(
        self, members: Sequence[VehicleInYear], *, with_group: bool
    ) -> tuple[list[Figure], dict[str, list[Figure]]]:
        """Return the electricity figures of `members`, and their fuel figures by fuel id. Report missing readings.

        `with_group` includes readings that were entered for the group as a whole.
        """
        year, group = self._year, self._group
        owners = [(member.vehicle, member.window) for member in members]
        electricity: list[Figure] = []
        fuels: defaultdict[str, list[Figure]] = defaultdict(list)
        for owner, window in [(group, year.span), *owners] if with_group else owners:
            charged, burnt = (year.ledger.log(owner, measure) for measure in ENERGIES)
            year.coverage.require_complete(charged, window)
            year.coverage.require_complete(burnt, window)
            electricity += year.read(charged, window)
            for fuel, quantities in year.read_fuels(burnt, window).items():
                fuels[fuel] += quantities
        for measure in NEEDED[group.kind]:
            self._require(members, measure, with_group=with_group)
        return electricity, fuels

    def _require(self, members: Sequence[VehicleInYear], measure: Measure, *, with_group: bool) -> None:
        """Report an error or a warning for each vehicle that adds to the baseline but lacks readings of `measure`."""
        year = self._year
        shared = [year.ledger.log(self._group, measure)] if with_group else []
        has_shared = any(log.touches(year.span) for log in shared)
        # In a sampled group every vehicle adds to the baseline, even one that was not drawn and has no readings.
        all_earn = with_group and self._group.samples is not None
        for member in members:
            own_log = year.ledger.log(member.vehicle, measure)
            if has_shared or own_log.touches(member.window):
                year.coverage.require_energy_while_travelling(member.travel, member.window, [own_log, *shared], measure)
                if all_earn and not member.travelled:
                    self._doubt_unread_months(member, [own_log, *shared])
            elif member.travelled or all_earn:
                because = "it travelled" if member.travelled else "it was in service and its group has none either"
                year.coverage.missing(own_log.address, member.vehicle, measure, member.window, because)

    def _doubt_unread_months(self, member: VehicleInYear, energy: Sequence[ReadingLog]) -> None:
        if member.vehicle.id not in self._drawn_ids and (unread := unread_months(member.window.months(), energy)):
            self._year.checks.add(
                UNREAD,
                f"{member.vehicle.title} earns the sample's service, and has no reading of {energy[0].measure} for "
                f"{write_months(unread)} or the month before. Enter it, or the vehicle's retirement.",
                energy[0].address,
                unread[0] & member.window,
            )

    def check_draw(self) -> list[str]:
        """Redraw the random sample from its seed, if one is recorded. Return a note if it matches, and warn if not."""
        year, group, drawn_ids = self._year, self._group, self._drawn_ids
        seed = group.sample_seeds.get(year.number)
        if seed is None:
            return []
        if set(draw_sample(year.project, group, year.number, len(drawn_ids), seed)) == drawn_ids:
            return [f"The sample was drawn with the seed {seed}; repeating the draw gives the same vehicles."]
        year.checks.add(
            NOT_AS_DRAWN,
            f"The seed {seed} does not draw the {year.number} sample of {group.title}: the sample or the list of "
            "vehicles has changed since. Draw again, or explain the difference.",
            group.address(f"samples.{year.number}"),
            year.span,
        )
        return []


def draw_sample(project: BaseVehicleProject, group: BaseVehicleGroup, year: int, size: int, seed: int) -> list[str]:
    """Draw at random among the group's vehicles that are in service in that calendar year."""
    first_ids = {vehicle.id: vehicle.first_id for vehicle in project.vehicles if vehicle.former_ids}
    return sampling.draw(in_service(project, group.id, year), size, seed, first_ids)


def in_service(project: BaseVehicleProject, group_id: str, year: int) -> list[str]:
    """Return the ids of the group's vehicles that are in service on any day of that calendar year."""
    return [vehicle.id for vehicle in project.members[group_id] if vehicle.counts & Span.year(year)]
