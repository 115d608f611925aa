"""A reading, as a project file or a partner system writes it."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated, Any, ClassVar, Self

from pydantic import (
    Field,
    GetPydanticSchema,
    ValidationInfo,
    WithJsonSchema,
    field_validator,
    model_validator,
)
from pydantic_core import core_schema

from methodologies.common.days import Span
from methodologies.common.inputs.base import Input
from methodologies.common.inputs.fields import (
    AS_TEXT,
    FUEL_DIMENSIONS,
    Day,
    Id,
    Location,
    Measured,
    Prose,
    id_in,
    look_up,
    not_before,
    quantity_schema,
    refuse,
    shown,
)
from methodologies.common.inputs.provenance import Evidence
from methodologies.common.inputs.specs import never, optional
from methodologies.common.inputs.supplies import FuelId
from methodologies.factors.warming import BLENDS, gas_named
from methodologies.trace import units
from methodologies.trace.quantities import Quantity
from methodologies.trace.wording import write_list


class Measure(StrEnum):
    DISTANCE = "distance"
    ODOMETER = "odometer"
    SERVICE = "service"
    OUTPUT = "output"
    ELECTRICITY = "electricity"
    GENERATION = "generation"  # electricity that is made on the site without fuel, and used there
    FUEL = "fuel"
    BIOMASS = "biomass"
    REFRIGERANT = "refrigerant"
    LEAKAGE = "leakage"


TRAVEL = (Measure.DISTANCE, Measure.ODOMETER, Measure.SERVICE)
EARNING = (*TRAVEL, Measure.OUTPUT)  # the measures for which a baseline is credited
ELECTRIC = (Measure.ELECTRICITY, Measure.GENERATION)
SERVICE_DIMENSIONS = (units.DISTANCE, units.PASSENGER_DISTANCE, units.FREIGHT_DISTANCE)
QUANTITIES = {
    Measure.DISTANCE: Measured((units.DISTANCE,), "61000 km"),
    Measure.ODOMETER: Measured((units.DISTANCE,), "61000 km"),
    Measure.SERVICE: Measured(SERVICE_DIMENSIONS, "61000 km"),
    Measure.OUTPUT: Measured((*FUEL_DIMENSIONS, units.COUNT), "6700 GJ"),
    Measure.ELECTRICITY: Measured((units.ENERGY,), "4200 kWh"),
    Measure.GENERATION: Measured((units.ENERGY,), "1300 kWh"),
    Measure.FUEL: Measured(FUEL_DIMENSIONS, "18.9 t"),
    Measure.BIOMASS: Measured((units.MASS,), "58.5 t"),
    Measure.REFRIGERANT: Measured((units.MASS,), "18 kg"),
    Measure.LEAKAGE: Measured((units.MASS,), "12.5 t", gas="CO2"),
}
_ANY_QUANTITY = Measured(tuple({of: None for kind in QUANTITIES.values() for of in kind.of}), "61000 km", gas="CO2")


@dataclass(frozen=True)
class ReadFor:
    """What a measure's readings may belong to: an asset from one of `sections` or, if `whole`, the whole project."""

    sections: tuple[str, ...] = ()
    whole: bool = False


def _read_quantity(value: object, info: ValidationInfo) -> Quantity:
    return QUANTITIES.get(info.data.get("measure", ""), _ANY_QUANTITY).read(value)


ReadQuantity = Annotated[
    Quantity,
    GetPydanticSchema(lambda *_: core_schema.with_info_plain_validator_function(_read_quantity, serialization=AS_TEXT)),
    WithJsonSchema(quantity_schema("A number with a unit that fits the measure.")),
]


