"""Removal of an organisation that has been exported."""

from contextlib import suppress

from django.db import transaction
from django.db.models import F, ProtectedError, Q
from django.utils import timezone

from methodologies.project_file import RefusedError
from methodologies.trace.wording import write_some
from monitoring.models import UNDER_WAY, ClaimedAsset, Job, Review, State
from monitoring.removal.exporting import Stamps, stamps_of
from monitoring.removal.people import erase_user
from monitoring.removal.projects import delete_whole
from projects.definition import refusal
from projects.locks import lock_project
from projects.models import Change, Organisation, Project, User
from projects.security_log import Kind, log


def require_removable(organisation: Organisation) -> None:
    """Raise `RefusedError` while the organisation has a review under way or a job running."""
    reviews = Review.objects.filter(
        Q(project__organisation=organisation, state__in=UNDER_WAY)
        | Q(engagement__verifier=organisation, state__in=(State.DRAFT, *UNDER_WAY))
    )
    if names := [f"“{review.engagement.title}: {review}”" for review in reviews.order_by("created_at")]:
        raise refusal(f"It has reviews under way: {write_some(names)}. Either side can end the engagement first.")
    if Job.objects.filter(project__organisation=organisation, state=Job.State.RUNNING).exists():
        raise refusal("One of its jobs is running. Try again when that has ended.")


@transaction.atomic
def remove_organisation(organisation: Organisation, exported: Stamps) -> list[User]:
    """Delete the organisation with its projects, security log and the accounts that belong to no other organisation.

    Return the users whose accounts had to be kept, since other organisations' records refer to them. A verifier that
    was ever engaged keeps its row, with `removed_at` set. Raise `RefusedError` if `require_removable` does, or if a
    project has changed since the export that returned `exported`.
    """
    Organisation.objects.select_for_update().get(pk=organisation.pk)  # so that it can get no new project
    concerned = Project.objects.filter(
        Q(organisation=organisation) | Q(engagements__verifier=organisation, engagements__ended_at=None)
    )
    for project in concerned.distinct().order_by("pk"):
        lock_project(project)
    require_removable(organisation)
    if stamps_of(organisation) != exported:
        raise refusal("A project has changed since it was exported. Export it again.")
    people = _people_of(organisation)

    for project in organisation.projects.all():
        _delete_project(project)
    organisation.engagements.filter(ended_at=None).update(ended_at=timezone.now())
    for rows in (organisation.memberships, organisation.invitations, organisation.security_events):
        rows.all().delete()
    if organisation.engagements.exists():  # developers' sealed histories name it as their verifier
        organisation.removed_at = timezone.now()
        organisation.save()
    else:
        organisation.delete()
    still_named = []
    for user in people:
        if user.memberships.exists():
            continue
        is_deleted = _delete_account(user)
        if not is_deleted and not user.erased_at:
            still_named.append(user)
    return still_named


def _people_of(organisation: Organisation) -> list[User]:
    """Return the organisation's present members, and the former ones that its log or its projects name."""
    keys = {
        *organisation.memberships.values_list("user", flat=True),
        *Change.objects.filter(project__organisation=organisation).values_list("user", flat=True).distinct(),
        *(key for pair in organisation.security_events.values_list("by", "about").distinct() for key in pair if key),
    }
    return list(User.objects.filter(pk__in=keys).order_by("email"))


def _delete_project(project: Project) -> None:
    """Delete the project, but keep the asset hashes of its verified claims, so that nobody claims those days again."""
    claims = ClaimedAsset.objects.filter(submission__review__project=project)
    claims.filter(submission__review__state=State.POSITIVE, submission__review__submission=F("submission")).update(
        submission=None
    )
    claims.delete()
    for engagement in project.engagements.filter(verifier__removed_at=None):
        detail = f"“{engagement.title}”, with its organisation {project.organisation}"
        log(engagement.verifier, Kind.PROJECT_DELETED, detail=detail)
    delete_whole(project)


def _delete_account(user: User) -> bool:
    """Delete the account unless other rows refer to it, and return whether it was deleted."""
    with suppress(ProtectedError, RefusedError), transaction.atomic():
        account = User.objects.get(pk=user.pk)
        erase_user(account)
        account.delete()
        return True
    return False
