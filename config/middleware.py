import logging
import re
import threading
import time
import uuid
from collections import Counter
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.middleware import common
from django.utils.encoding import escape_uri_path

from config.logs import request_id
from projects.api.errors import error_body

Handler = Callable[[HttpRequest], HttpResponse]

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; font-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_BEFORE_SIGNING_IN = ("/sign-in/", "/password/", "/setup/", "/invitations/")

logger = logging.getLogger("tonnetrace.requests")


class CommonMiddleware(common.CommonMiddleware):
    def should_redirect_with_slash(self, request: HttpRequest) -> bool:
        """Redirect only GET and HEAD. Clients follow a redirect with a GET, so a write would be silently lost."""
        return request.method in ("GET", "HEAD") and super().should_redirect_with_slash(request)


def logged(respond: Handler) -> Handler:
    """Return middleware that logs each request under an id: the proxy's `X-Request-ID`, or a new one.

    The query string is not logged, since it may have anything in it.
    """

    def handle(request: HttpRequest) -> HttpResponse:
        given, began = request.headers.get("X-Request-ID", ""), time.perf_counter()
        identifier = vars(request)["id"] = given if re.fullmatch(r"[A-Za-z0-9-]{8,64}", given) else uuid.uuid4().hex
        token = request_id.set(identifier)
        try:
            response = respond(request)
            milliseconds = 1000 * (time.perf_counter() - began)
            logger.info(
                "%s %s %d %.0f ms", request.method, escape_uri_path(request.path), response.status_code, milliseconds
            )
        finally:
            request_id.reset(token)
        response["X-Request-ID"] = identifier
        return response

    return handle


def content_policy(respond: Handler) -> Handler:
    def handle(request: HttpRequest) -> HttpResponse:
        response = respond(request)
        if not settings.DEBUG:  # Django's debug pages have inline styles
            response["Content-Security-Policy"] = POLICY
        return response

    return handle


class RateLimit:
    """Middleware that limits requests per IP address and clock minute. Each process counts alone, with no database."""

    def __init__(self, respond: Handler) -> None:
        self._respond, self._lock = respond, threading.Lock()
        self._minute, self._counts = 0, Counter[tuple[str, bool]]()

    def __call__(self, request: HttpRequest) -> HttpResponse:
        is_account = request.method == "POST" and request.path.startswith(_BEFORE_SIGNING_IN)
        key, (minute, second) = (request.META.get("REMOTE_ADDR", ""), is_account), divmod(int(time.time()), 60)
        with self._lock:
            if minute != self._minute:
                self._minute, self._counts = minute, Counter()
            self._counts[key] += 1
            count = self._counts[key]
        most = settings.ACCOUNT_REQUESTS_A_MINUTE if is_account else settings.REQUESTS_A_MINUTE
        if count <= most:
            return self._respond(request)
        message = f"One address may send {most:,} such requests a minute. Try again in {60 - second} s."
        headers = {"Retry-After": str(60 - second)}
        if request.path.startswith("/api/"):
            return JsonResponse(error_body("throttled", message), status=429, headers=headers)
        return HttpResponse(message, "text/plain; charset=utf-8", status=429, headers=headers)
