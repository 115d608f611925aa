"""The pages for importing files: the upload, its progress, the preview, and changing how the files are read."""

from functools import cached_property
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect

from frontend.addresses import address
from frontend.banner import movement_of
from frontend.editing import ProjectView
from frontend.forms import imports as forms
from frontend.pages import posted
from frontend.shown.previews import STATES, ShownPreview
from frontend.tables import Cell, Column, Table
from frontend.templatetags.wording import moment
from methodologies.project_file import RefusedError
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case
from monitoring.calculations.recalculation import pending_job
from monitoring.imports import services
from monitoring.imports.forecast import ensure_forecast
from monitoring.imports.kinds import READINGS, ImportKind, kind_named, kinds_of
from monitoring.imports.plan import reliance_on
from monitoring.imports.preview import Preview
from monitoring.imports.reader.dates import SWAPPED
from monitoring.imports.reader.files import MAX_BYTES, MAX_ROWS, TOO_LARGE
from monitoring.imports.reader.mapping import Mapping
from monitoring.imports.templates import template
from monitoring.jobs import runner
from monitoring.models import Import, Job
from projects.api.base import parse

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
        offered = {replaces.kind: ImportKind(definition, replaces.kind)} if replaces else kinds
        form = forms.KindForm(
            offered, replaces.kind if replaces else request.GET.get("kind", READINGS), posted(request)
        )
        if form.is_valid():
            try:
                files, kind = request.FILES.getlist("files"), form.cleaned_data["kind"]
                item = services.start_import(
                    actor=self.actor, project=self.project, kind=kind, files=files, replaces=replaces
                )
            except RefusedError as refused:
                for fault in refused.faults:
                    form.add_error(None, fault.message if fault.place == "files" else str(fault))
            else:
                return redirect("import", self.project.pk, item.pk)

        def named(item: Import) -> Cell:
            what = sentence_case(ImportKind(definition, item.kind).plural)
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
    """The base of the views of one import, whose id is in the URL."""

    @cached_property
    def item(self) -> Import:
        return get_object_or_404(self.project.imports.with_states(), pk=self.kwargs["import_id"])

    @cached_property
    def subject(self) -> forms.ImportContext:
        setting, preview = self.setting(), Preview.model_validate(self.item.preview or {})
        return forms.ImportContext(
            setting, ImportKind(setting.definition, self.item.kind), preview, self.request.GET.get("field", "")
        )

    def amend(self, mapping: Json) -> None:
        services.amend_import(actor=self.actor, item=self.item, mapping=parse(Mapping, mapping))

    def back(self) -> HttpResponse:
        return redirect("import", self.project.pk, self.item.pk)


class ImportPage(OfImport):
    def get(self, request: HttpRequest) -> HttpResponse:
        return self._show(forms.StoreForm(self.subject.preview))

    def post(self, request: HttpRequest) -> HttpResponse:
        item, mapping, (action, _, field) = (
            self.item,
            self.item.mapping or {},
            request.POST.get("action", "").partition(":"),
        )
        try:
            match action:
                case "discard":
                    services.discard_import(actor=self.actor, item=item)
                    messages.info(request, f"{item} is discarded. Nothing of it was stored.")
                    return redirect("imports", self.project.pk)
                case "answer":
                    services.answer_import(actor=self.actor, item=item, answers={field: request.POST.get("option", "")})
                case "swap":
                    self.amend(mapping | {"swap_days": True})
                case "skip" if field in mapping.get("fields", {}):
                    self.amend(
                        mapping
                        | {"fields": mapping["fields"] | {field: mapping["fields"][field] | {"skip_others": True}}}
                    )
                case "again":
                    self.amend(mapping | {"stored": None})
                case _ if item.state == Import.State.READY:  # after a first click, the import is no longer ready
                    form = forms.StoreForm(self.subject.preview, request.POST)
                    if not form.is_valid():
                        return self._show(form)
                    services.store_import(actor=self.actor, item=item, reason=form.reason, **form.document())
        except RefusedError as refused:
            messages.error(request, refused.faults[0].message)
        return self.back()

    def _show(self, form: forms.StoreForm) -> HttpResponse:
        is_forecasting = ensure_forecast(self.item)
        vars(self).pop("subject", None)  # the cached context may hold the preview without its forecast
        item, subject = self.item, self.subject
        shown, state = ShownPreview(self.request, item, subject), item.state
        calculating = (
            pending_job(self.project) if item.change and item.change.revision == self.project.revision else None
        )
        job = item.job if state == Import.State.WORKING else calculating
        context: dict[str, Any] = {
            "job": job,
            "progress": job and runner.progress_of(job),
            "item": item,
            "kind": subject.kind,
        }
        if state != Import.State.WORKING:
            context |= shown.tables()
            context |= {
                "shown": shown,
                "is_forecasting": is_forecasting,
                "preview": subject.preview,
                "is_open": self.may_edit and not item.change,
                "answers": forms.AnswersForm(subject, {}),
                "form": form,
                "swapped": SWAPPED,
                "reliance": item.state == Import.State.STORED and reliance_on(item),
                "movement": item.change and movement_of(item.change),
                "failure": item.job.error if item.job and item.job.state == Job.State.FAILED else "",
            }
        return self.page("import.html", tab="imports", state=STATES[state], **context)


class AmendImport(OfImport):
    def get(self, request: HttpRequest) -> HttpResponse:
        self.actor.require_editing(self.project)
        part, subject = self.kwargs["part"], self.subject
        if part not in _PARTS:
            raise Http404
        fields: dict[str, Any] = {"names": subject.preview.labels, "add": subject.preview.unknown}
        if self.item.change or self.item.state == Import.State.WORKING or subject.field not in fields.get(part, [""]):
            return self.back()
        if part == "columns" and subject.preview.columns and not subject.preview.sheet:
            self.amend(self.item.mapping or {})  # a preview of format 1 has no sheet, so the files are read again
            return redirect(request.path)
        form = _PARTS[part](subject, self.item.mapping or {}, posted(request))
        if form.is_valid():
            try:
                self.amend(form.mapping())
            except RefusedError as refused:
                form.refuse(refused.faults)
            else:
                return self.back()
        need = form.own.needs(subject.setting) if isinstance(form, forms.CreationForm) else None
        need_url = need and address(self.project, "new-entry", need.section, next=request.get_full_path())
        return self.page("amend_import.html", tab="imports", item=self.item, form=form, need=need, need_url=need_url)

    post = get


class RejectedRows(OfImport):
    def get(self, request: HttpRequest) -> HttpResponseBase:
        return services.rejected_rows(self.item)


class Template(ProjectView):
    def get(self, request: HttpRequest) -> HttpResponse:
        return template(kind_named(self.setting().definition, self.kwargs["kind"]))
