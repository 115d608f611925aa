"""Where the tonnes are: the inputs by their weight, a sample of readings drawn by it, and how much has been checked."""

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
_TRIES = 50  # for each reading that is asked for: a heavy one is drawn again and again


@dataclass(frozen=True)
class WeightedInput:
    node: Json
    slope: float  # tonnes of reductions for one more of its unit

    @property
    def is_calendar_year(self) -> bool:
        """1% of 2019 is no error that anyone makes, so a year is taken to be off by one."""
        return bool(self.node.get("address", {}).get("field", "").endswith("_year"))

    @property
    def tonnes(self) -> float:
        """How far the reductions move if it is 1% higher."""
        return float(self.slope * (1 if self.is_calendar_year else self.node["value"] * ERROR))

    @property
    def weight(self) -> float:
        """The tonnes that rest on it."""
        return abs(self.tonnes) / ERROR


class RiskRanking:
    def __init__(self, frozen: SubmissionSnapshot) -> None:
        self._frozen = frozen
        self._parts: dict[str, list[Contribution]] = {}

    @cached_property
    def inputs(self) -> list[WeightedInput]:
        """Parameters, defaults and sums of readings that move the reductions, the weightiest first."""
        trace = self._frozen.trace
        found = (WeightedInput(trace[key], slope) for key, slope in slopes(trace, self._frozen.reductions_key).items())
        own = (each for each in found if each.node["kind"] in ("stated", "published", "metered") and each.tonnes)
        return sorted(own, key=lambda each: (-float(f"{each.weight:.9g}"), each.node["key"]))

    @cached_property
    def _metered(self) -> list[WeightedInput]:
        return sorted(
            (each for each in self.inputs if each.node["kind"] == "metered"), key=lambda each: each.node["key"]
        )

    @cached_property
    def _by_stream(self) -> dict[Stream, list[WeightedInput]]:
        found = defaultdict(list)
        for each in self._metered:
            found[Stream(**each.node["stream"])].append(each)
        return dict(found)

    def _parts_of(self, total: WeightedInput) -> list[Contribution]:
        if (key := total.node["key"]) not in self._parts:
            self._parts[key] = contributions(self._frozen.calculation, total.node)
        return self._parts[key]

    def weight_of(self, reading: Reading, but: Iterable[str] = ()) -> float:
        """The tonnes that rest on it, apart from those in the sums with these targets."""
        totals = (
            each for each in self._by_stream.get(reading.stream.parts, ()) if f"figure:{each.node['key']}" not in but
        )
        own = (
            (total, part) for total in totals for part in self._parts_of(total) if part.reading.number == reading.number
        )
        return math.fsum(abs(total.slope * part.counted) for total, part in own)

    def draw(self, seed: int, size: int) -> list[int]:
        """First a sum of readings and then one of those, each by its weight. So every tonne has the same chance."""
        chance = Random(seed)

        def one_of(weights: Sequence[float]) -> int:
            reach = list(accumulate(weights))
            return min(bisect_right(reach, chance.random() * reach[-1]), len(reach) - 1)

        drawn: dict[int, None] = {}
        weights = [each.weight for each in self._metered]
        for _ in range(size * _TRIES if weights else 0):
            parts = self._parts_of(self._metered[one_of(weights)])
            drawn[parts[one_of([abs(part.counted) for part in parts])].reading.number] = None
            if len(drawn) == size:
                break
        return list(drawn)

    def covered(self, review: Review) -> float | None:
        """The share of the tonnes on readings that has been checked, one by one or as a whole sum."""
        marked = set(review.marks.values_list("target", flat=True))
        numbers = [int(each.partition(":")[2]) for each in marked if each.startswith("reading:")]
        readings = Reading.objects.numbered(review.project, numbers).select_related("stream")
        whole = math.fsum(each.weight for each in self._metered if f"figure:{each.node['key']}" in marked)
        single = math.fsum(self.weight_of(reading, marked) for reading in readings)
        total = math.fsum(each.weight for each in self._metered)
        return min((whole + single) / total, 1.0) if total else None


def draw_sample(*, seat: ReviewParticipant, size: int, seed: int | None = None) -> Sample:
    with seat.acting(Side.VERIFIER) as review:
        require_reviewing(review)
        seed = secrets.randbelow(10**9) if seed is None else seed
        own = {"submission": review.submission, "seed": seed, "size": size, "user": seat.actor.user}
        sample = review.samples.create(readings=RiskRanking(SubmissionSnapshot.of(review)).draw(seed, size), **own)
        chain.seal(review.project, sample)
    return sample


def drawn_in(frozen: SubmissionSnapshot, sample: Sample) -> list[tuple[int, Reading | None]]:
    """Each number with its reading as it is in this submission: corrected, perhaps, or gone."""
    standing = Reading.objects.in_revision(frozen.revision).numbered(frozen.project, sample.readings)
    found = {each.number: each for each in standing.select_related("stream", "source")}
    return [(number, found.get(number) or targets.successor_in(frozen, number)) for number in sample.readings]
