"""The column that counts each group's vehicles, for the list of groups."""

from methodologies.common.inputs.listing import ListColumn, ListedValue
from methodologies.electric_vehicles.inputs import BaseVehicleGroup, BaseVehicleProject


def listed_vehicles(project: BaseVehicleProject, group: BaseVehicleGroup) -> ListedValue:
    members = project.members[group.id]
    retiring = sum(vehicle.retired is not None for vehicle in members)
    return ListedValue.of_count(len(members), f"{retiring:,} retired" if retiring else "")


COLUMNS = {"vehicle_groups": (ListColumn("vehicles", "Vehicles", listed_vehicles),)}
