"""The outbox: mail is stored with the change that causes it, and sent and retried outside any request.

Sending has a thread of its own, and does not go through the job queues. There, mail would wait behind a long import,
and a mail server that hangs would hold up everyone's previews.
"""

import logging
import smtplib
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

from django.conf import settings
from django.core.mail import send_mail
from django.db import connection, transaction
from django.utils import timezone

from projects.models import Mail

GIVEN_UP_AFTER = timedelta(days=3)
LONGEST_PAUSE = 3600  # seconds between two attempts

_sender = ThreadPoolExecutor(1, "mail")
logger = logging.getLogger(__name__)


def queue_mail(to: str, subject: str, text: str) -> bool:
    """Send a mail once the transaction has committed. Return False, and do nothing, if there is no mail server."""
    if not settings.MAIL_IS_CONFIGURED:
        return False
    Mail.objects.create(to=to, subject=" ".join(subject.split())[:200], text=text)
    transaction.on_commit(send_in_background)
    return True


def send_in_background() -> None:
    """Run `send_due` in the mail thread, or in this thread if CELERY_TASK_ALWAYS_EAGER is set."""
    if settings.CELERY_TASK_ALWAYS_EAGER:
        send_due()
    elif settings.MAIL_IS_CONFIGURED:
        _sender.submit(_send_with_own_connection)


def _send_with_own_connection() -> None:
    try:
        send_due()
    except Exception as error:  # such as an unreachable database. The mail stays due.
        logger.warning("Mail cannot be sent for now: %s", error)
    finally:
        connection.close()


def send_due() -> None:
    """Try each mail that is due, new ones first. The pause before a mail's next attempt doubles each time."""
    while mail := Mail.objects.filter(due_at__lte=timezone.now()).order_by("attempts", "pk").first():
        pause = timedelta(seconds=min(settings.JOB_PATIENCE * 2**mail.attempts, LONGEST_PAUSE))
        untried = Mail.objects.filter(pk=mail.pk, attempts=mail.attempts)  # another server may be quicker
        if untried.update(attempts=mail.attempts + 1, due_at=timezone.now() + pause) and _is_settled(mail):
            mail.delete()


def _is_settled(mail: Mail) -> bool:
    """Try to send the mail. Return True if it was sent or has failed for good, and False if it is to be retried."""
    try:
        send_mail(mail.subject, mail.text, None, [mail.to])
    except (OSError, ValueError) as error:
        if not _is_final(error) and timezone.now() - mail.created_at < GIVEN_UP_AFTER:
            logger.warning("Mail %s will be tried again: %s", mail.pk, error)
            return False
        logger.error("Mail %s is given up: %s", mail.pk, error)
    return True


def _is_final(error: Exception) -> bool:
    """Return whether the error lies in the address, so that retrying is useless. SMTP codes below 500 are temporary."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return all(code >= 500 for code, _ in error.recipients.values())
    return not isinstance(error, OSError)
