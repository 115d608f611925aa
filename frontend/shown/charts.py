"""The geometry of charts, as fractions of their width and height. Templates draw them as SVG."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from frontend.shown.results import ShownPeriod
from frontend.tables import Cell
from methodologies.results import way_to_claim
from methodologies.trace.document import Json
from methodologies.trace.wording import write_month, write_number, write_percent, write_quantity, write_signed
from monitoring.comparison.effects import Comparison


@dataclass(frozen=True)
class Scale:
    """A linear axis, which maps `low` to 0 and `high` to 1."""

    low: float
    high: float

    @classmethod
    def around(cls, values: Sequence[float]) -> "Scale":
        """Return the smallest scale that includes all the values and 0."""
        low, high = min([0, *values]), max([0, *values])
        return cls(low, high if high > low else 1)

    def at(self, value: float) -> float:
        return (value - self.low) / (self.high - self.low)

    def between(self, one: float, other: float) -> "Extent":
        return Extent(self.at(min(one, other)), abs(self.at(one) - self.at(other)))

    def ticks(self) -> list[float]:
        """Return round tick values that span the whole scale in about four steps."""
        rough = (self.high - self.low) / 4
        power = 10 ** math.floor(math.log10(rough))
        step = next(power * factor for factor in (1, 2, 2.5, 5, 10) if power * factor >= rough)
        return [step * count for count in range(math.floor(self.low / step), math.ceil(self.high / step) + 1)]


@dataclass(frozen=True)
class Extent:
    """A bar's start and length along one axis of a chart, as fractions of that axis."""

    start: float
    length: float

    @property
    def end(self) -> float:
        return self.start + self.length


@dataclass(frozen=True)
class Step:
    """One bar of a waterfall chart: a total if `before` is None, or else a change from `before` to `after`."""

    label: str
    figure: Cell
    before: float | None  # None for a total
    after: float
    final: bool = False


@dataclass(frozen=True)
class Waterfall:
    steps: Sequence[Step]
    floor: float = 0  # the value at which the bars of totals start

    def rows(self) -> list[tuple[Step, Extent, float]]:
        """Return each step with its bar, and the position of the line that connects it to the next step."""
        levels = [step.after for step in self.steps]
        scale = Scale(self.floor, max(levels)) if self.floor else Scale.around(levels)
        return [
            (step, scale.between(self.floor if step.before is None else step.before, step.after), scale.at(step.after))
            for step in self.steps
        ]


def claim_waterfall(period: ShownPeriod) -> Waterfall:
    data, steps, rows = period.data, list[Step](), way_to_claim(period.data)
    for label, name, is_taken_off in rows:
        value, url = -data[name] if is_taken_off else data[name], period.figure_url(data["keys"][name])
        figure = Cell.tonnes(value, url, name)
        if is_taken_off:
            steps.append(Step(label, figure, steps[-1].after, steps[-1].after + value))
        else:
            steps.append(Step(label, figure, None, data[name], final=name == rows[-1][1]))
    return Waterfall(steps)


def comparison_waterfall(comparison: Comparison, earlier: tuple[str, str], later: tuple[str, str]) -> Waterfall:
    """Return a waterfall chart from one revision's claim to another's, with a bar for each effect in between.

    `earlier` and `later` are (name, URL) pairs. A revision with no claim has no bar, and shows "None".
    """

    def level(version: tuple[str, str], claim: int | None, *, final: bool) -> Step:
        figure = Cell("None", version[1]) if claim is None else Cell.figure(claim, version[1], decimals=0)
        return Step(f"Claim in {version[0]}", figure, None, claim or 0, final)

    steps = [level(earlier, comparison.before.claim, final=False)]
    for position, effect in enumerate(comparison.effects, start=1):
        figure = Cell(write_signed(effect.claim), f"#step-{position}")
        steps.append(Step(effect.title, figure, steps[-1].after, steps[-1].after + effect.claim))
    steps.append(level(later, comparison.after.claim, final=True))
    # Small moves in a large claim would be invisible, so the bars may start above 0.
    low, high = min(step.after for step in steps), max(step.after for step in steps)
    return Waterfall(steps, floor=low - (high - low) / 2 if 0 < 4 * (high - low) < low else 0)


@dataclass(frozen=True)
class YearColumn:
    year: int
    url: str
    reductions: float | None  # None where a period of that year is blocked
    claim: int | None
    limit: float | None  # None where the limit is not on tonnes
    estimate: float | None = None  # the ex-ante estimate for the year's monitored days


@dataclass(frozen=True)
class DrawnYear:
    """The geometry of one year's column in a `YearChart`."""

    column: YearColumn
    slot: Extent
    bar: Extent
    middle: float
    reductions: Extent
    claim: Extent
    top: float
    limit: float | None
    estimate: float | None


