"""Fuels, grids and meters."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, StrictStr, ValidationInfo, field_validator, model_validator

from methodologies.common.days import Span
from methodologies.common.inputs.base import EntryInput
from methodologies.common.inputs.fields import (
    FUEL_AMOUNTS,
    Co2Factor,
    Day,
    Flag,
    FuelQuantity,
    Id,
    Loss,
    Measured,
    Name,
    Number,
    YearKey,
    id_in,
    not_before,
    refuse,
    shown,
)
from methodologies.common.inputs.missing import MissingValue
from methodologies.common.inputs.plants import GridCalculation, PowerPlant, PowerUnit
from methodologies.common.inputs.provenance import Evidence, Sources, files_of_evidence
from methodologies.common.inputs.records import Record, record_id
from methodologies.common.inputs.specs import (
    DOUBLE_COUNTING,
    PERCENT,
    Fieldset,
    ShowWhen,
    Step,
    never,
    optional,
    required,
)
from methodologies.factors.ipcc import ALL_TYPES, DISTRICT_TYPES, FUEL_TYPES, FuelType
from methodologies.trace.quantities import Quantity
from methodologies.trace.units import ENERGY, GAS_VOLUME, MASS, VOLUME, Dimension

CalorificValue = Annotated[Quantity, Measured((ENERGY,), "42.7 GJ/t", per=FUEL_AMOUNTS, positive=True)]
Density = Annotated[Quantity, Measured((MASS,), "0.84 kg/L", per=(VOLUME, GAS_VOLUME), positive=True)]
GridFactor = Annotated[Quantity, Measured((MASS,), "0.82 t/MWh", per=(ENERGY,), gas="CO2")]
MethaneFactor = Annotated[Quantity, Measured((MASS,), "296 t/PJ", per=(ENERGY,), gas="CH4")]
FuelId = Annotated[Id, id_in("fuels")]
GridId = Annotated[Id, id_in("grids")]

FOSSIL_TYPES = [name for name, fuel_type in FUEL_TYPES.items() if fuel_type.family != "biomass"]
FOSSIL_OPTIONS = dict(sorted(((name, FUEL_TYPES[name].name) for name in FOSSIL_TYPES), key=lambda option: option[1]))


def type_of(fuel: Mapping[str, Any]) -> FuelType | None:
    """Return the `FuelType` named in a fuel's raw, unvalidated JSON, or None if it is unknown."""
    return FUEL_TYPES.get(str(fuel.get("type")))


def _dimensions(rate: Quantity) -> set[Dimension]:
    return {part.dimension for part in (rate.unit.numerator, rate.unit.denominator) if part}


def counts_upstream(project: Any) -> bool:
    return bool(project.programme and project.has_upstream_leakage)


FOR_GAS = ShowWhen("type", ("natural_gas",))
FOR_COAL = ShowWhen("type", tuple(name for name, fuel_type in FUEL_TYPES.items() if fuel_type.family == "coal"))


def yearly_losses(**more: Any) -> Any:
    """Declare a grid's `losses_by_year`."""
    hint = "A year's figure goes before the one for all years."
    return optional("Losses by year", hint, default={}, unit=PERCENT, item="Losses in {}", folded=True, **more)


class Delivery(EntryInput):
    """The values on a fuel's invoices and laboratory reports are averaged by year, and go before the fuel's own."""

    step = Step.FACTORS
    list_display = ("date", "quantity", "ncv", "ef")
    copied = ("fuel",)

    date: Day = required("Date")
    quantity: FuelQuantity = required(
        "Quantity", headings="qty, volume, gallons, litres, liters, weight, mass, menge, amount"
    )
    ncv: CalorificValue | None = optional("Calorific value", headings="heating value, lhv, heizwert")
    ef: Co2Factor | None = optional("CO₂ factor", headings="emission factor")
    evidence: Evidence = files_of_evidence("The invoice, or the laboratory's report.")


