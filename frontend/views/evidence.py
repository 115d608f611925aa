"""The page of a project's evidence files, which shows what each file supports."""

from collections import defaultdict
from dataclasses import dataclass

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.template.defaultfilters import filesizeformat

from frontend.addresses import address
from frontend.editing import ProjectView
from frontend.forms.entries.base import ProjectContext
from frontend.shown.states import StatusBadge
from frontend.tables import Cell, Column, Table
from frontend.templatetags.wording import moment
from methodologies.project_file import RefusedError
from methodologies.trace.wording import sentence_case, write_count
from monitoring.models import Reading
from projects import evidence
from projects.models import EvidenceFile


@dataclass(frozen=True)
class _Use:
    name: str
    title: str
    url: str


@dataclass(frozen=True)
class _Row:
    sha256: str
    file: EvidenceFile | None  # None where a project file named it, and it has not been uploaded here
    uses: list[_Use]


class Evidence(ProjectView):
    def get(self, request: HttpRequest) -> HttpResponse:
        uses = self._uses(self.setting())
        files = {
            file.sha256: file for file in self.project.evidence_files.select_related("uploaded_by").order_by("-pk")
        }
        rows = [_Row(sha256, files.get(sha256), uses.get(sha256, [])) for sha256 in dict.fromkeys([*files, *uses])]
        columns: list[Column[_Row]] = [
            Column("file", "File", self._file),
            Column("supports", "Supports", _supports),
            Column("uploaded", "Uploaded", _uploaded, minor=True),
        ]
        return self.page(
            "evidence.html",
            tab="evidence",
            table=rows and Table(request, "evidence", "Evidence", columns, rows),
            missing=sum(row.file is None for row in rows),
            kinds=evidence.KINDS,
            accept=",".join(evidence.SUFFIXES),
        )

    def post(self, request: HttpRequest) -> HttpResponse:
        files, stored = request.FILES.getlist("files"), 0
        for file in files:
            try:
                evidence.upload(actor=self.actor, project=self.project, file=file)
                stored += 1
            except RefusedError as refused:
                messages.error(request, refused.faults[0].message)
        if stored:
            messages.success(
                request,
                f"{write_count(stored, 'file')} uploaded. Any form can now attach {'it' if stored == 1 else 'them'}.",
            )
        elif not files:
            messages.error(request, "Choose at least one file.")
        return redirect("evidence", self.project.pk)

    def _file(self, row: _Row) -> Cell:
        if row.file is None:
            return Cell(row.uses[0].name, note=f"SHA-256 {row.sha256[:16]}…")
        note = f"{filesizeformat(row.file.size)} · SHA-256 {row.sha256[:16]}…"
        return Cell(row.file.name, address(self.project, "evidence-file", row.sha256), note)

    def _uses(self, setting: ProjectContext) -> dict[str, list[_Use]]:
        uses: defaultdict[str, list[_Use]] = defaultdict(list)
        definition = setting.definition
        for section, pk in definition.places:
            data = definition.entries[section][pk]
            for _, file in evidence.attachments_in(data):
                title = sentence_case(definition.model(section).title_of(data))
                uses[file["sha256"]].append(_Use(file["name"], title, address(self.project, "entry", section, pk)))
        for reading in Reading.objects.with_evidence(self.project, self.project.revision).select_related("stream"):
            for file in reading.evidence:
                uses[file["sha256"]].append(
                    _Use(file["name"], f"The reading {reading}", address(self.project, "reading", reading.number))
                )
        for item in self.project.imports.filter(change__isnull=False).only("files", "project"):
            for file in item.files:
                uses[file["sha256"]].insert(
                    0, _Use(file["name"], "An import", address(self.project, "import", item.pk))
                )
        return uses


def _supports(row: _Row) -> Cell:
    if not row.uses:
        return Cell("Nothing at present")
    others = {use.url for use in row.uses} - {row.uses[0].url}
    return Cell(row.uses[0].title, row.uses[0].url, f"and {len(others):,} more" if others else "")


def _uploaded(row: _Row) -> Cell:
    if row.file is None:
        return Cell.of_state(StatusBadge("Not here", "error"))
    return Cell(str(row.file.uploaded_by), note=moment(row.file.uploaded_at), value=row.file.uploaded_at.isoformat())


class Download(ProjectView):
    def get(self, request: HttpRequest) -> HttpResponseBase:
        return evidence.download(self.project, self.kwargs["sha256"])
