"""The facts that the product adds to the audit's record, for its page, its API and the report."""

from collections import Counter
from dataclasses import dataclass

from methodologies.common.days import write_spans
from methodologies.trace.wording import write_percent, write_tonnes
from monitoring.models import Finding, Review
from monitoring.review import findings
from monitoring.submissions.snapshot import SubmissionSnapshot


@dataclass(frozen=True)
class FindingCount:
    """How many findings of one kind a review has, and what has become of them in that review."""

    kind: str
    raised: int
    carried: int  # from earlier reviews
    closed: int
    withdrawn: int
    pending: int


@dataclass(frozen=True)
class MeterStatus:
    """A meter's calibration, in words."""

    meter: str
    permissible_error: str
    calibrations: list[str]
    status: str


def state_in(review: Review, finding: Finding) -> Finding.State:
    """Return the finding's state as `review` left it, whatever a later review has done with it."""
    here = [message for message in finding.thread if message.review_id == review.pk]
    return Finding.State(here[-1].state) if here else finding.state


def count_findings(review: Review) -> list[FindingCount]:
    listed, counts = findings.findings_of(review), []
    for kind in Finding.Kind:
        alike = [finding for finding in listed if finding.kind == kind]
        states = Counter(state_in(review, finding) for finding in alike)
        raised = sum(finding.review_id == review.pk for finding in alike)
        closed, withdrawn = states[Finding.State.CLOSED], states[Finding.State.WITHDRAWN]
        pending = len(alike) - closed - withdrawn
        counts.append(FindingCount(kind.value, raised, len(alike) - raised, closed, withdrawn, pending))
    return counts


def meters_of(frozen: SubmissionSnapshot) -> list[MeterStatus]:
    """Return the meters of the reviewed period with their calibrations in it or, for a validation, all of them."""
    meters = []
    for meter in frozen.definition.validated().meters:
        days = meter.in_place & frozen.span if frozen.period else meter.in_place
        if not days:
            continue
        status = ""
        if frozen.period:
            lapsed = meter.uncalibrated(days)
            status = f"Not calibrated {write_spans(lapsed)}" if lapsed else "Calibrated throughout"
        checks = sorted(meter.calibrations, key=lambda check: check.date)
        # A calibration's error bears on the days before it, so the first one after the period is listed too.
        following = [check for check in checks if check.date > days.last][:1]
        calibrations = [
            str(check.span) + (f", error {write_percent(check.error_found)}" if check.error_found else "")
            for check in [*(check for check in checks if check.span & days), *following]
        ]
        error = "Not stated" if meter.max_error is None else write_percent(meter.max_error)
        meters.append(MeterStatus(meter.id, error, calibrations, status))
    return meters


def estimated_total(frozen: SubmissionSnapshot) -> float | None:
    """Return the tonnes that the ex-ante estimate expects within the limit, or None if there is no estimate."""
    years = (frozen.calculation.result.get("estimate") or {}).get("years")
    return sum(year["within_limit"] for year in years) if years else None


def comparison_with_estimate(frozen: SubmissionSnapshot) -> str:
    """Return a sentence that compares the period with the estimate or, for a validation, that gives the estimate."""
    if not (period := frozen.period):
        total = estimated_total(frozen)
        if total is None:
            return "The project has no estimate."
        return f"The ex-ante estimate is {write_tonnes(total)} t in all, after the small-scale limit."
    if not (estimate := period.get("estimate")):
        return "The project has no estimate for all of these days."
    side = "above" if estimate["difference"] > 0 else "below"
    return (
        f"The reductions of {write_tonnes(period['reductions'])} t are {write_tonnes(abs(estimate['difference']))} t "
        f"{side} the estimate of {write_tonnes(estimate['reductions'])} t for the same days."
    )
