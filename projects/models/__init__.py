from projects.models.buildings import Biomass, Building, ComparisonBuilding
from projects.models.buses import Bus, BusLifetime, Route
from projects.models.details import Details
from projects.models.entries import Entry, Record
from projects.models.history import Change, Edit
from projects.models.people import ApiToken, Membership, Organisation, Role, User
from projects.models.processes import Process
from projects.models.project import Project
from projects.models.supplies import Calibration, Delivery, Fuel, Grid, Meter
from projects.models.vehicles import Vehicle, VehicleGroup

__all__ = [
    "ApiToken",
    "Biomass",
    "Building",
    "Bus",
    "BusLifetime",
    "Calibration",
    "Change",
    "ComparisonBuilding",
    "Delivery",
    "Details",
    "Edit",
    "Entry",
    "Fuel",
    "Grid",
    "Membership",
    "Meter",
    "Organisation",
    "Process",
    "Project",
    "Record",
    "Role",
    "Route",
    "User",
    "Vehicle",
    "VehicleGroup",
]
