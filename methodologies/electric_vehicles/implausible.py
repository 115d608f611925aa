"""The consumptions of vehicle groups and plans that no real vehicle has, under either version."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from methodologies.common.data_review.implausible import (
    ImplausibleValue,
    consumption_test,
    doubt_quantities,
    fuel_named,
)
from methodologies.common.inputs.records import Record
from methodologies.common.inputs.supplies import Fuel
from methodologies.factors.ranges import Range

_BASELINE_FUEL = {
    "baseline.consumption": "baseline consumption",
    "baseline.measurements": "measured consumption",
    "baseline.models": "model's consumption",
    "baseline.control_group": "control group's consumption",
}


def implausible_consumptions(
    consumptions: Mapping[str, Range], electric: Range, hybrid: Range, project: Any
) -> Iterator[ImplausibleValue]:
    """Yield the implausible consumptions. A key that the project's version does not have is passed over.

    `consumptions` has a baseline vehicle's usual range for each unit of service. `electric` and `hybrid` are the
    shares of that which the project's vehicles need.
    """

    def doubt(
        record: Record, key: str, what: str, fuel: Fuel | None, share: Range | None
    ) -> Iterator[ImplausibleValue]:
        for usual in consumptions.values():  # each test passes a value that is per another unit of service
            yield from doubt_quantities(
                record, key, what, consumption_test(fuel, usual.times(share) if share else usual)
            )

    for group in project.vehicle_groups:
        for key, what in _BASELINE_FUEL.items():
            yield from doubt(group, key, what, project.fuel[group.baseline.fuel], None)
        yield from doubt(group, "baseline.electricity", "baseline's electricity use", None, replace(electric, low=0))
        yield from doubt(group, "vehicle.electricity", "urban electricity use", None, electric)
        if hybrid_fuel := getattr(getattr(group, "vehicle", None), "fuel", None):
            yield from doubt(group, "vehicle.consumption", "urban fuel use", project.fuel[hybrid_fuel], hybrid)
    for plan in project.planned_vehicles:
        fuel = fuel_named(project, plan.baseline_fuel)
        yield from doubt(plan, "baseline_consumption", "baseline consumption", fuel, None)
        yield from doubt(plan, "electricity", "electricity use", None, electric)
        yield from doubt(plan, "consumption", "hybrid's fuel use", fuel, hybrid)
