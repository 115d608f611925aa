"""Reading a workbook's parts in turn, to make its one preview and its one staged import."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import polars as pl

from methodologies.common.inputs.declared import declared_inputs, references_of
from methodologies.project_file import RefusedError
from methodologies.trace.wording import sentence_case, write_count, write_list, write_some
from monitoring.imports import proposal
from monitoring.imports.entry_plan import PreparedEntries
from monitoring.imports.fuel_properties import PROPERTIES, UnreadProperties
from monitoring.imports.kinds import READINGS, ImportKind, kinds_of
from monitoring.imports.plan import faults_by_entry
from monitoring.imports.preparing import Preparation, WorkbookContext, files_of
from monitoring.imports.preview import MOST_LISTED, Effect, Preview, Question, RowCounts
from monitoring.imports.proposal.exports import refuse_results
from monitoring.imports.reader.mapping import Mapping
from monitoring.imports.reader.sheets import Sheet, sheet_of, sheets_of
from monitoring.imports.staging import StagedImport
from monitoring.imports.workbook import sorting
from monitoring.imports.workbook.combining import CombinedReadings
from monitoring.imports.workbook.completion import Completion, with_an_asset
from monitoring.imports.workbook.draft import Draft
from monitoring.imports.workbook.mapping import (
    SKIPPED,
    UNKNOWN,
    NeededValue,
    NewPeriod,
    PartPreview,
    WorkbookMapping,
    WorkbookPreview,
    parts_of,
)
from monitoring.imports.workbook.periods import count_whole, proposed_periods
from monitoring.imports.workbook.suggestions import Suggestions
from monitoring.imports.workbook.usual_inputs import askable_inputs
from monitoring.jobs.runner import Report
from monitoring.models import Import, Period
from projects.definition import Definition, inputs_of, refusal, sections_of
from projects.entries import NEW
from projects.models import Delivery, Edit, Fuel

MOST_PARTS = 50
MOST_MADE = 500  # records from the names in one column
_IMPORTS_REMEMBERED = 50


@dataclass(eq=False)  # parts with the same sheets are still different parts
class _Part:
    positions: list[int]
    sheets: list[Sheet]
    item: Import  # it stands for the part, and is never saved
    earlier: Import | None  # the newest stored import or part with this layout
    read: Preparation | None = None

    @property
    def name(self) -> str:
        return write_some([f"“{sheet.key}”" for sheet in self.sheets])


class WorkbookPreparation:
    """One reading of a workbook. It changes `item` in memory but saves nothing.

    The results are `preview`, `problems` (the rejected and skipped rows) and `staged`, which is None after a refusal.
    """

    def __init__(self, item: Import, report: Report) -> None:
        self._item, self._report = item, report
        self._mapping = WorkbookMapping.model_validate(item.mapping or {})
        self._draft = Draft(Definition.of(item.project))
        self._completion = Completion(self._draft, self._mapping.values, self._mapping.names)
        self._suggestions = Suggestions(self._draft)
        self._parts: list[_Part] = []
        self._periods: list[NewPeriod] = []
        self._whole_periods = 0
        self.staged: StagedImport | None = None
        try:
            found = self._read()
        except RefusedError as refused:
            found = WorkbookPreview(refusal=" ".join(map(str, refused.faults[:5])))
        self.preview = self._with_parts(found)
        parts = [
            {"sheets": part.positions, "kind": part.item.kind, "mapping": part.item.mapping or {}}
            for part in self._parts
        ]
        item.mapping = (item.mapping or {}) | {"parts": parts}

    @property
    def problems(self) -> pl.DataFrame | None:
        frames = [part.read.problems for part in self._parts if part.read and part.read.problems is not None]
        return pl.concat(frames, how="vertical_relaxed") if frames else None

    def _of_kind(self, kind: str) -> list[_Part]:
        return [part for part in self._parts if part.item.kind == kind]

    def _read(self) -> WorkbookPreview:
        self._sort(sheets_of(files_of(self._item), Mapping()))
        self._report(0.3)
        for section in sections_of(self._draft.stored.methodology):
            for part in self._of_kind(section):
                self._read_list(part)
            if section == Fuel.section:
                self._add_named_fuels()
        readings = self._read_readings()
        self._add_deliveries()
        self._report(0.8)
        self._completion.drop_unused_fuels(readings.streams)
        self._suggestions.note_readings(readings)
        listed_in = {part.item.kind: position for position, part in enumerate(self._parts)}
        # Whether a fuel needs a density is not known until the user has said whether to use its calorific values.
        undecided = {fuel for _, properties in self._properties() for fuel in properties.undecided}
        self._completion.fill_missing([one for one in readings.streams_in_use if one.fuel not in undecided], listed_in)
        for read, properties in self._properties():
            properties.add_to(read.preview, self._draft.definition.validated().fuel)
        self._add_periods(self._stage(readings, [], ""))
        edits = self._draft.edits()
        self.staged = self._stage(readings, edits, self._summary(readings, edits))
        corrected = len(readings.superseded) - readings.removed
        effect = Effect(
            added=len(readings.frame) - corrected + sum(edit.before is None for edit in edits),
            known=sum(preview.effect.known for _, preview in self._previews()) + readings.repeats,
            changed=corrected + sum(None not in (edit.before, edit.after) for edit in edits),
            removed=readings.removed + sum(edit.after is None for edit in edits),
            replaced_files=sorted({file for _, part in self._previews() for file in part.effect.replaced_files}),
        )
        changes = [sentence_case(change) for change in self._further_changes(edits)]
        return WorkbookPreview(
            effect=effect, warnings=list(readings.warnings), overlaps=readings.warnings, changes=changes
        )

    def _stage(self, readings: CombinedReadings, edits: Sequence[Edit], summary: str) -> StagedImport:
        more = {"streams": readings.streams, "sources": readings.sources, "superseded": readings.superseded}
        return StagedImport.of(self._item.project, edits, readings.frame, summary=summary, **more)

    def _sort(self, sheets: list[Sheet]) -> None:
        """Divide the sheets into parts, as the mapping says or else as they seem to be."""
        refuse_results([sheet for sheet in sheets if sheet.name], ImportKind(self._draft.stored, READINGS))
        stated = self._mapping.parts
        groups = [part.sheets for part in stated] or sorting.grouped(sheets)
        if len(groups) > MOST_PARTS:
            raise refusal(f"An import may have sheets of up to {MOST_PARTS} different layouts. Upload fewer at a time.")
        if max(map(max, groups)) >= len(sheets):
            raise refusal(f"These files have only {write_count(len(sheets), 'sheet')} with rows, numbered from 0.")
        grouped = [[sheets[index] for index in group] for group in groups]
        remembered = [self._alike(own[0], is_alone=len(groups) == 1) for own in grouped]
        kinds = [part.kind for part in stated] or self._guessed_kinds(grouped, remembered)
        mappings = [part.mapping.model_dump(mode="json", exclude_defaults=True) for part in stated] or [{}] * len(kinds)
        for group, own, alike, kind, mapping in zip(groups, grouped, remembered, kinds, mappings, strict=True):
            earlier = next((other for other in alike if other.kind == kind and other.preview), None)
            item = self._item.as_part(kind, mapping, None, sorting.layout_of(own[0]))
            self._parts.append(_Part(group, own, item, earlier))
        for part in self._of_kind(READINGS):
            skipped = [other for other in self._of_kind(SKIPPED) if other.positions == part.positions]
            if skipped and part.item.mapping.get(PROPERTIES) == "use":  # to skip its deliveries takes that answer back
                part.item.mapping |= {PROPERTIES: "ignore"}
                self._parts = [other for other in self._parts if other not in skipped]

    def _alike(self, sheet: Sheet, *, is_alone: bool) -> list[Import]:
        """Return the stored imports and parts that have the sheet's layout, the newest first.

        An import of one kind is known by its headings alone, which cannot tell several sheets of one upload apart.
        """
        layouts = {sorting.layout_of(sheet), *([proposal.layout_of([sheet])] if is_alone else [])}
        kinds = {*kinds_of(self._draft.stored), SKIPPED}
        return [other for other in self._remembered if other.layout in layouts and other.kind in kinds]

    def _guessed_kinds(self, groups: list[list[Sheet]], remembered: list[list[Import]]) -> list[str]:
        if self._mapping.only:
            return self._sorter.best_for(self._mapping.only, groups)
        kinds = []
        for sheets, alike in zip(groups, remembered, strict=True):
            # A sheet that was skipped beside others is not skipped when it is uploaded by itself.
            known = [other.kind for other in alike if other.kind != SKIPPED or len(groups) > 1]
            kinds.append(known[0] if known else self._sorter.kind_of(sheets))
        assets = self._draft.stored.methodology.inputs.asset_sections()[0]
        lacks_assets = not (self._draft.stored.entries[assets] or assets in kinds)
        if lacks_assets and (position := sorting.likeliest_list_of_assets(groups, kinds)) is not None:
            kinds[position] = assets
        return kinds

    @cached_property
    def _sorter(self) -> sorting.Sorter:
        return sorting.Sorter(with_an_asset(self._draft.stored))

    @cached_property
    def _remembered(self) -> list[Import]:
        """Return the latest stored imports, the newest first, with each workbook replaced by its parts."""
        latest = self._item.project.imports.with_states().exclude(change=None).order_by("-change")
        stored = [item for item in latest[:_IMPORTS_REMEMBERED] if item.state == Import.State.STORED]
        return [part for item in stored for part in (parts_of(item) if item.is_workbook else [item])]

    def _sheets_of(self, part: _Part, mapping: Mapping) -> list[Sheet]:
        sources = [sheet.source for sheet in part.sheets]
        if mapping.encoding or mapping.separator:
            own = {(source.file, source.sheet) for source in sources}
            again = sheets_of(list(dict.fromkeys(source.file for source in sources)), mapping)
            return [sheet for sheet in again if (sheet.file, sheet.name) in own] or part.sheets
        sheets = [sheet_of(source, mapping) for source in sources]
        for sheet in sheets:
            sheet.hidden = False  # a hidden sheet is skipped unless the user has said what it holds
        if len(self._parts) > 1:
            sheets = list(map(sorting.with_its_name, sheets))
        return [sheet for sheet in sheets if sheet.size] or part.sheets

    def _prepare(self, part: _Part, spared: Collection[int] = ()) -> Preview:
        definition, kind = self._draft.definition, part.item.kind
        complete = None
        if kind != READINGS and "id" in ImportKind(definition, kind).targets:
            self._completion.forget_rows(self._parts.index(part))
            complete = partial(self._completion.row, kind, self._parts.index(part))
        context = WorkbookContext(definition, partial(self._sheets_of, part), part.earlier, complete, spared)
        part.read = Preparation(part.item, lambda share: None, context)
        return part.read.preview

    def _read_list(self, part: _Part) -> None:
        is_proposed = not (part.item.mapping.get("fields") or part.earlier)
        preview, before = self._prepare(part), self._draft.definition
        kind, fields = ImportKind(before, part.item.kind), part.item.mapping.get("fields", {})
        if is_proposed and "id" in kind.targets and part.read and not preview.refusal:
            sheet = self._sheets_of(part, Mapping.model_validate(part.item.mapping))[0]
            if picks := sorting.further_picks(sheet, kind, fields):
                part.item.mapping |= {"fields": fields | picks}
                preview = self._prepare(part)
        self._make_what_it_names(part, preview)
        if self._draft.definition is not before:
            preview = self._prepare(part)
        differences = preview.effect.differences
        only_fills_blanks = 0 < len(differences) < MOST_LISTED and not any(one.before for one in differences)
        if [question.key for question in preview.questions] == ["stored"] and only_fills_blanks:
            part.item.mapping |= {"stored": "update"}
            self._prepare(part)
        self._note_unread_columns(part)
        if part.read and part.read.plan:
            self._draft.apply(part.read.plan.edits)

    def _note_unread_columns(self, part: _Part) -> None:
        """Take suggestions from a list's unread columns. One that gives any is no longer warned of as unread."""
        if not (part.read and isinstance(plan := part.read.plan, PreparedEntries) and "id" in plan.kind.targets):
            return
        entries = [edit.after for edit in plan.edits if edit.after and edit.section == part.item.kind]
        used = self._suggestions.note_columns(part.item.kind, plan.read, part.read.preview.unread, entries)
        self._completion.improve_stand_ins(self._suggestions.of_record)
        if used.intersection(doubted := part.item.mapping.get("doubted", ())):
            part.item.mapping |= {"doubted": [column for column in doubted if column not in used]}
            self._prepare(part)

    def _make_what_it_names(self, part: _Part, preview: Preview) -> None:
        """Make the records that a list refers to and the project lacks, such as the routes of a list of buses."""
        definition = self._draft.definition
        inputs = inputs_of(definition.methodology, definition.model(part.item.kind))
        read = part.read.plan.read if part.read and part.read.plan else None
        for key, declared in declared_inputs(inputs).items():
            if read and key in preview.labels and declared.type.refers_to not in ("", Fuel.section):
                unknown = {label.text for label in preview.labels[key] if label.value is None and not label.skipped}
                texts = read.texts(read.pick(key)).filter(~read.rows.skipped())  # a row of totals names nothing
                names = [text for text in texts.unique(maintain_order=True) if text in unknown]
                if len(names) <= MOST_MADE:
                    self._completion.make(declared.type.refers_to, names)
        if "id" in part.item.mapping.get("fields", {}):
            named = {key.rpartition(".")[2] for key in part.item.mapping["fields"]}
            self._completion.provide(one for one in references_of(inputs) if one.key not in named)

    def _add_named_fuels(self) -> None:
        """Add the usual fuels that the sheets mention, or all if the project has none. Unused ones go again."""
        known = [fuel["id"] for fuel in self._draft.definition.entries[Fuel.section].values()]
        sheets = [part.sheets[0] for part in self._parts if part.item.kind not in (SKIPPED, UNKNOWN)]
        for fuel in self._draft.stored.methodology.inputs.usual_fuels:
            if not known or any(sorting.mentions(sheet, fuel, known) for sheet in sheets):
                self._completion.add_fuel(fuel)

    def _read_readings(self) -> CombinedReadings:
        parts = self._of_kind(READINGS)
        if not (parts and self._has_assets(parts)):
            return CombinedReadings([])
        for part in parts:
            self._read_one(part)
        plans = [part.read.plan for part in parts if part.read and part.read.plan]
        if len(parts) > 1 and any(plan.effect.removed for plan in plans):
            # A sheet that replaces an earlier file must leave what the other sheets have of that file.
            spared = {number for plan in plans for number in plan.matched}
            for part in parts:
                self._prepare(part, spared)
        return CombinedReadings([(part.name, part.read.staged) for part in parts if part.read and part.read.staged])

    def _read_one(self, part: _Part) -> None:
        self._prepare(part)
        if part.read and part.read.plan and part.read.plan.edits:  # it adds assets or meters, which other parts may use
            self._draft.apply(part.read.plan.edits)

    def _properties(self) -> list[tuple[Preparation, UnreadProperties]]:
        return [(part.read, part.read.properties) for part in self._parts if part.read and part.read.properties]

    def _add_deliveries(self) -> None:
        """Read sheets of readings as deliveries too, where the fuel's properties in them are to be used."""
        for part in self._of_kind(READINGS):
            if not (part.read and part.read.properties and part.read.properties.are_used):
                continue
            added = [other for other in self._of_kind(Delivery.section) if other.positions == part.positions]
            fuels = {other.item.mapping.get("fields", {}).get("fuel", {}).get("value") for other in added}
            for fuel, mapping in part.read.properties.deliveries.items():
                if fuels.isdisjoint({fuel, None}):
                    item = self._item.as_part(Delivery.section, mapping, None, part.item.layout)
                    self._parts.append(_Part(part.positions, part.sheets, item, None))
                    self._read_list(self._parts[-1])

    def _has_assets(self, parts: Sequence[_Part]) -> bool:
        """Return whether there are any assets. If no sheet lists them, first make those that the readings name."""
        section = self._draft.stored.methodology.inputs.asset_sections()[0]
        if not (self._draft.definition.entries[section] or self._of_kind(section)):
            kind, names = ImportKind(with_an_asset(self._draft.definition), READINGS), list[str]()
            for part in parts:
                stated = Mapping.model_validate(part.item.mapping)
                names += sorting.assets_named(self._sheets_of(part, stated), kind, stated)
            if len(set(names)) > MOST_MADE:
                plural = self._draft.stored.model(section).plural()
                raise refusal(f"The readings name more than {MOST_MADE} {plural}. Add a sheet that lists them.")
            if names:
                self._completion.make(section, names)
            else:
                self._completion.make_unnamed(section)
        return bool(self._draft.definition.entries[section])

    def _add_periods(self, staged: StagedImport) -> None:
        project = self._draft.definition.validated()
        self._periods = proposed_periods(project, staged)
        self._whole_periods = count_whole(project, self._periods)
        periods = self._periods[: self._whole_periods] if self._mapping.periods is None else self._mapping.periods
        changes = {(Period.section, NEW + i): period.model_dump(mode="json") for i, period in enumerate(periods)}
        for key, faults in faults_by_entry(self._draft.definition, changes).items() if changes else ():
            raise refusal(f"{Period.title_of(changes[key])} cannot be added. {faults[0].message}")
        self._draft.change(changes)

    def _previews(self) -> Iterator[tuple[int, Preview]]:
        return ((position, part.read.preview) for position, part in enumerate(self._parts) if part.read)

    def _further_changes(self, edits: Sequence[Edit]) -> Iterator[str]:
        """Yield what is added or changed besides the sheets' own rows, such as "adds 2 routes: 12 and 14"."""
        definition = self._draft.definition
        for section, made_ids in self._completion.made.items():
            model, ids = definition.model(section), made_ids
            if section == Fuel.section:
                fuels = definition.validated().fuel
                ids = [f"{fuel} ({fuels[fuel].ipcc.name}, with IPCC's default values)" for fuel in ids]
            if ids and section in self._completion.unnamed:
                yield f"adds 1 {model.noun()}, called “{ids[0]}”"
            elif ids:
                yield f"adds {write_count(len(ids), model.noun(), model.plural())}: {write_some(ids, 10)}"
        for edit in edits:
            if edit.section == Period.section and edit.before is None and not self._of_kind(Period.section):
                yield f"adds {Period.title_of(edit.after)}"
        for needed in self._completion.needed():
            model, made = definition.model(needed.section), self._completion.made.get(needed.section, ())
            if ids := [one for one in self._completion.given(needed) if one not in made]:
                whose = model.title_of({"id": ids[0]}) if len(ids) == 1 else f"{len(ids):,} {model.plural()}"
                label = askable_inputs(inputs_of(definition.methodology, model))[needed.key].label
                yield f"sets “{label}”" + ("" if model.single else f" for {whose}")

    def _summary(self, readings: CombinedReadings, edits: Sequence[Edit]) -> str:
        added = self._counted([edit for edit in edits if edit.before is None])
        changed = self._counted([edit for edit in edits if None not in (edit.before, edit.after)])
        if len(readings.frame):
            added.append(write_count(len(readings.frame), "reading"))
        more = [f"changed {write_list(changed)}"] if changed and added else []
        if removed := readings.removed + sum(edit.after is None for edit in edits):
            more.append(f"removed {removed:,}")
        verb = "Changed" if changed and not added else "Imported"
        text = f"{verb} {write_list(added or changed) or 'no readings'} from {self._item}"
        return f"{text}, and {write_list(more)}" if more else text

    def _counted(self, edits: Sequence[Edit]) -> list[str]:
        """Return a phrase for each section of the edits, such as "40 buses"."""
        counts = Counter(self._draft.stored.model(edit.section) for edit in edits)
        return [
            model.title_of({}) if model.single else write_count(count, model.noun(), model.plural())
            for model, count in counts.items()
        ]

    def _with_parts(self, found: WorkbookPreview) -> WorkbookPreview:
        """Return the preview with what each part found: its own preview, and its share of the questions and counts."""
        found.made = {section: ids for section, ids in self._completion.made.items() if ids}
        found.needed, found.proposed_periods = self._completion.needed(), self._periods
        found.whole_periods, found.unnamed = self._whole_periods, self._completion.unnamed
        self._suggestions.add_to(found.needed, found.made)
        found.parts = [
            PartPreview(
                names=[sheet.key for sheet in part.sheets],
                rows=sum(sheet.size for sheet in part.sheets),
                layout=part.item.layout,
                preview=part.read.preview if part.read else None,
            )
            for part in self._parts
        ]
        for position, preview in self._previews():
            name = self._parts[position].name
            found.questions += [_of_part(question, position, name) for question in preview.questions]
            found.offers += [_of_part(offer, position, name) for offer in preview.offers]
            found.warnings += [f"{name}: {warning}" for warning in preview.warnings]
            found.looks_swapped |= preview.looks_swapped
            found.refusal = found.refusal or (preview.refusal and f"{name}: {preview.refusal}")
            found.rows = RowCounts(**{key: count + getattr(preview.rows, key) for key, count in found.rows})
        for part in self._parts:
            if part.item.kind == UNKNOWN:
                found.warnings.append(f"{part.name} is not imported, since it is not clear what it holds.")
            elif part.item.kind == READINGS and not (part.read or found.questions or found.refusal):
                found.refusal = f"{part.name} cannot be read until the rows that list the assets are accepted."
        found.questions += [_about(needed) for needed in found.needed if needed.is_open]
        days = [day for _, part in self._previews() if part.rows_are for day in (part.first, part.last) if day]
        found.first, found.last = min(days, default=None), max(days, default=None)
        return found


def _of_part(question: Question, position: int, name: str) -> Question:
    return Question(key=f"parts.{position}.{question.key}", text=f"{name}: {question.text}", options=question.options)


def _about(needed: NeededValue) -> Question:
    text = f"“{needed.label}” is needed for {write_some(needed.lacking)}."
    return Question(
        key=f"values.{needed.section}.{needed.key}",
        text=f"“{needed.label}”: {needed.fault}" if needed.fault else text,
        options={},
    )
