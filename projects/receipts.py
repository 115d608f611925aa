"""Idempotency: doing a thing once, though a program's retry or a double click asks for it twice."""

import hashlib
import json
from collections.abc import Callable

from methodologies.trace.document import Json
from projects.access import Actor
from projects.models import Project
from projects.services import locked


class KeyReusedError(Exception):
    """The error for an idempotency key that has already been used for a different request."""


def request_digest(request: object) -> str:
    return hashlib.sha256(json.dumps(request, sort_keys=True).encode()).hexdigest()


def once(*, actor: Actor, project: Project, key: str | None, request: object, action: Callable[[], Json]) -> Json:
    """Run the action and return its reply, or return the stored reply if the key has been used for this request.

    Raise `KeyReusedError` if the key was used for another request. An action that raises does not use up its key.
    """
    with locked(actor=actor, project=project):
        if key and (receipt := project.receipts.filter(key=key).first()):
            if receipt.request_digest != request_digest(request):
                raise KeyReusedError
            return dict(receipt.reply)
        reply = action()
        if key:
            project.receipts.create(key=key, request_digest=request_digest(request), reply=reply)
        return reply
