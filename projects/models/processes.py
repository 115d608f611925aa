"""The assets of AMS-III.B."""

from django.db import models

from projects.models.entries import Record


class Process(Record):
    section = "processes"

    switch_date = models.DateField()

    class Meta(Record.Meta):
        verbose_name_plural = "processes"
