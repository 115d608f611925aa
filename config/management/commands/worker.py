import ctypes
import signal
import subprocess
import sys
import time
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser

from monitoring.jobs.runner import MAIN_LANE, QUICK_LANE

_PR_SET_PDEATHSIG = 1


class Command(BaseCommand):
    help = (
        "Run imports, calculations and documents from the Redis server at REDIS_URL. It starts two Celery workers: "
        "one for any job, and one that is kept free of long jobs."
    )
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--concurrency", type=int, default=2, metavar="N", help="how many jobs run at once, beside a quick one"
        )

    def handle(self, *, concurrency: int, **options: Any) -> None:
        if not settings.CELERY_BROKER_URL:
            raise CommandError("REDIS_URL is not set. Without it, `tonnetrace serve` runs the jobs itself.")
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())
        workers = [_start(MAIN_LANE, concurrency), _start(QUICK_LANE, 1)]
        try:
            while all(worker.poll() is None for worker in workers):
                time.sleep(0.5)
            raise CommandError("A Celery worker has ended, so the other is stopped too.")
        except KeyboardInterrupt:
            pass
        finally:
            for worker in workers:
                worker.terminate()  # it finishes the jobs that it has
            for worker in workers:
                worker.wait()


def _start(lane: str, concurrency: int) -> subprocess.Popen[bytes]:
    options = [f"--queues={lane}", f"--hostname={lane}@%h", f"--concurrency={concurrency}"]
    quiet = ["--loglevel=warning", "--without-mingle", "--without-gossip"]
    command = [sys.executable, "-m", "celery", "--app", "config.celery", "worker", *options, *quiet]
    return subprocess.Popen(command, preexec_fn=_end_with_parent if sys.platform == "linux" else None)  # noqa: PLW1509


def _end_with_parent() -> None:
    """Have Linux stop this worker when its parent process ends, even if the parent is killed."""
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)
