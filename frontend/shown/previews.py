"""Template data for the page that previews an import before it is stored."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from django.http import HttpRequest

from frontend.addresses import address
from frontend.forms.columns import RULES
from frontend.forms.mapping import ImportContext
from frontend.shown.charts import MonthChart
from frontend.shown.sheets import ShownSheet
from frontend.shown.states import StatusBadge
from frontend.tables import Cell, Column, Table
from methodologies.common.inputs.fields import shown
from methodologies.trace.wording import (
    mid_sentence,
    write_count,
    write_day,
    write_quantity,
    write_some,
    write_stated,
    write_unit,
)
from monitoring.imports.fuel_properties import PROPERTIES
from monitoring.imports.preview import Doubt, Doubts, Problem
from monitoring.imports.reader.filters import in_words
from monitoring.imports.reader.mapping import ABOUT_THE_SHEET, HEADING, Mapping, Pick
from monitoring.imports.reader.numbers import is_number
from monitoring.imports.reader.periods import COVERS
from monitoring.imports.reader.words import says
from monitoring.models import Import

_COLUMNS_IN_SIGHT = 8  # a wider sheet also gets a list of the columns that are read

STATES = {
    Import.State.WORKING: StatusBadge("Working", "idle"),
    Import.State.FAILED: StatusBadge("Failed", "error"),
    Import.State.NEEDS_ANSWER: StatusBadge("Needs an answer", "todo"),
    Import.State.READY: StatusBadge("Not stored yet", "todo"),
    Import.State.STORED: StatusBadge("Stored", "good"),
    Import.State.UNDONE: StatusBadge("Undone", "idle"),
}


@dataclass(frozen=True)
class UnknownNames:
    """A notice that an imported column has unknown names, such as a new bus id, with URLs to match or add them."""

    field: str
    text: str
    names_url: str
    add_url: str


class ShownPreview:
    """The preview of an import of one kind. For a part of a workbook, `sheet` is the part's number, from 1."""

    def __init__(self, request: HttpRequest, item: Import, subject: ImportContext, sheet: int = 0) -> None:
        self._request, self._item, self._subject, self._sheet = request, item, subject, sheet
        self.kind, self.url = subject.kind, address(item.project, "import", item.pk, sheet=sheet)
        self.columns_url, self.answers_url, self.excluding_url = map(self._url, ("columns", "answers", "leave-out"))
        self._mapping, self.data = Mapping.model_validate(item.mapping or {}), subject.preview

    def _url(self, part: str, field: str = "") -> str:
        return address(self._item.project, "amend-import", self._item.pk, part, field=field, sheet=self._sheet)

    @property
    def has_figures(self) -> bool:
        """Return whether totals can be shown. While a unit or a decimal mark is in question, they are guesses."""
        return bool(self.data.rows.read) and all(one.key in ("stored", PROPERTIES) for one in self.data.questions)

    @cached_property
    def sheet(self) -> ShownSheet | None:
        view = self.data.sheet
        return ShownSheet(view, self._item.mapping or {}, self._subject.kind) if view else None

    def warnings(self) -> list[str]:
        """Return the import's warnings, except those that the page already shows as optional questions (`offers`)."""
        offered = {offer.text for offer in self.data.offers}
        return [text for text in self.data.warnings if text not in offered]

    def rows_are(self) -> tuple[str, str] | None:
        """Return a headline such as "The rows are periods." and a note on whether a missing row leaves a data gap."""
        covers = self.data.covers
        if self.data.rows_are == "events":
            return (
                "The rows are events,",
                "such as fills, each on one day. A day without a row is not a gap in the data.",
            )
        if self.data.rows_are == "both":
            return "Some rows are periods, and some are events.", "Only a missing period is a gap in the data."
        if self.data.rows_are != "periods":
            return None
        meaning = f"Each date stands for {mid_sentence(COVERS[covers])}. " if covers else ""
        return "The rows are periods.", f"{meaning}A missing period is a gap in the data."

    def gaps(self) -> list[str]:
        return [question.text for question in self.data.questions if not question.options]

    def strangers(self) -> Iterator[UnknownNames]:
        kind = self._subject.kind
        for key, labels in self.data.labels.items():
            target = self._subject.target(key)
            unknown = [label.text for label in labels if not label.skipped and (label.value is None or target.is_open)]
            names = self.data.unknown.get(key, []) if target.is_open else unknown
            if names and key not in self._mapping.create and self.data.rows.rejected:
                counted, examples = write_count(len(names), "name"), write_some([shown(name) for name in names], 4)
                text = f"“{self._mapping.fields[key].column}” has {counted} that the project does not know: {examples}."
                yield UnknownNames(
                    key, text, self._url("names", key), self._url("add", key) if key in kind.creatable else ""
                )

    def totals(self) -> list[tuple[str, str, str, MonthChart | None, str]]:
        """Return each total's name, amount, number of rows and chart, and the columns that it comes from."""
        return [
            (
                total.what,
                write_quantity(float(total.amount), total.unit, 12) if total.amount else f"In {write_unit(total.unit)}",
                write_count(total.count, self._subject.kind.noun, self._subject.kind.plural),
                MonthChart(total.months, total.unit) if total.months else None,
                write_some([f"“{name}”" for name in total.columns], 4) if total.columns else "",
            )
            for total in self.data.totals
        ]

    def effects(self) -> list[str]:
        effect, kind = self.data.effect, self._subject.kind
        counts = {
            "stored as excluded": effect.left_out,
            "already stored": effect.known,
            "changed": effect.changed,
            "kept as stored, though the files differ": effect.kept,
            "removed": effect.removed,
        }
        lines = [f"{write_count(count, kind.noun, kind.plural)} {what}" for what, count in counts.items() if count]
        if new := effect.added - effect.left_out:
            lines.insert(0, f"{write_count(new, kind.noun, kind.plural)} added")
        models = ((kind.definition.model(key), count) for key, count in effect.created.items())
        return lines + [f"{write_count(count, model.noun(), model.plural())} added" for model, count in models]

    def columns_read(self) -> str:
        """Return a sentence that names the columns that a list is read from, such as “Seats” as capacity."""
        read = []
        for key, pick in self._mapping.fields.items():
            if self.kind.model and pick.column:
                label = self._subject.target(key).label
                meaning = "" if says(pick.column, [label]) else f" as {mid_sentence(label)}"
                read.append(f"“{pick.column}”{meaning}")
        return f"Columns: {write_some(read, 20)}." if read else ""

    def unread_numbers(self) -> str:
        """Return a sentence that names the columns of numbers that a sheet of readings has and that are not read."""
        names = [
            f"“{name}”"
            for name in self.data.unread
            if not self.kind.model and any(map(is_number, self.data.columns.get(name, ())))
        ]
        return f"Not read: {write_some(names, 12)}." if names else ""

    def sources(self) -> Iterator[tuple[str, str, str]]:
        """Yield (label, description, URL) for each import setting that the preview's sheet does not show.

        An example is a row filter. The URL leads to the form for matching a column's names, and is otherwise "".
        """
        mapping = self._mapping
        is_shown = self.sheet is not None and len(self.sheet.columns) <= _COLUMNS_IN_SIGHT
        for key, pick in mapping.fields.items():
            is_plain = (
                pick.column and pick.column not in (*ABOUT_THE_SHEET, HEADING) and not (pick.blank or pick.fill_down)
            )
            if (pick.column or pick.value) and not (is_shown and is_plain and key not in self.data.labels):
                names_url = self._url("names", key) if key in self.data.labels else ""
                yield self._subject.target(key).label, self._source(key, pick), names_url
        for amount in () if is_shown else mapping.amounts:
            what = self._subject.target("of").options.get(amount.of or "", "Values")
            what += f" “{amount.product}”" if amount.product else ""
            where = f"Column “{amount.column}”" if amount.column else "One column for each month or asset"
            yield what, where + (f", in {write_unit(amount.unit)}" if amount.unit else ""), ""
        if len(self.data.sheets) > 1:
            read = [f"“{sheet.name}”" for sheet in self.data.sheets if sheet.is_read]
            yield "Sheets", f"{len(read):,} of {len(self.data.sheets):,}: {write_some(read, 6)}", ""
        for column, rules in mapping.filters.items():
            for rule, words in RULES.items():
                if texts := getattr(rules, rule):
                    yield "Filter", f"{words} {write_some(list(map(in_words, texts)), 6)} in “{column}”", ""
        if mapping.last_row:
            yield "Last row", f"{mapping.last_row:,}", ""
        if mapping.swap_days:
            yield "Dates", "Day and month are exchanged wherever the day is 12 or less", ""
        if self.data.unread and not self.sheet:
            yield "Not read", write_some([f"“{name}”" for name in self.data.unread], 12), ""

    def _source(self, key: str, pick: Pick) -> str:
        target, places = self._subject.target(key), ABOUT_THE_SHEET | {HEADING: "The column headings"}
        text = f"“{target.options.get(pick.value or '', pick.value)}” for all rows"
        if pick.column:
            text = places.get(pick.column, f"Column “{pick.column}”")
        if pick.blank or pick.fill_down:
            text += f", where a blank is {'as in the row above' if pick.fill_down else shown(pick.blank)}"
        labels = self.data.labels.get(key, []) if key not in ("id", "name") else []
        meant = [
            f"{label.text} → {target.options[label.value]}"
            for label in labels
            if label.value and label.value in target.options and label.value != label.text
        ]
        if pick.unit:
            text += f", in {write_unit(pick.unit)}"
        if meant:
            text += f": {'; '.join(meant[:8])}{' …' if len(meant) > 8 else ''}"
        return text

    def tables(self) -> dict[str, object]:
        data = self.data
        return {
            "outliers": self._doubts("outliers", "Outliers", data.outliers),
            "odometers": self._doubts("odometers", "Faulty odometer readings", data.odometers),
            "rejected": self._problems("rejected", "Rejected rows", [row for row in data.problems if not row.skipped]),
            "skipped": self._problems("skipped", "Skipped rows", [row for row in data.problems if row.skipped]),
        }

    def _place(self, remark: Doubt | Problem) -> Cell:
        has_several = len(self._item.files) > 1 or remark.file != self._item.files[0]["name"]
        return Cell(
            f"Row {remark.row:,}", note=remark.file if has_several else "", value=f"{remark.file}, row {remark.row}"
        )

    def _asset(self, doubt: Doubt) -> Cell:
        """Return the table cell for a suspect reading's asset, with a link unless the import has yet to create it."""
        is_known = doubt.asset and doubt.asset not in self.data.unknown.get("asset", ())
        return Cell(
            doubt.asset or "Whole project", address(self._item.project, "asset", id=doubt.asset) if is_known else ""
        )

    def _doubts(self, name: str, caption: str, doubts: Doubts) -> Table[Doubt] | None:
        def value(doubt: Doubt) -> Cell:
            return Cell(write_stated(doubt.quantity), note=f"{doubt.times:,.0f} times the usual" if doubt.times else "")

        columns: list[Column[Doubt]] = [
            Column("row", "Row", self._place),
            Column("asset", "Asset", self._asset),
            Column("day", "Day", lambda doubt: Cell(write_day(doubt.day), value=str(doubt.day)), minor=True),
            Column("value", "Value", value, numeric=True),
            Column(
                "counts",
                "Counts",
                lambda doubt: Cell.of_state(
                    StatusBadge("Excluded", "idle") if doubt.left_out else StatusBadge("Yes", "warning")
                ),
            ),
        ]
        return Table(self._request, name, caption, columns, doubts.listed, size=10) if doubts.count else None

    def _problems(self, name: str, caption: str, problems: list[Problem]) -> Table[Problem] | None:
        columns: list[Column[Problem]] = [
            Column("row", "Row", self._place),
            Column("column", "Column", lambda problem: Cell(problem.column)),
            Column("reason", "Reason", lambda problem: Cell(problem.reason)),
        ]
        export = address(self._item.project, "rejected-rows", self._item.pk)
        return Table(self._request, name, caption, columns, problems, size=10, export_url=export) if problems else None
