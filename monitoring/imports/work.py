"""The two jobs of an import: reading its files for a preview, and storing what was previewed."""

from collections.abc import Iterator, Sequence

import polars as pl
from django.core.files import File as DjangoFile
from django.db import transaction

from methodologies.project_file import RefusedError
from methodologies.trace.wording import write_day, write_some
from monitoring.imports import proposal, staging
from monitoring.imports.entry_plan import EntryPlan
from monitoring.imports.kinds import Kind
from monitoring.imports.plan import Plan
from monitoring.imports.preview import Preview, Question
from monitoring.imports.reader.files import File
from monitoring.imports.reader.mapping import Mapping
from monitoring.imports.reader.sheets import Sheet, columns_in, sheets_of
from monitoring.imports.reading_plan import ReadingPlan
from monitoring.imports.staging import Staged
from monitoring.imports.templates import EXAMPLE
from monitoring.inert import inert_columns
from monitoring.jobs import Report
from monitoring.models import Import, Job
from projects import evidence
from projects.access import Actor
from projects.definition import Definition, refusal
from projects.models import Project
from projects.services import locked, revising


def preview_job(job: Job, report: Report, *, number: str, storing_for: dict[str, int] | None = None) -> None:
    """With an actor to store it for, it goes straight on if there is nothing to look at."""
    if item := _open_import(job.project, number):
        preview = _renew(item, report)
        is_doubtful = preview.questions or preview.warnings or preview.rows.rejected or preview.looks_swapped
        if storing_for and not (is_doubtful or preview.refusal or preview.effect.is_nothing):
            import_job(job, report, number=number, actor=storing_for, reason="")


def import_job(job: Job, report: Report, *, number: str, actor: dict[str, int], reason: str) -> None:
    """If the project has changed since the preview, the files are read again, and must still give the same."""
    project, user = job.project, Actor.of_keys(**actor)
    with locked(actor=user, project=project):
        if not (item := _open_import(project, number)):
            return
        agreed, staged = Preview.model_validate(item.preview).outcome(), Staged.load(item.folder, project)
        if staged is None and _renew(item, lambda share: report(share / 4)).outcome() == agreed:
            staged = Staged.load(item.folder, project)
        if staged:
            _store(item, staged, user, reason, report)
            return
    raise refusal("The project has changed since the preview, so nothing was stored. The preview is now up to date.")


def _open_import(project: Project, number: str) -> Import | None:
    """None if it has been discarded, or stored by an earlier attempt."""
    return project.imports.filter(pk=number, change=None).first()


def _prepare(item: Import, report: Report) -> tuple[Preview, Plan | None]:
    kind = Kind(Definition.of(item.project), item.kind)
    files = [File(file["name"], item.upload_path(at), file["sha256"]) for at, file in enumerate(item.files)]
    mapping, seen = Mapping.model_validate(item.mapping or {}), {}
    notes: list[str] = []
    try:
        sheets = sheets_of(files, mapping)
        report(0.3)
        sheet, item.layout = proposal.main_sheet(sheets), proposal.layout_of(sheets)
        samples = {name: list(dict.fromkeys(filter(None, cells)))[:3] for name, cells in sheet.sample().items()}
        seen = {"columns": samples, "months": sheet.months}
        if not mapping.fields:
            mapping, notes = _first_mapping(item, kind, sheets, mapping)
        if questions := list(_gaps(kind, mapping)):
            return Preview(questions=questions, **seen), None
        plan = (EntryPlan if kind.model else ReadingPlan)(item, kind, mapping, sheets)
    except RefusedError as refused:
        return Preview(refusal=" ".join(map(str, refused.faults[:5])), **seen), None
    report(0.8)
    if any(sheet.starts_with(EXAMPLE) for sheet in sheets):
        plan.read.rows.warnings.append(
            "The template's made-up rows seem to be still there. Replace them with your own."
        )
    read = {*columns_in(mapping), *sheet.months}
    unread = [name for name, cells in samples.items() if cells and name not in read]
    if doubted := [f"“{name}”" for name in unread if name in mapping.doubted]:
        text = f"The values in {write_some(doubted, 8)} are not read. If the project needs them, change the columns."
        plan.read.rows.warnings.append(text)
    preview = plan.preview()
    return preview.model_copy(update={**seen, "unread": unread, "notes": notes + preview.notes}), plan


def _first_mapping(item: Import, kind: Kind, sheets: Sequence[Sheet], stated: Mapping) -> tuple[Mapping, list[str]]:
    mapping, notes = proposal.propose(sheets, kind), []
    alike = item.project.imports.filter(kind=item.kind, layout=item.layout, change__isnull=False)
    if earlier := next((each for each in alike.order_by("-change") if each.state == Import.State.STORED), None):
        mapping = proposal.reused(
            Mapping.model_validate(earlier.mapping), Preview.model_validate(earlier.preview), mapping
        )
        notes = [f"The columns and names are read as they were in {earlier}, of {write_day(earlier.created_at)}."]
    item.mapping = mapping.model_dump(exclude_defaults=True) | stated.model_dump(exclude_defaults=True)
    return Mapping.model_validate(item.mapping), notes


def _gaps(kind: Kind, mapping: Mapping) -> Iterator[Question]:
    """What a mapping must say before any row can be read."""
    picked = {key for key, pick in mapping.fields.items() if pick.column or pick.value}
    by_month = mapping.amounts and not any(amount.column for amount in mapping.amounts)
    for key, target in kind.targets.items():
        if target.is_asked_for and key not in picked and not (key == "date" and by_month):
            yield Question(key=f"fields.{key}", text=f"Where is “{target.label}”?", options={})
    if not (kind.model or mapping.amounts):
        yield Question(
            key="amounts",
            text="Which columns have the values? None is clearly the one, or several might be.",
            options={},
        )
    for at, amount in enumerate(mapping.amounts):
        if not (amount.of or "of" in picked):
            text = f"What is measured in “{amount.column or 'the months'}”?"
            yield Question(key=f"amounts.{at}.of", text=text, options=kind.amount_options)


def _renew(item: Import, report: Report) -> Preview:
    """Read the files, and keep the preview with all that goes with it."""
    _remove(item, staging.FILES)
    preview, plan = _prepare(item, report)
    if not item.folder.exists():  # it has been discarded meanwhile
        return preview
    if plan:
        _write_problems(item, plan.read.rows.problems())
        plan.staged().save(item.folder)
    item.preview = preview.model_dump(mode="json")
    Import.objects.filter(pk=item.pk, change=None).update(
        mapping=item.mapping, layout=item.layout, preview=item.preview
    )
    return preview


def _write_problems(item: Import, problems: pl.DataFrame) -> None:
    verdict = pl.when("skipped").then(pl.lit("skipped")).otherwise(pl.lit("rejected"))
    table = problems.select("file", "row", "column", verdict.alias("verdict"), "reason")
    inert_columns(table).write_csv(item.rejected_path, include_bom=True)


def _store(item: Import, staged: Staged, actor: Actor, reason: str, report: Report) -> None:
    uploads = [item.upload_path(at) for at in range(len(item.files))]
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
