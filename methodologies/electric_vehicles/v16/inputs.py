"""The inputs of AMS-III.C version 16.0: vehicle groups with their sales and invoices, grids, and plans."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from methodologies.common.days import Span
from methodologies.common.inputs.base import EntryInput, Input
from methodologies.common.inputs.fields import (
    FUEL_DIMENSIONS,
    DataYear,
    Electricity,
    Flag,
    Id,
    Location,
    Loss,
    Measured,
    ModernDay,
    Name,
    Number,
    Power,
    Prose,
    Share,
    Whole,
    YearKey,
    id_in,
    not_before,
    refuse,
)
from methodologies.common.inputs.missing import MissingValue
from methodologies.common.inputs.plans import Count
from methodologies.common.inputs.project import GasRegion
from methodologies.common.inputs.provenance import Evidence, Sources, files_of_evidence
from methodologies.common.inputs.specs import PERCENT, Fieldset, ShowWhen, Step, never, optional, required
from methodologies.common.inputs.supplies import FuelId, Grid, yearly_losses
from methodologies.electric_vehicles.inputs import (
    IF_SAMPLED,
    BaseVehicleGroup,
    BaseVehicleProject,
    Samples,
    Vehicle,
    VehiclePlan,
    drawn_vehicles,
)
from methodologies.electric_vehicles.v16.constants import LARGEST_BLEND
from methodologies.trace.quantities import Quantity
from methodologies.trace.units import DISTANCE, ENERGY

FuelPerKm = Annotated[Quantity, Measured(FUEL_DIMENSIONS, "8.4 L/100km", per=(DISTANCE,))]
ElectricityPerKm = Annotated[Quantity, Measured((ENERGY,), "0.15 kWh/km", per=(DISTANCE,))]
YearlyDistance = Annotated[Quantity, Measured((DISTANCE,), "25000 km", positive=True)]
Capacity = Annotated[Number, Field(ge=0.001, le=10**6)]
Blend = Annotated[Number, Field(ge=0, le=LARGEST_BLEND.value)]

OPTIONS = ("measurements", "models", "consumption", "control_group")
_IF_HYBRID = ShowWhen("kind", ("hybrid",), of_entry=True)
_CAPACITY = required("Capacity", "Passengers, or load in one unit for both vehicles.", paragraph="11(b)")
_POWER = required("Rated power", "The two vehicles must be within 20% of each other.", paragraph="11(b)")
_BLEND = optional(
    "Biofuel in its fuel",
    "By volume, up to 20%. The reductions are discounted by this share.",
    paragraph="footnote to para 5",
    unit=PERCENT,
)


class GridV16(Grid):
    losses: Loss | None = optional(
        "Technical losses",
        "The share of electricity that the grid loses. Unless stated, TOOL05's default of 20%, which lowers the claim.",
        paragraph="table 2",
        unit=PERCENT,
    )
    losses_by_year: dict[YearKey, Loss] = yearly_losses()
    off_grid: Flag | None = optional("It is off the grid", "Such as a generator at the depot, which has no losses.")
    default_factor: Flag | None = optional(
        "Use TOOL05's default of 1.3 t/MWh", "For every year that has no factor of its own.", paragraph="table 7"
    )

    def missing_values(self, project: "VehicleProjectV16") -> Iterator[MissingValue]:
        if not self.default_factor:
            yield from super().missing_values(project)

    @model_validator(mode="after")
    def _one_factor_for_all_years(self) -> Self:
        if self.default_factor and (self.factor or self.calculation):
            refuse({("default_factor",): "Use either the default or a factor of your own."})
        return self


class ProjectVehicle(Input):
    capacity: Capacity = _CAPACITY
    power: Power = _POWER
    electricity: ElectricityPerKm = required(
        "Urban electricity use", "The higher of this and the measured use counts.", paragraph="table 3"
    )
    fuel: FuelId | None = optional("Fuel of the hybrid", when=_IF_HYBRID, sometimes_needed=True)
    consumption: FuelPerKm | None = optional(
        "Urban fuel use",
        "The higher of this and the measured use counts.",
        paragraph="table 4",
        when=_IF_HYBRID,
        sometimes_needed=True,
    )


class VehicleModel(Input):
    consumption: FuelPerKm = required("Consumption")
    vehicles: Count = required("Vehicles")


class BaselineVehicleV16(Input):
    fieldsets = (
        Fieldset("Option 1: a measured sample", ("measurements",), style="folded"),
        Fieldset("", ("models",)),
        Fieldset("Option 3 or 5: one stated figure", ("consumption", "basis"), style="folded"),
        Fieldset("", ("control_group", "data_year")),
    )

    fuel: FuelId = required("Fuel", missing="the fuel of the baseline vehicles")
    capacity: Capacity = _CAPACITY
    power: Power = _POWER
    biofuel_share: Blend | None = _BLEND
    data_year: DataYear | None = optional(
        "Year of the data",
        "The year of the consumption's data, unless it is a control group's. It is taken to fall by 1% a year.",
        paragraph="31",
        sometimes_needed=True,
    )
    measurements: Annotated[list[FuelPerKm], Field(min_length=2, max_length=5000)] | None = optional(
        "Measured consumptions",
        "One for each vehicle. Their lower 95% bound counts.",
        paragraph="33 and 36(a)",
        sometimes_needed=True,
    )
    models: Annotated[list[VehicleModel], Field(min_length=1, max_length=500)] | None = optional(
        "Option 2: the top 20% of comparable vehicles",
        "Each model's highway figure by its maker, and how many of it run in the region.",
        paragraph="34",
        item="of model {}",
        folded=True,
    )
    consumption: FuelPerKm | None = optional("Consumption", sometimes_needed=True)
    basis: Literal["operational", "manufacturer", "literature", "statistics"] | None = optional(
        "Basis of the stated consumption",
        options={
            "operational": "A year of an identified vehicle's records (para 35(a))",
            "manufacturer": "The maker's figure for an identified vehicle (para 35(b))",
            "literature": "Literature on non-standard vehicles (para 36(b))",
            "statistics": "Public statistics (para 39)",
        },
        empty="Choose",
        sometimes_needed=True,
    )
    control_group: dict[YearKey, FuelPerKm] = optional(
        "Option 4: a control group", "Its consumption in each year.", paragraph="37", default={}, folded=True
    )

    @property
    def option(self) -> str:
        """Return which of `measurements`, `models`, `consumption` and `control_group` is filled in."""
        return next(key for key in OPTIONS if getattr(self, key))

    @model_validator(mode="after")
    def _one_option(self) -> Self:
        faults: dict[Location, str] = {}
        given = [key for key in OPTIONS if getattr(self, key)]
        if len(given) != 1:
            message = "Give exactly one of these: measurements, models, a consumption or a control group."
            faults[(given[-1] if given else "consumption",)] = message
        if self.consumption and not self.basis:
            faults[("basis",)] = "Say what the consumption is based on."
        if self.data_year is None and not self.control_group:
            faults[("data_year",)] = "Give the year of the consumption's data."
        refuse(faults)
        return self


class Sale(EntryInput):
    """Vehicles sold on a day or in a month. A group counted from sales lists only its surveyed vehicles (table 8)."""

    step = Step.ASSETS
    listed_at_step = True
    list_display = ("date", "count")
    copied = ("group",)

    date: ModernDay = required(
        "Date of sale",
        "The vehicles count from this day. For a month's sales, its last day.",
        headings="month, period, sale date",
        at_month_end=True,
    )
    count: Annotated[Whole, Field(ge=0, le=10**8)] = required(
        "Vehicles sold",
        headings="units sold, sold, sales, units, registrations, quantity, qty, vehicles",
        example="250",
    )
    evidence: Evidence = files_of_evidence("The sales records, or official data on registrations.")

    @classmethod
    def applies(cls, project: "VehicleProjectV16") -> bool:
        return any(group.samples is not None for group in project.vehicle_groups)


class ChargingInvoice(EntryInput):
    """An invoice for the charging stations' electricity, against which their readings are checked (table 9)."""

    step = Step.MONITORING
    listed_at_step = True
    list_display = ("start", "end", "electricity")
    copied = ("group",)

    start: ModernDay = required("First day", headings="from, start date, month")
    end: Annotated[ModernDay, not_before("start", "the first day")] = required("Last day", at_month_end=True)
    electricity: Electricity = required("Electricity invoiced", headings="consumption, usage, energy, kwh, quantity")
    evidence: Evidence = files_of_evidence("The invoice.")

    @classmethod
    def applies(cls, project: "VehicleProjectV16") -> bool:
        return any(group.is_by_charging for group in project.vehicle_groups)

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)


