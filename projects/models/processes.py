"""The assets of AMS-III.B."""

from django.db import models

from projects.models.entries import Record


class Process(Record):
    section = "processes"
    comes_in_lists = True

    switch_date = models.DateField()
    retired = models.DateField(null=True)
    units_replaced = models.PositiveIntegerField(null=True)

    class Meta(Record.Meta):
        verbose_name_plural = "processes"
