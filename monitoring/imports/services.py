"""The services that start, amend, store and discard imports. The pages and the API both call them."""

import hashlib
import shutil
from collections.abc import Iterator, Sequence
from collections.abc import Mapping as Lookup
from contextlib import contextmanager

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.http import FileResponse, Http404
from django.shortcuts import get_object_or_404

from methodologies.common.inputs.fields import Location
from methodologies.common.inputs.readings import Measure
from methodologies.project_file import Fault, RefusedError
from methodologies.project_file.faults import fault_at, first_faults
from methodologies.trace.document import Json
from methodologies.trace.wording import write_count, write_list
from monitoring.imports.kinds import ImportKind, kinds_of
from monitoring.imports.preview import Preview
from monitoring.imports.reader.files import MAX_BYTES, TOO_LARGE, File, identity_of, require_within_limits
from monitoring.imports.reader.mapping import Mapping
from monitoring.imports.reader.units import unit_named
from monitoring.imports.staging import StagedImport
from monitoring.imports.workbook.mapping import SKIPPED, UNKNOWN, WorkbookMapping, preview_of
from monitoring.imports.workbook.usual_inputs import askable_inputs
from monitoring.jobs import runner
from monitoring.models import Import, Job
from projects.access import Actor
from projects.api.base import parse
from projects.definition import Definition, inputs_of, refusal, sections_of
from projects.evidence import plain_name, writing_files
from projects.models import Project
from projects.services import locked


def start_import(
    *,
    actor: Actor,
    project: Project,
    kind: str,
    files: Sequence["UploadedFile[bytes]"],
    mapping: Mapping | WorkbookMapping | None = None,
    replaces: Import | None = None,
    store: bool = False,
) -> Import:
    """Save the uploaded files as a new import and start its preview job, or raise `RefusedError`.

    `kind` is `Import.WORKBOOK` for sheets that may each hold something else, and `mapping` is then a workbook's.
    With `store`, the import is stored at once, unless its preview has a question, a warning or a rejected row.
    """
    actor.require_editing(project)
    plurals = {key: one.plural for key, one in kinds_of(Definition.of(project)).items()}
    kinds = plurals | {Import.WORKBOOK: "a workbook"}
    if kind not in kinds:
        raise RefusedError([Fault("kind", f"Must be {write_list(list(kinds), 'or')}.")])
    if not files:
        raise RefusedError([Fault("files", "Choose at least one file.")])
    if sum(file.size or 0 for file in files) > MAX_BYTES:
        raise RefusedError([Fault("files", TOO_LARGE)])
    if replaces and (replaces.kind != kind or replaces.state != Import.State.STORED):
        raise RefusedError([Fault("replaces", f"Must be an import of {kinds[kind]} that is stored.")])
    item = Import(project=project, kind=kind, user=actor.user, replaces=replaces)
    item.mapping = mapping and _checked(item, mapping)
    try:
        item.files = _saved(item, files)
        with transaction.atomic():
            item.save()
            _start_job(item, Job.Kind.PREVIEW, storing_for=actor.keys if store else None)
    except BaseException:
        shutil.rmtree(item.folder, ignore_errors=True)
        raise
    return item


@writing_files()
def _saved(item: Import, uploads: Sequence["UploadedFile[bytes]"]) -> list[Json]:
    """Write the uploads to the import's folder and return their names, hashes and sizes. A duplicate is kept once."""
    item.folder.mkdir(parents=True)
    saved: dict[str, Json] = {}
    for upload in uploads:
        path, digest, name = item.upload_path(len(saved)), hashlib.sha256(), plain_name(upload.name)
        with path.open("wb") as copy:
            for chunk in upload.chunks():
                digest.update(chunk)
                copy.write(chunk)
        require_within_limits(File(name, path))
        if (identity := identity_of(name, digest.hexdigest())) in saved:
            path.unlink()
        saved.setdefault(identity, {"name": name, "sha256": digest.hexdigest(), "size": upload.size})
    return list(saved.values())


def parse_mapping(kind: str, stated: object) -> Mapping | WorkbookMapping:
    """Return the mapping for an import of that kind from its JSON, or raise `RefusedError`."""
    return parse(WorkbookMapping, stated) if kind == Import.WORKBOOK else parse(Mapping, stated)


def _checked(item: Import, mapping: Mapping | WorkbookMapping) -> Json:
    """Return the mapping as it is stored, or raise `RefusedError` if it names what the project does not have."""
    if isinstance(mapping, WorkbookMapping):
        # The proposed mapping may name a fuel that the import adds, which is unknown while the preview is out of date.
        definition, proposed = drafted(item), WorkbookMapping.model_validate(item.mapping or {})
        known = _faults_of_workbook(definition, proposed)
        faults = {at: why for at, why in _faults_of_workbook(definition, mapping).items() if not known.get(at)}
    else:
        faults = _faults_of(ImportKind(Definition.of(item.project), item.kind), mapping)
    if faults:
        raise RefusedError(first_faults(fault_at(location, message, None) for location, message in faults.items()))
    return mapping.model_dump(mode="json", exclude_defaults=True)


def drafted(item: Import) -> Definition:
    """Return the project's entries with those that an open workbook would add, to which its parts may refer."""
    definition = Definition.of(item.project)
    outline = StagedImport.current_outline(item.folder, item.project) if item.is_workbook else None
    return outline.applied_to(definition) if outline else definition


