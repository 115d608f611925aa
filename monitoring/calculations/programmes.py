"""Programmes of activities. A programme is the projects of one organisation that share a programme name."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import Subquery

from methodologies.results import Status, span_of
from methodologies.trace.document import Json
from monitoring.calculations.recalculation import current_calculation
from projects.access import Actor
from projects.definition import Definition
from projects.entries import save_entry
from projects.models import Change, Details, Project
from projects.services import locked


@dataclass(frozen=True)
class Component:
    """A project in a programme, with the periods of its current result."""

    project: Project
    periods: list[Json] | None  # None where its result is not up to date

    @property
    def claims(self) -> dict[int, int]:
        """Return the tonnes claimed in the project's complete periods, by calendar year."""
        claims: dict[int, int] = {}
        for year in (
            year for period in self.periods or () if period["status"] == Status.COMPLETE for year in period["years"]
        ):
            claims[year["year"]] = claims.get(year["year"], 0) + year["claimable"]
        return claims

    @property
    def open_years(self) -> set[int]:
        """Return the calendar years that have a period with no claim yet."""
        lacking = (span_of(period) for period in self.periods or () if period["status"] != Status.COMPLETE)
        return {days.first.year for span in lacking for days in span.years()}


@dataclass(frozen=True)
class Programme:
    name: str
    components: list[Component]
    has_hidden: bool = False  # it has further components, which the actor has not been given

    @property
    def years(self) -> list[int]:
        return sorted({year for member in self.components for year in (*member.claims, *member.open_years)})

    def claim(self, year: int | None = None) -> int | None:
        claims = [claim for member in self.components for when, claim in member.claims.items() if year in (None, when)]
        return sum(claims) if claims else None

    def is_complete(self, year: int | None = None) -> bool:
        return not self.has_hidden and not any(
            member.periods is None or any(year in (None, open_year) for open_year in member.open_years)
            for member in self.components
        )


def _key(name: str) -> str:
    return " ".join(name.casefold().split())


def programmes_of(actor: Actor) -> Iterator[Programme]:
    in_programmes = {"details__programme_name__isnull": False, "archived": False}
    members = actor.projects().filter(**in_programmes)
    organisations = [membership.organisation_id for membership in actor.memberships if actor.is_limited(membership)]
    others = Project.objects.filter(organisation__in=organisations, **in_programmes).exclude(pk__in=members)
    hidden = {(_key(name), owner) for name, owner in others.values_list("details__programme_name", "organisation")}
    projects = members.annotate(periods=Subquery(current_calculation().values("result__periods")[:1]))
    groups: dict[tuple[str, int], list[Component]] = {}
    for project in projects.order_by("details__name"):
        groups.setdefault((_key(project.details.programme_name), project.organisation_id), []).append(
            Component(project, project.periods)
        )
    for key, components in sorted(groups.items()):
        yield Programme(components[0].project.details.programme_name, components, key in hidden)


def join_programme(*, actor: Actor, project: Project, name: str) -> Change | None:
    """Set the project's `programme_name`, or raise `RefusedError` if the project would be invalid with it.

    This can lower the claim, since a programme's components must count leakage from producing and delivering their
    fuel.
    """
    with locked(actor=actor, project=project):
        [(pk, details)] = Definition.of(project).entries[Details.section].items()
        data = details | {"programme_name": name}
        return save_entry(
            actor=actor, project=project, section=Details.section, entry=pk, data=data, seen=project.revision
        ).change
