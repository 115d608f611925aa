"""The page that searches a project for a record or a file."""

from dataclasses import dataclass
from datetime import datetime

from django.http import HttpRequest, HttpResponse
from django.template.defaultfilters import filesizeformat

from frontend.addresses import address
from frontend.editing import ProjectView
from frontend.tables import Cell, Column, Table
from frontend.templatetags.wording import moment
from methodologies.trace.wording import sentence_case, write_list
from projects.search import Closeness, FoundRecord, Query, find_records

LONGEST_QUERY = 200  # no id, name or file name is longer


@dataclass(frozen=True)
class _FoundFile:
    closeness: Closeness
    name: str
    url: str
    size: int | None
    kind: str
    uploaded_at: datetime


class Search(ProjectView):
    def get(self, request: HttpRequest) -> HttpResponse:
        typed = request.GET.get("q", "").replace("\0", "").strip()[:LONGEST_QUERY]
        query = Query(typed)
        records = find_records(self.project, query) if query else []
        files = self._files(query) if query else []
        return self.page(
            "search.html",
            search_query=typed,
            is_searched=bool(query),
            count=len(records) + len(files),
            records=records and Table(request, "records", "Entries", self._record_columns(records), records),
            files=files and Table(request, "files", "Files", _FILE_COLUMNS, files),
        )

    def _record_columns(self, records: list[FoundRecord]) -> list[Column[FoundRecord]]:
        columns: list[Column[FoundRecord]] = [
            Column("id", "Id", self._id),
            Column("kind", "Kind", lambda record: Cell(sentence_case(record.model.noun()))),
        ]
        if any(record.name for record in records):
            columns.append(Column("name", "Name", lambda record: Cell(record.name)))
        if any(record.identifier for record in records):
            columns.append(Column("identifier", "Identifier", lambda record: Cell(record.identifier)))
        return columns

    def _id(self, record: FoundRecord) -> Cell:
        note = f"Formerly {write_list(record.former_ids)}" if record.former_ids else ""
        return Cell(record.id, address(self.project, "entry", record.model.section, record.entry), note)

    def _files(self, query: Query) -> list[_FoundFile]:
        """Return the matching files, the closest and then the newest first. An imported file leads to its import."""
        project, found, imported = self.project, [], set()
        for pk, files, created_at, change in project.imports.values_list("pk", "files", "created_at", "change"):
            for file in files:
                if (closeness := query.closeness([file["name"]])) is not None:
                    kind, url = "Import" if change else "Import, not stored", address(project, "import", pk)
                    found.append(_FoundFile(closeness, file["name"], url, file["size"], kind, created_at))
                    if change:
                        imported.add(file["sha256"])
        for sha256, name, size, uploaded_at in project.evidence_files.values_list(
            "sha256", "name", "size", "uploaded_at"
        ):
            if sha256 not in imported and (closeness := query.closeness([name])) is not None:
                url = address(project, "evidence-file", sha256)
                found.append(_FoundFile(closeness, name, url, size, "Evidence", uploaded_at))
        return sorted(found, key=lambda file: (file.closeness, -file.uploaded_at.timestamp()))


_FILE_COLUMNS: list[Column[_FoundFile]] = [
    Column("file", "File", lambda file: Cell(file.name, file.url, filesizeformat(file.size) if file.size else "")),
    Column("kind", "Kind", lambda file: Cell(file.kind)),
    Column("uploaded", "Uploaded", lambda file: Cell(moment(file.uploaded_at), value=file.uploaded_at.isoformat())),
]
