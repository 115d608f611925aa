"""The readings from which a verifier's sample is drawn, each with the tonnes that an error in it would move."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from random import Random
from typing import NamedTuple

from methodologies.common.days import Span
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.odometers import steps
from methodologies.common.readings.totals import Stream, Total, describe
from methodologies.results import spans_of
from methodologies.trace.document import Json
from methodologies.trace.units import unit
from monitoring.models import Reading
from monitoring.readings.contributions import contributions
from monitoring.readings.totals import StoredReadings
from monitoring.review.reading_sets import ReadingSet
from monitoring.submissions.snapshot import SubmissionSnapshot

_NOISE = 1e-9  # relative


class Stratum(NamedTuple):
    """One kind of reading, such as LNG in the project. An error rate is projected only onto readings of its kind."""

    description: str
    raises_reductions: bool

    @classmethod
    def of(cls, stream: Stream, slope: float) -> "Stratum":
        return cls(describe(stream._replace(meter="")), slope > 0)


class Exposure(NamedTuple):
    """How the reductions depend on one reading."""

    slope: float  # the change in tonnes if the reading were one unit higher
    size: float  # the tonnes that rest on it
    stratum: Stratum


@dataclass(frozen=True)
class MeteredSum:
    """A figure of the trace that adds up readings, with the change in the reductions if it were one unit higher."""

    node: Json
    slope: float

    @property
    def target(self) -> str:
        return f"figure:{self.node['key']}"

    @cached_property
    def stream(self) -> Stream:
        return Stream(**self.node["stream"])

    @property
    def size(self) -> float:
        return float(abs(self.slope * self.node["value"]))

    @property
    def stratum(self) -> Stratum:
        return Stratum.of(self.stream, self.slope)

    @cached_property
    def spans(self) -> list[Span]:
        return spans_of(self.node)

    def slope_of(self, days: Span) -> float:
        """Return the slope of a reading of those days, of which the sum may count only some."""
        return self.slope * sum((days & span).days for span in self.spans) / days.days

    def size_in(self, sets: Sequence[ReadingSet]) -> float:
        """Return the part of its size that the sets cover, going by the number of days."""
        windows = [readings.span for readings in sets if readings.has(self.stream)]
        outside = sum(piece.days for span in self.spans for piece in span.without(windows))
        return self.size * (1 - outside / sum(span.days for span in self.spans))


class Population:
    """The readings that move a submitted period's reductions. `sums` are the figures that add them up.

    An odometer reading ends one distance and starts the next, so an error in it cancels out unless the two count
    differently, as at the period's start and end. Those readings share the distance's tonnes, in proportion to what an
    error of 1% in each would move.
    """

    def __init__(self, frozen: SubmissionSnapshot, sums: Sequence[MeteredSum]) -> None:
        self._frozen = frozen
        self.sums = sorted(sums, key=lambda total: total.target)
        self._amounts = [total for total in self.sums if total.stream.measure != Measure.ODOMETER and total.size]
        self._by_stream: defaultdict[Stream, list[MeteredSum]] = defaultdict(list)
        for total in self.sums:
            self._by_stream[total.stream].append(total)

    @cached_property
    def sizes(self) -> dict[Stratum, float]:
        """Return the tonnes that rest on each kind of reading."""
        sizes: defaultdict[Stratum, float] = defaultdict(float)
        parts: list[MeteredSum | Exposure] = [*self._amounts, *self._odometers.values()]
        for part in parts:
            sizes[part.stratum] += part.size
        return dict(sizes)

    @property
    def size(self) -> float:
        return math.fsum(self.sizes.values())

    def share_in(self, sets: Sequence[ReadingSet], stratum: Stratum) -> float:
        """Return the share of a stratum's tonnes that the sets of readings cover."""
        sums = [total for total in self.sums if total.stratum == stratum and total.size] if sets else []
        return math.fsum(total.size_in(sets) for total in sums) / math.fsum(total.size for total in sums) if sums else 0

    @property
    def rough_count(self) -> int:
        """Return the number of readings. One that two sums share, such as a bill across a new year, counts twice."""
        return sum(int(total.node["readings"]) for total in self._amounts) + len(self._odometers)

    def exposure_of(self, reading: Reading, but: Collection[str] = ()) -> Exposure | None:
        """Return how the reductions depend on a reading, or None if they do not.

        `but` lists the sums to skip, by their keys as targets.
        """
        stream = reading.stream.parts
        sums = [total for total in self._by_stream.get(stream, ()) if total.target not in but]
        if reading.excluded:
            return None
        if stream.measure == Measure.ODOMETER:
            is_skipped = stream in self._by_stream and not sums
            return None if is_skipped else self._odometers.get(Total(stream, reading.span, False, reading.amount))
        slopes = [(slope, total) for total in sums if (slope := total.slope_of(reading.span))]
        if not slopes:
            return None
        size = math.fsum(abs(slope) for slope, _ in slopes) * float(reading.amount)
        return Exposure(math.fsum(slope for slope, _ in slopes), size, slopes[0][1].stratum)

    def draw(self, seed: int, size: int, excluded: Collection[int] = ()) -> list[int]:
        """Draw up to `size` reading numbers, one after another, each with a chance in proportion to its size.

        A draw picks a sum first and then one of its readings, so that only the sums picked have to be looked into.
        """
        chance, drawn = Random(seed), dict[int, None]()
        groups: list[MeteredSum | Total] = [*self._amounts, *self._odometers]
        weights = [*(total.size for total in self._amounts), *(part.size for part in self._odometers.values())]
        left: dict[int, dict[int, float]] = {}
        while len(drawn) < size and any(weights):
            [index] = chance.choices(range(len(groups)), weights)
            if index not in left:
                left[index] = dict(self._sizes_in(groups[index]))
            if readings := left[index]:
                [number] = chance.choices(list(readings), list(readings.values()))
                del readings[number]
                if number not in excluded:
                    drawn[number] = None
            weights[index] = math.fsum(readings.values())
        return list(drawn)

    def _sizes_in(self, group: MeteredSum | Total) -> Iterator[tuple[int, float]]:
        """Yield the number and the size of each reading in a sum, or of the one reading that is an odometer's total."""
        if isinstance(group, MeteredSum):
            for part in contributions(self._frozen.calculation, group.node):
                if part.counted:
                    yield part.reading.number, abs(group.slope * part.counted)
            return
        same_day = (
            Reading.objects.at(self._frozen.project, self._frozen.revision)
            .of(group.stream)
            .filter(start=group.span.first, excluded=None)
        )
        for reading in same_day.order_by("number"):
            if reading.amount == group.amount:
                yield reading.number, self._odometers[group].size
                return

    @cached_property
    def _odometers(self) -> dict[Total, Exposure]:
        """Return the odometer readings in which an error would not cancel out."""
        if not any(stream.measure == Measure.ODOMETER for stream in self._by_stream):
            return {}
        stored = StoredReadings(self._frozen.project, self._frozen.revision, measure=Measure.ODOMETER)
        slopes: defaultdict[Total, list[float]] = defaultdict(list)
        tonnes: defaultdict[tuple[str, str], float] = defaultdict(float)  # by asset and meter
        strata: dict[Total, Stratum] = {}
        for step in steps(stored.totals()):
            before, after, distance = step.before, step.after, step.distance
            for total in self._by_stream.get(after.stream, ()):
                if slope := total.slope_of(distance.span):
                    slopes[after].append(slope)
                    slopes[before].append(-slope * float(unit(before.stream.unit).factor_to(unit(after.stream.unit))))
                    tonnes[after.stream.asset, after.stream.meter] += abs(slope * float(distance.amount))
                    strata[before] = strata[after] = total.stratum
        moving: defaultdict[tuple[str, str], dict[Total, float]] = defaultdict(dict)
        for reading, both in slopes.items():
            if abs(slope := math.fsum(both)) > _NOISE * max(map(abs, both)):
                moving[reading.stream.asset, reading.stream.meter][reading] = slope
        exposures = {}
        for odometer, net_slopes in moving.items():
            weights = {reading: abs(slope) * float(reading.amount) for reading, slope in net_slopes.items()}
            whole = math.fsum(weights.values()) or 1
            for reading, slope in net_slopes.items():
                exposures[reading] = Exposure(slope, tonnes[odometer] * weights[reading] / whole, strata[reading])
        return exposures
