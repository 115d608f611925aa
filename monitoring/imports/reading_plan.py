"""An import of readings."""

from collections.abc import Sequence
from typing import Any

import polars as pl

from methodologies.common.readings.totals import Stream
from methodologies.project_file import Fault, RefusedError
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case, write_count, write_some
from monitoring import storing
from monitoring.imports import summing
from monitoring.imports.kinds import Kind
from monitoring.imports.matching import Matching, without_repeats
from monitoring.imports.plan import Plan, earlier_files, faults_by_entry
from monitoring.imports.preview import MOST_LISTED, Doubt, Doubts, Effect
from monitoring.imports.reader.doubts import faulty_odometers, outliers
from monitoring.imports.reader.entries import MAX_ENTRIES
from monitoring.imports.reader.mapping import Mapping
from monitoring.imports.reader.numbers import AMOUNT
from monitoring.imports.reader.readings import Readings
from monitoring.imports.reader.sheets import Sheet
from monitoring.jobs import Report
from monitoring.models import Import
from monitoring.readings import stand_ins
from monitoring.spelling import join_amount
from projects.definition import Definition, Key, refusal
from projects.entries import NEW, checked_edits, write_edits
from projects.models import Change


class ReadingPlan(Plan):
    read: Readings

    def __init__(self, item: Import, kind: Kind, mapping: Mapping, sheets: Sequence[Sheet]) -> None:
        super().__init__(item, kind, mapping)
        self.read = Readings(sheets, mapping, kind.targets)
        self._unknown = {part: self._unknown_among(part) for part in self.kind.creatable}
        self._reject_misfits(kind.definition.changed(self._creations()))
        changes = self._creations()  # without those whose rows have all been rejected
        self.edits = checked_edits(kind.definition, changes) if changes else []
        self._accepted = self._placed(self.read.frame)
        self._odometers = faulty_odometers(self._accepted, self.read.streams)
        self._settle(self._with_reasons(self._accepted))

    @property
    def _key(self) -> pl.Expr:
        """By which a mapping names one value."""
        column = pl.col("column").replace_strict(dict(enumerate(self.read.columns)), return_dtype=pl.String)
        return pl.format("{}:{}:{}", "sheet", "row", column).alias("key")

    def _in_use(self) -> dict[int, Stream]:
        streams = self.read.streams
        return {at: streams[at] for at in self.read.frame["stream"].unique().sort()}

    def _unknown_among(self, part: str) -> list[str]:
        named = dict.fromkeys(getattr(stream, part) for stream in self._in_use().values())
        return [name for name in named if name and name not in self.kind.targets[part].options]

    def _creations(self) -> dict[Key, Json | None]:
        changes: dict[Key, Json | None] = {}
        for part, shared in self.mapping.create.items():
            if len(names := self._unknown_among(part)) > MAX_ENTRIES:
                raise refusal(f"An import may add up to {MAX_ENTRIES:,} {part}s. Is “{part}” the right column?")
            changes |= {(self.kind.creatable[part], NEW + at): shared | {"id": name} for at, name in enumerate(names)}
        for key, faults in faults_by_entry(self.kind.definition, changes).items() if changes else ():
            if shared_faults := [each for each in faults if each.location != ("id",)]:
                noun = self.kind.definition.model(key[0]).noun()
                raise RefusedError(
                    [Fault(f"New {noun}, {' '.join(map(str, each.location))}", each.message) for each in shared_faults]
                )
            del changes[key]  # its name cannot be an id, so its rows are rejected
        return changes

    def _reject_misfits(self, definition: Definition) -> None:
        streams = self._in_use()
        misfits: dict[str | None, dict[int, str]] = {}
        try:
            definition.readings(stand_ins(streams.values()))
        except RefusedError as refused:
            positions = list(streams)
            for fault in refused.faults:
                at, part = positions[int(fault.location[0])], str(fault.location[-1])
                column = self.read.place(self.kind.targets[part]) if part in self.kind.targets else None
                misfits.setdefault(column, {})[at] = self._plainly(streams[at], part, fault.message)
        for column, faults in misfits.items():
            self.read.reject_streams(faults, column)

    def _plainly(self, stream: Stream, part: str, message: str) -> str:
        if part == "quantity":
            return f"{stream.unit} is not a unit of {stream.measure}."
        if part == "fuel" and not stream.fuel:
            return "It does not say which fuel."
        if part in self._unknown and getattr(stream, part) in self._unknown[part]:
            noun = self.kind.definition.model(self.kind.creatable[part]).noun()
            return f"The project has no {noun} “{getattr(stream, part)}”."
        return message

    def _placed(self, readings: pl.DataFrame) -> pl.DataFrame:
        """A stream that the project lacks has a key below 0 until it is stored."""
        self._streams = self.item.project.streams.parts()
        known = {stream: pk for pk, stream in self._streams.items()}
        keys = [known.get(stream, -1 - at) for at, stream in enumerate(self.read.streams)]
        self._streams |= dict(zip(keys, self.read.streams, strict=True))
        places = self.read.rows.places[readings["at"]]
        stream_id = pl.Series(keys, dtype=pl.Int64).gather(readings["stream"])
        return readings.with_columns(AMOUNT, *places, stream_id=stream_id)

    def _with_reasons(self, readings: pl.DataFrame) -> pl.DataFrame:
        reasons = dict(self.mapping.leave_out)
        if self.mapping.faulty_odometers:
            reasons |= dict.fromkeys(self._odometers.select(self._key).to_series(), self.mapping.faulty_odometers)
        excluded = self._key.replace_strict(reasons, default=None) if reasons else pl.lit(None, pl.String)
        return readings.with_columns(excluded=excluded)

    def _settle(self, readings: pl.DataFrame) -> None:
        answer, sheets = self.mapping.stored or ("replace" if self.item.replaces else None), self.read.rows.sheets
        files = pl.Series([sheet.file.sha256 for sheet in sheets]).rank("dense")
        different = without_repeats(readings.with_columns(file=files.gather(readings["sheet"])))
        match = Matching(self.item.project, self._streams, different)
        is_repeat = bool({each.sha256 for each in match.sources.values()} & {sheet.file.sha256 for sheet in sheets})
        earlier = earlier_files(self.item) or match.earlier_files()
        if len(match.contested) and not answer:
            self._ask(match, earlier, may_add_all=not is_repeat and len(match.new) < len(readings))
        self._added = readings if answer == "add_all" and not is_repeat else match.new
        self._gone = match.others.clear()
        if answer == "update":
            self._gone = match.others
        elif answer == "replace":
            self._gone = match.absent_from(earlier)
        shown = match.contested if self.questions else self._gone
        self._note(match, repeats=len(readings) - len(different) if answer != "add_all" else 0)
        created = [edit.section for edit in self.edits]
        self.effect = Effect(
            added=len(self._added),
            known=len(readings) - len(self._added),
            removed=len(self._gone),
            left_out=self._added["excluded"].count(),
            created={section: created.count(section) for section in dict.fromkeys(created)},
            replaced_files=sorted(earlier) if answer == "replace" else [],
            differences=summing.differences(shown, self._added, self._streams),
            totals=summing.balance(self._gone, self._added, self._streams),
        )

    def _ask(self, match: Matching, earlier: set[str], *, may_add_all: bool) -> None:
        names = list(dict.fromkeys(each.name for each in match.sources.values() if each.sha256 in earlier))
        named = write_some(names)
        options = {"replace": f"These correct {named}: remove all of that which is not in these"} if names else {}
        options["update"] = "These are right for their assets and days: remove what else is stored for those"
        options["add"] = "Both count: keep what is stored, and add the rest"
        if may_add_all:
            options["add_all"] = "These are other readings: add them all, even those that equal stored ones"
        stored = write_count(len(match.contested), "stored reading is", "stored readings are")
        self.ask_about_stored(f"{stored} for the same assets and days as these files, and not in them.", options)

    def _note(self, match: Matching, repeats: int) -> None:
        is_alike = pl.struct("stream", "start", "end", "amount").hash().is_duplicated()
        odometers = [at for at, stream in enumerate(self.read.streams) if stream.measure == "odometer"]
        alike = (
            self._added.filter((pl.col("digits") > 0) & ~pl.col("stream").is_in(odometers))
            .select(is_alike.sum())
            .item()
        )
        notes = {
            "also in an earlier one of these files, and so taken once": repeats,
            "stored already, and changed by hand since, which stays so": match.changed_by_hand,
            "equal to another in asset, days and value. All of them count": alike,
        }
        self.read.rows.notes += [
            sentence_case(f"{write_count(count, 'reading is', 'readings are')} {text}.")
            for text, count in notes.items()
            if count
        ]

    def findings(self) -> dict[str, Any]:
        accepted, streams = self._accepted, self.read.streams
        return {
            "unknown": {part: names[:MAX_ENTRIES] for part, names in self._unknown.items() if names},
            "first": accepted["start"].min(),
            "last": accepted["end"].max(),
            "totals": summing.totals(accepted, streams),
            "outliers": self._doubts(outliers(accepted, streams)),
            "odometers": self._doubts(self._odometers),
        }

    def _doubts(self, doubted: pl.DataFrame) -> Doubts:
        """Of what is new. A stored reading is left out on its own page."""
        new = doubted.join(self._added.select("at", "column", "excluded"), ["at", "column"], maintain_order="left")
        streams = self.read.streams
        listed = [
            Doubt(
                key=each["key"],
                file=str(self.read.rows.sheets[each["sheet"]]),
                row=each["row"],
                column=self.read.columns[each["column"]],
                asset=streams[each["stream"]].asset,
                day=each["start"],
                quantity=f"{join_amount(each['digits'], each['decimals']):f} {streams[each['stream']].unit}",
                times=each.get("times"),
                left_out=bool(each["excluded"]),
            )
            for each in new.head(MOST_LISTED).with_columns(self._key).rows(named=True)
        ]
        return Doubts(count=len(new), listed=listed)

    def write(self, change: Change, report: Report) -> None:
        write_edits(change, self.edits)
        added, streams = self._added, self.read.streams
        keys = storing.stream_keys(change.project, [streams[at] for at in added["stream"].unique().sort()])
        sources = [
            change.sources.create(name=sheet.file.name, sheet=sheet.name[:200], sha256=sheet.file.sha256).pk
            for sheet in self.read.rows.sheets
        ]
        rows = added.select(
            "start",
            "end",
            "digits",
            "decimals",
            "is_interval",
            "row",
            "excluded",
            stream_id=pl.Series([keys.get(stream) for stream in streams], dtype=pl.Int64).gather(added["stream"]),
            source_id=pl.Series(sources).gather(added["sheet"]),
        )
        storing.write(change, rows, superseded=self._gone["id"].to_list(), report=report)