class VehicleGroupV16(BaseVehicleGroup):
    """A group is one category of vehicle, such as scooters or taxis, with the vehicle that it displaces."""

    list_display = ("kind", "grid", "baseline.fuel", "vehicle.electricity")
    fieldsets = (
        Fieldset("", ("vehicle", "baseline")),
        Fieldset("Monitoring", ("samples", "approach", "in_use")),
    )

    baseline: BaselineVehicleV16 = required(
        "Baseline vehicle",
        "The project's vehicle must be within 20% of it. Give its consumption by one of the options.",
        paragraph="11 and 32",
    )
    samples: Samples | None = drawn_vehicles(
        "Only a sample of the vehicles is monitored",
        "Its 95% bounds count. Tick this to count the fleet from its sales, which you then enter under Assets.",
    )
    vehicle: ProjectVehicle = required("Project vehicle", "As its maker specifies it.")
    approach: Literal["distance", "charging"] | None = optional(
        "The distance comes from",
        paragraph="26",
        options={"distance": "Approach 1: the sample's distance", "charging": "Approach 2: the stations' electricity"},
        empty="Not stated: approach 1",
        when=IF_SAMPLED,
    )
    in_use: dict[YearKey, Share] = optional(
        "Share of the vehicles in use",
        "From a survey. In a year without one, a tenth of the vehicles drops out for each year of their age.",
        paragraph="table 8",
        default={},
        unit=PERCENT,
        item="In use in {}",
        folded=True,
        when=IF_SAMPLED,
    )
    sales: list[Sale] = []
    charging_invoices: list[ChargingInvoice] = []
    sources: Sources = {}

    @property
    def is_by_charging(self) -> bool:
        return self.approach == "charging"

    def missing_values(self, project: "VehicleProjectV16") -> Iterator[MissingValue]:
        baseline = self.baseline
        models = [model.consumption for model in baseline.models or ()]
        for figure in (baseline.consumption, *(baseline.measurements or ()), *models, *baseline.control_group.values()):
            yield from project.fuel[baseline.fuel].missing_density(figure)
        if self.vehicle.fuel:
            yield from project.fuel[self.vehicle.fuel].missing_density(self.vehicle.consumption)

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        faults: dict[Location, str] = {}
        for key in ("fuel", "consumption"):
            if self.kind == "hybrid" and getattr(self.vehicle, key) is None:
                faults["vehicle", key] = "A hybrid needs its fuel, and the maker's figure for it."
            if self.kind == "electric" and getattr(self.vehicle, key) is not None:
                faults["vehicle", key] = "Only a hybrid burns fuel. Leave this empty, or change the kind."
        if self.samples is None:
            needs_samples = "This needs a group of which only a sample is monitored, which has the key “samples”."
            places = [("sales", position) for position in range(len(self.sales))]
            faults |= dict.fromkeys(places, needs_samples)
            if self.in_use:
                faults[("in_use",)] = needs_samples
            if self.is_by_charging:
                faults[("approach",)] = needs_samples
        refuse(faults)
        return self


