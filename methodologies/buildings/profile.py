"""What the data review needs to know about buildings."""

from collections.abc import Iterator

from methodologies.buildings.doubts import NEW_STOVES, OLD_STOVES
from methodologies.buildings.energy import EMISSIONS, ENERGIES, EnergyUse, assess
from methodologies.buildings.inputs import Building, BuildingProject
from methodologies.common.data_review.implausible import ImplausibleValue, doubt_shares
from methodologies.common.data_review.profile import EnergyGroup, ReviewProfile, UsualRanges
from methodologies.common.inputs.readings import ELECTRIC, Measure
from methodologies.common.year import Year
from methodologies.factors.ranges import tolerances, usual_range
from methodologies.trace.figures import Counted
from methodologies.trace.units import unit

LEAST_PLAUSIBLE_SHARE = 2 / 5
ELECTRICITY_TOLERANCES = tolerances("building_electricity")
HEAT_TOLERANCES = tolerances("building_heat")
BUILDING = UsualRanges(
    "an efficient building",
    energy_share=usual_range("building_share"),
    far_below=LEAST_PLAUSIBLE_SHARE,
    electric_worth=3,  # as in a heat pump
    carrier_share=usual_range("building_carrier_share"),
)


def emission_factor(year: Year[BuildingProject], building: Building, measure: Measure) -> float:
    """Return the tonnes of CO2 in a GJ of the building's electricity or biomass, by the methodology's own equations."""
    is_electricity = measure in ELECTRIC
    one = year.place.figure("one", "X", "One", 1.0, unit("MWh" if is_electricity else "t"), Counted(""))
    side = assess(
        year, building, year.place, EnergyUse(electricity=one) if is_electricity else EnergyUse(biomass=one), "", ""
    )
    return side.of(*EMISSIONS)[0].to("t") / side.of(*ENERGIES)[0].to("GJ")


def _implausible_stoves(project: BuildingProject) -> Iterator[ImplausibleValue]:
    for building in project.buildings:
        if building.stoves and building.stoves.method == "efficiency":
            yield from doubt_shares(building, "stoves.old", "efficiency of the old stoves", OLD_STOVES)
            for year in building.stoves.years:
                what = f"efficiency of the new stoves in {year}"
                yield from doubt_shares(building, f"stoves.years.{year}.new", what, NEW_STOVES)


PROFILE = ReviewProfile(
    activity=None,
    energies=(
        EnergyGroup(ELECTRIC, ELECTRICITY_TOLERANCES),
        EnergyGroup((Measure.FUEL, Measure.BIOMASS), HEAT_TOLERANCES),
    ),
    ranges=lambda year, building: BUILDING,
    emission_factor=emission_factor,
    implausible_values=_implausible_stoves,
)
