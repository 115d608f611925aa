"""The parameters that come from readings: a period's sums of readings, grouped as a report lists them, and by month.

The trace has a sum for each asset, meter and year, and a further one for any days of a late calibration. A bill can be
part of several sums, so their counts of readings must not be added up. The counts here come from the readings.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import polars as pl

from methodologies.common.days import Span
from methodologies.common.inputs.readings import Measure
from methodologies.common.readings.totals import Stream, describe
from methodologies.results import spans_of
from methodologies.trace.document import Json
from methodologies.trace.units import unit
from methodologies.trace.wording import sentence_case
from monitoring.reports.dossier import Dossier
from monitoring.reports.workbook.rows import used_rows, with_distances

_START, _END = pl.col("start"), pl.col("end")
_WINDOWS = {"parameter": pl.Int64, "stream": pl.Int64, "first": pl.Date, "last": pl.Date, "factor": pl.Float64}


class _Kind(NamedTuple):
    """What the sums of one parameter have in common."""

    is_history: bool
    year: str  # for a history that is summed anew for each year of the period
    measure: str
    what: str  # the fuel, gas or product
    owner: str  # such as "bus", or "" for the whole project
    dimension: str


@dataclass(frozen=True)
class ReadParameter:
    """One measure of one kind of asset, such as the LNG of all buses. Its amounts are in `unit`."""

    owner: str  # the noun of its assets, or "" for the whole project
    is_history: bool  # the baseline comes from these readings
    year: str  # the year whose baseline that is, or "" for all
    figures: Sequence[Json]  # the trace's sums of readings
    unit: str
    correction: float  # what late calibrations add to `total`
    # A row for each reading and window that it counts in. `first` and `last` bound the days that count, and `counted`
    # is the amount for them.
    shares: pl.DataFrame

    @cached_property
    def streams(self) -> list[Stream]:
        return list(dict.fromkeys(Stream(**figure["stream"]) for figure in self.figures))

    @property
    def measure(self) -> Measure:
        return Measure(self.streams[0].measure)

    @property
    def name(self) -> str:
        return sentence_case(describe(self.streams[0]._replace(meter="")))

    @property
    def span(self) -> Span:
        spans = [span for figure in self.figures for span in spans_of(figure)]
        return Span(min(span.first for span in spans), max(span.last for span in spans))

    @property
    def assets(self) -> int:
        return len({stream.asset for stream in self.streams})

    @property
    def total(self) -> float:
        """Return the total as read, which the calculation used."""
        return math.fsum(figure["value"] * _factor(figure, self.unit) for figure in self.figures)

    @cached_property
    def readings(self) -> pl.DataFrame:
        """Return each reading that counts once. An odometer's is the reading that ends a distance."""
        return self.shares.unique("number").sort("stream", "start", "number")

    @property
    def is_shared_by_days(self) -> bool:
        """Return whether any reading reaches beyond one month, or beyond the days that count."""
        is_cut = (pl.col("first") != _START) | (pl.col("last") != _END)
        return not self.shares.filter(is_cut | (_START.dt.month_start() != _END.dt.month_start())).is_empty()

    def by_month(self) -> dict[Span, float]:
        """Return the amount as read in each month that has a reading. A bill is spread evenly over its days."""
        amounts: defaultdict[Span, list[float]] = defaultdict(list)
        for first, last, counted in self.shares.group_by("first", "last").agg(pl.sum("counted")).iter_rows():
            days = Span(first, last)
            for month in days.months():
                amounts[month].append(counted * (month & days).days / days.days)
        return {month: math.fsum(amounts[month]) for month in sorted(amounts)}


def read_parameters(dossier: Dossier) -> list[ReadParameter]:
    """Return the parameters that the period's emissions take from readings, those of the baseline's history last."""
    project = dossier.project
    nouns = {asset.id: asset.noun for section in project.asset_sections() for asset in getattr(project, section)}
    alike: defaultdict[_Kind, list[Json]] = defaultdict(list)
    for figure in dossier.own_figures:
        if figure["kind"] == "metered":
            alike[_kind_of(figure, nouns)].append(figure)
    groups = dict(sorted(alike.items()))
    units = [Counter(figure["unit"] for figure in figures).most_common(1)[0][0] for figures in groups.values()]
    shares = _shares(dossier, list(groups.values()), units)
    return [
        ReadParameter(
            kind.owner,
            kind.is_history,
            kind.year,
            figures,
            unit_name,
            math.fsum(_correction(dossier, figure) * _factor(figure, unit_name) for figure in figures),
            shares.filter(pl.col("parameter") == position),
        )
        for position, ((kind, figures), unit_name) in enumerate(zip(groups.items(), units, strict=True))
    ]


def _kind_of(figure: Json, nouns: dict[str, str]) -> _Kind:
    stream, steps = Stream(**figure["stream"]), figure["key"].split("/")
    is_history = "history" in steps
    years = [step.removeprefix("year:") for step in steps if is_history and step.startswith("year:")]
    what = stream.fuel or stream.gas or stream.product_key
    dimension = str(unit(stream.unit).dimension)
    return _Kind(is_history, "".join(years), stream.measure, what, nouns.get(stream.asset, ""), dimension)


def _factor(figure: Json, to: str) -> float:
    return float(unit(figure["unit"]).factor_to(unit(to)))


def _correction(dossier: Dossier, as_read: Json) -> float:
    """Return what a late calibration adds to a sum of readings. The corrected figure stands beside it in the trace."""
    key = f"{as_read['key'].rpartition('/')[0]}/corrected"
    return float(dossier.trace[key]["value"] - as_read["value"]) if key in dossier.trace else 0.0


def _shares(dossier: Dossier, groups: Sequence[Sequence[Json]], units: Sequence[str]) -> pl.DataFrame:
    """Return the `shares` of all parameters, with each one's position in `groups` as the column `parameter`."""
    streams = dossier.listing.streams
    keys = {stream: key for key, stream in streams.items()}
    windows = [
        (position, keys[Stream(**figure["stream"])], span.first, span.last, _factor(figure, units[position]))
        for position, figures in enumerate(groups)
        for figure in figures
        for span in spans_of(figure)
    ]
    spans: defaultdict[int, list[Span]] = defaultdict(list)
    for _, key, start, end, _ in windows:
        spans[key].append(Span(start, end))
    counting = dossier.listing.readings.filter(pl.col("excluded").is_null())
    rows = with_distances(used_rows(counting, streams, spans), streams).filter(pl.col("counts").is_not_null())
    first, last = pl.col("first"), pl.col("last")
    share = ((last - first).dt.total_days() + 1) / ((_END - _START).dt.total_days() + 1)
    return (
        rows.lazy()
        .select("number", "stream", "start", "end", "is_interval", "estimated", "counts")
        .join(pl.LazyFrame(windows, _WINDOWS, orient="row"), "stream")
        .with_columns(first=pl.max_horizontal(first, _START), last=pl.min_horizontal(last, _END))
        .filter(first <= last)
        .with_columns(counted=pl.col("counts") * pl.col("factor") * share)
        .collect()
    )
