"""Shapes of queries, which validate them, and of replies, which describe them in OpenAPI."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Annotated, Any, Literal, TypeVar

from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema
from pydantic import BaseModel, ConfigDict, Field, GetPydanticSchema, create_model
from pydantic_core import core_schema

from methodologies.common.inputs.fields import Id, Prose

View = TypeVar("View", bound=Callable[..., Any])

LARGEST_PAGE = 1000
Counting = Annotated[int, Field(ge=1, lt=2**31)]
_Choices = TypeVar("_Choices")
# Written out where it is used. As a component it would have its class's name, and several are called `Kind`.
OneOf = Annotated[_Choices, GetPydanticSchema(lambda choices, _: core_schema.literal_schema(choices.values))]
IDEMPOTENCY_KEY = OpenApiParameter(
    "Idempotency-Key",
    location="header",
    description="Any text of up to 100 characters that is new in the project. A retry with it adds nothing.",
)


class Idempotency(BaseModel):
    key: Id | None = Field(alias="Idempotency-Key")


class Query(BaseModel):
    """An unknown parameter is refused: a mistyped filter must not give everything."""

    model_config = ConfigDict(extra="forbid")


class Paged(Query):
    page: Counting = 1
    page_size: Annotated[int, Field(ge=1, le=LARGEST_PAGE)] = 100


class Reasoned(Query):
    reason: Prose = Field("", description="Why, for the history.")


class Fault(BaseModel):
    place: str = Field(description="Such as “[3].quantity”. Empty where the fault is in something else.")
    message: str
    record: str = Field(description="The id or asset of the entry that it is in.")
    index: int | None = Field(description="The position in the list, counting from 0.")
    more: int = Field(0, description="How many others of its kind it stands for, where there are too many to list.")


class Error(BaseModel):
    code: str
    message: str
    errors: list[Fault]
    incomplete: bool = Field(False, description="Checking stopped early, so there may be more faults.")


def orderings(*keys: str) -> Any:
    return Literal[tuple(f"{sign}{key}" for key in keys for sign in ("", "-"))]


@cache
def page_of(item: type[BaseModel]) -> type[BaseModel]:
    fields: dict[str, Any] = {"count": int, "next": str | None, "previous": str | None, "results": list[item]}  # type: ignore[valid-type]
    return create_model(f"{item.__name__}Page", **fields)


def _parameters(query: type[Query]) -> list[OpenApiParameter]:
    schema = query.model_json_schema()
    parameters = []
    for name, described in schema["properties"].items():
        own = described.get("anyOf", [described])[0]
        kind = {key: value for key, value in own.items() if key not in ("title", "description")}
        required = name in schema.get("required", ())
        parameters.append(OpenApiParameter(name, kind, required=required, description=described.get("description", "")))
    return parameters


def operation(
    name: str,
    tag: str,
    replies: Mapping[Any, Any],
    *,
    query: type[Query] = Query,
    body: Any = None,
    headers: Sequence[OpenApiParameter] = (),
) -> Callable[[View], View]:
    """Describes a method in OpenAPI, and tells its endpoint which query to expect."""
    describe = extend_schema(
        operation_id=name,
        tags=[tag],
        parameters=[*_parameters(query), *headers],
        request={"application/json": body} if body is not None and not _by_media_type(body) else body,
        responses={**replies, "4XX": OpenApiResponse(Error, "A refusal. Nothing was changed.")},
    )

    def decorate(method: View) -> View:
        method.query_shape = query  # type: ignore[attr-defined]
        return describe(method)

    return decorate


def _by_media_type(body: Any) -> bool:
    return isinstance(body, dict) and all("/" in key for key in body)
