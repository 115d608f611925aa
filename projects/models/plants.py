"""The power plants and units from which a grid's emission factor is calculated."""

from django.db import models

from methodologies.trace.document import Json
from projects.models.entries import Entry, quantity, text
from projects.models.supplies import Fuel, Grid


class Generator(Entry):
    """The base of power plants and units: one year's generation, with its fuel or CO2."""

    comes_in_lists = True
    parent = "grid"

    grid = models.ForeignKey(Grid, models.PROTECT, related_name="+")
    name = text()
    year = models.PositiveIntegerField()
    generation = quantity()
    co2 = quantity(null=True)
    fuels = models.JSONField(null=True)
    efficiency = models.FloatField(null=True)
    main_fuel = models.ForeignKey(Fuel, models.PROTECT, null=True, related_name="+")

    class Meta:
        abstract = True

    @classmethod
    def title_of(cls, data: Json) -> str:
        return f"the {cls.noun()} {data['name']} {data.get('number', '')}".strip() + f" in {data['year']}"


class PowerPlant(Generator):
    section = "power_plants"
    known_by = ("grid", "name", "year")

    must_run = models.BooleanField()


class PowerUnit(Generator):
    section = "power_units"
    known_by = ("grid", "name", "number", "year")

    number = text(null=True)
    commissioned = models.DateField()
    cdm = models.BooleanField(null=True)
