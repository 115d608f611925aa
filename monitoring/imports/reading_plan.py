"""The prepared import of readings: the rows are validated, and compared with the readings that are stored."""

from collections.abc import Collection, Sequence
from functools import reduce
from typing import Any

import polars as pl

from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.totals import Stream
from methodologies.project_file import Fault, RefusedError
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case, write_count, write_some
from monitoring.imports import sizes, summing
from monitoring.imports.export_plan import PreparedCorrections
from monitoring.imports.kinds import ImportKind
from monitoring.imports.matching import StoredMatches, beside_stored_bills
from monitoring.imports.plan import PreparedImport, earlier_files, faults_by_entry
from monitoring.imports.preview import MOST_LISTED, Doubt, Doubts, Effect
from monitoring.imports.reader.doubts import faulty_odometers, outliers, overlapping_bills
from monitoring.imports.reader.entries import MAX_ENTRIES
from monitoring.imports.reader.exported_readings import REMARKS
from monitoring.imports.reader.mapping import Mapping
from monitoring.imports.reader.readings import Readings
from monitoring.imports.reader.references import REFERENCE
from monitoring.imports.reader.sheets import Sheet
from monitoring.imports.repeats import taken_once
from monitoring.imports.staging import StagedImport
from monitoring.imports.stored_history import StoredHistory
from monitoring.imports.vehicles import VehicleReadings
from monitoring.models import Import, Source
from monitoring.readings.services import misfits
from monitoring.values.amount_columns import AMOUNT
from monitoring.values.amounts import join_amount
from projects.definition import Definition, Key, refusal
from projects.entries import NEW, checked_edits


