"""The base form for editing an entry, and the `ProjectContext` from which forms read project data."""

import inspect
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from django.http import QueryDict
from django.urls import reverse

from frontend.forms.document import DocumentForm, Group
from frontend.forms.entries.layout import Layout, as_in_file, with_switches
from frontend.forms.fields import Choice, Evidence, Field, GroupedChoices, Prose, Text
from methodologies.common.days import Span
from methodologies.common.inputs import project as inputs
from methodologies.common.inputs.base import EntryInput
from methodologies.common.inputs.declared import declared_inputs, references_of
from methodologies.common.inputs.fields import Location
from methodologies.common.inputs.provenance import SOURCE_NAMES
from methodologies.common.requirements.parameters import Parameter
from methodologies.trace.document import Json
from methodologies.trace.wording import write_list
from monitoring.imports.reader.entry_values import value_at
from projects.definition import Definition
from projects.models import Details, Entry, Project, Record


@dataclass(frozen=True)
class ProjectContext:
    """A project at one revision, with the look-ups that forms need: its entries, evidence files and select options."""

    project: Project  # at the revision on which the form was opened

    @cached_property
    def definition(self) -> Definition:
        return Definition.of(self.project)

    @property
    def source(self) -> inputs.Project:
        """Return the validated definition."""
        return self.definition.validated()

    @cached_property
    def files(self) -> dict[str, tuple[str, str]]:
        stored = self.project.evidence_files.order_by("name").values_list("sha256", "name")
        return {sha256: (name, reverse("evidence-file", args=[self.project.pk, sha256])) for sha256, name in stored}

    def links(self, attachments: Iterable[Json]) -> list[tuple[str, str]]:
        """Return each attachment's name and URL. The URL is empty where the project does not hold the file."""
        return [(file["name"], self.files.get(file["sha256"], ("", ""))[1]) for file in attachments]

    @property
    def details(self) -> Json:
        return next(iter(self.definition.entries[Details.section].values()))

    @property
    def crediting(self) -> Span:
        return self.source.crediting_period.span

    def records(self, section: str) -> list[Json]:
        return list(self.definition.entries.get(section, {}).values())

    def options(self, section: str, among: Sequence[Json] | None = None) -> dict[str, str]:
        records = self.records(section) if among is None else among
        return {data["id"]: f"{data['id']} ({data['name']})" if "name" in data else data["id"] for data in records}


@dataclass(frozen=True)
class Need:
    """A record that must be added before a form can be used, such as a route before a bus."""

    section: str
    what: str


