"""The database sums the readings, so that a calculation's cost follows assets and months."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Case, Count, DateField, F, Func, Max, Min, QuerySet, Sum, When

from methodologies.common.days import Span
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.totals import Stream, Total
from monitoring.models import Reading
from monitoring.models.readings import join_amount
from projects.models import Project

# SQLite's sums overflow at 64 bits, so the upper and the lower digits are added up apart.
_SPLIT = 10**9


class _MonthOf(Func):
    """Django's TruncMonth calls back into Python for each row on SQLite."""

    template = "DATE_TRUNC('month', %(expressions)s::timestamp)::date"
    output_field = DateField()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        return self.as_sql(compiler, connection, template="(SUBSTR(%(expressions)s, 1, 8) || '01')", **context)


class StoredReadings:
    """The readings of one revision of a project, as a calculation asks for them."""

    def __init__(self, project: Project, revision: int) -> None:
        self._readings = Reading.objects.at(project, revision)
        self._streams = {stream.pk: stream.parts for stream in project.streams.all()}

    def totals(self) -> Iterator[Total]:
        odometers = {"stream__measure": Measure.ODOMETER.value}
        for stream, day, digits, decimals in self._readings.filter(**odometers).values_list(
            "stream", "start", "digits", "decimals"
        ):
            yield Total(self._streams[stream], Span(day, day), False, join_amount(digits, decimals))
        yield from self._summed(
            self._readings.exclude(**odometers),
            since=Case(When(is_interval=True, then="start"), default=_MonthOf("start")),
            until=Case(When(is_interval=True, then="end")),
        )

    def daily(self, stream: Stream, month: Span) -> Iterator[Total]:
        events = self._readings.of(stream).filter(is_interval=False, start__range=(month.first, month.last))
        return self._summed(events, day=F("start"))

    def _summed(self, readings: QuerySet[Reading], **groups: Any) -> Iterator[Total]:
        sums = readings.values("stream", "is_interval", "decimals", **groups).annotate(
            first=Min("start"),
            last=Max("end"),
            upper=Sum(F("digits") / _SPLIT),
            lower=Sum(F("digits") % _SPLIT),
            count=Count("*"),
        )
        for row in sums:
            amount = join_amount(int(row["upper"]) * _SPLIT + int(row["lower"]), row["decimals"])
            span = Span(row["first"], row["last"])
            yield Total(self._streams[row["stream"]], span, row["is_interval"], amount, row["count"])
