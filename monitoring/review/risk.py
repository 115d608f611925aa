"""Help for a verifier in choosing what to check: the inputs, ranked by how much each affects the reductions."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from methodologies.trace.document import Json
from methodologies.trace.sensitivity import slopes
from monitoring.models import Reading, Review
from monitoring.readings.contributions import contributions
from monitoring.review.differences import right_values
from monitoring.review.population import MeteredSum, Population
from monitoring.review.targets import reading_numbers
from monitoring.submissions.snapshot import SubmissionSnapshot

ERROR = 0.01


@dataclass(frozen=True)
class WeightedInput:
    """An input figure of the trace, with the sensitivity of the reductions to it."""

    node: Json
    slope: float  # the change in tonnes of reductions when the input rises by one unit

    @property
    def is_calendar_year(self) -> bool:
        """Return whether the input is a year. A year's likely error is one year, not 1% of its number."""
        return bool(self.node.get("address", {}).get("field", "").endswith("_year"))

    @property
    def tonnes(self) -> float:
        """Return how far the reductions move if the input is 1% higher or, for a year, one later."""
        return float(self.slope * (1 if self.is_calendar_year else self.node["value"] * ERROR))

    @property
    def weight(self) -> float:
        """Return the input's weight for ranking: `tonnes` without its sign, times 100.

        For example, if a 1% error in the input moves the reductions by 3 tonnes, the weight is 300.
        """
        return abs(self.tonnes) / ERROR


class RiskRanking:
    """The dependence of a submitted period's reductions on its inputs and its readings."""

    def __init__(self, frozen: SubmissionSnapshot) -> None:
        self._frozen = frozen

    @cached_property
    def _leaves(self) -> list[WeightedInput]:
        trace = self._frozen.trace
        nodes = (WeightedInput(trace[key], slope) for key, slope in slopes(trace, self._frozen.reductions_key).items())
        return [leaf for leaf in nodes if leaf.node["kind"] in ("stated", "published", "metered") and leaf.slope]

    @cached_property
    def inputs(self) -> list[WeightedInput]:
        """Return the parameters, defaults and sums of readings that move the reductions, the heaviest first."""
        moving = (leaf for leaf in self._leaves if leaf.tonnes)
        return sorted(moving, key=lambda leaf: (-float(f"{leaf.weight:.9g}"), leaf.node["key"]))

    @cached_property
    def population(self) -> Population:
        sums = [MeteredSum(leaf.node, leaf.slope) for leaf in self._leaves if leaf.node["kind"] == "metered"]
        return Population(self._frozen, sums)

    def weight_of(self, reading: Reading, but: Iterable[str] = ()) -> float:
        """Return how many tonnes of reductions rest on the reading.

        `but` lists the sums of readings to skip, by their target keys ("figure:KEY").
        """
        exposure = self.population.exposure_of(reading, but if isinstance(but, set) else set(but))
        return exposure.size if exposure else 0.0

    def draw(self, seed: int, size: int) -> list[int]:
        """Draw up to `size` distinct reading numbers, each with a chance in proportion to its tonnes."""
        return self.population.draw(seed, size)

    def covered(self, review: Review) -> float | None:
        """Return the share, from 0 to 1, of the readings' total weight that the verifier has marked as checked.

        Marking a metered figure covers all of its readings. Return None if no reading affects the reductions.
        """
        marked, given = set(review.marks.values_list("target", flat=True)), review.opinion_event()
        weight_of = self._weight_in_release_1
        if not (given and given.is_opinion_of_release_1):
            weight_of = self.weight_of
            marked |= reading_numbers(right_values(review, self._frozen)).keys()  # a value outlasts its mark
        readings = Reading.objects.numbered(review.project, list(reading_numbers(marked).values()))
        whole = math.fsum(total.size for total in self.population.sums if total.target in marked)
        single = math.fsum(weight_of(reading, marked) for reading in readings.select_related("stream"))
        return min((whole + single) / self.population.size, 1.0) if self.population.size else None

    def _weight_in_release_1(self, reading: Reading, but: Iterable[str]) -> float:
        """Return the weight that release 1's opinions report, in which an odometer reading has its step's tonnes."""
        sums = (
            total for total in self.population.sums if total.stream == reading.stream.parts and total.target not in but
        )
        parts = ((total, part) for total in sums for part in contributions(self._frozen.calculation, total.node))
        return math.fsum(abs(total.slope * part.counted) for total, part in parts if part.reading == reading)