def _faults_of_workbook(definition: Definition, mapping: WorkbookMapping) -> dict[Location, str]:
    kinds, sections = kinds_of(definition), sections_of(definition.methodology)
    faults: dict[Location, str] = {}
    if mapping.only and mapping.only not in kinds:
        faults[("only",)] = f"Must be {write_list(list(kinds), 'or')}."
    seen: set[int] = set()
    for index, part in enumerate(mapping.parts):
        if part.kind in kinds:
            own = _faults_of(kinds[part.kind], part.mapping)
            faults |= {("parts", index, "mapping", *location): message for location, message in own.items()}
        elif part.kind not in (SKIPPED, UNKNOWN):
            faults["parts", index, "kind"] = f"Must be {write_list([*kinds, SKIPPED], 'or')}."
        if seen.intersection(part.sheets) or len(set(part.sheets)) < len(part.sheets):
            faults["parts", index, "sheets"] = "A sheet would be read twice."
        seen.update(part.sheets)
    for section, by_id in mapping.values.items():
        if section not in sections or section not in kinds:
            faults["values", section] = "This is not a section that can be imported."
            continue
        keys = list(askable_inputs(inputs_of(definition.methodology, sections[section])))
        unknown = ((record_id, key) for record_id, values in by_id.items() for key in values if key not in keys)
        faults |= {("values", section, *place): f"Must be {write_list(keys, 'or')}." for place in unknown}
    return faults


def _faults_of(kind: ImportKind, mapping: Mapping) -> dict[Location, str]:
    targets = kind.targets
    keys = list(kind.targets_with_units)
    faults: dict[Location, str] = {
        ("fields", key): f"This is not a field. Use {write_list(keys, 'or')}."
        for key in mapping.fields
        if key not in keys
    }
    units = {("fields", key, "unit"): pick.unit for key, pick in mapping.fields.items()}
    for index, amount in enumerate(mapping.amounts):
        units["amounts", index, "unit"] = amount.unit  # type: ignore[index]
        if kind.model:
            faults[("amounts",)] = "Only readings have these."
        elif amount.of and amount.of not in targets["of"].options:
            faults["amounts", index, "of"] = f"Must be {write_list(list(targets['of'].options), 'or')}."
        elif amount.product and ("product" not in targets or amount.of not in (None, Measure.OUTPUT)):
            faults["amounts", index, "product"] = "Only output has a product."
        elif amount.column in [earlier.column for earlier in mapping.amounts[:index]]:
            faults["amounts", index, "column"] = "This column would be read twice."
    for location, text in units.items():
        try:
            _ = text and unit_named(text)
        except ValueError as reason:
            faults[location] = f"{reason}."
    return faults


def _start_job(item: Import, kind: Job.Kind, **arguments: object) -> None:
    item.job = runner.start(item.project, kind, uploaded_bytes=item.size, number=str(item.pk), **arguments)
    item.save(update_fields=["job"])


@contextmanager
def _opened(actor: Actor, item: Import) -> Iterator[None]:
    with locked(actor=actor, project=item.project):
        get_object_or_404(Import.objects.only("pk"), pk=item.pk)
        item.refresh_from_db(fields=["mapping", "preview", "job", "change"])
        if item.change:
            raise refusal("This import is stored already. It can be undone, or replaced by another.")
        yield


def _require_idle(item: Import) -> None:
    if item.state == Import.State.WORKING:
        raise refusal("This import is still being worked on. Wait for its job to end.")


def amend_import(*, actor: Actor, item: Import, mapping: Mapping | WorkbookMapping) -> None:
    """Replace the import's mapping and read its files again. For a mapping with no fields, new ones are guessed."""
    with _opened(actor, item):
        _require_idle(item)
        item.mapping, item.preview = _checked(item, mapping), None
        item.save(update_fields=["mapping", "preview"])
        _start_job(item, Job.Kind.PREVIEW)


def answer_import(*, actor: Actor, item: Import, answers: Lookup[str, str]) -> None:
    """Apply `answers`, such as `{"dates": "dmy"}`, to the import's mapping, and read its files again."""
    preview, mapping = preview_of(item), item.mapping or {}
    asked = {question.key: question for question in (*preview.offers, *preview.questions) if question.options}
    faults = {key: "The preview has no such question with options." for key in answers if key not in asked}
    for key in (key for key in answers if key in asked and answers[key] not in asked[key].options):
        faults[key] = f"Must be {write_list(list(asked[key].options), 'or')}."
    if faults:
        raise RefusedError(first_faults(Fault(key, message) for key, message in faults.items()))
    amend_import(actor=actor, item=item, mapping=parse_mapping(item.kind, preview.answered(mapping, answers)))


def store_import(*, actor: Actor, item: Import, without_rejected: bool = False, reason: str = "") -> None:
    """Start the job that stores everything that the preview accepts, in one revision or not at all."""
    with _opened(actor, item):
        _require_idle(item)
        preview = Preview.model_validate(item.preview or {})
        if item.state != Import.State.READY:
            raise refusal(preview.refusal or "This import has questions that are not answered yet.")
        if preview.effect.is_nothing:
            raise refusal("There is nothing new in these files.")
        if preview.rows.rejected and not without_rejected:
            rejected = write_count(preview.rows.rejected, "row is", "rows are")
            raise RefusedError(
                [fault_at(("without_rejected",), f"{rejected} rejected. Confirm this, or fix the file.", None)]
            )
        _start_job(item, Job.Kind.IMPORT, actor=actor.keys, reason=reason)


def discard_import(*, actor: Actor, item: Import) -> None:
    with _opened(actor, item):
        folder = item.folder
        item.delete()
        transaction.on_commit(lambda: shutil.rmtree(folder, ignore_errors=True))


def rejected_rows(item: Import) -> FileResponse:
    """Return a CSV download of every row that was rejected or skipped, with its reason."""
    if not (item.preview and item.preview["rows"]["read"] and item.rejected_path.exists()):
        raise Http404
    return FileResponse(item.rejected_path.open("rb"), as_attachment=True, filename="rejected-rows.csv")
