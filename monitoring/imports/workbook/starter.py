"""The starter workbook: a sheet for each list and each measure that a project's claim needs, ready to be filled in.

It is laid out from the methodology's declared inputs and expected readings. It has the project's own entries and no
made-up rows, which could be stored by mistake. Examples are only in the instructions and the cells' prompts.
"""

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import xlsxwriter
from django.http import HttpResponse
from django.utils.http import content_disposition_header
from xlsxwriter.utility import xl_rowcol_to_cell

from methodologies.common.days import ONE_DAY, Span
from methodologies.common.inputs.declared import declared_inputs, references_of
from methodologies.common.inputs.readings import QUANTITIES, Measure
from methodologies.common.readings.expected import ExpectedSeries
from methodologies.trace.document import Json
from methodologies.trace.quantities import Quantity
from methodologies.trace.titles import heading_of
from methodologies.trace.wording import sentence_case, unit_options, write_day, write_list, write_month
from monitoring.imports.kinds import READINGS, ImportKind, kinds_of
from monitoring.imports.reader.mapping import Target
from monitoring.imports.workbook.completion import with_an_asset
from monitoring.imports.workbook.usual_inputs import UsualInput, usual_inputs
from monitoring.models import Period, Reading
from projects.definition import Definition, inputs_of
from projects.entries import NEW
from projects.models import Fuel, Project

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_LAST_ROW = 5000  # that has prompts and drop-downs
_LONGEST_PROMPT, _LONGEST_TITLE, _LONGEST_NAME = 255, 32, 31  # Excel's limits
_ALSO_OF_FUELS = ("lng", "energy_basis")  # nothing would ask for them, though they change the claim
_STEPS = (
    "Fill in the other sheets, with one row for each thing. Keep their names and their headings.",
    "Upload this file on the project's page. You see the claim before anything is stored.",
    "If your numbers are in another unit, change the unit in the heading. Leave a sheet empty if you do not need it.",
)


@dataclass(frozen=True)
class _Column:
    heading: str
    hint: str = ""
    options: Sequence[str] = ()
    ids_from: str = ""  # the name of the sheet whose first column has the options
    style: str = ""


@dataclass(frozen=True)
class _Sheet:
    name: str
    about: str
    columns: Sequence[_Column]
    rows: Sequence[Sequence[Any]] = field(default_factory=list)
    title: str = ""  # above the headings, if they do not say what the values are


def starter_workbook(project: Project) -> HttpResponse:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"strings_to_formulas": False, "strings_to_urls": False}) as book:
        _Writer(book).write(_Starter(project).sheets())
    disposition = content_disposition_header(as_attachment=True, filename="starter-workbook.xlsx")
    return HttpResponse(content.getvalue(), content_type=XLSX, headers={"Content-Disposition": disposition})


