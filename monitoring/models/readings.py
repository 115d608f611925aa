"""Readings: one narrow table for all methodologies."""

from decimal import Decimal
from typing import Self

from django.db import models

from methodologies.common.days import Span
from methodologies.common.readings import totals
from methodologies.trace.document import Json
from methodologies.trace.quantities import EXACT
from projects.models import Project
from projects.models.history import Permanent


class Stream(Permanent):
    """What its readings have in common. It holds ids, not keys to rows, so it outlives a removed asset."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="streams")
    asset = models.CharField(max_length=100, blank=True)
    measure = models.CharField(max_length=20)
    fuel = models.CharField(max_length=100, blank=True)
    gas = models.CharField(max_length=100, blank=True)
    meter = models.CharField(max_length=100, blank=True)
    route = models.CharField(max_length=100, blank=True)
    unit = models.CharField(max_length=20)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", *totals.Stream._fields], name="one_stream")]

    def __str__(self) -> str:
        return " ".join(filter(None, self.parts))

    @property
    def parts(self) -> totals.Stream:
        return totals.Stream._make(getattr(self, name) for name in totals.Stream._fields)


def split_amount(amount: Decimal) -> tuple[int, int]:
    """As digits and decimals. A database adds whole numbers exactly, in any order."""
    decimals = -int(amount.as_tuple().exponent)
    return int(amount.scaleb(decimals, EXACT)), decimals


def join_amount(digits: int, decimals: int) -> Decimal:
    return Decimal(digits).scaleb(-decimals, EXACT)


class ReadingQuerySet(models.QuerySet["Reading"]):
    def at(self, project: Project, revision: int) -> Self:
        """The readings that the project had in that revision."""
        standing = models.Q(superseded_in=None) | models.Q(superseded_in__gt=revision)
        return self.filter(standing, stream__project=project, added_in__lte=revision)

    def standing(self, project: Project) -> Self:
        return self.filter(stream__project=project, superseded_in=None)

    def came(self, project: Project, earlier: int, later: int) -> Self:
        """Those that the later revision has, and the earlier has not."""
        return self.at(project, later).filter(added_in__gt=earlier)

    def went(self, project: Project, earlier: int, later: int) -> Self:
        return self.at(project, earlier).filter(superseded_in__lte=later)

    def of(self, stream: totals.Stream) -> Self:
        return self.filter(**{f"stream__{name}": value for name, value in stream._asdict().items()})


class Reading(models.Model):
    """It is never changed or deleted. A later revision supersedes it."""

    # Streams are permanent, so a constraint could never fail; checking it would slow every import.
    stream = models.ForeignKey(Stream, models.DO_NOTHING, related_name="readings", db_constraint=False, db_index=False)
    start = models.DateField()
    end = models.DateField()  # the start, for an event
    digits = models.BigIntegerField()
    decimals = models.SmallIntegerField()
    is_interval = models.BooleanField()
    added_in = models.PositiveIntegerField()
    superseded_in = models.PositiveIntegerField(null=True)
    row = models.PositiveIntegerField(null=True)  # its place in the file that it came from, counting from 1
    replaces = models.BigIntegerField(null=True)  # the reading that it corrects
    evidence = models.JSONField(null=True)

    objects = ReadingQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["stream", "start"], name="reading_by_stream")]

    def __str__(self) -> str:
        return f"{self.quantity}, {self.span}"

    @property
    def content(self) -> tuple[object, ...]:
        """Equal for two rows that say the same."""
        return self.stream_id, self.start, self.end, self.is_interval, self.amount, str(self.evidence)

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
        """As a project file writes it."""
        named = {name: value for name, value in self.stream.parts._asdict().items() if value and name != "unit"}
        days = {"start": self.start, "end": self.end} if self.is_interval else {"date": self.start}
        data = named | {key: day.isoformat() for key, day in days.items()} | {"quantity": self.quantity}
        return data | ({"evidence": self.evidence} if self.evidence else {})
