"""The form of the monthly sheet, in which readings are typed by month."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cached_property

from django import forms
from django.http import QueryDict

from frontend.forms.entries.base import ProjectContext
from frontend.forms.fields import Choice, Field, Reason, Text
from frontend.forms.numbers import Number, NumberForm
from frontend.shown.grid import MonthlySheet, MonthlySheetCell, MonthlySheetRow
from frontend.shown.grid_layout import MonthlyGrid, Totals
from methodologies.common.inputs.readings import QUANTITIES, Measure
from methodologies.trace.figures import escaped
from methodologies.trace.units import unit
from methodologies.trace.wording import unit_options
from monitoring.readings.services import ReadingEdit
from monitoring.values.spelling import Mark, mark_in, read_number
from projects.models import Meter


class _Amount(Number):
    def stored(self, number: Decimal) -> Decimal:
        if number < 0:
            raise forms.ValidationError("A reading cannot be negative.")
        return number


class MonthlySheetForm(NumberForm):
    def __init__(
        self, setting: ProjectContext, grid: MonthlyGrid | MonthlySheet, typed: QueryDict | None = None
    ) -> None:
        super().__init__(typed)
        if isinstance(grid, MonthlySheet):
            grid = MonthlyGrid([grid], None)
        self.grid = grid
        self.cells = {cell.name: cell for cell in grid.cells() if cell.is_open}
        for name, cell in self.cells.items():
            self.fields[name] = _Amount(cell.label, initial=cell.text)
        self._of_new_rows: list[str] = []
        for rows in grid.by_measure().values():
            if any(not row.unit for row in rows):
                self._ask_about_new_rows(setting, rows)
        self.fields["reason"] = Reason()

    def _ask_about_new_rows(self, setting: ProjectContext, rows: Sequence[MonthlySheetRow]) -> None:
        """Add the fields for the unit, meter and product of one measure's rows that have no readings yet."""
        first = rows[0]
        whose = f"new “{first.measure_name}” rows" if self.grid.is_combined else "new rows"
        used = Counter(row.unit for row in rows if row.unit).most_common(1)
        usual = used[0][0] if used else first.series.unit
        units = unit_options(QUANTITIES[first.series.measure].of)
        fields: dict[str, Field] = {"unit": Choice(f"Unit of {whose}", units, empty="Choose", initial=usual)}
        if meters := setting.options(Meter.section):
            fields["meter"] = Choice(f"Meter of {whose}", meters)
        if first.series.measure is Measure.OUTPUT:
            fields["product"] = Text(f"Product of {whose}")
            fields["product"].widget.attrs["placeholder"] = "If there are several"
        for what, field in fields.items():
            self.fields[self._name(what, first)] = field
            self._of_new_rows.append(self._name(what, first))

    def _name(self, what: str, row: MonthlySheetRow) -> str:
        """Return the name of the field for the "unit", "meter" or "product" of new rows like `row`."""
        return f"{what}-{escaped(row.series.key)}" if self.grid.is_combined else what

    def fields_of_new_rows(self) -> list[forms.BoundField]:
        return [self[name] for name in self._of_new_rows]

    def typed_over(self) -> dict[str, str]:
        """Return the new text of each changed cell, by its name. A cell missing from the request is unchanged."""
        typed = {name: self.data[name].strip() for name in self.cells if name in self.data}
        return {name: text for name, text in typed.items() if text != self.cells[name].text}

    def decimal_mark(self) -> Mark | None:
        """Return the decimal mark that the user chose, or else the one that the unambiguous cells show.

        Pasted numbers are all written in one way, so the clear cases settle the others.
        """
        return super().decimal_mark() or mark_in(self.typed_over().values())

    def clean(self) -> None:
        for name, cell in self.changed():
            row, of_unit = cell.row, self._name("unit", cell.row)
            if row.unit or of_unit in self.errors:
                continue
            chosen, needed = self.cleaned_data.get(of_unit), row.series.unit
            if not chosen:
                self.add_error(of_unit, "Choose the unit of what you entered.")
            elif row.series.measure is Measure.SERVICE and unit(chosen).dimension != unit(needed).dimension:
                self.add_error(name, f"This vehicle's group counts {needed}. Enter it with that unit, by itself.")

    def changed(self) -> Iterator[tuple[str, MonthlySheetCell]]:
        return ((name, self.cells[name]) for name in self.typed_over() if name in self.cleaned_data)

    def unit_and_place(self, cell: MonthlySheetCell) -> tuple[str, dict[str, str]]:
        """Return the unit and the `place` of a reading typed in `cell`, such as ("kWh", {"meter": "M1"}).

        They come from the cell's row or, for a new row, from the form's `unit`, `meter` and `product` fields.
        """
        if cell.row.unit:
            return cell.row.unit, cell.row.place
        chosen = {what: self.cleaned_data.get(self._name(what, cell.row)) for what in ("meter", "product")}
        return self.unit_of(cell.row), {what: value for what, value in chosen.items() if value}

    def unit_of(self, row: MonthlySheetRow) -> str:
        """Return the row's unit or, for a new row, the one that is chosen for it. Return "" if none is."""
        if row.unit:
            return row.unit
        chosen = self[self._name("unit", row)].value()
        return chosen if chosen in unit_options(QUANTITIES[row.series.measure].of) else ""

    def entered(self) -> dict[str, ReadingEdit]:
        """Return the edits to readings, by cell name. Emptying a cell removes its reading; it never stores 0."""
        entered = {}
        for name, cell in self.changed():
            amount, old = self.cleaned_data[name], cell.reading
            if amount is None:
                entered[name] = ReadingEdit(replaces=old.number if old else None)
                continue
            unit_name, place = self.unit_and_place(cell)
            data = (old.as_json() if old else cell.as_json() | place) | {"quantity": f"{amount:f} {unit_name}"}
            entered[name] = ReadingEdit(data, old.number if old else None)
        return entered

    @cached_property
    def totals(self) -> Totals:
        """Return the totals of what is typed. A total is “?” while one of its cells is not a clear number."""
        typed, mark = self.typed_over(), self.decimal_mark()

        def amount_of(cell: MonthlySheetCell) -> float | None:
            if cell.name not in typed:
                return cell.amount
            try:
                return float(read_number(typed[cell.name], mark)) if typed[cell.name] else None
            except ValueError:
                return math.nan

        return self.grid.totals(amount_of, self.unit_of)

    def rows(self) -> Iterator[tuple[MonthlySheetRow, list[tuple[MonthlySheetCell, str, bool]], str]]:
        """Yield each row with its cells and its total, giving each cell's text and whether it has an error."""
        errors = self.errors
        for row, total in zip(self.grid.rows, self.totals.of_rows, strict=True):
            yield row, [(cell, self.data.get(cell.name, cell.text), cell.name in errors) for cell in row.cells], total

    def places_to_paste(self) -> dict[str, str]:
        """Return the name of the cell at which each measure starts, in January, with the name of that measure."""
        firsts = (rows[0] for rows in self.grid.by_measure().values())
        return {cell.name: row.measure_name for row in firsts for cell in row.cells if cell.column == 1}
