"""Status badges, which show the state of a project, period or review by a word and a shape as well as a colour."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from frontend.shown.errors import merged
from methodologies.common.data_review.answers import open_warnings
from methodologies.common.requirements.assessment import RequirementStatus
from methodologies.results import Status
from methodologies.trace.document import Json
from methodologies.trace.wording import write_count
from monitoring.models import UNDER_WAY, Finding, Review
from monitoring.models import State as ReviewState

Tone = Literal["good", "warning", "error", "idle", "todo"]


@dataclass(frozen=True)
class StatusBadge:
    label: str
    tone: Tone


OUTDATED = StatusBadge("Not up to date", "idle")
STANDINGS = {
    RequirementStatus.MET: StatusBadge("Met", "good"),
    RequirementStatus.EXPLAINED: StatusBadge("Explained", "good"),
    RequirementStatus.NO_EVIDENCE: StatusBadge("Needs evidence", "warning"),
    RequirementStatus.OPEN: StatusBadge("To answer", "todo"),
    RequirementStatus.UNMET: StatusBadge("Not met", "error"),
}
_TONES: dict[str, Tone] = {"positive": "good", "negative": "error", "changes_requested": "warning"}
REVIEW_STATES = {
    state: StatusBadge(state.label, _TONES.get(state, "todo" if state in UNDER_WAY else "idle"))
    for state in ReviewState
}
ON_RETRACTED = StatusBadge("Rests on a retracted opinion", "warning")
FINDING_STATES = {
    Finding.State.OPEN: StatusBadge("Open", "warning"),
    Finding.State.ANSWERED: StatusBadge("Answered", "todo"),
    Finding.State.CLOSED: StatusBadge("Closed", "good"),
    Finding.State.WITHDRAWN: StatusBadge("Withdrawn", "idle"),
}


def state_of_review(review: Review) -> StatusBadge:
    if review.retracted_in:
        return StatusBadge(review.get_state_display(), "error")
    return REVIEW_STATES[ReviewState(review.state)]


def checks_of(periods: Sequence[Json], severity: str) -> list[Json]:
    return [check for period in periods for check in period["checks"] if check["severity"] == severity]


def state_of(periods: Sequence[Json]) -> StatusBadge:
    """Return one status badge for all of `periods`, such as "Verified" or "Blocked, 2 errors"."""
    if not periods:
        return StatusBadge("No period yet", "idle")
    verified = [period["verified"] for period in periods if "verified" in period]
    periods = [period for period in periods if "verified" not in period]
    if errors := merged(checks_of(periods, "error")):
        return StatusBadge(f"Blocked, {write_count(len(errors), 'error')}", "error")
    if any("rests_on_retracted" in about for about in verified):
        return ON_RETRACTED
    if not periods:
        return StatusBadge("Verified", "good")
    if any(period["status"] == Status.WAITING for period in periods):
        return StatusBadge("Waiting", "idle")
    if warnings := [check for period in periods for check in open_warnings(period)]:
        return StatusBadge(f"Complete, {write_count(len(warnings), 'warning')}", "warning")
    return StatusBadge("Complete", "good")