class YearChart:
    """A chart of the reductions and the claim by calendar year. Heights are measured from the top, as in SVG."""

    def __init__(self, periods: Sequence[ShownPeriod]) -> None:
        self._written: defaultdict[int, list[Json]] = defaultdict(list)
        touching: defaultdict[int, list[ShownPeriod]] = defaultdict(list)
        for period in periods:
            for days in period.span.years():
                touching[days.first.year].append(period)
            for year in period.data["years"]:
                self._written[year["year"]].append(year)
        self.columns = [self._column(year, of_year) for year, of_year in touching.items()]

        values = [
            value
            for column in self.columns
            for value in (column.reductions, column.claim, column.estimate)
            if value is not None
        ]
        self.shows_estimate = any(column.estimate is not None for column in self.columns)
        # A limit far above the columns would flatten them; the caption then says how far.
        limits = [column.limit for column in self.columns if column.limit and column.limit <= 2 * max([0, *values])]
        self.shows_limit = bool(limits)
        self._ticks = Scale.around([*values, *limits]).ticks()
        self._scale = Scale(self._ticks[-1], self._ticks[0])

    def _column(self, year: int, periods: list[ShownPeriod]) -> YearColumn:
        written = self._written[year]
        if blocked := [period for period in periods if not period.data["years"]]:
            return YearColumn(year, blocked[0].url, None, None, None)
        estimates = [row["estimated"] for row in written]
        claims, limit = [row["claimable"] for row in written], written[0]["limit"]
        return YearColumn(
            year,
            periods[0].url,
            sum(row["reductions"] for row in written),
            None if None in claims else sum(claims),
            limit["value"] if limit["unit"] == "t" else None,
            None if None in estimates else sum(estimates),
        )

    def grid(self) -> list[tuple[float, str]]:
        return [(self._scale.at(tick), write_number(tick)) for tick in self._ticks]

    def _height(self, value: float | None) -> Extent:
        zero, top = self._scale.at(0), self._scale.at(value or 0)
        return Extent(min(zero, top), abs(zero - top))

    def drawn(self) -> list[DrawnYear]:
        width = 1 / len(self.columns)
        bar = min(width * 0.62, 0.14)
        return [
            DrawnYear(
                column,
                slot=Extent(position * width, width),
                bar=Extent((position + 0.5) * width - bar / 2, bar),
                middle=(position + 0.5) * width,
                reductions=self._height(column.reductions),
                claim=self._height(column.claim),
                top=self._scale.at(max(0, column.reductions or 0, column.claim or 0, column.estimate or 0)),
                limit=self._scale.at(column.limit) if column.limit and column.limit <= self._ticks[-1] else None,
                estimate=None if column.estimate is None else self._scale.at(column.estimate),
            )
            for position, column in enumerate(self.columns)
        ]

    def about_the_limit(self) -> str:
        shares = []
        for year, written in self._written.items():
            if written:
                used = sum(max(0, row["savings"]["value"] if row["savings"] else row["reductions"]) for row in written)
                shares.append((used / written[0]["limit"]["value"], year))
        if not shares:
            return ""
        share, year = max(shares)
        limit = self._written[year][0]["limit"]
        what = "energy savings" if self._written[year][0]["savings"] else "reductions"
        return (
            f"The highest year, {year}, comes to {write_percent(round(share, 3))} of its small-scale limit, "
            f"which is {write_quantity(limit['value'], limit['unit'], 3)} of {what}."
        )


@dataclass(frozen=True)
class MonthChart:
    """A bar chart of amounts by month, on an axis that has every month from the first to the last."""

    amounts: Mapping[date, float]
    unit: str

    @property
    def ends(self) -> list[str]:
        return [write_month(month) for month in sorted({min(self.amounts), max(self.amounts)})]

    @property
    def highest(self) -> str:
        month = max(self.amounts, key=self.amounts.__getitem__)
        return f"The most is in {write_month(month)}: {write_quantity(self.amounts[month], self.unit, 4)}."

    def bars(self) -> Iterator[tuple[Extent, Extent, str]]:
        numbers = {month: 12 * month.year + month.month for month in self.amounts}
        first, scale = min(numbers.values()), Scale.around(list(self.amounts.values()))
        slot = 1 / (max(numbers.values()) - first + 1)
        width = min(0.8 * slot, 0.2)
        for month, amount in self.amounts.items():
            across = Extent((numbers[month] - first + 0.5) * slot - width / 2, width)
            height = Extent(1 - scale.at(amount), scale.at(amount))
            yield across, height, f"{write_month(month)}: {write_quantity(amount, self.unit)}"
