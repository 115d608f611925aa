from projects.models.buildings import BenchmarkStudy, Biomass, Building, ComparisonBuilding
from projects.models.buses import Bus, BusLifetime, MarketShare, Route, RouteChange
from projects.models.details import Answer, Declaration, Details, Scrapped
from projects.models.drafts import Draft
from projects.models.entries import Entry, Record
from projects.models.evidence import DiscardedFile, EvidenceFile
from projects.models.history import Change, Edit
from projects.models.mail import Mail
from projects.models.people import ApiToken, Invitation, Membership, Organisation, Role, User
from projects.models.plans import BuildingPlan, BusPlan, EstimatedStretch, SwitchPlan, VehiclePlan
from projects.models.plants import PowerPlant, PowerUnit
from projects.models.processes import Process
from projects.models.project import Project
from projects.models.receipts import Receipt
from projects.models.security import BrowserSession, SecurityEvent
from projects.models.supplies import Calibration, Delivery, Fuel, Grid, Meter
from projects.models.vehicles import ChargingInvoice, MarketPenetration, Sale, Vehicle, VehicleGroup

__all__ = [
    "Answer",
    "ApiToken",
    "BenchmarkStudy",
    "Biomass",
    "BrowserSession",
    "Building",
    "BuildingPlan",
    "Bus",
    "BusLifetime",
    "BusPlan",
    "Calibration",
    "Change",
    "ChargingInvoice",
    "ComparisonBuilding",
    "Declaration",
    "Delivery",
    "Details",
    "DiscardedFile",
    "Draft",
    "Edit",
    "Entry",
    "EstimatedStretch",
    "EvidenceFile",
    "Fuel",
    "Grid",
    "Invitation",
    "Mail",
    "MarketPenetration",
    "MarketShare",
    "Membership",
    "Meter",
    "Organisation",
    "PowerPlant",
    "PowerUnit",
    "Process",
    "Project",
    "Receipt",
    "Record",
    "Role",
    "Route",
    "RouteChange",
    "Sale",
    "Scrapped",
    "SecurityEvent",
    "SwitchPlan",
    "User",
    "Vehicle",
    "VehicleGroup",
    "VehiclePlan",
]
