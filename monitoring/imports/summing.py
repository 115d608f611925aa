"""The totals of readings, and the differences from stored ones, that a preview shows."""

from collections.abc import Mapping, Sequence
from datetime import date

import polars as pl

from methodologies.common.days import Span
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.totals import Stream
from methodologies.trace.titles import heading_of
from methodologies.trace.units import DISTANCE
from methodologies.trace.units import unit as unit_named
from methodologies.trace.wording import sentence_case, write_count, write_stated
from monitoring.imports.preview import MOST_LISTED, Difference, Total
from monitoring.imports.reader.totals import totals_by
from monitoring.readings.overlaps import with_subjects
from monitoring.values.amounts import join_amount


def _what(stream: Stream) -> str:
    if stream.measure == Measure.SERVICE and stream.unit and unit_named(stream.unit).dimension == DISTANCE:
        return "Distance"
    if stream.measure == Measure.FUEL and stream.fuel:
        return heading_of("fuel", stream.fuel)
    return sentence_case(" ".join(filter(None, (stream.measure, stream.fuel, stream.gas, stream.product))))


def _kind(stream: Stream) -> tuple[str, str]:
    return _what(stream), stream.unit


def _by_month(spans: pl.DataFrame) -> dict[date, float]:
    """Return monthly totals, spreading each `amount` evenly over the days from its `start` to its `end`.

    Each day's total is a running sum: a daily rate is added at `start`, and taken off the day after `end`.
    """
    after = pl.col("end") + pl.duration(days=1)
    rate = pl.col("amount") / (after - pl.col("start")).dt.total_days()
    steps = pl.concat([spans.select(day="start", step=rate), spans.select(day=after, step=-rate)])
    days = steps.group_by("day").sum().sort("day").upsample("day", every="1d").fill_null(0).head(-1)
    rates = days.select(month=pl.col("day").dt.month_start(), amount=pl.col("step").cum_sum())
    return dict(rates.group_by("month").agg(pl.sum("amount").round(6).clip(0)).sort("month").rows())


def totals(readings: pl.DataFrame, streams: Sequence[Stream], headings: Sequence[str | None] = ()) -> list[Total]:
    """Return a total for each measure and unit. `headings` has the heading, if any, of each `column` of `readings`."""
    sums = totals_by(readings, streams, _kind)
    kinds = {kind: index for index, kind in enumerate(sums)}
    kind = pl.Series([kinds.get(_kind(stream)) for stream in streams], dtype=pl.UInt32).gather(readings["stream"])
    spans = readings.group_by("start", "end", kind=kind).agg(pl.sum("amount"))
    columns = readings.select("column", kind=kind).unique().sort("column").rows() if headings else []
    results = []
    for (what, unit), (amount, count) in sums.items():
        summed = (
            {"amount": None}
            if what.lower() == Measure.ODOMETER
            else {"amount": f"{amount:f}", "months": _by_month(spans.filter(kind=kinds[what, unit]))}
        )
        names = [name for column, of_kind in columns if of_kind == kinds[what, unit] and (name := headings[column])]
        results.append(Total(what=what, unit=unit, count=count, columns=names, **summed))
    return results


def balance(gone: pl.DataFrame, added: pl.DataFrame, streams: Mapping[int, Stream]) -> list[Difference]:
    """Return the totals of the removed and the added readings side by side, or nothing if none is removed."""
    if gone.is_empty():
        return []
    sides = [totals_by(side.with_columns(stream="stream_id"), streams, _kind) for side in (gone, added)]

    def written(kind: tuple[str, str], side: int) -> str:
        amount, count = sides[side].get(kind, (0, 0))
        readings = write_count(count, "reading")
        return (
            f"{write_stated(f'{amount:f} {kind[1]}')} in {readings}"
            if count and kind[0].lower() != Measure.ODOMETER
            else readings
        )

    return [Difference(what=kind[0], before=written(kind, 0), after=written(kind, 1)) for kind in sides[0] | sides[1]]


def differences(gone: pl.DataFrame, added: pl.DataFrame, streams: Mapping[int, Stream]) -> list[Difference]:
    """Return the preview's before-and-after rows: readings in `gone`, beside those in `added` that replace them.

    They are paired by asset, measure, fuel, gas, product and dates. Only the first `MOST_LISTED` are returned.
    """
    days = ["subject", "start", "end"]
    if gone.is_empty():
        return []
    first = gone.select(days).unique().sort(days).head(MOST_LISTED)
    by_days: dict[tuple[str, ...], Difference] = {}
    for side, readings in (("before", gone), ("after", with_subjects(added, streams))):
        for item in readings.join(first, days, "semi").sort([*days, "amount"]).head(10 * MOST_LISTED).rows(named=True):
            stream, span = streams[item["stream_id"]], Span(item["start"], item["end"])
            what = f"{stream.asset or 'Whole project'} · {_what(stream)}, {span.brief}"
            row = by_days.setdefault((item["subject"], str(span)), Difference(what=what, before="", after=""))
            quantity = write_stated(f"{join_amount(item['digits'], item['decimals']):f} {stream.unit}")
            if item["excluded"]:
                quantity += " (excluded)"
            setattr(row, side, ", ".join(filter(None, (getattr(row, side), quantity))))
    return list(by_days.values())
