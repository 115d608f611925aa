"""The pages for importing files: the upload, its progress, the preview, and changing how the files are read."""

import time
from copy import deepcopy
from dataclasses import replace
from functools import cached_property
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, QueryDict
from django.shortcuts import get_object_or_404, redirect

from frontend.addresses import address
from frontend.banner import cautions_of, movement_of
from frontend.editing import ProjectView
from frontend.forms import imports as forms
from frontend.forms.workbook import WorkbookForm
from frontend.pages import posted
from frontend.shown.previews import STATES, ShownPreview
from frontend.shown.workbooks import shown_parts
from frontend.tables import Cell, Column, Table
from frontend.templatetags.wording import moment
from methodologies.common.inputs.fields import Location
from methodologies.project_file import Fault, RefusedError
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case, write_list, write_some
from monitoring.calculations.recalculation import pending_job
from monitoring.imports import services
from monitoring.imports.forecast import ensure_forecast
from monitoring.imports.kinds import ImportKind, kind_named, kinds_of
from monitoring.imports.plan import reliance_on
from monitoring.imports.reader.dates import SWAPPED
from monitoring.imports.reader.files import MAX_BYTES, MAX_ROWS, TOO_LARGE
from monitoring.imports.reader.mapping import amended
from monitoring.imports.templates import template
from monitoring.imports.workbook.mapping import WorkbookMapping, WorkbookPreview, parts_of, preview_of
from monitoring.imports.workbook.starter import starter_workbook
from monitoring.jobs import runner
from monitoring.models import Import, Job
from monitoring.values.spelling import whole_in

_SMALL_BYTES, _SECONDS_TO_WAIT = 2**20, 4
_PARTS: dict[str, type[forms.MappingForm]] = {
    "answers": forms.AnswersForm,
    "columns": forms.ColumnsForm,
    "names": forms.NamesForm,
    "add": forms.CreationForm,
    "leave-out": forms.LeaveOutForm,
}


class Imports(ProjectView):
    def get(self, request: HttpRequest) -> HttpResponse:
        definition, replaces = self.setting().definition, self._replaced()
        kinds = kinds_of(definition)
        form = forms.KindForm(kinds, request.GET.get("kind", ""), posted(request))
        if form.is_valid():
            try:
                files, mapping = request.FILES.getlist("files"), None
                kind = replaces.kind if replaces else form.cleaned_data["kind"] or Import.WORKBOOK
                if not replaces and kind in definition.methodology.inputs.asset_sections():
                    # Read as a workbook, a list of assets gets the routes or groups that it names.
                    kind, mapping = Import.WORKBOOK, WorkbookMapping(only=kind)
                item = services.start_import(
                    actor=self.actor, project=self.project, kind=kind, files=files, mapping=mapping, replaces=replaces
                )
            except RefusedError as refused:
                for fault in refused.faults:
                    form.add_error(None, fault.message if fault.place == "files" else str(fault))
            else:
                return _to_its_page(item)

        def named(item: Import) -> Cell:
            held = [part.kind for part in parts_of(item)] if item.is_workbook else [item.kind]
            what = sentence_case(write_list([kinds[key].plural for key in dict.fromkeys(held) if key in kinds]))
            return Cell(str(item), address(self.project, "import", item.pk), what)

        columns: list[Column[Import]] = [
            Column("files", "Files", named),
            Column(
                "who",
                "Uploaded",
                lambda item: Cell(str(item.user), note=moment(item.created_at)),
                minor=True,
                order="created_at",
            ),
            Column("state", "State", lambda item: Cell.of_state(STATES[item.state])),
        ]
        earlier = self.project.imports.with_states().select_related("user").order_by("-created_at")
        return self.page(
            "imports.html",
            tab="imports",
            form=form,
            replaces=replaces,
            kinds=kinds.values(),
            limits={"bytes": MAX_BYTES, "rows": MAX_ROWS, "message": TOO_LARGE},
            table=earlier.exists() and Table(request, "imports", "Imports", columns, earlier),
        )

    post = get

    def _replaced(self) -> Import | None:
        try:
            asked = self.request.GET.get("replaces")
            return get_object_or_404(self.project.imports, pk=UUID(asked)) if asked else None
        except ValueError:
            raise Http404 from None


