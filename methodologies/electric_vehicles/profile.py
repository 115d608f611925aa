"""What the data review needs to know about electric and hybrid vehicles."""

from dataclasses import replace
from functools import cache, partial

from methodologies.common.data_review.profile import EnergyGroup, ReviewProfile, UsualRanges
from methodologies.common.inputs.readings import Measure
from methodologies.common.year import Year
from methodologies.electric_vehicles.implausible import implausible_consumptions
from methodologies.electric_vehicles.inputs import VehicleGroup, VehicleProject, service_unit
from methodologies.factors.ranges import tolerances, usual_range

LEAST_PLAUSIBLE_SHARE = {"hybrid": 1 / 3, "electric": 1 / 10}
TOLERANCES = tolerances("vehicles")
CONSUMPTIONS = {
    "km": usual_range("vehicle_consumption"),
    "pkm": usual_range("passenger_consumption"),
    "tkm": usual_range("freight_consumption"),
}
ELECTRIC = UsualRanges(
    "an electric vehicle",
    energy_share=usual_range("electric_share"),
    far_below=LEAST_PLAUSIBLE_SHARE["electric"],
    daily_distance=usual_range("daily_distance"),
    tank=500,
)
LIGHT = replace(
    ELECTRIC,
    kind="an electric two- or three-wheeler",
    energy_share=usual_range("light_electric_share"),
    daily_distance=usual_range("light_daily_distance"),
    tank=150,
)
HEAVY = replace(ELECTRIC, kind="an electric bus or lorry", energy_share=usual_range("heavy_electric_share"))
HYBRID = replace(
    ELECTRIC,
    kind="a hybrid",
    energy_share=usual_range("hybrid_share"),
    far_below=LEAST_PLAUSIBLE_SHARE["hybrid"],
    electric_worth=3,
    tank=900,
)
# The baseline's MJ per km that separate two- and three-wheelers from cars, and vans from buses and lorries.
_LIGHTEST_CAR, _HEAVIEST_VAN = 1.4, 7


@cache
def _per_service(ranges: UsualRanges, service: str) -> UsualRanges:
    return replace(ranges, consumption=CONSUMPTIONS[service])


def ranges_for(service: str, baseline_energy: float, *, is_hybrid: bool) -> UsualRanges:
    """Choose the data review's plausible ranges: for hybrids, or for light, ordinary or heavy electric vehicles.

    `baseline_energy` is the MJ that the baseline vehicle uses per unit of `service` ("km", "pkm" or "tkm").
    It decides whether an electric vehicle is light or heavy, but only if the unit is "km".
    """
    ranges = ELECTRIC
    if is_hybrid:
        ranges = HYBRID
    elif service == "km" and baseline_energy < _LIGHTEST_CAR:
        ranges = LIGHT
    elif service == "km" and baseline_energy > _HEAVIEST_VAN:
        ranges = HEAVY
    return _per_service(ranges, service)


def _ranges(year: Year[VehicleProject], group: VehicleGroup) -> UsualRanges:
    service = service_unit(group.baseline.consumption).name
    stated = group.stated("baseline.consumption", "SFC_BL", "Baseline fuel", group.baseline.consumption)
    energy = year.fuel(group.baseline.fuel).energy(year.place, stated).to(f"MJ/{service}")
    return ranges_for(service, energy, is_hybrid=group.kind == "hybrid")


PROFILE = ReviewProfile(
    activity=Measure.SERVICE,
    energies=(EnergyGroup((Measure.ELECTRICITY, Measure.FUEL), TOLERANCES),),
    ranges=_ranges,
    emission_factor=lambda year, group, measure: year.grid_factor(group.grid).to("t/GJ"),
    implausible_values=partial(
        implausible_consumptions,
        CONSUMPTIONS,
        replace(ELECTRIC.energy_share, low=LIGHT.energy_share.low, high=HEAVY.energy_share.high),
        HYBRID.energy_share,
    ),
)
