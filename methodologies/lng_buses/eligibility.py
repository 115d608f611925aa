"""Checks of those requirements of AMS-III.AY that can be judged from the project's data."""

from collections import defaultdict
from collections.abc import Iterator
from operator import itemgetter

from methodologies.common.days import Span
from methodologies.common.inputs.readings import Measure
from methodologies.common.inputs.records import readings_address
from methodologies.common.readings.expected import monitored
from methodologies.common.readings.ledger import Ledger
from methodologies.common.requirements.assessment import CalculatedProject, Observation, RequirementStatus
from methodologies.common.requirements.duties import identifier_faults
from methodologies.factors.constants import constant
from methodologies.lng_buses.checks import differences
from methodologies.lng_buses.cross_checks import some_buses
from methodologies.lng_buses.inputs import Bus, BusProject
from methodologies.trace.arithmetic import exceeds
from methodologies.trace.sources import Address
from methodologies.trace.titles import with_noun
from methodologies.trace.units import unit
from methodologies.trace.wording import write_count, write_day, write_list, write_percent

LARGEST_SHARE = constant("largest_market_share")
_NOT_LIQUID = ("ethane", "refinery_gas", "petroleum_coke", "bitumen", "paraffin_waxes")


def comparable_buses(facts: CalculatedProject[BusProject]) -> Iterator[Observation]:
    project = facts.project
    if not project.buses:
        yield Observation(RequirementStatus.OPEN, "There are no buses yet.", Address("buses"))
    for bus in project.buses:
        for route in dict.fromkeys(route for _, route in _service_of(bus, facts.ledger)):
            if reasons := differences(bus, project.route[route].baseline_bus):
                faults = write_list(list(reasons.values()))
                message = f"{bus.title} differs from the baseline bus of {with_noun('route', route)}: {faults}."
                yield Observation(RequirementStatus.UNMET, message, bus.address(next(iter(reasons))))


def _service_of(bus: Bus, ledger: Ledger) -> Iterator[tuple[Span, str]]:
    """Yield days on which a bus serves a route, with the route's id: its own routes, and any that a distance names."""
    yield from bus.own_routes(bus.counts).items()
    log = ledger.log(bus, Measure.ODOMETER if ledger.has_odometer(bus) else Measure.DISTANCE)
    for route, on_route in log.by(lambda stream: stream.route).items():
        # Asking for all days needs no daily totals, which would change the fingerprint.
        for total in on_route.touching(Span.between(None, None)) if route else ():
            if total.amount and (days := total.span & bus.counts):
                yield days, route


def _describe_type(bus: Bus) -> str:
    """Return the bus's type in words. Two buses are of one type if the words are the same."""
    cooled = "air conditioning" if bus.air_conditioned else "no air conditioning"
    return f"{bus.capacity} passengers, {round(bus.power.to(unit('kW')))} kW and {cooled}"


def one_type_at_a_time(facts: CalculatedProject[BusProject]) -> Iterator[Observation]:
    """Yield an observation for each route on which two types of bus serve on the same day, for the first such day."""
    on_route: defaultdict[str, list[tuple[Span, Bus]]] = defaultdict(list)
    for bus in facts.project.buses:
        for days, route_id in _service_of(bus, facts.ledger):
            on_route[route_id].append((days, bus))
    for route in facts.project.routes:
        longest: tuple[Span, Bus] | None = None  # of the spans so far, the one that ends last
        for days, bus in sorted(on_route[route.id], key=itemgetter(0)):
            if longest and days & longest[0] and _describe_type(bus) != _describe_type(longest[1]):
                types = "; ".join(f"{one.id} has {_describe_type(one)}" for one in (longest[1], bus))
                message = f"{route.title} has more than one type of LNG bus on {write_day(days.first)}: {types}."
                yield Observation(RequirementStatus.UNMET, message, bus.address())
                break
            if longest is None or days.last > longest[0].last:
                longest = (days, bus)


def liquid_baseline_fuels(facts: CalculatedProject[BusProject]) -> Iterator[Observation]:
    if not facts.project.routes:
        yield Observation(RequirementStatus.OPEN, "There are no routes yet.", Address("routes"))
    for route in facts.project.routes:
        if (fuel := facts.project.fuel[route.baseline_fuel]).type in _NOT_LIQUID:
            message = f"The baseline fuel of {route.title} is {fuel.ipcc.name}, which is not a liquid."
            yield Observation(RequirementStatus.UNMET, message, route.address("baseline_fuel"))


