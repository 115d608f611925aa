from collections.abc import Iterator

from methodologies.common.days import Span
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.expected import ExpectedSeries, monitored
from methodologies.fuel_switch.history import LONGEST_YEARS
from methodologies.fuel_switch.inputs import SwitchProject


def series(project: SwitchProject) -> Iterator[ExpectedSeries]:
    for process in project.processes:
        switch, days = process.switch_date, Span.between(None, process.retired)
        due = [Span.years_before(switch, LONGEST_YEARS), process.counts & monitored(project)]
        yield ExpectedSeries(process, Measure.OUTPUT, due=due, days=days, changes_on=switch)
        for fuel in project.fuels:
            yield ExpectedSeries(
                process, Measure.FUEL, fuel.id, due, [(process.id, Measure.FUEL)], days, changes_on=switch
            )
