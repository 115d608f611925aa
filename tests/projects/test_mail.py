import smtplib
from datetime import timedelta

import pytest
from django.db import transaction
from django.utils import timezone

from projects import mail
from projects.models import Mail


@pytest.fixture
def faults(database, settings, monkeypatch):
    """What the mail server raises, by recipient."""
    settings.MAIL_IS_CONFIGURED, raised, send = True, {}, mail.send_mail

    def send_or_fail(subject, text, sender, recipients):
        if error := raised.get(recipients[0]):
            raise error
        send(subject, text, sender, recipients)

    monkeypatch.setattr(mail, "send_mail", send_or_fail)
    return raised


def try_again():
    Mail.objects.update(due_at=timezone.now())
    mail.send_due()


def test_a_mail_outlives_a_failing_server_and_holds_up_no_other(faults, mailoutbox):
    faults["first@x.example"] = TimeoutError()
    for to in ("first@x.example", "second@x.example"):
        mail.queue_mail(to, "Two\nlines", "Text")
    try_again()
    assert [each.to for each in mailoutbox] == [["second@x.example"]]
    assert (Mail.objects.get().due_at - timezone.now()).total_seconds() == pytest.approx(120, abs=30)

    faults.clear()
    try_again()
    try_again()

    assert [(each.to, each.subject) for each in mailoutbox[1:]] == [(["first@x.example"], "Two lines")]
    assert not Mail.objects.exists()


@pytest.mark.parametrize(("code", "days", "is_kept"), [(450, 2, True), (450, 4, False), (550, 0, False)])
def test_it_is_given_up_after_three_days_or_for_an_unknown_address(faults, code, days, is_kept):
    faults["a@x.example"] = smtplib.SMTPRecipientsRefused({"a@x.example": (code, b"No")})
    mail.queue_mail("a@x.example", "Subject", "Text")
    Mail.objects.update(created_at=timezone.now() - timedelta(days=days))

    try_again()

    assert Mail.objects.exists() == is_kept


def test_nothing_is_sent_for_a_change_that_is_rolled_back(transactional_db, faults, mailoutbox):
    with transaction.atomic():
        mail.queue_mail("a@x.example", "Subject", "Text")
        transaction.set_rollback(True)
    mail.send_due()

    assert mailoutbox == []
