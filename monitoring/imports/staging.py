"""Staged imports: what an import will write, kept beside its files so that storing need not read them again."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import polars as pl
from pydantic import BaseModel

from methodologies.common.readings.totals import Stream
from methodologies.trace.document import Json
from methodologies.version import code_version
from monitoring.jobs.runner import Report
from monitoring.readings import storing
from projects.definition import Definition
from projects.entries import write_edits
from projects.models import Change, Edit, Project

_OUTLINE, _READINGS = "staged.json", "staged.arrow"
FILES = (_OUTLINE, _READINGS)


class StagedHeader(BaseModel):
    """The outline of a staged import: everything that it will write, apart from the readings themselves."""

    revision: int  # the project's revision for which the staged import is valid
    code_version: str
    summary: str
    edits: list[tuple[str, int, Json | None, Json | None]]
    streams: list[Stream] = []
    sources: list[Json] = []
    superseded: list[int] = []

    def applied_to(self, definition: Definition) -> Definition:
        return definition.changed({(section, pk): after for section, pk, _, after in self.edits})


@dataclass(frozen=True)
class StagedImport:
    """Everything that an import will write: a frame of `readings`, and the rest in `outline`.

    A reading's `stream` is an index into `outline.streams`, and its `sheet` is one into `outline.sources`.
    """

    outline: StagedHeader
    readings: pl.DataFrame

    @classmethod
    def of(
        cls, project: Project, edits: Sequence[Edit], readings: pl.DataFrame | None = None, **more: object
    ) -> "StagedImport":
        edit_rows = [(edit.section, edit.entry, edit.before, edit.after) for edit in edits]
        outline = StagedHeader.model_validate(
            {"revision": project.revision, "code_version": code_version(), "edits": edit_rows, **more}
        )
        return cls(outline, pl.DataFrame() if readings is None else readings)

    def save(self, folder: Path) -> None:
        self.readings.write_ipc(folder / _READINGS, compression="lz4")
        (folder / _OUTLINE).write_text(self.outline.model_dump_json(), encoding="utf-8")

    @staticmethod
    def current_outline(folder: Path, project: Project) -> StagedHeader | None:
        try:
            outline = StagedHeader.model_validate_json((folder / _OUTLINE).read_bytes())
        except (OSError, ValueError):
            return None
        return outline if (outline.revision, outline.code_version) == (project.revision, code_version()) else None

    @classmethod
    def is_current(cls, folder: Path, project: Project) -> bool:
        """Return whether `folder` has a staged import made at the project's current revision and this code version."""
        return cls.current_outline(folder, project) is not None

    @classmethod
    def load(cls, folder: Path, project: Project) -> "StagedImport | None":
        """Return the staged import in the folder, or None if it is missing, damaged or out of date."""
        outline = cls.current_outline(folder, project)
        try:
            return cls(outline, pl.read_ipc(folder / _READINGS)) if outline else None
        except (OSError, ValueError, pl.exceptions.PolarsError):
            return None

    def write(self, change: Change, report: Report) -> None:
        outline, readings = self.outline, self.readings
        write_edits(
            change, [Edit(section=section, entry=pk, before=old, after=new) for section, pk, old, new in outline.edits]
        )
        if not outline.sources:
            return
        keys = storing.stream_keys(change.project, [outline.streams[i] for i in readings["stream"].unique().sort()])
        stream_ids = pl.Series([keys.get(stream) for stream in outline.streams], dtype=pl.Int64)
        source_ids = pl.Series([change.sources.create(**source).pk for source in outline.sources])
        source_id = source_ids.gather(readings["sheet"])
        if "source_id" in readings.columns:  # a correction keeps the file and row of its original
            source_id = readings["source_id"].fill_null(source_id)
        rows = readings.drop("stream", "sheet").with_columns(
            stream_id=stream_ids.gather(readings["stream"]), source_id=source_id
        )
        storing.write(change, rows, superseded=outline.superseded, report=report)
