"""One year of a fleet of electric and hybrid vehicles."""

from collections import defaultdict
from collections.abc import Sequence

from methodologies.common.checks import warning
from methodologies.common.days import write_months
from methodologies.common.fuels.use import FuelUse
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.coverage import unread_months
from methodologies.common.readings.ledger import ReadingLog
from methodologies.common.sums import by_dimension, combined
from methodologies.common.upstream import leakage_upstream
from methodologies.common.year import Emissions, Operation, PartEmissions, Year
from methodologies.electric_vehicles import equations
from methodologies.electric_vehicles.inputs import VehicleGroup, VehicleProject
from methodologies.electric_vehicles.profile import LEAST_PLAUSIBLE_SHARE as LEAST_PLAUSIBLE_SHARE
from methodologies.electric_vehicles.service import SAMPLED_ENERGY, GroupService, VehicleInYear
from methodologies.electric_vehicles.text import TEXT
from methodologies.trace.figures import Figure, Place

ENERGIES = (Measure.ELECTRICITY, Measure.FUEL)
NEEDED = {"electric": (Measure.ELECTRICITY,), "hybrid": ENERGIES}


UNREAD = warning(
    "sample.unread",
    "Months of service without energy",
    "A vehicle outside its group's sample earns in months for which it has no energy reading.",
)


def calculate_year(year: Year[VehicleProject]) -> Emissions:
    groups = [_Group(year, group) for group in year.project.vehicle_groups]
    parts = [group.calculate() for group in groups if group.is_active]
    replaced = [use for group in groups for use in group.replaced]
    burnt = [use for group in groups for use in group.burnt]
    return Emissions(
        baseline=equations.baseline(year.place, [part.baseline for part in parts if part.baseline]),
        project=equations.project(year.place, [part.project for part in parts]),
        leakage=leakage_upstream(year, replaced, burnt),
        parts=parts,
        activity=[service for group in groups for service in group.service],
    )


