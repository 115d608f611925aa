from collections.abc import Iterator

from methodologies.common.days import Span
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.expected import ExpectedSeries, monitored
from methodologies.lng_buses.calculation import FLEET
from methodologies.lng_buses.inputs import BusProject


def series(project: BusProject) -> Iterator[ExpectedSeries]:
    gases = [fuel.id for fuel in project.fuels if fuel.ipcc.family == "gas"]
    for bus in project.buses:
        due = [bus.counts & monitored(project)]
        travel = [(bus.id, Measure.DISTANCE), (bus.id, Measure.ODOMETER)]
        for _, measure in reversed(travel):
            yield ExpectedSeries(bus, measure, due=due, instead=travel, days=bus.counts, unit="km")
        for gas in gases:
            instead = [(bus.id, Measure.FUEL), (FLEET.id, Measure.FUEL)]
            yield ExpectedSeries(bus, Measure.FUEL, gas, due, instead, bus.counts, unit="kg")
    for gas in gases:
        yield ExpectedSeries(FLEET, Measure.FUEL, gas, days=Span.between(project.start_date, None), unit="kg")
