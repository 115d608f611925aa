"""The calculation of one year's emissions for a fleet of LNG buses."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

from methodologies.common.days import Span
from methodologies.common.fuels.use import FuelUse
from methodologies.common.inputs.project import WholeProject
from methodologies.common.inputs.readings import Measure
from methodologies.common.inputs.records import Subject
from methodologies.common.readings.ledger import ReadingLog
from methodologies.common.sums import add_up, combined
from methodologies.common.upstream import leakage_upstream
from methodologies.common.year import Emissions, Operation, PartEmissions, Year
from methodologies.lng_buses import checks, equations
from methodologies.lng_buses.consumption import RouteConsumption, baseline_fuel
from methodologies.lng_buses.inputs import Bus, BusProject, Route
from methodologies.lng_buses.lifetime import EligibleDays, bus_lifetime, window_of
from methodologies.lng_buses.profile import LEAST_PLAUSIBLE_SHARE as LEAST_PLAUSIBLE_SHARE
from methodologies.lng_buses.routing import Portion, portions_of
from methodologies.lng_buses.text import LOWER_BOUNDS
from methodologies.trace.figures import Choice, Figure, Option

FLEET = WholeProject("whole fleet")
_NO_ROUTE = ""  # stands for a route's id where the whole fleet's LNG names none


@dataclass
class _Traffic:
    """The buses that served a route in a year, with their distances and their LNG."""

    buses: list[Option] = field(default_factory=list)
    windows: list[tuple[Subject, Span]] = field(default_factory=list)  # of the route's own buses
    distances: list[Figure] = field(default_factory=list)
    lng: defaultdict[str, list[Figure]] = field(default_factory=lambda: defaultdict(list))

    def add_lng(self, portion: Portion) -> None:
        for fuel, quantities in portion.year.read_fuels(portion.log, portion.days).items():
            self.lng[fuel] += quantities


def calculate_year(year: Year[BusProject]) -> Emissions:
    fleet_lng = year.ledger.log(FLEET, Measure.FUEL)
    year.coverage.require_complete(fleet_lng, year.span)
    traffic: defaultdict[str, _Traffic] = defaultdict(_Traffic)
    lifetime = bus_lifetime(year.project)
    for bus in year.project.buses:
        if bus.counts & year.span:
            _read_bus(year, bus, window_of(year, bus, lifetime), fleet_lng, traffic)
    for portion in portions_of(year, fleet_lng.within(year.span), {year.span: _NO_ROUTE}):
        traffic[portion.route].add_lng(portion)

    parts = []
    replaced: list[FuelUse] = []
    burnt: list[FuelUse] = []
    for route in year.project.routes:
        if route.id in traffic:
            baseline, diesel, operation = _route_baseline(year, route, traffic[route.id])
            lng = year.burn(route.within(year.place), traffic[route.id].lng)
            parts.append(PartEmissions(route, baseline, _lng_emissions(year, route, lng), operation))
            replaced += diesel
            burnt += lng
    baseline = equations.baseline(year.place, [part.baseline for part in parts if part.baseline])
    if lng := year.burn(FLEET.within(year.place), traffic[_NO_ROUTE].lng):
        parts.append(PartEmissions(FLEET, None, _lng_emissions(year, FLEET, lng)))
        burnt += lng

    checks.check_default_lng(year, burnt)
    return Emissions(
        baseline=baseline,
        project=equations.project(year.place, [part.project for part in parts]),
        leakage=leakage_upstream(year, replaced, burnt, all_lng=True),
        parts=parts,
        activity=[distance for on_route in traffic.values() for distance in on_route.distances],
    )


def _read_bus(
    year: Year[BusProject], bus: Bus, window: EligibleDays, fleet_lng: ReadingLog, traffic: defaultdict[str, _Traffic]
) -> None:
    """Check a bus and its readings for the year, and add them to `traffic`, which is keyed by route id."""
    days = window.span
    if not days:
        traffic[bus.route_on(year.span.last)].buses.append(window.as_option(bus))
        return
    own_routes = bus.own_routes(days)
    for span, route in own_routes.items():
        traffic[route].buses.append(replace(window, span=span).as_option(bus))
        traffic[route].windows.append((bus, span))
        checks.check_bus_on_route(year, bus, year.project.route[route], span)
    checks.check_route_changes(year, bus)

    distances = year.coverage.travel_log(bus, Measure.DISTANCE, days)
    year.coverage.require_sound_travel(distances, days, own_routes)
    for portion in portions_of(year, distances, own_routes):
        traffic[portion.route].distances += portion.year.read(portion.log, portion.days)
        if portion.route not in own_routes.values():
            traffic[portion.route].buses.append(window.as_option(bus))
            if portion.log.used_in(days):
                checks.check_bus_on_route(year, bus, year.project.route[portion.route], days)

    lng = year.ledger.log(bus, Measure.FUEL)
    year.coverage.require_complete(lng, days)
    if distances.used_in(days) and not lng.touches(days) and not fleet_lng.touches(year.span):
        year.coverage.missing(lng.address, bus, "LNG", days, "it travelled")
    else:
        year.coverage.require_energy_while_travelling(distances, days, [lng, fleet_lng], "LNG")
    for portion in portions_of(year, lng.within(days), own_routes):
        traffic[portion.route].add_lng(portion)


def _route_baseline(year: Year[BusProject], route: Route, traffic: _Traffic) -> tuple[Figure, list[FuelUse], Operation]:
    place = route.within(year.place)
    distance = add_up(place, "distance", "TD_i,y", "Distance travelled", traffic.distances, "km")
    distance = distance.noting(Choice("Which buses count, and on which days?", traffic.buses))
    if distance.value == 0:
        return equations.no_distance(place, distance), [], Operation(traffic.windows, distance, shared=FLEET)
    consumption = RouteConsumption(year, route).chosen()
    energy = equations.baseline_energy(place, consumption.energy_per_km, consumption.improvement, distance)
    return (
        equations.route_baseline(place, consumption.factor, distance),
        [FuelUse(baseline_fuel(year, route), place, energy)],
        Operation(traffic.windows, distance, [energy], consumption=consumption.energy_per_km, shared=FLEET),
    )


def _lng_emissions(year: Year[BusProject], subject: Subject, uses: list[FuelUse]) -> Figure:
    emissions = [
        use.emissions(equations.lng_emissions).noting(*([LOWER_BOUNDS] if checks.uses_defaults(use) else []))
        for use in uses
    ]
    return combined(subject.within(year.place), "project", "PE_i,y", "Emissions from LNG", emissions, "t")
