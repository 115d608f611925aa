"""Telling the other side, in the product and by mail."""

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse

from monitoring.models import Engagement, Notice, Review
from monitoring.review.access import Side, engagements_of
from projects.access import Actor
from projects.installation import site_url, try_to_mail
from projects.models import User


def notify(actor: Actor, engagement: Engagement, side: Side, text: str, review: Review | None = None) -> None:
    developer = engagement.project.organisation_id
    users = User.objects.filter(is_active=True).exclude(pk=actor.user.pk)
    if side is Side.VERIFIER:
        users = users.filter(memberships__organisation=engagement.verifier_id).exclude(
            memberships__organisation=developer
        )
    else:
        users = users.filter(memberships__organisation=developer)
    told = list(users)
    Notice.objects.bulk_create(Notice(user=user, engagement=engagement, review=review, text=text) for user in told)
    link = site_url() + (reverse("review", args=[review.pk]) if review else reverse("queue"))
    subject = f"{engagement.title}: {text}"

    def mail() -> None:
        for user in told:
            try_to_mail(user.email, " ".join(subject.split())[:200], f"{subject}\n\n{link}")

    transaction.on_commit(mail)


def notices_of(actor: Actor) -> QuerySet[Notice]:
    own = Notice.objects.filter(user=actor.user)
    visible = own.filter(engagement__in=engagements_of(actor)) | own.filter(review=None)
    return visible.select_related("engagement").order_by("-pk")
