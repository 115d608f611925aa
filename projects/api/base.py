from functools import cached_property

from rest_framework.parsers import MultiPartParser
from rest_framework.views import APIView

from methodologies.project_file import MAX_FILE_BYTES, TOO_LARGE, Fault, RefusedError
from projects.access import Actor
from projects.api.errors import TooLargeError
from projects.models import ApiToken


class Endpoint(APIView):
    parser_classes = [MultiPartParser]

    @cached_property
    def actor(self) -> Actor:
        token = self.request.auth
        assert isinstance(token, ApiToken)
        return Actor(token.membership.user, token)

    def posted_file(self) -> bytes:
        """The body, whatever type it claims to be, or the one file of a multipart form."""
        if int(self.request.META.get("CONTENT_LENGTH") or 0) > MAX_FILE_BYTES:
            raise TooLargeError(TOO_LARGE.message)
        if not self.request.content_type.startswith("multipart/form-data"):
            return self.request.stream.read() if self.request.stream else b""
        files = [file for _, listed in self.request.FILES.lists() for file in listed]
        if len(files) != 1:
            raise RefusedError([Fault("file", "Send one project file, as the body or as the form's only file.")])
        return files[0].read()  # type: ignore[no-any-return]
