"""The power plants behind a grid, and how its factor is calculated from them."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from methodologies.common.inputs.base import EntryInput, Input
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
from methodologies.common.inputs.provenance import Evidence, files_of_evidence
from methodologies.common.inputs.specs import PERCENT, Fieldset, ShowWhen, Step, optional, required
from methodologies.trace.quantities import Quantity
from methodologies.trace.units import ENERGY, MASS

Generation = Annotated[Quantity, Measured((ENERGY,), "3035.55 GWh")]
Emitted = Annotated[Quantity, Measured((MASS,), "302737.5 t", gas="CO2")]
_FuelId = Annotated[Id, id_in("fuels")]


class Generator(EntryInput):
    """One year's generation and emissions of a power plant or of one of its units."""

    step = Step.FACTORS
    copied = ("grid", "year")
    fieldsets = (
        Fieldset(
            "Emissions",
            ("co2", "fuels", "efficiency", "main_fuel"),
            "The first that is stated counts: its CO₂, its fuels or its efficiency. Fuels take IPCC's lower bounds, "
            "unless they have values.",
        ),
    )

    name: Name = required("Plant", headings="property name, description, station")
    year: CalendarYear = required(
        "Year of the data", "A fiscal year counts as the one in which it starts.", example="2020"
    )
    generation: Generation = required("Net generation", headings="output")
    co2: Emitted | None = optional("CO₂", "For a plant that burns nothing, 0.", headings="emissions")
    fuels: dict[_FuelId, FuelQuantity] = optional("Fuels", default={}, item="Fuel {}")
    efficiency: Annotated[Number, Field(ge=0.01, le=1)] | None = optional("Net efficiency", unit=PERCENT)
    main_fuel: _FuelId | None = optional("Main fuel", "The one that the efficiency refers to.")
    evidence: Evidence = files_of_evidence()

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
    """A calculated factor needs every plant of the grid for each year, and the simple operating margin five years."""

    list_display = ("name", "year", "generation", "co2", "must_run")

    must_run: Flag = required(
        "Low-cost or must-run", "Such as hydro, wind, solar and nuclear.", headings="low cost, lcmr"
    )


class PowerUnit(Generator):
    """The build margin needs the newest units: at least five, and enough for 20% of the generation."""

    list_display = ("name", "number", "commissioned", "year", "generation")

    number: Name | None = optional("Unit number", "Within its plant.", headings="unit no, unit")
    commissioned: Day = required("Commissioned on", headings="commissioning, cod, comm")
    cdm: Flag | None = optional("It is a registered CDM project", headings="registered under the cdm")

    @property
    def is_built(self) -> bool:
        """Return whether the unit was commissioned in time to have generated in `year`.

        The next calendar year still counts, because `year` may be a fiscal year that runs into it.
        """
        return self.commissioned.year <= self.year + 1

    @property
    def title(self) -> str:
        return f"{self.name}, unit {self.number}" if self.number else self.name


_WITH_A_METHOD = ShowWhen("method", ("combined_margin", "weighted_average"))


class SystemLoad(Input):
    """The lowest and the highest load of a grid in one year."""

    year: CalendarYear = required("Year")
    lowest: Annotated[Number, Field(ge=0, le=10**8)] = required("Lowest load", unit="MW")
    highest: Annotated[Number, Field(gt=0, le=10**8)] = required("Highest load", unit="MW")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        refuse({("lowest",): "Cannot be above the highest load."} if self.lowest > self.highest else {})
        return self


class GridCalculation(Input):
    """How a grid's factor is calculated from its power plants and units."""

    method: Literal["combined_margin", "weighted_average"] = required(
        "Method",
        options={"combined_margin": "Combined margin", "weighted_average": "Weighted average of all plants"},
        empty="It is not calculated",
    )
    operating_margin: Literal["simple", "simple_adjusted", "average"] | None = optional(
        "Operating margin", empty="Not stated: simple", when=ShowWhen("method", ("combined_margin",))
    )
    data_year: CalendarYear | None = optional(
        "Last year of the data",
        "It fixes the factor in advance, from three years. Leave it empty to update the factor yearly.",
        when=_WITH_A_METHOD,
    )
    lag: Annotated[Whole, Field(ge=0, le=2)] | None = optional(
        "Age of the yearly data", "From 0 to 2.", unit="years", when=_WITH_A_METHOD
    )
    hours_share: Share | None = optional(
        "λ", "Unless stated, TOOL07's default.", unit=PERCENT, when=ShowWhen("operating_margin", ("simple_adjusted",))
    )
    loads: list[SystemLoad] = optional(
        "System load",
        "The default λ is allowed only if the lowest load is at least a third of the highest, in each year of data.",
        default=[],
        item="in row {}",
        when=ShowWhen("operating_margin", ("simple_adjusted",)),
    )

    @field_validator("loads")
    @classmethod
    def _each_year_once(cls, loads: list[SystemLoad]) -> list[SystemLoad]:
        last_row = {load.year: position for position, load in enumerate(loads)}
        repeated = (position for position, load in enumerate(loads) if last_row[load.year] != position)
        refuse({(position, "year"): "A later row has this year too." for position in repeated})
        return loads

    @model_validator(mode="after")
    def _all_counts(self) -> Self:
        unused = {
            "operating_margin": self.method != "combined_margin" and "Only the combined margin has one.",
            "lag": self.data_year and "A factor that is fixed in advance has none.",
            "hours_share": self.operating_margin != "simple_adjusted" and "Only the simple adjusted margin has one.",
        }
        refuse({(key,): str(why) for key, why in unused.items() if why and getattr(self, key) is not None})
        return self
