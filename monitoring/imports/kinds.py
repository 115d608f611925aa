"""What can be imported into a project, and the fields that each kind has."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from django.http import Http404

from methodologies.common.inputs.declared import DeclaredInput, declared_inputs
from methodologies.common.inputs.fields import Measured
from methodologies.common.inputs.readings import QUANTITIES, Measure
from methodologies.common.requirements.parameters import POWER_PLANTS
from methodologies.factors.ipcc import ALL_TYPES
from methodologies.trace.document import Json
from methodologies.trace.wording import unit_options
from monitoring.imports import vocabulary
from monitoring.imports.reader.entries import YEAR_OF_MONTHS, unit_target
from monitoring.imports.reader.mapping import WHOLE, Target
from monitoring.imports.reader.readings import TARGETS
from monitoring.imports.reader.terms import phrases
from projects.definition import Definition, inputs_of, sections_of
from projects.models import Entry, Fuel, Grid, Meter, Scrapped
from projects.models.entries import InService

READINGS = "readings"

_ID_HINT = "Your own short name for it. A row with an id that the project has is a change of that entry."


@dataclass(frozen=True)
class ImportKind:
    """One kind of thing that can be imported into a project: its readings, or the entries of one section."""

    definition: Definition
    key: str
    fuel_units: tuple[str, ...] = ()  # the units of the stored fuel readings, which help to propose a mapping
    products: tuple[str, ...] = ()  # the products of the stored readings, which do so too

    @property
    def model(self) -> type[Entry] | None:
        """Return the model of the imported entries, or None for readings."""
        return None if self.key == READINGS else self.definition.model(self.key)

    @property
    def noun(self) -> str:
        return self.model.noun() if self.model else "reading"

    @property
    def plural(self) -> str:
        return self.model.plural() if self.model else READINGS

    @cached_property
    def targets(self) -> dict[str, Target]:
        """Return the fields that a file's columns can be mapped to, such as "asset" and "date", by key."""
        return {target.key: target for target in (self._of_entries(self.model) if self.model else self._of_readings())}

    @cached_property
    def targets_with_units(self) -> dict[str, Target]:
        """Return `targets` plus a unit field for each quantity, since a file may give the unit in its own column."""
        of_units = [unit_target(target) for target in self.targets.values() if target.measured]
        return self.targets | {target.key: target for target in of_units}

    @cached_property
    def measures(self) -> list[Measure]:
        return list(self.definition.methodology.inputs.reading_type().measures)

    @property
    def asset_sections(self) -> list[str]:
        return self.definition.methodology.inputs.asset_sections()

    @property
    def creatable(self) -> dict[str, str]:
        """Map the fields "asset" and "meter" to the sections in which an import can create unknown assets and meters.

        Only an import of readings creates them, so the result is empty for any other kind.
        """
        return {} if self.model else {"asset": self.asset_sections[0], "meter": Meter.section}

    @property
    def amount_options(self) -> dict[str, str]:
        """Return the choices for what a column of values measures, such as "distance" or "fuel.diesel", with labels."""
        return {key: name for key, name in self.targets["of"].options.items() if key != Measure.FUEL}

    @cached_property
    def read_fuels(self) -> list[str]:
        """Return the ids of the fuels that the project's assets can have readings of."""
        return list(dict.fromkeys(series.fuel for series in self.definition.plan if series.fuel))

    @cached_property
    def reads_generation(self) -> bool:
        """Return whether any asset is said to use electricity that is made on its site."""
        return any(series.measure is Measure.GENERATION for series in self.definition.plan)

    @property
    def has_vehicles(self) -> bool:
        return Measure.ODOMETER in self.measures

    def _records(self, *sections: str) -> list[Json]:
        return [data for section in sections for data in self.definition.entries.get(section, {}).values()]

    def _among(self, target: Target, *sections: str) -> Target:
        """Return a copy of the field `target` whose options are the ids of the records in `sections`.

        A record's other names become aliases of its id, so that a file may use those names instead.
        """
        records = self._records(*sections)
        options = {data["id"]: f"{data['id']} ({data['name']})" if "name" in data else data["id"] for data in records}
        return replace(target, options=options, aliases={data["id"]: _other_names(data) for data in records})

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
        options = {measure.value: measure.capitalize() for measure in self.measures}
        options |= {f"fuel.{key}": f"Fuel {name}" for key, name in fuels.options.items()}
        aliases = {**vocabulary.MEASURE_LABELS, **{f"fuel.{key}": [key, *fuels.aliases[key]] for key in fuels.options}}
        aliases = {
            key: [*names, *(f"{name} {word}" for name in (key, *names) for word in vocabulary.AFTER_A_LABEL)]
            for key, names in aliases.items()
        }
        hint = "For a file that has several measures or fuels in one column."
        yield replace(TARGETS["of"], options=options, aliases=aliases, is_open=False, dispensable=True, hint=hint)
        yield fuels
        units = unit_options(list(dict.fromkeys(dim for measure in self.measures for dim in QUANTITIES[measure].of)))
        yield replace(TARGETS["unit"], options=units, dispensable=True, hint="For a file that has a column of units.")
        yield self._among(Target("meter", "Meter", "choice", is_open=True), Meter.section)
        yield replace(TARGETS["multiplier"], hint="Such as a current transformer's ratio, if the values lack it.")
        yield replace(TARGETS["serial"], hint="Where it changes, the meter was replaced.")
        if Measure.OUTPUT in self.measures:
            hint = "What each row's output is, where a process has several products."
            yield replace(TARGETS["product"], hint=hint, spellings=self.products)
        if Measure.REFRIGERANT in self.measures:
            yield Target("gas", "Refrigerant gas", "text")
        source = self.definition.validated()
        route = declared_inputs(source.reading_type())["route"]
        if route.is_asked(source):
            yield self._among(Target("route", route.spec.label, "choice", hint=route.spec.hint), route.type.refers_to)

    def _of_entries(self, model: type[Entry]) -> Iterator[Target]:
        if parent := model.parent_model():
            yield self._parent_target(model, parent)
        for declared in declared_inputs(inputs_of(self.definition.methodology, model)).values():
            if not declared.is_asked(self.definition.validated()):
                continue
            keys, items = declared.type.keys, declared.type.items
            if keys and items and keys.refers_to:
                yield from self._by_record(declared, keys.refers_to, items.measured)
            elif not (keys or declared.type.inputs or (items and items.inputs)):  # no cell can hold an object
                yield self._target(declared)
            if declared.key == "date" and declared.spec.at_month_end:
                yield YEAR_OF_MONTHS

    def _parent_target(self, model: type[Entry], parent: type[Entry]) -> Target:
        """Return the field for the record that holds a nested entry. An asset's column may be headed like its id."""
        target = Target(model.parent, model.parent.capitalize(), "choice", needed=True)
        if issubclass(parent, InService):
            of_id = declared_inputs(inputs_of(self.definition.methodology, parent))["id"]
            target = replace(target, headings=phrases(of_id.spec.headings))
        return self._among(target, parent.section)

    def _by_record(self, declared: DeclaredInput, section: str, measured: Measured | None) -> Iterator[Target]:
        """Yield a field for each record in `section`, such as "fuels.gas" and "fuels.oil" for a building's `fuels`."""
        for record in self._records(section):
            key, label = f"{declared.key}.{record['id']}", declared.spec.item.format(record["id"])
            names = [record["id"], *_other_names(record)]
            yield Target(key, label, "quantity", True, True, aliases={key: names}, measured=measured)

    def _target(self, declared: DeclaredInput) -> Target:
        spec, measured = declared.spec, declared.type.measured
        target = Target(
            declared.key,
            spec.label,
            declared.type.kind,  # type: ignore[arg-type]
            declared.is_required,
            hint=_ID_HINT if declared.key == "id" else spec.help_text,
            measured=measured,
            usual_fraction=spec.usual_fraction if declared.is_fraction else None,
            headings=phrases(spec.headings) if spec.headings else (),
            example=spec.example,
            at_month_end=spec.at_month_end,
        )
        if section := declared.type.refers_to:
            return self._among(replace(target, kind="choice"), section)
        if target.kind == "flag":
            return replace(target, options={"yes": "Yes", "no": "No"}, aliases=vocabulary.FLAGS)
        if target.kind == "choice":
            return replace(target, options=declared.options(self.definition.validated()) or {})
        if measured and not measured.per and not target.needed:
            return replace(target, needed=True, dispensable=True)  # an amount that is absent would count as none
        if spec.as_assets_have_it:
            used = (asset.get(target.key) for asset in self._records(*self.asset_sections))
            return replace(target, options={text: text for text in used if text})
        return target


def _other_names(record: Json) -> list[str]:
    names = [record[key] for key in ("name", "identifier") if key in record]
    if fuel_type := ALL_TYPES.get(record.get("type", "")):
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
    sections = (section for section, model in models if model.comes_in_lists and is_of_use(model))
    return {key: ImportKind(definition, key) for key in (READINGS, *sections)}


def kind_named(definition: Definition, key: str) -> ImportKind:
    if kind := kinds_of(definition).get(key):
        return kind
    raise Http404
