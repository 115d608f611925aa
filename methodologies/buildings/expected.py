from collections.abc import Iterator

from methodologies.buildings.inputs import BuildingProject
from methodologies.buildings.retrofit import history_span
from methodologies.common.days import Span
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.expected import ExpectedSeries, monitored


def series(project: BuildingProject) -> Iterator[ExpectedSeries]:
    generates = any((Measure.GENERATION, "") in project.uses_of(building) for building in project.buildings)
    energies = [
        (Measure.ELECTRICITY, "", "kWh"),
        *([(Measure.GENERATION, "", "kWh")] if generates else []),
        *((Measure.FUEL, fuel.id, "") for fuel in project.fuels),
        *([(Measure.BIOMASS, "", "t")] if project.biomass else []),
    ]
    for building in project.buildings:
        days = Span.between(None, building.retired)
        for measure, fuel, unit in energies:
            is_used = (measure, fuel) in project.uses_of(building)
            is_estimated = building.stoves and measure is Measure.BIOMASS
            window = [building.counts & monitored(project)] if is_used and not is_estimated else []
            yield ExpectedSeries(building, measure, fuel, window, days=days, unit=unit)
            # A survey replaces the history of biomass, and a solar roof may be newer than the history.
            needs_history = not (is_estimated and building.surveyed_biomass) and measure is not Measure.GENERATION
            if building.kind == "retrofit" and is_used and needs_history:
                # The project may have introduced this fuel, so a history of any fuel or of biomass is accepted instead.
                instead = [(building.id, other) for other in (Measure.FUEL, Measure.BIOMASS)] if fuel else []
                yield ExpectedSeries(building, measure, fuel, [history_span(project)], instead, days, unit=unit)
