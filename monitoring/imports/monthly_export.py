"""Reading the data review's monthly table back. An edited cell corrects the one reading that it holds."""

import math
from collections.abc import Iterator, Sequence
from collections.abc import Mapping as Lookup
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache

import polars as pl
from django.utils.text import slugify

from methodologies.common.data_review.pivot import (
    CellState,
    Pivot,
    PivotQuantity,
    all_energies,
    period_title,
    pivots_of,
)
from methodologies.common.days import Span
from methodologies.common.inputs.readings import TRAVEL, Measure
from methodologies.common.readings.totals import Stream, product_key
from methodologies.trace.document import Json
from methodologies.trace.quantities import Quantity
from methodologies.trace.units import unit
from methodologies.trace.wording import sentence_case, write_count
from monitoring.calculations.recalculation import recalculate
from monitoring.data_review.tables import table_of
from monitoring.imports.proposal.exports import OF_RESULTS, months_of_table
from monitoring.imports.reader.fields import Fields
from monitoring.imports.reader.labels import recogniser
from monitoring.imports.reader.mapping import Mapping, Target
from monitoring.imports.reader.numbers import read_numbers
from monitoring.imports.reader.rows import Rows
from monitoring.imports.reader.sheets import Sheet
from monitoring.models import Reading
from monitoring.values.amounts import join_amount, split_amount
from monitoring.values.cell_text import unguarded
from projects.models import Project

_WORDS = ("missing", "shared")  # in the cells that have no figure
_TOTALS = "All"
_TOLERANCE = 1e-9  # the table is exported with 12 digits, and a spreadsheet may save it with 10
_SCHEMA = pl.Schema(
    {
        "at": pl.UInt32,
        "number": pl.Int64,
        **dict.fromkeys(Stream._fields, pl.String),
        "start": pl.Date,
        "end": pl.Date,
        "is_interval": pl.Boolean,
        "digits": pl.Int64,
        "decimals": pl.Int16,
    }
)
_USE_THE_LIST = "Change it in an export of the list of readings."


@dataclass(frozen=True)
class _Cell:
    """A cell of a sheet: its line, its column's heading and month, and its number or None."""

    at: int
    heading: str
    month: Span
    asset: str
    amount: Decimal | None


