"""Drawing a random sample of a group's vehicles for one year, where the methodology allows sampling."""

import secrets

from methodologies.common import sampling
from methodologies.common.inputs import project as inputs
from methodologies.project_file import RefusedError
from methodologies.project_file.faults import fault_at
from methodologies.registry import methodology_of
from projects.access import Actor
from projects.definition import Definition
from projects.entries import SavedEntry, save_entry
from projects.models import Project
from projects.services import locked


def _population(source: inputs.Project, group_id: str, year: int) -> list[str] | None:
    design = methodology_of(source).sampling
    return design.population(source, group_id, year) if design else None


def can_draw(source: inputs.Project, group_id: str) -> bool:
    return _population(source, group_id, source.crediting_period.start.year) is not None


def populations(source: inputs.Project, group_id: str) -> dict[int, int]:
    """Return how many of the group's vehicles are in service, by year of the crediting period."""
    years = (span.first.year for span in source.crediting_period.span.years())
    return {year: len(_population(source, group_id, year) or ()) for year in years}


def draw(*, actor: Actor, project: Project, group_id: str, year: int, size: int | None, reason: str = "") -> SavedEntry:
    """Draw a random sample of the group's vehicles for `year`, and save it in the group's entry with its seed.

    The user cannot choose the seed, and each draw is a revision, so a verifier can see if a sample was drawn again.
    """
    with locked(actor=actor, project=project):
        definition = Definition.of(project)
        source, design = definition.validated(), definition.methodology.sampling
        group_id = definition.renaming.of(design.section, group_id) if design else group_id
        entry = design and definition.find(design.section, group_id)
        if not (design and entry):
            raise RefusedError([fault_at(("group",), "This is not the id of a group that can be sampled.", None)])
        if not can_draw(source, group_id):
            message = "The project does not list all of this group's vehicles, so it cannot draw among them."
            raise RefusedError([fault_at(("group",), message, None)])
        population = _population(source, group_id, year) if year in populations(source, group_id) else None
        if not population or len(population) < sampling.SMALLEST:
            message = f"The group has fewer than {sampling.SMALLEST} vehicles in service in that year."
            raise RefusedError([fault_at(("year",), message, None)])
        size = sampling.suggested_size(len(population)) if size is None else size
        if not sampling.SMALLEST <= size <= len(population):
            raise RefusedError([fault_at(("size",), f"Must be from {sampling.SMALLEST} to {len(population):,}.", None)])

        seed, data = secrets.randbelow(10**9), dict(definition.entries[design.section][entry])
        drawn = sampling.draw(population, size, seed, definition.first_ids.assets)
        for key, value in (("samples", drawn), ("sample_seeds", seed)):
            data[key] = data.get(key, {}) | {str(year): value}
        return save_entry(
            actor=actor,
            project=project,
            section=design.section,
            entry=entry,
            data=data,
            seen=project.revision,
            reason=reason or f"Drew {size:,} of {len(population):,} vehicles for {year}, with the seed {seed}.",
        )
