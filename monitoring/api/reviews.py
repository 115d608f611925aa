"""Endpoints for reviews: their states, their obstacles, and the submission snapshots that are reviewed."""

from dataclasses import asdict
from datetime import datetime
from functools import cached_property
from typing import Annotated, Any, Literal
from uuid import UUID

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from pydantic import BaseModel, Field, RootModel, StrictBool
from rest_framework.request import Request
from rest_framework.response import Response

from methodologies.common.inputs.base import Input
from methodologies.common.inputs.fields import Id, Prose, Whole
from methodologies.trace.document import Json
from monitoring.api.history import Compared, write_comparison, write_figure
from monitoring.api.readings import ReadingSelection, StoredReading, selected, write_reading
from monitoring.api.shapes import Address, Result
from monitoring.lifecycle.project_files import download
from monitoring.models import Event, Review, State
from monitoring.review import changes, obstacles, workflow
from monitoring.review.access import ReviewParticipant, Side, reviews_of
from monitoring.review.answers import as_submitted, holding_answers
from monitoring.review.double_counting import clashes
from monitoring.review.materiality import Materiality, materiality_of
from monitoring.submissions.opinions import retracted_beneath
from monitoring.submissions.snapshot import SubmissionSnapshot
from projects.api.base import Endpoint, parse
from projects.api.shapes import Counting, OneOf, Paged, Query, operation, page_of

Key = Annotated[Whole, Field(ge=1, lt=2**31)]


class StoredEvent(BaseModel):
    action: str
    state: OneOf[State]
    user: str
    made_at: datetime
    text: str
    opinion: dict[str, Any] | None = Field(
        description="The opinion given in this step, if any: its tonnes, findings, fingerprint, `chain_head` and,"
        " unless it was given under release 1, what was `left_undone`."
    )


class ReviewSummary(BaseModel):
    id: UUID
    url: str
    project: UUID
    engagement: int
    kind: Literal["validation", "verification"]
    title: str
    state: OneOf[State]
    retracted: bool = Field(
        False, description="Whether the verifier has retracted its opinion. The state is then `reopened`."
    )
    waits_for: Side | None
    submission: int | None = Field(description="The number of the review's newest submission.")


class WholeReview(ReviewSummary):
    side: Side = Field(description="The side of the review for which the token acts.")
    actions: list[str] = Field(description="The actions that the token may take in the review's present state.")
    events: list[StoredEvent]
    rests_on_retracted: list[str] = Field(
        [], description="The titles of the reviews that its positive opinion rests on, and whose own are retracted."
    )


class ReviewAfterStep(WholeReview):
    left_undone: list[str] = Field(
        [],
        description="After submitting, referring or an opinion: what the submission or the audit lacks. The report"
        " prints it. An organisation with `strict_reviews` is refused instead, when it submits or approves.",
    )


class Obstacle(BaseModel):
    code: str
    message: str
    about: Address | None


class Readiness(BaseModel):
    """The obstacles to a review's next submission or to a positive opinion, with its warnings and their answers."""

    obstacles: list[Obstacle] = Field(
        description="What prevents submitting, if the developer asks on their turn; otherwise, a positive opinion."
    )
    left_undone: list[str] = Field(
        [], description="What is incomplete but does not prevent that step, since `strict_reviews` is off."
    )
    warnings: dict[str, list[str]] = Field(description="The messages that need an answer, by code.")
    answers: dict[str, str]


class DesignChange(BaseModel):
    section: str
    title: str
    before: dict[str, Any] | None
    after: dict[str, Any] | None


class Submitted(BaseModel):
    """A submitted version of a project, with its result and what the verifier needs to assess it."""

    number: int
    revision: int
    fingerprint: str
    made_at: datetime
    result: Result = Field(
        description="The submitted result, whose last period is under review. A validation's has no periods."
    )
    answers: dict[str, str]
    evidence: list[str]
    entries: dict[str, dict[str, Any]] = Field(
        description="The project's entries, by the `target` that marks and findings use."
    )
    materiality: Materiality | None
    post_registration_changes: list[DesignChange]
    double_counting: list[str] = Field(
        description="The assets that another submitted claim also has for the same days."
    )


class Beginning(Input):
    engagement: Key
    period: Key | None = Field(None, description="The period to verify, counting from 1. Omit it for the validation.")
    repeat: StrictBool = Field(False, description="Validate a design again that has a positive validation.")