class EntryForm(DocumentForm):
    """A form for adding or editing one entry. Its fields are generated from the declarations in `inputs`."""

    model: ClassVar[type[Entry]]
    inputs: ClassVar[type[EntryInput]] = EntryInput
    step: ClassVar[str]
    about: ClassVar[str] = ""
    listed: ClassVar[Sequence[str]] = ()
    copied: ClassVar[Sequence[str]] = ()
    evidence_hint: ClassVar[str] = ""
    id_hint: ClassVar[str] = "Your own short name for it."  # empty where the user does not choose a record's id

    def __init_subclass__(cls) -> None:
        if inputs := vars(cls).get("inputs"):
            cls.step, cls.listed, cls.copied = inputs.step, inputs.list_display, inputs.copied
            cls.about = " ".join((inspect.getdoc(inputs) or "").split())
            declared = declared_inputs(inputs)
            cls.evidence_hint = declared["evidence"].spec.hint
            if cls.id_hint and "id" in declared:
                cls.id_hint = declared["id"].spec.hint

    def __init__(
        self, setting: ProjectContext, stored: Json, typed: QueryDict | None = None, *, is_new: bool = False
    ) -> None:
        self.setting, self.is_new = setting, is_new
        self._layout = Layout(setting.source, stored, typed or {}, is_new)
        super().__init__(with_switches(self.inputs, stored), typed)

    @classmethod
    def applies(cls, setting: ProjectContext) -> bool:
        return cls.inputs.applies(setting.source)

    @classmethod
    def is_needed(cls, setting: ProjectContext) -> bool:
        return cls.inputs.is_needed(setting.source)

    @classmethod
    def suggested(cls, setting: ProjectContext) -> Json:
        return cls.inputs.suggested(setting.source)

    @classmethod
    def needs(cls, setting: ProjectContext) -> Need | None:
        """Return a `Need` for the first reference field with nothing to choose from, such as a bus's route, or None."""
        for reference in references_of(cls.inputs):
            if not reference.options(setting.source):
                section = reference.type.refers_to
                return Need(section, reference.spec.missing or f"a {setting.definition.model(section).noun()}")
        return None

    def remarks(self, data: Json) -> list[tuple[str, str]]:
        """Return the methodology's live feedback on a partly typed entry, such as [("error", "Not comparable …")]."""
        remark_on = self.setting.definition.methodology.remarks.get(self.model.section)
        return remark_on(self.setting.source, data) if remark_on else []

    def remarks_now(self) -> list[tuple[str, str]]:
        """Return `remarks` for the valid values typed so far or, before the form is validated, for the stored entry."""
        return self.remarks(self.document() if hasattr(self, "cleaned_data") else self.stored)

    def groups(self) -> Iterator[Group]:
        if issubclass(self.model, Record) and self.id_hint:
            id_field = {"id": Text("Id", self.id_hint, needed=True)} if self.is_new else {}
            yield Group("", id_field | {"name": Text("Name")})
        if parent := self.model.parent_model():
            yield Group("", {self.model.parent: self._parent_field(parent)})
        yield from self.own_groups()
        is_optional = not declared_inputs(self.inputs)["evidence"].spec.sometimes_needed
        yield Group("", {"evidence": Evidence(self.setting.files, self.evidence_hint, marked_optional=is_optional)})

    def _parent_field(self, parent: type[Entry]) -> Field:
        """Return the field for the record that holds the entry. Some new entries can be added to many at once."""
        if self.is_new and (groups := self.inputs.parents_in_groups(self.setting.source)):
            hint = f"Each one that you tick gets this {self.model.noun()}."
            return GroupedChoices(parent.plural().capitalize(), groups, hint, needed=True)
        return self.reference(self.model.parent.capitalize(), parent.section)

    def own_groups(self) -> Iterator[Group]:
        """Yield the fieldsets for all of the entry's inputs except its evidence and a record's id and name.

        A form that needs a layout of its own overrides this.
        """
        skipped = ("id", "name", "evidence") if issubclass(self.model, Record) else ("evidence",)
        return self._layout.groups(self.inputs, skip=skipped)

    def reference(self, label: str, section: str, hint: str = "", among: Sequence[Json] | None = None) -> Choice:
        return Choice(label, self.setting.options(section, among), hint, needed=True)

    def units_replaced(self) -> Group:
        """Return a fieldset that asks only how many old units the asset replaced. It is empty if that does not apply.

        A form that lays out its own fields in `own_groups` can use this to include the question.
        """
        others = declared_inputs(self.inputs).keys() - {"units_replaced"}
        return next(self._layout.groups(self.inputs, skip=others), Group("", {}))

    def years(self, path: str) -> list[str]:
        return self._layout.years(tuple(path.split(".")))

    def after(self, path: Location, following: Location | None) -> Sequence[Group]:
        """Return a "Source of the …" fieldset for each parameter whose last field is the one at `path`."""
        dotted, next_dotted = (".".join(map(str, steps or ())) for steps in (path, following))
        is_member = any(str(step).isdigit() for step in path[1:])  # one of a parameter's years or rows
        return [
            self.source_group(parameter)
            for parameter in self.setting.definition.methodology.parameters
            if parameter.section == self.model.section
            and parameter.covers(dotted)
            and not parameter.covers(next_dotted)
            and (not is_member or parameter.name == dotted.rpartition(".")[0])
            and not self.name_at(("sources", parameter.name))
        ]

    def source_group(self, parameter: Parameter) -> Group:
        """Return the fields that say where a parameter's value came from."""
        fields: dict[str, Field] = {
            "kind": Choice("Kind of source", SOURCE_NAMES, parameter.order, empty="Choose", marked_optional=False),
            "reference": Text("Reference", "The document, and the place in it."),
        }
        if parameter.preferred or value_at(self.stored, ("sources", parameter.name, "reason")):
            best = write_list([f"“{SOURCE_NAMES[kind]}”" for kind in parameter.preferred], "or")
            hint = f"Needed unless the source is {best}." if best else ""
            fields["reason"] = Prose("Why no better source was used", hint, marked_optional=False)
        fields["evidence"] = Evidence(self.setting.files)
        items = {("sources", parameter.name, key): field for key, field in fields.items()}
        return Group(
            f"Source of the {parameter.label}",
            items,
            "Needed before you submit. The task “Sources” has them all on one page.",
            "folded",
        )

    def clean(self) -> None:
        for row, message in self._layout.rows.items():
            values = {name: self.cleaned_data.get(name, "faulty") for name in self._names_in.get(row, ())}
            for name, value in values.items():
                if value is None and any(other is not None for other in values.values()):
                    self.add_error(name, message)

    @cached_property
    def _names_in(self) -> dict[Location, list[str]]:
        """Return the field names grouped by their parent's path, so that the fields of one row are together."""
        names: dict[Location, list[str]] = {}
        for name, path in self.paths.items():
            names.setdefault(path[:-1], []).append(name)
        return names

    def document(self, onto: Json | None = None) -> Json:
        return super().document(onto and with_switches(self.inputs, onto))

    def finished(self, data: Json) -> Json:
        return as_in_file(self.inputs, data)

    def described(self, data: Json | None) -> dict[str, str]:
        described = super().described(data and with_switches(self.inputs, data))
        for one in declared_inputs(self.inputs).values():
            if data and not one.spec.editable:
                described |= {one.spec.item.format(key): str(value) for key, value in data.get(one.key, {}).items()}
        return described
