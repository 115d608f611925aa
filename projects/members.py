"""An organisation's members: inviting them, their roles and projects, their leaving, and a rule for their tokens."""

import secrets
from datetime import timedelta

from django.contrib.auth.hashers import make_password
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Q
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone

from projects.access import Actor
from projects.accounts import ChosenProjects, change_role, with_projects
from projects.installation import site_url
from projects.mail import queue_mail
from projects.models import Invitation, Membership, Organisation, Role, User
from projects.models.people import secret_digest
from projects.security_log import Kind, log

INVITATION_DAYS = 14


@transaction.atomic
def invite(
    *, actor: Actor, organisation_id: int, email: str, role: str, projects: ChosenProjects = None
) -> tuple[str, bool]:
    """Invite an email address to the organisation, replacing any earlier invitation to it.

    Return a link for the inviter to pass on, and whether a second link is mailed. Only the mailed link proves the
    address, so the inviter never sees that one.
    """
    owner, email = actor.ownership(organisation_id), email.lower()
    organisation, secret, mailed_secret = owner.organisation, secrets.token_urlsafe(32), secrets.token_urlsafe(32)
    if organisation.memberships.filter(user__email=email).exists():
        raise ValidationError({"email": f"{email} is already a member."})
    _require_all_projects_for_owner(role, projects)
    organisation.invitations.filter(email=email).delete()
    organisation.invitations.create(
        invited_by=owner,
        email=email,
        role=role,
        digest=secret_digest(secret),
        mailed_digest=secret_digest(mailed_secret),
        expires_at=timezone.now() + timedelta(days=INVITATION_DAYS),
    ).limit_to(projects)
    log(organisation, Kind.INVITED, by=actor.user, email=email, detail=with_projects(role, projects))
    link, mailed_link = (site_url() + reverse("invitation", args=[key]) for key in (secret, mailed_secret))
    text = (
        f"{actor.user} invites you to {organisation} in Tonnetrace. Accept within {INVITATION_DAYS} days:"
        f"\n\n{mailed_link}\n\nThis link shows that the address is yours, so do not pass it on."
    )
    return link, queue_mail(email, "An invitation to Tonnetrace", text)


def _require_all_projects_for_owner(role: str, projects: ChosenProjects) -> None:
    if role == Role.OWNER and projects is not None:
        raise ValidationError("An owner has all projects. Choose another role, or all projects.")


@transaction.atomic
def withdraw(*, actor: Actor, organisation_id: int, invitation_id: int) -> None:
    organisation = actor.ownership(organisation_id).organisation
    invitation = get_object_or_404(organisation.invitations, pk=invitation_id)
    log(organisation, Kind.INVITATION_WITHDRAWN, by=actor.user, email=invitation.email)
    invitation.delete()


def open_invitation(secret: str) -> Invitation | None:
    valid = Invitation.objects.filter(expires_at__gt=timezone.now(), invited_by__role=Role.OWNER)
    digest = secret_digest(secret)
    return valid.filter(Q(digest=digest) | Q(mailed_digest=digest)).select_related("organisation").first()


@transaction.atomic
def accept(*, invitation: Invitation, password: str = "", by_mailed_link: bool = False) -> User:
    """Make the invited user a member. An existing account must have a proven address, and keeps its password."""
    user, is_new = User.objects.get_or_create(
        email=invitation.email,
        defaults={"password": make_password(password or None), "address_is_proven": by_mailed_link},
    )
    if not (is_new or user.address_is_proven):
        raise PermissionDenied("This address must be proven before its account joins another organisation.")
    membership, has_joined = user.memberships.get_or_create(
        organisation=invitation.organisation, defaults={"role": invitation.role}
    )
    if has_joined:
        membership.limit_to(None if invitation.all_projects else invitation.projects.values_list("pk", flat=True))
        log(invitation.organisation, Kind.JOINED, by=user, detail=invitation.role)
    invitation.delete()
    return user


@transaction.atomic
def set_role(*, actor: Actor, organisation_id: int, membership_id: int, role: str | None) -> Membership:
    """Change a member's role or, if `role` is None, delete the membership and its tokens."""
    organisation = actor.ownership(organisation_id).organisation
    member = _locked_member(organisation, membership_id, role)
    if role is None:
        log(organisation, Kind.REMOVED, by=actor.user, about=member.user)
        member.delete()
    else:
        change_role(member, role, by=actor.user)
    return member


@transaction.atomic
def set_projects(*, actor: Actor, organisation_id: int, membership_id: int, projects: ChosenProjects) -> None:
    """Limit a member and their tokens to `projects` (None for all). Limiting an owner raises `ValidationError`."""
    organisation = actor.ownership(organisation_id).organisation
    member = get_object_or_404(organisation.memberships.select_for_update(), pk=membership_id)
    _require_all_projects_for_owner(member.role, projects)
    before = None if member.all_projects else set(member.projects.values_list("pk", flat=True))
    if before != (None if projects is None else set(projects)):
        member.limit_to(projects)
        detail = f"{member.role} of all projects" if projects is None else with_projects(member.role, projects)
        log(organisation, Kind.ROLE_CHANGED, by=actor.user, about=member.user, detail=detail)


@transaction.atomic
def leave(*, actor: Actor, organisation_id: int) -> None:
    """Delete the actor's own membership and its tokens. Raise `ValidationError` if they are the only owner."""
    membership = actor.membership(organisation_id)
    _locked_member(membership.organisation, membership.pk, None).delete()
    log(membership.organisation, Kind.LEFT, by=actor.user)


@transaction.atomic
def set_strict_reviews(*, actor: Actor, organisation_id: int, strict: bool) -> None:
    """Set whether members' programs must complete a submission or an audit, as members must in the browser."""
    organisation = actor.ownership(organisation_id).organisation
    if organisation.strict_reviews != strict:
        organisation.strict_reviews = strict
        organisation.save(update_fields=["strict_reviews"])
        log(organisation, Kind.REVIEW_RULE, by=actor.user, detail="on" if strict else "off")


def _locked_member(organisation: Organisation, membership_id: int, new_role: str | None) -> Membership:
    """Lock and return a membership whose role is to change. Raise `ValidationError` if no owner would be left."""
    members = organisation.memberships.select_for_update()
    owners = [member.pk for member in members.order_by("pk") if member.role == Role.OWNER]
    if owners == [membership_id] and new_role != Role.OWNER:
        raise ValidationError("An organisation needs an owner. Make someone else an owner first.")
    return get_object_or_404(members, pk=membership_id)
