"""Readings laid out by month: a row for each asset in one year, or for each year of one asset."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from hashlib import sha256
from urllib.parse import urlencode

from methodologies.common.days import ONE_DAY, Span
from methodologies.common.inputs.readings import Measure
from methodologies.common.plan import Series
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case, write_count, write_month, write_number, write_unit
from monitoring.models import Reading, Stream
from projects.models import Project


@dataclass
class GridRow:
    series: Series
    year: int
    stream: Stream | None  # None for an asset that has no such reading yet
    cells: list[GridCell] = field(default_factory=list)

    @property
    def title(self) -> str:
        return sentence_case(self.series.subject.title.removeprefix("the "))

    @property
    def unit(self) -> str:
        return self.stream.unit if self.stream else ""

    @property
    def note(self) -> str:
        return " · ".join(
            [write_unit(self.unit) or "new row", *(f"{key} {value}" for key, value in self.place.items())]
        )

    @property
    def place(self) -> dict[str, str]:
        """The meter and the route that its readings name."""
        named = {"meter": self.stream.meter, "route": self.stream.route} if self.stream else {}
        return {key: value for key, value in named.items() if value}


@dataclass
class GridCell:
    row: GridRow
    name: str
    span: Span  # the days that a number typed here is for; none, where the asset does not count
    found: Sequence[Reading] = ()
    is_gap: bool = False

    @property
    def is_odometer(self) -> bool:
        return self.row.series.measure is Measure.ODOMETER

    @property
    def reading(self) -> Reading | None:
        """The one reading that is for just these days."""
        if len(self.found) != 1:
            return None
        [only] = self.found
        days = Span(self.span.last, self.span.last) if self.is_odometer else self.span
        return only if only.span == days and only.is_interval != self.is_odometer else None

    @property
    def is_split(self) -> bool:
        day = self.row.series.changes_on
        return day is not None and self.span.first < day <= self.span.last

    @property
    def is_open(self) -> bool:
        return bool(self.span) and (self.reading is not None or not (self.found or self.is_split))

    @property
    def text(self) -> str:
        if self.reading or not self.found:
            return f"{self.reading.amount:f}" if self.reading else ""
        if self.is_odometer:
            return write_number(float(max(each.amount for each in self.found)))
        return write_number(
            sum(float(each.amount) * (each.span & self.span).days / each.span.days for each in self.found), 4
        )

    @property
    def label(self) -> str:
        whole = self.span == Span.month_of(self.span.first) and not self.is_odometer
        days = (
            write_month(self.span.first)
            if whole
            else str(Span(self.span.last, self.span.last) if self.is_odometer else self.span)
        )
        return f"{self.row.title}, {days}"

    @property
    def why_closed(self) -> str:
        if self.found:
            return f"From {write_count(len(self.found), 'reading')} on other days. Open the list to change them."
        return "The switch falls in this month. Enter the days before and after it as two readings."

    @property
    def list_query(self) -> str:
        series = self.row.series
        return urlencode(
            {
                "asset": series.subject.id,
                "measure": series.measure.value,
                "since": self.span.first,
                "until": self.span.last,
            }
        )

    def as_json(self) -> Json:
        """A new reading for it, but for the quantity."""
        series, span = self.row.series, self.span
        days = {"date": str(span.last)} if self.is_odometer else {"start": str(span.first), "end": str(span.last)}
        named = {"asset": series.subject.id, "measure": series.measure.value, "fuel": series.fuel}
        return {key: value for key, value in named.items() if value} | self.row.place | days


class Grid:
    """`wanted` has each series of one measure and fuel, with a year in which to show it."""

    def __init__(
        self, project: Project, revision: int, wanted: Sequence[tuple[Series, int]], plan: Sequence[Series]
    ) -> None:
        self.measure, self.fuel = plan[0].measure, plan[0].fuel
        self._plan: defaultdict[str, list[Series]] = defaultdict(list)
        for series in plan:
            self._plan[series.subject.id].append(series)
        years = [year for _, year in wanted] or [2000]
        days = Span(Span.year(min(years)).first - ONE_DAY, Span.year(max(years)).last)
        self._readings = self._load(project, revision, days, {series.subject.id for series, _ in wanted})
        self.rows = [row for series, year in wanted for row in self._rows(series, year)]

    @property
    def has_opening(self) -> bool:
        """An odometer needs a value from before a vehicle's first day."""
        return self.measure is Measure.ODOMETER

    @property
    def gaps(self) -> int:
        return sum(cell.is_gap for row in self.rows for cell in row.cells)

    def _load(
        self, project: Project, revision: int, days: Span, assets: set[str]
    ) -> dict[tuple[str, str], list[Reading]]:
        others = {key for asset in assets for series in self._plan[asset] for key in series.instead}
        keys = others | {(asset, self.measure) for asset in assets}
        streams = {each.pk: each for each in project.streams.all() if (each.asset, each.measure) in keys}
        readings = Reading.objects.at(project, revision).filter(
            stream__in=streams, start__lte=days.last, end__gte=days.first
        )
        found: defaultdict[tuple[str, str], list[Reading]] = defaultdict(list)
        for reading in readings.order_by("stream", "start"):
            reading.stream = streams[reading.stream_id]
            found[reading.stream.asset, reading.stream.measure].append(reading)
        return found

    def _own(self, series: Series) -> list[Reading]:
        return [each for each in self._readings[series.subject.id, series.measure] if each.stream.fuel == series.fuel]

    def _rows(self, series: Series, year: int) -> Iterator[GridRow]:
        by_stream: defaultdict[Stream | None, list[Reading]] = defaultdict(list)
        for reading in self._own(series):
            by_stream[reading.stream].append(reading)
        gaps = self._gaps(series, Span.year(year))
        for position, (stream, readings) in enumerate(by_stream.items() or [(None, [])]):
            row, prefix = (
                GridRow(series, year, stream),
                f"c{sha256(series.subject.id.encode()).hexdigest()[:10]}-{position}",
            )
            for column, span in self._columns(series, year):
                found = (
                    [each for each in readings if each.start <= span.last and each.end >= span.first] if span else []
                )
                is_gap = position == 0 and column > 0 and any(gap & span for gap in gaps)
                row.cells.append(GridCell(row, f"{prefix}-{year}-{column}", span, found, is_gap))
            yield row

    def _columns(self, series: Series, year: int) -> Iterator[tuple[int, Span]]:
        if self.has_opening:
            eve = series.days.first - ONE_DAY
            yield 0, Span(eve, eve) if series.days.first.year == year else Span(date.max, date.min)
        for month in Span.year(year).months():
            yield month.first.month, month & series.days

    def _gaps(self, series: Series, year: Span) -> list[Span]:
        """Over all that the plan asks of this asset, measure and fuel."""
        gaps = []
        for part in self._plan[series.subject.id]:
            read = [self._own(part), *(self._readings[key] for key in part.instead)]
            covered = [span for readings in read for span in _covered(readings)]
            gaps += [gap for due in part.due for gap in (due & year).without(covered)]
        return gaps


def _covered(readings: Sequence[Reading]) -> list[Span]:
    """An event stands for its month, and odometer readings for the time between them too."""
    spans = {each.span if each.is_interval else Span.month_of(each.start) for each in readings}
    if readings and readings[0].stream.measure == Measure.ODOMETER:
        return [Span(min(spans).first, max(spans).last)]
    return list(spans)
