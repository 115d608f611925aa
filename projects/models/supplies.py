"""Fuels, grids and meters."""

from django.db import models

from methodologies.trace.document import Json
from methodologies.trace.wording import write_iso_day
from projects.models.entries import Entry, Record, quantity, text


class Fuel(Record):
    section = "fuels"

    type = text()
    ncv = quantity(null=True)
    ef = quantity(null=True)
    density = quantity(null=True)
    energy_basis = text(null=True)
    lng = models.BooleanField(null=True)
    mining = text(null=True)
    sampled = models.BooleanField(null=True)
    upstream_ch4 = quantity(null=True)
    upstream_lng_co2 = quantity(null=True)
    sources = models.JSONField(null=True)


class Delivery(Entry):
    section = "deliveries"
    comes_in_lists = True
    parent = "fuel"
    known_by = ("fuel", "date")

    fuel = models.ForeignKey(Fuel, models.PROTECT, related_name="deliveries")
    date = models.DateField()
    ncv = quantity(null=True)
    ef = quantity(null=True)
    quantity = quantity()

    class Meta:
        verbose_name_plural = "deliveries"

    @classmethod
    def title_of(cls, data: Json) -> str:
        return f"the delivery of {data['fuel']} on {write_iso_day(data['date'])}"


class Grid(Record):
    section = "grids"

    factor = quantity(null=True)
    factors = models.JSONField(null=True)
    losses = models.FloatField(null=True)
    losses_by_year = models.JSONField(null=True)
    off_grid = models.BooleanField(null=True)
    default_factor = models.BooleanField(null=True)
    calculation = models.JSONField(null=True)
    sources = models.JSONField(null=True)


class Meter(Record):
    section = "meters"
    comes_in_lists = True

    identifier = text(null=True)
    installed = models.DateField(null=True)
    removed = models.DateField(null=True)
    max_error = models.FloatField(null=True)
    sources = models.JSONField(null=True)


class Calibration(Entry):
    section = "calibrations"
    parent = "meter"

    meter = models.ForeignKey(Meter, models.PROTECT, related_name="calibrations")
    date = models.DateField()
    valid_until = models.DateField()
    error_found = models.FloatField(null=True)

    @classmethod
    def title_of(cls, data: Json) -> str:
        return f"the calibration of {data['meter']} on {write_iso_day(data['date'])}"
