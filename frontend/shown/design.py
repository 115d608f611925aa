"""The ex-ante estimate and the electricity grids' margins, as the pages of a project and of a review show them."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from django.http import HttpRequest

from frontend.shown.charts import Extent, Scale, Step, Waterfall
from frontend.shown.results import Results, ShownPeriod
from frontend.tables import Cell, Column, Table
from frontend.templatetags.wording import ABSENT
from methodologies.design import ESTIMATED, break_evens, design_keys
from methodologies.results import FIGURE_LABELS, span_of
from methodologies.trace.document import Json
from methodologies.trace.wording import write_day, write_fixed, write_percent, write_quantity, write_signed
from monitoring.models import Calculation


@dataclass(frozen=True)
class ShownDesign:
    """A result's ex-ante estimate and grid factors. The drill-down accepts it in place of a `ShownPeriod`."""

    request: HttpRequest
    results: Results
    title = "Estimate and grid factors"
    days = ""

    @property
    def calculation(self) -> Calculation:
        assert self.results.calculation
        return self.results.calculation

    @property
    def _result(self) -> Json:
        return self.results.calculation.result if self.results.calculation else {}

    @property
    def url(self) -> str:
        return self.results.address("design")

    @property
    def tops(self) -> list[str]:
        return list(design_keys(self._result))

    def figure_url(self, key: str | None) -> str:
        return self.results.address("design-figure", key) if key else ""

    @property
    def estimate(self) -> Json | None:
        return self._result.get("estimate")

    @property
    def total_url(self) -> str:
        return self.figure_url(self.tops[0])

    @property
    def checks(self) -> list[Json]:
        return [self.results.with_address(check) for check in (self.estimate or {}).get("checks", ())]

    @cached_property
    def years(self) -> Table[Json] | None:
        years = (self.estimate or {}).get("years")
        if not years:
            return None
        is_capped = any(year["within_limit"] != year["reductions"] for year in years)

        def column(name: str) -> Column[Json]:
            minor = name in ("baseline", "project", "leakage")
            return Column(
                name,
                f"{FIGURE_LABELS[name]},\xa0t",
                lambda year: Cell.figure(year[name], self.figure_url(year["keys"][name])),
                True,
                minor,
            )

        names = ESTIMATED if is_capped else ESTIMATED[:-1]
        first = Column[Json]("year", "Year", lambda year: Cell(str(year["year"]), note=span_of(year).brief))
        total = [Cell("All"), *(Cell.figure(sum(year[name] for year in years)) for name in names)]
        return Table(self.request, "estimate", "The estimate by year", [first, *map(column, names)], years, total)

    @cached_property
    def break_even(self) -> Table[Json] | None:
        rows = break_evens(self.estimate)

        def amount(row: Json) -> Cell:
            return Cell(write_quantity(row["value"], row["unit"], 4), self.figure_url(row["key"]), value=row["value"])

        columns: list[Column[Json]] = [
            Column("years", "Years", lambda row: Cell(row["years"])),
            Column("use", "Use", lambda row: Cell(row["label"], note=row["subject"])),
            Column("amount", "The reductions vanish at", amount, numeric=True),
        ]
        return Table(self.request, "break-even", "Break-even", columns, rows) if rows else None

    def grids(self) -> Iterator[Json]:
        for grid in self._result.get("grids", ()):
            years = [
                year | {"margins": list(map(self._margin, year["margins"])), "chart": UnitChart.of(year["units"])}
                for year in grid["years"]
            ]
            yield grid | {"years": years}

    def _margin(self, margin: Json) -> Json:
        if margin["value"] is None:
            return margin | {"cell": Cell(ABSENT)}
        text = f"{write_fixed(margin['value'], 4)} t/MWh" if margin["unit"] else write_percent(margin["value"])
        return margin | {"cell": Cell(text, self.figure_url(margin["key"]))}


@dataclass(frozen=True)
class UnitChart:
    """A bar chart of the generation of a grid's power units, from the newest unit to the oldest."""

    units: list[Json]

    @classmethod
    def of(cls, units: list[Json]) -> "UnitChart | None":
        return cls(units) if units else None

    @property
    def chosen(self) -> int:
        return sum(unit["chosen"] for unit in self.units)

    @property
    def ends(self) -> list[str]:
        return [self.units[index]["commissioned"] for index in (0, -1)]

    @property
    def largest(self) -> str:
        return write_quantity(max(unit["generation"] for unit in self.units), "GWh", 4)

    def bars(self) -> Iterator[tuple[Extent, Extent, bool, str]]:
        slot, scale = 1 / len(self.units), Scale.around([unit["generation"] for unit in self.units])
        for index, unit in enumerate(self.units):
            height, day = max(scale.at(unit["generation"]), 0.01), write_day(date.fromisoformat(unit["commissioned"]))
            title = f"{unit['title']}, {day}: {write_quantity(unit['generation'], 'GWh', 4)}. {unit['remark']}"
            yield Extent((index + 0.1) * slot, 0.8 * slot), Extent(1 - height, height), unit["chosen"], title


def estimate_waterfall(period: ShownPeriod) -> Waterfall | None:
    """Return the waterfall, by cause, from the period's ex-ante estimate to its reductions; None with no estimate."""
    if not (estimate := period.data.get("estimate")):
        return None
    steps = [Step("Estimate for these days", period.cell("reductions", estimate), None, estimate["reductions"])]
    for cause in estimate["causes"]:
        figure = Cell(write_signed(cause["value"], 1), period.figure_url(cause["key"]))
        steps.append(Step(cause["label"], figure, steps[-1].after, steps[-1].after + cause["value"]))
    return Waterfall(
        [*steps, Step("Emission reductions", period.cell("reductions"), None, period.data["reductions"], final=True)]
    )
