"""The projection of a sample's errors onto the readings that nobody has checked."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from statistics import fmean

from monitoring.models import Reading, Review, Sample
from monitoring.review import monetary_units, targets
from monitoring.review.adjusted import AdjustedReadings
from monitoring.review.differences import RightValue
from monitoring.review.monetary_units import CheckedUnit
from monitoring.review.population import Population, Stratum
from monitoring.review.proposals import Proposal, amount_in
from monitoring.review.reading_sets import ReadingSet
from monitoring.review.risk import RiskRanking
from monitoring.submissions.snapshot import SubmissionSnapshot

# More errors than this, in one kind of reading and in one direction, are a pattern whatever their explanations.
MOST_ISOLATED = 2


@dataclass(frozen=True)
class Projection:
    """What the checked readings of all a review's samples say about the period. Tonnes below 0 are overstated."""

    population: float  # the tonnes that rest on readings
    checked: int  # the sampled readings that have been checked
    differing: int  # those of them whose evidence differed from what was drawn
    isolated: int  # those of the differences that are shown to be isolated, and so are not projected
    known: float  # the joint effect of the uncorrected differences, whether sampled or not
    projected: float  # the most likely error: the known one, and the sample's error rates on the unchecked readings
    upper_bound: float  # the known error with the largest overstatement that the sample leaves possible
    confidence: float  # of the upper bound
    suggested_size: int | None  # for the bound to come within the threshold; None if the errors leave no room


@dataclass(frozen=True, eq=False)
class _CheckedDraw:
    """A sampled reading that has been checked. Its figures are those of the submission from which it was drawn."""

    stratum: Stratum
    size: float
    rate: float
    unexplained: float | None  # the rate that is left after a finding on a set of readings, if one covers it
    is_isolated: bool
    corrected_rate: float  # the rate by which the developer has since corrected the unchecked readings of its kind


def projection_of(
    review: Review, frozen: SubmissionSnapshot, values: Mapping[str, RightValue], known: float, threshold: float
) -> Projection | None:
    """Evaluate the review's samples as one. Return None if no reading moves the reductions.

    Correcting the sampled readings alone leaves the projection as it is. It falls with a finding that covers the cause
    in other readings too, with the developer's correction of those, and where a difference is shown to be isolated.
    """
    evaluation = _Evaluation(review, frozen, values)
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


def _isolated(draws: list[_CheckedDraw]) -> list[_CheckedDraw]:
    """Return the draws whose difference the verifier has shown to be isolated, unless too many others are like it."""
    alike: defaultdict[tuple[Stratum, bool], list[_CheckedDraw]] = defaultdict(list)
    for draw in (draw for draw in draws if draw.rate and draw.unexplained != 0):
        alike[draw.stratum, draw.rate > 0].append(draw)
    return [draw for errors in alike.values() if len(errors) <= MOST_ISOLATED for draw in errors if draw.is_isolated]


