"""Models of readings, their streams and their source files. One narrow table serves all methodologies."""

import json
from collections.abc import Collection
from decimal import Decimal
from typing import Self

from django.db import connection, models
from django.db.models.expressions import RawSQL

from methodologies.common.days import Span
from methodologies.common.readings import totals
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case
from monitoring.values.amounts import join_amount
from monitoring.values.as_read import describe
from projects.models import Change, Project
from projects.models.history import Permanent


def among(keys: Collection[int]) -> RawSQL | list[int]:
    """Return `keys` as the value for an `__in` lookup, such as `pk__in=among(keys)`.

    A hundred or more keys are sent as one array, since the database limits how many parameters a query may have.
    """
    if len(keys) < 100:
        return list(keys)
    if connection.vendor == "postgresql":
        return RawSQL("SELECT UNNEST(%s::bigint[])", [f"{{{','.join(map(str, keys))}}}"])
    return RawSQL("SELECT value FROM json_each(%s)", [json.dumps(list(keys))])


class StreamQuerySet(models.QuerySet["Stream"]):
    def listed(self) -> RawSQL | list[int]:
        """Fetch these streams' primary keys for a `stream__in` lookup, since a join might scan all readings."""
        return among(self.values_list("pk", flat=True))

    def parts(self) -> dict[int, totals.Stream]:
        """Return these streams as `totals.Stream` tuples (asset, measure and so on), by primary key.

        No model instances are made, since a fleet has thousands of streams.
        """
        rows = self.order_by("pk").values_list("pk", *totals.Stream._fields)
        return {row[0]: totals.Stream._make(row[1:]) for row in rows}


class Stream(Permanent):
    """A series of readings that share an asset, measure, fuel, gas, meter, route, unit and product.

    A stream holds ids rather than foreign keys, so it outlives a removed asset.
    """

    project = models.ForeignKey(Project, models.PROTECT, related_name="streams")
    asset = models.CharField(max_length=100, blank=True)
    measure = models.CharField(max_length=20)
    fuel = models.CharField(max_length=100, blank=True)
    gas = models.CharField(max_length=100, blank=True)
    meter = models.CharField(max_length=100, blank=True)
    route = models.CharField(max_length=100, blank=True)
    unit = models.CharField(max_length=20)
    product = models.CharField(max_length=100, blank=True, default="", db_default="")

    objects = StreamQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", *totals.Stream._fields], name="one_stream")]

    def __str__(self) -> str:
        return " ".join(filter(None, self.parts))

    @property
    def parts(self) -> totals.Stream:
        return totals.Stream._make(getattr(self, name) for name in totals.Stream._fields)


class Source(Permanent):
    """A file that readings came from, or one sheet of it."""

    change = models.ForeignKey(Change, models.PROTECT, related_name="sources")
    name = models.CharField(max_length=200)
    sheet = models.CharField(max_length=200, blank=True)
    sha256 = models.CharField(max_length=64, blank=True)  # blank for a project file, which is not kept

    def __str__(self) -> str:
        return f"{self.name}, sheet “{self.sheet}”" if self.sheet else self.name

    def place_of(self, row: int) -> str:
        return f"{'row' if self.sha256 else 'reading'} {row:,} of {self}"


