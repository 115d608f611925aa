"""The monthly sheet: readings by month, with a row for each asset in one year or for each year of one asset."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from hashlib import sha256
from urllib.parse import urlencode

from frontend.forms.entries.base import ProjectContext
from methodologies.common.days import ONE_DAY, Span
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.expected import ExpectedSeries
from methodologies.common.readings.odometers import steps
from methodologies.common.readings.totals import Stream, Total
from methodologies.trace.document import Json
from methodologies.trace.titles import heading_of
from methodologies.trace.units import DISTANCE, unit
from methodologies.trace.wording import sentence_case, write_count, write_month, write_number, write_unit
from monitoring.models import Reading
from monitoring.readings.totals import StoredReadings

_BILLED = (Measure.ELECTRICITY, Measure.GENERATION, Measure.FUEL, Measure.BIOMASS)


def measure_name(series: ExpectedSeries) -> str:
    if series.measure is Measure.SERVICE and series.unit and unit(series.unit).dimension == DISTANCE:
        return "Distance"
    return heading_of("fuel", series.fuel) if series.fuel else series.measure.capitalize()


@dataclass(eq=False)
class MonthlySheetRow:
    series: ExpectedSeries
    year: int
    stream: Stream | None  # None for an asset that has no such reading yet
    cells: list[MonthlySheetCell] = field(default_factory=list)
    is_needed: bool = True  # whether readings of this measure are ever due from the asset
    is_in_use: bool = True  # False for the old fuel in the years after a switch, and for the new one before it
    is_among_others: bool = False  # whether the grid shows other measures too, so that labels must name this one

    @property
    def measure_name(self) -> str:
        return measure_name(self.series)

    @property
    def is_odometer(self) -> bool:
        return self.series.measure is Measure.ODOMETER

    @property
    def label(self) -> str:
        measure = self.measure_name if self.is_among_others else ""
        return ", ".join(filter(None, (self.title, measure, self.place.get("product"))))

    @property
    def title(self) -> str:
        return sentence_case(self.series.subject.title.removeprefix("the "))

    @property
    def unit(self) -> str:
        return self.stream.unit if self.stream else ""

    @property
    def product_key(self) -> str:
        return self.stream.product_key if self.stream else ""

    @property
    def note(self) -> str:
        measure = [self.measure_name] if self.is_among_others else []
        places = (f"{key} {value}" for key, value in self.place.items())
        idle = [] if self.is_in_use else ["only if used"]
        return " · ".join([*measure, write_unit(self.unit) or "new row", *places, *idle])

    @property
    def place(self) -> dict[str, str]:
        """Return the product, meter and route of the row's readings, such as {"meter": "M1"}, if they have any."""
        named = {key: getattr(self.stream, key) for key in ("product", "meter", "route") if self.stream}
        return {key: value for key, value in named.items() if value}

    def continues(self, other: MonthlySheetRow) -> bool:
        """Return whether the two rows hold the same readings, in whichever years."""
        same_series = (self.series.subject.id, self.series.key) == (other.series.subject.id, other.series.key)
        return same_series and self.stream == other.stream

    def takes(self, unit: str, place: dict[str, str]) -> bool:
        return self.stream is None or (self.unit, self.place) == (unit, place)


