"""A grid's technical losses, for the methodologies that count them."""

from methodologies.common.checks import GRID_RANGE, Checks
from methodologies.common.inputs.supplies import Grid
from methodologies.factors.ranges import usual_range
from methodologies.trace.figures import Figure
from methodologies.trace.what_if import substituting
from methodologies.trace.wording import write_percent

USUAL_LOSSES = usual_range("grid_losses")


def losses_of(grid: Grid, checks: Checks, *, default: Figure, off_grid: Figure, cited: str) -> Figure:
    """Return the grid's stated losses, or else the methodology's default. `cited` is where its text asks for them."""
    if grid.off_grid:
        return off_grid
    if grid.losses is None:
        return default
    losses = grid.stated("losses", default.symbol, "Technical grid losses", grid.losses)
    if grid.losses not in USUAL_LOSSES:
        message = f"{grid.title} loses {write_percent(grid.losses)}. Only technical losses count ({cited}): check that."
        checks.add(GRID_RANGE, message, grid.address("losses"), expected=substituting(losses, USUAL_LOSSES.usual))
    return losses
