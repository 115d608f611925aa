"""An import's preview as its page shows it."""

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
from methodologies.trace.wording import write_count, write_day, write_quantity, write_some, write_stated, write_unit
from monitoring.imports.preview import Doubt, Doubts, Problem
from monitoring.imports.reader.filters import in_words
from monitoring.imports.reader.mapping import ABOUT_THE_SHEET, HEADING, Mapping, Pick
from monitoring.imports.reader.periods import COVERS
from monitoring.models import Import

_COLUMNS_IN_SIGHT = 8  # of a wider sheet, those that are read are listed too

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
    """Texts in a column that mean nothing to the project."""

    field: str
    text: str
    names_url: str
    add_url: str


class ShownPreview:
    def __init__(self, request: HttpRequest, item: Import, subject: ImportContext) -> None:
        self._request, self._item, self._subject = request, item, subject
        self._mapping, self.data = Mapping.model_validate(item.mapping or {}), subject.preview

    def _url(self, part: str, field: str) -> str:
        return address(self._item.project, "amend-import", self._item.pk, part, field=field)

    @property
    def has_figures(self) -> bool:
        """While a unit or a decimal mark is open, any figure would be a guess."""
        return bool(self.data.rows.read) and all(each.key == "stored" for each in self.data.questions)

    @cached_property
    def sheet(self) -> ShownSheet | None:
        view = self.data.sheet
        return ShownSheet(view, self._item.mapping or {}, self._subject.kind) if view else None

    def warnings(self) -> list[str]:
        """Return the warnings that have no offer."""
        offered = {each.text for each in self.data.offers}
        return [text for text in self.data.warnings if text not in offered]

    def rows_are(self) -> tuple[str, str] | None:
        """Return whether the rows are periods or events, and what follows from that."""
        covers = self.data.covers
        if self.data.rows_are == "events":
            return "The rows are events,", "each on its one day, such as fills. A missing one leaves no gap."
        if self.data.rows_are == "both":
            return "Some rows are periods, and some are events.", "Only a missing period leaves a gap."
        if self.data.rows_are != "periods":
            return None
        each = f"Each date stands for {COVERS[covers][0].lower()}{COVERS[covers][1:]}. " if covers else ""
        return "The rows are periods.", f"{each}A missing one leaves a gap."

    def gaps(self) -> list[str]:
        return [each.text for each in self.data.questions if not each.options]

    def strangers(self) -> Iterator[UnknownNames]:
        kind = self._subject.kind
        for key, labels in self.data.labels.items():
            target = self._subject.target(key)
            unknown = [each.text for each in labels if not each.skipped and (each.value is None or target.is_open)]
            names = self.data.unknown.get(key, []) if target.is_open else unknown
            if names and key not in self._mapping.create and self.data.rows.rejected:
                counted, some = write_count(len(names), "name"), write_some([shown(name) for name in names], 4)
                text = f"“{self._mapping.fields[key].column}” has {counted} that the project does not know: {some}."
                yield UnknownNames(
                    key, text, self._url("names", key), self._url("add", key) if key in kind.creatable else ""
                )

    def totals(self) -> list[tuple[str, str, str, MonthChart | None]]:
        return [
            (
                each.what,
                write_quantity(float(each.amount), each.unit, 12) if each.amount else f"In {write_unit(each.unit)}",
                write_count(each.count, self._subject.kind.noun, self._subject.kind.plural),
                MonthChart(each.months, each.unit) if each.months else None,
            )
            for each in self.data.totals
        ]

    def effects(self) -> list[str]:
        effect, kind = self.data.effect, self._subject.kind
        counts = {
            "new": effect.added - effect.left_out,
            "stored and left out": effect.left_out,
            "there already": effect.known,
            "changed": effect.changed,
            "different, and kept as stored": effect.kept,
            "removed": effect.removed,
        }
        said = [f"{write_count(count, kind.noun, kind.plural)} {what}" for what, count in counts.items() if count]
        models = ((kind.definition.model(key), count) for key, count in effect.created.items())
        return said + [f"{write_count(count, model.noun(), model.plural())} added" for model, count in models]

    def sources(self) -> Iterator[tuple[str, str, str]]:
        """Yield what the sheet does not show of how it is read, each with the address of any names."""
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
            where = f"Column “{amount.column}”" if amount.column else "The columns that go across"
            yield what, where + (f", in {write_unit(amount.unit)}" if amount.unit else ""), ""
        if len(self.data.sheets) > 1:
            read = [f"“{each.name}”" for each in self.data.sheets if each.is_read]
            yield "Sheets", f"{len(read):,} of {len(self.data.sheets):,}: {write_some(read, 6)}", ""
        for column, said in mapping.filters.items():
            for rule, words in RULES.items():
                if texts := getattr(said, rule):
                    yield "Filter", f"{words} {write_some(list(map(in_words, texts)), 6)} in “{column}”", ""
        if mapping.last_row:
            yield "Last row", f"{mapping.last_row:,}", ""
        if mapping.swap_days:
            yield "Dates", "Day and month are exchanged wherever the day is 12 or less", ""
        if self.data.unread and not self.sheet:
            yield "Not read", write_some([f"“{name}”" for name in self.data.unread], 12), ""

    def _source(self, key: str, pick: Pick) -> str:
        target, places = self._subject.target(key), ABOUT_THE_SHEET | {HEADING: "The headings that go across"}
        text = f"“{target.options.get(pick.value or '', pick.value)}” for all rows"
        if pick.column:
            text = places.get(pick.column, f"Column “{pick.column}”")
        if pick.blank or pick.fill_down:
            text += f", where a blank is {'as in the row above' if pick.fill_down else shown(pick.blank)}"
        labels = self.data.labels.get(key, []) if key not in ("id", "name") else []
        meant = [
            f"{each.text} → {target.options[each.value]}"
            for each in labels
            if each.value and each.value in target.options and each.value != each.text
        ]
        return (
            text
            + (f", in {write_unit(pick.unit)}" if pick.unit else "")
            + (f": {'; '.join(meant[:8])}{' …' * (len(meant) > 8)}" if meant else "")
        )

    def tables(self) -> dict[str, object]:
        data = self.data
        return {
            "outliers": self._doubts("outliers", "Outliers", data.outliers),
            "odometers": self._doubts("odometers", "Faulty odometer readings", data.odometers),
            "rejected": self._problems(
                "rejected", "Rejected rows", [each for each in data.problems if not each.skipped]
            ),
            "skipped": self._problems("skipped", "Skipped rows", [each for each in data.problems if each.skipped]),
        }

    def _place(self, each: Doubt | Problem) -> Cell:
        has_several = len(self._item.files) > 1 or each.file != self._item.files[0]["name"]
        return Cell(f"Row {each.row:,}", note=each.file if has_several else "", value=f"{each.file}, row {each.row}")

    def _asset(self, each: Doubt) -> Cell:
        """One that the import would add has no page yet."""
        is_known = each.asset and each.asset not in self.data.unknown.get("asset", ())
        return Cell(
            each.asset or "Whole project", address(self._item.project, "asset", id=each.asset) if is_known else ""
        )

    def _doubts(self, name: str, caption: str, doubts: Doubts) -> Table[Doubt] | None:
        def value(each: Doubt) -> Cell:
            return Cell(write_stated(each.quantity), note=f"{each.times:,.0f} times the usual" if each.times else "")

        columns: list[Column[Doubt]] = [
            Column("row", "Row", self._place),
            Column("asset", "Asset", self._asset),
            Column("day", "Day", lambda each: Cell(write_day(each.day), value=str(each.day)), minor=True),
            Column("value", "Value", value, numeric=True),
            Column(
                "counts",
                "Counts",
                lambda each: Cell.of_state(
                    StatusBadge("Left out", "idle") if each.left_out else StatusBadge("Yes", "warning")
                ),
            ),
        ]
        return Table(self._request, name, caption, columns, doubts.listed, size=10) if doubts.count else None

    def _problems(self, name: str, caption: str, problems: list[Problem]) -> Table[Problem] | None:
        columns: list[Column[Problem]] = [
            Column("row", "Row", self._place),
            Column("column", "Column", lambda each: Cell(each.column)),
            Column("reason", "Reason", lambda each: Cell(each.reason)),
        ]
        export = address(self._item.project, "rejected-rows", self._item.pk)
        return Table(self._request, name, caption, columns, problems, size=10, export_url=export) if problems else None
