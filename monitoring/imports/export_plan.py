"""The prepared import of an export of readings, in which an edited row corrects the reading that it came from."""

from collections.abc import Sequence
from typing import Any

import polars as pl
from django.db.models import Q, QuerySet

from methodologies.common.days import Span
from methodologies.common.inputs.fields import FIRST_YEAR
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.totals import Stream
from methodologies.trace.wording import sentence_case, write_count, write_list, write_stated
from monitoring.imports.kinds import ImportKind
from monitoring.imports.monthly_export import MonthlyTableCells
from monitoring.imports.plan import PreparedImport
from monitoring.imports.preview import MOST_LISTED, Difference, Effect
from monitoring.imports.proposal.exports import is_monthly_table
from monitoring.imports.reader.days import last_possible_day
from monitoring.imports.reader.entry_values import SPREADSHEET_DIGITS
from monitoring.imports.reader.exported_readings import HEADINGS, REMARKS, ExportedReadings
from monitoring.imports.reader.mapping import Mapping
from monitoring.imports.reader.references import REFERENCE, SHARED_REFERENCE, References
from monitoring.imports.reader.sheets import Sheet
from monitoring.imports.staging import StagedImport
from monitoring.models import Import, Reading, among
from monitoring.readings.bulk import frame_of, paired
from monitoring.readings.overlaps import overlapping, with_subjects
from monitoring.readings.services import misfits
from monitoring.values.amounts import join_amount

_DAYS = ("start", "end", "is_interval")
_STATED = (*Stream._fields, *_DAYS, "digits", "decimals", *REMARKS)  # what a row can say of its reading
_KEPT = ("evidence", "source_id", "row", "as_read")  # what a correction takes over
_NEEDED = {"asset": "asset", "measure": "of", "start": "date", "end": "end", "digits": "value"}  # for a new reading
_WAS = " was"  # after the name of a stored reading's column, beside the row's own
_PARTS = pl.Schema({"stream_id": pl.Int64, **dict.fromkeys(Stream._fields, pl.String)})


def _comparable(name: str, suffix: str = "") -> pl.Expr:
    """Return a column in a form that a trip through a spreadsheet does not change."""
    if name == "digits":
        amount = pl.col(f"digits{suffix}") / pl.lit(10.0).pow(pl.col(f"decimals{suffix}"))
        return amount.round_sig_figs(SPREADSHEET_DIGITS)
    column = pl.col(name + suffix)
    return column.str.replace_all(r"\s+", " ").str.strip_chars() if name in REMARKS else column


