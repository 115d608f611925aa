"""The consumptions of routes and plans that no real bus has."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial

from methodologies.common.data_review.implausible import (
    ImplausibleValue,
    RangeTest,
    consumption_test,
    doubt_quantities,
    fuel_named,
)
from methodologies.common.data_review.profile import UsualRanges
from methodologies.common.fuels.ranges import ValueOutOfRange
from methodologies.lng_buses.inputs import BusProject, EarlierRoute
from methodologies.trace.quantities import Quantity
from methodologies.trace.units import unit


def implausible_consumptions(bus: UsualRanges, project: BusProject) -> Iterator[ImplausibleValue]:
    assert bus.consumption
    for route in project.routes:
        test = consumption_test(project.fuel[route.baseline_fuel], bus.consumption)
        yield from doubt_quantities(route, "sfc.identified", "baseline consumption", test)
        yield from doubt_quantities(route, "sfc.control_group", "control group's consumption", test)
        for at, earlier in enumerate(route.sfc.top_routes.routes if route.sfc.top_routes else ()):
            key, what = f"sfc.top_routes.routes.{at}.fuel", f"fuel of earlier route {at + 1}"
            yield from doubt_quantities(route, key, what, partial(_test_total, test, earlier))
    for plan in project.planned_buses:
        test = consumption_test(fuel_named(project, plan.baseline_fuel), bus.consumption)
        yield from doubt_quantities(plan, "baseline_consumption", "baseline consumption", test)
        test = consumption_test(fuel_named(project, plan.fuel), bus.consumption.times(bus.energy_share))
        yield from doubt_quantities(plan, "consumption", "LNG consumption", test)


def _test_total(test: RangeTest, route: EarlierRoute, fuel: Quantity) -> ValueOutOfRange | None:
    """Test the fuel of an earlier route by the consumption that it gives over the route's distance."""
    per_100_km = Quantity(fuel.amount / Decimal(route.distance.to(unit("100km"))), unit(f"{fuel.unit}/100km"))
    if doubted := test(per_100_km):
        return doubted._replace(usual=f"{doubted.usual}: over its distance, it comes to {doubted.seen}")
    return None
