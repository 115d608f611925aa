"""Introspection of `Input` models: each field's `InputSpec` (label, hint and so on) and its parsed type."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from methodologies.common.inputs.base import Input
from methodologies.common.inputs.fields import Measured, RefersTo
from methodologies.common.inputs.specs import PERCENT, InputSpec
from methodologies.trace.quantities import Quantity

Marker = TypeVar("Marker")
_KINDS = {str: "text", date: "day", int: "whole", float: "number", bool: "flag", Quantity: "quantity", list: "list"}


@dataclass(frozen=True)
class ValueType:
    """A parsed type annotation. For example, `list[int]` has the `kind` "list", and `items` of the `kind` "whole"."""

    # One of "text", "day", "whole", "number", "flag", "quantity", "choice", "object", "list" and "dict".
    kind: str
    markers: tuple[Any, ...] = ()  # its `Annotated` metadata and constraints
    values: tuple[Any, ...] = ()  # a choice's
    inputs: type[Input] | None = None  # an object's class
    keys: "ValueType | None" = None  # a dict's
    items: "ValueType | None" = None  # a list's or a dict's

    @classmethod
    def of(cls, annotation: Any, markers: tuple[Any, ...] = ()) -> "ValueType":
        origin, arguments = get_origin(annotation), get_args(annotation)
        if origin in (Union, UnionType):
            return cls.of(next(member for member in arguments if member is not NoneType), markers)
        if origin is Annotated:
            nested = (extra.metadata if isinstance(extra, FieldInfo) else [extra] for extra in arguments[1:])
            return cls.of(arguments[0], (*markers, *(marker for extras in nested for marker in extras)))
        if origin is Literal:
            return cls("choice", markers, arguments)
        if origin is dict:
            return cls("dict", markers, keys=cls.of(arguments[0]), items=cls.of(arguments[1]))
        if origin is list:
            return cls("list", markers, items=cls.of(arguments[0]))
        if issubclass(annotation, Input):
            return cls("object", markers, inputs=annotation)
        return cls(_KINDS[annotation], markers)

    def marker(self, kind: type[Marker]) -> Marker | None:
        return next((marker for marker in self.markers if isinstance(marker, kind)), None)

    def constraint(self, name: str) -> Any:
        """Return the value of a constraint such as "ge" or "max_length", or None."""
        return next((getattr(marker, name) for marker in self.markers if hasattr(marker, name)), None)

    @property
    def measured(self) -> Measured | None:
        return self.marker(Measured)

    @property
    def refers_to(self) -> str:
        """Return the section to which this id field refers, such as "fuels", or "" if it is not a reference."""
        reference = self.marker(RefersTo)
        return reference.section if reference else ""


@dataclass(frozen=True)
class DeclaredInput:
    """One field of an `Input` model, with its `InputSpec` and its parsed type."""

    key: str
    spec: InputSpec
    type: ValueType
    is_required: bool

    @property
    def is_fraction(self) -> bool:
        return self.spec.unit == PERCENT

    def is_asked(self, project: Any) -> bool:
        """Return whether forms ask for this input in the given project.

        An input with a condition (`spec.applies`) is asked for only if a project is given and meets the condition.
        """
        return self.spec.applies is None or bool(project and self.spec.applies(project))

    def options(self, project: Any) -> Mapping[Any, str] | None:
        """Return the values to choose from in that project, with their labels, or None if any value can be typed."""
        if self.spec.options is not None:
            return self.spec.options(project) if callable(self.spec.options) else self.spec.options
        if section := self.type.refers_to:
            return {record.id: record.label for record in getattr(project, section)}
        return {value: value.replace("_", " ").capitalize() for value in self.type.values} or None


@cache
def declared_inputs(inputs: type[Input]) -> dict[str, DeclaredInput]:
    """Return the inputs that a class declares with `required` or `optional`, by key."""
    declared = {}
    for key, field in inputs.model_fields.items():
        if spec := next((marker for marker in field.metadata if isinstance(marker, InputSpec)), None):
            value_type = ValueType.of(field.annotation, tuple(field.metadata))
            declared[key] = DeclaredInput(key, spec, value_type, field.is_required())
    return declared


def references_of(inputs: type[Input]) -> Iterator[DeclaredInput]:
    """Yield the model's required fields that hold another record's id, including those of required nested models."""
    for declared in declared_inputs(inputs).values():
        if declared.is_required and declared.type.refers_to:
            yield declared
        elif declared.is_required and declared.type.inputs:
            yield from references_of(declared.type.inputs)
