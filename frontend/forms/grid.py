"""The form of the monthly sheet, in which readings are typed by month."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal

from django import forms
from django.http import QueryDict

from frontend.forms.entries.base import ProjectContext
from frontend.forms.fields import Choice, Reason, Text
from frontend.forms.numbers import Number, NumberForm
from frontend.shown.grid import MonthlySheet, MonthlySheetCell
from methodologies.common.inputs.readings import QUANTITIES, Measure
from methodologies.trace.units import unit
from methodologies.trace.wording import unit_options
from monitoring.readings.services import ReadingEdit
from monitoring.values.spelling import Mark, mark_in
from projects.models import Meter


class _Amount(Number):
    def stored(self, number: Decimal) -> Decimal:
        if number < 0:
            raise forms.ValidationError("A reading cannot be negative.")
        return number


class MonthlySheetForm(NumberForm):
    def __init__(self, setting: ProjectContext, grid: MonthlySheet, typed: QueryDict | None = None) -> None:
        super().__init__(typed)
        self.grid = grid
        self.cells = {cell.name: cell for row in grid.rows for cell in row.cells if cell.is_open}
        for name, cell in self.cells.items():
            self.fields[name] = _Amount(cell.label, initial=cell.text)
        if any(not row.unit for row in grid.rows):
            used = Counter(row.unit for row in grid.rows if row.unit).most_common(1)
            usual = used[0][0] if used else grid.rows[0].series.unit
            units = unit_options(QUANTITIES[grid.measure].of)
            self.fields["unit"] = Choice("Unit of new rows", units, empty="Choose", initial=usual)
            if meters := setting.options(Meter.section):
                self.fields["meter"] = Choice("Meter of new rows", meters)
            if grid.measure is Measure.OUTPUT:
                self.fields["product"] = Text("Product of new rows")
                self.fields["product"].widget.attrs["placeholder"] = "If there are several"
        self.fields["reason"] = Reason()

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
        chosen = self.cleaned_data.get("unit")
        for name, cell in self.changed():
            if cell.row.unit:
                continue
            if not chosen:
                self.add_error("unit", "Choose the unit of what you entered.")
                return
            needed = cell.row.series.unit
            if self.grid.measure is Measure.SERVICE and unit(chosen).dimension != unit(needed).dimension:
                self.add_error(name, f"This vehicle's group counts {needed}. Enter it with that unit, by itself.")

    def changed(self) -> Iterator[tuple[str, MonthlySheetCell]]:
        return ((name, self.cells[name]) for name in self.typed_over() if name in self.cleaned_data)

    def unit_and_place(self, cell: MonthlySheetCell) -> tuple[str, dict[str, str]]:
        """Return the unit and the `place` of a reading typed in `cell`, such as ("kWh", {"meter": "M1"}).

        They come from the cell's row or, for a new row, from the form's `unit`, `meter` and `product` fields.
        """
        if cell.row.unit:
            return cell.row.unit, cell.row.place
        place = {key: value for key in ("meter", "product") if (value := self.cleaned_data.get(key))}
        return self.cleaned_data.get("unit") or "", place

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

    def rows(self) -> Iterator[tuple[object, list[tuple[MonthlySheetCell, str, bool]]]]:
        """Yield each row with its cells, giving each cell's text and whether it has an error."""
        errors = self.errors
        for row in self.grid.rows:
            yield row, [(cell, self.data.get(cell.name, cell.text), cell.name in errors) for cell in row.cells]
