"""Making users, organisations and tokens."""

import secrets

from django.contrib.auth.hashers import make_password
from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import ValidationError
from django.db import transaction
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from projects.installation import site_url
from projects.models import ApiToken, Membership, Organisation, Role, User
from projects.models.people import digest_of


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


def issue_token(*, membership: Membership, name: str) -> str:
    """The secret, which cannot be had again."""
    secret = f"tt_{secrets.token_urlsafe(32)}"
    ApiToken.objects.create(membership=membership, name=name, digest=digest_of(secret))
    return secret


def password_link(user: User) -> str:
    """It works once, and for three days."""
    arguments = [urlsafe_base64_encode(str(user.pk).encode()), default_token_generator.make_token(user)]
    return site_url() + reverse("set-password", args=arguments)
