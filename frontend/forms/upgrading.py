"""The form that asks for what a later version of a methodology needs, and for nothing else."""

from collections.abc import Iterator

from django.http import QueryDict

from frontend.forms.document import DocumentForm, Group
from frontend.forms.entries.layout import Items, Layout
from methodologies.common.inputs.declared import declared_inputs
from methodologies.common.inputs.project import Project
from methodologies.common.methodology import Methodology
from methodologies.common.upgrade import Draft, NewInputs
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case


class UpgradeForm(DocumentForm):
    """A form over the draft of a project's copy, in which records are found by section and id."""

    def __init__(self, source: Project, later: Methodology, draft: Draft, typed: QueryDict | None) -> None:
        self._later, self._draft, self._layout = later, draft, Layout(source, {}, {})
        sections = {new.section for new in draft.asked}
        super().__init__({key: {record["id"]: record for record in draft.document[key]} for key in sections}, typed)
        del self.fields["reason"]

    def groups(self) -> Iterator[Group]:
        return map(self._group_of, self._draft.asked)

    def _group_of(self, new: NewInputs) -> Group:
        """Return a record's fields. Those of an object in it, such as its baseline, get that object's legend."""
        record_type = self._later.inputs.entry_type(new.section)
        title, items = sentence_case(f"{getattr(record_type, 'noun', '')} {new.id}"), Items()
        inner: dict[str, Items] = {}
        for dotted in (*new.required, *new.optional):
            outer, _, key = dotted.rpartition(".")
            holder = declared_inputs(record_type)[outer] if outer else None
            declared = declared_inputs((holder and holder.type.inputs) or record_type)[key]
            fields = inner.setdefault(holder.spec.label, {}) if holder else items
            fields[new.section, new.id, *dotted.split(".")] = self._layout.field_for(
                declared, needed=dotted in new.required
            )
        groups = {legend: Group(f"{legend} of {new.id}", fields) for legend, fields in inner.items()}
        return Group(title, items | groups)

    def answers(self) -> Json:
        """Return the values that differ from the draft, by section and id. One that was emptied is None."""
        answers: Json = {}
        for (*steps, key), value in self.changes().items():
            holder = answers
            for step in steps:
                holder = holder.setdefault(str(step), {})
            holder[str(key)] = value
        return answers
