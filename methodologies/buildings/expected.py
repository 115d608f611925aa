from collections.abc import Iterator

from methodologies.buildings.inputs import Building, BuildingProject
from methodologies.buildings.retrofit import history_span
from methodologies.common.days import ONE_DAY, Span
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
            is_surveyed = is_estimated and building.surveyed_biomass
            # A solar roof beside the grid may be newer than the history.
            may_be_new = measure is Measure.GENERATION and Measure.ELECTRICITY in building.uses
            if building.kind == "retrofit" and is_used and not (is_surveyed or may_be_new):
                # The project may have introduced this fuel, so a history of any fuel or of biomass is accepted instead.
                instead = [(building.id, other) for other in (Measure.FUEL, Measure.BIOMASS)] if fuel else []
                yield ExpectedSeries(building, measure, fuel, _history(project, building), instead, days, unit=unit)


def _history(project: BuildingProject, building: Building) -> list[Span]:
    """Return the days of a retrofit's history. If validation began late, they are split where its window starts."""
    history = history_span(project)
    before = history & Span.between(None, building.completed - ONE_DAY)
    return [days for days in (before, history & building.counts) if days]
