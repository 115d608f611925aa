"""The service that a group gave in a year: read from every vehicle, or estimated from a sample."""

from dataclasses import dataclass

from methodologies.common import sampling
from methodologies.common.checks import MISSING, WRONG_UNIT, warning
from methodologies.common.days import Span
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.ledger import ReadingLog
from methodologies.common.sums import add_up, days_in
from methodologies.common.year import Year
from methodologies.electric_vehicles import equations
from methodologies.electric_vehicles.inputs import Vehicle, VehicleGroup, VehicleProject, service_unit
from methodologies.trace.arithmetic import exceeds
from methodologies.trace.figures import UNKNOWN, Figure
from methodologies.trace.wording import write_count, write_percent

IMPRECISE = warning(
    "sample.precision",
    "Sample is not precise enough",
    "A sample misses 10% precision at 90% confidence, so the lower confidence bound replaces its mean.",
)
SAMPLED_ENERGY = warning(
    "sample.energy",
    "Energy comes from the sample",
    "A group's energy is scaled up from its sample. That deviates from para 9, and needs approval.",
)
NOT_AS_DRAWN = warning(
    "sample.seed",
    "Sample differs from its draw",
    "The recorded seed draws other vehicles than the sample lists.",
)


@dataclass(frozen=True)
class VehicleInYear:
    """A vehicle with a window in the year."""

    vehicle: Vehicle
    window: Span
    travel: ReadingLog

    @property
    def travelled(self) -> bool:
        return self.travel.used_in(self.window)


@dataclass(frozen=True)
class Service:
    amount: Figure
    drawn: list[VehicleInYear] | None = None
    scale: Figure = UNKNOWN  # from the sample to the group


class GroupService:
    def __init__(self, year: Year[VehicleProject], group: VehicleGroup) -> None:
        self._year = year
        self._group = group
        self._place = group.within(year.place)
        self._unit = service_unit(group.baseline.consumption)
        self.members = [
            VehicleInYear(vehicle, window, year.coverage.travel_log(vehicle, Measure.SERVICE, window))
            for vehicle in year.project.members[group.id]
            if (window := vehicle.counts & year.span)
        ]

    def given(self) -> Service:
        if self._group.samples is not None and self.members:
            return self._from_sample(set(self._group.samples.get(self._year.number, ())))
        readings = [figure for member in self.members for figure in self._read(member)]
        return Service(add_up(self._place, "service", "S_g,y", "Service given", readings, self._unit.name))

    def _read(self, member: VehicleInYear) -> list[Figure]:
        year = self._year
        year.coverage.require_sound_travel(member.travel, member.window)
        figures = year.read(member.travel, member.window)
        if misfits := sorted({each.unit.name for each in figures if each.unit.dimension != self._unit.dimension}):
            message = (
                f"{member.vehicle.title} has service in {', '.join(misfits)} {member.window.during}, but the baseline "
                f"of {self._group.title} is per {self._unit}. Enter both in the same kind of unit."
            )
            if member.travel.measure is Measure.ODOMETER:
                message += " Its odometer readings replace its readings of service, so take those of the odometer out."
            return [year.checks.block(WRONG_UNIT, message, member.travel.address, member.window)]
        return figures

    def _from_sample(self, drawn_ids: set[str]) -> Service:
        year, group, place = self._year, self._group, self._place
        drawn = [member for member in self.members if member.vehicle.id in drawn_ids]
        readings = [self._read(member) for member in drawn]
        if len(drawn) < sampling.SMALLEST:
            message = (
                f"{group.title} has {write_count(len(drawn), 'drawn vehicle')} in service {year.span.during}, and a "
                f"sample needs at least {sampling.SMALLEST}. Draw the sample for {year.number}: about "
                f"{sampling.suggested_size(len(self.members))} of its {len(self.members):,} vehicles should do."
            )
            return Service(
                year.checks.block(MISSING, message, group.address(f"samples.{year.number}"), year.span), drawn
            )

        days, rates = [], []
        for member, figures in zip(drawn, readings, strict=True):
            here = member.vehicle.within(year.place)
            days.append(days_in(here, "days", "d_k", "Days in service", member.window))
            rate = equations.daily_service.giving(f"{self._unit}/day")(here, figures, days[-1])
            rates.append(rate if figures else rate.noting("This vehicle has no reading, and counts as 0."))
        vehicles = place.count(
            "vehicles",
            "N",
            "Vehicles in service",
            len(self.members),
            f"Those in service on any day {year.span.during}.",
        )
        vehicle_days = place.count(
            "vehicle_days",
            "d_g",
            "Days in service of all vehicles",
            sum(member.window.days for member in self.members),
            f"Added up over {write_count(len(self.members), 'vehicle')}, {year.span.during}.",
            of="day",
        )
        mean = equations.sample_mean(place, rates).noting(*self._check_draw(drawn_ids))
        margin = equations.sample_margin(place, rates, vehicles, sampling.PROBABILITY)
        self._check_precision(mean, margin, len(drawn))
        credited = equations.credited_daily_service(place, mean, margin, sampling.PRECISION)
        if mean.value == 0:
            scale = equations.idle_sample_scale(place, vehicle_days, days)
        else:
            scale = equations.sample_scale(place, mean, vehicle_days, [each for read in readings for each in read])
        return Service(equations.service.giving(self._unit.name)(place, credited, vehicle_days), drawn, scale)

    def _check_draw(self, drawn_ids: set[str]) -> list[str]:
        """Repeat the draw where its seed is recorded, and give a note on it."""
        year, group = self._year, self._group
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

    def _check_precision(self, mean: Figure, margin: Figure, drawn: int) -> None:
        if mean.value == 0:
            finding = "gave no service at all, so the group earns nothing. Enter their readings."
        elif mean.value > 0 and exceeds(margin.value, sampling.PRECISION.value * mean.value):  # less is an error
            precision, vehicles = margin.value / mean.value, len(self.members)
            size = sampling.suggested_size(vehicles, sampling.variation_behind(precision, drawn, vehicles))
            finding = (
                f"give a precision of {write_percent(precision)}, not {write_percent(sampling.PRECISION.value)}, so "
                f"the lower confidence bound replaces their mean. A sample of about {size:,} would reach it."
            )
        else:
            return
        self._year.checks.add(
            IMPRECISE,
            f"The {drawn:,} drawn vehicles of {self._group.title} {self._year.span.during} {finding}",
            self._group.address(f"samples.{self._year.number}"),
            self._year.span,
        )


def draw_sample(project: VehicleProject, group: VehicleGroup, year: int, size: int, seed: int) -> list[str]:
    """Draw at random among the group's vehicles that are in service in that calendar year."""
    return sampling.draw(in_service(project, group.id, year), size, seed)


def in_service(project: VehicleProject, group_id: str, year: int) -> list[str]:
    """Return the ids of the group's vehicles that are in service on any day of that calendar year."""
    return [vehicle.id for vehicle in project.members[group_id] if vehicle.counts & Span.year(year)]