class _Group:
    def __init__(self, year: Year[VehicleProject], group: VehicleGroup) -> None:
        self._year = year
        self._group = group
        self._place = group.within(year.place)
        self._service = GroupService(year, group)
        self.service: list[Figure] = []
        self.replaced: list[FuelUse] = []
        self.burnt: list[FuelUse] = []

    @property
    def is_active(self) -> bool:
        logs = (self._year.ledger.log(self._group, measure) for measure in ENERGIES)
        return bool(self._service.members) or any(log.touches(self._year.span) for log in logs)

    def calculate(self) -> PartEmissions:
        year, group, place = self._year, self._group, self._place
        service = self._service.given()
        self.service = [service.amount]
        baseline, baseline_energies = self._baseline(service.amount)

        if group.energy_from_sample and group.samples is None:
            year.checks.ignored(group, "energy_from_sample", "is not sampled, so its energy cannot come from a sample")
        if group.energy_from_sample and service.drawn is not None:
            electricity, fuels = self._energy_from_sample(service.drawn, service.scale)
        else:
            electricity, fuels = self._read(self._service.members, with_group=True)
        self.burnt = year.burn(place, fuels)
        emissions = [use.emissions(equations.fuel_emissions) for use in self.burnt]
        if electricity:
            charged = combined(place, "electricity", "EC", "Electricity used", electricity, "MWh")
            emissions.insert(0, equations.electricity_emissions(place, charged, year.grid_factor(group.grid)))

        operation = Operation(
            [(member.vehicle, member.window) for member in self._service.members],
            service.amount,
            baseline_fuel=baseline_energies[:1],
            baseline_electricity=baseline_energies[1:],
            consumption=baseline_energies[0],
            shared=group,
            sample=None if service.drawn is None else {member.vehicle.id for member in service.drawn},
            energy_from_sample=bool(group.energy_from_sample and service.drawn is not None),
        )
        project = combined(place, "project", "PE_g,y", "Project emissions", emissions, "t")
        return PartEmissions(group, baseline, project, operation)

    def _baseline(self, service: Figure) -> tuple[Figure, list[Figure]]:
        """Return the baseline's emissions, and its energies: the fuel, and then any electricity."""
        year, group, vehicle = self._year, self._group, self._group.baseline
        place, fuel = self._place.at("baseline_vehicle"), year.fuel(vehicle.fuel)
        consumption = group.stated(
            "baseline.consumption", "SFC_BL", "Baseline fuel per unit of service", vehicle.consumption
        )
        per_service = fuel.energy(place, consumption, "Baseline energy per unit of service", "SEC_BL")
        self.replaced = [FuelUse(fuel, place, equations.baseline_energy(place, service, per_service))]
        energies = [self.replaced[0].energy]
        emissions = [self.replaced[0].emissions(equations.baseline_fuel_emissions)]
        if vehicle.electricity:
            label = "Baseline electricity per unit of service"
            per_service = group.stated("baseline.electricity", "SEC_elec,BL", label, vehicle.electricity)
            used = equations.baseline_energy.named("electricity", "EC_BL,g,y", "Baseline electricity").giving("MWh")
            energies.append(used(place, service, per_service))
            emitted = equations.electricity_emissions.named(
                "electricity_emissions", "BE_elec,g,y", "Baseline emissions from electricity"
            ).citing(TEXT.cite("4"))
            emissions.append(emitted(place, energies[-1], year.grid_factor(group.grid)))
        return combined(self._place, "baseline", "BE_g,y", "Baseline emissions", emissions, "t"), energies

    def _energy_from_sample(
        self, drawn: list[VehicleInYear], scale: Figure
    ) -> tuple[list[Figure], dict[str, list[Figure]]]:
        year, group = self._year, self._group
        year.checks.add(
            SAMPLED_ENERGY,
            f"The energy of {group.title} is scaled up from its sample, although para 9 wants all vehicles "
            "monitored. Give the approval of this deviation.",
            group.address("energy_from_sample"),
        )
        electricity, fuels = self._read(drawn, with_group=False)
        return (
            _scaled(self._place.at("electricity"), electricity, scale),
            {fuel: _scaled(self._place.at("fuel", fuel), quantities, scale) for fuel, quantities in fuels.items()},
        )

    def _read(
        self, members: Sequence[VehicleInYear], *, with_group: bool
    ) -> tuple[list[Figure], dict[str, list[Figure]]]:
        """The electricity and the fuels of those vehicles and, where asked, of the group's own readings."""
        year, group = self._year, self._group
        owners = [(member.vehicle, member.window) for member in members]
        electricity: list[Figure] = []
        fuels: defaultdict[str, list[Figure]] = defaultdict(list)
        for owner, window in [(group, year.span), *owners] if with_group else owners:
            charged, burnt = (year.ledger.log(owner, measure) for measure in ENERGIES)
            year.coverage.require_complete(charged, window)
            year.coverage.require_complete(burnt, window)
            electricity += year.read(charged, window)
            for fuel, quantities in year.read_fuels(burnt, window).items():
                fuels[fuel] += quantities
        for measure in NEEDED[group.kind]:
            self._require(members, measure, with_group=with_group)
        return electricity, fuels

    def _require(self, members: Sequence[VehicleInYear], measure: Measure, *, with_group: bool) -> None:
        year = self._year
        shared = [year.ledger.log(self._group, measure)] if with_group else []
        has_shared = any(log.touches(year.span) for log in shared)
        # Outside its sample, a vehicle of a sampled group earns without any reading of its own.
        all_earn = with_group and self._group.samples is not None
        for member in members:
            own = year.ledger.log(member.vehicle, measure)
            if has_shared or own.touches(member.window):
                year.coverage.require_energy_while_travelling(member.travel, member.window, [own, *shared], measure)
                if all_earn and not member.travelled:
                    self._doubt_unread_months(member, [own, *shared])
            elif member.travelled or all_earn:
                because = "it travelled" if member.travelled else "it was in service and its group has none either"
                year.coverage.missing(own.address, member.vehicle, measure, member.window, because)

    def _doubt_unread_months(self, member: VehicleInYear, energy: Sequence[ReadingLog]) -> None:
        drawn = (self._group.samples or {}).get(self._year.number, ())
        if member.vehicle.id not in drawn and (unread := unread_months(member.window.months(), energy)):
            self._year.checks.add(
                UNREAD,
                f"{member.vehicle.title} earns the sample's service, and has no reading of {energy[0].measure} for "
                f"{write_months(unread)} or the month before. Enter it, or the vehicle's retirement.",
                energy[0].address,
                unread[0] & member.window,
            )


def _scaled(place: Place, quantities: Sequence[Figure], scale: Figure) -> list[Figure]:
    return [equations.scaled_from_sample(here, parts, scale) for here, parts in by_dimension(place, quantities)]
