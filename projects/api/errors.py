"""The API's error replies, which all have a `code`, a `message` and a list of `errors` with their JSON paths."""

import logging
from collections.abc import Sequence
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404
from rest_framework.exceptions import APIException, NotAuthenticated
from rest_framework.response import Response
from rest_framework.views import exception_handler

from methodologies.project_file import Fault, FaultListing, RefusedError
from methodologies.trace.document import Json
from projects.evidence import StorageError
from projects.receipts import KeyReusedError
from projects.services import ConflictError

NOT_FOUND = "There is nothing at this address, or it belongs to another organisation."
RETRY_AFTER = 5  # seconds, in a reply with 503

logger = logging.getLogger(__name__)


class TooLargeError(APIException):
    status_code = 413
    default_code = "too_large"


class PreconditionRequiredError(APIException):
    status_code = 428
    default_code = "precondition_required"
    default_detail = "Send the entry's ETag in If-Match, so that nobody's change is lost."


class OutdatedError(APIException):
    status_code = 412
    default_code = "conflict"
    default_detail = "If-Match is not this entry's ETag. Read it again."


def error_body(code: str, message: str, faults: Sequence[Fault] = ()) -> Json:
    return {"code": code, "message": message, **FaultListing.of(faults).as_json()}


def reply_to(error: Exception, context: dict[str, Any]) -> Response | None:
    """Return the error reply for an exception, or None if it is unexpected. This is DRF's exception handler."""
    match error:
        case StorageError():
            logger.warning("A request cannot be served: %s", error)
            body = error_body("unavailable", error.faults[0].message)
            return Response(body, 503, headers={"Retry-After": str(RETRY_AFTER)})
        case RefusedError(faults=faults):
            listing = FaultListing.of(faults)
            message = f"Refused, with {listing.count}. Nothing was stored. {listing.note}".strip()
            return Response(error_body("refused", message, faults), 400)
        case ConflictError():
            return Response(error_body(OutdatedError.default_code, str(error)), OutdatedError.status_code)
        case KeyReusedError():
            return Response(error_body("key_reused", "This Idempotency-Key has been used for another request."), 422)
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
