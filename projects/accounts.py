"""Creating users, organisations, API tokens and password links."""

import secrets
from collections.abc import Mapping
from datetime import timedelta
from uuid import UUID

from django.contrib.auth.hashers import make_password
from django.contrib.auth.tokens import default_token_generator
from django.core.cache import cache
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.http import urlsafe_base64_encode

from methodologies.trace.wording import write_list
from projects.access import Actor
from projects.installation import site_url
from projects.mail import queue_mail
from projects.models import ApiToken, Membership, Organisation, Role, User
from projects.models.people import secret_digest
from projects.proving import prove_as_operator
from projects.security_log import Kind, log

ChosenProjects = Mapping[UUID, str] | None  # their titles by their ids, or None for all projects


@transaction.atomic
def add_member(*, email: str, organisation_name: str, kind: str, role: Role | None = None) -> Membership:
    """Add a member on behalf of the server's operator, creating the user and the organisation if they are new.

    The operator vouches for the address, so an unproven account loses its password and tokens (`prove_as_operator`).
    `role` defaults to owner for the first member and editor for later ones. An existing membership is not changed.
    """
    organisation = _organisation(" ".join(organisation_name.split()), kind)
    role = role or (Role.EDITOR if organisation.memberships.exists() else Role.OWNER)
    user = _user(email.strip().lower())
    membership = user.memberships.filter(organisation=organisation).first()
    if membership is None:
        prove_as_operator(user)
        membership = user.memberships.create(organisation=organisation, role=role)
        log(organisation, Kind.ADDED, about=user, detail=role)
    return membership


@transaction.atomic
def change_role(membership: Membership, role: str, *, by: User | None) -> None:
    """Set a member's role without checking permissions. A member who becomes an owner gets access to all projects.

    `by` is the user to name in the security log, or None for the server's operator.
    """
    if membership.role != role:
        membership.role = role
        membership.save()
        if role == Role.OWNER:
            membership.limit_to(None)
        log(membership.organisation, Kind.ROLE_CHANGED, by=by, about=membership.user, detail=role)


def _user(email: str) -> User:
    user = User.objects.filter(email=email).first()
    user = user or User(email=email, password=make_password(None), address_is_proven=True)
    user.clean_fields()
    user.save()
    return user


def _organisation(name: str, kind: str) -> Organisation:
    organisation = Organisation.objects.filter(name__iexact=name).first() or Organisation(name=name, kind=kind)
    if organisation.kind != kind:
        raise ValidationError({"role": f"{organisation} is a {organisation.kind}, and cannot also be a {kind}."})
    if organisation.removed_at:
        raise ValidationError({"name": f"{organisation} has been removed, and its name is kept for its reviews."})
    organisation.clean_fields()
    organisation.save()
    return organisation


def setup_secret() -> str:
    """Return the secret in the first user's setup link. It is derived from SECRET_KEY, and `serve` prints it."""
    return salted_hmac("first owner", "", algorithm="sha256").hexdigest()[:40]


@transaction.atomic
def add_first_owner(*, email: str, password: str, organisation_name: str, kind: str) -> User:
    if User.objects.exists():
        raise ValidationError("This installation already has a user.")
    user = add_member(email=email, organisation_name=organisation_name, kind=kind).user
    user.set_password(password)
    user.save()
    return user


@transaction.atomic
def revoke_token(*, actor: Actor, token_id: int) -> ApiToken:
    """Revoke one of the actor's own tokens or, for an owner, any of the organisation's."""
    owned = [member.organisation_id for member in actor.memberships if member.role == Role.OWNER]
    tokens = ApiToken.objects.filter(Q(membership__user=actor.user) | Q(membership__organisation__in=owned))
    token = get_object_or_404(tokens, pk=token_id)
    if ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        holder = token.membership
        log(holder.organisation, Kind.TOKEN_REVOKED, by=actor.user, about=holder.user, detail=f"“{token}”")
    return token


@transaction.atomic
def issue_token(
    *,
    membership: Membership,
    name: str,
    read_only: bool = False,
    days: int | None = None,
    readings_only: bool = False,
    projects: ChosenProjects = None,
    by_operator: bool = False,
) -> str:
    """Create an API token and return its secret, which is not stored and so cannot be shown again."""
    secret = f"tt_{secrets.token_urlsafe(32)}"
    token = ApiToken.objects.create(
        membership=membership,
        name=name,
        digest=secret_digest(secret),
        read_only=read_only,
        readings_only=readings_only,
        issued_by_operator=by_operator,
        expires_at=None if days is None else timezone.now() + timedelta(days=days),
    )
    token.limit_to(projects)
    user, detail = membership.user, with_projects(f"“{name}”, which {token.rights}", projects)
    if by_operator:
        log(membership.organisation, Kind.TOKEN_ISSUED, about=user, detail=detail)
    else:
        log(membership.organisation, Kind.TOKEN_MADE, by=user, detail=detail)
    return secret


def with_projects(grant: str, projects: ChosenProjects) -> str:
    """Append any project limit to `grant` for the security log: `editor` becomes `editor, limited to “A” and “B”`."""
    if projects is None:
        return grant
    titles = [f"“{title}”" for title in projects.values()]
    return f"{grant}, limited to {write_list(titles) if titles else 'no project'}"


def password_link(user: User) -> str:
    """Return a link for setting the user's password, which works once and for three days.

    Using the link proves the email address, so it may be given only to the holder of that address.
    """
    arguments = [urlsafe_base64_encode(str(user.pk).encode()), default_token_generator.make_token(user)]
    return site_url() + reverse("set-password", args=arguments)


@transaction.atomic
def mail_password_link(email: str) -> None:
    """Mail a password link, at most every five minutes. The caller cannot tell whether the address is known."""
    user = User.objects.filter(email=email.lower(), is_active=True).first()
    if user and cache.add(f"password-link-{user.pk}", True, timeout=300):
        text = (
            "Someone asked for a new Tonnetrace password for this address. If it was you, set it within three days:"
            f"\n\n{password_link(user)}\n\nIf it was not, nothing needs to be done."
        )
        queue_mail(user.email, "Your Tonnetrace password", text)
