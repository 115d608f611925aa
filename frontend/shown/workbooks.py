"""Template data for the page that previews a workbook: a summary of each of its parts."""

from dataclasses import dataclass

from django.http import HttpRequest

from frontend.forms.document import BoundGroup
from frontend.forms.entries.base import ProjectContext
from frontend.forms.mapping import ImportContext
from frontend.shown.previews import ShownPreview
from frontend.shown.states import StatusBadge
from methodologies.trace.wording import sentence_case, write_some
from monitoring.imports.kinds import ImportKind
from monitoring.imports.preview import Problem
from monitoring.imports.workbook.mapping import UNKNOWN, WorkbookPreview, parts_of
from monitoring.models import Import
from projects.definition import Definition

_REASONS_SHOWN = 3


@dataclass
class ShownPart:
    name: str
    rows: int
    kind: str
    shown: ShownPreview | None  # None if the part is not read
    is_waiting: bool
    fields: BoundGroup | None = None

    @property
    def state(self) -> StatusBadge:
        if self.shown is None:
            if self.is_waiting:
                return StatusBadge("Waiting", "idle")
            return StatusBadge("Not recognised", "warning") if self.kind == UNKNOWN else StatusBadge("Skipped", "idle")
        preview = self.shown.data
        if preview.refusal:
            return StatusBadge("Cannot be read", "error")
        if preview.questions:
            return StatusBadge("Needs an answer", "todo")
        if preview.rows.rejected or preview.warnings or preview.looks_swapped:
            return StatusBadge("Check it", "warning")
        return StatusBadge("Nothing new", "idle") if preview.effect.is_nothing else StatusBadge("Read", "good")

    @property
    def what(self) -> str:
        return sentence_case(self.shown.kind.plural) if self.shown else ""

    def rejections(self) -> list[Problem]:
        """Return the first rejected row of each of the first few columns that have any."""
        first: dict[str, Problem] = {}
        for problem in self.shown.data.problems if self.shown else ():
            if not problem.skipped:
                first.setdefault(problem.column, problem)
        return list(first.values())[:_REASONS_SHOWN]


def shown_parts(
    request: HttpRequest, item: Import, preview: WorkbookPreview, setting: ProjectContext, definition: Definition
) -> list[ShownPart]:
    parts = []
    for position, (part, seen) in enumerate(zip(parts_of(item), preview.parts, strict=False)):
        shown = None
        if seen.preview:
            subject = ImportContext(setting, ImportKind(definition, part.kind), seen.preview)
            shown = ShownPreview(request, part, subject, sheet=position + 1)
        is_waiting = not shown and part.kind == "readings"
        parts.append(ShownPart(write_some(seen.names), seen.rows, part.kind, shown, is_waiting))
    return parts
