"""Parsing an import's files with its column mapping, to make its preview and its prepared import."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property, partial
from typing import Any

import polars as pl

from methodologies.common.inputs.readings import Measure
from methodologies.project_file import RefusedError
from methodologies.trace.document import Json
from methodologies.trace.units import unit
from methodologies.trace.wording import write_day, write_some
from monitoring.imports import proposal
from monitoring.imports.entry_plan import PreparedEntries
from monitoring.imports.fuel_properties import UnreadProperties
from monitoring.imports.kinds import ImportKind
from monitoring.imports.plan import PreparedImport
from monitoring.imports.preview import Preview, Question, SheetSummary
from monitoring.imports.proposal.measures import fits
from monitoring.imports.proposal.memory import exact_layout_of, fitted
from monitoring.imports.reader import mapping as reader
from monitoring.imports.reader.fields import Fields
from monitoring.imports.reader.files import File
from monitoring.imports.reader.labels import recogniser
from monitoring.imports.reader.mapping import AFRESH, Answer, Mapping
from monitoring.imports.reader.readings import Readings
from monitoring.imports.reader.sheets import Sheet, columns_in, sheet_of, sheets_of
from monitoring.imports.reader.tables import HAS_OTHER_COLUMNS, table_of
from monitoring.imports.reader.units import unit_named
from monitoring.imports.reader.unread import sorts_rows, unread_columns
from monitoring.imports.reading_plan import prepared_readings
from monitoring.imports.sheet_view import view_of
from monitoring.imports.staging import StagedImport
from monitoring.imports.templates import EXAMPLE
from monitoring.jobs.runner import Report
from monitoring.models import Import
from monitoring.readings.listing import products_of
from projects.definition import Definition


def files_of(item: Import) -> list[File]:
    return [File(file["name"], item.upload_path(i), file["sha256"]) for i, file in enumerate(item.files)]


@dataclass(frozen=True)
class WorkbookContext:
    """What one part of a workbook is read with, in place of the stored project and the whole files."""

    definition: Definition  # with what the earlier parts add
    sheets: Callable[[Mapping], list[Sheet]]
    earlier: Import | None  # the import whose mapping is reused
    complete: Callable[[Json], Json] | None  # fills in what a new entry's row lacks
    spared: Collection[int]  # the numbers of the stored readings that other parts have


class Preparation:
    """One parse of the files of the import `item`. It changes `item` in memory but saves nothing.

    The results are `preview` and `plan`, which is the prepared import, or None if the rows cannot be read yet.
    If `item` lacks them, it also gets a `layout` (a hash of the headings) and a proposed `mapping`.
    """

    def __init__(self, item: Import, report: Report, context: WorkbookContext | None = None) -> None:
        fuel_units = item.project.streams.filter(measure=Measure.FUEL).values_list("unit", flat=True).distinct()
        products = tuple(products_of(item.project))
        definition = context.definition if context else Definition.of(item.project)
        self._item, self._kind = item, ImportKind(definition, item.kind, tuple(fuel_units), products)
        self._context = context
        self._sheets_for = context.sheets if context else partial(sheets_of, files_of(item))
        self._mapping = Mapping.model_validate(item.mapping or {})
        self._recognise = recogniser(self._kind.targets.get("asset") or reader.Target("asset", "Asset", "choice"))
        self._sheets: list[Sheet] = []
        self._proposal: proposal.Proposal | None = None
        self._notes: list[str] = []
        self._warnings: list[str] = []
        self.plan: PreparedImport | None = None
        self.properties: UnreadProperties | None = None
        try:
            self.preview = self._read(report)
        except RefusedError as refused:
            self.preview = Preview(refusal=" ".join(map(str, refused.faults[:5])))
        seen = self._seen(self.plan.read if self.plan else None) if self._sheets else {}
        self.preview = self.preview.model_copy(update=seen | {"notes": self._notes + self.preview.notes})

    @cached_property
    def staged(self) -> StagedImport | None:
        return self.plan.staged() if self.plan else None

    @property
    def problems(self) -> pl.DataFrame | None:
        """Return the rejected and skipped rows with their reasons, or None if the rows cannot be read yet."""
        return self.plan.read.rows.problems() if self.plan else None

    def _read(self, report: Report) -> Preview:
        item, kind = self._item, self._kind
        self._sheets = self._sheets_for(self._mapping)
        report(0.3)
        is_first, item.layout = not item.layout, item.layout or proposal.layout_of(self._sheets)
        if self._has_learnt_its_assets():
            item.mapping = reader.amended(item.mapping, AFRESH)
            self._mapping = Mapping.model_validate(item.mapping)
        if not self._mapping.fields:
            self._propose(
                may_reuse=is_first or not (self._mapping.sheets or self._mapping.header_row or self._mapping.across)
            )
        if questions := list(self._gaps()):
            return Preview(questions=[Question.model_validate(asdict(question)) for question in questions])
        context, given = self._context, (item, kind, self._mapping, self._sheets)
        if kind.model:
            self.plan = PreparedEntries(*given, complete=context.complete if context else None)
        else:
            self.plan = prepared_readings(*given, spared=context.spared if context else ())
        report(0.8)
        if not self._mapping.exported:
            self._warn(self.plan.read)
        return self.plan.preview()

    def _has_learnt_its_assets(self) -> bool:
        """Return whether an answer about another sheet has made the assets that head this one's undecided columns."""
        mapping = self._mapping
        is_undecided = mapping.fields and not (mapping.amounts or mapping.across or self._kind.model)
        return bool(self._context and is_undecided and self._weighed().mapping.across == "assets")

    def _weighed(self) -> proposal.Proposal:
        self._proposal = self._proposal or proposal.weigh(self._sheets, self._kind, self._mapping)
        return self._proposal

    def _propose(self, *, may_reuse: bool) -> None:
        item, stated, mapping = self._item, self._mapping, self._weighed().mapping
        earlier = self._earlier() if may_reuse and not mapping.exported else None
        if earlier:
            mapping = self._like(earlier, mapping)
        item.mapping = mapping.model_dump(mode="json", exclude_defaults=True) | stated.model_dump(
            mode="json", exclude_defaults=True
        )
        self._mapping = Mapping.model_validate(item.mapping)
        if earlier:
            self._sheets = [
                reread for sheet in self._sheets if (reread := sheet_of(sheet.source, self._mapping)).size
            ] or self._sheets

    def _earlier(self) -> Import | None:
        """Return the newest stored import of files with the same layout."""
        if self._context:
            return self._context.earlier
        item = self._item
        layouts = (item.layout, exact_layout_of(self._sheets))
        alike = item.project.imports.filter(kind=item.kind, layout__in=layouts).exclude(change=None).order_by("-change")
        return next((other for other in alike if other.state == Import.State.STORED), None)

    def _like(self, earlier: Import, proposed: Mapping) -> Mapping:
        then, preview = Mapping.model_validate(earlier.mapping), Preview.model_validate(earlier.preview)
        # A code page is right only for a file that needs one.
        encoding = then.encoding if any(sheet.note for sheet in self._sheets) else None
        mapping = proposal.reused(then, preview, proposed).model_copy(update={"encoding": encoding})
        if mapping.encoding or mapping.separator:
            self._sheets = self._sheets_for(mapping)
        mapping, self._warnings = fitted(mapping, then, preview, proposed, self._sheets)
        self._notes = [f"The columns and names are read as they were in {earlier}, of {write_day(earlier.created_at)}."]
        return mapping

    def _close(self) -> Collection[str]:
        """Return the keys of the questions about fields for which several columns are about as likely."""
        return self._weighed().close.keys()

    def _gaps(self) -> Iterator[reader.Question]:
        """Yield a question for each required part that the mapping lacks, such as which column has the date."""
        kind, mapping = self._kind, self._mapping
        if mapping.exported or proposal.updates_stored(self._sheets, kind, mapping):
            return
        picked = {key for key, pick in mapping.fields.items() if pick.column or pick.value}
        by_heading = (
            mapping.goes_across == "dates" and mapping.amounts and not any(amount.column for amount in mapping.amounts)
        )
        if self._context and self._context.complete:  # the workbook asks for what the sheet has no column for
            picked |= {key for key in kind.targets if key != "id" and f"fields.{key}" not in self._close()}
        gaps = {
            f"fields.{key}": f"Which column has the {target.label.lower()}?"
            for key, target in kind.targets.items()
            if target.is_asked_for and key not in picked and not (key == "date" and by_heading)
        }
        if not (kind.model or mapping.amounts):
            gaps["amounts"] = "Which columns have the readings?"
        for key, text in gaps.items():
            yield self._weighed().close.get(key) or reader.Question(key, text, {})
        for index, amount in enumerate(mapping.amounts):
            if not (amount.of or "of" in picked):
                text = f"What is measured in “{amount.column}”?" if amount.column else "What do the values measure?"
                stated = unit(unit_named(amount.unit)) if amount.unit else None
                options = {of: name for of, name in kind.amount_options.items() if fits(of, stated)}
                yield reader.Question(f"amounts.{index}.of", text, options or kind.amount_options)

    def _warn(self, read: Fields) -> None:
        mapping, rows = self._mapping, read.rows
        rows.warnings += self._warnings
        if any(sheet.starts_with(EXAMPLE) for sheet in self._sheets):
            rows.warnings.append("The template's made-up rows seem to be still there. Replace them with your own.")
        unread = [name for name in unread_columns(read) if name not in mapping.filters and not sorts_rows(name)]
        if doubted := [f"“{name}”" for name in unread if name in mapping.doubted]:
            text = (
                f"The values in {write_some(doubted, 8)} are not read. If the project needs them, change the columns."
            )
            rows.warnings.append(text)
        if isinstance(read, Readings) and mapping.asks:
            self.properties = UnreadProperties(read, self._kind)
            if not self._context:  # a workbook asks, but that would stop the programs that store files unseen
                rows.notes += self.properties.warnings(self._kind.definition.validated().fuel)
        unfit = [sheet for sheet, why in zip(self._sheets, rows.not_read, strict=True) if why == HAS_OTHER_COLUMNS]
        # A file in a zip archive was put there to be read, unless a proposal has found nothing in it.
        if others := [tab.key for tab in unfit if tab.key in mapping.doubted or (tab.member and not mapping.asks)]:
            taken = [table.key for table in rows.taken]
            answers = {"these": Answer(f"Read {write_some([f'“{name}”' for name in taken])}", {"sheets": taken})}
            for index, name in enumerate(others):
                answers[f"other-{index}"] = Answer(f"Read “{name}” instead", AFRESH | {"sheets": [name]})
            text = (
                f"{write_some([f'“{name}”' for name in others])} may have {self._kind.plural} too, under other "
                "headings. Which is this import for? To import them all, upload the file again and let Tonnetrace "
                "work out what it holds."
            )
            read.ask(reader.Question.of("sheets", text, answers))

    def _seen(self, read: Fields | None) -> dict[str, Any]:
        """Return the preview's fields that list and sample the sheets and columns. `read` is None if parsing failed."""
        mapping, sheets = self._mapping, self._sheets
        taken = (
            [sheet for sheet, why in zip(sheets, read.rows.not_read, strict=True) if not why]
            if read
            else self._likely()
        )
        sheet = max(taken, key=lambda sheet: sheet.size)
        table = read.rows.tables[sheets.index(sheet)] if read else self._table_of(sheet)
        samples = {name: list(dict.fromkeys(filter(None, cells)))[:3] for name, cells in table.sample(50).items()}
        return {
            "columns": samples,
            "months": sheet.months,
            "unread": [name for name in unread_columns(read) if samples.get(name)] if read else [],
            "sheets": [SheetSummary(name=sheet.key, rows=sheet.size, is_read=sheet in taken) for sheet in sheets],
            "sheet": view_of(sheet, mapping, self._recognise, read),
        }

    def _table_of(self, sheet: Sheet) -> Sheet:
        try:
            return table_of(sheet, self._mapping, self._recognise)
        except RefusedError:  # the preview has said why
            return sheet

    def _likely(self) -> Sequence[Sheet]:
        """Return the sheets that would be read: the chosen ones that have the most of the mapping's columns."""
        chosen = [sheet for sheet in self._sheets if sheet.is_chosen(self._mapping)] or self._sheets
        counts = {sheet: sum(map(sheet.has, columns_in(self._mapping))) for sheet in chosen}
        likely = [sheet for sheet in chosen if counts[sheet] == max(counts.values())]
        if self._proposal and self._proposal.sheet in likely:
            return [sheet for sheet in likely if sheet.columns.keys() == self._proposal.sheet.columns.keys()]
        return likely