class Acting(Input):
    text: Prose = ""
    revision: Key | None = Field(
        None, description="The project version to submit. The submission is refused if that is not the newest."
    )


class Answers(RootModel[dict[Id, Prose]]):
    """The developer's answers to warnings, by each warning's code."""


class ReviewQuery(Paged):
    project: UUID | None = None
    state: OneOf[State] | None = None


class OfSubmission(Query):
    submission: Counting | None = Field(None, description="The submission's number. By default, the newest.")


class ReviewEndpoint(Endpoint):
    writes = False  # the services check the side and the role
    side: Side | None = None  # the only side that may write here
    seat: ReviewParticipant

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if "review_id" in kwargs:
            self.seat = ReviewParticipant.for_step(self.actor, kwargs["review_id"], kwargs.get("action", ""))
            if request.method not in ("GET", "HEAD"):
                self.seat.require(self.side)

    @cached_property
    def frozen(self) -> SubmissionSnapshot:
        review, number = self.seat.review, getattr(self.query, "submission", None)
        return SubmissionSnapshot.of(review, get_object_or_404(review.submissions, number=number) if number else None)

    def write(self, review: Review) -> Json:
        fields = {key: getattr(review, key) for key in ("id", "kind", "title", "state")}
        return fields | {
            "url": self.request.build_absolute_uri(reverse("api:review", args=[review.pk])),
            "project": review.project_id,
            "engagement": review.engagement_id,
            "retracted": bool(review.retracted_in),
            "waits_for": workflow.waits_for(review),
            "submission": review.submission and review.submission.number,
        }

    def reply(self, seat: ReviewParticipant, status: int = 200, **more: Any) -> Response:
        def write(event: Event) -> Json:
            return {key: getattr(event, key) for key in StoredEvent.model_fields} | {"user": str(event.user)}

        events = [write(event) for event in seat.review.events.select_related("user").order_by("pk")]
        whole = {"side": seat.side, "actions": workflow.actions_for(seat), "events": events}
        whole["rests_on_retracted"] = [other.title for other in retracted_beneath(seat.review)]
        return Response(self.write(seat.review) | whole | more, status)


class Reviews(ReviewEndpoint):
    @operation("list_reviews", "Reviews", {200: page_of(ReviewSummary)}, query=ReviewQuery)
    def get(self, request: Request) -> Response:
        """List the reviews, the oldest first. A verifier sees only those that have been submitted."""
        wanted = {key: value for key in ("project", "state") if (value := getattr(self.query, key))}
        return self.paged(reviews_of(self.actor).filter(**wanted).order_by("created_at"), self.write)


class BeginReview(ReviewEndpoint):
    writes = True

    @operation("begin_review", "Reviews", {201: WholeReview}, body=Beginning)
    def post(self, request: Request, **_: Any) -> Response:
        """Create a draft of the project's validation, or of a period's verification."""
        asked = parse(Beginning, self.json()).model_dump()
        return self.reply(
            ReviewParticipant(self.actor, workflow.begin_review(actor=self.actor, project=self.project, **asked)), 201
        )


class OneReview(ReviewEndpoint):
    @operation("read_review", "Reviews", {200: WholeReview})
    def get(self, request: Request, **_: Any) -> Response:
        """Return a review with its steps so far, including any opinion."""
        return self.reply(self.seat)


class Act(ReviewEndpoint):
    @operation("act_on_review", "Reviews", {200: ReviewAfterStep}, body=Acting)
    def post(self, request: Request, action: str, **_: Any) -> Response:
        """Take a step in a review. The developer can submit, resubmit, withdraw and reopen.

        The verifier can start, request_changes and refer. A second person can then approve, reject or send_back.
        The verifier can retract its opinion, even after the engagement has ended.
        """
        asked = parse(Acting, self.json() if request.stream else {})
        workflow.act(seat=self.seat, name=action, text=asked.text, seen=asked.revision)
        undone = []
        if action in workflow.SUBMITTING:
            undone = obstacles.left_unwritten(self.frozen)
        elif action in ("refer", *workflow.OPINIONS):
            undone = obstacles.left_undone(self.seat.review)
        return self.reply(self.seat, left_undone=undone)