@dataclass
class MonthlySheetCell:
    row: MonthlySheetRow
    name: str
    span: Span  # the days that a number typed here covers; empty if the asset does not count then
    found: Sequence[Total] = ()  # the stored totals that overlap those days
    reading: Reading | None = None  # the single reading for exactly those days, if there is one
    is_gap: bool = False

    @property
    def column(self) -> int:
        """Return the number of the cell's month, or 0 for an odometer's opening value."""
        return int(self.name.rpartition("-")[2])

    @property
    def position(self) -> tuple[str, str, int, int]:
        """Return the asset's id, the measure's key, the year and the column, to find the cell in another revision.

        Unlike `name`, it stays the same when the row's unit, meter or route changes.
        """
        return self.row.series.subject.id, self.row.series.key, self.row.year, self.column

    @property
    def is_odometer(self) -> bool:
        return self.row.is_odometer

    @property
    def is_split(self) -> bool:
        day = self.row.series.changes_on
        return day is not None and self.span.first < day <= self.span.last

    @property
    def is_estimated(self) -> bool:
        return bool(self.reading and self.reading.estimated)

    @property
    def is_open(self) -> bool:
        """Return whether the user can type in the cell, which must cover some days on which the asset counts.

        It must hold one reading for exactly those days, or be empty and not split by the series' `changes_on` date.
        An estimated reading is read-only, since a typed value would wrongly keep its "estimated" mark and method.
        """
        if not self.span or self.is_estimated:
            return False
        return self.reading is not None or not (self.found or self.is_split)

    @property
    def amount(self) -> float | None:
        """Return what is stored for the cell's days, with a share of any reading that reaches beyond them."""
        if self.reading or not self.found:
            return float(self.reading.amount) if self.reading else None
        if self.is_odometer:
            return float(max(total.amount for total in self.found))
        shares = ((total.span & self.span).days / total.span.days if total.is_interval else 1 for total in self.found)
        return sum(float(total.amount) * share for total, share in zip(self.found, shares, strict=True))

    @property
    def text(self) -> str:
        if self.reading:
            return f"{self.reading.amount:f}"
        amount = self.amount
        return "" if amount is None else write_number(amount, 7 if self.is_odometer else 4)

    @property
    def label(self) -> str:
        if self.is_odometer:
            return f"{self.row.label}, {Span(self.span.last, self.span.last)}"
        is_whole_month = self.span == Span.month_of(self.span.first)
        return f"{self.row.label}, {write_month(self.span.first) if is_whole_month else self.span}"

    @property
    def why_closed(self) -> str:
        if self.is_estimated:
            return "This is an estimate. Open the list to change it, or to replace it with the real reading."
        if self.found:
            readings = write_count(sum(total.readings for total in self.found), "reading")
            return f"From {readings} with other dates than this month. Open the list to change them."
        return "The switch falls in this month. Enter the days before and after it as two readings."

    @property
    def list_query(self) -> str:
        series = self.row.series
        return urlencode(
            {
                "asset": series.subject.id,
                "measure": series.measure.value,
                **({"product": product} if (product := self.row.place.get("product")) else {}),
                "since": self.span.first,
                "until": self.span.last,
            }
        )

    def as_json(self) -> Json:
        """Return the JSON of a new reading for this cell, without its quantity."""
        series, span = self.row.series, self.span
        days = {"date": str(span.last)} if self.is_odometer else {"start": str(span.first), "end": str(span.last)}
        named = {"asset": series.subject.id, "measure": series.measure.value, "fuel": series.fuel}
        return {key: value for key, value in named.items() if value} | days


