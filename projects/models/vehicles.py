"""The assets of AMS-III.C."""

from django.db import models

from projects.models.entries import InService, Record, quantity, text
from projects.models.supplies import Fuel, Grid


class VehicleGroup(Record):
    section = "vehicle_groups"
    paths = {
        "baseline_fuel": "baseline.fuel",
        "baseline_consumption": "baseline.consumption",
        "baseline_electricity": "baseline.electricity",
    }

    kind = text()
    grid = models.ForeignKey(Grid, models.PROTECT, related_name="+")
    baseline_fuel = models.ForeignKey(Fuel, models.PROTECT, related_name="+")
    baseline_consumption = quantity()
    baseline_electricity = quantity(null=True)
    samples = models.JSONField(null=True)
    sample_seeds = models.JSONField(null=True)
    energy_from_sample = models.BooleanField(null=True)
    sources = models.JSONField(null=True)


class Vehicle(InService):
    section = "vehicles"

    group = models.ForeignKey(VehicleGroup, models.PROTECT, related_name="vehicles")
