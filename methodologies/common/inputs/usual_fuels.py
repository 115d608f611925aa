"""The fuels that projects usually have, which a new project is offered so that nobody has to look them up."""

from dataclasses import dataclass, replace

from methodologies.trace.document import Json


@dataclass(frozen=True)
class UsualFuel:
    id: str
    type: str  # as in IPCC's tables
    label: str
    lng: bool = False
    ticked: bool = False  # whether nearly every project of the methodology has it

    def as_entry(self) -> Json:
        return {"id": self.id, "type": self.type} | ({"lng": True} if self.lng else {})

    def as_ticked(self) -> "UsualFuel":
        return replace(self, ticked=True)


DIESEL = UsualFuel("diesel", "diesel", "Diesel")
GASOLINE = UsualFuel("gasoline", "gasoline", "Gasoline (petrol)")
LNG = UsualFuel("LNG", "natural_gas", "LNG", lng=True)
NATURAL_GAS = UsualFuel("natural gas", "natural_gas", "Natural gas")
LPG = UsualFuel("LPG", "lpg", "LPG")
FUEL_OIL = UsualFuel("fuel oil", "residual_fuel_oil", "Heavy fuel oil")
COAL = UsualFuel("coal", "bituminous_coal", "Coal (bituminous)")

COMMON_FUELS = (NATURAL_GAS, FUEL_OIL, DIESEL, LPG, COAL)
