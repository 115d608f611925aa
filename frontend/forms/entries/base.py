"""What the forms of all entries share."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from django.http import QueryDict
from django.urls import reverse

from frontend.forms.document import DocumentForm, Group, value_at
from frontend.forms.fields import Choice, Evidence, Field, Prose, Text
from frontend.forms.numbers import Whole
from methodologies.common.days import Span
from methodologies.common.inputs.fields import Location
from methodologies.common.inputs.project import CreditingPeriod
from methodologies.common.inputs.provenance import SOURCE_NAMES
from methodologies.common.requirements.parameters import Parameter
from methodologies.trace.document import Json
from projects.definition import Definition
from projects.models import Details, Entry, Project, Record

DOUBLE_COUNTING = "It is compared with other projects' claims, against double counting."


@dataclass(frozen=True)
class ProjectContext:
    """What a form may know about its project."""

    project: Project  # at the version on which the form was opened

    @cached_property
    def definition(self) -> Definition:
        return Definition.of(self.project)

    @cached_property
    def files(self) -> dict[str, tuple[str, str]]:
        stored = self.project.evidence_files.order_by("name").values_list("sha256", "name")
        return {sha256: (name, reverse("evidence-file", args=[self.project.pk, sha256])) for sha256, name in stored}

    def links(self, attachments: Iterable[Json]) -> list[tuple[str, str]]:
        """Each one's name and address. It has none where the file is not here."""
        return [(each["name"], self.files.get(each["sha256"], ("", ""))[1]) for each in attachments]

    @property
    def details(self) -> Json:
        return next(iter(self.definition.entries[Details.section].values()))

    @property
    def crediting(self) -> Span:
        return CreditingPeriod.model_validate(self.details["crediting_period"]).span

    def records(self, section: str) -> list[Json]:
        return list(self.definition.entries.get(section, {}).values())

    def options(self, section: str, among: Sequence[Json] | None = None) -> dict[str, str]:
        records = self.records(section) if among is None else among
        return {each["id"]: f"{each['id']} ({each['name']})" if "name" in each else each["id"] for each in records}


@dataclass(frozen=True)
class Need:
    """Something that must be entered before a form can be filled in."""

    section: str
    what: str


class EntryForm(DocumentForm):
    model: ClassVar[type[Entry]]
    step: ClassVar[str]  # the task that it belongs to
    about: ClassVar[str] = ""
    listed: ClassVar[Sequence[str]] = ()  # the paths that its table shows
    copied: ClassVar[Sequence[str]] = ()  # the keys that the next one most likely shares
    evidence_hint: ClassVar[str] = ""
    id_hint: ClassVar[str] = "Your own short name for it. It cannot be changed later."

    def __init__(
        self, setting: ProjectContext, stored: Json, typed: QueryDict | None = None, *, is_new: bool = False
    ) -> None:
        self.setting, self.is_new = setting, is_new
        super().__init__(stored, typed)

    @classmethod
    def applies(cls, setting: ProjectContext) -> bool:
        """Whether the project has any use for it."""
        return True

    @classmethod
    def is_needed(cls, setting: ProjectContext) -> bool:
        """Whether the task is unfinished without one."""
        return False

    @classmethod
    def needs(cls, setting: ProjectContext) -> Need | None:
        return None

    @classmethod
    def suggested(cls, setting: ProjectContext) -> Json:
        """What a new one starts with."""
        return {}

    def own_groups(self) -> Iterator[Group]:
        raise NotImplementedError

    def remarks(self, data: Json) -> list[tuple[str, str]]:
        """What can be said of it while it is being typed, each with a tone."""
        return []

    def remarks_now(self) -> list[tuple[str, str]]:
        """On what has been typed, as far as that could be read, or else on what is stored."""
        return self.remarks(self.document() if hasattr(self, "cleaned_data") else self.stored)

    def groups(self) -> Iterator[Group]:
        if issubclass(self.model, Record) and self.id_hint:
            fields: dict[str, Field] = {"id": Text("Id", self.id_hint, needed=True)} if self.is_new else {}
            yield Group("", fields | {"name": Text("Name")})
        yield from self.own_groups()
        yield Group("", {"evidence": Evidence(self.setting.files, self.evidence_hint)})

    def after(self, path: Location, following: Location | None) -> Sequence[Group]:
        """A parameter's source stands right after its last value."""

        def covers(parameter: Parameter, location: Location | None) -> bool:
            return location is not None and parameter.covers(".".join(map(str, location)))

        if any(str(step).isdigit() for step in path[1:]):  # among the years or the rows of one parameter
            return ()
        own = (each for each in self.setting.definition.methodology.parameters if each.section == self.model.section)
        unplaced = (each for each in own if not self.name_at(("sources", each.name)))
        return [self._source(each) for each in unplaced if covers(each, path) and not covers(each, following)]

    def _source(self, parameter: Parameter) -> Group:
        fields: dict[str, Field] = {
            "kind": Choice("Kind of source", SOURCE_NAMES, parameter.order, empty="Not stated"),
            "reference": Text("Reference", "The document, and the place in it."),
        }
        if parameter.preferred or value_at(self.stored, ("sources", parameter.name, "reason")):
            fields["reason"] = Prose("Why not a better source", "Needed for any source that the text ranks lower.")
        fields["evidence"] = Evidence(self.setting.files)
        items = {("sources", parameter.name, key): field for key, field in fields.items()}
        return Group(f"Source of the {parameter.label}", items, style="folded")

    def years(self, path: str) -> list[str]:
        """Those of the crediting period, and any others that are stored at the path."""
        own = {str(span.first.year) for span in self.setting.crediting.years()}
        return sorted(own | set(value_at(self.stored, tuple(path.split("."))) or ()))

    def units_replaced(self) -> Group:
        field = Whole(
            "Old units that it replaced", "For the scrapping register. Unless stated, 1; for a new building, 0."
        )
        is_asked = self.setting.details.get("programme") or "units_replaced" in self.stored
        return Group("", {"units_replaced": field} if is_asked else {})

    def reference(self, label: str, section: str, hint: str = "", among: Sequence[Json] | None = None) -> Choice:
        return Choice(label, self.setting.options(section, among), hint, needed=True)


def first_of(setting: ProjectContext, needs: Mapping[str, str]) -> Need | None:
    """The first of those sections that is still empty."""
    return next((Need(section, what) for section, what in needs.items() if not setting.records(section)), None)


def by_year(form: EntryForm, path: str, field_for: Any) -> dict[str, Field]:
    return {f"{path}.{year}": field_for(year) for year in form.years(path)}
