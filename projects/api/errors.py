"""The one shape of every error: a code, a sentence, and the faults with their places."""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404
from rest_framework.exceptions import APIException, NotAuthenticated
from rest_framework.response import Response
from rest_framework.views import exception_handler

from methodologies.project_file import Fault, RefusedError
from methodologies.trace.document import Json
from methodologies.trace.wording import write_count

NOT_FOUND = "There is nothing at this address, or it belongs to another organisation."


class TooLargeError(APIException):
    status_code = 413
    default_code = "too_large"


def error_body(code: str, message: str, faults: Sequence[Fault] = ()) -> Json:
    return {"code": code, "message": message, "errors": [vars(fault) for fault in faults]}


def reply_to(error: Exception, context: dict[str, Any]) -> Response | None:
    match error:
        case RefusedError(faults=faults):
            message = f"Refused, with {write_count(len(faults), 'fault')}. Nothing was stored."
            return Response(error_body("refused", message, faults), 400)
        case Http404():
            return Response(error_body("not_found", NOT_FOUND), 404)
        case PermissionDenied():
            return Response(error_body("permission_denied", str(error)), 403)
        case APIException() if response := exception_handler(error, context):
            needs_token = isinstance(error, NotAuthenticated)
            message = "Send the header “Authorization: Bearer TOKEN”." if needs_token else str(error.detail)
            response.data = error_body(error.default_code, message)
            return response
    return None
