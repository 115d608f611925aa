"""Writing the organisations' security logs."""

from datetime import timedelta
from typing import Any

from django.utils import timezone

from projects.models import Organisation, SecurityEvent, User

KEPT_FOR = timedelta(days=400)

Kind = SecurityEvent.Kind


def log(organisation: Organisation, kind: Kind, **facts: Any) -> None:
    """Add an event to the organisation's log. The facts are fields of `SecurityEvent`."""
    organisation.security_events.create(kind=kind, **facts)


def log_for_account(user: User, kind: Kind, **facts: Any) -> None:
    """Add an event about the user's account to the log of each of their organisations."""
    for organisation in Organisation.objects.filter(memberships__user=user):
        log(organisation, kind, about=user, **facts)


def forget_old_events() -> None:
    old = SecurityEvent.objects.filter(made_at__lt=timezone.now() - KEPT_FOR)
    if old.exists():
        old.delete()
