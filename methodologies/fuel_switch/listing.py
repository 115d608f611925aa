"""The column that the list of processes has besides its stated inputs."""

from methodologies.common.days import Span
from methodologies.common.inputs.listing import ListColumn, ListedValue
from methodologies.fuel_switch.history import LONGEST_YEARS
from methodologies.fuel_switch.inputs import Process, SwitchProject


def _history(project: SwitchProject, process: Process) -> ListedValue:
    days = Span.years_before(process.switch_date, LONGEST_YEARS)
    return ListedValue(days.brief, sort_key=str(days.first))


COLUMNS = {"processes": (ListColumn("history", "Years of its baseline", _history, numeric=False),)}
