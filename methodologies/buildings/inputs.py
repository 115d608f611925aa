"""Buildings, the buildings that new ones are compared with, and their readings."""

from collections.abc import Iterator
from datetime import date
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, StrictStr, ValidationInfo, model_validator

from methodologies.buildings.categories import is_residential
from methodologies.common.days import Span
from methodologies.common.inputs.base import EntryInput, Input
from methodologies.common.inputs.fields import (
    Co2Factor,
    Day,
    Electricity,
    Flag,
    FuelQuantity,
    Id,
    Location,
    Loss,
    Mass,
    Measured,
    ModernDay,
    Name,
    Number,
    ProjectDay,
    Share,
    YearKey,
    index_of,
    look_up,
    not_before,
    refuse,
    shown,
)
from methodologies.common.inputs.missing import MissingValue
from methodologies.common.inputs.plans import (
    ASSUMED_DENSITY,
    Count,
    EstimatedStretch,
    PlannedFuel,
    PlanOnGrid,
    Savings,
    fuel_or_type,
)
from methodologies.common.inputs.project import Project, Replaced, replaced_units
from methodologies.common.inputs.provenance import Evidence, Sources, files_of_evidence
from methodologies.common.inputs.readings import Measure, ReadFor, Reading
from methodologies.common.inputs.records import MayReferTo, Record
from methodologies.common.inputs.specs import DOUBLE_COUNTING, PERCENT, Fieldset, ShowWhen, Step, optional, required
from methodologies.common.inputs.supplies import (
    FOSSIL_OPTIONS,
    FOSSIL_TYPES,
    Density,
    Fuel,
    FuelId,
    Grid,
    GridId,
    yearly_losses,
)
from methodologies.factors.ipcc import DISTRICT_TYPES
from methodologies.trace.document import Json
from methodologies.trace.quantities import Quantity
from methodologies.trace.sources import Address
from methodologies.trace.units import AREA

# What a building can use, apart from fuels.
USABLE = (Measure.ELECTRICITY, Measure.GENERATION, Measure.BIOMASS, Measure.REFRIGERANT)
_NEEDED_WHEN_NEW = ("category", "floor_area", "district", "socioeconomic_class", "hdd", "cdd")


def _usable(value: str, info: ValidationInfo) -> str:
    index = index_of(info)
    is_fuel = index.find(value, "fuels") is not None
    # A fuel may have the id “generation”, and the name then means that fuel.
    if value in USABLE and value != Measure.GENERATION and is_fuel:
        raise ValueError(f"{shown(value)} is also the id of a fuel. Give that fuel another id.")
    if value not in USABLE and not is_fuel:
        raise ValueError(f"{shown(value)} is not {', '.join(USABLE)} or an id in fuels.{index.suggest(value, 'fuels')}")
    return value


def _not_vanishing(value: float) -> float:
    """Refuse a value so small that dividing by it would leave the range of a float."""
    if value < 1e-9:
        raise ValueError("Is too small to calculate with. Use another unit.")
    return value


FloorArea = Annotated[Quantity, Measured((AREA,), "2400 m2", positive=True)]
DegreeDays = Annotated[Number, Field(ge=0, le=100_000)]
StoveFigure = Annotated[Number, Field(gt=0, le=1e9), AfterValidator(_not_vanishing)]

# What a new building and its comparison buildings must have in common.
_CATEGORY: Json = {
    "label": "Category",
    "hint": "Homes are single family, multi family low rise or multi family high rise. Others are office, hotel, "
    "warehouse, mercantile, school, hospital or a name of your own.",
    "headings": "property type, building type",
    "as_assets_have_it": True,
}
_RESIDENTIAL: Json = {
    "label": "Residential",
    "hint": "Needed for a category with a name of your own. Homes are compared only with those lived in all year.",
    "paragraph": "12(f)",
    "options": {True: "Yes", False: "No"},
    "empty": "As its category says",
}
_FLOOR_AREA: Json = {"label": "Gross floor area", "headings": "gfa, area"}
_DISTRICT: Json = {
    "label": "District",
    "hint": "The city, town or village.",
    "headings": "city, town",
    "as_assets_have_it": True,
}
_CLASS: Json = {"label": "Socio-economic class", "as_assets_have_it": True}
_HDD: Json = {"label": "Heating degree days", "unit": "a year"}
_CDD: Json = {"label": "Cooling degree days", "unit": "a year"}


