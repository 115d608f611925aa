"""The condition of TOOL07's default λ: in each year of data, a grid's lowest load is a third of its highest or more."""

from collections.abc import Sequence
from typing import Annotated

from methodologies.common.checks import Checks, error, warning
from methodologies.common.inputs.plants import GridCalculation
from methodologies.common.inputs.supplies import Grid
from methodologies.factors.constants import constant
from methodologies.trace.equations import equation
from methodologies.trace.figures import Figure, Place
from methodologies.trace.formulas import Term
from methodologies.trace.sources import Citation
from methodologies.trace.wording import write_list

LEAST_SHARE = constant("least_load_share")

UNEVEN = error(
    "grid.lambda",
    "Default λ is not allowed",
    "In a year of data, the grid's lowest load was under a third of its highest. λ must then be stated.",
)
NOT_STATED = warning(
    "grid.load",
    "Default λ without the grid's load",
    "The default λ is used, and the lowest and highest loads that would allow it are not stated.",
)


@equation("r_load", "", Citation("CDM TOOL07 v07.0, condition for the default λ", confirmed=False))
def load_share(lowest_load: Annotated[Term, "LASL"], highest_load: Annotated[Term, "HASL"]) -> Term:
    """Lowest load of the year as a share of the highest."""
    return lowest_load / highest_load


def lowest_share(grid: Grid, settings: GridCalculation, year: int) -> Figure | None:
    """Return the year's lowest load as a share of its highest, or None if they are not stated."""
    for position, load in enumerate(settings.loads):
        if load.year == year:
            row = f"calculation.loads.{position}"
            lowest = grid.stated(f"{row}.lowest", "LASL", f"Lowest load in {year}, in MW", load.lowest)
            highest = grid.stated(f"{row}.highest", "HASL", f"Highest load in {year}, in MW", load.highest)
            return load_share(grid.within(Place()).at("load", year, str(year)), lowest, highest)
    return None


def check_stated(grid: Grid, settings: GridCalculation, years: Sequence[int], checks: Checks) -> None:
    """Warn if the grid's factor rests on the default λ, and one of `years` has no loads."""
    if settings.operating_margin != "simple_adjusted" or settings.hours_share is not None:
        return
    if lacking := sorted(set(years) - {load.year for load in settings.loads}):
        checks.add(
            NOT_STATED,
            f"{grid.title} takes the default λ, which is allowed only if the lowest load is at least a third of the "
            f"highest. Enter both loads for {write_list([str(year) for year in lacking])}, or state λ.",
            grid.address("calculation.loads"),
        )
