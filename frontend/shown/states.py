"""The state of a project or period, in a word and a shape as well as a colour."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from methodologies.common.data_review.answers import open_warnings
from methodologies.common.requirements import Standing
from methodologies.results import Status
from methodologies.trace.document import Json
from methodologies.trace.wording import write_count
from monitoring.models import UNDER_WAY, Finding
from monitoring.models import State as ReviewState

Tone = Literal["good", "warning", "error", "idle", "todo"]


@dataclass(frozen=True)
class State:
    label: str
    tone: Tone


OUTDATED = State("Not up to date", "idle")
STANDINGS = {
    Standing.MET: State("Met", "good"),
    Standing.EXPLAINED: State("Explained", "good"),
    Standing.NO_EVIDENCE: State("Needs evidence", "warning"),
    Standing.OPEN: State("Open", "todo"),
    Standing.UNMET: State("Not met", "error"),
}
_TONES: dict[str, Tone] = {"positive": "good", "negative": "error", "changes_requested": "warning"}
REVIEW_STATES = {
    each: State(each.label, _TONES.get(each, "todo" if each in UNDER_WAY else "idle")) for each in ReviewState
}
FINDING_STATES = {
    Finding.State.OPEN: State("Open", "warning"),
    Finding.State.ANSWERED: State("Answered", "todo"),
    Finding.State.CLOSED: State("Closed", "good"),
    Finding.State.WITHDRAWN: State("Withdrawn", "idle"),
}


def checks_of(periods: Sequence[Json], severity: str) -> list[Json]:
    return [check for period in periods for check in period["checks"] if check["severity"] == severity]


def state_of(periods: Sequence[Json]) -> State:
    """Of one period, or of all of a project's."""
    if not periods:
        return State("No period yet", "idle")
    if all("verified" in period for period in periods):
        return State("Verified", "good")
    periods = [period for period in periods if "verified" not in period]
    if errors := checks_of(periods, "error"):
        return State(f"Blocked, {write_count(len(errors), 'error')}", "error")
    if any(period["status"] == Status.WAITING for period in periods):
        return State("Waiting", "idle")
    if warnings := [check for period in periods for check in open_warnings(period)]:
        return State(f"Complete, {write_count(len(warnings), 'warning')}", "warning")
    return State("Complete", "good")
