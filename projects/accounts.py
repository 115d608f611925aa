"""Making users, organisations and tokens."""

import secrets
from datetime import timedelta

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

from projects.access import Actor
from projects.installation import site_url, try_to_mail
from projects.models import ApiToken, Membership, Organisation, Role, User
from projects.models.people import secret_digest


@transaction.atomic
def add_member(*, email: str, organisation_name: str, kind: str, role: Role | None = None) -> Membership:
    """Make the user and the organisation where they are new. Its first member owns it; later ones edit."""
    organisation = _organisation(" ".join(organisation_name.split()), kind)
    role = role or (Role.EDITOR if organisation.memberships.exists() else Role.OWNER)
    user = _user(email.strip().lower())
    return Membership.objects.get_or_create(user=user, organisation=organisation, defaults={"role": role})[0]


def _user(email: str) -> User:
    user = User.objects.filter(email=email).first() or User(email=email, password=make_password(None))
    user.clean_fields()
    user.save()
    return user


def _organisation(name: str, kind: str) -> Organisation:
    organisation = Organisation.objects.filter(name__iexact=name).first() or Organisation(name=name, kind=kind)
    if organisation.kind != kind:
        raise ValidationError({"role": f"{organisation} is a {organisation.kind}, and cannot also be a {kind}."})
    organisation.clean_fields()
    organisation.save()
    return organisation


def setup_secret() -> str:
    """Only someone who can read the server's output, or its secret key, can make the first user."""
    return salted_hmac("first owner", "", algorithm="sha256").hexdigest()[:40]


@transaction.atomic
def add_first_owner(*, email: str, password: str, organisation_name: str, kind: str) -> User:
    if User.objects.exists():
        raise ValidationError("This installation already has a user.")
    user = add_member(email=email, organisation_name=organisation_name, kind=kind).user
    user.set_password(password)
    user.save()
    return user


def revoke_token(*, actor: Actor, token_id: int) -> ApiToken:
    """One's own, or as an owner any of the organisation's."""
    owned = [each.organisation_id for each in actor.memberships if each.role == Role.OWNER]
    tokens = ApiToken.objects.filter(Q(membership__user=actor.user) | Q(membership__organisation__in=owned))
    token = get_object_or_404(tokens, pk=token_id)
    tokens.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now())
    return token


def issue_token(*, membership: Membership, name: str, read_only: bool = False, days: int | None = None) -> str:
    """The secret, which cannot be had again."""
    secret = f"tt_{secrets.token_urlsafe(32)}"
    ApiToken.objects.create(
        membership=membership,
        name=name,
        digest=secret_digest(secret),
        read_only=read_only,
        expires_at=None if days is None else timezone.now() + timedelta(days=days),
    )
    return secret


def password_link(user: User) -> str:
    """It works once, and for three days."""
    arguments = [urlsafe_base64_encode(str(user.pk).encode()), default_token_generator.make_token(user)]
    return site_url() + reverse("set-password", args=arguments)


def mail_password_link(email: str) -> None:
    """Whether the address is known does not show, and nobody can fill a mailbox this way."""
    user = User.objects.filter(email=email.lower(), is_active=True).first()
    if user and cache.add(f"password-link-{user.pk}", True, timeout=300):
        text = (
            "Someone asked for a new Tonnetrace password for this address. If it was you, set it within three days:"
            f"\n\n{password_link(user)}\n\nIf it was not, nothing needs to be done."
        )
        try_to_mail(user.email, "Your Tonnetrace password", text)
