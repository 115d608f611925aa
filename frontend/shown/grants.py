"""Members, invitations and tokens, each with the projects that it is limited to."""

from collections.abc import Mapping
from typing import TypeVar
from uuid import UUID

from django.db.models import QuerySet

from methodologies.trace.wording import write_some
from projects.models import ApiToken
from projects.models.people import ProjectLimit

Grant = TypeVar("Grant", bound=ProjectLimit)


def with_limits(grants: QuerySet[Grant], titles: Mapping[UUID, str]) -> list[tuple[Grant, str]]:
    """Pair each membership, invitation or token with a phrase such as "only Depot A", or "" for all projects."""

    def words(grant: Grant) -> str:
        if grant.all_projects:
            return ""
        chosen = [titles[project.pk] for project in grant.projects.all() if project.pk in titles]
        return f"only {write_some(sorted(chosen))}" if chosen else "no project"

    return [(grant, words(grant)) for grant in grants.prefetch_related("projects")]


def tokens_shown(tokens: QuerySet[ApiToken], titles: Mapping[UUID, str]) -> list[tuple[ApiToken, str]]:
    newest_first = tokens.select_related("membership__organisation", "membership__user").order_by("-created_at")
    return with_limits(newest_first, titles)
