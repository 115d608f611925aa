"""The sum of what the findings would change, against the threshold for the project's size."""

from dataclasses import asdict, dataclass

from methodologies.common.days import Span
from methodologies.factors.constants import constant
from methodologies.trace.document import Json
from methodologies.trace.units import unit
from monitoring.models import Finding, Misstatement, Review
from monitoring.review.findings import findings_of
from monitoring.review.targets import followed
from monitoring.submissions.snapshot import SubmissionSnapshot

_SHARE, _MICROSCALE_SHARE = constant("materiality"), constant("microscale_materiality")
_MICROSCALE_TONNES, _MICROSCALE_SAVINGS = constant("microscale_reductions"), constant("microscale_savings")


@dataclass(frozen=True)
class Materiality:
    is_microscale: bool
    share: float
    threshold: float  # tonnes
    uncorrected: float  # below 0 where the reductions are overstated
    overstated: float  # those that would lower them, by themselves
    not_calculable: int

    @property
    def is_exceeded(self) -> bool:
        return abs(self.uncorrected) > self.threshold

    def as_json(self) -> Json:
        return asdict(self) | {"is_exceeded": self.is_exceeded}


def misstatement_of(finding: Finding) -> Misstatement | None:
    """In its review's newest submission."""
    return max(finding.misstatements.all(), key=lambda each: each.pk, default=None)


def _is_microscale(frozen: SubmissionSnapshot) -> bool:
    """By the period's rate for a year: of energy saved where the text limits that, and else of reductions."""
    assert frozen.period
    savings = [each["savings"] for each in frozen.period["years"] if each["savings"]]
    years = sum(each.days / Span.year(each.first.year).days for each in frozen.span.years())
    if savings:
        saved = sum(each["value"] * float(unit(each["unit"]).factor_to(_MICROSCALE_SAVINGS.unit)) for each in savings)
        return bool(saved / years <= _MICROSCALE_SAVINGS.value)
    return bool(frozen.period["reductions"] / years <= _MICROSCALE_TONNES.value)


def materiality_of(review: Review, frozen: SubmissionSnapshot) -> Materiality:
    """A closed finding counts until its value is corrected. Of several for one value, the last does."""
    assert frozen.period
    own = (
        each for each in findings_of(review) if each.review_id == review.pk and each.state != Finding.State.WITHDRAWN
    )
    found = {
        now.key if (now := followed(frozen, each.target)) else each.target: effect
        for each in sorted(own, key=lambda each: each.pk)
        if (effect := misstatement_of(each))
    }
    tonnes = [each.tonnes for each in found.values() if each.tonnes is not None]
    is_microscale = _is_microscale(frozen)
    share = (_MICROSCALE_SHARE if is_microscale else _SHARE).value
    overstated = sum(each for each in tonnes if each < 0)
    return Materiality(
        is_microscale,
        share,
        share * abs(frozen.period["reductions"]),
        sum(tonnes),
        overstated,
        len(found) - len(tonnes),
    )
