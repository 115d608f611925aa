"""A vehicle group's service: its km, passenger-km or tonne-km in a year, read from every vehicle or from a sample."""

from dataclasses import dataclass

from methodologies.common import sampling
from methodologies.common.checks import MISSING, warning
from methodologies.common.sums import add_up, days_in
from methodologies.common.year import Year
from methodologies.electric_vehicles import equations
from methodologies.electric_vehicles.fleet import Fleet, VehicleInYear
from methodologies.electric_vehicles.inputs import VehicleGroup, VehicleProject, service_unit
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


@dataclass(frozen=True)
class Service:
    """A group's service, with the sample that it was estimated from, if any."""

    amount: Figure
    drawn: list[VehicleInYear] | None = None
    scale: Figure = UNKNOWN  # the factor that scales the sample's energy up to the group's


class GroupService:
    """The calculation of the service that one vehicle group gave in a year."""

    def __init__(self, year: Year[VehicleProject], group: VehicleGroup) -> None:
        self._year = year
        self._group = group
        self._place = group.within(year.place)
        self._unit = service_unit(group.baseline.consumption)
        self.fleet = Fleet(year, group, self._unit)
        self.members = self.fleet.members

    def given(self) -> Service:
        if self._group.samples is not None and self.members:
            return self._from_sample()
        readings = [figure for member in self.members for figure in self.fleet.service_of(member)]
        return Service(add_up(self._place, "service", "S_g,y", "Service given", readings, self._unit.name))

    def _from_sample(self) -> Service:
        year, group, place = self._year, self._group, self._place
        drawn = self.fleet.drawn
        readings = [self.fleet.service_of(member) for member in drawn]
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
        mean = equations.sample_mean(place, rates).noting(*self.fleet.check_draw())
        margin = equations.sample_margin(place, rates, vehicles, sampling.PROBABILITY)
        self._check_precision(mean, margin, len(drawn))
        credited = equations.credited_daily_service(place, mean, margin, sampling.PRECISION)
        if mean.value == 0:
            scale = equations.idle_sample_scale(place, vehicle_days, days)
        else:
            scale = equations.sample_scale(place, mean, vehicle_days, [part for read in readings for part in read])
        return Service(equations.service.giving(self._unit.name)(place, credited, vehicle_days), drawn, scale)

    def _check_precision(self, mean: Figure, margin: Figure, drawn: int) -> None:
        if mean.value == 0:
            finding = "gave no service at all, so the group earns nothing. Enter their readings."
        elif mean.value > 0 and exceeds(margin.value, sampling.PRECISION.value * mean.value):  # a mean < 0 is an error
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
