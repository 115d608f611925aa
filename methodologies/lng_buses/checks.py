"""Checks that a bus qualifies for the routes that it serves, and the warning about IPCC's default values for LNG."""

from collections.abc import Sequence

from methodologies.common.checks import MISSING, digest, error, warning
from methodologies.common.days import Span
from methodologies.common.fuels.use import FuelUse
from methodologies.common.year import Year
from methodologies.factors.constants import constant
from methodologies.factors.ipcc import CALORIFIC_VALUE, CO2_FACTOR
from methodologies.lng_buses.inputs import BaselineBus, Bus, BusProject, Route
from methodologies.lng_buses.lifetime import require_lifetime
from methodologies.trace.arithmetic import exceeds
from methodologies.trace.titles import with_noun
from methodologies.trace.units import ENERGY
from methodologies.trace.wording import write_day, write_list, write_percent, write_quantity

VARIATION = constant("comparable_variation")

NOT_COMPARABLE = error(
    "bus.comparable",
    "Bus is not comparable",
    "A bus differs from the baseline bus of a route that it serves by more than 10% in capacity or power, or lacks "
    "the air conditioning that it had (para 2(f)).",
)
EARLY_CHANGE = warning(
    "bus.route_change",
    "Route change before the bus's service",
    "A bus changes route before its first day in service, so it never counts on its first route.",
)
DEFAULT_LNG = warning(
    "lng.default",
    "LNG values are IPCC's lower bounds",
    "The text's default for the project's LNG favours the claim. The warning says what the upper bounds would cost.",
)


def differences(bus: Bus | BaselineBus, baseline: BaselineBus) -> dict[str, str]:
    """Return the reasons why `bus` is not comparable with the baseline bus, as a message for each field at fault.

    `capacity` and `power` may differ by up to 10%. If the baseline bus has air conditioning, `bus` must have it too.
    """
    reasons = {}
    for field, ratio, value, reference in (
        ("capacity", bus.capacity / baseline.capacity, bus.capacity, baseline.capacity),
        ("power", bus.power.to(baseline.power.unit) / float(baseline.power.amount), bus.power, baseline.power),
    ):
        if exceeds(abs(ratio - 1), VARIATION.value):
            side = "above" if ratio > 1 else "below"
            reasons[field] = f"its {field} of {value} is {write_percent(abs(ratio - 1))} {side} that bus's {reference}"
    if baseline.air_conditioned and not bus.air_conditioned:
        reasons["air_conditioned"] = "it lacks that bus's air conditioning"
    return reasons


def check_bus_on_route(year: Year[BusProject], bus: Bus, route: Route, window: Span) -> None:
    if reasons := differences(bus, route.baseline_bus):
        year.checks.add(
            NOT_COMPARABLE,
            f"{bus.title} is not comparable with the baseline bus of {route.title} {window.during}: "
            f"{write_list(list(reasons.values()))}. Correct the specification, or take the bus out of the project.",
            bus.address(next(iter(reasons))),
            window,
        )
    if route.kind == "existing":
        require_lifetime(year)
        if bus.replaced_bus_age is None:
            year.checks.add(
                MISSING,
                f"{bus.title} is on the existing {route.title} {window.during}. "
                "Enter the age of the bus that it replaced.",
                bus.address("replaced_bus_age"),
                window,
            )


def check_route_changes(year: Year[BusProject], bus: Bus) -> None:
    for position, change in enumerate(bus.route_changes):
        if change.date < bus.in_service:
            year.checks.add(
                EARLY_CHANGE,
                f"{bus.title} moves to {with_noun('route', change.route)} on {write_day(change.date)}, "
                f"before its first day in service, {write_day(bus.in_service)}. "
                "Correct the date, or say why it is right.",
                bus.address(f"route_changes.{position}.date"),
            )


def uses_defaults(use: FuelUse) -> bool:
    by_amount = any(quantity.unit.dimension != ENERGY for quantity in use.quantities)
    return use.values.from_ipcc(CO2_FACTOR) or (by_amount and use.values.from_ipcc(CALORIFIC_VALUE))


def check_default_lng(year: Year[BusProject], uses: Sequence[FuelUse]) -> None:
    for fuel in year.project.fuels:
        on_defaults = [use for use in uses if use.values.fuel is fuel and uses_defaults(use)]
        cost = sum(use.at_upper_bounds().emissions().value - use.emissions().value for use in on_defaults)
        if cost > 0:
            year.checks.add(
                DEFAULT_LNG,
                f"{fuel.title} takes IPCC's lower bounds {year.span.during}, which favour the claim: the upper bounds "
                f"would add {write_quantity(cost, 't', 3)} to the project emissions. Enter the supplier's values, "
                "or say why there are none.",
                fuel.address("deliveries"),
                year.span,
                stake=cost,
                figures=(digest(DEFAULT_LNG.code, fuel.first_id, year.number),),  # an answer outlasts a new `cost`
            )
