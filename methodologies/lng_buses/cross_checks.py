"""The two cross-checks in the text's monitoring tables: odometers against driver logs, and LNG against invoices.

Each reports by how many tonnes of CO2 a mismatch could overstate the reductions.
"""

from collections.abc import Iterator
from functools import cache, partial

from methodologies.common.days import Span, joined
from methodologies.common.fuels.use import FuelUse
from methodologies.common.inputs.readings import Measure
from methodologies.common.inputs.records import Subject, readings_address, stated
from methodologies.common.inputs.supplies import Fuel
from methodologies.common.readings.ledger import ReadingLog
from methodologies.common.requirements.assessment import CalculatedProject, Observation, RequirementStatus
from methodologies.common.year import Year
from methodologies.factors.constants import constant
from methodologies.lng_buses.calculation import FLEET
from methodologies.lng_buses.consumption import RouteConsumption
from methodologies.lng_buses.inputs import Bus, BusProject
from methodologies.trace.arithmetic import exceeds
from methodologies.trace.figures import Counted, Figure
from methodologies.trace.quantities import Quantity
from methodologies.trace.units import unit
from methodologies.trace.wording import write_count, write_percent, write_quantity, write_some

TOLERANCE = constant("cross_check_tolerance")


def _standing(used: float, reference: float) -> RequirementStatus:
    return (
        RequirementStatus.UNMET
        if exceeds(abs(used - reference), TOLERANCE.value * reference)
        else RequirementStatus.MET
    )


def _against(used: float, reference: float, unit_name: str, whose: str) -> str:
    text = f"{write_quantity(used, unit_name, 5)}, against {write_quantity(reference, unit_name, 5)} {whose}"
    return f"{text} ({'+' if used > reference else ''}{write_percent(used / reference - 1)})" if reference else text


def some_buses(buses: list[Bus]) -> str:
    return f"{'bus' if len(buses) == 1 else 'buses'} {write_some([bus.id for bus in buses], 5)}"


def odometers_against_logs(facts: CalculatedProject[BusProject]) -> Iterator[Observation]:
    """Compare odometers with driver logs, on the days that both cover.

    The tonnes reported are the baseline emissions of the km by which an odometer exceeds its logs, or 0 if it is lower.
    For a bus that changed route, they are those of the route with the highest baseline.
    """
    for year in facts.years:
        factor_of = cache(partial(_baseline_factor, year))
        unlogged, agreeing = [], []
        for bus in facts.project.buses:
            odometer, logs = (facts.ledger.log(bus, measure) for measure in (Measure.ODOMETER, Measure.DISTANCE))
            window = bus.counts & year.span
            if not odometer.touches(window):
                continue
            if not (days := _days_of_both(odometer, logs, window)):
                unlogged.append(bus)
                continue
            driven, logged = odometer.amount(days, "km"), logs.amount(days, "km")
            factors = [factor_of(route) for route in bus.own_routes(window).values()]
            tonnes = None
            if all(factor.known for factor in factors):
                tonnes = max(driven - logged, 0) * max(factor.to("t/km") for factor in factors)
            if _standing(driven, logged) is RequirementStatus.MET:
                agreeing.append(tonnes)
            else:
                against = _against(driven, logged, "km", "in its logs")
                message = f"The odometer of {bus.title} {window.during} gives {against}."
                yield Observation(RequirementStatus.UNMET, message, logs.address, tonnes)
        if agreeing:
            buses = write_count(len(agreeing), "bus", "buses")
            message = (
                f"Odometers and logs {year.span.during} agree within {write_percent(TOLERANCE.value)} for {buses}."
            )
            yield Observation(
                RequirementStatus.MET, message, tonnes=None if None in agreeing else sum(filter(None, agreeing))
            )
        if unlogged:
            message = f"There are no driver logs {year.span.during} for {some_buses(unlogged)}."
            yield Observation(RequirementStatus.OPEN, message, readings_address(unlogged[0], Measure.DISTANCE))
    if not any(facts.ledger.has_odometer(bus) for bus in facts.project.buses):
        yield Observation(RequirementStatus.OPEN, "There are no odometer readings to check.")


