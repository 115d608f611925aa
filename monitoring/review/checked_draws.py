"""The sampled readings that have been checked, each with its error as it was when it was drawn."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from methodologies.common.inputs.mentions import renamed_key
from methodologies.common.readings.renamed import renamed_stream
from monitoring.models import Mark, Reading, Review, Sample
from monitoring.review import succession, targets
from monitoring.review.adjusted import AdjustedReadings
from monitoring.review.differences import RightValue, related_reviews
from monitoring.review.effects import apply_to
from monitoring.review.outstanding import with_outstanding
from monitoring.review.population import Population, Stratum
from monitoring.review.proposals import Proposal, amount_in
from monitoring.review.reading_sets import ReadingSet
from monitoring.review.risk import RiskRanking
from monitoring.submissions.snapshot import SubmissionSnapshot


@dataclass(frozen=True, eq=False)
class CheckedDraw:
    """A sampled reading that has been checked. Its figures are those of the submission from which it was drawn."""

    stratum: Stratum
    size: float
    rate: float
    unexplained: float | None  # the rate that is left after a finding on a set of readings, if one covers it
    is_isolated: bool
    corrected_rate: float  # the rate by which the developer has since corrected the unchecked readings of its kind


class SampleEvaluation:
    """The comparison of a review's sampled readings with the verifier's values for them."""

    def __init__(self, review: Review, frozen: SubmissionSnapshot, values: Mapping[str, RightValue]) -> None:
        self._review, self._frozen, self._values = review, frozen, values
        self.population = RiskRanking(frozen).population
        self._reviews = related_reviews(review).filter(period=review.period, created_at__lte=review.created_at)
        self._by_former_key = {key: value for value in values.values() for key in value.former_keys}
        marked = Mark.objects.filter(review__in=self._reviews).values_list("target", flat=True)
        self._numbers = set(targets.reading_numbers([*marked, *self._by_former_key]).values())
        checked = succession.counterparts(frozen.project, frozen.revision, self._numbers).values()
        self._checked = {reading.number: reading for reading in checked if reading}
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

    def checked_draws(self) -> Iterator[CheckedDraw]:
        by_submission: defaultdict[int, list[Sample]] = defaultdict(list)
        for sample in Sample.objects.filter(review__in=self._reviews).select_related("submission").order_by("pk"):
            by_submission[sample.submission_id].append(sample)
        seen: set[int] = set()
        for samples in by_submission.values():
            then = SubmissionSnapshot.of(self._review, samples[0].submission)
            numbers = {number for sample in samples for number in sample.readings}
            drawn, successors = targets.successors_in(then, numbers), targets.successors_in(self._frozen, numbers)
            checked = []
            for number in sorted(numbers):
                reading, now = drawn[number], successors[number]
                value = (now and self._values.get(f"reading:{now.number}")) or self._by_former_key.get(
                    f"reading:{number}"
                )
                identity = now.number if now else number
                if reading and identity not in seen and (value or identity in self._checked):
                    seen.add(identity)
                    checked.append((reading, value, now))
            yield from self._compared(then, checked)

    def _compared(
        self, then: SubmissionSnapshot, checked: list[tuple[Reading, RightValue | None, Reading | None]]
    ) -> Iterator[CheckedDraw]:
        """Compare readings as drawn from `then` with the verifier's value or else with the one that was ticked."""
        is_newest = then.revision == self._frozen.revision
        population = self.population if is_newest else RiskRanking(then).population
        corrected = {} if is_newest else self._corrected_rates(then, population)
        explained = AdjustedReadings(then.project, then.revision)
        sets, strata = self._sets_in(then), self._strata_now(then, population)
        for readings, proposal in sets:
            apply_to(explained, then, readings, with_outstanding(then, [proposal])[0])
        for reading, value, now in checked:
            exposure = population.exposure_of(reading)
            right = _in_unit_of(reading, value.proposal.value if value else (now or reading).quantity)
            if not (exposure and exposure.size) or right is None:
                continue
            error = 0.0 if math.isclose(right, reading.amount, rel_tol=1e-9) else right - float(reading.amount)
            unexplained = None
            if any(readings.covers(reading.stream.parts, reading.span) for readings, _ in sets):
                left = min(error, right - float(explained.amount_of(reading)), key=abs) if error else 0
                unexplained = round(exposure.slope * left / exposure.size, 9)
            yield CheckedDraw(
                stratum=strata.get(exposure.stratum, exposure.stratum),
                size=exposure.size,
                rate=exposure.slope * error / exposure.size,
                unexplained=unexplained,
                is_isolated=bool(value and value.isolated),
                corrected_rate=corrected.get(exposure.stratum, 0),
            )

    def _sets_in(self, then: SubmissionSnapshot) -> list[tuple[ReadingSet, Proposal]]:
        """Return the sets of readings that have a proposal, under the ids that an earlier submission has."""
        back = then.definition.renaming_from(self._frozen.definition)
        sets = [(readings.renamed(back), proposal) for readings, proposal in self._sets]
        return [(readings, replace(one, target=replace(one.target, key=readings.key))) for readings, one in sets]

    def _strata_now(self, then: SubmissionSnapshot, population: Population) -> dict[Stratum, Stratum]:
        """Return the present name of each kind of reading in an earlier submission. Its fuel may be renamed."""
        renaming = self._frozen.definition.renaming_from(then.definition)
        return {
            total.stratum: Stratum.of(renamed_stream(total.stream, renaming), total.slope) for total in population.sums
        }

    def _corrected_rates(self, then: SubmissionSnapshot, population: Population) -> dict[Stratum, float]:
        """Return the rate by which each kind of unchecked reading has been corrected since the submission `then`.

        Readings that a finding's set may cover are left out, since that finding accounts for their errors already.
        """
        trace, tonnes = self._frozen.trace, defaultdict[Stratum, float](float)
        sets, strata = self._sets_in(then), self._strata_now(then, population)
        renaming = self._frozen.definition.renaming_from(then.definition)
        sums = [total for total in population.sums if not any(covering.has(total.stream) for covering, _ in sets)]
        for total in sums:
            if (key := renamed_key(total.node["key"], renaming)) in trace:
                tonnes[total.stratum] += total.slope * (trace[key]["value"] - total.node["value"])
        streams, unchecked = {total.stream for total in sums}, defaultdict(float, population.sizes)
        project = self._frozen.project
        checked = succession.counterparts(project, then.revision, self._numbers).values()
        for reading in {reading for reading in checked if reading}:
            if exposure := population.exposure_of(reading):
                unchecked[exposure.stratum] -= exposure.size
        for reading, now in succession.changed_between(project, then.revision, self._frozen.revision, self._numbers):
            if reading.stream.parts in streams and (exposure := population.exposure_of(reading)):
                # A reading that has moved to another stream, as with another unit, has left its sum altogether.
                stream = renamed_stream(reading.stream.parts, renaming)
                amount = now.amount if now and now.stream.parts == stream else 0
                tonnes[exposure.stratum] -= exposure.slope * float(amount - reading.amount)
        outside = {stratum: size * (1 - self.share_in_sets(strata[stratum])) for stratum, size in unchecked.items()}
        return {stratum: tonnes[stratum] / size for stratum, size in outside.items() if size > 0}


def _in_unit_of(reading: Reading, quantity: str) -> float | None:
    try:
        return float(amount_in(quantity, reading.stream.unit))
    except ValueError:  # it has been corrected to a unit of another kind
        return None
