"""The two jobs of an import: reading its files for a preview, and storing what was previewed."""

from collections.abc import Sequence

import polars as pl
from django.core.files import File as DjangoFile
from django.db import transaction

from monitoring.imports import staging
from monitoring.imports.preparing import Preparation
from monitoring.imports.preview import Preview
from monitoring.imports.staging import StagedImport
from monitoring.imports.verified import with_refusal_if_verified
from monitoring.imports.workbook.mapping import preview_of
from monitoring.imports.workbook.preparing import WorkbookPreparation
from monitoring.jobs.runner import Report
from monitoring.models import Import, Job
from monitoring.values.cell_text import inert_columns
from projects import evidence
from projects.access import Actor
from projects.definition import refusal
from projects.models import Project
from projects.services import locked, revising


def preview_job(job: Job, report: Report, *, number: str, storing_for: dict[str, int] | None = None) -> None:
    """Make an import's preview. If `storing_for` names an actor and nothing needs attention, store the import too."""
    if item := _open_import(job.project, number):
        preview = _renew(item, report)
        is_doubtful = preview.questions or preview.warnings or preview.rows.rejected or preview.looks_swapped
        if storing_for and not (is_doubtful or preview.refusal or preview.effect.is_nothing):
            import_job(job, report, number=number, actor=storing_for, reason="")


def import_job(job: Job, report: Report, *, number: str, actor: dict[str, int], reason: str) -> None:
    """Store an import.

    If the project has changed since the preview, read the files again. If the result then differs from the preview that
    the user agreed to, store nothing and raise `RefusedError`.
    """
    project, user = job.project, Actor.of_keys(**actor)
    with locked(actor=user, project=project):
        if not (item := _open_import(project, number)):
            return
        agreed, staged = preview_of(item).outcome(), StagedImport.load(item.folder, project)
        if staged is None and _renew(item, lambda share: report(share / 4)).outcome() == agreed:
            staged = StagedImport.load(item.folder, project)
        if staged:
            _store(item, staged, user, reason, report)
            return
    raise refusal("The project has changed since the preview, so nothing was stored. The preview is now up to date.")


def _open_import(project: Project, number: str) -> Import | None:
    """Return the import, or None if it was discarded or is already stored, as it may be when a job is run again."""
    return project.imports.filter(pk=number, change=None).first()


def _renew(item: Import, report: Report) -> Preview:
    """Read the files again, and save the preview, the staged import and the list of rejected rows."""
    _remove(item, staging.FILES)
    prepared = WorkbookPreparation(item, report) if item.is_workbook else Preparation(item, report)
    preview = prepared.preview
    if not item.folder.exists():  # it has been discarded meanwhile
        return preview
    if (problems := prepared.problems) is not None:
        _write_problems(item, problems)
    if staged := prepared.staged:
        staged.save(item.folder)
        preview = with_refusal_if_verified(item, preview, staged)
    item.preview = preview.model_dump(mode="json")
    Import.objects.filter(pk=item.pk, change=None).update(
        mapping=item.mapping, layout=item.layout, preview=item.preview
    )
    return preview


def _write_problems(item: Import, problems: pl.DataFrame) -> None:
    verdict = pl.when("skipped").then(pl.lit("skipped")).otherwise(pl.lit("rejected"))
    table = problems.select("file", "row", "column", verdict.alias("verdict"), "reason")
    inert_columns(table).write_csv(item.rejected_path, include_bom=True)


def _store(item: Import, staged: StagedImport, actor: Actor, reason: str, report: Report) -> None:
    uploads = [item.upload_path(index) for index in range(len(item.files))]
    for path, file in zip(uploads, item.files, strict=True):
        with path.open("rb") as content:
            evidence.adopt(actor=actor, project=item.project, name=file["name"], file=DjangoFile(content))
    with revising(actor=actor, project=item.project, summary=staged.outline.summary, reason=reason) as change:
        staged.write(change, lambda share: report(0.25 + 0.7 * share))
        Import.objects.filter(pk=item.pk).update(change=change)
    transaction.on_commit(lambda: _remove(item, [*staging.FILES, *(path.name for path in uploads)]))


def _remove(item: Import, names: Sequence[str]) -> None:
    for name in names:
        (item.folder / name).unlink(missing_ok=True)