def _category_faults(category: str | None, residential: bool | None) -> dict[Location, str]:
    """Return a fault if `residential` contradicts one of the methodology's own categories."""
    by_category = is_residential(category)
    if {by_category, residential} != {True, False}:
        return {}
    return {
        ("residential",): f"The category {shown(category)} is {'always' if by_category else 'never'} residential "
        "(footnote 3). Leave this empty, or give the category another name."
    }


def _has_new_building(project: "BuildingProject") -> bool:
    return any(building.kind == "new" for building in project.buildings)


def _energy_carriers(project: Project) -> dict[str, str]:
    labels = {measure.value: measure.capitalize() for measure in USABLE}
    labels[Measure.GENERATION.value] = "Generation on the site, such as a solar roof"
    return labels | {fuel.id: fuel.label for fuel in project.fuels}


class BuildingFuel(Fuel):
    """Every fossil fuel of the baseline and of the project is entered once, and so is bought heat or cooling."""

    types = (*FOSSIL_TYPES, *DISTRICT_TYPES)
    fieldsets = (
        Fieldset(
            "Properties",
            ("ncv", "density", "energy_basis"),
            "The values of its deliveries go first, then these, and then IPCC's.",
            when=ShowWhen("type", ("", *FOSSIL_TYPES)),
        ),
        Fieldset(
            "Upstream emissions",
            ("upstream_ch4", "upstream_lng_co2"),
            "Reliable national figures go before the defaults. Bought heat or cooling has no default.",
        ),
    )

    type: Annotated[StrictStr, Field(json_schema_extra={"enum": list(types)})] = required(
        "Type",
        "As IPCC names it. Diesel is “Gas/Diesel Oil”. District heat and cooling are read as energy.",
        options=FOSSIL_OPTIONS | {name: bought.name for name, bought in DISTRICT_TYPES.items()},
    )
    ef: Co2Factor | None = optional(
        "CO₂ factor",
        "Per unit of net energy. Its deliveries' values go first, and IPCC's last. IPCC has none for district heat or "
        "cooling, so enter the supplier's.",
        paragraph="14",
    )


class BuildingGrid(Grid):
    losses: Loss | None = optional(
        "Technical losses",
        "The share of electricity that the grid loses. Unless stated, 10%.",
        paragraph="18",
        unit=PERCENT,
    )
    losses_by_year: dict[YearKey, Loss] = yearly_losses()
    off_grid: Flag | None = optional("It is off the grid", "Such as a generator on the site, which has no losses.")

    @model_validator(mode="after")
    def _plants_burn_fuel(self, info: ValidationInfo) -> Self:
        faults: dict[Location, str] = {}
        for section, plants in (("power_plants", self.power_plants), ("power_units", self.power_units)):
            for position, plant in enumerate(plants):
                named: dict[Location, str | None] = {("fuels", fuel): fuel for fuel in plant.fuels}
                for location, fuel in (named | {("main_fuel",): plant.main_fuel}).items():
                    if fuel and str(look_up(fuel, info, "fuels").get("type")) in DISTRICT_TYPES:
                        message = f"{shown(fuel)} is bought heat or cooling, and a power plant needs a fossil fuel."
                        faults[section, position, *location] = message
        refuse(faults)
        return self


class BuildingEstimate(EstimatedStretch):
    savings: Savings | None = optional("Energy savings", "The small-scale limit applies to them.", paragraph="8")


