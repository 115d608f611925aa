"""A log formatter that names the request or job behind each line, and hides secrets."""

import logging
import re
from contextvars import ContextVar

from celery import current_task

request_id = ContextVar("request_id", default="")

_SECRETS = re.compile(
    r"(/(?:setup|invitations)/|/password/(?!forgotten)(?=\S))\S+|(://[^\s:/@]*:)[^\s@]+(?=@)|(Bearer )\S+"
)


class Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        job = current_task.request.args[0] if current_task and current_task.request.args else ""
        record.origin = request_id.get() or getattr(getattr(record, "request", None), "id", "") or job or "-"
        return _SECRETS.sub(lambda match: f"{match[1] or match[2] or match[3]}(secret)", super().format(record))
