"""How the route that a reading names relates to its vehicle's own routes.

A reading that names a route counts there, wherever its vehicle moves. One that names none follows its vehicle.
"""

from collections import defaultdict
from functools import reduce
from operator import or_
from typing import Protocol, runtime_checkable

from django.db.models import Q, QuerySet

from methodologies.common.days import Span
from monitoring.models import Reading, among
from projects.definition import Definition
from projects.models import Project

OwnRoutes = dict[Span, str]  # all days, cut wherever a vehicle moves, with the id of its route for each piece


@runtime_checkable
class _OnRoutes(Protocol):
    def own_routes(self, span: Span) -> OwnRoutes: ...


def own_routes(definition: Definition) -> dict[str, OwnRoutes]:
    """Return the own routes of each asset that serves routes, by its id."""
    assets = definition.validated().identifiable()
    return {asset.id: asset.own_routes(Span.between(None, None)) for asset in assets if isinstance(asset, _OnRoutes)}


def left_behind(project: Project, since: int) -> QuerySet[Reading]:
    """Return the readings that name a route which was their vehicle's own in revision `since`, and no longer is."""
    streams = project.streams.exclude(route="").parts()
    if not streams:
        return Reading.objects.none()
    before, now = own_routes(Definition.of(project.at(since))), own_routes(Definition.of(project))
    keys_by_days: defaultdict[Span, list[int]] = defaultdict(list)
    for pk, stream in streams.items():
        was_there, is_there = (_days_on(routes.get(stream.asset, {}), stream.route) for routes in (before, now))
        for days in (days for span in was_there for days in span.without(is_there)):
            keys_by_days[days].append(pk)
    if not keys_by_days:
        return Reading.objects.none()
    touching = (
        Q(stream__in=among(keys), start__lte=days.last, end__gte=days.first) for days, keys in keys_by_days.items()
    )
    return Reading.objects.in_revision(project.revision).filter(reduce(or_, touching), excluded=None)


def _days_on(routes: OwnRoutes, route: str) -> list[Span]:
    return [days for days, own in routes.items() if own == route]