class OfImport(ProjectView):
    """The base of the views of one import, whose id is in the URL. With `?sheet=2`, they are of a workbook's part."""

    @cached_property
    def whole(self) -> Import:
        return get_object_or_404(self.project.imports.with_states(), pk=self.kwargs["import_id"])

    @cached_property
    def sheet(self) -> int:
        """Return the number of the part that the page is about, from 1, or 0 if it is about the whole import."""
        number = whole_in(self.request.GET.get("sheet")) or 0
        parts = parts_of(self.whole) if self.whole.is_workbook else []
        return number if 0 < number <= len(parts) and parts[number - 1].preview else 0

    @property
    def item(self) -> Import:
        return parts_of(self.whole)[self.sheet - 1] if self.sheet else self.whole

    @cached_property
    def subject(self) -> forms.ImportContext:
        kind = ImportKind(services.drafted(self.whole), self.item.kind)
        return forms.ImportContext(self.setting(), kind, preview_of(self.item), self.request.GET.get("field", ""))

    def amend(self, mapping: Json) -> None:
        if self.sheet:
            whole = deepcopy(self.whole.mapping)
            whole["parts"][self.sheet - 1]["mapping"] = mapping
            mapping = whole
        services.amend_import(
            actor=self.actor, item=self.whole, mapping=services.parse_mapping(self.whole.kind, mapping)
        )

    def back(self) -> HttpResponse:
        return _to_its_page(self.whole)


class ImportPage(OfImport):
    def get(self, request: HttpRequest) -> HttpResponse:
        return self._show(None)

    def post(self, request: HttpRequest) -> HttpResponse:
        item, mapping = self.item, self.item.mapping or {}
        action, _, field = request.POST.get("action", "").partition(":")
        try:
            match action:
                case "discard":
                    services.discard_import(actor=self.actor, item=self.whole)
                    messages.info(request, f"{item} is discarded. Nothing from it was stored.")
                    return redirect("imports", self.project.pk)
                case "answer":
                    key = f"parts.{self.sheet - 1}.{field}" if self.sheet else field
                    services.answer_import(
                        actor=self.actor, item=self.whole, answers={key: request.POST.get("option", "")}
                    )
                case "swap" if not item.is_workbook:
                    self.amend(mapping | {"swap_days": True})
                case "skip" if field in mapping.get("fields", {}):
                    self.amend(amended(mapping, {"fields": {field: {"skip_others": True}}}))
                case "again":
                    self.amend(_without_answers_about_stored(mapping))
                case _ if item.is_workbook and item.state in (Import.State.READY, Import.State.NEEDS_ANSWER):
                    return self._update_or_store(is_to_store=action != "update")
                case _ if item.state == Import.State.READY and not self.sheet:  # it is not, after a first click
                    form = forms.StoreForm(self.subject.preview, request.POST)
                    if not form.is_valid():
                        return self._show(form)
                    services.store_import(actor=self.actor, item=item, reason=form.reason, **form.document())
        except RefusedError as refused:
            messages.error(request, refused.faults[0].message)
        return self.back()

    def _workbook_form(self, typed: QueryDict | None) -> WorkbookForm:
        subject = self.subject
        assert isinstance(subject.preview, WorkbookPreview)
        return WorkbookForm(subject.setting, subject.kind.definition, self.whole.mapping or {}, subject.preview, typed)

    def _update_or_store(self, *, is_to_store: bool) -> HttpResponse:
        """Apply a workbook's form. The import is stored only if that leaves the preview as the user has seen it."""
        form = self._workbook_form(self.request.POST)
        if not form.is_valid():
            return self._show(form)
        if form.changes_the_preview or not is_to_store or self.whole.state != Import.State.READY:
            self.amend(form.mapping())
            if is_to_store:
                messages.info(self.request, "Nothing is stored yet. The preview now has your changes: check it first.")
            return self.back()
        is_confirmed = bool(form.cleaned_data.get("without_rejected"))
        if self.subject.preview.rows.rejected and not is_confirmed:
            form.add_error("without_rejected", form.fields["without_rejected"].error_messages["required"])
            return self._show(form)
        services.store_import(actor=self.actor, item=self.whole, reason=form.reason, without_rejected=is_confirmed)
        return self.back()

    def _show(self, form: forms.StoreForm | None) -> HttpResponse:
        is_forecasting = not self.sheet and ensure_forecast(self.whole)
        vars(self).pop("subject", None)  # the cached context may hold the preview without its forecast
        item, state = self.item, self.whole.state
        is_newest = item.change and item.change.revision == self.project.revision
        calculating = pending_job(self.project) if is_newest else None
        job = item.job if state == Import.State.WORKING else calculating
        context: dict[str, Any] = {"job": job, "progress": job and runner.progress_of(job), "item": item}
        if state != Import.State.WORKING:
            preview = self.subject.preview
            context |= self._of_workbook(form) if item.is_workbook else self._of_one_kind(form)
            context |= {
                "is_forecasting": is_forecasting,
                "preview": preview,
                "is_open": self.may_edit and not item.change,
                "is_storable": state == Import.State.READY and not (self.sheet or preview.effect.is_nothing),
                "swapped": SWAPPED,
                "reliance": state == Import.State.STORED and reliance_on(item),
                "movement": item.change and movement_of(item.change),
                "cautions": list(cautions_of(item.change)) if item.change and is_newest else [],
                "failure": item.job.error if item.job and item.job.state == Job.State.FAILED else "",
            }
        template = "import_workbook.html" if item.is_workbook else "import.html"
        return self.page(template, tab="imports", state=STATES[state], kind=self.subject.kind, **context)

    def _of_one_kind(self, form: forms.StoreForm | None) -> dict[str, Any]:
        subject = self.subject
        shown = ShownPreview(self.request, self.item, subject, self.sheet)
        context = {
            "shown": shown,
            "answers": forms.AnswersForm(subject, {}),
            "form": form or forms.StoreForm(subject.preview),
        }
        if self.sheet:
            context |= {"whole": self.whole, "part_name": write_some([sheet.name for sheet in subject.preview.sheets])}
        return context | shown.tables()

    def _of_workbook(self, typed_form: forms.StoreForm | None) -> dict[str, Any]:
        subject, preview = self.subject, self.subject.preview
        assert isinstance(preview, WorkbookPreview)
        parts = shown_parts(self.request, self.whole, preview, subject.setting, subject.kind.definition)
        if self.whole.change:
            return {"parts": parts}
        form = typed_form if isinstance(typed_form, WorkbookForm) else self._workbook_form(None)
        for part, fields in zip(parts, form.parts, strict=True):
            part.fields = fields
        offers = [offer for offer in preview.offers if not offer.key.startswith("parts.")]
        return {"parts": parts, "form": form, "offers": offers, "warnings": preview.overlaps}


