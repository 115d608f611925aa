"""Matching a file's readings with stored ones, to find which are known, which are new and which are corrections."""

from collections.abc import Collection, Mapping
from datetime import timedelta
from functools import cached_property
from itertools import product

import polars as pl
from django.db.models import Q

from methodologies.common.readings.renamed import renamed_stream
from methodologies.common.readings.totals import Stream
from monitoring.imports.reader.files import identity_of
from monitoring.models import Reading, Source, among
from monitoring.readings.bulk import frame_of, paired
from monitoring.readings.overlaps import overlapping, subject_of, with_subjects
from monitoring.values.amount_columns import AMOUNT
from projects.definition import Definition
from projects.models import Project

_SAME = ("stream_id", "start", "end", "amount")
_STORED_ALIKE = (*_SAME, "is_interval")  # an event is not the period of its day
# The columns of the streams and the days under which a row may be stored. `VehicleReadings` adds all but the first.
_STREAM_FORMS = ("stream_id", "named_stream_id", "plain_stream_id")
_DAY_FORMS = (("start", "end"), ("uncut_start", "uncut_end"))


def without_repeats(rows: pl.DataFrame) -> pl.DataFrame:
    """Drop the readings that an earlier `file` has too, as exports overlap. Equal readings within one file all stay."""
    if rows["file"].n_unique() < 2:
        return rows
    nth = pl.int_range(pl.len()).over("file", *_SAME)
    return rows.with_columns(nth=nth).unique([*_SAME, "nth"], keep="first", maintain_order=True).drop("nth")


def beside_stored_bills(rows: pl.DataFrame) -> pl.DataFrame:
    """Shorten by a day each bill that starts on a stored bill's last day, or ends on a stored bill's first day.

    The new column `gives_way` is true for those bills. A stored bill that `rows` repeat or correct is ignored.
    """
    gives_way = pl.repeat(False, len(rows), eager=True)
    for stream in (name for name in _STREAM_FORMS if name in rows):
        shortened = _beside_bills(rows.select("start", "end", "is_interval", stream_id=stream))
        rows, gives_way = rows.with_columns(shortened.select("start", "end")), gives_way | shortened["gives_way"]
    return rows.with_columns(gives_way=gives_way)


def _beside_bills(rows: pl.DataFrame) -> pl.DataFrame:
    is_long = pl.col("is_interval") & (pl.col("end") > pl.col("start"))
    keys = rows.filter(is_long & (pl.col("stream_id") > 0))["stream_id"].unique().to_list()
    if not keys:
        return rows.with_columns(gives_way=False)
    near = Q(stream__in=among(keys), start__lte=rows["end"].max(), end__gte=rows["start"].min())
    bills = Reading.objects.filter(near, is_interval=True, superseded_in=None, excluded=None)
    stored = frame_of(bills).filter(is_long).with_columns(subject="stream_id")
    day = pl.duration(days=1)
    inner = rows.select(subject="stream_id", start=pl.col("start") + day, end=pl.col("end") - day)
    stored = stored.filter(~overlapping(stored, inner.filter(pl.col("start") <= pl.col("end"))))

    def meets(own: str, other: str) -> pl.Expr:
        days = stored.select(pl.struct("stream_id", day=other)).to_series()
        return is_long & pl.struct("stream_id", day=own).is_in(days.implode())

    late, early = meets("start", "end"), meets("end", "start")
    early &= ~late | (pl.col("end") - pl.col("start") > timedelta(days=1))
    return rows.with_columns(
        start=pl.col("start") + pl.duration(days=late.cast(pl.Int32)),
        end=pl.col("end") - pl.duration(days=early.cast(pl.Int32)),
        gives_way=late | early,
    )


def _present_streams(project: Project, streams: Mapping[int, Stream]) -> dict[int, int]:
    """Map each stream with a former id to the one with the present id.

    Such a stream has only superseded readings, but they still tell what was corrected or removed by hand.
    """
    if not (renaming := Definition.of(project).renaming):
        return {}
    keys = {stream: pk for pk, stream in streams.items()}
    present = {pk: keys.get(renamed_stream(stream, renaming), pk) for pk, stream in streams.items()}
    return {pk: key for pk, key in present.items() if key != pk}


def _paired_in_any_form(rows: pl.DataFrame, stored: pl.DataFrame) -> pl.DataFrame:
    """Return `rows` with the column `twin`, as `paired` does. `is_uncut` says that the twin has the uncut days."""
    rows = paired(rows, stored, _STORED_ALIKE).with_columns(is_uncut=False)
    _, *other_forms = product(_STREAM_FORMS, _DAY_FORMS)
    for stream, (start, end) in other_forms:
        if stream in rows and start in rows and len(stored):
            unmatched = rows.with_row_index().filter(pl.col("twin").is_null())
            in_form = unmatched.select("index", "amount", "is_interval", stream_id=stream, start=start, end=end)
            free = stored.filter(~pl.col("number").is_in(rows["twin"].drop_nulls().implode()))
            found = paired(in_form, free, _STORED_ALIKE).drop_nulls("twin")
            rows = rows.with_columns(
                rows["twin"].scatter(found["index"], found["twin"]),
                rows["is_uncut"].scatter(found["index"], start != "start"),
            )
    return rows


