"""The watchdog, a thread in each web server that resumes unfinished work and clears out expired data."""

import logging
import time
from datetime import timedelta

from django.conf import settings
from django.db import connection
from django.utils import timezone

from monitoring.calculations import recalculation
from monitoring.jobs import runner
from monitoring.removal import files
from projects import mail, security_log, sessions

logger = logging.getLogger(__name__)


def _catch_up() -> None:
    recalculation.catch_up(untried_since=timezone.now() - timedelta(seconds=settings.JOB_PATIENCE))


CHORES = (
    runner.revive,
    _catch_up,
    mail.send_in_background,
    files.clear_out,
    sessions.forget_expired_sessions,
    security_log.forget_old_events,
)


def keep_watch() -> None:
    while True:
        for chore in CHORES:
            try:
                chore()
            except Exception as error:  # such as a database outage: carry on, since nothing else does these chores
                logger.warning("%s cannot be done for now: %s", chore.__name__, error)
        connection.close()
        time.sleep(settings.JOB_PATIENCE / 6)
