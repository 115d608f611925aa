"""What can be imported into a project, and the fields that each kind has."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from django.http import Http404

from methodologies.common.inputs.declared import declared_inputs
from methodologies.common.inputs.readings import QUANTITIES, Measure
from methodologies.common.requirements.parameters import POWER_PLANTS
from methodologies.trace.titles import heading_of
from methodologies.trace.wording import unit_options
from monitoring.imports import vocabulary
from monitoring.imports.entry_fields import EntryFields, among
from monitoring.imports.reader.entries import YEAR_OF_MONTHS, unit_target
from monitoring.imports.reader.exported_readings import REMARKS
from monitoring.imports.reader.mapping import WHOLE, Target
from monitoring.imports.reader.readings import TARGETS
from monitoring.imports.reader.references import REFERENCE, References
from monitoring.imports.reader.stored_entries import StoredEntries
from projects.definition import Definition, inputs_of, sections_of
from projects.models import Entry, Fuel, Grid, Meter, Scrapped

READINGS = "readings"

# These are answered on their own pages, or are the project itself.
_NOT_IMPORTED = ("details", "declarations", "answers")
# The fields by which a row finds the entry that it corrects, for entries whose model names none and that have no id.
_KNOWN_BY = {
    "periods": ("start",),
    "registered_estimate": ("start",),
    "calibrations": ("meter", "date"),
    "market_penetration": ("group", "region"),
}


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
        targets = EntryFields(self.definition, self.model) if self.model else self._of_readings()
        return {target.key: target for target in targets}

    @property
    def known_by(self) -> tuple[str, ...]:
        """Return the keys of the fields that tell one entry from another: its id, or such as a fuel and a date."""
        if "id" in self.targets:
            return ("id",)
        return _KNOWN_BY.get(self.key, self.model.known_by if self.model else ())

    @property
    def is_referenced(self) -> bool:
        """Return whether an export has a column of references, as it must where there are no ids."""
        return "id" not in self.targets and not (self.model and self.model.single)

    @property
    def exported_targets(self) -> list[Target]:
        """Return the fields that an export of entries has, in the order of its columns."""
        targets = [target for target in self.targets.values() if target != YEAR_OF_MONTHS]
        return [*targets, REFERENCE] if self.is_referenced else targets

    def stored_entries(self, references: References | None = None) -> StoredEntries:
        assert self.model
        known_by = [self.targets[key] for key in self.known_by]
        return StoredEntries(self.definition.entries[self.key], known_by, references, self.model.single)

    @cached_property
    def targets_with_units(self) -> dict[str, Target]:
        """Return `targets` plus a unit field for each quantity, since a file may give the unit in its own column.

        The fields that only exports have are included too.
        """
        of_units = [unit_target(target) for target in self.targets.values() if target.measured]
        of_exports = [REFERENCE] if self.is_referenced else []
        if not self.model:
            of_exports += REMARKS.values()
        return self.targets | {target.key: target for target in (*of_units, *of_exports)}

    @cached_property
    def measures(self) -> list[Measure]:
        return list(self.definition.methodology.inputs.reading_type().measures)

    @property
    def asset_sections(self) -> list[str]:
        return self.definition.methodology.inputs.asset_sections()

    @property
    def asset_noun(self) -> str:
        return self.definition.model(self.asset_sections[0]).noun()

    @property
    def has_named_assets(self) -> bool:
        """Return whether the project has any asset but the one, such as "process", that is made if none is named."""
        return bool(self.targets["asset"].options.keys() - {WHOLE, self.asset_noun.split()[-1]})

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

    def _among(self, target: Target, *sections: str) -> Target:
        return among(self.definition, target, *sections)

    def _of_readings(self) -> Iterator[Target]:
        assets = self._among(TARGETS["asset"], *self.asset_sections)
        yield replace(assets, options={**assets.options, WHOLE: "The whole project"})
        yield replace(TARGETS["date"], hint="The day or month, or a bill's first day.")
        yield replace(TARGETS["end"], hint="A bill's last day. Leave it empty for fills, trips and charging sessions.")
        yield replace(TARGETS["days"], hint="How long each bill is, where it has only one date.")
        yield replace(TARGETS["delivered"], hint="For deliveries among bills, which have no start and no end.")
        yield replace(TARGETS["month"], hint="For days that are written without their month.")
        yield replace(TARGETS["year"], hint="For months that are written without their year.")
        fuels = self._among(Target("fuel", "Fuel", "choice", hint="Where the measure is just “fuel”."), Fuel.section)
        options = {measure.value: measure.capitalize() for measure in self.measures}
        options |= {f"fuel.{key}": heading_of("fuel", name) for key, name in fuels.options.items()}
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


def kinds_of(definition: Definition) -> dict[str, ImportKind]:
    """Return what can be imported into the project, by key: its readings, and each section that it has a use for."""
    project = definition.validated()

    def is_of_use(model: type[Entry]) -> bool:
        if model.section in _NOT_IMPORTED:
            return False
        if definition.entries[model.section]:
            return True
        if model is Scrapped:
            return bool(project.programme)
        if model.parent_model() is Grid:
            return POWER_PLANTS in definition.methodology.parameters
        return model.comes_in_lists or inputs_of(definition.methodology, model).applies(project)

    sections = (section for section, model in sections_of(definition.methodology).items() if is_of_use(model))
    return {key: ImportKind(definition, key) for key in (READINGS, *sections)}


def kind_named(definition: Definition, key: str) -> ImportKind:
    if kind := kinds_of(definition).get(key):
        return kind
    raise Http404
