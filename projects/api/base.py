import io
import shutil
import tempfile
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import IO, Any, TypeVar

from django.core.exceptions import PermissionDenied
from django.core.paginator import InvalidPage, Paginator
from django.http import Http404
from pydantic import BaseModel, RootModel, ValidationError
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param
from rest_framework.views import APIView

from methodologies.common.inputs.stopping import collection_adapter
from methodologies.project_file import MAX_FILE_BYTES, Fault, RefusedError, decode
from methodologies.project_file.faults import faults_of
from methodologies.trace.document import Json
from projects import receipts
from projects.access import Actor
from projects.api.errors import TooLargeError
from projects.api.shapes import IDEMPOTENCY_KEY, Idempotency
from projects.models import ApiToken, Project

Shape = TypeVar("Shape", bound=BaseModel)

MAX_JSON_BYTES = 10 * 2**20


def parse(shape: type[Shape], data: object) -> Shape:
    try:
        if issubclass(shape, RootModel):  # check it with an adapter that stops after `MOST_FAULTS`, as `Input` does
            root: Any = shape.model_fields["root"].annotation
            collection_adapter(root).validate_python(data)
        return shape.model_validate(data)
    except ValidationError as error:
        raise RefusedError(faults_of(error, shape, data)) from None


class Endpoint(APIView):
    """The base view of the API. Before a method runs, it checks the token, project, role and query, in that order."""

    parser_classes = [MultiPartParser]
    http_method_names = ["get", "head", "post", "put", "patch", "delete"]
    writes = True  # whether its methods other than GET need an editor
    takes_readings = False  # whether its POST is open to a token that only sends readings
    project: Project
    query: Any

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if "project_id" in kwargs:
            self.project = self.actor.project(kwargs["project_id"])
        if getattr(request.auth, "readings_only", False) and not (self.takes_readings and request.method == "POST"):
            raise PermissionDenied("This token can only send readings, by POST to a project's readings/.")
        method = getattr(self, (request.method or "").lower(), None)
        if shape := getattr(method, "query_shape", None):
            if self.writes and request.method not in ("GET", "HEAD"):
                self.actor.require_editor()
            self.query = parse(shape, request.query_params.dict())

    @cached_property
    def actor(self) -> Actor:
        token = self.request.auth
        assert isinstance(token, ApiToken)
        return Actor(token.membership.user, token)

    def require_size(self, most: int) -> None:
        if int(self.request.META.get("CONTENT_LENGTH") or 0) > most + 2**16:  # with room for a form's wrapping
            raise TooLargeError(f"This request may have up to {most // 2**20} MB.")

    def posted_file(self) -> Any:
        files = [file for _, uploads in self.request.FILES.lists() for file in uploads]
        if len(files) != 1:
            raise RefusedError([Fault("file", "Send a multipart form with one file.")])
        return files[0]

    def content(self, most: int = MAX_FILE_BYTES) -> bytes:
        return bytes(self._source(most).read())

    @contextmanager
    def spooled(self, most: int) -> Iterator[IO[bytes]]:
        """Yield the request's content as a temporary file, since it may be too large for memory."""
        with tempfile.TemporaryFile() as file:
            shutil.copyfileobj(self._source(most), file)
            file.seek(0)
            yield file

    def _source(self, most: int) -> Any:
        """Return the one file of a multipart form or, for any other Content-Type, the raw body as a stream."""
        self.require_size(most)
        is_form = self.request.content_type.startswith("multipart/form-data")
        return self.posted_file() if is_form else self.request.stream or io.BytesIO()

    def json(self) -> Any:
        body, repeats = decode(self.content(MAX_JSON_BYTES))
        if repeats:
            raise RefusedError(repeats)
        return body

    def json_object(self, added: Collection[str] = ("url", "revision")) -> Json:
        """Parse the request's body as a JSON object, and drop the keys in `added`.

        The API adds these read-only keys to its replies. Dropping them lets a client edit a reply and send it back.
        """
        body = self.json()
        if not isinstance(body, dict):
            raise RefusedError([Fault("body", "Must be an object, in curly brackets.")])
        return {key: value for key, value in body.items() if key not in added}

    def once(self, body: object, action: Callable[[], Json]) -> Json:
        """Run the action, or return its earlier reply if the request repeats an Idempotency-Key."""
        key = parse(Idempotency, {IDEMPOTENCY_KEY.name: self.request.headers.get(IDEMPOTENCY_KEY.name) or None}).key
        request = [self.request.path, body]
        return receipts.once(actor=self.actor, project=self.project, key=key, request=request, action=action)

    def paged(self, items: Any, write: Callable[[Any], Json]) -> Response:
        """Return the requested page of the items, each serialised by `write`."""
        try:
            page = Paginator(items, self.query.page_size).page(self.query.page)
        except InvalidPage:
            raise Http404 from None

        def link(number: int, *, exists: bool) -> str | None:
            return replace_query_param(self.request.build_absolute_uri(), "page", number) if exists else None

        return Response(
            {
                "count": page.paginator.count,
                "next": link(page.number + 1, exists=page.has_next()),
                "previous": link(page.number - 1, exists=page.has_previous()),
                "results": [write(item) for item in page],
            }
        )
