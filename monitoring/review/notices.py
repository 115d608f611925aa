"""Notifications between a developer and its verifier, shown in Tonnetrace and sent by email."""

from django.db.models import Q, QuerySet
from django.urls import reverse

from monitoring.models import Engagement, Notice, Review
from monitoring.review.access import Side, engagements_of, members_on
from projects.access import Actor
from projects.installation import site_url
from projects.mail import queue_mail


def notify(actor: Actor, engagement: Engagement, side: Side, text: str, review: Review | None = None) -> None:
    """Notify and email the members of `side` (developer or verifier) who can access the project, except `actor`.

    A verifier whose engagement has ended can no longer open the review, and gets no link to it.
    """
    if side is Side.VERIFIER and engagement.ended_at:
        review = None
    users = [member.user for member in members_on(engagement, side).exclude(user=actor.user).select_related("user")]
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
