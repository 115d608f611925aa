"""Validation that stops checking a list or an object once it has found enough faults in it.

By itself, pydantic either gathers every fault, of which a file can have millions, or stops at the first.
"""

from collections.abc import Iterator
from functools import cache
from itertools import dropwhile, islice
from typing import Annotated, Any

from pydantic import (
    BaseModel,
    ConfigDict,
    GetCoreSchemaHandler,
    GetPydanticSchema,
    TypeAdapter,
    ValidationError,
    ValidatorFunctionWrapHandler,
)
from pydantic_core import CoreSchema, ErrorDetails, core_schema

# Validation never stops sooner, so a refusal with fewer faults is complete. A form can send at most this many cells.
MOST_FAULTS = 5000


class StopsEarly(BaseModel):
    """A model that stops validating any list or dict in its fields, at any depth, after `MOST_FAULTS` errors in it."""

    model_config = ConfigDict(defer_build=True)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        schema = handler(source)
        _limit_faults(handler.resolve_ref_schema(schema), cls)
        return schema


@cache
def collection_adapter(annotation: Any) -> TypeAdapter[Any]:
    """Return a validator that stops at `MOST_FAULTS`, for a list or a dict outside any `StopsEarly` model."""

    def limited(source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        schema = handler(source)
        _limit_faults(schema, None)
        return schema

    return TypeAdapter(Annotated[annotation, GetPydanticSchema(limited)])


def _limit_faults(schema: Any, model: type[BaseModel] | None) -> None:
    """Wrap each list and dict of a core schema in `_validate`, in place. Nested models wrap their own."""
    if schema["type"] == "model" and schema["cls"] is not model:
        return
    inner = [schema[key] for key in ("schema", "items_schema", "values_schema") if key in schema]
    if schema["type"] == "model-fields":
        inner += schema["fields"].values()
    for part in inner:
        _limit_faults(part, model)
    if schema["type"] in ("list", "dict") and not schema.get("fail_fast"):
        wrapped = core_schema.no_info_wrap_validator_function(_validate, schema | {"fail_fast": True})
        schema.clear()
        schema.update(wrapped)


def _validate(items: Any, until_first_fault: ValidatorFunctionWrapHandler) -> Any:
    """Validate a collection in one call or, after a fault, item by item until there are `MOST_FAULTS` faults."""
    try:
        return until_first_fault(items)
    except ValidationError as error:
        faults: list[Any] = error.errors(include_url=False)
        if not faults[0]["loc"]:  # its type or its length is wrong
            raise
    first = faults[0]["loc"][0]
    faults = [fault for fault in faults if fault["loc"][0] == first]  # pydantic also looks at a dict's next key
    for step, single in _singly_after(items, first):
        if len(faults) >= MOST_FAULTS:
            break
        try:
            until_first_fault(single)
        except ValidationError as error:
            # A fault with no location says only that a list of one item is too short.
            of_item = (fault for fault in error.errors(include_url=False) if fault["loc"])
            faults += of_item if isinstance(items, dict) else (_moved(fault, step) for fault in of_item)
    raise ValidationError.from_exception_data("items", faults)


def _singly_after(items: Any, step: Any) -> Iterator[tuple[Any, Any]]:
    """Yield `(index, [item])` for each list item after index `step`, or `(key, {key: value})` for a dict."""
    if isinstance(items, dict):
        return ((key, {key: items[key]}) for key in islice(dropwhile(lambda key: key != step, items), 1, None))
    return ((position, [item]) for position, item in islice(enumerate(items), step + 1, None))


def _moved(fault: ErrorDetails, position: int) -> ErrorDetails:
    return fault | {"loc": (position, *fault["loc"][1:])}
