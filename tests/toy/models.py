from django.db import models

from projects.models import Grid, Record
from projects.models.entries import quantity, text
from projects.models.plans import Plan


class Pump(Record):
    section = "pumps"
    comes_in_lists = True

    grid = models.ForeignKey(Grid, models.PROTECT, related_name="+")
    installed = models.DateField()
    old_use = quantity()
    drive = text(null=True)
    lowest_speed = models.FloatField(null=True)
    sources = models.JSONField(null=True)


class PumpPlan(Plan):
    section = "planned_pumps"

    grid = models.ForeignKey(Grid, models.PROTECT, null=True, related_name="+")
    grid_factor = quantity(null=True)
    water = quantity()
    old_use = quantity()
    new_use = quantity()
