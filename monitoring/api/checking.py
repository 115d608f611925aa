"""Endpoints for the verifier's work: inputs ranked by effect, random samples, check marks and findings."""

from datetime import datetime
from typing import Annotated, Any, Literal

from django.urls import reverse
from pydantic import BaseModel, Field
from rest_framework.request import Request
from rest_framework.response import Response

from methodologies.common.inputs.base import Input
from methodologies.common.inputs.fields import Day, Flag, Id, Name, Prose, Whole
from methodologies.common.inputs.provenance import Attachment
from methodologies.common.inputs.readings import Measure
from methodologies.project_file import RefusedError
from methodologies.project_file.faults import fault_at
from methodologies.trace.document import Json
from monitoring.api.reviews import ReviewEndpoint
from monitoring.models import Finding, Mark, Sample
from monitoring.review import findings, marks, risk, samples
from monitoring.review.access import Side
from monitoring.review.materiality import misstatement_of
from monitoring.review.reading_sets import MOST_ASSETS, ReadingSet
from projects.api.base import parse
from projects.api.shapes import OneOf, Paged, operation, page_of
from projects.evidence import MAX_EVIDENCE_BYTES

_TARGET = (
    "What it is about: figure:KEY, reading:NUMBER, requirement:ID, warning:KEY, a key of the submission's `entries`, "
    "or the `target` of a finding on a set of readings."
)


class AtRisk(BaseModel):
    """An input of the calculation, with the tonnes of reductions that an error in it would move."""

    target: str
    label: str
    subject: str
    kind: str
    value: float
    unit: str
    tonnes: float = Field(description="How far the reductions move if the input is 1% higher, or a year is one later.")


class Drawing(Input):
    size: Annotated[Whole, Field(ge=1, le=samples.LARGEST_SAMPLE)] = 20
    seed: Annotated[Whole, Field(ge=0, lt=2**53)] | None = Field(
        None, description="The random seed. Give an earlier sample's seed to repeat its draw."
    )
    extend: Flag = Field(False, description="Send true to draw only readings that no earlier sample has.")


class StoredSample(BaseModel):
    seed: int
    size: int
    submission: int
    readings: list[int]
    is_extension: bool = Field(description="True if it left out the readings of the earlier samples.")
    user: str
    made_at: datetime


class Marking(Input):
    target: Prose = Field(description=_TARGET)
    found: Id | None = Field(None, description="The value that the evidence has, with its unit.")
    isolated: Prose = Field(
        "", description="Why a reading's difference cannot recur in others. It is then known, but not projected."
    )
    checked: Flag = Field(True, description="Send false to remove the mark.")


class StoredMark(BaseModel):
    target: str
    found: str
    user: str
    made_at: datetime


class Checked(BaseModel):
    """The verifier's marks, and the share of the tonnes that they cover."""

    covered: float | None = Field(description="The checked share of the tonnes that rest on readings, from 0 to 1.")
    marks: list[StoredMark]


class ReadingsOfFinding(Input):
    """The readings that match all the given fields, and have a day from `start` to `end`."""

    measure: Measure | None = Field(None, description="It may be left out if a meter is given.")
    assets: list[Id] = Field([], max_length=MOST_ASSETS, description="By default, all.")
    fuel: Id | None = None
    gas: Id | None = None
    product: Id | None = None
    meter: Id | None = None
    start: Day | None = Field(None, description="By default, the period's first day.")
    end: Day | None = Field(None, description="By default, the period's last day.")


class Raising(Input):
    kind: OneOf[Finding.Kind]
    title: Name
    text: Prose
    target: Prose = Field("", description=_TARGET)
    readings: ReadingsOfFinding | None = Field(
        None, description="In place of `target`: many readings. `proposed` is then their change, such as +10%."
    )
    missing: ReadingsOfFinding | None = Field(
        None, description="In place of `target`: what one asset lacks. `proposed` is then the amount that is missing."
    )
    proposed: Id | None = Field(None, description="The right value, with its unit.")


class Replying(Input):
    text: Prose
    state: Literal["open", "closed", "withdrawn"] | None = Field(
        None, description="The finding's new state. Only the verifier may set it."
    )


class StoredMessage(BaseModel):
    user: str
    side: Side
    made_at: datetime
    text: str
    evidence: list[Attachment]
    state: OneOf[Finding.State]


class StoredFinding(BaseModel):
    url: str
    label: str
    kind: OneOf[Finding.Kind]
    title: str
    state: OneOf[Finding.State]
    target: str
    about: str
    proposed: str
    tonnes: float | None = Field(description="What the proposed value would do to the newest submission's reductions.")
    remark: str
    is_carried: bool = Field(description="True for a forward action request carried over from an earlier review.")
    messages: list[StoredMessage]


class Risks(ReviewEndpoint):
    @operation("list_tonnes_at_risk", "Reviews", {200: page_of(AtRisk)}, query=Paged)
    def get(self, request: Request, **_: Any) -> Response:
        """List the inputs, ordered by how far a 1% error in each moves the reductions."""

        def write(weighted: risk.WeightedInput) -> Json:
            fields = {key: weighted.node[key] for key in ("label", "subject", "kind", "value", "unit")}
            return {"target": f"figure:{weighted.node['key']}", **fields, "tonnes": weighted.tonnes}

        return self.paged(risk.RiskRanking(self.frozen).inputs, write)


def _write_sample(sample: Sample) -> Json:
    fields = {key: getattr(sample, key) for key in ("seed", "size", "readings", "made_at")}
    return fields | {
        "submission": sample.submission.number,
        "user": str(sample.user),
        "is_extension": bool(sample.extends_id),
    }