class PreparedCorrections(PreparedImport):
    """A prepared import of an export of readings, or of a monthly table.

    A row finds its reading by its reference. A row without one is matched with an equal reading, or else with one of
    the same series and days. It changes only what it states, and a reading that the files lack is never removed.
    """

    read: ExportedReadings | MonthlyTableCells
    matched: pl.Series  # the numbers of the stored readings that the rows are about

    def __init__(self, item: Import, kind: ImportKind, mapping: Mapping, sheets: Sequence[Sheet]) -> None:
        super().__init__(item, kind, mapping)
        project = item.project
        if any(is_monthly_table(sheet) for sheet in sheets if sheet.is_chosen(mapping)):
            self.read = MonthlyTableCells(sheets, mapping, kind.targets, project)
        else:
            self.read = ExportedReadings(sheets, mapping, kind.targets, References.of(project.pk))
        self._stored_streams = project.streams.parts()
        self._stated = [name for name in _STATED if name in self.read.frame.columns and name != "decimals"]
        rows = self._sound(self.read.frame).with_row_index("position")  # a monthly table's line has several
        referring, others = self._by_reference(rows)
        found, new = self._by_content(others, referring["number"], has_references=len(referring) > 0)
        pairs = pl.concat([referring, found], how="diagonal_relaxed")
        self.matched = pairs["number"]
        edited = pairs.filter(~self._is_unchanged())
        self._settle(self._corrections(edited), self._complete(new))
        is_known = self._sound(pairs).filter(self._is_unchanged())
        self.effect.known += len(is_known) + self._outdated + self.read.unchanged

    def _sound(self, rows: pl.DataFrame) -> pl.DataFrame:
        return rows.filter(self.read.rows.sound().gather(rows["at"]))

    def _place(self, key: str) -> str:
        pick = self.read.pick(key)
        return (pick and pick.column) or ""

    def _stored(self, readings: QuerySet[Reading]) -> pl.DataFrame:
        """Return stored readings with their streams' parts, under the ids that the records have now."""
        renamed = self.kind.definition.renaming.reading
        parts = [{"stream_id": pk} | renamed(stream._asdict()) for pk, stream in self._stored_streams.items()]
        stored = frame_of(readings).join(pl.DataFrame(parts, _PARTS), "stream_id", maintain_order="left")
        return stored.select("number", pl.exclude("number").name.suffix(_WAS))

    def _is_same(self, name: str) -> pl.Expr:
        is_same = _comparable(name).eq_missing(_comparable(name, _WAS))
        if name == "unit":
            return is_same | pl.col(name).is_null()
        if name == "estimated" and self.read.hides_estimates:
            return is_same | pl.col("excluded").is_not_null()
        return is_same

    def _is_unchanged(self) -> pl.Expr:
        return pl.all_horizontal(pl.col("at").is_not_null(), *map(self._is_same, self._stated))

    def _by_reference(self, rows: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
        """Return the rows that refer to a reading, each beside that reading as it is now, and the other rows.

        A row that was copied and then edited shares its reference. The unchanged row keeps it, and the copy is new.
        """
        stored = self._stored(
            Reading.objects.numbered(self.item.project, rows["number"].drop_nulls().unique().to_list())
        )
        pairs = rows.join(stored, "number", maintain_order="left").with_columns(is_same=self._is_unchanged())
        if pairs["number"].is_duplicated().any():
            is_original = pl.col("is_same") & pl.struct("number", "is_same").is_first_distinct()
            pairs = pairs.filter(is_original | ~pl.col("is_same").any().over("number"))
        others = rows.join(pairs, "position", "anti", maintain_order="left")
        is_gone = pl.col(f"superseded_in{_WAS}").is_not_null()
        self._outdated = len(pairs.filter(is_gone, "is_same"))
        if self._outdated:
            rows_are = write_count(self._outdated, "unedited row is", "unedited rows are")
            self.read.rows.notes.append(f"{rows_are} older than the project's readings, which stay as they are.")
        followed = self._followed(pairs.filter(is_gone, ~pl.col("is_same")).select(rows.columns))
        pairs = pl.concat([pairs.filter(~is_gone).drop("is_same"), followed])
        self.read.rows.reject(
            pairs.filter(pl.col("number").is_duplicated())["at"], self._place(REFERENCE.key), SHARED_REFERENCE
        )
        return self._sound(pairs), others

    def _followed(self, rows: pl.DataFrame) -> pl.DataFrame:
        """Return edited rows whose readings were superseded after the export, beside the readings that took over."""
        project, successors = self.item.project, dict[int, int]()
        if len(rows):
            later = Q(replaces__isnull=False) | Q(first_number__isnull=False)
            links = Reading.objects.filter(later, stream__in=project.streams.listed()).order_by("number")
            for number, replaces, first_number in links.values_list("number", "replaces", "first_number"):
                # A copy that a renaming made follows the original, or the copy that the last renaming made.
                if earlier := _last_in(successors, first_number) if first_number else replaces:
                    successors[earlier] = number
        rows = rows.with_columns(
            number=pl.Series([_last_in(successors, old) for old in rows["number"]], dtype=pl.Int64)
        )
        standing = Reading.objects.numbered(project, rows["number"].to_list()).filter(superseded_in=None)
        pairs = rows.join(self._stored(standing), "number", maintain_order="left")
        removed = "Its reading was removed after the export. To add it again, clear the reference."
        self.read.rows.reject(rows.join(pairs, "position", "anti")["at"], self._place(REFERENCE.key), removed)
        return pairs

    def _by_content(
        self, rows: pl.DataFrame, taken: pl.Series, *, has_references: bool
    ) -> tuple[pl.DataFrame, pl.DataFrame]:
        """Return the rows that have no reference but are about a stored reading, each beside it, and the new rows."""
        rows = rows.drop("number")
        if lacking := [f"“{HEADINGS[key]}”" for name, key in _NEEDED.items() if name not in rows.columns]:
            reason = f"It has no reference to a reading of this project. A new reading needs {write_list(lacking)}."
            self.read.rows.reject(rows["at"], self._place(REFERENCE.key), reason)
        if lacking or rows.is_empty():
            return rows.clear(), rows.clear()
        assets = set(rows["asset"].unique())
        streams = among([pk for pk, stream in self._stored_streams.items() if stream.asset in assets])
        near = Q(stream__in=streams, start__lte=rows["end"].max(), end__gte=rows["start"].min())
        stored = self._stored(Reading.objects.filter(near, superseded_in=None))
        series = [name for name in self._stated if name not in ("unit", "digits", *REMARKS)]
        free, found = stored.filter(~pl.col("number").is_in(taken.implode())), []
        for names in (self._stated, [*series, "unit", "digits"], series):
            own, theirs = ({f"{name} key": _comparable(name, side) for name in names} for side in ("", _WAS))
            if names is series and has_references:  # a further fill on the same day is no correction of the first
                free = free.filter(f"is_interval{_WAS}")
            twins = paired(rows.with_columns(**own), free.with_columns(**theirs), list(own)).drop(own)
            found.append(twins.rename({"twin": "number"}).join(stored, "number", maintain_order="left"))
            rows = twins.filter(pl.col("twin").is_null()).drop("twin")
            free = free.filter(~pl.col("number").is_in(found[-1]["number"].implode()))
        return pl.concat(found), rows

    def _corrections(self, edited: pl.DataFrame) -> pl.DataFrame:
        """Return the edited rows with the stored value of all that they do not change."""

        def value(name: str) -> pl.Expr:
            compared = "digits" if name == "decimals" else name
            if compared not in self._stated:
                return pl.col(name + _WAS).alias(name)
            return pl.when(self._is_same(compared)).then(name + _WAS).otherwise(name).alias(name)

        return edited.with_columns(*map(value, (*_STATED, *_KEPT)), replaces="number")

    def _complete(self, new: pl.DataFrame) -> pl.DataFrame:
        """Return the new rows with an empty text for each part of a stream that they do not state."""
        return new.with_columns(pl.lit("").alias(name) for name in Stream._fields if name not in new.columns)

    def _settle(self, corrections: pl.DataFrame, new: pl.DataFrame) -> None:
        rows = pl.concat([corrections, new], how="diagonal_relaxed").sort("position")
        self.read.rows.reject(rows.filter(pl.col("unit").is_null())["at"], self._place("value"), "It has no unit.")
        rows = self._sound(rows)
        distinct = rows.select(Stream._fields).unique(maintain_order=True)
        self._streams = [Stream._make(parts) for parts in distinct.rows()]
        rows = rows.join(distinct.with_row_index("stream"), Stream._fields, maintain_order="left")
        self._reject_invalid(rows)
        self._rows = rows = self._sound(rows)
        self._corrected = rows.filter(pl.col("replaces").is_not_null())
        self._warn_of_overlaps()
        is_added = pl.col("replaces").is_null()
        self.effect = Effect(
            added=len(rows) - len(self._corrected),
            changed=len(self._corrected),
            left_out=rows.filter(is_added)["excluded"].count(),
            differences=[_difference(row) for row in self._corrected.head(MOST_LISTED).rows(named=True)],
        )

    def _reject_invalid(self, rows: pl.DataFrame) -> None:
        reject = self.read.rows.reject
        by_part: dict[str, dict[int, str]] = {}
        for index, part, message in misfits(self.kind.definition, self._streams):
            stream = self._streams[index]
            reason = f"{stream.unit} is not a unit of {stream.measure}." if part == "quantity" else message
            by_part.setdefault({"measure": "of", "quantity": "unit"}.get(part, part), {})[index] = reason
        for key, faults in by_part.items():
            faulty = rows.filter(pl.col("stream").is_in(list(faults)))
            reject(faulty["at"], self._place(key), faulty["stream"].replace_strict(faults, return_dtype=pl.String))
        is_moved = pl.col("start").ne_missing(pl.col(f"start{_WAS}"))
        reasons = {
            "An odometer is read on one day, so it has no last day.": pl.col("is_interval")
            & (pl.col("measure") == Measure.ODOMETER.value),
            "It is in the future.": is_moved & (pl.col("start") > last_possible_day()),
            f"It is before {FIRST_YEAR}. Check the year.": is_moved & (pl.col("start").dt.year() < FIRST_YEAR),
        }
        for reason, is_so in reasons.items():
            reject(rows.filter(is_so)["at"], self._place("date"), reason)

    def _warn_of_overlaps(self) -> None:
        """Warn of new or moved readings for days that a stored one of the same series covers."""
        is_moved = pl.any_horizontal(pl.col(name).ne_missing(pl.col(name + _WAS)) for name in ("asset", *_DAYS))
        moved = self._rows.filter(is_moved, pl.col("excluded").is_null())
        if moved.is_empty():
            return
        moved = with_subjects(moved.with_columns(stream_id="stream"), dict(enumerate(self._streams)))
        assets = set(moved["asset"])
        streams = among([pk for pk, stream in self._stored_streams.items() if stream.asset in assets])
        near = Q(stream__in=streams, start__lte=moved["end"].max(), end__gte=moved["start"].min())
        stored = frame_of(Reading.objects.filter(near, superseded_in=None, excluded=None))
        stored = stored.filter(~pl.col("number").is_in(self._corrected["replaces"].implode()))
        stored = with_subjects(stored, self._stored_streams)
        doubled = overlapping(moved, stored.filter("is_interval")) | (moved["is_interval"] & overlapping(moved, stored))
        if len(lines := moved["at"].filter(doubled)):
            self.read.rows.warnings.append(
                f"{write_count(len(lines), 'row is', 'rows are')} for days that a stored reading of the same asset "
                f"and measure covers, such as {self.read.rows.place_of(lines[0])}. Both would count."
            )

    def findings(self) -> dict[str, Any]:
        """Return the days of the files. Totals would say little, since only the edited rows are stored."""
        rows = self._sound(self.read.frame) if "start" in self.read.frame.columns else self._rows
        return {"first": rows["start"].min(), "last": rows["end"].max()}

    @property
    def summary(self) -> str:
        counts = {"corrected": self.effect.changed, "added": self.effect.added}
        done = write_list([f"{verb} {write_count(count, 'reading')}" for verb, count in counts.items() if count])
        return sentence_case(f"{done} from {self.item}")

    def staged(self) -> StagedImport:
        """Return what is to be written. A correction keeps the file and row of its original, if that has any."""
        places = self.read.rows.places[self._rows["at"]]
        has_source = pl.col("source_id").is_not_null()
        rows = self._rows.with_columns(
            sheet=places["sheet"], row=pl.when(has_source).then("row").otherwise(places["row"])
        )
        return StagedImport.of(
            self.item.project,
            self.edits,
            rows.select("stream", "sheet", *_DAYS, "digits", "decimals", *REMARKS, *_KEPT, "replaces"),
            summary=self.summary,
            streams=self._streams,
            sources=self.read.rows.sources,
            superseded=self._corrected["replaces"].to_list(),
        )


def _last_in(successors: dict[int, int], number: int) -> int:
    while number in successors:
        number = successors[number]
    return number


def _difference(row: dict[str, Any]) -> Difference:
    """Return a correction as it is previewed: the quantity before and after, with whatever else changes."""
    before, after = (_facts(row, side) for side in (_WAS, ""))
    shown = [name for name in before if name == "quantity" or before[name] != after[name]]
    return Difference(
        what=f"{before['asset']} · {before['measure']}, {before['days']}",
        before=", ".join(filter(None, (before[name] for name in shown))),
        after=", ".join(filter(None, (after[name] for name in shown))),
    )


def _facts(row: dict[str, Any], suffix: str) -> dict[str, str]:
    own = {name: row[name + suffix] for name in _STATED}
    days = Span(own["start"], own["end"])
    return {
        "quantity": write_stated(f"{join_amount(own['digits'], own['decimals']):f} {own['unit']}"),
        "asset": own["asset"] or "Whole project",
        "measure": sentence_case(" ".join(filter(None, (own[name] for name in ("measure", "fuel", "gas", "product"))))),
        "days": days.brief,
        "kind": "a total for its days" if own["is_interval"] else "on one day",
        **{name: own[name] and f"{name} {own[name]}" for name in ("meter", "route")},
        **{name: f"{name}: {own[name][:200]}" if own[name] else "" for name in REMARKS},
    }