class Biomass(EntryInput):
    """The factors for woody biomass, which are needed where any building burns wood, or used to (para 19)."""

    step = Step.FACTORS

    fnrb: Share = required("Share that is not renewable", "As established under AMS-II.G.", unit=PERCENT)
    ef_projected: Co2Factor | None = optional("CO₂ factor", "Of the fuel that would replace it. Else 81.6 t/TJ.")
    net_to_gross: Share | None = optional("Net-to-gross adjustment", "For leakage. Unless stated, 95%.", unit=PERCENT)
    sources: Sources = {}
    evidence: Evidence = files_of_evidence()

    @classmethod
    def is_needed(cls, project: "BuildingProject") -> bool:
        return any(Measure.BIOMASS in building.uses or building.stoves for building in project.buildings)


class StoveYear(Input):
    new: StoveFigure = required("New stoves")
    in_use: Share = required("Share in use", unit=PERCENT)


class Stoves(Input):
    baseline: Mass | None = optional(
        "Wood burnt in a year before the project",
        "By all of the building's old stoves, from a survey. It replaces the three years' readings of biomass.",
        paragraph="20",
    )
    method: Literal["efficiency", "consumption"] = required(
        "They are compared by",
        options={"efficiency": "Efficiency", "consumption": "Specific consumption"},
        empty="There are no stoves",
    )
    old: StoveFigure = required(
        "Old stoves", "An efficiency is a fraction, such as 0.1. Consumption may have any unit."
    )
    years: dict[YearKey, StoveYear] = required("By year", item="in {}")

    @model_validator(mode="after")
    def _fractions(self) -> Self:
        if self.method == "efficiency":
            figures: dict[Location, float] = {("old",): self.old}
            figures |= {("years", str(year), "new"): stoves.new for year, stoves in self.years.items()}
            message = "An efficiency is a fraction of at most 1: write 25% as 0.25."
            refuse({location: message for location, value in figures.items() if value > 1})
        return self


class Building(Record):
    """A project building. A retrofit is compared with its own past use, and a new building with similar ones."""

    section = "buildings"
    noun = "building"
    identified_as = "building"
    step = Step.ASSETS
    essential = True
    list_display = ("kind", "floor_area", "uses", "service_level", "completed", "retired")
    copied = ("kind", "grid", "completed", "uses")
    fieldsets = (
        Fieldset(
            "For the benchmark",
            (*_NEEDED_WHEN_NEW, "residential", "neighbouring_districts"),
            "A new building is compared with others that match it in these (para 12).",
            when=ShowWhen("kind", ("new",)),
        ),
    )

    identifier: Name | None = optional("Address or cadastral number", DOUBLE_COUNTING, headings="address", unique=True)
    kind: Literal["retrofit", "new"] = required("Kind", "A retrofit without three years of records counts as new.")
    grid: GridId = required("Grid", missing="the grid that supplies it")
    completed: ProjectDay = required("Measures completed on")
    retired: Annotated[Day, not_before("completed", "its completion")] | None = optional(
        "Last day in the project",
        "Enter it when the building closes, or leaves.",
        headings="sold, withdrawn, out of service",
    )
    service_level: Annotated[Number, Field(ge=0, le=1000)] = required(
        "Service level",
        "What the building provides with the project, as a share of what it provided before: 100% if it is used as "
        "it was. It must be from 90% to 150%.",
        paragraph="5",
        unit=PERCENT,
        usual_fraction=3,
        example="1.05",
    )
    uses: Annotated[list[Annotated[Id, AfterValidator(_usable), MayReferTo("fuels")]], Field(min_length=1)] = required(
        "What it uses with the project",
        "Electricity, generation, biomass, refrigerant or any of the project's fuels. Each one will need readings.",
        options=_energy_carriers,
        example="electricity",
    )
    stoves: Stoves | None = optional(
        "Efficient stoves",
        "Where wood is not weighed, its saving is worked out from the stoves.",
        paragraph="20 and 26",
        folded=True,
        when=ShowWhen("kind", ("retrofit",)),
    )
    units_replaced: Replaced | None = replaced_units("Unless stated, 1 for a retrofit and 0 for a new building.")
    category: Name | None = optional(**_CATEGORY, sometimes_needed=True)
    residential: Flag | None = optional(**_RESIDENTIAL)
    floor_area: FloorArea | None = optional(**_FLOOR_AREA, sometimes_needed=True)
    district: Name | None = optional(**_DISTRICT, sometimes_needed=True)
    neighbouring_districts: list[Name] = optional(
        "Neighbouring districts", "They join in where the district has too few.", default=[]
    )
    socioeconomic_class: Name | None = optional(**_CLASS, sometimes_needed=True)
    hdd: DegreeDays | None = optional(**_HDD, sometimes_needed=True)
    cdd: DegreeDays | None = optional(**_CDD, sometimes_needed=True)
    sources: Sources = {}

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        if self.kind == "new":
            faults: dict[Location, str] = {
                (key,): "A new building needs this key." for key in _NEEDED_WHEN_NEW if getattr(self, key) is None
            }
            if self.stoves:
                faults[("stoves",)] = "Stoves are compared with a history, so only a retrofit can have them."
            refuse(faults | _category_faults(self.category, self.residential))
        return self

    @property
    def counts(self) -> Span:
        return Span.between(self.completed, self.retired)

    def missing_values(self, project: "BuildingProject") -> Iterator[MissingValue]:
        if project.biomass is None and (Measure.BIOMASS in self.uses or self.stoves):
            yield MissingValue(Address("biomass", field="fnrb"), "Only wood that is not renewable counts as emissions.")

    @property
    def surveyed_biomass(self) -> Quantity | None:
        """Return the yearly wood that a survey found, if that replaces the history's readings of biomass."""
        return self.stoves.baseline if self.stoves else None


