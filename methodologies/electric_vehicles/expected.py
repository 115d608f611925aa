"""The series of readings that a project of electric or hybrid vehicles is expected to have."""

from collections.abc import Iterator, Sequence

from methodologies.common.days import Span
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.expected import ExpectedSeries, monitored
from methodologies.electric_vehicles.inputs import BaseVehicleGroup, BaseVehicleProject, VehicleProject, service_unit


def series(project: VehicleProject) -> Iterator[ExpectedSeries]:
    for group in project.vehicle_groups:
        fuels = [fuel.id for fuel in project.fuels if group.kind == "hybrid"]
        per = service_unit(group.baseline.consumption).name
        yield from group_series(project, group, per, fuels, energy_from_sample=bool(group.energy_from_sample))


def group_series(
    project: BaseVehicleProject, group: BaseVehicleGroup, per: str, fuels: Sequence[str], *, energy_from_sample: bool
) -> Iterator[ExpectedSeries]:
    """Yield each vehicle's expected series of travel and energy, then the group's optional series of energy.

    The group's energy readings can stand in for those of its vehicles, unless `energy_from_sample` is true. In that
    case a vehicle's energy is due on the same days as its travel. `per` is the unit of travel: "km", "pkm" or "tkm".
    """
    energies = [(Measure.ELECTRICITY, "", "kWh"), *((Measure.FUEL, fuel, "L") for fuel in fuels)]
    for vehicle in project.members[group.id]:
        window = vehicle.counts & monitored(project)
        drawn = [window & Span.year(year) for year, ids in (group.samples or {}).items() if vehicle.id in ids]
        earning = [window] if group.samples is None else drawn
        travel = [(vehicle.id, Measure.SERVICE), *([(vehicle.id, Measure.ODOMETER)] if per == "km" else [])]
        for _, measure in travel:
            yield ExpectedSeries(vehicle, measure, due=earning, instead=travel, days=vehicle.counts, unit=per)
        for measure, fuel, unit in energies:
            due = earning if energy_from_sample else [window]
            instead = [(vehicle.id, measure), *([] if energy_from_sample else [(group.id, measure)])]
            yield ExpectedSeries(vehicle, measure, fuel, due, instead, vehicle.counts, unit=unit)
    for measure, fuel, unit in energies:
        yield ExpectedSeries(group, measure, fuel, days=Span.between(project.start_date, None), unit=unit)
