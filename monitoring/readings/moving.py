"""Moving readings to the new id of a renamed record.

A stream and its readings are never changed, so that past versions read as they did. Each reading is superseded by a
copy in the stream with the new id, whose `first_number` ties it to the original.
"""

from functools import reduce
from operator import or_

import polars as pl
from django.db.models import Q, QuerySet

from methodologies.common.inputs.renaming import READING_REFERENCES, Renaming
from methodologies.common.readings.renamed import renamed_stream
from monitoring.models import Reading, Stream, among
from monitoring.readings import storing
from monitoring.readings.bulk import frame_of
from projects.models import Change, Project


def streams_to_move(project: Project, renaming: Renaming) -> QuerySet[Stream]:
    """Return the streams that have readings, and an id that `renaming` translates."""
    tables = {"asset": renaming.assets} | {key: renaming.ids.get(name, {}) for key, name in READING_REFERENCES.items()}
    names_one = reduce(or_, (Q(**{f"{key}__in": list(ids)}) for key, ids in tables.items()))
    return project.streams.filter(names_one, tally__readings__gt=0)


def move_readings(change: Change, renaming: Renaming) -> None:
    """Store the readings of renamed records under their new ids. Only their own streams are read."""
    streams = list(streams_to_move(change.project, renaming).values_list("pk", flat=True))
    if not streams:
        return
    rows = frame_of(Reading.objects.filter(stream__in=among(streams), superseded_in=None), "first_number")
    copies = in_renamed_streams(change.project, rows, renaming).with_columns(
        first_number=pl.coalesce("first_number", "number")
    )
    storing.write(change, copies.drop("number", "superseded_in"), rows["number"].to_list(), within=streams)


def in_renamed_streams(project: Project, rows: pl.DataFrame, renaming: Renaming) -> pl.DataFrame:
    """Return the rows with each `stream_id` replaced by that of the stream with translated ids, which may be new."""
    if not renaming:
        return rows
    used = project.streams.filter(pk__in=among(rows["stream_id"].unique().to_list())).parts()
    renamed = {pk: renamed_stream(stream, renaming) for pk, stream in used.items()}
    keys = storing.stream_keys(project, renamed.values())
    new_keys = {pk: keys[stream] for pk, stream in renamed.items()}
    return rows.with_columns(pl.col("stream_id").replace_strict(new_keys, return_dtype=pl.Int64))


def without_moved(went: QuerySet[Reading], came: QuerySet[Reading]) -> tuple[QuerySet[Reading], QuerySet[Reading]]:
    """Return what went and came between two revisions, apart from the readings that were only moved to a new id."""
    copies = set(came.filter(first_number__isnull=False).values_list("first_number", flat=True))
    if not copies:
        return went, came
    old, new = (
        {first or number: number for first, number in side.values_list("first_number", "number")}
        for side in (went, came)
    )
    return (
        went.filter(number__in=among([old[identity] for identity in old.keys() - new.keys()])),
        came.filter(number__in=among([new[identity] for identity in new.keys() - old.keys()])),
    )