class ComparisonBuilding(Record):
    """A building outside the project. The best fifth of 100 or more sets a new building's benchmark (para 12)."""

    section = "comparison_buildings"
    noun = "comparison building"
    step = Step.BASELINE
    list_display = ("category", "district", "floor_area", "electricity")
    copied = ("category", "district", "socioeconomic_class", "hdd", "cdd")
    fieldsets = (
        Fieldset("Age and use", ("built", "first_occupied", "registered", "year_round", "hours_per_week")),
        Fieldset("Energy in a year", ("electricity", "fuels", "biomass")),
    )

    category: Name = required(**_CATEGORY)
    residential: Flag | None = optional(**_RESIDENTIAL)
    floor_area: FloorArea = required(**_FLOOR_AREA)
    district: Name = required(**_DISTRICT)
    socioeconomic_class: Name = required(**_CLASS)
    hdd: DegreeDays = required(**_HDD)
    cdd: DegreeDays = required(**_CDD)
    built: Day = required("Built on", headings="year built, baujahr")
    first_occupied: Day = required("First occupied on", headings="occupied")
    registered: Flag = required("Part of a registered project")
    year_round: Flag | None = optional("It is a home all year round")
    hours_per_week: Annotated[Number, Field(ge=0, le=168)] | None = optional(
        "Hours of use", "For any building but a home.", unit="a week", example="52.5"
    )
    electricity: Electricity = required("Electricity", "With any that it generates without fuel and uses itself.")
    fuels: dict[FuelId, FuelQuantity] = optional("Fuels", default={}, item="Fuel {}", unit="")
    biomass: Mass | None = optional("Biomass")

    @model_validator(mode="after")
    def _fits_its_category(self) -> Self:
        refuse(_category_faults(self.category, self.residential))
        return self

    @classmethod
    def applies(cls, project: "BuildingProject") -> bool:
        return _has_new_building(project)

    @classmethod
    def is_needed(cls, project: "BuildingProject") -> bool:
        return _has_new_building(project)