class Samples(ReviewEndpoint):
    side = Side.VERIFIER

    @operation("list_review_samples", "Reviews", {200: page_of(StoredSample)}, query=Paged)
    def get(self, request: Request, **_: Any) -> Response:
        """List every sample that has been drawn in the review."""
        return self.paged(self.seat.review.samples.select_related("submission", "user").order_by("pk"), _write_sample)

    @operation("draw_review_sample", "Reviews", {201: StoredSample}, body=Drawing)
    def post(self, request: Request, **_: Any) -> Response:
        """Draw readings at random, each with a chance in proportion to the tonnes that an error in it would move.

        All of a review's samples are evaluated as one, in the `projection` of the submission's `materiality`.
        """
        asked = parse(Drawing, self.json() if request.stream else {})
        return Response(_write_sample(samples.draw_sample(seat=self.seat, **asked.model_dump())), 201)


class Marks(ReviewEndpoint):
    side = Side.VERIFIER

    @operation("list_marks", "Reviews", {200: Checked})
    def get(self, request: Request, **_: Any) -> Response:
        """List what the verifier has marked as checked."""

        def write(mark: Mark) -> Json:
            return {"target": mark.target, "found": mark.found, "user": str(mark.user), "made_at": mark.made_at}

        review = self.seat.review
        covered = risk.RiskRanking(self.frozen).covered(review) if self.frozen.period else None
        return Response(
            {"covered": covered, "marks": list(map(write, review.marks.select_related("user").order_by("pk")))}
        )

    @operation("mark", "Reviews", {200: Checked}, body=Marking)
    def post(self, request: Request, **_: Any) -> Response:
        """Mark something as checked, or a requirement as met."""
        asked = parse(Marking, self.json())
        if asked.checked:
            marks.mark(seat=self.seat, target=asked.target, found=asked.found or "", isolated=asked.isolated)
        else:
            marks.unmark(seat=self.seat, target=asked.target)
        return self.get(request)


class FindingEndpoint(ReviewEndpoint):
    def sent(self) -> tuple[Json, findings.Uploads]:
        """Return the request's fields and uploaded files. The body is JSON, or a multipart form if it has files."""
        if not self.request.content_type.startswith("multipart/form-data"):
            return self.json(), []
        self.require_size(4 * MAX_EVIDENCE_BYTES)
        return self.request.POST.dict(), [file for _, files in self.request.FILES.lists() for file in files]

    def write_finding(self, finding: Finding) -> Json:
        review, effect = self.seat.review, misstatement_of(finding)
        messages = [
            {key: getattr(message, key) for key in StoredMessage.model_fields} | {"user": str(message.user)}
            for message in findings.thread_in(review, finding)
        ]
        return {
            key: getattr(finding, key) for key in ("label", "kind", "title", "state", "target", "about", "proposed")
        } | {
            "url": self.request.build_absolute_uri(reverse("api:finding", args=[review.pk, finding.label])),
            "tonnes": effect and effect.tonnes,
            "remark": effect.remark if effect else "",
            "is_carried": finding.review_id != review.pk,
            "messages": messages,
        }


class Findings(FindingEndpoint):
    side = Side.VERIFIER

    @operation("list_findings", "Reviews", {200: page_of(StoredFinding)}, query=Paged)
    def get(self, request: Request, **_: Any) -> Response:
        """List the review's findings, with the forward action requests that earlier reviews have left to it."""
        return self.paged(findings.findings_of(self.seat.review), self.write_finding)

    @operation("raise_finding", "Reviews", {201: StoredFinding}, body=Raising)
    def post(self, request: Request, **_: Any) -> Response:
        """Raise a finding. To attach files, send a multipart form with the JSON body's fields plus `files`."""
        body, files = self.sent()
        asked = parse(Raising, body)
        stated = asked.model_dump(exclude={"readings", "missing"}, exclude_none=True) | {"target": self._target(asked)}
        return Response(self.write_finding(findings.raise_finding(seat=self.seat, files=files, **stated)), 201)

    def _target(self, asked: Raising) -> str:
        """Return the key of the finding's target, which for a set of readings is made from its fields."""
        if sum(map(bool, (asked.target, asked.readings, asked.missing))) > 1:
            raise RefusedError([fault_at(("target",), "Give only one of target, readings and missing.", None)])
        if not (given := asked.readings or asked.missing):
            return asked.target
        if not self.frozen.period:
            raise RefusedError([fault_at(("target",), "A validation has no readings.", None)])
        texts: Json = {name: str(getattr(given, name) or "") for name in ("measure", "fuel", "gas", "product", "meter")}
        period = self.frozen.span
        readings = ReadingSet(
            given.start or period.first, given.end or period.last, assets=tuple(given.assets), **texts
        )
        try:
            return (readings.as_missing(asked.proposed) if asked.missing else readings).key
        except ValueError as reason:
            raise RefusedError([fault_at(("proposed",), str(reason), None)]) from None


class OneFinding(FindingEndpoint):
    @operation("read_finding", "Reviews", {200: StoredFinding})
    def get(self, request: Request, label: str, **_: Any) -> Response:
        """Return a finding by its label, such as CAR-1."""
        return Response(self.write_finding(findings.finding_in(self.seat.review, label)))

    @operation("reply_to_finding", "Reviews", {201: StoredFinding}, body=Replying)
    def post(self, request: Request, label: str, **_: Any) -> Response:
        """Add a message to a finding. To attach files, send a multipart form with the JSON fields plus `files`."""
        body, files = self.sent()
        asked = parse(Replying, body).model_dump()
        return Response(self.write_finding(findings.reply(seat=self.seat, label=label, files=files, **asked)), 201)
