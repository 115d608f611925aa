"""The results that need no readings: the ex-ante estimate, and grid emission factors calculated from power plants."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from methodologies.common.as_json import write_check, write_days, write_figures, write_term
from methodologies.common.estimate.ex_ante import EstimatedYear, ExAnteEstimate
from methodologies.common.estimate.stretches import EstimateInterval
from methodologies.common.grids.margins import LABELS, CalculatedGrid, Margins
from methodologies.trace.document import Json
from methodologies.trace.figures import Figure

ESTIMATED = ("baseline", "project", "leakage", "reductions", "within_limit")


@dataclass(frozen=True)
class Design:
    """A project's ex-ante estimate (`outlook`), and the grids whose emission factor is calculated from power plants."""

    outlook: ExAnteEstimate | None
    grids: Sequence[CalculatedGrid]

    def roots(self) -> Iterator[Figure]:
        if self.outlook and self.outlook.total:
            yield self.outlook.total
            for year in self.outlook.years:
                yield from (*year.figures.values(), *year.break_even)
        outcomes = (margins.tried(name) for grid in self.grids for margins in grid for name in LABELS)
        yield from (outcome for outcome in outcomes if isinstance(outcome, Figure))

    def as_json(self) -> Json:
        return {"estimate": self.outlook and _write_outlook(self.outlook), "grids": list(map(_write_grid, self.grids))}


def design_keys(result: Json) -> Iterator[str]:
    """Yield the trace keys of the figures that need no readings: first the estimate, then the grid emission factors.

    `result` is a calculation's result as JSON. A total comes before the figures that it is made of.
    """
    if (estimate := result.get("estimate")) and estimate["total"]:
        yield estimate["total"]["key"]
        for year in estimate["years"]:
            yield from (*year["keys"].values(), *(term["key"] for term in year["break_even"]))
    for year in (year for grid in result.get("grids", ()) for year in grid["years"]):
        yield from (margin["key"] for margin in reversed(year["margins"]) if margin["key"])


def break_evens(estimate: Json | None) -> list[Json]:
    """Return an estimate's break-even figures: the fuel or electricity use at which a plan would reduce nothing.

    A figure that is the same in several years is listed once. Each gets a `years` label, such as "2025 to 2031".
    """
    alike: dict[tuple[str, ...], tuple[Json, list[int]]] = {}
    for year in estimate["years"] if estimate else ():
        for term in year["break_even"]:
            key = (term["subject"], term["label"], f"{term['value']:.9g}")
            alike.setdefault(key, (term, []))[1].append(year["year"])
    return [
        term | {"years": " to ".join(dict.fromkeys(map(str, (years[0], years[-1]))))} for term, years in alike.values()
    ]


def _write_outlook(outlook: ExAnteEstimate) -> Json:
    return {
        "registered": outlook.is_registered,
        "total": outlook.total and write_term(outlook.total),
        "years": list(map(_write_year, outlook.years)),
        "stretches": [] if outlook.checks.blocked else list(map(_write_stretch, outlook.stretches)),
        "checks": list(map(write_check, outlook.reported)),
    }


def _write_year(year: EstimatedYear) -> Json:
    return {
        "year": year.span.first.year,
        **write_days(year.span),
        **write_figures(year.figures, ESTIMATED),
        "break_even": [write_term(term) | {"subject": term.subject.partition(" · ")[0]} for term in year.break_even],
    }


def _write_stretch(stretch: EstimateInterval) -> Json:
    """Serialise the estimate for one date range as a row of the project file's `registered_estimate`."""
    row = write_days(stretch.span)
    for name, figures in stretch.parts.items():
        is_tonnes = name not in ("activity", "savings")
        if is_tonnes or (figures and len({figure.unit.dimension for figure in figures}) == 1):
            unit = "t" if is_tonnes or not figures else figures[0].unit.name
            row[name] = f"{max(sum(figure.to(unit) for figure in figures or ()), 0):.12g} {unit}"
    return row


def _write_grid(grid: CalculatedGrid) -> Json:
    return {
        "id": grid.grid.id,
        "name": grid.grid.name,
        "fixed": bool(grid.settings.data_year),
        "years": [_write_margins(grid, margins) for margins in grid],
    }


def _write_margins(grid: CalculatedGrid, margins: Margins) -> Json:
    def write(name: str) -> Json:
        margin = margins.tried(name)
        term = write_term(margin) if isinstance(margin, Figure) else {"value": None, "key": None, "reason": str(margin)}
        return term | {"name": name, "label": LABELS[name], "is_the_factor": name == grid.settings.method}

    selection = margins.selection if isinstance(margins.tried("build"), Figure) else None
    return {
        "data_year": margins.year,
        "for_year": None if grid.settings.data_year else margins.year + (grid.settings.lag or 0),
        "margins": list(map(write, LABELS)),
        "rule": selection and selection.rule,
        "units": [
            {
                "title": grid.grid.power_units[unit.position].title,
                "commissioned": unit.commissioned.isoformat(),
                "generation": unit.generation,
                "chosen": unit in selection.chosen,
                "remark": remark,
            }
            for unit, remark in selection.remarks.items()
        ]
        if selection
        else [],
    }
