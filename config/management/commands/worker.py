import os
import sys
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser


class Command(BaseCommand):
    help = "Run imports, calculations and documents from the Redis server at REDIS_URL, as a Celery worker."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--concurrency", type=int, default=2, metavar="N", help="how many jobs run at once")

    def handle(self, *, concurrency: int, **options: Any) -> None:
        if not settings.CELERY_BROKER_URL:
            raise CommandError("REDIS_URL is not set. Without it, `tonnetrace serve` runs the jobs itself.")
        arguments = ["--app", "config.celery", "worker", f"--concurrency={concurrency}", "--loglevel=warning"]
        os.execv(sys.executable, [sys.executable, "-m", "celery", *arguments, "--without-mingle", "--without-gossip"])
