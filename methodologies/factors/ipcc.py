"""Fuel defaults from the 2006 IPCC Guidelines, Volume 2, Tables 1.2 and 1.4, and the types that have none."""

import csv
from dataclasses import dataclass
from enum import StrEnum
from importlib.resources import files

from methodologies.factors.constants import PUBLISHED
from methodologies.trace.figures import Figure, Published
from methodologies.trace.sources import Citation
from methodologies.trace.units import unit


class Estimate(StrEnum):
    """A column of an IPCC table: the default value, or its lower or upper bound."""

    DEFAULT = "default"
    LOWER = "lower bound"
    UPPER = "upper bound"


@dataclass(frozen=True)
class Property:
    """A property that IPCC gives for every fuel, such as the calorific value. `name` is its key in a project file."""

    name: str
    symbol: str
    label: str
    unit: str
    table: str


CALORIFIC_VALUE = Property("ncv", "NCV", "Net calorific value", "GJ/t", "1.2")
CO2_FACTOR = Property("ef", "EF_CO2", "CO₂ factor", "t/TJ", "1.4")


@dataclass(frozen=True, eq=False)
class FuelType:
    id: str
    name: str
    family: str
    values: dict[Property, dict[Estimate, float]]
    bounds_checked: bool

    def figure(self, of: Property, estimate: Estimate) -> Figure:
        citation = Citation(f"2006 IPCC Guidelines, Vol. 2, Table {of.table}, {estimate}")
        return PUBLISHED.at("ipcc", self.id, self.name).figure(
            f"{of.name}_{estimate.name.lower()}",
            of.symbol,
            f"{of.label}, IPCC {estimate}",
            self.values[of][estimate],
            unit(of.unit),
            Published(citation),
        )


def _read(row: dict[str, str]) -> FuelType:
    def estimates(*columns: str, divisor: int = 1) -> dict[Estimate, float]:
        return {estimate: float(row[column]) / divisor for estimate, column in zip(Estimate, columns, strict=True)}

    values = {
        CALORIFIC_VALUE: estimates("ncv_gj_per_t", "ncv_lower", "ncv_upper"),
        CO2_FACTOR: estimates("co2_kg_per_tj", "co2_lower", "co2_upper", divisor=1000),
    }
    return FuelType(row["type"], row["name"], row["family"], values, row["bounds_checked"] == "yes")


_TABLE = files(__package__).joinpath("ipcc_2006_fuels.csv").read_text(encoding="utf-8")
FUEL_TYPES = {row["type"]: _read(row) for row in csv.DictReader(_TABLE.splitlines())}
# Heat and cooling that are bought are entered like fuels. IPCC has no values for them.
DISTRICT_TYPES = {
    "district_heat": FuelType("district_heat", "District heat", "district", {}, bounds_checked=False),
    "district_cooling": FuelType("district_cooling", "District cooling", "district", {}, bounds_checked=False),
}
ALL_TYPES = FUEL_TYPES | DISTRICT_TYPES
