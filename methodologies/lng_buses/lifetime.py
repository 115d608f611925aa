"""The remaining lifetime of a replaced bus, which limits how long the LNG bus that replaced it counts (para 8)."""

from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal

from methodologies.common.checks import MISSING, warning
from methodologies.common.days import ONE_DAY, Span
from methodologies.common.inputs.records import stated
from methodologies.common.year import Year
from methodologies.factors.constants import constant
from methodologies.lng_buses import equations
from methodologies.lng_buses.inputs import Bus, BusProject
from methodologies.trace.figures import Figure, Option, Place
from methodologies.trace.quantities import Quantity
from methodologies.trace.sources import Address
from methodologies.trace.titles import heading_of
from methodologies.trace.units import unit

PROBABILITY = constant("lifetime_probability")
DAYS_PER_YEAR = constant("days_per_year")

LIFETIME_OVER = warning(
    "bus.lifetime",
    "Replaced bus's lifetime is over",
    "The bus that an LNG bus replaced would have left service. From then on, the LNG bus's distance and its own "
    "LNG no longer count.",
)


@dataclass(frozen=True)
class EligibleDays:
    """The days of a year on which a bus counts, and the remaining lifetime of the bus that it replaced, if any."""

    span: Span
    remaining: Figure | None = None

    def as_option(self, bus: Bus) -> Option:
        remark = f"Counts {self.span.during}." if self.span else "The replaced bus's lifetime is over."
        return Option(heading_of("bus", bus.id), remark, bool(self.span), self.remaining)


def in_years(value: float) -> Quantity:
    return Quantity(Decimal(str(value)), unit("year"))


def bus_lifetime(project: BusProject) -> Figure | None:
    ages = project.bus_lifetime
    if ages is None:
        return None
    place = Place().at("bus_lifetime")

    def age(field: str, symbol: str, label: str, value: float) -> Figure:
        return stated(place, Address("bus_lifetime", field=field), symbol, label, in_years(value))

    if ages.mean_age is not None:
        return equations.lifetime(place, age("mean_age", "a_mean", "Mean age of baseline buses", ages.mean_age))
    sample = [
        age(f"sample_ages.{position}", "a", f"Age of sampled bus {position + 1}", value)
        for position, value in enumerate(ages.sample_ages or ())
    ]
    return equations.lifetime(place, equations.sampled_mean_age(place, sample, PROBABILITY))


def window_of(year: Year[BusProject], bus: Bus, lifetime: Figure | None) -> EligibleDays:
    in_service = bus.counts & year.span
    if bus.replaced_bus_age is None:
        return EligibleDays(in_service)
    if lifetime is None:
        require_lifetime(year)
        return EligibleDays(in_service)
    age = bus.stated("replaced_bus_age", "a_k", "Age of the replaced bus", in_years(bus.replaced_bus_age))
    remaining = equations.remaining_days(bus.within(Place()), lifetime, age, DAYS_PER_YEAR)
    first_day_over = bus.in_service + timedelta(days=max(remaining.value, 0))
    if over := in_service & Span.between(first_day_over, None):
        year.checks.add(
            LIFETIME_OVER,
            f"{bus.title} replaced one that would have left service, so its distance and its LNG "
            f"do not count {over.during}. Confirm the ages.",
            bus.address("replaced_bus_age"),
            over,
        )
    return EligibleDays(in_service & Span.between(None, first_day_over - ONE_DAY), remaining)


def require_lifetime(year: Year[BusProject]) -> None:
    if year.project.bus_lifetime is None:
        year.checks.add(
            MISSING,
            f"The lifetime of baseline buses is not known, and it decides how long buses count {year.span.during}. "
            "Enter their mean age, or the ages of a sample.",
            Address("bus_lifetime"),
            year.span,
        )
