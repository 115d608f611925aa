"""The requirements of AMS-III.C that are not arithmetic, paraphrased, and its parameters that need a source."""

from collections.abc import Iterator

from methodologies.common.checks import Severity
from methodologies.common.data_review.months import NO_ENERGY
from methodologies.common.inputs.readings import Measure
from methodologies.common.requirements import duties
from methodologies.common.requirements.assessment import (
    CalculatedProject,
    Observation,
    Requirement,
    RequirementStatus,
    Topic,
)
from methodologies.common.requirements.parameters import (
    CALORIFIC_VALUE,
    CO2_FACTOR,
    GRID_FACTOR,
    OTHER_SUPPLIES,
    POWER_PLANTS,
    Parameter,
)
from methodologies.common.requirements.small_scale import estimate_within_limit
from methodologies.electric_vehicles.fleet import UNREAD
from methodologies.electric_vehicles.inputs import VehicleProject
from methodologies.electric_vehicles.service import SAMPLED_ENERGY
from methodologies.trace.sources import Address

PARAMETERS = (
    CALORIFIC_VALUE,
    CO2_FACTOR,
    GRID_FACTOR,
    POWER_PLANTS,
    *OTHER_SUPPLIES,
    Parameter("vehicle_groups", "baseline.consumption", "baseline consumption", ("baseline.electricity",)),
)


def _energy_monitored(facts: CalculatedProject[VehicleProject]) -> Iterator[Observation]:
    if not (facts.years and facts.project.vehicles):
        yield Observation(
            RequirementStatus.OPEN, "There are no vehicles in a monitoring period yet.", Address("vehicles")
        )
    for check in dict.fromkeys(facts.checks):
        about_energy = check.about.section == "readings" and check.about.field.startswith(
            (Measure.ELECTRICITY, Measure.FUEL)
        )
        if check.rule in (SAMPLED_ENERGY, UNREAD, NO_ENERGY) or (
            about_energy and check.rule.severity is Severity.ERROR
        ):
            yield Observation(RequirementStatus.UNMET, check.message, check.about)


REQUIREMENTS = (
    duties.general_guidelines(),
    estimate_within_limit("Para 2"),
    Requirement(
        "electric_or_hybrid",
        Topic.APPLICABILITY,
        "Para 1",
        "Every vehicle is electric or hybrid",
        "Attach the specifications or the registrations.",
    ),
    Requirement(
        "no_biofuel",
        Topic.APPLICABILITY,
        "Para 1",
        "No biofuel is used",
        "That includes any that is not entered here. With biofuel, a methodology such as AMS-III.T applies.",
    ),
    Requirement(
        "boundary",
        Topic.APPLICABILITY,
        "Para 3",
        "The boundary is the project's vehicles",
        "Say which vehicles belong to the project, and how they are told from others.",
    ),
    duties.barrier("Preamble"),
    Requirement(
        "baseline_vehicle",
        Topic.BASELINE,
        "Para 4",
        "The vehicle that would have been used is identified",
        "For each group, evidence its fuel, its energy per unit of service and its emission factor.",
    ),
    duties.grid_factor("Paras 4, 5 and 8"),
    duties.reassessed("Usual CDM practice for renewals"),
    duties.sources("Paras 4 to 6"),
    Requirement(
        "vehicles_in_operation",
        Topic.MONITORING,
        "Para 8",
        "The vehicles in operation are tracked",
        "Say how you learn that a vehicle has been sold, scrapped or laid up.",
        assures=(Measure.SERVICE, Measure.ODOMETER),
    ),
    Requirement(
        "sample",
        Topic.MONITORING,
        "Para 8",
        "The sample is documented",
        "Say how each year's vehicles were drawn, and how their service was recorded.",
        applies=lambda project: any(group.samples is not None for group in project.vehicle_groups),
    ),
    Requirement(
        "energy_monitored",
        Topic.MONITORING,
        "Para 9",
        "The energy of all vehicles is monitored",
        "That is electricity for every vehicle, and fuel for hybrids. A deviation needs approval.",
        compute=_energy_monitored,
        explainable=True,
        assures=(Measure.ELECTRICITY, Measure.FUEL),
    ),
    *duties.under_a_programme("Para 11 and Annex 1", "Para 12"),
)