class Fuel(Record):
    """Enter each fossil fuel that is burnt with the project, or that would have been burnt without it."""

    section = "fuels"
    noun = "fuel"
    types: ClassVar[Sequence[str]] = FOSSIL_TYPES  # the values that `type` may have
    step = Step.FACTORS
    list_display = ("type", "ncv", "ef", "density")
    fieldsets = (
        Fieldset(
            "Properties",
            ("ncv", "ef", "density", "energy_basis"),
            "A value that you leave empty is IPCC's default. Values entered with a delivery are used before these.",
        ),
        Fieldset(
            "Upstream emissions",
            ("upstream_ch4", "upstream_lng_co2"),
            "Reliable national figures go before the defaults.",
        ),
    )

    id: Id = record_id("Your own short name for it, such as “diesel”.")
    type: Annotated[StrictStr, Field(json_schema_extra={"enum": list(FOSSIL_TYPES)})] = required(
        "Type", "As IPCC names it. Diesel is “Gas/Diesel Oil”.", options=FOSSIL_OPTIONS
    )
    ncv: CalorificValue | None = optional("Calorific value")
    ef: Co2Factor | None = optional("CO₂ factor", "Per unit of net energy.")
    density: Density | None = optional(
        "Density", "Needed if the fuel is measured by volume, such as in litres.", sometimes_needed=True
    )
    energy_basis: Literal["net", "gross"] | None = optional(
        "Basis of its energy",
        "For its calorific values, and its readings in units of energy. Gas bills are often gross.",
        empty="Not stated: net",
    )
    lng: Flag | None = optional("It comes as LNG", when=FOR_GAS)
    mining: Literal["underground", "surface"] | None = optional(
        "Where it is mined",
        "It sets the upstream methane of a coal.",
        options={"underground": "Underground", "surface": "At the surface"},
        empty="Not known",
        when=FOR_COAL,
        applies=counts_upstream,
    )
    sampled: Flag | None = optional("Samples are normally tested when it is bought", applies=never)
    upstream_ch4: MethaneFactor | None = optional("Methane", applies=counts_upstream)
    upstream_lng_co2: Co2Factor | None = optional(
        "CO₂ of liquefying and shipping", when=FOR_GAS, applies=counts_upstream
    )
    deliveries: list[Delivery] = []
    sources: Sources = {}

    @classmethod
    def is_needed(cls, project: Any) -> bool:
        return bool(project.refers_to(cls.section) or not project.refers_to(Grid.section))

    @classmethod
    def usual_unit(cls, key: str, data: dict[str, Any]) -> str | None:
        is_piped_gas = (fuel_type := type_of(data)) and fuel_type.family == "gas" and not data.get("lng")
        return {"density": "kg/m3", "ncv": "MJ/m3"}.get(key) if is_piped_gas else None

    @field_validator("type")
    @classmethod
    def _known_type(cls, value: str) -> str:
        if value in cls.types:
            return value
        if value in DISTRICT_TYPES:
            raise ValueError(f"{shown(value)} is bought heat or cooling, and this methodology needs a fossil fuel.")
        if value in FUEL_TYPES:
            raise ValueError(
                f"{shown(value)} is biomass, and only fossil fuels can be entered here. "
                "Where a methodology counts wood, it is read with the measure “biomass”."
            )
        raise ValueError(f"{shown(value)} is not a fuel type. Use one of: {', '.join(cls.types)}.")

    @field_validator("lng")
    @classmethod
    def _only_gas(cls, value: bool, info: ValidationInfo) -> bool:
        if value and info.data.get("type") not in (None, "natural_gas"):
            raise ValueError("Only natural gas can be LNG.")
        return value

    def missing_density(self, consumption: Quantity | None) -> Iterator[MissingValue]:
        """Yield the density if `consumption` is by volume, and nothing stated turns a volume into energy."""
        if consumption is None or self.density or any(delivery.ncv for delivery in self.deliveries):
            return
        volumes = _dimensions(consumption) & {VOLUME, GAS_VOLUME}
        if volumes and not (self.ncv and volumes & _dimensions(self.ncv)):
            why = "The fuel is measured by volume, and its calorific value is by mass. IPCC gives no density."
            yield MissingValue(self.address("density"), f"{why} The supplier's invoice often gives it.")

    @property
    def ipcc(self) -> FuelType:
        return ALL_TYPES[self.type]

    @property
    def is_district_energy(self) -> bool:
        """Return whether it is bought heat or cooling, which is read as energy and has no default values."""
        return self.type in DISTRICT_TYPES

    @property
    def is_piped(self) -> bool:
        """Return whether it comes through a pipe as it is used, and so is never kept in a tank or a yard."""
        return self.is_district_energy or (self.ipcc.family == "gas" and not self.lng)


