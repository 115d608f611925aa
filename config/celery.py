import os
from typing import Any

from celery import Celery
from celery.signals import worker_process_init

from config import memory

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

app = Celery("tonnetrace", include=["monitoring.jobs.runner"])
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()


@worker_process_init.connect
def _settle(**_: Any) -> None:
    memory.settle()
