"""A grid's technical losses, for the methodologies that count them."""

from methodologies.common.checks import GRID_RANGE, Checks
from methodologies.common.inputs.supplies import Grid
from methodologies.factors.ranges import usual_range
from methodologies.trace.figures import Figure
from methodologies.trace.what_if import substituting
from methodologies.trace.wording import write_percent

USUAL_LOSSES = usual_range("grid_losses")


def losses_of(grid: Grid, year: int, checks: Checks, *, default: Figure, off_grid: Figure, cited: str) -> Figure:
    """Return the fraction of electricity that the grid loses in `year`, as entered or else `default`.

    An off-grid source gets `off_grid`. An unusual value adds a warning that quotes `cited`, such as "para 18".
    """
    if grid.off_grid:
        return off_grid
    if year in grid.losses_by_year:
        key, label, share = f"losses_by_year.{year}", f"Technical grid losses in {year}", grid.losses_by_year[year]
    elif grid.losses is not None:
        key, label, share = "losses", "Technical grid losses", grid.losses
    else:
        return default
    losses = grid.stated(key, default.symbol, label, share)
    if share not in USUAL_LOSSES:
        message = f"{grid.title} loses {write_percent(share)}. Only technical losses count ({cited}): check that."
        checks.add(GRID_RANGE, message, grid.address(key), expected=substituting(losses, USUAL_LOSSES.usual))
    return losses
