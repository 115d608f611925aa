"""Materiality: whether the errors that a verifier found come to more than a tolerated share of the reductions."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields, replace

from methodologies.common.days import Span
from methodologies.factors.constants import constant
from methodologies.trace.document import Json
from methodologies.trace.units import unit
from methodologies.trace.wording import write_fixed, write_percent, write_signed
from monitoring.models import Finding, Misstatement, Review
from monitoring.review import targets
from monitoring.review.differences import RightValue, related_reviews, right_values
from monitoring.review.effects import Effect, effect_of, joint_effect
from monitoring.review.projection import Projection, projection_of
from monitoring.review.proposals import Proposal, write_value
from monitoring.review.reading_sets import ReadingSet
from monitoring.review.risk import RiskRanking
from monitoring.submissions.snapshot import SubmissionSnapshot

_SHARE, _MICROSCALE_SHARE = constant("materiality"), constant("microscale_materiality")
_MOST_CALCULATED = 5
_MICROSCALE_TONNES, _MICROSCALE_SAVINGS = constant("microscale_reductions"), constant("microscale_savings")


@dataclass(frozen=True)
class KnownDifference:
    """A submitted value that the evidence or a finding contradicts, and that has not been corrected."""

    target: str
    about: str
    submitted: str
    right: str
    findings: list[str]  # the labels of the findings that propose a value for it
    tonnes: float | None  # its effect by itself; None if that cannot be calculated
    remark: str


@dataclass(frozen=True)
class Materiality:
    """The joint effect of the uncorrected differences, and the threshold above which it prevents a positive opinion."""

    is_microscale: bool
    share: float
    threshold: float  # tonnes
    uncorrected: float  # below 0 where the reductions are overstated
    overstated: float  # the joint effect of only the differences that lower the reductions
    not_calculable: int
    claim: int | None = None  # what the claim would be, after the limit and any deficit
    claim_change: int | None = None
    blocked: str = ""  # why the period would have no claim at all; `uncorrected` then leaves out what causes that
    differences: list[KnownDifference] = field(default_factory=list)
    projection: Projection | None = None
    claim_threshold: float | None = None  # the same share of the claim, where the small-scale limit caps that

    @property
    def is_exceeded(self) -> bool:
        return bool(self.blocked) or self.is_above_threshold or self.is_claim_exceeded

    @property
    def is_above_threshold(self) -> bool:
        return abs(self.uncorrected) > self.threshold

    @property
    def is_claim_exceeded(self) -> bool:
        """Return whether a claim that the limit caps would change by more than the tolerated share of itself."""
        return self.claim_threshold is not None and abs(self.claim_change or 0) > self.claim_threshold

    @property
    def is_projection_exceeded(self) -> bool:
        """Return whether the sample's errors take the most likely error above the threshold."""
        projected = self.projection.projected if self.projection else self.uncorrected
        return projected != self.uncorrected and abs(projected) > self.threshold

    @property
    def is_bound_within(self) -> bool:
        """Return whether the sample shows, at its confidence, that any overstatement is within the threshold."""
        return self.projection is not None and -self.projection.upper_bound <= self.threshold

    def as_json(self) -> Json:
        return asdict(self) | {"is_exceeded": self.is_exceeded}

    @classmethod
    def from_json(cls, stored: Json) -> "Materiality":
        """Return the materiality that an opinion recorded. One of release 1 has only the fields with no default."""
        values = {each.name: stored[each.name] for each in fields(cls) if each.name in stored}
        values["differences"] = [KnownDifference(**row) for row in stored.get("differences", ())]
        values["projection"] = Projection(**stored["projection"]) if stored.get("projection") else None
        return cls(**values)


