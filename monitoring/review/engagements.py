"""Services that engage a verifier for a project, and end an engagement."""

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone

from methodologies.project_file import RefusedError
from methodologies.project_file.faults import fault_at
from monitoring.models import Engagement
from monitoring.review.access import Side, engagements_of, may_act_in
from monitoring.review.notices import notify
from monitoring.review.workflow import withdraw_all
from projects.access import Actor
from projects.definition import refusal
from projects.models import Organisation, Project
from projects.services import holding, locked


def verifiers() -> QuerySet[Organisation]:
    return Organisation.objects.filter(kind=Organisation.Kind.VERIFIER, removed_at=None).order_by("name")


def engage(*, actor: Actor, project: Project, verifier: str) -> Engagement:
    """Engage the verifier with that name. It sees nothing but the project's name until something is submitted."""
    with locked(actor=actor, project=project):
        organisation = verifiers().filter(name__iexact=verifier).first()
        if not organisation or project.engagements.filter(verifier=organisation, ended_at=None).exists():
            message = "It is engaged already." if organisation else "No verifier has this name."
            raise RefusedError([fault_at(("verifier",), message, None)])
        engagement = project.engagements.create(verifier=organisation, title=str(project))
        notify(actor, engagement, Side.VERIFIER, f"{project.organisation} has engaged you.")
    return engagement


def end_engagement(*, actor: Actor, engagement_id: int) -> Engagement:
    """End an engagement, from either side. Reviews that are under way are withdrawn, and opinions stand."""
    engagement = get_object_or_404(engagements_of(actor), pk=engagement_id)
    if not may_act_in(actor, engagement):
        raise PermissionDenied("Viewers and read-only tokens cannot end an engagement.")
    with holding(engagement.project):
        engagement.refresh_from_db(fields=["ended_at"])
        if engagement.ended_at:
            raise refusal("This engagement has ended already.")
        withdraw_all(actor, engagement)
        engagement.ended_at = timezone.now()
        engagement.save()
        for side in Side:
            notify(actor, engagement, side, f"{actor.user} has ended the engagement of {engagement.verifier}.")
    return engagement
