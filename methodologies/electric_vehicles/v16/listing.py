"""The columns that the lists of groups and grids have besides their stated inputs."""

from methodologies.common.grids.listing import factor_column, losses_column
from methodologies.common.inputs.listing import ListColumn, ListedValue
from methodologies.electric_vehicles.listing import listed_vehicles
from methodologies.electric_vehicles.v16.constants import DEFAULT_GRID_FACTOR, DEFAULT_LOSSES, OFF_GRID_LOSSES
from methodologies.electric_vehicles.v16.inputs import VehicleGroupV16, VehicleProjectV16
from methodologies.trace.wording import write_count


def _consumption(project: VehicleProjectV16, group: VehicleGroupV16) -> ListedValue:
    baseline = group.baseline
    if baseline.consumption:
        return ListedValue.of(baseline.consumption, f"Data of {baseline.data_year}")
    if baseline.measurements:
        return ListedValue("Calculated", f"From {write_count(len(baseline.measurements), 'measurement')}")
    if baseline.models:
        return ListedValue("Calculated", f"From {write_count(len(baseline.models), 'model')}")
    return ListedValue.of_years(baseline.control_group, "Control group")


def _vehicles(project: VehicleProjectV16, group: VehicleGroupV16) -> ListedValue:
    if not group.sales:
        return listed_vehicles(project, group)
    surveyed = len(project.members[group.id])
    return ListedValue.of_count(sum(sale.count for sale in group.sales), f"Sold, of which {surveyed:,} are surveyed")


COLUMNS = {
    "vehicle_groups": (
        ListColumn("baseline.consumption", "Baseline consumption", _consumption),
        ListColumn("vehicles", "Vehicles", _vehicles),
    ),
    "grids": (
        factor_column(ListedValue(str(DEFAULT_GRID_FACTOR), "TOOL05 default")),
        losses_column(default=DEFAULT_LOSSES, off_grid=OFF_GRID_LOSSES),
    ),
}