class _Starter:
    def __init__(self, project: Project) -> None:
        self._stored = Definition.of(project)
        self._days = self._next_days(project)
        trial = with_an_asset(self._stored)
        if not trial.entries[Period.section]:
            trial = trial.changed(
                {(Period.section, NEW): {"start": str(self._days.first), "end": str(self._days.last)}}
            )
        self._trial, self._kinds = trial, kinds_of(trial)
        self._assets = self._kinds[READINGS].asset_sections[0]

    def _next_days(self, project: Project) -> Span:
        """Return the first monitoring period that has no readings or, failing that, the year after the last one."""
        source = self._stored.validated()
        for period in source.periods:
            if not Reading.objects.standing(project).filter(start__range=period.span).exists():
                return period.span
        crediting = source.crediting_period.span
        year = Span.years_from(source.periods[-1].end + ONE_DAY if source.periods else crediting.first, 1)
        return (year & crediting) or source.periods[-1].span

    def sheets(self) -> list[_Sheet]:
        return [*map(self._list, self._sections()), *self._readings()]

    def _sections(self) -> list[str]:
        """Return the assets' section, those that it refers to, and those that lack a value which the claim needs."""
        sections = [self._assets]
        for section in sections:
            inputs = inputs_of(self._trial.methodology, self._trial.model(section))
            sections += [one.type.refers_to for one in references_of(inputs) if one.type.refers_to not in sections]
        sections += [missing.about.section for missing in self._trial.validated().all_missing_values()]
        if any(series.fuel for series in self._trial.plan):
            sections.append(Fuel.section)
        return [section for section in dict.fromkeys(sections) if section in self._kinds]

    def _name(self, section: str) -> str:
        model = self._trial.model(section)
        return sentence_case(model.noun() if model.single else model.plural())[:_LONGEST_NAME]

    def _list(self, section: str) -> _Sheet:
        kind, entries = self._kinds[section], [entry for _, entry in self._stored.listed(section)]
        inputs = inputs_of(self._trial.methodology, self._trial.model(section))
        usual = [one for one in usual_inputs(inputs).values() if one.key in kind.targets]
        if section == Fuel.section:
            usual += [UsualInput(declared_inputs(inputs)[key]) for key in _ALSO_OF_FUELS]
        units = {one.key: self._unit(one, entries) for one in usual}
        columns = [self._column(kind, one, units[one.key]) for one in usual]
        rows = [[_cell(kind.targets[one.key], one, entry, units[one.key]) for one in usual] for entry in entries]
        if "id" in kind.targets:
            columns.insert(0, _Column("Id", f"Your own name or number for the {kind.noun}.", style="text"))
            rows = [[entry["id"], *row] for entry, row in zip(entries, rows, strict=True)]
        about = f"One row for each {kind.noun}." if "id" in kind.targets else "One row."
        return _Sheet(self._name(section), about, columns, rows)

    def _unit(self, usual: UsualInput, entries: Sequence[Json]) -> str:
        """Return the unit for a quantity's heading: that of the stored values, or else the one that forms offer."""
        measured = usual.declared.type.measured
        if not measured:
            return ""
        stored = next(filter(None, map(usual.value_in, entries)), None)
        return stored.partition(" ")[2] if stored else usual.declared.spec.unit or measured.example.partition(" ")[2]

    def _column(self, kind: ImportKind, usual: UsualInput, unit: str) -> _Column:
        target, declared = kind.targets[usual.key], usual.declared
        counted_in = "" if declared.is_fraction else unit or declared.spec.unit
        heading = f"{target.label} ({counted_in})" if counted_in else target.label
        hints = ["Required." if usual.is_required_of({}) and not usual.when else "", declared.spec.hint]
        if usual.when and len(usual.when[1]) == 1:  # a condition with many values only rules out a rare case
            other, [value] = kind.targets[usual.when[0]], usual.when[1]
            hints.insert(0, f"Only if “{other.label}” is “{other.options.get(str(value), value)}”.")
        if target.kind == "list" and target.options:
            hints.append(f"Separate them with commas, such as: {', '.join(list(target.options)[:2])}.")
        if section := declared.type.refers_to:
            hints.append(f"An id from the sheet “{self._name(section)}”.")
            return _Column(heading, " ".join(filter(None, hints)), ids_from=self._name(section), style="text")
        options = list(target.options.values()) if target.kind in ("choice", "flag") else []
        style = "percent" if declared.is_fraction else "day" if target.kind == "day" else ""
        return _Column(heading, " ".join(filter(None, hints)), options, style=style)

    def _readings(self) -> Iterator[_Sheet]:
        by_measure: dict[Measure, list[ExpectedSeries]] = {}
        for series in self._trial.plan:
            if series.measure != Measure.ODOMETER and (series.due or not self._kinds[READINGS].has_vehicles):
                by_measure.setdefault(series.measure, []).append(series)
        for measure, expected in by_measure.items():
            if self._kinds[READINGS].has_vehicles:
                yield from (self._by_month(one) for one in {series.key: series for series in expected}.values())
            else:
                yield self._by_bill(measure, expected)

    def _asset_column(self) -> _Column:
        name = self._name(self._assets)
        heading = sentence_case(self._trial.model(self._assets).noun())
        return _Column(heading, f"An id from the sheet “{name}”.", ids_from=name, style="text")

    def _by_month(self, series: ExpectedSeries) -> _Sheet:
        """Return a sheet with a row for each vehicle and a column for each month."""
        what = heading_of("fuel", series.fuel) if series.fuel else series.measure.capitalize()
        if series.measure == Measure.SERVICE and series.unit == "km":
            what = "Distance"
        hint = f"{what} in the month, in {series.unit}. Enter 0 if there was none."
        months = [_Column(write_month(month.first), hint) for month in self._days.months()]
        rows = [[entry["id"]] for _, entry in self._stored.listed(self._assets)]
        about = f"One row for each {self._trial.model(self._assets).noun()}, with each month's total in {series.unit}."
        name = "".join(char for char in what if char not in "[]:*?/\\'")[:_LONGEST_NAME]
        return _Sheet(name, about, [self._asset_column(), *months], rows, f"{what} ({series.unit})")

    def _by_bill(self, measure: Measure, expected: Sequence[ExpectedSeries]) -> _Sheet:
        """Return a sheet with a row for each bill, month or year."""
        columns = [
            self._asset_column(),
            _Column("Start date", "The first day that the row covers.", style="day"),
            _Column("End date", "The last day that the row covers.", style="day"),
        ]
        what, unit = measure.capitalize(), expected[0].unit
        if measure == Measure.FUEL:
            fuels = self._name(Fuel.section)
            columns.append(_Column("Fuel", f"An id from the sheet “{fuels}”.", ids_from=fuels, style="text"))
            what = "Fuel use"
        if unit:
            columns.append(_Column(f"{what} ({unit})", "The total for those days. Enter 0 if there was none."))
        else:
            columns.append(_Column(what, "The total for those days. Enter 0 if there was none."))
            columns.append(_Column("Unit", "The unit of the row's total.", list(unit_options(QUANTITIES[measure].of))))
        about = "One row for each bill, month or year."
        start = self._trial.validated().start_date
        if history := [span for series in self._trial.plan for span in series.due if span.first < start]:
            about += (
                f" The baseline needs the three years before the project too, from {write_day(min(history).first)}."
            )
        return _Sheet(what, about, columns)


