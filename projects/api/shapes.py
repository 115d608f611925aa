"""Shared pydantic models that validate queries and describe replies, and the decorator that puts them in OpenAPI."""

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
# Django choices as an inline enum. Named OpenAPI components would clash, since several classes are called `Kind`.
OneOf = Annotated[_Choices, GetPydanticSchema(lambda choices, _: core_schema.literal_schema(choices.values))]
IDEMPOTENCY_KEY = OpenApiParameter(
    "Idempotency-Key",
    location="header",
    description="Any text of up to 100 characters that is new in the project. A retry with it adds nothing.",
)


class Idempotency(BaseModel):
    key: Id | None = Field(alias="Idempotency-Key")


class Query(BaseModel):
    """The base of query parameters. Unknown ones are refused, so that a mistyped filter does not return everything."""

    model_config = ConfigDict(extra="forbid")


class Paged(Query):
    page: Counting = 1
    page_size: Annotated[int, Field(ge=1, le=LARGEST_PAGE)] = 100


class Reasoned(Query):
    reason: Prose = Field("", description="The reason for the change, which is kept in the project's history.")


class Fault(BaseModel):
    place: str = Field(description="The path to the fault, such as “[3].quantity”. Empty if it is elsewhere.")
    message: str
    record: str = Field(description="The id of the entry, or the asset of the reading, that has the fault.")
    index: int | None = Field(description="The faulty item's position in its list, counting from 0.")
    more: int = Field(0, description="How many similar faults are not listed, because there are too many.")


class Error(BaseModel):
    code: str
    message: str
    errors: list[Fault]
    incomplete: bool = Field(False, description="True if checking stopped early, so there may be more faults.")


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
        not_null = described.get("anyOf", [described])[0]
        kind = {key: value for key, value in not_null.items() if key not in ("title", "description")}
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
    """Return a decorator that describes a view's method in OpenAPI, and tells `Endpoint` which query to expect."""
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
