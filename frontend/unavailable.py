"""The 503 response to a temporary database or disk error. Its page lets the user resend the form they posted."""

import errno
import logging
from collections.abc import Callable
from typing import TypeGuard

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.template.loader import render_to_string

from methodologies.trace.wording import write_percent
from monitoring.jobs.runner import progress_of
from monitoring.models import Job
from projects.api.errors import RETRY_AFTER, error_body
from projects.locks import BusyError, is_lock_timeout, waiting_briefly

logger = logging.getLogger("tonnetrace.requests")


class UnavailableMiddleware:
    """Middleware that limits a request's wait for locks, and answers a temporary error with a 503."""

    def __init__(self, respond: Callable[[HttpRequest], HttpResponse]) -> None:
        self._respond = respond

    def __call__(self, request: HttpRequest) -> HttpResponse:
        with waiting_briefly():
            return self._respond(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return unavailable(request, error) if is_temporary(error) else None


def is_temporary(error: BaseException | None) -> TypeGuard[Exception]:
    """Return whether the error is caused by a lock, an unreachable database or a full disk."""
    if isinstance(error, OSError):
        return error.errno in (errno.ENOSPC, errno.EDQUOT)
    return isinstance(error, BusyError | OperationalError | InterfaceError)


def unavailable(request: HttpRequest, error: Exception) -> HttpResponse:
    """Return the 503 response to a temporary error, without writing to the database."""
    if is_busy := is_lock_timeout(error):
        code, title, cause = "busy", "Other work is being saved", _what_is_running(request, error)
        advice = "Nothing was stored. Send it again in a moment."
    else:
        logger.warning("A request cannot be served: %s", error)
        cause = (
            "The server's disk is full." if isinstance(error, OSError) else "The database does not answer, or is full."
        )
        code, title = "unavailable", "Tonnetrace is not available for the moment"
        advice = "Send it again, with the same Idempotency-Key."
    headers = {"Retry-After": str(RETRY_AFTER)}
    if request.path.startswith("/api/"):
        return JsonResponse(error_body(code, f"{cause} {advice}"), status=503, headers=headers)
    is_form_read = "_post" in vars(request)  # false if there was no disk space for the uploads
    typed = [(name, value) for name, values in request.POST.lists() for value in values] if is_form_read else []
    has_password = any("password" in name for name, _ in typed)  # a password is never written into a page
    context = {
        "title": title,
        "cause": cause,
        "address": request.get_full_path(),
        "can_resend": bool(typed) and not has_password,
        "typed": [(name, value) for name, value in typed if name != "csrfmiddlewaretoken"],
        "files": [file.name for _, files in request.FILES.lists() for file in files] if is_form_read else [],
        "csrf_token": get_token(request),
    }
    # With a request, the masthead names the user, which needs a working database.
    content = render_to_string("unavailable.html", context, request if is_busy else None)
    return HttpResponse(content, status=503, headers=headers | {"Cache-Control": "no-store"})


def _what_is_running(request: HttpRequest, error: Exception) -> str:
    """Return a sentence that tells the user what holds the database lock, such as a running import.

    An import is mentioned only if it belongs to the project in the request's URL.
    """
    project_id = request.resolver_match.kwargs.get("project_id") if request.resolver_match else None
    imports = Job.objects.filter(project=project_id, kind__in=(Job.Kind.IMPORT, Job.Kind.PREVIEW))
    if project_id and (job := imports.filter(state=Job.State.RUNNING).order_by("moved_at").first()):
        return f"An import is being stored in this project, and is {write_percent(round(progress_of(job), 2))} done."
    if isinstance(error, BusyError) and error.project is None:
        return "This installation's database takes one change at a time, and is storing a long one."
    return "Another change to this project, or an audit of it, is still under way."
