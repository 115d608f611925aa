"""An organisation's members: inviting them, their roles, and their leaving."""

import secrets
from datetime import timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone

from projects.access import Actor
from projects.accounts import add_member
from projects.installation import site_url, try_to_mail
from projects.models import Invitation, Membership, Role, User
from projects.models.people import secret_digest

INVITATION_DAYS = 14


def invite(*, actor: Actor, organisation_id: int, email: str, role: str) -> tuple[str, bool]:
    """The link, which cannot be had again, and whether it was mailed. It replaces an earlier one."""
    owner, email, secret = actor.ownership(organisation_id), email.lower(), secrets.token_urlsafe(32)
    organisation = owner.organisation
    if organisation.memberships.filter(user__email=email).exists():
        raise ValidationError({"email": f"{email} is already a member."})
    with transaction.atomic():
        organisation.invitations.filter(email=email).delete()
        organisation.invitations.create(
            invited_by=owner,
            email=email,
            role=role,
            digest=secret_digest(secret),
            expires_at=timezone.now() + timedelta(days=INVITATION_DAYS),
        )
    link = site_url() + reverse("invitation", args=[secret])
    text = f"{actor.user} invites you to {organisation} in Tonnetrace. Accept within {INVITATION_DAYS} days:\n\n{link}"
    return link, try_to_mail(email, "An invitation to Tonnetrace", text)


def withdraw(*, actor: Actor, organisation_id: int, invitation_id: int) -> None:
    get_object_or_404(actor.ownership(organisation_id).organisation.invitations, pk=invitation_id).delete()


def open_invitation(secret: str) -> Invitation | None:
    valid = Invitation.objects.filter(expires_at__gt=timezone.now(), invited_by__role=Role.OWNER)
    return valid.filter(digest=secret_digest(secret)).select_related("organisation").first()


@transaction.atomic
def accept(*, invitation: Invitation, password: str = "") -> User:
    """The password is for an account that this makes. An existing one is never touched: the inviter has the link."""
    is_new = not User.objects.filter(email=invitation.email).exists()
    organisation, role = invitation.organisation, Role(invitation.role)
    user = add_member(
        email=invitation.email, organisation_name=organisation.name, kind=organisation.kind, role=role
    ).user
    if is_new:
        user.set_password(password)
        user.save()
    invitation.delete()
    return user


@transaction.atomic
def set_role(*, actor: Actor, organisation_id: int, membership_id: int, role: str | None) -> Membership:
    """With no role, the member leaves, and their tokens go with them."""
    members = actor.ownership(organisation_id).organisation.memberships.select_for_update()
    owners = [each.pk for each in members.order_by("pk") if each.role == Role.OWNER]
    member = get_object_or_404(members, pk=membership_id)
    if owners == [member.pk] and role != Role.OWNER:
        raise ValidationError("An organisation needs an owner. Make someone else an owner first.")
    if role:
        member.role = role
        member.save()
    else:
        member.delete()
    return member
