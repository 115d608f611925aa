"""The form of AMS-III.B."""

from collections.abc import Iterator

from frontend.forms.document import Group
from frontend.forms.entries.base import EntryForm, ProjectContext
from frontend.forms.fields import Day
from projects.models import Process


class ProcessForm(EntryForm):
    model = Process
    step = "assets"
    about = "Each boiler, kiln or generating unit that has an output of its own."
    listed = ("switch_date", "retired")

    @classmethod
    def is_needed(cls, setting: ProjectContext) -> bool:
        return True

    def own_groups(self) -> Iterator[Group]:
        hint = "Its history is the three years before this day (para 8(a))."
        retired = Day("Last day in the project", "Enter it to retire the process.")
        yield Group("", {"switch_date": Day("First day on the new fuel", hint, needed=True), "retired": retired})
        yield self.units_replaced()
