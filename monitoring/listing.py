"""Paging through a project's readings without counting or sorting millions of them."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from django.db.models import QuerySet

from monitoring.models import Reading, Stream

ORDER = ("stream__asset", "stream__measure", "stream", "start", "pk")


class ReadingsOf(Sequence[Reading]):
    """The standing readings of some streams, in `ORDER`. Their tallies tell which streams a page falls in."""

    def __init__(self, streams: QuerySet[Stream]) -> None:
        in_use = streams.filter(tally__readings__gt=0).order_by("asset", "measure", "pk")
        rows = list(in_use.values_list("pk", "tally__readings"))
        self._keys = [pk for pk, _ in rows]
        self._before = [0, *accumulate(count for _, count in rows)]

    def __len__(self) -> int:
        return self._before[-1]

    def __getitem__(self, wanted: Any) -> Any:
        start, stop, _ = wanted.indices(len(self))
        first, after = bisect_right(self._before, start) - 1, bisect_left(self._before, stop)
        readings = Reading.objects.filter(stream__in=self._keys[first:after], superseded_in=None)
        skipped = self._before[first]
        return list(readings.select_related("stream", "source").order_by(*ORDER)[start - skipped : stop - skipped])
