"""What a methodology declares for the data review. The tests themselves know no methodology."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from methodologies.common.inputs.readings import Measure
from methodologies.common.year import Year
from methodologies.factors.ranges import Range, Tolerances


@dataclass(frozen=True, eq=False)
class UsualRanges:
    """What is usual for one kind of asset. Routes, groups and buildings with the same ranges are peers."""

    kind: str  # for sentences, such as "an LNG bus"
    energy_share: Range  # the project's energy over the baseline's
    far_below: float  # the share under which the warning always has the code `data.implausible`
    electric_worth: float = 1  # how many times electricity counts, where it can take the place of fuel
    carrier_share: Range | None = None  # of electricity and of heat, each by itself
    daily_distance: Range | None = None
    consumption: Range | None = None  # the baseline's energy for a unit of activity
    efficiency: Range | None = None  # the activity over the energy, where the activity is energy too
    tank: float = 0  # how many kilometres one fill or charge lasts at most; 0 for what does not move


@dataclass(frozen=True)
class EnergyGroup:
    """Energies whose sum is tested, because one can stand in for another."""

    measures: tuple[Measure, ...]
    tolerances: Tolerances


def _no_factor(year: Year[Any], part: Any, measure: Measure) -> float:
    return math.nan


@dataclass(frozen=True)
class ReviewProfile:
    """A methodology's activity, energies and ranges. Its peers are the assets of each `Operation`."""

    activity: Measure | None  # None where an asset's activity is its days
    energies: tuple[EnergyGroup, ...]
    # Gives the ranges of a route, group, process or building.
    ranges: Callable[[Year[Any], Any], UsualRanges]
    # Gives the tonnes of CO2 in a GJ of a part's electricity or biomass. Fuels have factors of their own.
    emission_factor: Callable[[Year[Any], Any, Measure], float] = _no_factor
    # Whether the deliveries of a gas are the invoices for all that the assets use.
    has_invoices: bool = False

    @property
    def measures(self) -> list[Measure]:
        return [measure for group in self.energies for measure in group.measures]
