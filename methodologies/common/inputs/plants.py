"""The power plants behind a grid, and how its factor is calculated from them."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from methodologies.common.inputs.base import Input
from methodologies.common.inputs.fields import (
    CalendarYear,
    Day,
    Flag,
    FuelQuantity,
    Id,
    Location,
    Measured,
    Name,
    Number,
    Share,
    Whole,
    id_in,
    refuse,
)
from methodologies.common.inputs.provenance import Evidence
from methodologies.trace.quantities import Quantity
from methodologies.trace.units import ENERGY, MASS

Generation = Annotated[Quantity, Measured((ENERGY,), "3035.55 GWh")]
Emitted = Annotated[Quantity, Measured((MASS,), "302737.5 t", gas="CO2")]
_FuelId = Annotated[Id, id_in("fuels")]


class Generator(Input):
    """One year of it. Its emissions are its `co2`, else from its `fuels`, else from its `efficiency`."""

    name: Name
    year: CalendarYear = Field(description="Of its data. A fiscal year counts as the one in which it starts.")
    generation: Generation = Field(description="Net, in that year.")
    co2: Emitted | None = None
    fuels: dict[_FuelId, FuelQuantity] = {}
    efficiency: Annotated[Number, Field(ge=0.01, le=1)] | None = Field(None, description="Net, as a fraction.")
    main_fuel: _FuelId | None = Field(None, description="The one that its efficiency is of.")
    evidence: Evidence = []

    @model_validator(mode="after")
    def _has_emissions(self) -> Self:
        faults: dict[Location, str] = {}
        if self.efficiency and not self.main_fuel:
            faults[("main_fuel",)] = "An efficiency needs its fuel."
        if not (self.co2 or self.fuels or self.efficiency):
            faults[("co2",)] = "Give its CO₂, its fuels or its efficiency. For a plant that burns nothing, give 0 t."
        refuse(faults)
        return self

    @property
    def title(self) -> str:
        return self.name


class PowerPlant(Generator):
    must_run: Flag = Field(description="It is a low-cost or must-run plant, such as hydro, wind or nuclear.")


class PowerUnit(Generator):
    """One of the newest, for the build margin. Its generation is inside its plant's too."""

    number: Name | None = Field(None, description="Within its plant.")
    commissioned: Day
    cdm: Flag | None = Field(None, description="It is a registered CDM project.")

    @property
    def is_built(self) -> bool:
        """By the end of its data's year, which may be a fiscal one."""
        return self.commissioned.year <= self.year + 1

    @property
    def title(self) -> str:
        return f"{self.name}, unit {self.number}" if self.number else self.name


class GridCalculation(Input):
    method: Literal["combined_margin", "weighted_average"]
    operating_margin: Literal["simple", "simple_adjusted", "average"] | None = Field(
        None, description="Simple, unless stated."
    )
    data_year: CalendarYear | None = Field(
        None,
        description="Fixes the factor in advance, from this year and the two before. Else it is yearly.",
    )
    lag: Annotated[Whole, Field(ge=0, le=2)] | None = Field(
        None, description="Of a yearly factor: by how many years its data is older."
    )
    hours_share: Share | None = Field(
        None, description="λ, of the simple adjusted margin; TOOL07's default unless stated."
    )

    @model_validator(mode="after")
    def _all_counts(self) -> Self:
        unused = {
            "operating_margin": self.method != "combined_margin" and "Only the combined margin has one.",
            "lag": self.data_year and "A factor that is fixed in advance has none.",
            "hours_share": self.operating_margin != "simple_adjusted" and "Only the simple adjusted margin has one.",
        }
        refuse({(key,): str(why) for key, why in unused.items() if why and getattr(self, key) is not None})
        return self
