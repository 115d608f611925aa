"""Drawing a year's sample of a vehicle group."""

import secrets

from methodologies.common import sampling
from methodologies.common.days import Span
from methodologies.electric_vehicles.inputs import VehicleProject
from methodologies.electric_vehicles.service import draw_sample
from methodologies.project_file import RefusedError
from methodologies.project_file.faults import fault_at
from projects.access import Actor
from projects.definition import Definition
from projects.entries import SavedEntry, save_entry
from projects.models import Project, VehicleGroup
from projects.services import locked


def populations(source: VehicleProject, group_id: str) -> dict[int, int]:
    """How many of the group's vehicles are in service, by year of the crediting period."""
    years = (span.first.year for span in source.crediting_period.span.years())
    return {year: sum(bool(each.counts & Span.year(year)) for each in source.members[group_id]) for year in years}


def draw(*, actor: Actor, project: Project, group_id: str, year: int, size: int | None, reason: str = "") -> SavedEntry:
    """The seed is the product's, and every draw stays in the history, so nobody can pick a sample unseen."""
    with locked(actor=actor, project=project):
        definition = Definition.of(project)
        source = definition.validated()
        if not isinstance(source, VehicleProject) or group_id not in source.members:
            raise RefusedError([fault_at(("group",), "This is not an id in vehicle_groups.", None)])
        population = populations(source, group_id).get(year, 0)
        if population < sampling.SMALLEST:
            message = f"The group has fewer than {sampling.SMALLEST} vehicles in service in that year."
            raise RefusedError([fault_at(("year",), message, None)])
        size = sampling.suggested_size(population) if size is None else size
        if not sampling.SMALLEST <= size <= population:
            raise RefusedError([fault_at(("size",), f"Must be from {sampling.SMALLEST} to {population:,}.", None)])

        seed, section = secrets.randbelow(10**9), VehicleGroup.section
        group = next(each for each in source.vehicle_groups if each.id == group_id)
        entry = definition.find(section, group_id)
        assert entry
        data = dict(definition.entries[section][entry])
        for key, value in (("samples", draw_sample(source, group, year, size, seed)), ("sample_seeds", seed)):
            data[key] = data.get(key, {}) | {str(year): value}
        reason = reason or f"Drew {size:,} of {population:,} vehicles for {year}, with the seed {seed}."
        return save_entry(
            actor=actor, project=project, section=section, entry=entry, data=data, seen=project.revision, reason=reason
        )