def _baseline_factor(year: Year[BusProject], route: str) -> Figure:
    return RouteConsumption(year, year.project.route[route]).chosen().factor


def _days_of_both(odometer: ReadingLog, logs: ReadingLog, window: Span) -> list[Span]:
    """Return the parts of `window` that have both odometer readings and driver logs, so that the two can be compared.

    A driver log that has a single date, rather than an interval, is taken to cover that whole calendar month.
    """
    logged = joined(trip.span if trip.is_interval else Span.month_of(trip.span.first) for trip in logs.touching(window))
    read = joined(odometer.intervals(window))
    return [both for one in logged for other in read if (both := one & other & window)]


def lng_against_invoices(facts: CalculatedProject[BusProject]) -> Iterator[Observation]:
    """Yield observations that compare metered LNG with invoiced LNG, by energy.

    The tonnes reported are the emissions of LNG that was bought but never metered, which the buses could have burnt.
    """
    compared = False
    for year in facts.years:
        for fuel in (fuel for fuel in facts.project.fuels if fuel.ipcc.family == "gas"):
            invoiced = [delivery.quantity for delivery in fuel.deliveries if delivery.date in year.span]
            if logs := _logs_of(year, fuel):
                compared = True
                yield _compare(year, fuel, logs, invoiced)
    if not compared:
        yield Observation(RequirementStatus.OPEN, "There are no LNG readings to check.")


def _logs_of(year: Year[BusProject], fuel: Fuel) -> list[ReadingLog]:
    owners: list[Subject] = [FLEET, *year.project.buses]
    logs = (year.ledger.log(owner, Measure.FUEL) for owner in owners)
    fuel_logs = (log.by(lambda stream: stream.fuel).get(fuel.id) for log in logs)
    return [log for log in fuel_logs if log and log.touches(year.span)]


def _compare(year: Year[BusProject], fuel: Fuel, logs: list[ReadingLog], invoiced: list[Quantity]) -> Observation:
    address = fuel.address("deliveries")
    if not invoiced:
        return Observation(
            RequirementStatus.OPEN, f"{fuel.title} has no deliveries {year.span.during}. Enter its invoices.", address
        )
    values, bought = year.fuel(fuel.id), [stated(year.place, address, "FC", "Invoiced", amount) for amount in invoiced]
    metered = [figure for log in logs for figure in year.read_uncorrected(log)]
    used, reference = (FuelUse.of(values, year.place, parts) for parts in (metered, bought))
    if not (used.emissions().known and reference.emissions().known):
        message = (
            f"The readings and deliveries of {fuel.title} {year.span.during} are in units that cannot be compared."
        )
        return Observation(RequirementStatus.OPEN, message, fuel.address("density"))
    early = [figure for log in logs for figure in _spread_outside_service(year, log)]
    dropped = FuelUse.of(values, year.place, early)
    burnt, paid = used.energy.to("GJ") - dropped.energy.to("GJ"), reference.energy.to("GJ")
    difference = reference.emissions().value - used.emissions().value + dropped.emissions().value
    which = "that counts " if early else ""
    message = f"The metered {fuel.id} {which}{year.span.during} is {_against(burnt, paid, 'GJ', 'on invoices')}."
    return Observation(_standing(burnt, paid), message, address, max(difference, 0))


def _spread_outside_service(year: Year[BusProject], log: ReadingLog) -> Iterator[Figure]:
    """Yield the pro rata part of each interval reading that falls before the bus entered service or after it left.

    Only this year's days count. A reading that is wholly outside the bus's service is skipped.
    """
    outside = year.span.without([log.subject.counts])
    for total in log.touching(year.span) if outside else ():
        days = sum((total.span & span).days for span in outside)
        if total.is_interval and total.amount and days and total.span & log.subject.counts:
            amount = float(total.amount) * days / total.span.days
            yield year.place.figure("outside", "FC", "Outside service", amount, unit(total.stream.unit), Counted(""))
