"""A project's definition: everything in its file but the readings, as entries."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache, cached_property, lru_cache

from django.apps import apps
from django.db.models import Exists, OuterRef

from methodologies.common.inputs import project as inputs
from methodologies.common.inputs.base import EntryInput
from methodologies.common.inputs.fields import Location
from methodologies.common.inputs.index import Index
from methodologies.common.inputs.readings import Reading
from methodologies.common.inputs.renaming import Renaming
from methodologies.common.methodology import Methodology
from methodologies.common.readings.expected import ExpectedSeries
from methodologies.project_file import Fault, RefusedError, validate_project, validate_readings
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case
from projects.models import Details, Edit, Entry, Project

Key = tuple[str, int]  # an entry's section and primary key


def refusal(message: str) -> RefusedError:
    """Return a `RefusedError` with one message that is tied to no field, like Django's non-field errors."""
    return RefusedError([Fault("", sentence_case(message))])


@cache
def sections_of(methodology: Methodology) -> dict[str, type[Entry]]:
    """Map the methodology's section names to Django models, in dependency order: `routes` comes before `buses`."""
    models = [model for model in apps.get_models() if issubclass(model, Entry)]
    ordered: list[type[Entry]] = [Details]
    for key in methodology.inputs.model_fields:
        for model in (model for model in models if model.section == key and not model.parent):
            keys = inputs_of(methodology, model).model_fields
            ordered += [model, *(child for child in models if child.parent_model() is model and child.section in keys)]
    return {model.section: model for model in ordered}


@cache
def inputs_of(methodology: Methodology, model: type[Entry]) -> type[EntryInput]:
    """Return the pydantic class with which `methodology` validates the entries of the Django `model`."""
    if model is Details:
        return methodology.inputs
    return methodology.inputs.entry_type(*(kind.section for kind in (model.parent_model(), model) if kind))


def keys_of(methodology: Methodology, model: type[Entry]) -> list[str]:
    """Return the JSON keys that `methodology` allows in an entry of `model`.

    Methodology versions can share one Django model, and then each uses only some of its columns.
    """
    declared = inputs_of(methodology, model).model_fields
    return list(dict.fromkeys(key for _, (key, *_) in model.mapped() if key in declared or key == model.parent))


