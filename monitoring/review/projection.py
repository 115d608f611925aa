"""The projection of a sample's errors onto the readings that nobody has checked."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from methodologies.trace.overriding import operands_of
from monitoring.models import Review
from monitoring.review import monetary_units
from monitoring.review.checked_draws import CheckedDraw, SampleEvaluation
from monitoring.review.differences import RightValue
from monitoring.review.effects import joint_effect
from monitoring.review.monetary_units import CheckedUnit
from monitoring.review.population import Population, Stratum
from monitoring.review.proposals import Proposal
from monitoring.submissions.snapshot import SubmissionSnapshot

# More errors than this, in one kind of reading and in one direction, are a pattern whatever their explanations.
MOST_ISOLATED = 2


@dataclass(frozen=True)
class Projection:
    """What the checked readings of a verifier's samples of a period say about it. Tonnes below 0 are overstated."""

    population: float  # the tonnes that rest on readings
    checked: int  # the sampled readings that have been checked
    differing: int  # those of them whose evidence differed from what was drawn
    isolated: int  # those of the differences that are shown to be isolated, and so are not projected
    known: float  # the joint effect of the uncorrected differences, whether sampled or not
    projected: float  # the most likely error: the known one, and the sample's error rates on the unchecked readings
    upper_bound: float  # the known error with the largest overstatement that the sample leaves possible
    confidence: float  # of the upper bound
    suggested_size: int | None  # for the bound to come within the threshold; None if the errors leave no room


def projection_of(
    review: Review,
    frozen: SubmissionSnapshot,
    values: Mapping[str, RightValue],
    counted: Sequence[Proposal],
    known: float,
    threshold: float,
) -> Projection | None:
    """Evaluate the verifier's samples of the period as one. Return None if no reading moves the reductions.

    `known` is the joint effect of the `counted` proposals. Correcting the sampled readings alone leaves the projection
    as it is. It falls with a finding that covers the cause in other readings too, with the developer's correction of
    those, and where a difference is shown to be isolated.
    """
    evaluation = SampleEvaluation(review, frozen, values)
    if not (population := evaluation.population).size:
        return None
    draws = list(evaluation.checked_draws())
    isolated = _isolated(draws)
    parts = [
        part
        for stratum, unchecked in evaluation.unchecked.items()
        for part in _parts(
            [draw for draw in draws if draw.stratum == stratum], isolated, unchecked, evaluation.share_in_sets(stratum)
        )
    ]
    unseen = math.fsum(monetary_units.projected_error(*part) for part in parts)
    all_units = [unit for units, _ in parts for unit in units]
    bound = monetary_units.overstatement_bound(all_units, math.fsum(evaluation.unchecked.values()))
    if unseen and (stated := _stated_on_results(frozen, population, draws, counted, known)) / unseen > 0:
        overlap = min(stated, unseen, key=abs)
        unseen, bound = unseen - overlap, bound + min(overlap, 0)
    size = monetary_units.sample_size(
        population.size, population.rough_count, threshold + min(known, 0), max(-unseen, 0)
    )
    return Projection(
        population=population.size,
        checked=len(draws),
        differing=sum(bool(draw.rate) for draw in draws),
        isolated=len(isolated),
        known=known,
        projected=known + unseen,
        upper_bound=known + min(-bound, unseen),
        confidence=monetary_units.CONFIDENCE,
        suggested_size=size,
    )


def _stated_on_results(
    frozen: SubmissionSnapshot,
    population: Population,
    draws: list[CheckedDraw],
    counted: Sequence[Proposal],
    known: float,
) -> float:
    """Return how much of the known error comes from values for figures that rest on the kinds of reading that erred.

    A verifier who states the right sum of LNG has made its error known, which must then not be projected as well.
    """
    erring = {draw.stratum for draw in draws if draw.rate}
    sums = {total.node["key"] for total in population.sums if total.stratum in erring}
    others = [
        proposal
        for proposal in counted
        if proposal.target.kind != "figure" or not sums & operands_of(frozen.trace, [proposal.target.name])
    ]
    if len(others) == len(counted):
        return 0.0
    without = joint_effect(frozen, others).tonnes if others else 0.0
    return 0.0 if without is None else known - without


def _isolated(draws: list[CheckedDraw]) -> list[CheckedDraw]:
    """Return the draws whose difference the verifier has shown to be isolated, unless too many others are like it."""
    alike: defaultdict[tuple[Stratum, bool], list[CheckedDraw]] = defaultdict(list)
    for draw in (draw for draw in draws if draw.rate and draw.unexplained != 0):
        alike[draw.stratum, draw.rate > 0].append(draw)
    return [draw for errors in alike.values() if len(errors) <= MOST_ISOLATED for draw in errors if draw.is_isolated]


def _parts(
    draws: list[CheckedDraw], isolated: list[CheckedDraw], unchecked: float, share: float
) -> Iterator[tuple[list[CheckedUnit], float]]:
    """Yield a stratum's draws with the unchecked tonnes that they stand for: inside the findings' sets, and outside.

    The sets cover `share` of the stratum. If they hold more of the sample's errors than so small a part could by
    chance, they were drawn around the sample and not around the cause. Those errors then stand for the rest too.
    """
    inside = [draw for draw in draws if draw.unexplained is not None]
    if not monetary_units.could_be_chance(sum(bool(draw.rate) for draw in inside), len(draws), share):
        inside = []
    rates = [0.0 if draw in isolated else draw.unexplained or 0.0 for draw in inside]
    yield [CheckedUnit(draw.size, rate) for draw, rate in zip(inside, rates, strict=True)], unchecked * share
    yield _remaining([draw for draw in draws if draw not in inside], isolated), unchecked * (1 - share)


def _remaining(draws: list[CheckedDraw], isolated: list[CheckedDraw]) -> list[CheckedUnit]:
    """Return the draws with the error rates that are still to be expected in the unchecked readings."""
    rates = [0.0 if draw in isolated else draw.rate for draw in draws]
    uncorrected = 1.0
    if any(rates) and (mean_rate := fmean(rates)):
        uncorrected = min(max(1 - fmean(draw.corrected_rate for draw in draws) / mean_rate, 0), 1)
    return [CheckedUnit(draw.size, rate * uncorrected) for draw, rate in zip(draws, rates, strict=True)]
