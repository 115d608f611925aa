"""The form for upgrading a project to a later methodology version. It asks only for that version's new inputs."""

from collections.abc import Iterator

from django.http import QueryDict

from frontend.forms.document import DocumentForm, Group
from frontend.forms.entries.layout import Items, Layout
from methodologies.common.inputs.base import Input
from methodologies.common.inputs.declared import declared_inputs
from methodologies.common.inputs.project import Project
from methodologies.common.methodology import Methodology
from methodologies.common.upgrade import Draft
from methodologies.trace.document import Json
from methodologies.trace.titles import heading_of


class UpgradeForm(DocumentForm):
    """A form for the inputs that the upgraded copy, `draft`, still lacks. Field paths are (section, id, key)."""

    def __init__(self, source: Project, later: Methodology, draft: Draft, typed: QueryDict | None) -> None:
        self._later, self._draft, self._layout = later, draft, Layout(source, {}, {})
        sections = {new.section for new in draft.asked}
        super().__init__({key: {record["id"]: record for record in draft.document[key]} for key in sections}, typed)
        del self.fields["reason"]

    def groups(self) -> Iterator[Group]:
        for new in self._draft.asked:
            record_type = self._later.inputs.entry_type(new.section)
            title = heading_of(getattr(record_type, "noun", ""), new.id)
            by_legend: dict[str, Items] = {}
            for dotted in (*new.required, *new.optional):
                outer, _, key = dotted.rpartition(".")
                inputs: type[Input] = record_type
                legend = title
                if outer and (holder := declared_inputs(record_type)[outer]).type.inputs:
                    inputs, legend = holder.type.inputs, f"{title}: {holder.spec.label.lower()}"
                field = self._layout.field_for(declared_inputs(inputs)[key], needed=dotted in new.required)
                by_legend.setdefault(legend, {})[new.section, new.id, *dotted.split(".")] = field
            yield from (Group(legend, fields) for legend, fields in by_legend.items())

    def answers(self) -> Json:
        """Return the changed values as {section: {record id: {key: value}}}. A cleared field gives None."""
        answers: Json = {}
        for (*steps, key), value in self.changes().items():
            holder = answers
            for step in steps:
                holder = holder.setdefault(str(step), {})
            holder[str(key)] = value
        return answers