class ReviewCheck(ReviewEndpoint):
    side = Side.DEVELOPER

    @operation("check_review", "Reviews", {200: Readiness})
    def get(self, request: Request, **_: Any) -> Response:
        """List the obstacles to the review's next step.

        A developer whose turn it is gets the obstacles to submitting. Anyone else gets those to a positive opinion.
        """
        review = self.seat.review
        if self.seat.side is Side.DEVELOPER and workflow.waits_for(review) is Side.DEVELOPER:
            frozen = obstacles.candidate(review)
            answers: dict[str, str] | None = holding_answers(review, frozen)
            in_the_way = list(obstacles.to_submission(review, frozen))
            undone = [] if review.project.organisation.strict_reviews else obstacles.left_unwritten(frozen)
        else:
            frozen, answers = self.frozen, review.submission.answers if review.submission else None
            in_the_way = list(obstacles.to_opinion(review, positive=True)) if workflow.waits_for(review) else []
            stopping = {item.message for item in in_the_way}
            undone = [sentence for sentence in obstacles.left_undone(review) if sentence not in stopping]
        warnings = {code: [check["message"] for check in alike] for code, alike in frozen.open_warnings.items()}
        written = [{"code": item.code, "message": item.message, "about": item.about} for item in in_the_way]
        return Response({"obstacles": written, "left_undone": undone, "warnings": warnings, "answers": answers})

    @operation("answer_warnings", "Reviews", {200: Readiness}, body=Answers)
    def patch(self, request: Request, **_: Any) -> Response:
        """Answer the period's warnings, by their codes."""
        workflow.answer_warnings(seat=self.seat, answers=parse(Answers, self.json()).root)
        return self.get(request)


class Submission(ReviewEndpoint):
    @operation("read_submission", "Reviews", {200: Submitted}, query=OfSubmission)
    def get(self, request: Request, **_: Any) -> Response:
        """Return a submitted version, as it was frozen."""
        review, frozen = self.seat.review, self.frozen
        submission = review.submissions.filter(number=self.query.submission).first() or review.submission
        assert submission
        entries = frozen.definition.entries
        return Response(
            {key: getattr(submission, key) for key in ("number", "made_at", "answers", "evidence")}
            | {
                "revision": frozen.revision,
                "fingerprint": frozen.calculation.fingerprint,
                "result": frozen.calculation.result | {"periods": as_submitted(frozen.periods, submission)},
                "entries": {f"entry:{section}:{pk}": entries[section][pk] for section, pk in frozen.definition.places},
                "materiality": materiality_of(review, frozen).as_json()
                if frozen.period and submission == review.submission
                else None,
                "double_counting": list(map(str, clashes(frozen, with_drafts=False))),
                "post_registration_changes": list(map(asdict, changes.since_validation(frozen))),
            }
        )


class Changes(ReviewEndpoint):
    @operation("compare_submissions", "Reviews", {200: Compared})
    def get(self, request: Request, **_: Any) -> Response:
        """Compare the last two submissions, in the tonnes of the period under review."""
        if comparison := changes.since_last_submission(self.seat.review):
            return Response(write_comparison(comparison))
        raise Http404


class SubmittedFile(ReviewEndpoint):
    @operation("export_submission", "Reviews", {200: OpenApiTypes.OBJECT}, query=OfSubmission)
    def get(self, request: Request, **_: Any) -> HttpResponse:
        """Download a submitted version as a project file."""
        return download(self.frozen.present, self.frozen.revision, len(self.frozen.periods))


class SubmittedTrace(ReviewEndpoint):
    @operation("read_submitted_trace", "Reviews", {200: OpenApiTypes.OBJECT}, query=OfSubmission)
    def get(self, request: Request, **_: Any) -> Response:
        """Return a submission's trace: every figure by its key."""
        return Response(self.frozen.trace.document)


class SubmittedFigure(ReviewEndpoint):
    @operation("read_submitted_figure", "Reviews", {200: OpenApiTypes.OBJECT}, query=OfSubmission)
    def get(self, request: Request, key: str, **_: Any) -> Response:
        """Return one figure of a submission's trace, with its formula or its readings."""
        return Response(write_figure(self.frozen.calculation, key))


class SubmittedReadings(ReviewEndpoint):
    @operation("list_submitted_readings", "Reviews", {200: page_of(StoredReading)}, query=ReadingSelection)
    def get(self, request: Request, **_: Any) -> Response:
        """List the readings of the newest submission."""
        url = request.build_absolute_uri(request.path)
        return self.paged(
            selected(self.frozen.readings(), self.query, self.frozen.renaming),
            lambda reading: write_reading(reading, f"{url}?number={reading.number}"),
        )
