"""The endpoints that list, read, add, change and remove entries, generated for every section."""

from collections.abc import Iterator
from typing import Any
from urllib.parse import quote

from django.http import Http404
from django.urls import URLPattern, path, reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from methodologies.common.inputs.renaming import ids_of
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case
from projects.api.base import Endpoint
from projects.api.entry_shapes import EntryShapes, entry_shapes
from projects.api.errors import OutdatedError, PreconditionRequiredError
from projects.api.shapes import IDEMPOTENCY_KEY, Reasoned, operation, page_of
from projects.definition import Definition, sections_of
from projects.entries import remove_entry, save_entry
from projects.models import Entry, Record

IF_MATCH = OpenApiParameter(
    "If-Match",
    location="header",
    description="The ETag that was read, or * for whatever is there. It is needed unless the entry is new.",
)


def merged(data: Any, patch: Any) -> Any:
    """Apply a JSON Merge Patch (RFC 7386), in which null removes a key and a list is replaced whole."""
    if not isinstance(patch, dict):
        return patch
    kept = data if isinstance(data, dict) else {}
    changed = {key: merged(kept.get(key), value) for key, value in patch.items()}
    return {key: value for key, value in (kept | changed).items() if value is not None}


class SectionEndpoint(Endpoint):
    """The base view for the entries of one section."""

    model: type[Entry]

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if self.model.section not in sections_of(self.project.methodology):
            raise NotFound(f"A project of {self.project.methodology.text.code} has no {self.model.plural()}.")

    def entries(self) -> dict[int, Json]:
        """Return the section's entries as JSON by primary key, each with its `url` and `revision` (its ETag).

        Revisions are read first, so that a save in between cannot pair old data with a new ETag. A client that sent
        such an ETag in If-Match would overwrite a change that it never saw.
        """
        revisions = dict(self.model.objects.filter(project=self.project).values_list("pk", "revision"))
        address = self.request.build_absolute_uri(reverse(f"api:{self.model.section}", args=[self.project.pk]))

        def url(pk: int, data: Json) -> str:
            return address if self.model.single else f"{address}{quote(data.get('id', str(pk)), safe='')}/"

        loaded = self.model.load(self.project).items()
        return {pk: data | {"url": url(pk, data), "revision": revisions[pk]} for pk, data in loaded if pk in revisions}

    def found(self) -> tuple[int, Json] | None:
        """Return the entry that the URL names by its id, a former id or its number, with its primary key, or None."""
        key, number = self.kwargs.get("id"), self.kwargs.get("number")
        for pk, data in self.entries().items():
            if self.model.single or pk == number or (key is not None and key in ids_of(data)):
                return pk, data
        return None

    def existing(self) -> tuple[int, Json]:
        if match := self.found():
            return match
        raise Http404

    def seen(self, entry: Json | None) -> int:
        """Return the entry's revision (0 if it is new), or raise an error if If-Match is missing or outdated."""
        tags = [
            tag.strip().removeprefix("W/").strip('"') for tag in self.request.headers.get("If-Match", "").split(",")
        ]
        if entry is None and tags == [""]:
            return 0
        if tags == [""]:
            raise PreconditionRequiredError
        if entry is None or not {"*", str(entry["revision"])} & set(tags):
            raise OutdatedError
        return int(entry["revision"])

    def reply(self, entry: Json, status: int = 200) -> Response:
        location = {"Location": entry["url"]} if status == 201 else {}
        return Response(entry, status, headers={"ETag": f'"{entry["revision"]}"'} | location)

    def save(self, pk: int | None, data: Json, seen: int) -> Json:
        saved = save_entry(
            actor=self.actor,
            project=self.project,
            section=self.model.section,
            entry=pk,
            data=data,
            seen=seen,
            reason=self.query.reason,
        )
        return self.entries()[saved.entry]


def _list_view(shapes: EntryShapes, tag: str) -> type[SectionEndpoint]:
    section = shapes.model.section

    class Entries(SectionEndpoint):
        model = shapes.model

        @operation(f"list_{section}", tag, {200: page_of(shapes.stored)}, query=shapes.query)
        def get(self, request: Request, **_: Any) -> Response:
            """List the entries, in the order of the project file unless `ordering` says otherwise."""
            wanted = self.query.model_dump(mode="json", exclude_none=True, exclude={"page", "page_size", "ordering"})
            if wanted:
                definition = Definition.of(self.project)
                wanted = definition.translated(section, wanted, definition.renaming)
            entries = [data for data in self.entries().values() if all(data.get(key) == wanted[key] for key in wanted)]
            if ordering := self.query.ordering or self.model.sorted_by:
                key = ordering.lstrip("-")
                entries.sort(key=lambda data: (key in data, data.get(key)), reverse=ordering.startswith("-"))
            return self.paged(entries, dict)

        @operation(
            f"add_to_{section}", tag, {201: shapes.stored}, query=Reasoned, body=shapes.sent, headers=[IDEMPOTENCY_KEY]
        )
        def post(self, request: Request, **_: Any) -> Response:
            """Add an entry."""
            data = self.json_object()
            return self.reply(self.once(data, lambda: self.save(None, data, seen=0)), 201)

    return Entries


def _entry_view(shapes: EntryShapes, tag: str) -> type[SectionEndpoint]:
    section, stored = shapes.model.section, {200: shapes.stored}
    changing: dict[str, Any] = {"query": Reasoned, "headers": [IF_MATCH]}

    class OneEntry(SectionEndpoint):
        model = shapes.model

        @operation(f"read_{section}", tag, stored)
        def get(self, request: Request, **_: Any) -> Response:
            """Read an entry, with its ETag."""
            return self.reply(self.existing()[1])

        @operation(f"replace_{section}", tag, stored | {201: shapes.stored}, body=shapes.sent, **changing)
        def put(self, request: Request, **_: Any) -> Response:
            """Replace a whole entry. If a project can have only one entry of this kind and has none yet, add it."""
            pk, entry = (self.found() if self.model.single else self.existing()) or (None, None)
            return self.reply(self.save(pk, self.json_object(), self.seen(entry)), 200 if pk else 201)

        @operation(f"change_{section}", tag, stored, body=OpenApiTypes.OBJECT, **changing)
        def patch(self, request: Request, **_: Any) -> Response:
            """Change the keys that are sent, as a JSON Merge Patch: null removes a key."""
            pk, entry = self.existing()
            data = {key: value for key, value in entry.items() if key not in ("url", "revision")}
            return self.reply(self.save(pk, merged(data, self.json_object()), self.seen(entry)))

        @operation(f"remove_{section}", tag, {204: None}, **changing)
        def delete(self, request: Request, **_: Any) -> Response:
            """Remove an entry, unless something refers to it. It stays in the history."""
            pk, entry = self.existing()
            seen, reason = self.seen(entry), self.query.reason
            remove_entry(actor=self.actor, project=self.project, section=section, entry=pk, seen=seen, reason=reason)
            return Response(status=204)

    return OneEntry


def entry_routes() -> Iterator[URLPattern]:
    for section, shapes in entry_shapes().items():
        tag = sentence_case(shapes.model.plural())
        if shapes.model.single:
            yield path(f"{section}/", _entry_view(shapes, tag).as_view(), name=section)
        else:
            parameter = "<path:id>" if issubclass(shapes.model, Record) else "<int:number>"
            yield path(f"{section}/", _list_view(shapes, tag).as_view(), name=section)
            yield path(f"{section}/{parameter}/", _entry_view(shapes, tag).as_view(), name=f"one-of-{section}")
