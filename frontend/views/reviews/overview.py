"""A review's first page."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from frontend.shown.charts import Extent, claim_waterfall
from frontend.shown.checks import ShownCheck, estimated_table
from frontend.shown.comparisons import changed_rows, shown_comparison
from frontend.shown.design import estimate_waterfall
from frontend.shown.readings import reading_table
from frontend.shown.results import ShownPeriod
from frontend.shown.review_tasks import Reviewers, all_tasks
from frontend.shown.states import StatusBadge
from frontend.tables import Cell, Column, Table
from frontend.templatetags.wording import ABSENT
from frontend.views.reviews.base import ReviewView
from methodologies.common.days import Span, write_spans
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case, write_signed
from monitoring.models import UNDER_WAY, Notice
from monitoring.models import State as ReviewState
from monitoring.review import changes, conclusions, obstacles, workflow
from monitoring.review.access import Side
from monitoring.review.double_counting import clashes, unidentified
from monitoring.review.earlier import earlier_outcomes
from monitoring.review.materiality import materiality_of
from monitoring.review.risk import RiskRanking
from monitoring.submissions.opinions import is_superseded, retracted_beneath, standing_validation, validation_behind
from monitoring.submissions.verified import drift_of
from projects.locks import unless_busy

_MOST_CHANGES = 50


@dataclass(frozen=True)
class _Timeline:
    """A timeline of the submitted period, with bars for the days on which a meter was and was not calibrated."""

    meter: str
    calibrated: list[Extent]
    lapsed: list[Extent]
    state: StatusBadge


class Overview(ReviewView):
    def get(self, request: HttpRequest) -> HttpResponse:
        review, actions = self.review, workflow.actions_for(self.seat, strict=True)
        if review.state == ReviewState.DRAFT and "submit" in actions:
            return redirect(self.url("review-submit"))
        unread = Notice.objects.filter(user=self.seat.actor.user, review=review, is_read=False)
        if unread.exists():
            with unless_busy():
                unread.update(is_read=True)
        events = list(review.events.select_related("user").order_by("-pk"))
        context: dict[str, Any] = {
            "actions": [(workflow.ACTIONS[name], self._url_of(name)) for name in actions],
            "waits_for": self._waits_for(),
            "events": [(event, workflow.ACTIONS[event.action]) for event in events],
            "may_edit": self._is_with_the_verifier() and self.seat.side is Side.DEVELOPER and self.seat.may_act,
            "earlier_reviews": earlier_outcomes(review),
            "opinion": next((event for event in events if event.opinion), None),
            "ending": next((event for event in events if event.action in ("retract", "reopen")), None),
        }
        if review.state in UNDER_WAY and self.seat.side is Side.VERIFIER:
            context |= self._for_the_verifier()
        if review.submission:
            context |= (
                self._other_opinions() | self._of_the_design() | (self._of_the_period() if self.frozen.period else {})
            )
        if review.state == ReviewState.RESUBMITTED:
            context |= shown_changes(self)
        return self.page("reviews/overview.html", "overview", **context)

    def _is_with_the_verifier(self) -> bool:
        return workflow.waits_for(self.review) is Side.VERIFIER

    def _url_of(self, name: str) -> str:
        return self.url("review-submit") if name in workflow.SUBMITTING else self.url("review-act", name)

    def _waits_for(self) -> str:
        review, side = self.review, workflow.waits_for(self.review)
        whom = (
            str(review.project.organisation if side is Side.DEVELOPER else review.engagement.verifier) if side else ""
        )
        if review.state == ReviewState.TECHNICAL_REVIEW:
            may_give = "approve" in workflow.actions_for(self.seat, strict=True)
            return "your technical review" if may_give else f"a second person of {whom}"
        return "you" if side is self.seat.side and self.seat.may_act else whom

    def _for_the_verifier(self) -> dict[str, Any]:
        stopping = obstacles.to_opinion(self.review, positive=True, strict=True)
        return {
            "tasks": all_tasks(self.review, list(stopping)),
            "unwritten": obstacles.left_unwritten(self.frozen),
            "reviewers": Reviewers.of(self.seat),
            "why_not_reviewer": self.seat.may_act and workflow.why_not_reviewer(self.seat, strict=True),
        }

    def _other_opinions(self) -> dict[str, Any]:
        """Return what other reviews mean for this one: a retraction beneath it, or a later validation."""
        review = self.review
        context: dict[str, Any] = {
            "retracted_beneath": retracted_beneath(review),
            "is_superseded": is_superseded(review),
        }
        if review.period and review.state in UNDER_WAY and (standing := standing_validation(review.project)):
            repeats = review.project.reviews.filter(period=None, created_at__gt=standing.created_at)
            context["repeat"] = (
                repeats.filter(state__in=(*UNDER_WAY, ReviewState.NEGATIVE)).order_by("created_at").last()
            )
        return context

    def _of_the_design(self) -> dict[str, Any]:
        frozen, edits = self.frozen, changes.since_validation(self.frozen)
        assessments = conclusions.assessments_of(self.review, frozen).values()
        return {
            "requirements": len(frozen.requirements),
            "concluded": sum(bool(assessment.verdict) for assessment in assessments),
            "is_validated": validation_behind(frozen) is not None,
            "design_changes": [
                (
                    sentence_case(edit.title),
                    "changed" if edit.before and edit.after else "added" if edit.after else "removed",
                    changed_rows(self.setting, edit.section, edit.before, edit.after),
                )
                for edit in edits[:_MOST_CHANGES]
            ],
            "clashes": clashes(frozen, with_drafts=False),
            "unidentified": unidentified(frozen),
            "more_changes": max(len(edits) - _MOST_CHANGES, 0),
            "carried": [finding for finding in self.findings if finding.review_id != self.review.pk],
        }

    def _of_the_period(self) -> dict[str, Any]:
        frozen, period = self.frozen, self.results.periods[-1]
        left_out, figures = frozen.left_out(), frozen.trace.document["figures"].values()
        return {
            "period": period,
            "waterfall": claim_waterfall(period),
            "against": estimate_waterfall(period),
            "materiality": materiality_of(self.review, frozen),
            "covered": RiskRanking(frozen).covered(self.review),
            "periods": len(frozen.periods) > 1 and self._periods(),
            "drifts": list(self._drifts()),
            "checks": [ShownCheck(period, check, False, self.files) for check in period.data["checks"]],
            "estimated": estimated_table(self.request, period),
            "timelines": list(self._timelines()),
            "left_out": left_out.exists()
            and reading_table(self.request, self.results, "left-out", "Excluded readings", left_out),
            "interpretations": list(
                {item["title"]: item for node in figures for item in node.get("interpretations", ())}.values()
            ),
        }

    def _periods(self) -> Table[ShownPeriod]:
        periods = self.results.periods

        def daily(period: ShownPeriod) -> float:
            return float(period.data["reductions"] / period.span.days)

        def rate(period: ShownPeriod) -> Cell:
            before = daily(periods[period.number - 2]) if period.number > 1 else 0
            note = f"{write_signed(100 * (daily(period) - before) / abs(before), 1)}%" if before else ""
            return Cell(f"{daily(period):,.2f}" if period.data["years"] else ABSENT, note=note, value=daily(period))

        def name(period: ShownPeriod) -> Cell:
            note = f"{period.span.brief} · verified" if "verified" in period.data else period.span.brief
            return Cell(f"Period {period.number}", note=note)

        columns: list[Column[ShownPeriod]] = [
            Column("period", "Period", name),
            Column("baseline", "Baseline,\xa0t", lambda period: period.cell("baseline"), numeric=True, minor=True),
            Column("project", "Project,\xa0t", lambda period: period.cell("project"), numeric=True, minor=True),
            Column("claim", "Claim,\xa0t", lambda period: period.cell("claimable"), numeric=True),
            Column("daily", "Reductions a day,\xa0t", rate, numeric=True),
        ]
        return Table(self.request, "periods", "Comparison with earlier periods", columns, periods)

    def _drifts(self) -> Iterator[tuple[Json, str]]:
        for period in (period for period in self.frozen.periods if "verified" in period):
            if drift := drift_of(period):
                yield period, write_signed(drift, 3 if abs(drift) < 1 else 1)

    def _timelines(self) -> Iterator[_Timeline]:
        span = self.frozen.span

        def extent(days: Span) -> Extent:
            return Extent((days.first - span.first).days / span.days, days.days / span.days)

        for meter in self.frozen.definition.validated().meters:
            if in_place := meter.in_place & span:
                lapsed = meter.uncalibrated(in_place)
                state = (
                    StatusBadge(f"Not calibrated {write_spans(lapsed, 2)}", "warning")
                    if lapsed
                    else StatusBadge("Calibrated throughout", "good")
                )
                yield _Timeline(meter.id, list(map(extent, in_place.without(lapsed))), list(map(extent, lapsed)), state)


def shown_changes(view: ReviewView) -> dict[str, Any]:
    comparison, submitted = changes.since_last_submission(view.review), view.review.submission
    if not (comparison and submitted):
        return {}
    ends = ((f"submission {number}", "") for number in (submitted.number - 1, submitted.number))
    return {"comparison": shown_comparison(view.setting, comparison, *ends)}


class Changes(ReviewView):
    def get(self, request: HttpRequest) -> HttpResponse:
        return self.page("reviews/changes.html", "changes", **shown_changes(self))
