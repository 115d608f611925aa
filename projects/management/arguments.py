"""Argument handling that the operator's management commands share."""

from django.core.management import CommandError

from projects.installation import migrate_if_needed
from projects.models import User


def user_with(email: str) -> User:
    """Apply any pending migrations, and return the user with this email address."""
    migrate_if_needed()
    if user := User.objects.filter(email=email.strip().lower(), erased_at=None).first():
        return user
    raise CommandError(f"No account has the address {email}.", returncode=2)
