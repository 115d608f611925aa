"""Copying evidence and readings into a project that is being created from another."""

from collections.abc import Mapping

import polars as pl

from methodologies.common.readings.totals import Stream
from monitoring.models import Source
from monitoring.readings import storing
from projects.models import Change, EvidenceFile, Project


def copy_evidence(original: Project, copy: Project) -> None:
    files = original.evidence_files.order_by("pk").values("sha256", "name", "size", "uploaded_by_id")
    EvidenceFile.objects.bulk_create(EvidenceFile(project=copy, **file) for file in files)


def copy_readings(change: Change, streams: Mapping[int, Stream], rows: pl.DataFrame) -> None:
    """Copy another project's readings (`rows`) into the project of `change`, keeping each one's source file and row.

    `streams` maps the other project's stream keys to its streams. A corrected reading loses its source file.
    """
    used = {pk: streams[pk] for pk in rows["stream_id"].unique().sort()}
    keys = storing.stream_keys(change.project, used.values())
    files = Source.objects.filter(pk__in=rows["source_id"].drop_nulls().unique().to_list()).order_by("pk")
    sources = {
        file.pk: change.sources.create(name=file.name, sheet=file.sheet, sha256=file.sha256).pk for file in files
    }
    rows = rows.drop("number", "superseded_in", "replaces").with_columns(
        pl.col("stream_id").replace_strict({pk: keys[stream] for pk, stream in used.items()}, return_dtype=pl.Int64),
        # A corrected reading is no longer what its row says.
        pl.when(rows["replaces"].is_null()).then(
            pl.col("source_id").replace_strict(sources, default=None, return_dtype=pl.Int64)
        ),
    )
    storing.write(change, rows)
