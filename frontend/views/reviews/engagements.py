"""The pages that list a user's reviews, appoint a project's verifiers or end their engagement, and begin a review."""

from dataclasses import dataclass

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_safe

from frontend.editing import ProjectView
from frontend.pages import actor_of, page
from frontend.shown.states import ON_RETRACTED, StatusBadge, state_of_review
from frontend.tables import Cell, Column, Table
from frontend.templatetags.wording import ABSENT, moment
from frontend.views.reviews.base import review_address
from methodologies.project_file import RefusedError
from methodologies.trace.wording import write_iso_day
from monitoring.models import Period, Review
from monitoring.models import State as ReviewState
from monitoring.models.reviews import OPEN
from monitoring.review import engagements, workflow
from monitoring.review.access import (
    ReviewParticipant,
    Side,
    engagements_of,
    former_opinions_of,
    may_act_in,
    reviews_of,
    side_in,
)
from monitoring.review.notices import notices_of
from monitoring.review.obstacles import period_keys
from monitoring.submissions.opinions import is_superseded, retracted_beneath
from monitoring.values.spelling import whole_in
from projects.locks import unless_busy
from projects.services import locked

_MOST_NOTICES = 10


@require_safe
def queue(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)

    def is_yours(review: Review) -> bool:
        return workflow.waits_for(review) is side_in(actor, review.engagement)

    def waiting(review: Review) -> Cell:
        side = workflow.waits_for(review)
        if is_yours(review):
            return Cell.of_state(
                StatusBadge("A second person" if review.state == ReviewState.TECHNICAL_REVIEW else "You", "todo")
            )
        return Cell(
            str(review.project.organisation if side is Side.DEVELOPER else review.engagement.verifier)
            if side
            else ABSENT
        )

    columns: list[Column[Review]] = [
        Column("review", "Review", lambda row: Cell(row.title, review_address(row, "review"), row.engagement.title)),
        Column(
            "parties",
            "Developer and verifier",
            lambda row: Cell(str(row.project.organisation), note=str(row.engagement.verifier)),
            minor=True,
        ),
        Column("state", "State", lambda row: Cell.of_state(state_of_review(row))),
        Column("waits", "Waiting for", waiting),
        Column("since", "Since", lambda row: Cell(moment(row.moved_at), value=row.moved_at.isoformat()), minor=True),
    ]
    oldest_first = reviews_of(actor).select_related("engagement__project").order_by("moved_at")
    reviews = sorted(oldest_first, key=lambda review: (not is_yours(review), workflow.waits_for(review) is None))
    notices = list(notices_of(actor)[:_MOST_NOTICES])
    with unless_busy():
        notices_of(actor).filter(is_read=False, review=None).update(is_read=True)
    return page(
        request,
        "reviews/queue.html",
        table=reviews and Table(request, "reviews", "Reviews", columns, reviews),
        notices=notices,
        former_opinions=[
            review for review in former_opinions_of(actor).order_by("-moved_at") if may_act_in(actor, review.engagement)
        ],
        engagements=[
            (engagement, may_act_in(actor, engagement))
            for engagement in engagements_of(actor).filter(ended_at=None).order_by("title")
        ],
    )


def end_engagement(request: HttpRequest, number: int) -> HttpResponse:
    actor = actor_of(request)
    engagement = get_object_or_404(engagements_of(actor), pk=number, ended_at=None)
    if not may_act_in(actor, engagement):
        raise PermissionDenied("Viewers cannot end an engagement.")
    if request.method != "POST":
        return page(request, "reviews/end.html", engagement=engagement)
    engagements.end_engagement(actor=actor, engagement_id=number)
    messages.success(request, f"The engagement of {engagement} has ended.")
    is_developer = side_in(actor, engagement) is Side.DEVELOPER
    return redirect(reverse("project-reviews", args=[engagement.project_id]) if is_developer else reverse("queue"))


@dataclass(frozen=True)
class _Subject:
    """Something that can be reviewed, which is the design or one monitoring period, with its reviews so far."""

    title: str
    days: str
    period: int | None
    reviews: list[tuple[Review, StatusBadge]]

    @property
    def is_open(self) -> bool:
        return any(review.state in OPEN for review, _ in self.reviews)

    @property
    def is_free(self) -> bool:
        return not self.is_open and all(review.state != ReviewState.POSITIVE for review, _ in self.reviews)

    @property
    def is_repeatable(self) -> bool:
        return self.period is None and not (self.is_open or self.is_free)


class ProjectReviews(ProjectView):
    def get(self, request: HttpRequest) -> HttpResponse:
        project = self.project
        reviews = list(project.reviews.select_related("engagement__verifier").order_by("created_at"))

        has_retraction = any(review.retracted_in for review in reviews)

        def state(review: Review) -> StatusBadge:
            if is_superseded(review):
                return StatusBadge("Positive opinion, since superseded", "idle")
            return ON_RETRACTED if has_retraction and retracted_beneath(review) else state_of_review(review)

        def subject(title: str, days: str, number: int | None, key: int | None) -> _Subject:
            return _Subject(
                title, days, number, [(review, state(review)) for review in reviews if review.period == key]
            )

        subjects = [subject("Validation", "The project's design", None, None)] + [
            subject(f"Period {number}", f"{write_iso_day(data['start'])} to {write_iso_day(data['end'])}", number, pk)
            for number, (pk, data) in enumerate(self.setting().definition.listed(Period.section), start=1)
        ]
        all_engagements = list(project.engagements.select_related("verifier").order_by("pk"))
        active = [engagement for engagement in all_engagements if not engagement.ended_at]
        others = engagements.verifiers().exclude(pk__in=[engagement.verifier_id for engagement in active])
        return self.page(
            "reviews/project.html",
            tab="reviews",
            subjects=subjects,
            engagements=all_engagements,
            active=active,
            verifiers=others,
            to_submit=next((subject.period for subject in subjects[1:] if subject.is_free), None),
        )

    def post(self, request: HttpRequest) -> HttpResponse:
        def number(name: str) -> int | None:
            return whole_in(request.POST.get(name))

        actor, project = self.actor, self.project
        try:
            with transaction.atomic():
                engagement = number("engagement") or 0
                if "verifier" in request.POST:
                    verifier = request.POST["verifier"].replace("\0", "")
                    engagement = engagements.engage(actor=actor, project=project, verifier=verifier).pk
                    if "begin" not in request.POST:
                        messages.success(request, f"{verifier} is engaged. It sees only what you submit.")
                        return redirect("project-reviews", project.pk)
                if "replace" in request.POST:
                    self._withdraw_unstarted(number("period"))
                review = workflow.begin_review(
                    actor=actor,
                    project=project,
                    engagement=engagement,
                    period=number("period"),
                    repeat="repeat" in request.POST,
                )
            return redirect(review_address(review, "review-submit"))
        except RefusedError as refused:
            messages.error(request, refused.faults[0].message)
        return redirect("project-reviews", self.project.pk)

    def _withdraw_unstarted(self, period: int | None) -> None:
        """Withdraw the submission of the period with that number, if its verifier has not started on it."""
        with locked(actor=self.actor, project=self.project):
            keys = dict(enumerate(period_keys(self.setting().definition), start=1))
            for review in self.project.reviews.filter(period=keys.get(period or 0, 0), state=ReviewState.SUBMITTED):
                seat = ReviewParticipant.for_step(self.actor, review.pk, "withdraw")
                workflow.act(seat=seat, name="withdraw", text="The data has changed, and will be submitted again.")