class ReadingQuerySet(models.QuerySet["Reading"]):
    def in_revision(self, revision: int) -> Self:
        return self.filter(models.Q(superseded_in=None) | models.Q(superseded_in__gt=revision), added_in__lte=revision)

    def at(self, project: Project, revision: int) -> Self:
        """Return the readings that the project had in that revision."""
        return self.in_revision(revision).filter(stream__project=project)

    def numbered(self, project: Project, numbers: Collection[int], within: Collection[int] | None = None) -> Self:
        """Return the project's readings with those numbers, whether superseded or not.

        `within` has the keys of the streams to search, if not all need be.
        """
        possible = [number for number in numbers if number < 2**31]
        lookup = {"number": possible[0]} if len(possible) == 1 else {"number__in": among(possible)}
        if not possible:
            return self.none()
        return self.filter(stream__in=project.streams.listed() if within is None else among(within), **lookup)

    def copied_by(self, project: Project, copy: "Reading") -> Self:
        """Return the reading that a renaming superseded when it stored `copy`."""
        is_same = models.Q(number=copy.identity) | models.Q(first_number=copy.identity)
        return self.went(project, copy.added_in - 1, copy.added_in).filter(is_same)

    def entered_in(self, project: Project, readings: Collection["Reading"]) -> dict[int, int]:
        """Return, by number, the revision in which someone entered each reading, and not one that only renamed it."""
        originals = self.numbered(project, {reading.first_number for reading in readings if reading.first_number})
        revisions = dict(originals.values_list("number", "added_in"))
        return {reading.number: revisions.get(reading.identity, reading.added_in) for reading in readings}

    def standing(self, project: Project) -> Self:
        return self.filter(stream__project=project, superseded_in=None)

    def came(self, project: Project, earlier: int, later: int) -> Self:
        """Return the readings that revision `later` has and `earlier` lacks. Only changed streams are searched."""
        changed = project.streams.filter(tally__changed_in__gt=earlier)
        return self.in_revision(later).filter(stream__in=changed.listed(), added_in__gt=earlier)

    def went(self, project: Project, earlier: int, later: int) -> Self:
        changed = project.streams.filter(tally__superseded_in__gt=earlier)
        return self.in_revision(earlier).filter(stream__in=changed.listed(), superseded_in__lte=later)

    def successor(self, project: Project, number: int, revision: int) -> "Reading | None":
        """Return the reading with that number, or its latest correction, as of the revision. None if it is gone."""
        reading = self.filter(added_in__lte=revision).numbered(project, [number]).first()
        while reading and reading.superseded_in and reading.superseded_in <= revision:
            added = self.came(project, reading.superseded_in - 1, reading.superseded_in)
            reading = added.filter(models.Q(replaces=reading.number) | models.Q(first_number=reading.identity)).first()
        return reading

    def left_out(self, project: Project, revision: int) -> Self:
        """Return the revision's excluded readings. For speed, skip streams whose `Tally` shows they have none."""
        streams = project.streams.filter(models.Q(tally__left_out__gt=0) | models.Q(tally__changed_in__gt=revision))
        return self.in_revision(revision).filter(stream__in=streams.listed(), excluded__isnull=False)

    def with_evidence(self, project: Project, revision: int) -> Self:
        streams = project.streams.filter(
            models.Q(tally__with_evidence__gt=0) | models.Q(tally__changed_in__gt=revision)
        )
        return self.in_revision(revision).filter(stream__in=streams.listed(), evidence__isnull=False)

    def of(self, stream: totals.Stream) -> Self:
        return self.filter(**{f"stream__{name}": value for name, value in stream._asdict().items()})


class Reading(models.Model):
    """A measured value for a day or an interval. It is never changed or deleted: a later revision supersedes it."""

    # This is the only index, since each further one costs an import as much as the rows do. A stream has few enough
    # readings to look through. Streams and sources are permanent, so a constraint on them could never fail.
    pk = models.CompositePrimaryKey("stream_id", "number")
    stream = models.ForeignKey(Stream, models.DO_NOTHING, related_name="readings", db_constraint=False, db_index=False)
    number = models.PositiveIntegerField()  # counted within the project, in the order of entering
    start = models.DateField()
    end = models.DateField()  # equal to `start` for an event
    digits = models.BigIntegerField()
    decimals = models.SmallIntegerField()
    is_interval = models.BooleanField()
    added_in = models.PositiveIntegerField()
    superseded_in = models.PositiveIntegerField(null=True)
    # The file and row that the reading came from. A correction keeps those of the original. Rows count from 1.
    source = models.ForeignKey(
        Source, models.DO_NOTHING, null=True, related_name="readings", db_constraint=False, db_index=False
    )
    row = models.PositiveIntegerField(null=True)
    replaces = models.PositiveIntegerField(null=True)  # the number of the reading that it corrects
    # Renaming a record stores its readings anew. Such a copy has the number that the reading had before any renaming.
    first_number = models.PositiveIntegerField(null=True)
    evidence = models.JSONField(null=True)
    excluded = models.TextField(null=True)  # why it does not count
    estimated = models.TextField(null=True)  # why it was not measured
    as_read = models.TextField(null=True)  # an `AsRead`, as JSON in text, which no database reformats

    objects = ReadingQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.quantity}, {self.span}"

    @property
    def identity(self) -> int:
        """Return the number that stays the same when the reading's asset, fuel, meter or route is renamed."""
        return self.first_number or self.number

    @property
    def content(self) -> tuple[object, ...]:
        """Return a key that is equal for two readings with the same stream, days, amount and remarks."""
        remarks = str(self.evidence), self.excluded, self.estimated
        return self.stream_id, self.start, self.end, self.is_interval, self.amount, *remarks

    @property
    def origin(self) -> str:
        """Return the reading's file and row in words, or an empty string if it was typed or posted."""
        if not (self.source and self.row):
            return ""
        place = self.source.place_of(self.row)
        if self.as_read:
            place = f"{place}: {describe(self.as_read)}"
        return f"Changed from {place}" if self.replaces else sentence_case(place)

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)

    @property
    def amount(self) -> Decimal:
        return join_amount(self.digits, self.decimals)

    @property
    def quantity(self) -> str:
        return f"{self.amount:f} {self.stream.unit}"

    def as_json(self) -> Json:
        """Return the reading in the form that it has in a project file."""
        named = {name: value for name, value in self.stream.parts._asdict().items() if value and name != "unit"}
        days = {"start": self.start, "end": self.end} if self.is_interval else {"date": self.start}
        data = named | {key: day.isoformat() for key, day in days.items()} | {"quantity": self.quantity}
        return data | {key: value for key in ("evidence", "excluded", "estimated") if (value := getattr(self, key))}
