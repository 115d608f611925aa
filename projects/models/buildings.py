"""The assets of AMS-II.E."""

from django.db import models

from projects.models.entries import Entry, Record, quantity, text
from projects.models.supplies import Grid


class Biomass(Entry):
    section = "biomass"
    single = True

    fnrb = models.FloatField()
    ef_projected = quantity(null=True)
    net_to_gross = models.FloatField(null=True)
    sources = models.JSONField(null=True)

    class Meta:
        verbose_name = verbose_name_plural = "biomass factors"


class BenchmarkStudy(Entry):
    section = "benchmark_study"
    single = True

    socioeconomic_classes = models.JSONField()

    class Meta:
        verbose_name = verbose_name_plural = "socio-economic classes"


class Building(Record):
    section = "buildings"
    comes_in_lists = True

    identifier = text(null=True)
    kind = text()
    grid = models.ForeignKey(Grid, models.PROTECT, related_name="+")
    completed = models.DateField()
    retired = models.DateField(null=True)
    service_level = models.FloatField()
    uses = models.JSONField()
    stoves = models.JSONField(null=True)
    units_replaced = models.PositiveIntegerField(null=True)
    category = text(null=True)
    residential = models.BooleanField(null=True)
    floor_area = quantity(null=True)
    district = text(null=True)
    neighbouring_districts = models.JSONField(null=True)
    socioeconomic_class = text(null=True)
    hdd = models.FloatField(null=True)
    cdd = models.FloatField(null=True)
    sources = models.JSONField(null=True)


class ComparisonBuilding(Record):
    section = "comparison_buildings"
    comes_in_lists = True

    category = text()
    residential = models.BooleanField(null=True)
    floor_area = quantity()
    district = text()
    socioeconomic_class = text()
    hdd = models.FloatField()
    cdd = models.FloatField()
    built = models.DateField()
    first_occupied = models.DateField()
    registered = models.BooleanField()
    year_round = models.BooleanField(null=True)
    hours_per_week = models.FloatField(null=True)
    electricity = quantity()
    fuels = models.JSONField(null=True)
    biomass = quantity(null=True)