class PreparedReadings(PreparedImport):
    read: Readings
    matched: pl.Series  # the numbers of the stored readings that the rows repeat

    def __init__(
        self, item: Import, kind: ImportKind, mapping: Mapping, sheets: Sequence[Sheet], *, spared: Collection[int] = ()
    ) -> None:
        """Read the sheets. The stored readings with the numbers in `spared` are never removed."""
        super().__init__(item, kind, mapping)
        self._spared = spared
        self.read = Readings(sheets, mapping, kind.targets, StoredHistory(kind, item.project))
        self._unknown = self._unknown_names()
        changes = self._creations()
        definition = kind.definition.changed(changes) if changes else kind.definition
        self._reject_misfits(definition)
        changes = self._creations()  # without those whose rows have all been rejected
        self.edits = checked_edits(kind.definition, changes) if changes else []
        self._vehicles = VehicleReadings(self.read, definition)
        readings = self._vehicles.within_service(self.read.frame)
        readings = beside_stored_bills(self._placed(self._vehicles.on_routes(readings, is_repeat=self._is_repeat())))
        self._accepted = taken_once(self.read, readings)
        self._odometers = faulty_odometers(self._accepted, self.read.streams)
        self._outliers = outliers(self._accepted, self.read.streams)
        self._settle(readings)

    def _is_repeat(self) -> bool:
        """Return whether one of the files was imported before, and is not uploaded to correct that import."""
        hashes = [file["sha256"] for file in self.item.files]
        sources = Source.objects.filter(change__project=self.item.project, sha256__in=hashes)
        return self.item.replaces is None and sources.exists()

    def _in_use(self) -> dict[int, Stream]:
        streams = self.read.streams
        return {position: streams[position] for position in self.read.frame["stream"].unique().sort()}

    def _unknown_names(self) -> dict[str, list[str]]:
        streams, targets = self._in_use().values(), self.kind.targets
        named = {part: dict.fromkeys(getattr(stream, part) for stream in streams) for part in self.kind.creatable}
        return {
            part: [name for name in names if name and name not in targets[part].options]
            for part, names in named.items()
        }

    def _creations(self) -> dict[Key, Json | None]:
        changes: dict[Key, Json | None] = {}
        for part, shared in self.mapping.create.items():
            if len(names := self._unknown_names()[part]) > MAX_ENTRIES:
                raise refusal(f"An import may add up to {MAX_ENTRIES:,} {part}s. Is “{part}” the right column?")
            changes |= {(self.kind.creatable[part], NEW + i): shared | {"id": name} for i, name in enumerate(names)}
        for key, faults in faults_by_entry(self.kind.definition, changes).items() if changes else ():
            if shared_faults := [fault for fault in faults if fault.location != ("id",)]:
                noun = self.kind.definition.model(key[0]).noun()
                raise RefusedError(
                    [
                        Fault(f"New {noun}, {' '.join(map(str, fault.location))}", fault.message)
                        for fault in shared_faults
                    ]
                )
            del changes[key]  # its name cannot be an id, so its rows are rejected
        return changes

    def _reject_misfits(self, definition: Definition) -> None:
        in_use = self._in_use()
        positions, streams = list(in_use), list(in_use.values())
        by_column: dict[str | None, dict[int, str]] = {}
        for index, part, message in misfits(definition, streams):
            column = self.read.place(self.kind.targets[part]) if part in self.kind.targets else None
            by_column.setdefault(column, {})[positions[index]] = self._plainly(streams[index], part, message)
        for column, faults in by_column.items():
            self.read.reject_streams(faults, column)

    def _plainly(self, stream: Stream, part: str, message: str) -> str:
        if part == "quantity":
            return f"{stream.unit} is not a unit of {stream.measure}."
        if part == "fuel" and not stream.fuel:
            return "It does not say which fuel."
        if part in self._unknown and getattr(stream, part) not in self.kind.targets[part].options:
            noun = self.kind.definition.model(self.kind.creatable[part]).noun()
            return f"The project has no {noun} “{getattr(stream, part)}”."
        return message

    def _placed(self, readings: pl.DataFrame) -> pl.DataFrame:
        """Add each reading's amount, sheet, row and `stream_id`, and the ids of any other streams that it may have.

        A stream that is not yet stored has a negative id.
        """
        self._streams = self.item.project.streams.parts()
        known = {stream: pk for pk, stream in self._streams.items()}
        keys = [known.get(stream, -1 - index) for index, stream in enumerate(self.read.streams)]
        self._streams |= dict(zip(keys, self.read.streams, strict=True))
        places = self.read.rows.places[readings["at"]]
        names = (name for name in ("stream", "named_stream", "plain_stream") if name in readings)
        ids = {f"{name}_id": pl.Series(keys, dtype=pl.Int64).gather(readings[name]) for name in names}
        return readings.with_columns(AMOUNT, *places, **ids)

    def _with_reasons(self, readings: pl.DataFrame) -> pl.DataFrame:
        reasons = dict(self.mapping.leave_out)
        if self.mapping.faulty_odometers:
            reasons |= dict.fromkeys(self.read.keys(self._odometers), self.mapping.faulty_odometers)
        if not reasons:
            return readings.with_columns(excluded=pl.lit(None, pl.String))
        return readings.with_columns(excluded=self.read.keys(readings).replace_strict(reasons, default=None))

    def _settle(self, readings: pl.DataFrame) -> None:
        answer, sheets = self.mapping.stored or ("replace" if self.item.replaces else None), self.read.rows.sheets
        identities = [sheet.file.identity for sheet in sheets]
        readings, different = self._with_reasons(readings), self._with_reasons(self._accepted)
        match = StoredMatches(self.item.project, self._streams, different, self._spared)
        self.matched = match.matched
        is_repeat = not set(identities).isdisjoint(match.identities.values())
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
        self._vehicles.note(self._added, match.stored_uncut)
        self._warn()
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

    def _ask(self, match: StoredMatches, earlier: set[str], *, may_add_all: bool) -> None:
        names = list(dict.fromkeys(file.name for pk, file in match.sources.items() if match.identities[pk] in earlier))
        named = write_some(names)
        options = (
            {"replace": f"These correct {named}: remove its readings that are not in these files"} if names else {}
        )
        options["update"] = "These are right: remove the other stored readings of the same assets and days"
        options["add"] = "Both count: keep the stored readings, and add the new ones"
        if may_add_all:
            options["add_all"] = "These are other readings: add them all, even those that equal stored ones"
        stored = write_count(len(match.contested), "stored reading is", "stored readings are")
        self.ask_about_stored(f"{stored} for the same assets and days as these files, but not in the files.", options)

    def _note(self, match: StoredMatches, repeats: int) -> None:
        hashes = (pl.col(name).hash(seed) for seed, name in enumerate(("stream", "start", "end", "amount")))
        content = reduce(pl.Expr.xor, hashes)
        is_judged = (pl.col("digits") > 0) & ~pl.col("stream").is_in(self.read.odometers)
        alike = self._added.lazy().filter(is_judged).select(pl.len() - content.n_unique()).collect().item()
        notes = {
            "in more than one of these files or sheets, and counted once": repeats,
            "stored already, and changed by hand since. Those changes are kept": match.changed_by_hand,
            "equal to another row in asset, days and value. All of them count": alike,
            "shortened by a day that a stored bill already covers": self._added["gives_way"].sum(),
        }
        self.read.rows.notes += [
            sentence_case(f"{write_count(count, 'reading is', 'readings are')} {text}.")
            for text, count in notes.items()
            if count
        ]

    def _warn(self) -> None:
        rows = self.read.rows
        if self.mapping.asks and not self.read.questions:
            counting = self._added.select("at", "column", "stream", "start", "end", "is_interval", "digits", "amount")
            if self._added["excluded"].count():
                counting = counting.filter(self._added["excluded"].is_null())
            vehicles = (
                self.kind.definition.entries[self.kind.asset_sections[0]].values() if self.kind.has_vehicles else ()
            )
            rows.warnings += [
                *sizes.against_stored(self.read, counting),
                *sizes.slips_of_unit(self.read, counting),
                *sizes.extreme(self.read, counting, self._outliers),
                *sizes.too_much_for_a_vehicle(self.read, counting, {vehicle["id"] for vehicle in vehicles}),
                *sizes.stray_dates(self.read, counting),
            ]
        in_use = self._in_use().values()
        with_products = {stream.asset for stream in self._streams.values() if stream.product}
        outputs = (stream for stream in in_use if stream.measure == Measure.OUTPUT)
        if unnamed := sorted({stream.asset for stream in outputs if not stream.product} & with_products):
            rows.warnings.append(
                f"Some output of {write_some(unnamed)} names no product, though its other readings do. It would count "
                "as a product of its own. Say which product it is."
            )
        if len(bills := overlapping_bills(self._added)):
            rows.warnings.append(
                f"{write_count(len(bills), 'row covers', 'rows cover')} days that another row covers for the same "
                f"asset, first row {bills['row'][0]:,} of {rows.sheets[bills['sheet'][0]]}. Both would count."
            )

    def findings(self) -> dict[str, Any]:
        accepted, streams = self._accepted, self.read.streams
        return {
            "unknown": {part: names[:MAX_ENTRIES] for part, names in self._unknown.items() if names},
            "first": accepted["start"].min(),
            "last": accepted["end"].max(),
            "rows_are": self._rows_are(),
            "covers": self.read.covers,
            "totals": summing.totals(accepted, streams, [amount.column for amount in self.mapping.amounts]),
            "outliers": self._doubts(self._outliers),
            "odometers": self._doubts(self._odometers),
        }

    def _rows_are(self) -> str | None:
        kinds = self._accepted["is_interval"].filter(~self._accepted["stream"].is_in(self.read.odometers)).unique()
        if len(kinds) != 1:
            return "both" if len(kinds) else None
        return "periods" if kinds[0] else "events"

    def _doubts(self, doubted: pl.DataFrame) -> Doubts:
        """Return the preview's list of the `doubted` readings, such as outliers, that this import would add.

        One that is stored already is not listed, since it can be excluded on its own page.
        """
        new = doubted.join(self._added.select("at", "column", "excluded"), ["at", "column"], maintain_order="left")
        streams, first = self.read.streams, new.head(MOST_LISTED)
        doubts = [
            Doubt(
                key=reading["key"],
                file=str(self.read.rows.sheets[reading["sheet"]]),
                row=reading["row"],
                column=reading["heading"],
                asset=streams[reading["stream"]].asset,
                day=reading["start"],
                quantity=f"{join_amount(reading['digits'], reading['decimals']):f} {streams[reading['stream']].unit}",
                times=reading.get("times"),
                left_out=bool(reading["excluded"]),
            )
            for reading in first.with_columns(self.read.keys(first), heading=self.read.headings(first)).rows(named=True)
        ]
        return Doubts(count=len(new), listed=doubts)

    def staged(self) -> StagedImport:
        columns = ("stream", "sheet", "row", "start", "end", "digits", "decimals", "is_interval", "excluded", "as_read")
        return StagedImport.of(
            self.item.project,
            self.edits,
            self._added.select(name for name in columns if name in self._added.columns),
            summary=self.summary,
            streams=self.read.streams,
            sources=self.read.rows.sources,
            superseded=self._gone["number"].to_list(),
        )


def prepared_readings(
    item: Import, kind: ImportKind, mapping: Mapping, sheets: Sequence[Sheet], *, spared: Collection[int] = ()
) -> PreparedReadings | PreparedCorrections:
    """Return the prepared import of some readings, which are either this application's own export or any others."""
    if mapping.exported or any(key in mapping.fields for key in (REFERENCE.key, *REMARKS)):
        return PreparedCorrections(item, kind, mapping, sheets)
    return PreparedReadings(item, kind, mapping, sheets, spared=spared)