def _cell(target: Target, usual: UsualInput, entry: Json, unit: str) -> Any:
    value, is_reference = usual.value_in(entry), bool(usual.declared.type.refers_to)
    if value is None:
        return None
    if target.kind == "quantity":
        quantity = Quantity.parse(value)
        return float(quantity.amount) if value.partition(" ")[2] == unit else value
    if target.kind == "flag":
        return "Yes" if value else "No"
    if target.kind == "day":
        return date.fromisoformat(value)
    if target.kind == "list":
        return ", ".join(value)
    return target.options.get(value, value) if target.kind == "choice" and not is_reference else value


class _Writer:
    def __init__(self, book: xlsxwriter.Workbook) -> None:
        self._book = book
        self._bold, self._wrapped = (
            book.add_format({"bold": True}),
            book.add_format({"text_wrap": True, "valign": "top"}),
        )
        self._heading = book.add_format(
            {"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#E8F0EE", "bottom": 1, "num_format": "@"}
        )
        self._styles = {
            name: book.add_format({"num_format": code})
            for name, code in {"": "General", "text": "@", "day": "d mmm yyyy", "percent": "0%"}.items()
        }
        self._choices: list[Sequence[str]] = []

    def write(self, sheets: Sequence[_Sheet]) -> None:
        self._instructions(sheets)
        for sheet in sheets:
            self._table(sheet, [other.name for other in sheets])
        choices = self._book.add_worksheet("Choices")
        for position, options in enumerate(self._choices):
            choices.write_column(0, position, options)
        choices.hide()

    def _instructions(self, sheets: Sequence[_Sheet]) -> None:
        page = self._book.add_worksheet("Instructions")
        page.hide_gridlines(2)
        page.set_column(0, 0, 44, self._wrapped)
        page.set_column(1, 1, 100, self._wrapped)
        page.write(0, 0, "How to fill in this workbook", self._book.add_format({"bold": True, "font_size": 14}))
        for row, step in enumerate(_STEPS, 1):
            page.write(row, 0, f"{row}. {step}", self._styles[""])
        row = len(_STEPS)
        for sheet in sheets:
            row += 2
            page.write_row(row, 0, [f"Sheet “{sheet.name}”", sheet.about], self._heading)
            for column in sheet.columns[: 1 if sheet.title else None]:
                choice = f" Choose {write_list(column.options, 'or')}." if 0 < len(column.options) <= 3 else ""
                page.write_row(row := row + 1, 0, [column.heading, f"{column.hint}{choice}".strip()])

    def _table(self, sheet: _Sheet, names: Sequence[str]) -> None:
        page, top = self._book.add_worksheet(sheet.name), 1 if sheet.title else 0
        if sheet.title:
            page.write(0, 0, sheet.title, self._bold)
        else:
            page.set_row(0, 48)
        page.freeze_panes(top + 1, 1)
        for position, column in enumerate(sheet.columns):
            page.set_column(position, position, 12 if sheet.title else 20, self._styles[column.style])
            page.write_string(top, position, column.heading, self._heading)
            for row, cells in enumerate(sheet.rows, top + 1):
                if position < len(cells):
                    page.write(row, position, cells[position], self._styles[column.style])
            rule = {"input_title": column.heading[:_LONGEST_TITLE], "input_message": column.hint[:_LONGEST_PROMPT]}
            page.data_validation(top + 1, position, _LAST_ROW, position, rule | self._drop_down(column, names))

    def _drop_down(self, column: _Column, names: Sequence[str]) -> Json:
        if column.ids_from in names:
            return {"validate": "list", "source": f"='{column.ids_from}'!$A$2:$A${_LAST_ROW}", "show_error": False}
        if not column.options:
            return {"validate": "any"}
        self._choices.append(column.options)
        ends = (xl_rowcol_to_cell(row, len(self._choices) - 1, True, True) for row in (0, len(column.options) - 1))
        return {"validate": "list", "source": f"=Choices!{':'.join(ends)}"}