def planned_earlier(facts: CalculatedProject[BusProject]) -> Iterator[Observation]:
    for route in (route for route in facts.project.routes if route.kind == "new"):
        if route.planned is None:
            yield Observation(
                RequirementStatus.OPEN, f"{route.title} has no date for its plan.", route.address("planned")
            )
        elif route.planned >= facts.project.start_date:
            message = f"The plan for {route.title}, of {write_day(route.planned)}, is not from before the project."
            yield Observation(RequirementStatus.UNMET, message, route.address("planned"))


def unique_identifiers(facts: CalculatedProject[BusProject]) -> Iterator[Observation]:
    return identifier_faults(facts.project.buses, some_buses)


def a_year_of_records(facts: CalculatedProject[BusProject]) -> Iterator[Observation]:
    for route in facts.project.routes:
        identified = route.sfc.identified if route.sfc.identified and route.sfc.identified.operational else None
        for name, letter, option in (("identified", "a", identified), ("top_routes", "c", route.sfc.top_routes)):
            records, address = f"The records of option ({letter}) of {route.title}", route.address(f"sfc.{name}.months")
            if option and option.months is None:
                yield Observation(RequirementStatus.OPEN, f"{records} do not say how many months they cover.", address)
            elif option and option.months and option.months < 12:
                yield Observation(
                    RequirementStatus.UNMET, f"{records} cover only {write_count(option.months, 'month')}.", address
                )


def share_is_small(project: BusProject) -> bool:
    counted = project.market_share
    return counted is not None and not exceeds(counted.lng_buses / counted.all_buses, LARGEST_SHARE.value)


def market_share(facts: CalculatedProject[BusProject]) -> Iterator[Observation]:
    counted = facts.project.market_share
    assert counted
    share = write_percent(counted.lng_buses / counted.all_buses)
    message = f"{counted.lng_buses:,} of the {counted.all_buses:,} buses in {counted.region} run on LNG, or {share}."
    yield Observation(
        RequirementStatus.MET if share_is_small(facts.project) else RequirementStatus.UNMET,
        message,
        Address("market_share"),
    )


def fixed_baseline_values(facts: CalculatedProject[BusProject]) -> Iterator[Observation]:
    project = facts.project
    for fuel in (project.fuel[name] for name in dict.fromkeys(route.baseline_fuel for route in project.routes)):
        if later := sum(delivery.date >= project.crediting_period.start for delivery in fuel.deliveries):
            deliveries = write_count(later, "delivery", "deliveries")
            yield Observation(
                RequirementStatus.MET, f"Not counted: {deliveries} of {fuel.title} since the crediting period began."
            )


def odometers(facts: CalculatedProject[BusProject]) -> Iterator[Observation]:
    in_service = [bus for bus in facts.project.buses if bus.counts & monitored(facts.project)]
    if not in_service:
        yield Observation(RequirementStatus.OPEN, "No bus is in service in a monitoring period yet.")
    if without := [bus for bus in in_service if not facts.ledger.has_odometer(bus)]:
        message = f"There are no odometer readings for {some_buses(without)}."
        yield Observation(RequirementStatus.UNMET, message, readings_address(without[0], Measure.ODOMETER))


def values_of_deliveries(facts: CalculatedProject[BusProject]) -> Iterator[Observation]:
    for fuel in (fuel for fuel in facts.project.fuels if fuel.ipcc.family == "gas"):
        deliveries = [delivery for delivery in fuel.deliveries if delivery.date in monitored(facts.project)]
        for name, label in (("ncv", "calorific value"), ("ef", "CO₂ factor")):
            source = fuel.sources.get(name)
            lacking = [delivery for delivery in deliveries if getattr(delivery, name) is None]
            is_measured = len(lacking) < len(deliveries) or (source and source.kind in ("invoice", "measurement"))
            if is_measured and not deliveries:
                yield Observation(
                    RequirementStatus.OPEN, f"{fuel.title} has no delivery with a {label}.", fuel.address("deliveries")
                )
            elif is_measured and lacking:
                message = (
                    f"{fuel.title} has no {label} for {write_count(len(lacking), 'delivery', 'deliveries')}, "
                    f"the first on {write_day(min(delivery.date for delivery in lacking))}."
                )
                yield Observation(RequirementStatus.UNMET, message, fuel.address("deliveries"))
