"""Copying evidence and readings from one project into another."""

from collections.abc import Collection, Mapping
from typing import Any

import polars as pl

from methodologies.common.readings.totals import Stream
from monitoring.models import Source
from monitoring.readings import storing
from projects.models import Change, EvidenceFile, Project


def copy_evidence(original: Project, copy: Project, only: Collection[str] | None = None) -> None:
    """Give `copy` the evidence files of `original` that it lacks: all of them, or `only` those with these hashes."""
    held = set(copy.evidence_files.values_list("sha256", flat=True))
    files = original.evidence_files.order_by("pk").values("sha256", "name", "size", "uploaded_by_id")
    wanted = (file for file in files if file["sha256"] not in held and (only is None or file["sha256"] in only))
    EvidenceFile.objects.bulk_create(EvidenceFile(project=copy, **file) for file in wanted)


def hashes_in(data: Any) -> set[str]:
    """Return the hashes of the evidence files that are attached anywhere in the JSON."""
    if isinstance(data, list):
        return set().union(*map(hashes_in, data))
    if not isinstance(data, dict):
        return set()
    return {file["sha256"] for file in _attached(data)} | hashes_in(list(data.values()))


def with_evidence_of(data: Any, hashes: Collection[str]) -> Any:
    """Return a copy of the JSON in which only the evidence files with these hashes stay attached."""
    if isinstance(data, list):
        return [with_evidence_of(item, hashes) for item in data]
    if not isinstance(data, dict):
        return data
    copy = {key: with_evidence_of(value, hashes) for key, value in data.items()}
    if _attached(data):
        copy["evidence"] = [file for file in _attached(data) if file["sha256"] in hashes]
        if not copy["evidence"]:
            del copy["evidence"]
    return copy


def _attached(data: dict[str, Any]) -> list[dict[str, str]]:
    files = data.get("evidence")
    return files if isinstance(files, list) else []  # a fuel with the id "evidence" can be a key too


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