def _parts(
    draws: list[_CheckedDraw], isolated: list[_CheckedDraw], unchecked: float, share: float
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


def _remaining(draws: list[_CheckedDraw], isolated: list[_CheckedDraw]) -> list[CheckedUnit]:
    """Return the draws with the error rates that are still to be expected in the unchecked readings."""
    rates = [0.0 if draw in isolated else draw.rate for draw in draws]
    uncorrected = 1.0
    if any(rates) and (mean_rate := fmean(rates)):
        uncorrected = min(max(1 - fmean(draw.corrected_rate for draw in draws) / mean_rate, 0), 1)
    return [CheckedUnit(draw.size, rate * uncorrected) for draw, rate in zip(draws, rates, strict=True)]


class _Evaluation:
    """The comparison of a review's sampled readings with the verifier's values for them."""

    def __init__(self, review: Review, frozen: SubmissionSnapshot, values: Mapping[str, RightValue]) -> None:
        self._review, self._frozen, self._values = review, frozen, values
        self.population = RiskRanking(frozen).population
        keys = {*review.marks.values_list("target", flat=True), *values}
        numbers = [int(key.partition(":")[2]) for key in keys if key.startswith("reading:")]
        checked = Reading.objects.numbered(frozen.project, numbers).select_related("stream")
        self._checked = {reading.number: reading for reading in checked}
        self._sets: list[tuple[ReadingSet, Proposal]] = [
            (readings, value.proposal)
            for key, value in values.items()
            if value.differs and (readings := ReadingSet.parse(key)) and not readings.is_missing
        ]
        self.unchecked = dict(self.population.sizes)
        for reading in self._checked.values():
            if (exposure := self.population.exposure_of(reading)) and exposure.stratum in self.unchecked:
                self.unchecked[exposure.stratum] = max(self.unchecked[exposure.stratum] - exposure.size, 0)

    def share_in_sets(self, stratum: Stratum) -> float:
        return self.population.share_in([readings for readings, _ in self._sets], stratum)

    def checked_draws(self) -> Iterator[_CheckedDraw]:
        by_submission: defaultdict[int, list[Sample]] = defaultdict(list)
        for sample in self._review.samples.select_related("submission").order_by("pk"):
            by_submission[sample.submission_id].append(sample)
        seen: set[int] = set()
        for samples in by_submission.values():
            then = SubmissionSnapshot.of(self._review, samples[0].submission)
            numbers = {number for sample in samples for number in sample.readings}
            drawn, successors = targets.successors_in(then, numbers), targets.successors_in(self._frozen, numbers)
            pairs = [
                (reading, now)
                for number in sorted(numbers)
                if (reading := drawn[number])
                and (now := successors[number])
                and now.number in self._checked.keys() - seen
            ]
            seen |= {now.number for _, now in pairs}
            yield from self._compared(then, pairs)

    def _compared(self, then: SubmissionSnapshot, pairs: list[tuple[Reading, Reading]]) -> Iterator[_CheckedDraw]:
        """Compare readings as drawn from `then` with their right values. Each is paired with its successor."""
        is_newest = then.revision == self._frozen.revision
        population = self.population if is_newest else RiskRanking(then).population
        corrected = {} if is_newest else self._corrected_rates(then, population)
        explained = AdjustedReadings(then.project, then.revision)
        for readings, proposal in self._sets:
            explained.scale(readings, 1 + proposal.amount / 100, proposal.stated_in)
        for reading, now in pairs:
            exposure, value = population.exposure_of(reading), self._values.get(f"reading:{now.number}")
            right = _in_unit_of(reading, value.proposal.value if value else now.quantity)
            if not (exposure and exposure.size) or right is None:
                continue
            error = 0.0 if math.isclose(right, reading.amount, rel_tol=1e-9) else right - float(reading.amount)
            unexplained = None
            if any(readings.covers(reading.stream.parts, reading.span) for readings, _ in self._sets):
                left = min(error, right - float(explained.amount_of(reading)), key=abs) if error else 0
                unexplained = round(exposure.slope * left / exposure.size, 9)
            yield _CheckedDraw(
                stratum=exposure.stratum,
                size=exposure.size,
                rate=exposure.slope * error / exposure.size,
                unexplained=unexplained,
                is_isolated=bool(value and value.isolated),
                corrected_rate=corrected.get(exposure.stratum, 0),
            )

    def _corrected_rates(self, then: SubmissionSnapshot, population: Population) -> dict[Stratum, float]:
        """Return the rate by which each kind of unchecked reading has been corrected since the submission `then`.

        Readings that a finding's set may cover are left out, since that finding accounts for their errors already.
        """
        trace, tonnes = self._frozen.trace, defaultdict[Stratum, float](float)
        sums = [total for total in population.sums if not any(covering.has(total.stream) for covering, _ in self._sets)]
        for total in sums:
            if total.node["key"] in trace:
                tonnes[total.stratum] += total.slope * (trace[total.node["key"]]["value"] - total.node["value"])
        streams, unchecked = {total.stream for total in sums}, defaultdict(float, population.sizes)
        for now in self._checked.values():
            reading = targets.predecessor_in(then, now)
            if not (reading and (exposure := population.exposure_of(reading))):
                continue
            unchecked[exposure.stratum] -= exposure.size
            if reading.stream.parts in streams:
                # A reading that has moved to another stream, as with another unit, has left its sum altogether.
                amount = now.amount if now.stream_id == reading.stream_id else 0
                tonnes[exposure.stratum] -= exposure.slope * float(amount - reading.amount)
        outside = {stratum: size * (1 - self.share_in_sets(stratum)) for stratum, size in unchecked.items()}
        return {stratum: tonnes[stratum] / size for stratum, size in outside.items() if size > 0}


def _in_unit_of(reading: Reading, quantity: str) -> float | None:
    try:
        return float(amount_in(quantity, reading.stream.unit))
    except ValueError:  # it has been corrected to a unit of another kind
        return None
