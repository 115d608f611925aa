"""Endpoints for the audit's record, the conclusions on requirements, and the evidence that the verifier opens."""

from dataclasses import asdict
from datetime import datetime
from typing import Annotated, Any

from django.http import FileResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from pydantic import BaseModel, Field, RootModel
from rest_framework.request import Request
from rest_framework.response import Response

from methodologies.common.inputs.base import Input
from methodologies.common.inputs.fields import Id, Prose
from monitoring.api.reviews import ReviewEndpoint
from monitoring.models import Conclusion
from monitoring.review import conclusions, record, record_facts
from monitoring.review.access import Side
from monitoring.review.opened_files import open_file
from monitoring.review.record_facts import FindingCount, MeterStatus
from monitoring.review.record_parts import AuditRecord
from monitoring.review.record_proposals import previous_record, proposals_for
from monitoring.submissions.snapshot import SubmissionSnapshot
from projects.api.base import parse
from projects.api.shapes import Counting, OneOf, Query, operation


class Concluding(Input):
    verdict: OneOf[Conclusion.Verdict] | None = Field(None, description="Omit it to take a conclusion back.")
    means: Annotated[list[OneOf[Conclusion.Means]], Field(max_length=len(Conclusion.Means))] = Field(
        [], description="How it was checked. A requirement that is met needs these or a note."
    )
    note: Prose = Field("", description="It is needed for a requirement that is not met or not applicable.")


class ConcludingMany(RootModel[dict[Id, Concluding]]):
    """The verifier's conclusions, by each requirement's id."""


class StoredConclusion(BaseModel):
    id: str
    title: str
    verdict: OneOf[Conclusion.Verdict] | None
    means: list[OneOf[Conclusion.Means]]
    note: str
    user: str | None


class Concluded(BaseModel):
    """The conclusion on each requirement of the newest submission."""

    requirements: list[StoredConclusion]
    left: list[str] = Field(description="What is still to conclude, including earlier reviews' FARs.")


class StoredRecord(BaseModel):
    """A version of the audit's record, with the facts that the product adds to it."""

    version: int = Field(description="It is 0 until the record is first saved.")
    user: str | None
    made_at: datetime | None
    record: AuditRecord
    withheld: list[str] = Field(description="The parts that only the verifier reads until the opinion is given.")
    left: list[str] = Field(description="What the newest version lacks.")
    proposed: AuditRecord | None = Field(description="For the verifier: proposals, which count once they are sent.")
    previous: AuditRecord | None = Field(description="For the verifier: reusable parts of its last record here.")
    findings: list[FindingCount]
    meters: list[MeterStatus]
    estimate: str


class OfVersion(Query):
    version: Counting | None = Field(None, description="The version's number. By default, the newest.")


class FromVersion(Query):
    seen: Annotated[int, Field(ge=0, lt=2**31)] | None = Field(
        None,
        description="The version that you read. What others have saved since is then not replaced.",
    )


class Conclusions(ReviewEndpoint):
    side = Side.VERIFIER

    @operation("list_conclusions", "Reviews", {200: Concluded})
    def get(self, request: Request, **_: Any) -> Response:
        """List each requirement with the verifier's conclusion. A mark on a requirement counts as met."""
        review, frozen = self.seat.review, self.frozen
        assessments, written = conclusions.assessments_of(review, frozen), []
        for requirement in frozen.requirements:
            assessment = assessments[requirement["id"]]
            written.append(
                {
                    "id": requirement["id"],
                    "title": requirement["title"],
                    "verdict": assessment.verdict or None,
                    "means": assessment.means,
                    "note": assessment.note,
                    "user": assessment.user and str(assessment.user),
                }
            )
        return Response({"requirements": written, "left": list(conclusions.left_to_conclude(review, frozen))})

    @operation("conclude", "Reviews", {200: Concluded}, body=ConcludingMany)
    def patch(self, request: Request, **_: Any) -> Response:
        """Conclude on any number of requirements. To assess an earlier review's FAR, add a message to it."""
        assessments = {
            requirement: conclusions.Assessment.of(sent.verdict, sent.means, sent.note)
            for requirement, sent in parse(ConcludingMany, self.json()).root.items()
        }
        conclusions.conclude(seat=self.seat, assessments=assessments)
        return self.get(request)


class Record(ReviewEndpoint):
    side = Side.VERIFIER

    @operation("read_audit_record", "Reviews", {200: StoredRecord}, query=OfVersion)
    def get(self, request: Request, **_: Any) -> Response:
        """Return the audit's record. What was written about the tonnes lapses when a resubmission changes them."""
        review, frozen = self.seat.review, self.frozen
        if number := self.query.version:
            frozen = SubmissionSnapshot.of(review, get_object_or_404(review.record_versions, number=number).submission)
        return self._reply(record.record_of(review, frozen, number), frozen, is_newest=not number)

    @operation("write_audit_record", "Reviews", {200: StoredRecord}, query=FromVersion, body=AuditRecord)
    def patch(self, request: Request, **_: Any) -> Response:
        """Save a new version of the record, in which the parts that are sent are replaced. Send null to empty one."""
        saved = record.save_record(seat=self.seat, parts=self.json_object(added=()), seen=self.query.seen)
        return self._reply(saved, self.frozen, is_newest=True)

    def _reply(self, saved: record.SavedRecord, frozen: SubmissionSnapshot, *, is_newest: bool) -> Response:
        review, version = self.seat.review, saved.version
        withheld = record.withheld_from(review, self.seat.side)
        is_offered = is_newest and self.seat.side is Side.VERIFIER
        previous = previous_record(self.seat) if is_offered else None
        return Response(
            {
                "version": saved.number,
                "user": version and str(version.user),
                "made_at": version and version.made_at,
                "record": saved.without(withheld).parts,
                "withheld": withheld,
                "left": list(record.left_to_record(review, self.frozen)),
                "proposed": proposals_for(review, frozen, saved) if is_offered else None,
                "previous": previous and previous[1],
                "findings": list(map(asdict, record_facts.count_findings(review))),
                "meters": list(map(asdict, record_facts.meters_of(frozen))),
                "estimate": record_facts.comparison_with_estimate(frozen),
            }
        )


class ReviewEvidence(ReviewEndpoint):
    @operation("download_submitted_evidence", "Reviews", {(200, "application/octet-stream"): OpenApiTypes.BINARY})
    def get(self, request: Request, sha256: str, **_: Any) -> FileResponse:
        """Download a file of evidence that a submission or a finding names.

        A file that the verifier downloads is proposed for the audit's record, as a document that it reviewed.
        """
        return open_file(self.seat, sha256)
