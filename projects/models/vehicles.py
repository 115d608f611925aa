"""The assets of AMS-III.C."""

from django.db import models

from methodologies.trace.document import Json
from methodologies.trace.wording import write_iso_day
from projects.models.entries import Entry, InService, Record, quantity, text
from projects.models.supplies import Fuel, Grid


class VehicleGroup(Record):
    """A vehicle group under either version of AMS-III.C. Columns that the project's version does not use are null."""

    section = "vehicle_groups"
    paths = {
        "baseline_fuel": "baseline.fuel",
        "baseline_consumption": "baseline.consumption",
        "baseline_electricity": "baseline.electricity",
        "baseline_capacity": "baseline.capacity",
        "baseline_power": "baseline.power",
        "biofuel_share": "baseline.biofuel_share",
        "data_year": "baseline.data_year",
        "measurements": "baseline.measurements",
        "vehicle_models": "baseline.models",
        "basis": "baseline.basis",
        "control_group": "baseline.control_group",
        "capacity": "vehicle.capacity",
        "power": "vehicle.power",
        "electricity": "vehicle.electricity",
        "fuel": "vehicle.fuel",
        "consumption": "vehicle.consumption",
    }

    kind = text()
    grid = models.ForeignKey(Grid, models.PROTECT, related_name="+")
    baseline_fuel = models.ForeignKey(Fuel, models.PROTECT, related_name="+")
    baseline_consumption = quantity(null=True)
    baseline_electricity = quantity(null=True)
    samples = models.JSONField(null=True)
    sample_seeds = models.JSONField(null=True)
    energy_from_sample = models.BooleanField(null=True)
    sources = models.JSONField(null=True)

    baseline_capacity = models.FloatField(null=True)
    baseline_power = quantity(null=True)
    biofuel_share = models.FloatField(null=True)
    data_year = models.PositiveIntegerField(null=True)
    measurements = models.JSONField(null=True)
    vehicle_models = models.JSONField(null=True)
    basis = text(null=True)
    control_group = models.JSONField(null=True)
    capacity = models.FloatField(null=True)
    power = quantity(null=True)
    electricity = quantity(null=True)
    fuel = models.ForeignKey(Fuel, models.PROTECT, null=True, related_name="+")
    consumption = quantity(null=True)
    approach = text(null=True)
    in_use = models.JSONField(null=True)


class Sale(Entry):
    section = "sales"
    comes_in_lists = True
    parent = "group"
    known_by = ("group", "date")

    group = models.ForeignKey(VehicleGroup, models.PROTECT, related_name="+")
    date = models.DateField()
    count = models.PositiveIntegerField()

    @classmethod
    def title_of(cls, data: Json) -> str:
        return f"the sales of {data['group']} by {write_iso_day(data['date'])}"


class ChargingInvoice(Entry):
    section = "charging_invoices"
    comes_in_lists = True
    parent = "group"
    known_by = ("group", "start", "end")

    group = models.ForeignKey(VehicleGroup, models.PROTECT, related_name="+")
    start = models.DateField()
    end = models.DateField()
    electricity = quantity()

    @classmethod
    def title_of(cls, data: Json) -> str:
        return f"the charging invoice of {data['group']} from {write_iso_day(data['start'])}"


class MarketPenetration(Entry):
    section = "market_penetration"

    group = models.ForeignKey(VehicleGroup, models.PROTECT, related_name="+")
    region = text()
    years = models.JSONField()
    why_fewer_years = models.TextField(null=True)

    class Meta:
        verbose_name = "group's share of sales"
        verbose_name_plural = "market penetration"

    @classmethod
    def title_of(cls, data: Json) -> str:
        return f"the market penetration of {data['group']}"


class Vehicle(InService):
    section = "vehicles"

    group = models.ForeignKey(VehicleGroup, models.PROTECT, related_name="vehicles")
    units_replaced = models.PositiveIntegerField(null=True)
