"""Notifications between a developer and its verifier, shown in Tonnetrace and sent by email."""

from django.db.models import Q, QuerySet
from django.urls import reverse

from monitoring.models import Engagement, Notice, Review
from monitoring.review.access import Side, engagements_of
from projects.access import Actor
from projects.installation import site_url
from projects.mail import queue_mail
from projects.models import Membership, User


def notify(actor: Actor, engagement: Engagement, side: Side, text: str, review: Review | None = None) -> None:
    """Notify and email the members of `side` (developer or verifier) who can access the project, except `actor`."""
    developer = engagement.project.organisation_id
    members = Membership.objects.filter(
        Q(all_projects=True) | Q(projects=engagement.project_id),
        organisation=engagement.verifier_id if side is Side.VERIFIER else developer,
    )
    users = User.objects.filter(is_active=True, memberships__in=members).exclude(pk=actor.user.pk)
    if side is Side.VERIFIER:
        users = users.exclude(memberships__organisation=developer)
    Notice.objects.bulk_create(Notice(user=user, engagement=engagement, review=review, text=text) for user in users)
    link = site_url() + (reverse("review", args=[review.pk]) if review else reverse("queue"))
    subject = f"{engagement.title}: {text}"
    for user in users:
        queue_mail(user.email, subject, f"{subject}\n\n{link}")


def notices_of(actor: Actor) -> QuerySet[Notice]:
    """Return the user's notices, newest first. A verifier still sees the notice that an engagement has ended."""
    was_engaged = actor.reach("engagement__verifier", "engagement__project") & Q(review=None)
    visible = Notice.objects.filter(Q(engagement__in=engagements_of(actor)) | was_engaged, user=actor.user)
    return visible.select_related("engagement").order_by("-pk")