class Reading(Input):
    """An event, with a `date`, or an interval, with `start` and `end`, which is spread evenly over its days."""

    measures: ClassVar[Mapping[Measure, ReadFor]] = {Measure.LEAKAGE: ReadFor(whole=True)}

    measure: Measure
    asset: Id | None = Field(None, validate_default=True)
    date: Day | None = None
    start: Day | None = None
    end: Annotated[Day, not_before("start", "the start")] | None = None
    quantity: ReadQuantity
    fuel: FuelId | None = Field(None, validate_default=True)
    gas: Id | None = Field(None, validate_default=True, description="Such as HFC-134a or R-410A.")
    route: Annotated[Id, id_in("routes")] | None = optional("Route", applies=never)
    product: Id | None = Field(
        None, description="What the output is, such as steam, where a process has several. Letter case is ignored."
    )
    meter: Annotated[Id, id_in("meters")] | None = None
    evidence: Evidence = []
    excluded: Annotated[Prose, Field(pattern=r"\S")] | None = Field(
        None, description="Why it is faulty. It then stays on record, and counts as if it had never been read."
    )
    estimated: Annotated[Prose, Field(pattern=r"\S")] | None = Field(
        None, description="Why it was not measured. It counts like any other, and is listed with its tonnes."
    )

    @field_validator("measure", mode="before")
    @classmethod
    def _of_this_methodology(cls, value: Any) -> Any:
        if not isinstance(value, str) or value not in cls.measures:
            known = write_list(list(cls.measures), "or")
            raise ValueError(f"{shown(value)} is not a measure of this methodology. Use {known}.")
        return value

    @field_validator("asset")
    @classmethod
    def _has_that_measure(cls, asset: str | None, info: ValidationInfo) -> str | None:
        measure = info.data.get("measure")
        if measure is None:
            return asset
        owners = cls.measures[measure]
        if asset is None:
            if not owners.whole:
                raise ValueError(f"A reading of {measure} needs an id from {write_list(owners.sections, 'or')}.")
        elif not owners.sections:
            raise ValueError(f"A reading of {measure} belongs to the whole project. Leave the asset out.")
        else:
            look_up(asset, info, *owners.sections)
        return asset

    @field_validator("fuel", "gas")
    @classmethod
    def _with_its_measure(cls, value: str | None, info: ValidationInfo) -> str | None:
        measure, key = info.data.get("measure"), info.field_name
        needed_by = Measure.FUEL if key == "fuel" else Measure.REFRIGERANT
        if measure is needed_by and value is None:
            raise ValueError(f"A reading of {measure} needs the key “{key}”.")
        if measure not in (None, needed_by) and value is not None:
            raise ValueError(f"Only a reading of {needed_by} has a {key}.")
        return value

    @field_validator("product")
    @classmethod
    def _of_an_output(cls, product: str | None, info: ValidationInfo) -> str | None:
        if product is None:
            return None
        if info.data.get("measure") not in (None, Measure.OUTPUT):
            raise ValueError("Only a reading of output has a product.")
        return " ".join(product.split())

    @field_validator("gas")
    @classmethod
    def _known_gas(cls, value: str | None) -> str | None:
        if value is None:
            return None
        if (gas := gas_named(value)) is None:
            raise ValueError(
                f"No warming potential is known for {shown(value)}. Name a gas that IPCC lists, such as HFC-134a, "
                f"or {write_list(list(BLENDS), 'or')}. Enter any other blend as its components, and any other gas "
                "as leakage in CO2e."
            )
        return gas

    @model_validator(mode="after")
    def _event_or_interval(self) -> Self:
        faults: dict[Location, str] = {}
        if self.date and (self.start or self.end):
            faults[("date",)] = "Give either a date, or a start and an end, but not both."
        elif not self.date and self.measure is Measure.ODOMETER:
            faults[("date",)] = "An odometer is read on one day: give a date, and no start or end."
        elif not (self.date or self.start or self.end):
            faults[("date",)] = "Give a date, or a start and an end."
        elif not self.date and not (self.start and self.end):
            faults[("end" if self.start else "start",)] = "An interval needs both a start and an end."
        refuse(faults)
        return self

    @property
    def span(self) -> Span:
        return Span.between(self.date or self.start, self.date or self.end)
