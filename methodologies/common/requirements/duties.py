"""Requirements that several methodologies share. Each methodology passes in its own paragraph numbers."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from methodologies.common.inputs.project import Project
from methodologies.common.inputs.records import plain_identifier
from methodologies.common.inputs.vehicles import InService
from methodologies.common.requirements.assessment import (
    CalculatedProject,
    Observation,
    Requirement,
    RequirementStatus,
    Topic,
)
from methodologies.common.requirements.parameters import CALORIFIC_VALUE, entries_of
from methodologies.common.requirements.scrapping import reconciliation
from methodologies.factors.warming import report_for
from methodologies.trace.sources import Address
from methodologies.trace.units import ENERGY, unit

Vehicle = TypeVar("Vehicle", bound=InService)


def _sources(facts: CalculatedProject[Project]) -> Iterator[Observation]:
    by_energy: dict[str, bool] = {}
    for stream in facts.ledger.streams():
        by_energy[stream.fuel] = by_energy.get(stream.fuel, True) and unit(stream.unit).dimension == ENERGY
    for parameter in facts.parameters:
        for _, entry in entries_of(facts.project, parameter.section):
            record_id, source = getattr(entry, "id", ""), entry.sources.get(parameter.name)
            what = f"the {parameter.label}{f' of {entry.title}' if record_id else ''}"
            address = Address(parameter.section, record_id, f"sources.{parameter.name}")
            if parameter.is_stated(entry):
                if not source:
                    yield Observation(RequirementStatus.OPEN, f"{what} has no source.", address)
            elif not parameter.has_default(entry) or (
                parameter.name == CALORIFIC_VALUE.name and by_energy.get(record_id)
            ):
                continue
            elif source and source.kind != parameter.default:
                yield Observation(
                    RequirementStatus.OPEN, f"{what} has a source and no value, so the default is used.", address
                )
            elif parameter.default and parameter.needs_reason(parameter.default) and not source:
                yield Observation(
                    RequirementStatus.OPEN, f"{what} is the default. Enter a value, or the reason.", address
                )


def sources(paragraphs: str) -> Requirement:
    return Requirement(
        "sources",
        Topic.BASELINE,
        paragraphs,
        "Every parameter has its source",
        "Each value that was entered says where it came from. A default, or a source that the text ranks lower, "
        "also says why nothing better was to be had.",
        compute=_sources,
    )


def identifier_faults(vehicles: Sequence[Vehicle], named: Callable[[list[Vehicle]], str]) -> Iterator[Observation]:
    """Yield an observation for vehicles without a VIN or plate, and one for each VIN or plate that is used twice."""
    by_identifier: defaultdict[str, list[Vehicle]] = defaultdict(list)
    for vehicle in vehicles:
        by_identifier[plain_identifier(vehicle.identifier or "")].append(vehicle)
    for identifier, alike in by_identifier.items():
        if not identifier:
            message = f"There is no identifier for {named(alike)}."
            yield Observation(RequirementStatus.OPEN, message, alike[0].address("identifier"))
        elif len(alike) > 1:
            message = f"{named(alike)} have the same identifier."
            yield Observation(RequirementStatus.UNMET, message, alike[1].address("identifier"))


def general_guidelines() -> Requirement:
    return Requirement(
        "general_guidelines",
        Topic.APPLICABILITY,
        "Preamble",
        "The general small-scale guidelines are followed",
        "Say how the project meets the general guidelines for small-scale methodologies, including those on leakage.",
    )


def barrier(paragraphs: str) -> Requirement:
    return Requirement(
        "barrier",
        Topic.ADDITIONALITY,
        paragraphs,
        "A barrier would have stopped the project",
        "Show that without credits it would not have gone ahead, because of investment, technology, prevailing "
        "practice or another barrier named in attachment A to Appendix B.",
    )


def grid_factor(paragraphs: str) -> Requirement:
    return Requirement(
        "grid_factor",
        Topic.BASELINE,
        paragraphs,
        "The grid factor follows AMS-I.D",
        "Say who worked out the factor of each grid, by which method, and for which years.",
    )


def reassessed(paragraphs: str) -> Requirement:
    return Requirement(
        "reassessed",
        Topic.BASELINE,
        paragraphs,
        "The baseline was reassessed for this crediting period",
        "Each baseline figure has been reviewed, with studies or recent literature where that was needed.",
        applies=lambda project: project.crediting_period.is_renewed,
    )


def _warming_potential(facts: CalculatedProject[Project]) -> Iterator[Observation]:
    stated = facts.project.gwp
    for year in dict.fromkeys(year.number for year in facts.years):
        if stated and stated != report_for(year):
            yield Observation(
                RequirementStatus.UNMET, f"{year} takes {stated}, in place of {report_for(year)}.", Address("gwp")
            )


def _is_in_a_programme(project: Project) -> bool:
    return bool(project.programme)


def _may_replace_equipment(project: Project) -> bool:
    """Return whether scrapping applies: it does under a programme, unless every asset is known to replace nothing."""
    if not project.programme:
        return False
    replaced = [units for _, units in project.distributed()]
    return any(replaced) or not replaced


def under_a_programme(upstream: str, scrapping: str = "") -> list[Requirement]:
    requirements = [
        Requirement(
            "upstream_factors",
            Topic.PROGRAMME,
            upstream,
            "The upstream factors fit the project",
            "Say whether fossil fuels are switched, and whether gas comes as LNG. Reliable national figures go before "
            "the defaults; inventory figures count only if they do not rest on IPCC's Tier 1. A gas factor is for "
            "the project's region and the whole chain, from well to customer. North American values elsewhere need "
            "a recent system run to international standards. Emissions in Annex I countries are left out if possible.",
            applies=_is_in_a_programme,
        ),
        Requirement(
            "warming_potential",
            Topic.PROGRAMME,
            upstream,
            "Methane has the warming potential of its commitment period",
            "Where the project's scheme prescribes another set, say so.",
            applies=_is_in_a_programme,
            compute=_warming_potential,
            explainable=True,
        ),
        Requirement(
            "scrapping",
            Topic.PROGRAMME,
            scrapping,
            "Replaced equipment is scrapped, or its leakage is entered",
            "To leave that leakage out, an independent party must monitor and verify the scrapping. As many units "
            "are scrapped as were handed out, and they are kept until they have been counted.",
            applies=_may_replace_equipment,
        ),
        Requirement(
            "scrapped_units",
            Topic.PROGRAMME,
            scrapping,
            "As many units are scrapped as were distributed",
            "The scrapping register is held against the assets at each period's end. A shortfall needs leakage.",
            applies=_may_replace_equipment,
            compute=reconciliation,
        ),
    ]
    return [duty for duty in requirements if duty.paragraphs]