def _without_answers_about_stored(mapping: Json) -> Json:
    """Return the mapping without what it says about stored data, which may have changed, so that it is asked again."""
    if "parts" not in mapping:
        return amended(mapping, {"stored": None})  # type: ignore[no-any-return]
    parts = [part | {"mapping": _without_answers_about_stored(part.get("mapping", {}))} for part in mapping["parts"]]
    return mapping | {"parts": parts}


def _to_its_page(item: Import) -> HttpResponse:
    """Redirect to the import's page. For small files, first give its job a moment, which saves a page of progress."""
    deadline = time.monotonic() + (_SECONDS_TO_WAIT if item.size <= _SMALL_BYTES else 0)
    job = Job.objects.filter(pk=item.job_id, state__in=(Job.State.QUEUED, Job.State.RUNNING)) if item.job_id else None
    while job is not None and time.monotonic() < deadline and job.exists():
        time.sleep(0.05)
    return redirect("import", item.project_id, item.pk)


class AmendImport(OfImport):
    def get(self, request: HttpRequest) -> HttpResponse:
        self.actor.require_editing(self.project)
        part, item, subject = self.kwargs["part"], self.item, self.subject
        if part not in _PARTS:
            raise Http404
        fields: dict[str, Any] = {"names": subject.preview.labels, "add": subject.preview.unknown}
        is_closed = item.change or item.is_workbook or item.state == Import.State.WORKING
        if is_closed or subject.field not in fields.get(part, [""]):
            return self.back()
        if part == "columns" and subject.preview.columns and not subject.preview.sheet:
            self.amend(item.mapping or {})  # a preview of format 1 has no sheet, so the files are read again
            return redirect(request.path)
        form = _PARTS[part](subject, item.mapping or {}, posted(request))
        if form.is_valid():
            try:
                self.amend(form.mapping())
            except RefusedError as refused:
                within = ("parts", self.sheet - 1, "mapping")
                form.refuse([_located_within(within, fault) for fault in refused.faults])
            else:
                return self.back()
        need = form.own.needs(subject.setting) if isinstance(form, forms.CreationForm) else None
        need_url = need and address(self.project, "new-entry", need.section, next=request.get_full_path())
        return self.page("amend_import.html", tab="imports", item=item, form=form, need=need, need_url=need_url)

    post = get


def _located_within(prefix: Location, fault: Fault) -> Fault:
    """Return the fault of a workbook's mapping as one of its part's mapping, which is at `prefix`."""
    is_inside = tuple(fault.location[: len(prefix)]) == prefix
    return replace(fault, location=fault.location[len(prefix) :]) if is_inside else fault


class StarterWorkbook(ProjectView):
    def get(self, request: HttpRequest) -> HttpResponse:
        return starter_workbook(self.project)


class RejectedRows(OfImport):
    def get(self, request: HttpRequest) -> HttpResponseBase:
        return services.rejected_rows(self.whole)


class Template(ProjectView):
    def get(self, request: HttpRequest) -> HttpResponse:
        return template(kind_named(self.setting().definition, self.kwargs["kind"]))
