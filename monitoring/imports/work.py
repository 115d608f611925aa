"""The two jobs of an import: reading its files for a preview, and storing what was previewed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import polars as pl
from django.core.files import File as DjangoFile
from django.db import transaction

from methodologies.project_file import RefusedError
from methodologies.trace.wording import write_day
from monitoring.imports import proposal
from monitoring.imports.entry_plan import EntryPlan
from monitoring.imports.kinds import Kind
from monitoring.imports.plan import Plan
from monitoring.imports.preview import Preview, Question
from monitoring.imports.reader.files import File
from monitoring.imports.reader.mapping import Mapping
from monitoring.imports.reader.sheets import Sheet, sheets_of
from monitoring.imports.reading_plan import ReadingPlan
from monitoring.imports.templates import EXAMPLE
from monitoring.jobs import Report
from monitoring.models import Import, Job
from projects import evidence
from projects.access import Actor
from projects.definition import Definition, refusal
from projects.models import Project
from projects.services import locked, revising


@dataclass(frozen=True)
class Prepared:
    revision: int
    preview: Preview
    plan: Plan | None = None


def preview_job(job: Job, report: Report, *, number: str, storing_for: dict[str, int] | None = None) -> None:
    """With an actor to store it for, it goes straight on if there is nothing to look at."""
    if item := _open_import(job.project, number):
        prepared = _prepare(item, report)
        _keep(item, prepared)
        preview = prepared.preview
        is_doubtful = preview.refusal or preview.questions or preview.rows.rejected or preview.looks_swapped
        if storing_for and not (is_doubtful or preview.effect.is_nothing):
            _store(item, prepared, Actor.of_keys(**storing_for), "", report)


def import_job(job: Job, report: Report, *, number: str, actor: dict[str, int], reason: str) -> None:
    if item := _open_import(job.project, number):
        _store(item, _prepare(item, lambda share: report(share / 2)), Actor.of_keys(**actor), reason, report)


def _open_import(project: Project, number: str) -> Import | None:
    """None if it has been discarded, or stored by an earlier attempt."""
    return project.imports.filter(pk=number, change=None).first()


def _prepare(item: Import, report: Report) -> Prepared:
    project = item.project
    revision, kind = project.revision, Kind(Definition.of(project), item.kind)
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
            return Prepared(revision, Preview(questions=questions, **seen))
        plan = (EntryPlan if kind.model else ReadingPlan)(item, kind, mapping, sheets)
    except RefusedError as refused:
        return Prepared(revision, Preview(refusal=" ".join(map(str, refused.faults[:5])), **seen))
    report(0.8)
    if any(sheet.starts_with(EXAMPLE) for sheet in sheets):
        notes.append("The template's made-up rows seem to be still there. Replace them with your own.")
    preview = plan.preview()
    return Prepared(revision, preview.model_copy(update={**seen, "notes": notes + preview.notes}), plan)


def _first_mapping(item: Import, kind: Kind, sheets: Sequence[Sheet], stated: Mapping) -> tuple[Mapping, list[str]]:
    mapping, notes = proposal.propose(sheets, kind), []
    alike = item.project.imports.filter(kind=item.kind, layout=item.layout, change__isnull=False)
    if earlier := next((each for each in alike.order_by("-change") if each.state == Import.State.STORED), None):
        habits = Preview.model_validate(earlier.preview).habits
        mapping = proposal.reused(Mapping.model_validate(earlier.mapping), habits, mapping)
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
        yield Question(key="amounts", text="Which columns have the values?", options={})
    for at, amount in enumerate(mapping.amounts):
        if not (amount.of or "of" in picked):
            text = f"What is measured in “{amount.column or 'the months'}”?"
            yield Question(key=f"amounts.{at}.of", text=text, options=kind.amount_options)


def _keep(item: Import, prepared: Prepared) -> None:
    item.preview = prepared.preview.model_dump(mode="json")
    if prepared.plan:
        _write_problems(item, prepared.plan.read.rows.problems())
    Import.objects.filter(pk=item.pk, change=None).update(
        mapping=item.mapping, layout=item.layout, preview=item.preview
    )


def _write_problems(item: Import, problems: pl.DataFrame) -> None:
    verdict = pl.when("skipped").then(pl.lit("skipped")).otherwise(pl.lit("rejected"))
    table = problems.select("file", "row", "column", verdict.alias("verdict"), "reason")
    inert = pl.col(pl.String).str.replace(r"^(\s*[=+\-@])", "'$1")
    table.with_columns(inert).write_csv(item.rejected_path, include_bom=True)


def _store(item: Import, prepared: Prepared, actor: Actor, reason: str, report: Report) -> None:
    """The files are read before the project is locked, and again only if it has changed in that time."""
    project, agreed = item.project, Preview.model_validate(item.preview).outcome()
    with locked(actor=actor, project=project):
        if not _open_import(project, str(item.pk)):
            return
        if project.revision != prepared.revision:
            prepared = _prepare(item, lambda share: None)
        if (plan := prepared.plan) and prepared.preview.outcome() == agreed:
            for at, file in enumerate(item.files):
                with item.upload_path(at).open("rb") as content:
                    evidence.adopt(actor=actor, project=project, name=file["name"], file=DjangoFile(content))
            transaction.on_commit(lambda: _remove_uploads(item))
            with revising(actor=actor, project=project, summary=plan.summary, reason=reason) as change:
                plan.write(change, lambda share: report(0.5 + share * 0.4))
                Import.objects.filter(pk=item.pk).update(change=change)
            return
    _keep(item, prepared)
    raise refusal("The project has changed since the preview, so nothing was stored. The preview is now up to date.")


def _remove_uploads(item: Import) -> None:
    for at in range(len(item.files)):
        item.upload_path(at).unlink(missing_ok=True)