@dataclass(frozen=True)
class Definition:
    """A project's entries at one revision. Instances are cached across requests, so never mutate `entries`."""

    methodology: Methodology
    entries: dict[str, dict[int, Json]]  # by section and primary key

    @classmethod
    def of(cls, project: Project) -> Definition:
        """Return the cached definition at `project.revision`. Saving only readings does not invalidate the cache."""
        changes = project.changes.filter(Exists(Edit.objects.filter(change=OuterRef("pk"))))
        last = changes.filter(revision__lte=project.revision).values_list("revision", "made_at").latest("revision")
        return _loaded(project, *last)

    @classmethod
    def at(cls, project: Project, revision: int) -> Definition:
        """Return the definition at that revision, rebuilt from the history."""
        empty = cls(project.methodology, {section: {} for section in sections_of(project.methodology)})
        edits = Edit.objects.filter(change__project=project, change__revision__lte=revision).order_by("pk")
        return empty.changed(
            {(section, pk): data for section, pk, data in edits.values_list("section", "entry", "after")}
        )

    def changed(self, changes: Mapping[Key, Json | None]) -> Definition:
        """Return a copy with the given entries added or replaced. An entry whose data is None is removed."""
        entries: dict[str, dict[int, Json | None]] = {key: dict(by_pk) for key, by_pk in self.entries.items()}
        for (section, pk), data in changes.items():
            entries[section][pk] = data
        kept = {
            section: {pk: data for pk, data in sorted(by_pk.items()) if data is not None}
            for section, by_pk in entries.items()
        }
        return replace(self, entries=kept)

    def model(self, section: str) -> type[Entry]:
        return sections_of(self.methodology)[section]

    def listed(self, section: str) -> list[tuple[int, Json]]:
        """Return a section's entries with their primary keys, in the order of the project file."""
        pairs, order = list(self.entries[section].items()), self.model(section).sorted_by
        return sorted(pairs, key=lambda entry: str(entry[1].get(order))) if order else pairs

    def find(self, section: str, record_id: str = "") -> int | None:
        """Return the primary key of the record with that id, or of the section's single entry if no id is given."""
        return next((pk for pk, data in self.entries[section].items() if data.get("id", "") == record_id), None)

    @cached_property
    def renaming(self) -> Renaming:
        """Return the translation of the records' former ids into their present ones."""
        return Renaming.into(self.methodology.inputs, self._by_section)

    def renaming_from(self, other: Definition) -> Renaming:
        """Return the translation of an earlier or later revision's ids into this one's."""
        return Renaming.into(self.methodology.inputs, self._by_section, other._by_section)

    @cached_property
    def first_ids(self) -> Renaming:
        """Return the translation of the records' present ids into those that they had before any renaming."""
        return Renaming.to_first_ids(self.validated()) if self.renaming else self.renaming

    def translated(self, section: str, data: Json, renaming: Renaming) -> Json:
        """Return an entry's data with its own id, its parent's and all its references translated."""
        if not renaming:
            return data
        model = self.model(section)
        translated = renaming.entry(inputs_of(self.methodology, model), data)
        if (parent := model.parent_model()) and isinstance(holder := data.get(model.parent), str):
            translated[model.parent] = renaming.of(parent.section, holder)
        return translated

    def translations(self, renaming: Renaming) -> dict[Key, Json]:
        """Return the translated data of each entry that has or refers to an id that `renaming` translates."""
        return {
            (section, pk): translated
            for section, by_pk in (self.entries.items() if renaming else ())
            for pk, data in by_pk.items()
            if (translated := self.translated(section, data, renaming)) != data
        }

    def under_ids_of(self, other: Definition) -> Definition:
        """Return this definition with the ids that its records have in an earlier or later revision."""
        translations = self.translations(other.renaming_from(self))
        return self.changed(translations) if translations else self

    @property
    def _by_section(self) -> dict[str, Iterable[Json]]:
        return {section: by_pk.values() for section, by_pk in self.entries.items()}

    @cached_property
    def _laid_out(self) -> tuple[Json, dict[Key, Location]]:
        """Return the entries assembled as a project file without readings, and each entry's location in it."""
        document: Json = {"format": inputs.FILE_FORMAT}
        places: dict[Key, Location] = {}
        for section, model in sections_of(self.methodology).items():
            parent = model.parent_model()
            holders = {str(data.get("id")): pos for pos, data in enumerate(document[parent.section])} if parent else {}
            if not (parent or model.single):
                document[section] = []
            for pk, data in self.listed(section):
                entry = dict(data)
                if parent:
                    if (holder := holders.get(entry.pop(model.parent))) is None:
                        raise refusal(f"{model.title_of(data)} would be left without its {model.parent}.")
                    siblings = document[parent.section][holder].setdefault(section, [])
                    places[section, pk] = (parent.section, holder, section, len(siblings))
                    siblings.append(entry)
                elif model.single:
                    if len(self.entries[section]) > 1:
                        raise refusal(f"{model.title_of(data)} would be there twice.")
                    places[section, pk] = () if model is Details else (section,)
                    document |= entry if model is Details else {section: entry}
                else:
                    places[section, pk] = (section, len(document[section]))
                    document[section].append(entry)
        return document, places

    @property
    def places(self) -> dict[Key, Location]:
        """Map each entry's `Key` to its path in the project file, such as `("buses", 3)`."""
        return self._laid_out[1]

    def owners_of(self, faults: Sequence[Fault]) -> Iterator[tuple[Key, Location, Fault]]:
        """Yield the key of the entry that contains each fault, the fault's path within that entry, and the fault.

        For a fault at `buses[3].power`, these are the fourth bus's key and `("power",)`.
        """
        owner_of = {location: key for key, location in self.places.items()}
        for fault in faults:
            cut = next(cut for cut in range(len(fault.location), -1, -1) if fault.location[:cut] in owner_of)
            yield owner_of[fault.location[:cut]], fault.location[cut:], fault

    def validated(self) -> inputs.Project:
        """Return the definition as a validated project without readings, or raise `RefusedError`."""
        return self._validated

    @cached_property
    def _validated(self) -> inputs.Project:
        return validate_project(self._laid_out[0] | {"readings": []})

    @cached_property
    def _index(self) -> Index:
        return Index(self._laid_out[0])

    def readings(self, listed: Sequence[object]) -> list[Reading]:
        """Validate a list of JSON readings for this project, or raise `RefusedError` with paths like `[3].quantity`."""
        return validate_readings(self.validated(), self._index, listed)

    @cached_property
    def plan(self) -> list[ExpectedSeries]:
        """Return the expected series: the readings that the project has to have."""
        return list(self.methodology.plan(self.validated()))


def renaming_at(project: Project, revision: int) -> Renaming:
    """Return the translation of every id that the project's records have had into those of the given revision."""
    present = Definition.of(project)
    if not present.renaming or revision == project.revision:
        return present.renaming
    return Definition.of(project.at(revision)).renaming_from(present)


@lru_cache(maxsize=8)
def _loaded(project: Project, revision: int, made_at: datetime) -> Definition:
    """Load and cache the definition at `revision`.

    `made_at` is when that revision was made. It is only there for the cache key: after a transaction rolls back,
    the next save gets the same revision number with different entries.
    """
    entries = {section: model.load(project) for section, model in sections_of(project.methodology).items()}
    if Edit.objects.filter(change__project=project, change__revision__gt=revision).exists():
        return Definition.at(project, revision)  # the rows are newer, or changed while being loaded
    return Definition(project.methodology, entries)


def entries_in(document: Json, methodology: Methodology) -> Iterator[tuple[type[Entry], list[Json]]]:
    """Yield each Django model with the list of its entries in `document`, a valid project file.

    A nested entry, such as a fuel's delivery, is yielded with its parent's id added, and also stays inside the parent.
    """
    for section, model in sections_of(methodology).items():
        if parent := model.parent_model():
            holders = document.get(parent.section, [])
            yield (
                model,
                [{model.parent: holder["id"], **data} for holder in holders for data in holder.get(section, [])],
            )
        elif model is Details:
            yield model, [document]
        elif section in document:
            yield model, [document[section]] if model.single else document[section]