def misstatement_of(finding: Finding) -> Misstatement | None:
    """Return the finding's own effect on its review's newest submission, or None if it proposes no value."""
    stored = max(finding.misstatements.all(), key=lambda effect: effect.pk, default=None)
    if stored and stored.tonnes == 0 and finding.target.startswith("figure:"):
        # Release 1 stored 0 t for some figures that do have an effect. Only its own opinions keep that.
        given = finding.review.opinion_event()
        if not (given and given.is_opinion_of_release_1):
            frozen = SubmissionSnapshot.of(finding.review)
            stored.tonnes, stored.remark = effect_of(frozen, finding.target, finding.proposed)
    return stored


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
    """Calculate the period once with all the verifier's values, and project the sample's errors.

    A review that has an opinion keeps the materiality on which that was given.
    """
    assert frozen.period
    if given := review.opinion_event():
        return Materiality.from_json(given.opinion["period"]["materiality"])
    values = right_values(review, frozen)
    own = dict(_own_effects(frozen, {key: value for key, value in values.items() if value.differs}))
    own |= _possible_together(frozen, values, own)
    differing = {key: values[key] for key, effect in own.items() if not _is_settled(frozen, values[key], effect)}
    calculable = [value.proposal for key, value in differing.items() if own[key].tonnes is not None]
    joint = _together(frozen, calculable, own)
    lowering = [proposal for proposal in calculable if (own[proposal.target.key].tonnes or 0) < 0]
    blocked = next((effect.remark for effect in (*map(own.__getitem__, differing), joint) if effect.is_blocking), "")
    is_microscale = _is_microscale(frozen)
    share = (_MICROSCALE_SHARE if is_microscale else _SHARE).value
    threshold, uncorrected = share * abs(frozen.period["reductions"]), joint.tonnes or 0.0
    has_claim = joint.claim is not None and not blocked
    return Materiality(
        is_microscale=is_microscale,
        share=share,
        threshold=threshold,
        uncorrected=uncorrected,
        overstated=_together(frozen, lowering, own).tonnes or 0.0,
        not_calculable=len(differing) - len(calculable),
        claim=frozen.period["claimable"] + joint.claim if has_claim else None,
        claim_change=joint.claim if has_claim else None,
        blocked=blocked,
        differences=sorted((_known(frozen, value, own[key]) for key, value in differing.items()), key=_largest_first),
        projection=projection_of(review, frozen, values, calculable, uncorrected, threshold),
        claim_threshold=share * frozen.period["claimable"] if round(frozen.period["above_limit"], 3) else None,
    )


def _own_effects(frozen: SubmissionSnapshot, values: Mapping[str, RightValue]) -> Iterator[tuple[str, Effect]]:
    """Yield the effect of each value by itself, except for other periods' readings that this one does not use.

    A sample can have hundreds of differences, too many to calculate the period for each. If there are more than a few,
    a reading that has no finding gets its slope times its difference.
    """
    numbers = targets.reading_numbers(values)
    readings, ranking = targets.successors_in(frozen, set(numbers.values())), RiskRanking(frozen)
    are_many = sum(not values[key].is_of_other_period for key in numbers) > _MOST_CALCULATED
    for key, value in values.items():
        proposal, reading = value.proposal, readings[numbers[key]] if key in numbers else None
        exposure = reading and ranking.population.exposure_of(reading)
        if reading and not exposure and value.is_of_other_period:
            continue
        if reading and exposure and are_many and proposal.is_comparable and not value.findings:
            yield key, Effect(exposure.slope * float(proposal.amount - reading.amount), remark="Approximate.")
        else:
            yield key, joint_effect(frozen, [proposal])


def _possible_together(
    frozen: SubmissionSnapshot, values: Mapping[str, RightValue], own: Mapping[str, Effect]
) -> dict[str, Effect]:
    """Return the effects of the values that would block the period alone, but do not with all the others.

    A year's last odometer reading can be right only once those before it are. The values share what they add.
    """
    blocking = [key for key, effect in own.items() if effect.is_blocking]
    others = [values[key].proposal for key, effect in own.items() if effect.tonnes is not None]
    if not (blocking and others):
        return {}
    with_them = joint_effect(frozen, [*others, *(values[key].proposal for key in blocking)]).tonnes
    without = joint_effect(frozen, others).tonnes
    if with_them is None or without is None:
        return {}
    return dict.fromkeys(
        blocking, Effect((with_them - without) / len(blocking), remark="Calculated together with the other values.")
    )


