"""The ex-ante plans of each methodology, and the estimate as it was registered."""

from django.db import models

from methodologies.trace.document import Json
from methodologies.trace.wording import write_iso_day
from projects.models.entries import Entry, Record, quantity, text
from projects.models.supplies import Grid


class Plan(Record):
    start = models.DateField()
    end = models.DateField(null=True)

    class Meta(Record.Meta):
        abstract = True
        verbose_name = "plan"


class FuelPlan(Plan):
    baseline_fuel = text()
    baseline_density = quantity(null=True)

    class Meta(Plan.Meta):
        abstract = True


class BusPlan(FuelPlan):
    section = "planned_buses"

    buses = models.PositiveIntegerField()
    distance = quantity()
    baseline_consumption = quantity()
    option = text(null=True)
    data_year = models.PositiveIntegerField(null=True)
    fuel = text()
    consumption = quantity()
    density = quantity(null=True)
    replaced_bus_age = models.FloatField(null=True)
    mean_age = models.FloatField(null=True)


class VehiclePlan(FuelPlan):
    section = "planned_vehicles"

    vehicles = models.PositiveIntegerField()
    service = quantity()
    baseline_consumption = quantity()
    electricity = quantity()
    consumption = quantity(null=True)
    grid = models.ForeignKey(Grid, models.PROTECT, null=True, related_name="+")
    grid_factor = quantity(null=True)
    data_year = models.PositiveIntegerField(null=True)
    biofuel_share = models.FloatField(null=True)
    attrition = models.BooleanField(null=True)


class SwitchPlan(FuelPlan):
    section = "planned_processes"

    baseline_output = quantity()
    baseline_use = quantity()
    output = quantity(null=True)
    fuel = text()
    use = quantity()
    density = quantity(null=True)


class BuildingPlan(Plan):
    section = "planned_buildings"

    buildings = models.PositiveIntegerField()
    electricity_use = quantity(null=True)
    electricity_saving = models.FloatField(null=True)
    grid = models.ForeignKey(Grid, models.PROTECT, null=True, related_name="+")
    grid_factor = quantity(null=True)
    fuel = text(null=True)
    fuel_use = quantity(null=True)
    fuel_saving = models.FloatField(null=True)
    density = quantity(null=True)
    biomass_use = quantity(null=True)
    biomass_saving = models.FloatField(null=True)
    stoves = models.BooleanField(null=True)


class EstimatedStretch(Entry):
    """One row of the registered estimate: the tonnes expected between two dates."""

    section = "registered_estimate"
    sorted_by = "start"

    start = models.DateField()
    end = models.DateField()
    baseline = quantity()
    project_emissions = quantity()
    leakage = quantity()
    activity = quantity(null=True)
    savings = quantity(null=True)

    paths = {"project_emissions": "project"}

    class Meta:
        verbose_name = "row of a registered estimate"
        verbose_name_plural = "registered estimate"

    @classmethod
    def title_of(cls, data: Json) -> str:
        return f"the registered estimate for {write_iso_day(data['start'])} to {write_iso_day(data['end'])}"
