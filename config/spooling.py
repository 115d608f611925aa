"""A Waitress patch that answers 503 if a request's body cannot be spooled to disk, instead of just disconnecting."""

import json
import logging
from contextlib import suppress
from typing import Any

from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser

from projects.api.errors import RETRY_AFTER, error_body
from projects.evidence import StorageError

logger = logging.getLogger("tonnetrace.requests")


class _Spool:
    """A wrapper for Waitress's body buffer that records a failed write in `fault`, and discards the rest of the body.

    The rest must still be received, since a client does not read the 503 reply until it has finished sending.
    """

    def __init__(self, buffer: Any) -> None:
        self._buffer = buffer
        self.fault: OSError | None = None

    def append(self, data: bytes) -> None:
        if self.fault is None:
            try:
                self._buffer.append(data)
            except OSError as fault:
                self.fault = fault

    def __len__(self) -> int:
        return len(self._buffer)

    def getfile(self) -> Any:
        return self._buffer.getfile()

    def close(self) -> None:
        with suppress(OSError):  # closing tries again to write the buffered data
            self._buffer.close()


class _NoRoom:
    """The 503 reply, in the form that Waitress expects of a request's `error`."""

    def __init__(self, fault: OSError, *, is_for_api: bool) -> None:
        message = StorageError(fault).faults[0].message
        self._type = "application/json" if is_for_api else "text/plain; charset=utf-8"
        self._body = json.dumps(error_body("unavailable", message)) if is_for_api else message

    def to_response(self, ident: str | None = None) -> tuple[str, list[tuple[str, str]], bytes]:
        headers = [("Content-Type", self._type), ("Retry-After", str(RETRY_AFTER))]
        return "503 Service Unavailable", headers, self._body.encode()


class _Parser(HTTPRequestParser):  # type: ignore[misc]
    def parse_header(self, header_plus: bytes) -> None:
        super().parse_header(header_plus)
        if self.body_rcv is not None:
            self.body_rcv.buf = _Spool(self.body_rcv.buf)

    def received(self, data: bytes) -> int:
        consumed: int = super().received(data)
        if self.completed and self.body_rcv is not None and (fault := getattr(self.body_rcv.buf, "fault", None)):
            logger.warning("A request's body cannot be kept: %s", fault)
            self.error = _NoRoom(fault, is_for_api=self.path.startswith("/api/"))
        return consumed


def install() -> None:
    HTTPChannel.parser_class = _Parser
