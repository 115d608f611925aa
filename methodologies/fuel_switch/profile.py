"""What the data review needs to know about boilers, kilns and generating units."""

from dataclasses import replace

from methodologies.common.data_review.profile import EnergyGroup, ReviewProfile, UsualRanges
from methodologies.common.inputs.readings import Measure
from methodologies.common.year import Year
from methodologies.factors.ranges import tolerances, usual_range
from methodologies.fuel_switch.inputs import Process, SwitchProject

LEAST_PLAUSIBLE_SHARE = 1 / 2
TOLERANCES = tolerances("processes")
PROCESS = UsualRanges(
    "a process that changes its fuel",
    energy_share=usual_range("process_share"),
    far_below=LEAST_PLAUSIBLE_SHARE,
    efficiency=usual_range("boiler_efficiency"),
)
AFTER_COAL = replace(PROCESS, energy_share=usual_range("coal_process_share"))


def _ranges(year: Year[SwitchProject], process: Process) -> UsualRanges:
    fuels = {account.stream.fuel for account in year.ledger.log(process, Measure.FUEL).accounts}
    return AFTER_COAL if any(year.project.fuel[fuel].ipcc.family == "coal" for fuel in fuels) else PROCESS


PROFILE = ReviewProfile(activity=Measure.OUTPUT, energies=(EnergyGroup((Measure.FUEL,), TOLERANCES),), ranges=_ranges)
