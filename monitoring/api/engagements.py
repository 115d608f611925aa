"""Endpoints for the engagement of verifiers, and for notices."""

from datetime import datetime
from typing import Any
from uuid import UUID

from pydantic import BaseModel
from rest_framework.request import Request
from rest_framework.response import Response

from methodologies.common.inputs.base import Input
from methodologies.common.inputs.fields import Name
from methodologies.trace.document import Json
from monitoring.models import Engagement, Notice
from monitoring.review import engagements
from monitoring.review.access import engagements_of
from monitoring.review.notices import notices_of
from projects.api.base import Endpoint, parse
from projects.api.shapes import Paged, operation, page_of


class Verifier(BaseModel):
    name: str


class Engaging(Input):
    verifier: Name


class StoredEngagement(BaseModel):
    number: int
    project: UUID
    title: str
    developer: str
    verifier: str
    started_at: datetime
    ended_at: datetime | None


class StoredNotice(BaseModel):
    engagement: int
    review: UUID | None
    text: str
    made_at: datetime
    is_read: bool


def _write(engagement: Engagement) -> Json:
    fields = {key: getattr(engagement, key) for key in ("title", "started_at", "ended_at")}
    parties = {"developer": engagement.project.organisation.name, "verifier": engagement.verifier.name}
    return {"number": engagement.pk, "project": engagement.project_id, **fields, **parties}


class Verifiers(Endpoint):
    @operation("list_verifiers", "Reviews", {200: page_of(Verifier)}, query=Paged)
    def get(self, request: Request) -> Response:
        """List the verifiers of this installation that can be engaged."""
        return self.paged(engagements.verifiers(), lambda verifier: {"name": verifier.name})


class Engagements(Endpoint):
    @operation("list_engagements", "Reviews", {200: page_of(StoredEngagement)}, query=Paged)
    def get(self, request: Request) -> Response:
        """List the engagements of the token's organisation. A verifier sees only those that have not ended."""
        return self.paged(engagements_of(self.actor).order_by("pk"), _write)


class Engage(Endpoint):
    @operation("engage_verifier", "Reviews", {201: StoredEngagement}, body=Engaging)
    def post(self, request: Request, **_: Any) -> Response:
        """Engage a verifier. It sees the project's name, and from then on whatever is submitted to it."""
        verifier = parse(Engaging, self.json()).verifier
        return Response(_write(engagements.engage(actor=self.actor, project=self.project, verifier=verifier)), 201)


class EndEngagement(Endpoint):
    writes = False  # either side can, which the service checks

    @operation("end_engagement", "Reviews", {200: StoredEngagement})
    def post(self, request: Request, number: int) -> Response:
        """End an engagement and the verifier's access. Reviews under way are withdrawn, and opinions stand."""
        return Response(_write(engagements.end_engagement(actor=self.actor, engagement_id=number)))


class Notices(Endpoint):
    @operation("list_notices", "Reviews", {200: page_of(StoredNotice)}, query=Paged)
    def get(self, request: Request) -> Response:
        """List the notices of the token's user, the newest first."""

        def write(notice: Notice) -> Json:
            fields = {key: getattr(notice, key) for key in ("text", "made_at", "is_read")}
            return {"engagement": notice.engagement_id, "review": notice.review_id, **fields}

        return self.paged(notices_of(self.actor), write)