class BenchmarkStudy(EntryInput):
    """The study that sorts comparison buildings into three or more classes of income or price (para 12(e))."""

    step = Step.BASELINE

    socioeconomic_classes: Annotated[list[Name], Field(min_length=1)] = required("Classes")
    evidence: Evidence = files_of_evidence()

    @classmethod
    def applies(cls, project: "BuildingProject") -> bool:
        return _has_new_building(project)


class BuildingPlan(PlanOnGrid):
    section = "planned_buildings"
    list_display = ("buildings", "start", "electricity_saving")
    fieldsets = (
        Fieldset(
            "Electricity",
            ("electricity_use", "electricity_saving", "grid", "grid_factor"),
            "Each use is of one building in a year, without the project.",
        ),
        Fieldset("Fuel", ("fuel", "fuel_use", "fuel_saving", "density")),
        Fieldset("Biomass", ("biomass_use", "biomass_saving", "stoves"), style="folded"),
    )

    buildings: Count = required("Number of buildings")
    electricity_use: Electricity | None = optional("Use of electricity")
    electricity_saving: Share | None = optional(
        "Saving of electricity", "By using less. What a solar roof supplies is not a saving.", unit=PERCENT
    )
    fuel: PlannedFuel | None = fuel_or_type("Fuel", declare=optional)
    fuel_use: FuelQuantity | None = optional("Use of fuel")
    fuel_saving: Share | None = optional("Saving of fuel", unit=PERCENT)
    density: Density | None = ASSUMED_DENSITY
    biomass_use: Mass | None = optional("Use of biomass")
    biomass_saving: Share | None = optional("Saving of biomass", unit=PERCENT)
    stoves: Flag | None = optional("It is saved by better stoves")

    @property
    def uses_electricity(self) -> bool:
        return self.electricity_use is not None

    @model_validator(mode="after")
    def _whole_uses(self) -> Self:
        faults: dict[Location, str] = {}
        for keys in (
            ("electricity_use", "electricity_saving"),
            ("fuel", "fuel_use", "fuel_saving"),
            ("biomass_use", "biomass_saving"),
        ):
            lacking = [key for key in keys if getattr(self, key) is None]
            faults |= {(key,): "This key is required." for key in lacking if len(lacking) < len(keys)}
        if not (faults or self.electricity_use or self.fuel_use or self.biomass_use):
            faults[("electricity_use",)] = "Give a use of electricity, fuel or biomass."
        refuse(faults)
        return self


class BuildingReading(Reading):
    measures = {**dict.fromkeys((*USABLE, Measure.FUEL), ReadFor(("buildings",))), **Reading.measures}


class BuildingProject(Project):
    has_scrapping_register = True

    start_date: ModernDay = required(
        "Start date",
        "The day on which the project activity began. No building's measures are completed before it, and a retrofit "
        "needs its bills for the 36 months before it. For a start on 1 Dec 2023, those begin on 1 Dec 2020.",
    )
    validation_start: ModernDay | None = optional(
        "Start of validation",
        "Enter it only to count retrofits' three years of history back from this day, and not from the start date. "
        "That needs a justification.",
        paragraph="11",
    )
    fuels: list[BuildingFuel] = []  # type: ignore[assignment]
    grids: list[BuildingGrid] = []  # type: ignore[assignment]
    registered_estimate: list[BuildingEstimate] = []  # type: ignore[assignment]
    biomass: Biomass | None = None
    benchmark_study: BenchmarkStudy | None = None
    buildings: list[Building]
    comparison_buildings: list[ComparisonBuilding] = []
    planned_buildings: list[BuildingPlan] = []
    readings: list[BuildingReading]

    def uses_of(self, building: Building) -> list[tuple[Measure, str]]:
        """Return what a building uses with the project, each as a measure and the id of its fuel, if it is one."""
        return [(Measure.FUEL, name) if name in self.fuel else (Measure(name), "") for name in building.uses]

    def distributed(self) -> Iterator[tuple[date, int]]:
        for building in self.buildings:
            usual = 1 if building.kind == "retrofit" else 0
            yield building.completed, usual if building.units_replaced is None else building.units_replaced
