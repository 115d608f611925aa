"""The OpenAPI shapes of each kind of entry, taken from the project file's."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from django.db import models
from pydantic import BaseModel, ConfigDict, Field, create_model

from methodologies.common.inputs import project as inputs
from methodologies.common.inputs.fields import Day, Id, Name
from methodologies.project_file.faults import models_in
from methodologies.registry import METHODOLOGIES
from projects.api.shapes import Paged, orderings
from projects.definition import sections_of
from projects.models import Details, Entry
from projects.models.entries import QUANTITY


@dataclass(frozen=True)
class EntryShapes:
    model: type[Entry]
    sent: type[BaseModel]
    stored: type[BaseModel]
    query: type[Paged]


@cache
def entry_shapes() -> dict[str, EntryShapes]:
    """For the sections of all methodologies."""
    shapes: dict[str, EntryShapes] = {}
    for methodology in METHODOLOGIES:
        for section, model in sections_of(methodology).items():
            if section not in shapes:
                shapes[section] = _shapes(model, _input_of(model, methodology.inputs))
    return shapes


def _input_of(model: type[Entry], project: type[inputs.Project]) -> type[BaseModel]:
    if model is Details:
        return project
    holder = _input_of(parent, project) if (parent := model.parent_model()) else project
    return next(models_in(holder.model_fields[model.section].annotation))


def _shapes(model: type[Entry], described: type[BaseModel]) -> EntryShapes:
    fields: dict[str, Any] = {}
    for _, (key, *_) in model.mapped():
        known = described.model_fields.get(key)
        fields[key] = (known.annotation, known) if known else Id
    name = model.__name__
    sent = create_model(f"{name}Input", __config__=ConfigDict(extra="forbid"), **fields)
    revision = (int, Field(description="The project's version that last changed it. It is also the ETag."))
    filters: dict[str, Any] = {
        path[0]: (kind | None, None)
        for field, path in model.mapped()
        if len(path) == 1 and (kind := _plain_type(field))
    }
    keys = [*filters, "revision"]
    filters["ordering"] = (orderings(*keys) | None, None)
    query = create_model(f"{name}Query", __base__=Paged, **filters)
    return EntryShapes(model, sent, create_model(name, __base__=sent, url=str, revision=revision), query)


def _plain_type(field: "models.Field[Any, Any]") -> Any:
    """Of a field that lists can be filtered and ordered by. Quantities are not: their units differ."""
    kinds = {
        models.BooleanField: bool,
        models.DateField: Day,
        models.IntegerField: int,
        models.FloatField: float,
        models.CharField: Name,
        models.ForeignKey: Id,
    }
    found = (kind for of, kind in kinds.items() if isinstance(field, of) and field.help_text != QUANTITY)
    return next(found, None)