class VehicleV16(Vehicle):
    """List every vehicle or, for a group that is counted from its sales, only the surveyed ones."""


class YearlyShare(Input):
    year: DataYear = required("Year")
    share: Share = required("Share of sales", unit=PERCENT)


class MarketPenetration(EntryInput):
    """A group is additional if vehicles like its own made up at most 2.5% of their category's sales (para 22)."""

    step = Step.ELIGIBILITY
    list_display = ("group", "region")

    group: Annotated[Id, id_in("vehicle_groups")] = required("Group", missing="a vehicle group")
    region: Name = required("Region")
    years: Annotated[list[YearlyShare], Field(min_length=1, max_length=50)] = required(
        "Shares by year", "Of all makers. The mean of the latest three years counts.", item="in row {}"
    )
    why_fewer_years: Prose | None = optional(
        "Why there are fewer than three years", "Needed if you give only one or two years.", sometimes_needed=True
    )
    evidence: Evidence = files_of_evidence("The sales statistics.")

    @model_validator(mode="after")
    def _each_year_once(self) -> Self:
        years = [row.year for row in self.years]
        repeated = (position for position, year in enumerate(years) if year in years[:position])
        refuse({("years", position, "year"): "This year is listed twice." for position in repeated})
        return self


class VehiclePlanV16(VehiclePlan):
    fieldsets = (
        Fieldset(
            "Without the project",
            ("baseline_fuel", "baseline_consumption", "baseline_density", "data_year", "biofuel_share"),
        ),
        Fieldset("With the project", ("electricity", "consumption", "grid", "grid_factor")),
    )

    service: YearlyDistance = required("Distance of a vehicle in a year")
    baseline_consumption: FuelPerKm = required("Baseline consumption")
    electricity: ElectricityPerKm = required(
        "Electricity", "The grid's losses are added: its stated ones, or else TOOL05's 20%."
    )
    consumption: FuelPerKm | None = optional("Fuel of a hybrid", "It burns the baseline fuel.")
    data_year: DataYear = required(
        "Year of that figure", "The baseline improves by 1% a year from then.", paragraph="31"
    )
    biofuel_share: Blend | None = _BLEND
    attrition: Flag | None = optional(
        "A tenth of the vehicles drops out each year", "As in a sampled group with no survey.", paragraph="table 8"
    )


class VehicleProjectV16(BaseVehicleProject):
    has_upstream_leakage = False

    programme: Flag | None = optional("It is part of a programme of activities")
    gas_region: GasRegion | None = optional("Where the gas comes from", "It has no effect here.", applies=never)
    gwp: Literal["AR4", "AR5"] | None = optional("Warming potentials", "They have no effect here.", applies=never)
    grids: list[GridV16] = []  # type: ignore[assignment]
    vehicle_groups: list[VehicleGroupV16]
    vehicles: list[VehicleV16]
    market_penetration: list[MarketPenetration] = []
    planned_vehicles: list[VehiclePlanV16] = []
