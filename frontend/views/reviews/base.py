"""The base view and the helpers that the pages of a review share."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import urlencode
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views import View

from frontend.forms.entries.base import ProjectContext
from frontend.pages import actor_of, page
from frontend.shown.asset_links import AssetLinks
from frontend.shown.results import Results, ShownPeriod
from frontend.shown.states import FINDING_STATES, StatusBadge, state_of_review
from frontend.tables import Cell
from methodologies.common.data_review.table import HISTORY
from methodologies.trace.document import Json
from monitoring.models import Finding, Mark, Reading, Review
from monitoring.models import State as ReviewState
from monitoring.review import findings
from monitoring.review.access import ReviewParticipant, Side
from monitoring.review.answers import as_submitted
from monitoring.review.differences import RightValue, right_values
from monitoring.review.proposals import write_value
from monitoring.submissions.snapshot import SubmissionSnapshot

CHECKED, DIFFERS = StatusBadge("Checked", "good"), StatusBadge("Differs", "error")


def review_address(review: Review, name: str, *args: object, **query: object) -> str:
    encoded = urlencode({key: value for key, value in query.items() if value})
    return reverse(name, args=[review.pk, *args]) + (f"?{encoded}" if encoded else "")


@dataclass(frozen=True)
class SubmittedResults(Results):
    """A submission's results. Their links lead to the review's pages, since a verifier cannot open the project's."""

    review: Review | None = None
    may_check: bool = False

    @property
    def is_submission(self) -> bool:
        return True

    def finding_url(self, period: int, **query: object) -> str:
        is_reviewed = period in (HISTORY, len(self.periods))
        return (
            review_address(self.review, "new-finding", **query)
            if self.review and self.may_check and is_reviewed
            else ""
        )

    @cached_property
    def periods(self) -> list[ShownPeriod]:
        assert self.calculation
        assert self.review
        assert self.review.submission
        written = as_submitted(self.calculation.result["periods"], self.review.submission)
        return [ShownPeriod(self, period) for period in written]

    def address(self, name: str, *args: object, **query: object) -> str:
        assert self.review
        return (
            review_address(self.review, "review")
            if name == "period"
            else review_address(self.review, f"review-{name}", *args, **query)
        )

    def link(self, name: str, *args: object) -> str:
        return "" if name == "version" else self.address(name, *args)


@dataclass(frozen=True)
class Pin:
    """What the verifier has noted on one item: a tick and any findings, plus the URL for raising another finding.

    `target` names the item, such as "reading:12".
    """

    target: str
    mark: Mark | None
    findings: list[tuple[Finding, StatusBadge, str]]
    finding_url: str
    found: str = ""  # the value in the evidence, if that differs from the submitted one

    @property
    def may_toggle(self) -> bool:
        """Return whether a plain tick or its undoing is offered. An entered value needs another in its place."""
        return not (self.found or (self.mark and self.mark.found))


class ReviewView(View):
    """The base of a review's views. It loads the review, and checks that a POST is from someone who may act for `side`.

    A side is the developer or the verifier.
    """

    side: Side | None = None  # the only side that may post to this view; None for both
    writes = True  # whether a POST needs someone who may act

    def dispatch(self, request: HttpRequest, review_id: UUID, **kwargs: Any) -> Any:
        self.seat = ReviewParticipant.at(actor_of(request), review_id)
        self.review = self.seat.review
        if self.writes and request.method not in ("GET", "HEAD"):
            self.seat.require(self.side)
        return super().dispatch(request)

    @cached_property
    def frozen(self) -> SubmissionSnapshot:
        return SubmissionSnapshot.of(self.review)

    @cached_property
    def results(self) -> SubmittedResults:
        return SubmittedResults(
            self.frozen.project, self.frozen.calculation, self.frozen.revision, self.review, self.may_check
        )

    @cached_property
    def setting(self) -> ProjectContext:
        return ProjectContext(self.frozen.project)

    @cached_property
    def findings(self) -> list[Finding]:
        return findings.findings_of(self.review)

    @cached_property
    def marks(self) -> dict[str, Mark]:
        return {mark.target: mark for mark in self.review.marks.select_related("user")}

    @cached_property
    def right_values(self) -> dict[str, RightValue]:
        return right_values(self.review, self.frozen)

    @property
    def may_check(self) -> bool:
        return self.seat.side is Side.VERIFIER and self.seat.may_act and self.review.state == ReviewState.IN_REVIEW

    def url(self, name: str, *args: object, **query: object) -> str:
        return review_address(self.review, name, *args, **query)

    def files(self, attachments: Any) -> list[tuple[str, str]]:
        return [(file["name"], self.url("review-evidence-file", file["sha256"])) for file in attachments or ()]

    def files_of(self, reading: Reading) -> list[tuple[str, str]]:
        """Return the names and URLs of a reading's evidence, and of the file that it was imported from."""
        source = reading.source
        return self.files([*(reading.evidence or ()), *([vars(source)] if source and source.sha256 else [])])

    @cached_property
    def _findings_by_target(self) -> dict[str, list[Finding]]:
        return findings.by_target(self.frozen, (one for one in self.findings if one.review_id == self.review.pk))

    def pin(self, target: str, **proposal: str) -> Pin:
        raised = self._findings_by_target.get(target, ())
        shown = [(finding, FINDING_STATES[finding.state], self.url("finding", finding.label)) for finding in raised]
        value = self.right_values.get(target)
        found = value.found if value and value.differs else ""
        url = self.url("new-finding", target=target, **({"proposed": found} | proposal))
        return Pin(target, self.marks.get(target), shown, url, write_value(found))

    def standing(self, target: str) -> Cell:
        """Return a table cell with the target's latest finding, or else whether it has been checked and differs."""
        pin = self.pin(target)
        if pin.findings:
            return Cell(str(pin.findings[-1][0]), pin.findings[-1][2], pin.findings[-1][1].label)
        if pin.found:
            return Cell.of_state(DIFFERS)
        return Cell.of_state(CHECKED) if pin.mark else Cell("")

    def target_url(self, target: str) -> str:
        kind, _, name = target.partition(":")
        match kind:
            case "figure" if not self.frozen.period:
                return self.url("review-design-figure", name) if name in self.frozen.trace else ""
            case "figure":
                return self.url("review-figure", len(self.frozen.periods), name) if name in self.frozen.trace else ""
            case "reading":
                return self.url("review-reading", name)
            case "requirement":
                return f"{self.url('review-requirements')}#{name}"
            case "entry":
                return self.url("review-entry", *name.split(":"))
            case "warning":
                return self.url("review-data", period=len(self.frozen.periods), warning=name)
        return ""

    def onward(self) -> str:
        url = self.request.POST.get("next", "")
        return url if url.startswith("/") and url_has_allowed_host_and_scheme(url, None) else self.url("review")

    def page(self, template: str, tab: str, *, status: int = 200, **context: Any) -> HttpResponse:
        review, frozen = self.review, self.frozen if self.review.submission else None
        shared: Json = {
            "review": review,
            "review_state": state_of_review(review),
            "frozen": frozen,
            "project_name": frozen.calculation.result["name"] if frozen else review.engagement.title,
            "is_developer": self.seat.side is Side.DEVELOPER,
            "may_check": self.may_check,
            "pending": sum(finding.is_pending for finding in self.findings),
            "asset_links": AssetLinks(lambda: self.frozen.definition, self.url("review-asset")) if frozen else "",
            "layout": "reviews/in_review.html",
        }
        return page(self.request, template, status=status, tab=tab, **shared, **context)
