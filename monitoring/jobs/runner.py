"""The job runner, which uses a Celery worker where there is a broker, and threads of this process otherwise.

Any job may be sent twice, or be cut off and run again, so what it does must be safe to repeat. Each job sends one
message to the main lane (a Celery queue), and a quick job another to the quick lane. A message does not name a job: the
worker that gets it takes the job whose turn it is.
"""

import logging
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import Any

from celery import shared_task
from django import db
from django.conf import settings
from django.core.cache import cache
from django.core.exceptions import PermissionDenied
from django.db import connection, transaction
from django.db.models import F
from django.utils import timezone
from django.utils.module_loading import import_string
from kombu.exceptions import OperationalError
from redis import RedisError

from methodologies.project_file import RefusedError
from monitoring.jobs import scheduling
from monitoring.models import Job
from projects.evidence import StorageError
from projects.models import Project

Report = Callable[[float], None]  # takes the share of the work that is done

MOST_ATTEMPTS = 3
MAIN_LANE, QUICK_LANE = settings.CELERY_TASK_QUEUES

_WORK = {
    Job.Kind.CALCULATION: "monitoring.calculations.recalculation.calculation_job",
    Job.Kind.PREVIEW: "monitoring.imports.work.preview_job",
    Job.Kind.FORECAST: "monitoring.imports.forecast.forecast_job",
    Job.Kind.IMPORT: "monitoring.imports.work.import_job",
    Job.Kind.DOCUMENT: "monitoring.reports.services.document_job",
}
_threads = {lane: ThreadPoolExecutor(count, f"job-{lane}") for lane, count in ((MAIN_LANE, 2), (QUICK_LANE, 1))}
logger = logging.getLogger(__name__)


def start(project: Project, kind: Job.Kind, *, uploaded_bytes: int = 0, **arguments: Any) -> Job:
    return send(create(project, kind, uploaded_bytes=uploaded_bytes, **arguments))


def create(project: Project, kind: Job.Kind, *, uploaded_bytes: int = 0, **arguments: Any) -> Job:
    """Create a queued `Job` row without waking a worker, which `send` does.

    `uploaded_bytes` is the size of the files that the job reads, and helps to decide whether it is quick.
    """
    is_quick = scheduling.is_quick(project, kind, uploaded_bytes)
    return project.jobs.create(kind=kind, arguments=arguments, is_quick=is_quick)


def send(job: Job) -> Job:
    """Wake a worker for the job, when the transaction commits."""
    transaction.on_commit(lambda: _send(job))
    return job


def progress_of(job: Job) -> float:
    return 1.0 if job.state == Job.State.DONE else float(cache.get(f"job-{job.pk}", 0.0))


def _send(job: Job) -> None:
    for lane in (MAIN_LANE, QUICK_LANE) if job.is_quick else (MAIN_LANE,):
        turn = take_turn.s(quick_only=lane == QUICK_LANE)
        if not (settings.CELERY_BROKER_URL or settings.CELERY_TASK_ALWAYS_EAGER):
            in_background(turn.apply, lane)
            continue
        try:
            turn.apply_async(queue=lane)
        except (OperationalError, RedisError) as error:
            logger.warning("Job %s waits, since the broker does not answer: %s", job.pk, error)
            return


def in_background(work: Callable[[], object], lane: str = MAIN_LANE) -> None:
    """Call `work` in a background thread of this process. It has no `Job` row, so it is never retried."""

    def with_a_connection() -> None:
        db.close_old_connections()  # as Django does before and after each request
        try:
            work()
        finally:
            db.close_old_connections()

    _threads[lane].submit(with_a_connection)


@shared_task(name="tonnetrace.take_turn")
def take_turn(*, quick_only: bool) -> None:
    """Run the first waiting job that no other worker claims first."""
    for job_id in scheduling.waiting_jobs(quick_only=quick_only):
        if run.apply((str(job_id),), throw=True).result:
            return


@shared_task(name="tonnetrace.run")
def run(job_id: str) -> bool:
    """Run the job if it is still queued, and return whether it was."""
    job_row = Job.objects.filter(pk=job_id)
    claim = {"state": Job.State.RUNNING, "attempts": F("attempts") + 1, "moved_at": timezone.now()}
    if not job_row.filter(state=Job.State.QUEUED).update(**claim):
        return False
    job, error = job_row.select_related("project__details").get(), ""
    try:
        with _showing_life(job) as report:
            import_string(_WORK[Job.Kind(job.kind)])(job, report, **job.arguments)
    except (db.OperationalError, db.InterfaceError) as outage:
        logger.warning("Job %s will be sent again, since the database does not answer: %s", job, outage)
        connection.close()
        return True
    except RefusedError as refused:
        error = " ".join(map(str, refused.faults[:5]))
    except PermissionDenied as denied:
        error = str(denied)
    except OSError as fault:
        logger.exception("Job %s failed", job)
        error = str(StorageError(fault).faults[0])
    except Exception:
        logger.exception("Job %s failed", job)
        error = "It failed through a fault of ours, which is in the server's log. Nothing of it was stored."
    job_row.update(state=Job.State.FAILED if error else Job.State.DONE, error=error, moved_at=timezone.now())
    logger.info("Job %s %s", job, "failed" if error else "is done")
    return True


@contextmanager
def _showing_life(job: Job) -> Iterator[Report]:
    ended, done = threading.Event(), 0.0

    def report(share: float) -> None:
        nonlocal done
        done = share
        with suppress(OSError):  # on a full disk, the job itself finds out whether it can go on
            cache.set(f"job-{job.pk}", share, settings.JOB_PATIENCE)

    def pulse() -> None:
        while not ended.wait(settings.JOB_PATIENCE / 12):
            report(done)

    report(0.0)
    threading.Thread(target=pulse, daemon=True).start()
    try:
        yield report
    finally:
        ended.set()


def revive() -> None:
    """Resend the jobs that a broker has lost or whose process has died, or fail them after `MOST_ATTEMPTS`."""
    idle = Job.objects.filter(moved_at__lt=timezone.now() - timedelta(seconds=settings.JOB_PATIENCE))
    for job in idle.filter(state__in=(Job.State.QUEUED, Job.State.RUNNING)):
        if cache.has_key(f"job-{job.pk}"):
            continue
        job_row = idle.filter(pk=job.pk, state=job.state)
        if job.attempts >= MOST_ATTEMPTS:
            job_row.update(state=Job.State.FAILED, error=f"It was cut off {job.attempts} times, so it is given up.")
        elif job_row.update(state=Job.State.QUEUED, moved_at=timezone.now()):
            _send(job)
