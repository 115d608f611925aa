"""The endpoints for evidence, samples and the token's organisation."""

from datetime import datetime
from typing import Any

from django.http import FileResponse
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from pydantic import BaseModel, Field, StrictInt
from rest_framework.request import Request
from rest_framework.response import Response

from methodologies.common.inputs.base import Input
from methodologies.common.inputs.fields import CalendarYear, Id, Name
from methodologies.trace.document import Json
from projects import evidence, samples
from projects.api.base import Endpoint, parse
from projects.api.shapes import Paged, Reasoned, operation, orderings, page_of
from projects.models import EvidenceFile


class StoredFile(BaseModel):
    url: str
    name: str
    sha256: str
    size: int
    uploaded_by: str
    uploaded_at: datetime


class FileQuery(Paged):
    name: Name | None = None
    ordering: orderings("name", "size", "uploaded_at") = "uploaded_at"  # type: ignore[valid-type]


_A_FILE = {"type": "object", "properties": {"file": {"type": "string", "format": "binary"}}, "required": ["file"]}


class EvidenceFiles(Endpoint):
    def write(self, file: EvidenceFile) -> Json:
        url = self.request.build_absolute_uri(reverse("api:evidence-file", args=[self.project.pk, file.sha256]))
        more = {"size": file.size, "uploaded_by": str(file.uploaded_by), "uploaded_at": file.uploaded_at}
        return {"url": url, **file.as_attachment(), **more}

    @operation("list_evidence", "Evidence", {200: page_of(StoredFile)}, query=FileQuery)
    def get(self, request: Request, **_: Any) -> Response:
        """List the evidence files that have been uploaded to the project."""
        files = self.project.evidence_files.select_related("uploaded_by").order_by(self.query.ordering, "pk")
        return self.paged(files.filter(name=self.query.name) if self.query.name else files, self.write)

    @operation("upload_evidence", "Evidence", {201: StoredFile}, body={"multipart/form-data": _A_FILE})
    def post(self, request: Request, **_: Any) -> Response:
        """Upload a file of up to 50 MB. To attach it, put its `name` and `sha256` in any `evidence` list."""
        self.require_size(evidence.MAX_EVIDENCE_BYTES)
        return Response(
            self.write(evidence.upload(actor=self.actor, project=self.project, file=self.posted_file())), 201
        )


class EvidenceDownload(Endpoint):
    @operation("download_evidence", "Evidence", {(200, "application/octet-stream"): OpenApiTypes.BINARY})
    def get(self, request: Request, sha256: str, **_: Any) -> FileResponse:
        """Download a file of evidence."""
        return evidence.download(self.project, sha256)


class Draw(Input):
    group: Id
    year: CalendarYear
    size: StrictInt | None = Field(
        None,
        description="How many vehicles to draw. The default gives 10% precision at 90% confidence, if the coefficient"
        " of variation is 0.5.",
    )


class Drawn(BaseModel):
    seed: int
    vehicles: list[str]


class Samples(Endpoint):
    @operation("draw_sample", "Vehicle groups", {201: Drawn}, query=Reasoned, body=Draw)
    def post(self, request: Request, **_: Any) -> Response:
        """Draw a random sample of a group's vehicles for one year. The sample and its seed are saved in the group."""
        asked = parse(Draw, self.json())
        common = {"actor": self.actor, "project": self.project, "reason": self.query.reason}
        saved = samples.draw(group_id=asked.group, year=asked.year, size=asked.size, **common)
        assert saved.change
        group, year = saved.change.edits.get().after, str(asked.year)
        return Response({"seed": group["sample_seeds"][year], "vehicles": group["samples"][year]}, 201)


class Member(BaseModel):
    email: str
    role: str


class Token(BaseModel):
    name: str
    read_only: bool
    all_projects: bool = Field(description="False if the token is limited to chosen projects.")
    expires_at: datetime | None


class Caller(BaseModel):
    name: str
    kind: str
    strict_reviews: bool = Field(
        False,
        description="Whether an incomplete submission or audit is refused through the API, as it is in the browser."
        " An owner sets it on the organisation's page.",
    )
    members: list[Member]
    you: Member
    token: Token


class OwnOrganisation(Endpoint):
    @operation("read_organisation", "Organisation", {200: Caller})
    def get(self, request: Request) -> Response:
        """Read the organisation and member for whom the token acts. Only the browser manages members and tokens."""
        [membership], token = self.actor.memberships, self.actor.token
        members = self.actor.colleagues(membership).order_by("pk")
        return Response(
            {
                "name": membership.organisation.name,
                "kind": membership.organisation.kind,
                "strict_reviews": membership.organisation.strict_reviews,
                "members": [{"email": member.user.email, "role": member.role} for member in members],
                "you": {"email": membership.user.email, "role": membership.role},
                "token": {key: getattr(token, key) for key in Token.model_fields},
            }
        )
