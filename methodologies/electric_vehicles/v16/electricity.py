"""A grid's emission factor and losses, with the defaults of TOOL05."""

from methodologies.common.grids.losses import losses_of
from methodologies.common.year import Year
from methodologies.electric_vehicles.v16.constants import DEFAULT_GRID_FACTOR, DEFAULT_LOSSES, OFF_GRID_LOSSES
from methodologies.electric_vehicles.v16.inputs import GridV16, VehicleProjectV16
from methodologies.trace.figures import Figure


def takes_default(project: VehicleProjectV16, grid_id: str, year: int) -> bool:
    grid = project.grid[grid_id]
    return isinstance(grid, GridV16) and bool(grid.default_factor) and year not in grid.factors


def grid_factor(year: Year[VehicleProjectV16], grid_id: str) -> Figure:
    return DEFAULT_GRID_FACTOR if takes_default(year.project, grid_id, year.number) else year.grid_factor(grid_id)


def grid_losses(year: Year[VehicleProjectV16], grid_id: str) -> Figure:
    grid = year.project.grid[grid_id]
    return losses_of(grid, year.number, year.checks, default=DEFAULT_LOSSES, off_grid=OFF_GRID_LOSSES, cited="table 2")
