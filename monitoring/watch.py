"""Looking after work that a process left undone. It runs in a thread of each web server."""

import logging
import time
from datetime import timedelta

from django.conf import settings
from django.db import connection
from django.utils import timezone

from monitoring import calculations, jobs

logger = logging.getLogger(__name__)


def keep_watch() -> None:
    while True:
        try:
            jobs.revive()
            calculations.catch_up(untried_since=timezone.now() - timedelta(seconds=settings.JOB_PATIENCE))
        except Exception as error:  # such as a database that is away. Nobody else would do this work.
            logger.warning("Jobs cannot be looked after for now: %s", error)
        connection.close()
        time.sleep(settings.JOB_PATIENCE / 6)
