"""The fields that give a project what nearly every one needs first: its fuels, its grid and its first period."""

from collections.abc import Iterator
from datetime import date

from django.http import QueryDict

from frontend.forms.document import DocumentForm, Group
from frontend.forms.entries.base import Need, ProjectContext
from frontend.forms.entries.layout import Layout, field_name
from frontend.forms.fields import Day, Field, Tick
from methodologies.common.days import Span
from methodologies.common.inputs.declared import declared_inputs
from methodologies.common.inputs.usual_fuels import UsualFuel
from methodologies.common.methodology import Methodology
from methodologies.factors.ipcc import CALORIFIC_VALUE, CO2_FACTOR, FUEL_TYPES
from methodologies.project_file import Fault
from methodologies.trace.document import Json
from methodologies.trace.wording import write_quantity

SECTIONS = ("fuels", "grids")
GRID_ID = "grid"
_GRID_KEYS = ("factor", "default_factor", "losses")


def _declared_field(methodology: Methodology, section: str, key: str) -> Field:
    declared = declared_inputs(methodology.inputs.entry_type(section))[key]
    return Layout(None, {}, {}).field_for(declared, needed=False)


def _defaults_of(methodology: Methodology, fuel: UsualFuel) -> str:
    fuel_type, estimate = FUEL_TYPES[fuel.type], methodology.fuel_policy.estimate
    ncv, ef = (write_quantity(fuel_type.values[of][estimate], of.unit) for of in (CALORIFIC_VALUE, CO2_FACTOR))
    return f"{ncv} and {ef}: IPCC's {estimate} for {fuel_type.name}."


def fuel_group(methodology: Methodology) -> Group:
    """Return a checkbox for each usual fuel, with its defaults. A liquid fuel also has a field for its density."""
    items: dict[tuple[str, ...], Field] = {}
    for fuel in methodology.inputs.usual_fuels:
        tick = Tick(fuel.label, _defaults_of(methodology, fuel), initial=fuel.ticked)
        items["fuels", fuel.id, "used"] = tick
        if FUEL_TYPES[fuel.type].family == "oil":
            density = _declared_field(methodology, "fuels", "density")
            density.label, density.when = f"{fuel.label}: density", (field_name(("fuels", fuel.id, "used")), ("on",))
            density.help_text = "Needed if you measure it by volume. The supplier's invoice often gives it."
            items["fuels", fuel.id, "density"] = density
    note = (
        "Tick those that are burnt with the project, or would have been without it. The calorific values and CO₂ "
        f"factors are from the 2006 IPCC Guidelines, Vol. 2, Tables {CALORIFIC_VALUE.table} and {CO2_FACTOR.table}. "
        "You can enter your own values, add other fuels, or copy them from another project afterwards."
    )
    return Group("Fuels", items, note, style="fuels")


def grid_group(methodology: Methodology) -> Iterator[Group]:
    """Yield the fields of the grid, if the methodology's projects use electricity."""
    if methodology.inputs.refers_to("grids"):
        declared = declared_inputs(methodology.inputs.entry_type("grids"))
        keys = (key for key in _GRID_KEYS if key in declared and declared[key].is_asked(None))
        items = {("grid", key): _declared_field(methodology, "grids", key) for key in keys}
        items["grid", "factor"].help_text = "The grid's operator or the government publishes it. You can add it later."
        yield Group("Electricity grid", items)


def period_group() -> Group:
    hint = "It starts with the crediting period. If you leave this empty, it ends with that calendar year."
    return Group("First monitoring period", {"period.end": Day("Last day", hint)})


def fuels_in(methodology: Methodology, values: Json) -> list[Json]:
    """Return the entries of the fuels that are ticked. `values` are those of a form with a `fuel_group`."""
    entries = []
    for fuel in methodology.inputs.usual_fuels:
        typed = dict(values.get("fuels", {}).get(fuel.id, {}))
        if typed.pop("used", None):
            entries.append(fuel.as_entry() | typed)
    return entries


def grids_in(methodology: Methodology, values: Json) -> list[Json]:
    return [{"id": GRID_ID, **values.get("grid", {})}] if methodology.inputs.refers_to("grids") else []


def first_period(values: Json) -> Json:
    start = values["crediting_period"]["start"]
    end = values.get("period", {}).get("end") or str(Span.year(date.fromisoformat(start).year).last)
    return {"start": start, "end": end}


def at_its_field(fault: Fault) -> Fault:
    """Move a fault in the new grid or period from its place in the project file to its place in the form."""
    match fault.location:
        case ("grids", _, *rest):
            return Fault(fault.place, fault.message, location=("grid", *rest))
        case ("periods", _, *rest):
            return Fault(fault.place, fault.message, location=("period", *rest))
    return fault


class BasicsForm(DocumentForm):
    """The form that adds the usual fuels, or the grid, to a project that has none."""

    def __init__(self, setting: ProjectContext, section: str, typed: QueryDict | None = None) -> None:
        self._setting, self.section = setting, section
        super().__init__({}, typed)
        del self.fields["reason"]

    @classmethod
    def meeting(cls, need: Need, setting: ProjectContext) -> "BasicsForm | None":
        """Return the form that adds what an entry's form needs first, if that is a fuel or the grid."""
        return cls(setting, need.section) if need.section in SECTIONS else None

    def groups(self) -> Iterator[Group]:
        methodology = self._setting.definition.methodology
        yield from [fuel_group(methodology)] if self.section == "fuels" else grid_group(methodology)

    def clean(self) -> None:
        if not (self.errors or self.entries()):
            self.add_error(None, "Tick at least one fuel that the project does not have yet.")

    def entries(self) -> list[Json]:
        """Return the entries to add, without those whose id the project has already."""
        find = fuels_in if self.section == "fuels" else grids_in
        taken = self._setting.options(self.section)
        return [data for data in find(self._setting.definition.methodology, self.document()) if data["id"] not in taken]
