"""What can be imported into a project, and the fields that each kind has."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, get_args, get_origin

from django.db import models
from django.http import Http404
from pydantic.fields import FieldInfo

from methodologies.common.inputs.fields import Measured
from methodologies.common.inputs.readings import QUANTITIES, Measure
from methodologies.common.requirements.parameters import POWER_PLANTS
from methodologies.factors.ipcc import FUEL_TYPES
from methodologies.project_file.faults import models_in
from methodologies.trace.document import Json
from methodologies.trace.wording import unit_options
from monitoring.imports import vocabulary
from monitoring.imports.reader.entries import unit_target
from monitoring.imports.reader.mapping import WHOLE, Target
from monitoring.imports.reader.readings import TARGETS
from projects.definition import Definition, sections_of
from projects.models import Entry, Fuel, Grid, Meter, Route, Scrapped
from projects.models.entries import QUANTITY

READINGS = "readings"

_KINDS: dict[str, Any] = {
    "DateField": "day",
    "BooleanField": "flag",
    "FloatField": "number",
    "PositiveIntegerField": "whole",
    "ForeignKey": "choice",
    "CharField": "text",
    "JSONField": "list",
}


@dataclass(frozen=True)
class ImportKind:
    definition: Definition
    key: str
    fuel_units: tuple[str, ...] = ()  # those of the stored fuel readings, which are evidence for a proposal

    @property
    def model(self) -> type[Entry] | None:
        """None for readings."""
        return None if self.key == READINGS else self.definition.model(self.key)

    @property
    def noun(self) -> str:
        return self.model.noun() if self.model else "reading"

    @property
    def plural(self) -> str:
        return self.model.plural() if self.model else READINGS

    @cached_property
    def targets(self) -> dict[str, Target]:
        return {target.key: target for target in (self._of_entries(self.model) if self.model else self._of_readings())}

    @cached_property
    def targets_with_units(self) -> dict[str, Target]:
        """Return its targets, and one more for each quantity's column of units."""
        of_units = [unit_target(each) for each in self.targets.values() if each.measured]
        return self.targets | {each.key: each for each in of_units}

    @cached_property
    def measures(self) -> list[Measure]:
        return list(self.definition.methodology.inputs.reading_type().measures)

    @property
    def asset_sections(self) -> list[str]:
        return self.definition.methodology.inputs.asset_sections()

    @property
    def creatable(self) -> dict[str, str]:
        """The fields whose unknown names can become entries, each with their section."""
        return {} if self.model else {"asset": self.asset_sections[0], "meter": Meter.section}

    @property
    def amount_options(self) -> dict[str, str]:
        """What a whole column can be readings of."""
        return {key: name for key, name in self.targets["of"].options.items() if key != Measure.FUEL}

    @cached_property
    def read_fuels(self) -> list[str]:
        """Those that the project's assets can have readings of."""
        return list(dict.fromkeys(series.fuel for series in self.definition.plan if series.fuel))

    @property
    def has_vehicles(self) -> bool:
        return Measure.ODOMETER in self.measures

    def _records(self, *sections: str) -> list[Json]:
        return [data for section in sections for data in self.definition.entries.get(section, {}).values()]

    def _among(self, target: Target, *sections: str) -> Target:
        records = self._records(*sections)
        options = {each["id"]: f"{each['id']} ({each['name']})" if "name" in each else each["id"] for each in records}
        return replace(target, options=options, aliases={each["id"]: _other_names(each) for each in records})

    def _of_readings(self) -> Iterator[Target]:
        assets = self._among(TARGETS["asset"], *self.asset_sections)
        yield replace(assets, options={**assets.options, WHOLE: "The whole project"})
        yield replace(TARGETS["date"], hint="The day or month, or a bill's first day.")
        yield replace(TARGETS["end"], hint="A bill's last day. Leave it out for fills, trips and charging sessions.")
        yield replace(TARGETS["days"], hint="How long each bill is, where it has only one date.")
        yield replace(TARGETS["delivered"], hint="For deliveries among bills, which have no start and no end.")
        yield replace(TARGETS["month"], hint="For days that are written without their month.")
        yield replace(TARGETS["year"], hint="For months that are written without their year.")
        fuels = self._among(Target("fuel", "Fuel", "choice", hint="Where the measure is just “fuel”."), Fuel.section)
        options = {each.value: each.capitalize() for each in self.measures}
        options |= {f"fuel.{key}": f"Fuel {name}" for key, name in fuels.options.items()}
        aliases = {**vocabulary.MEASURE_LABELS, **{f"fuel.{key}": [key, *fuels.aliases[key]] for key in fuels.options}}
        aliases = {
            key: [*names, *(f"{name} {word}" for name in (key, *names) for word in vocabulary.AFTER_A_LABEL)]
            for key, names in aliases.items()
        }
        hint = "For a file that has several measures or fuels in one column."
        yield replace(TARGETS["of"], options=options, aliases=aliases, is_open=False, dispensable=True, hint=hint)
        yield fuels
        units = unit_options(list(dict.fromkeys(each for one in self.measures for each in QUANTITIES[one].of)))
        yield replace(TARGETS["unit"], options=units, dispensable=True, hint="For a file that has a column of units.")
        yield self._among(Target("meter", "Meter", "choice", is_open=True), Meter.section)
        yield replace(TARGETS["multiplier"], hint="Such as a current transformer's ratio, if the values lack it.")
        yield replace(TARGETS["serial"], hint="Where it changes, the meter was replaced.")
        if Measure.REFRIGERANT in self.measures:
            yield Target("gas", "Refrigerant gas", "text")
        if Route.section in self.definition.entries:
            yield self._among(Target("route", "Route", "choice", hint="Unless stated, the bus's own."), Route.section)

    def _of_entries(self, model: type[Entry]) -> Iterator[Target]:
        for field, [key, *_] in model.mapped():
            if key in ("evidence", "sources", "stoves"):  # no cell can hold these
                continue
            stated = self._stated(model).get(key)
            parts = list(_parts_of(stated)) if stated else []
            measured = next((each for each in parts if isinstance(each, Measured)), None)
            if key == Fuel.section:
                for fuel in self._records(Fuel.section):
                    own, names = f"{key}.{fuel['id']}", [fuel["id"], *_other_names(fuel)]
                    yield Target(
                        own, f"Fuel {fuel['id']}", "quantity", True, True, aliases={own: names}, measured=measured
                    )
                continue
            label = vocabulary.LABELS.get(key, key.replace("_", " ").capitalize())
            kind: Any = "quantity" if field.help_text == QUANTITY else _KINDS[field.get_internal_type()]
            hint = vocabulary.HINTS.get(key) or (stated and stated.description) or ""
            usual = vocabulary.FRACTIONS.get(key)
            target = Target(key, label, kind, not field.null, hint=hint, measured=measured, usual_fraction=usual)
            yield self._with_options(target, field, parts)

    def _with_options(self, target: Target, field: "models.Field[Any, Any]", parts: Sequence[Any]) -> Target:
        if isinstance(field, models.ForeignKey):
            return self._among(target, field.related_model.section)  # type: ignore[attr-defined]
        if target.kind == "flag":
            return replace(target, options={"yes": "Yes", "no": "No"}, aliases=vocabulary.FLAGS)
        if literal := next((each for each in parts if get_origin(each) is Literal), None):
            return replace(target, kind="choice", options={each: each.capitalize() for each in get_args(literal)})
        if target.kind == "quantity" and target.measured and not target.measured.per and not target.needed:
            return replace(target, needed=True, dispensable=True)  # an amount that is absent would count as none
        if target.key in vocabulary.SHARED_TEXTS:
            used = (each.get(target.key) for each in self._records(*self.asset_sections))
            return replace(target, options={text: text for text in used if text})
        return target

    def _stated(self, model: type[Entry]) -> dict[str, FieldInfo]:
        """The project file's own description of the entry."""
        fields = self.definition.methodology.inputs.model_fields
        for each in filter(None, (model.parent_model(), model)):
            fields = next(models_in(fields[each.section].annotation)).model_fields
        return fields


def _parts_of(annotation: Any) -> Iterator[Any]:
    yield annotation
    is_field = isinstance(annotation, FieldInfo)
    for inner in (annotation.annotation, *annotation.metadata) if is_field else get_args(annotation):
        yield from _parts_of(inner)


def _other_names(record: Json) -> list[str]:
    names = [record[key] for key in ("name", "identifier") if key in record]
    if fuel_type := FUEL_TYPES.get(record.get("type", "")):
        names += [
            fuel_type.id,
            fuel_type.name,
            *vocabulary.FUEL_LABELS.get("lng" if record.get("lng") else fuel_type.id, ()),
        ]
    return names


def kinds_of(definition: Definition) -> dict[str, ImportKind]:
    def is_of_use(model: type[Entry]) -> bool:
        if model is Scrapped:
            return bool(definition.validated().programme)
        return model.parent_model() is not Grid or POWER_PLANTS in definition.methodology.parameters

    models = sections_of(definition.methodology).items()
    listed = (section for section, model in models if model.comes_in_lists and is_of_use(model))
    return {key: ImportKind(definition, key) for key in (READINGS, *listed)}


def kind_named(definition: Definition, key: str) -> ImportKind:
    if kind := kinds_of(definition).get(key):
        return kind
    raise Http404
