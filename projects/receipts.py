"""Doing a thing once, though it is asked for twice: by a program's retry, or by a double click."""

import hashlib
import json
from collections.abc import Callable

from methodologies.trace.document import Json
from projects.access import Actor
from projects.models import Project
from projects.services import locked


class KeyReusedError(Exception):
    """The key has been used for another request."""


def request_digest(request: object) -> str:
    return hashlib.sha256(json.dumps(request, sort_keys=True).encode()).hexdigest()


def once(*, actor: Actor, project: Project, key: str | None, request: object, action: Callable[[], Json]) -> Json:
    """What the action gives, or gave the first time. An action that raises does not use up its key."""
    with locked(actor=actor, project=project):
        if key and (receipt := project.receipts.filter(key=key).first()):
            if receipt.request_digest != request_digest(request):
                raise KeyReusedError
            return dict(receipt.reply)
        reply = action()
        if key:
            project.receipts.create(key=key, request_digest=request_digest(request), reply=reply)
        return reply
