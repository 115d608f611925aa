"""Who stands on which side of an engagement. A verifier reaches a project only through here, and never as a project."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import StrEnum
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404

from monitoring.models import Engagement, Review
from projects.access import Actor
from projects.models import Membership, Organisation, Role
from projects.services import holding


class Side(StrEnum):
    DEVELOPER = "developer"
    VERIFIER = "verifier"


def _sides(actor: Actor, prefix: str = "") -> tuple[Q, Q]:
    """Someone who belongs to the project's own organisation is never its verifier, with whatever token."""
    own = Membership.objects.filter(user=actor.user).values("organisation")
    engaged = actor.reach(f"{prefix}verifier", "project") & Q(**{f"{prefix}ended_at": None})
    return actor.reach("project__organisation", "project"), engaged & ~Q(project__organisation__in=own)


def engagements_of(actor: Actor) -> QuerySet[Engagement]:
    developing, verifying = _sides(actor)
    return Engagement.objects.filter(developing | verifying).select_related("verifier", "project__organisation")


def reviews_of(actor: Actor) -> QuerySet[Review]:
    developing, verifying = _sides(actor, "engagement__")
    visible = Review.objects.filter(developing | (verifying & Q(submission__isnull=False)))
    return visible.select_related("engagement__verifier", "project__organisation", "project__details", "submission")


def project_titles(actor: Actor, organisation: Organisation) -> dict[UUID, str]:
    """Return the organisation's projects that the actor sees. A verifier knows each by its name when engaged."""
    if organisation.kind == Organisation.Kind.VERIFIER:
        engagements = organisation.engagements.filter(actor.reach("verifier", "project"), ended_at=None)
        return dict(engagements.order_by("title").values_list("project", "title"))
    projects = actor.projects().filter(organisation=organisation)
    return dict(projects.order_by("details__name").values_list("pk", "details__name"))


def side_in(actor: Actor, engagement: Engagement) -> Side:
    is_own = any(each.organisation_id == engagement.project.organisation_id for each in actor.memberships)
    return Side.DEVELOPER if is_own else Side.VERIFIER


def may_act_in(actor: Actor, engagement: Engagement) -> bool:
    is_developer = side_in(actor, engagement) is Side.DEVELOPER
    membership = actor.membership(engagement.project.organisation_id if is_developer else engagement.verifier_id)
    return membership.role != Role.VIEWER and not (actor.token and actor.token.read_only)


@dataclass(frozen=True)
class ReviewParticipant:
    """Someone in one review."""

    actor: Actor
    review: Review

    @classmethod
    def at(cls, actor: Actor, review_id: UUID) -> "ReviewParticipant":
        review = get_object_or_404(reviews_of(actor), pk=review_id)
        review.engagement.project = review.project
        return cls(actor, review)

    @property
    def side(self) -> Side:
        return side_in(self.actor, self.review.engagement)

    @property
    def may_act(self) -> bool:
        return may_act_in(self.actor, self.review.engagement)

    def require(self, side: Side | None = None) -> None:
        if not self.may_act:
            raise PermissionDenied("Viewers and read-only tokens cannot act in a review.")
        if side and side is not self.side:
            raise PermissionDenied(f"Only the {side} can do this.")

    @contextmanager
    def acting(self, side: Side | None = None) -> Iterator[Review]:
        """With the project's lock, and the review as it is once that is held."""
        self.require(side)
        with holding(self.review.project):
            get_object_or_404(reviews_of(self.actor), pk=self.review.pk)
            changing = ("title", "state", "submission", "answers", "answered", "verified_in", "reopened_in")
            self.review.refresh_from_db(fields=changing)
            self.review.engagement.refresh_from_db(fields=["ended_at"])
            yield self.review
