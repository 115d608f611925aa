from collections.abc import Iterator

from methodologies.common.days import Span
from methodologies.common.inputs.readings import Measure
from methodologies.common.plan import Series, monitored
from methodologies.fuel_switch.history import LONGEST_YEARS
from methodologies.fuel_switch.inputs import SwitchProject


def series(project: SwitchProject) -> Iterator[Series]:
    for process in project.processes:
        switch = process.switch_date
        due = [Span.years_before(switch, LONGEST_YEARS), process.counts & monitored(project)]
        yield Series(process, Measure.OUTPUT, due=due, changes_on=switch)
        for fuel in project.fuels:
            yield Series(process, Measure.FUEL, fuel.id, due, [(process.id, Measure.FUEL)], changes_on=switch)
