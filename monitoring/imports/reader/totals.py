"""Exact totals of accepted readings."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from decimal import Decimal
from typing import TypeVar

import polars as pl

from methodologies.common.readings.totals import Stream
from methodologies.trace.quantities import EXACT
from monitoring.values.amounts import join_amount

Key = TypeVar("Key", bound=Hashable)


def totals_by(
    readings: pl.DataFrame, streams: Sequence[Stream] | Mapping[int, Stream], key: Callable[[Stream], Key]
) -> dict[Key, tuple[Decimal, int]]:
    """Return the exact sum and the number of the readings, grouped by the `key` of their streams."""
    sums = readings.group_by("stream", "decimals").agg(pl.col("digits").cast(pl.Int128).sum(), pl.len())
    totals: defaultdict[Key, tuple[Decimal, int]] = defaultdict(lambda: (Decimal(0), 0))
    for stream, decimals, digits, count in sums.sort("stream", "decimals").rows():
        amount, counted = totals[key(streams[stream])]
        totals[key(streams[stream])] = EXACT.add(amount, join_amount(digits, decimals)), counted + count
    return dict(totals)
