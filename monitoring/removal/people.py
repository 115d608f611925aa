"""Erasure of a person. The history refers to users by number, so it stays whole and its hashes stay valid."""

import re

from axes.models import AccessAttempt, AccessFailureLog, AccessLog
from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from monitoring.models import (
    Conclusion,
    Document,
    Event,
    EvidenceCheck,
    Job,
    Mark,
    Message,
    Notice,
    RecordVersion,
    Sample,
)
from monitoring.removal.files import discard
from projects import two_step
from projects.definition import refusal
from projects.models import Change, Draft, Invitation, Mail, SecurityEvent, User
from projects.security_log import Kind, log_for_account
from projects.sessions import end_sessions


@transaction.atomic
def erase_user(user: User) -> None:
    """Close the account, and remove its email address from wherever Tonnetrace has written it.

    Raise `RefusedError` while a document that may name the user is being made.
    """
    email = user.email
    two_step.turn_off(user=user, by=None)
    log_for_account(user, Kind.REMOVED)
    end_sessions(user.browser_sessions.all())
    user.email = f"{user.pk}@erased.invalid"
    user.erased_at = timezone.now()
    user.is_active = False
    user.last_login = None
    user.set_unusable_password()
    user.save()

    for rows in (
        user.memberships.all(),  # with their tokens, and the invitations that they sent
        user.notices.all(),
        Draft.objects.filter(user=user),
        Invitation.objects.filter(email=email),
        Mail.objects.filter(to=email),
        *(model.objects.filter(username=email) for model in (AccessAttempt, AccessFailureLog, AccessLog)),
    ):
        rows.delete()
    SecurityEvent.objects.filter(email=email).update(email="", about=user)
    SecurityEvent.objects.filter(about=user).update(ip_address="")
    _rename_in_notices(email, str(user))
    _discard_documents(user)


def _rename_in_notices(email: str, name: str) -> None:
    """Replace the email address in notices and mail, but not where it is part of a longer address."""
    pattern = re.compile(rf"(?<!\S){re.escape(email)}(?!\S)")
    for notice in Notice.objects.filter(text__contains=email):
        notice.text = pattern.sub(name, notice.text)
        notice.save(update_fields=["text"])
    for mail in Mail.objects.filter(text__contains=email):
        Mail.objects.filter(pk=mail.pk).update(
            subject=pattern.sub(name, mail.subject)[:200], text=pattern.sub(name, mail.text)
        )


def _discard_documents(user: User) -> None:
    """Delete the reports and packages that may name the user. They are made again when someone asks for them."""
    touched = Q(project__in=Change.objects.filter(user=user).values("project"))
    for model in (Conclusion, Event, EvidenceCheck, Mark, Message, RecordVersion, Sample):
        touched |= Q(project__in=model.objects.filter(user=user).values("review__project"))
    teams = RecordVersion.objects.values_list("review__project", "content__team")
    touched |= Q(
        project__in={project for project, team in teams for member in team or () if member.get("account") == user.pk}
    )
    documents = Document.objects.filter(touched)
    if documents.filter(job__state=Job.State.RUNNING).exists():
        raise refusal("A document that may name this person is being made. Try again when that has ended.")
    paths = [document.path for document in documents]
    documents.delete()
    discard(paths)
