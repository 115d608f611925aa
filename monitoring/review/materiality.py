"""Materiality: whether the errors that a verifier found add up to more than a tolerated share of the reductions."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass

from methodologies.common.days import Span
from methodologies.factors.constants import constant
from methodologies.trace.document import Json
from methodologies.trace.units import unit
from monitoring.models import Finding, Misstatement, Review
from monitoring.review.findings import findings_of
from monitoring.review.marks import differing
from monitoring.review.targets import followed
from monitoring.submissions.snapshot import SubmissionSnapshot

_SHARE, _MICROSCALE_SHARE = constant("materiality"), constant("microscale_materiality")
_MICROSCALE_TONNES, _MICROSCALE_SAVINGS = constant("microscale_reductions"), constant("microscale_savings")


@dataclass(frozen=True)
class Materiality:
    """The net tonnes of uncorrected misstatements, and the threshold above which they prevent a positive opinion."""

    is_microscale: bool
    share: float
    threshold: float  # tonnes
    uncorrected: float  # below 0 where the reductions are overstated
    overstated: float  # the sum of only the effects that would lower the reductions
    not_calculable: int

    @property
    def is_exceeded(self) -> bool:
        return abs(self.uncorrected) > self.threshold

    def as_json(self) -> Json:
        return asdict(self) | {"is_exceeded": self.is_exceeded}


def misstatement_of(finding: Finding) -> Misstatement | None:
    """Return the finding's effect on its review's newest submission, or None if it proposes no value."""
    return max(finding.misstatements.all(), key=lambda effect: effect.pk, default=None)


def _is_microscale(frozen: SubmissionSnapshot) -> bool:
    """Return whether the period, scaled to one year, is within the CDM's limit for microscale (very small) projects.

    The limit applies to the energy saved if the result reports savings, and otherwise to the reductions.
    """
    assert frozen.period
    savings = [year["savings"] for year in frozen.period["years"] if year["savings"]]
    years = sum(days.days / Span.year(days.first.year).days for days in frozen.span.years())
    if savings:
        saved = sum(item["value"] * float(unit(item["unit"]).factor_to(_MICROSCALE_SAVINGS.unit)) for item in savings)
        return bool(saved / years <= _MICROSCALE_SAVINGS.value)
    return bool(frozen.period["reductions"] / years <= _MICROSCALE_TONNES.value)


def materiality_of(review: Review, frozen: SubmissionSnapshot) -> Materiality:
    """Add up the tonnes by which the findings' proposed values would change the reductions, and work out the threshold.

    A closed finding still counts until a resubmission corrects the value. Of several findings on one value, only the
    last counts.
    """
    assert frozen.period
    findings = (
        finding
        for finding in findings_of(review)
        if finding.review_id == review.pk and finding.state != Finding.State.WITHDRAWN
    )
    effects = {
        now.key if (now := followed(frozen, finding.target)) else finding.target: effect
        for finding in sorted(findings, key=lambda finding: finding.pk)
        if (effect := misstatement_of(finding))
    }
    tonnes = [effect.tonnes for effect in effects.values() if effect.tonnes is not None]
    is_microscale = _is_microscale(frozen)
    share = (_MICROSCALE_SHARE if is_microscale else _SHARE).value
    overstated = sum(amount for amount in tonnes if amount < 0)
    return Materiality(
        is_microscale,
        share,
        share * abs(frozen.period["reductions"]),
        sum(tonnes),
        overstated,
        len(effects) - len(tonnes),
    )


def objections(review: Review, frozen: SubmissionSnapshot) -> Iterator[str]:
    """Yield a sentence for each way in which the errors that were found prevent a positive opinion."""
    proposed = (followed(frozen, finding.target) for finding in review.findings.exclude(proposed=""))
    weighed = {target.key for target in proposed if target}
    for target in (target for target in differing(review, frozen) if target.key not in weighed):
        yield f"The evidence differs from {target}. Raise a finding with the value found, so that its tonnes count."
    if frozen.period and (materiality := materiality_of(review, frozen)).is_exceeded:
        yield f"The uncorrected effects are above the materiality threshold of {materiality.threshold:,.1f} t."
