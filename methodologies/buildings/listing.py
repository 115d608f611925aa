"""The column that the list of grids has besides its stated inputs."""

from methodologies.buildings.energy import GRID_LOSSES, OFF_GRID_LOSSES
from methodologies.common.grids.listing import losses_column

COLUMNS = {"grids": (losses_column(default=GRID_LOSSES, off_grid=OFF_GRID_LOSSES),)}
