"""Error pages. Under /api/ they take the API's error shape."""

import sys

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.urls import is_valid_path

from frontend.pages import page
from frontend.unavailable import is_temporary, unavailable
from projects.api.errors import NOT_FOUND, error_body


def _refusal(request: HttpRequest, status: int, code: str, title: str, message: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse(error_body(code, message), status=status)
    if status == 500:  # with no request, so that nothing here needs the database
        return HttpResponse(render_to_string("error.html", {"title": title, "message": message}), status=status)
    return page(request, "error.html", status=status, title=title, message=message)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    message = "The request is malformed or too large, or it names a host other than the one in TONNETRACE_URL."
    return _refusal(request, 400, "bad_request", "This request cannot be read", message)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _refusal(request, 403, "permission_denied", "Your role does not allow this", str(exception))


def form_expired(request: HttpRequest, reason: str = "") -> HttpResponse:
    message = "Nothing was saved. Go back, reload the page and send the form again. It needs cookies."
    return _refusal(request, 403, "permission_denied", "This form has expired", message)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    message = "This address lacks its final slash." if is_valid_path(f"{request.path_info}/") else NOT_FOUND
    return _refusal(request, 404, "not_found", "Page not found", message)


def server_error(request: HttpRequest) -> HttpResponse:
    if is_temporary(error := sys.exception()):  # from a middleware, as when a session is saved
        return unavailable(request, error)
    message = "The fault is ours, and it is in the server's log. What was saved before it is safe."
    return _refusal(request, 500, "server_error", "Something went wrong", message)
