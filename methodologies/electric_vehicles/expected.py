from collections.abc import Iterator

from methodologies.common.days import Span
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.expected import ExpectedSeries, monitored
from methodologies.electric_vehicles.inputs import VehicleProject, service_unit


def series(project: VehicleProject) -> Iterator[ExpectedSeries]:
    since_start = Span.between(project.start_date, None)
    for group in project.vehicle_groups:
        per = service_unit(group.baseline.consumption).name
        energies = [(Measure.ELECTRICITY, "", "kWh")]
        energies += [(Measure.FUEL, fuel.id, "L") for fuel in project.fuels if group.kind == "hybrid"]
        for vehicle in project.members[group.id]:
            window = vehicle.counts & monitored(project)
            drawn = [window & Span.year(year) for year, ids in (group.samples or {}).items() if vehicle.id in ids]
            earning = [window] if group.samples is None else drawn
            travel = [(vehicle.id, Measure.SERVICE), *([(vehicle.id, Measure.ODOMETER)] if per == "km" else [])]
            for _, measure in travel:
                yield ExpectedSeries(vehicle, measure, due=earning, instead=travel, days=vehicle.counts, unit=per)
            for measure, fuel, unit in energies:
                due = earning if group.energy_from_sample else [window]
                instead = [(vehicle.id, measure), *([] if group.energy_from_sample else [(group.id, measure)])]
                yield ExpectedSeries(vehicle, measure, fuel, due, instead, vehicle.counts, unit=unit)
        for measure, fuel, unit in energies:
            yield ExpectedSeries(group, measure, fuel, days=since_start, unit=unit)