class StoredMatches:
    """A comparison of an import's readings (`rows`) with the project's stored readings.

    `new` holds the rows that match no stored reading. Each row must have an `amount` and a `stream_id`.
    `stored_uncut` holds those that are stored with days outside their vehicle's service.
    `streams` maps ids to streams, and must include the rows' streams and all of the project's stored streams.
    The stored readings with the numbers in `spared` are treated as if the files had them too.
    """

    def __init__(
        self, project: Project, streams: Mapping[int, Stream], rows: pl.DataFrame, spared: Collection[int] = ()
    ) -> None:
        self._project, self._streams, self._rows = project, streams, rows
        subjects = {subject_of(streams[pk]) for pk in rows["stream_id"].unique()}
        present = _present_streams(project, streams)
        self._near = [pk for pk in streams if pk > 0 and subject_of(streams[present.get(pk, pk)]) in subjects]
        last = rows["uncut_end" if "uncut_end" in rows else "end"].max()
        days = Q(start__lte=last, end__gte=rows["start"].min()) if len(rows) else Q()
        self._readings = Reading.objects.filter(days, stream__in=among(self._near))
        stored = frame_of(self._readings if self._near else Reading.objects.none()).with_columns(AMOUNT)
        stored = stored.with_columns(pl.col("stream_id").replace(present)) if present else stored
        self._standing = stored.filter(pl.col("superseded_in").is_null())
        matched = _paired_in_any_form(rows, self._standing)
        self.stored_uncut = matched.filter("is_uncut")
        self._twins = matched["twin"].drop_nulls()
        unmatched = matched.filter(pl.col("twin").is_null())
        by_hand = self._changed_by_hand(stored).filter(~pl.col("number").is_in(self._twins.implode()))
        rematched = _paired_in_any_form(unmatched.drop("twin"), by_hand)
        self.changed_by_hand = rematched["twin"].count()
        self.matched = pl.concat([self._twins, rematched["twin"].drop_nulls()])
        self._twins = pl.concat([self.matched, pl.Series(list(spared), dtype=pl.Int64)])
        self.new = rematched.filter(pl.col("twin").is_null()).drop("twin", "is_uncut")

    @cached_property
    def sources(self) -> dict[int, Source]:
        """Return the source files of the project's imports that have not been undone, by primary key."""
        files = Source.objects.filter(change__project=self._project).exclude(sha256="")
        return {file.pk: file for file in files.prefetch_related("change__reverted_by") if not file.change.is_undone}

    @cached_property
    def identities(self) -> dict[int, str]:
        return {pk: identity_of(source.name, source.sha256) for pk, source in self.sources.items()}

    def _changed_by_hand(self, found: pl.DataFrame) -> pl.DataFrame:
        """Return the imported readings in `found` that a user has since corrected or removed by hand.

        They keep their imported values here, so uploading the same file again matches them and undoes no edit.
        In the result, a corrected reading's `number` (its id) is that of its latest correction.
        """
        gone = found.filter(pl.col("superseded_in").is_not_null() & pl.col("replaces").is_null())
        if gone.is_empty():
            return gone
        by_hand = self._project.changes.filter(sources=None, reverts=None, edits=None).prefetch_related("reverted_by")
        revisions = [
            change.revision
            for change in by_hand.filter(revision__in=among(gone["superseded_in"].unique().to_list()))
            if not change.is_undone
        ]
        gone = gone.filter(pl.col("superseded_in").is_in(revisions) & pl.col("source_id").is_in(list(self.sources)))
        corrections = Reading.objects.filter(stream__project=self._project, replaces__isnull=False).order_by("number")
        rows = list(corrections.values_list("replaces", "number", "superseded_in")) if len(gone) else []
        successors, ends = {old: new for old, new, _ in rows}, {new: revision for _, new, revision in rows}
        wholesale = set(self._project.changes.filter(sources__isnull=False).values_list("revision", flat=True))

        def latest(number: int) -> int | None:
            """Return the number of a reading's latest correction, or its own. Return None if an import replaced it."""
            while number in successors:
                number = successors[number]
            return None if ends.get(number) in wholesale else number

        return gone.with_columns(number=pl.Series(map(latest, gone["number"]), dtype=pl.Int64)).drop_nulls("number")

    @cached_property
    def others(self) -> pl.DataFrame:
        """Return the stored readings missing from the files, within the dates that the files cover for each subject.

        A subject is an asset with a measure and any fuel or gas, whatever the unit, meter or route.
        """
        others = with_subjects(self._standing.filter(~pl.col("number").is_in(self._twins.implode())), self._streams)
        if others.is_empty():
            return others
        covered = with_subjects(self._rows, self._streams).group_by("subject").agg(pl.min("start"), pl.max("end"))
        return others.filter(overlapping(others, covered))

    @cached_property
    def contested(self) -> pl.DataFrame:
        """Return the stored readings in `others` that this import may be meant to replace.

        Such a reading either shares a day with a new reading of the same subject, or came from an earlier file of which
        this import repeats at least one reading.
        """
        if self.others.is_empty():
            return self.others
        repeated = (
            self._standing.filter(pl.col("number").is_in(self.matched.implode()))["source_id"].drop_nulls().unique()
        )
        shares_a_day = overlapping(self.others, with_subjects(self.new, self._streams))
        return self.others.filter(shares_a_day | pl.col("source_id").is_in(repeated.implode()).fill_null(False))

    def earlier_files(self) -> set[str]:
        """Return the keys of the earlier files that this import seems to correct.

        These are the files from which the `contested` readings came. Each key is made by `identity_of`.
        """
        keys = self.contested["source_id"].drop_nulls().unique()
        return {self.identities[pk] for pk in keys if pk in self.sources}

    def absent_from(self, files: Collection[str]) -> pl.DataFrame:
        """Return the current stored readings that came from the earlier `files` and are missing from this import.

        `files` holds keys made by `identity_of`, such as those that `earlier_files` returns.
        """
        keys = [pk for pk, identity in self.identities.items() if identity in files]
        stored = frame_of(Reading.objects.standing(self._project).filter(source__in=among(keys))).with_columns(AMOUNT)
        return with_subjects(stored.filter(~pl.col("number").is_in(self._twins.implode())), self._streams)