class MonthlySheet:
    """The rows and cells of the monthly sheet for one measure and fuel.

    `plan` lists every expected series of that measure and fuel. `wanted` lists the (series, year) pairs to show.
    """

    def __init__(
        self,
        setting: ProjectContext,
        wanted: Sequence[tuple[ExpectedSeries, int]],
        plan: Sequence[ExpectedSeries],
        *,
        with_new_rows: bool,
        is_among_others: bool = False,
    ) -> None:
        self._is_among_others = is_among_others
        self.measure, self.fuel = plan[0].measure, plan[0].fuel
        self._source, self._with_new_rows = setting.definition.validated(), with_new_rows
        self._plan: defaultdict[str, list[ExpectedSeries]] = defaultdict(list)
        for series in plan:
            self._plan[series.subject.id].append(series)
        assets, project = {series.subject.id for series, _ in wanted}, setting.project
        others = {other for asset in assets for series in self._plan[asset] for other, _ in series.instead}
        self._totals: defaultdict[tuple[str, str], list[Total]] = defaultdict(list)
        for total in StoredReadings(project, project.revision, asset__in=assets | others).totals():
            self._totals[total.stream.asset, total.stream.measure].append(total)

        # Load only the readings that a cell could hold for editing.
        readings = Reading.objects.at(project, project.revision).select_related("stream")
        lookups = {"stream__asset__in": assets, "stream__measure": self.measure.value, "stream__fuel": self.fuel}
        years = {year - before for _, year in wanted for before in range(1 + self.has_opening)} or {2000}
        days = (Span.year(min(years)).first, Span.year(max(years)).last)
        readings = readings.filter(**lookups, is_interval=not self.has_opening, excluded=None, start__range=days)
        self._readings = {(reading.stream.parts, reading.span): reading for reading in readings}
        self.rows = [row for series, year in wanted for row in self._rows(series, year)]
        if self.measure is Measure.OUTPUT:  # a product's years stay together, so that a block can be pasted over them
            order = {asset: position for position, asset in enumerate(self._plan)}
            self.rows.sort(key=lambda row: (order[row.series.subject.id], not row.stream, row.product_key))

    @property
    def has_opening(self) -> bool:
        """Return whether rows have an opening cell, for an odometer's value before the vehicle's first day."""
        return self.measure is Measure.ODOMETER

    @property
    def gaps(self) -> int:
        return sum(cell.is_gap for row in self.rows for cell in row.cells)

    def _own(self, series: ExpectedSeries) -> list[Total]:
        return [total for total in self._totals[series.subject.id, series.measure] if total.stream.fuel == series.fuel]

    def _rows(self, series: ExpectedSeries, year: int) -> Iterator[MonthlySheetRow]:
        by_stream: defaultdict[Stream | None, list[Total]] = defaultdict(list)
        for total in sorted(self._own(series), key=lambda total: total.stream):
            by_stream[total.stream].append(total)
        if self._with_new_rows or not by_stream:
            by_stream[None] = []
        unread = self._gaps(series, Span.year(year))
        is_needed = any(expected.due for expected in self._plan[series.subject.id])
        new_row = (series.subject.id, series.key) if self._is_among_others else series.subject.id
        products = {stream.product_key for stream in by_stream if stream}
        for stream, totals in by_stream.items():
            row = MonthlySheetRow(series, year, stream, is_needed=is_needed, is_among_others=self._is_among_others)
            row.is_in_use = not _is_other_fuel(series, year, self._own(series))
            installed = self._source.installed(stream.meter if stream else "")
            # Where there are several meters, each needs its own bills.
            of_meter = [total for total in self._own(series) if stream and total.stream.meter == stream.meter]
            is_billed = series.measure in _BILLED and stream and stream.meter and _are_bills(of_meter)
            gaps = list(unread)
            if is_billed:
                gaps += self._due(series, Span.year(year) & installed & series.subject.counts, of_meter)
            if stream and len(products) > 1:  # each product needs its own readings
                of_product = [total for total in self._own(series) if total.stream.product_key == stream.product_key]
                gaps += self._due(series, Span.year(year), of_product)
            prefix = sha256(repr(stream or new_row).encode()).hexdigest()[:12]
            for column, days in self._columns(series, year):
                overlapping = [total for total in totals if total.span & days]
                span = days if overlapping or not column else days & installed
                cell = MonthlySheetCell(
                    row, f"c{prefix}-{year}-{column}", span, overlapping, self._reading(overlapping, span)
                )
                cell.is_gap = row.is_in_use and bool(column) and any(gap & span for gap in gaps)
                unread = [part for gap in unread for part in gap.without([span])]
                row.cells.append(cell)
            yield row

    def _reading(self, found: Sequence[Total], span: Span) -> Reading | None:
        if len(found) != 1 or found[0].readings != 1:
            return None
        days = Span(span.last, span.last) if self.has_opening else span & self._source.installed(found[0].stream.meter)
        return self._readings.get((found[0].stream, days)) or self._readings.get((found[0].stream, span))

    def _columns(self, series: ExpectedSeries, year: int) -> Iterator[tuple[int, Span]]:
        if self.has_opening:
            eve = series.days.first - ONE_DAY
            yield 0, Span(eve, eve) if series.days.first.year == year else Span(date.max, date.min)
        for month in Span.year(year).months():
            yield month.first.month, month & series.days

    def _gaps(self, series: ExpectedSeries, year: Span) -> list[Span]:
        """Return the date ranges in `year` for which this asset should have readings of this measure, but has none.

        All the asset's expected series of that measure and fuel are checked, not only `series`.
        """
        gaps = []
        for expected in self._plan[series.subject.id]:
            read = [self._own(expected), *(self._totals[key] for key in expected.instead)]
            odometers = [totals for totals in read if totals and totals[0].stream.measure == Measure.ODOMETER]
            covered = [span for totals in odometers or read for span in _covered(totals)]  # odometers override logs
            gaps += [gap for due in expected.due for gap in (due & year).without(covered)]
        return gaps

    def _due(self, series: ExpectedSeries, days: Span, bills: Sequence[Total]) -> list[Span]:
        """Return the date ranges within `days` for which the asset needs readings and that `bills` do not cover.

        `bills` are the totals of one meter or product. Each is checked alone, so another's cannot hide a gap.
        """
        dues = (due & days for other in self._plan[series.subject.id] for due in other.due)
        return [gap for due in dues for gap in due.without(_covered(bills))]


def _is_other_fuel(series: ExpectedSeries, year: int, totals: Sequence[Total]) -> bool:
    """Return whether all of a fuel's readings lie on one side of a switch, and the whole year on the other."""
    switch, days = series.changes_on, Span.year(year)
    if not (switch and series.fuel and totals):
        return False
    if days.first >= switch:
        return all(total.span.last < switch for total in totals)
    return days.last < switch and all(total.span.first >= switch for total in totals)


def _are_bills(totals: Sequence[Total]) -> bool:
    """Return whether a meter is read by intervals. One of 0 among events only says that the asset stood still."""
    return any(total.is_bill for total in totals) or all(total.is_interval for total in totals)


def _covered(totals: Sequence[Total]) -> list[Span]:
    """Return the date ranges that count as having readings.

    A bill covers its own days, and an event its whole month. Odometer readings cover the days between them.
    """
    if totals and totals[0].stream.measure == Measure.ODOMETER:
        return [step.distance.span for step in steps(totals)]
    return [total.span if total.is_interval else Span.month_of(total.span.first) for total in totals]
