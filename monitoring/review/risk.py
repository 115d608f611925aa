"""Help for a verifier in choosing what to check, by how much each input affects the reductions.

It ranks the inputs, draws a weighted random sample of readings, and reports the share checked so far.
"""

import math
import secrets
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from random import Random

from methodologies.common.readings.totals import Stream
from methodologies.trace.document import Json
from methodologies.trace.sensitivity import slopes
from monitoring.integrity import chain
from monitoring.models import Reading, Review, Sample
from monitoring.readings.contributions import Contribution, contributions
from monitoring.review import targets
from monitoring.review.access import ReviewParticipant, Side
from monitoring.review.findings import require_reviewing
from monitoring.submissions.snapshot import SubmissionSnapshot

ERROR = 0.01
LARGEST_SAMPLE = 200
_TRIES = 50  # draws allowed for each reading asked for, since a heavy reading comes up repeatedly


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
        """Return the input's weight for ranking and sampling: `tonnes` without its sign, times 100.

        For example, if a 1% error in the input moves the reductions by 3 tonnes, the weight is 300.
        """
        return abs(self.tonnes) / ERROR


class RiskRanking:
    def __init__(self, frozen: SubmissionSnapshot) -> None:
        self._frozen = frozen
        self._parts: dict[str, list[Contribution]] = {}

    @cached_property
    def inputs(self) -> list[WeightedInput]:
        """Return the parameters, defaults and sums of readings that move the reductions, the heaviest first."""
        trace = self._frozen.trace
        nodes = (WeightedInput(trace[key], slope) for key, slope in slopes(trace, self._frozen.reductions_key).items())
        moving = (leaf for leaf in nodes if leaf.node["kind"] in ("stated", "published", "metered") and leaf.tonnes)
        return sorted(moving, key=lambda leaf: (-float(f"{leaf.weight:.9g}"), leaf.node["key"]))

    @cached_property
    def _metered(self) -> list[WeightedInput]:
        return sorted(
            (total for total in self.inputs if total.node["kind"] == "metered"), key=lambda total: total.node["key"]
        )

    @cached_property
    def _by_stream(self) -> dict[Stream, list[WeightedInput]]:
        by_stream = defaultdict(list)
        for total in self._metered:
            by_stream[Stream(**total.node["stream"])].append(total)
        return dict(by_stream)

    def _parts_of(self, total: WeightedInput) -> list[Contribution]:
        if (key := total.node["key"]) not in self._parts:
            self._parts[key] = contributions(self._frozen.calculation, total.node)
        return self._parts[key]

    def weight_of(self, reading: Reading, but: Iterable[str] = ()) -> float:
        """Return how many tonnes of reductions depend on the reading, added up over the metered figures that use it.

        A reading that makes up a tenth of a figure gets a tenth of that figure's `weight`.
        `but` lists the figures to skip, by their target keys ("figure:KEY").
        """
        totals = (
            total for total in self._by_stream.get(reading.stream.parts, ()) if f"figure:{total.node['key']}" not in but
        )
        shares = (
            (total, part) for total in totals for part in self._parts_of(total) if part.reading.number == reading.number
        )
        return math.fsum(abs(total.slope * part.counted) for total, part in shares)

    def draw(self, seed: int, size: int) -> list[int]:
        """Draw up to `size` distinct reading numbers, each with a chance in proportion to its effect on the reductions.

        Each draw picks a metered figure by its `weight`, and then one of that figure's readings by its amount.
        """
        chance = Random(seed)

        def one_of(weights: Sequence[float]) -> int:
            bounds = list(accumulate(weights))
            return min(bisect_right(bounds, chance.random() * bounds[-1]), len(bounds) - 1)

        drawn: dict[int, None] = {}
        weights = [total.weight for total in self._metered]
        for _ in range(size * _TRIES if weights else 0):
            parts = self._parts_of(self._metered[one_of(weights)])
            drawn[parts[one_of([abs(part.counted) for part in parts])].reading.number] = None
            if len(drawn) == size:
                break
        return list(drawn)

    def covered(self, review: Review) -> float | None:
        """Return the share, from 0 to 1, of the readings' total weight that the verifier has marked as checked.

        Marking a metered figure covers all of its readings. Return None if no reading affects the reductions.
        """
        marked = set(review.marks.values_list("target", flat=True))
        numbers = [int(key.partition(":")[2]) for key in marked if key.startswith("reading:")]
        readings = Reading.objects.numbered(review.project, numbers).select_related("stream")
        whole = math.fsum(metered.weight for metered in self._metered if f"figure:{metered.node['key']}" in marked)
        single = math.fsum(self.weight_of(reading, marked) for reading in readings)
        total = math.fsum(metered.weight for metered in self._metered)
        return min((whole + single) / total, 1.0) if total else None


def draw_sample(*, seat: ReviewParticipant, size: int, seed: int | None = None) -> Sample:
    with seat.acting(Side.VERIFIER) as review:
        require_reviewing(review)
        seed = secrets.randbelow(10**9) if seed is None else seed
        fields = {"submission": review.submission, "seed": seed, "size": size, "user": seat.actor.user}
        sample = review.samples.create(readings=RiskRanking(SubmissionSnapshot.of(review)).draw(seed, size), **fields)
        chain.seal(review.project, sample)
    return sample


def drawn_in(frozen: SubmissionSnapshot, sample: Sample) -> list[tuple[int, Reading | None]]:
    """Return each sampled number with its reading in this submission: perhaps corrected, or None if removed."""
    standing = Reading.objects.in_revision(frozen.revision).numbered(frozen.project, sample.readings)
    by_number = {reading.number: reading for reading in standing.select_related("stream", "source")}
    return [(number, by_number.get(number) or targets.successor_in(frozen, number)) for number in sample.readings]