class MonthlyTableCells(Fields):
    """The cells of an exported monthly table that differ from the project's table as it is now.

    `frame` has a reading for each, with the columns of `ExportedReadings.frame`. `unchanged` counts the others.
    """

    hides_estimates = False

    def __init__(
        self, sheets: Sequence[Sheet], mapping: Mapping, targets: Lookup[str, Target], project: Project
    ) -> None:
        super().__init__(Rows(sheets, ["Asset", "Unit"], mapping=mapping), mapping)
        self._project, self._recognise = project, recogniser(targets["asset"])
        self.unchanged = 0
        self._assets, self._units = self.rows.text("Asset"), self.rows.text("Unit")
        is_total = (self._assets == _TOTALS) & (self.rows.text("Route or group") == "")
        is_last = self.rows.places.select(pl.col("sheet").is_last_distinct()).to_series()
        self.rows.skip(is_total & (is_last | (self._recognise(_TOTALS) is None)), "", "It is a total.")
        months = {heading: None for sheet in self.rows.taken for heading in months_of_table(sheet)}
        self.settle_mark([self.rows.cells(heading) for heading in months])
        readings: list[Json] = []
        for position, sheet in enumerate(self.rows.sheets):
            if not self.rows.not_read[position]:
                readings += self._edits_in(sheet, self.rows.places["sheet"] == position)
        # A workbook's sheets may be read one at a time, and its other sheets have the readings.
        if self.rows.skipped().all() and not sheets[0].name:
            raise sheets[0].file.refusal(OF_RESULTS)
        self.frame = pl.DataFrame(readings, _SCHEMA)

    def _edits_in(self, sheet: Sheet, is_own: pl.Series) -> Iterator[Json]:
        cells = list(self._cells(sheet, is_own & ~self.rows.skipped()))
        if not (cells and (pivot := self._pivot_for(sheet, cells))):
            self.rows.skip(is_own, "", "Its sheet has figures that are calculated from the readings.")
            return
        for cell in cells:
            place = self._place_in(pivot, cell)
            if place is None:
                self._refuse(cell, "The project's table has no such cell." if cell.amount is not None else "")
            elif self._units[cell.at] != pivot.unit_with_product(place[0]):
                now = pivot.unit_with_product(place[0]) or "no unit"
                self.rows.reject(pl.Series([cell.at]), "Unit", f"The project's table has {now} in this row.")
            elif _is_same(pivot, place, cell):
                self.unchanged += cell.amount is not None
            elif cell.amount is None:
                self._refuse(cell, "A blank does not remove a reading. Remove it in the list of readings.")
            else:
                try:
                    yield self._reading_for(pivot, place, cell, cell.amount)
                except ValueError as reason:
                    self._refuse(cell, str(reason))

    def _refuse(self, cell: _Cell, reason: str) -> None:
        if reason:
            self.rows.reject(pl.Series([cell.at]), cell.heading, reason)

    def _cells(self, sheet: Sheet, is_read: pl.Series) -> Iterator[_Cell]:
        lines = is_read.arg_true()
        assets = [self._recognise(text) or text for text in map(unguarded, self._assets.gather(lines))]
        for heading, month in months_of_table(sheet).items():
            texts = self.rows.cells(heading).gather(lines).replace(_WORDS, "")
            numbers = read_numbers(texts, self._mark)
            faults = numbers["fault"].set(numbers["unit"].is_not_null(), "It must be just a number.")
            self.rows.reject(lines.filter(faults.is_not_null()), heading, faults.drop_nulls())
            for at, asset, fault, (digits, decimals, *_) in zip(lines, assets, faults, numbers.rows(), strict=True):
                if not fault:
                    yield _Cell(at, heading, month, asset, None if digits is None else join_amount(digits, decimals))

    @cached_property
    def _pivots(self) -> list[Pivot]:
        table = table_of(recalculate(self._project))
        periods = dict.fromkeys(column.period for column in table.columns)
        views = [pivot for period in periods for pivot in pivots_of(table, period)]
        if len(table.energies) > 1:
            shown = (PivotQuantity.ENERGY, PivotQuantity.INTENSITY)
            views += [Pivot(table, period, what, all_energies(table)) for period in periods for what in shown]
        return views

    def _pivot_for(self, sheet: Sheet, cells: Sequence[_Cell]) -> Pivot | None:
        """Return the view that a sheet was exported from, or None if that holds no readings.

        The sheet's title or the file's name says which it is. Failing that, its units and figures must.
        """
        months = {cell.month for cell in cells}
        views = [view for view in self._pivots if months <= set(_months_of(view))]
        names = [slugify(name) for name in (*sheet.titles[:1], sheet.file.name.rpartition(".")[0])]
        named = [view for view in views if {(slug := _slug_of(view)), f"{slug}-by-month-as-read"} & set(names)]
        named = named or self._alike(views, [cell for cell in cells if cell.amount is not None])
        if len(named) != 1:
            raise sheet.file.refusal(
                "It is a monthly table from the data review, but it is not clear which of this project's tables it "
                "is. It may be from another project. Export the table again and keep the "
                "file's name, or edit an export of the list of readings."
            )
        layer = named[0].table.activity if named[0].shown is PivotQuantity.ACTIVITY else named[0].energy
        is_read = layer.measure in list(Measure)
        return named[0] if is_read and named[0].shown is not PivotQuantity.INTENSITY else None

    def _alike(self, views: Sequence[Pivot], figures: Sequence[_Cell]) -> list[Pivot]:
        """Return the one view that has some of the figures in the same units, or else those that have most of them."""

        def has(view: Pivot, cell: _Cell) -> bool:
            place = self._place_in(view, cell)
            if not place or self._units[cell.at] != view.unit_with_product(place[0]):
                return False
            return _is_same(view, place, cell)

        equal = {view: count for view in views if (count := sum(has(view, cell) for cell in figures))}
        return [view for view, count in equal.items() if len(equal) == 1 or 2 * count > len(figures)]

    def _place_in(self, pivot: Pivot, cell: _Cell) -> tuple[int, int] | None:
        """Return a cell's row in the table and its column in the view, or None if it has none."""
        row = pivot.table.row_of.get(cell.asset)
        if row is None and (whole := pivot.table.row_of.get("")) is not None:
            row = whole if cell.asset == sentence_case(pivot.table.rows[whole].title) else None
        return None if row is None else (row, _months_of(pivot)[cell.month])

    @cached_property
    def _streams(self) -> dict[int, Stream]:
        return self._project.streams.filter(tally__readings__gt=0).parts()

    def _reading_for(self, pivot: Pivot, place: tuple[int, int], cell: _Cell, amount: Decimal) -> Json:
        """Return the new or corrected reading that gives a cell its amount, or raise a ValueError that says why not."""
        table, (row, column) = pivot.table, place
        layer = table.activity if pivot.shown is PivotQuantity.ACTIVITY else pivot.energy
        if pivot.states[place] in (CellState.ABSENT, CellState.SHARED):
            raise ValueError("The table takes no reading of this asset in this month. Add it in the list of readings.")
        days, asset = table.span_of(row, pivot.columns[column]), table.rows[row].id
        name = layer.units[row] or next(filter(None, layer.units), "")
        measures = TRAVEL if layer.measure in TRAVEL else (layer.measure,)
        product = pivot.product_of(row)
        streams = {
            pk: stream
            for pk, stream in self._streams.items()
            if (stream.asset, stream.fuel, stream.product_key) == (asset, layer.fuel, product_key(product))
            and stream.measure in measures
        }
        if any(stream.measure == Measure.ODOMETER for stream in streams.values()):
            raise ValueError(f"This asset's distance comes from its odometer. {_USE_THE_LIST}")
        counting = Reading.objects.filter(stream__in=list(streams), superseded_in=None, excluded=None)
        stored = list(counting.filter(start__lte=days.last, end__gte=days.first))
        digits, decimals = split_amount(amount)
        stated = {"at": cell.at, "digits": digits, "decimals": decimals, "unit": name}
        if not stored and name and len(streams) <= 1 and pivot.states[place] == CellState.MISSING:
            stream = next(iter(streams.values()), Stream(asset, layer.measure, layer.fuel, "", "", "", name, product))
            return stream._asdict() | {"start": days.first, "end": days.last, "is_interval": True} | stated
        if not stored:
            raise ValueError("It is not clear which meter, route or unit this is for. Add it in the list of readings.")
        if len(stored) > 1:
            raise ValueError(f"This figure is the sum of {write_count(len(stored), 'reading')}. {_USE_THE_LIST}")
        reading, stream = stored[0], streams[stored[0].stream_id]
        if reading.estimated:
            raise ValueError(f"This figure is an estimate. {_USE_THE_LIST}")
        is_alike = unit(stream.unit).dimension == unit(name).dimension
        whole = Quantity(reading.amount, unit(stream.unit)).to(unit(name)) if is_alike else math.nan
        if reading.span & days != reading.span or not math.isclose(whole, pivot.values[place], rel_tol=_TOLERANCE):
            raise ValueError(f"This figure is calculated from the reading for {reading.span}. {_USE_THE_LIST}")
        kept = {"number": reading.number, "start": reading.start, "end": reading.end}
        return stream._asdict() | kept | {"is_interval": reading.is_interval} | stated


@lru_cache(maxsize=64)
def _months_of(pivot: Pivot) -> dict[Span, int]:
    return {Span.month_of(pivot.table.columns[column].span.first): at for at, column in enumerate(pivot.columns)}


def _slug_of(pivot: Pivot) -> str:
    return slugify(f"{period_title(pivot.period)} {pivot.title}")


def _is_same(pivot: Pivot, place: tuple[int, int], cell: _Cell) -> bool:
    has_figure = pivot.states[place] not in (CellState.MISSING, CellState.SHARED) and not math.isnan(
        pivot.values[place]
    )
    if cell.amount is None or not has_figure:
        return cell.amount is None and not has_figure
    return math.isclose(cell.amount, pivot.values[place], rel_tol=_TOLERANCE)
