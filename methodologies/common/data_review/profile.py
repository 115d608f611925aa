"""The settings that a methodology declares for the data review, whose tests are independent of any methodology."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from methodologies.common.data_review.implausible import ImplausibleValue
from methodologies.common.inputs.readings import Measure
from methodologies.common.year import Year
from methodologies.factors.ranges import Range, Tolerances


@dataclass(frozen=True, eq=False)
class UsualRanges:
    """The plausible values for one kind of asset, such as an LNG bus.

    Parts that share one `UsualRanges` object count as the same kind, and are compared with each other.
    """

    kind: str  # for sentences, such as "an LNG bus"
    energy_share: Range  # the project's energy over the baseline's
    far_below: float  # the energy share below which the warning always has the code `data.implausible`
    electric_worth: float = 1  # how many GJ of fuel one GJ of electricity replaces
    carrier_share: Range | None = None  # like `energy_share`, but for electricity alone and for fuel alone
    daily_distance: Range | None = None
    consumption: Range | None = None  # the baseline's energy for a unit of activity
    efficiency: Range | None = None  # the activity over the energy, where the activity is energy too
    tank: float = 0  # the most kilometres that one fill or charge lasts; 0 for a stationary asset


@dataclass(frozen=True)
class EnergyGroup:
    """A group of energies that are tested as a sum, because one can replace another."""

    measures: tuple[Measure, ...]
    tolerances: Tolerances


def _no_factor(year: Year[Any], part: Any, measure: Measure) -> float:
    return math.nan


def _no_values(project: Any) -> Iterable[ImplausibleValue]:
    return ()


@dataclass(frozen=True)
class ReviewProfile:
    """A methodology's settings for the data review: which measures are activity and energy, and what is plausible.

    Assets in the same `Operation` (one route, group, process or building) are compared with each other.
    """

    activity: Measure | None  # None where an asset's activity is its days
    energies: tuple[EnergyGroup, ...]
    # Gives the ranges of a route, group, process or building.
    ranges: Callable[[Year[Any], Any], UsualRanges]
    # Gives the tonnes of CO2 in a GJ of a part's electricity or biomass. Fuels have factors of their own.
    emission_factor: Callable[[Year[Any], Any, Measure], float] = _no_factor
    # Whether a fuel's `deliveries` list all that was bought, so that the readings can be checked against them.
    has_invoices: bool = False
    # Gives a project's implausible values among the methodology's own inputs. Fuels and grids are tested for all.
    implausible_values: Callable[[Any], Iterable[ImplausibleValue]] = _no_values

    @property
    def measures(self) -> list[Measure]:
        return [measure for group in self.energies for measure in group.measures]
