"""Counts the days on which a sampled group's vehicles were in operation in a year (table 8).

The days of all listed or sold vehicles are added up, then multiplied by the share of vehicles still in use.
"""

from collections import defaultdict
from collections.abc import Sequence

from methodologies.common.days import Span
from methodologies.common.sums import combined, days_in
from methodologies.common.year import Year
from methodologies.electric_vehicles.fleet import VehicleInYear
from methodologies.electric_vehicles.v16 import equations
from methodologies.electric_vehicles.v16.baseline import calendar_year
from methodologies.electric_vehicles.v16.constants import SURVIVAL_RATE
from methodologies.electric_vehicles.v16.inputs import VehicleGroupV16, VehicleProjectV16
from methodologies.trace.figures import Figure, Place
from methodologies.trace.wording import write_count, write_day


def sold(group: VehicleGroupV16, position: int) -> Figure:
    sale = group.sales[position]
    return group.stated(f"sales.{position}.count", "n_s", f"Vehicles sold ({write_day(sale.date)})", sale.count)


def fleet_size(year: Year[VehicleProjectV16], group: VehicleGroupV16, members: Sequence[VehicleInYear]) -> int:
    """Return the number of vehicles sold up to the year's end, or the number of `members` if the group has no sales.

    The number is not reduced for vehicles that have since gone out of use.
    """
    if group.sales:
        return sum(sale.count for sale in group.sales if sale.date <= year.span.last)
    return len(members)


def default_share(year: Year[VehicleProjectV16], place: Place, first_year: int) -> Figure:
    first = place.count("first_year", "y_0", "First year in service", first_year, "The year of their first day.")
    return equations.default_share_in_use(place, SURVIVAL_RATE, calendar_year(year), first)


def days_in_operation(
    year: Year[VehicleProjectV16], group: VehicleGroupV16, members: Sequence[VehicleInYear]
) -> Figure:
    place = group.within(year.place)
    by_first_year = _days_of_sales(year, group) if group.sales else _days_of_listed(year, place, members)
    if (surveyed := group.in_use.get(year.number)) is not None:
        share = group.stated(f"in_use.{year.number}", "u", f"Share in use in {year.number}, by survey", surveyed)
        return equations.days_in_operation(place, [days for listed in by_first_year.values() for days in listed], share)
    cohorts = []
    for first_year, days in sorted(by_first_year.items()):
        cohort = _cohort(place, first_year)
        cohorts.append(equations.days_in_operation(cohort, days, default_share(year, cohort, first_year)))
    return combined(place, "days_in_operation", "d_op", "Vehicle-days in operation", cohorts, "day")


def _cohort(place: Place, first_year: int) -> Place:
    return place.at("vehicles_of", first_year, f"Vehicles of {first_year}")


def _days_of_sales(year: Year[VehicleProjectV16], group: VehicleGroupV16) -> dict[int, list[Figure]]:
    by_first_year = defaultdict(list)
    for position, sale in enumerate(group.sales):
        if window := Span.between(sale.date, None) & year.span:
            place = group.within(year.place).at("sale", position + 1, f"Sold by {write_day(sale.date)}")
            days = days_in(place, "days", "d", "Days since the sale", window)
            by_first_year[sale.date.year].append(equations.days_of_sale(place, sold(group, position), days))
    return by_first_year


def _days_of_listed(
    year: Year[VehicleProjectV16], place: Place, members: Sequence[VehicleInYear]
) -> dict[int, list[Figure]]:
    windows = defaultdict(list)
    for member in members:
        windows[member.vehicle.in_service.year].append(member.window.days)
    by_first_year = {}
    for first_year, days in windows.items():
        how = f"Added up over {write_count(len(days), 'vehicle')}, {year.span.during}."
        by_first_year[first_year] = [
            _cohort(place, first_year).count("days", "d_s", "Days in service", sum(days), how, "day")
        ]
    return by_first_year
