"""Pagination of a project's readings that avoids counting or sorting millions of them."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from django.db.models import Count, QuerySet

from monitoring.models import Reading, Stream, among
from projects.models import Project

ORDER = ("stream__asset", "stream__measure", "stream", "start", "number")
_STREAMS_AT_ONCE = 40


class ReadingPages(Sequence[Reading]):
    """The current readings of `streams`, as a sequence that a paginator can slice without querying every stream.

    Each stream's `Tally` says how many readings it has, and so which streams a page falls in. With filters (`lookups`),
    the matches are counted in SQL instead. Counting stops early, and sets `has_more`, once it is past `enough`.
    """

    def __init__(self, streams: QuerySet[Stream], enough: int, **lookups: Any) -> None:
        in_use = streams.filter(tally__readings__gt=0).order_by("asset", "measure", "pk")
        self._readings = Reading.objects.filter(superseded_in=None, **lookups)
        counts, self.has_more = dict(in_use.values_list("pk", "tally__readings")), False
        if lookups:
            counts = self._counted(list(counts), enough)
        self._keys = list(counts)
        self._before = [0, *accumulate(counts.values())]

    def _counted(self, keys: list[int], enough: int) -> dict[int, int]:
        counts: dict[int, int] = {}
        for start in range(0, len(keys), _STREAMS_AT_ONCE):
            if sum(counts.values()) > enough:
                self.has_more = True
                break
            batch = keys[start : start + _STREAMS_AT_ONCE]
            hits = dict(self._readings.filter(stream__in=among(batch)).values_list("stream").annotate(count=Count("*")))
            counts |= {pk: hits[pk] for pk in batch if pk in hits}
        return counts

    def __len__(self) -> int:
        return self._before[-1]

    def __getitem__(self, wanted: Any) -> Any:
        start, stop, _ = wanted.indices(len(self))
        first, after = bisect_right(self._before, start) - 1, bisect_left(self._before, stop)
        readings = self._readings.filter(stream__in=among(self._keys[first:after])).order_by(*ORDER)
        skipped = self._before[first]
        return list(readings.prefetch_related("stream", "source")[start - skipped : stop - skipped])


def products_of(project: Project) -> list[str]:
    """Return the names of the products that the project's present readings have, in alphabetical order."""
    streams = project.streams.filter(tally__readings__gt=0).exclude(product="")
    return sorted(set(streams.values_list("product", flat=True)), key=lambda name: (name.casefold(), name))
