"""Who may see and act in reviews and engagements (the appointments of verifiers to projects).

A verifier has no direct access to a project, and sees it only through these.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import StrEnum
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404

from monitoring.models import Engagement, Review
from monitoring.models.reviews import CONCLUDED
from projects.access import Actor
from projects.models import Membership, Organisation, Role
from projects.services import holding

_CHANGING = ("title", "state", "submission", "answers", "answered", "verified_in", "reopened_in", "retracted_in")


class Side(StrEnum):
    DEVELOPER = "developer"
    VERIFIER = "verifier"


def _sides(actor: Actor, prefix: str = "", *, ended: bool = False) -> tuple[Q, Q]:
    """Return two `Q` filters: for the engagements that `actor` sees as the developer, and as the verifier.

    To filter reviews instead, pass `prefix="engagement__"`. A member of the project's own organisation is never its
    verifier, whichever API token they use. With `ended`, the verifier's filter is for its former engagements.
    """
    memberships = Membership.objects.filter(user=actor.user).values("organisation")
    engaged = actor.reach(f"{prefix}verifier", "project") & Q(**{f"{prefix}ended_at__isnull": not ended})
    return actor.reach("project__organisation", "project"), engaged & ~Q(project__organisation__in=memberships)


def engagements_of(actor: Actor) -> QuerySet[Engagement]:
    developing, verifying = _sides(actor)
    return Engagement.objects.filter(developing | verifying).select_related("verifier", "project__organisation")


def reviews_of(actor: Actor) -> QuerySet[Review]:
    developing, verifying = _sides(actor, "engagement__")
    visible = Review.objects.filter(developing | (verifying & Q(submission__isnull=False)))
    return visible.select_related("engagement__verifier", "project__organisation", "project__details", "submission")


def former_opinions_of(actor: Actor) -> QuerySet[Review]:
    """Return the reviews of ended engagements in which the actor's organisation gave an opinion that it can retract.

    A verifier answers for its opinion after its access has ended, so it can retract it, and do nothing else.
    """
    _, verified = _sides(actor, "engagement__", ended=True)
    given = Review.objects.filter(verified, state__in=CONCLUDED, retracted_in=None)
    return given.select_related("engagement__verifier", "engagement__project", "project__organisation", "submission")


def project_titles(actor: Actor, organisation: Organisation) -> dict[UUID, str]:
    """Return the titles, by id, of the organisation's projects that the actor sees.

    A verifier knows each project by the name that it had when the engagement began.
    """
    if organisation.kind == Organisation.Kind.VERIFIER:
        engagements = organisation.engagements.filter(actor.reach("verifier", "project"), ended_at=None)
        return dict(engagements.order_by("title").values_list("project", "title"))
    projects = actor.projects().filter(organisation=organisation)
    return dict(projects.order_by("details__name").values_list("pk", "details__name"))


def members_on(engagement: Engagement, side: Side) -> QuerySet[Membership]:
    """Return the active members of one side of the engagement who have been given its project."""
    developer = engagement.project.organisation_id
    members = Membership.objects.filter(
        Q(all_projects=True) | Q(projects=engagement.project_id),
        organisation=engagement.verifier_id if side is Side.VERIFIER else developer,
        user__is_active=True,
    ).distinct()
    return members.exclude(user__memberships__organisation=developer) if side is Side.VERIFIER else members


def side_in(actor: Actor, engagement: Engagement) -> Side:
    is_own = any(member.organisation_id == engagement.project.organisation_id for member in actor.memberships)
    return Side.DEVELOPER if is_own else Side.VERIFIER


def may_act_in(actor: Actor, engagement: Engagement) -> bool:
    is_developer = side_in(actor, engagement) is Side.DEVELOPER
    membership = actor.membership(engagement.project.organisation_id if is_developer else engagement.verifier_id)
    return membership.role != Role.VIEWER and not (actor.token and actor.token.read_only)


@dataclass(frozen=True)
class ReviewParticipant:
    """An actor in one review, on either the developer's or the verifier's side."""

    actor: Actor
    review: Review
    is_former: bool = False  # a verifier whose engagement has ended, and who must be shown nothing of the project

    @classmethod
    def at(cls, actor: Actor, review_id: UUID) -> "ReviewParticipant":
        review = get_object_or_404(reviews_of(actor), pk=review_id)
        review.engagement.project = review.project
        return cls(actor, review)

    @classmethod
    def for_step(cls, actor: Actor, review_id: UUID, action: str) -> "ReviewParticipant":
        """Return the participant who takes a step. Unlike `at`, it admits a former verifier who retracts."""
        if action == "retract" and (review := former_opinions_of(actor).filter(pk=review_id).first()):
            review.engagement.project = review.project
            return cls(actor, review, is_former=True)
        return cls.at(actor, review_id)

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
        """Check that the participant may act, take the project's lock, and yield the review freshly reloaded."""
        self.require(side)
        with holding(self.review.project):
            visible = former_opinions_of(self.actor) if self.is_former else reviews_of(self.actor)
            get_object_or_404(visible, pk=self.review.pk)
            self.review.refresh_from_db(fields=_CHANGING)
            self.review.engagement.refresh_from_db(fields=["ended_at"])
            yield self.review
