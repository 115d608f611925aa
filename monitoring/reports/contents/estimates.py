"""Report sections on the ex-ante estimate, a period's comparison with it, and the electricity grids' margins."""

from collections.abc import Collection

from methodologies.design import ESTIMATED, break_evens
from methodologies.results import FIGURE_LABELS, span_of
from methodologies.trace.document import Json
from methodologies.trace.titles import heading_of
from methodologies.trace.wording import write_fixed, write_percent, write_quantity, write_signed
from monitoring.reports.contents.blocks import Blocks, aside, bar, bars, heading, noted, paragraph, table, tonnes


def by_year(result: Json, level: int = 2) -> Blocks:
    """Yield the estimate's table, chart and break-even figures. `level` is that of the last one's heading."""
    estimate = result.get("estimate") or {"checks": [], "years": []}
    yield from (paragraph(check["message"]) for check in estimate["checks"][:5])
    if not (years := estimate["years"]):
        yield aside("The project has no estimate.")
        return
    rows = [[span_of(year).brief, *(tonnes(year[name], name) for name in ESTIMATED)] for year in years]
    total = ["All", *(tonnes(sum(year[name] for year in years), name) for name in ESTIMATED)]
    yield table(
        {"Days": 2.2} | {f"{FIGURE_LABELS[name]}, t>": 1.2 for name in ESTIMATED}, [*rows, total], has_total=True
    )
    yield bars(bar(str(year["year"]), 0, year["within_limit"], f"{tonnes(year['within_limit'])} t") for year in years)
    uses = [
        [use["years"], noted(use["label"], use["subject"]), write_quantity(use["value"], use["unit"], 4)]
        for use in break_evens(estimate)
    ]
    if uses:
        yield heading("Break-even", level)
        yield table({"Years": 1.3, "Use": 4, "The reductions vanish at>": 2}, uses)


def against(period: Json) -> Blocks:
    if not (estimate := period.get("estimate")):
        yield aside("The project has no estimate for all of these days.")
        return
    side = "above" if estimate["difference"] > 0 else "below"
    yield paragraph(
        f"The reductions are {tonnes(abs(estimate['difference']))} t {side} the estimate for the same days."
    )
    level = estimate["reductions"]
    rows = [bar("Estimate for these days", 0, level, f"{tonnes(level)} t")]
    for cause in estimate["causes"]:
        rows.append(
            bar(cause["label"], level, level := level + cause["value"], f"{write_signed(cause['value'], 1)} t", "faint")
        )
    yield bars(
        [*rows, bar("Emission reductions", 0, period["reductions"], f"{tonnes(period['reductions'])} t", "strong")]
    )


def margins(result: Json, keys: Collection[str] | None) -> Blocks:
    """Yield tables of each grid's operating and build margins, from which its emission factor is calculated.

    A year is shown if its factor's trace key is in `keys`. If `keys` is None, only the newest year is.
    """
    for grid in result.get("grids", ()):
        used = (
            year
            for year in grid["years"]
            if any(margin["is_the_factor"] and margin["key"] in (keys or ()) for margin in year["margins"])
        )
        for year in grid["years"][:1] if keys is None else used:
            data_years = f"the three years to {year['data_year']}" if grid["fixed"] else year["data_year"]
            yield heading(f"{heading_of('grid', grid['id'])}, with the data of {data_years}", 3)
            yield table({"Figure": 4, "Value>": 1.2}, map(_margin, year["margins"]))
            if year["units"]:
                yield aside(
                    f"{sum(unit['chosen'] for unit in year['units'])} units make the build margin. {year['rule']}"
                )


def _margin(margin: Json) -> list[object]:
    label = noted(margin["label"], "The project's factor" if margin["is_the_factor"] else margin.get("reason"))
    if margin["value"] is None:
        return [label, "–"]
    return [label, f"{write_fixed(margin['value'], 4)} t/MWh" if margin["unit"] else write_percent(margin["value"])]
