"""The inputs that most entries of a section have: those that fit one field or cell, and are or may be required."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from methodologies.common.inputs.base import Input
from methodologies.common.inputs.declared import DeclaredInput, declared_inputs
from methodologies.common.inputs.project import Project
from methodologies.common.inputs.specs import ShowWhen
from methodologies.trace.document import Json
from monitoring.imports.reader.entry_values import value_at, with_values

DENSITY, CALORIFIC_VALUE = "density", "ncv"
# Gas bills give a calorific value by volume, and no density. Each key has its label and its hint.
INSTEAD_OF_DENSITY = {
    CALORIFIC_VALUE: ("Or its calorific value", "Per unit of volume, as gas bills give it. No density is then needed."),
    "energy_basis": (
        "Is that calorific value net or gross?",
        "Gas bills often give the gross value. The answer also holds for this fuel's readings in units of energy.",
    ),
}


@dataclass(frozen=True)
class UsualInput:
    declared: DeclaredInput
    holders: tuple[DeclaredInput, ...] = ()  # the objects that it is nested in, the outermost first
    when: tuple[str, tuple[object, ...]] | None = None  # another input's key, and its values for which this applies

    @property
    def path(self) -> tuple[str, ...]:
        return tuple(declared.key for declared in (*self.holders, self.declared))

    @property
    def key(self) -> str:
        return ".".join(self.path)

    @property
    def label(self) -> str:
        """Return its label after that of the outermost object, such as "Baseline bus: Capacity"."""
        if not self.holders and self.key.endswith(f"_{self.declared.spec.label.lower()}"):
            return self.key.replace("_", " ").capitalize()  # "Baseline fuel", where its own form says just "Fuel"
        return ": ".join(declared.spec.label for declared in (*self.holders[:1], self.declared))

    def value_in(self, entry: Json) -> Any:
        return value_at(entry, self.path)

    def put(self, entry: Json, value: Any) -> Json:
        """Return a copy of `entry` with the value."""
        return with_values(entry, {self.path: value})  # type: ignore[no-any-return]

    def applies_to(self, entry: Json) -> bool:
        return self.when is None or (value_at(entry, tuple(self.when[0].split("."))) or "") in self.when[1]

    def is_required_of(self, entry: Json) -> bool:
        """Return whether the entry is invalid without it. An optional object requires nothing unless it is there."""
        return self.declared.is_required and all(
            holder.is_required or value_at(entry, self.path[: depth + 1]) for depth, holder in enumerate(self.holders)
        )

    def example(self, project: Project) -> Any:
        """Return a made-up value that is valid in the project, or None if there is nothing to choose from."""
        spec, value_type = self.declared.spec, self.declared.type
        if (options := self.declared.options(project)) is not None:
            first = next(iter(options), None)
            return [first] if value_type.kind == "list" else first
        if value_type.measured:
            return value_type.measured.example
        if value_type.kind == "day":
            return str(project.start_date)
        if value_type.kind == "flag":
            return True
        if self.declared.key.endswith("year"):
            return project.start_date.year - 1
        if value_type.kind in ("number", "whole"):
            number = float(spec.example or (0.5 if self.declared.is_fraction else 12))
            return int(number) if value_type.kind == "whole" else number
        return ["Example"] if value_type.kind == "list" else spec.example or "Example"


def _fits_one_field(declared: DeclaredInput) -> bool:
    items = declared.type.items
    if items:
        return declared.type.kind == "list" and items.kind == "text"
    return declared.type.inputs is None


def _within(
    inputs: type[Input], holders: tuple[DeclaredInput, ...], outer: tuple[str, tuple[object, ...]] | None
) -> Iterator[UsualInput]:
    conditions = {key: fieldset.when for fieldset in inputs.fieldsets for key in fieldset.keys}
    is_option = bool(holders) and not holders[-1].is_required  # such as an identified bus, which is offered whole
    for declared in declared_inputs(inputs).values():
        condition: ShowWhen | None = declared.spec.when or conditions.get(declared.key)
        when = outer
        if condition:
            above = [] if condition.of_entry else [holder.key for holder in holders]
            when = ".".join([*above, condition.key]), condition.values
        if inner := declared.type.inputs:
            members = declared_inputs(inner).values()
            is_simple = all(_fits_one_field(member) for member in members if member.is_required)
            if declared.is_required or (is_simple and any(member.spec.sometimes_needed for member in members)):
                yield from _within(inner, (*holders, declared), when)
        elif _fits_one_field(declared) and (declared.is_required or declared.spec.sometimes_needed or is_option):
            yield UsualInput(declared, holders, when)


@cache
def usual_inputs(inputs: type[Input]) -> dict[str, UsualInput]:
    """Return the usual inputs of a kind of entry by their dotted keys, without a record's id."""
    return {usual.key: usual for usual in _within(inputs, (), None) if usual.key != "id"}


@cache
def askable_inputs(inputs: type[Input]) -> dict[str, UsualInput]:
    """Return the usual inputs, and those that a preview offers in place of one."""
    usual, declared = usual_inputs(inputs), declared_inputs(inputs)
    others = {key: UsualInput(declared[key]) for key in INSTEAD_OF_DENSITY if DENSITY in usual and key in declared}
    return others | usual


def with_required_objects(inputs: type[Input], entry: Json) -> Json:
    """Return a copy of `entry` with {} for each required object that it lacks, such as a route's `sfc`."""
    required = (one.key for one in declared_inputs(inputs).values() if one.is_required and one.type.inputs)
    return entry | {key: entry.get(key, {}) for key in required}
