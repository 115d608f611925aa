from celery import current_app
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from kombu.exceptions import OperationalError
from redis import RedisError

from projects.models import Project

_WAIT_SECONDS = 2


@login_not_required
@require_safe
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    """Report as JSON whether the database, the broker and a worker respond, with status 503 if one does not.

    If no broker is configured, this process runs the jobs itself, and both `broker` and `worker` are null.
    """
    answers = {"database": _database_answers(), **_jobs()}
    is_well = False not in answers.values()
    return JsonResponse({"status": "ok" if is_well else "failing", **answers}, status=200 if is_well else 503)


def _database_answers() -> bool:
    try:
        Project.objects.exists()
    except Error:
        return False
    return True


def _jobs() -> dict[str, bool | None]:
    if not settings.CELERY_BROKER_URL:
        return {"broker": None, "worker": None}
    try:
        with current_app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            replies = current_app.control.ping(timeout=_WAIT_SECONDS, limit=1, connection=broker)
    except (OperationalError, RedisError, OSError):
        return {"broker": False, "worker": False}
    return {"broker": True, "worker": bool(replies)}
