"""The OpenAPI shapes (pydantic models) of each kind of entry, derived from the project file's inputs."""

from dataclasses import dataclass
from functools import cache, reduce
from operator import or_
from typing import Any

from django.db import models
from pydantic import BaseModel, ConfigDict, Field, RootModel, create_model

from methodologies.common.inputs.fields import Day, Id, Name
from methodologies.registry import METHODOLOGIES
from projects.api.shapes import Paged, orderings
from projects.definition import inputs_of, keys_of, sections_of
from projects.models import Entry
from projects.models.entries import QUANTITY


@dataclass(frozen=True)
class EntryShapes:
    """The pydantic models of one section's request body, reply and list query."""

    model: type[Entry]
    sent: type[BaseModel]
    stored: type[BaseModel]
    query: type[Paged]


@cache
def entry_shapes() -> dict[str, EntryShapes]:
    """Return the shapes of the sections of all methodologies."""
    variants: dict[type[Entry], dict[tuple[str, ...], type[BaseModel]]] = {}
    for methodology in METHODOLOGIES:
        for model in sections_of(methodology).values():
            variants.setdefault(model, {}).setdefault(tuple(keys_of(methodology, model)), inputs_of(methodology, model))
    return {model.section: _shapes(model, by_keys) for model, by_keys in variants.items()}


def _shapes(model: type[Entry], by_keys: dict[tuple[str, ...], type[BaseModel]]) -> EntryShapes:
    """Build the `EntryShapes` of `model`. `by_keys` maps each set of keys to the input class that declares it.

    If methodology versions allow different keys, the request body and the reply are unions of the variants.
    """
    revision = (int, Field(description="The project version that last changed this entry, and its ETag."))
    sent, stored = list[type[BaseModel]](), list[type[BaseModel]]()
    for keys, inputs in by_keys.items():
        known, name = inputs.model_fields, inputs.__name__ if sent else model.__name__
        fields: dict[str, Any] = {key: (known[key].annotation, known[key]) if key in known else Id for key in keys}
        sent.append(create_model(f"{name}Input", __config__=ConfigDict(extra="forbid"), **fields))
        stored.append(create_model(name, __base__=sent[-1], url=str, revision=revision))
    filters: dict[str, Any] = {
        path[0]: (kind | None, None)
        for field, path in model.mapped()
        if len(path) == 1 and (kind := _plain_type(field))
    }
    filters["ordering"] = (orderings(*filters, "revision") | None, None)
    query = create_model(f"{model.__name__}Query", __base__=Paged, **filters)
    return EntryShapes(model, _any_of(sent), _any_of(stored), query)


def _any_of(shapes: list[type[BaseModel]]) -> type[BaseModel]:
    if len(shapes) == 1:
        return shapes[0]
    return create_model(f"Any{shapes[0].__name__}", __base__=RootModel, root=reduce(or_, shapes))


def _plain_type(field: "models.Field[Any, Any]") -> Any:
    """Return the type of a field's query filter, or None if lists cannot be filtered or ordered by the field.

    Quantities such as "42.7 GJ/t" give None, since their units differ from row to row.
    """
    kinds = {
        models.BooleanField: bool,
        models.DateField: Day,
        models.IntegerField: int,
        models.FloatField: float,
        models.CharField: Name,
        models.ForeignKey: Id,
    }
    matching = (
        kind for field_class, kind in kinds.items() if isinstance(field, field_class) and field.help_text != QUANTITY
    )
    return next(matching, None)
