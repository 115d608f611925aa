from typing import Any, Literal

from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import reverse
from pydantic import BaseModel, Field, RootModel
from rest_framework.request import Request
from rest_framework.response import Response

from methodologies.common.inputs import readings as inputs
from methodologies.common.inputs.fields import Day, Id
from methodologies.common.inputs.renaming import Renaming
from methodologies.project_file import Fault, RefusedError
from methodologies.trace.document import Json
from monitoring.models import Reading
from monitoring.readings.services import ReadingEdit, enter_readings, unlisted
from monitoring.submissions.verified import VerifiedPeriodError
from projects.api.base import Endpoint
from projects.api.shapes import IDEMPOTENCY_KEY, Counting, Paged, Reasoned, operation, orderings, page_of
from projects.definition import renaming_at

MOST_AT_ONCE = 10_000
_OF_STREAM = ("asset", "measure", "fuel", "gas", "meter", "route", "product")


class StoredReading(inputs.Reading):
    number: int
    url: str
    revision: int = Field(description="The project version that added the reading.")
    origin: str = Field(description="The file and row that the reading was imported from, if any.")


class Readings(RootModel[list[inputs.Reading]]):
    root: list[inputs.Reading] = Field(min_length=1, max_length=MOST_AT_ONCE)


class Added(BaseModel):
    revision: int
    added: int
    numbers: list[int] = Field(description="The new readings' numbers, in the order in which they were sent.")


class ReadingSelection(Paged):
    number: Counting | None = None
    asset: Id | None = None
    measure: Literal[tuple(kind.value for kind in inputs.Measure)] | None = None  # type: ignore[valid-type]
    fuel: Id | None = None
    gas: Id | None = None
    meter: Id | None = None
    route: Id | None = None
    product: Id | None = Field(None, description="Only output of this product, as its readings spell it.")
    since: Day | None = Field(None, description="Only readings that end on or after this day.")
    until: Day | None = Field(None, description="Only readings that start on or before this day.")
    excluded: bool | None = Field(None, description="Only excluded readings if true, and only the others if false.")
    added_in: Counting | None = Field(None, description="Only readings that this project version added.")
    ordering: orderings("number", "start", "end", "asset") = "number"  # type: ignore[valid-type]


class ReadingQuery(ReadingSelection):
    version: Counting | None = Field(None, description="List the readings as they were in this project version.")


def selected(
    readings: QuerySet[Reading], query: ReadingSelection, renaming: Renaming | None = None
) -> QuerySet[Reading]:
    """Return the readings that the query asks for. `renaming` translates its ids into those that the readings have."""
    named = {name: getattr(query, name) for name in _OF_STREAM}
    wanted = {f"stream__{name}": value for name, value in (renaming.reading(named) if renaming else named).items()}
    wanted |= {"end__gte": query.since, "start__lte": query.until, "added_in": query.added_in, "number": query.number}
    readings = readings.filter(**{key: value for key, value in wanted.items() if value})
    if query.excluded is not None:
        readings = readings.filter(excluded__isnull=not query.excluded)
    return readings.prefetch_related("stream", "source").order_by(
        query.ordering.replace("asset", "stream__asset"), "number"
    )


def write_reading(reading: Reading, url: str) -> Json:
    return reading.as_json() | {
        "number": reading.number,
        "url": url,
        "revision": reading.added_in,
        "origin": reading.origin,
    }


class ReadingEndpoint(Endpoint):
    def write(self, reading: Reading) -> Json:
        return write_reading(
            reading, self.request.build_absolute_uri(reverse("api:reading", args=[self.project.pk, reading.number]))
        )


class ProjectReadings(ReadingEndpoint):
    takes_readings = True

    @operation("list_readings", "Readings", {200: page_of(StoredReading)}, query=ReadingQuery)
    def get(self, request: Request, **_: Any) -> Response:
        """List the project's current readings, or those that it had in a past version."""
        query = self.query
        if query.version and query.version > self.project.revision:
            raise Http404
        revision = query.version or self.project.revision
        renaming = renaming_at(self.project, revision)
        return self.paged(selected(Reading.objects.at(self.project, revision), query, renaming), self.write)

    @operation("add_readings", "Readings", {201: Added}, query=Reasoned, body=Readings, headers=[IDEMPOTENCY_KEY])
    def post(self, request: Request, **_: Any) -> Response:
        """Add up to 10,000 readings: all of them, or none. Each fault has the index of its reading."""
        body = self.json()
        if not isinstance(body, list) or not 1 <= len(body) <= MOST_AT_ONCE:
            raise RefusedError([Fault("body", f"Must be a list of 1 to {MOST_AT_ONCE:,} readings.")])

        def add() -> Json:
            entered = [ReadingEdit(data) for data in body]
            stored = enter_readings(actor=self.actor, project=self.project, entered=entered, reason=self.query.reason)
            numbers = [reading.number for reading in stored.readings]
            return {"revision": self.project.revision, "added": len(numbers), "numbers": numbers}

        try:
            return Response(self.once(body, add), 201)
        except VerifiedPeriodError:
            if self.actor.token and self.actor.token.readings_only:
                raise RefusedError([Fault("", "These readings would change a period that is verified.")]) from None
            raise


class OneReading(ReadingEndpoint):
    """One reading. It never changes, so its number serves as an ETag: writing to a superseded one gives 412.

    A renaming gives readings new numbers without changing them, so their old numbers go on working.
    """

    def present_number(self, number: int) -> int:
        old = Reading.objects.numbered(self.project, [number]).exclude(superseded_in=None).first()
        new = old and Reading.objects.successor(self.project, number, self.project.revision)
        return new.number if old and new and new.identity == old.identity else number

    @operation("read_reading", "Readings", {200: StoredReading})
    def get(self, request: Request, number: int, **_: Any) -> Response:
        """Return a reading that has not been superseded."""
        numbered = Reading.objects.numbered(self.project, [self.present_number(number)])
        return Response(self.write(get_object_or_404(numbered, superseded_in=None)))

    @operation("correct_reading", "Readings", {200: StoredReading}, query=Reasoned, body=inputs.Reading)
    def put(self, request: Request, number: int, **_: Any) -> Response:
        """Correct a reading. The correction has a new number, and the old reading stays in the history."""
        data = self.json_object(added=("url", "revision", "number", "origin"))
        entered = [ReadingEdit(data, replaces=self.present_number(number))]
        with unlisted():
            stored = enter_readings(actor=self.actor, project=self.project, entered=entered, reason=self.query.reason)
        return Response(self.write(stored.readings[0]))

    @operation("remove_reading", "Readings", {204: None}, query=Reasoned)
    def delete(self, request: Request, number: int, **_: Any) -> Response:
        """Remove a reading. It stays in the history."""
        entered = [ReadingEdit(replaces=self.present_number(number))]
        enter_readings(actor=self.actor, project=self.project, entered=entered, reason=self.query.reason)
        return Response(status=204)
