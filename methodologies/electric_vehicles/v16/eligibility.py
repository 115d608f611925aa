"""The requirements of version 16.0 that are computed from a project's data."""

from collections.abc import Iterator
from statistics import fmean

from methodologies.common.claim.limits import EXCEEDED
from methodologies.common.days import write_spans
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.expected import monitored
from methodologies.common.requirements.assessment import CalculatedProject, Observation, RequirementStatus
from methodologies.common.requirements.duties import identifier_faults
from methodologies.electric_vehicles.v16.baseline import differences
from methodologies.electric_vehicles.v16.constants import LARGEST_PENETRATION
from methodologies.electric_vehicles.v16.inputs import MarketPenetration, VehicleProjectV16, VehicleV16
from methodologies.electric_vehicles.v16.stations import ABOVE_INVOICES, invoiced_in
from methodologies.trace.arithmetic import exceeds
from methodologies.trace.sources import Address
from methodologies.trace.titles import with_noun
from methodologies.trace.wording import write_count, write_list, write_percent, write_some

Facts = CalculatedProject[VehicleProjectV16]
MET, OPEN, UNMET = RequirementStatus.MET, RequirementStatus.OPEN, RequirementStatus.UNMET
_YEARS_OF_SALES = 3


def comparable(facts: Facts) -> Iterator[Observation]:
    if not facts.project.vehicle_groups:
        yield Observation(OPEN, "There are no vehicle groups yet.", Address("vehicle_groups"))
    for group in facts.project.vehicle_groups:
        if faults := differences(group):
            message = f"The vehicle of {group.title} differs from its baseline's: {write_list(list(faults.values()))}."
            yield Observation(UNMET, message, group.address(f"vehicle.{next(iter(faults))}"))


def blend(facts: Facts) -> Iterator[Observation]:
    """Yield a note for each group whose reductions are discounted for biofuel in its baseline fuel.

    The status is always met, because validation already refuses a `biofuel_share` above the limit.
    """
    for group in facts.project.vehicle_groups:
        if share := group.baseline.biofuel_share:
            message = f"The reductions of {group.title} are discounted by {write_percent(share)}."
            yield Observation(MET, message, group.address("baseline.biofuel_share"))


def within_limit(facts: Facts) -> Iterator[Observation]:
    for check in facts.checks:
        if check.rule is EXCEEDED:
            yield Observation(UNMET, check.message, check.about)


def unique_identifiers(facts: Facts) -> Iterator[Observation]:
    def named(vehicles: list[VehicleV16]) -> str:
        return f"{'vehicle' if len(vehicles) == 1 else 'vehicles'} {write_some([one.id for one in vehicles], 5)}"

    if not facts.project.vehicles:
        yield Observation(OPEN, "There are no vehicles yet.", Address("vehicles"))
    yield from identifier_faults(facts.project.vehicles, named)


def _penetration(market: MarketPenetration) -> tuple[RequirementStatus, str]:
    latest = sorted(market.years, key=lambda row: row.year)[-_YEARS_OF_SALES:]
    share, years = fmean(row.share for row in latest), write_list([str(row.year) for row in latest])
    group = with_noun("group", market.group)
    message = f"Vehicles like {group}'s had {write_percent(share)} of sales in {market.region} in {years}."
    if exceeds(share, LARGEST_PENETRATION.value):
        return UNMET, message
    if latest[-1].year - latest[0].year >= len(latest):
        return OPEN, f"{message} Enter the years between them too."
    if len(latest) < _YEARS_OF_SALES and not (market.why_fewer_years or "").strip():
        return OPEN, f"{message} Say why there is data for only {write_count(len(latest), 'year')}."
    return MET, message


def market_penetration(facts: Facts) -> Iterator[Observation]:
    for position, market in enumerate(facts.project.market_penetration):
        yield Observation(*_penetration(market), Address("market_penetration", field=f"{position}.years"))


def needs_barrier(project: VehicleProjectV16) -> bool:
    """Return whether the project must prove additionality by showing a barrier that would have stopped it.

    It need not if, for every group, such vehicles are shown to make up at most 2.5% of their market's sales.
    """
    shown = {market.group for market in project.market_penetration if _penetration(market)[0] is MET}
    return not shown or any(group.id not in shown for group in project.vehicle_groups)


def invoices(facts: Facts) -> Iterator[Observation]:
    days = monitored(facts.project)
    for group in (group for group in facts.project.vehicle_groups if group.is_by_charging):
        log, about = facts.ledger.log(group, Measure.ELECTRICITY), group.address("charging_invoices")
        covered, _ = invoiced_in(group, days)
        if not log.touches(days):
            yield Observation(OPEN, f"The stations of {group.title} have no readings yet.", log.address)
        elif unchecked := [span for span in days.without(covered) if log.used_in(span)]:
            yield Observation(OPEN, f"{group.title} has no charging invoice for {write_spans(unchecked)}.", about)
    for check in facts.checks:
        if check.rule is ABOVE_INVOICES:
            yield Observation(UNMET, check.message, check.about, check.stake)
