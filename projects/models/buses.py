"""The assets of AMS-III.AY."""

from django.db import models

from methodologies.trace.document import Json
from methodologies.trace.titles import with_noun
from methodologies.trace.wording import write_iso_day
from projects.models.entries import Entry, InService, Record, quantity, text
from projects.models.supplies import Fuel


class BusLifetime(Entry):
    """The mean age of the baseline buses, stated or from a sample."""

    section = "bus_lifetime"
    single = True

    mean_age = models.FloatField(null=True)
    sample_ages = models.JSONField(null=True)
    sources = models.JSONField(null=True)

    class Meta:
        verbose_name = verbose_name_plural = "lifetime of baseline buses"


class MarketShare(Entry):
    section = "market_share"
    single = True

    region = text()
    all_buses = models.PositiveIntegerField()
    lng_buses = models.PositiveIntegerField()

    class Meta:
        verbose_name = verbose_name_plural = "market share"


class Route(Record):
    section = "routes"
    paths = {
        "baseline_capacity": "baseline_bus.capacity",
        "baseline_power": "baseline_bus.power",
        "baseline_air_conditioned": "baseline_bus.air_conditioned",
    }

    kind = text()
    baseline_fuel = models.ForeignKey(Fuel, models.PROTECT, related_name="+")
    baseline_capacity = models.PositiveIntegerField()
    baseline_power = quantity()
    baseline_air_conditioned = models.BooleanField()
    sfc = models.JSONField()
    planned = models.DateField(null=True)
    sources = models.JSONField(null=True)


class Bus(InService):
    section = "buses"

    route = models.ForeignKey(Route, models.PROTECT, related_name="buses")
    capacity = models.PositiveIntegerField()
    power = quantity()
    air_conditioned = models.BooleanField()
    replaced_bus_age = models.FloatField(null=True)

    class Meta(InService.Meta):
        verbose_name_plural = "buses"


class RouteChange(Entry):
    section = "route_changes"
    comes_in_lists = True
    parent = "bus"
    known_by = ("bus", "date")

    bus = models.ForeignKey(Bus, models.PROTECT, related_name="+")
    date = models.DateField()
    route = models.ForeignKey(Route, models.PROTECT, related_name="+")

    @classmethod
    def title_of(cls, data: Json) -> str:
        bus, route = with_noun("bus", data["bus"]), with_noun("route", data["route"])
        return f"the move of {bus} to {route} on {write_iso_day(data['date'])}"
