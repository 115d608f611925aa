from collections.abc import Iterator

from methodologies.buildings.inputs import BuildingProject
from methodologies.buildings.retrofit import ENERGY_MEASURES, history_span
from methodologies.common.days import Span
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.expected import ExpectedSeries, monitored


def series(project: BuildingProject) -> Iterator[ExpectedSeries]:
    energies = [
        (Measure.ELECTRICITY, "", "kWh"),
        *((Measure.FUEL, fuel.id, "") for fuel in project.fuels),
        *([(Measure.BIOMASS, "", "t")] if project.biomass else []),
    ]
    for building in project.buildings:
        days = Span.between(None, building.retired)
        for measure, fuel, unit in energies:
            is_used = (fuel or measure) in building.uses
            is_estimated = building.stoves and measure is Measure.BIOMASS
            window = [building.counts & monitored(project)] if is_used and not is_estimated else []
            yield ExpectedSeries(building, measure, fuel, window, days=days, unit=unit)
            if building.kind == "retrofit" and is_used:
                # The project may have introduced this fuel, so a history of any fuel or of biomass is accepted instead.
                instead = [(building.id, other) for other in ENERGY_MEASURES[1:]] if fuel else []
                yield ExpectedSeries(building, measure, fuel, [history_span(project)], instead, days, unit=unit)