class Grid(Record):
    """Enter each source of electricity, with its emission factor."""

    section = "grids"
    noun = "grid"
    step = Step.FACTORS
    list_display = ("factor", "calculation.method", "losses")
    fieldsets = (Fieldset("Losses", ("losses", "losses_by_year", "off_grid")),)

    factor: GridFactor | None = optional(
        "Emission factor",
        "The grid's operator or the government publishes it. Needed unless it is given by year, or calculated.",
        sometimes_needed=True,
    )
    factors: dict[YearKey, GridFactor] = optional("Factors by year", default={}, folded=True)
    losses: Loss | None = optional("Technical losses", "This methodology ignores them.", unit=PERCENT, applies=never)
    losses_by_year: dict[YearKey, Loss] = yearly_losses(applies=never)
    off_grid: Flag | None = optional("It is off the grid", applies=never)
    calculation: GridCalculation | None = optional(
        "Or calculate it from the power plants", "Save this, and then import the plants and the newest units below it."
    )
    power_plants: list[PowerPlant] = []
    power_units: list[PowerUnit] = []
    sources: Sources = {}

    @classmethod
    def applies(cls, project: Any) -> bool:
        return bool(project.refers_to(cls.section))

    @classmethod
    def is_needed(cls, project: Any) -> bool:
        return cls.applies(project)

    def missing_values(self, project: Any) -> Iterator[MissingValue]:
        if not (self.factor or self.factors or self.calculation):
            yield MissingValue(self.address("factor"), "It turns the electricity that is used into tonnes of CO₂.")

    @model_validator(mode="after")
    def _stated_or_calculated(self) -> Self:
        refuse({("factor",): "Leave it empty, or do not calculate it."} if self.factor and self.calculation else {})
        return self


class Calibration(EntryInput):
    """A calibration covers a meter from its date to the end of its validity."""

    step = Step.METERS
    list_display = ("date", "valid_until", "error_found")
    copied = ("meter",)

    date: Day = required("Date")
    valid_until: Annotated[Day, not_before("date", "the calibration")] = required("Valid until")
    error_found: Annotated[Number, Field(gt=-1, lt=1)] | None = optional(
        "Error found",
        "After a late calibration, the larger of this and the permissible error applies to the days before it.",
        unit=PERCENT,
    )
    evidence: Evidence = files_of_evidence("The certificate.")

    @property
    def span(self) -> Span:
        return Span(self.date, self.valid_until)


class Meter(Record):
    """Readings taken while a meter's calibration had lapsed are adjusted by its maximum error, lowering the claim."""

    section = "meters"
    noun = "meter"
    identified_as = "meter"
    step = Step.METERS
    list_display = ("installed", "removed", "max_error")

    identifier: Name | None = optional("Maker and serial number", DOUBLE_COUNTING, headings="serial", unique=True)
    installed: Day | None = optional("Installed on")
    removed: Annotated[Day, not_before("installed", "it was installed")] | None = optional(
        "Last day in use", "Enter it to retire the meter."
    )
    max_error: Loss | None = optional(
        "Maximum permissible error",
        "From its specification. With this, it needs calibrations for all of its days.",
        unit=PERCENT,
        usual_fraction=0.1,
        headings="maximum error",
        example="0.02",
    )
    calibrations: list[Calibration] = []
    sources: Sources = {}

    @property
    def in_place(self) -> Span:
        return Span.between(self.installed, self.removed)

    def uncalibrated(self, days: Span) -> list[Span]:
        return days.without(calibration.span for calibration in self.calibrations)

    @property
    def counts(self) -> Span:
        return self.in_place
