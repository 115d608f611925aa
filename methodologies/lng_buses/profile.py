"""What the data review needs to know about buses."""

from functools import partial

from methodologies.common.data_review.profile import EnergyGroup, ReviewProfile, UsualRanges
from methodologies.common.inputs.readings import Measure
from methodologies.factors.ranges import tolerances, usual_range
from methodologies.lng_buses.implausible import implausible_consumptions

LEAST_PLAUSIBLE_SHARE = 1 / 2
TOLERANCES = tolerances("buses")
BUS = UsualRanges(
    "an LNG bus",
    energy_share=usual_range("bus_energy_share"),
    far_below=LEAST_PLAUSIBLE_SHARE,
    daily_distance=usual_range("bus_daily_distance"),
    consumption=usual_range("bus_consumption"),
    tank=700,
)
PROFILE = ReviewProfile(
    activity=Measure.DISTANCE,
    energies=(EnergyGroup((Measure.FUEL,), TOLERANCES),),
    ranges=lambda year, route: BUS,
    has_invoices=True,
    implausible_values=partial(implausible_consumptions, BUS),
)