def _together(frozen: SubmissionSnapshot, proposals: Sequence[Proposal], own: Mapping[str, Effect]) -> Effect:
    """Return the proposals' joint effect or, if together they block the period, the sum of their own effects."""
    if not proposals:
        return Effect(0.0, 0)
    effect = joint_effect(frozen, proposals)
    if effect.tonnes is not None:
        return effect
    tonnes = sum(own[proposal.target.key].tonnes or 0 for proposal in proposals)
    return Effect(tonnes, remark=effect.remark, is_blocking=True)


def _is_settled(frozen: SubmissionSnapshot, value: RightValue, effect: Effect) -> bool:
    """Return whether a value that differs is no difference here, though it was one where it was stated.

    That is so of another period's value with no effect on this one, and of a change to a set of readings that the
    developer has made, bar rounding.
    """
    if value.is_of_other_period:
        return not (effect.tonnes or effect.is_blocking)
    is_earlier_change = value.proposal.outstanding is not None and value.proposal.stated_in < frozen.revision
    return is_earlier_change and effect.tonnes is not None and round(effect.tonnes, 2) == 0


def _largest_first(difference: KnownDifference) -> float:
    return -math.inf if difference.tonnes is None else -abs(difference.tonnes)


def _known(frozen: SubmissionSnapshot, value: RightValue, effect: Effect) -> KnownDifference:
    target, labels = value.proposal.target, [finding.label for finding in value.findings]
    right = write_value(value.proposal.value)
    if value.proposal.outstanding and value.proposal.stated_in < frozen.revision:
        effect = replace(effect, remark=effect.remark or "Net of what has been corrected since.")
    return KnownDifference(target.key, target.title, target.value, right, labels, effect.tonnes, effect.remark)


def objections(review: Review, frozen: SubmissionSnapshot) -> Iterator[str]:
    """Yield a sentence for each way in which the errors that were found prevent a positive opinion."""
    if frozen.period is None:
        return
    materiality = materiality_of(review, frozen)
    threshold = f"the materiality threshold of {write_fixed(materiality.threshold, 1)} t"
    if materiality.blocked:
        yield f"A value that you found has not been corrected, and leaves no claim. {materiality.blocked}"
    elif materiality.is_claim_exceeded and not materiality.is_above_threshold:
        yield (
            f"The uncorrected effects would change the claim by {write_signed(materiality.claim_change or 0)} t, "
            f"which is above the materiality threshold of {write_percent(materiality.share)} of it."
        )
    elif materiality.is_exceeded:
        yield f"The uncorrected effects come to {write_signed(materiality.uncorrected, 1)} t, above {threshold}."
    elif materiality.is_projection_exceeded and materiality.projection:
        yield (
            f"The sample's errors project to {write_signed(materiality.projection.projected, 1)} t, above {threshold}. "
            "Extend the sample, have the cause corrected in all readings, or show that it is isolated."
        )
    yield from _unreported(review, frozen, materiality.differences)


def _unreported(review: Review, frozen: SubmissionSnapshot, differences: Sequence[KnownDifference]) -> Iterator[str]:
    """Yield a sentence for each differing reading of which no finding has told the developer."""
    proposing = Finding.objects.filter(review__in=related_reviews(review)).exclude(proposed="")
    raised = list(proposing.values_list("target", flat=True))
    told = {target.key for target in targets.all_followed(frozen, raised).values() if target}
    sets = [readings for key in raised if (readings := ReadingSet.parse(targets.key_in(frozen, key)))]
    untold = targets.reading_numbers(row.target for row in differences if row.target not in told)
    for reading in targets.successors_in(frozen, list(untold.values())).values():
        if reading and not any(readings.covers(reading.stream.parts, reading.span) for readings in sets):
            yield f"The evidence differs from {targets.of_reading(reading)}. Raise a finding with the value found."
