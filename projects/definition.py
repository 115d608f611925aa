"""A project's definition: everything in its file but the readings, as entries."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from operator import itemgetter

from django.apps import apps

from methodologies.common.inputs import project as inputs
from methodologies.common.methodology import Methodology
from methodologies.project_file import validate_project
from methodologies.trace.document import Json
from projects.models import Details, Entry, Project


@cache
def sections_of(methodology: Methodology) -> dict[str, type[Entry]]:
    """The kinds of entry that its projects have, each after those that it refers to."""
    models = [model for model in apps.get_models() if issubclass(model, Entry)]
    ordered: list[type[Entry]] = [Details]
    for key in methodology.inputs.model_fields:
        for model in (model for model in models if model.section == key and not model.parent):
            ordered += [model, *(child for child in models if child.parent_model() is model)]
    return {model.section: model for model in ordered}


@dataclass(frozen=True)
class Definition:
    methodology: Methodology
    revision: int
    entries: dict[str, dict[int, Json]]  # by section and primary key

    @classmethod
    def of(cls, project: Project) -> Definition:
        """As it stands now. A change that lands between two of the queries makes it start again."""
        revision = Project.objects.filter(pk=project.pk).values_list("revision", flat=True)
        while True:
            before = revision.get()
            entries = {section: model.load(project) for section, model in sections_of(project.methodology).items()}
            if revision.get() == before:
                return cls(project.methodology, before, entries)

    def document(self) -> Json:
        """A project file that has no readings."""
        document: Json = {"format": inputs.FILE_FORMAT}
        for section, model in sections_of(self.methodology).items():
            listed = [dict(data) for data in self.entries[section].values()]
            if model.sorted_by:
                listed.sort(key=itemgetter(model.sorted_by))
            if parent := model.parent_model():
                parents = {data["id"]: data for data in document[parent.section]}
                for data in listed:
                    parents[data.pop(model.parent)].setdefault(section, []).append(data)
            elif model is Details:
                document |= listed[0]
            elif not model.single:
                document[section] = listed
            elif listed:
                document[section] = listed[0]
        return document | {"readings": []}

    def validated(self) -> inputs.Project:
        return validate_project(self.document())


def entries_in(document: Json, methodology: Methodology) -> Iterator[tuple[type[Entry], list[Json]]]:
    """A valid file's entries, by kind. Each may still hold the entries that are listed inside it."""
    for section, model in sections_of(methodology).items():
        if parent := model.parent_model():
            holders = document.get(parent.section, [])
            yield model, [{model.parent: each["id"], **data} for each in holders for data in each.get(section, [])]
        elif model is Details:
            yield model, [document]
        elif section in document:
            yield model, [document[section]] if model.single else document[section]
