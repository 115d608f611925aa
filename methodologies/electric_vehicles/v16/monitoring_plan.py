"""Version 16.0's expected series, the vehicles that samples are drawn from, and its settings for the data review."""

from collections.abc import Iterator
from dataclasses import replace

from methodologies.common.data_review.profile import UsualRanges
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.expected import ExpectedSeries, monitored
from methodologies.common.year import Year
from methodologies.electric_vehicles import fleet, profile
from methodologies.electric_vehicles.expected import group_series
from methodologies.electric_vehicles.v16.baseline import BaselineConsumption
from methodologies.electric_vehicles.v16.electricity import grid_factor, grid_losses
from methodologies.electric_vehicles.v16.inputs import VehicleGroupV16, VehicleProjectV16


def expected_series(project: VehicleProjectV16) -> Iterator[ExpectedSeries]:
    for group in project.vehicle_groups:
        fuels, is_sampled = [group.vehicle.fuel] if group.vehicle.fuel else [], group.samples is not None
        for series in group_series(project, group, "km", fuels, energy_from_sample=is_sampled):
            if series.subject is not group or not is_sampled:
                yield series
            elif group.is_by_charging and series.measure is Measure.ELECTRICITY:
                yield replace(series, due=[monitored(project)])


def population(project: VehicleProjectV16, group_id: str, year: int) -> list[str] | None:
    """Return the ids of the group's vehicles in service in `year`, from which a sample can be drawn.

    Return None if the group is counted from its sales, because the project then lists only the surveyed vehicles.
    """
    if any(group.sales for group in project.vehicle_groups if group.id == group_id):
        return None
    return fleet.in_service(project, group_id, year)


def _ranges(year: Year[VehicleProjectV16], group: VehicleGroupV16) -> UsualRanges:
    energy = BaselineConsumption(year, group).energy_per_km.to("MJ/km")
    return profile.ranges_for("km", energy, is_hybrid=group.kind == "hybrid")


def _emission_factor(year: Year[VehicleProjectV16], group: VehicleGroupV16, measure: Measure) -> float:
    """Return the tonnes of CO2 in a GJ of the group's electricity, with the grid's losses."""
    return grid_factor(year, group.grid).to("t/GJ") / (1 - grid_losses(year, group.grid).value)


PROFILE = replace(profile.PROFILE, ranges=_ranges, emission_factor=_emission_factor)
